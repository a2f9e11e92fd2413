//! What a fault or a limit spoils, what it leaves alone, and what splitting a program into units must not change.

use crate::support::Folder;

const PRELUDE: &str = ".frontend sexp\n.decl num(e: Node, n: number)\n.input num\n@[goal] .decl ok(in e: Node)\n";
const NEGATIVE: &str = r#"@[error = "negative"] .decl negative(e: Node) negative(e) :- num(e, n), n < 0. "#;
const ENDLESS: &str = ".decl up(n: number) up(0). up(n + 1) :- up(n). ";
/// The goal reads an answer that only a plain relation asks for.
const READS: &str = ".decl double(in n: number, m: number) double(n, 2 * n). .decl seed() seed() :- double(1, _).
    ok(e) :- num(e, n), double(_, 2), 6 / n >= 0.";
const SIXTH: &str = ".decl sixth(in k: number, in e: Node, n: number) sixth(_, e, 6 / n) :- num(e, n).
    ok(e) :- sixth(0, e, _). ";

/// Checks one root for each number, each on a line. A diagnostic is expected as its line (0 for none) and a part of
/// its message.
#[track_caller]
fn check(rules: &str, flags: &str, roots: impl IntoIterator<Item = i32>, verdict: &str, expected: &[(u64, &str)]) {
    let program: String = roots.into_iter().map(|n| format!("(num {n})\n")).collect();
    let folder = Folder::with(&[("r.dl", &format!("{PRELUDE}{rules}")), ("p.sexp", &program)]);
    let run = folder.run(&format!("--rules r.dl --format json {flags} p.sexp"));
    let report = run.json().pop().unwrap_or_else(|| panic!("{}", run.stderr));
    let found = report["diagnostics"].as_array().unwrap();
    assert_eq!((report["verdict"].as_str(), found.len()), (Some(verdict), expected.len()), "{:.2000}", run.stdout);
    for (diagnostic, (line, text)) in found.iter().zip(expected) {
        assert_eq!(diagnostic["span"]["line"].as_u64().unwrap_or(0), *line, "{diagnostic}");
        assert!(diagnostic["message"].as_str().unwrap().contains(text), "{diagnostic}");
    }
    run.exits(["ok", "type-error", "unchecked"].iter().position(|&it| it == verdict).unwrap() as i32);
}

#[test]
fn units_can_read_earlier_answers() {
    check(READS, "", 1..20_000, "ok", &[]);
    let unit = r#"@[unit] .decl small(in e: Node) small(e) :- sixth(_, e, n), n < 6.
        @[error = "large"] .decl large(e: Node) large(e) :- num(e, _), !small(e)."#;
    check(&format!("{SIXTH}{unit}"), "", 1..20_000, "type-error", &[(1, "large")]);
}

#[test]
fn answers_that_are_only_filtered_reach_their_readers_from_every_unit() {
    let filter = r#".decl large(e: Node) large(e) :- sixth(_, e, n), n > 2, num(e, _).
        @[error = "large"] .decl reported(e: Node) reported(e) :- large(e)."#;
    let numbers = (3..20_000).chain([2]);
    check(
        &format!("{SIXTH}{filter}"),
        "",
        [1].into_iter().chain(numbers),
        "type-error",
        &[(1, "large"), (19_999, "large")],
    );
}

#[test]
fn thousands_of_goals_asked_at_once_are_all_answered() {
    let rules = ".decl small(in n: number) small(n) :- n < 9000.
        ok(e) :- num(e, n), all = list k : { k = range(0, n) }, forall k in all { small(k) }.";
    check(rules, "", [9000, 9001], "type-error", &[(2, "9000 < 9000")]);
}

#[test]
fn one_root_of_many_is_unchecked_and_another_rejected() {
    let rules = "ok(e) :- num(e, n), 1 / (n - 5) < 9, n != 8.";
    check(rules, "", 1..20_000, "type-error", &[(8, "8 ≠ 8"), (5, "divided by zero")]);
}

#[test]
fn a_root_with_a_fault_leaves_the_others_the_answers_that_they_read() {
    check(READS, "", [1, 0], "unchecked", &[(2, "divided by zero")]);
}

#[test]
fn a_function_does_not_remember_what_rests_on_a_fault() {
    let rules = ".decl one(in n: number) one(n) :- 1 / n = 1. .function f(n: number) f(n) :- one(n).
        ok(e) :- num(e, n), f(n).";
    check(rules, "", [0, 0, 1], "unchecked", &[(1, "divided by zero"), (2, "divided by zero")]);
}

#[test]
fn a_fault_in_a_function_or_join_belongs_to_the_root_that_meets_it() {
    let goal = "ok(e) :- num(e, n), f(n) = 1. .function f(n: number): number ";
    let two_results = format!("{goal} f(n) = x :- x in [n, n * n].");
    check(&two_results, "", [2, 0, 1], "type-error", &[(2, "f(0) = 1"), (1, "two different results")]);
    let endless = format!("{goal} f(0) = 0. f(1) = 1. f(n) = f(n + 1).");
    check(&endless, "--max-facts 5000", [2, 0, 1], "type-error", &[(2, "f(0) = 1"), (1, "--max-facts")]);
    let partial_join = ".function same(a: number, b: number): number same(a, a) = a.
        @[join = same] .decl v(in e: Node, n: number) v(e, n), v(e, n * n) :- num(e, n). ok(e) :- v(e, 1).";
    check(partial_join, "", [2, 0, 1], "type-error", &[(2, "has v 0, but 1"), (1, "must be total")]);
}

#[test]
fn a_fault_hides_no_error_that_does_not_rest_on_it() {
    let expected = [(1, "negative"), (0, "divided by zero")];
    let one = ".decl one(e: Node) one(e) :- num(e, n), 1 / n = 1. ";
    check(&format!("ok(_). {NEGATIVE} @[warning = \"one\"] {one}"), "", [-1, 0], "type-error", &expected);
    check(&format!("ok(_). {NEGATIVE} {one}"), "--show one", [-1, 0], "type-error", &expected);
    check(&format!("ok(e) :- one(e). {NEGATIVE} {one}"), "", [-1, 0], "type-error", &expected);
}

#[test]
fn a_limit_hides_no_error_that_does_not_rest_on_it() {
    let endless = format!(r#"{ENDLESS} @[error = "absent"] .decl absent(e: Node) absent(e) :- num(e, n), !up(n). "#);
    for rules in [format!("ok(_). {NEGATIVE} {endless}"), format!("ok(_). {endless} {NEGATIVE}")] {
        check(&rules, "--max-facts 5000", [-1, 9999], "type-error", &[(1, "negative"), (0, "`up` kept growing")]);
    }
}

#[test]
fn a_fault_never_turns_into_an_error() {
    let rules = r#".decl one(in e: Node) one(e) :- num(e, n), 1 / n = 1. ok(e) :- one(e).
        @[error = "other"] .decl other(e: Node) other(e) :- num(e, _), !one(e)."#;
    check(rules, "", [0], "unchecked", &[(1, "divided by zero")]);
    check(rules, "", [1, 0], "unchecked", &[(2, "divided by zero")]);
}

#[test]
fn some_of_the_answers_can_show_an_error_but_their_absence_cannot() {
    let present = r#"@[error = "negative"] .decl negative(e: Node) negative(e) :- sixth(_, e, n), n < 0."#;
    check(&format!("{SIXTH}{present}"), "", [-1, 0], "type-error", &[(1, "negative"), (2, "divided by zero")]);
    let absent = r#"@[error = "no value"] .decl lacks(e: Node) lacks(e) :- num(e, _), !sixth(_, e, _)."#;
    check(&format!("{SIXTH}{absent}"), "", [-1, 0], "unchecked", &[(2, "divided by zero")]);
}
