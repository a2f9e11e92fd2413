//! A syntax tree to facts. Every module is elaborated as a top, with its default parameters or those of `-P`.
//!
//! Names are declared a scope at a time, and their types and values are worked out when first needed.

mod atoms;
mod binding;
mod constant;
mod definitions;
mod expressions;
mod generate;
mod members;
mod roots;
mod scopes;
mod symbols;
mod types;
mod vocabulary;

use rulecheck_engine::{Facts, Node, RelationId, Schema, SourceFile, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::library::Library;
use super::skipped::Skipped;
use super::syntax::Reader;
use super::syntax::ast::{ExprRef, Item};
use super::syntax::skip::Skip;
use super::syntax::sources::Span;
use super::syntax::token::Word;
use crate::base::frontend::{Program, ReadError, ReadErrorKind};
use crate::sv::options::PARAMETERS;
use constant::Budget;
use definitions::Definitions;
use roots::Roots;
use scopes::Scope;
use symbols::Symbol;
use types::TypeRef;
use vocabulary::Vocabulary;

/// Why one piece of the program cannot be elaborated. The rest still is.
#[derive(Clone, Copy, Debug)]
enum Stop<'a> {
    /// It is outside what is sized.
    Skip(Skip),
    /// It is wrong.
    Invalid(Span, &'a str),
    /// It is too much work.
    Limit(Span, &'a str),
}

type Elaborated<'a, T> = Result<T, Stop<'a>>;

/// A value from `-P`.
struct Override<'a> {
    name: Word,
    value: ExprRef<'a>,
    is_used: bool,
}

struct Elaborator<'a, 's> {
    reader: Reader<'a>,
    facts: Facts<'s>,
    vocabulary: Vocabulary,
    definitions: Definitions<'a>,
    overrides: Vec<Override<'a>>,
    scopes: Vec<Scope>,
    symbols: Vec<Symbol<'a>>,
    vectors: FxHashMap<(u64, bool), TypeRef<'a>>,
    budget: Budget,
    roots: Roots<'a>,
    skipped: Skipped,
    errors: Vec<ReadError>,
    invalid_places: FxHashSet<Span>,
}

pub(super) fn program<'a, 's>(
    mut reader: Reader<'a>,
    library: &'a Library,
    items: &'a [Item<'a>],
    schema: &'s Schema,
) -> Result<Program<'s>, ReadError> {
    let mut overrides = Vec::new();
    for (name, text) in reader.options.assignments(&PARAMETERS) {
        let value = reader.expression(&SourceFile::new(format!("-P {name}"), text.as_str()));
        let value = value.map_err(|error| ReadError { kind: ReadErrorKind::Unchecked, ..error })?;
        overrides.push(Override { name: reader.words.intern(name), value, is_used: false });
    }
    let mut facts = Facts::new(schema);
    let (vocabulary, definitions) = (Vocabulary::new(&mut facts), Definitions::new(library));
    let (scopes, symbols, vectors, budget, roots, skipped, errors, invalid_places) = Default::default();
    let mut elaborator = Elaborator {
        reader,
        facts,
        vocabulary,
        definitions,
        overrides,
        scopes,
        symbols,
        vectors,
        budget,
        roots,
        skipped,
        errors,
        invalid_places,
    };
    let unit = elaborator.compilation_unit(items);
    elaborator.body(unit, items);
    Ok(elaborator.finish())
}

impl<'a, 's> Elaborator<'a, 's> {
    fn finish(self) -> Program<'s> {
        let unused = self.overrides.iter().filter(|given| !given.is_used).map(|given| self.text(given.name));
        let unused = unused.map(|name| format!("-P {name} sets nothing: no module here has such a parameter"));
        let notes = unused.chain(self.skipped.note(&self.reader.sources)).collect();
        Program { errors: self.errors, notes, ..Program::new(self.facts, self.reader.sources.spans) }
    }

    fn text(&self, word: Word) -> &'a str {
        self.reader.words.text(word)
    }

    /// Makes the node for the text at `span`.
    #[inline]
    fn node(&mut self, form: RelationId, fields: &[Value], span: Span) -> Node {
        let node = self.facts.form(form, fields);
        let (file, range) = self.reader.sources.locate(span);
        self.reader.sources.spans.set(node, file, range);
        node
    }

    fn invalid(&self, span: Span, why: impl AsRef<str>) -> Stop<'a> {
        Stop::Invalid(span, self.reader.arena.alloc_str(why.as_ref()))
    }

    fn limit(&self, span: Span, what: impl AsRef<str>) -> Stop<'a> {
        Stop::Limit(span, self.reader.arena.alloc_str(&format!("{}, which is the limit", what.as_ref())))
    }

    /// Records why the piece at `span` was given up. Each cause is reported once, however many pieces it stops.
    fn give_up(&mut self, stop: Stop<'a>, span: Span) {
        match stop {
            Stop::Skip(skip) => self.skipped.add(skip, span),
            Stop::Invalid(place, why) if self.invalid_places.insert(place) => {
                let why = self.facts.terms_mut().symbol(why);
                self.node(self.vocabulary.forms.unelaborated, &[why], place);
            }
            Stop::Limit(place, what) if self.errors.iter().all(|error| error.message != what) => {
                self.errors.push(self.reader.sources.error(ReadErrorKind::Unchecked, place, what));
            }
            Stop::Invalid(..) | Stop::Limit(..) => {}
        }
    }
}
