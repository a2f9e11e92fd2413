//! Parses directives and rules.
//!
//! Soufflé's optimiser hints are read and ignored. Its features that rulecheck lacks are refused by name, which says
//! more than a syntax error would.

use nom::Parser;
use nom::combinator::opt;
use nom::sequence::separated_pair;

use super::ast::{
    Annotation, Definition, Field, FunctionDecl, Head, Item, Rule, Signature, Span, Transfer, TypeDecl, TypeExpr,
};
use super::lexer::{self, BAR, CLOSE, COLON, COMMA, DOT, EQUAL, Kind, OPEN, OPEN_BRACE, OPEN_BRACKET};
use super::parser::{AFTER_HEAD, AFTER_PREMISE, FileParser, Input, OLD_QUALIFIER, Parsed, UNKNOWN_DIRECTIVE};
use super::parser::{enclosed, introduced_by, separated};
use crate::base::tokens::{described, expect, token};
use crate::base::{Deep, Direction};

const HINTS: &[&str] = &["btree", "btree_delete", "brie", "inline", "no_inline", "magic", "no_magic", "overridable"];

impl FileParser<'_> {
    pub fn item<'a>(&self, start: Input<'a>) -> Parsed<'a, Item> {
        let (input, annotations) = self.annotations(start)?;
        if input.peek().kind != Kind::Directive {
            return self.rule(start, annotations, input);
        }
        let (first, after) = (self.token_span(start.peek()), input.advance());
        match self.text(input.peek()) {
            ".decl" => self.relations(first, annotations, after),
            ".type" | ".symbol_type" => self.type_decl(annotations, "symbol", after),
            ".number_type" => self.type_decl(annotations, "number", after),
            ".function" => self.function(first, annotations, input),
            ".input" if self.text(after.peek()) == ".function" => self.function(first, annotations, input),
            ".syntax" => self.sort(annotations, after).map(|(rest, item)| (rest, Item::Syntax(item))),
            ".token" => self.token(annotations, after).map(|(rest, item)| (rest, Item::Syntax(item))),
            _ if !annotations.is_empty() => Err(start
                .refuse("an annotation belongs before a rule, `.decl`, `.type`, `.function`, `.syntax` or `.token`")),
            ".comment" | ".start" | ".extension" | ".ignorecase" => {
                self.syntax_setting(input).map(|(rest, item)| (rest, Item::Syntax(item)))
            }
            ".input" => self.transfers(Direction::Input, after),
            ".output" => self.transfers(Direction::Output, after),
            ".printsize" => self.transfers(Direction::PrintSize, after),
            ".include" | "#include" => (|i| self.string(i)).map(Item::Include).parse(after),
            ".frontend" => (|i| self.name_or_string(i)).map(Item::Frontend).parse(after),
            ".extends" => (|i| self.string(i)).map(Item::Extends).parse(after),
            ".drop" => (|i| separated(COMMA, |i| self.string(i), i)).map(Item::Drop).parse(after),
            ".since" => (|i| self.string(i)).map(|release| Item::Since(release.span)).parse(after),
            ".once" => Ok((after, Item::Ignored)),
            ".pragma" => (token(Kind::String), opt(token(Kind::String))).map(|_| Item::Ignored).parse(after),
            ".plan" => {
                let order = |i| enclosed(OPEN, token(Kind::Number), CLOSE, i);
                let plan = |i| (token(Kind::Number), token(COLON), order).parse(i);
                separated(COMMA, plan, after).map(|(rest, _)| (rest, Item::Ignored))
            }
            ".comp" | ".init" | ".override" => Err(input.refuse("components are not supported")),
            ".functor" => Err(input.refuse("user-defined functors are not supported: declare a `.function`")),
            ".lattice" => Err(input.refuse("`.lattice` is not supported: put `@[join = f]` on the relation")),
            ".limitsize" => Err(input.refuse("`.limitsize` is not supported")),
            other if other.starts_with('#') => {
                Err(input.refuse("the C preprocessor is not supported, but for `#include`"))
            }
            _ => Err(input.refuse(UNKNOWN_DIRECTIVE)),
        }
    }

    fn rule<'a>(&self, start: Input<'a>, annotations: Vec<Annotation>, input: Input<'a>) -> Parsed<'a, Item> {
        let (input, heads) = separated(COMMA, |i| self.head(i), input)?;
        let (input, body, expected) = match input.peek().kind {
            lexer::IF => self.body(input.advance()).map(|(rest, body)| (rest, body, AFTER_PREMISE))?,
            lexer::LESS_OR_EQUAL => return Err(input.refuse("subsumption is not supported: see `@[join = f]`")),
            _ => (input, self.truth(input)?.1, AFTER_HEAD),
        };
        let (rest, _) = described(expected, token(DOT))(input)?;
        Ok((rest, Item::Rule(Box::new(Rule { span: self.span(start, rest), annotations, heads, body, layer: 0 }))))
    }

    fn head<'a>(&self, input: Input<'a>) -> Parsed<'a, Head> {
        let name = described("a rule or a directive", |i| self.name(i));
        let result = |i| introduced_by(EQUAL, |i| self.expr(i), i);
        let (rest, (name, arguments, result)) = (name, |i| self.arguments(i), result).parse(input)?;
        Ok((rest, Head { name, arguments, result, span: self.span(input, rest) }))
    }

    fn relations<'a>(&self, start: Span, annotations: Vec<Annotation>, input: Input<'a>) -> Parsed<'a, Item> {
        let (input, names) = separated(COMMA, |i| self.name(i), input)?;
        let (mut input, fields) = enclosed(OPEN, |i| self.field(i), CLOSE, input)?;
        // A declaration has no terminator. A name after it is a qualifier, unless it starts a rule. A head has `(`, and
        // unlike `output(IO=stdout)` it has no `=` there.
        while input.peek().kind == Kind::Name && (input.ahead(1).kind != OPEN || has_parameters(input)) {
            match self.text(input.peek()) {
                "input" | "output" | "printsize" => return Err(input.refuse(OLD_QUALIFIER)),
                "eqrel" => {
                    return Err(input.refuse("`eqrel` is not supported: write the three rules of an equivalence"));
                }
                "choice" => return Err(input.refuse("`choice-domain` is not supported")),
                word if HINTS.contains(&word) => input = input.advance(),
                _ => break,
            }
        }
        let declare = |name| Signature { start, annotations: annotations.clone(), name, fields: fields.clone() };
        Ok((input, Item::Relations(names.into_iter().map(declare).collect())))
    }

    /// `input` stands at `.function`, or at the `.input` before it.
    fn function<'a>(&self, start: Span, annotations: Vec<Annotation>, input: Input<'a>) -> Parsed<'a, Item> {
        let is_input = self.text(input.peek()) == ".input";
        let (input, name) = self.name(if is_input { input.advance().advance() } else { input.advance() })?;
        let (input, fields) = enclosed(OPEN, |i| self.field(i), CLOSE, input)?;
        let (rest, result) = introduced_by(COLON, |i| self.type_expr(i), input)?;
        let signature = Signature { start, annotations, name, fields };
        Ok((rest, Item::Function(FunctionDecl { signature, result, is_input })))
    }

    fn field<'a>(&self, input: Input<'a>) -> Parsed<'a, Field> {
        let (input, annotations) = self.annotations(input)?;
        let is_in = self.is_word(input.peek(), "in") && input.ahead(1).kind == Kind::Name;
        let colon = described("`:` and a type", token(COLON));
        let mut field = separated_pair(|i| self.name(i), colon, |i| self.type_expr(i));
        let (rest, (name, ty)) = field.parse(if is_in { input.advance() } else { input })?;
        Ok((rest, Field { annotations, is_in, name, ty }))
    }

    pub fn type_expr<'a>(&self, input: Input<'a>) -> Parsed<'a, TypeExpr> {
        self.nesting.enter(input, |input| {
            let arguments = opt(|i| enclosed(lexer::LESS, |i| self.type_expr(i), lexer::GREATER, i));
            let (rest, (name, arguments)) = (described("a type", |i| self.name(i)), arguments).parse(input)?;
            Ok((rest, TypeExpr { name, arguments: Deep(arguments.unwrap_or_default()) }))
        })
    }

    /// As in older Soufflé, a type with no definition is a subtype of `default_base`.
    fn type_decl<'a>(&self, annotations: Vec<Annotation>, default_base: &str, input: Input<'a>) -> Parsed<'a, Item> {
        let (input, name) = self.name(input)?;
        let after = input.advance();
        let branches = |i| separated(BAR, |i| self.branch(i), i);
        let (rest, definition) = match (input.peek().kind, after.peek().kind, after.ahead(1).kind) {
            (lexer::SUBTYPE, ..) => (|i| self.type_expr(i)).map(Definition::Subtype).parse(after)?,
            (lexer::PLUS_EQUAL, ..) => branches.map(Definition::MoreData).parse(after)?,
            (EQUAL, OPEN_BRACKET, _) => {
                let fields = |i| enclosed(OPEN_BRACKET, |i| self.field(i), lexer::CLOSE_BRACKET, i);
                fields.map(Definition::Record).parse(after)?
            }
            // Fields after the first name tell a data type from a union. `(` is let through so that `branch` can say
            // that fields go in braces.
            (EQUAL, lexer::ANNOTATION, _) | (EQUAL, _, OPEN_BRACE | OPEN) => {
                branches.map(Definition::Data).parse(after)?
            }
            (EQUAL, ..) => (|i| separated(BAR, |i| self.type_expr(i), i)).map(Definition::Union).parse(after)?,
            _ => (input, Definition::Subtype(TypeExpr::named(default_base, name.span))),
        };
        if rest.peek().kind == OPEN_BRACE {
            return Err(rest.refuse("every constructor of a data type needs braces, as in `Int {} | Ptr {to: Type}`"));
        }
        Ok((rest, Item::Type(TypeDecl { annotations, name, definition, layer: 0 })))
    }

    fn branch<'a>(&self, input: Input<'a>) -> Parsed<'a, Signature> {
        let fields = |i| enclosed(OPEN_BRACE, |i| self.field(i), lexer::CLOSE_BRACE, i);
        let fields = described("the constructor's fields in braces, or `{}`", fields);
        let (rest, (annotations, name, fields)) = (|i| self.annotations(i), |i| self.name(i), fields).parse(input)?;
        Ok((rest, Signature { start: self.token_span(input.peek()), annotations, name, fields }))
    }

    fn transfers<'a>(&self, direction: Direction, input: Input<'a>) -> Parsed<'a, Item> {
        let (input, names) = separated(COMMA, |i| self.name(i), input)?;
        let parameter = |input| separated_pair(|i| self.name(i), expect(EQUAL), |i| self.setting(i)).parse(input);
        let (rest, parameters) = opt(|i| enclosed(OPEN, parameter, CLOSE, i)).parse(input)?;
        let parameters = parameters.unwrap_or_default();
        let transfer = |relation| Transfer { direction, relation, parameters: parameters.clone() };
        Ok((rest, Item::Transfers(names.into_iter().map(transfer).collect())))
    }
}

/// Whether `(key=` follows the name that `input` stands at.
fn has_parameters(input: Input<'_>) -> bool {
    input.ahead(2).kind == Kind::Name && input.ahead(3).kind == EQUAL
}
