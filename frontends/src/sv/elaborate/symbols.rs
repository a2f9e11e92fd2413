//! What a declared name means, and what has been worked out about it.

use rulecheck_engine::Node;
use rulecheck_engine::tokens::with_stack;

use super::constant::Constant;
use super::scopes::ScopeId;
use super::types::TypeRef;
use super::{Elaborated, Elaborator};
use crate::sv::syntax::ast::{DataType, Declaration, ExprRef, Function, Instance, Role};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(pub usize);

#[derive(Clone, Copy)]
pub(super) enum Meaning<'a> {
    /// Data, a parameter or a type, with the value that overrides its own and the scope of that value.
    Declared(&'a Declaration<'a>, Option<(ExprRef<'a>, ScopeId)>),
    /// A genvar in one pass of its loop, or with `false` an index of `foreach`.
    Counter(bool),
    ImplicitNet,
    Enumerator {
        base: Option<&'a DataType<'a>>,
        value: Option<ExprRef<'a>>,
        previous: Option<SymbolId>,
    },
    Function(&'a Function<'a>),
    /// A name imported from this package.
    Import(Word),
    Instance(&'a Instance<'a>, Option<ScopeId>),
    Block(ScopeId),
    /// The passes of a generate loop, each with the value of its genvar.
    Blocks(&'a [(i64, ScopeId)]),
    Skipped(Skip),
}

/// Something worked out when first needed.
#[derive(Clone, Default)]
pub(super) enum Memo<'a, T> {
    #[default]
    Unknown,
    Busy,
    Known(Elaborated<'a, T>),
}

pub(super) struct Symbol<'a> {
    pub name: Word,
    pub span: Span,
    pub scope: ScopeId,
    pub meaning: Meaning<'a>,
    pub ty: Memo<'a, TypeRef<'a>>,
    pub value: Memo<'a, Constant>,
    /// The value of an untyped parameter, as facts.
    pub node: Memo<'a, Node>,
}

impl<'a> Elaborator<'a, '_> {
    /// Works out one thing about a symbol, once.
    pub(super) fn memoised<T: Clone>(
        &mut self,
        id: SymbolId,
        slot: for<'x> fn(&'x mut Symbol<'a>) -> &'x mut Memo<'a, T>,
        work: impl FnOnce(&mut Self) -> Elaborated<'a, T>,
    ) -> Elaborated<'a, T> {
        match slot(&mut self.symbols[id.0]) {
            Memo::Known(result) => return result.clone(),
            Memo::Busy => {
                let Symbol { name, span, .. } = self.symbols[id.0];
                return Err(self.invalid(span, format!("`{}` is defined in terms of itself", self.text(name))));
            }
            unknown => *unknown = Memo::Busy,
        }
        let result = with_stack(|| work(self));
        *slot(&mut self.symbols[id.0]) = Memo::Known(result.clone());
        result
    }
}

impl<'a> Symbol<'a> {
    pub fn is_being_defined(&self) -> bool {
        matches!(self.ty, Memo::Busy) || matches!(self.value, Memo::Busy) || matches!(self.node, Memo::Busy)
    }

    /// The expression that gives a parameter, type or variable its value, and the scope of its names.
    pub fn initialiser(&self) -> Option<(ExprRef<'a>, ScopeId)> {
        let Meaning::Declared(declaration, given) = self.meaning else { return None };
        given.or(declaration.value.map(|value| (value, self.scope)))
    }

    /// Its declaration, if it is a parameter with neither type nor range.
    pub fn as_untyped(&self) -> Option<&'a Declaration<'a>> {
        let Meaning::Declared(declaration, _) = self.meaning else { return None };
        let is_parameter = matches!(declaration.role, Role::Parameter { .. });
        (is_parameter && declaration.ty.is_absent() && declaration.unpacked.is_empty()).then_some(declaration)
    }

    pub fn is_type(&self) -> bool {
        matches!(self.meaning, Meaning::Declared(Declaration { role: Role::Type { .. }, .. }, _))
    }

    pub fn is_constant(&self) -> bool {
        match self.meaning {
            Meaning::Declared(declaration, _) => matches!(declaration.role, Role::Parameter { .. }),
            meaning => matches!(meaning, Meaning::Counter(true) | Meaning::Enumerator { .. }),
        }
    }
}
