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

use super::causes::Trail;
use super::description::Description;
use super::failure::{Failed, Failure, Place};
use super::narrator::Narrator;
use super::wording::Describer;
use crate::base::{Node, NodeText, RelationId, Tag, Value, with_stack};
use crate::rules::notation::Printer;
use crate::rules::{Clause, Expr, Part};
use crate::trace::findings::{Finding, PremiseNote, Step};
use crate::trace::replay::{Attempt, Candidate, Goal, Owner, Replay, Tried};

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

/// How a goal was come to.
#[derive(Clone, Default)]
struct Context<'r> {
    /// The nearest named rule.
    link: Option<usize>,
    place: Place,
    /// The innermost site on the way that is parsed. An error in a built node is shown there.
    source: Option<Node>,
    /// The goal, if it *checks* a construct, the site. If not, it is a *question* that the site needs answered.
    check: Option<Rc<Goal>>,
    /// The node that the last goal with one was about. For a question, that may be a declaration elsewhere.
    subject: Option<Node>,
    /// The names from the site that the goal is given.
    names: Vec<Value>,
    /// The premise that set the goal.
    asker: Option<Rc<Failure<'r>>>,
    /// For a question, the premises that led to it from the node that is to be blamed.
    trail: Trail<'r>,
    /// The outermost premise above with wording for its failure, unless a named rule for a node is in between.
    worded: Option<Rc<Failure<'r>>>,
    /// The relations with a rule that failed a test of its own, since the last step to another node or a smaller term.
    refuted: Vec<RelationId>,
    /// Whether the question is known to fail because of a construct among its inputs.
    leads_to_a_check: bool,
}

/// A goal about types alone, such as a subtyping, is an error at each place that needs it.
type GoalKey = (RelationId, Vec<Option<Value>>, Option<Node>);

struct Blame<'a, 'r> {
    replay: &'a Replay<'r>,
    nodes: &'a dyn NodeText,
    narrator: Narrator<'a, 'r>,
    links: Vec<NamedRule<'r>>,
    pending: Vec<(Goal, Context<'r>)>,
    /// Each with the position of the root that first needed it.
    visited: FxHashMap<GoalKey, usize>,
    root: usize,
    /// Whether this root has an error, which may have been reported for an earlier one.
    has_an_error: bool,
    /// Where this root first came back to one of its own goals.
    circle: Option<Context<'r>>,
    /// The node, rule and first message of each finding.
    reported: FxHashSet<(Option<Node>, Option<String>, String)>,
    findings: Vec<Finding>,
}

/// The errors that keep `relation` from holding of these roots. There is at least one if there is a root.
pub(super) fn blame(replay: &Replay, relation: RelationId, roots: &[Node], nodes: &dyn NodeText) -> Vec<Finding> {
    let _span = tracing::debug_span!("explain").entered();
    let (links, pending, visited, root, has_an_error, circle, reported, findings) = Default::default();
    let narrator = Narrator::new(replay, nodes);
    let mut blame =
        Blame { replay, nodes, narrator, links, pending, visited, root, has_an_error, circle, reported, findings };
    for (position, &root) in roots.iter().enumerate() {
        (blame.root, blame.has_an_error, blame.circle) = (position, false, None);
        let goal = replay.root_goal(relation, root);
        let context = Context { place: Place::at(root), check: Some(Rc::new(goal.clone())), ..Context::default() };
        blame.pending.push((goal, context));
        while let Some((goal, context)) = blame.pending.pop().filter(|_| !replay.database.budget.is_spent()) {
            blame.descend(&goal, context);
        }
        if !blame.has_an_error {
            blame.unfounded(relation, root);
        }
    }
    blame.findings
}

impl Context<'_> {
    /// Where in the program's text the place is.
    fn parsed_node(&self) -> Option<Node> {
        self.place.node.filter(|node| !node.is_built()).or(self.source)
    }
}

impl<'r> Blame<'_, 'r> {
    fn describe(&self, failure: &Failure<'r>) -> Description {
        Describer { replay: self.replay, nodes: self.nodes, failure, contexts: None }.describe()
    }

    fn descend(&mut self, goal: &Goal, mut context: Context<'r>) {
        match self.visited.entry((goal.relation, goal.given.clone(), context.parsed_node())) {
            Entry::Occupied(first) if *first.get() != self.root => return self.has_an_error = true,
            Entry::Occupied(_) => {
                self.circle.get_or_insert(context);
                return;
            }
            Entry::Vacant(entry) => entry.insert(self.root),
        };
        let Some(candidate) = self.candidate(goal, &mut context) else { return self.uncovered(goal, &context) };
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
            self.links.push(NamedRule { name, node: context.parsed_node(), parent: context.link, depth, near_root });
            context.link = Some(self.links.len() - 1);
            context.worded = context.worded.filter(|_| context.check.is_none());
        }
        if let Some(failure) = Failure::of_head(&candidate, goal, context.place) {
            self.report(failure, &context);
        }
        let first_new = self.pending.len();
        self.report_premises(clause, attempt, &context, true);
        self.pending[first_new..].reverse();
    }

    /// The rule that takes over the blame for a goal. With none, it stays with the premise that asked.
    fn candidate(&self, goal: &Goal, context: &mut Context<'r>) -> Option<Candidate<'r>> {
        // A head that does not match is worth reporting only if the rule is for this node, or has wording for it.
        let is_telling = |clause: &Clause| clause.is_shown() && (context.check.is_some() || clause.message.is_some());
        let best = self.replay.best_candidate(goal).filter(|it| it.differs_at.is_none() || is_telling(it.clause));
        if best.is_some() || context.check.is_some() {
            return best;
        }
        // A question may be about a list of fields, say, whose expressions have errors of their own.
        let matching = self.replay.matching_candidates(goal).into_iter().next()?;
        context.leads_to_a_check = context.leads_to_a_check || {
            let causes = self.narrator.causes(Trail::default().to(context.asker.clone()?));
            let subjects = causes.all.iter().skip(1).filter_map(|cause| self.replay.subject(cause.failure.goal()?));
            subjects.into_iter().any(|node| context.place.has(node, self.nodes))
        };
        context.leads_to_a_check.then_some(matching)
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
            let failure =
                || Failure::new(Owner::Rule(clause), Failed::Premise(premise, tried.clone()), attempt, context.place);
            match tried {
                Tried::Holds(_) | Tried::Skipped | Tried::Elements { is_in_step: true, .. } => {}
                Tried::Underived(goal) if reports_here || self.replay.subject(goal).is_some() => {
                    self.pending.push((goal.clone(), self.context_below(clause, failure(), goal, context)));
                }
                _ if reports_here => self.report(failure(), context),
                _ => {}
            }
            if let Tried::Elements { is_in_step, failed } = tried {
                // Once lists are out of step, only the errors inside their elements are independent of that.
                let reports_here = reports_here && *is_in_step;
                failed.iter().for_each(|each| with_stack(|| self.report_premises(clause, each, context, reports_here)));
            }
        }
    }

    fn context_below(&self, clause: &Clause, asker: Failure<'r>, goal: &Goal, context: &Context<'r>) -> Context<'r> {
        let subject = self.replay.subject(goal);
        let has_moved = subject.is_some() && subject != context.place.node && subject != context.subject;
        let is_progress = has_moved || self.asks_of_a_part(clause, &asker, goal);
        let is_worded = asker.premise().is_some_and(|premise| premise.message.is_some())
            || asker.declared_message(self.replay.rules).is_some();
        let (names, asker) = (self.names_given(&asker, goal, context), Rc::new(asker));
        let below = Context {
            link: context.link,
            source: context.parsed_node(),
            subject: subject.or(context.subject),
            asker: Some(Rc::clone(&asker)),
            worded: context.worded.clone().or(is_worded.then(|| Rc::clone(&asker))),
            refuted: if is_progress { Vec::new() } else { context.refuted.clone() },
            ..Context::default()
        };
        if let Some(site) = subject.filter(|&subject| !self.only_consults(subject, goal, &names, context.place)) {
            return Context { place: Place::at(site), check: Some(Rc::new(goal.clone())), ..below };
        }
        let is_on_behalf = subject.is_some() || asker.is_on_behalf(self.nodes);
        let asker = Failure { place: Place { is_on_behalf, ..asker.place }, ..Failure::clone(&asker) };
        let place = Place { node: asker.node(self.replay, self.nodes).0, ..asker.place };
        let (asker, leads_to_a_check) = (Rc::new(asker), context.leads_to_a_check);
        let trail = self.trail_to(Rc::clone(&asker), context);
        Context { place, names, asker: Some(asker), trail, leads_to_a_check, ..below }
    }

    /// Whether a goal about a node elsewhere asks what that node offers, rather than whether it is right. In
    /// `mtype(m, class, t)` it is given a name from the site, and in `sub(a, b)` another node to compare with.
    fn only_consults(&self, subject: Node, goal: &Goal, names: &[Value], place: Place) -> bool {
        let mut others = goal.given.iter().flatten().filter_map(|value| value.as_node());
        !place.has(subject, self.nodes)
            && (!names.is_empty() || others.any(|other| !self.nodes.encloses(other, subject)))
    }

    fn names_given(&self, asker: &Failure<'r>, goal: &Goal, context: &Context<'r>) -> Vec<Value> {
        let bound = asker.premise().into_iter().flat_map(|it| it.variables()).filter_map(|it| asker.bindings.bound(it));
        let written =
            bound.filter(|(value, origin)| context.check.is_some() && origin.is_syntax && value.is(Tag::Symbol));
        let names = written.map(|(name, _)| name).chain(context.names.iter().copied());
        names.filter(|&name| goal.given.contains(&Some(name))).collect()
    }

    /// A trail starts afresh at a failure that is about a node of its own.
    fn trail_to(&self, failure: Rc<Failure<'r>>, context: &Context<'r>) -> Trail<'r> {
        let goes_on = failure.node(self.replay, self.nodes).0 == context.place.node;
        if goes_on { context.trail.clone() } else { Trail::default() }.to(failure)
    }

    /// Whether an input of the goal is a variable that the asking rule's head takes out of a term or a list.
    fn asks_of_a_part(&self, clause: &Clause, asker: &Failure<'r>, goal: &Goal) -> bool {
        let patterns = self.replay.rules.inputs(clause.relation, &clause.head);
        let terms = patterns.filter(|pattern| matches!(pattern, Expr::Construct(..) | Expr::List(..)));
        let parts: Vec<_> = terms.flat_map(Expr::variables).collect();
        let mut arguments = asker.premise().into_iter().flat_map(|premise| premise.expressions()).zip(&goal.given);
        arguments.any(|(argument, given)| given.is_some() && matches!(argument, Expr::Var(var) if parts.contains(var)))
    }

    /// No premise under this root is to blame by itself: its rules go round in a circle.
    fn unfounded(&mut self, relation: RelationId, root: Node) {
        if let Some(context) = self.circle.take()
            && let Some(asker) = &context.asker
        {
            let mut said = self.describe(asker);
            said.default += ": it could only follow from itself";
            return self.add(asker, said, None, &context);
        }
        let message =
            format!("`{}` has no derivation of `{}`", self.nodes.quote(root), self.replay.rules.name(relation));
        self.findings.push(Finding::error(message, Some(root)));
    }

    /// No rule takes the blame for this goal, so the premise that asked it does.
    fn uncovered(&mut self, goal: &Goal, context: &Context<'r>) {
        let rules = self.replay.rules;
        let site = context.place.site.map(|site| self.nodes.quote(site)).unwrap_or_default();
        let no_rule = format!("no rule of `{}` covers `{site}`", rules.name(goal.relation));
        let known = self.findings.len();
        match &context.asker {
            Some(asker) if context.check.is_some() => {
                let mut said = self.describe(asker);
                (said.default, said.of_clause) = (no_rule, None);
                self.add(asker, said, None, context);
            }
            Some(asker) => self.add(asker, self.describe(asker), Some(context.trail.clone()), context),
            None => {
                let terms = self.replay.database.terms.borrow();
                let text =
                    format!("the goal is {}", Printer::new(rules, &terms, self.nodes).fact(goal.relation, &goal.given));
                let premise = Some(PremiseNote { text, location: rules.relation(goal.relation).location.clone() });
                self.has_an_error = true;
                self.findings.push(Finding { premise, ..Finding::error(no_rule, context.place.site) });
            }
        }
        if let Some(finding) = self.findings.get_mut(known).filter(|_| context.check.is_some()) {
            finding.reasons = self.narrator.near_misses(goal);
        }
    }

    fn report(&mut self, failure: Failure<'r>, context: &Context<'r>) {
        let (mut said, failure) = (self.describe(&failure), Rc::new(failure));
        if let Some(goal) = context.check.as_ref().filter(|_| said.own_message().is_none()) {
            said.admit(|| self.first_failures(goal, context.place));
        }
        self.add(&failure, said, Some(self.trail_to(Rc::clone(&failure), context)), context);
    }

    /// How each rule that could apply to a construct first fails.
    fn first_failures(&self, goal: &Goal, place: Place) -> Vec<Description> {
        let candidates = self.replay.candidates(goal).filter(|candidate| candidate.differs_at.is_none());
        let first = |it: Candidate<'r>| Failure::of_body(Owner::Rule(it.clause), &it.attempt, place).into_iter().next();
        candidates.filter_map(first).map(|failure| self.describe(&failure)).collect()
    }

    /// Adds a finding, with the causes of the failure if its `trail` is given.
    ///
    /// The most specific wording wins: the premise's own, then that of a helper rule, of a premise further up, of the
    /// relation or function, of the named rule, and last the default.
    fn add(&mut self, failure: &Failure<'r>, mut said: Description, trail: Option<Trail<'r>>, context: &Context<'r>) {
        let of_helper = said.of_clause.take_if(|_| failure.owner.name().is_none() || context.worded.is_some());
        let mut message = said.of_premise.or(of_helper);
        if message.is_none()
            && let Some(above) = context.worded.as_ref().map(|asker| self.describe(asker))
            && let Some(inherited) = above.of_premise.or(above.of_declaration)
        {
            (message, said.node, said.label) = (Some(inherited), above.node, above.label);
        }
        let message = message.or(said.of_declaration).or(said.of_clause);
        let is_worded = message.is_some();
        let mut finding = Finding {
            rule: context.link.map(|link| self.links[link].name.to_owned()),
            label: said.label,
            premise: Some(said.note),
            needed_by: self.chain(context.link.and_then(|link| self.links[link].parent)),
            ..Finding::error(message.unwrap_or(said.default), said.node)
        };
        self.has_an_error = true;
        let node = finding.node.filter(|node| !node.is_built()).or(context.parsed_node());
        if self.reported.insert((node, finding.rule.clone(), finding.message.clone())) {
            trail.into_iter().for_each(|it| self.narrator.complete(&mut finding, &self.narrator.causes(it), is_worded));
            finding.place_built_nodes(|_| context.parsed_node());
            self.findings.push(finding);
        }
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
