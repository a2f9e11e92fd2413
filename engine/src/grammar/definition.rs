//! A grammar as its rule file gives it, with names resolved.

use std::sync::OnceLock;

use super::automata::{Automata, Defect};
use super::recipe::Recipe;
use crate::base::{Constructor, Precedence, RelationId};

/// The syntax of a language.
#[derive(Default)]
pub struct Grammar {
    /// Those with a regular expression are in the order declared, which decides a tie between them.
    pub(crate) tokens: Vec<Token>,
    pub(crate) comments: Vec<Comment>,
    /// Whether literals match in any letter case.
    pub(crate) ignores_case: bool,
    pub(crate) sorts: Vec<Sort>,
    pub(crate) productions: Vec<Production>,
    /// The sort of a whole file.
    pub(crate) start: usize,
    pub(crate) extensions: Vec<String>,
    /// Made when first needed. A front end with a parser of its own seldom needs them.
    pub(super) automata: OnceLock<Result<Automata, Vec<Defect>>>,
}

pub(crate) struct Token {
    /// For a literal, its text.
    pub name: String,
    pub pattern: Pattern,
    /// What a syntax error calls it, if not by its name.
    pub called: Option<String>,
}

pub(crate) enum Pattern {
    Literal,
    /// A regular expression whose text is the value.
    Symbol(String),
    /// A regular expression whose text is read as a number, and the largest that it may be.
    Number(String, i64),
}

pub(crate) struct Comment {
    pub open: String,
    /// With none, it ends with its line.
    pub close: Option<String>,
    pub is_nested: bool,
}

/// What a parser's textbook calls a nonterminal.
pub(crate) struct Sort {
    pub name: String,
    /// What a syntax error calls it, if not by its name.
    pub called: Option<String>,
    pub is_list: bool,
}

pub(crate) struct Production {
    pub sort: usize,
    pub parts: Vec<Part>,
    /// Its fields number the parts.
    pub recipe: Recipe,
    pub precedence: Option<Precedence>,
    /// Whether its recipe was written after `=>`.
    pub is_sugar: bool,
    pub title: Option<Title>,
}

/// What a chain of rules calls a production's node, in place of its line.
#[derive(Clone, Copy)]
pub(crate) enum Title {
    Nothing,
    /// The text of the part with this number.
    Part(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub symbol: Symbol,
    pub repeat: Repeat,
    /// The token between the items of a list.
    pub separator: Option<usize>,
}

/// An index into the tokens or the sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Token(usize),
    Sort(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repeat {
    Once,
    /// `X?`.
    AtMostOnce,
    /// `X*`.
    Any,
    /// `X+`.
    AtLeastOnce,
}

impl Repeat {
    pub fn may_be_absent(self) -> bool {
        matches!(self, Repeat::AtMostOnce | Repeat::Any)
    }
}

impl Grammar {
    /// The lexer and the tables, or all that is wrong with the grammar.
    pub(super) fn automata(&self) -> Result<&Automata, &[Defect]> {
        self.automata.get_or_init(|| Automata::of(self)).as_ref().map_err(Vec::as_slice)
    }

    /// What keeps a parser from being made of it.
    pub(crate) fn defects(&self) -> &[Defect] {
        self.automata().err().unwrap_or_default()
    }

    /// The extensions of its files, without their dots.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// The texts that open and close each kind of comment. One that ends with its line has no closing text.
    pub fn comments(&self) -> impl Iterator<Item = (&str, &str)> {
        self.comments.iter().map(|comment| (&*comment.open, comment.close.as_deref().unwrap_or_default()))
    }

    /// The text of a symbol, if it is a literal.
    pub(crate) fn literal(&self, symbol: Symbol) -> Option<&str> {
        let Symbol::Token(token) = symbol else { return None };
        matches!(self.tokens[token].pattern, Pattern::Literal).then_some(&self.tokens[token].name)
    }

    /// The productions that make the terms or nodes of this constructor.
    pub(crate) fn productions_of(&self, constructor: Constructor) -> impl Iterator<Item = &Production> {
        self.productions.iter().filter(move |production| production.recipe.head() == Some(constructor))
    }

    /// The sorts that these lead to, themselves included, through the productions that pass `is_followed`.
    pub(crate) fn reached_from(&self, mut pending: Vec<usize>, is_followed: impl Fn(&Production) -> bool) -> Vec<bool> {
        let mut is_reached = vec![false; self.sorts.len()];
        while let Some(sort) = pending.pop() {
            if !std::mem::replace(&mut is_reached[sort], true) {
                let parts =
                    self.productions.iter().filter(|it| it.sort == sort && is_followed(it)).flat_map(|it| &it.parts);
                pending
                    .extend(parts.filter_map(|it| if let Symbol::Sort(sort) = it.symbol { Some(sort) } else { None }));
            }
        }
        is_reached
    }

    /// Each form with the number of its sort: that of its last production. A sort that is passed on as it is, as `Atom`
    /// is by `Exp = { Atom }`, counts as a part of the widest that does so.
    pub fn sorts_of_forms(&self) -> Vec<(RelationId, usize)> {
        let passes = |it: &Production| {
            matches!(it.recipe, Recipe::Field(0)) && matches!(it.parts[..], [Part { repeat: Repeat::Once, .. }])
        };
        let has_forms = |sort: &usize| self.productions.iter().any(|it| it.sort == *sort && it.recipe.form().is_some());
        let sorts = Vec::from_iter(
            (0..self.sorts.len()).filter(has_forms).map(|sort| (sort, self.reached_from(vec![sort], passes))),
        );
        let size = |within: &[bool]| within.iter().filter(|&&it| it).count();
        let widest = |sort: usize| {
            sorts.iter().rev().filter(|it| it.1[sort]).max_by_key(|it| size(&it.1)).map_or(sort, |it| it.0)
        };
        let mut forms =
            Vec::from_iter(self.productions.iter().rev().filter_map(|it| Some((it.recipe.form()?, widest(it.sort)))));
        forms.sort_by_key(|&(form, _)| form);
        forms.dedup_by_key(|&mut (form, _)| form);
        forms
    }
}

impl std::fmt::Debug for Grammar {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_list().entries(self.sorts.iter().map(|sort| &sort.name)).finish()
    }
}
