//! The plan that both executors run: tables, and for each stratum small rules that read and write them.
//!
//! Rules as written cannot run bottom-up. `type(g, e, t)` holds of infinitely many contexts, so only the goals that are
//! *demanded* are computed: a judgement has a table of goals and one of answers, and its rules start at a goal. And a
//! join of three growing tables would be scanned again in every round, so each plan rule joins at most two.
//!
//! | module | job |
//! |---|---|
//! | `lower` | Makes the tables, and goes through the clauses and functions. |
//! | `demand` | Decides when each sub-goal of a rule is asked. |
//! | `chain` | Cuts a rule into plan rules wherever it has to wait. |
//! | `block` | Turns the premises between two waits into operations on registers. |
//! | `dispatch` | Finds the rules that are for one form of node. |
//! | `filters` | Finds the relations that workers can compute for each batch. |

mod block;
mod chain;
mod demand;
mod dispatch;
mod filters;
mod lower;

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::base::{Constructor, Deep, Location, RelationId, Value, with_stack};
use crate::rules::{Builtin, Comparison, Fold, FunctionId, Rules, Var};

pub(crate) use chain::name_of;
pub(crate) use filters::filters_of;
pub(crate) use lower::lower;

#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub tables: Vec<TableSpec>,
    /// In step with the schema's relations.
    pub relations: Vec<RelationTables>,
    /// In step with the checked rules' strata.
    pub strata: Vec<StratumPlan>,
    /// For each function its clauses, and for each of those its alternatives.
    pub functions: Vec<Vec<Vec<FunctionBody>>>,
    pub sites: Vec<Location>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TableId(pub u32);

/// A place in the rule file that a fault can be reported at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site(pub u32);

/// A set of columns, one bit for each.
pub(crate) type Columns = u64;

#[inline]
pub(crate) fn first_columns(count: usize) -> Columns {
    Columns::MAX.checked_shr(Columns::BITS.saturating_sub(count as u32)).unwrap_or(0)
}

#[inline]
pub(crate) fn has_column(columns: Columns, column: usize) -> bool {
    columns.checked_shr(column as u32).is_some_and(|rest| rest & 1 == 1)
}

#[derive(Debug, Hash)]
pub(crate) struct TableSpec {
    /// The relation that it serves.
    pub relation: RelationId,
    pub role: Role,
    pub arity: usize,
    /// Whether a row that it already has is refused.
    pub is_set: bool,
    /// The keys that it is looked up by.
    pub indexes: Vec<Columns>,
    /// The column of nodes by whose forms new rows are sorted out, so that each rule sees only its own.
    pub dispatch: Option<usize>,
}

impl TableSpec {
    /// Whether it only ever stands between two parts of one rule.
    pub fn is_step(&self) -> bool {
        matches!(self.role, Role::Waiting | Role::Deferred)
    }

    /// The key of the index that is always kept, or 0.
    pub fn first_key(&self) -> Columns {
        self.indexes.first().copied().unwrap_or(0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Facts,
    /// The `in` columns of the goals asked. A relation without any is asked once, with an empty row.
    Goals,
    /// The variables of a rule that is part-way through. Usually they wait for answers, and the key comes first. The
    /// tables before and after the body of a `forall` have this role too, but their rows go on at once.
    Waiting,
    /// Rules that wait for a lower stratum. Rules see its rows only once that stratum has answered.
    Deferred,
    /// The entries of a [`WaitQueue`]: a key, and the table and row of a rule that waits for it.
    Waiters,
    /// The values that rules have offered to a join relation since it was last merged.
    Offers,
    /// Every value that the keys of a join relation have had.
    History,
}

#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct RelationTables {
    pub facts: TableId,
    pub goals: TableId,
    pub is_unit: bool,
    /// Whether some rule sees only the nodes that have this input relation as their form.
    pub is_form: bool,
    pub join: Option<JoinTables>,
}

#[derive(Clone, Copy, Debug, Hash)]
pub(crate) struct JoinTables {
    pub function: FunctionId,
    pub offers: TableId,
    pub history: TableId,
    pub site: Site,
}

impl RelationTables {
    /// The table that rules write.
    pub fn head(&self) -> TableId {
        self.join.map_or(self.facts, |join| join.offers)
    }

    /// The table that rules in the relation's own stratum read.
    pub fn recursive(&self) -> TableId {
        self.join.map_or(self.facts, |join| join.history)
    }
}

#[derive(Debug, Default, Hash)]
pub(crate) struct StratumPlan {
    pub rules: Vec<Rule>,
    /// The facts written in the rule file, which need no rule.
    pub ground_facts: Vec<(TableId, Vec<Value>)>,
    /// The tables whose new rows set rules off. No other stratum has them among its own.
    pub growing: Vec<TableId>,
    /// The lower strata that its rules ask.
    pub lower_strata: Vec<usize>,
    pub queues: Vec<WaitQueue>,
    /// The most that any of its rules needs.
    pub registers: usize,
}

impl StratumPlan {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.ground_facts.is_empty()
    }
}

/// All the tables whose rows wait for rows of `answers` by one key, and one index of those rows for them all.
#[derive(Debug, Hash)]
pub(crate) struct WaitQueue {
    pub answers: TableId,
    pub key: Columns,
    pub waiting: Vec<TableId>,
    pub waiters: TableId,
    /// The entries of rows that found an answer at once. They are moved to `waiters`, and so indexed, only if some goal
    /// gets a second answer, which few do.
    pub served: TableId,
}

#[derive(Clone, Debug, Hash)]
pub(crate) struct Rule {
    pub source: Source,
    /// The input table that the scanned table's `dispatch` column must be in.
    pub form: Option<TableId>,
    pub ops: Vec<Op>,
    pub heads: Vec<(TableId, Vec<Operand>)>,
    /// The checked clause that it is a part of.
    pub clause: usize,
    pub labels: Labels,
}

/// Which variable each register holds, so that generated code can use the rule file's names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels(pub Vec<(Register, Var)>);

/// Labels do not change what a plan does, so they are no part of its fingerprint.
impl Hash for Labels {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Where a rule's first registers come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    /// Each new row of a table.
    Scan(TableId),
    /// Each new pair of a waiting row and a row of `answers` that has its key. The registers are all of the waiting
    /// row, then the other columns of the answer.
    Join { waiting: TableId, answers: TableId, key: Columns },
}

impl Source {
    /// The table whose rows set the rule off.
    #[inline]
    pub fn table(self) -> TableId {
        let (Source::Scan(table) | Source::Join { waiting: table, .. }) = self;
        table
    }
}

/// The arguments are in the first registers.
#[derive(Debug, Hash)]
pub(crate) struct FunctionBody {
    pub ops: Vec<Op>,
    pub result: Operand,
    pub registers: usize,
    pub site: Site,
    pub labels: Labels,
}

pub(crate) type Register = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    Register(Register),
    Constant(Value),
}

/// One step of a rule. It goes on to the next step once, several times or not at all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// Each row of a complete table that has these values in the `key` columns.
    Lookup {
        table: TableId,
        key: Columns,
        values: Vec<Operand>,
        binds: Vec<(usize, Register)>,
    },
    /// For a form whose nodes can be built, the list of the facts about a node, each as a built node with those fields.
    Forms {
        form: RelationId,
        node: Operand,
        out: Register,
    },
    /// Matches a term and puts its first `fields` fields in the registers from `first`.
    Unpack {
        term: Operand,
        constructor: Constructor,
        first: Register,
        fields: usize,
    },
    Construct {
        constructor: Constructor,
        fields: Vec<Operand>,
        out: Register,
    },
    Prepend {
        items: Vec<Operand>,
        tail: Operand,
        out: Register,
    },
    Builtin {
        builtin: Builtin,
        operands: Vec<Operand>,
        out: Register,
        site: Site,
    },
    Call {
        function: FunctionId,
        arguments: Vec<Operand>,
        out: Register,
        site: Site,
    },
    Equal(Operand, Operand),
    OneOf(Operand, Vec<Value>),
    Compare(Comparison, Operand, Operand),
    /// Each position of lists of one length: the position goes in `first`, the items in the next registers.
    Items {
        lists: Vec<Operand>,
        first: Register,
    },
    /// Each entry of a map: a position, the key and the value go in the registers from `first`.
    Entries {
        map: Operand,
        first: Register,
    },
    /// Completes one goal of a lower judgement, so that its answers can be looked up.
    Solve {
        relation: RelationId,
        inputs: Vec<Operand>,
    },
    Not(Deep<Op>),
    All {
        range: Vec<Op>,
        alternatives: Deep<Vec<Op>>,
    },
    Aggregate {
        fold: Fold,
        body: Deep<Op>,
        term: Operand,
        is_keyed: bool,
        out: Register,
        site: Site,
    },
    /// Starts counting the elements for which a `forall` holds, and puts aside what the rule needs afterwards.
    StartCounter {
        size: Operand,
        saved: Vec<Operand>,
        out: Register,
    },
    /// Counts one element. After the last, goes on with what was put aside in the registers from `first`.
    CountElement {
        counter: Operand,
        position: Operand,
        first: Register,
        saved: usize,
    },
}

impl Op {
    /// How many values the widest of these operations passes at once. That many registers are kept spare for it.
    pub fn most_operands(ops: &[Op]) -> usize {
        let operands = |op: &Op| match op {
            Op::Lookup { values: all, .. }
            | Op::Construct { fields: all, .. }
            | Op::Prepend { items: all, .. }
            | Op::Builtin { operands: all, .. }
            | Op::Call { arguments: all, .. }
            | Op::Solve { inputs: all, .. }
            | Op::StartCounter { saved: all, .. } => all.len(),
            Op::Not(body) | Op::Aggregate { body, .. } => Op::most_operands(body),
            Op::All { alternatives, .. } => alternatives.iter().map(|body| Op::most_operands(body)).max().unwrap_or(0),
            _ => 0,
        };
        with_stack(|| ops.iter().map(operands).max().unwrap_or(0))
    }
}

impl Plan {
    /// Identifies all that compiled rules depend on. Names and wording are not among it, so a rule set whose messages
    /// have been edited still runs on the programs that were compiled for it.
    pub fn fingerprint(&self, rules: &Rules) -> u64 {
        let mut hasher = DefaultHasher::new();
        (&self.tables, &self.relations, &self.strata, &self.functions).hash(&mut hasher);
        rules.functions.iter().for_each(|function| function.result.is_some().hash(&mut hasher));
        rules.schema.constants.hash_contents(&mut hasher);
        hasher.finish()
    }

    pub fn all_tables(&self) -> impl Iterator<Item = (TableId, &TableSpec)> {
        (0..).map(TableId).zip(&self.tables)
    }

    pub fn table(&self, id: TableId) -> &TableSpec {
        &self.tables[id.0 as usize]
    }

    pub fn relation(&self, id: RelationId) -> &RelationTables {
        &self.relations[id.index()]
    }
}
