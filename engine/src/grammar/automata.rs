//! Makes a grammar's lexer and tables, or says what is wrong with it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::bnf::Bnf;
use super::definition::Grammar;
use super::lexer::Lexer;
use super::tables::{Conflict, Move, Tables};

/// The analyses take quadratic time in the number of plain rules and of their symbols.
const MOST_SYMBOLS: usize = 20_000;
const MOST_CONFLICTS: usize = 10;
/// An example shows this many tokens on each side of its conflict.
const EXAMPLE_TOKENS: usize = 24;

pub(super) struct Automata {
    pub lexer: Lexer,
    pub bnf: Bnf,
    pub tables: Tables,
}

/// Tokens, sorts and productions are given by their numbers. Comments are numbered after the tokens.
pub(crate) enum Defect {
    /// A token or comment, and what is wrong with its pattern.
    Pattern(usize, String),
    /// A token or comment, and another that wins where both match, if it matches anything.
    NeverMatches(usize, Option<usize>),
    LargeLexer,
    LargeTables,
    /// A sort that derives no text.
    Barren(usize),
    /// A production by which a sort derives itself and nothing else.
    Cyclic(usize),
    /// Precedence does not settle it.
    Conflict(Clash),
    /// Precedence settles it so that this one of the two productions is never used.
    Shadowed(Clash, usize),
}

/// A place where one production could end, and another could end too or go on.
pub(crate) struct Clash {
    pub ends: usize,
    pub other: usize,
    pub other_ends: bool,
    /// A short input, with `•` at that place.
    pub example: String,
}

impl Automata {
    pub fn of(grammar: &Grammar) -> Result<Automata, Vec<Defect>> {
        let _span = tracing::debug_span!("grammar").entered();
        let size = grammar.productions.iter().map(|it| it.parts.len() + 1).sum::<usize>() + grammar.tokens.len();
        if size + grammar.sorts.len() > MOST_SYMBOLS / 4 {
            return Err(vec![Defect::LargeTables]);
        }
        let (lexer, bnf) = (Lexer::of(grammar)?, Bnf::of(grammar));
        if bnf.rules.iter().map(|rule| rule.right.len()).sum::<usize>() > MOST_SYMBOLS {
            return Err(vec![Defect::LargeTables]);
        }
        let barren = (0..grammar.sorts.len()).filter(|sort| bnf.shortest[bnf.first_sort + sort].is_none());
        let mut defects = Vec::from_iter(barren.map(Defect::Barren));
        defects.extend(bnf.cyclic_rule().map(|rule| Defect::Cyclic(rule.production)));
        if !defects.is_empty() {
            return Err(defects);
        }
        let (tables, conflicts) = Tables::of(&bnf).ok_or_else(|| vec![Defect::LargeTables])?;
        let automata = Automata { lexer, bnf, tables };
        let defects = automata.defects(grammar, conflicts);
        if defects.is_empty() { Ok(automata) } else { Err(defects) }
    }

    fn defects(&self, grammar: &Grammar, mut conflicts: Vec<Conflict>) -> Vec<Defect> {
        let (ways, rules) = (self.ways(grammar), &self.bnf.rules);
        conflicts.retain(|conflict| ways[conflict.state as usize].is_some());
        conflicts.sort_by_key(|conflict| ways[conflict.state as usize].map(|way| way.length));
        let (mut pairs, mut tokens) = (FxHashSet::default(), FxHashSet::default());
        let unsettled = conflicts.iter().filter(|it| it.outcome.is_none()).filter(|it| {
            let (a, b) = (rules[it.ends].production, rules[it.other.0].production);
            // A production that lacks a precedence may clash with every operator, and that is one mistake.
            let unranked = [a, b].into_iter().find(|&it| grammar.productions[it].precedence.is_none());
            // So may a token that has two uses.
            pairs.insert(unranked.map_or((a.min(b), a.max(b)), |it| (it, it)))
                && (unranked.is_some() || tokens.insert(it.token))
        });
        let unsettled =
            Vec::from_iter(unsettled.take(MOST_CONFLICTS).map(|it| Defect::Conflict(self.clash(it, &ways))));
        if !unsettled.is_empty() {
            return unsettled;
        }
        let moves =
            (0..ways.len()).filter(|&state| ways[state].is_some()).flat_map(|state| self.tables.row(state as u32));
        let mut is_used = vec![false; rules.len()];
        for step in moves {
            if let Move::Reduce(rule) = step {
                is_used[*rule as usize] = true;
            }
        }
        let mut reported = FxHashSet::default();
        let shadowed = conflicts.iter().filter_map(|conflict| {
            let loser = [conflict.other.0, conflict.ends].into_iter().find(|&rule| !is_used[rule])?;
            let loser = Some(rules[loser].production).filter(|&it| reported.insert(it))?;
            Some(Defect::Shadowed(self.clash(conflict, &ways), loser))
        });
        shadowed.take(MOST_CONFLICTS).collect()
    }

    /// The shortest way to each state that can be reached, from the start of a file if there is one.
    fn ways(&self, grammar: &Grammar) -> Vec<Option<Way>> {
        const OTHER_SORT: usize = 1 << 20;
        let entry = |sort| {
            let length = if sort == grammar.start { 0 } else { OTHER_SORT };
            Reverse((Way { length, from: None }, self.tables.entry(&self.bnf, sort)))
        };
        let mut pending = BinaryHeap::from_iter((0..grammar.sorts.len()).map(entry));
        let mut ways = vec![None; self.tables.kernels.len()];
        while let Some(Reverse((way, state))) = pending.pop() {
            if ways[state as usize].is_none() {
                ways[state as usize] = Some(way);
                pending.extend((0..self.bnf.rules_of.len()).filter_map(|symbol| {
                    let next = self.tables.after(state, symbol).filter(|&next| ways[next as usize].is_none())?;
                    let length = way.length.saturating_add(self.bnf.shortest[symbol]?.0);
                    Some(Reverse((Way { length, from: Some((state, symbol)) }, next)))
                }));
            }
        }
        ways
    }

    fn clash(
        &self,
        &Conflict { state, token, ends, other: (other, read), .. }: &Conflict,
        ways: &[Option<Way>],
    ) -> Clash {
        let (bnf, step_to) = (&self.bnf, |state: u32| ways[state as usize]?.from);
        let mut before =
            Vec::from_iter(std::iter::successors(step_to(state), |step| step_to(step.0)).map(|step| step.1));
        before.reverse();
        // The other rule goes on with the token, and then as briefly as it can.
        let rest = &bnf.rules[other].right[read..];
        let after = if bnf.shortest_text(rest).next() == Some(token) { rest } else { &[token] };
        let words = |symbols| {
            let samples = bnf.shortest_text(symbols).filter(|&it| it < bnf.end).map(|it| &*self.lexer.samples[it]);
            samples.take(EXAMPLE_TOKENS + 1).enumerate().map(|(at, word)| if at < EXAMPLE_TOKENS { word } else { "…" })
        };
        let example = Vec::from_iter(words(&before).chain(["•"]).chain(words(after))).join(" ");
        Clash {
            ends: bnf.rules[ends].production,
            other: bnf.rules[other].production,
            other_ends: rest.is_empty(),
            example,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way {
    /// In tokens.
    length: usize,
    /// The state before, and the symbol that is read there.
    from: Option<(u32, usize)>,
}
