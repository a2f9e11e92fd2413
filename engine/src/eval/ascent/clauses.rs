//! Operations as the clauses of an ascent rule. Outside a rule, the same clauses nest as Rust's `if` and `for`.

use std::collections::BTreeSet;

use super::names::Names;
use crate::base::stack::with_stack;
use crate::plan::{Columns, Op, Operand, Register, TableId, has_column};
use crate::rules::Builtin;

pub(super) struct Clauses<'a> {
    names: &'a Names<'a>,
    /// The registers that ascent binds, which are references.
    borrowed: BTreeSet<Register>,
    /// The tables used as ascent relations.
    pub looked_up: BTreeSet<TableId>,
}

pub(super) fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn tuple(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().map(|item| item + ",").collect::<Vec<_>>().join(" "))
}

pub(super) fn registers(first: Register, count: usize) -> String {
    listed((first..first + count).map(|register| format!("r{register}")))
}

impl<'a> Clauses<'a> {
    pub fn new(names: &'a Names<'a>) -> Self {
        Clauses { names, borrowed: BTreeSet::new(), looked_up: BTreeSet::new() }
    }

    /// The name of a register that an atom binds.
    pub fn bind(&mut self, register: Register) -> String {
        self.borrowed.insert(register);
        format!("r{register}")
    }

    pub fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Register(register) if self.borrowed.contains(&register) => format!("*r{register}"),
            Operand::Register(register) => format!("r{register}"),
            Operand::Constant(value) => self.names.value(value),
        }
    }

    pub fn operands(&self, operands: &[Operand]) -> String {
        listed(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn bound_columns(&self, table: TableId, key: Columns, binds: &[(usize, Register)]) -> Vec<Option<Register>> {
        let outside = (0..self.names.plan.table(table).arity).filter(|&column| !has_column(key, column));
        outside.map(|column| binds.iter().find(|bind| bind.0 == column).map(|bind| bind.1)).collect()
    }

    /// An operation in the body of an ascent rule.
    pub fn in_rule(&mut self, op: &Op) -> String {
        let Op::Lookup { table, key, values, binds } = op else { return self.clause(op) };
        self.looked_up.insert(*table);
        // ascent would take a constant's name for a new variable, and a repeated variable for a test and not a key.
        let is_plain = |value: Operand| {
            matches!(value, Operand::Register(_)) && values.iter().filter(|&&other| other == value).count() == 1
        };
        let (mut values, mut outside) = (values.iter(), self.bound_columns(*table, *key, binds).into_iter());
        let arguments = (0..self.names.plan.table(*table).arity).map(|column| match has_column(*key, column) {
            true => values.next().map(|&value| match is_plain(value) {
                true => self.operand(value),
                false => format!("{{ {} }}", self.operand(value)),
            }),
            false => outside.next().flatten().map(|register| self.bind(register)),
        });
        let arguments = listed(arguments.map(|argument| argument.unwrap_or("_".to_owned())));
        // With no key, ascent would take the first two atoms for a join that it may turn round.
        format!("{}{}({arguments})", if *key == 0 { "if true, " } else { "" }, self.names.table(*table))
    }

    /// Rust statements that run `then` for each solution of `ops`.
    pub fn nested(&self, ops: &[Op], then: &str) -> String {
        let mut text = String::new();
        self.put_nested(&mut text, ops, |text| *text += then);
        text
    }

    fn put_nested(&self, text: &mut String, ops: &[Op], then: impl FnOnce(&mut String)) {
        for op in ops {
            with_stack(|| self.put_clause(text, op));
            *text += " { ";
        }
        then(text);
        *text += &" }".repeat(ops.len());
    }

    fn put_has_solution(&self, text: &mut String, ops: &[Op]) {
        *text += "(|| { ";
        self.put_nested(text, ops, |text| *text += "return true;");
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
                self.put_nested(text, range, |text| {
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
                *text += &format!("if let Some(r{out}) = fold(db, Fold::{fold:?}, {is_keyed}, ");
                *text += "{ let mut values = Vec::new(); ";
                self.put_nested(text, body, |text| *text += &format!("values.push({});", self.operand(*term)));
                *text += &format!(" values }}, {})", site.0);
            }
            _ => *text += &self.clause(op),
        }
    }

    fn clause(&self, op: &Op) -> String {
        let (names, one, all) =
            (self.names, |operand: &Operand| self.operand(*operand), |operands| self.operands(operands));
        match op {
            Op::Lookup { table, key, values, binds } => {
                let outside = self.bound_columns(*table, *key, binds);
                let types = tuple(outside.iter().map(|_| "Value".to_owned()));
                let pattern = tuple(outside.iter().map(|bound| bound.map_or("_".to_owned(), |at| format!("r{at}"))));
                format!(
                    "for Row({pattern}) in rows::<_, {types}, {key}>(db, {}, {})",
                    table.0,
                    tuple(values.iter().map(one))
                )
            }
            Op::Unpack { term, constructor, first, fields } => {
                let (fields, constructor) = (registers(*first, *fields), names.constructor(*constructor));
                format!("if let Some([{fields}]) = unpack(db, {}, {constructor})", one(term))
            }
            Op::Construct { constructor, fields, out } => {
                format!("if let r{out} = construct(db, {}, &[{}])", names.constructor(*constructor), all(fields))
            }
            Op::Prepend { items, tail, out } => {
                format!("if let r{out} = prepend(db, &[{}], {})", all(items), one(tail))
            }
            Op::Builtin { builtin, operands, out, site } => {
                let builtin = match builtin {
                    Builtin::Union(merge) => format!("Union({})", names.function(*merge)),
                    Builtin::Intersect(merge) => format!("Intersect({})", names.function(*merge)),
                    plain => format!("{plain:?}"),
                };
                format!("if let Some(r{out}) = builtin(db, Builtin::{builtin}, &[{}], {})", all(operands), site.0)
            }
            Op::Call { function, arguments, out, .. } if names.is_light[function.0 as usize] => {
                format!("if let Some(r{out}) = {}(db, &[{}])", names.function_body(*function), all(arguments))
            }
            Op::Call { function, arguments, out, site } => {
                format!(
                    "if let Some(r{out}) = call(db, {}, [{}], {})",
                    names.function(*function),
                    all(arguments),
                    site.0
                )
            }
            Op::Equal(left, right) => format!("if {} == {}", one(left), one(right)),
            Op::OneOf(item, choices) => {
                format!("if [{}].contains(&{})", listed(choices.iter().map(|&choice| names.value(choice))), one(item))
            }
            Op::Compare(comparison, left, right) => {
                format!("if compare(db, {}, Comparison::{comparison:?}, {})", one(left), one(right))
            }
            Op::Items { lists, first } => {
                format!("for (r{first}, [{}]) in items(db, [{}])", registers(first + 1, lists.len()), all(lists))
            }
            Op::Entries { map, first } => format!("for [{}] in entries(db, {})", registers(*first, 3), one(map)),
            Op::Solve { relation, inputs } => format!("if solve(db, {}, &[{}])", relation.0, all(inputs)),
            Op::Not(_) | Op::All { .. } | Op::Aggregate { .. } => {
                let mut text = String::new();
                self.put_clause(&mut text, op);
                text
            }
            Op::Open { size, saved, out } => {
                format!("if let Some(r{out}) = open_tally(db, {}, &[{}])", one(size), all(saved))
            }
            Op::Tick { tally, position, first, saved } => {
                format!(
                    "if let Some([{}]) = tick_tally(db, {}, {})",
                    registers(*first, *saved),
                    one(tally),
                    one(position)
                )
            }
        }
    }
}
