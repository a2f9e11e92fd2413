//! Parses one file, and holds the small parsers that the rest of the grammar shares.
//!
//! The parser is recursive descent over tokens, written with nom. After a syntax error it skips to the next full stop
//! or directive and goes on, so that one run reports the mistakes of several items.

use nom::Parser;
use nom::branch::alt;
use nom::combinator::{cut, opt};
use nom::multi::{many0, separated_list1};
use nom::sequence::preceded;
use rustc_hash::FxHashSet;

use super::ast::{Annotation, FileId, Item, Name, Span};
use super::brackets::Groups;
use super::dotted;
use super::lexer::{self, ANNOTATION, CLOSE_BRACKET, COMMA, DIRECTIVES, DOT, EQUAL, Kind};
use super::problems::Problems;
use crate::base::HIDDEN;
use crate::base::tokens::{self, Nesting, SyntaxError, Token, Tokens, described, token};

pub(super) type Input<'a> = Tokens<'a, Kind>;
pub(super) type Parsed<'a, T> = tokens::Parsed<'a, Kind, T>;

/// A function that parses a `T`, which the list parsers below take as an argument.
pub(super) trait Parse<'a, T>: Fn(Input<'a>) -> Parsed<'a, T> {}
impl<'a, T, F: Fn(Input<'a>) -> Parsed<'a, T>> Parse<'a, T> for F {}

const MAX_SYNTAX_ERRORS: usize = 20;

/// These texts are named because [`FileParser::report`] recognises them in an error, to give better advice.
pub(super) const AFTER_HEAD: &str = "`:-` or `.`";
pub(super) const AFTER_PREMISE: &str = "`,` or `.`";
pub(super) const UNKNOWN_DIRECTIVE: &str = "there is no such directive";
pub(super) const OLD_QUALIFIER: &str = "this qualifier is not supported";

/// What the parsers of one file need. Each production of the grammar is a method.
pub(super) struct FileParser<'s> {
    source: &'s str,
    file: FileId,
    /// The names that a variant has taken over.
    hidden: Option<&'s FxHashSet<String>>,
    pub nesting: Nesting,
    pub groups: Groups,
}

pub(crate) fn parse(
    source: &str,
    file: FileId,
    max_nesting: usize,
    hidden: Option<&FxHashSet<String>>,
    problems: &mut Problems,
) -> Vec<Item> {
    let tokens = lexer::tokens(source);
    let parser = FileParser { source, file, hidden, nesting: Nesting::up_to(max_nesting), groups: Groups::of(&tokens) };
    let (mut input, mut items, errors_before) = (Tokens::new(&tokens), Vec::new(), problems.error_count());
    let mut dotted_names = FxHashSet::default();
    while input.peek().kind != Kind::End && problems.error_count() - errors_before < MAX_SYNTAX_ERRORS {
        match parser.item(input) {
            Ok((rest, item)) => {
                items.push(item);
                input = rest;
            }
            Err(failure) => {
                let error = SyntaxError::of(failure);
                let offset = error.range().start as u32;
                match parser.dotted_name(input, offset) {
                    Some(name) if dotted_names.insert(problems.text(name).to_owned()) => dotted::refuse(name, problems),
                    Some(_) => {}
                    None => parser.report(error, &tokens, problems),
                }
                input = parser.recover(input, offset);
            }
        }
    }
    items
}

impl<'s> FileParser<'s> {
    /// The start of the first item after the mistake at `offset`.
    fn recover<'a>(&self, mut input: Input<'a>, offset: u32) -> Input<'a> {
        let is_boundary = |token: Token<Kind>, kind| {
            let (before, after) = self.source.split_at(token.start as usize);
            token.kind == kind && token.start >= offset && !dotted::is_between_names(before, after)
        };
        loop {
            let (passed, next) = (input.peek(), input.advance());
            if is_boundary(passed, DOT) || is_boundary(next.peek(), Kind::Directive) || next.peek().kind == Kind::End {
                return next;
            }
            input = next;
        }
    }

    /// The dotted name that caused the mistake at `offset`, in the item at `start`. Either the parser stopped at its
    /// dot, or it took the dot for the end of the item before and could make no head or directive of the rest.
    fn dotted_name(&self, start: Input<'_>, offset: u32) -> Option<Span> {
        let first = self.token_span(start.peek());
        let passed = std::iter::successors(Some(start), |input| Some(input.advance())).map(|input| input.peek());
        let has_body = passed.take_while(|token| token.start < offset).any(|token| token.kind == lexer::IF);
        let cut_in_two = || dotted::ending_in(self.source, first).or_else(|| dotted::around(self.source, first));
        dotted::around(self.source, Span { start: offset, ..first }).or_else(|| cut_in_two().filter(|_| !has_body))
    }

    /// Reports a syntax error. For common slips, the tokens around it suggest a better message or a remedy.
    fn report(&self, error: SyntaxError, tokens: &[Token<Kind>], problems: &mut Problems) {
        let index = tokens.partition_point(|token| (token.start as usize) < error.range().start).min(tokens.len() - 1);
        let (found, previous) = (tokens[index], tokens[index.saturating_sub(1)]);
        let (span, message) = (self.token_span(found), error.message(self.source));
        let expects = |what: &str| message.strip_prefix("expected ").is_some_and(|rest| rest.starts_with(what));
        let gap = self.source.get(previous.end as usize..found.start as usize).unwrap_or_default();
        if let (Kind::Invalid(lexer::STRAY), Some(stray)) = (found.kind, self.text(found).chars().next()) {
            problems.error(span, format!("{} {}", tokens::name_character(stray), lexer::STRAY));
        } else if let Kind::Invalid(reason) = found.kind {
            let first_line = self.text(found).lines().next().unwrap_or_default();
            problems.error(Span { end: span.start + first_line.len() as u32, ..span }, reason);
        } else if (expects(AFTER_HEAD) || expects(AFTER_PREMISE)) && (gap.contains('\n') || found.kind == Kind::End) {
            let separator = if expects(AFTER_HEAD) { "`:-` if premises follow" } else { "`,` if more premises follow" };
            problems
                .error(self.token_span(previous), "this rule does not end with a full stop")
                .help(format!("add `.` after this, or {separator}"));
        } else if expects(AFTER_PREMISE) && matches!(found.kind, Kind::Name | lexer::NOT) {
            problems.error(span, message).help("put `,` between premises that must all hold, and `;` between choices");
        } else if expects(AFTER_HEAD) {
            problems.error(span, message).help("a rule is written `head(x) :- premise(x), other(x).`");
        } else if message == UNKNOWN_DIRECTIVE {
            let written = self.text(found);
            problems.error(span, format!("there is no directive `{written}`")).suggest(written, DIRECTIVES);
        } else if message == OLD_QUALIFIER {
            let declaration = tokens[..index].iter().rposition(|token| token.kind == Kind::Directive).unwrap_or(0);
            let names = tokens[declaration + 1..].iter().take_while(|token| token.kind != lexer::OPEN);
            let names: Vec<_> = names.filter(|token| token.kind == Kind::Name).map(|&name| self.text(name)).collect();
            let qualifier = self.text(found);
            problems
                .error(span, format!("Soufflé's old qualifier `{qualifier}` is not supported"))
                .help(format!("write the directive `.{qualifier} {}` after the declaration", names.join(", ")));
        } else if found.kind == EQUAL && previous.kind == EQUAL {
            problems.error(span, message).help("equality is written with one `=`");
        } else if found.kind == DOT && previous.kind == COMMA {
            problems.error(span, message).help("remove the `,` before the full stop");
        } else if found.kind == DOT && expects("a rule") {
            problems.error(span, message).help("remove it: only rules end with a full stop, not declarations");
        } else {
            problems.error(span, message);
        }
    }

    pub fn text(&self, token: Token<Kind>) -> &'s str {
        &self.source[token.start as usize..token.end as usize]
    }

    pub fn token_span(&self, token: Token<Kind>) -> Span {
        Span { file: self.file, start: token.start, end: token.end }
    }

    pub fn span(&self, from: Input<'_>, rest: Input<'_>) -> Span {
        let range = from.span_to(rest);
        Span { file: self.file, start: range.start, end: range.end }
    }

    pub fn is_word(&self, token: Token<Kind>, word: &str) -> bool {
        token.kind == Kind::Name && self.text(token) == word
    }

    pub fn name<'a>(&self, input: Input<'a>) -> Parsed<'a, Name> {
        let (rest, name) = token(Kind::Name)(input)?;
        Ok((rest, self.named_at(self.text(name), self.token_span(name))))
    }

    pub fn named_at(&self, written: &str, span: Span) -> Name {
        let mut text = written.to_owned();
        text.extend(self.hidden.filter(|hidden| hidden.contains(&text)).map(|_| HIDDEN));
        Name { text, span }
    }

    pub fn string<'a>(&self, input: Input<'a>) -> Parsed<'a, Name> {
        let (rest, string) = token(Kind::String)(input)?;
        Ok((rest, Name { text: lexer::unescape(self.text(string)), span: self.token_span(string) }))
    }

    pub fn name_or_string<'a>(&self, input: Input<'a>) -> Parsed<'a, Name> {
        described("a string or a name", alt((|i| self.name(i), |i| self.string(i))))(input)
    }

    /// The value of an annotation or of a directive's parameter.
    pub fn setting<'a>(&self, input: Input<'a>) -> Parsed<'a, Name> {
        let number = token(Kind::Number).map(|n| Name { text: self.text(n).to_owned(), span: self.token_span(n) });
        alt((number, |i| self.name_or_string(i))).parse(input)
    }

    pub fn annotations<'a>(&self, input: Input<'a>) -> Parsed<'a, Vec<Annotation>> {
        if input.peek().kind != ANNOTATION {
            return Ok((input, Vec::new()));
        }
        let value = |i| introduced_by(EQUAL, |i| self.setting(i), i);
        let annotation = |i| (|i| self.name(i), value).map(|(key, value)| Annotation { key, value }).parse(i);
        let (rest, groups) = many0(|i| enclosed(ANNOTATION, annotation, CLOSE_BRACKET, i)).parse(input)?;
        Ok((rest, groups.into_iter().flatten().collect()))
    }
}

/// One or more items with `separator` between them.
pub(super) fn separated<'a, T>(separator: Kind, item: impl Parse<'a, T>, input: Input<'a>) -> Parsed<'a, Vec<T>> {
    separated_list1(token(separator), cut(item)).parse(input)
}

/// An optional part that starts with `mark`. Once the mark has been read, the part must follow.
pub(super) fn introduced_by<'a, T>(mark: Kind, part: impl Parse<'a, T>, input: Input<'a>) -> Parsed<'a, Option<T>> {
    opt(preceded(token(mark), cut(part))).parse(input)
}

/// `open`, any number of items with commas between them, and `close`.
pub(super) fn enclosed<'a, T>(
    open: Kind,
    item: impl Parse<'a, T>,
    close: Kind,
    input: Input<'a>,
) -> Parsed<'a, Vec<T>> {
    let (input, _) = token(open)(input)?;
    let (input, items) = if input.peek().kind == close { (input, Vec::new()) } else { separated(COMMA, item, input)? };
    Ok((close_list(close, input)?.0, items))
}

/// The bracket that ends a list with commas.
pub(super) fn close_list(close: Kind, input: Input<'_>) -> Parsed<'_, Token<Kind>> {
    let expected = match close {
        lexer::CLOSE => "`,` or `)`",
        lexer::CLOSE_BRACKET => "`,` or `]`",
        lexer::CLOSE_BRACE => "`,` or `}`",
        _ => "`,` or `>`",
    };
    cut(described(expected, token(close))).parse(input)
}
