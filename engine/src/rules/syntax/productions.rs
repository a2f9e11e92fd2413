//! A grammar as written: the trees of `.syntax`, `.token` and the directives that go with them.

use super::ast::{Annotation, ExprKind, Name, Rule, Span, TypeExpr};
use crate::grammar::Repeat;

#[derive(Debug)]
pub(crate) enum SyntaxItem {
    Sort(SortDecl),
    Token(TokenDecl),
    Comment(CommentDecl),
    Start(Name),
    Extensions(Vec<Name>),
    IgnoreCase(Span),
}

#[derive(Debug)]
pub(crate) struct SortDecl {
    pub annotations: Vec<Annotation>,
    pub name: Name,
    /// The `T` of `.syntax S: T`.
    pub ty: Option<TypeExpr>,
    /// Whether it is written with `+=`.
    pub is_extension: bool,
    pub productions: Vec<Production>,
}

#[derive(Debug)]
pub(crate) struct Production {
    pub annotations: Vec<Annotation>,
    /// From its name or opening brace to its end.
    pub span: Span,
    pub makes: Makes,
    pub parts: Vec<Part>,
}

#[derive(Debug)]
pub(crate) enum Makes {
    /// `name { ... }`.
    Form(Name),
    /// `$Name { ... }`.
    Term(Name),
    /// `{ ... }`, which passes on its one value.
    Same,
    /// `{ ... } => value`, as a function's clause with that result and no parameters.
    Sugar(Box<Rule>),
}

#[derive(Debug)]
pub(crate) struct Part {
    pub field: Option<Name>,
    /// The name of a sort or token, or the text of a literal.
    pub symbol: Name,
    pub is_literal: bool,
    pub repeat: Repeat,
    pub separator: Option<Name>,
}

#[derive(Debug)]
pub(crate) struct TokenDecl {
    pub annotations: Vec<Annotation>,
    pub name: Name,
    pub is_number: bool,
    pub regex: Name,
}

#[derive(Debug)]
pub(crate) struct CommentDecl {
    pub open: Name,
    pub close: Option<Name>,
    pub is_nested: bool,
}

impl SyntaxItem {
    pub fn span(&self) -> Span {
        match self {
            SyntaxItem::Sort(SortDecl { name, .. })
            | SyntaxItem::Token(TokenDecl { name, .. })
            | SyntaxItem::Start(name) => name.span,
            SyntaxItem::Comment(comment) => comment.open.span,
            SyntaxItem::Extensions(extensions) => extensions[0].span,
            SyntaxItem::IgnoreCase(span) => *span,
        }
    }
}

impl Production {
    /// The form or constructor of all that it makes, with whether that is a constructor.
    pub fn head(&self) -> Option<(&Name, bool)> {
        match &self.makes {
            Makes::Form(name) => Some((name, false)),
            Makes::Term(name) => Some((name, true)),
            Makes::Same => None,
            Makes::Sugar(sugar) => match &sugar.heads[0].result.as_ref()?.kind {
                ExprKind::Call(name, _) => Some((name, false)),
                ExprKind::Construct(name, _) => Some((name, true)),
                _ => None,
            },
        }
    }

    /// The part that has a value, if there is just one. A literal has a value only if it is given a name.
    pub fn passed_part(&self) -> Option<usize> {
        let has_value = |&at: &usize| self.parts[at].field.is_some() || !self.parts[at].is_literal;
        <[usize; 1]>::try_from(Vec::from_iter((0..self.parts.len()).filter(has_value))).ok().map(|[only]| only)
    }
}
