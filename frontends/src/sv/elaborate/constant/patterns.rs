//! The values of assignment patterns.

use std::rc::Rc;

use rulecheck_engine::tokens::with_stack;

use super::evaluate::UNEVALUATED;
use super::{Bits, Constant};
use crate::sv::elaborate::scopes::ScopeId;
use crate::sv::elaborate::types::{Shape, TypeRef, length};
use crate::sv::elaborate::{Elaborated, Elaborator};
use crate::sv::syntax::ast::{ExprKind, ExprRef, Key};
use crate::sv::syntax::sources::Span;

/// Values of types nested deeper than this are not built, as dropping them would recurse as deep.
const MAX_VALUE_DEPTH: usize = 200;

impl<'a> Elaborator<'a, '_> {
    /// The types of the members or elements of `ty`, from left to right.
    fn part_types(&mut self, ty: TypeRef<'a>, span: Span) -> Elaborated<'a, Vec<TypeRef<'a>>> {
        let first_part = |ty: &TypeRef<'a>| match ty.shape {
            Shape::Unpacked(element, _) => Some(element),
            Shape::Record { members, .. } => members.first().map(|(_, member)| *member),
            _ => None,
        };
        if std::iter::successors(Some(ty), first_part).nth(MAX_VALUE_DEPTH).is_some() {
            return Err(UNEVALUATED);
        }
        if let Shape::Record { members, .. } = ty.shape {
            self.spend(members.len() as u64, span)?;
            return Ok(members.iter().map(|(_, member)| *member).collect());
        }
        let count = length(ty.bounds().ok_or(UNEVALUATED)?);
        self.spend(count, span)?;
        Ok(vec![self.element_type(ty); count as usize])
    }

    fn assembled(&mut self, parts: Vec<Constant>, ty: TypeRef<'a>, span: Span) -> Elaborated<'a, Constant> {
        if ty.skip_reason().is_some() {
            return Ok(Constant::Parts(Rc::new(parts)));
        }
        self.spend_on_width(ty.width, span)?;
        let parts = parts.into_iter().map(Constant::bits).collect::<Result<Vec<_>, _>>()?;
        Ok(Constant::Bits(Bits::joined(&parts).resized(ty.width, ty.is_signed)))
    }

    /// A value of type `ty` with `default` in each of its innermost parts, or else zeros.
    pub(super) fn filled_with(
        &mut self,
        default: Option<ExprRef<'a>>,
        scope: ScopeId,
        ty: TypeRef<'a>,
        span: Span,
    ) -> Elaborated<'a, Constant> {
        let has_parts = match (ty.shape, default) {
            (_, Some(value)) if matches!(value.kind, ExprKind::Pattern(..) | ExprKind::Cast(..)) => false,
            (Shape::Record { is_union, is_packed: true, .. }, Some(value)) => {
                !is_union && self.type_of(scope, value)?.term != ty.term
            }
            (shape, _) => matches!(shape, Shape::Unpacked(..) | Shape::Record { is_packed: false, .. }),
        };
        match (has_parts, default) {
            (false, Some(value)) => self.assigned(scope, value, ty),
            (false, None) => self.converted(false.into(), ty, span),
            (true, _) => {
                let types = self.part_types(ty, span)?.into_iter();
                let parts = types.map(|part| with_stack(|| self.filled_with(default, scope, part, span)));
                let parts = parts.collect::<Result<_, _>>()?;
                self.assembled(parts, ty, span)
            }
        }
    }

    pub(super) fn pattern(
        &mut self,
        scope: ScopeId,
        count: Option<ExprRef<'a>>,
        entries: &[(Key<'a>, ExprRef<'a>)],
        ty: TypeRef<'a>,
        span: Span,
    ) -> Elaborated<'a, Constant> {
        let types = self.part_types(ty, span)?;
        let (mut chosen, mut default) = (vec![None; types.len()], None);
        let repeats = if count.is_some() { types.len().div_ceil(entries.len().max(1)) } else { 1 };
        for (position, &(key, value)) in std::iter::repeat_n(entries, repeats).flatten().enumerate() {
            let at = match key {
                Key::Default => {
                    default = Some(value);
                    continue;
                }
                Key::Position => position,
                Key::Given(key) => match (key.kind, ty.shape) {
                    (ExprKind::Name(name), Shape::Record { .. }) => ty.member(name).ok_or(UNEVALUATED)?.0,
                    _ => self.integer(scope, key)?.abs_diff(ty.bounds().ok_or(UNEVALUATED)?.0) as usize,
                },
            };
            *chosen.get_mut(at).ok_or(UNEVALUATED)? = Some(value);
        }
        let parts = types.into_iter().zip(chosen).map(|(part, value)| match value {
            Some(value) => self.assigned(scope, value, part),
            None => self.filled_with(Some(default.ok_or(UNEVALUATED)?), scope, part, span),
        });
        let parts = parts.collect::<Result<_, _>>()?;
        self.assembled(parts, ty, span)
    }
}
