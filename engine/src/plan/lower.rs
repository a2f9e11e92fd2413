//! Lowers checked rules to a plan.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::block::{Block, HOLDS};
use super::{
    Columns, FunctionBody, JoinTables, Op, Operand, Plan, RelationTables, Role, Rule, Site, Source, StratumPlan,
    TableId, TableSpec, WaitQueue, chain, dispatch, first_columns,
};
use crate::base::{Location, RelationId, SourceFile, Value};
use crate::rules::{Clause, Expr, FunctionClause, Rules};

pub(super) struct Lowering<'r> {
    pub rules: &'r Rules,
    pub plan: Plan,
    sites: FxHashMap<(*const SourceFile, usize), Site>,
    /// The first plan rule of the clause in hand, in its stratum.
    first_rule: usize,
    clause: usize,
}

pub(crate) fn lower(rules: &Rules) -> Plan {
    let _span = tracing::debug_span!("lower").entered();
    let mut lowering = Lowering { rules, plan: Plan::default(), sites: FxHashMap::default(), first_rule: 0, clause: 0 };
    lowering.plan.strata.resize_with(rules.strata.len(), StratumPlan::default);
    for relation in rules.relation_ids() {
        let tables = lowering.relation_tables(relation);
        lowering.plan.relations.push(tables);
    }
    for (index, clause) in rules.clauses.iter().enumerate() {
        lowering.clause = index;
        let stratum = &mut lowering.plan.strata[rules.relation(clause.relation).stratum];
        lowering.first_rule = stratum.rules.len();
        match ground_fact(rules, clause) {
            Some(row) => stratum.ground_facts.push((lowering.plan.relations[clause.relation.index()].head(), row)),
            None => chain::lower_clause(&mut lowering, clause),
        }
    }
    for function in &rules.functions {
        let clauses = function.clauses.iter();
        let clauses = clauses.map(|clause| clause.iter().map(|each| lowering.function_body(each)).collect()).collect();
        lowering.plan.functions.push(clauses);
    }
    for table in lowering.plan.tables.iter_mut().filter(|table| table.is_set && table.indexes.is_empty()) {
        table.indexes.push(first_columns(table.arity));
    }
    dispatch::by_form(rules, &mut lowering.plan);
    lowering.plan
}

fn ground_fact(rules: &Rules, clause: &Clause) -> Option<Vec<Value>> {
    if !clause.body.is_empty() || rules.is_judgement(clause.relation) {
        return None;
    }
    clause.head.iter().map(|expr| if let Expr::Constant(value) = expr { Some(*value) } else { None }).collect()
}

fn push_new<T: PartialEq>(items: &mut Vec<T>, item: T) {
    if !items.contains(&item) {
        items.push(item);
    }
}

impl Lowering<'_> {
    fn relation_tables(&mut self, relation: RelationId) -> RelationTables {
        let (info, columns) = (self.rules.relation(relation), self.rules.columns(relation));
        let inputs = self.rules.input_columns(relation);
        let facts = self.add_table(relation, Role::Facts, columns.len(), true);
        let goals = self.add_table(relation, Role::Goals, inputs.count_ones() as usize, true);
        let join = info.join.map(|function| {
            let [offers, history] =
                [Role::Offers, Role::History].map(|role| self.add_table(relation, role, columns.len(), false));
            [facts, history].into_iter().for_each(|table| self.index(table, first_columns(columns.len() - 1)));
            JoinTables { function, offers, history, site: self.site(&info.location) }
        });
        self.index(facts, inputs);
        let is_unit = info.is_unit || self.rules.goal == Some(relation);
        RelationTables { facts, goals, is_unit, is_form: false, join }
    }

    fn function_body(&mut self, clause: &FunctionClause) -> FunctionBody {
        let site = self.site(&clause.location);
        let mut block = Block::new(clause.parameters.len(), site);
        block.match_together(clause.parameters.iter().zip((0..).map(Operand::Register)));
        block.premises(self, &clause.body);
        block.site = site;
        let result = clause.result.as_ref().map_or(HOLDS, |result| block.evaluate(result));
        let registers = block.registers + Op::most_operands(&block.ops);
        FunctionBody { ops: block.ops, result, registers, site, labels: block.labels }
    }

    pub fn site(&mut self, location: &Location) -> Site {
        *self.sites.entry((Arc::as_ptr(&location.file), location.range.start)).or_insert_with(|| {
            self.plan.sites.push(location.clone());
            Site(self.plan.sites.len() as u32 - 1)
        })
    }

    pub fn add_table(&mut self, relation: RelationId, role: Role, arity: usize, is_set: bool) -> TableId {
        self.plan.tables.push(TableSpec { relation, role, arity, is_set, indexes: Vec::new(), dispatch: None });
        TableId(self.plan.tables.len() as u32 - 1)
    }

    pub fn index(&mut self, table: TableId, key: Columns) {
        if key != 0 {
            push_new(&mut self.plan.tables[table.0 as usize].indexes, key);
        }
    }

    pub fn wait(&mut self, stratum: usize, waiting: TableId, answers: TableId, key: Columns) {
        let queues = &mut self.plan.strata[stratum].queues;
        if let Some(queue) = queues.iter_mut().find(|queue| queue.answers == answers && queue.key == key) {
            return queue.waiting.push(waiting);
        }
        let length = key.count_ones() as usize;
        let relation = self.plan.table(answers).relation;
        let [waiters, served] = [(); 2].map(|()| self.add_table(relation, Role::Waiters, length + 2, false));
        self.index(waiters, first_columns(length));
        self.index(answers, key);
        self.plan.strata[stratum].queues.push(WaitQueue { answers, key, waiting: vec![waiting], waiters, served });
    }

    /// Rules of one clause that differ only in their heads become one.
    pub fn add_rule(&mut self, stratum: usize, source: Source, block: Block, head: (TableId, Vec<Operand>)) {
        let plan = &mut self.plan.strata[stratum];
        plan.registers = plan.registers.max(block.registers + Op::most_operands(&block.ops).max(head.1.len()));
        let rule =
            Rule { source, form: None, ops: block.ops, heads: vec![head], clause: self.clause, labels: block.labels };
        match rule.source {
            Source::Scan(table) => push_new(&mut plan.growing, table),
            Source::Join { waiting, answers, .. } => {
                [waiting, answers].into_iter().for_each(|table| push_new(&mut plan.growing, table));
            }
        }
        for (table, _) in &rule.heads {
            let written = self.rules.relation(self.plan.tables[table.0 as usize].relation).stratum;
            if written != stratum {
                push_new(&mut plan.lower_strata, written);
            }
        }
        match plan.rules[self.first_rule..].iter_mut().find(|old| old.source == rule.source && old.ops == rule.ops) {
            Some(old) => rule.heads.into_iter().for_each(|head| push_new(&mut old.heads, head)),
            None => plan.rules.push(rule),
        }
    }
}
