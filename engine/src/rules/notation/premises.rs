//! Prints the parts of a rule: expressions and premises.

use super::grouping::{Kind, Notation, Operator, Outline};
use super::{Item, Printer, exprs};
use crate::base::{Constructor, RelationId, Value, with_stack};
use crate::rules::builtins::{Definition, Modes, Syntax};
use crate::rules::core::{
    Aggregate, Builtin, Comparison, Expr, Fold, Forall, ForallRange, Function, Part, Piece, Premise, PremiseKind,
    Purpose, StandsFor, Template, Var, in_shown_columns, shown,
};
use crate::rules::notation::formula::Role;

impl Printer<'_> {
    pub(super) fn put_variable(&mut self, var: Var) {
        if let Some((_, form, arguments)) = self.form.filter(|form| form.0 == var) {
            return self.put_form(form, &exprs(arguments));
        }
        let variable = &self.variables[var.0 as usize];
        match (self.value_of(var), &variable.stands_for) {
            (Some(value), _) => self.put_operand(self.abbreviated(value, variable.notation.as_deref()), self.around),
            (None, Some(StandsFor::Expr(expr))) => self.put_operand(Item::Expr(expr), self.around),
            (None, _) if self.hides_names => self.push("_"),
            (None, Some(StandsFor::Aggregate(aggregate))) => self.put_aggregate(aggregate),
            (None, Some(StandsFor::Comprehension(comprehension))) => self.put_comprehension(comprehension),
            (None, Some(StandsFor::Source(location))) => self.push(location.text()),
            (None, None) if variable.name == "_" => self.put_expr(&Expr::Wildcard),
            (None, None) => {
                self.part_from_word();
                self.push_as(Role::Variable, &variable.name);
            }
        }
    }

    fn value_of(&self, var: Var) -> Option<Value> {
        self.bindings?.value(var)
    }

    /// A notation such as `{keyword}{signing}` leaves the space to its values, and a variable has none.
    fn part_from_word(&mut self) {
        if self.is_schematic && self.out.ends_with(|it: char| it.is_ascii_alphanumeric() || it == '_') {
            self.push(" ");
        }
    }

    /// A node, shown by its form and the `parts` that follow the node in that fact.
    pub(super) fn put_form(&mut self, form: RelationId, parts: &[Item]) {
        let rules = self.rules;
        match rules.relation(form).notation.as_ref().filter(|_| rules.is_form(form)) {
            Some(template) => {
                let notation =
                    Notation { template, columns: rules.columns(form), precedence: None, kind: Kind::Constructor };
                self.put_notation(notation, &[&[Item::Text("")], parts].concat());
            }
            None if self.put_in_syntax(Constructor::of_form(form), parts) => {}
            None if parts.is_empty() => self.push_as(Role::Name, rules.name(form)),
            None => self.put_applied(rules.name(form), parts),
        }
    }

    pub(super) fn put_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Var(var) => self.put_variable(*var),
            Expr::Wildcard => {
                self.part_from_word();
                self.push("_");
            }
            Expr::Constant(value) => self.put_operand(Item::Value(*value), self.around),
            Expr::Construct(constructor, fields) => self.put_term(*constructor, &exprs(fields)),
            Expr::List(items, tail) => self.put_cells(items, tail),
            Expr::Call(function, arguments) => self.put_call(self.rules.function(*function), &exprs(arguments)),
            Expr::Builtin(builtin, operands) => self.put_builtin(*builtin, operands),
        }
    }

    pub(super) fn put_cells(&mut self, items: &[Expr], tail: &Expr) {
        if matches!(tail, Expr::Constant(Value::EMPTY_LIST)) {
            return self.put_all("[", &exprs(items), ", ", "]");
        }
        self.put_all("[", &exprs(items), ", ", " | ");
        self.put_all("", &[Item::Expr(tail)], "", "]");
    }

    fn put_builtin(&mut self, builtin: Builtin, operands: &[Expr]) {
        let Definition { name, syntax, .. } = builtin.definition();
        match syntax {
            Syntax::Index => {
                self.put_operand(Item::Expr(&operands[0]), self.around.before(Operator::default()));
                self.put_all("[", &exprs(&operands[1..]), " := ", "]");
            }
            Syntax::Infix(level) => {
                let outline = Outline::built_in(Some(*level));
                self.put_grouped(outline, |printer, outer| {
                    printer.put_operand(Item::Expr(&operands[0]), outer.before(outline.operator()));
                    printer.push(&format!(" {name} "));
                    printer.put_operand(Item::Expr(&operands[1]), outer.after(outline.operator()));
                });
            }
            Syntax::Prefix => {
                let outline = Outline::built_in(None);
                self.put_grouped(outline, |printer, outer| {
                    printer.push(name);
                    printer.push(if name.ends_with(char::is_alphabetic) { " " } else { "" });
                    printer.put_operand(Item::Expr(&operands[0]), outer.after(outline.operator()));
                });
            }
            // A step that was left out is kept as 0.
            Syntax::Call if builtin == Builtin::Range && self.is_number(&operands[2], 0) => {
                self.put_applied(name, &exprs(&operands[..2]));
            }
            Syntax::Call | Syntax::Variadic => {
                let merge = builtin.merge().filter(|_| self.is_schematic);
                let merge = merge.map(|merge| Item::Text(&self.rules.function(merge).name));
                self.put_applied(name, &Vec::from_iter(exprs(operands).into_iter().chain(merge)));
            }
        }
    }

    fn is_number(&self, expr: &Expr, number: i64) -> bool {
        matches!(expr, Expr::Constant(value) if self.terms.as_number(*value) == Some(number))
    }

    pub fn put_call(&mut self, function: &Function, arguments: &[Item]) {
        if !function.is_shown() {
            return self.push(&function.name);
        }
        let Function { parameters: columns, precedence, .. } = function;
        let kind = function.result.as_ref().map_or(Kind::Statement, Kind::Function);
        match &function.notation {
            Some(template) => {
                self.put_notation(Notation { template, columns, precedence: *precedence, kind }, arguments)
            }
            None => self.put_applied(&function.name, in_shown_columns(columns, arguments)),
        }
    }

    pub fn put_atom(&mut self, id: RelationId, arguments: &[Item]) {
        let (rules, relation) = (self.rules, self.rules.relation(id));
        if !relation.is_shown() {
            return self.push(rules.name(id));
        }
        let (columns, kind) = (rules.columns(id), Kind::Statement);
        let is_form = self.is_schematic && rules.is_form(id);
        if is_form && relation.notation.is_none() && self.put_as_equation(id, arguments) {
            return;
        }
        // With a wildcard in it, a form such as `{a} {op} {b}` would have nothing left to be known by.
        let has_wildcard = arguments.iter().any(|argument| matches!(argument, Item::Expr(Expr::Wildcard)));
        let Some(template) = relation.notation.as_ref().filter(|it| !(is_form && has_wildcard && is_unmarked(it)))
        else {
            return self.put_applied(rules.name(id), in_shown_columns(columns, arguments));
        };
        // A form's notation leaves out the node, so a rule has to say which one is meant: `e = λx. body`.
        if is_form && matches!(arguments[0], Item::Expr(Expr::Var(_))) {
            self.put_all("", &arguments[..1], "", " = ");
        }
        self.put_notation(Notation { template, columns, precedence: None, kind }, arguments);
    }

    /// Puts the atom `app(e, f, a)` as `e = f a`, and returns whether the grammar has a syntax for it.
    fn put_as_equation(&mut self, form: RelationId, arguments: &[Item]) -> bool {
        let (length, marks) = (self.out.len(), self.marks.len());
        if !matches!(arguments[0], Item::Expr(Expr::Wildcard)) {
            self.put_all("", &arguments[..1], "", " = ");
        }
        let is_put = self.put_in_syntax(Constructor::of_form(form), &arguments[1..]);
        if !is_put {
            self.out.truncate(length);
            self.marks.truncate(marks);
        }
        is_put
    }

    fn put_body(&mut self, body: &[Premise]) {
        for (position, premise) in as_written(body).enumerate() {
            self.push(if position == 0 { "" } else { ", " });
            if self.out.len() <= self.limit {
                with_stack(|| self.put_premise(premise));
            }
        }
    }

    pub fn put_premise(&mut self, premise: &Premise) {
        // Until a made-up variable has a value, its definition would only say that a thing equals itself.
        if let Purpose::Defines(var) = premise.purpose
            && premise.is_shown()
            && self.value_of(var).is_none()
        {
            return self.put_variable(var);
        }
        if let (Purpose::Matches(node), PremiseKind::Atom(form, arguments)) = (premise.purpose, &premise.kind) {
            self.put_all("", &[Item::Expr(&Expr::Var(node))], "", " = ");
            return self.put_form(*form, &exprs(&arguments[1..]));
        }
        // A built-in test such as `contains(a, b)` is kept as an equation with 1.
        if let PremiseKind::Equal(test @ Expr::Builtin(builtin, _), one) = &premise.kind
            && matches!(builtin.definition().modes, Modes::Test)
            && premise.is_shown()
            && self.is_number(one, 1)
        {
            return self.put(Item::Expr(test));
        }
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
            PremiseKind::Not(body) if is_choice(premise, body) => {
                for (position, alternative) in body.iter().flat_map(Premise::nested_bodies).enumerate() {
                    self.push(if position == 0 { "(" } else { " ∨ " });
                    self.put_body(alternative);
                }
                self.push(")");
            }
            PremiseKind::Not(body) => match Vec::from_iter(as_written(body))[..] {
                [] if body.is_empty() => self.push("false"),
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
                self.put_alternatives(". ", &forall.alternatives);
            }
            PremiseKind::Aggregate(aggregate) => {
                self.put_variable(aggregate.result);
                self.push(" = ");
                self.put_aggregate(aggregate);
            }
        }
    }

    fn put_alternatives(&mut self, opening: &str, alternatives: &[Vec<Premise>]) {
        let is_true = alternatives.iter().all(|body| as_written(body).next().is_none());
        for (position, body) in alternatives.iter().enumerate().filter(|_| !is_true) {
            self.push(if position == 0 { opening } else { " ∨ " });
            self.put_body(body);
        }
    }

    /// `[t | e ∈ es, Γ ⊢ e : t]`.
    fn put_comprehension(&mut self, Forall { range, alternatives, collects }: &Forall) {
        self.push("[");
        collects.iter().for_each(|collect| self.put_variable(collect.item));
        self.push(" | ");
        self.put_elements(range);
        self.put_alternatives(", ", alternatives);
        self.push("]");
    }

    fn put_aggregate(&mut self, aggregate: &Aggregate) {
        let term = aggregate.term.parts().next().filter(|_| aggregate.is_keyed).unwrap_or(&aggregate.term);
        let is_count = self.is_number(term, 1);
        let mut open = |name| self.put_all(name, &[Item::Expr(term)], "", " | ");
        match aggregate.fold {
            Fold::Sum if is_count => self.push("count {"),
            Fold::Sum => open("sum {"),
            Fold::Min => open("min {"),
            Fold::Max => open("max {"),
            Fold::List => open("list {"),
        }
        self.put_body(&aggregate.body);
        self.push("}");
    }

    pub fn put_range(&mut self, range: &ForallRange) {
        self.push("∀ ");
        self.put_elements(range);
    }

    fn put_elements(&mut self, range: &ForallRange) {
        match range {
            ForallRange::Lists(lists) => {
                for (position, (var, list)) in lists.iter().enumerate() {
                    let pair = [Item::Expr(&Expr::Var(*var)), Item::Expr(list)];
                    self.put_all(if position == 0 { "" } else { ", " }, &pair, " ∈ ", "");
                }
            }
            ForallRange::Map(key, value, map) => {
                self.put_all("", &exprs(&[Expr::Var(*key), Expr::Var(*value)]), " ↦ ", " ∈ ");
                self.put(Item::Expr(map));
            }
        }
    }
}

/// The premises that the user wrote, in the user's order, which may not be the one that they are evaluated in.
pub(crate) fn as_written(body: &[Premise]) -> impl Iterator<Item = &Premise> {
    let mut premises = Vec::from_iter(shown(body).filter(|premise| premise.purpose == Purpose::Written));
    premises.sort_by_key(|premise| premise.location.range.start);
    premises.into_iter()
}

/// Whether this negation is what `a; b` in an aggregate is kept as: `!(!a, !b)`, with the one place for all three.
fn is_choice(negation: &Premise, body: &[Premise]) -> bool {
    let is_denial =
        |it: &Premise| matches!(it.kind, PremiseKind::Not(_)) && it.location.range == negation.location.range;
    body.len() > 1 && body.iter().all(is_denial)
}

/// Whether a notation has no text but spaces.
fn is_unmarked(Template(pieces): &Template) -> bool {
    pieces.iter().all(|piece| !matches!(piece, Piece::Text(text) if !text.trim().is_empty()))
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
