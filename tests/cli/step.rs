//! `rulecheck step`

use crate::support::{Folder, Run, run};

fn step(program: &str, flags: &str) -> Run {
    Folder::with(&[("a.tal", program)]).run(&format!("step a.tal {flags}"))
}

#[test]
fn the_product_goes_through_the_states_on_paper() {
    let expected = " 0  {r1 -> 2, r2 -> 2, r3 -> 0, r4 -> halt}  prod: r3 := 0          E-Mov
 1  {r1 -> 2, r2 -> 2, r3 -> 0, r4 -> halt}        jump loop        E-Jump
 2  {r1 -> 2, r2 -> 2, r3 -> 0, r4 -> halt}  loop: if r1 jump done  E-IfNeq
 3  {r1 -> 2, r2 -> 2, r3 -> 0, r4 -> halt}        r3 := r2 + r3    E-Add
 4  {r1 -> 2, r2 -> 2, r3 -> 2, r4 -> halt}        r1 := r1 + -1    E-Add
 5  {r1 -> 1, r2 -> 2, r3 -> 2, r4 -> halt}        jump loop        E-Jump
 6  {r1 -> 1, r2 -> 2, r3 -> 2, r4 -> halt}  loop: if r1 jump done  E-IfNeq
 7  {r1 -> 1, r2 -> 2, r3 -> 2, r4 -> halt}        r3 := r2 + r3    E-Add
 8  {r1 -> 1, r2 -> 2, r3 -> 4, r4 -> halt}        r1 := r1 + -1    E-Add
 9  {r1 -> 0, r2 -> 2, r3 -> 4, r4 -> halt}        jump loop        E-Jump
10  {r1 -> 0, r2 -> 2, r3 -> 4, r4 -> halt}  loop: if r1 jump done  E-IfEq
11  {r1 -> 0, r2 -> 2, r3 -> 4, r4 -> halt}  done: jump r4          E-Jump
12  {r1 -> 0, r2 -> 2, r3 -> 4, r4 -> halt}  halt: jump halt        E-Jump
ends in a loop: state 12 leads back to state 12
";
    for backend in ["auto", "interpreter"] {
        assert_eq!(run(&format!("step --backend {backend} examples/tal0/product.tal")).exits(0).stdout, expected);
    }
}

#[test]
fn an_ill_typed_program_runs_until_it_is_stuck() {
    run("examples/tal0/stuck.tal").exits(1).prints("error[T-Jump]");
    run("step examples/tal0/stuck.tal")
        .exits(1)
        .prints("stuck after 1 step: `r1` is the integer 5, but a jump needs a label");
}

#[test]
fn each_way_of_being_stuck_is_named() {
    for (code, why) in [
        ("r1 := a; r1 := r1 + 1", "`r1` is the label a, but an integer is needed"),
        ("r1 := r1 + a", "`a` is the label a, but an integer is needed"),
        ("r1 := a; if r1 jump a", "`r1` is the label a, but an integer is needed"),
        ("if r1 jump 7", "`7` is the integer 7, but a jump needs a label"),
        ("if r1 jump b", "the label `b` is not defined"),
    ] {
        step(&format!("a: {code}; jump a machine {{}} start a"), "").exits(1).prints(why);
    }
    step("a: jump a machine {} start b", "").exits(1).prints("stuck after 0 steps: the label `b` is not defined");
    step("a: if r1 jump 7; jump a machine { r1 = 1 } start a", "").exits(0).prints("state 1 leads back to state 0");
}

#[test]
fn a_run_that_never_repeats_uses_up_its_steps() {
    let counter = "a: r1 := r1 + 1; jump a machine {} start a";
    step(counter, "").exits(0).prints("1000  {r1 -> 500}").prints("used up its 1000 steps");
    assert_eq!(step(counter, "--steps 3").exits(0).prints("used up its 3 steps").stdout.lines().count(), 5);
}

#[test]
fn a_sum_beyond_64_bits_is_a_limit_and_not_a_stuck_machine() {
    for start in [1, -1] {
        let doubling = format!("a: r1 := r1 + r1; jump a machine {{ r1 = {start} }} start a");
        step(&doubling, "").exits(2).prints("the sum does not fit in 64 bits");
    }
}

#[test]
fn the_machine_is_its_rules() {
    run("step --drop E-Add examples/tal0/product.tal").exits(1).prints("stuck after 3 steps: no rule applies");
}

#[test]
fn what_cannot_be_run_is_refused() {
    step("a: jump a", "").exits(2).complains("no machine to run");
    step("a: r1 := 1", "").exits(1).complains("the `jump` that ends the block");
    run("step examples/cb/list.cb").exits(2).complains("`step` runs TAL-0 programs");
    run("step absent.tal").exits(2).complains("absent.tal");
}
