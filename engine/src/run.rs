//! The engine's front door: a [`RuleSet`], and one run of it on one program.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use crate::base::{Facts, Location, Node, NodeText, Problem, RelationId, Schema, SourceFile, Terms, Value};
use crate::eval::roots::{self, Verdicts};
use crate::eval::{Compiled, Database, Observer, Profile, Shared, ascent, table::Table};
use crate::grammar::Grammar;
use crate::plan::{self, Plan};
use crate::rules::outline::{Outline, outline};
use crate::rules::typeset::{Chapter, typeset};
use crate::rules::{self, Rules, check, notation::Printer, syntax::RuleFiles};
use crate::trace::derivation::{Derivation, Inquiry, derive};
use crate::trace::findings::{Finding, Outcome, unchecked};
use crate::trace::{blame::diagnose, built::AllNodes, coverage::coverage, proof::InputFacts, shown};

/// Rules that have passed their static checks, and the plan that they lower to.
pub struct RuleSet {
    rules: Rules,
    plan: Plan,
    warnings: Vec<Problem>,
    fingerprint: OnceLock<u64>,
    profile: Profile,
}

/// What is wanted of one run.
#[derive(Clone, Default)]
pub struct Request {
    /// The ascent programs of these rules. With none, the interpreter runs them.
    pub compiled: Option<&'static Compiled>,
    /// The relations whose facts are wanted.
    pub show: Vec<RelationId>,
    /// Whether those are to be read by people, rather than by programs.
    pub shows_for_people: bool,
    /// How many facts may be derived. With none, the budget grows with the input.
    pub max_facts: Option<u64>,
    /// Whether to give one bare error for each rejected root, and no explanation.
    pub skip_explanations: bool,
}

/// The relations that were asked for, as raw values.
pub struct Evaluation {
    terms: Terms,
    /// Each with how many of its columns are shown.
    tables: Vec<(RelationId, Table, usize)>,
}

impl Evaluation {
    /// The store of the rows' values.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The facts of a relation that was asked for, in no particular order.
    pub fn rows(&self, relation: RelationId) -> impl Iterator<Item = &[Value]> {
        self.tables.iter().filter(move |table| table.0 == relation).flat_map(|&(_, ref table, width)| {
            // Rows can only repeat if columns have been left out.
            let mut seen = FxHashSet::default();
            table.rows().map(move |row| &row[..width]).filter(move |&row| width == table.arity() || seen.insert(row))
        })
    }
}

impl Compiled {
    /// Whether these programs were made from rules that lower to the same plan as `set`. Wording does not count.
    #[doc(hidden)]
    pub fn runs(&self, set: &RuleSet) -> bool {
        self.fingerprint == *set.fingerprint.get_or_init(|| set.plan.fingerprint(&set.rules))
    }
}

impl RuleSet {
    /// Reads, checks and lowers the rules of `entry`, without those named in `drops`.
    pub fn load(entry: Arc<SourceFile>, files: &dyn RuleFiles, drops: &[String]) -> Result<RuleSet, Vec<Problem>> {
        check::load(entry, files, drops).map(|(rules, warnings)| RuleSet::new(rules, warnings))
    }

    pub(crate) fn new(rules: Rules, warnings: Vec<Problem>) -> RuleSet {
        RuleSet {
            plan: plan::lower(&rules),
            rules,
            warnings,
            fingerprint: OnceLock::new(),
            profile: Profile::default(),
        }
    }

    /// Whether `tracing` wants the target `rulecheck::trace` (each fact derived) or `rulecheck::profile` (the cost of
    /// each rule, logged when its set is dropped). Only the interpreter feeds them.
    pub fn is_observed() -> bool {
        Observer::is_wanted()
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

    /// The grammar of the checked language, if it has one.
    pub fn grammar(&self) -> Option<&Arc<Grammar>> {
        self.rules.grammar.as_ref()
    }

    /// Whether programs must be read by that grammar, as a rule file has a say in it.
    pub fn has_own_syntax(&self) -> bool {
        self.rules.has_own_syntax
    }

    /// Whether anything could reject a program: a goal, or an error or warning relation.
    pub fn has_goal(&self) -> bool {
        self.rules.goal.is_some() || self.rules.reports().next().is_some()
    }

    /// A value in the notation of these rules.
    pub fn show(&self, terms: &Terms, value: Value, nodes: &dyn NodeText) -> String {
        Printer::new(&self.rules, terms, nodes).as_data().value(value)
    }

    /// The rules as on paper, file by file.
    pub fn typeset(&self) -> Vec<Chapter> {
        typeset(&self.rules)
    }

    /// Where each clause and its premises stand.
    pub fn outline(&self) -> Vec<Outline> {
        outline(&self.rules)
    }

    /// The Rust source of a module that defines `pub static COMPILED: Compiled`, or why there can be none. The crate
    /// that includes it depends on `rulecheck-engine` and `ascent`.
    pub fn to_ascent(&self) -> Result<String, String> {
        ascent::generate(&self.rules, &self.plan)
    }

    /// Asks the goal of every root, reads the error and warning relations, and explains what fails.
    pub fn check(&self, facts: Facts, request: &Request, nodes: &dyn NodeText) -> Outcome {
        let wanted = self.rules.reports().chain(request.show.iter().copied()).collect();
        let mut run = Run::new(self, facts, request, wanted, Some(nodes));
        run.solve_roots();
        // This comes first, so that a fault in a relation that is only shown never hides an error.
        let reported = run.find_reports(request.show.is_empty());
        request.show.iter().for_each(|&relation| run.compute(relation));
        let nodes = &AllNodes { database: &run.database, parsed: nodes };
        let shown = shown::shown(&run.database, &request.show, request.shows_for_people, nodes);
        let findings = match run.verdicts.rejected.is_empty() && reported.is_empty() {
            true => Vec::new(),
            false => diagnose(&run.database, &run.verdicts, &reported, !request.skip_explanations, nodes),
        };
        Outcome { findings, unchecked: unchecked(std::mem::take(&mut run.verdicts.faults)), shown }
    }

    /// Computes the relations of [`Request::show`], or says what stood in the way.
    pub fn evaluate(&self, facts: Facts, request: &Request, nodes: &dyn NodeText) -> Result<Evaluation, Vec<Finding>> {
        let (rules, mut run) = (&self.rules, Run::new(self, facts, request, request.show.clone(), Some(nodes)));
        if request.show.iter().any(|&id| rules.is_judgement(id) || !rules.read_by([id]).is_empty()) {
            run.solve_roots();
        }
        let Run { database, verdicts: Verdicts { mut faults, .. }, .. } = run;
        if faults.is_empty() {
            request.show.iter().for_each(|&relation| database.prepare(relation));
            faults = database.faults.take(&database);
        }
        if !faults.is_empty() {
            return Err(unchecked(faults));
        }
        let (terms, tables) = database.into_facts(&request.show);
        let tables = tables.into_iter().map(|(id, table)| (id, table, rules::shown(rules.columns(id)).count()));
        Ok(Evaluation { terms, tables: tables.collect() })
    }

    /// Runs the rules, keeping every fact, and rebuilds the derivations asked for. What fails has a partial one.
    pub fn derive(
        &self,
        facts: Facts,
        request: &Request,
        inquiry: &Inquiry,
        nodes: &dyn NodeText,
    ) -> Result<Derivation, Vec<Finding>> {
        let inputs = InputFacts::of(&self.rules, &facts);
        let mut run = Run::new(self, facts, request, Vec::new(), None);
        run.database.nodes = Some(nodes);
        derive(&run.database, &run.roots, &inputs, inquiry, &AllNodes { database: &run.database, parsed: nodes })
    }

    /// The premises that held or failed at least once, and the heads of the clauses that held, each with which it was.
    /// It covers the goal, errors, warnings, counterexamples and [`Request::show`], and all that those use.
    pub fn coverage(&self, facts: Facts, request: &Request) -> Vec<(Location, bool)> {
        let is_wanted = |id: &RelationId| {
            let is_counterexample = self.rules.schema.relations[id.index()].is_counterexample;
            self.rules.relation(*id).report.is_some() || is_counterexample || request.show.contains(id)
        };
        let mut run = Run::new(self, facts, request, self.rules.relation_ids().filter(is_wanted).collect(), None);
        run.solve_roots();
        run.database.shared.wanted.iter().for_each(|&relation| run.database.prepare(relation));
        run.database.renew_budget();
        coverage(&run.database, &run.roots)
    }
}

/// One rule set at work on one program. Every question that is asked of a program starts here.
struct Run<'a> {
    database: Database<'a>,
    roots: Vec<Node>,
    verdicts: Verdicts,
    /// Whether a fault or a limit has left out some of the answers that a premise with `_` should read.
    lacks_answers: bool,
    /// Whether a spent budget has been reported, which is done only once.
    has_met_limit: bool,
}

impl<'a> Run<'a> {
    /// Sets up a run that will compute the `wanted` relations. It is traced and profiled only if `nodes` are given.
    fn new(
        set: &'a RuleSet,
        facts: Facts,
        request: &Request,
        wanted: Vec<RelationId>,
        nodes: Option<&'a dyn NodeText>,
    ) -> Self {
        let roots = facts.roots.clone();
        let (mut shared, terms) = Shared::new(&set.rules, &set.plan, facts, request.max_facts, wanted);
        shared.compiled = request.compiled.filter(|compiled| compiled.runs(set));
        let observer = nodes.filter(|_| Observer::is_wanted()).map(|it| Observer::new(&set.rules, &set.profile, it));
        let mut database = Database::new(Arc::new(shared), terms, observer);
        database.nodes = nodes;
        Run { database, roots, verdicts: Verdicts::default(), lacks_answers: false, has_met_limit: false }
    }

    fn solve_roots(&mut self) {
        self.verdicts = roots::solve(&self.database, &self.roots);
        (self.lacks_answers, self.has_met_limit) = (!self.verdicts.faults.is_empty(), self.database.budget.is_spent());
    }

    /// Computes the error and warning relations, and gives those that have facts which can be trusted. Workers may be
    /// used only if nothing will be shown, because the goals that they ask are dropped with their databases.
    fn find_reports(&mut self, may_use_workers: bool) -> Vec<RelationId> {
        let (rules, database) = (self.database.shared.rules, &self.database);
        let (mut reports, readers): (Vec<_>, Vec<_>) = rules.reports().partition(|&id| rules.read_by([id]).is_empty());
        if may_use_workers && !self.lacks_answers {
            let empty = database.units.find_empty(database, &reports);
            reports.retain(|relation| !empty.contains(relation));
        }
        reports.extend(readers.into_iter().filter(|&relation| self.has_enough_answers(relation)));
        for &relation in &reports {
            let _span = tracing::debug_span!("report", of = rules.name(relation)).entered();
            self.compute(relation);
        }
        let is_tainted = |id| rules.strata_under([id]).into_iter().any(|at| self.database.recovery.is_tainted(at));
        reports.retain(|&id| self.database.facts(id).len() > 0 && self.has_enough_answers(id) && !is_tainted(id));
        reports
    }

    /// A rule such as "no goal has this answer" would hold wrongly if answers are missing, and a limit must never turn
    /// into a type error.
    fn has_enough_answers(&self, relation: RelationId) -> bool {
        !self.lacks_answers || self.database.shared.rules.is_monotone_in_answers(relation)
    }

    /// Computes a relation a stratum at a time, so that a spent budget spoils only the strata that rest on its cause.
    fn compute(&mut self, relation: RelationId) {
        let rules = self.database.shared.rules;
        for stratum in rules.strata_under([relation]) {
            if self.database.budget.is_spent() {
                self.collect_faults();
                self.database.recovery.restart(&self.database);
            }
            self.database.prepare(rules.strata[stratum].relations[0]);
        }
        self.collect_faults();
    }

    fn collect_faults(&mut self) {
        let (mut faults, is_spent) = (self.database.faults.take(&self.database), self.database.budget.is_spent());
        let is_new = |message: &String| self.verdicts.faults.iter().all(|earlier| earlier.message != *message);
        faults.retain(|fault| !(is_spent && self.has_met_limit) && is_new(&fault.message));
        self.verdicts.faults.extend(faults);
        self.lacks_answers |= is_spent;
        self.has_met_limit |= is_spent;
    }
}
