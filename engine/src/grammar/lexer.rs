//! Splits text into the tokens of a grammar.
//!
//! regex-automata makes one automaton of all the literals, regular expressions and comment openers. It is copied to a
//! plain table here, which also shows what the automaton alone does not: a short text for each token, and the tokens
//! that can never win.

use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::nfa::thompson;
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;

use super::automata::Defect;
use super::definition::{Comment, Grammar, Pattern};
use crate::base::tokens::without_bom;

/// The most bytes that each stage of the automaton may take.
const SIZE_LIMIT: usize = 4 << 20;
/// To find the longest match, the lexer reads on and then comes back. With the tokens `a` and `a*b`, a long row of `a`
/// would take quadratic time, so only this many bytes may be read in vain, and so many more for each byte of the text.
const OVERREAD: (usize, usize) = (1 << 24, 16);
const DEAD: u32 = 0;
const NO_MATCH: u32 = u32::MAX;

pub(super) struct Lexer {
    /// For each byte, its column. Bytes that no pattern tells apart share one.
    classes: [u8; 256],
    /// One row for each state, which is known by where its row starts. A row has what the state matches, which is a
    /// token or, past those, a comment. Then it has the next state for each class.
    table: Vec<u32>,
    start: u32,
    /// The white space that no token starts with.
    is_blank: [bool; 256],
    /// A shortest text of each token.
    pub samples: Vec<String>,
}

/// A token of a program, or something that stands in for one.
#[derive(Clone, Copy)]
pub(super) struct Lexeme {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Token(u32),
    End,
    /// Text that is no token.
    Stray,
    /// The opener of the comment with this number, which is never closed.
    Unclosed(u32),
    /// The place where the lexer gave up: see [`OVERREAD`].
    TooSlow,
}

impl Lexer {
    pub fn of(grammar: &Grammar) -> Result<Lexer, Vec<Defect>> {
        // Of the patterns that match a text, the first wins.
        let is_literal = |token: &usize| matches!(grammar.tokens[*token].pattern, Pattern::Literal);
        let (literals, others): (Vec<_>, Vec<_>) = (0..grammar.tokens.len()).partition(is_literal);
        let comments = grammar.tokens.len()..grammar.tokens.len() + grammar.comments.len();
        let order = Vec::from_iter(comments.chain(literals).chain(others));
        let (mut patterns, mut defects) = (Vec::new(), Vec::new());
        for &id in &order {
            match pattern(grammar, id) {
                Ok(pattern) => patterns.push(pattern),
                Err(why) => defects.push(Defect::Pattern(id, why)),
            }
        }
        if !defects.is_empty() {
            return Err(defects);
        }
        let (mut lexer, texts) = Lexer::copy(&automaton(&patterns).ok_or_else(|| vec![Defect::LargeLexer])?, &order);
        lexer.samples = vec![String::new(); order.len()];
        let mut rivals = vec![None; order.len()];
        for (text, matched) in texts.into_iter().rev() {
            matched.iter().skip(1).for_each(|&loser| rivals[loser] = Some(matched[0]));
            lexer.samples[matched[0]] = text;
        }
        let losers = (0..order.len()).filter(|&id| lexer.samples[id].is_empty());
        defects.extend(losers.map(|id| Defect::NeverMatches(id, rivals[id])));
        if defects.is_empty() { Ok(lexer) } else { Err(defects) }
    }

    /// Also gives, for each state that matches, a shortest text that leads there and all that it matches, winner first.
    fn copy(automaton: &dense::DFA<Vec<u32>>, order: &[usize]) -> (Lexer, Vec<(String, Vec<usize>)>) {
        let classes: [u8; 256] = std::array::from_fn(|byte| automaton.byte_classes().get(byte as u8));
        let width = usize::from(classes[255]) + 2;
        // One byte stands for each class. The plainest are tried first, so that they are the ones that samples have.
        let mut seen = [false; 256];
        let bytes = b"x1".iter().copied().chain(b'a'..=b'z').chain(b'A'..=b'Z').chain(b'!'..=u8::MAX).chain(0..b'!');
        let bytes = Vec::from_iter(
            bytes.filter(|&it| !std::mem::replace(&mut seen[usize::from(classes[usize::from(it)])], true)),
        );
        let first = automaton.start_state(&start::Config::new().anchored(Anchored::Yes)).unwrap_or_default();
        let (mut states, mut rows) = (vec![(first, Vec::new())], FxHashMap::from_iter([(first, width as u32)]));
        let (mut table, mut texts) = (vec![DEAD; width], Vec::new());
        table[0] = NO_MATCH;
        while let Some((state, text)) =
            states.get_mut(table.len() / width - 1).map(|it| (it.0, std::mem::take(&mut it.1)))
        {
            // The automaton reports a match one step late.
            let ended = automaton.next_eoi_state(state);
            let count = if automaton.is_match_state(ended) { automaton.match_len(ended) } else { 0 };
            let mut matched = Vec::from_iter((0..count).map(|at| automaton.match_pattern(ended, at).as_usize()));
            matched.sort_unstable();
            let mut row = vec![DEAD; width];
            row[0] = matched.first().map_or(NO_MATCH, |&winner| order[winner] as u32);
            for &byte in &bytes {
                let next = automaton.next_state(state, byte);
                row[1 + usize::from(classes[usize::from(byte)])] = *rows.entry(next).or_insert_with(|| {
                    states.push((next, [&text[..], &[byte]].concat()));
                    (states.len() * width) as u32
                });
            }
            table.extend(row);
            if count > 0 {
                texts.push((
                    String::from_utf8_lossy(&text).into_owned(),
                    matched.into_iter().map(|it| order[it]).collect(),
                ));
            }
        }
        cut_dead_ends(&mut table, width);
        let mut lexer = Lexer { classes, table, start: width as u32, is_blank: [false; 256], samples: Vec::new() };
        lexer.is_blank =
            std::array::from_fn(|it| (it as u8).is_ascii_whitespace() && lexer.next(lexer.start, it as u8) == DEAD);
        (lexer, texts)
    }

    #[inline(always)]
    fn next(&self, state: u32, byte: u8) -> u32 {
        self.table[state as usize + 1 + usize::from(self.classes[usize::from(byte)])]
    }

    fn after(&self, text: &[u8]) -> u32 {
        text.iter().fold(self.start, |state, &byte| self.next(state, byte))
    }

    /// Whether this text, standing alone, is that token.
    pub fn reads_as(&self, text: &str, token: usize) -> bool {
        self.table[self.after(text.as_bytes()) as usize] as usize == token
    }

    /// Whether `first` could be taken for the start of something longer, if `second` touched it.
    pub fn runs_together(&self, first: &str, second: &str) -> bool {
        second.bytes().next().is_some_and(|byte| self.next(self.after(first.as_bytes()), byte) != DEAD)
    }
}

/// The pattern of a token or, past those, of a comment.
fn pattern(grammar: &Grammar, id: usize) -> Result<Hir, String> {
    let literal =
        |text: &str| format!("(?{}:{})", if grammar.ignores_case { "i" } else { "" }, regex_syntax::escape(text));
    let regex = match grammar.tokens.get(id).map(|token| (&token.pattern, &token.name)) {
        Some((Pattern::Literal, text)) => literal(text),
        Some((Pattern::Symbol(regex) | Pattern::Number(regex, _), _)) => regex.clone(),
        None => match &grammar.comments[id - grammar.tokens.len()] {
            Comment { open, close: None, .. } if !open.is_empty() => literal(open) + r"[^\n]*",
            Comment { close: Some(close), .. } if close.is_empty() => String::new(),
            Comment { open, .. } => literal(open),
        },
    };
    let parsed = regex_syntax::parse(&regex).map_err(|error| match error {
        regex_syntax::Error::Parse(error) => format!("is not a regular expression: {}", error.kind()),
        regex_syntax::Error::Translate(error) => format!("is not a regular expression: {}", error.kind()),
        _ => "is not a regular expression".to_owned(),
    })?;
    match parsed.properties() {
        it if it.minimum_len() == Some(0) => Err("matches the empty text".to_owned()),
        it if !it.look_set().is_empty() => {
            Err(r"looks around itself with `^`, `$` or `\b`, which a token cannot".to_owned())
        }
        _ => Ok(parsed),
    }
}

fn automaton(patterns: &[Hir]) -> Option<dense::DFA<Vec<u32>>> {
    let config = thompson::Config::new().which_captures(thompson::WhichCaptures::None).nfa_size_limit(Some(SIZE_LIMIT));
    let nfa = thompson::Compiler::new().configure(config).build_many_from_hir(patterns).ok()?;
    let config = dense::Config::new().match_kind(MatchKind::All).start_kind(StartKind::Anchored).accelerate(false);
    let config = config.dfa_size_limit(Some(SIZE_LIMIT)).determinize_size_limit(Some(SIZE_LIMIT));
    dense::Builder::new().configure(config).build_from_nfa(&nfa).ok()
}

/// Makes [`DEAD`] of each step to a state from which nothing can match.
fn cut_dead_ends(table: &mut [u32], width: usize) {
    let mut sources = vec![Vec::new(); table.len() / width];
    for (state, row) in table.chunks(width).enumerate() {
        row[1..].iter().for_each(|&next| sources[next as usize / width].push(state));
    }
    let mut pending = Vec::from_iter((0..sources.len()).filter(|state| table[state * width] != NO_MATCH));
    let mut is_live = vec![false; sources.len()];
    while let Some(state) = pending.pop() {
        is_live[state] = true;
        pending.append(&mut sources[state]);
    }
    let steps = table.chunks_mut(width).flat_map(|row| &mut row[1..]);
    steps.filter(|next| !is_live[**next as usize / width]).for_each(|next| *next = DEAD);
}

/// A position in a text.
pub(super) struct Scanner<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    text: &'a str,
    position: usize,
    /// The end of the last token, which is where the end of the file is said to be.
    last_end: Option<u32>,
    overread_left: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer, text: &'a str) -> Self {
        let (position, overread_left) = (text.len() - without_bom(text).len(), OVERREAD.0 + OVERREAD.1 * text.len());
        Scanner { grammar, lexer, text, position, last_end: None, overread_left }
    }

    /// The next lexeme. At the end of the text, that is [`Kind::End`] again and again.
    #[inline(always)]
    pub fn next(&mut self) -> Lexeme {
        let (lexer, bytes) = (self.lexer, self.text.as_bytes());
        loop {
            let mut start = self.position;
            while bytes.get(start).is_some_and(|&byte| lexer.is_blank[usize::from(byte)]) {
                start += 1;
            }
            let (mut state, mut read) = (lexer.start, start);
            while let Some(next) = bytes.get(read).map(|&byte| lexer.next(state, byte)).filter(|&next| next != DEAD) {
                (state, read) = (next, read + 1);
            }
            // Nearly always, the last state is one that matches a token.
            let matched = lexer.table[state as usize];
            if (matched as usize) < self.grammar.tokens.len() {
                return self.take(Kind::Token(matched), start, read);
            }
            if let Some(lexeme) = self.look_closer(start, read) {
                return lexeme;
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, kind: Kind, start: usize, end: usize) -> Lexeme {
        (self.position, self.last_end) = (end, Some(end as u32));
        Lexeme { kind, start: start as u32, end: end as u32 }
    }

    /// Finds the longest match in `start..read`. If that is to be skipped, there is no lexeme.
    #[inline(never)]
    fn look_closer(&mut self, start: usize, read: usize) -> Option<Lexeme> {
        let Some(first) = self.text[start..].chars().next() else {
            let end = self.last_end.unwrap_or(start as u32);
            return Some(Lexeme { kind: Kind::End, start: end, end });
        };
        let (mut state, mut longest) = (self.lexer.start, None);
        for (&byte, end) in self.text.as_bytes()[start..read].iter().zip(start + 1..) {
            state = self.lexer.next(state, byte);
            longest = Some((self.lexer.table[state as usize], end)).filter(|it| it.0 != NO_MATCH).or(longest);
        }
        let Some(left) = self.overread_left.checked_sub(read - longest.map_or(start, |(_, end)| end)) else {
            return Some(Lexeme { end: start as u32, ..self.take(Kind::TooSlow, start, self.text.len()) });
        };
        self.overread_left = left;
        self.position = match longest {
            None if first.is_ascii_whitespace() => start + 1,
            None => {
                // What was read, such as a string that is never closed, is one mistake as far as its line goes.
                let line = self.text[start..self.text.floor_char_boundary(read)].lines().next().unwrap_or_default();
                return Some(self.take(Kind::Stray, start, start + line.len().max(first.len_utf8())));
            }
            Some((matched, end)) => match (matched as usize).checked_sub(self.grammar.tokens.len()) {
                None => return Some(self.take(Kind::Token(matched), start, end)),
                Some(comment) => match self.grammar.comments[comment].length(&self.text[end..]) {
                    Some(length) => end + length,
                    None => {
                        let unclosed = self.take(Kind::Unclosed(comment as u32), start, self.text.len());
                        return Some(Lexeme { end: end as u32, ..unclosed });
                    }
                },
            },
        };
        None
    }
}

impl Comment {
    /// How much of the text after what the automaton matched belongs to the comment, unless it is never closed.
    fn length(&self, text: &str) -> Option<usize> {
        let Some(close) = &self.close else { return Some(0) };
        let (mut rest, mut depth) = (text.as_bytes(), 1);
        while depth > 0 {
            let opened =
                || rest.strip_prefix(self.open.as_bytes()).filter(|_| self.is_nested).map(|it| (it, depth + 1));
            let closed = rest.strip_prefix(close.as_bytes()).map(|rest| (rest, depth - 1));
            (rest, depth) = closed.or_else(opened).or_else(|| Some((rest.get(1..)?, depth)))?;
        }
        Some(text.len() - rest.len())
    }
}
