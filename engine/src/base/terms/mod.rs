//! The hash-consing store for symbols, large numbers and compound terms.
//!
//! Each distinct symbol or term is stored once, and its [`Value`] is its position in the store. Building a term looks
//! it up first, so equal terms are equal words however large they are. A term is stored as a header followed by its
//! fields, in one flat array. Lists and maps are terms with built-in constructors. Nothing is freed before the whole
//! store is.
//!
//! Threads share terms without locks, through *layers*. The main store lends its contents as a read-only base
//! ([`Terms::lend`]), and each worker adds to a layer of its own above that ([`Terms::above`]). A layer's positions
//! start where the base's end, so a value of the base means the same to every worker. Two workers can give one position
//! to different terms, so their results are copied into the main store by an [`Importer`].

mod import;
mod list;
mod map;
mod order;

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::base::value::{Constructor, Tag, Value, hash_values};

pub(crate) use import::Importer;
pub(crate) use map::{Keep, combine_maps};

/// A term starts with one word that holds its constructor and, in these low bits, its number of fields.
const ARITY_BITS: u32 = 12;
pub(crate) const MAX_FIELDS: usize = (1 << ARITY_BITS) - 1;

/// Makes and reads values.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// For a worker's store, the read-only layer that it shares with the other workers.
    base: Option<Arc<Layer>>,
    /// The layer that new symbols and terms are added to.
    own: Layer,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layer {
    /// The payload of the value that refers to `words[0]`. Lower payloads refer to the base.
    first_word: u32,
    /// The header and fields of each compound term.
    words: Vec<Value>,
    /// Each term's position in `words`, and its hash. The hash is kept so that growing the table reads no terms.
    compounds: HashTable<(u32, u32)>,
    /// The number of this layer's first symbol. Lower numbers refer to the base.
    first_symbol: u32,
    /// The text of all symbols, end to end. `symbol_ends` says where each stops.
    text: String,
    symbol_ends: Vec<usize>,
    symbols: HashTable<u32>,
}

#[inline]
fn hash_term(header: Value, fields: &[Value]) -> u32 {
    hash_values(std::iter::once(header).chain(fields.iter().copied())) as u32
}

/// Repeats a 32-bit hash in both halves of a word, because hashbrown uses both the lowest and the highest bits.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

#[inline]
fn symbol_at<'a>(text: &'a str, ends: &[usize], at: u32) -> &'a str {
    let at = at as usize;
    &text[at.checked_sub(1).map_or(0, |previous| ends[previous])..ends[at]]
}

impl Layer {
    #[inline(always)]
    fn find_compound(&self, hash: u32, header: Value, fields: &[Value]) -> Option<u32> {
        let is_wanted = |&(at, _): &(u32, u32)| {
            let words = self.words.get(at as usize..=at as usize + fields.len());
            words.is_some_and(|words| words[0] == header && words[1..].iter().zip(fields).all(|(a, b)| a == b))
        };
        self.compounds.find(widened(hash), is_wanted).map(|(at, _)| self.first_word + at)
    }

    #[inline]
    fn find_symbol(&self, hash: u64, text: &str) -> Option<Value> {
        let found = self.symbols.find(hash, |&at| symbol_at(&self.text, &self.symbol_ends, at) == text);
        found.map(|at| Value::tagged(Tag::Symbol, self.first_symbol + at))
    }
}

impl Terms {
    /// The symbol with this text.
    pub fn symbol(&mut self, text: &str) -> Value {
        let hash = FxBuildHasher.hash_one(text);
        let inherited = || self.base.as_ref()?.find_symbol(hash, text);
        if let Some(known) = self.own.find_symbol(hash, text).or_else(inherited) {
            return known;
        }
        let Layer { first_symbol, text: all_text, symbol_ends, symbols, .. } = &mut self.own;
        let at = symbol_ends.len() as u32;
        all_text.push_str(text);
        symbol_ends.push(all_text.len());
        symbols.insert_unique(hash, at, |&at| FxBuildHasher.hash_one(symbol_at(all_text, symbol_ends, at)));
        Value::tagged(Tag::Symbol, *first_symbol + at)
    }

    /// The text of a symbol; empty for any other value.
    pub fn text(&self, symbol: Value) -> &str {
        if !symbol.is(Tag::Symbol) {
            return "";
        }
        let layer = match &self.base {
            Some(base) if symbol.payload() < self.own.first_symbol => base,
            _ => &self.own,
        };
        symbol_at(&layer.text, &layer.symbol_ends, symbol.payload() - layer.first_symbol)
    }

    /// The text of every symbol.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = &str> {
        let layers = self.base.as_deref().into_iter().chain([&self.own]);
        layers.flat_map(|it| (0..it.symbol_ends.len() as u32).map(|at| symbol_at(&it.text, &it.symbol_ends, at)))
    }

    /// The value of a number.
    #[inline]
    pub fn number(&mut self, number: i64) -> Value {
        Value::small(number).unwrap_or_else(|| {
            // The fields of a term must be values, so the 64 bits are cut into three small numbers.
            let piece = |shift: u32| Value::count((number as u64 >> shift) as usize & 0xff_ffff);
            self.construct(Constructor::BIG_NUMBER, &[piece(48), piece(24), piece(0)])
        })
    }

    /// The number that this value is, if it is one.
    #[inline]
    pub fn as_number(&self, value: Value) -> Option<i64> {
        value.as_small().or_else(|| {
            let pieces = self.fields_if(value, Constructor::BIG_NUMBER)?;
            Some(pieces.iter().fold(0, |number, piece| number << 24 | i64::from(piece.payload())))
        })
    }

    /// The term `$Constructor(fields)`.
    #[inline(always)]
    pub fn construct(&mut self, constructor: Constructor, fields: &[Value]) -> Value {
        match *fields {
            [] if constructor.form().is_none() => Value::atom(constructor),
            [a] => self.construct_from(constructor, [a]),
            [a, b] => self.construct_from(constructor, [a, b]),
            [a, b, c] => self.construct_from(constructor, [a, b, c]),
            _ => self.construct_from(constructor, fields),
        }
    }

    /// Finds or adds a term. It is generic so that, given an array, it is compiled for that length and its loops
    /// unroll.
    #[inline(never)]
    fn construct_from(&mut self, constructor: Constructor, fields: impl AsRef<[Value]>) -> Value {
        let fields = fields.as_ref();
        let header = Value(constructor.0 << ARITY_BITS | fields.len() as u32);
        let (hash, tag) = (hash_term(header, fields), constructor.tag());
        if let Some(known) = self.own.find_compound(hash, header, fields) {
            return Value::tagged(tag, known);
        }
        // The base is older than this layer, so it cannot have a term with a field that was made here.
        if let Some(base) = &self.base
            && !fields.iter().any(|&field| self.owns(field))
            && let Some(known) = base.find_compound(hash, header, fields)
        {
            return Value::tagged(tag, known);
        }
        let Layer { first_word, words, compounds, .. } = &mut self.own;
        let at = words.len() as u32;
        words.push(header);
        words.extend_from_slice(fields);
        compounds.insert_unique(widened(hash), (at, hash), |&(_, hash)| widened(hash));
        Value::tagged(tag, *first_word + at)
    }

    /// The constructor and fields of a term.
    #[inline]
    pub fn destruct(&self, value: Value) -> Option<(Constructor, &[Value])> {
        if !value.has_fields() {
            return value.is(Tag::Atom).then(|| (Constructor(value.payload()), &[][..]));
        }
        let (header, rest) = self.words_from(value)?.split_first()?;
        Some((Constructor(header.0 >> ARITY_BITS), rest.get(..header.0 as usize & MAX_FIELDS)?))
    }

    /// The store from the header of a compound term on.
    #[inline(always)]
    fn words_from(&self, compound: Value) -> Option<&[Value]> {
        let layer = match &self.base {
            Some(base) if compound.payload() < self.own.first_word => base,
            _ => &self.own,
        };
        layer.words.get((compound.payload() - layer.first_word) as usize..)
    }

    /// The first `N` fields of a term, if it has this constructor.
    #[inline(always)]
    pub(crate) fn unpack<const N: usize>(&self, value: Value, wanted: Constructor) -> Option<[Value; N]> {
        if !value.has_fields() {
            return (N == 0 && value == Value::atom(wanted)).then_some([value; N]);
        }
        let (header, rest) = self.words_from(value)?.split_first()?;
        rest.first_chunk().copied().filter(|_| header.0 >> ARITY_BITS == wanted.0)
    }

    #[inline]
    pub(crate) fn fields_if(&self, value: Value, wanted: Constructor) -> Option<&[Value]> {
        self.destruct(value).and_then(|(constructor, fields)| (constructor == wanted).then_some(fields))
    }

    /// Whether the value is stored in this store's own layer, and so means nothing to its base.
    #[inline]
    fn owns(&self, value: Value) -> bool {
        (value.has_fields() && value.payload() >= self.own.first_word)
            || (value.is(Tag::Symbol) && value.payload() >= self.own.first_symbol)
    }

    /// Roughly the words of memory that this store has added to its base.
    pub(crate) fn size(&self) -> usize {
        self.own.words.len() + self.own.text.len() / 4 + 2 * self.own.symbol_ends.len()
    }

    pub(crate) fn hash_contents(&self, hasher: &mut impl Hasher) {
        (&self.own.words, &self.own.text, &self.own.symbol_ends).hash(hasher);
    }

    /// Lends this store's contents to stores made by [`Terms::above`], until [`Terms::take_back`].
    pub(crate) fn lend(&mut self) -> Arc<Layer> {
        Arc::new(std::mem::take(&mut self.own))
    }

    pub(crate) fn take_back(&mut self, layer: Arc<Layer>) {
        self.own = Arc::unwrap_or_clone(layer);
    }

    /// An empty store on top of `base`.
    pub(crate) fn above(base: &Arc<Layer>) -> Terms {
        let (first_word, first_symbol) = (base.words.len() as u32, base.symbol_ends.len() as u32);
        Terms { base: Some(Arc::clone(base)), own: Layer { first_word, first_symbol, ..Layer::default() } }
    }

    /// Lets go of the base, so that [`Terms::take_back`] need not copy it. What is left is all that an [`Importer`]
    /// reads.
    pub(crate) fn detach(mut self) -> Terms {
        self.base = None;
        self
    }
}
