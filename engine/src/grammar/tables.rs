//! Makes the LR(1) tables of a grammar's plain rules, and settles their conflicts by precedence.
//!
//! yacc gives each *token* a precedence. Here *productions* have them, as application has no token to give one to.
//! Where one production could end and another go on, the one that binds tighter has its way.

use std::cmp::Ordering;

use super::bnf::{Action, Bnf, Item, Rule};
use super::states::{Cores, State};
use crate::base::Associativity;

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
        let mut cores = Cores::of(bnf)?;
        let (tables, conflicts) = Tables::fill(bnf, cores.states()?);
        // Where the token is read whether or not the rule could end, the context makes no difference.
        let contests = conflicts.iter().flat_map(|&Conflict { state, token, ends, other: (other, read), outcome }| {
            let other_ends = read == bnf.rules[other].right.len();
            let is_contested = other_ends || matches!(outcome, Some(Move::Reduce(_) | Move::Error));
            let rules = is_contested.then_some(ends).into_iter().chain(other_ends.then_some(other));
            rules.map(move |rule| (state as usize, rule, token))
        });
        Some(if cores.contest(contests)? { Tables::fill(bnf, cores.states()?) } else { (tables, conflicts) })
    }

    fn fill(bnf: &Bnf, states: Vec<State>) -> (Tables, Vec<Conflict>) {
        let width = bnf.rules_of.len();
        let mut tables = Tables { moves: Vec::with_capacity(states.len() * width), width, kernels: Vec::new() };
        let mut conflicts = Vec::new();
        for (State { mut kernel, edges, endings }, state) in states.into_iter().zip(0..) {
            let mut row = vec![Move::Error; width];
            edges.into_iter().for_each(|(symbol, next)| row[symbol] = Move::Shift(next as u32));
            kernel.retain(|&(_, read)| read > 0);
            let mut endings =
                Vec::from_iter(endings.iter().flat_map(|(rule, it)| it.iter().map(|token| (token, *rule))));
            endings.sort_unstable();
            for same in endings.chunk_by(|a, b| a.0 == b.0) {
                let (token, ends) = same[0];
                let conflict = |other, outcome| Conflict { state, token, ends, other, outcome };
                let goes_on = |&&item: &&Item| bnf.goes_on_with(item, token);
                let outcomes = kernel.iter().take_while(|_| row[token] != Move::Error).filter(goes_on).map(|&other| {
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
        (tables, conflicts)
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
        self.after(0, bnf.marker(sort)).unwrap_or(0)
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
