//! `rulecheck test`

use crate::support::{ACCEPTED, Folder, REJECTED, run};

#[test]
fn the_verdict_the_rule_and_the_line_must_all_be_right() {
    let folder = Folder::with(&[("helper.cb", ACCEPTED)]);
    folder.run("test .").exits(2).complains("no program says what it expects");
    for (text, status, output) in [
        (REJECTED.replace("1);", "1); // error: BINOP-REST"), 0, "1 test: 1 passed; 1 file with no expectation"),
        (REJECTED.replace("1);", "1); // error: NEG"), 1, "line 3: missing error NEG"),
        (REJECTED.replace("&int;", "&int; // error: BINOP-REST"), 1, "line 3: unexpected error BINOP-REST"),
        (format!("// expect: type-error\n{REJECTED}"), 0, "1 passed"),
        (format!("// expect: ok\n{REJECTED}"), 1, "expected ok, found type-error"),
        (format!("// expect: fine\n{REJECTED}"), 2, "line 1: unknown verdict `fine`"),
        (format!("// expect: ok\n// flags: --rulez x\n{REJECTED}"), 2, "--rulez"),
        (format!("//test error\n{REJECTED}"), 0, "1 passed"),
        (format!("//test error\n{ACCEPTED}"), 1, "expected an error, found ok"),
        (format!("//test return 0\n{ACCEPTED}"), 0, "1 passed"),
        (format!("//test return 0\n{REJECTED}"), 1, "expected ok, found type-error"),
    ] {
        folder.write("a.cb", text);
        folder.run("test .").exits(status).prints(output);
    }
}

#[test]
fn flags_are_relative_to_the_program() {
    let program = format!("// expect: ok\n// flags: --rules \"my own.dl\" --drop NEG\n{REJECTED}");
    let folder = Folder::with(&[("in/a.cb", &program), ("in/my own.dl", ".extends \"cb-pointer-arithmetic\"")]);
    folder.run("test --rules cb in").exits(0);
}

#[test]
fn bless_writes_what_then_passes_and_keeps_the_rest() {
    let stale = format!("// expect: ok\n{}", REJECTED.replace("&int;", "&int; // why // error: ID"));
    let folder = Folder::with(&[("stale.cb", &stale), ("torn.cb", "fn main(")]);
    folder.write("new.cb", format!("\u{feff}{}", ACCEPTED.replace('\n', "\r\n")));
    folder.run("test --bless .").exits(0).prints("3 blessed");
    assert_eq!(
        folder.read("stale.cb"),
        REJECTED.replace("&int;", "&int; // why").replace("1);", "1); // error: BINOP-REST")
    );
    assert_eq!(folder.read("new.cb"), "\u{feff}// expect: ok\r\nfn main() -> int { return 0; }\r\n");
    assert_eq!(folder.read("torn.cb"), "// expect: syntax-error\nfn main(");
    folder.run("test --bless .").exits(0).prints("3 tests: 3 passed\n");
}

#[test]
fn bless_never_cuts_into_the_program() {
    let string = "int main() { error(\"-- error: x\"); return 0; }\n";
    let comment = format!("/* error: none,\n we hope */ {ACCEPTED}");
    let folder = Folder::with(&[("string.c0", string), ("comment.cb", &comment)]);
    folder.run("test --bless .").exits(1).prints("its expectations cannot be removed");
    assert_eq!([folder.read("string.c0"), folder.read("comment.cb")], [format!("// expect: ok\n{string}"), comment]);
}

#[test]
fn bless_does_not_make_a_limit_the_expected_result() {
    let folder = Folder::with(&[("a.cb", ACCEPTED)]);
    folder.run("test --bless --max-file-size 1 a.cb").exits(2);
    folder.run("test --bless --max-facts 1 a.cb").exits(1).prints("could not be checked");
    assert_eq!(folder.read("a.cb"), ACCEPTED);
}

/// A program of numbers that must be positive and below 10.
const DIGITS: &str = r#".frontend cb
@[goal] .decl ok(in p: Node)
@[rule = "DIGIT"]
ok(p) :- program(p, _, _, _, _), num(_, n),
    n > 0,
    n < 10.
"#;

fn digit_tests() -> Folder {
    let program = |expected, n| format!("// expect: {expected}\nfn main() -> int {{ return {n}; }}");
    Folder::with(&[("digits.dl", DIGITS), ("five.cb", &program("ok", 5)), ("zero.cb", &program("type-error", 0))])
}

#[test]
fn mutate_lists_the_removals_that_no_test_notices() {
    let survivors = digit_tests().run("test --rules digits.dl --mutate .").exits(1);
    let survivors = survivors.prints("not noticed: digits.dl:6  DIGIT  n < 10\n").prints("1 noticed");
    assert!(!survivors.stdout.contains("n > 0"));
}

#[test]
fn coverage_tells_holding_from_failing() {
    let table = digit_tests().run("test --rules digits.dl --coverage .").exits(0);
    let table =
        table.prints("yes   yes   DIGIT  digits.dl:4\n").prints("yes   yes       n > 0\nyes   -         n < 10\n");
    table.prints("1 of 1 named rule hold in some test; of 4 premises, 4 hold and 1 fail\n");
    run("test --coverage tests/cb/statements/break-ok.cb").exits(0).prints("never hold: ALL-PATHS-RETURN, ARRAY,");
}

#[test]
fn the_tests_of_each_shipped_set_reach_all_its_named_rules() {
    for set in rulecheck_rules::NAMES {
        let table = run(&format!("test --coverage tests/{set}")).exits(0).prints("named rules hold in some test");
        assert_eq!(table.stdout.lines().find(|line| line.starts_with("never hold")), None, "{set}");
    }
}
