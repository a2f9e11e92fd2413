//! `rulecheck search`

use crate::support::{ACCEPTED, Folder, Run, command, repository, run};

const POINTERS: &str = "search --rules cb-pointer-arithmetic --against cb --seed 1 --tries 50000 examples/cb/list.cb";

#[test]
fn a_disagreement_is_shrunk_explained_and_real() {
    let folder = Folder::with(&[]);
    let found = Run::of(command(repository(), POINTERS).arg("--out").arg(folder.path("found.cb")), "").exits(1);
    found.prints("accepts this program, and rules/cb.dl rejects it").prints("error[BINOP-REST]");
    assert!(folder.read("found.cb").lines().count() <= 10, "{}", folder.read("found.cb"));
    folder.run("found.cb").exits(1);
    folder.run("--rules cb-pointer-arithmetic found.cb").exits(0);
}

#[test]
fn a_seed_repeats_a_run_on_any_number_of_threads() {
    let on = |threads| Run::of(command(repository(), POINTERS).env("RAYON_NUM_THREADS", threads), "").exits(1).stdout;
    assert_eq!(on("1"), on("3"));
}

#[test]
fn equal_rules_never_disagree() {
    run("search --against cb --seed 1 --tries 300 examples/cb").exits(0).prints("nothing found in 300 programs");
    run("search --against cb --tries 1 examples/cb/pointer.cb").exits(0).prints("start from valid programs");
}

#[test]
fn a_marked_relation_is_searched_for_among_accepted_programs() {
    let rules =
        ".extends \"cb\"\n@[counterexample] .decl by_zero(e: Node)\nby_zero(e) :- binop(e, $Div, _, r), num(r, 0).";
    let folder = Folder::with(&[("mine.dl", rules), ("a.cb", "fn main() -> int { return 0 + 6 / 3; }")]);
    folder
        .run("search --rules mine.dl --seed 1 --tries 5000 a.cb")
        .exits(1)
        .prints("it is a counterexample")
        .prints("by_zero(");
}

#[test]
fn a_search_that_cannot_start_says_why() {
    let folder = Folder::with(&[("good.cb", ACCEPTED), ("torn.cb", "fn main(")]);
    folder.run("search good.cb").exits(2).complains("marks no counterexample");
    folder.run("search --against cb torn.cb").exits(2).complains("no program to start from");
    folder.run("search --against cb gone.cb").exits(2).complains("cannot read gone.cb");
    folder.run("search --against cb --time 0 good.cb").exits(2).complains("above 0");
}
