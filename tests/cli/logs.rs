//! `--trace` and `--profile`.

use crate::support::Folder;

const RULES: &str = r#".frontend sexp
.decl zero(e: Node) .decl next(e: Node, a: Node) .input zero, next
.decl value(in e: Node, n: number)
@[rule = "ZERO"] value(e, 0) :- zero(e).
@[rule = "NEXT"] value(e, n + 1) :- next(e, a), value(a, n).
@[goal] .decl ok(in e: Node)
ok(e) :- value(e, _).
"#;

/// What the flag logs. It must leave standard output as it is.
fn log(flag: &str) -> String {
    let folder = Folder::with(&[("r.dl", RULES), ("p.sexp", "(next (next zero))")]);
    let run = folder.run(&format!("{flag} --rules r.dl --format json p.sexp")).exits(0);
    assert_eq!(run.stdout, folder.run("--rules r.dl --format json p.sexp").stdout);
    run.stderr
}

#[test]
fn trace_logs_each_fact_with_its_rule() {
    let expected = [
        "ZERO (r.dl:4): value(zero, 0)",
        "NEXT (r.dl:5): value((next zero), 1)",
        "NEXT (r.dl:5): value((next (next zero)), 2)",
        "ok (r.dl:7): ok((next (next zero)))",
    ];
    let log = log("--trace");
    assert_eq!(log.lines().count(), expected.len(), "{log}");
    assert!(log.lines().zip(expected).all(|(line, fact)| line.ends_with(fact)), "{log}");
}

#[test]
fn profile_counts_the_facts_of_each_rule() {
    let log = log("--profile");
    for (rule, facts) in [("ZERO (r.dl:4)", 1), ("NEXT (r.dl:5)", 2), ("ok (r.dl:7)", 1)] {
        assert!(log.lines().any(|line| line.ends_with(rule) && line.contains(&format!(" {facts} facts"))), "{log}");
    }
}
