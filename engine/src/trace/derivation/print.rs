//! Puts a tree in the notation of its rules.

use super::prover::Prover;
use super::tree::{Basis, Branch, Occurrence, Subject, Tested, Tree};
use super::{Derivation, Inference, Standing};
use crate::base::{Node, NodeText, Severity};
use crate::rules::notation::formula::Formula;
use crate::rules::notation::{Contexts, Item, Printer, exprs};
use crate::rules::{Expr, Part, PremiseKind};
use crate::trace::bindings::Bindings;
use crate::trace::replay::{Mismatch, Owner};

pub(super) fn derivation(prover: &Prover, tree: &Tree, nodes: &dyn NodeText) -> Derivation {
    let terms = prover.replay.database.terms.borrow();
    let plain = Printer::new(prover.replay.rules, &terms, nodes);
    let contexts = Contexts::new(plain.clone());
    let namer = |context, notation: Option<&str>| contexts.name(context, notation);
    let writer = Writer { prover, printer: plain.naming_contexts(&namer), nodes };

    // Steps are numbered, and contexts named, in the order in which they are read.
    let (mut steps, mut numbers) = (Vec::<Inference>::new(), vec![None; tree.branches.len()]);
    let mut pending: Vec<(usize, Option<Node>)> = tree.roots.iter().rev().map(|&root| (root, None)).collect();
    while let Some((at, node_below)) = pending.pop() {
        let step = writer.step(&tree.branches[at], node_below);
        if matches!(tree.branches[at].subject, Subject::Condition(.., Tested::Holds)) && is_tautology(&step.conclusion)
        {
            continue;
        }
        pending.extend(step.premises.iter().rev().map(|&premise| (premise, step.node)));
        numbers[at] = Some(steps.len());
        steps.push(step);
    }
    for step in &mut steps {
        step.premises = step.premises.iter().filter_map(|&at| numbers[at]).collect();
        step.same_as = step.same_as.and_then(|at| numbers[at]);
    }
    let roots = tree.roots.iter().filter_map(|&root| numbers[root]).collect();
    Derivation { steps, roots, contexts: contexts.definitions(), is_cut: tree.is_cut, verified: 0 }
}

/// A side condition such as `int = int` is how a rule file says what paper says by writing `int` in a premise.
fn is_tautology(formula: &Formula) -> bool {
    let text = formula.to_string();
    text.match_indices(" = ").any(|(at, sign)| text[..at] == text[at + sign.len()..])
}

struct Writer<'a, 'r> {
    prover: &'a Prover<'r>,
    printer: Printer<'a>,
    nodes: &'a dyn NodeText,
}

impl Writer<'_, '_> {
    fn step(&self, branch: &Branch, node_below: Option<Node>) -> Inference {
        let owner = match branch.basis {
            Basis::Rule(owner) => Some(owner),
            Basis::Head(clause, _) => Some(Owner::Rule(clause)),
            _ => None,
        };
        let owner = owner.filter(Part::is_shown);
        let mut step = Inference {
            conclusion: Formula::default(),
            standing: Standing::Holds,
            rule: owner.and_then(Owner::name).map(str::to_owned),
            rule_source: owner.map(|owner| owner.source().clone()),
            premise_source: branch.premise.map(|premise| premise.location.clone()),
            node: None,
            remark: self.remark(branch),
            premises: branch.premises.clone(),
            same_as: branch.same_as,
            is_cut: branch.is_cut || matches!(branch.basis, Basis::Unknown),
        };
        let rules = self.prover.replay.rules;
        if let Basis::Join(relation) = branch.basis {
            step.rule = rules.relation(relation).join.map(|function| rules.function(function).name.clone());
        }
        match &branch.subject {
            Subject::Holds(claim) => {
                let Some((relation, row)) = self.prover.proof.claims[*claim].row() else { return step };
                step.conclusion = self.printer.formula(|printer| printer.put_fact(relation, row));
                step.node = self.prover.subject(relation, |column| Some(row[column]));
                if let Some((severity, template)) = &rules.relation(relation).report {
                    let here = step.node.map(|node| self.nodes.quote(node)).unwrap_or_default();
                    let word = if *severity == Severity::Error { "error" } else { "warning" };
                    let message = self.printer.fill(template, row, &here).unwrap_or_default();
                    step.remark = Some(Formula::plain(format!("{word}: {message}")));
                }
            }
            Subject::Fails(goal, _) => {
                step.conclusion = self.printer.formula(|it| it.put_fact(goal.relation, &goal.given));
                step.node = self.prover.subject(goal.relation, |column| goal.given[column]);
                step.standing = Standing::Fails;
            }
            Subject::Condition(at, tested) => self.condition(at, tested, &mut step),
            Subject::Stuck(owner, expr, bindings) => {
                step.conclusion = self.within(*owner, bindings).formula(|printer| printer.put(Item::Expr(expr)));
                (step.standing, step.remark) = (Standing::Fails, Some(Formula::plain("it has no value".to_owned())));
            }
            Subject::Omitted(count) => {
                (step.conclusion, step.standing) = (Formula::plain(format!("… {count} more")), Standing::Omitted);
                step.premise_source = None;
            }
        }
        step.node = step.node.filter(|node| !node.is_built()).or(node_below);
        step
    }

    fn remark(&self, branch: &Branch) -> Option<Formula> {
        let words = |text: &str| Some(Formula::plain(text.to_owned()));
        match (&branch.basis, &branch.subject) {
            _ if branch.same_as.is_some() => None,
            (Basis::NoRule, Subject::Fails(goal, _)) => {
                let replay = self.prover.replay;
                match replay.rules.inputs(goal.relation, &goal.given).any(Option::is_none) {
                    true => words("no goal that was asked has this answer"),
                    false if replay.clauses(goal.relation).is_empty() => words("it is not among the facts given"),
                    false if replay.subject(goal).is_some() => words("no rule covers this construct"),
                    false if replay.has_named_rule(goal.relation) => {
                        words(&format!("it fits {}", replay.no_rule_of(goal.relation)))
                    }
                    false => words("no rule concludes this"),
                }
            }
            (Basis::Unknown, _) => words("it holds, but no derivation was found within the limits"),
            (Basis::JoinedTo(row), _) => Some(self.printer.formula(|printer| {
                printer.push("the join is ");
                row.last().into_iter().for_each(|&value| printer.put(Item::Value(value)));
            })),
            (Basis::Head(clause, bindings), _) => Some(self.within(Owner::Rule(clause), bindings).formula(|printer| {
                printer.push("the rule concludes only ");
                printer.put_atom(clause.relation, &exprs(&clause.head));
            })),
            _ => None,
        }
    }

    fn within<'s>(&'s self, owner: Owner<'s>, bindings: &'s Bindings) -> Printer<'s> {
        let printer: Printer<'s> = self.printer.clone();
        printer.within(owner.variables(), bindings)
    }

    fn condition(&self, Occurrence(owner, premise, bindings): &Occurrence, tested: &Tested, step: &mut Inference) {
        let printer = self.within(*owner, bindings);
        step.conclusion = printer.formula(|printer| match (&premise.kind, tested) {
            (PremiseKind::Forall(forall), Tested::OutOfStep) => printer.put_range(&forall.range),
            _ => printer.put_premise(premise),
        });
        let named = premise.at.and_then(|var| bindings.value(var)?.as_node());
        step.node = named.or_else(|| Some(self.prover.replay.node_of(premise, bindings)?.0));
        let no_value = |expr: &Expr| {
            printer.formula(|printer| {
                printer.put(Item::Expr(expr));
                printer.push(" has no value");
            })
        };
        (step.standing, step.remark) = match tested {
            Tested::Holds => (Standing::Holds, None),
            Tested::Skipped => (Standing::Skipped, None),
            Tested::Fails(Mismatch::NoValue(expr)) => (Standing::Fails, Some(no_value(expr))),
            Tested::Fails(Mismatch::Differs(_)) => (Standing::Fails, None),
            Tested::Answered(..) => (Standing::Fails, Some(Formula::plain("another answer was derived".to_owned()))),
            Tested::OutOfStep => (Standing::Fails, Some(Formula::plain("the lengths differ".to_owned()))),
        };
    }
}
