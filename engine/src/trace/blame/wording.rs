//! Puts one failure into words.

use crate::base::{Node, NodeText, RelationId, Value};
use crate::rules::notation::{Item, Printer};
use crate::rules::{
    Builtin, Clause, Expr, ForallRange, FunctionId, Part, Piece, Premise, PremiseKind, Template, Var, in_shown_columns,
};
use crate::trace::bindings::Bindings;
use crate::trace::findings::PremiseNote;
use crate::trace::replay::{Candidate, Goal, Mismatch, Replay, sides};

/// What is said of a failure. Whoever reports it picks the first message that there is.
#[derive(Clone)]
pub(super) struct Description {
    pub node: Option<Node>,
    pub label: Option<String>,
    pub of_premise: Option<String>,
    pub of_declaration: Option<String>,
    pub of_clause: Option<String>,
    pub default: String,
    pub note: PremiseNote,
}

/// A clause with its variables as they stand at a failure.
#[derive(Clone, Copy)]
pub(super) struct Describer<'a, 'r> {
    pub replay: &'a Replay<'r>,
    pub nodes: &'a dyn NodeText,
    pub clause: &'r Clause,
    pub bindings: &'a Bindings,
    /// What to blame when the failure has no node of its own.
    pub subject: Option<Node>,
}

impl<'r> Describer<'_, 'r> {
    fn print<T>(&self, print: impl FnOnce(Printer) -> T) -> T {
        let terms = self.replay.database.terms.borrow();
        print(Printer::new(self.replay.rules, &terms, self.nodes).within(&self.clause.variables, self.bindings))
    }

    /// With `_` for each variable that has no value.
    fn pattern(&self, pattern: &Expr) -> String {
        self.print(|printer| printer.without_names().item(Item::Expr(pattern)))
    }

    fn here(&self, node: Option<Node>) -> String {
        node.map(|node| self.nodes.quote(node)).unwrap_or_default()
    }

    fn fill(&self, template: Option<&Template>, values: &[Option<Value>], node: Option<Node>) -> Option<String> {
        self.print(|printer| printer.fill(template?, values, &self.here(node)))
    }

    fn fill_from_variables(&self, template: Option<&Template>, node: Option<Node>) -> Option<String> {
        let values: Vec<_> = (0..self.clause.variables.len() as u32).map(|var| self.bindings.value(Var(var))).collect();
        self.fill(template, &values, node)
    }

    fn fill_from_call(&self, template: Option<&Template>, arguments: &'r [Expr], node: Option<Node>) -> Option<String> {
        self.fill(Some(template?), &self.replay.given(arguments, self.bindings, |_| true).ok()?, node)
    }

    fn named_node(&self, at: Option<Var>) -> Option<Node> {
        let (value, origin) = self.bindings.bound(at?)?;
        value.as_node().or(origin.node)
    }

    fn description(&self, node: Option<Node>, default: String, note: PremiseNote) -> Description {
        let of_clause = self.fill_from_variables(self.clause.message.as_ref(), node);
        Description { node, label: None, of_premise: None, of_declaration: None, of_clause, default, note }
    }

    /// The words that fit any failure of this premise.
    pub fn premise(&self, premise: &'r Premise) -> Description {
        let is_forall = matches!(premise.kind, PremiseKind::Forall(_));
        let own = self.replay.node_of(premise, self.bindings).filter(|_| !is_forall);
        let node = self.named_node(premise.at).or(own.map(|own| own.0)).or(self.named_node(self.clause.at));
        let node = node.or(self.subject);
        let text = self.print(|printer| printer.premise(premise));
        let default = format!("`{}` needs {text}, which does not hold", self.here(node));
        let note =
            PremiseNote { text: format!("this premise does not hold: {text}"), location: premise.location.clone() };
        let mut said = self.description(node, default, note);
        if let Some((value, origin)) = own.and_then(|own| self.bindings.bound(own.1?))
            && origin.answer_of.is_some()
            && origin.node == node
        {
            said.label = Some(self.print(|printer| printer.value(value)));
        }
        said.of_premise = self.fill_from_variables(premise.message.as_ref(), node);
        let rules = self.replay.rules;
        said.of_declaration = match &premise.kind {
            PremiseKind::Atom(id, arguments) => {
                self.fill_from_call(rules.relation(*id).message.as_ref(), arguments, node)
            }
            PremiseKind::Holds(function, arguments) => self.function_message(*function, arguments, node),
            _ => None,
        };
        said
    }

    fn function_message(&self, function: FunctionId, arguments: &'r [Expr], node: Option<Node>) -> Option<String> {
        self.fill_from_call(self.replay.rules.function(function).message.as_ref(), arguments, node)
    }

    pub fn failed(&self, premise: &'r Premise, mismatch: Mismatch<'r>) -> Description {
        let mut said = self.premise(premise);
        match (mismatch, &premise.kind) {
            _ if !premise.is_shown() => {}
            (Mismatch::NoValue(expr), _) => self.without_value(expr, &mut said),
            (_, PremiseKind::Equal(left, right)) => {
                let (pattern, value) = sides(left, right, self.bindings);
                if let (Expr::Var(var), Some(found)) = (value, &said.label)
                    && let Some((_, origin)) = self.bindings.bound(*var).filter(|bound| bound.1.node == said.node)
                    && let Some(relation) = origin.answer_of
                {
                    said.default = self.wanted_against_found(relation, &[pattern], found, said.node);
                }
            }
            _ => {}
        }
        said
    }

    fn without_value(&self, expr: &'r Expr, said: &mut Description) {
        let print = |expr| self.print(|printer| printer.item(Item::Expr(expr)));
        said.default = match expr {
            Expr::Builtin(Builtin::Get, operands) => match &operands[0] {
                Expr::Var(map) => {
                    let map = &self.clause.variables[map.0 as usize];
                    let name = self.replay.rules.type_notations.get(&map.ty).unwrap_or(&map.name);
                    format!("there is no `{}` in {name}", print(&operands[1]))
                }
                map => format!("there is no `{}` in {}", print(&operands[1]), print(map)),
            },
            _ => format!("`{}` needs {}, which has no result", self.here(said.node), print(expr)),
        };
        said.of_declaration = match expr {
            Expr::Call(function, arguments) => self.function_message(*function, arguments, said.node),
            _ => None,
        };
    }

    fn wanted_against_found(&self, relation: RelationId, wanted: &[&Expr], found: &str, node: Option<Node>) -> String {
        let wanted = Vec::from_iter(wanted.iter().map(|pattern| self.pattern(pattern))).join(", ");
        let name = self.replay.rules.name(relation).replace('_', " ");
        format!("`{}` has {name} {found}, but {wanted} is needed", self.here(node))
    }

    /// The goal of `premise` has the answer `row`, which does not match.
    pub fn answered(&self, premise: &'r Premise, row: &[Value]) -> Description {
        let mut said = self.premise(premise);
        let goal = self.replay.goal_of(premise, self.bindings).filter(|_| premise.is_shown());
        let Some(goal) = goal else { return said };
        let arguments = premise.expressions();
        let row_shown = in_shown_columns(self.replay.rules.columns(goal.relation), row);
        let outputs = (0..row_shown.len()).filter(|&column| goal.given[column].is_none());
        let differs = |&column: &usize| {
            self.replay.unify([(arguments[column], row[column])], self.bindings, Default::default()).is_err()
        };
        let mut columns: Vec<usize> = outputs.clone().filter(differs).collect();
        if columns.is_empty() {
            columns = outputs.collect();
        }
        let found: Vec<_> = columns.iter().map(|&column| self.print(|printer| printer.value(row[column]))).collect();
        let (found, wanted) = (found.join(", "), columns.iter().map(|&column| arguments[column]).collect::<Vec<_>>());
        if self.replay.subject(&goal).is_some_and(|subject| Some(subject) == said.node) {
            said.default = self.wanted_against_found(goal.relation, &wanted, &found, said.node);
            said.label = Some(found);
        } else {
            let derived = self.print(|printer| printer.fact(goal.relation, row));
            said.default = format!("{}, as {derived}", said.default);
        }
        said
    }

    pub fn out_of_step(&self, premise: &'r Premise) -> Description {
        let mut said = self.premise(premise);
        if let PremiseKind::Forall(forall) = &premise.kind
            && let ForallRange::Lists(lists) = &forall.range
        {
            let lengths = lists.iter().filter_map(|(_, list)| {
                let value = self.replay.evaluate(list, self.bindings).ok()?;
                let length = self.replay.database.terms.borrow().length(value);
                Some(format!("{} has {length}", self.print(|printer| printer.value(value))))
            });
            let lengths = lengths.collect::<Vec<_>>().join(" and ");
            said.default = format!("`{}` needs lists of one length, but {lengths}", self.here(said.node));
        }
        said
    }

    fn is_in_notation(&self, relation: RelationId, column: usize) -> bool {
        let shows = |piece: &Piece| matches!(piece, Piece::Value(of) | Piece::Items { of, .. } if *of == column);
        self.replay.rules.relation(relation).notation.as_ref().is_none_or(|notation| notation.0.iter().any(shows))
    }

    /// The head of the clause does not match the goal, or cannot be computed.
    pub fn head(&self, goal: &Goal, candidate: &Candidate<'r>) -> Description {
        let node = self.named_node(self.clause.at).or(self.subject);
        let (concluded, wanted) = self.print(|printer| {
            (printer.atom(goal.relation, &self.clause.head), printer.fact(goal.relation, &goal.given))
        });
        let text = format!("this rule concludes {concluded}, but the goal is {wanted}");
        let default = format!("the rule for `{}` concludes {concluded}, but {wanted} is needed", self.here(node));
        let mut said = self.description(node, default, PremiseNote { text, location: self.clause.location.clone() });
        if let Some(column) = candidate.differs_at.filter(|&column| !self.is_in_notation(goal.relation, column))
            && let Some(found) = goal.given[column]
            && self.replay.rules.columns(goal.relation)[column].is_shown()
        {
            let name = &self.replay.rules.columns(goal.relation)[column].name;
            let wanted = self.pattern(&self.clause.head[column]);
            let found = self.print(|printer| printer.value(found));
            said.default =
                format!("the rule for `{}` needs `{name}` to be {wanted}, but it is {found}", self.here(node));
        }
        if let Some(expr) = candidate.stuck_output {
            said.note.text = format!("this conclusion cannot be computed: {concluded}");
            self.without_value(expr, &mut said);
        }
        said
    }
}
