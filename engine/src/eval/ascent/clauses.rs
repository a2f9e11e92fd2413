//! Writes operations as the clauses of an ascent rule. Outside a rule, the same clauses nest as Rust's `if` and `for`.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::names::{Names, Scope};
use crate::base::{Constructor, with_stack};
use crate::plan::{Columns, Op, Operand, Register, Site, TableId, has_column};
use crate::rules::Var;

/// Writes one rule or one clause of a function.
pub(super) struct Clauses<'a> {
    names: &'a Names<'a>,
    /// The Rust variables so far, and which one each register is.
    variables: RefCell<(Scope, FxHashMap<Register, String>)>,
    /// The registers that ascent's atoms bind, which are references.
    borrowed: BTreeSet<Register>,
    /// The tables used as ascent relations.
    pub looked_up: BTreeSet<TableId>,
}

pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}

fn tuple(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", Vec::from_iter(items.into_iter().map(|item| item + ",")).join(" "))
}

/// Text from the rule file as a comment. rustc refuses comments that change the direction of writing.
pub(super) fn commented(text: &str) -> String {
    let is_refused = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let comment = |line: &str| format!("        // {}", line.replace(is_refused, " ")).trim_end().to_owned() + "\n";
    text.lines().map(comment).collect()
}

impl<'a> Clauses<'a> {
    /// A register that holds several variables is named after the first of them.
    pub fn new<'n>(names: &'a Names<'a>, labels: impl Iterator<Item = (Var, Register, &'n str)>) -> Self {
        let (variables, borrowed, looked_up) = Default::default();
        let clauses = Clauses { names, variables, borrowed, looked_up };
        for (_, register, name) in BTreeSet::from_iter(labels.filter(|label| label.2 != "_")) {
            clauses.variable(register, name);
        }
        clauses
    }

    /// The name of a register. If it has none yet, it is named after `hint`.
    fn variable(&self, register: Register, hint: &str) -> String {
        let (scope, known) = &mut *self.variables.borrow_mut();
        // A name in capitals could be taken for a constant, such as `None`.
        known.entry(register).or_insert_with(|| scope.fresh(&hint.to_lowercase())).clone()
    }

    pub fn variables(&self, first: Register, count: usize, hint: &str) -> String {
        listed((first..first + count).map(|register| self.variable(register, hint)))
    }

    /// The name of a register that an atom binds.
    pub fn bind(&mut self, register: Register, hint: &str) -> String {
        self.borrowed.insert(register);
        self.variable(register, hint)
    }

    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Register(at) if self.borrowed.contains(&at) => format!("*{}", self.variable(at, "value")),
            Operand::Register(at) => self.variable(at, "value"),
            Operand::Constant(value) => self.names.value(value),
        }
    }

    pub fn operands(&self, operands: &[Operand]) -> String {
        listed(operands.iter().map(|&operand| self.operand(operand)))
    }

    /// For each column of a lookup that is not in its key, the register that it goes to, if any.
    fn outputs(&self, table: TableId, key: Columns, binds: &[(usize, Register)]) -> Vec<Option<Register>> {
        let outside = (0..self.names.plan.table(table).arity).filter(|&column| !has_column(key, column));
        outside.map(|column| binds.iter().find(|bind| bind.0 == column).map(|bind| bind.1)).collect()
    }

    /// With no key, ascent would take the first two atoms for a join that it may turn round, unless a test parts them.
    pub fn atom(&self, relation: &str, key: Columns, arguments: &str) -> String {
        format!("{}{relation}({arguments})", if key == 0 { "if true, " } else { "" })
    }

    /// An operation in the body of an ascent rule, where a lookup is an atom.
    pub fn in_rule(&mut self, op: &Op) -> String {
        let Op::Lookup { table, key, values, binds } = op else { return self.clause(op) };
        self.looked_up.insert(*table);
        // ascent would take a repeated variable for a test and not a part of the key, unless it is in braces.
        let is_repeated = |value| values.iter().filter(|&&other| other == value).count() > 1;
        let (mut values, mut outputs) = (values.iter(), self.outputs(*table, *key, binds).into_iter());
        let arguments = (0..self.names.plan.table(*table).arity).map(|column| match has_column(*key, column) {
            true => values.next().map(|&value| match is_repeated(value) {
                true => format!("{{ {} }}", self.operand(value)),
                false => self.operand(value),
            }),
            false => outputs.next().flatten().map(|register| self.bind(register, "value")),
        });
        let arguments = listed(arguments.map(|argument| argument.unwrap_or("_".to_owned())));
        self.atom(&self.names.relation(*table, "", ""), *key, &arguments)
    }

    /// Puts Rust statements that run `then` for each solution of `ops`. `gap` follows each opening brace.
    pub fn put_nested(&self, text: &mut String, ops: &[Op], gap: &str, then: impl FnOnce(&mut String)) {
        for op in ops {
            with_stack(|| self.put_clause(text, op));
            text.extend([" {", gap]);
        }
        then(text);
        *text += &" }".repeat(ops.len());
    }

    fn put_has_solution(&self, text: &mut String, ops: &[Op]) {
        *text += "(|| { ";
        self.put_nested(text, ops, " ", |text| *text += "return true;");
        *text += " false })()";
    }

    /// Bodies are written in place, so that a deep one is not copied at each level.
    fn put_clause(&self, text: &mut String, op: &Op) {
        match op {
            Op::Not(body) => {
                *text += "if !";
                self.put_has_solution(text, body);
            }
            Op::All { range, alternatives } => {
                *text += "if (|| { ";
                self.put_nested(text, range, " ", |text| {
                    *text += "if !(false";
                    for body in alternatives.iter() {
                        *text += " || ";
                        self.put_has_solution(text, body);
                    }
                    *text += ") { return false; }";
                });
                *text += " true })()";
            }
            Op::Aggregate { fold, body, term, is_keyed, out, site } => {
                let out = self.variable(*out, "total");
                *text += &format!("if let Some({out}) = engine::fold(db, Fold::{fold:?}, {is_keyed}, ");
                *text += "{ let mut values = Vec::new(); ";
                self.put_nested(text, body, " ", |text| *text += &format!("values.push({});", self.operand(*term)));
                *text += &format!(" values }}, {})", site.0);
            }
            _ => *text += &self.clause(op),
        }
    }

    fn clause(&self, op: &Op) -> String {
        let (names, one, all) = (self.names, |it: &Operand| self.operand(*it), |operands| self.operands(operands));
        match op {
            Op::Lookup { table, key, values, binds } => {
                let outputs = self.outputs(*table, *key, binds);
                let types = tuple(outputs.iter().map(|_| "Value".to_owned()));
                let pattern =
                    tuple(outputs.iter().map(|it| it.map_or("_".to_owned(), |it| self.variable(it, "value"))));
                let (table, values) = (names.table_id(*table), tuple(values.iter().map(one)));
                format!("for Row({pattern}) in engine::rows::<_, {types}, {key:#b}>(db, {table}, {values})")
            }
            Op::Forms { form, node, out } => {
                let (out, constructor) = (self.variable(*out, "forms"), names.constructor(Constructor::of_form(*form)));
                format!("if let Some({out}) = engine::forms(db, {}, {constructor})", one(node))
            }
            Op::Unpack { term, constructor, first, fields } => {
                let (fields, constructor) = (self.variables(*first, *fields, "part"), names.constructor(*constructor));
                format!("if let Some([{fields}]) = engine::unpack(db, {}, {constructor})", one(term))
            }
            Op::Construct { constructor, fields, out } => {
                let (out, constructor) = (self.variable(*out, "term"), names.constructor(*constructor));
                format!("if let {out} = engine::construct(db, {constructor}, &[{}])", all(fields))
            }
            Op::Prepend { items, tail, out } => {
                let out = self.variable(*out, "list");
                format!("if let {out} = engine::prepend(db, &[{}], {})", all(items), one(tail))
            }
            &Op::Builtin { builtin, ref operands, out, site: Site(site) } => {
                let variant: String = format!("{builtin:?}").chars().take_while(|&c| c != '(').collect();
                let merge = builtin.merge().map(|merge| format!("(FunctionId({}))", names.function_id(merge)));
                let (out, operands, merge) = (self.variable(out, &variant), all(operands), merge.unwrap_or_default());
                format!("if let Some({out}) = engine::builtin(db, Builtin::{variant}{merge}, &[{operands}], {site})")
            }
            Op::Call { function: id, arguments, out, site } => {
                let function = names.rules.function(*id);
                let arguments = arguments.iter().map(one).chain(function.is_input.then(|| site.0.to_string()));
                let arguments: String = arguments.map(|argument| format!(", {argument}")).collect();
                let call = format!("call::{}(db{arguments})", names.function(*id));
                match function.result {
                    Some(_) => format!("if let Some({}) = {call}", self.variable(*out, &function.name)),
                    None => format!("if {call}.is_some()"),
                }
            }
            Op::Equal(left, right) => format!("if {} == {}", one(left), one(right)),
            Op::OneOf(item, choices) => {
                format!("if [{}].contains(&{})", listed(choices.iter().map(|&choice| names.value(choice))), one(item))
            }
            Op::Compare(comparison, left, right) => {
                format!("if engine::compare(db, {}, Comparison::{comparison:?}, {})", one(left), one(right))
            }
            Op::Items { lists, first } => {
                let (position, items) =
                    (self.variable(*first, "position"), self.variables(first + 1, lists.len(), "item"));
                format!("for ({position}, [{items}]) in engine::items(db, [{}])", all(lists))
            }
            Op::Entries { map, first } => {
                format!("for [{}] in engine::entries(db, {})", self.variables(*first, 3, "entry"), one(map))
            }
            Op::Solve { relation, inputs } => {
                let relation = names.table_id(names.plan.relation(*relation).facts);
                format!("if engine::solve(db, {relation}, &[{}])", all(inputs))
            }
            Op::Not(_) | Op::All { .. } | Op::Aggregate { .. } => {
                let mut text = String::new();
                self.put_clause(&mut text, op);
                text
            }
            Op::StartCounter { size, saved, out } => {
                let out = self.variable(*out, "counter");
                format!("if let Some({out}) = engine::start_counter(db, {}, &[{}])", one(size), all(saved))
            }
            Op::CountElement { counter, position, first, saved } => {
                let saved = self.variables(*first, *saved, "saved");
                format!("if let Some([{saved}]) = engine::count_element(db, {}, {})", one(counter), one(position))
            }
        }
    }
}
