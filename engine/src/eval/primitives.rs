//! What rules do besides reading and writing tables. Both executors and the replay call these, so all three agree.

use rustc_hash::FxHashSet;

use super::Database;
use super::budget::{STEPS_PER_FACT, STEPS_PER_WORD};
use super::table::{Cursor, agrees};
use crate::base::{Constructor, RelationId, Tag, Terms, Value, combine_maps};
use crate::plan::Site;
use crate::rules::builtins::{Computed, Cost, Evaluation};
use crate::rules::{Builtin, Comparison, Fold, FunctionId};

/// Making this many words of terms costs as much of the budget as one fact.
const WORDS_PER_FACT: usize = 4;
/// What it costs to make a list again, for each of its items.
const STEPS_PER_ITEM: usize = 4;

impl Database<'_> {
    /// Computes a relation that has no `in` columns. For a judgement, computes all such relations that it rests on.
    pub(crate) fn prepare(&self, relation: RelationId) {
        self.scheduler.prepare(self, relation);
    }

    /// Finds all answers to one goal of a prepared judgement.
    pub(crate) fn solve(&self, relation: RelationId, inputs: &[Value]) {
        self.scheduler.solve_all(self, relation, [inputs]);
    }

    /// The result of a call; for a predicate, some value if it holds.
    #[inline(always)]
    pub(crate) fn call(&self, id: FunctionId, arguments: impl AsRef<[Value]>, site: Option<Site>) -> Option<Value> {
        self.calls.call(self, id, arguments, site)
    }

    #[cold]
    pub(super) fn fault(&self, site: Option<Site>, message: String) {
        self.faults.record(message, site.map(|site| self.shared.plan.sites[site.0 as usize].clone()));
    }

    #[inline(always)]
    pub(crate) fn construct(&self, constructor: Constructor, fields: &[Value]) -> Value {
        self.budget.pay(STEPS_PER_WORD * fields.len());
        self.terms.borrow_mut().construct(constructor, fields)
    }

    #[inline(always)]
    pub(crate) fn prepend(&self, items: &[Value], tail: Value) -> Value {
        self.budget.pay(STEPS_PER_FACT / 2 * items.len());
        self.terms.borrow_mut().prepend(items, tail)
    }

    /// The facts of a form about a node, parsed or built, as a list of built nodes. Absent if there are none.
    pub(crate) fn forms(&self, form: RelationId, node: Value) -> Option<Value> {
        let constructor = Constructor::of_form(form);
        if node.is(Tag::Built) {
            let has_form = self.terms.borrow().fields_if(node, constructor).is_some();
            return has_form.then(|| self.prepend(&[node], Value::EMPTY_LIST));
        }
        let table = self.facts(form);
        let rows = std::iter::successors(Some(table.search(1, &[node])?), |at| table.next(1, at.rest));
        let add = |list, at: Cursor| self.prepend(&[self.construct(constructor, &table.row(at.row)[1..])], list);
        Some(rows.fold(Value::EMPTY_LIST, add))
    }

    /// The facts that agree with each value given. That of a built node is in no table, so it is made here.
    pub(crate) fn matching(&self, relation: RelationId, given: &[Option<Value>]) -> Vec<Vec<Value>> {
        match given {
            &[Some(node), ..] if node.is(Tag::Built) && self.shared.rules.relation(relation).is_built => {
                let row = self
                    .terms
                    .borrow()
                    .fields_if(node, Constructor::of_form(relation))
                    .map(|it| [&[node], it].concat());
                Vec::from_iter(row.filter(|row| agrees(row, given)))
            }
            _ => self.facts(relation).matching(given),
        }
    }

    pub(crate) fn entries(&self, map: Value) -> Vec<(Value, Value)> {
        let entries = self.terms.borrow().entries(map);
        if self.budget.pay(entries.len()) { entries } else { Vec::new() }
    }

    #[inline]
    pub(crate) fn compare(&self, comparison: Comparison, left: Value, right: Value) -> bool {
        let order = || self.terms.borrow().compare(left, right);
        match comparison {
            Comparison::NotEqual => left != right,
            Comparison::Less => order().is_lt(),
            Comparison::LessOrEqual => order().is_le(),
            Comparison::Greater => order().is_gt(),
            Comparison::GreaterOrEqual => order().is_ge(),
        }
    }

    /// In compiled rules `builtin` is a constant, so only one arm of this is left, and `a + b` becomes an addition.
    #[inline(always)]
    pub(crate) fn builtin(&self, builtin: Builtin, operands: &[Value], site: Option<Site>) -> Option<Value> {
        match (builtin.definition().cost, builtin.definition().evaluation) {
            (Cost::Constant(_), Evaluation::Read(read)) => read(&self.terms.borrow(), operands),
            (Cost::Constant(_), Evaluation::Checked(apply)) => {
                let small = || Value::small(apply(operands[0].as_small()?, operands[operands.len() - 1].as_small()?)?);
                small().or_else(|| self.pay_and_evaluate(builtin, operands, site))
            }
            (Cost::Constant(_), Evaluation::Choose(order)) => match (operands[0].as_small(), operands[1].as_small()) {
                (Some(a), Some(b)) => Some(operands[usize::from(a.cmp(&b) != order)]),
                _ => self.pay_and_evaluate(builtin, operands, site),
            },
            _ => self.pay_and_evaluate(builtin, operands, site),
        }
    }

    #[inline(never)]
    fn pay_and_evaluate(&self, builtin: Builtin, operands: &[Value], site: Option<Site>) -> Option<Value> {
        if !self.budget.pay(steps(&self.terms.borrow(), builtin.definition().cost, operands)) {
            return None;
        }
        let size_before = self.terms.borrow().size();
        let computed = self.evaluate(builtin, operands, site);
        self.budget.pay_for_facts((self.terms.borrow().size() - size_before) / WORDS_PER_FACT);
        computed.map_err(|message| self.fault(site, message)).ok()?
    }

    fn evaluate(&self, builtin: Builtin, operands: &[Value], site: Option<Site>) -> Computed {
        match builtin.definition().evaluation {
            Evaluation::Sequence(describe) => {
                let bounds = [0, 1, 2].map(|at| self.terms.borrow().as_number(operands[at]).unwrap_or(0).into());
                self.sequence(describe(bounds))
            }
            Evaluation::Combine(keep) => {
                let merge = |left, right| self.call(builtin.merge()?, [left, right], site);
                Ok(combine_maps(&self.terms, [operands[0], operands[1]], keep, 0, &merge))
            }
            _ => builtin.apply(&mut self.terms.borrow_mut(), operands),
        }
    }

    fn sequence(&self, [first, step, count]: [i128; 3]) -> Computed {
        if count > i128::from(self.budget.max_facts) {
            return Err(format!("a range of {count} numbers is past the limit on facts (--max-facts raises it)"));
        }
        Ok(self.budget.pay(STEPS_PER_ITEM * count as usize).then(|| {
            let mut terms = self.terms.borrow_mut();
            let items: Vec<Value> = (0..count).map(|at| terms.number((first + at * step) as i64)).collect();
            terms.list(&items)
        }))
    }

    /// The value of an aggregate. It does not depend on the order of `values`, and neither does an overflow.
    pub(crate) fn fold(&self, fold: Fold, is_keyed: bool, mut values: Vec<Value>, site: Option<Site>) -> Option<Value> {
        if is_keyed {
            let (terms, mut seen) = (self.terms.borrow(), FxHashSet::default());
            values.retain(|&key| seen.insert(key));
            values = values.into_iter().filter_map(|key| terms.items(key).next()).collect();
        }
        let extreme = |of| values.iter().copied().map(Some).reduce(|a, b| self.builtin(of, &[a?, b?], site))?;
        match fold {
            Fold::Min => extreme(Builtin::Min),
            Fold::Max => extreme(Builtin::Max),
            Fold::Sum => {
                let mut terms = self.terms.borrow_mut();
                let sum: i128 = values.iter().filter_map(|&value| terms.as_number(value)).map(i128::from).sum();
                let overflows = |_| self.fault(site, format!("the sum {sum} overflows 64 bits"));
                i64::try_from(sum).map_err(overflows).ok().map(|sum| terms.number(sum))
            }
            Fold::List => {
                self.budget.pay_for_facts(values.len());
                let mut terms = self.terms.borrow_mut();
                values.sort_unstable_by(|&a, &b| terms.compare(a, b));
                Some(terms.list(&values))
            }
        }
    }
}

fn steps(terms: &Terms, cost: Cost, operands: &[Value]) -> usize {
    match cost {
        Cost::Constant(_) | Cost::OneStep => 1,
        Cost::PerItem => STEPS_PER_ITEM * terms.length(operands[0]),
        Cost::PerBytes(bytes, texts) => operands[..texts].iter().map(|&it| terms.text(it).len()).sum::<usize>() / bytes,
    }
}
