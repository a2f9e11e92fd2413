//! A checked rule set, ready to run.

use std::sync::{Arc, Mutex, OnceLock};

use crate::base::facts::Facts;
use crate::base::facts::NodeText;
use crate::base::schema::{RelationId, Schema};
use crate::base::source::{Problem, SourceFile};
use crate::base::terms::Terms;
use crate::base::value::Value;
use crate::eval::Cost;
use crate::eval::ascent::Compiled;
use crate::plan::{self, Plan};
use crate::rules::Rules;
use crate::rules::check;
use crate::rules::notation::Printer;
use crate::rules::syntax::RuleFiles;
use crate::run::{self, Evaluation};
use crate::trace::findings::{Finding, Outcome};

/// Rules that have passed their static checks, and the plan that they lower to.
pub struct RuleSet {
    pub(crate) rules: Rules,
    pub(crate) plan: Plan,
    pub(crate) fingerprint: OnceLock<u64>,
    /// For each clause, what it has cost in the runs that were profiled.
    pub(crate) costs: Mutex<Vec<Cost>>,
    warnings: Vec<Problem>,
}

/// What is wanted of one run.
#[derive(Clone, Default)]
pub struct Request {
    /// The ascent programs of these rules. With none, the interpreter runs them.
    pub compiled: Option<&'static Compiled>,
    /// The relations whose facts are wanted.
    pub show: Vec<RelationId>,
    /// How many facts may be derived. With none, the budget grows with the input.
    pub max_facts: Option<u64>,
    /// Whether to give one bare error for each rejected root, and no explanation.
    pub skip_explanations: bool,
}

impl RuleSet {
    /// Reads, checks and lowers the rules of `entry`, without those named in `drops`.
    pub fn load(entry: Arc<SourceFile>, files: &dyn RuleFiles, drops: &[String]) -> Result<RuleSet, Vec<Problem>> {
        check::load(entry, files, drops).map(|(rules, warnings)| RuleSet::new(rules, warnings))
    }

    pub(crate) fn new(rules: Rules, warnings: Vec<Problem>) -> RuleSet {
        RuleSet { plan: plan::lower(&rules), rules, fingerprint: OnceLock::new(), costs: Mutex::default(), warnings }
    }

    /// What is suspect in the rules.
    pub fn warnings(&self) -> &[Problem] {
        &self.warnings
    }

    /// The declarations that facts must follow.
    pub fn schema(&self) -> &Schema {
        &self.rules.schema
    }

    /// The name after `.frontend`.
    pub fn frontend(&self) -> Option<&str> {
        self.rules.frontend.as_deref()
    }

    /// Whether anything could reject a program: a goal, or an error or warning relation.
    pub fn has_goal(&self) -> bool {
        self.rules.goal.is_some() || self.rules.relations.iter().any(|relation| relation.report.is_some())
    }

    /// Asks the goal of every root, reads the error and warning relations, and explains what fails.
    pub fn check(&self, facts: Facts, request: &Request, nodes: &dyn NodeText) -> Outcome {
        run::check(self, facts, request, nodes)
    }

    /// Computes the relations of [`Request::show`], or says what stood in the way.
    pub fn evaluate(&self, facts: Facts, request: &Request, nodes: &dyn NodeText) -> Result<Evaluation, Vec<Finding>> {
        run::evaluate(self, facts, request, nodes)
    }

    /// A value in the notation of these rules.
    pub fn show(&self, terms: &Terms, value: Value, nodes: &dyn NodeText) -> String {
        Printer::new(&self.rules, terms, nodes).unabridged().value(value)
    }
}
