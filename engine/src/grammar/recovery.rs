//! Finds the syntax errors of a program.
//!
//! After each, it looks for the least change that lets the parser go on. First it tries to insert, delete or replace
//! one token. If none of those gets far, it gives up on the constructs that are open, one by one, and skips lines. A
//! change counts only if several tokens fit after it, so that one mistake is not reported again as others.

use super::automata::Automata;
use super::bnf::Action;
use super::definition::Grammar;
use super::expected::mistake;
use super::lexer::{Kind, Lexeme, Scanner};
use super::parser::Mistake;
use super::tables::Move;

const MOST_ERRORS: usize = 20;
/// How many tokens must fit after a change of one token, and after skipping.
const CONVINCING: [usize; 2] = [4, 6];
/// Changes are compared by how many tokens fit after them, up to this many.
const HORIZON: usize = 100;
/// A mistake such as a misspelt keyword shows only later. So a change may be this many tokens before the error.
const MOST_BACKWARDS: usize = 2;
/// How many symbols may be taken off the stack.
const MOST_POPPED: usize = 64;
/// How many moves all the changes that are tried may take.
const MOST_MOVES: usize = 20_000_000;

/// A stack of states that shares its lower part with another, so that a change costs nothing to try.
#[derive(Clone)]
pub(super) struct Probe<'a> {
    automata: &'a Automata,
    shared: &'a [u32],
    own: Vec<u32>,
    moves: usize,
}

impl<'a> Probe<'a> {
    pub fn new(automata: &'a Automata, shared: &'a [u32]) -> Self {
        Probe { automata, shared, own: Vec::new(), moves: 0 }
    }

    fn state(&self) -> u32 {
        self.own.last().or(self.shared.last()).copied().unwrap_or_default()
    }

    /// Reads a token if it fits, and gives the state that it was read in.
    pub fn read(&mut self, token: usize) -> Option<u32> {
        let Automata { bnf, tables, .. } = self.automata;
        loop {
            let state = self.state();
            self.moves += 1;
            let rule = match tables.at(state, token) {
                Move::Error => return None,
                Move::Shift(next) => {
                    self.own.push(next);
                    return Some(state);
                }
                Move::Reduce(rule) => &bnf.rules[rule as usize],
            };
            if let Action::Accept = rule.action {
                return Some(state);
            }
            self.shared = &self.shared[..self.shared.len() - rule.right.len().saturating_sub(self.own.len())];
            self.own.truncate(self.own.len().saturating_sub(rule.right.len()));
            self.own.push(tables.after(self.state(), rule.left)?);
        }
    }

    fn read_lexeme(&mut self, lexeme: Lexeme) -> Option<u32> {
        match lexeme.kind {
            Kind::Token(token) => self.read(token as usize),
            Kind::End => self.read(self.automata.bnf.end),
            _ => None,
        }
    }

    fn into_stack(self) -> Vec<u32> {
        [self.shared, &self.own].concat()
    }
}

/// A way to go on.
struct Repair {
    stack: Vec<u32>,
    /// The position of the next lexeme.
    next: usize,
    /// That of the first lexeme after it that does not fit. It is the largest number if none is within [`HORIZON`].
    reach: usize,
}

struct Recovery<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    text: &'a str,
    lexemes: Vec<Lexeme>,
    moves_left: usize,
    has_skipped: bool,
}

pub(super) fn syntax_errors(grammar: &Grammar, automata: &Automata, text: &str) -> Vec<Mistake> {
    let (mut scanner, mut lexemes) = (Scanner::new(grammar, &automata.lexer, text), Vec::<Lexeme>::new());
    while lexemes.last().is_none_or(|last| last.kind != Kind::End) {
        lexemes.push(scanner.next());
    }
    let mut recovery = Recovery { grammar, automata, text, lexemes, moves_left: MOST_MOVES, has_skipped: false };
    let start = vec![automata.tables.entry(&automata.bnf, grammar.start)];
    let (mut repair, mut mistakes) = (Some(Repair { stack: start, next: 0, reach: 0 }), Vec::new());
    while let Some(Repair { stack, next, .. }) = repair.filter(|_| mistakes.len() < MOST_ERRORS) {
        let (mut probe, rest) = (Probe::new(automata, &stack), &recovery.lexemes[next..]);
        let Some(fitting) = rest.iter().position(|&lexeme| probe.read_lexeme(lexeme).is_none()) else { break };
        // The stacks before the lexeme that does not fit, and before the few that lead up to it.
        let stack_after = |count: usize| {
            let mut probe = Probe::new(automata, &stack);
            rest[..count].iter().for_each(|&lexeme| _ = probe.read_lexeme(lexeme));
            probe.into_stack()
        };
        let stacks = Vec::from_iter((0..=fitting).rev().take(1 + MOST_BACKWARDS).map(stack_after));
        // What was skipped may have closed a construct that now seems to be left open.
        if !(recovery.has_skipped && rest[fitting].kind == Kind::End) {
            mistakes.push(mistake(grammar, &Probe::new(automata, &stacks[0]), automata, rest[fitting], text));
        }
        let (at, can_go_on) = (next + fitting, matches!(rest[fitting].kind, Kind::Token(_) | Kind::Stray));
        repair = can_go_on.then(|| recovery.change(&stacks, at).or_else(|| recovery.skip(&stacks[0], at))).flatten();
    }
    mistakes
}

impl Recovery<'_> {
    /// Inserts, deletes or replaces one token, at `at` or just before. `stacks` are those at each such place, going
    /// back.
    fn change(&mut self, stacks: &[Vec<u32>], at: usize) -> Option<Repair> {
        let (automata, mut changes) = (self.automata, Vec::new());
        for (stack, place) in stacks.iter().zip((0..=at).rev()) {
            let with = |token| Some(Probe::new(automata, stack)).and_then(|mut it| it.read(token).map(|_| it));
            let inserted = Vec::from_iter((0..automata.bnf.end).filter_map(with));
            changes.extend(inserted.iter().map(|probe| (probe.clone(), place)));
            changes.extend([Probe::new(automata, stack)].into_iter().chain(inserted).map(|probe| (probe, place + 1)));
        }
        self.best(changes).filter(|best| best.reach >= at + CONVINCING[0])
    }

    /// Goes on at the start of a later line or statement, in whichever open construct suits that.
    fn skip(&mut self, stack: &[u32], mut next: usize) -> Option<Repair> {
        self.has_skipped = true;
        while next < self.lexemes.len() && self.moves_left > 0 {
            let last = self.lexemes[next.saturating_sub(1)];
            let since_last = &self.text[last.start as usize..self.lexemes[next].start.max(last.start) as usize];
            if since_last.contains('\n') || since_last.starts_with([';', '}']) {
                let kept = (stack.len().saturating_sub(MOST_POPPED).max(1)..=stack.len()).rev();
                let best = self.best(kept.map(|kept| (Probe::new(self.automata, &stack[..kept]), next)).collect());
                if best.as_ref().is_some_and(|best| best.reach >= next + CONVINCING[1]) {
                    return best;
                }
            }
            next = self.after_group(next);
        }
        None
    }

    /// Of these stacks, each with the position to go on from, the first of those that get furthest.
    fn best(&mut self, changes: Vec<(Probe, usize)>) -> Option<Repair> {
        let reach = |(stack, next): &(Probe, usize)| {
            let (mut probe, rest) = (stack.clone(), &self.lexemes[*next..]);
            let mut tried = rest.iter().take(if self.moves_left > 0 { HORIZON } else { return 0 });
            let misfit = tried.position(|&lexeme| probe.read_lexeme(lexeme).is_none());
            self.moves_left = self.moves_left.saturating_sub(probe.moves);
            misfit.map_or(usize::MAX, |misfit| next + misfit)
        };
        let reaches = Vec::from_iter(changes.iter().map(reach));
        let (reach, (stack, next)) = reaches.into_iter().zip(changes).rev().max_by_key(|(reach, _)| *reach)?;
        (reach > next).then(|| Repair { stack: stack.into_stack(), next, reach })
    }

    /// The position after a lexeme or, if it opens a bracket, after the one that closes it. To go on inside a bracket
    /// whose start was skipped would make its end seem to close something else.
    fn after_group(&mut self, start: usize) -> usize {
        let mut depth = 0;
        for (lexeme, after) in self.lexemes[start..].iter().zip(start + 1..) {
            let literal =
                if let Kind::Token(token) = lexeme.kind { &*self.grammar.tokens[token as usize].name } else { "" };
            depth += isize::from(matches!(literal, "(" | "[" | "{")) - isize::from(matches!(literal, ")" | "]" | "}"));
            self.moves_left = self.moves_left.saturating_sub(1);
            if depth <= 0 {
                return after;
            }
        }
        start + 1
    }
}
