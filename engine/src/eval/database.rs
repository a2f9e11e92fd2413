//! The state of one evaluation.

use std::cell::{Cell, Ref, RefCell};
use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::faults::{Fault, FaultKey};
use super::memo::Memo;
use super::observer::Observer;
use super::recovery::Recovery;
use super::tallies::Tallies;
use crate::base::facts::{Facts, Form, InputRows, Oracle};
use crate::base::schema::RelationId;
use crate::base::terms::{Layer, Terms};
use crate::base::value::{Constructor, Value};
use crate::eval::ascent::Compiled;
use crate::eval::table::{News, Table};
use crate::plan::{Columns, Plan, TableId};
use crate::rules::Rules;

/// The facts that any program may derive, and those that each input fact adds.
const BASE_BUDGET: u64 = 10_000_000;
const BUDGET_PER_INPUT_FACT: u64 = 200;
/// Rows and terms are numbered in 32 bits, less a tag.
const LARGEST_BUDGET: u64 = 1 << 31;
/// Work that adds nothing, such as trying a row or deriving a fact again, is counted in steps.
const STEPS_PER_FACT: usize = 32;
/// What it costs to store a value, so that wide rows and terms cannot take more memory than narrow ones.
const STEPS_PER_WORD: usize = 4;

/// What all units of one program share.
pub(crate) struct Shared<'a> {
    pub rules: &'a Rules,
    pub plan: &'a Plan,
    pub compiled: Option<&'static Compiled>,
    pub oracle: Option<Arc<dyn Oracle>>,
    pub forms: Arc<Vec<Form>>,
    /// The input relations that hold more than forms, so that rules for them must look at every new row.
    pub not_forms: News,
    pub budget: u64,
    /// The judgements whose answers are read later, and so must outlive the units that found them.
    pub retained: Vec<RelationId>,
    /// The relations whose own facts the caller wants.
    pub wanted: Vec<RelationId>,
    inputs: Mutex<Vec<InputRows>>,
    /// The tables that are complete.
    frozen: Vec<OnceLock<Table>>,
}

impl<'a> Shared<'a> {
    pub fn new(rules: &'a Rules, plan: &'a Plan, facts: Facts, max_facts: Option<u64>) -> (Self, Terms) {
        let input_facts: u64 = facts.relations.iter().map(|rows| u64::from(rows.len)).sum();
        let holds_more = |id: &RelationId| {
            let (rows, stratum) = (&facts.relations[id.index()], &plan.strata[rules.relation(*id).stratum]);
            let is_derived = !stratum.is_empty() || plan.relation(*id).join.is_some();
            rows.forms != rows.len || is_derived
        };
        let is_dispatched = |id: &RelationId| plan.relation(*id).is_form;
        let not_forms = rules.relation_ids().filter(is_dispatched).filter(holds_more).map(News::of_form);
        let shared = Shared {
            not_forms: not_forms.fold(News::NONE, News::and),
            rules,
            plan,
            compiled: None,
            oracle: facts.oracle,
            forms: Arc::new(facts.forms),
            budget: max_facts.unwrap_or(BASE_BUDGET + BUDGET_PER_INPUT_FACT * input_facts).min(LARGEST_BUDGET),
            retained: Vec::new(),
            wanted: Vec::new(),
            inputs: Mutex::new(facts.relations),
            frozen: plan.tables.iter().map(|_| OnceLock::new()).collect(),
        };
        (shared, facts.terms)
    }

    fn steps(&self) -> i64 {
        self.budget as i64 * STEPS_PER_FACT as i64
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

    pub fn thaw(&mut self, table: TableId) -> Option<Table> {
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

/// A table being read, whether it is complete or not.
pub(crate) enum TableRef<'t> {
    Frozen(&'t Table),
    Live(Ref<'t, Table>),
}

impl Deref for TableRef<'_> {
    type Target = Table;

    #[inline(always)]
    fn deref(&self) -> &Table {
        match self {
            TableRef::Frozen(table) => table,
            TableRef::Live(table) => table,
        }
    }
}

/// The tables, terms and memos of one program, or of one worker's share of its units.
///
/// Rules call functions, and functions complete lower strata, while tables are being read. So no borrow of a cell
/// here lasts longer than one operation, and readers keep their place by row number.
#[doc(hidden)]
pub struct Database<'a> {
    pub(crate) shared: &'a Shared<'a>,
    pub(crate) terms: RefCell<Terms>,
    pub(super) tables: Vec<RefCell<Table>>,
    /// For each table, what is new in this round.
    pub(super) news: Vec<Cell<News>>,
    /// A buffer for [`Table::mark_superseded`].
    pub(super) marks: RefCell<Vec<bool>>,
    pub(super) memos: Vec<RefCell<Memo>>,
    /// How often each function has been called with arguments that were not memoised.
    pub(super) calls: Vec<Cell<u32>>,
    pub(super) tallies: RefCell<Tallies>,
    pub(super) observer: Option<&'a Observer<'a>>,
    /// For each stratum, whether the relations without `in` columns that it rests on are complete.
    pub(super) prepared: Vec<Cell<bool>>,
    /// For each join relation, how much of its history higher strata have been given.
    pub(super) published: Vec<Cell<u32>>,
    /// Whether its terms are its own, so that what it derives must not be frozen for others to read.
    pub(super) is_worker: bool,
    /// Whether asks of units may be handed to workers.
    pub(crate) shares_out: Cell<bool>,
    /// The units that workers solved, so that most of what they derived is gone.
    pub(super) shared_out: RefCell<Vec<RelationId>>,
    /// The steps that are left.
    pub(super) fuel: Cell<i64>,
    /// The stratum that was running when they ran out.
    pub(super) exhausted_in: Cell<Option<usize>>,
    pub(super) call_depth: Cell<usize>,
    pub(super) faults: RefCell<BTreeMap<FaultKey, Fault>>,
    pub(crate) fault_count: Cell<u64>,
    pub(super) recovery: Recovery,
}

impl<'a> Database<'a> {
    pub(crate) fn new(shared: &'a Shared<'a>, terms: Terms) -> Self {
        Database {
            shared,
            terms: RefCell::new(terms),
            tables: shared.plan.tables.iter().map(|spec| RefCell::new(Table::new(spec))).collect(),
            news: vec![Cell::default(); shared.plan.tables.len()],
            marks: RefCell::default(),
            memos: shared.rules.functions.iter().map(|_| RefCell::default()).collect(),
            calls: vec![Cell::new(0); shared.rules.functions.len()],
            tallies: RefCell::default(),
            observer: None,
            prepared: vec![Cell::new(false); shared.plan.strata.len()],
            published: vec![Cell::new(0); shared.plan.relations.len()],
            is_worker: false,
            shares_out: Cell::new(true),
            shared_out: RefCell::default(),
            fuel: Cell::new(shared.steps()),
            exhausted_in: Cell::new(None),
            call_depth: Cell::new(0),
            faults: RefCell::default(),
            fault_count: Cell::new(0),
            recovery: Recovery::default(),
        }
    }

    pub(super) fn worker(shared: &'a Shared<'a>, base: &Arc<Layer>) -> Self {
        Database { is_worker: true, shares_out: Cell::new(false), ..Database::new(shared, Terms::above(base)) }
    }

    /// An observer sees only one thread, so units are then not shared out.
    pub(crate) fn watched_by(self, observer: Option<&'a Observer<'a>>) -> Self {
        Database { observer, shares_out: Cell::new(observer.is_none()), ..self }
    }

    /// The table as this database has it, which is empty once it has been frozen.
    #[inline(always)]
    pub(crate) fn live(&self, table: TableId) -> &RefCell<Table> {
        &self.tables[table.0 as usize]
    }

    #[inline(always)]
    pub(crate) fn table(&self, table: TableId) -> TableRef<'_> {
        match self.shared.frozen(table) {
            Some(frozen) => TableRef::Frozen(frozen),
            None => TableRef::Live(self.live(table).borrow()),
        }
    }

    pub(crate) fn facts(&self, relation: RelationId) -> TableRef<'_> {
        self.table(self.shared.plan.relation(relation).facts)
    }

    /// Adds a row. Nothing is added once the budget is spent.
    #[inline(never)]
    pub(crate) fn insert(&self, table: TableId, row: &[Value]) {
        self.add_row(table, row.len(), |table| table.insert(row));
    }

    /// [`Database::insert`], compiled once for each arity.
    #[inline(never)]
    pub(crate) fn insert_array<const N: usize>(&self, table: TableId, row: [Value; N]) {
        self.add_row(table, N, |table| table.insert(&row));
    }

    /// [`Database::insert`] for a caller that knows the key of the table's first index when it is compiled.
    #[inline(always)]
    pub(crate) fn insert_by(&self, table: TableId, key: Columns, row: &[Value]) {
        self.add_row(
            table,
            row.len(),
            #[inline(always)]
            |table| table.insert_by(key, row),
        );
    }

    #[inline(always)]
    fn add_row(&self, table: TableId, arity: usize, insert: impl FnOnce(&mut Table) -> bool) {
        let is_new = !self.is_exhausted() && insert(&mut self.live(table).borrow_mut());
        if is_new { self.pay_for_rows(1, arity) } else { _ = self.step(STEPS_PER_WORD) }
    }

    #[inline(always)]
    pub(super) fn pay_for_rows(&self, count: usize, arity: usize) {
        self.step(count * STEPS_PER_FACT.max(STEPS_PER_WORD * arity));
    }

    #[inline]
    pub(super) fn spend(&self, facts: usize) {
        self.step(facts * STEPS_PER_FACT);
    }

    /// Pays for this many steps, and returns whether the budget covers them.
    #[inline(always)]
    pub(crate) fn step(&self, steps: usize) -> bool {
        self.fuel.set(self.fuel.get().saturating_sub(steps as i64));
        !self.is_exhausted()
    }

    #[inline(always)]
    pub(crate) fn construct(&self, constructor: Constructor, fields: &[Value]) -> Value {
        self.step(STEPS_PER_WORD * fields.len());
        self.terms.borrow_mut().construct(constructor, fields)
    }

    #[inline(always)]
    pub(crate) fn prepend(&self, items: &[Value], tail: Value) -> Value {
        self.step(STEPS_PER_FACT / 2 * items.len());
        self.terms.borrow_mut().prepend(items, tail)
    }

    pub(crate) fn entries(&self, map: Value) -> Vec<(Value, Value)> {
        let entries = self.terms.borrow().entries(map);
        if self.step(entries.len()) { entries } else { Vec::new() }
    }

    #[inline]
    pub(crate) fn is_exhausted(&self) -> bool {
        self.fuel.get() < 0
    }

    /// Forgets every goal and answer. Complete relations, terms and the results of functions stay.
    pub(crate) fn forget_goals(&self) {
        self.tables.iter().for_each(|table| table.borrow_mut().clear());
        self.tallies.borrow_mut().clear();
        self.published.iter().for_each(|published| published.set(0));
        self.shared_out.borrow_mut().clear();
        self.fuel.set(self.shared.steps());
        self.exhausted_in.set(None);
        self.calls.iter().for_each(|calls| calls.set(0));
    }

    /// Gives a new budget. Goals that the old one cut short are forgotten.
    pub(crate) fn refuel(&self) {
        if self.is_exhausted() {
            self.forget_goals();
        }
        self.fuel.set(self.shared.steps());
    }

    pub(crate) fn is_prepared(&self, relation: RelationId) -> bool {
        self.prepared[self.shared.rules.relation(relation).stratum].get()
    }
}
