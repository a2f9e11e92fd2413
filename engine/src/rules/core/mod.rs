//! Checked rules: names resolved, types and modes right, premises in an order that can be evaluated.

mod dependence;
mod expr;
mod hidden;
mod made_up;
mod premise;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::base::{Column, Constructor, Location, RelationId, Schema, Severity, SourceFile, Type};
use crate::grammar::Grammar;

pub(crate) use crate::base::{Associativity, Precedence};
pub use crate::rules::builtins::{Builtin, FunctionId};
pub(crate) use expr::Expr;
pub(crate) use hidden::{Part, in_shown_columns, shown};
pub(crate) use made_up::{Purpose, StandsFor, record_definitions};
pub(crate) use premise::{Aggregate, Collect, Forall, ForallRange, Premise, PremiseKind};
pub use premise::{Comparison, Fold};

/// The most columns that a relation may have, as a set of columns is one word.
pub(crate) const MAX_COLUMNS: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Rules {
    pub schema: Schema,
    pub frontend: Option<String>,
    /// The files that the rules came from, in the order read.
    pub files: Vec<Arc<SourceFile>>,
    /// Which of `files` are the front end's schema, and then any grammar of it.
    pub frontend_files: Vec<usize>,
    pub grammar: Option<Arc<Grammar>>,
    /// Whether a rule file says something of the grammar, so that the front end's own parser would not do.
    pub has_own_syntax: bool,
    /// In step with `schema.relations`.
    pub relations: Vec<Relation>,
    pub functions: Vec<Function>,
    /// One for each head and each alternative of a rule as written.
    pub clauses: Vec<Clause>,
    /// The groups of mutually recursive relations, each after all that it uses, directly or through functions.
    pub strata: Vec<Stratum>,
    pub goal: Option<RelationId>,
    /// The built-in relation `root`, if a rule uses it.
    pub root: Option<RelationId>,
    /// Placeholders number the constructor's fields.
    pub constructor_notations: FxHashMap<Constructor, Template>,
    pub constructor_precedences: FxHashMap<Constructor, Precedence>,
    /// From aliases such as `@[notation = "Γ"] .type Env = ...`: what stands for any such value in a printed premise.
    pub type_notations: FxHashMap<Type, Arc<str>>,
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
    /// Whether it is asked of every root when its answers are shown or read.
    pub is_per_root: bool,
    /// From `@[equality]`, which only changes how rules are typeset.
    pub is_equality: bool,
    pub notation: Option<Template>,
    /// The wording for any failed premise on this relation that has none of its own.
    pub message: Option<Template>,
    /// From `@[error]` or `@[warning]`.
    pub report: Option<(Severity, Template)>,
    pub note: Option<Note>,
    /// Whether it is a form of which some rule builds nodes. An atom of it then matches those too.
    pub is_built: bool,
    /// Whether it has no `.decl`, being `root` or a form that a production declares.
    pub is_implied: bool,
    /// Whether a lowering made it.
    pub is_hidden: bool,
}

impl Relation {
    /// One that no annotation says anything of.
    pub fn plain(location: Location) -> Relation {
        let (doc, stratum, join, notation, message, report, note) = Default::default();
        let [is_unit, is_per_root, is_equality, is_built, is_implied, is_hidden] = [false; 6];
        Relation {
            location,
            doc,
            stratum,
            join,
            is_unit,
            is_per_root,
            is_equality,
            notation,
            message,
            report,
            note,
            is_built,
            is_implied,
            is_hidden,
        }
    }
}

/// From `@[note = "...", explains = "RULE, RULE"]`. The relation's only `in` column is its first, a node.
#[derive(Debug)]
pub(crate) struct Note {
    /// Names of rules or of error and warning relations; empty for all.
    pub explains: Vec<String>,
    pub text: Template,
}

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
    /// From `@[equality]`, which only changes how rules are typeset.
    pub is_equality: bool,
    /// In the order in which they are tried. Each is the alternatives of one clause as written.
    pub clauses: Vec<Vec<FunctionClause>>,
    pub notation: Option<Template>,
    pub precedence: Option<Precedence>,
    pub message: Option<Template>,
    /// Whether a lowering made it.
    pub is_hidden: bool,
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
    /// Whether a lowering made it.
    pub is_hidden: bool,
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
    /// Whether a lowering made it.
    pub is_hidden: bool,
}

/// An index into a clause's variables. A name that is local to two nested bodies is two variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Var(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// It is `_` if the checker made the variable up.
    pub name: String,
    pub ty: Type,
    pub stands_for: Option<StandsFor>,
    /// What it prints as instead of its value, such as Γ.
    pub notation: Option<Arc<str>>,
}

impl FunctionClause {
    /// A function's clause is checked as if it were a judgement's, with the parameters as `in` columns and the result
    /// as a last column. This converts it back.
    pub fn of(clause: Clause, arity: usize) -> FunctionClause {
        let Clause { name, location, source, doc, variables, mut head, body, is_hidden, .. } = clause;
        let result = head.drain(arity..).next();
        FunctionClause { name, location, source, doc, variables, parameters: head, body, result, is_hidden }
    }
}

impl Variable {
    pub fn new(name: &str, ty: Type) -> Variable {
        Variable { name: name.to_owned(), ty, stands_for: None, notation: None }
    }

    pub fn of_column(name: &str, column: &Column) -> Variable {
        Variable { notation: column.notation.clone(), ..Variable::new(name, column.ty.clone()) }
    }
}

/// Text with placeholders.
#[derive(Clone, Debug)]
pub(crate) struct Template(pub Vec<Piece>);

impl Template {
    /// Whether it has a placeholder for the column or variable with this number.
    pub fn prints(&self, column: usize) -> bool {
        self.0.iter().any(|piece| piece.column() == Some(column))
    }
}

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
        /// What stands between a key and its value, if not the usual arrow.
        arrow: Option<String>,
    },
    /// `{here}`, in a message: the program text that is blamed.
    Here,
}

impl Piece {
    /// The number of the column or variable that it prints.
    pub fn column(&self) -> Option<usize> {
        if let Piece::Value(of) | Piece::Items { of, .. } = self { Some(*of) } else { None }
    }
}

impl Rules {
    pub fn relation_ids(&self) -> impl Iterator<Item = RelationId> + use<> {
        (0..self.relations.len() as u32).map(RelationId)
    }

    /// The error and warning relations.
    pub fn reports(&self) -> impl Iterator<Item = RelationId> {
        self.relation_ids().filter(|&id| self.relation(id).report.is_some())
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

    /// Whether it has facts that no rule derives: those of the front end, or the roots.
    pub fn is_input(&self, id: RelationId) -> bool {
        self.schema.relations[id.index()].is_input || self.root == Some(id)
    }

    /// Whether it is a front end's relation that starts with a node. Without that column it can stand for the node.
    pub fn describes_nodes(&self, id: RelationId) -> bool {
        self.schema.relations[id.index()].is_input && self.columns(id).first().is_some_and(|it| it.ty == Type::Node)
    }

    /// Whether it says what a node is: an input that starts with a node, and has no notation that speaks of that node.
    pub fn is_form(&self, id: RelationId) -> bool {
        self.describes_nodes(id) && !self.relation(id).notation.as_ref().is_some_and(|notation| notation.prints(0))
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
