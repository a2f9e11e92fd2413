//! The constants of one class as values, each made when it is first used.

use rulecheck_engine::{Terms, Value};

use super::vocabulary::Vocabulary;
use crate::jvm::class::descriptor;
use crate::jvm::class::pool::{Kind, Pool};

/// The parameters of a method, last first, and its result.
pub(super) type Signature = (Value, Value);

#[derive(Clone, Copy, Default)]
struct Cached {
    symbol: Option<Value>,
    /// Of a Class constant, or of a Utf8 constant read as a field descriptor.
    ty: Option<Value>,
    signature: Option<Signature>,
}

pub(super) struct Constants<'a> {
    pool: &'a Pool,
    words: &'a Vocabulary,
    made: Vec<Cached>,
}

impl<'a> Constants<'a> {
    pub fn new(pool: &'a Pool, words: &'a Vocabulary) -> Self {
        Constants { pool, words, made: vec![Cached::default(); pool.size()] }
    }

    fn cached<T: Copy>(
        &mut self,
        (index, kind): (u16, Kind),
        slot: impl Fn(&mut Cached) -> &mut Option<T>,
        make: impl FnOnce(&Pool, &Vocabulary) -> Result<T, String>,
    ) -> Result<T, String> {
        self.pool.expect(index, kind)?;
        match slot(&mut self.made[usize::from(index)]) {
            Some(known) => Ok(*known),
            empty => Ok(*empty.insert(make(self.pool, self.words)?)),
        }
    }

    pub fn symbol(&mut self, terms: &mut Terms, index: u16) -> Result<Value, String> {
        self.cached((index, Kind::Utf8), |made| &mut made.symbol, |pool, _| Ok(terms.symbol(&pool.text(index)?)))
    }

    pub fn class(&mut self, terms: &mut Terms, index: u16) -> Result<Value, String> {
        let make =
            |pool: &Pool, words: &Vocabulary| Ok(words.type_of(terms, descriptor::class(&pool.class_name(index)?)?));
        self.cached((index, Kind::Class), |made| &mut made.ty, make)
    }

    pub fn field_type(&mut self, terms: &mut Terms, index: u16) -> Result<Value, String> {
        let make = |pool: &Pool, words: &Vocabulary| Ok(words.type_of(terms, descriptor::field(&pool.text(index)?)?));
        self.cached((index, Kind::Utf8), |made| &mut made.ty, make)
    }

    pub fn signature(&mut self, terms: &mut Terms, index: u16) -> Result<Signature, String> {
        let make = |pool: &Pool, words: &Vocabulary| {
            let text = pool.text(index)?;
            let (parameters, result) = descriptor::method(&text)?;
            let parameters: Vec<_> = parameters.into_iter().rev().map(|each| words.type_of(terms, each)).collect();
            Ok((terms.list(&parameters), words.type_of(terms, result)))
        };
        self.cached((index, Kind::Utf8), |made| &mut made.signature, make)
    }

    /// The type of what `ldc` pushes. It is Void for a constant that cannot be loaded, which the rules refuse.
    pub fn loaded(&mut self, terms: &mut Terms, index: u16) -> Result<Value, String> {
        let words = self.words;
        Ok(match self.pool.get(index)?.0 {
            Kind::Integer => words.letter('I'),
            Kind::Long => words.letter('J'),
            Kind::Float => words.letter('F'),
            Kind::Double => words.letter('D'),
            Kind::String => words.class(terms, "java/lang/String"),
            Kind::Class => self.class(terms, index).map(|_| words.class(terms, "java/lang/Class"))?,
            Kind::MethodType => words.class(terms, "java/lang/invoke/MethodType"),
            Kind::MethodHandle => words.class(terms, "java/lang/invoke/MethodHandle"),
            Kind::Dynamic => self.field_type(terms, self.pool.reference(index)?.descriptor)?,
            _ => words.letter('V'),
        })
    }
}
