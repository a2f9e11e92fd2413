//! Finds the roots among the members of modules and the statements of processes.

use rulecheck_engine::tokens::with_stack;

use super::generate::Region;
use super::roots::Root;
use super::scopes::ScopeId;
use super::symbols::Meaning;
use super::{Elaborator, Stop};
use crate::sv::syntax::ast::{Declaration, Instance, Item, Role};
use crate::sv::syntax::skip::Skip;

/// How many nodes generate loops may bring a file to.
const MAX_GENERATED_NODES: usize = 8_000_000;

impl<'a> Elaborator<'a, '_> {
    /// Sizes the items of a file, module or package, whose names are declared in `scope`.
    pub(super) fn body(&mut self, scope: ScopeId, items: &'a [Item<'a>]) {
        let mut regions = Vec::new();
        self.unroll(Region { scope, items, repeated_by: None }, &mut regions);
        for Region { scope, items, repeated_by } in regions {
            if let Some(span) = repeated_by.filter(|_| self.roots.nodes_made > MAX_GENERATED_NODES) {
                let what = format!("generate loops make more than {MAX_GENERATED_NODES} nodes of expressions");
                return self.give_up(self.limit(span, what), span);
            }
            for item in items {
                self.roots.is_repeated = repeated_by.is_some();
                self.member(scope, item);
            }
        }
    }

    fn member(&mut self, scope: ScopeId, item: &'a Item<'a>) {
        match *item {
            Item::Module(module) => {
                let inner = self.top_scope(module, scope);
                with_stack(|| self.body(inner, module.items));
            }
            Item::Function(function) => {
                let inner = self.function_scope(scope, function);
                self.declaration(inner, &function.result);
                function.items.iter().for_each(|item| self.statement(inner, item, Some(&function.result)));
            }
            Item::Instances(all) => all.iter().for_each(|instance| self.connections(scope, instance)),
            Item::Continuous(all) => all.iter().for_each(|assignment| self.root(scope, Root::Standalone(assignment))),
            Item::Process(body) => self.statement(scope, body, None),
            Item::Declarations(_) | Item::Skipped(..) => self.statement(scope, item, None),
            _ => {}
        }
    }

    /// `result` is that of the function around the statement.
    fn statement(&mut self, scope: ScopeId, item: &'a Item<'a>, result: Option<&'a Declaration<'a>>) {
        with_stack(|| match *item {
            Item::Declarations(all) => all.iter().for_each(|declaration| self.declaration(scope, declaration)),
            Item::Block(_, items) => {
                let inner = self.block_scope(scope, items);
                items.iter().for_each(|item| self.statement(inner, item, result));
            }
            Item::If(branches, otherwise) => {
                for (condition, branch) in branches {
                    self.root(scope, Root::Standalone(condition));
                    self.statement(scope, branch, result);
                }
                self.statement(scope, otherwise, result);
            }
            Item::Case(selector, arms) => {
                self.root(scope, Root::Case(selector, arms));
                arms.iter().for_each(|(_, arm)| self.statement(scope, arm, result));
            }
            Item::Loop(each) => {
                let inner = self.block_scope(scope, each.start);
                each.start.iter().for_each(|item| self.statement(inner, item, result));
                each.condition.iter().chain(each.steps).for_each(|e| self.root(inner, Root::Standalone(e)));
                self.statement(inner, &each.body, result);
            }
            Item::Repeat(count, body) => {
                self.root(scope, Root::Standalone(count));
                self.statement(scope, body, result);
            }
            Item::Foreach(array, indices, body) => {
                self.root(scope, Root::Mentioned(array));
                let inner = self.foreach_scope(scope, indices, array.span);
                self.statement(inner, body, result);
            }
            Item::Timed(events, body) => {
                events.iter().for_each(|event| self.root(scope, Root::Mentioned(event)));
                self.statement(scope, body, result);
            }
            Item::Expression(e) => self.root(scope, Root::Mentioned(e)),
            Item::Return(Some(value)) => {
                let variable = result.and_then(|result| self.look_up(scope, result.name, |_| true).ok().flatten());
                self.root(scope, variable.map_or(Root::Standalone(value), |id| Root::GivenTo(id, value)));
            }
            Item::Skipped(skip, span, _) => self.skipped.add(skip, span),
            _ => {}
        });
    }

    fn declaration(&mut self, scope: ScopeId, declaration: &'a Declaration<'a>) {
        let Some(id) = self.own_symbol(scope, declaration.name) else { return };
        self.budget.start_item();
        let symbol = &self.symbols[id.0];
        // A port that is declared twice has its value in one of the two.
        let given = matches!(symbol.meaning, Meaning::Declared(_, Some(_))).then(|| symbol.initialiser()).flatten();
        let value = given.map(|(value, _)| value).or(declaration.value);
        if symbol.as_untyped().is_some() {
            if let Err(stop) = self.untyped_value(id) {
                self.give_up(stop, declaration.span);
            }
            return self.finish_roots();
        }
        match (self.symbol_type(id), declaration.role, value) {
            // A declaration with no value has no expression to size, so it is not counted as skipped.
            (Err(Stop::Skip(_)), _, None) | (Ok(_), Role::Genvar, _) => {}
            (Err(stop), ..) => self.give_up(stop, declaration.span),
            (Ok(ty), Role::Type { .. }, _) | (Ok(ty), _, None) => self.declaration_root(declaration, ty),
            (Ok(_), _, Some(value)) => self.root(scope, Root::GivenTo(id, value)),
        }
    }

    /// An input is given its value as in an assignment. What other ports connect to has no context.
    fn connections(&mut self, scope: ScopeId, instance: &'a Instance<'a>) {
        self.budget.start_item();
        let module = instance.module.and_then(|name| self.definition(name, false));
        let symbol = instance.name.and_then(|name| self.own_symbol(scope, name)).filter(|_| !instance.is_array);
        let inside = symbol.and_then(|id| self.instance_scope(id));
        if inside.is_none() && instance.module.is_some() {
            if instance.connections.iter().any(|connection| connection.value.is_some()) {
                self.skipped.add(Skip::Connection, instance.span);
            }
            return;
        }
        for (position, connection) in instance.connections.iter().enumerate() {
            let Some(value) = connection.value else { continue };
            let name = connection.name.or_else(|| *module?.0.ports.get(position)?);
            let port = inside.zip(name).and_then(|(inside, name)| self.own_symbol(inside, name));
            let is_input = |meaning| matches!(meaning, Meaning::Declared(Declaration { role: Role::Input, .. }, _));
            match port.filter(|id| is_input(self.symbols[id.0].meaning)) {
                // An error in the port's type belongs to its module.
                Some(id) if self.symbol_type(id).is_err() => self.skipped.add(Skip::Connection, instance.span),
                Some(id) if self.symbol_type(id).is_ok_and(|ty| ty.skip_reason().is_none()) => {
                    self.root(scope, Root::GivenTo(id, value));
                }
                _ => self.root(scope, Root::Mentioned(value)),
            }
        }
    }
}
