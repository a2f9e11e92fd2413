//! `rulecheck run` and `rulecheck facts --out`.

use crate::support::{ACCEPTED, Folder, REJECTED, Run, command, run};

const TYPES: &str = ".type T = A {} | B {s: symbol, t: T}\n.type R = [n: number, s: symbol]\n";

/// A folder whose copy.dl reads and writes the relation `r`.
fn copying(columns: &str, input: &str, output: &str, facts: &str) -> Folder {
    let program = format!("{TYPES}.decl r({columns})\n.input r({input})\n.output r({output})\n");
    Folder::with(&[("copy.dl", &program), ("r.facts", facts)])
}

fn copied(columns: &str, input: &str, output: &str, facts: &str) -> String {
    let folder = copying(columns, input, output, facts);
    folder.run("run copy.dl -D new/out").exits(0);
    folder.read("new/out/r.csv")
}

#[test]
fn a_dash_prints_the_relations() {
    let output = run("run examples/datalog/reach.dl -F examples/datalog/facts -D -").exits(0).stdout;
    assert_eq!(output, "---------------\ndead\nf\tcalls_made\n===============\nold_parse\t2\n===============\n");
}

#[test]
fn every_type_is_written_as_it_is_read() {
    let columns = "n: number, s: symbol, t: T, r: R, l: List<symbol>, m: Map<symbol, R>, e: Node";
    let rows = "-9223372036854775808\t[a, \"b\t$B(x y, $A)\tnil\t[]\t{}\t7\n\
                5\t\t$A\t[1, é]\t[a, \"b, \\\"c\\\"\", \"\"]\t{a: [2, b], \"k:\": nil}\t0\n";
    assert_eq!(copied(columns, "", "", rows), rows);
    assert_eq!(copied("", "", "", "()\n"), "()\n");
    assert_eq!(copied("", "", "", ""), "");
}

#[test]
fn rows_come_out_once_and_in_order() {
    assert_eq!(copied("n: number, s: symbol", "", "", "\u{feff}0x10\tb\r\n\r\n-0b11\ta\t\r\n16\tb"), "-3\ta\n16\tb\n");
    let many: String = (0..60_000).map(|n| format!("{n}\ts{n}\n")).collect();
    assert!(copied("n: number, s: symbol", "", "", &many) == many);
}

#[test]
fn a_fact_that_is_given_twice_counts_once() {
    let program = ".decl r(a: number, b: number) .input r\n.decl n(x: number) .output n\nn(count : { r(_, _) }).";
    let long_run: String = (0..20).chain([0]).map(|b| format!("1\t{b}\n")).collect();
    for (facts, count) in [("1\t1\n1\t2\n1\t1\n", "2\n"), ("2\t1\n1\t1\n2\t1\n", "2\n"), (&long_run, "20\n")] {
        let folder = Folder::with(&[("a.dl", program), ("r.facts", facts)]);
        folder.run("run a.dl").exits(0);
        assert_eq!(folder.read("n.csv"), count, "{facts}");
    }
}

#[test]
fn directives_choose_the_layout() {
    let input = r#"delimiter=",", headers=true, columns="2:0""#;
    assert_eq!(copied("n: number, r: R", input, "headers=true", "a,b,c\n[1, x],unused,3\n"), "n\tr\n3\t[1, x]\n");
    let quoted = "1,\"a, \"\"b\"\"\nc\"\n";
    assert_eq!(copied("n: number, s: symbol", "rfc4180=true", "rfc4180=true", quoted), quoted);
    copying("n: number", "IO=sqlite", "", "").run("run copy.dl").exits(2).complains("`IO=sqlite` is not supported");

    let folder =
        Folder::with(&[("a.dl", ".decl r(n: number) .input r(IO=stdin) .output r(filename=\"x\") .printsize r")]);
    Run::of(&mut command(&folder.path(""), "run a.dl"), "1\n2\n").exits(0).prints("r\t2\n");
    assert_eq!(folder.read("x"), "1\n2\n");
}

#[test]
fn a_header_in_another_order_is_pointed_out() {
    let run = |facts| copying("a: symbol, b: symbol", "headers=true", "", facts).run("run copy.dl").exits(0);
    run("B\ta\nx\ty\n").complains("r.facts:1:1").complains(r#"add `columns="1:0"`"#);
    assert_eq!([run("a\tb\nx\ty\n").stderr, run("from\tto\nx\ty\n").stderr], ["", ""]);
}

#[test]
fn a_bad_row_is_located_and_nothing_is_written() {
    for (row, place, message) in [
        ("x\ta\t$A", "2:1", "expected a whole number of at most 64 bits, found `x`, in the column `n`"),
        ("9223372036854775808\ta\t$A", "2:1", "at most 64 bits"),
        ("1\ta", "2:4", "this row has 2 values, but needs 3"),
        ("1 a $A", "2:1", "with a tab between values"),
        ("1\ta\t$A\tmore", "2:8", "this row has 4 values, but needs 3"),
        ("1\té\t$B(x, $C)", "2:11", "expected `$` and a constructor of T, found `$C`"),
        ("1\ta\t$B(x, $A", "2:13", "expected `)`, found nothing"),
    ] {
        let folder = copying("n: number, s: symbol, t: T", "", "", &format!("1\ta\t$A\n{row}\nlater\n"));
        folder.run("run copy.dl").exits(2).complains(message).complains(&format!("--> r.facts:{place}\n"));
        assert!(!folder.path("r.csv").exists());
    }
    for record in ["[1, a", "1, a]", "[1, a]]", "[[1, a]", "[1]", "[1, a, b]", "[x, a]"] {
        copying("r: R", "", "", &format!("[1, a]\n{record}\n")).run("run copy.dl").exits(2).complains("--> r.facts:2:");
    }
    copying("e: Node", "", "", "4000000000\n").run("run copy.dl").exits(2).complains("numbered densely");
}

#[test]
fn a_missing_file_points_at_its_directive() {
    copying("n: number", "", "", "")
        .run("run copy.dl -F none")
        .exits(2)
        .complains("none/r.facts")
        .complains("copy.dl:4:8");
}

#[test]
fn a_fault_leaves_the_old_output() {
    let folder = Folder::with(&[("a.dl", ".decl a(n: number) .output a a(2). a(n * n) :- a(n)."), ("a.csv", "old")]);
    folder.run("run a.dl").exits(2).complains("overflows");
    assert_eq!(folder.read("a.csv"), "old");
}

#[test]
fn deep_terms_are_read_and_written() {
    let row = format!("{}$A{}\n", "$B(s, ".repeat(20_000), ")".repeat(20_000));
    assert!(copied("t: T", "", "", &row) == row);
}

#[test]
fn facts_that_were_written_out_get_the_same_verdict() {
    let folder = Folder::with(&[("good.cb", ACCEPTED), ("bad.cb", REJECTED), ("broken.cb", "fn")]);
    folder.run("facts good.cb --out good").exits(0);
    assert_eq!(folder.read("good/num.facts"), "0\t0\n");
    folder.run("run cb -F good").exits(0);
    folder.run("facts bad.cb --out bad").exits(0);
    folder.run("run cb -F bad").exits(1).complains("error[BINOP-REST]").complains("at node #");
    folder.run("facts broken.cb --out broken").exits(1);
    assert!(!folder.path("broken").exists());
}
