//! Checks each step of a proof against the rules as written, and that no step rests on itself.
//!
//! It has its own matching, and evaluates functions from their clauses. It uses neither the plan nor the search that
//! made the proof. It trusts the store of terms, the primitive operations and the front end, and it takes the
//! database's word for what is *not* in a lower relation: under a negation, an aggregate or a function.

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Claim, ClaimId, InputFacts, Instance, Proof, Reason};
use crate::base::{RelationId, Value, with_stack};
use crate::eval::Database;
use crate::rules::{Builtin, Expr, Fold, Forall, ForallRange, FunctionId, Premise, PremiseKind, Rules, Var};
use crate::trace::bindings::Bindings;

type Call = (FunctionId, Vec<Value>);

struct Checker<'a, 'r> {
    proof: &'a Proof<'r>,
    database: &'a Database<'a>,
    rules: &'a Rules,
    inputs: &'a InputFacts,
    calls: RefCell<FxHashMap<Call, Option<Value>>>,
}

/// How many steps these conclusions rest on, or what is wrong with one.
pub(crate) fn check(
    proof: &Proof,
    conclusions: &[ClaimId],
    database: &Database,
    inputs: &InputFacts,
) -> Result<usize, String> {
    #[derive(Clone, Copy, PartialEq)]
    enum Mark {
        Unseen,
        Open,
        Sound,
    }
    let checker = Checker { proof, database, rules: database.shared.rules, inputs, calls: RefCell::default() };
    let mut marks = vec![Mark::Unseen; proof.claims.len()];
    let mut pending: Vec<_> = conclusions.iter().map(|&id| (id, Mark::Open)).collect();
    while let Some((id, mark)) = pending.pop() {
        match (marks[id], mark, &proof.reasons[id]) {
            (Mark::Sound, ..) => {}
            (_, Mark::Sound, _) => marks[id] = Mark::Sound,
            (Mark::Open, ..) => return Err(checker.refusal(id, "rests on itself")),
            (.., None) => return Err(checker.refusal(id, "has no derivation")),
            (.., Some(reason)) => {
                checker.step(&proof.claims[id], reason).map_err(|why| checker.refusal(id, &why))?;
                marks[id] = Mark::Open;
                pending.push((id, Mark::Sound));
                pending.extend(reason.premises().into_iter().map(|premise| (premise, Mark::Open)));
            }
        }
    }
    Ok(marks.into_iter().filter(|&mark| mark == Mark::Sound).count())
}

fn require(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.to_owned()) }
}

impl Checker<'_, '_> {
    fn refusal(&self, id: ClaimId, why: &str) -> String {
        let relation = match &self.proof.claims[id] {
            Claim::Fact(relation, _) | Claim::Offer(relation, _) => *relation,
            Claim::Element(clause, ..) => clause.relation,
        };
        format!("a step for `{}` {why}", self.rules.name(relation))
    }

    fn step(&self, claim: &Claim, reason: &Reason) -> Result<(), String> {
        match (claim, reason) {
            (Claim::Fact(relation, row), _) if self.rules.relation(*relation).join.is_some() => match reason {
                Reason::Join(operands) => {
                    require(self.join(*relation, row, operands).is_some(), "is not the join of its premises")
                }
                _ => Err("is no join".to_owned()),
            },
            (Claim::Fact(relation, row), Reason::Given) => {
                require(self.inputs.has(*relation, row) && self.is_stored(*relation, row), "is not an input fact")
            }
            (Claim::Offer(relation, row), Reason::Given) => {
                require(self.inputs.has(*relation, row), "is not an input fact")
            }
            (Claim::Fact(relation, row) | Claim::Offer(relation, row), Reason::Rule(instance)) => {
                let (clause, values) = (instance.clause, &instance.bindings);
                require(
                    clause.relation == *relation && std::ptr::eq(instance.body, &*clause.body),
                    "uses another's rule",
                )?;
                require(self.is_match(&clause.head, row, values), "does not match its rule's head")?;
                self.premises(instance)
            }
            (Claim::Element(clause, forall, outer), Reason::Rule(instance)) => {
                let is_alternative = forall.alternatives.iter().any(|body| std::ptr::eq(instance.body, &**body));
                require(is_alternative && std::ptr::eq(*clause, instance.clause), "uses another's rule")?;
                require(instance.bindings.includes(outer), "changes a variable inside a `forall`")?;
                self.premises(instance)
            }
            _ => Err("has the wrong kind of reason".to_owned()),
        }
    }

    fn join(&self, relation: RelationId, row: &[Value], operands: &[ClaimId]) -> Option<()> {
        let (function, (&joined, key)) = (self.rules.relation(relation).join?, row.split_last()?);
        let mut values = operands.iter().map(|&operand| {
            let (of, row) = self.proof.claims[operand].row()?;
            row.strip_prefix(key).filter(|_| of == relation)?.first().copied()
        });
        let first = values.next()??;
        (values.try_fold(first, |held, value| self.call(function, vec![held, value?]))? == joined).then_some(())
    }

    fn is_stored(&self, relation: RelationId, row: &[Value]) -> bool {
        !self.stored(relation, &row.iter().copied().map(Some).collect::<Vec<_>>()).is_empty()
    }

    fn stored(&self, relation: RelationId, given: &[Option<Value>]) -> Vec<Vec<Value>> {
        self.database.matching(relation, given)
    }

    fn premises(&self, instance: &Instance) -> Result<(), String> {
        let values = &instance.bindings;
        require(instance.body.len() == instance.supports.len(), "leaves a premise out")?;
        let stratum = |relation| self.rules.relation(relation).stratum;
        for (premise, supports) in instance.body.iter().zip(&instance.supports) {
            let claims: Vec<_> = supports.iter().map(|&id| &self.proof.claims[id]).collect();
            let holds = match (&premise.kind, &claims[..]) {
                (PremiseKind::Atom(relation, arguments), [Claim::Fact(of, row)]) => {
                    let must_be_last =
                        self.rules.relation(*of).join.is_some() && stratum(*of) != stratum(instance.clause.relation);
                    of == relation
                        && self.is_match(arguments, row, values)
                        && (!must_be_last || self.is_stored(*of, row))
                }
                (PremiseKind::Atom(..), _) => false,
                (PremiseKind::Forall(forall), _) => self.elements(forall, values).is_some_and(|elements| {
                    let is_of = |(claim, element): (&&Claim, &Bindings)| {
                        matches!(claim, Claim::Element(_, of, bindings)
                            if std::ptr::eq(*of, forall) && bindings.includes(element) && element.includes(bindings))
                    };
                    elements.len() == claims.len() && claims.iter().zip(&elements).all(is_of)
                }),
                _ => self.solutions(premise, values).iter().any(|solution| values.includes(solution)),
            };
            if !holds {
                return Err(format!("does not establish `{}`", premise.location.text()));
            }
        }
        Ok(())
    }

    fn elements(&self, forall: &Forall, values: &Bindings) -> Option<Vec<Bindings>> {
        let columns: Vec<(Var, Vec<Value>)> = match &forall.range {
            ForallRange::Lists(lists) => {
                lists.iter().map(|(var, list)| Some((*var, self.items(list, values)?))).collect::<Option<_>>()?
            }
            ForallRange::Map(key, value, map) => {
                let (keys, entries) = self.entries(self.evaluate(map, values)?).into_iter().unzip();
                vec![(*key, keys), (*value, entries)]
            }
        };
        let mut elements = vec![values.clone(); columns.first()?.1.len()];
        for (var, column) in &columns {
            elements.iter_mut().zip(column).for_each(|(element, &value)| element.bind(*var, value));
        }
        columns.iter().all(|(_, column)| column.len() == elements.len()).then_some(elements)
    }

    fn items(&self, list: &Expr, values: &Bindings) -> Option<Vec<Value>> {
        let list = self.evaluate(list, values)?;
        Some(self.database.terms.borrow().items(list).collect())
    }

    fn entries(&self, map: Value) -> Vec<(Value, Value)> {
        self.database.terms.borrow().sorted_entries(map)
    }

    fn solve(&self, body: &[Premise], values: &Bindings) -> Vec<Bindings> {
        let extend =
            |so_far: Vec<Bindings>, premise| so_far.iter().flat_map(|it| self.solutions(premise, it)).collect();
        body.iter().fold(vec![values.clone()], extend)
    }

    fn solutions(&self, premise: &Premise, values: &Bindings) -> Vec<Bindings> {
        with_stack(|| self.try_solutions(premise, values)).unwrap_or_default()
    }

    fn try_solutions(&self, premise: &Premise, values: &Bindings) -> Option<Vec<Bindings>> {
        let test = |holds: bool| holds.then(|| vec![values.clone()]);
        let each = |patterns: &[&Expr], rows: Vec<Vec<Value>>| {
            Some(rows.iter().filter_map(|row| self.matched(patterns.iter().copied(), row, values)).collect())
        };
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                let given = |it| if values.can_evaluate(it) { self.evaluate(it, values).map(Some) } else { Some(None) };
                let given: Vec<Option<Value>> = arguments.iter().map(given).collect::<Option<_>>()?;
                if self.rules.asks(*relation, arguments) {
                    let inputs: Option<Vec<_>> = self.rules.inputs(*relation, &given).copied().collect();
                    self.database.solve(*relation, &inputs?);
                }
                each(&Vec::from_iter(arguments), self.stored(*relation, &given))
            }
            PremiseKind::Holds(function, arguments) => {
                test(self.call(*function, self.evaluate_all(arguments, values)?).is_some())
            }
            PremiseKind::Equal(left, right) if values.can_evaluate(right) => {
                each(&[left], vec![vec![self.evaluate(right, values)?]])
            }
            PremiseKind::Equal(left, right) => each(&[right], vec![vec![self.evaluate(left, values)?]]),
            PremiseKind::Compare(comparison, left, right) => {
                test(self.database.compare(*comparison, self.evaluate(left, values)?, self.evaluate(right, values)?))
            }
            PremiseKind::Item(item, list) => {
                each(&[item], self.items(list, values)?.into_iter().map(|it| vec![it]).collect())
            }
            PremiseKind::Entry(key, value, map) => {
                let entries = self.entries(self.evaluate(map, values)?);
                each(&[key, value], entries.into_iter().map(|(key, value)| vec![key, value]).collect())
            }
            PremiseKind::Not(body) => test(self.solve(body, values).is_empty()),
            PremiseKind::Forall(forall) => {
                let holds = |element| forall.alternatives.iter().any(|body| !self.solve(body, element).is_empty());
                test(self.elements(forall, values)?.iter().all(holds))
            }
            PremiseKind::Aggregate(aggregate) => {
                let solutions = self.solve(&aggregate.body, values);
                let terms = solutions.iter().filter_map(|solution| self.evaluate(&aggregate.term, solution));
                let terms = if aggregate.is_keyed { self.first_of_each(terms.collect()) } else { terms.collect() };
                each(&[&Expr::Var(aggregate.result)], vec![vec![self.fold(aggregate.fold, terms)?]])
            }
        }
    }

    fn first_of_each(&self, lists: FxHashSet<Value>) -> Vec<Value> {
        let terms = self.database.terms.borrow();
        lists.into_iter().filter_map(|list| terms.items(list).next()).collect()
    }

    fn fold(&self, fold: Fold, mut values: Vec<Value>) -> Option<Value> {
        let mut terms = self.database.terms.borrow_mut();
        values.sort_by(|&a, &b| terms.compare(a, b));
        match fold {
            Fold::Sum => {
                let sum = values.iter().map(|&value| terms.as_number(value).map(i128::from)).sum::<Option<i128>>()?;
                Some(terms.number(sum.try_into().ok()?))
            }
            Fold::Min => values.first().copied(),
            Fold::Max => values.last().copied(),
            Fold::List => Some(terms.list(&values)),
        }
    }

    /// Whether the patterns match `row` with no further variable.
    fn is_match(&self, patterns: &[Expr], row: &[Value], values: &Bindings) -> bool {
        self.matched(patterns, row, values).is_some_and(|extended| values.includes(&extended))
    }

    /// `values`, extended so that each pattern matches its part of `row`.
    fn matched<'e>(
        &self,
        patterns: impl IntoIterator<Item = &'e Expr>,
        row: &[Value],
        values: &Bindings,
    ) -> Option<Bindings> {
        let (mut values, mut computed) = (values.clone(), Vec::new());
        let mut pending: Vec<(&Expr, Value)> = patterns.into_iter().zip(row.iter().copied()).collect();
        while let Some((pattern, mut value)) = pending.pop() {
            let terms = self.database.terms.borrow();
            match pattern {
                Expr::Wildcard => {}
                Expr::Var(var) => match values.value(*var) {
                    Some(earlier) => (earlier == value).then_some(())?,
                    None => values.bind(*var, value),
                },
                Expr::Construct(constructor, fields) => {
                    pending.extend(fields.iter().zip(terms.fields_if(value, *constructor)?.iter().copied()));
                }
                Expr::List(items, tail) => {
                    for item in items {
                        let (first, rest) = terms.split(value)?;
                        pending.push((item, first));
                        value = rest;
                    }
                    pending.push((tail, value));
                }
                Expr::Constant(constant) => (*constant == value).then_some(())?,
                Expr::Builtin(..) | Expr::Call(..) => computed.push((pattern, value)),
            }
        }
        computed.into_iter().all(|(expr, value)| self.evaluate(expr, &values) == Some(value)).then_some(values)
    }

    fn evaluate_all(&self, exprs: &[Expr], values: &Bindings) -> Option<Vec<Value>> {
        with_stack(|| exprs.iter().map(|expr| self.evaluate(expr, values)).collect())
    }

    fn evaluate(&self, expr: &Expr, values: &Bindings) -> Option<Value> {
        let terms = || self.database.terms.borrow_mut();
        match expr {
            Expr::Var(var) => values.value(*var),
            Expr::Wildcard => None,
            Expr::Constant(value) => Some(*value),
            Expr::Construct(constructor, fields) => {
                self.evaluate_all(fields, values).map(|it| terms().construct(*constructor, &it))
            }
            Expr::List(items, tail) => {
                let (items, tail) = (self.evaluate_all(items, values)?, with_stack(|| self.evaluate(tail, values))?);
                Some(terms().prepend(&items, tail))
            }
            Expr::Builtin(builtin, operands) => match (builtin, &self.evaluate_all(operands, values)?[..]) {
                (Builtin::Union(merge), &[left, right]) => self.merged(left, right, *merge, true),
                (Builtin::Intersect(merge), &[left, right]) => self.merged(left, right, *merge, false),
                (_, operands) => self.database.builtin(*builtin, operands, None),
            },
            Expr::Call(function, arguments) => self.call(*function, self.evaluate_all(arguments, values)?),
        }
    }

    fn merged(&self, left: Value, right: Value, merge: FunctionId, is_union: bool) -> Option<Value> {
        let terms = || self.database.terms.borrow_mut();
        let mut map = if is_union { left } else { terms().map(&[]) };
        for (key, theirs) in self.entries(right) {
            let ours = terms().get(left, key);
            let value = match ours {
                Some(ours) if ours != theirs => self.call(merge, vec![ours, theirs])?,
                None if !is_union => continue,
                _ => theirs,
            };
            map = terms().insert(map, key, value);
        }
        Some(map)
    }

    /// The result of the first clause that holds. For a predicate it is any value.
    fn call(&self, id: FunctionId, arguments: Vec<Value>) -> Option<Value> {
        let (function, call) = (self.rules.function(id), (id, arguments));
        if function.is_input {
            return self.database.call(id, &call.1, None);
        }
        if let Some(&known) = self.calls.borrow().get(&call) {
            return known;
        }
        let result = with_stack(|| {
            function.clauses.iter().flatten().find_map(|clause| {
                let values = self.matched(&clause.parameters, &call.1, &Bindings::default())?;
                let result = |it| clause.result.as_ref().map_or(Some(Value::NIL), |result| self.evaluate(result, it));
                self.solve(&clause.body, &values).iter().find_map(result)
            })
        });
        self.calls.borrow_mut().insert(call, result);
        result
    }
}
