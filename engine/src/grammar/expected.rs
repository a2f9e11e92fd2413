//! Words a syntax error in the grammar's own terms.
//!
//! It names what the productions that are under way have next: "an Exp", and not each token that one can start with.
//! Operators are left out unless nothing else fits, as one could follow nearly any expression.

use super::automata::Automata;
use super::bnf::{Bnf, Item};
use super::definition::{Grammar, Symbol};
use super::lexer::{Kind, Lexeme};
use super::parser::Mistake;
use super::recovery::Probe;
use crate::base::tokens::name_character;

const MOST_LISTED: usize = 8;
const END: &str = "the end of the file";

/// The mistake of a lexeme that does not fit after `stack`.
pub(super) fn mistake(grammar: &Grammar, stack: &Probe, automata: &Automata, lexeme: Lexeme, text: &str) -> Mistake {
    let range = lexeme.start as usize..lexeme.end as usize;
    let found: String = text[range.clone()].chars().take_while(|&it| it != '\n').take(40).collect();
    let message = match (lexeme.kind, found.chars().next()) {
        (Kind::Token(_), None) => format!("expected {}, found the end of the line", expected(grammar, stack, automata)),
        (Kind::Token(_), _) => format!("expected {}, found `{found}`", expected(grammar, stack, automata)),
        (Kind::End, _) => format!("expected {}, found {END}", expected(grammar, stack, automata)),
        (Kind::Stray, Some(only)) if only.len_utf8() == range.len() => {
            format!("expected {}, found {}", expected(grammar, stack, automata), name_character(only))
        }
        (Kind::Stray, _) => format!("`{found}` is only the start of a token"),
        (Kind::Unclosed(comment), _) => {
            let close = grammar.comments[comment as usize].close.as_deref().unwrap_or_default();
            format!("this comment is never closed: expected `{close}`")
        }
        (Kind::TooSlow, _) => "the lexer gave up here, having read too far ahead too often".to_owned(),
    };
    Mistake { range, message, is_limit: lexeme.kind == Kind::TooSlow }
}

fn expected(grammar: &Grammar, stack: &Probe, Automata { bnf, tables, .. }: &Automata) -> String {
    let mut items = Vec::new();
    for (token, state) in (0..bnf.end).filter_map(|token| Some((token, stack.clone().read(token)?))) {
        items.extend(tables.kernels[state as usize].iter().filter(|&&item| bnf.goes_on_with(item, token)));
    }
    let may_end = stack.clone().read(bnf.end).is_some();
    if may_end || !items.iter().all(|&item| is_operator(bnf, item)) {
        items.retain(|&item| !is_operator(bnf, item));
    }
    let mut symbols = Vec::from_iter(items.into_iter().map(|(rule, read): Item| bnf.rules[rule].right[read]));
    // Sorts come first. One that another can start with, as a Name that is an Exp, is no news.
    symbols.sort_unstable_by_key(|&symbol| (std::cmp::Reverse(bnf.firsts[symbol].iter().count()), symbol));
    symbols.dedup();
    let is_news = |at: &usize| {
        !symbols[..*at].iter().any(|&wider| bnf.firsts[symbols[*at]].iter().all(|it| bnf.firsts[wider].has(it)))
    };
    let mut words = Vec::from_iter((0..symbols.len()).filter(is_news).map(|at| describe(grammar, bnf, symbols[at])));
    if words.len() > MOST_LISTED {
        let others = format!("one of {} more", words.len() + 1 - MOST_LISTED);
        words.splice(MOST_LISTED - 1.., [others]);
    }
    words.extend(may_end.then(|| END.to_owned()));
    match words.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "nothing more".to_owned(),
    }
}

/// Whether all that an item has read is an operand of its own sort, or of one that its sort passes on or is passed to.
fn is_operator(bnf: &Bnf, (rule, read): Item) -> bool {
    let (sort, operand) = (bnf.rules[rule].left, bnf.rules[rule].right[0]);
    let passes = |outer: usize, inner| bnf.rules_of[outer].iter().any(|&it| bnf.rules[it].right == [inner]);
    let are_sorts = [sort, operand].iter().all(|&it| matches!(bnf.written(it), Some(Symbol::Sort(_))));
    read == 1 && are_sorts && (sort == operand || passes(sort, operand) || passes(operand, sort))
}

fn describe(grammar: &Grammar, bnf: &Bnf, symbol: usize) -> String {
    // Where a sort can start in only one way, that says more than its name: "an Item", and not "a Program".
    let mut starts =
        Vec::from_iter(bnf.rules_of[symbol].iter().filter_map(|&rule| bnf.rules[rule].right.first().copied()));
    starts.dedup();
    if starts.len() != 1 || bnf.is_nullable(starts[0]) {
        starts = bnf.firsts[symbol].iter().take(2).collect();
    }
    let (name, called) = match bnf.written(symbol) {
        Some(Symbol::Token(token)) => (&grammar.tokens[token].name, &grammar.tokens[token].called),
        Some(Symbol::Sort(sort)) if starts.len() != 1 || grammar.sorts[sort].called.is_some() => {
            (&grammar.sorts[sort].name, &grammar.sorts[sort].called)
        }
        Some(Symbol::Sort(_)) => return describe(grammar, bnf, starts[0]),
        // A list or an optional part is known by its item.
        None => {
            let item = bnf.rules_of[symbol].iter().find_map(|&rule| bnf.rules[rule].right.first());
            return item.map(|&item| describe(grammar, bnf, item)).unwrap_or_default();
        }
    };
    match (called, bnf.written(symbol).and_then(|written| grammar.literal(written))) {
        (Some(called), _) => called.clone(),
        (_, Some("\n")) => "the end of the line".to_owned(),
        (_, Some(literal)) => format!("`{literal}`"),
        _ => format!("{} {name}", if name.starts_with(|it| "AEIOUaeiou".contains(it)) { "an" } else { "a" }),
    }
}
