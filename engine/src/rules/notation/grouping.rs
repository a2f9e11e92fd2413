//! Decides where a notation needs parentheses.
//!
//! A printed term has an [`Outline`], which says on which sides it is *open*: `a -> b` on both, `∀a. t` on the right,
//! `Pair(a, b)` on neither. Its place has [`Surroundings`], which say what operator stands on each side. It needs
//! parentheses if an open side faces an operator, unless it is known to bind tighter than that operator.
//!
//! An operand at the edge of its parent also faces whatever the parent faces there. So even if `×` binds tighter than
//! `->`, the `∀` in `a × (∀b. t) -> u` sees the arrow, and is enclosed.

use std::cmp::Ordering;

use crate::base::{Column, Type};
use crate::rules::builtins::POWER;
use crate::rules::core::{Associativity, Piece, Precedence, Rules, Template};

/// A notation of this many words is a phrase, such as "a variable of type {t}", and is read like a judgement.
const PHRASE: usize = 3;

const ARROWS: &str = "-> => ~> -o → ↛ ↝ ↠ ↣ ⇀ ⇒ ⇛ ⇝ ⇾ ⊸ ⊃ ⟶ ⟹";
const OPENING: &str = "([{⟨⟦⟪⌊⌈⦃⦇«‹〈";
const CLOSING: &str = ")]}⟩⟧⟫⌋⌉⦄⦈»›〉";

/// How tightly an operator binds. Ranks of different kinds cannot be compared.
#[derive(Clone, Copy, Default)]
enum Rank {
    #[default]
    Unknown,
    /// From `@[left = 6]` and the like.
    Declared(Precedence),
    BuiltIn(Precedence),
    /// An arrow, known by the address of its template. Arrows group to the right.
    Arrow(*const Template),
}

/// The text beside an operand, if that text could take a part of the operand for its own.
#[derive(Clone, Copy, Default)]
pub(super) struct Operator {
    rank: Rank,
    is_spaced: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Surroundings {
    left: Option<Operator>,
    right: Option<Operator>,
    /// Present if only a space parts it from another operand, as in `Either a b`.
    juxtaposed: Option<Rank>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Outline {
    rank: Rank,
    is_open_left: bool,
    is_open_right: bool,
    has_space: bool,
    /// Whether it is one operand with a mark stuck to it, such as `!a` or `a[]`.
    is_affix: bool,
}

impl Outline {
    /// A built-in operator with this precedence, or a prefix one.
    pub fn built_in(level: Option<u8>) -> Outline {
        // The levels are doubled to leave room for prefixes just below `^`.
        let associativity = if level.is_some_and(|it| it != POWER) { Associativity::Left } else { Associativity::None };
        let level = level.map_or(2 * i64::from(POWER) - 1, |level| 2 * i64::from(level));
        let rank = Rank::BuiltIn(Precedence { level, associativity });
        Outline { rank, is_open_left: true, is_open_right: true, has_space: true, is_affix: false }
    }

    /// A production of the grammar, which is open on these sides.
    pub fn of_production(
        precedence: Option<Precedence>,
        [is_open_left, is_open_right]: [bool; 2],
        has_space: bool,
    ) -> Outline {
        let (rank, is_affix) = (precedence.map_or(Rank::Unknown, Rank::Declared), !has_space);
        Outline { rank, is_open_left, is_open_right, has_space, is_affix }
    }

    pub fn operator(self) -> Operator {
        Operator { rank: self.rank, is_spaced: self.has_space }
    }

    pub fn needs_parentheses(self, around: Surroundings) -> bool {
        let loses = |operator: Option<Operator>, side| operator.is_some_and(|it| !self.binds_tighter(it, side));
        let falls_apart = |rank| self.has_space && !matches!((self.rank, rank), (Rank::Declared(_), Rank::Declared(_)));
        (self.is_open_left && loses(around.left, Associativity::Right))
            || (self.is_open_right && loses(around.right, Associativity::Left))
            || (self.is_open_right && around.juxtaposed.is_some_and(falls_apart))
    }

    /// Whether it holds together as the operand on this `side` of `operator`.
    fn binds_tighter(self, operator: Operator, side: Associativity) -> bool {
        match (self.rank, operator.rank) {
            (Rank::Declared(own), Rank::Declared(other)) | (Rank::BuiltIn(own), Rank::BuiltIn(other)) => {
                match own.level.cmp(&other.level) {
                    Ordering::Equal => own.associativity == side && other.associativity == side,
                    order => order == Ordering::Greater,
                }
            }
            (Rank::Arrow(own), Rank::Arrow(other)) if own == other => side == Associativity::Right,
            _ => self.is_affix && operator.is_spaced,
        }
    }
}

impl Surroundings {
    /// Those of an operand of a production, which has an operator on these sides.
    pub fn between(operators: [bool; 2]) -> Surroundings {
        let [left, right] =
            operators.map(|is_there| is_there.then_some(Operator { rank: Rank::Unknown, is_spaced: true }));
        Surroundings { left, right, juxtaposed: None }
    }

    /// Those of an operand that `operator` follows.
    pub fn before(self, operator: Operator) -> Surroundings {
        Surroundings { right: Some(operator), juxtaposed: None, ..self }
    }

    /// Those of an operand that follows `operator`.
    pub fn after(self, operator: Operator) -> Surroundings {
        Surroundings { left: Some(operator), juxtaposed: None, ..self }
    }

    /// Those of one of the items that a notation with this outline puts in a row, with `separator` between them.
    pub fn of_item(mut self, row: Outline, separator: &str, is_first: bool, is_last: bool) -> Surroundings {
        if is_punctuation(separator) || (is_first && is_last) {
            return self;
        }
        // No item may take its neighbour for an operand of its own, whichever way the operator groups.
        let rank = match row.rank {
            Rank::Declared(it) => Rank::Declared(Precedence { associativity: Associativity::None, ..it }),
            _ => Rank::Unknown,
        };
        let operator = Some(Operator { rank, is_spaced: separator.contains(' ') });
        self.left = if is_first { self.left } else { operator };
        self.right = if is_last { self.right } else { operator };
        self.juxtaposed = self.juxtaposed.or(separator.trim().is_empty().then_some(rank));
        self
    }
}

/// A template, with what is known of the thing that it prints.
#[derive(Clone, Copy)]
pub(super) struct Notation<'a> {
    pub template: &'a Template,
    pub columns: &'a [Column],
    pub precedence: Option<Precedence>,
    pub kind: Kind<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    Constructor,
    /// With the type of its result.
    Function(&'a Type),
    /// A relation or predicate. It binds looser than any term.
    Statement,
}

/// The side of a placeholder.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

impl<'a> Notation<'a> {
    /// `length` gives the number of items in a column's list, as far as that is known.
    pub fn outline(&self, rules: &Rules, length: impl Fn(usize) -> Option<usize>) -> Outline {
        let pieces = &self.template.0[..];
        let is_open = |edge: Option<&Piece>| match edge {
            Some(Piece::Value(of)) => pieces.len() > 1 && self.can_nest(&self.columns[*of].ty, rules),
            Some(Piece::Items { of, separator, .. }) => match (length(*of), &self.columns[*of].ty) {
                (Some(0), _) => false,
                (Some(2..), _) if !is_punctuation(separator) || pieces.len() == 1 => true,
                (_, Type::List(item) | Type::Map(_, item)) => pieces.len() > 1 && self.can_nest(item, rules),
                _ => false,
            },
            _ => false,
        };
        let has_space = self.texts().any(|text| text.contains(' '));
        let is_affix = match pieces {
            [Piece::Text(mark), Piece::Value(_)] => !has_space && !mark.ends_with('.'),
            [Piece::Value(_), Piece::Text(_)] => !has_space,
            _ => false,
        };
        let rank = match self.precedence {
            Some(precedence) => Rank::Declared(precedence),
            None if self.texts().any(is_arrow) => Rank::Arrow(self.template),
            None => Rank::Unknown,
        };
        Outline {
            rank,
            is_open_left: is_open(pieces.first()),
            is_open_right: is_open(pieces.last()),
            has_space,
            is_affix,
        }
    }

    /// What surrounds the piece at `position`, when the whole has this outline and stands in `outer`.
    pub fn surroundings(&self, position: usize, outline: Outline, outer: Surroundings) -> Surroundings {
        let (is_first, is_last) = (position == 0, position + 1 == self.template.0.len());
        if is_first && is_last {
            return outer;
        }
        let sides = [Side::Left, Side::Right];
        let is_juxtaposed = sides.iter().any(|&side| matches!(self.beside(position, side), (" ", Some(_))));
        let has_operators = !self.is_sentence();
        let operator = |side| {
            let (text, across) = self.beside(position, side);
            let is_between_peers = across.is_some_and(|other| Some(other) == self.type_at(position));
            let binds = match text.trim() {
                _ if !has_operators || self.is_binding_dot(text, side) => false,
                // `{a}; {b}` is an operator, but `{g}, {x} : {t}` only lists the parts of a context.
                _ if is_punctuation(text) => is_between_peers && (is_first || is_last),
                _ if is_first || is_last => true,
                // In the middle, as in `if {a} then {b} else {c}`, the text around an operand mostly delimits it.
                word if word.contains(|it| OPENING.contains(it) || CLOSING.contains(it)) => false,
                word => is_juxtaposed || (is_between_peers && !word.contains(char::is_alphabetic)),
            };
            let touches = if side == Side::Left { text.ends_with(' ') } else { text.starts_with(' ') };
            binds.then_some(Operator { rank: outline.rank, is_spaced: touches })
        };
        Surroundings {
            left: if is_first { outer.left } else { operator(Side::Left) },
            right: if is_last { outer.right } else { operator(Side::Right) },
            juxtaposed: is_juxtaposed.then_some(outline.rank),
        }
    }

    /// The text on one side of a placeholder, and the type of the placeholder beyond that text.
    fn beside(&self, position: usize, side: Side) -> (&'a str, Option<&'a Type>) {
        let step = |by| if side == Side::Left { position.wrapping_sub(by) } else { position + by };
        match self.template.0.get(step(1)) {
            Some(Piece::Text(text)) => (text, self.type_at(step(2))),
            _ => ("", self.type_at(step(1))),
        }
    }

    fn type_at(&self, position: usize) -> Option<&'a Type> {
        self.template.0.get(position)?.column().map(|column| &self.columns[column].ty)
    }

    /// The body of `∀{a}. {t}` reaches as far as it can. The dot of `{e}.{field}` is an operator like any other.
    fn is_binding_dot(&self, text: &str, side: Side) -> bool {
        let has_dot = if side == Side::Left { text.trim_end().ends_with('.') } else { text.starts_with('.') };
        has_dot && (text.contains(". ") || matches!(self.template.0.first(), Some(Piece::Text(_))))
    }

    fn is_sentence(&self) -> bool {
        let words = self.texts().flat_map(str::split_whitespace).filter(|word| word.contains(char::is_alphabetic));
        matches!(self.kind, Kind::Statement) || (self.precedence.is_none() && words.count() >= PHRASE)
    }

    /// Whether an operand of this type could itself be made with operators.
    fn can_nest(&self, ty: &Type, rules: &Rules) -> bool {
        match (ty, self.kind) {
            (_, Kind::Function(result)) if ty == result => true,
            (Type::Number | Type::Symbol | Type::Node, _) => false,
            (Type::Data(index), _) => rules.schema.has_fields(*index),
            _ => true,
        }
    }

    fn texts(&self) -> impl Iterator<Item = &'a str> {
        self.template.0.iter().filter_map(|piece| match piece {
            Piece::Text(text) | Piece::Items { separator: text, .. } => Some(text.as_str()),
            _ => None,
        })
    }
}

fn is_punctuation(text: &str) -> bool {
    matches!(text.trim(), "," | ";" | ":")
}

fn is_arrow(text: &str) -> bool {
    ARROWS.split(' ').any(|arrow| text.contains(arrow))
}
