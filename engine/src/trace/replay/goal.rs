//! Goals, and the rules that could derive them.

use super::walk::{Attempt, Tried};
use super::{Mismatch, Replay};
use crate::base::{Node, RelationId, Type, Value};
use crate::rules::{Clause, Comparison, Expr, Part, Premise, PremiseKind, Purpose};
use crate::trace::bindings::{Bindings, Origin};

/// A relation with some of its columns given: for a judgement, the `in` columns.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub relation: RelationId,
    pub given: Vec<Option<Value>>,
    /// For each column, whether it holds the program's syntax, as opposed to a context.
    pub is_syntax: Vec<bool>,
}

/// A rule that matches the syntax of a goal, and how far it gets.
pub(crate) struct Candidate<'r> {
    pub clause: &'r Clause,
    /// The first given column that the head does not match.
    pub differs_at: Option<usize>,
    pub attempt: Attempt<'r>,
    /// An output of the head that could not be computed, although every premise holds.
    pub stuck_output: Option<&'r Expr>,
}

impl Candidate<'_> {
    /// Whether it needs an answer of the very goal that it is for, and so cannot give the first.
    fn is_circular(&self, goal: &Goal) -> bool {
        self.attempt.results.iter().any(|(_, tried)| {
            matches!(tried, Tried::Underived(needed) if needed.relation == goal.relation && needed.given == goal.given)
        })
    }
}

/// Whether a clause fails in an equation that only goes on matching its head, as `t = $Top` does in
/// `sub(_, t) :- t = $Top`. Like a head that does not match, that shows it to be for other inputs.
fn is_for_other_inputs(attempt: &Attempt) -> bool {
    fn is_match(premise: &Premise) -> bool {
        match &premise.kind {
            PremiseKind::Equal(a, b) | PremiseKind::Compare(Comparison::NotEqual, a, b) => {
                !a.computes() && !b.computes()
            }
            PremiseKind::Atom(..) => matches!(premise.purpose, Purpose::Matches(_)),
            PremiseKind::Not(denied) => {
                matches!(&denied[..], [only] if only.nested_bodies().is_empty() && is_match(only))
            }
            _ => false,
        }
    }
    let mut leading = attempt.results.iter().take_while(|(premise, _)| premise.message.is_none() && is_match(premise));
    leading.any(|(_, tried)| matches!(tried, Tried::Fails(_)))
}

/// Leaves out the clauses that are for other inputs, unless all are.
pub(super) fn drop_those_for_other_inputs<'r, T>(clauses: &mut Vec<T>, attempt: impl Fn(&T) -> &Attempt<'r>) {
    if !clauses.iter().all(|it| is_for_other_inputs(attempt(it))) {
        clauses.retain(|it| !is_for_other_inputs(attempt(it)));
    }
}

const MOST_RULES_LISTED: usize = 6;

fn holds_nodes(ty: &Type) -> bool {
    matches!(ty, Type::Node) || matches!(ty, Type::List(item) if **item == Type::Node)
}

impl<'r> Replay<'r> {
    /// Whether a failure of this relation is looked into, rather than reported where it is used. That is so for a
    /// judgement, and for a relation about a node whose rules have names, as those are typing rules too.
    pub fn is_descended(&self, relation: RelationId) -> bool {
        self.rules.is_judgement(relation) || (self.has_named_rule(relation) && self.subject_column(relation).is_some())
    }

    pub fn has_named_rule(&self, relation: RelationId) -> bool {
        self.clauses(relation).first().is_some_and(|clause| clause.name.is_some())
    }

    /// The column of the node that a relation speaks of: the one whose form its rules look at most often.
    pub fn subject_column(&self, relation: RelationId) -> Option<usize> {
        *self.subjects[relation.index()].get_or_init(|| {
            let is_judgement = self.rules.is_judgement(relation);
            // A hidden relation is a part of the rule that asks it, and is about no node of its own.
            let columns =
                self.rules.columns(relation).iter().enumerate().filter(|_| self.rules.relation(relation).is_shown());
            let mut nodes = columns.filter(|(_, c)| c.ty == Type::Node && c.is_in == is_judgement).map(|(at, _)| at);
            let uses = |&column: &usize| self.clauses(relation).iter().filter_map(|c| self.form(c, column)).count();
            if is_judgement { nodes.max_by_key(uses) } else { nodes.next() }
        })
    }

    /// The premise that says what form of node the clause is for.
    pub fn form(&self, clause: &'r Clause, column: usize) -> Option<&'r Premise> {
        let Expr::Var(subject) = clause.head[column] else { return None };
        clause.body.iter().find(|premise| match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                self.rules.describes_nodes(*relation)
                    && matches!(arguments.first(), Some(Expr::Var(first)) if *first == subject)
            }
            _ => false,
        })
    }

    /// The goal of a judgement whose only input is this root.
    pub fn root_goal(&self, relation: RelationId, root: Node) -> Goal {
        self.goal(relation, self.rules.columns(relation).iter().map(|it| it.is_in.then_some(root.into())).collect())
    }

    pub fn subject(&self, goal: &Goal) -> Option<Node> {
        goal.given[self.subject_column(goal.relation)?]?.as_node()
    }

    pub fn goal(&self, relation: RelationId, given: Vec<Option<Value>>) -> Goal {
        let is_syntax = self.rules.columns(relation).iter().map(|column| holds_nodes(&column.ty)).collect();
        Goal { relation, given, is_syntax }
    }

    /// The goal that an atom sets, if it is of a relation that is looked into.
    pub fn goal_of(&self, premise: &'r Premise, bindings: &Bindings) -> Option<Goal> {
        let PremiseKind::Atom(relation, arguments) = &premise.kind else { return None };
        let (columns, asks) = (self.rules.columns(*relation), self.rules.asks(*relation, arguments));
        let subject = self.subject_column(*relation).filter(|_| !self.rules.is_judgement(*relation));
        let given = self.given(arguments, bindings, |at| if asks { columns[at].is_in } else { Some(at) == subject });
        let given = given.ok().filter(|given| self.is_descended(*relation) && given.iter().any(Option::is_some))?;
        let mut goal = self.goal(*relation, given);
        let subject = self.subject(&goal);
        for (is_syntax, argument) in goal.is_syntax.iter_mut().zip(arguments) {
            let origin = if let Expr::Var(var) = argument { bindings.bound(*var).map(|bound| bound.1) } else { None };
            *is_syntax |= origin.is_some_and(|origin| origin.is_syntax && subject.is_some() && origin.node == subject);
        }
        Some(goal)
    }

    /// The fact that an atom lacks, if its relation is not looked into but has rules that could be.
    pub fn missing_fact(&self, premise: &'r Premise, bindings: &Bindings) -> Option<Goal> {
        let PremiseKind::Atom(relation, arguments) = &premise.kind else { return None };
        let has_rules = self.clauses(*relation).iter().any(|clause| !clause.body.is_empty());
        let given = self.given(arguments, bindings, |_| true).ok()?;
        let can_ask = self.rules.inputs(*relation, &given).all(Option::is_some);
        (has_rules && can_ask && self.rows(*relation, &given).is_empty()).then(|| self.goal(*relation, given))
    }

    /// As in "none of S-PAIR, S-REFL and S-TOP", or "no rule of `sub`" if they are many or have no names.
    pub fn no_rule_of(&self, relation: RelationId) -> String {
        let names: Option<Vec<_>> = self.clauses(relation).iter().map(|clause| clause.name.as_deref()).collect();
        let mut names = names.unwrap_or_default();
        names.dedup();
        match names.split_last() {
            Some((last, others)) if (1..MOST_RULES_LISTED).contains(&others.len()) => {
                format!("none of {} and {last}", others.join(", "))
            }
            _ => format!("no rule of `{}`", self.rules.name(relation)),
        }
    }

    /// Whether a clause whose head does not match is no more for this goal than others: they go by a type and not by
    /// the form of the node, and none matches.
    pub fn is_one_of_several_cases(&self, clause: &'r Clause, goal: &Goal) -> bool {
        let has_form = self.subject_column(goal.relation).is_some_and(|column| self.form(clause, column).is_some());
        !has_form && self.candidates(goal).nth(1).is_some() && self.matching_candidates(goal).is_empty()
    }

    /// The rules for the form of a goal's node, each with its premise for that form and the fact that the node has.
    pub fn rules_for_form(&self, goal: &Goal) -> impl Iterator<Item = (&'r Clause, &'r Premise, Vec<Value>)> {
        self.clauses(goal.relation).iter().filter_map(|&clause| {
            let form = self.form(clause, self.subject_column(goal.relation)?)?;
            let PremiseKind::Atom(relation, arguments) = &form.kind else { return None };
            let mut given = vec![None; arguments.len()];
            given[0] = Some(self.subject(goal)?.into());
            Some((clause, form, self.rows(*relation, &given).into_iter().next()?))
        })
    }

    /// The rules whose heads match a goal, the closest first. Those that are for other inputs are left out, unless all
    /// are.
    pub fn matching_candidates(&self, goal: &Goal) -> Vec<Candidate<'r>> {
        let may_match = |clause: &&&'r Clause| {
            let pairs = clause.head.iter().zip(&goal.given).filter_map(|(pattern, value)| Some((pattern, (*value)?)));
            !matches!(self.unify(pairs, &Bindings::default(), Origin::default()), Err(Mismatch::Differs(_)))
        };
        let candidates = self.clauses(goal.relation).iter().filter(may_match).filter_map(|it| self.candidate(it, goal));
        let mut candidates: Vec<_> = candidates.filter(|candidate| candidate.differs_at.is_none()).collect();
        drop_those_for_other_inputs(&mut candidates, |it| &it.attempt);
        candidates.sort_by_key(|it| (it.is_circular(goal), it.attempt.score.rank()));
        candidates
    }

    /// The rules that match the syntax of a goal.
    pub fn candidates(&self, goal: &Goal) -> impl Iterator<Item = Candidate<'r>> {
        let candidates = self.clauses(goal.relation).iter().filter_map(|clause| self.candidate(clause, goal));
        // A rule such as subsumption, `type(e, t) :- type(e, s), sub(s, t)`, matches every node. It fails only because
        // this very goal does, so it says nothing of why.
        let has_form = |clause| self.subject_column(goal.relation).is_some_and(|at| self.form(clause, at).is_some());
        // Nobody wrote the head of a hidden clause, so it is never what is wrong.
        let candidates = candidates.filter(|it| it.clause.is_shown() || it.differs_at.is_none());
        candidates.filter(move |c| !c.is_circular(goal) || has_form(c.clause))
    }

    /// The rule to blame for a goal that was not derived.
    pub fn best_candidate(&self, goal: &Goal) -> Option<Candidate<'r>> {
        let candidates: Vec<_> = self.candidates(goal).collect();
        let cases: Vec<_> =
            candidates.iter().filter(|_| candidates.len() > 1).map(|c| self.cases(&c.attempt)).collect();
        let fits = |c: &Candidate| c.attempt.score.failed_guards == 0 && c.differs_at.is_none();
        let rivals = || candidates.iter().zip(&cases).filter(|(c, _)| fits(c)).map(|(_, cases)| cases);
        let gives_way = |at: usize| rivals().any(|rival| cases[at].gives_way_to(rival));
        // In a judgement such as `well_formed(in t: Type)`, the term plays the part of the node: a rule whose head does
        // not match it is for something else.
        let is_about_a_term = goal.given.iter().flatten().count() == 1 && self.subject(goal).is_none();
        let is_for_another = |c: &Candidate| is_about_a_term && c.differs_at.is_some() && c.clause.message.is_none();
        let rank = |(at, c): &(usize, &Candidate)| {
            (
                is_for_another(c),
                c.is_circular(goal),
                c.attempt.score.failed_guards,
                gives_way(*at),
                c.attempt.score.rank(),
            )
        };
        let (best, _) = candidates.iter().enumerate().min_by_key(rank)?;
        let best = candidates.into_iter().nth(best)?;
        if self.subject(goal).is_none() && best.differs_at.is_none() && is_for_other_inputs(&best.attempt) {
            let better = self.matching_candidates(goal).into_iter().next().filter(|it| !it.is_circular(goal));
            return better.or(Some(best));
        }
        Some(best)
    }

    /// How far a clause gets with a goal. There is nothing if it is for another construct: if its head does not match
    /// the goal's syntax, or its form is not the node's. A context that does not match is a failure of the clause
    /// instead, as when `break` needs `$InLoop`.
    pub fn candidate(&self, clause: &'r Clause, goal: &Goal) -> Option<Candidate<'r>> {
        let columns = |is_syntax: bool| {
            let given = goal.given.iter().enumerate().filter(move |&(at, _)| goal.is_syntax[at] == is_syntax);
            given.filter_map(|(at, value)| Some((at, (*value)?)))
        };
        let origin = Origin { node: self.subject(goal), answer_of: None, is_syntax: true };
        let syntax = columns(true).map(|(at, value)| (&clause.head[at], value));
        let mut attempt = Attempt::new(self.unify(syntax, &Bindings::default(), origin).ok()?);
        if let Some(form) = self.subject_column(goal.relation).and_then(|column| self.form(clause, column)) {
            self.solutions(form, &attempt.bindings).ok()?;
        }
        let mut differs_at = None;
        for (at, value) in columns(false) {
            match self.unify([(&clause.head[at], value)], &attempt.bindings, Origin::default()) {
                Ok(bindings) => attempt.bindings = bindings,
                Err(mismatch) => {
                    differs_at = differs_at.or(Some(at));
                    attempt.bindings.poison(clause.head[at].variables());
                    attempt.score.unmet += 1;
                    attempt.score.depth += mismatch.depth();
                }
            }
        }
        let mut attempt = self.closest_in_clause(&clause.body, &attempt)?;
        // A rule whose premises all hold can still fail in a computation in its head.
        let mut stuck_output = None;
        for (column, (expr, given)) in clause.head.iter().zip(&goal.given).enumerate() {
            if attempt.score.unmet > 0 || !attempt.bindings.can_evaluate(expr) {
                continue;
            }
            match self.evaluate(expr, &attempt.bindings) {
                Err(Mismatch::NoValue(stuck)) => stuck_output = Some(stuck),
                Ok(value) if given.is_some_and(|given| given != value) => differs_at = Some(column),
                _ => continue,
            }
            attempt.score.unmet += 1;
        }
        Some(Candidate { clause, differs_at, attempt, stuck_output })
    }
}
