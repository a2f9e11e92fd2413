//! The facts of one class: what it declares, and then the code of each method.

use rulecheck_engine::{Facts, Value};
use rustc_hash::FxHashSet;

use super::constants::Constants;
use super::method::{Lowering, MethodError, Scratch};
use super::vocabulary::Vocabulary;
use crate::base::frontend::{ReadError, ReadErrorKind};
use crate::jvm::class::format::{ConstantFlaws, Format};
use crate::jvm::class::{Member, OLDEST_VERSION, stack_map};
use crate::jvm::places::{ClassPlaces, Origin};
use crate::jvm::reader::Malformed;
use crate::jvm::source_map::Site;

pub(super) struct ClassLowering<'a, 'b, 's> {
    pub origin: &'a Origin,
    /// The position of the class in its batch.
    pub number: usize,
    pub words: &'a Vocabulary,
    pub facts: &'b mut Facts<'s>,
    pub scratch: &'b mut Scratch,
    pub places: &'b mut ClassPlaces,
    pub errors: &'b mut Vec<ReadError>,
}

impl<'a> ClassLowering<'a, '_, '_> {
    pub fn class(mut self) {
        let (class, errors_before) = (&*self.origin.class, self.errors.len());
        let (mut format, mut flaws) = Format::of(class);
        let mut constants = Constants::new(&class.pool, self.words);
        let c = self.header(&mut format);
        for (position, field) in class.fields.iter().enumerate() {
            if let Err(Malformed { offset, message, .. }) = format.field(field) {
                let message = format!("field `{}`: {message}", class.pool.text(field.name).unwrap_or_default());
                self.malformed(position, Site::Field, Some(offset), message);
            }
            let f = self.node(position, Site::Field);
            let (terms, name) = (self.facts.terms_mut(), field.name);
            let (name, flags) = (constants.symbol(terms, name).unwrap_or(Value::NIL), terms.number(field.flags.into()));
            self.facts.add(self.words.relations.field_declaration, &[f, c, name, flags]);
        }
        self.methods(c, &mut format, &mut flaws, &mut constants);
        // A bad name in a declaration is a bad constant too, if the class refers to what it declares.
        let is_faultless = self.errors[errors_before..].iter().all(|error| error.kind != ReadErrorKind::Syntax);
        if let Some(Malformed { offset, message, .. }) = flaws.unreported().filter(|_| is_faultless) {
            self.malformed(0, Site::Class, Some(offset), message);
        }
    }

    /// Returns the node of the class.
    fn header(&mut self, format: &mut Format) -> Value {
        let (class, relations) = (&*self.origin.class, &self.words.relations);
        if let Err(Malformed { offset, message, .. }) = format.header().and_then(|()| format.class_attributes()) {
            self.malformed(0, Site::Class, Some(offset), message);
        }
        if let Some(position) = format.repeated_interface() {
            let message = format!("interface {} is listed twice", class.interfaces[position]);
            self.malformed(position, Site::Interface, None, message);
        }

        // Unless told otherwise, the Jasmin assembler writes the oldest version, which allows more flags.
        let gives_version = self.origin.source.as_ref().is_none_or(|source| source.gives_version);
        let version = if gives_version { class.version } else { OLDEST_VERSION };
        let (c, terms) = (self.node(0, Site::Class), self.facts.terms_mut());
        let (name, [flags, version]) =
            (terms.symbol(&class.name), [class.flags, version].map(|n| terms.number(n.into())));
        self.facts.add(relations.class_declaration, &[c, name, flags, version]);
        let parent = class.parent.iter().map(|name| (relations.direct_superclass, 0, Site::Superclass, name));
        let interfaces = class.interfaces.iter().enumerate();
        let interfaces = interfaces.map(|(at, name)| (relations.direct_superinterface, at, Site::Interface, name));
        for (relation, position, site, name) in parent.chain(interfaces) {
            let row = [self.node(position, site), c, self.facts.terms_mut().symbol(name)];
            self.facts.add(relation, &row);
        }
        for entry in &format.inner_classes {
            let terms = self.facts.terms_mut();
            let name = terms.symbol(&class.pool.class_name(entry.class).unwrap_or_default());
            let flags = terms.number(entry.flags.into());
            self.facts.add(relations.inner_class_entry, &[c, name, flags]);
        }
        c
    }

    fn methods(&mut self, c: Value, format: &mut Format<'a>, flaws: &mut ConstantFlaws, constants: &mut Constants<'a>) {
        let (class, words) = (&*self.origin.class, self.words);
        let gives_frames = self.origin.source.as_ref().is_none_or(|source| source.gives_frames);
        let has_stack_map = gives_frames && class.version >= stack_map::FIRST_VERSION;
        let mut declared = FxHashSet::with_capacity_and_hasher(class.methods.len(), Default::default());
        let in_header = MethodError::at(Site::Method);
        for (position, method) in class.methods.iter().enumerate() {
            let (facts, scratch) = (&mut *self.facts, &mut *self.scratch);
            let sites = self.places.start(self.number, position);
            let lowered = if declared.insert([method.name, method.descriptor].map(|text| class.pool.utf8(text).ok())) {
                let lowering = Lowering { facts, constants, flaws, scratch, sites, words, class, has_stack_map };
                format.method_header(method).map_err(&in_header).and_then(|()| lowering.method(method))
            } else {
                Err(in_header("this method is declared twice".to_owned()))
            };
            let checked = lowered.and_then(|m| {
                self.declare(m, c, method, constants).map_err(&in_header)?;
                format.method_attributes(method, |offset| self.scratch.starts_instruction(offset)).map_err(&in_header)
            });
            if let Err(MethodError { kind, site, message }) = checked {
                self.errors.push(ReadError::new(kind, message, self.origin.place(position, site)));
            }
        }
    }

    fn declare(&mut self, m: Value, c: Value, method: &Member, constants: &mut Constants) -> Result<(), String> {
        let terms = self.facts.terms_mut();
        let parts = [constants.symbol(terms, method.name)?, constants.symbol(terms, method.descriptor)?];
        let row = [m, c, terms.construct(self.words.member, &parts), terms.number(method.flags.into())];
        self.facts.add(self.words.relations.method_declaration, &row);
        Ok(())
    }

    fn node(&mut self, position: usize, site: Site) -> Value {
        self.places.start(self.number, position).push(site);
        self.facts.node().into()
    }

    /// Reports a flaw outside any method. `offset` is in the class file, which assembled text does not have.
    fn malformed(&mut self, position: usize, site: Site, offset: Option<usize>, message: String) {
        let mut place = self.origin.place(position, site);
        if let (None, Some(code)) = (&place.text, &mut place.code) {
            code.offset = offset;
        }
        self.errors.push(ReadError::new(ReadErrorKind::Syntax, message, place));
    }
}
