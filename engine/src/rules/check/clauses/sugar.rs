//! Checks the expression after a production's `=>`, and makes a recipe of it.
//!
//! It is evaluated while the program is being read, when no rule can run yet. So it may use its fields, forms,
//! constructors, lists, built-in functions and the front end's input functions, and nothing else.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Context, Lowering};
use crate::base::{HIDDEN, Terms, Type};
use crate::grammar::Recipe;
use crate::rules::builtins::Evaluation;
use crate::rules::check::declarations::Names;
use crate::rules::core::{Expr, Rules};
use crate::rules::syntax::Problems;
use crate::rules::syntax::ast::{self, ExprKind, Mentions, Rule};

/// Recipes are run without a check on the stack.
const MOST_DEPTH: usize = 200;

pub(in crate::rules::check) struct Sugar<'a, 't> {
    pub clause: &'a Rule,
    /// The name and type of each part of the production, in order. One without a name has `_`.
    pub fields: Vec<(&'a str, Type)>,
    pub result: &'t Type,
}

pub(in crate::rules::check) fn recipe_of<'a>(
    Sugar { clause, fields, result }: Sugar<'a, '_>,
    names: &mut Names<'a>,
    rules: &Rules,
    constants: &mut Terms,
    problems: &mut Problems,
) -> Option<Recipe> {
    let (written, errors) = (clause.heads[0].result.as_ref()?, problems.error_count());
    refuse_strangers(written, &fields, problems);
    let mut context =
        Context { rule: clause, mentions: Mentions::default(), names, rules, constants, problems, premises: 0 };
    let mut late_records = FxHashSet::default();
    while context.problems.error_count() == errors {
        let known_records = late_records.len();
        let mut lowering = Lowering::new(&mut context, &mut late_records);
        for (name, ty) in &fields {
            let ty = lowering.inference.known(ty);
            lowering.fresh(name, ty);
        }
        let expr = lowering.of_type(written, result);
        lowering.settle_deferred();
        let is_plain = lowering.body.is_empty();
        if late_records.len() == known_records && context.problems.error_count() == errors {
            let recipe = recipe(&expr, rules, MOST_DEPTH).filter(|_| is_plain);
            if recipe.is_none() {
                context
                    .problems
                    .error(
                        written.span,
                        "sugar can only use its fields, forms, constructors, lists and built-in functions",
                    )
                    .help("to fold or map a list, give the list a sort of its own, with sugar for one item");
            }
            return recipe;
        }
    }
    None
}

/// Reports each variable that is no field.
fn refuse_strangers(written: &ast::Expr, fields: &[(&str, Type)], problems: &mut Problems) {
    let known = || fields.iter().map(|field| field.0).filter(|name| *name != "_");
    written.walk(&mut |part| match &part.kind {
        ExprKind::Variable(name) if known().all(|field| field != name) => {
            let help = format!("give a part that name, as in `{name}: Exp`");
            problems
                .error(part.span, format!("this production has no field `{name}`"))
                .help(help)
                .suggest(name, known());
        }
        ExprKind::Wildcard => _ = problems.error(part.span, "`_` has no value, and sugar needs one"),
        _ => {}
    });
}

fn recipe(expr: &Expr, rules: &Rules, depth: usize) -> Option<Recipe> {
    let depth = depth.checked_sub(if let Expr::List(items, _) = expr { items.len() } else { 1 })?;
    let mut parts = expr.parts().map(|part| recipe(part, rules, depth)).collect::<Option<Vec<_>>>()?;
    Some(match *expr {
        Expr::Var(var) => Recipe::Field(var.0 as usize),
        Expr::Wildcard => return None,
        Expr::Constant(value) => Recipe::Constant(value),
        Expr::Construct(constructor, _) => Recipe::Construct(constructor, parts),
        Expr::List(..) => {
            let tail = parts.pop()?;
            parts.into_iter().rfold(tail, |tail, head| Recipe::Cons(Box::new([head, tail])))
        }
        Expr::Builtin(builtin, _)
            if matches!(builtin.definition().evaluation, Evaluation::Sequence(_) | Evaluation::Combine(_)) =>
        {
            return None;
        }
        Expr::Builtin(builtin, _) => {
            let lacks = move || format!("`{}` has no result for this", builtin.definition().name);
            Recipe::Compute(Arc::new(move |terms, operands| builtin.apply(terms, operands)?.ok_or_else(lacks)), parts)
        }
        Expr::Call(function, _) => {
            let function = Some(rules.function(function)).filter(|function| function.is_input)?;
            Recipe::Ask(function.name.trim_end_matches(HIDDEN).to_owned(), parts)
        }
    })
}
