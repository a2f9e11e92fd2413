//! Types that are partly known, and their unification.
//!
//! Variables have no declared types, so each starts as an unknown and is unified with the type of every place where it
//! is used. A [`Ty`] is an index into a table of [`Shape`]s, and solving an unknown links it to another entry, as in
//! union-find. Types share their parts and so can be exponentially large, which is why each walk over one has a budget.

use crate::base::{Schema, Type};
use crate::rules::check::types::MAX_TYPE_SIZE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ty(u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Unknown,
    /// An unknown that has been solved.
    Same(Ty),
    /// Any type but a list or a map. It has no parts that could be unknown.
    Simple(Type),
    List(Ty),
    Map(Ty, Ty),
}

#[derive(Default)]
pub(super) struct Inference {
    shapes: Vec<Shape>,
}

impl Inference {
    pub fn add(&mut self, shape: Shape) -> Ty {
        self.shapes.push(shape);
        Ty(self.shapes.len() as u32 - 1)
    }

    pub fn unknown(&mut self) -> Ty {
        self.add(Shape::Unknown)
    }

    pub fn known(&mut self, ty: &Type) -> Ty {
        let shape = match ty {
            Type::List(item) => Shape::List(self.known(item)),
            Type::Map(key, value) => Shape::Map(self.known(key), self.known(value)),
            _ => Shape::Simple(ty.clone()),
        };
        self.add(shape)
    }

    fn root(&self, mut ty: Ty) -> Ty {
        while let Shape::Same(next) = self.shapes[ty.0 as usize] {
            ty = next;
        }
        ty
    }

    /// Never [`Shape::Same`].
    pub fn shape(&self, ty: Ty) -> Shape {
        self.shapes[self.root(ty).0 as usize].clone()
    }

    /// Makes two types equal, and returns whether that is possible. A failure may leave some unknowns solved.
    pub fn unify(&mut self, a: Ty, b: Ty) -> bool {
        self.unify_within(a, b, &mut { MAX_TYPE_SIZE })
    }

    fn unify_within(&mut self, a: Ty, b: Ty, budget: &mut usize) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        match (self.shape(a), self.shape(b)) {
            _ if a == b => true,
            _ if !spend(budget) => false,
            (_, Shape::Unknown) => self.solve(b, a),
            (Shape::Unknown, _) => self.solve(a, b),
            (Shape::List(a), Shape::List(b)) => self.unify_within(a, b, budget),
            (Shape::Map(k, v), Shape::Map(l, w)) => self.unify_within(k, l, budget) && self.unify_within(v, w, budget),
            (a, b) => a == b,
        }
    }

    fn solve(&mut self, unknown: Ty, ty: Ty) -> bool {
        let is_finite = self.avoids(ty, unknown, &mut { MAX_TYPE_SIZE });
        if is_finite {
            self.shapes[unknown.0 as usize] = Shape::Same(ty);
        }
        is_finite
    }

    /// The occurs check: whether `unknown` is no part of `ty`. Without it, `x = [x]` would make an infinite type.
    fn avoids(&self, ty: Ty, unknown: Ty, budget: &mut usize) -> bool {
        spend(budget)
            && match self.shape(ty) {
                Shape::List(item) => self.avoids(item, unknown, budget),
                Shape::Map(key, value) => self.avoids(key, unknown, budget) && self.avoids(value, unknown, budget),
                _ => self.root(ty) != unknown,
            }
    }

    /// The final type. What nothing constrains, such as the items of a list that is always empty, becomes a number.
    pub fn settled(&self, ty: Ty) -> Type {
        self.settled_within(ty, &mut { MAX_TYPE_SIZE })
    }

    fn settled_within(&self, ty: Ty, budget: &mut usize) -> Type {
        match self.shape(ty) {
            _ if !spend(budget) => Type::Number,
            Shape::Unknown | Shape::Same(_) => Type::Number,
            Shape::Simple(ty) => ty,
            Shape::List(item) => Type::List(self.settled_within(item, budget).into()),
            Shape::Map(k, v) => Type::Map(self.settled_within(k, budget).into(), self.settled_within(v, budget).into()),
        }
    }

    /// The type as a message shows it, with `_` for what is unknown.
    pub fn name(&self, ty: Ty, schema: &Schema) -> String {
        const DEPTH_SHOWN: usize = 6;
        self.name_within(ty, schema, DEPTH_SHOWN)
    }

    fn name_within(&self, ty: Ty, schema: &Schema, depth: usize) -> String {
        let inner = |ty| if depth == 0 { "…".to_owned() } else { self.name_within(ty, schema, depth - 1) };
        match self.shape(ty) {
            Shape::Unknown => "_".to_owned(),
            Shape::List(item) => format!("List<{}>", inner(item)),
            Shape::Map(key, value) => format!("Map<{}, {}>", inner(key), inner(value)),
            _ => schema.type_name(&self.settled(ty)),
        }
    }
}

fn spend(budget: &mut usize) -> bool {
    budget.checked_sub(1).map(|left| *budget = left).is_some()
}
