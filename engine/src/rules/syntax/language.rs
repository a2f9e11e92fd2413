//! Merges the grammars of a rule set's layers into one.

use super::ast::{Name, Span};
use super::problems::Problems;
use super::productions::{CommentDecl, Makes, Production, SortDecl, SyntaxItem, TokenDecl};

/// The syntax of the checked language, as the rule files have it between them.
#[derive(Default)]
pub(crate) struct Language {
    pub sorts: Vec<SortDecl>,
    pub tokens: Vec<TokenDecl>,
    pub comments: Vec<CommentDecl>,
    pub start: Option<Name>,
    pub extensions: Vec<Name>,
    pub ignores_case: bool,
    /// The productions that were replaced or dropped, each with its sort. What they made stays declared, as inherited
    /// rules still speak of it.
    pub retired: Vec<(usize, Production)>,
    /// Where a rule file first says something of the syntax, apart from the front end's own.
    pub first_change: Option<Span>,
}

impl Language {
    pub fn sort(&self, name: &str) -> Option<usize> {
        self.sorts.iter().position(|sort| sort.name.text == name)
    }

    pub fn token(&self, name: &str) -> Option<usize> {
        self.tokens.iter().position(|token| token.name.text == name)
    }

    /// The productions that are in force, each with its sort.
    pub fn productions(&self) -> impl Iterator<Item = (usize, &Production)> + Clone {
        self.sorts.iter().enumerate().flat_map(|(at, sort)| sort.productions.iter().map(move |it| (at, it)))
    }

    /// Adds the items of one layer. It may replace an inherited token, start or list of extensions.
    pub fn add_layer(&mut self, mut items: Vec<SyntaxItem>, problems: &mut Problems) {
        items.sort_by_key(|item| matches!(item, SyntaxItem::Sort(SortDecl { is_extension: true, .. })));
        self.retire_replaced(&items);
        let (mut own_tokens, mut own_start, mut own_extensions) = (Vec::new(), None, Vec::new());
        for item in items {
            match item {
                SyntaxItem::Sort(sort) if sort.is_extension => self.extend(sort, problems),
                SyntaxItem::Sort(sort) if self.is_free(&sort.name, problems) => self.sorts.push(sort),
                SyntaxItem::Token(token) => match self.token(&token.name.text).filter(|at| !own_tokens.contains(at)) {
                    Some(inherited) => {
                        own_tokens.push(inherited);
                        self.tokens[inherited] = token;
                    }
                    None if self.is_free(&token.name, problems) => {
                        own_tokens.push(self.tokens.len());
                        self.tokens.push(token);
                    }
                    None => {}
                },
                SyntaxItem::Comment(comment) => {
                    self.comments.retain(|known| known.open.text != comment.open.text);
                    self.comments.push(comment);
                }
                SyntaxItem::Start(start) => {
                    if let Some(first) = own_start.replace(start.span) {
                        problems.error(start.span, "this grammar already has a start").related(first, "given here");
                    }
                    self.start = Some(start);
                }
                SyntaxItem::Extensions(extensions) => own_extensions.extend(extensions),
                SyntaxItem::IgnoreCase(_) => self.ignores_case = true,
                SyntaxItem::Sort(_) => {}
            }
        }
        if !own_extensions.is_empty() {
            self.extensions = own_extensions;
        }
    }

    /// A production that is named after a form or constructor replaces that one's inherited productions in its sort.
    fn retire_replaced(&mut self, items: &[SyntaxItem]) {
        for item in items {
            let SyntaxItem::Sort(added @ SortDecl { is_extension: true, .. }) = item else { continue };
            let named = added.productions.iter().filter(|it| matches!(it.makes, Makes::Form(_) | Makes::Term(_)));
            let (heads, sort) = (Vec::from_iter(named.filter_map(head)), self.sort(&added.name.text));
            self.retire(|at, old| Some(at) == sort && head(old).is_some_and(|old| heads.contains(&old)));
        }
    }

    fn extend(&mut self, SortDecl { annotations, name, productions, .. }: SortDecl, problems: &mut Problems) {
        match self.sort(&name.text) {
            Some(sort) => {
                self.sorts[sort].annotations.extend(annotations);
                self.sorts[sort].productions.extend(productions);
            }
            None => {
                let known = Vec::from_iter(self.sorts.iter().map(|sort| &*sort.name.text));
                let help = match known[..] {
                    [] => "declare it with `=`".to_owned(),
                    _ => format!("declare it with `=`, or add to one of {}", known.join(", ")),
                };
                problems
                    .error(name.span, format!("there is no sort `{}` to add to", name.text))
                    .help(help)
                    .suggest(&name.text, known);
            }
        }
    }

    fn is_free(&self, Name { text, span }: &Name, problems: &mut Problems) -> bool {
        let (sort, token) =
            (self.sort(text).map(|at| &self.sorts[at].name), self.token(text).map(|at| &self.tokens[at].name));
        let Some(first) = sort.or(token) else { return true };
        let help = if sort.is_some() {
            format!("rename one, or add productions with `.syntax {text} += ...`")
        } else {
            "rename one".to_owned()
        };
        problems
            .error(*span, format!("`{text}` is declared twice"))
            .related(first.span, "first declared here")
            .help(help);
        false
    }

    /// The names that `.drop` knows productions by: `form` and `$Constructor`.
    pub fn droppable(&self) -> impl Iterator<Item = String> + Clone {
        self.productions().filter_map(|(_, production)| head(production))
    }

    /// Removes the productions of this form or constructor.
    pub fn drop(&mut self, name: &str) {
        let before = self.retired.len();
        self.retire(|_, production| head(production).as_deref() == Some(name));
        self.first_change = self.first_change.or(self.retired.get(before).map(|(_, dropped)| dropped.span));
    }

    fn retire(&mut self, is_removed: impl Fn(usize, &Production) -> bool) {
        for (at, sort) in self.sorts.iter_mut().enumerate() {
            self.retired.extend(sort.productions.extract_if(.., |it| is_removed(at, it)).map(|it| (at, it)));
        }
    }
}

fn head(production: &Production) -> Option<String> {
    production.head().map(|(name, is_constructor)| format!("{}{}", if is_constructor { "$" } else { "" }, name.text))
}
