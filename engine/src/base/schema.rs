//! The declarations of a rule set, which is all that a front end needs to know of it.

use std::sync::Arc;

use crate::base::source::Location;
use crate::base::terms::Terms;
use crate::base::value::Constructor;

/// The shape of a value. Aliases, subtypes and unions have been resolved to the type beneath them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// A 64-bit integer.
    Number,
    /// A string.
    Symbol,
    /// A piece of the program.
    Node,
    /// The type at this index of [`Schema::data_types`].
    Data(usize),
    /// The type at this index of [`Schema::records`].
    Record(usize),
    /// `List<T>`.
    List(Box<Type>),
    /// `Map<K, V>`.
    Map(Box<Type>, Box<Type>),
}

impl Type {
    /// Whether it is `other`, or a list or map that has it.
    pub(crate) fn has(&self, other: &Type) -> bool {
        match self {
            _ if self == other => true,
            Type::List(item) => item.has(other),
            Type::Map(key, value) => key.has(other) || value.has(other),
            _ => false,
        }
    }
}

/// Ends a name that a variant has taken over from its base, as the base has it. No rule file can write this.
pub(crate) const HIDDEN: char = '†';

/// A column of a relation, a field of a term or a parameter of a function.
#[derive(Clone, Debug)]
pub struct Column {
    /// Its name.
    pub name: String,
    /// Its type.
    pub ty: Type,
    /// Whether it is an `in` column.
    pub is_in: bool,
    /// What its values are called, such as Γ, if it is declared by the name of a type that has a notation.
    pub notation: Option<Arc<str>>,
    /// Whether a tree may leave it out, from `@[optional]`.
    pub is_optional: bool,
    /// Whether a lowering added it, so that it is never printed.
    pub is_hidden: bool,
}

/// An algebraic data type.
#[derive(Clone, Debug)]
pub struct DataType {
    /// Its name.
    pub name: String,
    /// Its branches.
    pub constructors: Vec<Constructor>,
}

/// A branch of an algebraic data type.
#[derive(Clone, Debug)]
pub struct ConstructorDecl {
    /// Its name, without the `$`.
    pub name: String,
    /// Its fields.
    pub fields: Vec<Column>,
}

/// A record type.
#[derive(Clone, Debug)]
pub struct RecordType {
    /// Its name.
    pub name: String,
    /// Its fields.
    pub fields: Vec<Column>,
}

/// Names a relation of one rule set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RelationId(pub(crate) u32);

impl RelationId {
    /// Its index in [`Schema::relations`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A declared relation.
#[derive(Clone, Debug)]
pub struct RelationDecl {
    /// Its name.
    pub name: String,
    /// Its columns.
    pub columns: Vec<Column>,
    /// Whether the front end supplies facts of it.
    pub is_input: bool,
    /// Whether a fact of it shows that an accepted program goes wrong.
    pub is_counterexample: bool,
    /// Whether it follows a `.since`, so that facts which were stored earlier have none of it.
    pub is_recent: bool,
}

/// Which directive a [`Transfer`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// `.input`.
    Input,
    /// `.output`.
    Output,
    /// `.printsize`.
    PrintSize,
}

/// A directive that reads or writes a relation when the rules run as plain Datalog.
#[derive(Clone, Debug)]
pub struct Transfer {
    /// Which directive it is.
    pub direction: Direction,
    /// What it reads or writes.
    pub relation: RelationId,
    /// Its keys and values, such as `filename="edges.csv"`.
    pub parameters: Vec<(String, String)>,
    /// The relation's name in the directive.
    pub location: Location,
}

/// The types and relations of a rule set.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    /// Every algebraic data type.
    pub data_types: Vec<DataType>,
    /// Every constructor, in the order that [`Constructor::declared`] numbers them.
    pub constructors: Vec<ConstructorDecl>,
    /// Every record type.
    pub records: Vec<RecordType>,
    /// Every relation.
    pub relations: Vec<RelationDecl>,
    /// Every `.input`, `.output` and `.printsize`, in the order written.
    pub transfers: Vec<Transfer>,
    /// The values written in the rules. Each program's store starts as a copy.
    pub(crate) constants: Terms,
}

impl Schema {
    /// The relation with this name.
    pub fn relation(&self, name: &str) -> Option<RelationId> {
        self.relations.iter().position(|relation| relation.name == name).map(|index| RelationId(index as u32))
    }

    /// The constructor with this name, which has no `$`.
    pub fn constructor(&self, name: &str) -> Option<Constructor> {
        self.constructors.iter().position(|constructor| constructor.name == name).map(Constructor::declared)
    }

    /// The declaration of a constructor that the rule set declares.
    pub fn declaration(&self, constructor: Constructor) -> Option<&ConstructorDecl> {
        self.constructors.get(constructor.declaration_index()?)
    }

    /// The fields of the terms or nodes that a constructor builds. Lists, maps and records have none here.
    pub fn fields(&self, constructor: Constructor) -> &[Column] {
        match constructor.form() {
            Some(form) => &self.relations[form.index()].columns[1..],
            None => self.declaration(constructor).map_or(&[], |declared| &declared.fields),
        }
    }

    /// Whether any constructor of the data type with this number has fields.
    pub(crate) fn has_fields(&self, data_type: usize) -> bool {
        let mut constructors = self.data_types[data_type].constructors.iter().filter_map(|&it| self.declaration(it));
        constructors.any(|constructor| !constructor.fields.is_empty())
    }

    /// A type as a rule file would write it.
    pub fn type_name(&self, ty: &Type) -> String {
        match ty {
            Type::Number => "number".to_owned(),
            Type::Symbol => "symbol".to_owned(),
            Type::Node => "Node".to_owned(),
            Type::Data(index) => self.data_types[*index].name.clone(),
            Type::Record(index) => self.records[*index].name.clone(),
            Type::List(item) => format!("List<{}>", self.type_name(item)),
            Type::Map(key, value) => format!("Map<{}, {}>", self.type_name(key), self.type_name(value)),
        }
    }
}
