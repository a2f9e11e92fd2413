//! The one-word representation of every value.
//!
//! A [`Value`] is 32 bits: a tag in the low three, and a payload in the other 29. A small number, a node or a
//! constructor without fields is the payload itself. For a symbol or a compound term, the payload says where it is kept
//! in a [`Terms`](crate::Terms) store. A row of a table is thus a flat array of words, and is compared and hashed
//! without following any pointer.

use crate::base::schema::RelationId;

/// A number, symbol, node or term. Terms are hash-consed, so equal values are equal words.
///
/// Apart from nodes and small numbers, a value means something only to the [`Terms`](crate::Terms) that made it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) u32);

/// A piece of the checked program. Those that a front end makes are *parsed*, and are numbered densely from 0. One that
/// a rule makes is *built*. It is stored as a term, and never leaves the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

/// One branch of an algebraic data type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Constructor(pub(crate) u32);

/// What the low bits of a value say about the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    SmallNumber,
    Symbol,
    Node,
    /// A constructor with no fields.
    Atom,
    /// An offset into the term store.
    Compound,
    /// The same, for a built node.
    Built,
}

/// Set in a [`Node`] that is built, beside its offset into the term store.
const IS_BUILT: u32 = 1 << 31;

const TAG_BITS: u32 = 3;

impl Value {
    /// The list `[]`.
    pub const EMPTY_LIST: Value = Value::atom(Constructor::EMPTY_LIST);
    /// The map `{}`.
    pub const EMPTY_MAP: Value = Value::atom(Constructor::EMPTY_MAP);
    /// The record `nil`.
    pub const NIL: Value = Value::atom(Constructor::NIL);

    /// The value of a constructor that has no fields.
    pub const fn atom(constructor: Constructor) -> Value {
        Value::tagged(Tag::Atom, constructor.0)
    }

    /// The constructor that this value is, if it is one with no fields.
    pub(crate) fn as_atom(self) -> Option<Constructor> {
        self.is(Tag::Atom).then(|| Constructor(self.payload()))
    }

    /// The node that this value is, if it is one.
    #[inline]
    pub fn as_node(self) -> Option<Node> {
        self.as_parsed_node().or_else(|| self.is(Tag::Built).then(|| Node(IS_BUILT | self.payload())))
    }

    #[inline]
    pub(crate) fn as_parsed_node(self) -> Option<Node> {
        self.is(Tag::Node).then(|| Node(self.payload()))
    }

    /// Whether its payload is the offset of a header and fields in the term store.
    #[inline]
    pub(crate) fn has_fields(self) -> bool {
        self.is(Tag::Compound) || self.is(Tag::Built)
    }

    /// Only the low 29 bits of `payload` are kept.
    #[inline]
    pub(crate) const fn tagged(tag: Tag, payload: u32) -> Value {
        Value(payload << TAG_BITS | tag as u32)
    }

    #[inline]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.0 & ((1 << TAG_BITS) - 1) == tag as u32
    }

    #[inline]
    pub(crate) fn payload(self) -> u32 {
        self.0 >> TAG_BITS
    }

    /// A number that fits in the word itself; larger ones live in the term store.
    #[inline]
    pub fn small(number: i64) -> Option<Value> {
        // The number fits exactly if it survives the round trip.
        let value = Value::tagged(Tag::SmallNumber, number as u32);
        (value.as_small() == Some(number)).then_some(value)
    }

    /// A length, position or other count of things in memory, which is always small.
    #[inline]
    pub(crate) fn count(count: usize) -> Value {
        Value::tagged(Tag::SmallNumber, count as u32)
    }

    #[inline]
    pub(crate) fn as_small(self) -> Option<i64> {
        self.is(Tag::SmallNumber).then(|| i64::from(self.0 as i32 >> TAG_BITS))
    }

    /// The word with its tag rotated to the top. A map branches on the low bits of a key first, and its keys mostly
    /// have one tag, so branching on the tag would waste a level.
    #[inline]
    pub(crate) fn spread(self) -> u32 {
        self.0.rotate_right(TAG_BITS)
    }
}

/// Calls `body` with a temporary buffer of `size` values. A small buffer is on the stack, so it costs no allocation.
#[inline(always)]
pub(crate) fn with_scratch<T>(size: usize, body: impl FnOnce(&mut [Value]) -> T) -> T {
    const FEW: usize = 32;
    let (mut few, mut many);
    body(if size <= FEW {
        few = [Value::default(); FEW];
        &mut few[..size]
    } else {
        many = vec![Value::default(); size];
        &mut many
    })
}

/// A fast hash of a few words.
#[inline]
pub(crate) fn hash_values(values: impl IntoIterator<Item = Value>) -> u64 {
    const ODD_MULTIPLIER: u64 = 0xf135_7aea_2e62_a9c5;
    let mix = |hash: u64, value: Value| hash.wrapping_add(u64::from(value.0)).wrapping_mul(ODD_MULTIPLIER);
    values.into_iter().fold(0, mix).rotate_left(26)
}

impl Node {
    /// The node's number, for tables that a front end keeps beside the facts.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub(crate) fn is_built(self) -> bool {
        self.0 & IS_BUILT != 0
    }
}

impl From<Node> for Value {
    #[inline]
    fn from(node: Node) -> Value {
        Value::tagged(if node.is_built() { Tag::Built } else { Tag::Node }, node.0)
    }
}

impl Constructor {
    pub(crate) const EMPTY_LIST: Constructor = Constructor(0);
    pub(crate) const CONS: Constructor = Constructor(1);
    pub(crate) const EMPTY_MAP: Constructor = Constructor(2);
    pub(crate) const MAP_LEAF: Constructor = Constructor(3);
    pub(crate) const MAP_BRANCH: Constructor = Constructor(4);
    pub(crate) const BIG_NUMBER: Constructor = Constructor(5);
    pub(crate) const NIL: Constructor = Constructor(6);
    /// Builds a record of any type.
    pub const RECORD: Constructor = Constructor(7);
    const FIRST_DECLARED: u32 = 8;
    const FIRST_FORM: u32 = 1 << 19;

    /// The constructor at `index` in [`Schema::constructors`](crate::Schema::constructors).
    pub fn declared(index: usize) -> Constructor {
        Constructor(Constructor::FIRST_DECLARED + index as u32)
    }

    /// What builds the nodes that have this form.
    pub(crate) fn of_form(form: RelationId) -> Constructor {
        Constructor(Constructor::FIRST_FORM + form.0)
    }

    /// The form of the nodes that it builds, if it builds nodes.
    #[inline]
    pub fn form(self) -> Option<RelationId> {
        self.0.checked_sub(Constructor::FIRST_FORM).map(RelationId)
    }

    /// The tag of the stored terms that it makes.
    #[inline]
    pub(crate) fn tag(self) -> Tag {
        if self.form().is_some() { Tag::Built } else { Tag::Compound }
    }

    pub(crate) fn declaration_index(self) -> Option<usize> {
        self.0.checked_sub(Constructor::FIRST_DECLARED).map(|index| index as usize)
    }
}
