//! Rule files that nest as deep as programs may.

use crate::support::{Folder, nested};

const DEPTH: usize = 10_000;

const PRELUDE: &str = "
.frontend sexp
.type Nat = Z {} | S {of: Nat}
.type Pair = [head: number, tail: Pair]
.decl num(e: Node, n: number)
.input num
.function same(n: number): number
same(n) = n.
.decl zero(in n: number)
zero(0).
.decl nat(n: Nat)
nat($Z).
.decl nothing(p: Pair)
nothing(nil).
@[goal] .decl ok(in e: Node)
";

fn with_body(body: &str) -> Folder {
    let rules = format!("{PRELUDE}@[rule = \"DEEP\"] ok(e) :- num(e, n), {body}.");
    Folder::with(&[("r.dl", &rules), ("zero.sexp", "(num 0)"), ("one.sexp", "(num 1)")])
}

/// `body` holds if `n` is 0, and not if it is 1.
fn runs_everywhere(body: &str) {
    let folder = with_body(body);
    let reports = folder.run("--rules r.dl --format json zero.sexp one.sexp").exits(1).json();
    assert_eq!([&reports[0]["verdict"], &reports[1]["diagnostics"][0]["rule"]], ["ok", "DEEP"]);
    folder.run("explain --rules r.dl --verify zero.sexp").exits(0).prints("DEEP");
    folder.run("explain --rules r.dl one.sexp").exits(1).prints("DEEP");
    folder.run("typeset --rules r.dl").exits(0).prints("DEEP");
    folder.run("export r.dl").exits(0).prints("DEEP");
}

fn deep(open: &str, inner: &str, close: &str) -> String {
    nested(DEPTH, open, inner, close)
}

#[test]
fn operators_and_calls() {
    let expression = nested(DEPTH / 2, "same(-", &deep("", "n", " * 1"), ")");
    runs_everywhere(&format!("0 = {}", deep("(", &expression, ")")));
}

#[test]
fn terms_and_patterns() {
    let term = |inner| deep("$S(", inner, ")");
    runs_everywhere(&format!("nat(z), t = {}, t = {}, nat(y), n = 0", term("z"), term("y")));
}

#[test]
fn lists_records_and_maps() {
    let (list, record, map) = (deep("[n | ", "[]", "]"), deep("[n, ", "p", "]"), deep("", "{}", "[n := n]"));
    runs_everywhere(&format!("nothing(p), r = {record}, !nothing(r), length({list}) > 0, 0 = {map}[0]"));
}

#[test]
fn equations_that_bind_both_sides() {
    runs_everywhere(&format!(
        "{} = as({}, Pair), nothing(p), x = y",
        deep("[0, ", "[x, [0, p]]", "]"),
        deep("[0, ", "[n, [y, nil]]", "]")
    ));
}

#[test]
fn groups_of_premises() {
    runs_everywhere(&deep("(_ in [n], ", "n = 0", ")"));
}

#[test]
fn negations() {
    runs_everywhere(&deep("!", &deep("!(n >= 0, ", "zero(n)", ")"), ""));
}

#[test]
fn foralls() {
    runs_everywhere(&deep("forall n in [n] { ", "n = 0", " }"));
}

#[test]
fn foralls_around_a_judgement() {
    runs_everywhere(&nested(DEPTH / 10, "forall n in [n] { ", "zero(n)", " }"));
}

#[test]
fn aggregates() {
    runs_everywhere(&format!("1 = {}", deep("count : { 1 = ", "1 - n", " }")));
}

#[test]
fn blame_does_not_follow_every_element_at_every_level() {
    with_body(&nested(100, "forall _ in [1, 2] { ", "n = 0", " }"))
        .run("--rules r.dl one.sexp")
        .exits(1)
        .prints("error[DEEP]");
}

#[test]
fn what_multiplies_out_too_far_is_refused() {
    for (body, message) in [
        (deep("(n = 0; ", "n = 0", ")"), "over 4096 alternatives"),
        (nested(100, "!((n = 0; n = 1), ", "n = 0", ")"), "200000 premises"),
        (format!("w > 0, {}", nested(100, "n = max 1 : { ", "w = n", " }")), "witnesses of these aggregates"),
        (deep("forall _ in [1] { zero(n), ", "true", " }"), "more than 500 judgements"),
        (format!("_ = as([], {})", deep("List<", "number", ">")), "more than 256 parts"),
    ] {
        with_body(&body).run("lint r.dl").exits(2).complains(message);
    }
}

#[test]
fn the_limit_is_named_and_can_be_moved() {
    for body in [nested(60_000, "(", "n = 0", ")"), nested(60_000, "", "0 = n", " + 0")] {
        let folder = with_body(&body);
        folder.run("lint r.dl").exits(2).complains("more than 50000 deep, which is the limit (--max-nesting");
        folder.run("--rules r.dl --max-nesting 70000 zero.sexp").exits(0);
    }
    let folder = with_body(&nested(20, "!!", "n = 0", ""));
    folder.write("rulecheck.toml", "[limits]\nmax-nesting = 10");
    for command in ["lint", "export", "typeset --rules", "run"] {
        folder.run(&format!("{command} r.dl")).exits(2).complains("more than 10 deep");
        folder.run(&format!("{command} r.dl --max-nesting 30")).exits(2).complains("more than 30 deep");
    }
}
