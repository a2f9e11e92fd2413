//! Past a limit there is a message that names it, and below one there is an answer.

use crate::support::{Folder, nested, run, with_tree_rules};

/// The flags, file name and text of a program of each language that nests this deep, and its exit status.
fn deep_programs(depth: usize) -> [(&'static str, &'static str, String, i32); 6] {
    let nested = |open, inner, close| nested(depth, open, inner, close);
    let literal = r#"{"type": "Literal", "value": 1, "raw": "1"}"#;
    let binary = format!(r#"{{"type": "BinaryExpression", "operator": "+", "left": {literal}, "right": "#);
    let statement = format!(r#"{{"type": "ExpressionStatement", "expression": {}}}"#, nested(&binary, literal, "}"));
    [
        ("", "a.cb", format!("fn main() -> int {{ return {}; }}", nested("-(", "nil", ")")), 1),
        ("", "a.c0", format!("int main() {}", nested("{", "return 0;", "}")), 0),
        ("", "a.sv", format!("module m; wire a = {}; endmodule", nested("~(", "1'b1", ")")), 0),
        ("", "a.tal", format!("l: Code{{r1: {}}} jump r1", nested("Code{r1: ", "Int", "}")), 1),
        ("--rules starter.dl", "a.sexp", nested("(add (num 1) ", "(var y)", ")"), 1),
        ("--rules json.dl", "a.json", format!(r#"{{"type": "Program", "body": [{statement}]}}"#), 0),
    ]
}

#[test]
fn a_limit_is_named_and_is_no_verdict() {
    run("--max-facts 3 examples/cb/list.cb").exits(2).prints("--max-facts");
    run("--max-file-size 10 examples/cb/list.cb").exits(2).prints("--max-file-size");
}

#[test]
fn ten_thousand_levels_are_checked() {
    let folder = with_tree_rules();
    for (flags, name, text, status) in deep_programs(10_000) {
        folder.write(name, text);
        folder.run(&format!("{flags} {name}")).exits(status).prints(["accepted", "error["][status as usize]);
    }
}

#[test]
fn ten_thousand_levels_are_printed_and_explained() {
    let folder = with_tree_rules();
    deep_programs(10_000).iter().for_each(|(_, name, text, _)| folder.write(name, text));
    folder.run("facts a.tal").exits(0).prints("$Code(");
    folder.run("widths a.sv").exits(0);
    folder.run("explain a.c0").exits(0);
}

#[test]
fn deeper_syntax_is_left_unchecked() {
    let folder = with_tree_rules();
    for (flags, name, text, _) in deep_programs(50_001) {
        folder.write(name, text);
        folder.run(&format!("{flags} {name}")).exits(2).prints("more than 50000 deep");
    }
}

#[test]
fn the_limit_on_nesting_can_be_moved() {
    let folder = with_tree_rules();
    folder.write("rulecheck.toml", "[limits]\nmax-nesting = 20");
    for (flags, name, text, status) in deep_programs(30) {
        folder.write(name, text);
        folder.run(&format!("{flags} {name}")).exits(2).prints("more than 20 deep").prints("--max-nesting");
        folder.run(&format!("--max-nesting 100 {flags} {name}")).exits(status);
    }
    folder.write("deep.cb", format!("fn main() -> int {{ return {}; }}", nested(60_000, "(", "0", ")")));
    folder.run("--max-nesting 70000 deep.cb").exits(0);
    folder.write("flat.c0", "#use <string>\nint main() { return 0; }\n");
    folder.run("--max-nesting 2 flat.c0").exits(0);
}

#[test]
fn every_way_to_diverge_names_the_relation_and_the_rule() {
    for (ty, first, rule) in [
        ("number", "0", "n(x + 1) :- n(x)."),
        ("number", "1", "n(x + y) :- n(x), n(y)."),
        ("number", "1", "n(x + 1) :- n(x), 0 < sum y : { y in range(0, x + 1) }."),
        ("Tree", "$Leaf", "n($Fork(x, y)) :- n(x), n(y)."),
        ("symbol", "\"a\"", "n(cat(x, x)) :- n(x)."),
        ("List<number>", "[1]", "n(append(x, x)) :- n(x)."),
        ("List<number>", "[1]", "n([1 | x]) :- n(x), !(2 in x)."),
        ("Map<number, number>", "{}", "n(m[length(m) := 1]) :- n(m)."),
    ] {
        let types = ".type Tree = Leaf {} | Fork {l: Tree, r: Tree}";
        let rules = format!("{types}\n.decl n(x: {ty})\n.output n\nn({first}).\n@[rule = \"GROW\"] {rule}");
        let folder = Folder::with(&[("a.dl", &rules), ("n.csv", "earlier")]);
        folder.run("run a.dl --max-facts 5000").exits(2).complains("`n` kept growing by rule GROW");
        assert_eq!(folder.read("n.csv"), "earlier");
    }
}

#[test]
fn so_does_work_that_derives_nothing() {
    let head = ".decl a(x: number)\na(range(0, 300)).\n.decl n(x: number)\n.output n\n";
    for (rules, message) in [
        (
            "@[rule = \"CROSS\"] n(w) :- a(w), a(x), a(y), a(z), w + x + y + z < 0.",
            "`n` took too long to derive by rule CROSS",
        ),
        (&format!("n(x) :- a(x), a(y), {}x < 0.", "y + ".repeat(50)), "`n` took too long to derive"),
        (".function f(x: number): number\nf(x) = f(x + 1).\nn(f(0)).", "`f` kept being called"),
    ] {
        Folder::with(&[("a.dl", &[head, rules].concat())]).run("run a.dl --max-facts 9000").exits(2).complains(message);
    }
}
