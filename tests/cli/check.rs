//! `rulecheck PATH...`

use serde_json::json;

use crate::support::{ACCEPTED, Folder, REJECTED, Run, command, repository, run};

const WARNS: &str = r#".extends "cb"
@[warning = "a zero"] .decl zero(e: Node)
@[rule = "ZERO"] zero(e) :- num(e, 0)."#;

fn programs() -> Folder {
    Folder::with(&[("good.cb", ACCEPTED), ("bad.cb", REJECTED), ("torn.cb", "fn main(")])
}

#[test]
fn the_worst_verdict_is_the_exit_status_and_one_bad_file_stops_no_other() {
    let folder = programs();
    assert_eq!(folder.run("good.cb").exits(0).stdout, "1 file accepted\n");
    folder.run("good.cb bad.cb torn.cb").exits(1).prints("3 files: 1 accepted, 2 rejected; 2 errors");
    let all = folder.run("--format json torn.cb gone.cb bad.cb good.cb").exits(2).prints("cannot read gone.cb");
    let verdicts: Vec<_> = all.json().iter().map(|report| report["verdict"].clone()).collect();
    assert_eq!(verdicts, ["syntax-error", "unchecked", "type-error", "ok"]);
}

#[test]
fn json_has_the_rule_the_span_and_the_shown_relations() {
    let report = &programs().run("--format json --show num --backend interpreter bad.cb").exits(1).json()[0];
    assert_eq!((&report["file"], &report["backend"]), (&json!("bad.cb"), &json!("interpreter")));
    let diagnostic = &report["diagnostics"][0];
    assert_eq!((&diagnostic["severity"], &diagnostic["rule"]), (&json!("error"), &json!("BINOP-REST")));
    assert_eq!(diagnostic["span"], json!({"start": 45, "end": 46, "line": 3, "column": 12}));
    assert_eq!(report["relations"], json!({"num": [[{"start": 49, "end": 50, "line": 3, "column": 16}, 1]]}));
}

#[test]
fn warnings_past_the_hundredth_take_one_line_each() {
    let program = format!("fn main() -> int {{\n  let x: int;\n{}  return nil;\n}}\n", "  x = 0;\n".repeat(102));
    let folder = Folder::with(&[("warns.dl", WARNS), ("a.cb", &program)]);
    let run = folder.run("--rules warns.dl a.cb").exits(1).prints("102 |   x = 0;").prints("105 |   return nil;");
    run.prints("one line each\n\na.cb:103:7: warning[ZERO]: a zero\na.cb:104:7: warning[ZERO]: a zero\n\n");
}

#[test]
fn show_ranges_over_the_goals_that_were_asked() {
    programs().run("--show type good.cb").exits(0).prints("1:27 `0`, int)");
    programs().run("--show typo good.cb").exits(2).complains("no relation `typo`");
}

#[test]
fn shipped_rules_run_on_ascent_and_changed_ones_never_pretend_to() {
    let folder = programs();
    for set in rulecheck_rules::NAMES {
        let is_compiled =
            option_env!("RULECHECK_COMPILE").map_or(*set != "cb-2025", |sets| sets.split(',').any(|name| name == *set));
        let report = &folder.run(&format!("--format json --rules {set} good.cb")).json()[0];
        assert_eq!(report["backend"], if is_compiled { "ascent" } else { "interpreter" }, "{set}");
    }
    folder.run("--backend ascent --drop NIL good.cb").exits(2).complains("were not compiled in");
}

#[test]
fn an_edit_to_a_rule_file_counts_on_the_next_run() {
    let (folder, rules) = (programs(), rulecheck_rules::text("cb.dl").unwrap());
    folder.write("sum.cb", "fn main() -> int { return nil + 1; }");
    folder.write("mine.dl", rules);
    folder.run("--rules mine.dl sum.cb").exits(1).prints("--> mine.dl:");
    folder.write("mine.dl", rules.replace("type(g, left, l), same(l, $Int)", "type(g, left, _)"));
    folder.run("--rules mine.dl sum.cb").exits(0);
}

#[test]
fn each_typing_rule_is_needed_by_a_valid_program() {
    const RULES: &str = "NUM ID NIL NEG DEREF BINOP-EQ BINOP-REST ARRAY FIELD ECALL-INTERNAL ECALL-EXTERN BREAK CONTINUE \
        RETURN-1 RETURN-2 ASSIGN-EXP ASSIGN-NEW SCALL-INTERNAL SCALL-EXTERN IF WHILE PROGRAM GLOBAL STRUCT FUNCTION";
    const VALID: &str = "examples/cb/list.cb examples/cb/sieve.cb";
    run(VALID).exits(0);
    for rule in RULES.split_whitespace() {
        run(&format!("--drop {rule} {VALID}")).exits(1);
    }
    run(&format!("--drop NILL {VALID}")).exits(2).complains("NILL");
}

#[test]
fn folders_are_searched_in_order_for_known_extensions() {
    let folder = Folder::with(&[
        ("in/b.CB", ACCEPTED),
        ("in/a/é x.cb", ACCEPTED),
        ("in/.hidden/c.cb", REJECTED),
        ("in/notes.txt", ""),
        ("out/notes.txt", ""),
    ]);
    let files: Vec<_> = folder.run("--format json in").exits(0).json().iter().map(|r| r["file"].clone()).collect();
    assert_eq!(files, ["in/a/é x.cb", "in/b.CB"]);
    folder.run("out").exits(2).prints("there is nothing to check in out");
    folder.run("in/notes.txt").exits(2).prints("cannot tell which rules to use");
}

#[test]
fn a_slip_on_the_command_line_gets_advice() {
    let folder = programs();
    ["mine.dl", "a.sv", "a.sexp", "project/rulecheck.toml", "project/in/a.sexp"]
        .iter()
        .for_each(|name| folder.write(name, ""));
    for (arguments, advice) in [
        ("--rules cb facts good.cb", "put it before all options"),
        ("explian good.cb", "did you mean the command `explain`?"),
        ("check good.cb", "checking needs no command"),
        ("--drop NIL good.cb a.sv", "and some need `sv`"),
        ("mine.dl", "this is a rule file"),
        ("a.sexp", "a rule file that says `.frontend sexp`"),
        ("project/in/a.sexp", "work in project, where its rulecheck.toml applies"),
        ("project", "other files need `--rules`"),
        ("explain project", "project is a folder"),
        ("explain gone", "cannot read gone"),
        ("new other --watch", "reads no files"),
    ] {
        let run = folder.run(arguments).exits(2);
        assert!([run.stdout, run.stderr].concat().contains(advice), "{arguments}");
    }
    folder.run("help explain").exits(0).prints("Examples:");
    folder.run("--rules c0 good.cb").exits(1).prints("by its name this file is cb, but these rules read it as c0");
}

#[test]
fn standard_input_needs_rules_and_is_read_once() {
    let piped = |arguments| Run::of(&mut command(repository(), arguments), REJECTED);
    piped("--rules cb -").exits(1).prints("error[BINOP-REST]");
    piped("-").exits(2).prints("cannot tell which rules to use for standard input");
    piped("--rules cb - -").exits(2).complains("only once");
}

#[test]
fn rules_that_cannot_be_used_name_the_cause() {
    let folder = programs();
    folder.write("typo.dl", ".extends \"cb\"\ntype(_, e, $Int) :- nun(e, _).");
    folder.write("aimless.dl", ".frontend cb");
    folder.write("plain.dl", ".decl edge(a: number)");
    for (rules, cause) in [
        ("typo.dl", "typo.dl:2:21"),
        ("aimless.dl", "has no goal"),
        ("plain.dl", "names no front end"),
        ("gone.dl", "cannot read gone.dl"),
        ("cbb", "there is no rule set `cbb`"),
    ] {
        assert_eq!(folder.run(&format!("--rules {rules} good.cb")).exits(2).complains(cause).stdout, "");
    }
}

#[test]
fn warnings_reject_only_when_denied() {
    let folder = Folder::with(&[("good.cb", ACCEPTED), ("warns.dl", WARNS)]);
    folder.run("--rules warns.dl good.cb").exits(0).prints("warning[ZERO]: a zero");
    folder.run("--rules warns.dl --deny-warnings good.cb").exits(1).prints("error[ZERO]: a zero");
    folder.write("rulecheck.toml", "[warnings]\nZERO = 'deny'");
    folder.run("--rules warns.dl good.cb").exits(1);
    folder.write("rulecheck.toml", "deny-warnings = true\n[warnings]\nZERO = 'allow'");
    assert_eq!(folder.run("--rules warns.dl good.cb").exits(0).stdout, "1 file accepted\n");
}

#[test]
fn output_to_a_pipe_has_no_escapes_and_logs_go_to_standard_error() {
    let folder = Folder::with(&[("bad.cb", &REJECTED.replace("1);", "1); // \x1b[2J"))]);
    let quiet = folder.run("bad.cb").exits(1);
    assert!(!quiet.stdout.contains('\x1b') && quiet.stderr.is_empty());
    assert_eq!(folder.run("-v bad.cb").complains("parse").stdout, quiet.stdout);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = Run::of(command(repository(), "examples/cb").stdout(writer), "").exits(2);
    assert_eq!(closed.stderr, "");
}
