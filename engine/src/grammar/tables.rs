//! Makes the LR(1) tables of a grammar's plain rules, and settles their conflicts by precedence.
//!
//! lrtable builds the states. Its own way to settle conflicts is yacc's, which gives each *token* a precedence. Here
//! *productions* have them, as application has no token to give one to. So the tables are filled here: where one
//! production could end and another go on, the one that binds tighter has its way.

use std::cmp::Ordering;
use std::fmt::Write;

use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::bnf::{Action, Bnf, Rule};
use crate::base::Associativity;

/// A few lines of grammar can have exponentially many states, and lrtable cannot be stopped. So the states are first
/// counted without their lookaheads, and may have this many items in all. ML's have a fortieth of that.
const MOST_ITEMS: usize = 400_000;

/// A rule, and how many of its symbols have been read.
pub(super) type Item = (usize, usize);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    Error,
    /// Reads the token or nonterminal, and goes to this state.
    Shift(u32),
    /// Ends this rule.
    Reduce(u32),
}

pub(super) struct Tables {
    /// For each state, a row with a move for each symbol.
    moves: Vec<Move>,
    width: usize,
    start: u32,
    /// For each state, the items that have read something.
    pub kernels: Vec<Vec<Item>>,
}

/// A state in which `token` lets the rule `ends` end, and lets `other` end too or go on.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    pub state: u32,
    pub token: usize,
    pub ends: usize,
    pub other: Item,
    /// What precedence made of it, if it settles it.
    pub outcome: Option<Move>,
}

impl Tables {
    /// The tables with all conflicts, settled or not. Absent if they would be too large.
    pub fn of(bnf: &Bnf) -> Option<(Tables, Vec<Conflict>)> {
        has_few_items(bnf).then_some(())?;
        let yacc =
            YaccGrammar::<u32>::new_with_storaget(YaccKind::Original(YaccOriginalActionKind::NoAction), &as_yacc(bnf))
                .ok()?;
        let (graph, _) = lrtable::from_yacc(&yacc, lrtable::Minimiser::Pager).ok()?;
        let width = bnf.rules_of.len();
        let mut symbols = FxHashMap::from_iter([(cfgrammar::Symbol::Token(yacc.eof_token_idx()), bnf.end)]);
        let mut rules = FxHashMap::default();
        for (symbol, name) in (0..width).map(|symbol| (symbol, format!("s{symbol}"))) {
            symbols.extend(yacc.token_idx(&name).map(|token| (cfgrammar::Symbol::Token(token), symbol)));
            if let Some(nonterminal) = yacc.rule_idx(&name) {
                symbols.insert(cfgrammar::Symbol::Rule(nonterminal), symbol);
                rules.extend(yacc.rule_to_prods(nonterminal).iter().copied().zip(bnf.rules_of[symbol].iter().copied()));
            }
        }
        let mut tables = Tables { moves: Vec::new(), width, start: graph.start_state().0, kernels: Vec::new() };
        let mut conflicts = Vec::new();
        for state in graph.iter_stidxs() {
            let mut row = vec![Move::Error; width];
            graph.edges(state).iter().for_each(|(symbol, next)| row[symbols[symbol]] = Move::Shift(next.0));
            let (mut kernel, mut endings) = (Vec::new(), Vec::new());
            for ((rule, read), lookahead) in &graph.closed_state(state).items {
                let (Some(&rule), read) = (rules.get(rule), read.0 as usize) else { continue };
                kernel.extend((read > 0).then_some((rule, read)));
                if read == bnf.rules[rule].right.len() {
                    let tokens =
                        lookahead.iter_set_bits(..).map(|it| cfgrammar::Symbol::Token(cfgrammar::TIdx(it as u32)));
                    endings.extend(tokens.map(|token| (symbols[&token], rule)));
                }
            }
            kernel.sort_unstable();
            endings.sort_unstable();
            for same in endings.chunk_by(|a, b| a.0 == b.0) {
                let (token, ends) = same[0];
                let conflict = |other, outcome| Conflict { state: state.0, token, ends, other, outcome };
                let goes_on = |&&(rule, read): &&Item| {
                    bnf.rules[rule].right.get(read).is_some_and(|&it| bnf.firsts[it].has(token))
                };
                let outcomes = kernel.iter().filter(goes_on).filter(|_| row[token] != Move::Error).map(|&other| {
                    conflict(
                        other,
                        settle(&bnf.rules[ends], &bnf.rules[other.0], Move::Reduce(ends as u32), row[token]),
                    )
                });
                let mut found = Vec::from_iter(outcomes);
                // The productions that would go on with one token must agree. If not, those that take it are blamed.
                let settled = found.iter().filter_map(|it| it.outcome).min_by_key(|&it| it == row[token]);
                let outcome = if found.is_empty() { Some(Move::Reduce(ends as u32)) } else { settled };
                found.iter_mut().filter(|it| it.outcome != outcome).for_each(|it| it.outcome = None);
                // Two that could both end are a conflict, unless the token is taken from both.
                for &(_, rule) in &same[1..] {
                    let also_loses = |it: &Conflict| {
                        let settled = settle(&bnf.rules[rule], &bnf.rules[it.other.0], Move::Error, row[token]);
                        settled == Some(row[token]) && it.outcome == settled
                    };
                    if found.is_empty() || !found.iter().all(also_loses) {
                        conflicts.push(conflict((rule, bnf.rules[rule].right.len()), None));
                    }
                }
                row[token] = outcome.unwrap_or(row[token]);
                conflicts.extend(found);
            }
            tables.moves.extend(row);
            tables.kernels.push(kernel);
        }
        Some((tables, conflicts))
    }

    #[inline(always)]
    pub fn at(&self, state: u32, symbol: usize) -> Move {
        self.moves[state as usize * self.width + symbol]
    }

    /// The state after a symbol, if it can be read in this one.
    #[inline(always)]
    pub fn after(&self, state: u32, symbol: usize) -> Option<u32> {
        if let Move::Shift(next) = self.at(state, symbol) { Some(next) } else { None }
    }

    /// The state in which a text of this sort starts.
    pub fn entry(&self, bnf: &Bnf, sort: usize) -> u32 {
        self.after(self.start, bnf.marker(sort)).unwrap_or(self.start)
    }

    pub fn row(&self, state: u32) -> &[Move] {
        &self.moves[state as usize * self.width..][..self.width]
    }
}

/// What to do where one rule could end and another go on, if their precedences say.
fn settle(ends: &Rule, goes_on: &Rule, reduce: Move, shift: Move) -> Option<Move> {
    let (earlier, later) = (ends.precedence?, goes_on.precedence?);
    Some(match (earlier.level.cmp(&later.level), &ends.action, &goes_on.action) {
        (Ordering::Greater, ..) => reduce,
        (Ordering::Less, ..) => shift,
        // A list takes all the items that it can, and does not nest: `a, b, c` is one list of three.
        (_, Action::Make { .. }, Action::ExtendList) => shift,
        (_, Action::StartList | Action::ExtendList, _) if goes_on.production == ends.production => reduce,
        _ if earlier.associativity != later.associativity => return None,
        _ => match earlier.associativity {
            Associativity::Left => reduce,
            Associativity::Right => shift,
            Associativity::None => Move::Error,
        },
    })
}

fn as_yacc(bnf: &Bnf) -> String {
    let mut text = format!("%start s{}\n%%\n", bnf.whole);
    for (left, rules) in bnf.rules_of.iter().enumerate().filter(|(_, rules)| !rules.is_empty()) {
        for (position, &rule) in rules.iter().enumerate() {
            _ = if position == 0 { write!(text, "s{left}:") } else { write!(text, " |") };
            for &symbol in &bnf.rules[rule].right {
                _ = if bnf.is_terminal(symbol) { write!(text, " 's{symbol}'") } else { write!(text, " s{symbol}") };
            }
        }
        text += ";\n";
    }
    text
}

/// Whether the LR(0) states keep to [`MOST_ITEMS`]. Each state also counts for a part of its row.
fn has_few_items(bnf: &Bnf) -> bool {
    let starts = |symbol: usize| bnf.rules_of[symbol].iter().map(|&rule| (rule, 0));
    let (mut pending, mut seen, mut count) = (vec![Vec::from_iter(starts(bnf.whole))], FxHashSet::default(), 0);
    while let Some(mut items) = pending.pop().filter(|_| count <= MOST_ITEMS) {
        let mut kernels = FxHashMap::<usize, Vec<Item>>::default();
        count += bnf.rules_of.len() / 16;
        while let Some((rule, read)) = items.pop() {
            count += 1;
            let Some(&next) = bnf.rules[rule].right.get(read) else { continue };
            let kernel = kernels.entry(next).or_default();
            items.extend(starts(next).take_while(|_| kernel.is_empty()));
            kernel.push((rule, read + 1));
        }
        for mut kernel in kernels.into_values() {
            kernel.sort_unstable();
            pending.extend(seen.insert(kernel.clone()).then_some(kernel));
        }
    }
    count <= MOST_ITEMS
}
