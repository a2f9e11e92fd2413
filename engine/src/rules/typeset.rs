//! The rules as they stand on paper: premises and conclusions in their notation, in the order of their files.

use std::sync::Arc;

use crate::base::{Column, DataType, Location, RelationId, Severity, SourceFile, Type};
use crate::rules::core::{
    Clause, Expr, Function, FunctionClause, Part, Piece, Premise, PremiseKind, Rules, Template, Var, Variable, shown,
};
use crate::rules::notation::formula::{Formula, Role, subscript};
use crate::rules::notation::{Form, Item, Printer, exprs};

/// One file of a rule set.
#[derive(Clone, Debug)]
pub struct Chapter {
    /// The file's name.
    pub file: String,
    /// Its `//!` comment.
    pub doc: Option<String>,
    /// What it declares and defines.
    pub entries: Vec<Entry>,
}

/// A statement and its `///` comment.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The comment.
    pub doc: Option<String>,
    /// What it is about.
    pub statement: Statement,
}

/// Something that a rule file says.
#[derive(Clone, Debug)]
pub enum Statement {
    /// A data type and its branches.
    Grammar(String, Vec<Formula>),
    /// How a relation or function is written, and a word on what it is.
    Declaration(Formula, &'static str),
    /// A rule, to be drawn with a bar.
    Rule(WrittenRule),
    /// A clause of a function, or a fact without a name: it holds if its premises do.
    Equation(WrittenRule),
}

/// One alternative of a rule or of a function's clause.
#[derive(Clone, Debug)]
pub struct WrittenRule {
    /// Its name on paper.
    pub name: Option<String>,
    /// What must hold.
    pub premises: Vec<Formula>,
    /// What follows.
    pub conclusion: Formula,
    /// The whole rule in its file.
    pub source: Location,
}

impl Statement {
    /// The name of the rule, if it is one that has a name.
    pub fn name(&self) -> Option<&str> {
        if let Statement::Rule(rule) | Statement::Equation(rule) = self { rule.name.as_deref() } else { None }
    }
}

/// The rules, file by file, without those that only add notes to diagnostics. The front end's schema is last.
pub(crate) fn typeset(rules: &Rules) -> Vec<Chapter> {
    let typesetter = Typesetter { rules, printer: Printer::of_constants(rules) };
    let is_set = |relation| rules.relation(relation).note.is_none() && rules.relation(relation).is_shown();
    let mut entries: Vec<(&Location, &Option<String>, Statement)> = Vec::new();
    for id in rules.relation_ids().filter(|&id| is_set(id)) {
        entries.push((&rules.relation(id).location, &rules.relation(id).doc, typesetter.relation(id)));
    }
    for clause in shown(&rules.clauses).filter(|clause| is_set(clause.relation)) {
        entries.push((&clause.source, &clause.doc, typesetter.clause(clause)));
    }
    for function in shown(&rules.functions) {
        entries.push((&function.location, &function.doc, typesetter.function(function)));
        let clauses = shown(function.clauses.iter().flatten());
        entries.extend(clauses.map(|clause| (&clause.source, &clause.doc, typesetter.equation(function, clause))));
    }
    entries.sort_by_key(|(location, ..)| location.range.start);

    let chapter = |file: &Arc<SourceFile>| {
        let mut last = None;
        let entry = |(location, doc, statement): &(&Location, &Option<String>, Statement)| {
            // The alternatives of one rule share its comment.
            let is_first = last.replace(location.range.start) != Some(location.range.start);
            Entry { doc: (*doc).clone().filter(|_| is_first), statement: statement.clone() }
        };
        let entries = entries.iter().filter(|entry| Arc::ptr_eq(&entry.0.file, file)).map(entry).collect();
        Chapter { file: file.name().to_owned(), doc: opening_comment(file.text()), entries }
    };
    let is_schema = |chapter: &Chapter| chapter.file.ends_with("/schema.dl");
    let mut chapters: Vec<_> = rules.files.iter().map(chapter).collect();
    chapters.sort_by_key(is_schema);
    let grammar = rules.schema.data_types.iter().map(|ty| Entry { doc: None, statement: typesetter.grammar(ty) });
    if let Some(first) = chapters.first_mut() {
        first.entries.splice(..0, grammar);
    }
    chapters.retain(|chapter| !chapter.entries.is_empty() || chapter.doc.is_some());
    chapters
}

fn opening_comment(text: &str) -> Option<String> {
    let comment = crate::base::tokens::without_bom(text).lines().map_while(|line| line.strip_prefix("//"));
    let lines: Vec<_> =
        comment.map_while(|line| line.strip_prefix('!')).map(|it| it.strip_prefix(' ').unwrap_or(it)).collect();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

struct Typesetter<'a> {
    rules: &'a Rules,
    printer: Printer<'a>,
}

impl Typesetter<'_> {
    /// A variable for each column.
    fn signature(&self, columns: &[Column], write: impl FnOnce(&mut Printer, &[Item])) -> Formula {
        let variables = columns.iter().map(|column| Variable { name: column.name.clone(), ty: column.ty.clone() });
        let variables = self.as_on_paper(variables.collect());
        let arguments: Vec<_> = (0..variables.len() as u32).map(|var| Expr::Var(Var(var))).collect();
        self.printer.clone().schematic(&variables, None).formula(|printer| write(printer, &exprs(&arguments)))
    }

    fn grammar(&self, ty: &DataType) -> Statement {
        let branch = |&constructor| {
            let fields = &self.rules.schema.declaration(constructor)?.fields;
            Some(self.signature(fields, |printer, fields| printer.put_term(constructor, fields)))
        };
        Statement::Grammar(ty.name.clone(), ty.constructors.iter().filter_map(branch).collect())
    }

    fn relation(&self, id: RelationId) -> Statement {
        let (rules, relation) = (self.rules, self.rules.relation(id));
        let kind = match &relation.report {
            Some((Severity::Error, _)) => "error",
            Some((Severity::Warning, _)) => "warning",
            None if rules.goal == Some(id) => "goal",
            None if relation.join.is_some() => "join",
            None if rules.is_input(id) => "input",
            None if rules.is_judgement(id) => "judgement",
            None => "relation",
        };
        let write = |printer: &mut Printer, columns: &[Item]| printer.put_atom(id, columns);
        Statement::Declaration(self.signature(rules.columns(id), write), kind)
    }

    fn function(&self, function: &Function) -> Statement {
        let write = |printer: &mut Printer, parameters: &[Item]| printer.put_call(function, parameters);
        let kind = match function.result {
            _ if function.is_input => "input function",
            Some(_) => "function",
            None => "predicate",
        };
        Statement::Declaration(self.signature(&function.parameters, write), kind)
    }

    fn equation(&self, function: &Function, clause: &FunctionClause) -> Statement {
        let variables = self.as_on_paper(clause.variables.clone());
        let printer = self.printer.clone().schematic(&variables, None);
        let conclusion = printer.formula(|printer| {
            printer.put_call(function, &exprs(&clause.parameters));
            if let Some(result) = &clause.result {
                printer.push_as(Role::Notation, " ≔ ");
                printer.put(Item::Expr(result));
            }
        });
        let premises = as_written(&printer, clause.body.iter());
        let (name, source) = (clause.name.clone(), clause.source.clone());
        Statement::Equation(WrittenRule { name, premises, conclusion, source })
    }

    fn clause(&self, clause: &Clause) -> Statement {
        // On paper a context that a rule ignores still has its letter.
        let (mut variables, mut head) = (clause.variables.clone(), clause.head.clone());
        for (expr, column) in head.iter_mut().zip(self.rules.columns(clause.relation)) {
            if matches!(expr, Expr::Wildcard) && variables.iter().all(|variable| variable.name != column.name) {
                *expr = Expr::Var(Var(variables.len() as u32));
                variables.push(Variable { name: column.name.clone(), ty: column.ty.clone() });
            }
        }
        let (variables, form) =
            (self.as_on_paper(variables), clause.body.iter().find_map(|it| Some((it, self.form(clause, it)?))));
        let printer = self.printer.clone().schematic(&variables, form.map(|form| form.1));
        let is_left = |premise: &&Premise| form.is_none_or(|form| !std::ptr::eq(*premise, form.0));
        let rule = WrittenRule {
            name: clause.name.clone(),
            premises: as_written(&printer, clause.body.iter().filter(is_left)),
            conclusion: printer.formula(|printer| printer.put_atom(clause.relation, &exprs(&head))),
            source: clause.source.clone(),
        };
        if clause.name.is_none() && clause.body.is_empty() { Statement::Equation(rule) } else { Statement::Rule(rule) }
    }

    /// A premise that gives the form of the head's node goes into the conclusion, if nothing else names that node.
    fn form<'c>(&self, clause: &'c Clause, premise: &'c Premise) -> Option<Form<'c>> {
        let PremiseKind::Atom(form, arguments) = &premise.kind else { return None };
        let [Expr::Var(node), parts @ ..] = &arguments[..] else { return None };
        let is_form = self.rules.is_input(*form)
            && self.rules.relation(*form).notation.is_none()
            && clause.variables[node.0 as usize].ty == Type::Node;
        let column = clause.head.iter().position(|expr| matches!(expr, Expr::Var(var) if var == node))?;
        let is_printed =
            |Template(pieces): &Template| pieces.iter().any(|it| matches!(it, Piece::Value(at) if *at == column));
        let mentions =
            clause.head.iter().flat_map(Expr::variables).chain(clause.body.iter().flat_map(Premise::variables));
        let is_alone = mentions.filter(|var| var == node).count() == 2;
        (is_form && is_alone && self.rules.relation(clause.relation).notation.as_ref().is_some_and(is_printed))
            .then_some((*node, *form, parts))
    }

    /// `t1` becomes t₁, and `g1` becomes Γ₁ if its type is written Γ and no other letter has that type.
    fn as_on_paper(&self, variables: Vec<Variable>) -> Vec<Variable> {
        fn letter(variable: &Variable) -> Option<(&str, &str)> {
            let (letter, digits) = variable.name.split_at_checked(1)?;
            (letter != "_" && digits.bytes().all(|byte| byte.is_ascii_digit())).then_some((letter, digits))
        }
        let renamed = |variable: &Variable| {
            let (stem, digits) = letter(variable)?;
            let mut rivals = variables.iter().filter(|other| other.ty == variable.ty).filter_map(letter);
            let notation = self.rules.type_notations.get(&variable.ty).filter(|_| rivals.all(|rival| rival.0 == stem));
            Some(format!("{}{}", notation.map_or(stem, String::as_str), subscript(digits)))
        };
        let mut hoisted = 0;
        let mut name = |variable: &Variable| {
            hoisted += usize::from(variable.name == "_");
            match variable.name.as_str() {
                "_" => format!("_{}", subscript(&hoisted.to_string())),
                name => renamed(variable).unwrap_or_else(|| name.to_owned()),
            }
        };
        variables.iter().map(|variable| Variable { name: name(variable), ty: variable.ty.clone() }).collect()
    }
}

/// The premises in the author's order, which may not be the one that they are evaluated in.
fn as_written<'p>(printer: &Printer, body: impl Iterator<Item = &'p Premise>) -> Vec<Formula> {
    let mut premises = Vec::from_iter(shown(body));
    premises.sort_by_key(|premise| premise.location.range.start);
    premises.into_iter().map(|premise| printer.formula(|printer| printer.put_premise(premise))).collect()
}
