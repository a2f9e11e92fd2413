//! Prints the parts of a rule: expressions and premises.

use super::{Item, Printer, exprs};
use crate::base::{RelationId, Value, with_stack};
use crate::rules::builtins::{Definition, Syntax};
use crate::rules::core::{
    Builtin, Comparison, Expr, Fold, ForallRange, Function, Part, Premise, PremiseKind, Var, in_shown_columns, shown,
};
use crate::rules::notation::formula::Role;

impl Printer<'_> {
    pub(super) fn put_variable(&mut self, var: Var) {
        if let Some((_, form, arguments)) = self.form.filter(|form| form.0 == var) {
            return match arguments {
                [] => self.push_as(Role::Name, self.rules.name(form)),
                _ => self.put_applied(None, self.rules.name(form), &exprs(arguments)),
            };
        }
        let variable = &self.variables[var.0 as usize];
        match self.bindings.and_then(|bindings| bindings.value(var)) {
            Some(value) => self.put(self.typed(value, &variable.ty)),
            None if self.hides_names => self.push("_"),
            None => self.push_as(Role::Variable, &variable.name),
        }
    }

    pub(super) fn put_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Var(var) => self.put_variable(*var),
            Expr::Wildcard => self.push("_"),
            Expr::Constant(value) => self.put(Item::Value(*value)),
            Expr::Construct(constructor, fields) => self.put_term(*constructor, &exprs(fields)),
            Expr::List(items, tail) if matches!(**tail, Expr::Constant(Value::EMPTY_LIST)) => {
                self.put_all("[", &exprs(items), ", ", "]");
            }
            Expr::List(items, tail) => {
                self.put_all("[", &exprs(items), ", ", " | ");
                self.put_all("", &[Item::Expr(tail)], "", "]");
            }
            Expr::Call(function, arguments) => self.put_call(self.rules.function(*function), &exprs(arguments)),
            Expr::Builtin(builtin, operands) => self.put_builtin(*builtin, operands),
        }
    }

    fn put_builtin(&mut self, builtin: Builtin, operands: &[Expr]) {
        let Definition { name, syntax, .. } = builtin.definition();
        match syntax {
            Syntax::Index => {
                self.put(Item::Expr(&operands[0]));
                self.put_all("[", &exprs(&operands[1..]), " := ", "]");
            }
            Syntax::Infix(_) => {
                self.put_operand("", &operands[0]);
                self.put_operand(&format!(" {name} "), &operands[1]);
            }
            Syntax::Prefix if name.ends_with(char::is_alphabetic) => {
                self.put_operand(&format!("{name} "), &operands[0])
            }
            Syntax::Prefix => self.put_operand(name, &operands[0]),
            Syntax::Call | Syntax::Variadic => {
                let merge = builtin.merge().filter(|_| self.is_schematic);
                let merge = merge.map(|merge| Item::Text(&self.rules.function(merge).name));
                self.put_applied(None, name, &Vec::from_iter(exprs(operands).into_iter().chain(merge)));
            }
        }
    }

    /// Puts `operator` and then the operand, in parentheses if it has an operator of its own.
    fn put_operand(&mut self, operator: &str, operand: &Expr) {
        let is_nested = matches!(operand, Expr::Builtin(inner, _)
            if matches!(inner.definition().syntax, Syntax::Infix(_) | Syntax::Prefix));
        let (open, close) = if is_nested { ("(", ")") } else { ("", "") };
        self.push(operator);
        self.put_all(open, &[Item::Expr(operand)], "", close);
    }

    pub fn put_call(&mut self, function: &Function, arguments: &[Item]) {
        if !function.is_shown() {
            return self.push(&function.name);
        }
        self.put_applied(function.notation.as_ref(), &function.name, in_shown_columns(&function.parameters, arguments));
    }

    pub fn put_atom(&mut self, id: RelationId, arguments: &[Item]) {
        let (rules, relation) = (self.rules, self.rules.relation(id));
        if !relation.is_shown() {
            return self.push(rules.name(id));
        }
        self.put_applied(relation.notation.as_ref(), rules.name(id), in_shown_columns(rules.columns(id), arguments));
    }

    fn put_body(&mut self, body: &[Premise]) {
        for (position, premise) in shown(body).enumerate() {
            self.push(if position == 0 { "" } else { ", " });
            if self.out.len() <= self.limit {
                with_stack(|| self.put_premise(premise));
            }
        }
    }

    pub fn put_premise(&mut self, premise: &Premise) {
        let mut infix = |left, symbol, right| self.put_all("", &[left, right].map(Item::Expr), symbol, "");
        match &premise.kind {
            _ if !premise.is_shown() => self.push(premise.location.text()),
            PremiseKind::Atom(relation, arguments) => self.put_atom(*relation, &exprs(arguments)),
            PremiseKind::Holds(function, arguments) => self.put_call(self.rules.function(*function), &exprs(arguments)),
            PremiseKind::Equal(left, right) => infix(left, " = ", right),
            PremiseKind::Compare(comparison, left, right) => infix(left, comparator(*comparison), right),
            PremiseKind::Item(item, list) => infix(item, " ∈ ", list),
            PremiseKind::Entry(key, value, map) => {
                infix(key, " ↦ ", value);
                self.put_all(" ∈ ", &[Item::Expr(map)], "", "");
            }
            PremiseKind::Not(body) => match &body[..] {
                [] => self.push("false"),
                [Premise { kind: PremiseKind::Equal(left, right), .. }] => infix(left, " ≠ ", right),
                [Premise { kind: PremiseKind::Item(item, list), .. }] => infix(item, " ∉ ", list),
                _ => {
                    self.push("¬(");
                    self.put_body(body);
                    self.push(")");
                }
            },
            PremiseKind::Forall(forall) => {
                self.put_range(&forall.range);
                for (position, body) in forall.alternatives.iter().enumerate() {
                    self.push(if position == 0 { ". " } else { " ∨ " });
                    self.put_body(body);
                }
            }
            PremiseKind::Aggregate(aggregate) => {
                self.put_variable(aggregate.result);
                let name = match aggregate.fold {
                    Fold::Sum => " = sum {",
                    Fold::Min => " = min {",
                    Fold::Max => " = max {",
                    Fold::List => " = list {",
                };
                let written = aggregate.term.parts().next().filter(|_| aggregate.is_keyed);
                self.put_all(name, &[Item::Expr(written.unwrap_or(&aggregate.term))], "", " | ");
                self.put_body(&aggregate.body);
                self.push("}");
            }
        }
    }

    pub fn put_range(&mut self, range: &ForallRange) {
        self.push("∀ ");
        match range {
            ForallRange::Lists(lists) => {
                for (position, (var, list)) in lists.iter().enumerate() {
                    let pair = [Item::Expr(&Expr::Var(*var)), Item::Expr(list)];
                    self.put_all(if position == 0 { "" } else { ", " }, &pair, " ∈ ", "");
                }
            }
            ForallRange::Map(key, value, map) => {
                self.put_all("", &exprs(&[Expr::Var(*key), Expr::Var(*value)]), " ↦ ", " ∈ ");
                self.put_expr(map);
            }
        }
    }
}

fn comparator(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::NotEqual => " ≠ ",
        Comparison::Less => " < ",
        Comparison::LessOrEqual => " ≤ ",
        Comparison::Greater => " > ",
        Comparison::GreaterOrEqual => " ≥ ",
    }
}
