//! Past a limit there is a message that names it, and below one there is an answer.

use crate::support::{ACCEPTED, Folder, Run, command, nested, run, with_tree_rules};

/// The flags, file name and text of a program of each language that nests this deep, and its exit status.
fn deep_programs(depth: usize) -> [(&'static str, &'static str, String, i32); 7] {
    let nested = |open, inner, close| nested(depth, open, inner, close);
    let literal = r#"{"type": "Literal", "value": 1, "raw": "1"}"#;
    let binary = format!(r#"{{"type": "BinaryExpression", "operator": "+", "left": {literal}, "right": "#);
    let statement = format!(r#"{{"type": "ExpressionStatement", "expression": {}}}"#, nested(&binary, literal, "}"));
    [
        ("", "a.cb", format!("fn main() -> int {{ return {}; }}", nested("-(", "nil", ")")), 1),
        ("", "a.c0", format!("int main() {}", nested("{", "return 0;", "}")), 0),
        ("", "a.sv", format!("module m; wire a = {}; endmodule", nested("~(", "1'b1", ")")), 0),
        ("", "a.tal", format!("l: Code{{r1: {}}} jump r1", nested("Code{r1: ", "Int", "}")), 1),
        ("--rules sexp.dl", "a.sexp", nested("(add (num 1) ", "(var y)", ")"), 1),
        ("--rules starter.dl", "a.fun", nested("let x = 1 in ", "y", ""), 1),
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

/// Runs plain Datalog that diverges, and gives the start of the message and each note.
fn divergence(rules: &str, max_facts: u32) -> Vec<String> {
    let folder = Folder::with(&[("a.dl", &format!(".decl n(x: number) .output n\n{rules}"))]);
    let stderr = folder.run(&format!("run a.dl --max-facts {max_facts}")).exits(2).stderr;
    let remarks =
        stderr.lines().filter_map(|line| line.strip_prefix("error: ").or(line.trim().strip_prefix("= note: ")));
    remarks.map(|remark| remark.split(": the limit").next().unwrap().to_owned()).collect()
}

#[test]
fn the_rule_that_diverges_is_named_with_its_first_facts() {
    let join = ".function most(a: number, b: number): number most(a, b) = max(a, b).
        @[join = most] .decl d(k: number, x: number) d(1, 0). d(2, 5). n(x) :- d(_, x).";
    let context = r#"@[notation = "Γ"] .type Env = List<number> @[notation = "{g} ⊢ ok"] .decl j(in g: Env)"#;
    for (rules, expected) in [
        (
            "n(0).\nn(x) :- n(x), x < 0.\nn(x + 2) :- n(x).",
            &["`n` kept growing by the rule at a.dl:4", "it derived n(2)", "then n(4)", "then n(6)"][..],
        ),
        (
            r#".decl j(in x: number) n(1) :- j(0). @[rule = "UP"] j(x) :- j(x + 1)."#,
            &["the goals of `j` kept growing by rule UP", "it asked j(1)", "then j(2)", "then j(3)"],
        ),
        (
            &format!(r#"{context} n(1) :- j([]). @[rule = "WEAK"] j(g) :- j([0 | g])."#),
            &[
                "the goals of `j` kept growing by rule WEAK",
                "it asked [0] ⊢ ok",
                "then [0, 0] ⊢ ok",
                "then [0, 0, 0] ⊢ ok",
            ],
        ),
        (
            r#".decl m(x: number) n(0). @[rule = "COPY"] m(x) :- n(x). @[rule = "NEXT"] n(x + 1) :- m(x)."#,
            &[
                "`n` kept growing by rule NEXT",
                "it derived n(1)",
                "then n(2)",
                "then n(3)",
                "about as much came from rule COPY",
            ],
        ),
        (
            &format!(r#"{join} @[rule = "RISE"] d(2, x + 1) :- d(2, x)."#),
            &["`d` kept growing by rule RISE", "it offered d(2, 6)", "then d(2, 7)", "then d(2, 8)"],
        ),
        (
            ".function f(x: number): number f(x) = f(x + 1). n(f(0)).",
            &["function `f` kept being called with new arguments", "it was called as f(0)", "then f(1)", "then f(2)"],
        ),
        (
            r#".function f(x: number): number f(x) = x + 1. n(0). @[rule = "STEP"] n(f(f(f(x)))) :- n(x)."#,
            &["`n` kept growing by rule STEP", "it derived n(3)", "then n(6)", "then n(9)"],
        ),
        (
            r#".decl j(in x: number) @[rule = "UP"] j(x) :- j(x + 1).
                .function f(x: number) f(x) :- j(x). n(1) :- f(0)."#,
            &["the goals of `j` kept growing by rule UP", "it asked j(1)", "then j(2)", "then j(3)"],
        ),
    ] {
        assert_eq!(divergence(rules, 20_000), expected);
    }
}

#[test]
fn calls_that_are_nested_too_deep_are_shown() {
    let remarks = divergence(".function f(x: number): number f(x) = f(x + 1). n(f(0)).", 2_000_000);
    assert_eq!(remarks[..2], ["calls of `f` are nested 500000 deep, which is the limit", "it was called as f(0)"]);
}

#[test]
fn a_large_innocent_relation_is_not_blamed() {
    let down = r#".decl a(x: number) a(range(0, 350)). @[rule = "DOWN"] n(x - 1) :- n(x), x < 0."#;
    for innocent in [
        ".decl big(x: number, y: number) big(x, y) :- a(x), a(y). n(-1) :- big(1, 1).",
        "n(-1). n(350 * x + y) :- a(x), a(y).",
        ".decl p(x: number, y: number) n(-1) :- p(0, 349).
         .decl e(x: number, y: number) e(x, x + 1) :- a(x). p(x, y) :- e(x, y). p(x, z) :- p(x, y), e(y, z).",
    ] {
        let remarks = divergence(&format!("{down} {innocent}"), 200_000);
        assert_eq!(remarks[..2], ["`n` kept growing by rule DOWN", "it derived n(-2)"], "{innocent}");
    }
}

#[test]
fn a_variant_that_diverges_shows_one_expression_growing() {
    let rules = ".extends \"cb\"\n@[rule = \"LIFT\"] type(g, e, $Ptr(t)) :- type(g, e, t).";
    let folder =
        Folder::with(&[("a.dl", rules), ("a.cb", &ACCEPTED.replace("return 0", "let x: int; x = 1; return 2"))]);
    for command in ["", "explain"] {
        let run = folder.run(&format!("{command} --rules a.dl --max-facts 20000 a.cb")).exits(2);
        let text = run.stdout + &run.stderr;
        assert!(text.contains("`type` kept growing by rule LIFT"), "{text}");
        let (subject, _) = text.split_once("it derived ").unwrap().1.split_once(" : &int\n").unwrap();
        assert!(["&&int", "&&&int"].iter().all(|ty| text.contains(&format!("then {subject} : {ty}\n"))), "{text}");
    }
}

#[test]
fn divergence_in_a_unit_reads_the_same_on_any_number_of_threads() {
    let rules = r#".frontend sexp .decl num(e: Node, n: number) .input num
        @[unit] .decl j(in n: number) @[rule = "END"] j(n) :- n >= 0. @[rule = "SINK"] j(n) :- n < 0, j(n - 1).
        @[error = "bad"] .decl bad(e: Node) bad(e) :- num(e, n), !j(n)."#;
    let program: String = (1..20_000).map(|n| format!("(num {})", if n % 6000 == 0 { -n * 100 } else { n })).collect();
    let folder = Folder::with(&[("a.dl", rules), ("p.sexp", &program)]);
    let outputs = ["1", "2", "5"].map(|threads| {
        let mut command = command(&folder.path(""), "--rules a.dl --max-facts 90000 p.sexp");
        Run::of(command.env("RAYON_NUM_THREADS", threads), "")
            .exits(2)
            .prints("by rule SINK")
            .prints("it asked j(-")
            .stdout
    });
    assert!(outputs.iter().all(|output| *output == outputs[0]), "{outputs:?}");
}

#[test]
fn a_spent_budget_reads_the_same_on_both_backends() {
    let [interpreted, compiled] = ["interpreter", "ascent"]
        .map(|backend| run(&format!("--backend {backend} --max-facts 3 examples/cb/list.cb")).exits(2).stdout);
    assert!(interpreted == compiled && compiled.contains("it derived"), "{interpreted}{compiled}");
}
