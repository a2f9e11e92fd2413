//! Modules and packages, from the file itself and from libraries, and the scopes made of them.

use rulecheck_engine::tokens::with_stack;
use rustc_hash::{FxHashMap, FxHashSet};

use super::scopes::ScopeId;
use super::symbols::{Meaning, Symbol, SymbolId};
use super::{Elaborated, Elaborator, Stop};
use crate::base::frontend::{ReadError, ReadErrorKind};
use crate::sv::library::Library;
use crate::sv::syntax::ast::{
    Base, Declaration, Expr, ExprKind, ExprRef, Instance, Item, Module, Role, argument_for, declarations,
};
use crate::sv::syntax::skip::Skip;
use crate::sv::syntax::sources::Span;
use crate::sv::syntax::token::Word;

pub(super) struct Definitions<'a> {
    library: &'a Library,
    /// Each module or package, by name and whether it is a package, with the scope of its file.
    known: FxHashMap<(Word, bool), (&'a Module<'a>, ScopeId)>,
    /// None for a package that is missing, and has been reported.
    packages: FxHashMap<Word, Option<ScopeId>>,
    read_files: FxHashSet<&'a str>,
    /// For each function that is called, a scope that holds its formals.
    pub signatures: FxHashMap<SymbolId, ScopeId>,
    /// How many scopes were made here. They outlive whatever first needed them.
    pub lasting_scopes: usize,
}

impl<'a> Definitions<'a> {
    pub fn new(library: &'a Library) -> Self {
        let (known, packages, read_files, signatures) = Default::default();
        Definitions { library, known, packages, read_files, signatures, lasting_scopes: 0 }
    }
}

/// The parameters of a module that can be given other values, in order.
fn settable<'a>(module: &Module<'a>) -> impl Iterator<Item = &'a Declaration<'a>> + use<'a> {
    let header = module.items.iter().position(|item| matches!(item, Item::Declarations(_))).map_or(0, |at| at + 1);
    let items = if module.has_parameter_list { &module.items[..header] } else { module.items };
    declarations(items).filter(|declaration| {
        matches!(declaration.role, Role::Parameter { is_local: false } | Role::Type { is_local: false })
    })
}

impl<'a> Elaborator<'a, '_> {
    /// The scope of a file's own items.
    pub(super) fn compilation_unit(&mut self, items: &'a [Item<'a>]) -> ScopeId {
        let unit = self.lasting_scope(None);
        for item in items {
            if let Item::Module(module) = item {
                self.definitions.known.entry((module.name, module.is_package)).or_insert((module, unit));
            }
        }
        self.declare_all(unit, items);
        unit
    }

    fn lasting_scope(&mut self, parent: Option<ScopeId>) -> ScopeId {
        self.definitions.lasting_scopes += 1;
        self.new_scope(parent)
    }

    pub(super) fn definition(&mut self, name: Word, is_package: bool) -> Option<(&'a Module<'a>, ScopeId)> {
        if !self.definitions.known.contains_key(&(name, is_package))
            && let Some(file) = self.definitions.library.find(self.text(name))
            && self.definitions.read_files.insert(file.name())
        {
            let start = self.reader.sources.add(file);
            match self.reader.items(file, start) {
                Ok(items) => drop(with_stack(|| self.compilation_unit(items))),
                // A module is only looked into for its ports, and its instances are counted as skipped.
                Err(_) if !is_package => {}
                Err(error) => self.errors.push(ReadError { kind: ReadErrorKind::Unchecked, ..error }),
            }
        }
        self.definitions.known.get(&(name, is_package)).copied()
    }

    /// The scope of a package that is named at `span`.
    pub(super) fn package(&mut self, name: Word, span: Span) -> Elaborated<'a, ScopeId> {
        let definition = self.definition(name, true);
        if let Some(known) = self.definitions.packages.get(&name) {
            return known.ok_or(Stop::Skip(Skip::Missing));
        }
        let Some((package, unit)) = definition else {
            self.definitions.packages.insert(name, None);
            let text = self.text(name);
            let message = match self.definitions.library.find(text) {
                Some(file) => format!("cannot read the package `{text}` from `{}`", file.name()),
                None => format!("cannot find the package `{text}`; name its file or folder with --lib"),
            };
            if text != "std" {
                self.errors.push(self.reader.sources.error(ReadErrorKind::Unchecked, span, message));
            }
            return Err(Stop::Skip(Skip::Missing));
        };
        let scope = self.lasting_scope(Some(unit));
        self.definitions.packages.insert(name, Some(scope));
        with_stack(|| self.declare_all(scope, package.items));
        Ok(scope)
    }

    /// The scope of a module or package that is sized.
    pub(super) fn top_scope(&mut self, module: &'a Module<'a>, outer: ScopeId) -> ScopeId {
        let is_first =
            self.definitions.known.get(&(module.name, true)).is_some_and(|known| std::ptr::eq(known.0, module));
        if is_first && let Ok(scope) = self.package(module.name, Span { start: 0, end: 0 }) {
            return scope;
        }
        let scope = self.module_scope(module, outer);
        for parameter in settable(module) {
            for at in 0..self.overrides.len() {
                if self.overrides[at].name == parameter.name {
                    self.overrides[at].is_used = true;
                    self.set_parameter(scope, parameter, (self.overrides[at].value, scope));
                }
            }
        }
        scope
    }

    fn module_scope(&mut self, module: &'a Module<'a>, outer: ScopeId) -> ScopeId {
        let scope = self.lasting_scope(Some(outer));
        self.scopes[scope.0].has_implicit_nets = module.has_implicit_nets;
        self.declare_all(scope, module.items);
        scope
    }

    fn set_parameter(&mut self, scope: ScopeId, parameter: &'a Declaration<'a>, value: (ExprRef<'a>, ScopeId)) {
        if let Some(id) = self.own_symbol(scope, parameter.name) {
            self.symbols[id.0].meaning = Meaning::Declared(parameter, Some(value));
        }
    }

    /// If the symbol is a top's port of a known interface, makes it an instance of that with its default parameters.
    pub(super) fn connect_interface(&mut self, id: SymbolId) {
        let Symbol { meaning: Meaning::Declared(port, _), scope, name, span, .. } = self.symbols[id.0] else { return };
        if let Base::Port(&Expr { kind: ExprKind::Name(interface), .. }) = port.ty.base
            && !self.scopes[scope.0].is_instance
            && matches!(self.look_up(scope, interface, Symbol::is_type), Ok(None))
            && self.definition(interface, false).is_some()
        {
            let (module, name) = (Some(interface), Some(name));
            let instance = Instance { module, name, span, is_array: false, parameters: &[], connections: &[] };
            self.symbols[id.0].meaning = Meaning::Instance(self.reader.arena.alloc(instance), None);
        }
    }

    /// The declarations of an instance's module under its parameters, if the module is known.
    pub(super) fn instance_scope(&mut self, id: SymbolId) -> Option<ScopeId> {
        let Symbol { meaning: Meaning::Instance(instance, made), scope: outer, .. } = self.symbols[id.0] else {
            return None;
        };
        if made.is_some() {
            return made;
        }
        let (module, unit) = self.definition(instance.module?, false)?;
        self.spend(module.items.len() as u64, instance.span).ok()?;
        let scope = self.module_scope(module, unit);
        self.scopes[scope.0].is_instance = true;
        for (position, parameter) in settable(module).enumerate() {
            if let Some(value) = argument_for(instance.parameters, position, parameter.name) {
                self.set_parameter(scope, parameter, (value, outer));
            }
        }
        self.symbols[id.0].meaning = Meaning::Instance(instance, Some(scope));
        Some(scope)
    }
}
