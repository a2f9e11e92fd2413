//! The checker accepts what the prover finds, and refuses each kind of forgery.

use std::sync::Arc;

use super::prover::Prover;
use super::tree::Subject;
use super::{Focus, conclusions};
use crate::base::{Facts, Value};
use crate::eval::{Database, Shared};
use crate::rules::Var;
use crate::trace::proof::{Claim, ClaimId, InputFacts, Instance, Proof, Reason, checker};
use crate::trace::replay::Replay;
use crate::{plan, testing};

const RULES: &str = "
.decl edge(a: number, b: number)
edge(1, 2). edge(2, 1). edge(2, 3).
.decl path(a: number, b: number)
path(a, b) :- path(a, b).
path(a, c) :- path(a, b), path(b, c).
path(a, b) :- edge(a, b).
.decl end(a: number)
end(b) :- b in [1, 2, 3], !edge(b, _).
.decl degree(a: number, n: number)
degree(a, n) :- a in [1, 2], n = count : { edge(a, _) }.
.function sign(n: number): number
sign(0) = 0.
sign(_) = 1.
.decl signed(n: number, s: number)
signed(n, s) :- n in [0, 5], s = sign(n).
.decl all(a: number)
all(a) :- a in [1], forall b in [2, 3] { path(a, b) }.
.function either(a: number, b: number): number
either(a, b) = a bor b.
@[join = either]
.decl bits(at: number, mask: number)
bits(1, 1). bits(2, 2). bits(3, 4).
bits(b, mask) :- bits(a, mask), edge(a, b).
";

/// Why the proof of `fact`, which is sound, is refused once `forge` has changed it.
fn refusal(fact: &str, forge: impl FnOnce(&mut Proof, ClaimId)) -> String {
    let rules = testing::rules(RULES);
    let (plan, facts) = (plan::lower(&rules), Facts::new(&rules.schema));
    let inputs = InputFacts::of(&rules, &facts);
    let (shared, terms) = Shared::new(&rules, &plan, facts, None, Vec::new());
    let database = Database::new(Arc::new(shared), terms, None);
    let replay = Replay::new(&database);
    let mut prover = Prover::new(&replay, &inputs);
    let subjects = conclusions(&mut prover, &[], Focus::Fact(fact)).unwrap();
    let roots: Vec<_> = subjects.iter().filter_map(Subject::claim).collect();
    prover.complete(&roots);
    let check = |proof: &Proof| checker::check(proof, &roots, &database, &inputs);
    assert!(check(&prover.proof).unwrap() > 0);
    let mut forged = prover.proof.clone();
    forge(&mut forged, roots[0]);
    check(&forged).unwrap_err()
}

fn instance<'p, 'r>(proof: &'p mut Proof<'r>, id: ClaimId) -> &'p mut Instance<'r> {
    let Some(Reason::Rule(instance)) = &mut proof.reasons[id] else { panic!("it is not by a rule") };
    instance
}

fn set_last_column(proof: &mut Proof, id: ClaimId, number: i64) {
    let Claim::Fact(_, row) = &mut proof.claims[id] else { panic!("it is not a fact") };
    *row.last_mut().unwrap() = Value::small(number).unwrap();
}

/// Changes the last column, and the variable in it to match.
fn conclude_instead(variable: &'static str, number: i64) -> impl FnOnce(&mut Proof, ClaimId) {
    move |proof, id| {
        set_last_column(proof, id, number);
        let instance = instance(proof, id);
        let var = instance.clause.variables.iter().position(|it| it.name == variable).unwrap();
        instance.bindings.bind(Var(var as u32), Value::small(number).unwrap());
    }
}

#[test]
fn a_conclusion_must_be_its_rules_head() {
    assert!(
        refusal("path(1, 3)", |proof, id| set_last_column(proof, id, 4)).contains("does not match its rule's head")
    );
}

#[test]
fn a_premise_must_be_the_fact_that_the_rule_needs() {
    let swap = |proof: &mut Proof, id| instance(proof, id).supports.swap(0, 1);
    assert!(refusal("path(1, 3)", swap).contains("does not establish `path(a, b)`"));
    assert!(refusal("path(1, 3)", |proof, id| _ = instance(proof, id).supports.pop()).contains("leaves a premise out"));
}

#[test]
fn a_premise_needs_a_derivation_of_its_own() {
    let forget = |proof: &mut Proof, id| {
        let premise = instance(proof, id).supports[0][0];
        proof.reasons[premise] = None;
    };
    assert!(refusal("path(1, 3)", forget).contains("has no derivation"));
    assert!(refusal("path(1, 3)", |proof, id| proof.reasons[id] = Some(Reason::Given)).contains("not an input fact"));
}

#[test]
fn a_step_may_not_rest_on_itself() {
    // Each step is right: path(1, 1) and path(1, 2) give path(1, 2), and so path(1, 1) with path(2, 1).
    let tie = |proof: &mut Proof, id| {
        let mut circular = instance(proof, id).clone();
        let one_to_two = circular.supports[0][0];
        circular.supports = vec![vec![id], vec![one_to_two]];
        for (var, variable) in circular.clause.variables.iter().enumerate() {
            let value = Value::small(if variable.name == "c" { 2 } else { 1 }).unwrap();
            circular.bindings.bind(Var(var as u32), value);
        }
        proof.reasons[one_to_two] = Some(Reason::Rule(circular));
    };
    assert!(refusal("path(1, 1)", tie).contains("rests on itself"));
}

#[test]
fn negations_aggregates_and_functions_are_evaluated_again() {
    assert!(refusal("end(3)", conclude_instead("b", 2)).contains("does not establish `!edge(b, _)`"));
    assert!(refusal("degree(2, 2)", conclude_instead("n", 1)).contains("count"));
    assert!(refusal("signed(0, 0)", conclude_instead("s", 1)).contains("does not establish `s = sign(n)`"));
}

#[test]
fn a_forall_needs_every_element() {
    assert!(refusal("all(1)", |proof, id| _ = instance(proof, id).supports[1].pop()).contains("forall"));
    let repeat = |proof: &mut Proof, id| {
        let elements = &mut instance(proof, id).supports[1];
        elements[1] = elements[0];
    };
    assert!(refusal("all(1)", repeat).contains("forall"));
}

#[test]
fn a_join_needs_all_that_it_joins() {
    let drop_one = |proof: &mut Proof, id: ClaimId| {
        let Some(Reason::Join(operands)) = &mut proof.reasons[id] else { panic!("it is no join") };
        operands.pop();
    };
    assert!(refusal("bits(3, 7)", drop_one).contains("is not the join of its premises"));
}
