//! Runs the statements of constant functions.

use std::rc::Rc;

use rulecheck_engine::tokens::with_stack;

use super::evaluate::{Position, UNEVALUATED};
use super::sizes::{Class, class};
use super::{Bits, Constant};
use crate::sv::elaborate::binding::Path;
use crate::sv::elaborate::scopes::ScopeId;
use crate::sv::elaborate::symbols::{Meaning, Memo, Symbol, SymbolId};
use crate::sv::elaborate::types::{TypeRef, length};
use crate::sv::elaborate::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{Argument, ExprKind, ExprRef, Function, Item, Loop, Role, argument_for};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::{Op, Word};

const MAX_OPEN_CALLS: usize = 1000;

/// How a statement ended.
enum Flow {
    Next,
    Break,
    Continue,
    Return(Option<Constant>),
}

/// The call that statements run in.
#[derive(Clone, Copy)]
struct Call<'a> {
    result: TypeRef<'a>,
    span: Span,
}

impl<'a> Elaborator<'a, '_> {
    /// The scope of a function's result, arguments and variables.
    pub(in crate::sv::elaborate) fn function_scope(&mut self, outer: ScopeId, function: &'a Function<'a>) -> ScopeId {
        let scope = self.new_scope(Some(outer));
        self.declare_all(scope, function.items);
        self.declare_one(scope, &function.result);
        scope
    }

    pub(super) fn call(
        &mut self,
        id: SymbolId,
        caller: ScopeId,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Elaborated<'a, Constant> {
        let Symbol { meaning: Meaning::Function(function), scope: outer, .. } = self.symbols[id.0] else {
            return Err(UNEVALUATED);
        };
        if self.budget.open_calls >= MAX_OPEN_CALLS {
            return Err(self.limit(span, format!("constant functions call each other more than {MAX_OPEN_CALLS} deep")));
        }
        self.spend(8 + function.items.len() as u64, span)?;
        let before = (self.scopes.len(), self.symbols.len(), self.definitions.lasting_scopes);
        self.budget.open_calls += 1;
        let frame = self.function_scope(outer, function);
        self.scopes[frame.0].is_frame = true;
        let result = self.run_call(function, frame, caller, arguments, span);
        self.budget.open_calls -= 1;
        if before.2 == self.definitions.lasting_scopes {
            self.scopes.truncate(before.0);
            self.symbols.truncate(before.1);
        }
        result
    }

    fn run_call(
        &mut self,
        function: &'a Function<'a>,
        frame: ScopeId,
        caller: ScopeId,
        arguments: &[Argument<'a>],
        span: Span,
    ) -> Elaborated<'a, Constant> {
        for (position, formal) in function.formals().enumerate() {
            let id = self.own_symbol(frame, formal.name).filter(|_| formal.role == Role::Input).ok_or(UNEVALUATED)?;
            if let Some(argument) = argument_for(arguments, position, formal.name) {
                let ty = self.symbol_type(id)?;
                let value = self.assigned(caller, argument, ty)?;
                self.set(id, value);
            }
        }
        let variable = self.own_symbol(frame, function.result.name).ok_or(UNEVALUATED)?;
        let call = Call { result: self.symbol_type(variable)?, span };
        match self.run_all(frame, function.items, call)? {
            Flow::Return(Some(value)) => Ok(value),
            _ => self.value_of(variable, frame, span),
        }
    }

    pub(in crate::sv::elaborate) fn set(&mut self, id: SymbolId, value: Constant) {
        self.symbols[id.0].value = Memo::Known(Ok(value));
    }

    fn run_all(&mut self, scope: ScopeId, items: &'a [Item<'a>], call: Call<'a>) -> Elaborated<'a, Flow> {
        for item in items {
            match self.run(scope, item, call)? {
                Flow::Next => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::Next)
    }

    fn run(&mut self, scope: ScopeId, item: &'a Item<'a>, call: Call<'a>) -> Elaborated<'a, Flow> {
        self.spend(1, call.span)?;
        with_stack(|| match *item {
            Item::Declarations(all) => {
                for variable in
                    all.iter().filter(|variable| variable.role == Role::Variable && variable.value.is_some())
                {
                    let id = self.own_symbol(scope, variable.name).ok_or(UNEVALUATED)?;
                    self.value_of(id, scope, variable.span)?;
                }
                Ok(Flow::Next)
            }
            Item::Block(_, items) => {
                let inner = self.paid_scope(scope, items, call)?;
                self.run_all(inner, items, call)
            }
            Item::If(..) | Item::Case(..) => {
                self.taken_branch(scope, item)?.map_or(Ok(Flow::Next), |branch| self.run(scope, branch, call))
            }
            Item::Loop(each) => self.run_loop(scope, each, call),
            Item::Repeat(count, body) => {
                let count = self.integer(scope, count)?;
                self.run_passes(0..count, |this, _| this.run(scope, body, call))
            }
            Item::Foreach(array, indices, body) => {
                let (ty, inner) = (self.type_of(scope, array)?, self.foreach_scope(scope, indices, array.span));
                self.run_foreach(inner, ty, indices, body, call).map(|flow| match flow {
                    Flow::Break => Flow::Next,
                    other => other,
                })
            }
            // Messages and assertions change no value.
            Item::Expression(e) if matches!(e.kind, ExprKind::System(..)) => Ok(Flow::Next),
            Item::Empty | Item::Import(_) | Item::Skipped(Skip::Assertion, ..) => Ok(Flow::Next),
            Item::Expression(e) => self.alone(scope, e).map(|_| Flow::Next),
            Item::Return(value) => {
                value.map(|value| self.assigned(scope, value, call.result)).transpose().map(Flow::Return)
            }
            Item::Break => Ok(Flow::Break),
            Item::Continue => Ok(Flow::Continue),
            _ => Err(UNEVALUATED),
        })
    }

    fn paid_scope(&mut self, outer: ScopeId, items: &'a [Item<'a>], call: Call<'a>) -> Elaborated<'a, ScopeId> {
        let before = self.symbols.len();
        let scope = self.block_scope(outer, items);
        self.spend(16 * (self.symbols.len() - before) as u64, call.span).map(|()| scope)
    }

    /// The branch of an `if` or `case` that its constants choose.
    pub(in crate::sv::elaborate) fn taken_branch(
        &mut self,
        scope: ScopeId,
        item: &'a Item<'a>,
    ) -> Elaborated<'a, Option<&'a Item<'a>>> {
        match *item {
            Item::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    if self.truth(scope, condition)? {
                        return Ok(Some(branch));
                    }
                }
                Ok(Some(otherwise))
            }
            Item::Case(selector, arms) => {
                let labels = arms.iter().flat_map(|(labels, _)| labels.iter().copied());
                let ty = self.common_type(scope, labels.chain([selector]))?;
                let value = self.at(scope, selector, ty)?;
                for (labels, arm) in arms {
                    if self.is_among(scope, &value, labels, ty)? {
                        return Ok(Some(arm));
                    }
                }
                Ok(arms.iter().find(|(labels, _)| labels.is_empty()).map(|(_, arm)| arm))
            }
            _ => Ok(None),
        }
    }

    fn run_passes(
        &mut self,
        passes: impl Iterator<Item = i64>,
        mut pass: impl FnMut(&mut Self, i64) -> Elaborated<'a, Flow>,
    ) -> Elaborated<'a, Flow> {
        for number in passes {
            match pass(self, number)? {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                returned => return Ok(returned),
            }
        }
        Ok(Flow::Next)
    }

    fn run_loop(&mut self, outer: ScopeId, each: &'a Loop<'a>, call: Call<'a>) -> Elaborated<'a, Flow> {
        let scope = self.paid_scope(outer, each.start, call)?;
        self.run_all(scope, each.start, call)?;
        self.run_passes(0.., |this, number| {
            for step in each.steps.iter().filter(|_| number > 0) {
                this.alone(scope, step)?;
            }
            match each.condition.filter(|_| each.tests_first || number > 0) {
                Some(condition) if !this.truth(scope, condition)? => Ok(Flow::Break),
                _ => this.run(scope, &each.body, call),
            }
        })
    }

    pub(in crate::sv::elaborate) fn foreach_scope(
        &mut self,
        outer: ScopeId,
        indices: &[Option<Word>],
        span: Span,
    ) -> ScopeId {
        let scope = self.new_scope(Some(outer));
        for &index in indices.iter().flatten() {
            self.declare(scope, index, span, Meaning::Counter(false));
        }
        scope
    }

    /// A `break` leaves the loops over all the indices, so it is passed up.
    fn run_foreach(
        &mut self,
        scope: ScopeId,
        ty: TypeRef<'a>,
        indices: &[Option<Word>],
        body: &'a Item<'a>,
        call: Call<'a>,
    ) -> Elaborated<'a, Flow> {
        let Some((index, inner)) = indices.split_first() else { return self.run(scope, body, call) };
        let (variable, element) = (index.and_then(|name| self.own_symbol(scope, name)), self.element_type(ty));
        let (left, right) = ty.bounds().ok_or(UNEVALUATED)?;
        for pass in 0..variable.map_or(1, |_| length((left, right))) as i64 {
            if let Some(id) = variable {
                self.set(id, Constant::Bits(Bits::integer(if left <= right { left + pass } else { left - pass })));
            }
            match with_stack(|| self.run_foreach(scope, element, inner, body, call))? {
                Flow::Next | Flow::Continue => {}
                other => return Ok(other),
            }
        }
        Ok(Flow::Next)
    }

    /// An assignment, `++` or `--`.
    pub(super) fn update(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Constant> {
        let (target, value) = self.updated_value(scope, e)?;
        let before = if let ExprKind::Postfix(..) = e.kind { Some(self.alone(scope, target)?) } else { None };
        self.store(scope, target, value.clone())?;
        Ok(before.unwrap_or(value))
    }

    /// The target of an assignment, `++` or `--`, and the value that it is to get.
    pub(in crate::sv::elaborate) fn updated_value(
        &mut self,
        scope: ScopeId,
        e: ExprRef<'a>,
    ) -> Elaborated<'a, (ExprRef<'a>, Constant)> {
        let (target, op, left, right) = match e.kind {
            ExprKind::Assign(op, target, value) => match op.applied() {
                None => {
                    let ty = self.type_of(scope, target)?;
                    return Ok((target, self.assigned(scope, value, ty)?));
                }
                Some(op) if class(op) == Class::Shift => {
                    (target, op, self.alone(scope, target)?, self.alone(scope, value)?)
                }
                Some(op) => {
                    let ty = self.common_type(scope, [target, value])?;
                    (target, op, self.at(scope, target, ty)?, self.at(scope, value, ty)?)
                }
            },
            ExprKind::Unary(op @ (Op::Increment | Op::Decrement), target) | ExprKind::Postfix(op, target) => {
                (target, if op == Op::Increment { Op::Add } else { Op::Sub }, self.alone(scope, target)?, true.into())
            }
            _ => return Err(Stop::Invalid(e.span, "expected an assignment, `++` or `--`")),
        };
        let (value, ty) = (self.apply(op, left, right, e.span)?, self.type_of(scope, target)?);
        Ok((target, self.converted(value, ty, e.span)?))
    }

    fn store(&mut self, scope: ScopeId, target: ExprRef<'a>, value: Constant) -> Elaborated<'a, ()> {
        let base = match (target.kind, self.path(scope, target)?) {
            (_, Path::Symbol(id)) if self.scopes[self.symbols[id.0].scope.0].is_frame => {
                self.set(id, value);
                return Ok(());
            }
            (ExprKind::Concatenation(parts), _) => {
                let (bits, mut low) = (value.bits()?, 0);
                for part in parts.iter().rev() {
                    let ty = self.type_of(scope, part)?;
                    with_stack(|| self.store(scope, part, Constant::Bits(bits.part(low, ty.width, ty.is_signed))))?;
                    low += ty.width;
                }
                return Ok(());
            }
            (ExprKind::Element(base, _) | ExprKind::Select(_, base, ..) | ExprKind::Field(base, _), _) => base,
            _ => {
                return Err(Stop::Invalid(
                    target.span,
                    "a constant can assign only to the variables of its own functions",
                ));
            }
        };
        let whole = match (self.alone(scope, base)?, self.position(scope, target, base)?) {
            (_, Position::Outside) => return Ok(()),
            (Constant::Bits(bits), Position::Bit(low)) => {
                self.spend_on_width(bits.width, target.span)?;
                Constant::Bits(bits.with_part(low, &value.bits()?))
            }
            (Constant::Parts(mut parts), Position::Part(at)) => {
                self.spend(parts.len() as u64 / 2, target.span)?;
                *Rc::make_mut(&mut parts).get_mut(at).ok_or(UNEVALUATED)? = value;
                Constant::Parts(parts)
            }
            _ => return Err(UNEVALUATED),
        };
        with_stack(|| self.store(scope, base, whole))
    }
}
