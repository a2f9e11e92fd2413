//! The top level: structs, typedefs and functions.

use nom::Parser as _;
use nom::multi::many0;
use nom::sequence::terminated;
use rulecheck_engine::tokens::{described, expect, token};
use rulecheck_engine::{Node, Value};

use super::{Kind, Level, Parsed, Parser, Tokens};
use crate::c0::source::Use;

const ONLY_MAIN: &str = "before L3, the definition of `main` is the whole program";

impl Parser<'_, '_> {
    /// All that follows a file's first directives.
    pub(super) fn file<'t>(&self, mut input: Tokens<'t>) -> Parsed<'t, ()> {
        loop {
            let (rest, declaration) = match (input.peek().kind, input.ahead(2).kind) {
                (Kind::End, _) => return Ok((input, ())),
                (Kind::Directive, _) if Use::of(self.text(input.peek())).is_some() => {
                    return Err(input.refuse("`#use` must come before all declarations"));
                }
                (Kind::Directive, _) => {
                    input = input.advance();
                    continue;
                }
                (Kind::AnnotationStart, _) => {
                    return Err(input.refuse("a function's contracts go between its head and its body"));
                }
                (Kind::Struct, Kind::Semicolon | Kind::OpenBrace) => self.structure(input)?,
                (Kind::Typedef, _) => self.typedef(input)?,
                _ => described("a function, struct or typedef", |at| self.function(at))(input)?,
            };
            self.builder.borrow_mut().declare(declaration, self.source.origin);
            input = rest;
        }
    }

    fn titled(&self, declaration: Node, name: Tokens) -> Node {
        self.builder.borrow_mut().spans.set_title(declaration, self.text(name.peek()));
        declaration
    }

    fn structure<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (rest, tag) = self.name(input.advance())?;
        let head = input.span_to(rest);
        if rest.peek().kind == Kind::Semicolon {
            return Ok((rest.advance(), self.node(self.forms.struct_declaration, &[tag], head)));
        }
        let fields = many0(terminated(|at| self.binder(at), expect(Kind::Semicolon)).map(Value::from));
        let close = described("a field or `}`", expect(Kind::CloseBrace));
        let end = described("`;` after the struct's `}`", expect(Kind::Semicolon));
        let (rest, (fields, _, _)) = (fields, close, end).parse(rest.advance())?;
        let definition = self.node(self.forms.struct_definition, &[tag, self.list(&fields)], head);
        Ok((rest, self.titled(definition, input.advance())))
    }

    fn typedef<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (at_name, written) = self.written_type(input.advance())?;
        let (rest, name) = self.name(at_name)?;
        let (rest, declaration) = if rest.peek().kind == Kind::OpenParen {
            self.needs(Level::C1, rest, "function types need C1")?;
            let (end, parameters) = self.parameters(rest)?;
            let (rest, contracts) = self.annotations(end)?;
            let fields = [written, name, parameters, self.list(&contracts)];
            (rest, self.node(self.forms.function_typedef, &fields, input.span_to(end)))
        } else {
            (rest, self.node(self.forms.typedef, &[written, name], input.span_to(rest)))
        };
        self.builder.borrow_mut().type_names.insert(name);
        expect(Kind::Semicolon).map(|_| self.titled(declaration, at_name)).parse(rest)
    }

    fn parameters<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Value> {
        if (input.ahead(1).kind, input.ahead(2).kind) == (Kind::Void, Kind::CloseParen) {
            return Err(input.advance().refuse("a function without parameters is written `f()`, not `f(void)`"));
        }
        self.parenthesised_list(input, |at| self.binder(at))
    }

    /// `(string format, ...);`
    fn format_parameters<'t>(&self, input: Tokens<'t>) -> Option<Tokens<'t>> {
        let ellipsis = (token(Kind::Dot), token(Kind::Dot), token(Kind::Dot));
        let format = (token(Kind::String), token(Kind::Name), token(Kind::Comma));
        let mut all = (token(Kind::OpenParen), format, ellipsis, token(Kind::CloseParen), token(Kind::Semicolon));
        all.parse(input).ok().filter(|_| self.source.is_built_in).map(|(rest, _)| rest)
    }

    fn function<'t>(&self, input: Tokens<'t>) -> Parsed<'t, Node> {
        let (at_name, result) = self.written_type(input)?;
        let (rest, name) = self.name(at_name)?;
        if matches!(rest.peek().kind, Kind::Assign | Kind::Semicolon) {
            return Err(at_name.refuse("there are no global variables: declare this inside a function"));
        }
        if self.text(at_name.peek()) != "main" {
            self.needs(Level::L3, at_name, ONLY_MAIN)?;
        }
        if let Some(rest) = self.format_parameters(rest) {
            return Ok((rest, self.node(self.forms.formatter, &[result, name], input.span_to(rest))));
        }
        let (end, parameters) = self.parameters(rest)?;
        let function = self.builder.borrow_mut().facts.node();
        let fill = |form, fields: &[Value]| {
            self.builder.borrow_mut().fill(function, form, fields, self.source.number, input.span_to(end));
            self.titled(function, at_name)
        };
        let (rest, contracts) = self.annotations(end)?;
        let contracts = self.list(&contracts);
        match rest.peek().kind {
            Kind::Semicolon => {
                self.needs(Level::L3, at_name, ONLY_MAIN)?;
                Ok((rest.advance(), fill(self.forms.prototype, &[result, name, parameters, contracts])))
            }
            Kind::OpenBrace if self.source.is_header => Err(at_name.refuse("a header cannot hold a function's body")),
            Kind::OpenBrace => {
                let (rest, body) = self.block(rest)?;
                let end = input.span_to(rest).end;
                let brace = self.node(self.forms.nop, &[], end - 1..end);
                let definition = fill(self.forms.definition, &[result, name, parameters, contracts, body.into()]);
                self.builder.borrow_mut().facts.add(self.forms.closing_brace, &[definition.into(), brace.into()]);
                Ok((rest, definition))
            }
            _ => Err(rest.expected("`{` or `;`")),
        }
    }
}
