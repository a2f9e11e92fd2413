//! How a production makes its value of its parts. The parser runs a recipe forwards, and the printer backwards.

use std::sync::Arc;

use crate::base::{Constructor, RelationId, Terms, Value};

/// A built-in function of the rule language, which gives a value or says why it has none.
pub(crate) type Computation = Arc<dyn Fn(&mut Terms, &[Value]) -> Result<Value, String> + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Recipe {
    /// The value of the part, or in a plain rule of the symbol, with this number.
    Field(usize),
    Constant(Value),
    /// A term or, with the constructor of a form, a new node.
    Construct(Constructor, Vec<Recipe>),
    /// `[head | tail]`.
    Cons(Box<[Recipe; 2]>),
    Compute(Computation, Vec<Recipe>),
    /// A call of the front end's input function with this name.
    Ask(String, Vec<Recipe>),
}

impl Recipe {
    pub fn parts(&self) -> &[Recipe] {
        match self {
            Recipe::Field(_) | Recipe::Constant(_) => &[],
            Recipe::Construct(_, parts) | Recipe::Compute(_, parts) | Recipe::Ask(_, parts) => parts,
            Recipe::Cons(parts) => &parts[..],
        }
    }

    /// The constructor of every value that it makes, if it shows one.
    pub fn head(&self) -> Option<Constructor> {
        match self {
            Recipe::Construct(constructor, _) => Some(*constructor),
            Recipe::Constant(value) => value.as_atom(),
            _ => None,
        }
    }

    /// The form of the nodes that it makes, if it makes nodes.
    pub fn form(&self) -> Option<RelationId> {
        self.head()?.form()
    }

    /// The fields that it uses, with repeats.
    pub fn fields(&self) -> Vec<usize> {
        match self {
            Recipe::Field(field) => vec![*field],
            _ => self.parts().iter().flat_map(Recipe::fields).collect(),
        }
    }

    /// How many of its pieces are not fields. Of two recipes that could make a value, the larger says more about it.
    pub fn size(&self) -> usize {
        usize::from(!matches!(self, Recipe::Field(_))) + self.parts().iter().map(Recipe::size).sum::<usize>()
    }

    /// This recipe with the given ones in place of its fields.
    pub fn with_fields(&self, fields: &[Recipe]) -> Recipe {
        let all = |parts: &[Recipe]| parts.iter().map(|part| part.with_fields(fields)).collect();
        match self {
            Recipe::Field(field) => fields[*field].clone(),
            Recipe::Constant(value) => Recipe::Constant(*value),
            Recipe::Construct(constructor, parts) => Recipe::Construct(*constructor, all(parts)),
            Recipe::Cons(parts) => Recipe::Cons(Box::new(parts.each_ref().map(|part| part.with_fields(fields)))),
            Recipe::Compute(compute, parts) => Recipe::Compute(Arc::clone(compute), all(parts)),
            Recipe::Ask(function, parts) => Recipe::Ask(function.clone(), all(parts)),
        }
    }
}
