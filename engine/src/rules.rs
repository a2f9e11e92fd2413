//! Checked rules: names resolved, types and modes right, premises in an order that can be evaluated.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::outcome::Severity;
use crate::schema::{Column, RelationId, Schema, Type};
use crate::source::{Location, SourceFile};
use crate::value::{Constructor, Value};

/// The most columns that a relation may have, as a set of columns is one word.
pub(crate) const MAX_COLUMNS: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Rules {
    pub schema: Schema,
    pub frontend: Option<String>,
    /// The files that the rules came from, in the order read.
    pub files: Vec<Arc<SourceFile>>,
    /// In step with `schema.relations`.
    pub relations: Vec<Relation>,
    pub functions: Vec<Function>,
    /// One for each head and each alternative of a rule as written.
    pub clauses: Vec<Clause>,
    /// The groups of mutually recursive relations, each after all that it uses, directly or through functions.
    pub strata: Vec<Stratum>,
    pub goal: Option<RelationId>,
    /// Placeholders number the constructor's fields.
    pub constructor_notations: FxHashMap<Constructor, Template>,
    /// From aliases such as `@[notation = "Γ"] .type Env = ...`: what stands for any such value in a printed premise.
    pub type_notations: FxHashMap<Type, String>,
}

#[derive(Debug)]
pub(crate) struct Stratum {
    pub relations: Vec<RelationId>,
    /// The lower relations that its rules use, and that the functions they call or join with use.
    pub uses: Vec<RelationId>,
    /// The judgements among `uses` that are read with `_` in an `in` column.
    pub reads: Vec<RelationId>,
    /// The goal and the relations without `in` columns that can lead to one of `reads` being asked. All are lower.
    pub after: Vec<RelationId>,
}

/// What the rule file says of a relation besides its columns. Placeholders number the columns.
#[derive(Debug)]
pub(crate) struct Relation {
    pub location: Location,
    /// Its `///` comment.
    pub doc: Option<String>,
    pub stratum: usize,
    pub join: Option<FunctionId>,
    pub is_unit: bool,
    pub notation: Option<Template>,
    /// The wording for any failed premise on this relation that has none of its own.
    pub message: Option<Template>,
    /// From `@[error]` or `@[warning]`.
    pub report: Option<(Severity, Template)>,
    pub note: Option<Note>,
}

/// From `@[note = "...", explains = "RULE, RULE"]`. The relation's only `in` column is its first, a node.
#[derive(Debug)]
pub(crate) struct Note {
    /// Names of rules or of error and warning relations; empty for all.
    pub explains: Vec<String>,
    pub text: Template,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct FunctionId(pub(crate) u32);

/// Placeholders number the parameters.
#[derive(Debug)]
pub(crate) struct Function {
    pub name: String,
    pub location: Location,
    /// Its `///` comment.
    pub doc: Option<String>,
    pub parameters: Vec<Column>,
    /// Absent for a predicate.
    pub result: Option<Type>,
    /// Answered by the front end.
    pub is_input: bool,
    /// In the order in which they are tried. Each is the alternatives of one clause as written.
    pub clauses: Vec<Vec<FunctionClause>>,
    pub notation: Option<Template>,
    pub message: Option<Template>,
}

#[derive(Debug)]
pub(crate) struct FunctionClause {
    pub name: Option<String>,
    /// The head.
    pub location: Location,
    /// The whole rule as written, from its annotations to its full stop.
    pub source: Location,
    /// Its `///` comment.
    pub doc: Option<String>,
    pub variables: Vec<Variable>,
    /// Matched together against the arguments, before the body.
    pub parameters: Vec<Expr>,
    pub body: Vec<Premise>,
    pub result: Option<Expr>,
}

/// Placeholders in this clause's messages, and in its premises', number its variables.
#[derive(Debug)]
pub(crate) struct Clause {
    pub name: Option<String>,
    /// The head.
    pub location: Location,
    /// The whole rule as written, from its annotations to its full stop.
    pub source: Location,
    /// Its `///` comment.
    pub doc: Option<String>,
    pub variables: Vec<Variable>,
    pub relation: RelationId,
    /// The `in` columns are matched together against the goal, before the body; the others are evaluated after it.
    pub head: Vec<Expr>,
    pub body: Vec<Premise>,
    pub message: Option<Template>,
    /// From `@[at = x]`: the node to blame when the head does not match or a premise has no node to blame.
    pub at: Option<Var>,
}

/// An index into a clause's variables. A name that is local to two nested bodies is two variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub ty: Type,
}

/// An expression, or a pattern. Matching goes left to right, depth first: an unbound variable is bound, a bound one
/// compared, and a `Builtin` or `Call` is evaluated and compared after everything else that is matched with it.
#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Var(Var),
    Wildcard,
    /// Any part without variables, wildcards, builtins or calls is folded to one of these.
    Constant(Value),
    /// A term or, with [`Constructor::RECORD`], a record.
    Construct(Constructor, Vec<Expr>),
    /// `[items | tail]`, with at least one item. A closed list's tail is the constant `[]`.
    List(Vec<Expr>, Box<Expr>),
    Builtin(Builtin, Vec<Expr>),
    Call(FunctionId, Vec<Expr>),
}

/// Operands come in the order written. Those that take any number of operands in the source take two here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Builtin {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    BitAnd,
    BitOr,
    BitXor,
    BitNot,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    LogicalAnd,
    LogicalOr,
    LogicalXor,
    LogicalNot,
    /// By the order of values, as is `Max`.
    Min,
    Max,
    Cat,
    Strlen,
    Substr,
    ToString,
    ToNumber,
    Ord,
    /// 1 if the second symbol contains the first, else 0.
    Contains,
    /// 1 if the whole of the second symbol matches the regular expression that is the first, else 0.
    Match,
    /// The list of numbers from a start up to an end, exclusive, by a step; a step of 0 means 1 or -1, as fits.
    Range,
    /// Of a list or a map.
    Length,
    Append,
    Reverse,
    /// `m[k]`.
    Get,
    /// `m[k := v]`.
    Insert,
    Remove,
    Keys,
    /// The map of a list of keys and a list of values as long; a later key wins.
    ToMap,
    Union(FunctionId),
    Intersect(FunctionId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Comparison {
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

#[derive(Clone, Debug)]
pub(crate) struct Premise {
    pub kind: PremiseKind,
    pub location: Location,
    pub message: Option<Template>,
    /// From `@[at = x]`: the node to blame.
    pub at: Option<Var>,
}

/// Variables first bound in a nested body stay inside it.
#[derive(Clone, Debug)]
pub(crate) enum PremiseKind {
    /// The arguments are matched together. Those of `in` columns can be evaluated, unless one of them is exactly `_`:
    /// then nothing is asked, and all the arguments are patterns.
    Atom(RelationId, Vec<Expr>),
    /// A call of a predicate.
    Holds(FunctionId, Vec<Expr>),
    /// At least one side can be evaluated; the other is matched against it.
    Equal(Expr, Expr),
    /// Both sides can be evaluated.
    Compare(Comparison, Expr, Expr),
    /// `pattern in list`.
    Item(Expr, Expr),
    /// `key -> value in map`, the first two being patterns.
    Entry(Expr, Expr, Expr),
    /// The body has no solution. `false` is `Not` of an empty body.
    Not(Vec<Premise>),
    Forall(Forall),
    Aggregate(Aggregate),
}

#[derive(Clone, Debug)]
pub(crate) struct Forall {
    pub range: ForallRange,
    /// One of these must have a solution for each element.
    pub alternatives: Vec<Vec<Premise>>,
}

/// The variables are fresh, and the expressions can be evaluated.
#[derive(Clone, Debug)]
pub(crate) enum ForallRange {
    Lists(Vec<(Var, Expr)>),
    Map(Var, Var, Expr),
}

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub fold: Fold,
    /// Bound to the result, or compared with it.
    pub result: Var,
    /// Evaluated for each solution of the body. `count` is the sum of 1.
    pub term: Expr,
    pub body: Vec<Premise>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum Fold {
    Sum,
    Min,
    Max,
    /// The list of the terms, in order of value.
    List,
}

/// Text with placeholders.
#[derive(Clone, Debug)]
pub(crate) struct Template(pub Vec<Piece>);

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    Text(String),
    /// `{x}`.
    Value(usize),
    /// `{xs|SEPARATOR|EMPTY|ARROW}`, where the last two may be left out: a list or map without its brackets.
    Items {
        of: usize,
        separator: String,
        empty: String,
        /// What stands between a key and its value.
        arrow: String,
    },
    /// `{here}`, in a message: the program text that is blamed.
    Here,
}

impl Rules {
    pub fn relation_ids(&self) -> impl Iterator<Item = RelationId> + use<> {
        (0..self.relations.len() as u32).map(RelationId)
    }

    pub fn relation(&self, id: RelationId) -> &Relation {
        &self.relations[id.index()]
    }

    pub fn name(&self, id: RelationId) -> &str {
        &self.schema.relations[id.index()].name
    }

    pub fn columns(&self, id: RelationId) -> &[Column] {
        &self.schema.relations[id.index()].columns
    }

    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }

    pub fn is_judgement(&self, id: RelationId) -> bool {
        self.columns(id).iter().any(|column| column.is_in)
    }

    /// The `in` columns, one bit for each.
    pub fn input_columns(&self, id: RelationId) -> u64 {
        self.columns(id).iter().enumerate().filter(|(_, column)| column.is_in).map(|(at, _)| 1 << at).sum()
    }

    /// Those of a relation's arguments or values that stand in its `in` columns.
    pub fn inputs<'a, T>(&'a self, id: RelationId, row: &'a [T]) -> impl Iterator<Item = &'a T> + Clone {
        row.iter().zip(self.columns(id)).filter(|(_, column)| column.is_in).map(|(item, _)| item)
    }

    /// Whether this atom asks a judgement, rather than reading a plain relation or earlier answers.
    pub fn asks(&self, id: RelationId, arguments: &[Expr]) -> bool {
        self.is_judgement(id) && !self.inputs(id, arguments).any(|argument| matches!(argument, Expr::Wildcard))
    }
}

impl Expr {
    /// Visits this expression and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        match self {
            Expr::Var(_) | Expr::Wildcard | Expr::Constant(_) => {}
            Expr::Construct(_, parts) | Expr::Builtin(_, parts) | Expr::Call(_, parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            Expr::List(items, tail) => items.iter().chain([&**tail]).for_each(|part| part.walk(visit)),
        }
    }

    /// Whether it has no wildcard and no unbound variable.
    pub fn is_evaluable(&self, is_bound: &impl Fn(Var) -> bool) -> bool {
        let mut evaluable = true;
        self.walk(&mut |part| match part {
            Expr::Var(var) => evaluable &= is_bound(*var),
            Expr::Wildcard => evaluable = false,
            _ => {}
        });
        evaluable
    }
}

impl Premise {
    /// The expressions of this premise, without those of its nested bodies.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            PremiseKind::Atom(_, arguments) | PremiseKind::Holds(_, arguments) => arguments.iter().collect(),
            PremiseKind::Equal(a, b) | PremiseKind::Compare(_, a, b) | PremiseKind::Item(a, b) => vec![a, b],
            PremiseKind::Entry(key, value, map) => vec![key, value, map],
            PremiseKind::Not(_) => Vec::new(),
            PremiseKind::Forall(forall) => match &forall.range {
                ForallRange::Lists(lists) => lists.iter().map(|(_, list)| list).collect(),
                ForallRange::Map(_, _, map) => vec![map],
            },
            PremiseKind::Aggregate(aggregate) => vec![&aggregate.term],
        }
    }

    pub fn nested_bodies(&self) -> &[Vec<Premise>] {
        match &self.kind {
            PremiseKind::Not(body) | PremiseKind::Aggregate(Aggregate { body, .. }) => std::slice::from_ref(body),
            PremiseKind::Forall(forall) => &forall.alternatives,
            _ => &[],
        }
    }

    /// Visits this premise and all nested in it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Premise)) {
        visit(self);
        self.nested_bodies().iter().flatten().for_each(|premise| premise.walk(visit));
    }

    /// Every variable mentioned, nested bodies included, with repeats.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.walk(&mut |premise| {
            if let PremiseKind::Aggregate(aggregate) = &premise.kind {
                variables.push(aggregate.result);
            }
            premise.expressions().into_iter().for_each(|expr| variables.extend(expr.variables()));
        });
        variables
    }

    /// The variables that are bound once this premise holds, whether or not they were before.
    pub fn bound_after(&self) -> Vec<Var> {
        match &self.kind {
            PremiseKind::Not(_) | PremiseKind::Forall(_) => Vec::new(),
            PremiseKind::Aggregate(aggregate) => vec![aggregate.result],
            _ => self.variables(),
        }
    }
}

impl Expr {
    /// Every variable mentioned, left to right, with repeats.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.walk(&mut |part| {
            if let Expr::Var(var) = part {
                variables.push(*var);
            }
        });
        variables
    }
}
