//! Warns of a constructor that a variant adds, and that a function which had a clause for each of the others lacks.
//!
//! A call with no clause just fails, and a premise such as `!(a in ftv(t))` may then hold.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Type, with_stack};
use crate::rules::check::declarations::Names;
use crate::rules::check::strata::Graph;
use crate::rules::core::{Function, Rules};
use crate::rules::syntax::ast::{Expr, ExprKind, Head, Literal, LiteralKind, Rule, Signature};
use crate::rules::syntax::{Problems, Program};

/// The layer that removed a clause which is still there.
const NEVER: u32 = u32::MAX;

/// What one clause accepts in one parameter.
struct Case<'a> {
    /// With none, it may accept any.
    constructors: Option<Vec<&'a str>>,
    layer: u32,
    removed_by: u32,
}

/// What some clauses accept in one parameter.
#[derive(Default)]
struct Coverage<'a> {
    listed: FxHashSet<&'a str>,
    has_catch_all: bool,
}

pub(super) fn warn(program: &Program, names: &Names<'_>, rules: &Rules, graph: &Graph, problems: &mut Problems) {
    let base = program.rules.iter().chain(program.retired.iter().map(|it| &it.0)).map(|rule| rule.layer).min();
    let is_extended = |layer: u32| base.is_some_and(|base| layer > base);
    if !program.types.iter().any(|it| it.is_extension() && is_extended(it.layer)) {
        return;
    }
    let (declared, clauses) = (constructors(program), clauses(program));
    for function in rules.functions.iter().filter(|function| !function.clauses.is_empty()) {
        // A predicate that only lists constructors picks some out, and a new one is rightly not among them.
        let is_meant_for_all = LazyCell::new(|| function.result.is_some() || is_recursive(function, names, graph));
        for (at, parameter) in function.parameters.iter().enumerate() {
            let Type::Data(data) = parameter.ty else { continue };
            let all = rules.schema.data_types[data].constructors.iter().filter_map(|&it| rules.schema.declaration(it));
            let all: Vec<_> = all.filter_map(|constructor| declared.get(&*constructor.name).copied()).collect();
            let case = |&(rule, head, removed_by): &(_, _, u32)| Case::of(rule, head, at, removed_by);
            let cases: Vec<Case> = clauses.get(&*function.name).into_iter().flatten().map(case).collect();
            for constructor in forgotten(&all, &cases).into_iter().filter(|_| *is_meant_for_all) {
                report(function, at, constructor, problems);
            }
        }
    }
}

/// Each constructor by name, with the layer that declares it.
fn constructors(program: &Program) -> FxHashMap<&str, (&Signature, u32)> {
    let mut all = FxHashMap::default();
    for declaration in &program.types {
        all.extend(declaration.constructors().iter().map(|branch| (&*branch.name.text, (branch, declaration.layer))));
    }
    all
}

/// All that was ever written for each name, with the layer that removed it.
fn clauses(program: &Program) -> FxHashMap<&str, Vec<(&Rule, &Head, u32)>> {
    let mut all = FxHashMap::<_, Vec<_>>::default();
    let retired = program.retired.iter().map(|(rule, layer)| (rule, *layer));
    for (rule, removed_by) in program.rules.iter().map(|rule| (rule, NEVER)).chain(retired) {
        rule.heads.iter().for_each(|head| all.entry(&*head.name.text).or_default().push((rule, head, removed_by)));
    }
    all
}

/// The constructors that came after the function, when it was complete, and that none of its clauses accepts.
fn forgotten<'a>(constructors: &[(&'a Signature, u32)], cases: &[Case]) -> Vec<&'a Signature> {
    let now = Coverage::of(cases.iter().filter(|case| case.removed_by == NEVER));
    let Some(first) = cases.iter().map(|case| case.layer).min().filter(|_| !now.has_catch_all) else {
        return Vec::new();
    };
    let lists_all = |coverage: &Coverage| {
        constructors.iter().all(|(old, layer)| *layer > first || coverage.listed.contains(&*old.name.text))
    };
    let was_complete_under = |layer: u32| {
        let then = Coverage::of(cases.iter().filter(|case| case.layer < layer && case.removed_by >= layer));
        lists_all(if then.has_catch_all { &now } else { &then })
    };
    let missing = constructors.iter().filter(|(new, layer)| *layer > first && !now.listed.contains(&*new.name.text));
    missing.filter(|(_, layer)| was_complete_under(*layer)).map(|(new, _)| *new).collect()
}

impl<'a> Coverage<'a> {
    fn of(cases: impl Iterator<Item = &'a Case<'a>>) -> Self {
        let mut coverage = Coverage::default();
        for case in cases {
            coverage.listed.extend(case.constructors.iter().flatten());
            coverage.has_catch_all |= case.constructors.is_none();
        }
        coverage
    }
}

impl<'a> Case<'a> {
    fn of(rule: &'a Rule, head: &'a Head, at: usize, removed_by: u32) -> Self {
        let constructors = head.arguments.get(at).and_then(|pattern| match pattern.as_variable() {
            Some(variable) => required_by(&rule.body, variable),
            None => constructor_of(pattern).map(|name| vec![name]),
        });
        Case { constructors, layer: rule.layer, removed_by }
    }
}

fn constructor_of(pattern: &Expr) -> Option<&str> {
    if let ExprKind::Construct(name, _) = &pattern.kind { Some(&name.text) } else { None }
}

/// The constructors that a body allows a variable, if it names them as in `t = $Int` or `t in [$Int, $Bool]`.
fn required_by<'a>(body: &'a Literal, variable: &str) -> Option<Vec<&'a str>> {
    let is_it = |expr: &Expr| expr.as_variable() == Some(variable);
    with_stack(|| match &body.kind {
        LiteralKind::Equal(left, right) if is_it(left) => Some(vec![constructor_of(right)?]),
        LiteralKind::Equal(left, right) if is_it(right) => Some(vec![constructor_of(left)?]),
        LiteralKind::In(membership) if is_it(&membership.element) => match &membership.collection.kind {
            ExprKind::Brackets(items, None) => items.iter().map(constructor_of).collect(),
            _ => None,
        },
        LiteralKind::All(parts) => parts.iter().find_map(|part| required_by(part, variable)),
        LiteralKind::Any(parts) => {
            parts.iter().map(|part| required_by(part, variable)).collect::<Option<Vec<_>>>().map(|all| all.concat())
        }
        _ => None,
    })
}

fn is_recursive(function: &Function, names: &Names<'_>, graph: &Graph) -> bool {
    let Some(start) = names.callee(&function.name).map(|callee| graph.vertex(callee)) else { return false };
    let (mut pending, mut reached) = (vec![start], FxHashSet::default());
    while let Some(vertex) = pending.pop() {
        pending.extend(graph.edges[vertex].iter().map(|edge| edge.to).filter(|&to| reached.insert(to)));
    }
    reached.contains(&start)
}

/// A function with several parameters of the type gets the same message for each, and only the first is kept.
fn report(function: &Function, at: usize, Signature { name, fields, .. }: &Signature, problems: &mut Problems) {
    let fields: Vec<&str> = fields.iter().map(|field| &*field.name.text).collect();
    let pattern =
        format!("${}{}", name.text, if fields.is_empty() { String::new() } else { format!("({})", fields.join(", ")) });
    let arguments: Vec<&str> =
        (0..function.parameters.len()).map(|it| if it == at { &*pattern } else { "_" }).collect();
    let message = format!("`{}` has no clause for the new constructor `${}`", function.name, name.text);
    let head = format!("{}({})", function.name, arguments.join(", "));
    problems
        .warning(name.span, message)
        .related_at(function.location.clone(), format!("`{}` was complete without it", function.name))
        .help(format!("add a clause for `{head}`; if such a call is meant to fail, end that clause with `:- false.`"));
}
