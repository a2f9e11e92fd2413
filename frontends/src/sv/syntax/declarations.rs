//! Data types, and the declarations of variables, ports, parameters and types.

use nom::Parser as _;
use nom::combinator::{cut, opt};
use nom::multi::many0;
use nom::sequence::preceded;
use rulecheck_engine::tokens::token;

use super::ast::{Base, DataType, Declaration, Dimension, Enumerator, ExprKind, ExprRef, Item, Role};
use super::parser::{Input, Parsed, Parser, after, brackets, group, name, optional, past, through};
use super::skip::Skip;
use super::token::{Kind, Op};

impl Kind {
    pub(super) fn starts_type(self) -> bool {
        use Kind::{Enum, Handle, Integral, RealType, StringType, Struct, Type, Union, Virtual, Void};
        matches!(self, Integral(_) | RealType | StringType | Handle | Void | Enum | Struct | Union | Type | Virtual)
    }
}

/// If a type's name and then another name are next, the position of the second.
pub(super) fn after_named_type(input: Input) -> Option<Input> {
    let (Kind::Name(_) | Kind::System(_)) = input.peek().kind else { return None };
    let mut rest = input.advance();
    loop {
        rest = match (rest.peek().kind, rest.ahead(1).kind) {
            (Kind::Scope | Kind::Dot, Kind::Name(_)) => rest.advance().advance(),
            (Kind::Hash, Kind::OpenParen) => group(rest.advance()).ok()?.0,
            _ => break,
        };
    }
    Some(brackets(rest)).filter(|rest| matches!(rest.peek().kind, Kind::Name(_)))
}

/// Whether a declaration of data, a parameter or a type is next.
pub(super) fn starts_declaration(input: Input) -> bool {
    use Kind::{Genvar, Input, Localparam, Net, Output, Parameter, Qualifier, Typedef};
    match input.peek().kind {
        Input | Output | Parameter | Localparam | Net | Genvar | Typedef => true,
        kind if kind == Qualifier || kind.starts_type() => input.ahead(1).kind != Kind::Tick,
        _ => after_named_type(input).is_some_and(|name| brackets(name.advance()).peek().kind != Kind::OpenParen),
    }
}

fn signing(input: Input) -> (Input, Option<bool>) {
    match input.peek().kind {
        Kind::Signed => (input.advance(), Some(true)),
        Kind::Unsigned => (input.advance(), Some(false)),
        _ => (input, None),
    }
}

/// Passes over `(strong0, weak1)`.
pub(super) fn strength(input: Input) -> Parsed<()> {
    let is_next = input.peek().kind == Kind::OpenParen && matches!(input.ahead(1).kind, Kind::Strength | Kind::Net);
    if is_next { group(input) } else { Ok((input, ())) }
}

/// Passes over `#5`, `#name` or `#(...)`, if one is next.
pub(super) fn delay(input: Input) -> Parsed<()> {
    let Some(rest) = after(input, Kind::Hash) else { return Ok((input, ())) };
    let mut rest = optional(rest, Kind::Hash);
    match (rest.peek().kind, rest.ahead(1).kind) {
        (Kind::OpenParen, _) => group(rest),
        (Kind::Number(_), Kind::Based(_)) => Ok((rest.advance().advance(), ())),
        (Kind::Number(_) | Kind::Real(_) | Kind::Based(_), _) => Ok((rest.advance(), ())),
        (Kind::Name(_), _) => {
            while matches!(rest.ahead(1).kind, Kind::Scope | Kind::Dot) {
                rest = rest.advance().advance();
            }
            Ok((rest.advance(), ()))
        }
        _ => Err(rest.expected("a delay")),
    }
}

impl<'a> Parser<'_, 'a> {
    /// A type that a name follows, so that it may be implicit.
    pub fn type_before_name<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a DataType<'a>> {
        if input.peek().kind.starts_type() || after_named_type(input).is_some() {
            return self.data_type(input);
        }
        self.finish_type(Base::Implicit, None, input, input)
    }

    pub fn data_type<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a DataType<'a>> {
        let next = input.advance();
        let (rest, base) = match input.peek().kind {
            Kind::Integral(keyword) => (next, Base::Integral(keyword)),
            Kind::RealType => (next, Base::Real),
            Kind::Void => (next, Base::Void),
            Kind::StringType => (next, Base::Skipped(Skip::String)),
            Kind::Handle => (next, Base::Skipped(Skip::Object)),
            Kind::Type => self.parenthesised(next).map(|(rest, operand)| (rest, Base::Of(operand)))?,
            Kind::Virtual => (self.type_name(optional(next, Kind::Interface))?.0, Base::Skipped(Skip::Object)),
            Kind::Enum => self.nesting.enter(next, |input| self.enumeration(input))?,
            Kind::Struct | Kind::Union => return self.nesting.enter(input, |input| self.record(input)),
            Kind::Name(_) | Kind::System(_) => self.type_name(input)?,
            _ => return Err(input.expected("a type")),
        };
        self.finish_type(base, None, input, rest)
    }

    /// Reads the signing and ranges after a type's base.
    pub fn finish_type<'t>(
        &self,
        base: Base<'a>,
        signed: Option<bool>,
        start: Input<'t>,
        input: Input<'t>,
    ) -> Parsed<'t, &'a DataType<'a>> {
        let (rest, said) = signing(input);
        let (rest, packed) = self.dimensions(rest)?;
        Ok((
            rest,
            self.arena.alloc(DataType { span: start.span_to(rest).into(), base, signing: said.or(signed), packed }),
        ))
    }

    /// `name`, `package::name`, `interface.modport` or a class with parameters.
    fn type_name<'t>(&self, input: Input<'t>) -> Parsed<'t, Base<'a>> {
        let (mut rest, named) = self.primary(input)?;
        let mut base = Base::Named(named);
        loop {
            (rest, base) = match (rest.peek().kind, rest.ahead(1).kind) {
                (Kind::Dot, Kind::Name(_)) => (rest.advance().advance(), Base::Port(named)),
                (Kind::Scope, Kind::Name(_)) => (rest.advance().advance(), Base::Skipped(Skip::Object)),
                (Kind::Hash, Kind::OpenParen) => (group(rest.advance())?.0, Base::Skipped(Skip::Object)),
                _ => return Ok((rest, base)),
            };
        }
    }

    fn enumeration<'t>(&self, input: Input<'t>) -> Parsed<'t, Base<'a>> {
        let (rest, base) = match input.peek().kind {
            Kind::OpenBrace => (input, None),
            Kind::OpenBracket => self.type_before_name(input).map(|(rest, base)| (rest, Some(base)))?,
            _ => self.data_type(input).map(|(rest, base)| (rest, Some(base)))?,
        };
        let (rest, values) = self.commas(past(rest, Kind::OpenBrace)?, |input| {
            let (rest, (name, numbering)) = (name, opt(|input| self.dimension(input))).parse(input)?;
            let (rest, value) = self.initialiser(rest)?;
            Ok((rest, Enumerator { name, span: input.span_to(input.advance()).into(), numbering, value }))
        })?;
        Ok((past(rest, Kind::CloseBrace)?, Base::Enum(base, values)))
    }

    fn record<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a DataType<'a>> {
        let (is_union, is_tagged) = (input.peek().kind == Kind::Union, input.ahead(1).kind == Kind::Tagged);
        let mut rest = optional(input.advance(), Kind::Tagged);
        let is_soft = matches!(rest.peek().kind, Kind::Name(word) if self.words.text(word) == "soft");
        rest = if is_soft { rest.advance() } else { rest };
        let is_packed = is_soft || rest.peek().kind == Kind::Packed;
        let (rest, signed) = signing(optional(rest, Kind::Packed));
        let (mut rest, mut members) = (past(rest, Kind::OpenBrace)?, Vec::new());
        while rest.peek().kind != Kind::CloseBrace || members.is_empty() {
            let (next, ty) = self.data_type(optional(rest, Kind::Qualifier))?;
            let (next, names) = self.commas(next, |input| self.declarator(Role::Variable, ty, input))?;
            members.extend_from_slice(names);
            rest = past(next, Kind::Semicolon)?;
        }
        let record = Base::Record { is_union, is_packed, members: self.slice(&members) };
        self.finish_type(if is_tagged { Base::Skipped(Skip::Pattern) } else { record }, signed, input, rest.advance())
    }

    pub fn dimensions<'t>(&self, input: Input<'t>) -> Parsed<'t, &'a [Dimension<'a>]> {
        if input.peek().kind != Kind::OpenBracket {
            return Ok((input, &[]));
        }
        many0(|input| self.dimension(input)).map(|all| self.slice(&all)).parse(input)
    }

    fn dimension<'t>(&self, input: Input<'t>) -> Parsed<'t, Dimension<'a>> {
        let bounds = |inside: Input<'t>| {
            if let Kind::CloseBracket | Kind::Dollar | Kind::Op(Op::Mul) = inside.peek().kind {
                return Ok((group(input)?.0, Dimension::Open));
            }
            let (rest, left) = self.expression(inside)?;
            let (rest, right) = opt(preceded(token(Kind::Colon), cut(|input| self.expression(input)))).parse(rest)?;
            let dimension = right.map_or(Dimension::Size(left), |right| Dimension::Range(left, right));
            Ok((past(rest, Kind::CloseBracket)?, dimension))
        };
        preceded(token(Kind::OpenBracket), cut(bounds)).parse(input)
    }

    fn initialiser<'t>(&self, input: Input<'t>) -> Parsed<'t, Option<ExprRef<'a>>> {
        opt(preceded(token(Kind::Op(Op::Assign)), cut(|input| self.expression(input)))).parse(input)
    }

    /// `name [dimensions] [= value]`
    fn declarator<'t>(&self, role: Role, ty: &'a DataType<'a>, input: Input<'t>) -> Parsed<'t, Declaration<'a>> {
        let (rest, name) = name(input)?;
        let span = input.span_to(rest).into();
        let (rest, unpacked) = self.dimensions(rest)?;
        let (rest, value) = match (role, after(rest, Kind::Op(Op::Assign))) {
            (Role::Type { .. }, Some(start)) => {
                let (rest, default) = self.data_type(start)?;
                (rest, Some(self.node(ExprKind::Type(default), start, rest)?.1))
            }
            _ => self.initialiser(rest)?,
        };
        Ok((rest, Declaration { role, name, span, ty, unpacked, value }))
    }

    /// The keywords and type before a list of names. With no keyword for it, the role is `role`.
    fn heading<'t>(&self, mut role: Role, mut input: Input<'t>) -> Parsed<'t, (Role, &'a DataType<'a>)> {
        loop {
            role = match (input.peek().kind, role) {
                (Kind::Input, _) => Role::Input,
                (Kind::Output, _) => Role::Output,
                (Kind::Genvar, _) => Role::Genvar,
                (Kind::Parameter, _) => Role::Parameter { is_local: false },
                (Kind::Localparam, _) => Role::Parameter { is_local: true },
                (Kind::Type, Role::Parameter { is_local }) if input.ahead(1).kind != Kind::OpenParen => {
                    Role::Type { is_local }
                }
                (Kind::Net | Kind::Qualifier, _) => role,
                _ => break,
            };
            input = strength(input.advance())?.0;
        }
        let (rest, ty) = match input.peek().kind {
            Kind::Interface => {
                let rest = after(input.advance(), Kind::Dot).map_or(input.advance(), Input::advance);
                self.finish_type(Base::Skipped(Skip::Hierarchical), None, input, rest)?
            }
            _ => self.type_before_name(input)?,
        };
        Ok((delay(rest)?.0, (role, ty)))
    }

    /// A declaration with its `;`.
    pub fn declaration<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        if let Some(rest) = after(input, Kind::Typedef) {
            return self.typedef(rest);
        }
        let (rest, (role, ty)) = self.heading(Role::Variable, input)?;
        let (rest, names) = self.commas(rest, |input| self.declarator(role, ty, input))?;
        Ok((past(rest, Kind::Semicolon)?, Item::Declarations(names)))
    }

    fn typedef<'t>(&self, input: Input<'t>) -> Parsed<'t, Item<'a>> {
        let is_forward = match input.peek().kind {
            Kind::Class | Kind::Interface => true,
            Kind::Enum | Kind::Struct | Kind::Union => input.ahead(2).kind == Kind::Semicolon,
            _ => input.ahead(1).kind == Kind::Semicolon,
        };
        if is_forward {
            return Ok((through(input, Kind::Semicolon)?.0, Item::Empty));
        }
        let (rest, ty) = self.data_type(input)?;
        let (rest, declaration) = self.declarator(Role::Type { is_local: true }, ty, rest)?;
        Ok((past(rest, Kind::Semicolon)?, Item::Declarations(self.slice(&[declaration]))))
    }

    /// Declarations between commas, as in a header. A bare name continues the one before it.
    pub fn declaration_list<'t>(&self, first: Role, input: Input<'t>) -> Parsed<'t, &'a [Declaration<'a>]> {
        let mut previous: Option<(Role, &'a DataType<'a>)> = None;
        self.commas(input, |input| {
            let is_bare = matches!(input.peek().kind, Kind::Name(_)) && after_named_type(input).is_none();
            let (rest, (role, ty)) = match previous {
                Some(heading) if is_bare => (input, heading),
                Some((Role::Type { is_local }, _)) => self.heading(Role::Parameter { is_local }, input)?,
                _ => self.heading(previous.map_or(first, |(role, _)| role), input)?,
            };
            let ty = match (ty.base, input.peek().kind, first) {
                (Base::Named(name), Kind::Name(_), Role::Output) if !is_bare => {
                    self.arena.alloc(DataType { base: Base::Port(name), ..*ty })
                }
                _ => ty,
            };
            previous = Some((role, ty));
            self.declarator(role, ty, rest)
        })
    }
}
