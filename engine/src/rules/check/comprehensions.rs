//! Lowers each list comprehension to a hidden recursion over its lists.
//!
//! ```text
//! ts = [t for e in es { type(g, e, t) }]       becomes       each(es, g, ts)
//!
//! each([], _, []).
//! each([e | es], g, [t | ts]) :- type(g, e, t), each(es, g, ts).
//! ```
//!
//! In a rule, `each` is a judgement, so its body may be in the rule's own recursion. In a function it is a function,
//! for the same reason. So is one that only computes, which is cheaper.

use crate::base::{Column, Location, RelationDecl, RelationId, Type, Value, with_stack};
use crate::rules::core::{
    Clause, Collect, Expr, Forall, ForallRange, Function, FunctionClause, FunctionId, MAX_COLUMNS, Premise,
    PremiseKind, Purpose, Relation, Rules, Var, Variable,
};
use crate::rules::syntax::Problems;

struct Lowering<'a> {
    rules: &'a mut Rules,
    problems: &'a mut Problems,
}

/// The clause that a comprehension stands in.
#[derive(Clone, Copy)]
struct Owner<'a> {
    variables: &'a [Variable],
    source: &'a Location,
    is_function: bool,
}

pub(super) fn lower(rules: &mut Rules, problems: &mut Problems) {
    let mut clauses = std::mem::take(&mut rules.clauses);
    let mut lowering = Lowering { rules, problems };
    for Clause { variables, source, body, .. } in &mut clauses {
        lowering.body(body, Owner { variables, source, is_function: false });
    }
    for index in 0..lowering.rules.functions.len() {
        let mut clauses = std::mem::take(&mut lowering.rules.functions[index].clauses);
        for FunctionClause { variables, source, body, .. } in clauses.iter_mut().flatten() {
            lowering.body(body, Owner { variables, source, is_function: true });
        }
        lowering.rules.functions[index].clauses = clauses;
    }
    rules.clauses.splice(..0, clauses);
}

fn hidden(kind: PremiseKind, location: &Location) -> Premise {
    let mut premise = Premise::new(kind, location.clone(), |_| true);
    premise.is_hidden = true;
    premise
}

impl Lowering<'_> {
    /// Inner comprehensions go first, so the body that a recursion takes over has none.
    fn body(&mut self, body: &mut Vec<Premise>, owner: Owner) {
        for at in (0..body.len()).rev() {
            let premise = &mut body[at];
            premise.kind.parts_mut().1.iter_mut().for_each(|nested| with_stack(|| self.body(nested, owner)));
            let PremiseKind::Forall(Forall { range: ForallRange::Lists(lists), alternatives, collects: Some(collect) }) =
                &premise.kind
            else {
                continue;
            };
            let (location, shared) = (&premise.location, &premise.shared);
            let recursion =
                self.recursion(Comprehension { lists, shared, alternatives, collect: *collect, location }, owner);
            let mut call = premise.rewritten_as(recursion, premise.purpose);
            call.is_hidden = true;
            // A `forall` with no body tests that the lengths match, and can say so if they do not.
            let is_in_step = (lists.len() > 1).then(|| {
                let forall =
                    Forall { range: ForallRange::Lists(lists.clone()), alternatives: vec![Vec::new()], collects: None };
                premise.rewritten_as(PremiseKind::Forall(forall), Purpose::Implied)
            });
            body.splice(at..=at, is_in_step.into_iter().chain([call]));
        }
    }

    /// Adds the recursion to the rules, and gives the premise that uses it.
    fn recursion(&mut self, comprehension: Comprehension, owner: Owner) -> PremiseKind {
        let Comprehension { lists, shared, alternatives, collect, location } = comprehension;
        let only_computes =
            matches!(alternatives, [only] if only.iter().all(|it| matches!(it.kind, PremiseKind::Equal(..))));
        let mut variables = owner.variables.to_vec();
        let mut rest_of = |item: Var| {
            variables.push(Variable::new("rest", Type::List(Box::new(variables[item.0 as usize].ty.clone()))));
            Var(variables.len() as u32 - 1)
        };
        let (tails, items) =
            (Vec::from_iter(lists.iter().map(|(element, _)| rest_of(*element))), rest_of(collect.item));
        let column = |var: &Var| {
            let Variable { name, ty, notation, .. } = variables[var.0 as usize].clone();
            Column { name, ty, is_in: *var != items, notation, is_optional: false, is_hidden: false }
        };
        let columns = Vec::from_iter(tails.iter().chain(shared).chain([&items]).map(column));
        if columns.len() > MAX_COLUMNS {
            let message =
                format!("this list comprehension uses over {MAX_COLUMNS} lists and variables, which is the limit");
            self.problems.error_at(location.clone(), message);
        }
        let row = |lists: Vec<Expr>, result| {
            Vec::from_iter(lists.into_iter().chain(shared.iter().copied().map(Expr::Var)).chain([result]))
        };
        let cell = |item, rest| Expr::List(vec![Expr::Var(item)], Box::new(Expr::Var(rest)));
        let is_function = owner.is_function || only_computes;
        let (function, relation) =
            (FunctionId(self.rules.functions.len() as u32), RelationId(self.rules.relations.len() as u32));
        let call = |mut row: Vec<Expr>| match row.pop_if(|_| is_function) {
            Some(result) => PremiseKind::Equal(result, Expr::Call(function, row)),
            None => PremiseKind::Atom(relation, row),
        };
        let clause = |head, body| Clause {
            name: None,
            location: location.clone(),
            source: owner.source.clone(),
            doc: None,
            variables: variables.clone(),
            relation,
            head,
            body,
            message: None,
            at: None,
            is_hidden: true,
        };
        let empty = Expr::Constant(Value::EMPTY_LIST);
        // It ends with the shortest list, so that lists which are out of step are one error and not two.
        let ends = (0..lists.len()).map(|ended| {
            let lists = (0..lists.len()).map(|at| if at == ended { empty.clone() } else { Expr::Wildcard });
            clause(row(lists.collect(), empty.clone()), Vec::new())
        });
        let steps = alternatives.iter().map(|body| {
            let cells = lists.iter().zip(&tails).map(|((element, _), &tail)| cell(*element, tail)).collect();
            let rest = call(row(tails.iter().copied().map(Expr::Var).collect(), Expr::Var(items)));
            clause(row(cells, cell(collect.item, items)), [&body[..], &[hidden(rest, location)]].concat())
        });
        let clauses = vec![ends.collect(), steps.collect()];
        if is_function {
            self.add_function(location, columns, clauses)
        } else {
            self.add_judgement(location, columns, clauses)
        }
        call(row(lists.iter().map(|(_, list)| list.clone()).collect(), Expr::Var(collect.list)))
    }

    fn add_function(&mut self, location: &Location, mut parameters: Vec<Column>, clauses: Vec<Vec<Clause>>) {
        let (result, arity) = (parameters.pop().map(|column| column.ty), parameters.len());
        let clauses = clauses.into_iter().map(|all| all.into_iter().map(|it| FunctionClause::of(it, arity)).collect());
        self.rules.functions.push(Function {
            name: location.text().to_owned(),
            location: location.clone(),
            doc: None,
            parameters,
            result,
            is_input: false,
            is_equality: false,
            clauses: clauses.collect(),
            notation: None,
            precedence: None,
            message: None,
            is_hidden: true,
        });
    }

    fn add_judgement(&mut self, location: &Location, columns: Vec<Column>, clauses: Vec<Vec<Clause>>) {
        let (name, [is_input, is_counterexample, is_recent]) = (location.text().to_owned(), [false; 3]);
        self.rules.schema.relations.push(RelationDecl { name, columns, is_input, is_counterexample, is_recent });
        self.rules.relations.push(Relation { is_hidden: true, ..Relation::plain(location.clone()) });
        self.rules.clauses.extend(clauses.into_iter().flatten());
    }
}

struct Comprehension<'a> {
    /// The variable for each element, and its list.
    lists: &'a [(Var, Expr)],
    /// The variables of the rule that its body and item use.
    shared: &'a [Var],
    alternatives: &'a [Vec<Premise>],
    collect: Collect,
    location: &'a Location,
}
