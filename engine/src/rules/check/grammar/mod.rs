//! Resolves the names of a grammar and checks its types. `defects` then reports what keeps it from being a parser.

mod defects;

use std::sync::Arc;

use super::annotations::{self, Place};
use super::clauses::{Sugar, recipe_of};
use super::declarations::{Callee, Names};
use crate::base::{Column, Constructor, HIDDEN, Terms, Type};
use crate::grammar::{Comment, Grammar, Part, Pattern, Production, Recipe, Repeat, Sort, Symbol, Title, Token};
use crate::rules::core::Rules;
use crate::rules::syntax::ast::{Annotation, Name, Span, annotation_value};
use crate::rules::syntax::productions::{self as written, Makes, TokenDecl};
use crate::rules::syntax::{Language, Problems, Program};

struct Checker<'a, 'c> {
    language: &'a Language,
    names: &'c mut Names<'a>,
    rules: &'c Rules,
    constants: &'c mut Terms,
    problems: &'c mut Problems,
    grammar: Grammar,
    /// The type of each sort.
    types: Vec<Type>,
    /// Where each token is written: its regular expression, or the first use of a literal.
    token_spans: Vec<Span>,
}

/// Gives `rules` its grammar, if it has one. The front end's own is known to have no defects, and is not searched for
/// any.
pub(super) fn add<'a>(program: &'a Program, names: &mut Names<'a>, rules: &mut Rules, problems: &mut Problems) {
    let language = &program.language;
    let Some(start) = &language.start else { return };
    let mut constants = std::mem::take(&mut rules.schema.constants);
    let (grammar, types, token_spans) = Default::default();
    let mut checker =
        Checker { language, names, rules, constants: &mut constants, problems, grammar, types, token_spans };
    checker.check(start);
    let Checker { grammar, types, token_spans, .. } = checker;
    rules.schema.constants = constants;
    rules.has_own_syntax = language.first_change.is_some();
    if problems.error_count() == 0 && rules.has_own_syntax {
        defects::report(&grammar, language, &token_spans, problems);
        defects::report_unreached(&grammar, program, &types, rules, problems);
    }
    rules.grammar = Some(Arc::new(grammar));
}

fn called(annotations: &[Annotation], place: Place, problems: &mut Problems) -> Option<String> {
    annotations::check(annotations, place, problems);
    annotation_value(annotations, "called").map(|called| called.text.clone())
}

impl<'a> Checker<'a, '_> {
    fn check(&mut self, start: &Name) {
        let language = self.language;
        language.tokens.iter().for_each(|token| self.add_token(token));
        for sort in &language.sorts {
            let ty = self.names.types.named(&sort.name, self.problems).unwrap_or(Type::Node);
            let (name, is_list) = (sort.name.text.trim_end_matches(HIDDEN).to_owned(), matches!(ty, Type::List(_)));
            self.grammar.sorts.push(Sort {
                name,
                called: called(&sort.annotations, Place::SORT, self.problems),
                is_list,
            });
            self.types.push(ty);
        }
        self.grammar.productions = language.productions().filter_map(|(sort, it)| self.production(sort, it)).collect();
        self.grammar.start = language.sort(&start.text).unwrap_or_default();
        let whole = &self.types[self.grammar.start];
        if ![Type::Node, Type::List(Type::Node.into())].contains(whole) {
            let message = format!(
                "`{}` has type {}, but a file must be a node or a list of nodes",
                start.text,
                self.rules.schema.type_name(whole)
            );
            self.problems.error(start.span, message).help("start with a sort of forms");
        }
        let comment = |it: &written::CommentDecl| Comment {
            open: it.open.text.clone(),
            close: it.close.as_ref().map(|it| it.text.clone()),
            is_nested: it.is_nested,
        };
        self.grammar.comments = language.comments.iter().map(comment).collect();
        self.grammar.extensions =
            language.extensions.iter().map(|it| it.text.trim_start_matches('.').to_owned()).collect();
        self.grammar.ignores_case = language.ignores_case;
    }

    fn add_token(&mut self, TokenDecl { annotations, name, is_number, regex }: &TokenDecl) {
        let max = annotation_value(annotations, "max").map_or(i64::MAX, |max| {
            max.text.parse().ok().filter(|_| *is_number).unwrap_or_else(|| {
                self.problems.error(max.span, "`max` needs a whole number, and a token of type `number`");
                0
            })
        });
        let pattern =
            if *is_number { Pattern::Number(regex.text.clone(), max) } else { Pattern::Symbol(regex.text.clone()) };
        self.grammar.tokens.push(Token {
            name: name.text.clone(),
            pattern,
            called: called(annotations, Place::TOKEN, self.problems),
        });
        self.token_spans.push(regex.span);
    }

    fn literal(&mut self, Name { text, span }: &Name) -> usize {
        let is_it = |token: &Token| matches!(token.pattern, Pattern::Literal) && token.name == *text;
        self.grammar.tokens.iter().position(is_it).unwrap_or_else(|| {
            self.grammar.tokens.push(Token { name: text.clone(), pattern: Pattern::Literal, called: None });
            self.token_spans.push(*span);
            self.token_spans.len() - 1
        })
    }

    /// A part, and the type of its value.
    fn part(
        &mut self,
        written::Part { symbol, is_literal, repeat, separator, .. }: &written::Part,
    ) -> Option<(Part, Type)> {
        let (symbol, item) = match self.language.token(&symbol.text) {
            _ if *is_literal => (Symbol::Token(self.literal(symbol)), Type::Symbol),
            Some(token) => {
                (Symbol::Token(token), if self.language.tokens[token].is_number { Type::Number } else { Type::Symbol })
            }
            None => self.language.sort(&symbol.text).map(|sort| (Symbol::Sort(sort), self.types[sort].clone()))?,
        };
        let part = Part { symbol, repeat: *repeat, separator: separator.as_ref().map(|it| self.literal(it)) };
        Some((part, if *repeat == Repeat::Once { item } else { Type::List(item.into()) }))
    }

    fn production(&mut self, sort: usize, written: &'a written::Production) -> Option<Production> {
        annotations::check(&written.annotations, Place::PRODUCTION, self.problems);
        let precedence = annotations::precedence(&written.annotations, Place::PRODUCTION, self.problems);
        let (parts, types): (Vec<_>, Vec<_>) =
            written.parts.iter().map(|part| self.part(part)).collect::<Option<_>>()?;
        for (at, Name { text, span }) in
            written.parts.iter().enumerate().filter_map(|(at, it)| Some((at, it.field.as_ref()?)))
        {
            if field(written, text) != Some(at) {
                self.problems.error(*span, format!("this production has two fields named `{text}`")).help("rename one");
                return None;
            }
        }
        let recipe = self.recipe(sort, written, types)?;
        let title = annotation_value(&written.annotations, "title").and_then(|Name { text, span }| {
            let title = field(written, text).map(Title::Part).or(text.is_empty().then_some(Title::Nothing));
            title.or_else(|| {
                self.problems.error(*span, format!("this production has no field `{text}`"));
                None
            })
        });
        Some(Production { sort, parts, recipe, precedence, is_sugar: matches!(written.makes, Makes::Sugar(_)), title })
    }

    /// `types` are those of the parts.
    fn recipe(&mut self, sort: usize, written: &'a written::Production, types: Vec<Type>) -> Option<Recipe> {
        let (made, name, constructor) = match &written.makes {
            Makes::Form(name) => match self.names.callee(&name.text)? {
                Callee::Relation(form) if self.rules.describes_nodes(form) => {
                    (Type::Node, name, Constructor::of_form(form))
                }
                _ => {
                    self.problems
                        .error(name.span, format!("`{}` does not start with a `Node`, so it is no form", name.text));
                    return None;
                }
            },
            Makes::Term(name) => {
                self.names.types.constructors.get(&*name.text).map(|it| (Type::Data(it.1), name, it.0))?
            }
            Makes::Sugar(clause) => {
                let names = written
                    .parts
                    .iter()
                    .map(|part| part.field.as_ref().map_or("_", |field| field.text.trim_end_matches(HIDDEN)));
                let sugar = Sugar { clause, fields: names.zip(types).collect(), result: &self.types[sort] };
                return recipe_of(sugar, self.names, self.rules, self.constants, self.problems);
            }
            Makes::Same => {
                let Some(part) = written.passed_part() else {
                    self.problems
                        .error(
                            written.span,
                            "a production with no name passes on one value, but this has none or several",
                        )
                        .help("name it after a form or constructor, or say what it makes with `=>`");
                    return None;
                };
                return self.is_of_sort(&types[part], sort, written.span).then_some(Recipe::Field(part));
            }
        };
        self.is_of_sort(&made, sort, written.span).then_some(())?;
        Some(match self.fields(name, self.rules.schema.fields(constructor), written, &types)? {
            fields if fields.is_empty() && made != Type::Node => {
                Recipe::Constant(self.constants.construct(constructor, &[]))
            }
            fields => Recipe::Construct(constructor, fields),
        })
    }

    fn is_of_sort(&mut self, made: &Type, sort: usize, span: Span) -> bool {
        if *made != self.types[sort] {
            let [made, wanted] = [made, &self.types[sort]].map(|ty| self.rules.schema.type_name(ty));
            let name = &self.grammar.sorts[sort].name;
            self.problems
                .error(span, format!("this production makes a value of type {made}, but `{name}` has type {wanted}"))
                .help("a sort has values of one type; to give it another sort's, write as in `.syntax Atom: Type`");
        }
        *made == self.types[sort]
    }

    /// The part for each of the columns of the form or constructor `name`.
    fn fields(
        &mut self,
        name: &Name,
        columns: &[Column],
        written: &written::Production,
        types: &[Type],
    ) -> Option<Vec<Recipe>> {
        let (errors, type_name) = (self.problems.error_count(), |ty| self.rules.schema.type_name(ty));
        let listed = Vec::from_iter(columns.iter().map(|column| format!("`{}`", column.name))).join(", ");
        let help = format!(
            "every production of `{}` has the same fields: {}",
            name.text,
            if columns.is_empty() { "none" } else { &listed }
        );
        for (part, ty) in written.parts.iter().zip(types) {
            match part.field.as_ref().map(|field| (field, columns.iter().find(|column| column.name == field.text))) {
                None if part.is_literal => {}
                None => {
                    let help =
                        format!("give it one, as in `{}: {}`", part.symbol.text.to_lowercase(), part.symbol.text);
                    self.problems
                        .error(part.symbol.span, "this part has no name, so its value would be lost")
                        .help(help);
                }
                Some((Name { text, span }, None)) => {
                    _ = self.problems.error(*span, format!("`{}` has no field `{text}`", name.text)).help(&help)
                }
                Some((Name { text, span }, Some(column))) if column.ty != *ty => {
                    let message = format!(
                        "`{text}` has type {} here, but {} in `{}`",
                        type_name(ty),
                        type_name(&column.ty),
                        name.text
                    );
                    self.problems.error(*span, message);
                }
                Some(_) => {}
            }
        }
        let missing = columns.iter().find(|column| field(written, &column.name).is_none());
        if let Some(missing) = missing.filter(|_| self.problems.error_count() == errors) {
            let message = format!("this production lacks the field `{}`", missing.name);
            self.problems.error(written.span, message).help(format!("{help}; to fill one in, write sugar with `=>`"));
        }
        let fields = columns.iter().map(|column| field(written, &column.name).map(Recipe::Field));
        fields.collect::<Option<_>>().filter(|_| self.problems.error_count() == errors)
    }
}

/// The position of the first part with this name.
fn field(production: &written::Production, name: &str) -> Option<usize> {
    production.parts.iter().position(|part| part.field.as_ref().is_some_and(|field| field.text == name))
}
