//! What checking one program gives.

use crate::base::{Location, Node, Severity};
use crate::eval::Fault;

/// The result of running a rule set on one program's facts. It is the same for both executors.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// Type errors and warnings, in order of node.
    pub findings: Vec<Finding>,
    /// Why some or all roots could not be checked: the faults that were met.
    pub unchecked: Vec<Finding>,
    /// The relations that were asked to be shown.
    pub shown: Shown,
}

/// The facts of some relations.
#[derive(Clone, Debug, Default)]
pub struct Shown {
    /// Each name with its rows, in order of value.
    pub relations: Vec<(String, Vec<Vec<Datum>>)>,
    /// The short names that the rows have for long contexts, and what they stand for.
    pub contexts: Vec<(String, String)>,
}

/// One diagnostic, in terms of nodes.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Error or warning.
    pub severity: Severity,
    /// The rule blamed.
    pub rule: Option<String>,
    /// What is wrong.
    pub message: String,
    /// Where in the program.
    pub node: Option<Node>,
    /// What to write under that place, such as the type found.
    pub label: Option<String>,
    /// The place in the rule file that is responsible.
    pub premise: Option<PremiseNote>,
    /// Why that premise does not hold, step by step.
    pub reasons: Vec<Reason>,
    /// The named rules that needed the blamed one, innermost first. A long chain keeps only its two ends.
    pub needed_by: Vec<Step>,
    /// From `@[note]` relations.
    pub notes: Vec<Label>,
    /// What would probably mend it.
    pub help: Option<String>,
    /// A text that the errors with one cause share, such as the uses of one misspelt name.
    pub cause: Option<String>,
}

impl Finding {
    /// An error that blames no rule.
    pub(crate) fn error(message: String, node: Option<Node>) -> Finding {
        let (rule, label, premise, reasons, needed_by, notes, help, cause) = Default::default();
        Finding {
            severity: Severity::Error,
            rule,
            message,
            node,
            label,
            premise,
            reasons,
            needed_by,
            notes,
            help,
            cause,
        }
    }

    /// Replaces each of its built nodes with the parsed one that `source` gives for it.
    pub(crate) fn place_built_nodes(&mut self, source: impl Fn(Node) -> Option<Node>) {
        let placed = |node: Node| if node.is_built() { source(node) } else { Some(node) };
        let steps =
            self.needed_by.iter_mut().filter_map(|it| if let Step::Rule(_, node) = it { Some(node) } else { None });
        for node in [&mut self.node].into_iter().chain(steps).chain(self.notes.iter_mut().map(|note| &mut note.node)) {
            *node = node.and_then(placed);
        }
        for reason in &mut self.reasons {
            if let Some(Source::Program(node)) = reason.source {
                reason.source = placed(node).map(Source::Program);
            }
        }
    }
}

impl From<Fault> for Finding {
    fn from(Fault { message, location, root, notes }: Fault) -> Finding {
        let premise = location.map(|location| PremiseNote { text: "while evaluating this".to_owned(), location });
        let notes = notes.into_iter().map(|text| Label { node: None, text }).collect();
        Finding { premise, notes, ..Finding::error(message, root) }
    }
}

pub(crate) fn unchecked(faults: Vec<Fault>) -> Vec<Finding> {
    faults.into_iter().map(Finding::from).collect()
}

/// A place in a rule file and what happened there.
#[derive(Clone, Debug)]
pub struct PremiseNote {
    /// A whole phrase, such as "this premise does not hold: &int = int".
    pub text: String,
    /// The premise or head.
    pub location: Location,
}

/// One step in the account of why a premise does not hold.
#[derive(Clone, Debug)]
pub struct Reason {
    /// In a derivation, how many steps it is from the conclusion.
    pub depth: usize,
    /// A whole phrase, such as "S-PAIR needs Int <: Bool".
    pub text: String,
    /// What it speaks of.
    pub source: Option<Source>,
}

/// A place in the program or in the rules.
#[derive(Clone, Debug)]
pub enum Source {
    /// A piece of the program.
    Program(Node),
    /// A premise or a head.
    Rules(Location),
}

/// A link in the chain of rules that needed a premise.
#[derive(Clone, Debug)]
pub enum Step {
    /// A rule, and the node that it was applied to.
    Rule(String, Option<Node>),
    /// This many links were left out.
    Omitted(usize),
}

/// A further remark on a finding.
#[derive(Clone, Debug)]
pub struct Label {
    /// The place that it is about, if any.
    pub node: Option<Node>,
    /// The remark.
    pub text: String,
}

/// A value as it is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    /// A node.
    Node(Node),
    /// A number.
    Number(i64),
    /// Any other value, in its notation.
    Text(String),
}
