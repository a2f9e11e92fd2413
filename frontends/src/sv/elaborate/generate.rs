//! Unrolls the generate blocks of a module. All its scopes exist before any is sized, so a name may look ahead.

use rulecheck_engine::tokens::with_stack;
use rustc_hash::FxHashSet;

use super::constant::{Bits, Constant};
use super::scopes::ScopeId;
use super::symbols::Meaning;
use super::{Elaborated, Elaborator, Stop};
use crate::sv::syntax::ast::{Declaration, Expr, ExprKind, ExprRef, Item, Loop};
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::{Op, Word};

/// The passes of one loop, and the scopes and names that all the loops of a file may bring it to.
const MAX_PASSES: usize = 131_072;
const MAX_SCOPES: usize = 1_000_000;
const MAX_SYMBOLS: usize = 2_000_000;

/// The items of a module or of one generated block.
pub(super) struct Region<'a> {
    pub scope: ScopeId,
    pub items: &'a [Item<'a>],
    /// The innermost loop around it.
    pub repeated_by: Option<Span>,
}

/// The name and items of the body of a branch or loop.
fn contents<'a>(body: &'a Item<'a>) -> (Option<Word>, &'a [Item<'a>]) {
    match *body {
        Item::Block(name, items) => (name, items),
        _ => (None, std::slice::from_ref(body)),
    }
}

impl<'a> Elaborator<'a, '_> {
    /// Adds `region`, whose names are declared, and all that it generates.
    pub(super) fn unroll(&mut self, region: Region<'a>, all: &mut Vec<Region<'a>>) {
        let Region { scope, items, repeated_by } = region;
        all.push(region);
        self.declare_implicit_nets(scope, items);
        for item in items {
            self.budget.start_item();
            with_stack(|| self.generate(scope, item, repeated_by, all));
        }
    }

    fn generate(&mut self, scope: ScopeId, item: &'a Item<'a>, repeated_by: Option<Span>, all: &mut Vec<Region<'a>>) {
        let (first, mut body) = match *item {
            Item::If(&[(first, _), ..], _) | Item::Case(first, _) => (Some(first), item),
            Item::Block(..) => (None, item),
            Item::Loop(each) => {
                let before = all.len();
                if let Err(stop) = self.generate_loop(scope, each, all) {
                    all.truncate(before);
                    self.give_up(stop, each.span);
                }
                return;
            }
            _ => return,
        };
        // A branch that is itself a choice has no scope of its own.
        while let (Some(first), Item::If(..) | Item::Case(..)) = (first, body) {
            match self.taken_branch(scope, body) {
                Ok(Some(branch)) => body = branch,
                Ok(None) => return,
                Err(stop) => return self.give_up(stop, first.span),
            }
        }
        let ((name, items), inner) = (contents(body), self.new_scope(Some(scope)));
        if let Some(name) = name {
            self.declare(scope, name, Span { start: 0, end: 0 }, Meaning::Block(inner));
        }
        self.declare_all(inner, items);
        self.unroll(Region { scope: inner, items, repeated_by }, all);
    }

    fn generate_loop(&mut self, scope: ScopeId, each: &'a Loop<'a>, all: &mut Vec<Region<'a>>) -> Elaborated<'a, ()> {
        let (genvar, values) = self.genvar_values(scope, each)?;
        let ((name, items), mut passes) = (contents(&each.body), Vec::new());
        for value in values {
            if self.scopes.len() > MAX_SCOPES || self.symbols.len() > MAX_SYMBOLS {
                let what = format!("generate loops make more than {MAX_SCOPES} blocks or {MAX_SYMBOLS} names");
                return Err(self.limit(each.span, what));
            }
            let inner = self.new_scope(Some(scope));
            let counter = self.declare(inner, genvar, each.span, Meaning::Counter(true));
            self.set(counter, Constant::Bits(Bits::integer(value)));
            self.declare_all(inner, items);
            self.unroll(Region { scope: inner, items, repeated_by: Some(each.span) }, all);
            passes.push((value, inner));
        }
        if let Some(name) = name {
            passes.sort_unstable_by_key(|&(value, _)| value);
            self.declare(scope, name, each.span, Meaning::Blocks(self.reader.arena.alloc_slice_copy(&passes)));
        }
        Ok(())
    }

    /// Runs the header of a loop by itself, so that one that never ends is found before anything is made of it.
    fn genvar_values(&mut self, outer: ScopeId, each: &'a Loop<'a>) -> Elaborated<'a, (Word, Vec<i64>)> {
        let malformed = Stop::Invalid(each.span, "a generate loop needs one genvar, a condition and one step");
        let (genvar, first) = match *each.start {
            [Item::Declarations(&[Declaration { name, value: Some(value), .. }])] => (name, value),
            [Item::Expression(&Expr { kind: ExprKind::Assign(Op::Assign, target, value), .. })] => match target.kind {
                ExprKind::Name(name) => (name, value),
                _ => return Err(malformed),
            },
            _ => return Err(malformed),
        };
        let (Some(condition), &[step]) = (each.condition, each.steps) else { return Err(malformed) };
        let mut value = Bits::integer(self.integer(outer, first)?);
        let scope = self.new_scope(Some(outer));
        let counter = self.declare(scope, genvar, each.span, Meaning::Counter(true));
        let (mut values, mut seen) = (Vec::new(), FxHashSet::default());
        loop {
            let number = value.to_i64().ok_or(malformed)?;
            self.budget.start_item();
            self.set(counter, Constant::Bits(value));
            if !self.truth(scope, condition)? {
                return Ok((genvar, values));
            } else if !seen.insert(number) {
                let name = self.text(genvar);
                return Err(
                    self.invalid(each.span, format!("this loop never ends: `{name}` is {number} a second time"))
                );
            } else if values.len() == MAX_PASSES {
                return Err(self.limit(each.span, format!("this generate loop runs more than {MAX_PASSES} times")));
            }
            values.push(number);
            let (_, Constant::Bits(next)) = self.updated_value(scope, step)? else { return Err(malformed) };
            value = next;
        }
    }

    /// An undeclared name that is continuously assigned, or connected to a port, is a net of one bit.
    fn declare_implicit_nets(&mut self, scope: ScopeId, items: &'a [Item<'a>]) {
        let mut waiting: Vec<ExprRef> = Vec::new();
        for item in items.iter().filter(|_| self.scopes[scope.0].has_implicit_nets) {
            match *item {
                Item::Continuous(all) => waiting.extend(all),
                Item::Instances(all) => {
                    waiting.extend(all.iter().flat_map(|instance| instance.connections).filter_map(|port| port.value));
                }
                _ => {}
            }
        }
        while let Some(e) = waiting.pop() {
            match e.kind {
                ExprKind::Name(name) if matches!(self.look_up(scope, name, |_| true), Ok(None)) => {
                    self.declare(scope, name, e.span, Meaning::ImplicitNet);
                }
                ExprKind::Assign(_, target, _) => waiting.push(target),
                ExprKind::Concatenation(parts) => waiting.extend(parts),
                _ => {}
            }
        }
    }
}
