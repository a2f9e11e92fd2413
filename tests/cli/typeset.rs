//! `rulecheck typeset`

use std::{env, fs};

use crate::support::{Folder, Run, repository, run};

const RULES: &str = r#"//! About `this` <file>.
.frontend cb
@[notation = "Γ"]
.type Env = Map<symbol, Type>
@[notation = "{g} ⊢ {e} : {t}"]
.decl type(in g: Env, in e: Node, t: Type)
/// Minus, with \input{x} and </p>.
@[rule = "T_NEG"]
type(g1, e, $Int) :- neg(e, e1), type(g1["x" := $Int], e1, $Int).
@[rule = "T-NUM"]
type(_, e, $Int) :- num(e, _).
"#;

fn typeset(options: &str) -> Run {
    Folder::with(&[("r.dl", RULES)]).run(&format!("typeset --rules r.dl {options}")).exits(0)
}

#[test]
fn text_has_bars_and_comments() {
    let rule = "    Γ₁[\"x\" := int] ⊢ e₁ : int\n    ───────────────────────── T_NEG\n         Γ₁ ⊢ -e₁ : int\n";
    typeset("").prints("About `this` <file>.").prints("Minus, with").prints(rule).prints("Γ ⊢ Digits : int");
    assert!(!typeset("--drop T-NUM").stdout.contains("T-NUM"));
}

#[test]
fn comments_and_names_stay_text() {
    let latex =
        typeset("--format latex").prints("\\inferrule*[right={T\\_NEG}]").prints("$\\Gamma$").prints("\\Code{this}");
    assert!(!latex.stdout.contains("\\input"));
    typeset("--format html").prints("<code>this</code> &lt;file&gt;.").prints("and &lt;/p&gt;.");
    typeset("--format markdown").prints("`this` &lt;file>.");
}

/// Declarations for the rules of the tests below.
const PRELUDE: &str = r#".frontend sexp
@[notation = "Γ"] .type Env = Map<symbol, T>
.type T = @[notation = "int"] Int {} | @[notation = "ref {t}"] Ref {t: T} | @[notation = "?"] Unknown {}
.decl one(e: Node, a: Node)
.decl many(e: Node, es: List<Node>)
.decl typed(e: Node, t: T)
@[notation = "λ{x}. {body}"] .decl lambda(e: Node, x: symbol, body: Node)
@[notation = "{f} {a}"] .decl apply(e: Node, f: Node, a: Node)
.input one, many, typed, lambda, apply
@[notation = "{g} ⊢ {e} : {t}"] .decl type(in g: Env, in e: Node, t: T)
@[notation = "{e} is typed"] .decl quiet(in e: Node, t: T)
@[equality, notation = "{a} ~ {b}"] .function like(a: T, b: T)
like(t, t). like($Unknown, _).
@[equality, notation = "{a} ≡ {b}"] .decl converts(in a: T, in b: T)
"#;

/// The premises and the conclusion of the rule with this name.
fn inference(text: &str, name: &str) -> (Vec<String>, String) {
    let is_it = |block: &&str| block.contains(&format!("─ {name}\n"));
    let lines = Vec::from_iter(text.split("\n\n").find(is_it).unwrap_or_else(|| panic!("{name}: {text}")).lines());
    let bar = lines.iter().position(|line| line.contains('─')).unwrap();
    let premises = lines[..bar].iter().flat_map(|line| line.trim().split("    ")).map(str::to_owned);
    (premises.collect(), lines[bar + 1].trim().to_owned())
}

/// Checks how each rule is set. Its premises are parted by ` | `, and its conclusion follows ` / `.
fn sets(cases: &[(&str, &str)]) {
    for (rule, expected) in cases {
        let rules = format!("{PRELUDE}@[rule = \"R\"] {rule}");
        let text = Folder::with(&[("r.dl", &rules)]).run("typeset --rules r.dl").exits(0).stdout;
        let (premises, conclusion) = inference(&text, "R");
        assert_eq!(format!("{} / {conclusion}", premises.join(" | ")), *expected, "{rule}");
    }
}

#[test]
fn a_test_of_an_output_is_folded_into_its_premise() {
    sets(&[
        ("type(g, e, $Int) :- one(e, a), type(g, a, t), like(t, $Int).", "Γ ⊢ a : int / Γ ⊢ one(a) : int"),
        ("type(g, e, $Int) :- one(e, a), converts($Int, t), type(g, a, t).", "Γ ⊢ a : int / Γ ⊢ one(a) : int"),
        ("type(g, e, u) :- one(e, a), type(g, a, t), t = $Ref(u).", "Γ ⊢ a : ref u / Γ ⊢ one(a) : u"),
        ("type(g, e, $Ref(t)) :- one(e, a), type(g, a, t), t = $Int.", "Γ ⊢ a : int / Γ ⊢ one(a) : ref int"),
        (
            "type(g, e, $Int) :- many(e, es), forall a in es { type(g, a, t), like(t, $Int) }.",
            "∀ a ∈ es. Γ ⊢ a : int / Γ ⊢ many(es) : int",
        ),
        (
            "type(g, e, t) :- many(e, [a, b]), type(g, a, t), type(g, b, u), like(t, u).",
            "Γ ⊢ a : t | Γ ⊢ b : t / Γ ⊢ many([a, b]) : t",
        ),
    ]);
}

#[test]
fn a_test_stays_where_folding_would_change_what_the_rule_says() {
    sets(&[
        // `t` may be `?`, and the conclusion passes that on.
        ("type(g, e, t) :- one(e, a), type(g, a, t), like(t, $Int).", "Γ ⊢ a : t | t ~ int / Γ ⊢ one(a) : t"),
        // Two `_` would not be one type.
        ("type(g, e, t) :- one(e, a), type(g, a, t), t = $Ref(_).", "Γ ⊢ a : t | t = ref _ / Γ ⊢ one(a) : t"),
        ("type(_, e, $Int) :- one(e, a), quiet(a, t), t = $Int.", "a is typed | t = int / Γ ⊢ one(a) : int"),
        ("type(_, e, $Int) :- typed(e, t), like(t, $Int).", "t ~ int / Γ ⊢ typed(t) : int"),
        (
            "type(g, e, $Int) :- many(e, [a | es]), type(g, a, t), forall b in es { type(g, b, t), t = $Int }.",
            "Γ ⊢ a : t | ∀ b ∈ es. Γ ⊢ b : t, t = int / Γ ⊢ many([a | es]) : int",
        ),
        ("converts(a, b) :- typed(e, a), type({}, e, t), converts(t, b).", "typed(e, a) | {} ⊢ e : t | t ≡ b / a ≡ b"),
        (
            "type(g, e, t) :- one(e, a), type(g, a, t), max u : { typed(a, u), u != t } = t.",
            "Γ ⊢ a : t | max {u | typed(a, u), u ≠ t} = t / Γ ⊢ one(a) : t",
        ),
    ]);
}

#[test]
fn equality_needs_a_test_of_two_values_of_one_type() {
    for declaration in
        [".function f(a: number)", ".function f(a: number, b: number): number", ".decl f(a: number, b: symbol)"]
    {
        let run = Folder::with(&[("r.dl", &format!("@[equality] {declaration}"))]).run("lint r.dl").exits(2);
        assert!(run.stderr.contains("`equality` needs a test of two values of one type"), "{}", run.stderr);
    }
}

#[test]
fn ten_shipped_rules_have_few_more_premises_than_on_paper() {
    let counts: [(&str, &[(&str, usize)]); 3] = [
        ("cb", &[("NEG", 1), ("BINOP-REST", 3), ("FIELD", 2), ("ECALL-INTERNAL", 4), ("ASSIGN-NEW", 3), ("IF", 3)]),
        ("c0", &[("ALLOC", 3), ("DECL_INIT", 6)]),
        ("tal0", &[("T-Add", 2), ("T-Mach", 6)]),
    ];
    for (set, rules) in counts {
        let text = run(&format!("typeset --rules {set}")).exits(0).stdout;
        for (name, count) in rules {
            assert_eq!(inference(&text, name).0.len(), *count, "{name}");
        }
    }
}

#[test]
fn a_form_is_written_in_its_notation() {
    sets(&[
        (
            "type(g, e, t) :- lambda(e, x, b), type(g[x := t], b, _), typed(b, t).",
            "Γ[x := t] ⊢ b : _ | typed(b, t) / Γ ⊢ λx. b : t",
        ),
        ("type(g, e, g[x]) :- one(e, f), lambda(f, x, _).", "f = λx. _ / Γ ⊢ one(f) : Γ[x]"),
        ("type(_, e, $Int) :- apply(e, f, a), apply(f, _, a).", "apply(f, _, a) / Γ ⊢ f a : int"),
    ]);
}

#[test]
fn a_context_keeps_its_letter_beside_another() {
    sets(&[(
        "type(g, e, t) :- one(e, a), d = remove(g, \"x\"), g2 = d[\"y\" := $Int], type(g2, a, t).",
        "d = remove(Γ, \"x\") | Γ₂ = d[\"y\" := int] | Γ₂ ⊢ a : t / Γ ⊢ one(a) : t",
    )]);
}

#[test]
fn what_the_checker_makes_up_is_set_as_it_was_written() {
    let numbers = |rule| format!("{rule} .decl n(x: number) .decl pair(x: number, y: number) .decl next(in x: number)");
    for (rule, expected) in [
        ("n(1 + count : { pair(_, _) }) :- true.", " / n(1 + count {pair(_, _)})"),
        ("n(x) :- pair(x, range(0, 3)).", "pair(x, range(0, 3)) / n(x)"),
        ("next(x + 1) :- n(x).", "n(x) / next(x + 1)"),
        ("n(x) :- pair(x + 1, y), pair(y + 1, x).", "pair(x + 1, y) | pair(y + 1, x) / n(x)"),
        ("n(0) :- forall [a, b] in [[1, 2]], _ in [3] { a < b }.", "∀ [a, b] ∈ [[1, 2]], _ ∈ [3]. a < b / n(0)"),
        ("n(x) :- _m = max y : { pair(x, y) }.", "m = max {y | pair(x, y)} / n(x)"),
        ("n(sum x : { pair(x, y), (x < 0; y > 9) }) :- true.", " / n(sum {x | pair(x, y), (x < 0 ∨ y > 9)})"),
        ("n(x) :- pair(x, _), contains(\"1\", to_string(x)).", "pair(x, _) | contains(\"1\", to_string(x)) / n(x)"),
    ] {
        sets(&[(&numbers(rule), expected)]);
    }
}

#[test]
fn a_failed_premise_shows_no_made_up_variable() {
    let rules = ".frontend sexp\n.decl all(e: Node, ns: List<number>)\n.input all\n@[goal] .decl ok(in e: Node)\n\
                 ok(e) :- all(e, ns), !(n in ns, n > count : { _ in ns }).";
    let folder = Folder::with(&[("r.dl", rules), ("p.sexp", "(all (7))")]);
    for command in ["--rules r.dl p.sexp", "explain --rules r.dl p.sexp"] {
        folder.run(command).exits(1).prints("¬(n ∈ [7], n > count {_ ∈ [7]})");
    }
}

#[test]
fn a_constructor_written_as_an_underscore_is_told_from_a_wildcard() {
    run("typeset --rules cb").prints("Γ ⊢ nil : &_\n").prints("  _ = wanted\n").prints("t ≠ (_) -> …");
}

#[test]
fn only_the_front_ends_schema_loses_its_comments() {
    let own = ("mine/schema.dl", "//! My own.\n/// A size.\n.decl size(n: number)");
    let folder = Folder::with(&[("r.dl", ".frontend cb\n.include \"mine/schema.dl\""), own]);
    let text = folder.run("typeset --rules r.dl").prints("My own.").prints("A size.").prints("input  e = -operand");
    assert!(!text.stdout.contains("The facts of a Cb program") && !text.stdout.contains("`-operand`"));
}

#[test]
fn the_rule_references_are_current() {
    for set in rulecheck_rules::NAMES {
        let page = repository().join(format!("docs/rules/{set}.md"));
        let current = run(&format!("typeset --format markdown --rules {set}")).exits(0).stdout;
        if env::var_os("INSTA_UPDATE").is_some_and(|mode| mode == "always") {
            fs::write(&page, &current).unwrap();
        }
        let is_current = fs::read_to_string(&page).is_ok_and(|text| text == current);
        assert!(is_current, "docs/rules/{set}.md is stale: run `INSTA_UPDATE=always cargo test --test cli references`");
    }
}

#[test]
fn every_rule_of_every_shipped_set_is_there() {
    for set in rulecheck_rules::NAMES {
        let text = run(&format!("typeset --rules {set}")).exits(0).stdout;
        let is_of_set = |path: &&str| *path == format!("{set}.dl") || path.starts_with(&format!("{set}/"));
        let source: String = rulecheck_rules::paths().filter(is_of_set).filter_map(rulecheck_rules::text).collect();
        for name in source.split("rule = \"").skip(1).filter_map(|rest| rest.split('"').next()) {
            assert!(text.contains(&format!("─ {name}\n")) || text.contains(&format!(" {name}: ")), "{set}: {name}");
        }
    }
}
