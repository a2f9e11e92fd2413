//! A copy of a rule that can be changed for print.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Column, Type, with_stack};
use crate::rules::core::{Expr, Part, Piece, Premise, PremiseKind, Rules, Template, Var, Variable, record_definitions};

pub(super) struct Draft {
    pub variables: Vec<Variable>,
    /// For a function's clause, the parameters and then any result.
    pub head: Vec<Expr>,
    pub body: Vec<Premise>,
}

/// Whether a relation or function with this notation prints the column `at`.
pub(super) fn is_printed(notation: &Option<Template>, columns: &[Column], at: usize) -> bool {
    columns[at].is_shown() && notation.as_ref().is_none_or(|it| it.prints(at))
}

impl Draft {
    /// On paper, a context that a rule ignores still has its letter.
    pub fn name_ignored(&mut self, columns: &[Column]) {
        for (expr, column) in self.head.iter_mut().zip(columns) {
            if matches!(expr, Expr::Wildcard) && self.variables.iter().all(|variable| variable.name != column.name) {
                *expr = Expr::Var(Var(self.variables.len() as u32));
                self.variables.push(Variable::of_column(&column.name, column));
            }
        }
    }

    /// Where a constructor is written `_`, as Cb's type of `*nil` is, a wildcard of its type is named after its column.
    pub fn name_ambiguous_wildcards(&mut self, columns: &[Column], rules: &Rules) {
        let taken = self.variables.iter().map(|variable| variable.name.clone()).collect();
        let mut namer =
            Namer { rules, variables: &mut self.variables, taken, counts: FxHashMap::default(), is_denied: false };
        namer.arguments(self.head.iter_mut().collect(), columns);
        self.body.iter_mut().for_each(|premise| namer.premise(premise));
        record_definitions(&mut self.variables, &self.body);
    }
}

struct Namer<'a> {
    rules: &'a Rules,
    variables: &'a mut Vec<Variable>,
    taken: FxHashSet<String>,
    /// The last number that was put after each column's name.
    counts: FxHashMap<&'a str, usize>,
    /// Under a negation a name would read as "for some", so `…` stands for "any" there.
    is_denied: bool,
}

impl<'a> Namer<'a> {
    fn premise(&mut self, premise: &mut Premise) {
        let columns = match premise.kind {
            PremiseKind::Atom(relation, _) => self.rules.columns(relation),
            PremiseKind::Holds(function, _) => &self.rules.function(function).parameters,
            _ => &[],
        };
        let was_denied = self.is_denied;
        self.is_denied |= matches!(premise.kind, PremiseKind::Not(_));
        let (expressions, bodies) = premise.kind.parts_mut();
        self.arguments(expressions, columns);
        bodies.iter_mut().flatten().for_each(|nested| with_stack(|| self.premise(nested)));
        self.is_denied = was_denied;
    }

    fn arguments(&mut self, arguments: Vec<&mut Expr>, columns: &'a [Column]) {
        for (at, argument) in arguments.into_iter().enumerate() {
            match (&*argument, columns.get(at)) {
                (Expr::Wildcard, Some(column)) if self.has_underscore(&column.ty) => *argument = self.named(column),
                (Expr::Construct(constructor, _), _) => {
                    let fields = self.rules.schema.fields(*constructor);
                    with_stack(|| self.arguments(argument.parts_mut().collect(), fields));
                }
                _ => with_stack(|| self.arguments(argument.parts_mut().collect(), &[])),
            }
        }
    }

    fn has_underscore(&self, ty: &Type) -> bool {
        let Type::Data(index) = ty else { return false };
        let constructors = &self.rules.schema.data_types[*index].constructors;
        let mut notations = constructors.iter().filter_map(|it| self.rules.constructor_notations.get(it));
        notations.any(|Template(pieces)| matches!(&pieces[..], [Piece::Text(text)] if text == "_"))
    }

    fn named(&mut self, column: &'a Column) -> Expr {
        let mut name = if self.is_denied { "…".to_owned() } else { column.name.clone() };
        let count = self.counts.entry(&column.name).or_default();
        while !self.is_denied && !self.taken.insert(name.clone()) {
            *count += 1;
            name = format!("{}{count}", column.name);
        }
        self.variables.push(Variable::of_column(&name, column));
        Expr::Var(Var(self.variables.len() as u32 - 1))
    }
}
