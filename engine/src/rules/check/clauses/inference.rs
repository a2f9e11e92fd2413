//! Types that are partly known, and their unification.

use crate::base::{Schema, Type};
use crate::rules::check::types::MAX_TYPE_SIZE;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ty(u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Unknown,
    Same(Ty),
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

    fn avoids(&self, ty: Ty, unknown: Ty, budget: &mut usize) -> bool {
        spend(budget)
            && match self.shape(ty) {
                Shape::List(item) => self.avoids(item, unknown, budget),
                Shape::Map(key, value) => self.avoids(key, unknown, budget) && self.avoids(value, unknown, budget),
                _ => self.root(ty) != unknown,
            }
    }

    /// What nothing constrains, such as the items of a list that is always empty, is taken to be a number.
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
