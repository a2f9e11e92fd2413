//! `rulecheck explain`

use serde_json::Value;

use crate::support::{ACCEPTED, Folder, REJECTED, Run, command, run};

const SUM: &str = "fn main() -> int {\n  let x: int;\n  return -x + 1;\n}\n";
/// A string and a comment that would do harm if they were not escaped.
const HOSTILE: &str = "fn main() -> int { // </script><b> \\input{x} \u{1b}[31m \u{9b} $%&#^~ 漢\n return 0; }\n";

/// Datalog about no program. It has cycles, a negation, an aggregate and a join.
const GRAPH: &str = "\
.frontend cb
.decl edge(a: number, b: number)
edge(1, 2). edge(2, 1). edge(2, 3). edge(4, 1).
.decl path(a: number, b: number)
@[rule = \"LOOP\"] path(a, b) :- path(a, b).
@[rule = \"STEP\"] path(a, c) :- edge(a, b), path(b, c).
@[rule = \"UNIT\"] path(a, b) :- edge(a, b).
.decl source(a: number, reach: number)
source(a, n) :- edge(a, _), !edge(_, a), n = count : { path(a, _) }.
.function either(a: number, b: number): number
either(a, b) = a bor b.
@[join = either]
.decl bits(at: number, mask: number)
bits(1, 1). bits(2, 2). bits(4, 4).
bits(b, mask) :- bits(a, mask), edge(a, b).
";

fn explain(program: &str, options: &str) -> Run {
    Folder::with(&[("p.cb", program), ("graph.dl", GRAPH)]).run(&format!("explain p.cb {options}"))
}

fn steps(run: &Run) -> Vec<Value> {
    run.json()[0]["derivations"][0]["steps"].as_array().unwrap().clone()
}

#[test]
fn prints_a_construct_with_its_rules_and_places() {
    let expected = "\
[BINOP-REST] {x ↦ int} ⊢ -x + 1 : int  @3:10
├─ + ∉ [==, !=]
├─ [NEG] {x ↦ int} ⊢ -x : int  @3:10
│  └─ [ID] {x ↦ int} ⊢ x : int  @3:11
│     └─ int = {x ↦ int}[x]
└─ [NUM] {x ↦ int} ⊢ 1 : int  @3:15
";
    assert_eq!(explain(SUM, "--at 3:13").exits(0).stdout, expected);
    assert!(explain(SUM, "--at main").exits(0).stdout.starts_with("[FUNCTION]"));
    explain(SUM, "--at 9:1").exits(2).complains("conclude nothing about that place");
    explain(SUM, "--at 3").exits(2).complains("expected LINE:COLUMN");
}

#[test]
fn marks_what_fails_and_what_was_skipped() {
    let whole = explain(REJECTED, "").exits(1).prints("✗ [BINOP-REST]").prints("✗ &int = int  @3:12");
    whole.prints("? t = pointee(p)").prints("error[BINOP-REST]");
    assert!(explain(REJECTED, "--at 3:14").exits(1).stdout.starts_with("✗ [BINOP-REST]"));
    explain("fn main() -> int { break; return 0; }", "").exits(1).prints("the rule concludes only");
    explain("fn f() -> int { return 0; }", "").exits(1).prints("[MAIN] no_main(").prints("error: the program has no");
    explain("fn", "").exits(1).prints("error: expected");
}

#[test]
fn names_long_contexts() {
    let program = "let first: int, second: &int; fn main() -> int { let x: int; return x; }";
    explain(program, "")
        .exits(0)
        .prints("Γ₂ ⊢ x : int")
        .prints("where Γ₁ = {first ↦ int, second ↦ &int}")
        .prints("Γ₂ = Γ₁[x ↦ int]");
}

#[test]
fn json_is_a_flat_list_with_places_in_both_files() {
    let steps = steps(&explain(SUM, "--format json --at 3:13").exits(0));
    assert_eq!((&steps[0]["rule"], &steps[0]["status"]), (&"BINOP-REST".into(), &"holds".into()));
    assert_eq!(steps[0]["rule_source"]["file"], "rules/cb.dl");
    let negation = &steps[steps[0]["premises"][1].as_u64().unwrap() as usize];
    assert_eq!((&negation["span"]["start"], &negation["span"]["end"]), (&42.into(), &44.into()));
    assert!(negation["parts"].as_array().unwrap().contains(&serde_json::json!(["program", "-x"])));
}

#[test]
fn depth_and_size_are_limited_but_the_failure_is_kept() {
    assert_eq!(explain(SUM, "--at 3:13 --depth 0").stdout, "[BINOP-REST] {x ↦ int} ⊢ -x + 1 : int  @3:10  …\n");
    let long = format!("fn main() -> int {{ let x: int; {} x = nil; return x; }}", "x = 1; ".repeat(500));
    let cut = explain(&long, "--max-steps 60").exits(1).prints(" more\n").prints("is cut short").prints("✗ &_ = int");
    assert!(cut.stdout.lines().count() < 100);
}

#[test]
fn a_derivation_ten_thousand_deep_is_verified_and_printed_in_each_format() {
    let deep = format!("fn main() -> int {{ return {}1; }}", "- ".repeat(10_000));
    let all = explain(&deep, "--verify --max-steps 100000").exits(0).prints("proof checker accepts");
    assert!(all.stdout.matches("[NEG]").count() >= 10_000 && all.stdout.lines().all(|line| line.len() < 200));
    for format in ["json", "latex", "html"] {
        explain(&deep, &format!("--format {format} --max-steps 100000")).exits(0).prints("NUM");
    }
}

#[test]
fn a_fact_in_a_cycle_has_a_well_founded_derivation() {
    let expected = "[STEP] path(1, 3)\n├─ edge(1, 2)\n└─ [UNIT] path(2, 3)\n   └─ edge(2, 3)\n";
    assert_eq!(explain(ACCEPTED, "--rules graph.dl --fact path(1,3)").exits(0).stdout, expected);
    for fact in ["path(_,_)", "source(_,_)", "bits(_,_)"] {
        explain(ACCEPTED, &format!("--rules graph.dl --verify --fact {fact}")).exits(0).prints("proof checker accepts");
    }
    explain(ACCEPTED, "--rules graph.dl --fact source(4,_)").prints("source(4, 3)").prints("¬(edge(_, 4))");
    explain(ACCEPTED, "--rules graph.dl --fact bits(3,7)").prints("[either] bits(");
}

#[test]
fn a_fact_that_does_not_hold_has_an_attempt_for_each_rule() {
    let attempts = explain(ACCEPTED, "--rules graph.dl --fact path(1,4)").exits(1);
    attempts.prints("✗ [STEP] path(1, 4)").prints("✗ [UNIT] path(1, 4)").prints("✗ edge(1, 4)").prints("see (1)");
    explain(ACCEPTED, "--rules graph.dl --fact bits(3,1)").exits(1).prints("the join is 7");
}

#[test]
fn a_fact_may_have_nodes_terms_and_maps() {
    let ask = |fact| explain(ACCEPTED, &format!("--fact {fact}"));
    ask("type({}[\"#\":=$Ptr($Int)],#0,_)").exits(0).prints("[NUM] {# ↦ &int} ⊢ 0 : int");
    ask("type({},#0,$Ptr($Int))").exits(1).prints("✗ [NUM]");
    ask("type(_,#99,_)").exits(2).complains("no node #99");
    ask("type(_,#0,3)").exits(2).complains("`3` is not a value of type Type");
    ask("type(_)").exits(2).complains("`type` has 3 columns");
    ask("tipe(_)").exits(2).complains("no relation `tipe`");
    ask("type(").exits(2).complains("write it as in a rule file");
}

#[test]
fn a_method_is_shown_with_the_states_of_its_fixpoint() {
    run("explain --verify examples/jvm/join.j").exits(0).prints("[START]").prints("[FLOW]").prints("[join]");
    run("explain examples/jvm/factorial.j --at factorial@0").exits(0).prints("[START]");
}

#[test]
fn what_holds_in_a_header_is_not_unfolded() {
    let output = run("explain examples/search.c0").exits(0).stdout;
    let in_header: Vec<_> = output.lines().filter(|line| line.contains("@<conio>")).collect();
    assert!(!in_header.is_empty() && in_header.iter().all(|line| line.starts_with("├─ [FUNCTION_DECL]")));
}

#[test]
fn program_text_stays_text() {
    for format in ["text", "json", "latex", "html"] {
        let folder =
            Folder::with(&[("p.cb", HOSTILE), ("q.cb", "fn main() -> int { // \\input{x} \u{1b}\n return 0; }")]);
        let output: String = ["p.cb", "q.cb"]
            .map(|file| folder.run(&format!("explain {file} --format {format}")).exits(0).stdout)
            .concat();
        assert!(!output.contains(['\u{1b}', '\u{9b}']), "{format}");
        assert!(format != "latex" || (!output.contains("\\input") && output.contains("\\textbackslash{}input\\{x\\}")));
        assert!(format != "html" || (!output.contains("<b>") && output.matches("</script>").count() == 4));
    }
}

#[test]
fn run_explains_a_fact_instead_of_writing_output() {
    let rules = ".decl edge(a: number, b: number) .input edge .decl path(a: number, b: number) .input path .output path
        path(a, c) :- path(a, b), edge(b, c).";
    let folder = Folder::with(&[("r.dl", rules), ("edge.facts", "2\t3\n3\t2\n"), ("path.facts", "1\t2\n")]);
    folder.run("run r.dl --verify --fact path(1,3)").exits(0).prints("path(1, 3)\n├─ path(1, 2)\n└─ edge(2, 3)\n");
    folder.run("run r.dl --fact edge(1,3)").exits(1).prints("it is not among the facts given");
    folder.run("run r.dl --format json").exits(2).complains("--fact");
    assert!(!folder.path("path.csv").exists());
}

#[test]
fn a_rule_that_counts_is_run_backwards_without_trying_every_number() {
    let rules = ".decl n(a: number) n(0). n(a + 1) :- n(a), a < 3000. n(a - 1) :- n(a), a > 0.";
    let output = Folder::with(&[("r.dl", rules)]).run("run r.dl --max-facts 100000 --verify --fact n(3000)");
    output.exits(0).prints("accepts all 3001 steps");
}

#[test]
fn reads_standard_input() {
    Run::of(&mut command(crate::support::repository(), "explain --rules cb -"), ACCEPTED).exits(0).prints("[PROGRAM]");
}
