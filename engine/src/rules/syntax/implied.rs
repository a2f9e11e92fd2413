//! Writes out the declarations that a grammar implies, so that later stages see them as if a rule file had them.
//!
//! ```text
//! .syntax Exp = var { x: Name } | ...        .type Exp = Node    .decl var(node: Node, x: symbol)    .input var
//! .syntax Type = $Int { "int" } | ...        .type Type = Int {} | ...
//! ```
//!
//! What is declared already is left alone, and the grammar then only gives it a syntax.

use rustc_hash::FxHashSet;

use super::ast::{Annotation, Definition, Field, Name, Signature, Span, Transfer, TypeDecl, TypeExpr, annotation};
use super::language::Language;
use super::loader::Program;
use super::problems::Problems;
use super::productions::{Makes, Part, Production, SortDecl};
use crate::base::{Deep, Direction};
use crate::grammar::Repeat;

impl Program {
    pub(super) fn declare_syntax(&mut self, problems: &mut Problems) {
        if self.language.has_unknown_symbols(problems) {
            return;
        }
        let (mut types, mut forms) = (Vec::new(), Vec::new());
        let (language, layer) = (&self.language, |span: Span| self.layers.get(&span.file).copied().unwrap_or_default());
        // A variant may take a name for its own that its base has only by implication.
        let is_visible =
            |name: &Name, declared: &Name| name.text == declared.text && layer(declared.span) <= layer(name.span);
        for sort @ SortDecl { name, .. } in &language.sorts {
            if sort.ty.is_some() || !self.types.iter().any(|it| !it.is_extension() && is_visible(name, &it.name)) {
                let (name, definition) = (name.clone(), language.definition(sort));
                types.push(TypeDecl { annotations: Vec::new(), layer: layer(name.span), name, definition });
            }
        }
        let mut seen = FxHashSet::default();
        for (sort, production) in language.productions().chain(language.retired.iter().map(|(sort, it)| (*sort, it))) {
            let constructors = || self.types.iter().flat_map(TypeDecl::constructors);
            let inputs = || self.transfers.iter().filter(|it| it.direction == Direction::Input);
            match &production.makes {
                Makes::Form(name)
                    if seen.insert((&name.text, false)) && !inputs().any(|it| is_visible(name, &it.relation)) =>
                {
                    forms.push(language.signature(name, production));
                }
                Makes::Term(name)
                    if seen.insert((&name.text, true)) && !constructors().any(|it| is_visible(name, &it.name)) =>
                {
                    let definition = Definition::MoreData(vec![language.signature(name, production)]);
                    let data_type = Name { span: name.span, ..language.sorts[sort].name.clone() };
                    types.push(TypeDecl {
                        annotations: Vec::new(),
                        name: data_type,
                        definition,
                        layer: layer(name.span),
                    });
                }
                _ => {}
            }
        }
        for mut form in forms {
            let mut node = Field::node(form.name.span);
            while form.fields.iter().any(|field| field.name.text == node.name.text) {
                node.name.text.push('_');
            }
            form.fields.insert(0, node);
            self.transfers.push(Transfer {
                direction: Direction::Input,
                relation: form.name.clone(),
                parameters: Vec::new(),
            });
            self.implied.insert(form.name.span);
            self.relations.push(form);
        }
        self.types.extend(types);
    }
}

impl Language {
    fn has_unknown_symbols(&self, problems: &mut Problems) -> bool {
        let (errors, sorts) = (problems.error_count(), self.sorts.iter().map(|sort| &sort.name.text));
        let parts = self.productions().flat_map(|(_, production)| &production.parts).filter(|part| !part.is_literal);
        for Name { text, span } in parts.map(|part| &part.symbol) {
            if self.sort(text).or(self.token(text)).is_none() {
                problems
                    .error(*span, format!("there is no sort or token `{text}`"))
                    .help(format!(
                        "declare it with `.syntax {text}` or `.token {text}`; a keyword is written `\"{text}\"`"
                    ))
                    .suggest(text, sorts.clone().chain(self.tokens.iter().map(|token| &token.name.text)));
            }
        }
        if let Some(Name { text, span }) = self.start.as_ref().filter(|start| self.sort(&start.text).is_none()) {
            problems.error(*span, format!("there is no sort `{text}`")).suggest(text, sorts);
        }
        problems.error_count() > errors
    }

    /// The type of a sort's values: as written, or else as its productions show.
    fn definition(&self, sort: &SortDecl) -> Definition {
        let retired = self.retired.iter().filter(|(at, _)| std::ptr::eq(&self.sorts[*at], sort)).map(|(_, it)| it);
        let productions = Vec::from_iter(sort.productions.iter().chain(retired));
        let makes_terms = |production: &Production| matches!(production.makes, Makes::Term(_));
        let is_of_this_type = |other: &&SortDecl| other.ty.as_ref().is_some_and(|ty| ty.name.text == sort.name.text);
        let mut of_levels = self.sorts.iter().filter(is_of_this_type).flat_map(|level| &level.productions);
        let passed = productions
            .iter()
            .filter(|it| matches!(it.makes, Makes::Same))
            .filter_map(|it| it.parts.get(it.passed_part()?));
        let passed =
            passed.filter(|part| part.symbol.text != sort.name.text).min_by_key(|part| self.is_typed_by(part, sort));
        Definition::Union(vec![match (&sort.ty, passed) {
            (Some(ty), _) => ty.clone(),
            _ if productions.iter().copied().any(makes_terms) || of_levels.any(makes_terms) => {
                return Definition::Data(Vec::new());
            }
            (_, Some(part))
                if !productions.iter().any(|it| matches!(it.makes, Makes::Form(_)))
                    && !self.is_typed_by(part, sort) =>
            {
                self.type_of(part)
            }
            _ => TypeExpr::named("Node", sort.name.span),
        }])
    }

    /// Whether a part is a sort that is said to have the type of this one.
    fn is_typed_by(&self, part: &Part, sort: &SortDecl) -> bool {
        let ty = self.sort(&part.symbol.text).filter(|_| !part.is_literal).and_then(|at| self.sorts[at].ty.as_ref());
        ty.is_some_and(|ty| ty.name.text == sort.name.text)
    }

    fn type_of(&self, Part { symbol: Name { text, span }, is_literal, repeat, .. }: &Part) -> TypeExpr {
        let item = match self.token(text) {
            _ if *is_literal => "symbol",
            Some(token) if self.tokens[token].is_number => "number",
            Some(_) => "symbol",
            None => text,
        };
        match repeat {
            Repeat::Once => TypeExpr::named(item, *span),
            _ => TypeExpr { arguments: Deep(vec![TypeExpr::named(item, *span)]), ..TypeExpr::named("List", *span) },
        }
    }

    /// The declaration of the form or constructor that a production makes, with a field for each named part.
    fn signature(&self, name: &Name, Production { annotations, span, makes, parts }: &Production) -> Signature {
        let field = |part: &Part| {
            Some(Field { annotations: Vec::new(), is_in: false, name: part.field.clone()?, ty: self.type_of(part) })
        };
        let keys: &[&str] =
            if matches!(makes, Makes::Term(_)) { &["notation", "left", "right", "none"] } else { &["notation"] };
        let is_kept = |it: &&Annotation| annotation(annotations, "notation").is_some() && keys.contains(&&*it.key.text);
        let annotations = annotations.iter().filter(is_kept).cloned().collect();
        Signature { start: *span, annotations, name: name.clone(), fields: parts.iter().filter_map(field).collect() }
    }
}
