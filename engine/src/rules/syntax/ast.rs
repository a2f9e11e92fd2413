//! A rule file as written. Names are still text, and nothing has been checked but the grammar.
//!
//! Trees can be very deep, so every recursion over them, even their `Drop`, goes through [`with_stack`].

use super::productions::SyntaxItem;
use crate::base::{Deep, Direction, with_stack};
use crate::rules::core::{Builtin, Comparison, Fold};

/// Numbers the files of one rule set in the order read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(pub u32);

/// A range of bytes in one of the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

/// An identifier, or the contents of a string.
#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

/// One `key` or `key = value` inside `@[...]`.
#[derive(Clone, Debug)]
pub(crate) struct Annotation {
    pub key: Name,
    pub value: Option<Name>,
}

/// A directive or a rule.
#[derive(Debug)]
pub(crate) enum Item {
    Type(TypeDecl),
    Relations(Vec<Signature>),
    Function(FunctionDecl),
    Transfers(Vec<Transfer>),
    Rule(Box<Rule>),
    Include(Name),
    Frontend(Name),
    Extends(Name),
    Drop(Vec<Name>),
    Since(Span),
    Syntax(SyntaxItem),
    /// An optimiser hint.
    Ignored,
}

#[derive(Debug)]
pub(crate) struct TypeDecl {
    pub annotations: Vec<Annotation>,
    pub name: Name,
    pub definition: Definition,
    /// As for a [`Rule`].
    pub layer: u32,
}

#[derive(Debug)]
pub(crate) enum Definition {
    /// An alias is a union of one.
    Union(Vec<TypeExpr>),
    Subtype(TypeExpr),
    Record(Vec<Field>),
    Data(Vec<Signature>),
    /// `+=`.
    MoreData(Vec<Signature>),
}

#[derive(Clone, Debug)]
pub(crate) struct TypeExpr {
    pub name: Name,
    pub arguments: Deep<TypeExpr>,
}

/// The declaration of a relation, function or constructor.
#[derive(Debug)]
pub(crate) struct Signature {
    /// The first token of the declaration, annotations included.
    pub start: Span,
    pub annotations: Vec<Annotation>,
    pub name: Name,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub annotations: Vec<Annotation>,
    pub is_in: bool,
    pub name: Name,
    pub ty: TypeExpr,
}

#[derive(Debug)]
pub(crate) struct FunctionDecl {
    pub signature: Signature,
    pub result: Option<TypeExpr>,
    pub is_input: bool,
}

/// `.input`, `.output` or `.printsize` of one relation.
#[derive(Debug)]
pub(crate) struct Transfer {
    pub direction: Direction,
    pub relation: Name,
    pub parameters: Vec<(Name, Name)>,
}

/// A fact, a rule or a clause of a function.
#[derive(Debug)]
pub(crate) struct Rule {
    /// From its annotations to its full stop.
    pub span: Span,
    pub annotations: Vec<Annotation>,
    pub heads: Vec<Head>,
    pub body: Literal,
    /// The layer of its file, which is higher than those of the files that it extends. The loader sets it.
    pub layer: u32,
}

#[derive(Debug)]
pub(crate) struct Head {
    pub name: Name,
    pub arguments: Vec<Expr>,
    /// The `r` of a function's clause `f(x) = r`.
    pub result: Option<Expr>,
    pub span: Span,
}

/// A premise, or a group of them: a whole body is one literal.
#[derive(Debug)]
pub(crate) struct Literal {
    pub annotations: Vec<Annotation>,
    pub kind: LiteralKind,
    pub span: Span,
    /// The height of this tree, which the limit on nesting applies to.
    pub height: usize,
}

#[derive(Debug)]
pub(crate) enum LiteralKind {
    Atom(Name, Vec<Expr>),
    Equal(Expr, Expr),
    Compare(Comparison, Expr, Expr),
    In(Membership),
    Not(Box<Literal>),
    /// `a, b`. With no parts, this is `true`.
    All(Vec<Literal>),
    /// `a; b`.
    Any(Vec<Literal>),
    Forall(Vec<Membership>, Box<Literal>),
}

/// `element in collection` or `key -> element in collection`.
#[derive(Debug)]
pub(crate) struct Membership {
    pub key: Option<Expr>,
    pub element: Expr,
    pub collection: Expr,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The height of this tree. The parser reads `a + b + c` in a loop, so its own depth says nothing about this.
    pub height: usize,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Variable(String),
    Wildcard,
    Number(i64),
    Symbol(String),
    Nil,
    EmptyMap,
    Construct(Name, Vec<Expr>),
    /// A list, perhaps with a tail, or a record.
    Brackets(Vec<Expr>, Option<Box<Expr>>),
    Operator(Builtin, Vec<Expr>),
    Call(Name, Vec<Expr>),
    /// `as(value, Type)`.
    Cast(Box<Expr>, TypeExpr),
    /// `count` has no term.
    Aggregate(Fold, Option<Box<Expr>>, Box<Literal>),
    /// `[item for x in xs { body }]`. With no braces, the body is `true`.
    Comprehension(Box<Expr>, Vec<Membership>, Box<Literal>),
}

pub(crate) fn annotation<'a>(annotations: &'a [Annotation], key: &str) -> Option<&'a Annotation> {
    annotations.iter().find(|annotation| annotation.key.text == key)
}

pub(crate) fn annotation_value<'a>(annotations: &'a [Annotation], key: &str) -> Option<&'a Name> {
    annotation(annotations, key)?.value.as_ref()
}

impl Rule {
    pub fn name(&self) -> Option<&str> {
        annotation_value(&self.annotations, "rule").map(|name| name.text.as_str())
    }
}

impl TypeDecl {
    pub fn is_extension(&self) -> bool {
        matches!(self.definition, Definition::MoreData(_))
    }

    pub fn constructors(&self) -> &[Signature] {
        if let Definition::Data(branches) | Definition::MoreData(branches) = &self.definition { branches } else { &[] }
    }
}

impl TypeExpr {
    pub fn named(text: &str, span: Span) -> TypeExpr {
        TypeExpr { name: Name { text: text.to_owned(), span }, arguments: Deep(Vec::new()) }
    }
}

impl Field {
    /// The column `node: Node`, which nobody wrote.
    pub fn node(span: Span) -> Field {
        let name = Name { text: "node".to_owned(), span };
        Field { annotations: Vec::new(), is_in: false, name, ty: TypeExpr::named("Node", span) }
    }
}

impl Head {
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.arguments.iter().chain(&self.result)
    }
}

impl Membership {
    fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.key.iter().chain([&self.element, &self.collection])
    }
}

impl LiteralKind {
    /// Its own expressions, without those of the literals inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            LiteralKind::Atom(_, arguments) => arguments.iter().collect(),
            LiteralKind::Equal(left, right) | LiteralKind::Compare(_, left, right) => vec![left, right],
            LiteralKind::In(membership) => membership.expressions().collect(),
            LiteralKind::Forall(ranges, _) => ranges.iter().flat_map(Membership::expressions).collect(),
            LiteralKind::Not(_) | LiteralKind::All(_) | LiteralKind::Any(_) => Vec::new(),
        }
    }

    pub fn parts(&self) -> &[Literal] {
        match self {
            LiteralKind::Not(body) | LiteralKind::Forall(_, body) => std::slice::from_ref(body),
            LiteralKind::All(parts) | LiteralKind::Any(parts) => parts,
            _ => &[],
        }
    }
}

impl ExprKind {
    /// The expressions directly inside this one, without those that are in a scope of their own. So an aggregate has
    /// none, and a list comprehension only its lists.
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        let (several, last): (&[Expr], _) = match self {
            ExprKind::Construct(_, parts) | ExprKind::Operator(_, parts) | ExprKind::Call(_, parts) => (parts, None),
            ExprKind::Brackets(items, tail) => (items, tail.as_deref()),
            ExprKind::Cast(value, _) => (&[], Some(&**value)),
            _ => (&[], None),
        };
        let ranges = if let ExprKind::Comprehension(_, ranges, _) = self { &ranges[..] } else { &[] };
        several.iter().chain(last).chain(ranges.iter().map(|range| &range.collection))
    }

    /// The expressions and the body that are in its own scope, if it has one.
    pub fn scope(&self) -> Option<(Vec<&Expr>, &Literal)> {
        match self {
            ExprKind::Aggregate(_, term, body) => Some((Vec::from_iter(term.as_deref()), body)),
            ExprKind::Comprehension(item, ranges, body) => {
                Some((ranges.iter().map(|range| &range.element).chain([&**item]).collect(), body))
            }
            _ => None,
        }
    }
}

impl Expr {
    /// Visits this expression and all inside it, but does not enter their own scopes.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.kind.parts().for_each(|part| with_stack(|| part.walk(visit)));
    }

    pub fn as_variable(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Variable(name) => Some(name),
            _ => None,
        }
    }

    pub fn has_wildcard(&self) -> bool {
        matches!(self.kind, ExprKind::Wildcard) || with_stack(|| self.kind.parts().any(Expr::has_wildcard))
    }

    fn mentions(&self, variable: &str) -> bool {
        let in_scope = |(exprs, body): (Vec<&Expr>, &Literal)| {
            exprs.iter().any(|it| it.mentions(variable)) || body.mentions(variable)
        };
        self.as_variable() == Some(variable)
            || with_stack(|| {
                self.kind.parts().any(|part| part.mentions(variable)) || self.kind.scope().is_some_and(in_scope)
            })
    }
}

impl Literal {
    /// Whether the variable occurs anywhere inside. Unlike [`Mentions`], this stops at the first occurrence.
    pub fn mentions(&self, variable: &str) -> bool {
        self.kind.expressions().iter().any(|expr| expr.mentions(variable))
            || with_stack(|| self.kind.parts().iter().any(|part| part.mentions(variable)))
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        with_stack(|| self.kind = ExprKind::Wildcard);
    }
}

impl Drop for Literal {
    fn drop(&mut self) {
        with_stack(|| self.kind = LiteralKind::All(Vec::new()));
    }
}

/// Everything that a part of a rule mentions, however deep.
#[derive(Default)]
pub(crate) struct Mentions<'a> {
    pub variables: Vec<(&'a str, Span)>,
    pub annotations: Vec<&'a [Annotation]>,
    pub aggregates: Vec<Span>,
    /// The names of its atoms.
    pub atoms: Vec<&'a Name>,
}

impl<'a> Mentions<'a> {
    pub fn of_rule(rule: &'a Rule) -> Self {
        let mut mentions = Mentions::default();
        rule.heads.iter().flat_map(Head::expressions).for_each(|expr| mentions.add_expr(expr));
        mentions.add_literal(&rule.body);
        mentions
    }

    pub fn add_literal(&mut self, literal: &'a Literal) {
        if !literal.annotations.is_empty() {
            self.annotations.push(&literal.annotations);
        }
        if let LiteralKind::Atom(name, _) = &literal.kind {
            self.atoms.push(name);
        }
        literal.kind.expressions().into_iter().for_each(|expr| self.add_expr(expr));
        literal.kind.parts().iter().for_each(|part| with_stack(|| self.add_literal(part)));
    }

    fn add_expr(&mut self, expr: &'a Expr) {
        expr.walk(&mut |part| {
            self.variables.extend(part.as_variable().map(|name| (name, part.span)));
            self.aggregates.extend(matches!(part.kind, ExprKind::Aggregate(..)).then_some(part.span));
            if let Some((exprs, body)) = part.kind.scope() {
                with_stack(|| {
                    exprs.into_iter().for_each(|expr| self.add_expr(expr));
                    self.add_literal(body);
                });
            }
        });
    }

    pub fn has(&self, variable: &str) -> bool {
        self.variables.iter().any(|(name, _)| *name == variable)
    }
}
