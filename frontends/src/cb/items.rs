//! The program and its declarations.

use rulecheck_engine::tokens::{described, expect};
use rulecheck_engine::{Node, Value};

use super::lexer::Kind;
use super::parser::{Input, Parsed, Parser};

impl Parser<'_, '_> {
    /// `Item {Item}`, up to the end of the file.
    pub(super) fn program<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Node> {
        let [mut globals, mut structs, mut externs, mut functions] = [const { Vec::new() }; 4];
        let mut rest = input;
        loop {
            rest = match rest.peek().kind {
                Kind::Let => add(&mut globals, self.separated(rest.advance(), Self::binding, Kind::Semicolon)),
                Kind::Struct => add(&mut structs, self.structure(rest).map(one)),
                Kind::Extern => add(&mut externs, self.external(rest).map(one)),
                Kind::Fn => add(&mut functions, self.function(rest).map(one)),
                _ => Err(rest.expected("`fn`, `let`, `struct` or `extern`")),
            }?
            .0;
            if rest.peek().kind == Kind::End {
                break;
            }
        }
        let fields = [globals, structs, externs, functions].map(|items| self.list(&items));
        Ok((rest, self.node(self.forms.program, &fields, input, rest)))
    }

    /// `NAME ":" Type`
    fn binding<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.name(input)?;
        let (rest, _) = expect(Kind::Colon)(rest)?;
        let (rest, ty) = self.ty(rest)?;
        self.emit(self.forms.decl, &[name, ty], input, rest)
    }

    /// `"struct" NAME "{" list(Binding) "}"`
    fn structure<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.name(input.advance())?;
        let (rest, _) = expect(Kind::OpenBrace)(rest)?;
        let (rest, fields) = self.separated(rest, Self::binding, Kind::CloseBrace)?;
        let fields = self.list(&fields);
        self.emit(self.forms.structure, &[name, fields], input, rest)
    }

    /// `"extern" NAME ":" FnType ";"`
    fn external<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.name(input.advance())?;
        let (rest, _) = expect(Kind::Colon)(rest)?;
        let params = |input| self.parenthesised(input, Self::ty);
        let (rest, params) = described("a function type such as `(int) -> int`", params)(rest)?;
        let (rest, ty) = self.function_type(rest, &params)?;
        let (rest, _) = expect(Kind::Semicolon)(rest)?;
        self.emit(self.forms.decl, &[name, ty], input, rest)
    }

    /// `"fn" NAME "(" [list(Binding)] ")" "->" Result "{" {Locals} Stmt {Stmt} "}"`
    fn function<'t>(&mut self, input: Input<'t>) -> Parsed<'t, Value> {
        let (rest, name) = self.name(input.advance())?;
        let (rest, params) = self.parenthesised(rest, Self::binding)?;
        let (rest, result) = self.result(rest)?;
        let (mut rest, _) = expect(Kind::OpenBrace)(rest)?;
        let (mut locals, mut inits) = (Vec::new(), Vec::new());
        while rest.peek().kind == Kind::Let {
            let local = |parser: &mut Self, input| parser.local(input, &mut inits);
            (rest, ()) = add(&mut locals, self.separated(rest.advance(), local, Kind::Semicolon))?;
        }
        if rest.peek().kind == Kind::CloseBrace {
            return Err(rest.expected("at least one statement"));
        }
        let (rest, body) = self.statements(rest)?;
        let [params, locals, inits] = [params, locals, inits].map(|nodes| self.list(&nodes));
        let function = self.node(self.forms.function, &[name, params, result, locals, inits, body], input, rest);
        self.spans.set_title(function, self.text(input.ahead(1)));
        Ok((rest, function.into()))
    }

    /// `Binding ["=" Expr]`. Gives the declaration, and adds the initializer to `inits`.
    fn local<'t>(&mut self, input: Input<'t>, inits: &mut Vec<Value>) -> Parsed<'t, Value> {
        let (rest, local) = self.binding(input)?;
        if rest.peek().kind != Kind::Gets {
            return Ok((rest, local));
        }
        let (rest, value) = self.expression(rest.advance())?;
        inits.push(self.node(self.forms.init, &[local, value], input, rest).into());
        Ok((rest, local))
    }
}

/// Puts what a parser read at the end of `list`.
fn add<'t>(list: &mut Vec<Value>, parsed: Parsed<'t, impl IntoIterator<Item = Value>>) -> Parsed<'t, ()> {
    parsed.map(|(rest, items)| (rest, list.extend(items)))
}

fn one((rest, item): (Input, Value)) -> (Input, [Value; 1]) {
    (rest, [item])
}
