//! Declares relations and functions, and reads what their annotations and directives say.
//!
//! This fills in the schema and returns the [`Names`] through which clauses are resolved. Types come first, then
//! functions and then relations, because `@[join = f]` on a relation needs the signature of `f`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::annotations::{self, Place, over_columns};
use super::types::Types;
use crate::base::{Column, Direction, RelationDecl, RelationId, Severity, Transfer, Type};
use crate::rules::core::{Function, FunctionId, MAX_COLUMNS, Note, Relation, Rules};
use crate::rules::syntax::ast::{self, FunctionDecl, Name, Signature, Span, annotation, annotation_value};
use crate::rules::syntax::{Problems, Program};

/// What the name in `name(arguments)` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callee {
    Relation(RelationId),
    Function(FunctionId),
}

impl Callee {
    /// A relation's columns, or a function's parameters.
    pub fn columns(self, rules: &Rules) -> &[Column] {
        match self {
            Callee::Relation(id) => rules.columns(id),
            Callee::Function(id) => &rules.function(id).parameters,
        }
    }

    /// Whether the caller supplies this column's value, as it does for an `in` column and for every parameter.
    pub fn is_given(self, column: &Column) -> bool {
        column.is_in || matches!(self, Callee::Function(_))
    }
}

/// What each declared name stands for.
pub(super) struct Names<'a> {
    pub types: Types<'a>,
    pub callees: FxHashMap<&'a str, (Callee, &'a Signature)>,
    /// The places of the names of the relations that have no `.decl`.
    pub implied: &'a FxHashSet<Span>,
}

pub(super) fn declare<'a>(program: &'a Program, rules: &mut Rules, problems: &mut Problems) -> Names<'a> {
    rules.frontend_files = program.frontend_files.iter().map(|file| file.0 as usize).collect();
    let mut names = Names {
        types: Types::declare(program, rules, problems),
        callees: FxHashMap::default(),
        implied: &program.implied,
    };
    for function in &program.functions {
        names.add_function(function, program, rules, problems);
    }
    for signature in &program.relations {
        names.add_relation(signature, program.is_recent(signature.start), rules, problems);
    }
    rules.root = rules.relation_ids().last().filter(|_| program.has_root);
    for transfer in &program.transfers {
        names.add_transfer(transfer, rules, problems);
    }
    names
}

impl<'a> Names<'a> {
    pub fn callee(&self, name: &str) -> Option<Callee> {
        self.callees.get(name).map(|(callee, _)| *callee)
    }

    /// Gives a name to `callee`, or reports that it is taken.
    fn claim(&mut self, signature: &'a Signature, callee: Callee, problems: &mut Problems) {
        let Name { text, span } = &signature.name;
        let (first, other) = *self.callees.entry(text).or_insert((callee, signature));
        if first != callee {
            // Functions are declared before relations wherever they stand, but the error belongs on whichever
            // declaration is later in the file.
            let is_after = other.name.span.file == span.file && other.name.span > *span;
            let (earlier, later) = if is_after { (*span, other.name.span) } else { (other.name.span, *span) };
            problems
                .error(later, format!("`{text}` is declared twice"))
                .related(earlier, "also declared here")
                .help("remove or rename one: relations and functions share one set of names");
        }
    }

    fn add_function(
        &mut self,
        function: &'a FunctionDecl,
        program: &Program,
        rules: &mut Rules,
        problems: &mut Problems,
    ) {
        let signature @ Signature { start, annotations, name, fields } = &function.signature;
        self.claim(signature, Callee::Function(FunctionId(rules.functions.len() as u32)), problems);
        annotations::check(annotations, Place::FUNCTION, problems);
        if function.is_input && !program.frontend_files.contains(&name.span.file) {
            problems
                .error(name.span, "only a front end's schema can declare an `.input .function`")
                .help("remove `.input` and give the function clauses");
        }
        let errors = problems.error_count();
        let parameters = self.types.fields(name, fields, problems);
        if problems.error_count() == errors {
            check_equality(signature, &parameters, function.result.is_some(), problems);
        }
        rules.functions.push(Function {
            name: name.text.clone(),
            location: problems.locate(name.span),
            doc: problems.doc_above(*start),
            result: function.result.as_ref().map(|ty| self.types.resolve(ty, problems).unwrap_or(Type::Number)),
            is_input: function.is_input,
            is_equality: annotation(annotations, "equality").is_some(),
            clauses: Vec::new(),
            notation: over_columns(annotations, "notation", &parameters, problems),
            precedence: annotations::precedence(annotations, Place::FUNCTION, problems),
            message: over_columns(annotations, "message", &parameters, problems),
            parameters,
            is_hidden: false,
        });
    }

    fn add_relation(&mut self, signature: &'a Signature, is_recent: bool, rules: &mut Rules, problems: &mut Problems) {
        let Signature { start, annotations, name, fields } = signature;
        let (id, errors) = (RelationId(rules.relations.len() as u32), problems.error_count());
        self.claim(signature, Callee::Relation(id), problems);
        annotations::check(annotations, Place::RELATION, problems);
        let columns = self.types.columns(name, fields, MAX_COLUMNS, problems);
        let mut join = None;
        // After a mistake in the declaration its columns may be wrong, and these checks would only add confusion.
        if problems.error_count() == errors {
            check_shape(signature, &columns, problems);
            check_equality(signature, &columns, false, problems);
            join = annotation_value(annotations, "join").and_then(|name| self.join(name, &columns, rules, problems));
        }
        if let Some(goal) = annotation(annotations, "goal")
            && let Some(first) = rules.goal.replace(id)
        {
            problems
                .error(goal.key.span, "these rules already have a goal")
                .related_at(rules.relation(first).location.clone(), "this is the goal")
                .help("keep one goal, and let its rules ask for both");
        }
        let mut text = |key| over_columns(annotations, key, &columns, problems);
        let (notation, message) = (text("notation"), text("message"));
        let report =
            text("error").map(|it| (Severity::Error, it)).or(text("warning").map(|it| (Severity::Warning, it)));
        let explains = annotation_value(annotations, "explains").into_iter().flat_map(|names| names.text.split(','));
        let note =
            text("note").map(|text| Note { explains: explains.map(|name| name.trim().to_owned()).collect(), text });
        rules.relations.push(Relation {
            doc: problems.doc_above(*start),
            join,
            is_per_root: annotation(annotations, "per_root").is_some(),
            is_unit: annotation(annotations, "unit").is_some(),
            is_equality: annotation(annotations, "equality").is_some(),
            notation,
            message,
            report,
            note,
            is_implied: self.implied.contains(&name.span),
            ..Relation::plain(problems.locate(name.span))
        });
        let (name, is_counterexample) = (name.text.clone(), annotation(annotations, "counterexample").is_some());
        rules.schema.relations.push(RelationDecl { name, columns, is_input: false, is_counterexample, is_recent });
    }

    fn join(&self, name: &Name, columns: &[Column], rules: &Rules, problems: &mut Problems) -> Option<FunctionId> {
        let ty = &columns.last()?.ty;
        let id = self.merging_function(name, rules, problems)?;
        if rules.function(id).result.as_ref() != Some(ty) {
            let (function, ty) = (&name.text, rules.schema.type_name(ty));
            problems
                .error(name.span, format!("`{function}` cannot join the last column, which has type {ty}"))
                .help(format!("it needs the form `.function {function}(a: {ty}, b: {ty}): {ty}`"));
        }
        Some(id)
    }

    /// The function with this name, if it makes one value of two of the same type.
    pub fn merging_function(&self, name: &Name, rules: &Rules, problems: &mut Problems) -> Option<FunctionId> {
        let Name { text, span } = name;
        let help = format!("it needs the form `.function {text}(a: T, b: T): T`");
        let Some(Callee::Function(id)) = self.callee(text) else {
            let known = rules.functions.iter().map(|function| &function.name);
            problems.error(*span, format!("there is no function `{text}`")).help(help).suggest(text, known);
            return None;
        };
        let Function { parameters, result, location, .. } = rules.function(id);
        if parameters.len() != 2 || parameters.iter().any(|parameter| Some(&parameter.ty) != result.as_ref()) {
            let message = format!("`{text}` does not merge two values into one of the same type");
            problems.error(*span, message).related_at(location.clone(), "declared here").help(help);
            return None;
        }
        Some(id)
    }

    fn add_transfer(&self, transfer: &ast::Transfer, rules: &mut Rules, problems: &mut Problems) {
        let Name { text, span } = &transfer.relation;
        let Some(Callee::Relation(relation)) = self.callee(text) else {
            problems
                .error(*span, format!("there is no relation `{text}`"))
                .help(format!("declare it with `.decl {text}(...)`"))
                .suggest(text, rules.schema.relations.iter().map(|relation| &relation.name));
            return;
        };
        if transfer.direction == Direction::Input {
            // A form with the name of a judgement has been reported as declared twice.
            if rules.is_judgement(relation) && !self.implied.contains(span) {
                let message = format!("`{text}` has `in` columns, so it cannot be an input");
                problems.error(*span, message).help("remove `in` from its declaration");
            }
            rules.schema.relations[relation.index()].is_input = true;
        }
        let parameters =
            transfer.parameters.iter().map(|(key, value)| (key.text.clone(), value.text.clone())).collect();
        let location = problems.locate(*span);
        rules.schema.transfers.push(Transfer { direction: transfer.direction, relation, parameters, location });
    }
}

/// Reports an `equality` on something that is no test of two values of one type.
fn check_equality(signature: &Signature, columns: &[Column], has_result: bool, problems: &mut Problems) {
    let Some(equality) = annotation(&signature.annotations, "equality") else { return };
    if has_result || !matches!(columns, [a, b] if a.ty == b.ty) {
        problems
            .error(equality.key.span, "`equality` needs a test of two values of one type")
            .help(format!("declare it as `{}(a: T, b: T)`, with no result", signature.name.text));
    }
}

/// Reports each annotation that needs columns which the relation does not have.
fn check_shape(Signature { annotations, name, .. }: &Signature, columns: &[Column], problems: &mut Problems) {
    let (name, has) = (&name.text, |key| annotation(annotations, key).is_some());
    let inputs = columns.iter().filter(|column| column.is_in).count();
    let takes_one_node = inputs == 1 && columns[0].is_in && columns[0].ty == Type::Node;
    for Name { text: key, span } in annotations.iter().map(|annotation| &annotation.key) {
        let (needed, help) = match key.as_str() {
            "goal" | "note" | "per_root" if !takes_one_node => {
                ("one `in` column, a node, which comes first", format!("declare it as `{name}(in e: Node)`"))
            }
            "unit" if inputs == 0 => ("an `in` column", "mark the columns that whoever asks supplies".to_owned()),
            "error" | "warning" | "counterexample" if inputs > 0 => {
                ("a relation without `in` columns", "remove `in`".to_owned())
            }
            "error" | "warning" if columns.iter().all(|column| column.ty != Type::Node) => {
                ("a `Node` column, to place the diagnostic", format!("declare it as `{name}(e: Node, ...)`"))
            }
            "warning" if has("error") => ("a relation that is not an `error` too", "remove one".to_owned()),
            "explains" if !has("note") => ("a `note` beside it", "add `note = \"...\"`".to_owned()),
            "join" if columns.last().is_none_or(|last| last.is_in) => {
                ("a last column that is not `in`", "put the joined value last".to_owned())
            }
            _ => continue,
        };
        problems.error(*span, format!("`{key}` needs {needed}")).help(help);
    }
}
