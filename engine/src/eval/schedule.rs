//! Decides what runs when. Both executors only ever run one stratum's rules to their fixpoint.

use super::Database;
use crate::base::schema::RelationId;
use crate::base::stack::with_stack;
use crate::base::value::Value;
use crate::eval::table::Table;
use crate::plan::JoinTables;

impl Database<'_> {
    /// Computes the relation if it has no `in` columns, and in any case all such relations that it rests on.
    pub(crate) fn prepare(&self, relation: RelationId) {
        let (rules, plan) = (self.shared.rules, self.shared.plan);
        let index = rules.relation(relation).stratum;
        if self.prepared[index].replace(true) {
            return;
        }
        let stratum = &rules.strata[index];
        stratum.uses.iter().chain(&stratum.after).for_each(|&lower| with_stack(|| self.prepare(lower)));

        let whole = || stratum.relations.iter().filter(|&&relation| !rules.is_judgement(relation));
        if plan.strata[index].is_empty() && plan.relation(relation).join.is_none() {
            whole().for_each(|&relation| self.shared.freeze_input(relation));
            return;
        }
        for &relation in whole() {
            let (tables, input) = (plan.relation(relation), self.shared.input(relation));
            let arity = plan.table(tables.facts).arity;
            (0..input.len as usize).for_each(|row| self.insert(tables.head(), &input.values[row * arity..][..arity]));
            self.insert(tables.asks, &[]);
        }
        plan.strata[index].seeds.iter().for_each(|(table, row)| self.insert(*table, row));
        self.complete(index);
        if self.is_exhausted() || self.is_worker {
            return;
        }
        for tables in whole().map(|&relation| plan.relation(relation)) {
            for table in [tables.facts].into_iter().chain(tables.join.map(|join| join.history)) {
                self.shared.freeze(table, self.live(table).replace(Table::new(plan.table(table))));
            }
        }
    }

    /// Finds all answers to one goal of a prepared judgement.
    pub(crate) fn solve(&self, relation: RelationId, inputs: &[Value]) {
        self.solve_all(relation, [inputs]);
    }

    pub(crate) fn solve_all<'v>(&self, relation: RelationId, goals: impl IntoIterator<Item = &'v [Value]>) {
        let asks = self.shared.plan.relation(relation).asks;
        goals.into_iter().for_each(|inputs| self.insert(asks, inputs));
        self.complete_if_asked(self.shared.rules.relation(relation).stratum);
    }

    fn complete_if_asked(&self, stratum: usize) {
        let is_asked = |&relation: &RelationId| {
            let asks = self.live(self.shared.plan.relation(relation).asks).borrow();
            !asks.unseen().is_empty()
        };
        if self.shared.rules.strata[stratum].relations.iter().any(is_asked) {
            with_stack(|| self.complete(stratum));
        }
    }

    /// Answers all that has been asked of a stratum. Only higher strata are in progress when this is called.
    pub(super) fn complete(&self, index: usize) {
        let relations = &self.shared.rules.strata[index].relations;
        let _span = tracing::trace_span!("stratum", of = self.shared.rules.name(relations[0])).entered();
        let faults_before = self.fault_count.get();
        relations.iter().for_each(|&relation| self.share_out(relation));
        match self.shared.compiled.and_then(|compiled| compiled.strata[index]) {
            Some(program) if self.next_round(index) => program(self),
            Some(_) => {}
            None => self.interpret(index),
        }
        if self.is_exhausted() && self.exhausted_in.get().is_none() {
            self.exhausted_in.set(Some(index));
        }
        self.joins(index).for_each(|(relation, join)| self.publish(relation, join));
        self.note_faults(index, faults_before);
        // No rule reads the asks of a judgement that has no clauses.
        relations
            .iter()
            .for_each(|&relation| self.live(self.shared.plan.relation(relation).asks).borrow_mut().skip_to_end());
    }

    /// Starts the next round of a stratum's rules, and returns false if none is needed. When they have nothing new,
    /// lower strata answer what they were asked, and if that brings nothing either, offers are merged.
    #[inline(never)]
    pub(crate) fn next_round(&self, index: usize) -> bool {
        let plan = &self.shared.plan.strata[index];
        while !self.advance(plan) {
            if self.is_exhausted() {
                return false;
            }
            plan.asks.iter().for_each(|&lower| self.complete_if_asked(lower));
            let has_work = plan.growing.iter().fold(false, |any, &table| self.live(table).borrow_mut().release() | any);
            if !has_work && !self.joins(index).fold(false, |any, (_, join)| self.merge(join) | any) {
                return false;
            }
        }
        true
    }

    fn joins(&self, stratum: usize) -> impl Iterator<Item = (RelationId, JoinTables)> {
        let relations = self.shared.rules.strata[stratum].relations.iter();
        relations.filter_map(|&relation| Some((relation, self.shared.plan.relation(relation).join?)))
    }
}
