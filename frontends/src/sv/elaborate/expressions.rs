//! Operators as facts.

use rulecheck_engine::tokens::with_stack;
use rulecheck_engine::{Node, Value};

use super::scopes::ScopeId;
use super::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{ExprKind, ExprRef};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::token::Op;

/// The node of an expression.
#[derive(Clone, Copy)]
struct Stated {
    node: Node,
    is_constant: bool,
}

impl<'a> Elaborator<'a, '_> {
    /// States an expression that is no operand of another.
    pub(super) fn whole(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Node> {
        let stated = self.state(scope, e)?;
        self.state_value(scope, e, stated);
        Ok(stated.node)
    }

    /// As [`Self::whole`], but there is no node for a bare name, type or call that is not integral.
    pub(super) fn mentioned(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Option<Node>> {
        use ExprKind::{Call, Element, Field, Name, Scoped, Select, System, Type};
        match e.kind {
            Type(_) => Ok(None),
            Name(_) | Scoped(..) | Select(..) if self.as_type(scope, e)?.is_some() => Ok(None),
            Name(_) | Scoped(..) | Field(..) | Element(..) | Select(..) | Call(..) | System(..) => {
                let atom = self.atom(scope, e)?;
                Ok(atom.skip_reason().is_none().then(|| self.atom_node(atom.term, e)))
            }
            _ => self.whole(scope, e).map(Some),
        }
    }

    fn atom_node(&mut self, term: Value, e: ExprRef<'a>) -> Node {
        self.roots.signature.push(term);
        self.node(self.vocabulary.forms.atom, &[term], e.span)
    }

    fn state_value(&mut self, scope: ScopeId, e: ExprRef<'a>, stated: Stated) {
        if stated.is_constant
            && let Some((value, size)) = self.small_value(scope, e)
        {
            let row = [stated.node.into(), self.number(value), self.number(size as i64)];
            self.roots.signature.push(row[1]);
            self.facts.add(self.vocabulary.forms.constant, &row);
        }
    }

    /// States the operands of one operator. Unless all are constant, those that are get their values.
    fn operands<const N: usize>(
        &mut self,
        scope: ScopeId,
        all: [ExprRef<'a>; N],
    ) -> Elaborated<'a, ([Value; N], bool)> {
        let mut stated = [None; N];
        for (slot, operand) in stated.iter_mut().zip(all) {
            *slot = Some(self.state(scope, operand)?);
        }
        let are_constant = stated.iter().flatten().all(|operand| operand.is_constant);
        if !are_constant {
            all.into_iter()
                .zip(stated.into_iter().flatten())
                .for_each(|(e, operand)| self.state_value(scope, e, operand));
        }
        Ok((stated.map(|operand| operand.map(|operand| operand.node.into()).unwrap_or_default()), are_constant))
    }

    /// As [`Self::operands`], for a list in which `[low:high]` counts as two.
    pub(super) fn members(
        &mut self,
        scope: ScopeId,
        all: impl Iterator<Item = ExprRef<'a>>,
        mut are_constant: bool,
    ) -> Elaborated<'a, (Vec<Value>, bool)> {
        let ends = |e: ExprRef<'a>| match e.kind {
            ExprKind::Interval(low, high) => [Some(low), Some(high)],
            _ => [Some(e), None],
        };
        let (mut nodes, mut constants) = (Vec::new(), Vec::new());
        for e in all.flat_map(ends).flatten() {
            let stated = self.state(scope, e)?;
            nodes.push(stated.node.into());
            constants.extend(stated.is_constant.then_some((e, stated)));
            are_constant &= stated.is_constant;
        }
        if !are_constant {
            constants.into_iter().for_each(|(e, stated)| self.state_value(scope, e, stated));
        }
        Ok((nodes, are_constant))
    }

    fn state(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Stated> {
        self.roots.nodes_made += usize::from(self.roots.is_repeated);
        with_stack(|| self.state_here(scope, e))
    }

    fn state_here(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Stated> {
        let (node, is_constant) = match e.kind {
            ExprKind::Unary(op, a) | ExprKind::Postfix(op, a) => {
                let ([a], is_constant) = self.operands(scope, [a])?;
                let node = self.node(self.vocabulary.forms.unary, &[self.vocabulary.operator(op), a], e.span);
                (node, is_constant && op != Op::Increment && op != Op::Decrement)
            }
            ExprKind::Binary(op, a, b) => {
                let ([a, b], is_constant) = self.operands(scope, [a, b])?;
                (self.node(self.vocabulary.forms.binary, &[self.vocabulary.operator(op), a, b], e.span), is_constant)
            }
            ExprKind::Assign(op, l, r) => {
                let ([l, r], _) = self.operands(scope, [l, r])?;
                (self.node(self.vocabulary.forms.assignment, &[self.vocabulary.operator(op), l, r], e.span), false)
            }
            ExprKind::Conditional(c, a, b) => {
                let (fields, is_constant) = self.operands(scope, [c, a, b])?;
                (self.node(self.vocabulary.forms.conditional, &fields, e.span), is_constant)
            }
            ExprKind::Concatenation(parts) => {
                let (parts, is_constant) = self.members(scope, parts.iter().copied(), true)?;
                let parts = self.facts.terms_mut().list(&parts);
                (self.node(self.vocabulary.forms.concatenation, &[parts], e.span), is_constant)
            }
            ExprKind::Inside(a, members) => {
                let (all, is_constant) =
                    self.members(scope, std::iter::once(a).chain(members.iter().copied()), true)?;
                let members = self.facts.terms_mut().list(&all[1..]);
                (self.node(self.vocabulary.forms.inside, &[all[0], members], e.span), is_constant)
            }
            ExprKind::Replication(count, a) => {
                let (([a], is_constant), count) = (self.operands(scope, [a])?, self.integer(scope, count)?);
                let count = self.number(count);
                self.roots.signature.push(count);
                (self.node(self.vocabulary.forms.replication, &[count, a], e.span), is_constant)
            }
            ExprKind::Cast(target, a) => {
                let ([a], is_constant) = self.operands(scope, [a])?;
                let (form, target) = match self.as_type(scope, target)? {
                    Some(ty) => (self.vocabulary.forms.type_cast, ty.integral()?.term),
                    None => {
                        (self.vocabulary.forms.size_cast, self.integer(scope, target).map(|size| self.number(size))?)
                    }
                };
                self.roots.signature.push(target);
                (self.node(form, &[target, a], e.span), is_constant)
            }
            ExprKind::Pattern(..) => return Err(Stop::Skip(Skip::Pattern)),
            _ => {
                let atom = self.atom(scope, e)?;
                atom.skip_reason().map_or(Ok(()), |skip| Err(Stop::Skip(skip)))?;
                return Ok(Stated { node: self.atom_node(atom.term, e), is_constant: atom.is_constant });
            }
        };
        if is_constant {
            self.facts.add(self.vocabulary.forms.fixed, &[node.into()]);
        }
        Ok(Stated { node, is_constant })
    }
}
