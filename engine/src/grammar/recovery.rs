//! Finds the syntax errors of a program.
//!
//! After each, it looks for the least change that lets the parser go on. First it tries to insert, delete or replace
//! one token. If none of those gets far, it gives up on the constructs that are open, one by one, and skips tokens. A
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

    /// How much of the shared stack it keeps, and what it has above that.
    fn into_change(self) -> (usize, Vec<u32>) {
        (self.shared.len(), self.own)
    }
}

/// A way to go on.
struct Repair<'a> {
    stack: Probe<'a>,
    /// The position of the next lexeme.
    next: usize,
    /// How many lexemes fit from there. It is [`HORIZON`] if all do.
    fitting: usize,
}

struct Recovery<'a> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    lexemes: Vec<Lexeme>,
    moves_left: usize,
    has_skipped: bool,
}

pub(super) fn syntax_errors(grammar: &Grammar, automata: &Automata, text: &str) -> Vec<Mistake> {
    let (mut scanner, mut lexemes) = (Scanner::new(grammar, &automata.lexer, text), Vec::<Lexeme>::new());
    while lexemes.last().is_none_or(|last| last.kind != Kind::End) {
        lexemes.push(scanner.next());
    }
    let mut recovery = Recovery { grammar, automata, lexemes, moves_left: MOST_MOVES, has_skipped: false };
    let (mut stack, mut next) = (vec![automata.tables.entry(&automata.bnf, grammar.start)], 0);
    let mut mistakes = Vec::new();
    while let Some(&lexeme) = recovery.lexemes.get(next).filter(|_| mistakes.len() < MOST_ERRORS) {
        let mut probe = Probe::new(automata, &stack);
        if probe.read_lexeme(lexeme).is_some() {
            next += 1;
        } else {
            // What was skipped may have closed a construct that now seems to be left open.
            if !(recovery.has_skipped && lexeme.kind == Kind::End) {
                mistakes.push(mistake(grammar, &Probe::new(automata, &stack), automata, lexeme, text));
            }
            let Some(repair) = recovery.repair(&stack, next) else { break };
            (probe, next) = (repair.stack, repair.next);
        }
        let (kept, added) = probe.into_change();
        stack.truncate(kept);
        stack.extend(added);
    }
    mistakes
}

impl<'a> Recovery<'a> {
    fn repair<'s>(&mut self, stack: &'s [u32], at: usize) -> Option<Repair<'s>>
    where
        'a: 's,
    {
        matches!(self.lexemes[at].kind, Kind::Token(_) | Kind::Stray).then_some(())?;
        let unchanged = Probe::new(self.automata, stack);
        let with = |token| Some(unchanged.clone()).and_then(|mut probe| probe.read(token).map(|_| probe));
        let inserted = Vec::from_iter((0..self.automata.bnf.end).filter_map(with));
        let replaced = inserted.iter().map(|probe| (probe.clone(), at + 1));
        let changes =
            inserted.iter().map(|probe| (probe.clone(), at)).chain([(unchanged.clone(), at + 1)]).chain(replaced);
        let best = self.best(changes).filter(|best| best.fitting >= CONVINCING[0]);
        if best.is_some() {
            return best;
        }
        self.has_skipped = true;
        let mut next = at;
        while next < self.lexemes.len() && self.moves_left > 0 {
            let kept = (stack.len().saturating_sub(MOST_POPPED).max(1)..=stack.len()).rev();
            let automata = self.automata;
            let best = self.best(kept.map(|kept| (Probe::new(automata, &stack[..kept]), next)));
            if best.as_ref().is_some_and(|best| best.fitting >= CONVINCING[1]) {
                return best;
            }
            next = self.after_group(next);
        }
        None
    }

    /// Of these stacks, each with the position to go on from, the first of those that get furthest.
    fn best<'s>(&mut self, changes: impl Iterator<Item = (Probe<'s>, usize)>) -> Option<Repair<'s>> {
        let mut best = None::<Repair>;
        for (stack, next) in changes {
            if self.moves_left == 0 {
                return None;
            }
            let (mut probe, rest) = (stack.clone(), &self.lexemes[next..]);
            let fitting = rest.iter().take(HORIZON).take_while(|&&lexeme| probe.read_lexeme(lexeme).is_some()).count();
            let fitting = if fitting == rest.len() { HORIZON } else { fitting };
            self.moves_left = self.moves_left.saturating_sub(probe.moves);
            let reach = |next: usize, fitting: usize| if fitting == HORIZON { usize::MAX } else { next + fitting };
            if best.as_ref().is_none_or(|best| reach(next, fitting) > reach(best.next, best.fitting)) {
                best = Some(Repair { stack, next, fitting });
            }
        }
        best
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
