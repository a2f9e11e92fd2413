//! Modules, packages and their members.

use super::ast::{Argument, Base, Declaration, ExprKind, ExprRef, Function, Instance, Item, Module, Role};
use super::declarations::{after_named_type, delay, starts_declaration, strength};
use super::parser::{
    Input, Parsed, Parser, after, brackets, group, label, name, optional, optional_name, past, through,
};
use super::skip::Skip;
use super::token::{Kind, Op, Word};

impl<'a> Parser<'_, 'a> {
    pub fn items_until<'t>(&self, input: Input<'t>, end: Kind) -> Parsed<'t, &'a [Item<'a>]> {
        self.parts(end, Self::item, input).map(|(rest, items)| (rest, self.slice(&items)))
    }

    fn item<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        self.nesting.enter(input, |input| self.item_here(input))
    }

    fn item_here<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let next = input.advance();
        let process = |(rest, body)| (rest, Item::Process(self.arena.alloc(body)));
        let skip = |skip, end| self.skip_through(skip, end, optional_name(next).1, input);
        match (input.peek().kind, next.peek().kind) {
            (Kind::Semicolon | Kind::Generate, _) => Ok((next, Item::Empty)),
            (directive @ (Kind::ImplicitNetsOn | Kind::ImplicitNetsOff), _) => {
                self.has_implicit_nets.set(directive == Kind::ImplicitNetsOn);
                Ok((next, Item::Empty))
            }
            (Kind::Class, _) => self.class(input),
            (Kind::Virtual | Kind::Interface, Kind::Class) => self.class(next),
            (Kind::Module | Kind::Interface, _) => self.module(Kind::EndModule, next),
            (Kind::Package, _) => self.module(Kind::EndPackage, next),
            (Kind::Function | Kind::Task, _) => self.function(true, input),
            (Kind::Import, Kind::Text(_)) => self.foreign_function(input),
            (Kind::Export, Kind::Text(_) | Kind::Op(Op::Mul)) | (Kind::Remark, _) => {
                Ok((through(next, Kind::Semicolon)?.0, Item::Empty))
            }
            (Kind::Import | Kind::Export, _) => self.import(input),
            (Kind::Assign, _) => {
                let (rest, all) = self.commas(delay(strength(next)?.0)?.0, |input| self.continuous(input))?;
                Ok((past(rest, Kind::Semicolon)?, Item::Continuous(all)))
            }
            (Kind::Process | Kind::Final, _) => self.statement(next).map(process),
            (Kind::System(_), second) if second != Kind::Scope => self.statement(input).map(process),
            (Kind::Assert, _) => self.assertion(input).map(process),
            (Kind::Begin, _) => self.block(None, Kind::End, Self::item, next),
            (Kind::Name(name), Kind::Colon) => match after(next.advance(), Kind::Begin) {
                Some(rest) => self.block(Some(name), Kind::End, Self::item, rest),
                None => self.item(next.advance()),
            },
            (Kind::If, _) => self.branches(Self::item, input),
            (Kind::Case, _) => self.case(Self::item, input),
            (Kind::For, _) => self.for_loop(Self::item, input),
            (Kind::Property, _) => skip(Skip::Assertion, Kind::EndProperty),
            (Kind::Checker, _) => skip(Skip::Assertion, Kind::EndChecker),
            (Kind::Default, Kind::Disable) => skip(Skip::Assertion, Kind::Semicolon),
            (Kind::Covergroup, _) => skip(Skip::Covergroup, Kind::EndGroup),
            (Kind::Default | Kind::Global, Kind::Clocking) => self.item(next),
            (Kind::Clocking, _) if input.ahead(2).kind == Kind::Semicolon => skip(Skip::Construct, Kind::Semicolon),
            (Kind::Clocking, _) => skip(Skip::Construct, Kind::EndClocking),
            (Kind::Specify, _) => skip(Skip::Construct, Kind::EndSpecify),
            (Kind::Primitive, _) => skip(Skip::Construct, Kind::EndPrimitive),
            (Kind::Config, _) => skip(Skip::Construct, Kind::EndConfig),
            (Kind::Let, _) => skip(Skip::Construct, Kind::Semicolon),
            (Kind::Bind | Kind::Defparam, _) => self.skip_through(Skip::Construct, Kind::Semicolon, None, input),
            (Kind::Constraint, _) => {
                let (rest, ()) = group(name(past(name(next)?.0, Kind::Scope)?)?.0)?;
                Ok((rest, Item::Skipped(Skip::Class, input.span_to(rest).into(), None)))
            }
            (Kind::Gate | Kind::Or, _) => self.instances(None, next),
            _ if starts_declaration(input) => self.declaration(input),
            (Kind::Name(module), Kind::Name(_) | Kind::Hash | Kind::OpenParen) => self.instances(Some(module), next),
            _ => Err(input.expected("a declaration, an assignment, a process or an instance")),
        }
    }

    fn continuous<'t>(&self, input: Input<'t>) -> Parsed<'t, ExprRef<'a>> {
        let (rest, target) = self.unary(input)?;
        let (rest, value) = self.expression(past(rest, Kind::Op(Op::Assign))?)?;
        self.node(ExprKind::Assign(Op::Assign, target, value), input, rest)
    }

    fn class<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (_, name) = optional_name(optional(input.advance(), Kind::Qualifier));
        let (mut rest, mut depth) = (input.advance(), 1);
        while depth > 0 {
            match rest.peek().kind {
                Kind::Typedef => rest = through(rest, Kind::Semicolon)?.0,
                Kind::EndOfFile => return Err(rest.expected("`endclass`")),
                kind => {
                    depth += i32::from(kind == Kind::Class) - i32::from(kind == Kind::EndClass);
                    rest = rest.advance();
                }
            }
        }
        Ok((label(rest).0, Item::Skipped(Skip::Class, input.span_to(rest).into(), name)))
    }

    /// What follows `module`, `interface`, `program` or `package`.
    fn module<'t>(&self, end: Kind, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let has_implicit_nets = self.has_implicit_nets.get();
        let (mut rest, name) = name(optional(input, Kind::Qualifier))?;
        let (mut items, mut ports) = (Vec::new(), &[][..]);
        while rest.peek().kind == Kind::Import {
            let (next, import) = self.import(rest)?;
            items.push(import);
            rest = next;
        }
        let has_parameter_list = rest.peek().kind == Kind::Hash;
        if has_parameter_list {
            let (next, parameters) = self.header_list(Role::Parameter { is_local: false }, rest.advance())?;
            items.push(Item::Declarations(parameters));
            rest = next;
        }
        if let Some(inside) = after(rest, Kind::OpenParen) {
            let is_plain = matches!(inside.peek().kind, Kind::Name(_) | Kind::Dot | Kind::OpenBrace | Kind::Comma);
            if is_plain && after_named_type(inside).is_none() {
                let (next, listed) = self.arguments(rest)?;
                (rest, ports) = (next, self.arena.alloc_slice_fill_iter(listed.iter().map(port_name)));
            } else {
                let (next, declared) = self.header_list(Role::Output, rest)?;
                items.push(Item::Declarations(declared));
                (rest, ports) = (next, self.arena.alloc_slice_fill_iter(declared.iter().map(|port| Some(port.name))));
            }
        }
        let (rest, body) = self.parts(end, Self::item, past(rest, Kind::Semicolon)?)?;
        items.extend(body);
        let (is_package, items) = (end == Kind::EndPackage, self.slice(&items));
        let module = Module { name, is_package, has_parameter_list, has_implicit_nets, ports, items };
        Ok((rest, Item::Module(self.arena.alloc(module))))
    }

    /// Declarations in parentheses.
    fn header_list<'t>(&self, first: Role, input: Input<'t>) -> Parsed<'t, &'a [Declaration<'a>]> {
        let inside = past(input, Kind::OpenParen)?;
        let is_empty = inside.peek().kind == Kind::CloseParen;
        let (rest, all) = if is_empty { (inside, &[][..]) } else { self.declaration_list(first, inside)? };
        Ok((past(rest, Kind::CloseParen)?, all))
    }

    pub fn import<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (rest, imports) = self.commas(input.advance(), |input| {
            let (rest, package) = name(input)?;
            let (span, rest) = (input.span_to(rest).into(), past(rest, Kind::Scope)?);
            match after(rest, Kind::Op(Op::Mul)) {
                Some(rest) => Ok((rest, (span, package, None))),
                None => name(rest).map(|(rest, member)| (rest, (span, package, Some(member)))),
            }
        })?;
        Ok((past(rest, Kind::Semicolon)?, Item::Import(imports)))
    }

    /// `import "DPI-C" ... function ...;`
    fn foreign_function<'t>(&self, mut input: Input<'t>) -> Parsed<'t, Item<'a>> {
        while !matches!(input.peek().kind, Kind::Function | Kind::Task) {
            if let Kind::Semicolon | Kind::EndOfFile = input.peek().kind {
                return Err(input.expected("`function` or `task`"));
            }
            input = input.advance();
        }
        self.function(false, input)
    }

    fn function<'t>(&self, has_body: bool, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let start = optional(input.advance(), Kind::Qualifier);
        let (at_name, mut ty) = self.type_before_name(start)?;
        if let Kind::Scope | Kind::Dot = at_name.ahead(1).kind {
            return self.skip_through(Skip::Class, Kind::EndFunction, None, input);
        }
        if input.peek().kind == Kind::Task {
            ty = self.finish_type(Base::Void, None, at_name, at_name)?.1;
        }
        let (mut rest, name) = name(at_name)?;
        let span = at_name.span_to(rest).into();
        let mut items = Vec::new();
        if rest.peek().kind == Kind::OpenParen {
            let (next, formals) = self.header_list(Role::Input, rest)?;
            items.push(Item::Declarations(formals));
            rest = next;
        }
        rest = past(rest, Kind::Semicolon)?;
        if has_body {
            let (next, body) = self.parts(Kind::EndFunction, Self::statement, rest)?;
            items.extend(body);
            rest = next;
        } else {
            items.push(Item::Skipped(Skip::Construct, span, None));
        }
        let result = Declaration { role: Role::Variable, name, span, ty, unpacked: &[], value: None };
        Ok((rest, Item::Function(self.arena.alloc(Function { result, items: self.slice(&items) }))))
    }

    /// What follows the name of a module or gate.
    fn instances<'t>(&self, module: Option<Word>, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let (rest, ()) = strength(input)?;
        let (rest, parameters) = match (module, rest.peek().kind, rest.ahead(1).kind) {
            (Some(_), Kind::Hash, Kind::OpenParen) => self.arguments(rest.advance())?,
            _ => (delay(rest)?.0, &[][..]),
        };
        let (rest, all) = self.commas(rest, |input| {
            let (rest, name) = optional_name(input);
            let is_array = rest.peek().kind == Kind::OpenBracket;
            let (rest, connections) = self.arguments(brackets(rest))?;
            Ok((rest, Instance { module, name, span: input.span_to(rest).into(), is_array, parameters, connections }))
        })?;
        Ok((past(rest, Kind::Semicolon)?, Item::Instances(all)))
    }
}

fn port_name(port: &Argument) -> Option<Word> {
    match port.value?.kind {
        ExprKind::Name(name) => Some(name),
        _ => None,
    }
}
