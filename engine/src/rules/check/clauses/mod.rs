//! Turns each head and alternative of a rule into a clause, resolving its names and inferring its types.
//!
//! `p(x), q(x) :- a(x); b(x).` gives four clauses. Each is lowered on its own, in one pass from the head through the
//! premises, and then handed to `modes` to be ordered. A [`Context`] holds what the clauses of a rule share, and a
//! [`Lowering`] holds the state of one. The methods of `Lowering` are spread over `premises`, `expressions`,
//! `aggregates` and `builtins`.

mod abbreviations;
mod aggregates;
mod built;
mod builtins;
mod expressions;
mod inference;
mod premises;
mod scope;
mod sugar;

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashSet;

use self::expressions::Deferred;
use self::inference::{Inference, Ty};
use self::scope::Scope;
pub(super) use self::sugar::{Sugar, recipe_of};
use super::alternatives::{Conjunct, MAX_ALTERNATIVES, MAX_PREMISES, alternatives};
use super::annotations::{self, Place};
use super::declarations::{Callee, Names};
use super::modes::{self, Scoped, Variables};
use crate::base::{Column, RelationId, Terms, Type};
use crate::rules::core::{Clause, Expr, FunctionClause, Premise, Rules, Template, Var, record_definitions};
use crate::rules::syntax::ast::{self, Field, Head, Literal, Mentions, Name, Rule, Signature, Span, annotation_value};
use crate::rules::syntax::{Draft, Problems, Program, counted};

/// The most judgements that a clause may have as premises. The plan for each sub-goal covers the premises before it, so
/// the work grows faster than their number.
const MAX_GOALS: usize = 500;

/// Checks every rule, and adds its clauses to `rules`.
pub(super) fn add_all<'a>(program: &'a Program, names: &mut Names<'a>, rules: &mut Rules, problems: &mut Problems) {
    set_clauses(program, names, rules, problems);
    // The premises on a form must be ordered differently if its nodes can be built, which only now is known.
    if problems.error_count() == 0 && built::mark(rules, problems) {
        set_clauses(program, names, rules, problems);
    }
}

fn set_clauses<'a>(program: &'a Program, names: &mut Names<'a>, rules: &mut Rules, problems: &mut Problems) {
    let (mut constants, mut clauses, mut function_clauses) = (Terms::default(), Vec::new(), Vec::new());
    let has_lookalikes = abbreviations::has_lookalikes(rules);
    for rule in &program.rules {
        let mentions = Mentions::of_rule(rule);
        mentions.annotations.iter().for_each(|annotations| annotations::check(annotations, Place::PREMISE, problems));
        let mut context = Context { rule, mentions, names, rules, constants: &mut constants, problems, premises: 0 };
        let bodies = context.alternatives(&rule.body);
        for head in &rule.heads {
            let Some(callee) = context.head_callee(head) else { continue };
            let checked = bodies.iter().map_while(|body| context.clause(head, callee, body)).map(|mut clause| {
                abbreviations::name_by_type(&mut clause.variables, rules);
                if has_lookalikes {
                    let head = (&clause.head[..], callee.columns(rules));
                    abbreviations::name_by_column(&mut clause.variables, head, &clause.body, rules);
                }
                clause
            });
            match callee {
                Callee::Relation(_) => clauses.extend(checked),
                Callee::Function(id) => function_clauses.push((rule.layer, id, checked.collect::<Vec<_>>())),
            }
        }
    }
    // A variant's clauses are tried before those that it inherits.
    function_clauses.sort_by_key(|(layer, ..)| Reverse(*layer));
    rules.functions.iter_mut().for_each(|function| function.clauses.clear());
    for (_, id, alternatives) in function_clauses {
        let function = &mut rules.functions[id.0 as usize];
        let arity = function.parameters.len();
        function.clauses.push(alternatives.into_iter().map(|clause| FunctionClause::of(clause, arity)).collect());
    }
    rules.clauses = clauses;
    rules.schema.constants = constants;
}

/// What all the clauses of one rule share.
struct Context<'a, 'c> {
    rule: &'a Rule,
    mentions: Mentions<'a>,
    names: &'c mut Names<'a>,
    rules: &'c Rules,
    constants: &'c mut Terms,
    problems: &'c mut Problems,
    /// How many premises have been lowered for this rule, over all its clauses.
    premises: usize,
}

/// The state of one clause.
struct Lowering<'a, 'c, 'l> {
    context: &'l mut Context<'a, 'c>,
    inference: Inference,
    variables: Variables<'a>,
    /// In step with `variables`.
    types: Vec<Ty>,
    scope: Scope<'a>,
    /// The head's variables that the body mentions only inside braces, if at all. Only as the witness of a `min` or
    /// `max` can such a variable get a value.
    witnesses: Range<Var>,
    /// How many negations, `forall`s and aggregates lie around the premise that is being lowered.
    depth: u32,
    /// How many premises so far are judgements.
    goals: usize,
    /// The premises so far of the innermost body that is being lowered.
    body: Vec<Premise>,
    deferred: Vec<Deferred>,
    /// The brackets whose type turned out, after they were read, to be a record.
    late_records: &'l mut FxHashSet<Span>,
}

impl<'a> Context<'a, '_> {
    fn alternatives(&mut self, body: &'a Literal) -> Vec<Vec<Conjunct<'a>>> {
        alternatives(body).unwrap_or_else(|span| {
            self.too_large(span);
            Vec::new()
        })
    }

    fn too_large(&mut self, span: Span) {
        let message = format!("this multiplies out to over {MAX_ALTERNATIVES} alternatives or {MAX_PREMISES} premises");
        self.problems.error(span, message).help("move some of its `;` into a relation or predicate of their own");
    }

    /// The relation or function that a head defines, if the head fits its declaration.
    fn head_callee(&mut self, head: &'a Head) -> Option<Callee> {
        let Name { text, span } = &head.name;
        let Some(&(callee, signature)) = self.names.callees.get(text.as_str()) else {
            let directive = if head.result.is_some() { ".function" } else { ".decl" };
            self.undeclared(&head.name, directive, &[]);
            return None;
        };
        let function = match callee {
            Callee::Function(id) => Some(self.rules.function(id)),
            Callee::Relation(_) => None,
        };
        let place = if function.is_some() { Place::FUNCTION_CLAUSE } else { Place::RULE };
        annotations::check(&self.rule.annotations, place, self.problems);
        let (is_input, has_result) = function.map_or((false, false), |it| (it.is_input, it.result.is_some()));
        let (what, help) = if is_input {
            ("is answered by the front end, so it can have no clauses", "define another function")
        } else if has_result == head.result.is_some() {
            return self.has_arity(signature, "", head.arguments.len(), head.span).then_some(callee);
        } else if has_result {
            ("has a result, which this clause does not give", "add `= result` after the head")
        } else if function.is_some() {
            ("is a predicate, so it has no result", "declare a result type, as in `): Type`")
        } else {
            ("is a relation, so it has no result", "make the result a column, or declare a `.function`")
        };
        let message = format!("`{text}` {what}");
        self.problems.error(*span, message).related(signature.name.span, "declared here").help(help);
        None
    }

    fn undeclared(&mut self, Name { text, span }: &Name, directive: &str, built_in: &[&str]) {
        let kind = if directive == ".decl" { "relation" } else { "function" };
        let draft = self.problems.error(*span, format!("there is no {kind} `{text}`"));
        if self.names.types.constructors.contains_key(text.as_str()) {
            draft.help(format!("a constructor is written with a dollar sign: `${text}`"));
        } else {
            let known = self.names.callees.keys().chain(built_in);
            draft.help(format!("declare it with `{directive} {text}(...)`")).suggest(text, known);
        }
    }

    fn has_arity(&mut self, signature: &Signature, sigil: &str, given: usize, span: Span) -> bool {
        self.has_fields(signature, sigil, &signature.fields, given, span)
    }

    /// The same for some of its fields: a form that stands for its node leaves out the first.
    fn has_fields(&mut self, signature: &Signature, sigil: &str, fields: &[Field], given: usize, span: Span) -> bool {
        let Name { text, span: declared } = &signature.name;
        if given != fields.len() {
            let columns: Vec<&str> = fields.iter().map(|field| field.name.text.as_str()).collect();
            let hint = if given < fields.len() { ", with `_` for any that does not matter" } else { "" };
            let message = format!("`{sigil}{text}` takes {}, but is given {given}", counted(fields.len(), "argument"));
            let help = format!("write `{sigil}{text}({})`{hint}", columns.join(", "));
            self.problems.error(span, message).related(*declared, "declared here").help(help);
        }
        given == fields.len()
    }

    fn clause(&mut self, head: &'a Head, callee: Callee, body: &[Conjunct<'a>]) -> Option<Clause> {
        let mut late_records = FxHashSet::default();
        loop {
            let (errors, known_records) = (self.problems.error_count(), late_records.len());
            let mut lowering = Lowering::new(self, &mut late_records);
            let mut clause = lowering.clause(head, callee, body);
            let mut variables = lowering.variables;
            if self.problems.error_count() > errors {
                return None;
            }
            // `[1, 2]` may be a list or a record, and is lowered as a list while its type is unknown. If a later
            // premise showed that it is a record, the clause is lowered again with that knowledge.
            if late_records.len() == known_records {
                modes::order(&mut clause, callee, &mut variables, self.rules, self.problems)?;
                clause.variables = variables.into_checked();
                record_definitions(&mut clause.variables, &clause.body);
                return Some(clause);
            }
        }
    }
}

impl<'a, 'c, 'l> Lowering<'a, 'c, 'l> {
    fn new(context: &'l mut Context<'a, 'c>, late_records: &'l mut FxHashSet<Span>) -> Self {
        let (inference, variables, types, scope, depth, goals, body, deferred) = Default::default();
        Lowering {
            context,
            inference,
            variables,
            types,
            scope,
            witnesses: Var(0)..Var(0),
            depth,
            goals,
            body,
            deferred,
            late_records,
        }
    }

    fn clause(&mut self, head: &'a Head, callee: Callee, body: &[Conjunct<'a>]) -> Clause {
        let (rule, rules) = (self.context.rule, self.context.rules);
        let (relation, result) = match callee {
            Callee::Relation(id) => (id, None),
            Callee::Function(id) => (RelationId(u32::MAX), rules.function(id).result.as_ref()),
        };
        // The clause's own variables are declared before anything is lowered, so that a nested body can tell them from
        // its local ones even if they are first mentioned after it.
        let inputs = head.arguments.iter().zip(callee.columns(rules)).filter(|(_, column)| callee.is_given(column));
        inputs.for_each(|(input, _)| self.declare_in(input, |_| true));
        self.declare_in_body(body);
        let first_witness = Var(self.types.len() as u32);
        head.expressions().for_each(|expr| self.declare_in(expr, |_| true));
        self.witnesses = first_witness..Var(self.types.len() as u32);
        let mut arguments = self.arguments(&head.arguments, callee.columns(rules));
        arguments.extend(head.result.as_ref().zip(result).map(|(expr, ty)| self.of_type(expr, ty)));
        // An aggregate or `range` in the head has just become a premise. It belongs after the written ones.
        let hoisted_from_head = std::mem::take(&mut self.body);
        body.iter().for_each(|conjunct| self.premise(conjunct));
        self.body.extend(hoisted_from_head);
        let message = annotation_value(&rule.annotations, "message").and_then(|text| self.message(text));
        let at = annotation_value(&rule.annotations, "at").and_then(|name| self.blamed(name));
        self.settle_deferred();
        for (variable, &ty) in self.variables.all.iter_mut().zip(&self.types) {
            variable.ty = self.inference.settled(ty);
        }
        let problems = &*self.context.problems;
        Clause {
            name: rule.name().map(str::to_owned),
            location: problems.locate(head.span),
            source: problems.locate(rule.span),
            doc: problems.doc_above(rule.span),
            variables: Vec::new(),
            relation,
            head: arguments,
            body: std::mem::take(&mut self.body),
            message,
            at,
            is_hidden: false,
        }
    }

    fn arguments(&mut self, written: &'a [ast::Expr], columns: &[Column]) -> Vec<Expr> {
        written.iter().zip(columns).map(|(expr, column)| self.of_type(expr, &column.ty)).collect()
    }

    fn error(&mut self, span: Span, message: impl Into<String>) -> Draft<'_> {
        self.context.problems.error(span, message)
    }

    /// A variable of the innermost body. It is anonymous if `name` is `_`.
    fn fresh(&mut self, name: &'a str, ty: Ty) -> Var {
        let var = self.variables.add(Scoped { name, ty: Type::Number, depth: self.depth });
        self.types.push(ty);
        if name != "_" {
            self.scope.declare(name, var);
        }
        var
    }

    fn lookup_or_declare(&mut self, name: &'a str) -> Var {
        self.scope.lookup(name).unwrap_or_else(|| {
            let ty = self.inference.unknown();
            self.fresh(name, ty)
        })
    }

    /// The template of a `message` annotation. Absent if it needs a variable that only another alternative has.
    fn message(&mut self, text: &Name) -> Option<Template> {
        let index_of = |name: &str| Some(self.scope.lookup_anywhere(name, &self.variables)?.0 as usize);
        let Context { mentions, problems, .. } = &mut *self.context;
        annotations::template(text, true, problems, index_of, || mentions.variables.iter().map(|(name, _)| *name))
    }

    /// The variable that an `at` annotation names, which must hold a node.
    fn blamed(&mut self, Name { text, span }: &Name) -> Option<Var> {
        let var = self.scope.lookup_anywhere(text, &self.variables);
        if let Some(var) = var {
            let node = self.inference.known(&Type::Node);
            self.require(*span, self.types[var.0 as usize], node);
        } else if !self.context.mentions.has(text) {
            let Context { mentions, problems, .. } = &mut *self.context;
            problems
                .error(*span, format!("this rule has no variable `{text}`"))
                .help("`at` names the variable that holds the node to blame")
                .suggest(text, mentions.variables.iter().map(|(name, _)| name));
        }
        var
    }
}
