//! Rule programs over a domain small enough to enumerate. No expression's value leaves that domain.

/// Numbers and nodes are both below this.
pub const BOUND: i64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    Number,
    Node,
    /// At most two numbers.
    List,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Datum {
    Number(i64),
    Node(usize),
    List(Vec<i64>),
}

impl Sort {
    pub fn values(self) -> Vec<Datum> {
        match self {
            Sort::Number => (0..BOUND).map(Datum::Number).collect(),
            Sort::Node => (0..BOUND as usize).map(Datum::Node).collect(),
            Sort::List => {
                let starting_with = |a| (0..BOUND).map(move |b| vec![a, b]).chain([vec![a]]);
                (0..BOUND).flat_map(starting_with).chain([vec![]]).map(Datum::List).collect()
            }
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub relations: Vec<Relation>,
    pub functions: Vec<Function>,
    /// Each with the index of its relation.
    pub rules: Vec<(usize, Clause)>,
}

#[derive(Clone, Debug)]
pub struct Relation {
    pub columns: Vec<Sort>,
    /// Whether each column is an `in` column.
    pub modes: Vec<bool>,
    /// Its rules use this level, and negate or aggregate only lower ones. Level 0 has the input relations.
    pub level: usize,
    pub facts: Vec<Vec<Datum>>,
    pub join: Option<Operator>,
    pub is_unit: bool,
}

impl Relation {
    pub fn is_judgement(&self) -> bool {
        self.modes.contains(&true)
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub parameters: Vec<Sort>,
    pub result: Option<Sort>,
    /// The head of each is its parameters and then its result, if it has one.
    pub clauses: Vec<Clause>,
}

#[derive(Clone, Debug)]
pub struct Clause {
    /// The variables that the head's inputs bind.
    pub binds: Vec<Variable>,
    pub head: Vec<Expr>,
    /// In an order that is well-moded.
    pub body: Vec<Premise>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable {
    pub index: usize,
    pub sort: Sort,
}

#[derive(Clone, Debug)]
pub enum Expr {
    Variable(Variable),
    /// `_`, which is a variable that nothing else mentions.
    Wildcard(Variable),
    Number(i64),
    Arithmetic(Operator, Box<Expr>, Box<Expr>),
    List(Vec<Expr>),
    /// `[head | tail]`, only as a pattern.
    Cons(Box<Expr>, Box<Expr>),
    Length(Box<Expr>),
    Reverse(Box<Expr>),
    Call(usize, Vec<Expr>),
}

/// Sums and products are taken modulo [`BOUND`].
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    Add,
    Multiply,
    Min,
    Max,
    BitOr,
}

#[derive(Clone, Debug)]
pub struct Premise {
    /// The variables that first get a value here.
    pub binds: Vec<Variable>,
    pub kind: Kind,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Atom(usize, Vec<Expr>),
    Predicate(usize, Vec<Expr>),
    Equal(Expr, Expr),
    Unequal(Expr, Expr),
    Less(Expr, Expr),
    Member(Expr, Expr),
    Not(Box<Premise>),
    Or([Vec<Premise>; 2]),
    /// Each variable goes through its list, in step.
    Forall(Vec<(Variable, Expr)>, Vec<Premise>),
    /// `result = (aggregate of : { body }) % BOUND`
    Aggregate {
        result: Expr,
        aggregate: Aggregate,
        of: Expr,
        body: Vec<Premise>,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Aggregate {
    Count,
    Sum,
    Min,
    Max,
}
