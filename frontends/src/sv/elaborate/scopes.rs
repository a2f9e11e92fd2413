//! Scopes, and what is declared in them.

use rulecheck_engine::tokens::with_stack;
use rustc_hash::FxHashMap;

use super::symbols::{Meaning, Symbol, SymbolId};
use super::{Elaborated, Elaborator};
use crate::sv::syntax::ast::{Base, DataType, Declaration, Dimension, Item, Role};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

/// How many names `name[count]` in an enum may declare.
const MAX_NUMBERED_VALUES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(pub usize);

#[derive(Default)]
pub(super) struct Scope {
    /// The nearest scope around this one.
    pub parent: Option<ScopeId>,
    pub names: FxHashMap<Word, SymbolId>,
    /// The packages imported with `*`. None stands for one that is missing.
    pub wildcards: Vec<Option<ScopeId>>,
    /// Whether it belongs to a call of a constant function, so that its variables have values.
    pub is_frame: bool,
    /// Whether it is a module as instantiated, which is looked into but not sized.
    pub is_instance: bool,
    pub has_implicit_nets: bool,
}

impl<'a> Elaborator<'a, '_> {
    pub(super) fn new_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        let outer = parent.map(|parent| &self.scopes[parent.0]);
        let (is_frame, has_implicit_nets) =
            outer.map_or((false, false), |outer| (outer.is_frame, outer.has_implicit_nets));
        self.scopes.push(Scope { parent, is_frame, has_implicit_nets, ..Scope::default() });
        ScopeId(self.scopes.len() - 1)
    }

    /// The scope of a block of statements: a new one, unless it declares nothing.
    pub(super) fn block_scope(&mut self, outer: ScopeId, items: &'a [Item<'a>]) -> ScopeId {
        let declares =
            |item: &Item| matches!(item, Item::Declarations(_) | Item::Import(_) | Item::Skipped(_, _, Some(_)));
        if !items.iter().any(declares) {
            return outer;
        }
        let scope = self.new_scope(Some(outer));
        self.declare_all(scope, items);
        scope
    }

    /// Declares a name. If the scope has it already, the first declaration stays in force.
    pub(super) fn declare(&mut self, scope: ScopeId, name: Word, span: Span, meaning: Meaning<'a>) -> SymbolId {
        let (id, (ty, value, node)) = (SymbolId(self.symbols.len()), Default::default());
        self.symbols.push(Symbol { name, span, scope, meaning, ty, value, node });
        self.scopes[scope.0].names.entry(name).or_insert(id);
        id
    }

    pub(super) fn own_symbol(&self, scope: ScopeId, name: Word) -> Option<SymbolId> {
        self.scopes[scope.0].names.get(&name).copied()
    }

    /// Declares what stands directly among `items`.
    pub(super) fn declare_all(&mut self, scope: ScopeId, items: &'a [Item<'a>]) {
        for item in items {
            match *item {
                Item::Declarations(all) => all.iter().for_each(|declaration| self.declare_one(scope, declaration)),
                Item::Function(function) => {
                    self.declare(scope, function.result.name, function.result.span, Meaning::Function(function));
                }
                Item::Import(imports) => {
                    for &(span, package, member) in imports {
                        let found = self.package(package, span).ok();
                        match member {
                            Some(name) => drop(self.declare(scope, name, span, Meaning::Import(package))),
                            None => self.scopes[scope.0].wildcards.push(found),
                        }
                    }
                }
                Item::Instances(all) => {
                    for (instance, name) in all.iter().filter_map(|instance| Some((instance, instance.name?))) {
                        self.declare(scope, name, instance.span, Meaning::Instance(instance, None));
                    }
                }
                Item::Skipped(skip, span, Some(name)) => {
                    let skip = if skip == Skip::Class { Skip::Object } else { skip };
                    self.declare(scope, name, span, Meaning::Skipped(skip));
                }
                _ => {}
            }
        }
    }

    pub(super) fn declare_one(&mut self, scope: ScopeId, declaration: &'a Declaration<'a>) {
        self.declare_enumerators(scope, declaration.ty);
        let earlier = self.own_symbol(scope, declaration.name).map(|id| (id, self.symbols[id.0].meaning));
        let Some((id, Meaning::Declared(first, _))) = earlier else {
            self.declare(scope, declaration.name, declaration.span, Meaning::Declared(declaration, None));
            return;
        };
        // In the older style a port is declared twice: once with its direction, and once as a net or variable.
        let (port, data) = match (first.role, declaration.role) {
            (Role::Input | Role::Output, Role::Variable) => (first, declaration),
            (Role::Variable, Role::Input | Role::Output) => (declaration, first),
            _ => return,
        };
        let packed = if data.ty.is_absent() { port.ty.packed } else { data.ty.packed };
        let ty = self.reader.arena.alloc(DataType { signing: data.ty.signing.or(port.ty.signing), packed, ..*data.ty });
        let merged = self.reader.arena.alloc(Declaration { role: port.role, ty, ..*data });
        self.symbols[id.0].meaning = Meaning::Declared(merged, None);
    }

    fn declare_enumerators(&mut self, scope: ScopeId, ty: &'a DataType<'a>) {
        let (base, values) = match ty.base {
            Base::Enum(base, values) => (base, values),
            Base::Record { members, .. } => {
                // Members declared together share their type.
                for group in members.chunk_by(|one, next| std::ptr::eq(one.ty, next.ty)) {
                    with_stack(|| self.declare_enumerators(scope, group[0].ty));
                }
                return;
            }
            _ => return,
        };
        let mut previous = None;
        for enumerator in values {
            let names = self.numbered_names(scope, enumerator.name, enumerator.numbering, enumerator.span);
            let names = names.map_err(|stop| self.give_up(stop, enumerator.span)).unwrap_or_default();
            for (position, name) in names.into_iter().enumerate() {
                let value = enumerator.value.filter(|_| position == 0);
                previous =
                    Some(self.declare(scope, name, enumerator.span, Meaning::Enumerator { base, value, previous }));
            }
        }
    }

    fn numbered_names(
        &mut self,
        scope: ScopeId,
        name: Word,
        numbering: Option<Dimension<'a>>,
        span: Span,
    ) -> Elaborated<'a, Vec<Word>> {
        let Some(numbering) = numbering else { return Ok(vec![name]) };
        let (first, last) = self.bounds(scope, numbering)?.unwrap_or_default();
        if first.abs_diff(last) >= MAX_NUMBERED_VALUES {
            return Err(self.limit(span, format!("this declares more than {MAX_NUMBERED_VALUES} values")));
        }
        let (stem, step) = (self.text(name), if first <= last { 1 } else { -1 });
        let numbers = (0..=first.abs_diff(last) as i64).map(|position| first + step * position);
        Ok(numbers.map(|number| self.reader.words.intern(&format!("{stem}{number}"))).collect())
    }
}
