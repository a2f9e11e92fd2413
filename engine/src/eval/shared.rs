//! What all threads that work on one program may read: the rules, the input, and the tables that are complete.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::table::{DeltaSummary, Table};
use super::{Database, budget};
use crate::base::{Facts, Form, InputRows, Node, Oracle, RelationId, Terms, Value};
use crate::plan::{Plan, TableId};
use crate::rules::Rules;

/// Runs a stratum's rules until they have nothing new.
pub type StratumProgram = for<'a> fn(&'a Database<'a>);
pub type FunctionProgram = fn(&Database, &[Value]) -> Option<Value>;
/// Values to merge, in order, each under a number that stands for its key.
pub type Offers = Vec<(u32, Value)>;
pub type MergeProgram = fn(&Database, Offers) -> Offers;

/// The ascent programs of one rule set, as the module that `rulecheck_rules::compile` writes defines them.
pub struct Compiled {
    /// Identifies the plan that they were generated from.
    pub(crate) fingerprint: u64,
    pub(super) strata: &'static [Option<StratumProgram>],
    pub(super) functions: &'static [FunctionProgram],
    /// Each with the index of its join relation.
    pub(super) merges: &'static [(u32, MergeProgram)],
}

pub(crate) struct Shared<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
    /// With none, the interpreter runs the plan.
    pub compiled: Option<&'static Compiled>,
    pub oracle: Option<Arc<dyn Oracle>>,
    /// For each node, its form.
    pub forms: Arc<Vec<Form>>,
    /// Rules are normally shown only the new rows whose node has their form. That fails for an input relation which
    /// holds other facts besides forms, so these count as being in every delta.
    pub impure_forms: DeltaSummary,
    pub max_facts: u64,
    /// The relations whose facts the caller wants.
    pub wanted: Vec<RelationId>,
    /// The judgements whose answers are read later, and so must outlive the units that found them.
    pub retained: Vec<RelationId>,
    inputs: Mutex<Vec<InputRows>>,
    /// The tables that are complete.
    frozen: Vec<OnceLock<Table>>,
}

impl<'a> Shared<'a> {
    pub fn new(
        rules: &'a Rules,
        plan: &'a Plan,
        mut facts: Facts,
        max_facts: Option<u64>,
        wanted: Vec<RelationId>,
    ) -> (Self, Terms) {
        if let Some(root) = rules.root {
            let values = Vec::from_iter(facts.roots.iter().map(|&root| Value::from(root)));
            facts.relations[root.index()] = InputRows { len: values.len() as u32, values, forms: 0 };
        }
        let is_impure = |&id: &RelationId| {
            let rows = &facts.relations[id.index()];
            plan.relation(id).is_form && (rows.forms != rows.len || is_derived(rules, plan, id))
        };
        let impure_forms = rules.relation_ids().filter(is_impure).map(DeltaSummary::of_form);
        let mut retained = rules.read_by(wanted.iter().copied().chain(rules.goal));
        retained.extend(wanted.iter().filter(|&&relation| rules.is_judgement(relation)));
        retained.sort_unstable();
        retained.dedup();
        let shared = Shared {
            rules,
            plan,
            compiled: None,
            impure_forms: impure_forms.fold(DeltaSummary::NONE, DeltaSummary::union),
            oracle: facts.oracle,
            forms: Arc::new(facts.forms),
            max_facts: budget::max_facts(max_facts, facts.relations.iter().map(|rows| u64::from(rows.len)).sum()),
            wanted,
            retained,
            inputs: Mutex::new(facts.relations),
            frozen: plan.tables.iter().map(|_| OnceLock::new()).collect(),
        };
        (shared, facts.terms)
    }

    /// The judgements that are asked of every root besides the goal, because someone wants their answers.
    pub(super) fn per_root(&self) -> impl Iterator<Item = RelationId> {
        self.retained.iter().copied().filter(|&relation| self.rules.relation(relation).is_per_root)
    }

    #[inline]
    pub fn frozen(&self, table: TableId) -> Option<&Table> {
        self.frozen[table.0 as usize].get()
    }

    pub(super) fn freeze(&self, id: TableId, mut table: Table) {
        table.skip_to_end();
        _ = self.frozen[id.0 as usize].set(table);
    }

    /// Makes the table of an input relation that no rule adds to, unless another thread has.
    pub(super) fn freeze_input(&self, relation: RelationId) {
        let id = self.plan.relation(relation).facts;
        self.frozen[id.0 as usize].get_or_init(|| {
            let input =
                std::mem::take(&mut self.inputs.lock().unwrap_or_else(PoisonError::into_inner)[relation.index()]);
            let mut table = Table::of_input(self.plan.table(id), input, &self.forms);
            table.skip_to_end();
            table
        });
    }

    /// The form of a parsed node and its columns after the first, unless rules add to that relation.
    pub fn form_of(&self, node: Node) -> Option<(RelationId, Vec<Value>)> {
        let form = self.forms.get(node.index())?.relation().filter(|&form| !is_derived(self.rules, self.plan, form))?;
        self.freeze_input(form);
        let mut given = vec![None; self.rules.columns(form).len()];
        given[0] = Some(node.into());
        Some((form, self.frozen(self.plan.relation(form).facts)?.matching(&given).pop()?.split_off(1)))
    }

    /// Takes a complete table back, once no thread reads it.
    pub(super) fn thaw(&mut self, table: TableId) -> Option<Table> {
        self.frozen[table.0 as usize].take()
    }

    pub(super) fn input(&self, relation: RelationId) -> InputRows {
        self.inputs.lock().unwrap_or_else(PoisonError::into_inner)[relation.index()].clone()
    }

    /// The form that the nodes in an input table have, if it holds nothing but forms.
    #[inline]
    pub fn form_in(&self, table: Option<TableId>) -> Option<RelationId> {
        self.frozen(table?)?.form()
    }
}

/// Whether rules or a join add to an input relation.
fn is_derived(rules: &Rules, plan: &Plan, relation: RelationId) -> bool {
    !plan.strata[rules.relation(relation).stratum].is_empty() || plan.relation(relation).join.is_some()
}
