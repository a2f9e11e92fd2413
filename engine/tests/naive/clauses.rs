//! Random clauses, built left to right so that each premise's inputs are bound.

use fastrand::Rng;

use crate::generate::{NODES, pick};
use crate::program::*;

/// With this many variables in scope, arguments stop making new ones, to keep brute force quick.
const MOST_VARIABLES: usize = 4;

/// What may stand in a body.
#[derive(Clone, Copy)]
struct Context {
    /// Whether atoms may be of the clause's own level.
    may_recurse: bool,
    /// An aggregate counts solutions, so its body has no `_` and no disjunction.
    is_counted: bool,
    depth: u32,
}

pub struct Builder<'a> {
    program: &'a Program,
    random: &'a mut Rng,
    level: usize,
    scope: Vec<Variable>,
    /// The variables of the premise or head being built. They come into scope after it.
    fresh: Vec<Variable>,
    wildcards: Vec<Variable>,
    variables: usize,
    /// Nodes have no literals. If one is needed and none is in scope, this variable ranges over them all.
    spare_node: Option<Variable>,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program, random: &'a mut Rng, level: usize) -> Self {
        let [scope, fresh, wildcards] = Default::default();
        Builder { program, random, level, scope, fresh, wildcards, variables: 0, spare_node: None }
    }

    pub fn rule(mut self, relation: usize, first_premise: Option<usize>) -> Clause {
        let Relation { columns, modes, .. } = &self.program.relations[relation];
        let context = Context { may_recurse: true, is_counted: false, depth: 0 };
        let inputs: Vec<_> =
            columns.iter().zip(modes).map(|(&s, is_in)| is_in.then(|| self.pattern(s, context))).collect();
        let binds = self.bind();
        let first = first_premise.unwrap_or_else(|| self.relation(true));
        let mut body = vec![self.atom(first, context)];
        body.extend(self.premises(if first_premise.is_some() { 0..2 } else { 0..4 }, context));
        let head = inputs.into_iter().zip(columns).map(|(input, &sort)| input.unwrap_or_else(|| self.partial(sort)));
        let head = head.collect();
        self.finish(binds, head, body)
    }

    /// The result depends only on the parameters, so that the clause never has two.
    pub fn function_clause(mut self, function: &Function) -> Clause {
        let context = Context { may_recurse: false, is_counted: false, depth: 0 };
        let mut head: Vec<_> = function.parameters.iter().map(|&sort| self.pattern(sort, context)).collect();
        let binds = self.bind();
        let on_tail = |parameter: &Expr| match parameter {
            Expr::Cons(_, tail) => matches!(**tail, Expr::Variable(_)).then(|| (**tail).clone()),
            Expr::Variable(variable) if variable.sort != Sort::List => Some(parameter.clone()),
            _ => None,
        };
        let recursion = head.iter().map(on_tail).collect::<Option<Vec<_>>>();
        let recursion = recursion.filter(|_| function.parameters.contains(&Sort::List));
        let recursion = recursion.map(|arguments| Expr::Call(self.program.functions.len(), arguments));
        head.extend(function.result.map(|sort| recursion.unwrap_or_else(|| self.expression(sort, 1))));
        let body = self.premises(0..3, context);
        self.finish(binds, head, body)
    }

    /// A rule whose head repeats the arguments of a judgement, asked for several inputs.
    pub fn question(mut self, asked: usize) -> Clause {
        let Relation { columns, modes, .. } = &self.program.relations[asked];
        let (mut body, mut head) = (Vec::new(), Vec::new());
        for (&sort, &is_in) in columns.iter().zip(modes) {
            let variable = self.variable(sort);
            if is_in {
                body.push(self.source(variable));
            }
            head.push((variable, is_in));
        }
        let binds = head.iter().filter(|(_, is_in)| !is_in).map(|&(variable, _)| variable).collect();
        let head: Vec<_> = head.into_iter().map(|(variable, _)| Expr::Variable(variable)).collect();
        body.push(Premise { binds, kind: Kind::Atom(asked, head.clone()) });
        Clause { binds: Vec::new(), head, body }
    }

    fn finish(mut self, binds: Vec<Variable>, head: Vec<Expr>, mut body: Vec<Premise>) -> Clause {
        body.splice(..0, self.spare_node.map(|node| self.source(node)));
        Clause { binds, head, body }
    }

    /// A premise that gives the variable a few values.
    fn source(&mut self, variable: Variable) -> Premise {
        let bound = Expr::Variable(variable);
        let kind = match variable.sort {
            Sort::Node => Kind::Atom(NODES, vec![bound]),
            Sort::Number => Kind::Member(bound, Expr::List((0..3).map(|_| self.expression(Sort::Number, 0)).collect())),
            Sort::List => Kind::Equal(bound, self.expression(Sort::List, 1)),
        };
        Premise { binds: vec![variable], kind }
    }

    fn premises(&mut self, count: std::ops::Range<u32>, context: Context) -> Vec<Premise> {
        (0..self.random.u32(count)).map(|_| self.premise(context)).collect()
    }

    fn premise(&mut self, context: Context) -> Premise {
        let inner = Context { depth: context.depth + 1, ..context };
        let sort = pick(self.random, &[Sort::Number, Sort::Number, Sort::List]);
        let kind = match self.random.u32(if context.depth < 2 { 0..22 } else { 0..15 }) {
            0 => Kind::Unequal(self.expression(sort, 1), self.expression(sort, 1)),
            1 => Kind::Less(self.expression(Sort::Number, 0), self.expression(Sort::Number, 1)),
            2 | 3 => Kind::Equal(self.pattern(sort, context), self.partial(sort)),
            4 => Kind::Member(self.pattern(Sort::Number, context), self.expression(Sort::List, 1)),
            5..=9 => self.negation(),
            10 if self.has_function(None) => self.call(None, Kind::Predicate),
            15 | 16 if !context.is_counted => return self.disjunction(inner),
            17..=19 => self.forall(inner),
            20 | 21 => return self.aggregate(inner),
            _ => {
                let relation = self.relation(context.may_recurse);
                return self.atom(relation, context);
            }
        };
        Premise { binds: self.bind(), kind }
    }

    /// Prefers the highest levels, so that rules recurse and build on each other.
    fn relation(&mut self, may_recurse: bool) -> usize {
        let is_usable = |relation: &&Relation| relation.level < self.level + usize::from(may_recurse);
        let count = self.program.relations.iter().filter(is_usable).count();
        self.random.usize(1..count).max(self.random.usize(1..count))
    }

    fn atom(&mut self, relation: usize, context: Context) -> Premise {
        let Relation { columns, modes, .. } = &self.program.relations[relation];
        let argument = |(&sort, &is_in)| match is_in || self.random.u32(..12) == 0 {
            true => self.partial(sort),
            false => self.pattern(sort, context),
        };
        let kind = Kind::Atom(relation, columns.iter().zip(modes).map(argument).collect());
        Premise { binds: self.bind(), kind }
    }

    fn negation(&mut self) -> Kind {
        let kind = match self.random.u32(..6) {
            0 => Kind::Member(self.expression(Sort::Number, 0), self.expression(Sort::List, 1)),
            1 if self.has_function(None) => self.call(None, Kind::Predicate),
            _ => {
                let relation = self.relation(false);
                let Relation { columns, modes, .. } = &self.program.relations[relation];
                let argument = |(&sort, &is_in): (_, &bool)| match is_in || self.random.u32(..4) > 0 {
                    true => self.expression(sort, 1),
                    false => self.wildcard(sort),
                };
                Kind::Atom(relation, columns.iter().zip(modes).map(argument).collect())
            }
        };
        Kind::Not(Box::new(Premise { binds: self.bind(), kind }))
    }

    /// Both branches give a value to one new variable.
    fn disjunction(&mut self, context: Context) -> Premise {
        let shared = self.variable(Sort::Number);
        let branches = [(); 2].map(|()| {
            self.locally(|builder| {
                let mut branch = builder.premises(1..3, context);
                let kind = Kind::Equal(Expr::Variable(shared), builder.expression(Sort::Number, 1));
                branch.push(Premise { binds: Vec::new(), kind });
                branch
            })
        });
        self.scope.push(shared);
        Premise { binds: vec![shared], kind: Kind::Or(branches) }
    }

    fn forall(&mut self, context: Context) -> Kind {
        let count = pick(self.random, &[1, 1, 2]);
        let ranges: Vec<_> =
            (0..count).map(|_| (self.variable(Sort::Number), self.expression(Sort::List, 1))).collect();
        self.locally(|builder| {
            builder.scope.extend(ranges.iter().map(|(variable, _)| variable));
            let context = Context { is_counted: false, ..context };
            let body = match builder.random.u32(..3) {
                0 => vec![builder.fork(ranges[0].0, context)],
                _ => builder.premises(1..3, context),
            };
            Kind::Forall(ranges, body)
        })
    }

    /// One alternative for small elements, and one for large ones that may wait for an answer.
    fn fork(&mut self, element: Variable, context: Context) -> Premise {
        let (element, middle) = (Expr::Variable(element), self.random.i64(1..BOUND));
        let is_small = Kind::Less(element.clone(), Expr::Number(middle));
        let is_large = Kind::Less(Expr::Number(middle - 1), element);
        let [small, large] = [is_small, is_large].map(|kind| Premise { binds: Vec::new(), kind });
        let relation = self.relation(context.may_recurse);
        let atom = self.locally(|builder| builder.atom(relation, context));
        Premise { binds: Vec::new(), kind: Kind::Or([vec![small], vec![large, atom]]) }
    }

    fn aggregate(&mut self, context: Context) -> Premise {
        let context = Context { may_recurse: false, is_counted: true, ..context };
        let aggregate = pick(self.random, &[Aggregate::Count, Aggregate::Sum, Aggregate::Min, Aggregate::Max]);
        let last_outer = self.variables;
        let (body, of) = self.locally(|builder| {
            let relation = builder.relation(false);
            let body = [vec![builder.atom(relation, context)], builder.premises(0..2, context)].concat();
            // As in Soufflé, the aggregated variable is local even if it has an outer one's name.
            let local = builder.known(Sort::Number).filter(|variable| variable.index > last_outer);
            (body, local.map_or(Expr::Number(1), Expr::Variable))
        });
        let result = self.variable(Sort::Number);
        self.scope.push(result);
        Premise { binds: vec![result], kind: Kind::Aggregate { result: Expr::Variable(result), aggregate, of, body } }
    }

    fn locally<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let built = build(self);
        self.scope.truncate(outer);
        built
    }

    /// Ends a premise or head: its variables come into scope.
    fn bind(&mut self) -> Vec<Variable> {
        self.scope.extend(&self.fresh);
        self.fresh.drain(..).chain(self.wildcards.drain(..)).collect()
    }

    fn variable(&mut self, sort: Sort) -> Variable {
        self.variables += 1;
        Variable { index: self.variables, sort }
    }

    fn fresh_variable(&mut self, sort: Sort) -> Variable {
        let variable = self.variable(sort);
        self.fresh.push(variable);
        variable
    }

    fn wildcard(&mut self, sort: Sort) -> Expr {
        let variable = self.variable(sort);
        self.wildcards.push(variable);
        Expr::Wildcard(variable)
    }

    /// A variable in scope, more often a recent one.
    fn known(&mut self, sort: Sort) -> Option<Variable> {
        let known: Vec<_> = self.scope.iter().filter(|variable| variable.sort == sort).collect();
        let last = known.len().checked_sub(1)?;
        Some(*known[self.random.usize(..=last).max(self.random.usize(..=last))])
    }

    fn pattern(&mut self, sort: Sort, context: Context) -> Expr {
        let is_full = self.scope.len() + self.fresh.len() >= MOST_VARIABLES;
        let repeated = self.fresh.iter().copied().find(|variable| variable.sort == sort);
        let roll = self.random.u32(..16);
        let known = if roll == 1 { repeated } else { self.known(sort).filter(|_| is_full || roll >= 11) };
        match (sort, roll) {
            (_, 0) if !context.is_counted => self.wildcard(sort),
            (Sort::Number, 2) => Expr::Number(self.random.i64(0..BOUND)),
            (Sort::List, 2..=4) => {
                Expr::List((0..self.random.u32(..3)).map(|_| self.pattern(Sort::Number, context)).collect())
            }
            (Sort::List, 5..=7) => {
                let tail = self.fresh_variable(Sort::List);
                Expr::Cons(Box::new(self.pattern(Sort::Number, context)), Box::new(Expr::Variable(tail)))
            }
            _ => Expr::Variable(known.unwrap_or_else(|| self.fresh_variable(sort))),
        }
    }

    /// An expression that may call a function, and so may have no value.
    fn partial(&mut self, sort: Sort) -> Expr {
        match self.random.u32(..5) {
            0 if self.has_function(Some(sort)) => self.call(Some(sort), Expr::Call),
            _ => self.expression(sort, 1),
        }
    }

    fn has_function(&self, result: Option<Sort>) -> bool {
        self.program.functions.iter().any(|function| function.result == result)
    }

    fn call<T>(&mut self, result: Option<Sort>, make: fn(usize, Vec<Expr>) -> T) -> T {
        let fitting: Vec<_> = self.program.functions.iter().enumerate().filter(|(_, f)| f.result == result).collect();
        let (index, function) = pick(self.random, &fitting);
        make(index, function.parameters.iter().map(|&sort| self.expression(sort, 0)).collect())
    }

    /// An expression that always has a value.
    fn expression(&mut self, sort: Sort, depth: u32) -> Expr {
        let operators = [Operator::Add, Operator::Add, Operator::Multiply, Operator::Min, Operator::Max];
        let operand = |builder: &mut Self, sort| Box::new(builder.expression(sort, 0));
        match (sort, self.random.u32(..10), self.known(sort), self.known(Sort::List)) {
            (Sort::Node, _, None, _) => Expr::Variable(*self.spare_node.get_or_insert(Variable { index: 0, sort })),
            (Sort::Number, 0 | 1, ..) if depth > 0 => {
                Expr::Arithmetic(pick(self.random, &operators), operand(self, sort), operand(self, sort))
            }
            (Sort::Number, 2, _, Some(list)) => Expr::Length(Box::new(Expr::Variable(list))),
            (Sort::List, 0, Some(list), _) => Expr::Reverse(Box::new(Expr::Variable(list))),
            (Sort::Number, 3, ..) | (Sort::Number, _, None, _) => Expr::Number(self.random.i64(0..BOUND)),
            (Sort::List, 1 | 2, ..) | (Sort::List, _, None, _) => {
                Expr::List((0..pick(self.random, &[1, 2, 2])).map(|_| *operand(self, Sort::Number)).collect())
            }
            (_, _, Some(variable), _) => Expr::Variable(variable),
        }
    }
}
