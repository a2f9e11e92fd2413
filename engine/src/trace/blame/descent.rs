//! Follows a goal that was not derived down to each independent error.
//!
//! For each such goal it picks the rule that comes closest, and looks at what became of that rule's premises. One that
//! fails a test, or whose goal has another answer than it needs, is an error and is reported. One whose goal has no
//! answer at all is not to blame itself, so that goal is followed in turn. For `while (x + p) { break; }`, the way
//! leads through WHILE to the rule for `+`, where `p` has an answer that does not fit. WHILE is then only named as a
//! rule that needed it.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::wording::{Describer, Description};
use crate::base::{Node, NodeText, RelationId, Severity, Value, with_stack};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Expr, Part, Premise};
use crate::trace::bindings::Bindings;
use crate::trace::findings::{Finding, PremiseNote, Step};
use crate::trace::replay::{Attempt, Goal, Replay, Tried};

/// How many links of a long chain are kept at its inner end. The two outermost are kept too.
const INNER_LINKS: usize = 4;

/// A named rule on the way down from a root.
struct NamedRule<'r> {
    name: &'r str,
    node: Option<Node>,
    parent: Option<usize>,
    /// How many links are above it.
    depth: usize,
    /// The link of depth 1 above it, or itself.
    near_root: usize,
}

/// A premise whose goal was not derived. It is put into words only if it is reported.
struct Asker<'r> {
    clause: &'r Clause,
    premise: &'r Premise,
    bindings: Bindings,
    subject: Option<Node>,
}

#[derive(Clone, Default)]
struct Context<'r> {
    /// The nearest named rule.
    link: Option<usize>,
    node: Option<Node>,
    /// The premise that set the goal.
    asker: Option<Rc<Asker<'r>>>,
    /// The outermost premise above with wording for its failure, unless a named rule for a node is in between.
    worded: Option<Rc<Asker<'r>>>,
    /// The relations with a rule that failed a test of its own, since the last step to another node or a smaller term.
    refuted: Vec<RelationId>,
}

/// A goal about types alone, such as a subtyping, is an error at each place that needs it.
type GoalKey = (RelationId, Vec<Option<Value>>, Option<Node>);

struct Blame<'a, 'r> {
    replay: &'a Replay<'r>,
    nodes: &'a dyn NodeText,
    links: Vec<NamedRule<'r>>,
    pending: Vec<(Goal, Context<'r>)>,
    /// Each with the position of the root that first needed it.
    visited: FxHashMap<GoalKey, usize>,
    root: usize,
    /// Whether this root needs a goal whose error was reported for an earlier one.
    shares_an_error: bool,
    /// Where this root first came back to one of its own goals.
    circle: Option<Context<'r>>,
    findings: Vec<Finding>,
}

/// The errors that keep `relation` from holding of these roots. There is at least one if there is a root.
pub(super) fn blame(replay: &Replay, relation: RelationId, roots: &[Node], nodes: &dyn NodeText) -> Vec<Finding> {
    let _span = tracing::debug_span!("explain").entered();
    let (links, pending, visited, circle, findings) = Default::default();
    let mut blame = Blame { replay, nodes, links, pending, visited, root: 0, shares_an_error: false, circle, findings };
    for (position, &root) in roots.iter().enumerate() {
        (blame.root, blame.shares_an_error, blame.circle) = (position, false, None);
        let (found_before, context) = (blame.findings.len(), Context { node: Some(root), ..Context::default() });
        blame.pending.push((replay.root_goal(relation, root), context));
        while let Some((goal, context)) = blame.pending.pop().filter(|_| !replay.database.budget.is_spent()) {
            blame.descend(&goal, context);
        }
        if blame.findings.len() == found_before && !blame.shares_an_error {
            blame.unfounded(relation, root);
        }
    }
    let mut seen = FxHashSet::default();
    blame.findings.retain(|finding| seen.insert((finding.node, finding.rule.clone(), finding.message.clone())));
    blame.findings
}

impl<'r> Blame<'_, 'r> {
    fn describer<'s>(&'s self, clause: &'r Clause, bindings: &'s Bindings, subject: Option<Node>) -> Describer<'s, 'r> {
        Describer { replay: self.replay, nodes: self.nodes, clause, bindings, subject }
    }

    fn describe(&self, asker: &Asker<'r>) -> Description {
        self.describer(asker.clause, &asker.bindings, asker.subject).premise(asker.premise)
    }

    fn descend(&mut self, goal: &Goal, mut context: Context<'r>) {
        let subject = self.replay.subject(goal);
        context.node = subject.or(context.node);
        match self.visited.entry((goal.relation, goal.given.clone(), context.node)) {
            Entry::Occupied(first) if *first.get() != self.root => return self.shares_an_error = true,
            Entry::Occupied(_) => {
                self.circle.get_or_insert(context);
                return;
            }
            Entry::Vacant(entry) => entry.insert(self.root),
        };
        // A head that does not match is worth reporting only if the rule is for this node, or has wording for it.
        let is_telling = |clause: &Clause| clause.is_shown() && (subject.is_some() || clause.message.is_some());
        let candidate = self.replay.best_candidate(goal).filter(|it| it.differs_at.is_none() || is_telling(it.clause));
        let Some(candidate) = candidate else { return self.uncovered(goal, subject, &context) };
        let (clause, attempt) = (candidate.clause, &candidate.attempt);
        if candidate.differs_at.is_some() || attempt.results.iter().any(|result| matches!(result.1, Tried::Fails(_))) {
            // The replay goes on past a failed test, so in `natural(n) :- n > 0, natural(n - 1)` it would follow `n`
            // down for ever. It stops when a relation fails a test again without having got to a smaller input.
            if context.refuted.contains(&goal.relation) {
                return;
            }
            context.refuted.push(goal.relation);
        }
        if let Some(name) = &clause.name {
            let parent = context.link.map(|parent| &self.links[parent]);
            let depth = parent.map_or(0, |parent| parent.depth + 1);
            let near_root = parent.filter(|_| depth > 1).map_or(self.links.len(), |parent| parent.near_root);
            self.links.push(NamedRule { name, node: context.node, parent: context.link, depth, near_root });
            context.link = Some(self.links.len() - 1);
            context.worded = context.worded.filter(|_| subject.is_none());
        }
        if candidate.differs_at.is_some() || candidate.stuck_output.is_some() {
            let said = self.describer(clause, &attempt.bindings, context.node).head(goal, &candidate);
            self.report(clause, said, &context);
        }
        let first_new = self.pending.len();
        self.report_premises(clause, attempt, &context, true);
        self.pending[first_new..].reverse();
    }

    /// Reports the premises that fail by themselves, if `reports_here`, and queues the goals that have no answer.
    fn report_premises(
        &mut self,
        clause: &'r Clause,
        attempt: &Attempt<'r>,
        context: &Context<'r>,
        reports_here: bool,
    ) {
        for (premise, tried) in &attempt.results {
            let describer = self.describer(clause, &attempt.bindings, context.node);
            let said = match tried {
                Tried::Holds(_) | Tried::Skipped => None,
                Tried::Fails(mismatch) => Some(describer.failed(premise, *mismatch)),
                Tried::Answered(row) => Some(describer.answered(premise, row)),
                Tried::Elements { is_in_step, .. } => (!is_in_step).then(|| describer.out_of_step(premise)),
                Tried::Underived(goal) if !reports_here && self.replay.subject(goal).is_none() => None,
                Tried::Underived(goal) => {
                    let asker = Asker { clause, premise, bindings: attempt.bindings.clone(), subject: context.node };
                    self.pending.push((goal.clone(), self.context_below(asker, goal, context)));
                    None
                }
            };
            if let Some(said) = said.filter(|_| reports_here) {
                self.report(clause, said, context);
            }
            if let Tried::Elements { is_in_step, failed } = tried {
                // Once lists are out of step, only the errors inside their elements are independent of that.
                let reports_here = reports_here && *is_in_step;
                failed.iter().for_each(|each| with_stack(|| self.report_premises(clause, each, context, reports_here)));
            }
        }
    }

    fn context_below(&self, asker: Asker<'r>, goal: &Goal, context: &Context<'r>) -> Context<'r> {
        let is_worded = asker.premise.message.is_some() || self.replay.rules.relation(goal.relation).message.is_some();
        let subject = self.replay.subject(goal);
        let node = subject.or_else(|| self.describe(&asker).node);
        let is_progress = (subject.is_some() && subject != context.node) || self.asks_of_a_part(&asker, goal);
        let refuted = if is_progress { Vec::new() } else { context.refuted.clone() };
        let asker = Some(Rc::new(asker));
        let worded = context.worded.clone().or(asker.clone().filter(|_| is_worded));
        Context { link: context.link, node, asker, worded, refuted }
    }

    /// Whether an input of the goal is a variable that the asking rule's head takes out of a term or a list.
    fn asks_of_a_part(&self, asker: &Asker<'r>, goal: &Goal) -> bool {
        let patterns = self.replay.rules.inputs(asker.clause.relation, &asker.clause.head);
        let terms = patterns.filter(|pattern| matches!(pattern, Expr::Construct(..) | Expr::List(..)));
        let parts: Vec<_> = terms.flat_map(Expr::variables).collect();
        let mut arguments = asker.premise.expressions().into_iter().zip(&goal.given);
        arguments.any(|(argument, given)| given.is_some() && matches!(argument, Expr::Var(var) if parts.contains(var)))
    }

    /// No premise under this root is to blame by itself: its rules go round in a circle.
    fn unfounded(&mut self, relation: RelationId, root: Node) {
        if let Some(context) = self.circle.take()
            && let Some(asker) = &context.asker
        {
            let mut said = self.describe(asker);
            said.default += ": it could only follow from itself";
            return self.report(asker.clause, said, &context);
        }
        let message =
            format!("`{}` has no derivation of `{}`", self.nodes.quote(root), self.replay.rules.name(relation));
        self.findings.push(Finding::error(message, Some(root)));
    }

    /// No rule is for this goal, so the premise that asked it is blamed.
    fn uncovered(&mut self, goal: &Goal, subject: Option<Node>, context: &Context<'r>) {
        let rules = self.replay.rules;
        let wanted =
            Printer::new(rules, &self.replay.database.terms.borrow(), self.nodes).fact(goal.relation, &goal.given);
        let no_rule = |node| format!("no rule of `{}` covers `{}`", rules.name(goal.relation), self.nodes.quote(node));
        let Some(asker) = &context.asker else {
            let location = rules.relation(goal.relation).location.clone();
            let premise = Some(PremiseNote { text: format!("no rule concludes {wanted}"), location });
            return self.findings.push(Finding { premise, ..Finding::error(subject.map_or(wanted, no_rule), subject) });
        };
        let mut said = self.describe(asker);
        if let Some(subject) = subject {
            (said.default, said.of_clause) = (no_rule(subject), None);
        }
        self.report(asker.clause, said, context);
    }

    /// The most specific wording wins: the premise's own, then that of a helper rule, of a premise further up, of the
    /// relation or function, of the named rule, and last the default.
    fn report(&mut self, clause: &'r Clause, mut said: Description, context: &Context<'r>) {
        let of_helper = said.of_clause.take_if(|_| clause.name.is_none() || context.worded.is_some());
        let mut message = said.of_premise.or(of_helper);
        if message.is_none()
            && let Some(above) = context.worded.as_ref().map(|asker| self.describe(asker))
            && let Some(inherited) = above.of_premise.or(above.of_declaration)
        {
            (message, said.node, said.label) = (Some(inherited), above.node, above.label);
        }
        self.findings.push(Finding {
            severity: Severity::Error,
            rule: context.link.map(|link| self.links[link].name.to_owned()),
            message: message.or(said.of_declaration).or(said.of_clause).unwrap_or(said.default),
            node: said.node,
            label: said.label,
            premise: Some(said.note),
            needed_by: self.chain(context.link.and_then(|link| self.links[link].parent)),
            notes: Vec::new(),
        });
    }

    /// The named rules from `innermost` up to the root, without the middle of a long chain.
    fn chain(&self, innermost: Option<usize>) -> Vec<Step> {
        let upward = |from: Option<usize>| {
            let links = std::iter::successors(from, |&link| self.links[link].parent).map(|link| &self.links[link]);
            links.map(|link| Step::Rule(link.name.to_owned(), link.node))
        };
        match innermost.map(|link| &self.links[link]).filter(|link| link.depth > INNER_LINKS + 2) {
            None => upward(innermost).collect(),
            Some(link) => {
                let omitted = Step::Omitted(link.depth - 1 - INNER_LINKS);
                upward(innermost).take(INNER_LINKS).chain([omitted]).chain(upward(Some(link.near_root))).collect()
            }
        }
    }
}
