//! Sets the grammar of the checked language as BNF.

use super::{Entry, Statement};
use crate::base::{Associativity, Precedence};
use crate::grammar::{Grammar, Part, Pattern, Production, Repeat, Symbol, is_glued};
use crate::rules::notation::formula::{Formula, Role};

/// One entry for each sort, the start first, and then one for each token that is no literal.
pub(super) fn entries(grammar: &Grammar) -> Vec<Entry> {
    let sorts = [grammar.start].into_iter().chain((0..grammar.sorts.len()).filter(|&sort| sort != grammar.start));
    let sorts = sorts.map(|sort| {
        let productions = grammar.productions.iter().filter(|production| production.sort == sort);
        (&grammar.sorts[sort].name, productions.map(|production| alternative(grammar, production)).collect())
    });
    let tokens = grammar.tokens.iter().filter_map(|token| match &token.pattern {
        Pattern::Literal => None,
        Pattern::Symbol(regex) | Pattern::Number(regex, _) => {
            Some((&token.name, vec![Formula(vec![(Role::Program, format!("/{regex}/"))])]))
        }
    });
    sorts
        .chain(tokens)
        .map(|(name, alternatives)| Entry { doc: None, statement: Statement::Grammar(name.clone(), alternatives) })
        .collect()
}

fn alternative(grammar: &Grammar, Production { parts, precedence, .. }: &Production) -> Formula {
    let literals = Vec::from_iter(parts.iter().map(|part| grammar.literal(part.symbol)));
    let mut pieces = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        // After `Exp*`, a mark that touched it would seem to be a part of the repetition.
        let follows_repeat = at > 0 && parts[at - 1].repeat != Repeat::Once && !matches!(literals[at], Some(")" | "]"));
        pieces
            .extend((at > 0 && (follows_repeat || !is_glued(&literals, at))).then(|| (Role::Notation, " ".to_owned())));
        pieces.extend(self::part(grammar, part));
    }
    pieces.extend(parts.is_empty().then(|| (Role::Notation, "ε".to_owned())));
    if let Some(Precedence { level, associativity }) = precedence {
        let side = match associativity {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::None => "none",
        };
        pieces.push((Role::Notation, format!("  ‹{side} {level}›")));
    }
    Formula(pieces)
}

/// `Exp?`, `Exp*` or `Exp+`. A list with a separator is `Exp, …`, in brackets and with `?` if it may be empty.
fn part(grammar: &Grammar, &Part { symbol, repeat, separator }: &Part) -> Vec<(Role, String)> {
    let mark = |text: &str| (Role::Notation, text.to_owned());
    let literal =
        |text: &str| (Role::Program, if matches!(text, "|" | "\n") { format!("{text:?}") } else { text.to_owned() });
    let item = match (grammar.literal(symbol), symbol) {
        (Some(text), _) => literal(text),
        (None, Symbol::Token(token)) => (Role::Variable, grammar.tokens[token].name.clone()),
        (None, Symbol::Sort(sort)) => (Role::Variable, grammar.sorts[sort].name.clone()),
    };
    match (repeat, separator.map(|token| &*grammar.tokens[token].name)) {
        (Repeat::Once, _) => vec![item],
        (Repeat::AtMostOnce, _) => vec![item, mark("?")],
        (Repeat::Any, None) => vec![item, mark("*")],
        (Repeat::AtLeastOnce, None) => vec![item, mark("+")],
        (_, Some(separator)) => {
            let before = mark(if is_glued(&[None, Some(separator), None], 1) { "" } else { " " });
            let list = [item, before, literal(separator), mark(" …")];
            let [open, close] = if repeat == Repeat::Any { ["⟨", "⟩?"] } else { ["", ""] };
            [mark(open)].into_iter().chain(list).chain([mark(close)]).filter(|piece| !piece.1.is_empty()).collect()
        }
    }
}
