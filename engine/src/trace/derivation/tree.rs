//! Unfolds conclusions into a tree of limited size: what fails first, and then level by level.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::instances::Scope;
use super::prover::Prover;
use super::{Focus, Inquiry, denied, failures};
use crate::base::{RelationId, Severity, Value, with_stack};
use crate::rules::{Clause, Expr, Forall, Part, Premise, PremiseKind};
use crate::trace::bindings::Bindings;
use crate::trace::proof::{Claim, ClaimId, Instance, Reason};
use crate::trace::replay::{Attempt, Call, CallAttempt, Goal, Mismatch, Owner, Tried, is_blocked};

/// However few steps are left, a step that is unfolded shows this many of its premises.
const FEWEST_PREMISES: usize = 8;

/// What a step is about.
#[derive(Clone)]
pub(super) enum Subject<'r> {
    Holds(ClaimId),
    /// With the clause to try, unless that is the closest one.
    Fails(Goal, Option<&'r Clause>),
    /// A premise that has no derivation of its own.
    Condition(Occurrence<'r>, Tested<'r>),
    /// A part of a conclusion that has no value.
    Stuck(Owner<'r>, &'r Expr, Bindings),
    /// This many steps.
    Omitted(usize),
}

/// A premise of a clause, with the values that its variables have.
#[derive(Clone)]
pub(super) struct Occurrence<'r>(pub Owner<'r>, pub &'r Premise, pub Bindings);

#[derive(Clone)]
pub(super) enum Tested<'r> {
    Holds,
    Skipped,
    Fails(Mismatch<'r>),
    /// The judgement has this answer instead.
    Answered(RelationId, Vec<Value>),
    OutOfStep,
}

/// How a step is concluded.
#[derive(Clone)]
pub(super) enum Basis<'r> {
    None,
    Rule(Owner<'r>),
    Join(RelationId),
    /// The head of the closest rule does not match under these bindings, or has no value.
    Head(&'r Clause, Bindings),
    NoRule,
    /// The key of a join has this row instead.
    JoinedTo(Vec<Value>),
    /// The fact holds, but no reason was found.
    Unknown,
}

pub(super) struct Branch<'r> {
    pub subject: Subject<'r>,
    pub premise: Option<&'r Premise>,
    pub basis: Basis<'r>,
    pub premises: Vec<usize>,
    pub same_as: Option<usize>,
    pub is_cut: bool,
}

#[derive(Default)]
pub(super) struct Tree<'r> {
    pub branches: Vec<Branch<'r>>,
    pub roots: Vec<usize>,
    pub is_cut: bool,
}

/// A subject, and the premise that it answers.
type Child<'r> = (Subject<'r>, Option<&'r Premise>);

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Claim(ClaimId),
    Goal(RelationId, Vec<Option<Value>>),
}

struct Unfolding<'a, 'r> {
    prover: &'a mut Prover<'r>,
    inquiry: &'a Inquiry<'a>,
    tree: Tree<'r>,
    unfolded: FxHashMap<Key, usize>,
    /// The branches to unfold, with their depths: those that fail, and the others.
    pending: [VecDeque<(usize, usize)>; 2],
}

impl Subject<'_> {
    fn key(&self) -> Option<Key> {
        match self {
            Subject::Holds(claim) => Some(Key::Claim(*claim)),
            Subject::Fails(goal, _) => Some(Key::Goal(goal.relation, goal.given.clone())),
            _ => None,
        }
    }

    pub fn claim(&self) -> Option<ClaimId> {
        if let Subject::Holds(claim) = self { Some(*claim) } else { None }
    }
}

impl<'r> Tree<'r> {
    pub fn unfold(prover: &mut Prover<'r>, subjects: Vec<Subject<'r>>, inquiry: &Inquiry) -> Tree<'r> {
        let (tree, unfolded, pending) = Default::default();
        let mut unfolding = Unfolding { prover, inquiry, tree, unfolded, pending };
        let conclusions = subjects.into_iter().map(|subject| (subject, None)).collect();
        let conclusions = unfolding.without_hidden(conclusions);
        unfolding.tree.roots = unfolding.add_all(conclusions, 0);
        while let Some((branch, depth)) = unfolding.pending.iter_mut().find_map(VecDeque::pop_front) {
            unfolding.unfold(branch, depth);
        }
        unfolding.tree
    }
}

impl<'r> Unfolding<'_, 'r> {
    fn is_failure(&self, subject: &Subject) -> bool {
        let report = |(relation, _)| self.prover.replay.rules.relation(relation).report.as_ref();
        match subject {
            Subject::Holds(id) => {
                self.prover.proof.claims[*id].row().and_then(report).is_some_and(|it| it.0 == Severity::Error)
            }
            Subject::Condition(.., Tested::Holds | Tested::Skipped) | Subject::Omitted(_) => false,
            Subject::Fails(..) | Subject::Condition(..) | Subject::Stuck(..) => true,
        }
    }

    fn is_background(&self, subject: &Subject) -> bool {
        let Focus::Program(is_background) = self.inquiry.focus else { return false };
        let row = subject.claim().and_then(|claim| self.prover.proof.claims[claim].row());
        let node = row.and_then(|(relation, row)| self.prover.subject(relation, |column| Some(row[column])));
        node.is_some_and(|node| !node.is_built() && is_background(node)) && !self.is_failure(subject)
    }

    /// Adds as many of these as a quarter of the room that is left allows, so that some is left for their premises.
    fn add_all(&mut self, children: Vec<Child<'r>>, depth: usize) -> Vec<usize> {
        let room = (self.inquiry.steps.saturating_sub(self.tree.branches.len()) / 4).max(FEWEST_PREMISES);
        let failures = children.iter().filter(|child| self.is_failure(&child.0)).count().min(room);
        let (mut room, mut added) = ([failures, room - failures], Vec::<usize>::new());
        for (subject, premise) in children {
            let queue = usize::from(!self.is_failure(&subject));
            let subject = if room[queue] > 0 { subject } else { Subject::Omitted(1) };
            room[queue] = room[queue].saturating_sub(1);
            if let Subject::Omitted(_) = subject {
                self.tree.is_cut = true;
                if let Some(Subject::Omitted(count)) = added.last().map(|&last| &mut self.tree.branches[last].subject) {
                    *count += 1;
                    continue;
                }
            }
            added.push(self.tree.branches.len());
            self.pending[queue].push_back((self.tree.branches.len(), depth));
            let (basis, premises) = (Basis::None, Vec::new());
            self.tree.branches.push(Branch { subject, premise, basis, premises, same_as: None, is_cut: false });
        }
        added
    }

    fn unfold(&mut self, at: usize, depth: usize) {
        let subject = self.tree.branches[at].subject.clone();
        // Each clause that is tried for the fact asked about gets a tree of its own, although their goal is the same.
        let is_one_of_several = depth == 0 && matches!(subject, Subject::Fails(_, Some(_)));
        let key = subject.key().filter(|_| !is_one_of_several);
        if let Some(&first) = key.as_ref().and_then(|key| self.unfolded.get(key)) {
            let basis = self.tree.branches[first].basis.clone();
            (self.tree.branches[at].basis, self.tree.branches[at].same_as) = (basis, Some(first));
            return;
        }
        if let Subject::Fails(goal, Some(_)) = &subject {
            self.unfolded.entry(Key::Goal(goal.relation, goal.given.clone())).or_insert(at);
        }
        let mut children = Vec::new();
        self.tree.branches[at].basis = self.expand(&subject, &mut children);
        let children = self.without_hidden(children);
        let is_full = self.tree.branches.len() >= self.inquiry.steps;
        let is_wanted = depth < self.inquiry.depth && !self.is_background(&self.tree.branches[at].subject);
        if !children.is_empty() && (is_full || !is_wanted) {
            self.tree.branches[at].is_cut = true;
            self.tree.is_cut |= is_wanted;
            return;
        }
        // To repeat a step that rests on side conditions alone is shorter than to refer to it.
        if children.iter().any(|(child, _)| !matches!(child, Subject::Condition(..))) {
            self.unfolded.extend(key.map(|key| (key, at)));
        }
        self.tree.branches[at].premises = self.add_all(children, depth + 1);
    }

    /// How a subject is concluded. What it rests on is added to `children`.
    fn expand(&mut self, subject: &Subject<'r>, children: &mut Vec<Child<'r>>) -> Basis<'r> {
        match subject {
            Subject::Holds(claim) => return self.proved(*claim, children),
            Subject::Fails(goal, clause) => return self.attempted(goal, *clause, children),
            Subject::Condition(.., Tested::Answered(relation, row)) => {
                children.push((Subject::Holds(self.prover.fact(*relation, row.clone())), None));
            }
            Subject::Condition(Occurrence(owner, premise, bindings), Tested::Fails(mismatch)) => {
                if let Some(denied) = denied(premise) {
                    self.refuted(*owner, denied, bindings, children);
                }
                return self.called(self.prover.replay.failed_call(premise, *mismatch, bindings), children);
            }
            Subject::Stuck(_, expr, bindings) => {
                return self.called(self.prover.replay.call_of(expr, bindings), children);
            }
            Subject::Condition(..) | Subject::Omitted(_) => {}
        }
        Basis::None
    }

    /// A step of a hidden relation gives way to its own premises. Any other step for a hidden premise is dropped. But
    /// if that would lose a failure, the step stays, and prints as the text that it stands for.
    fn without_hidden(&mut self, children: Vec<Child<'r>>) -> Vec<Child<'r>> {
        let (mut pending, mut shown, mut seen) =
            (Vec::from_iter(children.into_iter().rev()), Vec::new(), FxHashSet::default());
        while let Some((subject, premise)) = pending.pop() {
            let relation = match &subject {
                Subject::Holds(id) => self.prover.proof.claims[*id].row().map(|(relation, _)| relation),
                Subject::Fails(goal, _) => Some(goal.relation),
                _ => None,
            };
            let is_of_hidden = relation.is_some_and(|id| !self.prover.replay.rules.relation(id).is_shown());
            let (is_shown, mut above) = (!is_of_hidden && premise.is_none_or(Part::is_shown), Vec::new());
            if is_of_hidden && seen.insert(subject.key()) {
                self.expand(&subject, &mut above);
            }
            if is_shown || (self.is_failure(&subject) && !above.iter().any(|child| self.is_failure(&child.0))) {
                shown.push((subject, premise));
            }
            pending.extend(above.into_iter().rev());
        }
        shown
    }

    fn proved(&mut self, claim: ClaimId, children: &mut Vec<Child<'r>>) -> Basis<'r> {
        match (self.prover.reason(claim).cloned(), self.prover.proof.claims[claim].row()) {
            (Some(Reason::Given), _) => Basis::None,
            (Some(Reason::Rule(instance)), _) => {
                self.instance(&instance, children);
                Basis::Rule(Owner::Rule(instance.clause))
            }
            (Some(Reason::Join(operands)), Some((relation, _))) => match operands[..] {
                [offer] => with_stack(|| self.proved(offer, children)),
                _ => {
                    children.extend(operands.into_iter().map(|operand| (Subject::Holds(operand), None)));
                    Basis::Join(relation)
                }
            },
            _ => Basis::Unknown,
        }
    }

    fn instance(&mut self, instance: &Instance<'r>, children: &mut Vec<Child<'r>>) {
        for (premise, supports) in instance.body.iter().zip(&instance.supports) {
            match premise.kind {
                PremiseKind::Atom(relation, _) if self.is_syntax(relation) => {}
                PremiseKind::Atom(..) => {
                    children.extend(supports.iter().map(|&it| (Subject::Holds(it), Some(premise))))
                }
                PremiseKind::Forall(_) => {
                    with_stack(|| supports.iter().for_each(|&element| _ = self.proved(element, children)))
                }
                _ => {
                    let at = Occurrence(Owner::Rule(instance.clause), premise, instance.bindings.clone());
                    children.push((Subject::Condition(at, Tested::Holds), Some(premise)));
                }
            }
        }
    }

    /// Whether a relation only says what a node is, which its source text shows.
    fn is_syntax(&self, relation: RelationId) -> bool {
        self.prover.replay.rules.describes_nodes(relation) && self.prover.replay.clauses(relation).is_empty()
    }

    fn attempted(&mut self, goal: &Goal, clause: Option<&'r Clause>, children: &mut Vec<Child<'r>>) -> Basis<'r> {
        let replay = self.prover.replay;
        if let (Some(_), [key @ .., Some(_)]) = (replay.rules.relation(goal.relation).join, &goal.given[..])
            && let [row] = &self.prover.instances.facts(goal.relation, &[key, &[None]].concat())[..]
        {
            children.push((Subject::Holds(self.prover.fact(goal.relation, row.clone())), None));
            return Basis::JoinedTo(row.clone());
        }
        let Some(candidate) = failures::candidate(replay, goal, clause) else { return Basis::NoRule };
        let owner = Owner::Rule(candidate.clause);
        self.attempt(owner, &candidate.attempt, children);
        if let Some(call @ Expr::Call(..)) = candidate.stuck_output {
            children.push((Subject::Stuck(owner, call, candidate.attempt.bindings.clone()), None));
        }
        match candidate.differs_at.is_some() || candidate.stuck_output.is_some() {
            true => Basis::Head(candidate.clause, candidate.attempt.bindings),
            false => Basis::Rule(owner),
        }
    }

    /// The clause that comes closest to giving a call a result, as far as its first failure, where evaluation stops.
    fn called(&mut self, call: Option<Call>, children: &mut Vec<Child<'r>>) -> Basis<'r> {
        let closest = call.and_then(|call| self.prover.replay.call_attempts(&call).into_iter().next());
        let Some(CallAttempt { owner, mut attempt, stuck_output }) = closest else { return Basis::None };
        let held = attempt.results.iter().take_while(|(_, tried)| matches!(tried, Tried::Holds(_))).count();
        attempt.results.truncate(held + 1);
        self.attempt(owner, &attempt, children);
        children.extend(stuck_output.map(|expr| (Subject::Stuck(owner, expr, attempt.bindings), None)));
        Basis::Rule(owner)
    }

    /// The premises that a negation denies, as they hold.
    fn refuted(&mut self, owner: Owner<'r>, denied: &'r [Premise], outer: &Bindings, children: &mut Vec<Child<'r>>) {
        let Some(solution) = self.prover.replay.first_solution(denied, outer) else { return };
        for premise in denied {
            let condition = || Subject::Condition(Occurrence(owner, premise, solution.clone()), Tested::Holds);
            let subject = self.prover.matched_fact(premise, &solution).map_or_else(condition, Subject::Holds);
            children.push((subject, Some(premise)));
        }
    }

    fn attempt(&mut self, owner: Owner<'r>, attempt: &Attempt<'r>, children: &mut Vec<Child<'r>>) {
        let (bindings, mut is_refuted) = (&attempt.bindings, false);
        for &(premise, ref tried) in &attempt.results {
            is_refuted |= matches!(tried, Tried::Fails(_));
            let at = || Occurrence(owner, premise, bindings.clone());
            let condition = |tested| (Subject::Condition(at(), tested), Some(premise));
            match (tried, &premise.kind) {
                (Tried::Holds(_), PremiseKind::Atom(..) | PremiseKind::Forall(_))
                    if let Owner::Rule(clause) = owner =>
                {
                    let alone = std::slice::from_ref(premise);
                    let found = self.prover.solutions(Scope::of(clause), alone, bindings, &|_| true, true);
                    found.iter().take(1).for_each(|instance| self.instance(instance, children));
                }
                (Tried::Holds(_), PremiseKind::Atom(relation, _)) if self.is_syntax(*relation) => {}
                (Tried::Holds(_), _) => children.push(condition(Tested::Holds)),
                // The test that failed may be all that ends a recursion, as in `natural(n) :- n > 0, natural(n - 1)`.
                (Tried::Underived(goal), _) if is_refuted && self.recurs_without_a_node(owner, goal) => {
                    children.push(condition(Tested::Fails(Mismatch::Differs(0))));
                }
                (Tried::Underived(goal), _) => children.push((Subject::Fails(goal.clone(), None), Some(premise))),
                (Tried::Answered(row), PremiseKind::Atom(relation, _)) => {
                    children.push(condition(Tested::Answered(*relation, row.clone())));
                }
                (Tried::Fails(mismatch), _) => match self.missing_fact(premise, bindings) {
                    Some(goal) => children.push((Subject::Fails(goal, None), Some(premise))),
                    None => children.push(condition(Tested::Fails(*mismatch))),
                },
                (Tried::Elements { is_in_step, failed }, PremiseKind::Forall(forall)) => {
                    children.extend((!is_in_step).then(|| condition(Tested::OutOfStep)));
                    with_stack(|| match owner {
                        Owner::Rule(clause) if !premise.is_deeply_nested() => {
                            self.elements(clause, (premise, forall), bindings, children)
                        }
                        _ => failed.iter().for_each(|element| self.attempt(owner, element, children)),
                    });
                }
                _ => children.push(condition(Tested::Skipped)),
            }
        }
    }

    fn recurs_without_a_node(&self, owner: Owner, goal: &Goal) -> bool {
        let (replay, Owner::Rule(clause)) = (self.prover.replay, owner) else { return false };
        let stratum = |relation| replay.rules.relation(relation).stratum;
        let has_nodes = goal.is_syntax.contains(&true);
        !has_nodes && stratum(goal.relation) == stratum(clause.relation)
    }

    /// The fact that a premise lacks, if it is to be looked into. In a program's derivation, a table that is computed
    /// by rules without names is taken as given.
    fn missing_fact(&self, premise: &'r Premise, bindings: &Bindings) -> Option<Goal> {
        let replay = self.prover.replay;
        let is_wanted =
            |goal: &Goal| matches!(self.inquiry.focus, Focus::Fact(_)) || replay.has_named_rule(goal.relation);
        replay.missing_fact(premise, bindings).filter(is_wanted)
    }

    /// Each element of a `forall` that fails: those that hold are proved, and the others are attempted.
    fn elements(
        &mut self,
        clause: &'r Clause,
        (premise, forall): (&'r Premise, &'r Forall),
        bindings: &Bindings,
        children: &mut Vec<Child<'r>>,
    ) {
        let (replay, is_whole) = (self.prover.replay, !is_blocked(self.prover.replay.rules, premise, bindings));
        for element in replay.elements(forall, bindings).unwrap_or_default().0 {
            if is_whole && self.prover.instances.holds_for(Scope::of(clause), forall, &element) {
                let claim = self.prover.add(Claim::Element(clause, forall, element));
                self.proved(claim, children);
                continue;
            }
            if let Some(closest) = replay.closest(&forall.alternatives, &Attempt::new(element)) {
                self.attempt(Owner::Rule(clause), &closest, children);
            }
        }
    }
}
