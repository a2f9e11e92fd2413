//! The rules as they stand on paper: premises and conclusions in their notation, in the order of their files.
//!
//! | module | job |
//! |---|---|
//! | `bnf` | Sets the grammar of the checked language. |
//! | `draft` | A copy of one rule, whose wildcards get names where they need them. |
//! | `folding` | Folds each test of equality into the premise whose output it tests. |
//! | `letters` | Chooses how each variable's name is set. |

mod bnf;
mod draft;
mod folding;
mod letters;

use std::sync::Arc;

use self::draft::{Draft, is_printed};
use self::letters::Letters;
use crate::base::{Column, Constructor, DataType, Location, RelationId, Severity, SourceFile};
use crate::rules::core::{
    Clause, Expr, Function, FunctionClause, Part, Premise, PremiseKind, Rules, Var, Variable, shown,
};
use crate::rules::notation::formula::{Formula, Role};
use crate::rules::notation::{Form, Item, Printer, as_written, exprs};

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
    /// A sort, token or data type, and its alternatives.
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

/// The rules, file by file, without those that only add notes to diagnostics. The front end's schema is last, and
/// has no comments, as they are about the front end and not about the rules.
pub(crate) fn typeset(rules: &Rules) -> Vec<Chapter> {
    let typesetter = Typesetter { rules, printer: Printer::of_constants(rules), letters: Letters::of(rules) };
    let is_set = |relation| rules.relation(relation).note.is_none() && rules.relation(relation).is_shown();
    let mut entries: Vec<(&Location, &Option<String>, Statement)> = Vec::new();
    for id in rules.relation_ids().filter(|&id| is_set(id) && !rules.relation(id).is_implied) {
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

    let chapter = |(file, is_schema): (&Arc<SourceFile>, bool)| {
        let mut last = None;
        let entry = |(location, doc, statement): &(&Location, &Option<String>, Statement)| {
            // The alternatives of one rule share its comment.
            let is_first = last.replace(location.range.start) != Some(location.range.start);
            Entry { doc: (*doc).clone().filter(|_| is_first && !is_schema), statement: statement.clone() }
        };
        let entries = entries.iter().filter(|entry| Arc::ptr_eq(&entry.0.file, file)).map(entry).collect();
        Chapter { file: file.name().to_owned(), doc: opening_comment(file.text()).filter(|_| !is_schema), entries }
    };
    let files = rules.files.iter().enumerate().filter(|(at, _)| rules.frontend_files.get(1) != Some(at));
    let mut files = Vec::from_iter(files.map(|(at, file)| (file, rules.frontend_files.contains(&at))));
    files.sort_by_key(|&(_, is_schema)| is_schema);
    let mut chapters: Vec<_> = files.into_iter().map(chapter).collect();
    if let Some(first) = chapters.first_mut() {
        first.entries.splice(..0, typesetter.grammar());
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
    letters: Letters<'a>,
}

impl Typesetter<'_> {
    /// A variable for each column.
    fn signature(&self, columns: &[Column], write: impl FnOnce(&mut Printer, &[Item])) -> Formula {
        let mut variables = Vec::from_iter(columns.iter().map(|column| Variable::of_column(&column.name, column)));
        self.letters.rename(&mut variables);
        let arguments: Vec<_> = (0..variables.len() as u32).map(|var| Expr::Var(Var(var))).collect();
        self.printer.clone().schematic(&variables, None).formula(|printer| write(printer, &exprs(&arguments)))
    }

    /// The grammar, and then the constructors that have no production, by type.
    fn grammar(&self) -> Vec<Entry> {
        let mut entries = self.rules.grammar.as_deref().map(bnf::entries).unwrap_or_default();
        for DataType { name, constructors } in &self.rules.schema.data_types {
            let branch =
                |&it| self.signature(self.rules.schema.fields(it), |printer, fields| printer.put_term(it, fields));
            let mut branches = Vec::from_iter(constructors.iter().filter(|&&it| !self.is_in_grammar(it)).map(branch));
            if entries.iter().any(|it| matches!(&it.statement, Statement::Grammar(sort, _) if sort == name))
                && !branches.is_empty()
            {
                branches.insert(0, Formula::plain("…".to_owned()));
            }
            entries.extend(
                (!branches.is_empty())
                    .then(|| Entry { doc: None, statement: Statement::Grammar(name.clone(), branches) }),
            );
        }
        entries
    }

    fn is_in_grammar(&self, constructor: Constructor) -> bool {
        self.rules.grammar.as_ref().is_some_and(|grammar| grammar.productions_of(constructor).next().is_some())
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
        let head = clause.parameters.iter().chain(&clause.result).cloned().collect();
        let mut draft = Draft { variables: clause.variables.clone(), head, body: clause.body.clone() };
        if function.notation.is_some() {
            draft.name_ignored(&function.parameters);
        }
        let draft = self.finished(draft, &function.parameters, |_| true, function.is_equality);
        let printer = self.printer.clone().schematic(&draft.variables, None);
        let (parameters, result) = draft.head.split_at(clause.parameters.len());
        let conclusion = printer.formula(|printer| {
            printer.put_call(function, &exprs(parameters));
            if let [result] = result {
                printer.push_as(Role::Notation, " ≔ ");
                printer.put(Item::Expr(result));
            }
        });
        let premises = as_written(&draft.body).map(|premise| printer.formula(|it| it.put_premise(premise))).collect();
        let (name, source) = (clause.name.clone(), clause.source.clone());
        Statement::Equation(WrittenRule { name, premises, conclusion, source })
    }

    fn clause(&self, clause: &Clause) -> Statement {
        let (relation, columns) = (self.rules.relation(clause.relation), self.rules.columns(clause.relation));
        let mut draft =
            Draft { variables: clause.variables.clone(), head: clause.head.clone(), body: clause.body.clone() };
        draft.name_ignored(columns);
        let draft = self.finished(draft, columns, |column| column.is_in, relation.is_equality);
        let mut premises = Vec::from_iter(as_written(&draft.body));
        let form = premises.iter().enumerate().find_map(|(at, premise)| {
            Some((at, self.form(premise).filter(|form| self.belongs_in_conclusion(form.0, clause.relation, &draft))?))
        });
        if let Some((at, _)) = form {
            premises.remove(at);
        }
        let printer = self.printer.clone().schematic(&draft.variables, form.map(|form| form.1));
        let rule = WrittenRule {
            name: clause.name.clone(),
            premises: premises.into_iter().map(|premise| printer.formula(|it| it.put_premise(premise))).collect(),
            conclusion: printer.formula(|printer| printer.put_atom(clause.relation, &exprs(&draft.head))),
            source: clause.source.clone(),
        };
        if clause.name.is_none() && clause.body.is_empty() { Statement::Equation(rule) } else { Statement::Rule(rule) }
    }

    /// The draft as it is printed. The clauses that define an equality cannot take it for granted, so are not folded.
    fn finished(
        &self,
        mut draft: Draft,
        columns: &[Column],
        is_given: fn(&Column) -> bool,
        is_equality: bool,
    ) -> Draft {
        draft.name_ambiguous_wildcards(columns, self.rules);
        if !is_equality {
            let inputs = draft.head.iter().zip(columns).filter(|(_, column)| is_given(column));
            let given = inputs.flat_map(|(input, _)| input.variables()).collect();
            folding::fold(&mut draft, given, self.rules);
        }
        self.letters.rename(&mut draft.variables);
        draft
    }

    /// The node and the form that this premise gives it.
    fn form<'p>(&self, premise: &'p Premise) -> Option<Form<'p>> {
        let PremiseKind::Atom(form, arguments) = &premise.kind else { return None };
        let [Expr::Var(node), parts @ ..] = &arguments[..] else { return None };
        self.rules.is_form(*form).then_some((*node, *form, parts))
    }

    /// A node's form goes into the conclusion if the notation there prints the node, and no other premise does.
    fn belongs_in_conclusion(&self, node: Var, relation: RelationId, draft: &Draft) -> bool {
        let (notation, columns) = (&self.rules.relation(relation).notation, self.rules.columns(relation));
        let column = draft.head.iter().position(|expr| matches!(expr, Expr::Var(var) if *var == node));
        let in_body = draft.body.iter().flat_map(|premise| self.printed_variables(premise));
        let mentions = || draft.head.iter().flat_map(Expr::variables).chain(in_body).filter(|&var| var == node).count();
        notation.is_some() && column.is_some_and(|at| is_printed(notation, columns, at)) && mentions() == 2
    }

    fn printed_variables(&self, premise: &Premise) -> Vec<Var> {
        let (notation, columns) = match premise.kind {
            PremiseKind::Atom(id, _) if self.form(premise).is_none() => {
                (&self.rules.relation(id).notation, self.rules.columns(id))
            }
            PremiseKind::Holds(id, _) => (&self.rules.function(id).notation, &self.rules.function(id).parameters[..]),
            _ => return premise.variables(),
        };
        let printed =
            premise.expressions().into_iter().enumerate().filter(|(at, _)| is_printed(notation, columns, *at));
        printed.flat_map(|(_, argument)| argument.variables()).collect()
    }
}
