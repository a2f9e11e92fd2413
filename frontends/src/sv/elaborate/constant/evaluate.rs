//! The values of expressions.

use std::cmp::Ordering;
use std::rc::Rc;

use num_bigint::BigUint;
use rulecheck_engine::tokens::with_stack;

use super::sizes::{Class, class, literal_size};
use super::{Bits, Constant};
use crate::sv::elaborate::binding::Path;
use crate::sv::elaborate::scopes::ScopeId;
use crate::sv::elaborate::symbols::{Meaning, Symbol, SymbolId};
use crate::sv::elaborate::types::{Shape, TypeRef, length};
use crate::sv::elaborate::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{ExprKind, ExprRef, Selection};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Op;

pub(super) const UNEVALUATED: Stop = Stop::Skip(Skip::Unevaluated);

/// Where a select or member lies in the value that it is taken from.
#[derive(Clone, Copy)]
pub(super) enum Position {
    /// From this bit up.
    Bit(u64),
    Part(usize),
    Parts(usize, usize),
    Outside,
}

/// Whether an expression hands its context to an operand.
fn passes_context(e: ExprRef) -> bool {
    match e.kind {
        ExprKind::Binary(op, ..) => matches!(class(op), Class::Arithmetic | Class::Shift),
        kind => matches!(kind, ExprKind::Unary(Op::Add | Op::Sub | Op::Invert, _) | ExprKind::Conditional(..)),
    }
}

impl<'a> Elaborator<'a, '_> {
    /// The value of `e` with no context.
    pub(super) fn alone(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Constant> {
        if passes_context(e) {
            let ty = self.type_of(scope, e)?;
            return self.at(scope, e, ty);
        }
        self.spend(1, e.span)?;
        with_stack(|| self.operand(scope, e))
    }

    /// The value of `e`, computed at the width and sign of `ty`.
    pub(super) fn at(&mut self, scope: ScopeId, e: ExprRef<'a>, ty: TypeRef<'a>) -> Elaborated<'a, Constant> {
        self.spend_on_width(ty.width, e.span)?;
        if ty.is_real() && !self.type_of(scope, e)?.is_real() {
            return self.alone(scope, e)?.real().map(Constant::Real);
        }
        with_stack(|| match e.kind {
            ExprKind::Conditional(condition, a, b) => {
                let chosen = if self.truth(scope, condition)? { a } else { b };
                self.at(scope, chosen, ty)
            }
            ExprKind::Unary(op, a) if passes_context(e) => Ok(match self.at(scope, a, ty)? {
                Constant::Real(real) => Constant::Real(if op == Op::Sub { -real } else { real }),
                value => Constant::Bits(value.bits()?.unary(op)),
            }),
            ExprKind::Binary(op, a, b) if passes_context(e) => {
                let left = self.at(scope, a, ty)?;
                let right = if class(op) == Class::Shift { self.alone(scope, b)? } else { self.at(scope, b, ty)? };
                self.apply(op, left, right, e.span)
            }
            ExprKind::Fill(Some(bit)) => {
                Ok(Constant::Bits(Bits::filled(bit, ty.width).resized(ty.width, ty.is_signed)))
            }
            _ => Ok(match self.operand(scope, e)? {
                Constant::Bits(bits) if ty.skip_reason().is_none() => {
                    Constant::Bits(bits.resized(ty.width, ty.is_signed))
                }
                other => other,
            }),
        })
    }

    pub(super) fn apply(&mut self, op: Op, left: Constant, right: Constant, span: Span) -> Elaborated<'a, Constant> {
        if let Constant::Real(left) = left {
            let right = right.real()?;
            return Ok(Constant::Real(match op {
                Op::Add => left + right,
                Op::Sub => left - right,
                Op::Mul => left * right,
                Op::Div => left / right,
                Op::Power => left.powf(right),
                _ => return Err(UNEVALUATED),
            }));
        }
        let (left, right) = (left.bits()?, right.bits()?);
        let product = (left.width / 512).pow(2);
        match op {
            Op::Mul | Op::Div | Op::Rem => self.spend(product, span)?,
            Op::Power => self.spend((1 + product).saturating_mul(64 + 2 * right.unsigned().bits()), span)?,
            _ => {}
        }
        left.binary(op, &right)
            .map(Constant::Bits)
            .ok_or(Stop::Invalid(span, "this divides by zero, so its value is unknown"))
    }

    /// The value of `e` once it is assigned to something of type `target`.
    pub(super) fn assigned(&mut self, scope: ScopeId, e: ExprRef<'a>, target: TypeRef<'a>) -> Elaborated<'a, Constant> {
        match (e.kind, target.shape) {
            (ExprKind::Pattern(count, entries), _) => {
                with_stack(|| self.pattern(scope, count, entries, target, e.span))
            }
            (ExprKind::Concatenation(parts), Shape::Unpacked(element, _)) => {
                let values = parts.iter().map(|part| with_stack(|| self.assigned(scope, part, element)));
                Ok(Constant::Parts(Rc::new(values.collect::<Result<_, _>>()?)))
            }
            (ExprKind::Conditional(condition, a, b), _)
                if [a, b].iter().any(|arm| matches!(arm.kind, ExprKind::Pattern(..))) =>
            {
                let chosen = if self.truth(scope, condition)? { a } else { b };
                with_stack(|| self.assigned(scope, chosen, target))
            }
            _ => {
                let own = self.type_of(scope, e)?;
                let are_integral = own.skip_reason().or(target.skip_reason()).is_none();
                let context = if are_integral { self.vector(own.width.max(target.width), own.is_signed) } else { own };
                let value = self.at(scope, e, context)?;
                self.converted(value, target, e.span)
            }
        }
    }

    pub(super) fn converted(&mut self, value: Constant, target: TypeRef<'a>, span: Span) -> Elaborated<'a, Constant> {
        match target.skip_reason() {
            None => {
                self.spend_on_width(target.width, span)?;
                let bits = value.bits()?;
                let was_signed = bits.is_signed;
                Ok(Constant::Bits(bits.resized(target.width, was_signed).resized(target.width, target.is_signed)))
            }
            Some(Skip::Real) => value.real().map(Constant::Real),
            Some(_) => Ok(value),
        }
    }

    /// The value of an expression that keeps its own width.
    fn operand(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Constant> {
        let unknown = Stop::Invalid(e.span, "this has `x` or `z` bits, but a known value is needed");
        Ok(Constant::Bits(match e.kind {
            ExprKind::Integer(literal) => {
                let (width, is_signed) = literal_size(literal);
                self.spend_on_width(width, e.span)?;
                Bits::new(BigUint::from_bytes_le(literal.value.ok_or(unknown)?), width, is_signed)
            }
            ExprKind::Fill(bit) => Bits::filled(bit.ok_or(unknown)?, 1),
            ExprKind::Text(bytes) => Bits::new(BigUint::from_bytes_be(bytes), 8 * bytes.len().max(1) as u64, false),
            ExprKind::Real(real) => return Ok(Constant::Real(real)),
            ExprKind::Name(_) | ExprKind::Scoped(..) | ExprKind::Field(..) => match (self.path(scope, e)?, e.kind) {
                (Path::Symbol(id), _) => return self.value_of(id, scope, e.span),
                (Path::Other, ExprKind::Field(base, _)) => return self.selected(scope, e, base),
                (other, _) => return Err(self.not_data(other, e)),
            },
            ExprKind::Element(base, _) | ExprKind::Select(_, base, ..) => return self.selected(scope, e, base),
            ExprKind::Call(callee, arguments) => match self.callee(scope, callee)? {
                Path::Symbol(id) => return self.call(id, scope, arguments, e.span),
                other => return Err(self.not_data(other, callee)),
            },
            ExprKind::System(name, arguments) => return self.system_call(scope, name, arguments, e.span),
            ExprKind::Unary(Op::Increment | Op::Decrement, _) | ExprKind::Postfix(..) | ExprKind::Assign(..) => {
                return self.update(scope, e);
            }
            ExprKind::Unary(op @ (Op::Signed | Op::Unsigned), a) => {
                let bits = self.alone(scope, a)?.bits()?;
                let width = bits.width;
                bits.resized(width, op == Op::Signed)
            }
            ExprKind::Unary(Op::Not, a) => return Ok((!self.truth(scope, a)?).into()),
            ExprKind::Unary(op, a) => self.alone(scope, a)?.bits()?.unary(op),
            ExprKind::Binary(op, a, b) => return self.test(scope, op, a, b).map(Constant::from),
            ExprKind::Inside(a, members) => {
                let ty = self.common_type(scope, members.iter().copied().chain([a]))?;
                let value = self.at(scope, a, ty)?;
                return self.is_among(scope, &value, members, ty).map(Constant::from);
            }
            ExprKind::Concatenation(parts) => {
                let (mut values, mut width) = (Vec::new(), 0);
                for part in parts {
                    let bits = self.alone(scope, part)?.bits()?;
                    width += bits.width;
                    self.spend_on_width(if width > super::MAX_WIDTH { width } else { bits.width }, e.span)?;
                    values.push(bits);
                }
                Bits::joined(&values)
            }
            ExprKind::Replication(count, a) => {
                let (count, bits) = (self.count(scope, count)?, self.alone(scope, a)?.bits()?);
                self.spend_on_width(count.saturating_mul(bits.width), e.span)?;
                bits.repeated(count)
            }
            ExprKind::Cast(_, a) => {
                let ty = self.type_of(scope, e)?;
                return self.assigned(scope, a, ty);
            }
            ExprKind::Skipped(skip) => return Err(Stop::Skip(skip)),
            ExprKind::Conditional(..) | ExprKind::Interval(..) | ExprKind::Type(_) | ExprKind::Pattern(..) => {
                return Err(UNEVALUATED);
            }
        }))
    }

    /// A comparison or a logical operator.
    fn test(&mut self, scope: ScopeId, op: Op, a: ExprRef<'a>, b: ExprRef<'a>) -> Elaborated<'a, bool> {
        match op {
            Op::Both => return Ok(self.truth(scope, a)? && self.truth(scope, b)?),
            Op::Either => return Ok(self.truth(scope, a)? || self.truth(scope, b)?),
            Op::Implies => return Ok(!self.truth(scope, a)? || self.truth(scope, b)?),
            Op::Iff => return Ok(self.truth(scope, a)? == self.truth(scope, b)?),
            _ => {}
        }
        let ty = self.common_type(scope, [a, b])?;
        let order = compare(&self.at(scope, a, ty)?, &self.pattern_operand(scope, b, ty, op)?)?;
        Ok(match op {
            Op::Lt => order.is_lt(),
            Op::Le => order.is_le(),
            Op::Gt => order.is_gt(),
            Op::Ge => order.is_ge(),
            Op::Eq | Op::CaseEq | Op::WildEq => order.is_eq(),
            _ => order.is_ne(),
        })
    }

    /// The right side of a comparison. Where `x` and `z` would be legal there, they are not an error.
    fn pattern_operand(&mut self, scope: ScopeId, e: ExprRef<'a>, ty: TypeRef<'a>, op: Op) -> Elaborated<'a, Constant> {
        match e.kind {
            ExprKind::Integer(literal) if literal.value.is_none() && op != Op::Eq && op != Op::Ne => Err(UNEVALUATED),
            _ => self.at(scope, e, ty),
        }
    }

    pub(super) fn is_among(
        &mut self,
        scope: ScopeId,
        value: &Constant,
        members: &[ExprRef<'a>],
        ty: TypeRef<'a>,
    ) -> Elaborated<'a, bool> {
        for member in members {
            let mut order_to = |bound| compare(value, &self.pattern_operand(scope, bound, ty, Op::WildEq)?);
            let is_match = match member.kind {
                ExprKind::Interval(low, high) => order_to(low)?.is_ge() && order_to(high)?.is_le(),
                _ => order_to(member)?.is_eq(),
            };
            if is_match {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The value of a symbol that is named at `span`.
    pub(super) fn value_of(&mut self, id: SymbolId, from: ScopeId, span: Span) -> Elaborated<'a, Constant> {
        let symbol = &self.symbols[id.0];
        let (&Symbol { name, scope, meaning, .. }, initialiser) = (symbol, symbol.initialiser());
        match meaning {
            Meaning::Function(_) => return self.call(id, from, &[], span),
            Meaning::Skipped(_) => return Err(UNEVALUATED),
            _ if symbol.is_type() => return Err(UNEVALUATED),
            _ if symbol.is_constant() || self.scopes[scope.0].is_frame => {}
            _ => {
                return Err(
                    self.invalid(span, format!("`{}` is not a constant, but one is needed here", self.text(name)))
                );
            }
        }
        let is_constant = symbol.is_constant();
        self.memoised(
            id,
            |symbol| &mut symbol.value,
            |this| {
                let ty = this.symbol_type(id)?;
                match (meaning, initialiser) {
                    (_, Some((value, value_scope))) => this.assigned(value_scope, value, ty),
                    (Meaning::Enumerator { value: Some(value), .. }, _) => this.assigned(scope, value, ty),
                    (Meaning::Enumerator { previous: Some(previous), .. }, _) => {
                        let before = this.value_of(previous, scope, span)?;
                        this.apply(Op::Add, before, true.into(), span)
                    }
                    (Meaning::Declared(..), None) if is_constant => Err(Stop::Skip(Skip::Missing)),
                    _ => this.filled_with(None, scope, ty, span),
                }
            },
        )
    }

    /// The value of `e`, a select or member of `base`. Outside its range it is 0.
    fn selected(&mut self, scope: ScopeId, e: ExprRef<'a>, base: ExprRef<'a>) -> Elaborated<'a, Constant> {
        let (ty, position) = (self.type_of(scope, e)?, self.position(scope, e, base)?);
        self.spend_on_width(if ty.skip_reason().is_none() { ty.width } else { 0 }, e.span)?;
        match (self.alone(scope, base)?, position) {
            (_, Position::Outside) => self.filled_with(None, scope, ty, e.span),
            (Constant::Bits(bits), Position::Bit(low)) => {
                self.spend_on_width(bits.width, e.span)?;
                Ok(Constant::Bits(bits.part(low, ty.width, ty.is_signed)))
            }
            (Constant::Parts(parts), Position::Part(at)) => parts.get(at).cloned().ok_or(UNEVALUATED),
            (Constant::Parts(parts), Position::Parts(first, count)) => {
                self.spend(count as u64, e.span)?;
                Ok(Constant::Parts(Rc::new(parts.get(first..first + count).ok_or(UNEVALUATED)?.to_vec())))
            }
            _ => Err(UNEVALUATED),
        }
    }

    pub(super) fn position(&mut self, scope: ScopeId, e: ExprRef<'a>, base: ExprRef<'a>) -> Elaborated<'a, Position> {
        let ty = self.type_of(scope, base)?;
        let (first, last) = match (e.kind, ty.shape) {
            (ExprKind::Field(_, name), Shape::Record { is_union, is_packed, members }) => {
                let (at, _) = ty.member(name).ok_or(UNEVALUATED)?;
                let below = members[at + 1..].iter().fold(0, |sum: u64, (_, member)| sum.saturating_add(member.width));
                return Ok(if is_packed {
                    Position::Bit(if is_union { 0 } else { below })
                } else {
                    Position::Part(at)
                });
            }
            (ExprKind::Element(_, index), _) => self.integer(scope, index).map(|index| (index, index))?,
            (ExprKind::Select(selection, _, first, second), _) => {
                let (first, second) = (self.bound(scope, first)?, self.bound(scope, second)?);
                match selection {
                    Selection::Range => (first, second),
                    Selection::Up => (first, first + second - 1),
                    Selection::Down => (first, first - second + 1),
                }
            }
            _ => return Err(UNEVALUATED),
        };
        let (left, right) = ty.bounds().ok_or(UNEVALUATED)?;
        let range = left.min(right)..=left.max(right);
        let from = |end: i64| first.abs_diff(end).min(last.abs_diff(end));
        Ok(match (ty.shape, e.kind) {
            // A vector's bits above its top read as 0, so only the low end of a select must lie inside it.
            (Shape::Unpacked(..), _) if !range.contains(&first) || !range.contains(&last) => Position::Outside,
            (Shape::Unpacked(..), ExprKind::Element(..)) => Position::Part(from(left) as usize),
            (Shape::Unpacked(..), _) => Position::Parts(from(left) as usize, length((first, last)) as usize),
            _ if !range.contains(&if left >= right { first.min(last) } else { first.max(last) }) => Position::Outside,
            _ => Position::Bit(from(right).saturating_mul(self.element_type(ty).width)),
        })
    }
}

fn compare<'a>(left: &Constant, right: &Constant) -> Elaborated<'a, Ordering> {
    match (left, right) {
        (Constant::Bits(left), Constant::Bits(right)) => Ok(left.number().cmp(&right.number())),
        _ => Ok(left.real()?.partial_cmp(&right.real()?).unwrap_or(Ordering::Less)),
    }
}
