//! Scopes, what is declared in them, and the binding of names.

use rulecheck_engine::Node;
use rulecheck_engine::parsing::with_stack;
use rustc_hash::FxHashMap;

use super::constant::Constant;
use super::types::TypeRef;
use super::{Elaborated, Elaborator, Stop};
use crate::sv::skipped::Skip;
use crate::sv::syntax::ast::{
    Base, DataType, Declaration, Dimension, ExprKind, ExprRef, Function, Instance, Item, Role,
};
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

/// How many names `name[count]` in an enum may declare.
const MAX_NUMBERED_VALUES: u64 = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ScopeId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct SymbolId(pub usize);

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

/// What a name, or a path of names, stands for.
#[derive(Clone, Copy)]
pub(super) enum Path {
    Symbol(SymbolId),
    Scope(ScopeId),
    Undeclared(Word),
    /// A select or member of data, or no path at all.
    Other,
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

    /// The innermost declaration of `name` that `accepts`.
    pub(super) fn look_up(
        &mut self,
        from: ScopeId,
        name: Word,
        accepts: fn(&Symbol<'a>) -> bool,
    ) -> Elaborated<'a, Option<SymbolId>> {
        let (mut next, mut may_be_missing) = (Some(from), false);
        while let Some(id) = next {
            let scope = &self.scopes[id.0];
            let imported = scope.wildcards.iter().flatten().filter_map(|&package| self.exported(package, name));
            let mut candidates = self.own_symbol(id, name).into_iter().chain(imported);
            if let Some(symbol) = candidates.find(|symbol| accepts(&self.symbols[symbol.0])) {
                return self.behind_imports(symbol).map(Some);
            }
            may_be_missing |= scope.wildcards.contains(&None);
            next = scope.parent;
        }
        if may_be_missing { Err(Stop::Skip(Skip::Missing)) } else { Ok(None) }
    }

    /// What a package declares, or imports itself and so may export.
    fn exported(&self, package: ScopeId, name: Word) -> Option<SymbolId> {
        let mut imported = self.scopes[package.0].wildcards.iter().flatten();
        self.own_symbol(package, name).or_else(|| imported.find_map(|&other| self.own_symbol(other, name)))
    }

    fn behind_imports(&mut self, mut id: SymbolId) -> Elaborated<'a, SymbolId> {
        let mut passed = Vec::new();
        while let Symbol { name, span, meaning: Meaning::Import(package), .. } = self.symbols[id.0] {
            if passed.contains(&id) {
                return Err(
                    self.invalid(span, format!("`{}` is imported in a circle, and never declared", self.text(name)))
                );
            }
            passed.push(id);
            let scope = self.package(package, span)?;
            id = self.exported(scope, name).ok_or_else(|| {
                self.invalid(span, format!("the package `{}` has no `{}`", self.text(package), self.text(name)))
            })?;
        }
        Ok(id)
    }

    pub(super) fn path(&mut self, scope: ScopeId, e: ExprRef<'a>) -> Elaborated<'a, Path> {
        let (name, found) = match e.kind {
            ExprKind::Name(name) => {
                // In `localparam N = N + 1`, the second `N` is that of an outer scope, if there is one.
                let is_ready = |symbol: &Symbol| !symbol.is_being_defined();
                let found = self.look_up(scope, name, is_ready)?;
                (name, if found.is_some() { found } else { self.look_up(scope, name, |_| true)? })
            }
            ExprKind::Scoped(package, name) => {
                let owner = self.qualifier(scope, package, e.span)?;
                (name, self.exported(owner, name).map(|symbol| self.behind_imports(symbol)).transpose()?)
            }
            ExprKind::Field(base, name) => {
                self.spend(1, e.span)?;
                return match with_stack(|| self.path(scope, base))? {
                    Path::Scope(owner) => match self.own_symbol(owner, name) {
                        Some(symbol) => self.symbol_path(symbol),
                        None => Err(Stop::Skip(Skip::Hierarchical)),
                    },
                    // It may be a module or block further up.
                    Path::Undeclared(_) => Err(Stop::Skip(Skip::Hierarchical)),
                    Path::Symbol(_) | Path::Other => Ok(Path::Other),
                };
            }
            ExprKind::Element(base, index) => {
                self.spend(1, e.span)?;
                return match with_stack(|| self.path(scope, base))? {
                    Path::Symbol(id) => self.pass_of(id, scope, index),
                    other @ (Path::Scope(_) | Path::Undeclared(_)) => Ok(other),
                    Path::Other => Ok(Path::Other),
                };
            }
            _ => return Ok(Path::Other),
        };
        found.map_or(Ok(Path::Undeclared(name)), |symbol| self.symbol_path(symbol))
    }

    /// The scope that `name::` opens.
    fn qualifier(&mut self, scope: ScopeId, name: Word, span: Span) -> Elaborated<'a, ScopeId> {
        if self.text(name) == "$unit" {
            return Ok(std::iter::successors(Some(scope), |inner| self.scopes[inner.0].parent).last().unwrap_or(scope));
        }
        let is_class = |symbol: &Symbol| match symbol.meaning {
            Meaning::Declared(declaration, _) => matches!(declaration.role, Role::Type { .. }),
            meaning => matches!(meaning, Meaning::Skipped(Skip::Object)),
        };
        match self.look_up(scope, name, is_class) {
            Ok(Some(_)) => Err(Stop::Skip(Skip::Object)),
            _ if matches!(self.text(name), "std" | "process") => Err(Stop::Skip(Skip::Object)),
            _ => self.package(name, span),
        }
    }

    fn symbol_path(&mut self, id: SymbolId) -> Elaborated<'a, Path> {
        self.connect_interface(id);
        Ok(match self.symbols[id.0].meaning {
            Meaning::Block(scope) => Path::Scope(scope),
            Meaning::Instance(..) => Path::Scope(self.instance_scope(id).ok_or(Stop::Skip(Skip::Hierarchical))?),
            _ => Path::Symbol(id),
        })
    }

    /// `symbol[index]`, which is a scope if the symbol is a generate loop.
    fn pass_of(&mut self, id: SymbolId, scope: ScopeId, index: ExprRef<'a>) -> Elaborated<'a, Path> {
        let Meaning::Blocks(passes) = self.symbols[id.0].meaning else { return Ok(Path::Other) };
        let wanted = self.integer(scope, index)?;
        let found = passes.binary_search_by_key(&wanted, |&(value, _)| value);
        found.map(|at| Path::Scope(passes[at].1)).map_err(|_| Stop::Skip(Skip::Hierarchical))
    }

    /// The function or task that `callee` names, which the variable for a function's result does not hide.
    pub(super) fn callee(&mut self, scope: ScopeId, callee: ExprRef<'a>) -> Elaborated<'a, Path> {
        let is_function = |symbol: &Symbol| matches!(symbol.meaning, Meaning::Function(_));
        if let ExprKind::Name(name) = callee.kind
            && let Ok(Some(symbol)) = self.look_up(scope, name, is_function)
        {
            return Ok(Path::Symbol(symbol));
        }
        self.path(scope, callee)
    }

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
    fn is_being_defined(&self) -> bool {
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
