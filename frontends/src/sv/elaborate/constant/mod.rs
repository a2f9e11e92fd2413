//! Constant expressions, for ranges, counts and generate conditions.
//!
//! A value depends on the width that it is computed at, so `sizes` repeats the rules for the constants that are
//! evaluated here, and for nothing else. A test compares the two.

mod bits;
mod evaluate;
mod execute;
mod patterns;
mod sizes;
mod system;

use std::rc::Rc;

use super::scopes::ScopeId;
use super::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{ExprKind, ExprRef};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
pub(super) use bits::Bits;
pub(super) use system::system_result;

/// The steps of evaluation that one declaration or statement may take, and that a whole file may.
const STEPS_FOR_EACH_ITEM: u64 = 4_000_000;
const STEPS_FOR_EACH_FILE: u64 = 60_000_000;
/// The widest constant.
const MAX_WIDTH: u64 = (1 << 24) - 1;

#[derive(Clone, Debug)]
pub(super) enum Constant {
    Bits(Bits),
    Real(f64),
    /// The elements of an unpacked array from left to right, or the members of an unpacked struct.
    Parts(Rc<Vec<Constant>>),
}

/// The work that evaluation has done.
#[derive(Default)]
pub(super) struct Budget {
    steps: u64,
    steps_before_item: u64,
    open_calls: usize,
}

impl Budget {
    pub fn start_item(&mut self) {
        self.steps_before_item = self.steps;
    }
}

impl Constant {
    fn is_true(&self) -> bool {
        match self {
            Constant::Bits(bits) => !bits.is_zero(),
            Constant::Real(real) => *real != 0.0,
            Constant::Parts(_) => true,
        }
    }

    fn real<'a>(&self) -> Elaborated<'a, f64> {
        match self {
            Constant::Bits(bits) => Ok(bits.to_real()),
            Constant::Real(real) => Ok(*real),
            Constant::Parts(_) => Err(Stop::Skip(Skip::Unevaluated)),
        }
    }

    fn bits<'a>(self) -> Elaborated<'a, Bits> {
        match self {
            Constant::Bits(bits) => Ok(bits),
            Constant::Real(real) => Ok(Bits::from_real(real)),
            Constant::Parts(_) => Err(Stop::Skip(Skip::Unevaluated)),
        }
    }
}

impl From<bool> for Constant {
    fn from(truth: bool) -> Constant {
        Constant::Bits(Bits::new(u8::from(truth).into(), 1, false))
    }
}

impl<'a> Elaborator<'a, '_> {
    #[inline]
    pub(super) fn spend(&mut self, steps: u64, span: Span) -> Elaborated<'a, ()> {
        // An operation that alone passes the item's limit is refused before it runs. It is therefore not charged to the
        // file, whose other items can still be evaluated.
        self.budget.steps += if steps > STEPS_FOR_EACH_ITEM { 0 } else { steps };
        if steps.max(self.budget.steps - self.budget.steps_before_item) > STEPS_FOR_EACH_ITEM {
            Err(Stop::Limit(span, "evaluating this takes more than 4000000 steps, which is the limit"))
        } else if self.budget.steps > STEPS_FOR_EACH_FILE {
            Err(Stop::Limit(span, "the constants of this file take more than 60000000 steps, which is the limit"))
        } else {
            Ok(())
        }
    }

    /// Pays for making a value of this width.
    fn spend_on_width(&mut self, width: u64, span: Span) -> Elaborated<'a, ()> {
        if width > MAX_WIDTH {
            return Err(self.invalid(span, format!("this constant is wider than the limit of {MAX_WIDTH} bits")));
        }
        self.spend(1 + width / 1024, span)
    }

    pub(super) fn truth(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, bool> {
        Ok(self.alone(scope, e)?.is_true())
    }

    pub(super) fn integer(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, i64> {
        if let ExprKind::Integer(literal) = e.kind
            && let (None, Some(&[small])) = (literal.size, literal.value)
        {
            return Ok(small.into());
        }
        self.alone(scope, e)?.bits()?.to_i64().ok_or(Stop::Invalid(e.span, "this number does not fit in 64 bits"))
    }

    /// A bound of a range. As in other tools, an unsigned one of 32 bits wraps: with `W` of 0, `[W-1:0]` is `[-1:0]`.
    pub(super) fn bound(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, i64> {
        let number = self.integer(scope, e)?;
        let wrapped = i32::try_from(number).or_else(|_| u32::try_from(number).map(u32::cast_signed));
        wrapped.map(i64::from).map_err(|_| self.invalid(e.span, format!("the bound {number} does not fit in 32 bits")))
    }

    /// The value of `e` on its own and the width that it was computed at, if it has a value of at most 64 bits.
    pub(super) fn small_value(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Option<(i64, u64)> {
        let Ok(Constant::Bits(bits)) = self.alone(scope, e) else { return None };
        Some((bits.to_i64()?, bits.width))
    }
}
