//! Parses `.syntax`, `.token` and the directives that go with them.

use nom::Parser;
use nom::combinator::opt;

use super::ast::{Annotation, Head, Name, Rule, Span};
use super::lexer::{self, BAR, CLOSE_BRACE, COLON, COMMA, EQUAL, Kind, OPEN_BRACE};
use super::parser::{FileParser, Input, Parsed, introduced_by, separated};
use super::productions::{CommentDecl, Makes, Part, Production, SortDecl, SyntaxItem, TokenDecl};
use crate::base::tokens::{described, token};
use crate::grammar::Repeat;

impl FileParser<'_> {
    pub fn sort<'a>(&self, annotations: Vec<Annotation>, input: Input<'a>) -> Parsed<'a, SyntaxItem> {
        let (input, name) = self.name(input)?;
        let (input, ty) = introduced_by(COLON, |i| self.type_expr(i), input)?;
        let is_extension = input.peek().kind == lexer::PLUS_EQUAL && ty.is_none();
        let input = if is_extension { input.advance() } else { token(EQUAL)(input)?.0 };
        let (rest, productions) = separated(BAR, |i| self.production(i), opt(token(BAR)).parse(input)?.0)?;
        // What starts like a production cannot start the next rule.
        if matches!((rest.peek().kind, rest.ahead(1).kind), (OPEN_BRACE | lexer::DOLLAR, _) | (Kind::Name, OPEN_BRACE))
        {
            return Err(rest.expected("`|` between productions"));
        }
        Ok((rest, SyntaxItem::Sort(SortDecl { annotations, name, ty, is_extension, productions })))
    }

    fn production<'a>(&self, input: Input<'a>) -> Parsed<'a, Production> {
        let (start, annotations) = self.annotations(input)?;
        let (input, mut makes) = match start.peek().kind {
            lexer::DOLLAR => (|i| self.name(i)).map(Makes::Term).parse(start.advance())?,
            Kind::Name => (|i| self.name(i)).map(Makes::Form).parse(start)?,
            _ => (start, Makes::Same),
        };
        let (mut input, _) =
            described("a production in braces, as in `add { a: Exp \"+\" b: Exp }`", token(OPEN_BRACE))(input)?;
        let mut parts = Vec::new();
        while input.peek().kind != CLOSE_BRACE {
            input = self.part(input).map(|(rest, part)| (rest, parts.push(part)))?.0;
        }
        let mut rest = input.advance();
        if rest.peek().kind == lexer::YIELDS {
            if !matches!(makes, Makes::Same) {
                return Err(
                    rest.refuse("a production that has a name makes that form or constructor, so it takes no `=>`")
                );
            }
            (rest, makes) = self.sugar(rest.advance())?;
        }
        Ok((rest, Production { annotations, span: self.span(start, rest), makes, parts }))
    }

    fn sugar<'a>(&self, input: Input<'a>) -> Parsed<'a, Makes> {
        let (rest, value) = self.expr(input)?;
        let (span, body) = (value.span, self.truth(rest)?.1);
        let head = Head { name: Name { text: String::new(), span }, arguments: Vec::new(), result: Some(value), span };
        Ok((rest, Makes::Sugar(Box::new(Rule { span, annotations: Vec::new(), heads: vec![head], body, layer: 0 }))))
    }

    fn part<'a>(&self, input: Input<'a>) -> Parsed<'a, Part> {
        let (input, field) = match input.ahead(1).kind {
            COLON => self.name(input).map(|(rest, name)| (rest.advance(), Some(name)))?,
            _ => (input, None),
        };
        if input.peek().kind == COMMA {
            return Err(
                input.refuse("the parts of a production have no commas between them; a literal comma is `\",\"`")
            );
        }
        let is_literal = input.peek().kind == Kind::String;
        let wanted = if field.is_some() { "a sort, a token or a literal" } else { "a sort, a token, a literal or `}`" };
        let (rest, mut symbol) = described(wanted, |i| self.name_or_string(i))(input)?;
        // `?` is a letter in a rule file, so `Exp?` is one name.
        let (rest, repeat) = match rest.peek().kind {
            _ if let Some(name) = symbol.text.strip_suffix('?').filter(|_| !is_literal) => {
                symbol = self.named_at(name, Span { end: symbol.span.end - 1, ..symbol.span });
                (rest, Repeat::AtMostOnce)
            }
            _ if self.is_word(rest.peek(), "?") => (rest.advance(), Repeat::AtMostOnce),
            lexer::STAR => (rest.advance(), Repeat::Any),
            lexer::PLUS => (rest.advance(), Repeat::AtLeastOnce),
            _ => (rest, Repeat::Once),
        };
        if rest.peek().kind == lexer::PERCENT && !matches!(repeat, Repeat::Any | Repeat::AtLeastOnce) {
            return Err(rest.refuse("`%` gives the separator of a list, so it follows `*` or `+`"));
        }
        let (rest, separator) = introduced_by(lexer::PERCENT, |i| self.string(i), rest)?;
        Ok((rest, Part { field, symbol, is_literal, repeat, separator }))
    }

    pub fn token<'a>(&self, annotations: Vec<Annotation>, input: Input<'a>) -> Parsed<'a, SyntaxItem> {
        let (input, name) = self.name(input)?;
        let (is_typed, is_number) = (input.peek().kind == COLON, self.is_word(input.ahead(1), "number"));
        if is_typed && !is_number && !self.is_word(input.ahead(1), "symbol") {
            return Err(input.advance().expected("`number` or `symbol`"));
        }
        let (input, _) = token(EQUAL)(if is_typed { input.advance().advance() } else { input })?;
        let (rest, regex) = described("a regular expression in double quotes", |i| self.string(i))(input)?;
        Ok((rest, SyntaxItem::Token(TokenDecl { annotations, name, is_number: is_typed && is_number, regex })))
    }

    /// `input` stands at `.comment`, `.start`, `.extension` or `.ignorecase`.
    pub fn syntax_setting<'a>(&self, input: Input<'a>) -> Parsed<'a, SyntaxItem> {
        let after = input.advance();
        match self.text(input.peek()) {
            ".start" => (|i| self.name(i)).map(SyntaxItem::Start).parse(after),
            ".extension" => (|i| separated(COMMA, |i| self.string(i), i)).map(SyntaxItem::Extensions).parse(after),
            ".comment" => {
                let (rest, (open, close)) = (|i| self.string(i), opt(|i| self.string(i))).parse(after)?;
                let is_nested = self.is_word(rest.peek(), "nested") && rest.ahead(1).kind != lexer::OPEN;
                if is_nested && close.is_none() {
                    return Err(rest.refuse("only a comment that has a closing text can nest"));
                }
                Ok((
                    if is_nested { rest.advance() } else { rest },
                    SyntaxItem::Comment(CommentDecl { open, close, is_nested }),
                ))
            }
            _ => Ok((after, SyntaxItem::IgnoreCase(self.token_span(input.peek())))),
        }
    }
}
