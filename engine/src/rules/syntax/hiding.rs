//! Lets a built-in set grow without breaking the variants that users have written.
//!
//! A variant may have declared any name that its base did not. If the base later gains that name, the two would clash.
//! So the base marks what it gained with `.since`, and where a variant declares such a name, the base is read again
//! with that name spelt in a way that no file can write.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Name, Rule, Span, TypeDecl};
use super::loader::Program;

/// For each file, by its name, the names in it that are hidden.
pub(super) type Hidden = FxHashMap<String, FxHashSet<String>>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Type,
    Constructor,
    Callee,
}

impl Program {
    /// Whether this comes after a `.since` in its file.
    pub fn is_recent(&self, span: Span) -> bool {
        self.sinces.iter().any(|since| since.file == span.file && since.start < span.start)
    }

    /// The names of the inherited rules that these replace. A variant may have chosen the name of a recent rule for one
    /// of its own, so it replaces that only if it is for a relation or function that such a rule is for.
    pub(super) fn replaced_by<'a>(&self, rules: &'a [Rule]) -> FxHashSet<&'a str> {
        let replaces = |new: &&Rule| {
            let shares_head =
                |old: &Rule| old.heads.iter().any(|a| new.heads.iter().any(|b| a.name.text == b.name.text));
            self.rules.iter().any(|old| old.name() == new.name() && (!self.is_recent(old.span) || shares_head(old)))
        };
        rules.iter().filter(|rule| rule.name().is_some()).filter(replaces).filter_map(Rule::name).collect()
    }

    /// Each name that a layer declares although a lower one gained it, with that layer.
    pub(super) fn clashes(&self) -> Vec<(&str, u32)> {
        let layer = |name: &Name| self.layers.get(&name.span.file).copied().unwrap_or_default();
        let recent = self.declarations().filter(|(_, name)| self.is_recent(name.span));
        let recent: FxHashMap<_, _> = recent.map(|(space, name)| ((space, &name.text), layer(name))).collect();
        let clashes = self.declarations().filter(|&(space, name)| {
            !recent.is_empty() && recent.get(&(space, &name.text)).is_some_and(|&lower| lower < layer(name))
        });
        clashes.map(|(_, name)| (name.text.as_str(), layer(name))).collect()
    }

    fn declarations(&self) -> impl Iterator<Item = (Namespace, &Name)> {
        let types = self.types.iter().filter(|it| !it.is_extension());
        let constructors = self.types.iter().flat_map(TypeDecl::constructors);
        (types.map(|it| (Namespace::Type, &it.name)))
            .chain(constructors.map(|it| (Namespace::Constructor, &it.name)))
            .chain(self.signatures().map(|it| (Namespace::Callee, &it.name)))
    }
}
