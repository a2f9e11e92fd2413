//! Solves the asks of a `@[unit]` judgement in batches, on all cores, keeping only what is read later.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::faults::Fault;
use super::{Database, Shared, with_scratch};
use crate::base::schema::RelationId;
use crate::base::terms::{Importer, Layer, Terms};
use crate::base::value::Value;
use crate::plan::{TableId, digests_of};

/// About this many nodes make a batch whose tables stay in the processor's cache.
const NODES_PER_BATCH: usize = 4000;
/// With fewer batches than this, setting workers up costs more than it saves.
const FEWEST_BATCHES: usize = 4;

/// What one worker hands back.
struct Harvest {
    terms: Terms,
    /// The values of each kept table's rows, end to end.
    rows: Vec<Vec<Value>>,
    faults: Vec<Fault>,
    is_exhausted: bool,
}

struct Job<'a> {
    shared: &'a Shared<'a>,
    base: Arc<Layer>,
    unit: RelationId,
    batches: Vec<&'a [Value]>,
    next_batch: AtomicUsize,
    kept: &'a [TableId],
    /// These are kept in place of the answers that they read.
    digests: Vec<RelationId>,
}

impl Database<'_> {
    /// Does nothing unless the relation is a unit with enough new asks.
    pub(super) fn share_out(&self, unit: RelationId) {
        let (plan, tables) = (self.shared.plan, self.shared.plan.relation(unit));
        if !tables.is_unit || !self.shares_out.get() {
            return;
        }
        let (arity, asks) = (plan.table(tables.asks).arity, self.live(tables.asks).borrow());
        let pending = asks.unseen();
        // The size of an ask is not known, so each is taken to have an equal share of the program.
        let batch_size = (NODES_PER_BATCH * asks.len() as usize / self.shared.forms.len().max(1)).max(1);
        if arity == 0 || pending.len() < FEWEST_BATCHES * batch_size {
            return;
        }
        // The answers that `_` reads are in this database alone.
        if !self.shared.rules.read_by([unit]).is_empty() {
            return;
        }
        let _span = tracing::debug_span!("units", of = self.shared.rules.name(unit), asks = pending.len()).entered();
        let goals: Vec<Value> = pending.flat_map(|row| asks.row(row)).copied().collect();
        drop(asks);
        let (mut kept, mut digests) = (vec![unit], Vec::new());
        for &judgement in self.shared.retained.iter().filter(|&&judgement| judgement != unit) {
            match digests_of(self.shared.rules, judgement).filter(|_| !self.shared.wanted.contains(&judgement)) {
                Some(readers) => digests.extend(readers),
                None => kept.push(judgement),
            }
        }
        let rules = self.shared.rules;
        let used = digests.iter().flat_map(|&digest| &rules.strata[rules.relation(digest).stratum].uses);
        used.filter(|&&input| !rules.is_judgement(input)).for_each(|&input| self.prepare(input));
        let kept: Vec<TableId> = kept.iter().chain(&digests).map(|&relation| plan.relation(relation).facts).collect();

        let (base, batches) = (self.terms.borrow_mut().lend(), goals.chunks(batch_size * arity).collect());
        let job =
            Job { shared: self.shared, base, unit, batches, next_batch: AtomicUsize::new(0), kept: &kept, digests };
        let threads = (0..rayon::current_num_threads()).into_par_iter();
        let harvests: Vec<Harvest> = threads.filter(|_| job.has_batches_left()).map(|_| job.work()).collect();
        self.terms.borrow_mut().take_back(job.base);

        for (position, &table) in kept.iter().enumerate() {
            self.live(table).borrow_mut().reserve(harvests.iter().map(|harvest| harvest.rows[position].len()).sum());
        }
        harvests.into_iter().for_each(|harvest| self.absorb(harvest, &kept));
        self.live(tables.asks).borrow_mut().skip_to_end();
        self.shared_out.borrow_mut().push(unit);
    }

    fn absorb(&self, harvest: Harvest, kept: &[TableId]) {
        for fault in harvest.faults {
            if harvest.is_exhausted { self.give_up(fault) } else { self.record(fault) }
        }
        let (mut importer, mut terms) = (Importer::new(&harvest.terms), self.terms.borrow_mut());
        for (&table, values) in kept.iter().zip(harvest.rows) {
            with_scratch(self.shared.plan.table(table).arity, |row| {
                for theirs in values.chunks(row.len()) {
                    row.iter_mut().zip(theirs).for_each(|(ours, &value)| *ours = importer.import(value, &mut terms));
                    self.insert(table, row);
                }
            });
        }
    }

    /// Those of `relations`, which read no earlier answers, that have no fact and meet no fault. Each is computed on
    /// a core of its own and then dropped. On a small program none is tried.
    pub(crate) fn find_empty(&self, relations: &[RelationId]) -> Vec<RelationId> {
        let is_large = self.shared.forms.len() >= FEWEST_BATCHES * NODES_PER_BATCH;
        if !is_large || relations.len() < 2 || !self.shares_out.get() {
            return Vec::new();
        }
        let _span = tracing::debug_span!("reports").entered();
        let (shared, base) = (self.shared, self.terms.borrow_mut().lend());
        let prepared: Vec<bool> = self.prepared.iter().map(Cell::get).collect();
        let is_empty = |&relation: &RelationId| {
            let database = Database::worker(shared, &base);
            database.prepared.iter().zip(&prepared).for_each(|(flag, &is_prepared)| flag.set(is_prepared));
            database.prepare(relation);
            database.take_faults().is_empty() && database.facts(relation).len() == 0
        };
        let empty = relations.par_iter().with_max_len(1).copied().filter(is_empty).collect();
        self.terms.borrow_mut().take_back(base);
        empty
    }

    /// Solves again, here, all that workers solved, so that every answer can be read.
    pub(crate) fn recall_units(&self) {
        self.shares_out.set(false);
        for unit in self.shared_out.take() {
            self.live(self.shared.plan.relation(unit).asks).borrow_mut().rewind();
            self.solve_all(unit, []);
        }
    }
}

impl Job<'_> {
    fn has_batches_left(&self) -> bool {
        self.next_batch.load(Ordering::Relaxed) < self.batches.len()
    }

    fn work(&self) -> Harvest {
        let database = Database::worker(self.shared, &self.base);
        let arity = self.shared.plan.table(self.shared.plan.relation(self.unit).asks).arity;
        let mut rows = vec![Vec::new(); self.kept.len()];
        while let Some(batch) = self.batches.get(self.next_batch.fetch_add(1, Ordering::Relaxed)) {
            database.solve_all(self.unit, batch.chunks(arity));
            self.digests.iter().for_each(|&digest| database.solve(digest, &[]));
            if database.is_exhausted() {
                self.next_batch.store(self.batches.len(), Ordering::Relaxed);
                break;
            }
            for (&table, rows) in self.kept.iter().zip(&mut rows) {
                database.live(table).borrow().rows().for_each(|row| rows.extend_from_slice(row));
            }
            database.forget_goals();
        }
        let (faults, is_exhausted) = (database.take_faults(), database.is_exhausted());
        Harvest { terms: database.terms.into_inner().detach(), rows, faults, is_exhausted }
    }
}
