//! Prints the parts of a rule: expressions and premises.

use super::{Item, Printer, exprs};
use crate::base::schema::RelationId;
use crate::base::stack::with_stack;
use crate::base::value::Value;
use crate::rules::core::{Builtin, Comparison, Expr, Fold, ForallRange, FunctionId, Premise, PremiseKind, Var};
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
            Expr::Call(function, arguments) => self.put_call(*function, arguments),
            Expr::Builtin(builtin @ (Builtin::Get | Builtin::Insert), operands) => {
                self.put(Item::Expr(&operands[0]));
                self.put_all("[", &exprs(&operands[1..]), if *builtin == Builtin::Get { "" } else { " := " }, "]");
            }
            Expr::Builtin(builtin @ (Builtin::Union(merge) | Builtin::Intersect(merge)), maps) if self.is_schematic => {
                let operands = [exprs(maps), vec![Item::Text(&self.rules.function(*merge).name)]].concat();
                self.put_applied(None, operator(*builtin).unwrap_or_else(|name| name), &operands);
            }
            Expr::Builtin(builtin, operands) => match operator(*builtin) {
                Ok(operator) => self.put_operation(operator, operands),
                Err(name) => self.put_applied(None, name, &exprs(operands)),
            },
        }
    }

    fn put_operation(&mut self, symbol: &str, operands: &[Expr]) {
        for (position, operand) in operands.iter().enumerate() {
            self.push(if position + 1 == operands.len() { symbol } else { "" });
            let is_nested = matches!(operand, Expr::Builtin(inner, _) if operator(*inner).is_ok());
            let (open, close) = if is_nested { ("(", ")") } else { ("", "") };
            self.put_all(open, &[Item::Expr(operand)], "", close);
        }
    }

    fn put_call(&mut self, function: FunctionId, arguments: &[Expr]) {
        let function = self.rules.function(function);
        self.put_applied(function.notation.as_ref(), &function.name, &exprs(arguments));
    }

    pub fn put_atom(&mut self, relation: RelationId, arguments: &[Item]) {
        self.put_applied(self.rules.relation(relation).notation.as_ref(), self.rules.name(relation), arguments);
    }

    fn put_body(&mut self, body: &[Premise]) {
        for (position, premise) in body.iter().enumerate() {
            self.push(if position == 0 { "" } else { ", " });
            if self.out.len() <= self.limit {
                with_stack(|| self.put_premise(premise));
            }
        }
    }

    pub fn put_premise(&mut self, premise: &Premise) {
        let mut infix = |left, symbol, right| self.put_all("", &[left, right].map(Item::Expr), symbol, "");
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => self.put_atom(*relation, &exprs(arguments)),
            PremiseKind::Holds(function, arguments) => self.put_call(*function, arguments),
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

/// What stands before a built-in's last operand, or else the name that it is called by.
fn operator(builtin: Builtin) -> Result<&'static str, &'static str> {
    use Builtin::*;
    match builtin {
        Add => Ok(" + "),
        Subtract => Ok(" - "),
        Multiply => Ok(" * "),
        Divide => Ok(" / "),
        Remainder => Ok(" % "),
        Power => Ok(" ^ "),
        Negate => Ok("-"),
        BitAnd => Ok(" band "),
        BitOr => Ok(" bor "),
        BitXor => Ok(" bxor "),
        BitNot => Ok("bnot "),
        ShiftLeft => Ok(" bshl "),
        ShiftRight => Ok(" bshr "),
        ShiftRightUnsigned => Ok(" bshru "),
        LogicalAnd => Ok(" land "),
        LogicalOr => Ok(" lor "),
        LogicalXor => Ok(" lxor "),
        LogicalNot => Ok("lnot "),
        Min => Err("min"),
        Max => Err("max"),
        Cat => Err("cat"),
        Strlen => Err("strlen"),
        Substr => Err("substr"),
        ToString => Err("to_string"),
        ToNumber => Err("to_number"),
        Ord => Err("ord"),
        Contains => Err("contains"),
        Match => Err("match"),
        Range => Err("range"),
        Length => Err("length"),
        Append => Err("append"),
        Reverse => Err("reverse"),
        Get | Insert => Err("index"),
        Remove => Err("remove"),
        Keys => Err("keys"),
        ToMap => Err("to_map"),
        Union(_) => Err("union"),
        Intersect(_) => Err("intersect"),
    }
}
