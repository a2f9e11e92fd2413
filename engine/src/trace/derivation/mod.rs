//! Rebuilds derivations from a finished database.
//!
//! `instances` finds the ways in which rules derive a fact, and `prover` picks among them so that the `proof` is well
//! founded. `checker` verifies a proof against the rules as written. `focus` decides what is to be explained, `tree`
//! unfolds that, with the partial derivations of `failures`, and `print` puts it in the rules' notation.

mod contexts;
mod failures;
mod focus;
mod instances;
mod print;
mod prover;
mod query;
#[cfg(test)]
mod tests;
mod tree;

use crate::RuleSet;
use crate::base::facts::Facts;
use crate::base::facts::NodeText;
use crate::base::source::Location;
use crate::base::value::Node;
use crate::eval::Database;
use crate::rules::notation::formula::Formula;
use crate::ruleset::Request;
use crate::run::{faults_of, solve_roots, start};
use crate::trace::findings::Finding;
use crate::trace::proof::{Givens, checker};
use crate::trace::replay::Replay;
use prover::Prover;
use tree::{Subject, Tree};

/// What to explain.
#[derive(Clone, Copy)]
pub enum Focus<'a> {
    /// The goal of each root, and each fact of an error or warning relation. What holds of the nodes that this picks
    /// out, such as those of a header, is stated and not unfolded.
    Program(&'a dyn Fn(Node) -> bool),
    /// The smallest construct that the rules say anything of, among the nodes for which this gives a size.
    Construct(&'a dyn Fn(Node) -> Option<usize>),
    /// A fact in the syntax of rules, in which `_` may stand for a column.
    Fact(&'a str),
}

/// What to explain, and at what length.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    /// What to explain.
    pub focus: Focus<'a>,
    /// How many levels to show above each conclusion.
    pub depth: usize,
    /// About how many steps to show. Those that fail come first.
    pub steps: usize,
    /// Whether to run the proof checker on the whole derivation of each conclusion that holds, shown or not.
    pub verifies: bool,
}

/// A forest of inferences, in one arena, so that no depth overflows the stack.
#[derive(Clone, Debug, Default)]
pub struct Derivation {
    /// Each step comes before its premises.
    pub steps: Vec<Inference>,
    /// The conclusions, as indexes of steps.
    pub roots: Vec<usize>,
    /// The short names of long contexts, and what they stand for.
    pub contexts: Vec<(Formula, Formula)>,
    /// Whether anything was left out to keep to [`Inquiry::steps`].
    pub is_cut: bool,
    /// How many steps the proof checker accepted.
    pub verified: usize,
}

/// One step of a [`Derivation`].
#[derive(Clone, Debug)]
pub struct Inference {
    /// What it concludes, or should have.
    pub conclusion: Formula,
    /// Whether it does.
    pub standing: Standing,
    /// The name of the rule.
    pub rule: Option<String>,
    /// The whole rule as written. A step without one is a given fact, a side condition or a join.
    pub rule_source: Option<Location>,
    /// The premise that it answers, in the rule of the step below.
    pub premise_source: Option<Location>,
    /// The piece of the program that it is about.
    pub node: Option<Node>,
    /// A few words more, such as what was found instead.
    pub remark: Option<Formula>,
    /// Indexes of steps.
    pub premises: Vec<usize>,
    /// The step that concludes the same, and has the premises.
    pub same_as: Option<usize>,
    /// Whether its premises are left out.
    pub is_cut: bool,
}

/// Whether a step holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It does.
    Holds,
    /// It does not.
    Fails,
    /// It was not tried, as it needs the output of a premise that fails.
    Skipped,
    /// It stands for steps that are left out.
    Omitted,
}

impl RuleSet {
    /// Runs the rules, keeping every fact, and rebuilds the derivations asked for. What fails has a partial one.
    pub fn derive(
        &self,
        facts: Facts,
        request: &Request,
        inquiry: &Inquiry,
        nodes: &dyn NodeText,
    ) -> Result<Derivation, Vec<Finding>> {
        self.with_prover(facts, request, inquiry.focus, |mut prover, subjects| {
            let verified = if inquiry.verifies { verify(&mut prover, &subjects)? } else { 0 };
            let tree = Tree::unfold(&mut prover, subjects, inquiry);
            Ok(Derivation { verified, ..print::derivation(&prover, &tree, nodes) })
        })
    }

    fn with_prover<T>(
        &self,
        mut facts: Facts,
        request: &Request,
        focus: Focus,
        work: impl for<'r> FnOnce(Prover<'r>, Vec<Subject<'r>>) -> Result<T, Vec<Finding>>,
    ) -> Result<T, Vec<Finding>> {
        let (roots, givens) = (std::mem::take(&mut facts.roots), Givens::of(&self.rules, &facts));
        let (shared, terms) = start(self, facts, request, &[]);
        let database = Database::new(&shared, terms);
        database.shares_out.set(false);
        let query = match focus {
            Focus::Fact(text) => Some(query::parse(text, &database).map_err(|why| vec![Finding::error(why, None)])?),
            _ => None,
        };
        let solved = solve_roots(&database, &roots);
        let is_whole = solved.unchecked.is_empty();
        if !is_whole && (database.is_exhausted() || solved.unchecked.iter().any(|fault| fault.node.is_none())) {
            return Err(solved.unchecked);
        }
        let is_checked = |root: &Node| solved.unchecked.iter().all(|fault| fault.node != Some(*root));
        let roots: Vec<Node> = roots.into_iter().filter(is_checked).collect();
        if !is_whole && roots.is_empty() {
            return Err(solved.unchecked);
        }
        let is_report = |&relation: &_| is_whole && self.rules.relation(relation).report.is_some();
        let reports: Vec<_> = self.rules.relation_ids().filter(is_report).collect();
        match &query {
            Some((relation, _)) => database.prepare(*relation),
            None => reports.iter().for_each(|&relation| database.prepare(relation)),
        }
        let replay = Replay::new(&database);
        let mut prover = Prover::new(&replay, &givens);
        let subjects = match (query, focus) {
            (Some((relation, given)), _) => focus::fact(&mut prover, relation, given),
            (None, Focus::Construct(size)) => focus::construct(&mut prover, &solved.rejected, size),
            (None, _) => focus::program(&mut prover, &roots, &reports),
        };
        // Trying a rule that does not apply may meet a fault, but that is no fault of the run.
        let is_spent = database.is_exhausted();
        let faults = faults_of(&database, None);
        if !faults.is_empty() && (is_spent || !matches!(focus, Focus::Construct(_))) {
            return Err(faults);
        }
        database.refuel();
        work(prover, subjects)
    }
}

fn verify(prover: &mut Prover, subjects: &[Subject]) -> Result<usize, Vec<Finding>> {
    let conclusions: Vec<_> = subjects.iter().filter_map(Subject::claim).collect();
    prover.complete(&conclusions);
    checker::check(&prover.proof, &conclusions, prover.replay.database, prover.givens)
        .map_err(|why| vec![Finding::error(format!("the proof checker refuses this derivation: {why}"), None)])
}
