//! Resolves `.type` declarations to the shapes beneath them.
//!
//! After `.type Name <: symbol` and `.type Env = Map<Name, Type>`, a column of type `Env` is simply a map from symbols.
//! Only data types and records keep their identity, and only they may be recursive. An alias is resolved when it is
//! first used, so declarations may come in any order.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::annotations::{self, Place};
use crate::base::{Column, Constructor, ConstructorDecl, DataType, MAX_FIELDS, RecordType, Type, with_stack};
use crate::rules::core::Rules;
use crate::rules::syntax::ast::{Definition, Field, Name, Signature, TypeDecl, TypeExpr, annotation, annotation_value};
use crate::rules::syntax::{Problems, Program};

/// Each alias such as `.type B = Map<A, A>` doubles the size of a type, so a few lines could make a huge one.
pub(super) const MAX_TYPE_SIZE: usize = 256;

enum State {
    /// Its definition is being resolved. To meet it in this state is to have found a cycle.
    Resolving,
    /// Absent after a mistake that has been reported.
    Resolved(Option<Type>),
}

#[derive(Default)]
pub(super) struct Types<'a> {
    pub declared: FxHashMap<&'a str, &'a TypeDecl>,
    /// Each constructor, the index of its data type and its declaration.
    pub constructors: FxHashMap<&'a str, (Constructor, usize, &'a Signature)>,
    states: FxHashMap<&'a str, State>,
}

impl<'a> Types<'a> {
    pub fn declare(program: &'a Program, rules: &mut Rules, problems: &mut Problems) -> Self {
        let mut types = Types::default();
        let (extensions, originals): (Vec<_>, Vec<_>) = program.types.iter().partition(|it| it.is_extension());
        for declaration in &originals {
            types.name(declaration, program, rules, problems);
        }
        for declaration in originals.into_iter().chain(extensions) {
            types.define(declaration, rules, problems);
        }
        types
    }

    /// Data types and records may be recursive, so they are numbered before any is defined.
    fn name(&mut self, declaration: &'a TypeDecl, program: &Program, rules: &mut Rules, problems: &mut Problems) {
        let (Name { text, span }, schema) = (&declaration.name, &mut rules.schema);
        if matches!(text.as_str(), "number" | "symbol") || (text == "Node" && program.frontend.is_some()) {
            problems.error(*span, format!("the type `{text}` is built in")).help("choose another name");
        } else if let Some(first) = self.declared.get(text.as_str()) {
            problems
                .error(*span, format!("the type `{text}` is declared twice"))
                .related(first.name.span, "first declared here")
                .help(format!("rename one, or add constructors to a data type with `.type {text} += ...`"));
        } else {
            self.declared.insert(text, declaration);
            let ty = match declaration.definition {
                Definition::Data(_) => {
                    schema.data_types.push(DataType { name: text.clone(), constructors: Vec::new() });
                    Type::Data(schema.data_types.len() - 1)
                }
                Definition::Record(_) => {
                    schema.records.push(RecordType { name: text.clone(), fields: Vec::new() });
                    Type::Record(schema.records.len() - 1)
                }
                _ => return,
            };
            self.states.insert(text, State::Resolved(Some(ty)));
        }
    }

    /// Fills in a type's fields or constructors, now that all the types that they may mention have names.
    fn define(&mut self, declaration: &'a TypeDecl, rules: &mut Rules, problems: &mut Problems) {
        annotations::check(&declaration.annotations, Place::TYPE, problems);
        let Some(ty) = self.named(&declaration.name, problems) else { return };
        match (&declaration.definition, &ty) {
            (Definition::Record(fields), Type::Record(index)) => {
                rules.schema.records[*index].fields = self.fields(&declaration.name, fields, problems);
            }
            (Definition::Data(branches) | Definition::MoreData(branches), Type::Data(index)) => {
                branches.iter().for_each(|branch| self.add_constructor(*index, branch, rules, problems));
            }
            (Definition::MoreData(_), _) => {
                let Name { text, span } = &declaration.name;
                problems.error(*span, format!("`+=` adds constructors to a data type, which `{text}` is not"));
            }
            _ => {}
        }
        if let Some(notation) = annotation_value(&declaration.annotations, "notation") {
            rules.type_notations.entry(ty).or_insert_with(|| notation.text.as_str().into());
        }
    }

    fn add_constructor(&mut self, data: usize, branch: &'a Signature, rules: &mut Rules, problems: &mut Problems) {
        let name = &branch.name;
        if let Some((_, _, first)) = self.constructors.get(name.text.as_str()) {
            problems
                .error(name.span, format!("the constructor `{}` is declared twice", name.text))
                .related(first.name.span, "first declared here")
                .help("rename one: the constructors of all types share one set of names");
            return;
        }
        let constructor = Constructor::declared(rules.schema.constructors.len());
        let fields = self.fields(name, &branch.fields, problems);
        annotations::check(&branch.annotations, Place::CONSTRUCTOR, problems);
        if let Some(notation) = annotations::over_columns(&branch.annotations, "notation", &fields, problems) {
            rules.constructor_notations.insert(constructor, notation);
        }
        if let Some(precedence) = annotations::precedence(&branch.annotations, Place::CONSTRUCTOR, problems) {
            rules.constructor_precedences.insert(constructor, precedence);
        }
        rules.schema.constructors.push(ConstructorDecl { name: name.text.clone(), fields });
        rules.schema.data_types[data].constructors.push(constructor);
        self.constructors.insert(&name.text, (constructor, data, branch));
    }

    /// The fields of a record or constructor, or the parameters of a function.
    pub fn fields(&mut self, owner: &Name, fields: &'a [Field], problems: &mut Problems) -> Vec<Column> {
        if let Some(field) = fields.iter().find(|field| field.is_in) {
            problems.error(field.name.span, "only a column of a `.decl` can be marked `in`").help("remove `in`");
        }
        self.columns(owner, fields, MAX_FIELDS, problems)
    }

    pub fn columns(&mut self, owner: &Name, fields: &'a [Field], limit: usize, problems: &mut Problems) -> Vec<Column> {
        if fields.len() > limit {
            problems
                .error(owner.span, format!("`{}` has {} columns, but the limit is {limit}", owner.text, fields.len()));
            return Vec::new();
        }
        let column = |(index, field): (usize, &'a Field)| {
            let Name { text, span } = &field.name;
            if fields[..index].iter().any(|earlier| earlier.name.text == *text) {
                problems.error(*span, format!("`{}` has two columns named `{text}`", owner.text)).help("rename one");
            }
            // After a mistake any type will do, as checking stops at the end of this stage.
            let ty = self.resolve(&field.ty, problems).unwrap_or(Type::Number);
            annotations::check(&field.annotations, Place::COLUMN, problems);
            let optional = annotation(&field.annotations, "optional");
            if let Some(optional) = optional.filter(|_| !matches!(ty, Type::List(_) | Type::Map(..) | Type::Record(_)))
            {
                problems
                    .error(optional.key.span, format!("`{text}` would have no value if it were left out"))
                    .help(format!("make it a list of one or none: `{text}: List<{}>`", field.ty.name.text));
            }
            Column {
                name: text.clone(),
                ty,
                is_in: field.is_in,
                notation: self.notation(&field.ty),
                is_optional: optional.is_some(),
                is_hidden: false,
            }
        };
        fields.iter().enumerate().map(column).collect()
    }

    /// The notation of the type that this names, or else of the nearest type that it is an alias of.
    fn notation(&self, written: &TypeExpr) -> Option<Arc<str>> {
        let declaration = |written: &TypeExpr| self.declared.get(written.name.text.as_str()).copied();
        let aliases = std::iter::successors(declaration(written), |alias| match &alias.definition {
            Definition::Union(members) => declaration(members.first()?),
            Definition::Subtype(base) => declaration(base),
            _ => None,
        });
        // Aliases may go round in a circle, which is reported elsewhere.
        let notation = aliases.take(self.declared.len()).find_map(|it| annotation_value(&it.annotations, "notation"));
        notation.map(|notation| notation.text.as_str().into())
    }

    pub fn resolve(&mut self, written: &'a TypeExpr, problems: &mut Problems) -> Option<Type> {
        let Name { text, span } = &written.name;
        let mut resolve = |argument| with_stack(|| self.resolve(argument, problems)).map(Box::new);
        let ty = match (text.as_str(), &*written.arguments) {
            (_, []) => return self.named(&written.name, problems),
            ("List", [item]) => Type::List(resolve(item)?),
            ("Map", [key, value]) => Type::Map(resolve(key)?, resolve(value)?),
            _ => {
                problems.error(*span, format!("`{text}` does not take these type arguments")).help(GENERIC_TYPES);
                return None;
            }
        };
        if size(&ty) > MAX_TYPE_SIZE {
            problems.error(*span, format!("this type has more than {MAX_TYPE_SIZE} parts, which is the limit"));
            return None;
        }
        Some(ty)
    }

    /// The type that a name without arguments stands for.
    pub fn named(&mut self, name: &'a Name, problems: &mut Problems) -> Option<Type> {
        let text = name.text.as_str();
        match self.states.get(text) {
            Some(State::Resolved(ty)) => return ty.clone(),
            Some(State::Resolving) => {
                problems
                    .error(name.span, format!("the type `{text}` is defined in terms of itself"))
                    .help("only records and data types can be recursive");
                return None;
            }
            None => {}
        }
        let members = match self.declared.get(text).map(|declaration| &declaration.definition) {
            Some(Definition::Union(members)) => members.as_slice(),
            Some(Definition::Subtype(base)) => std::slice::from_ref(base),
            _ => return self.built_in(name, problems),
        };
        self.states.insert(text, State::Resolving);
        let ty = with_stack(|| self.union(members, problems));
        self.states.insert(text, State::Resolved(ty.clone()));
        ty
    }

    fn union(&mut self, members: &'a [TypeExpr], problems: &mut Problems) -> Option<Type> {
        let (first, others) = members.split_first()?;
        let ty = self.resolve(first, problems)?;
        for other in others {
            if self.resolve(other, problems)? != ty {
                let (first, Name { text, span }) = (&first.name.text, &other.name);
                problems
                    .error(*span, format!("`{first}` and `{text}` have different base types, so have no union"))
                    .help("to hold either, declare a data type: `.type T = A {x: number} | B {y: symbol}`");
                return None;
            }
        }
        Some(ty)
    }

    fn built_in(&self, Name { text, span }: &Name, problems: &mut Problems) -> Option<Type> {
        match text.as_str() {
            "number" => return Some(Type::Number),
            "symbol" => return Some(Type::Symbol),
            "Node" => return Some(Type::Node),
            "float" | "unsigned" => {
                problems.error(*span, format!("`{text}` is not supported")).help("use `number`, a 64-bit integer")
            }
            "List" | "Map" => problems.error(*span, format!("`{text}` needs type arguments")).help(GENERIC_TYPES),
            _ => {
                let declare =
                    format!("declare it with `.type {text} = ...`; a constructor needs braces, as in `{text} {{}}`");
                let help = match text.to_lowercase().as_str() {
                    "int" | "integer" | "i64" | "i32" => "integers have the type `number`",
                    "string" | "str" | "text" => "strings have the type `symbol`",
                    _ => &declare,
                };
                let known = self.declared.keys().copied().chain(["number", "symbol", "Node"]);
                problems.error(*span, format!("there is no type `{text}`")).help(help).suggest(text, known)
            }
        };
        None
    }
}

const GENERIC_TYPES: &str = "the types with arguments are `List<T>` and `Map<K, V>`";

fn size(ty: &Type) -> usize {
    match ty {
        Type::List(item) => 1 + size(item),
        Type::Map(key, value) => 1 + size(key) + size(value),
        _ => 1,
    }
}
