//! The self-determined type of an expression that is to be evaluated, or that stands in `$bits` or `type`.

use rulecheck_engine::tokens::with_stack;

use super::system_result;
use crate::sv::elaborate::binding::Path;
use crate::sv::elaborate::scopes::ScopeId;
use crate::sv::elaborate::types::{Shape, TypeRef, length};
use crate::sv::elaborate::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{ExprKind, ExprRef, Selection};
use crate::sv::syntax::literal::Literal;
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::token::Op;

/// How a binary operator passes its context on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Arithmetic,
    Shift,
    Comparison,
    Logical,
}

pub(super) fn class(op: Op) -> Class {
    use Op::{Ashl, Ashr, Both, CaseEq, CaseNe, Either, Eq, Ge, Gt, Iff, Implies, Le, Lt, Ne, Power, Shl, Shr};
    match op {
        Shl | Shr | Ashl | Ashr | Power => Class::Shift,
        Eq | Ne | CaseEq | CaseNe | Op::WildEq | Op::WildNe | Lt | Le | Gt | Ge => Class::Comparison,
        Both | Either | Implies | Iff => Class::Logical,
        _ => Class::Arithmetic,
    }
}

pub(super) fn literal_size(literal: &Literal) -> (u64, bool) {
    let sign_bit = u64::from(literal.says_signed && literal.radix == Some(10));
    match (literal.size, literal.radix) {
        (Some(size), _) => (size.unsigned_abs(), literal.says_signed),
        (None, Some(_)) => ((literal.digits + sign_bit).max(32), literal.says_signed),
        (None, None) => (32, true),
    }
}

impl<'a> Elaborator<'a, '_> {
    pub(in crate::sv::elaborate) fn type_of(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, TypeRef<'a>> {
        self.spend(1, e.span)?;
        with_stack(|| self.type_here(scope, e))
    }

    fn type_here(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, TypeRef<'a>> {
        let (width, is_signed) = match e.kind {
            ExprKind::Integer(literal) => literal_size(literal),
            ExprKind::Text(bytes) => (8 * bytes.len().max(1) as u64, false),
            ExprKind::Real(_) => return Ok(self.not_integral(Skip::Real)),
            ExprKind::Name(_) | ExprKind::Scoped(..) | ExprKind::Field(..) => return self.type_of_path(scope, e),
            ExprKind::Call(callee, _) => match self.callee(scope, callee)? {
                Path::Symbol(id) => return self.symbol_type(id),
                other => return Err(self.not_data(other, callee)),
            },
            ExprKind::System(name, _) => match system_result(self.text(name)) {
                Ok(size) => size,
                Err(skip) => return Ok(self.not_integral(skip)),
            },
            ExprKind::Element(base, _) => return self.type_of(scope, base).map(|ty| self.element_type(ty)),
            ExprKind::Select(selection, base, first, second) => {
                let ty = self.type_of(scope, base)?;
                let count = match selection {
                    Selection::Range => length((self.bound(scope, first)?, self.bound(scope, second)?)),
                    Selection::Up | Selection::Down => self.count(scope, second)?,
                };
                let element = self.element_type(ty);
                if let Shape::Unpacked(..) = ty.shape {
                    return Ok(self.unpacked(element, Some((0, count as i64 - 1))));
                }
                (element.integral()?.width.saturating_mul(count), false)
            }
            ExprKind::Unary(op @ (Op::Signed | Op::Unsigned), a) => {
                (self.type_of(scope, a)?.integral()?.width, op == Op::Signed)
            }
            ExprKind::Unary(Op::Add | Op::Sub | Op::Invert | Op::Increment | Op::Decrement, a)
            | ExprKind::Postfix(_, a)
            | ExprKind::Assign(_, a, _) => return self.type_of(scope, a),
            ExprKind::Binary(op, a, b) => match class(op) {
                Class::Arithmetic => return self.common_type(scope, [a, b]),
                Class::Shift if op == Op::Power && self.type_of(scope, b)?.is_real() => return self.type_of(scope, b),
                Class::Shift => return self.type_of(scope, a),
                Class::Comparison | Class::Logical => (1, false),
            },
            ExprKind::Fill(_) | ExprKind::Unary(..) | ExprKind::Inside(..) => (1, false),
            ExprKind::Conditional(_, a, b) | ExprKind::Interval(a, b) => return self.common_type(scope, [a, b]),
            ExprKind::Concatenation(parts) => {
                let add = |sum: u64, part| Ok(sum.saturating_add(self.type_of(scope, part)?.integral()?.width));
                (parts.iter().copied().try_fold(0, add)?, false)
            }
            ExprKind::Replication(count, a) => {
                (self.count(scope, count)?.saturating_mul(self.type_of(scope, a)?.width), false)
            }
            ExprKind::Cast(target, a) => match self.as_type(scope, target)? {
                Some(ty) => return Ok(ty),
                None => (self.count(scope, target)?, self.type_of(scope, a)?.is_signed),
            },
            ExprKind::Type(_) => return Err(Stop::Skip(Skip::Unevaluated)),
            ExprKind::Pattern(..) => return Err(Stop::Skip(Skip::Pattern)),
            ExprKind::Skipped(skip) => return Err(Stop::Skip(skip)),
        };
        Ok(self.vector(width, is_signed))
    }

    fn type_of_path(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, TypeRef<'a>> {
        match (self.path(scope, e)?, e.kind) {
            (Path::Symbol(id), _) => self.symbol_type(id),
            (Path::Other, ExprKind::Field(base, name)) => {
                let ty = self.type_of(scope, base)?;
                match (ty.member(name), ty.shape) {
                    (Some((_, member)), _) => Ok(member),
                    (None, Shape::Record { .. }) => {
                        Err(self.invalid(e.span, format!("there is no member `{}`", self.text(name))))
                    }
                    (None, _) => Err(Stop::Skip(ty.skip_reason().unwrap_or(Skip::Object))),
                }
            }
            (other, _) => Err(self.not_data(other, e)),
        }
    }

    pub(super) fn not_data(&self, path: Path, e: ExprRef<'a>) -> Stop<'a> {
        match path {
            Path::Undeclared(name) => self.invalid(e.span, format!("`{}` is not declared", self.text(name))),
            Path::Scope(_) => Stop::Skip(Skip::Hierarchical),
            Path::Symbol(_) | Path::Other => Stop::Skip(Skip::Object),
        }
    }

    /// The type at which operands are computed together: the widest, and signed if all are.
    pub(super) fn common_type(
        &mut self,
        scope: ScopeId,
        operands: impl IntoIterator<Item = ExprRef<'a>>,
    ) -> Elaborated<'a, TypeRef<'a>> {
        let (mut width, mut is_signed, mut other) = (0, true, None);
        for operand in operands {
            let ty = self.type_of(scope, operand)?;
            (width, is_signed) = (width.max(ty.width), is_signed && ty.is_signed);
            other = other.or(ty.skip_reason().map(|_| ty));
        }
        Ok(other.unwrap_or_else(|| self.vector(width, is_signed)))
    }

    pub(super) fn count(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, u64> {
        let count = self.integer(scope, e)?;
        count.try_into().map_err(|_| self.invalid(e.span, format!("this count is {count}, but cannot be negative")))
    }
}
