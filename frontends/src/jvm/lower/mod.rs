//! Classes to facts.

mod class;
mod constants;
mod instruction;
mod method;
mod stack_map;
mod supertypes;
mod vocabulary;

use std::sync::Arc;

use rulecheck_engine::{Facts, Schema};

use super::class::NEWEST_VERSION;
use super::hierarchy::Hierarchy;
use super::oracle::Answers;
use super::places::{ClassPlaces, Origin};
use super::source_map::Site;
use crate::base::frontend::{Program, ReadError, ReadErrorKind};
use class::ClassLowering;
use method::Scratch;
use supertypes::Supertypes;
use vocabulary::Vocabulary;

/// The facts of a batch of classes. A part that is malformed adds to its errors, and the rest are kept.
pub(super) fn program<'a>(schema: &'a Schema, classes: Vec<Origin>, hierarchy: Hierarchy) -> Program<'a> {
    let mut facts = Facts::new(schema);
    let words = Vocabulary::new(&mut facts);
    let answers = Arc::new(Answers::new(hierarchy, words.member));
    facts.set_oracle(answers.clone());
    let (mut scratch, mut places) = (Scratch::default(), ClassPlaces::default());
    let (mut supertypes, mut errors) = (Supertypes::new(&answers), Vec::new());
    for (number, origin) in classes.iter().enumerate() {
        let (class, place) = (&*origin.class, || origin.place(0, Site::Class));
        if class.version > NEWEST_VERSION {
            let message =
                format!("class file version {} is newer than {NEWEST_VERSION}, the last known", class.version);
            errors.push(ReadError::new(ReadErrorKind::Unchecked, message, place()));
            continue;
        }
        // The JVM reads a module's descriptor by other means, and never loads it as a class.
        if class.is_module() {
            continue;
        }
        let (facts, scratch, places, found) = (&mut facts, &mut scratch, &mut places, &mut errors);
        ClassLowering { origin, number, words: &words, facts, scratch, places, errors: found }.class();
        // Jasmin text is often a fragment of a program, and needs only the classes that its code does.
        if !class.is_assembled {
            errors.extend(supertypes.missing(class).map(|why| ReadError::unanswered(why, place())));
        }
    }
    let counts = vec![("class", "classes", classes.len()), ("method", "methods", facts.roots().len())];
    Program { errors, counts, ..Program::new(facts, places.of(classes)) }
}
