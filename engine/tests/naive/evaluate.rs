//! The meaning of a program by brute force: no demand, no indexes and no deltas. Each variable tries every value of its
//! sort, and a judgement is derived for all inputs.

use std::collections::BTreeSet;

use crate::program::*;

pub type Rows = BTreeSet<Vec<Datum>>;
/// Values by variable. Each is set before it is read, so none is ever taken back.
type Bindings = Vec<Datum>;

/// The rows of each relation.
pub fn evaluate(program: &Program) -> Vec<Rows> {
    let rows = program.relations.iter().map(|relation| relation.facts.iter().cloned().collect()).collect();
    let mut model = Model { program, rows, domains: [Sort::Number, Sort::Node, Sort::List].map(Sort::values) };
    let top = program.relations.iter().map(|relation| relation.level).max().unwrap();
    for level in 1..=top {
        // Offers are merged only when nothing more can be derived.
        while model.derive(level) || model.merge(level) {}
    }
    model.rows
}

struct Model<'p> {
    program: &'p Program,
    rows: Vec<Rows>,
    /// By sort.
    domains: [Vec<Datum>; 3],
}

impl Model<'_> {
    /// What the rules of this level conclude, for the relations with a join or for those without.
    fn conclusions(&self, level: usize, with_join: bool) -> Vec<(usize, Vec<Datum>)> {
        let mut conclusions = Vec::new();
        for (index, rule) in &self.program.rules {
            let relation = &self.program.relations[*index];
            if relation.level == level && relation.join.is_some() == with_join {
                self.solve(&rule.binds, &rule.body, &mut Bindings::new(), &mut |at| {
                    conclusions.extend(self.values(&rule.head, at).map(|row| (*index, row)));
                });
            }
        }
        conclusions
    }

    fn derive(&mut self, level: usize) -> bool {
        let mut changed = false;
        for (relation, row) in self.conclusions(level, false) {
            changed |= self.rows[relation].insert(row);
        }
        changed
    }

    fn merge(&mut self, level: usize) -> bool {
        let before = self.rows.clone();
        for (relation, mut offer) in self.conclusions(level, true) {
            let (rows, last) = (&mut self.rows[relation], offer.len() - 1);
            if let Some(old) = rows.iter().find(|row| row[..last] == offer[..last]).cloned() {
                offer[last] = apply(self.program.relations[relation].join.unwrap(), &old[last], &offer[last]);
                rows.remove(&old);
            }
            rows.insert(offer);
        }
        self.rows != before
    }

    /// Calls `found` for all values of `variables`, and of those that the premises bind, for which the premises hold.
    fn solve(&self, variables: &[Variable], premises: &[Premise], at: &mut Bindings, found: &mut dyn FnMut(&Bindings)) {
        self.assign(variables, at, &mut |at| match premises {
            [] => found(at),
            [first, rest @ ..] => self.assign(&first.binds, at, &mut |at| {
                for _ in 0..self.ways(&first.kind, at).unwrap_or(0) {
                    self.solve(&[], rest, at, found);
                }
            }),
        });
    }

    fn assign(&self, variables: &[Variable], at: &mut Bindings, then: &mut dyn FnMut(&mut Bindings)) {
        let [first, rest @ ..] = variables else { return then(at) };
        for value in &self.domains[first.sort as usize] {
            set(at, *first, value.clone());
            self.assign(rest, at, then);
        }
    }

    fn holds(&self, premises: &[Premise], at: &mut Bindings) -> bool {
        let mut holds = false;
        self.solve(&[], premises, at, &mut |_| holds = true);
        holds
    }

    /// In how many ways a premise holds: once at most, but a list has a member once for each position.
    fn ways(&self, kind: &Kind, at: &mut Bindings) -> Option<usize> {
        let holds = match kind {
            Kind::Atom(relation, arguments) => self.rows[*relation].contains(&self.values(arguments, at)?),
            Kind::Predicate(function, arguments) => self.call(*function, &self.values(arguments, at)?).is_some(),
            Kind::Equal(left, right) => self.value(left, at)? == self.value(right, at)?,
            Kind::Unequal(left, right) => self.value(left, at)? != self.value(right, at)?,
            Kind::Less(left, right) => self.value(left, at)? < self.value(right, at)?,
            Kind::Member(item, list) => {
                let item = number(&self.value(item, at)?);
                return Some(self.list(list, at)?.iter().filter(|&&other| other == item).count());
            }
            Kind::Not(premise) => !self.holds(std::slice::from_ref(premise), at),
            Kind::Or(branches) => branches.iter().any(|branch| self.holds(branch, at)),
            Kind::Forall(ranges, body) => {
                let lists: Vec<_> = ranges.iter().map(|(_, list)| self.list(list, at)).collect::<Option<_>>()?;
                let holds_at = |position: usize| {
                    for ((variable, _), list) in ranges.iter().zip(&lists) {
                        set(at, *variable, Datum::Number(list[position]));
                    }
                    self.holds(body, at)
                };
                lists.iter().all(|list| list.len() == lists[0].len()) && (0..lists[0].len()).all(holds_at)
            }
            Kind::Aggregate { result, aggregate, of, body } => {
                let mut items = Vec::new();
                self.solve(&[], body, at, &mut |at| items.push(number(&self.value(of, at).unwrap())));
                let items = items.into_iter();
                let total = match aggregate {
                    Aggregate::Count => items.len() as i64,
                    Aggregate::Sum => items.sum(),
                    Aggregate::Min => items.min()?,
                    Aggregate::Max => items.max()?,
                };
                self.value(result, at)? == Datum::Number(total % BOUND)
            }
        };
        Some(usize::from(holds))
    }

    /// The result of the first clause that holds: one value, or none for a predicate.
    fn call(&self, function: usize, arguments: &[Datum]) -> Option<Vec<Datum>> {
        self.program.functions[function].clauses.iter().find_map(|clause| {
            let (parameters, result) = clause.head.split_at(arguments.len());
            let mut found = None;
            self.assign(&clause.binds, &mut Bindings::new(), &mut |at| {
                if self.values(parameters, at).as_deref() == Some(arguments) && self.holds(&clause.body, at) {
                    found = self.values(result, at);
                }
            });
            found
        })
    }

    fn values(&self, expressions: &[Expr], at: &Bindings) -> Option<Vec<Datum>> {
        expressions.iter().map(|expression| self.value(expression, at)).collect()
    }

    fn value(&self, expression: &Expr, at: &Bindings) -> Option<Datum> {
        Some(match expression {
            Expr::Variable(variable) | Expr::Wildcard(variable) => at[variable.index].clone(),
            Expr::Number(number) => Datum::Number(*number),
            Expr::Arithmetic(operator, left, right) => {
                apply(*operator, &self.value(left, at)?, &self.value(right, at)?)
            }
            Expr::List(items) => Datum::List(self.values(items, at)?.iter().map(number).collect()),
            Expr::Cons(head, tail) => {
                Datum::List([vec![number(&self.value(head, at)?)], self.list(tail, at)?].concat())
            }
            Expr::Length(list) => Datum::Number(self.list(list, at)?.len() as i64),
            Expr::Reverse(list) => Datum::List(self.list(list, at)?.into_iter().rev().collect()),
            Expr::Call(function, arguments) => self.call(*function, &self.values(arguments, at)?)?.remove(0),
        })
    }

    fn list(&self, expression: &Expr, at: &Bindings) -> Option<Vec<i64>> {
        let Datum::List(items) = self.value(expression, at)? else { panic!("{expression:?} is not a list") };
        Some(items)
    }
}

fn set(at: &mut Bindings, variable: Variable, value: Datum) {
    at.resize(at.len().max(variable.index + 1), Datum::Number(0));
    at[variable.index] = value;
}

fn number(datum: &Datum) -> i64 {
    let Datum::Number(number) = datum else { panic!("{datum:?} is not a number") };
    *number
}

fn apply(operator: Operator, left: &Datum, right: &Datum) -> Datum {
    let (left, right) = (number(left), number(right));
    Datum::Number(match operator {
        Operator::Add => (left + right) % BOUND,
        Operator::Multiply => left * right % BOUND,
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        Operator::BitOr => left | right,
    })
}
