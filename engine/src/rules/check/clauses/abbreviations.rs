//! Decides which variables print as a type's notation, and as which.
//!
//! An alias is the same type as what it stands for. So with `@[notation = "Γ"] .type Env = Map<symbol, Type>`, the
//! fields of `Record {fields: Map<symbol, Type>}` have the type of a context although they are none, and so has a
//! second alias that is written Δ. What tells them apart is how the columns that a variable stands in are declared.

use crate::base::Column;
use crate::rules::core::{Expr, Premise, PremiseKind, Rules, Variable};

/// Whether any column is declared with another notation than its type has.
pub(super) fn has_lookalikes(rules: &Rules) -> bool {
    let fields = rules.schema.constructors.iter().flat_map(|constructor| &constructor.fields);
    let parameters = rules.functions.iter().flat_map(|function| &function.parameters);
    let mut columns = rules.relation_ids().flat_map(|id| rules.columns(id)).chain(fields).chain(parameters);
    columns.any(|column| column.notation.as_ref() != rules.type_notations.get(&column.ty))
}

pub(super) fn name_by_type(variables: &mut [Variable], rules: &Rules) {
    variables.iter_mut().for_each(|variable| variable.notation = rules.type_notations.get(&variable.ty).cloned());
}

/// A variable that stands in columns takes the first notation that one of them is declared with, or has none.
pub(super) fn name_by_column(variables: &mut [Variable], head: (&[Expr], &[Column]), body: &[Premise], rules: &Rules) {
    let (mut rows, mut exprs) = (vec![head], Vec::from_iter(head.0));
    for premise in body {
        premise.walk(&mut |premise| {
            exprs.extend(premise.expressions());
            match &premise.kind {
                PremiseKind::Atom(id, arguments) => rows.push((arguments, rules.columns(*id))),
                PremiseKind::Holds(id, arguments) => rows.push((arguments, &rules.function(*id).parameters)),
                _ => {}
            }
        });
    }
    for expr in exprs {
        expr.walk(&mut |expr| match expr {
            Expr::Construct(id, fields) => rows.push((fields, rules.schema.fields(*id))),
            Expr::Call(id, arguments) => rows.push((arguments, &rules.function(*id).parameters)),
            _ => {}
        });
    }
    let mut places: Vec<_> = rows.into_iter().flat_map(|(arguments, columns)| arguments.iter().zip(columns)).collect();
    places.sort_by_key(|(_, column)| column.notation.is_none());
    for (argument, column) in places.into_iter().rev() {
        if let Expr::Var(var) = argument {
            variables[var.0 as usize].notation.clone_from(&column.notation);
        }
    }
}
