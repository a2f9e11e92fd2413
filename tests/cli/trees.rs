//! `.frontend sexp` and `.frontend json`.

use crate::support::Folder;

const DECLARATIONS: &str = "
    .type T = Int {} | Fun {from: T, to: T}
    .type Pair = [n: number, s: symbol]
    .decl leaf(e: Node)
    .decl wrap(e: Node, inner: Node)
    .decl all(e: Node, n: number, s: symbol, t: T, p: Pair, parts: List<Node>, m: Map<symbol, number>)
    .decl alias(name: symbol, t: T)
    .input leaf, wrap, all, alias
    @[goal] .decl ok(in e: Node)
    ok(e) :- leaf(e); all(e, _, _, _, _, _, _); wrap(e, inner), ok(inner).";

fn folder(frontend: &str, program: &str) -> Folder {
    Folder::with(&[("rules.dl", &format!(".frontend {frontend}{DECLARATIONS}")), ("program", program)])
}

#[test]
fn every_spelling_gives_the_same_facts() {
    let fields = r#""n": -5, "s": "a\u00e9", "p": {"s": "x", "n": 1}, "m": {"k": 2}"#;
    let tagged = format!(
        r#"{{"type": "int", "kind": "all", "ignored": [{{}}], {fields}, "parts": {{"type": "leaf"}},
            "t": {{"type": "Fun", "from": "Int", "to": {{"type": "Int"}}}}}}"#
    );
    let wrapped = format!(r#"[{{"all": {{{fields}, "parts": ["leaf"], "t": {{"Fun": ["Int", "Int"]}}}}}}]"#);
    for (frontend, program) in [
        ("sexp", "; comment\n(all -5 aé (Fun Int (Int)) (1 x) [leaf] ((k 2)))"),
        ("sexp", "(all -5 \"a\\u00e9\" (Fun Int Int) (1 \"x\") ((leaf)) ((k 1) (k 2)))"),
        ("json", r#"["all", -5, "aé", ["Fun", "Int", "Int"], [1, "x"], [["leaf"]], [["k", 2]]]"#),
        ("json", &tagged),
        ("json", &wrapped),
    ] {
        let folder = folder(frontend, program);
        folder.run("facts --rules rules.dl program --out .").exits(0);
        assert_eq!(folder.read("all.facts"), "1\t-5\taé\t$Fun($Int, $Int)\t[1, x]\t[0]\t{k: 2}\n", "{program}");
        assert_eq!(folder.read("roots.txt"), "1\n");
    }
}

#[test]
fn a_relation_with_no_node_is_a_fact_and_no_root() {
    let folder = folder("sexp", "(alias n Int) leaf (wrap leaf)");
    folder.run("facts --rules rules.dl program --out .").exits(0);
    assert_eq!([folder.read("alias.facts"), folder.read("roots.txt")], ["n\t$Int\n", "0\n2\n"]);
}

#[test]
fn what_does_not_fit_is_a_syntax_error_that_shows_the_shape() {
    for (frontend, program, column, message) in [
        ("sexp", "(wrap)", 1, "`wrap` takes 1 argument, but is given 0: expected `(wrap inner:Node)`"),
        ("sexp", "(warp leaf)", 2, "there is no form `warp`; did you mean `(wrap inner:Node)`?"),
        ("sexp", "(wrap (nothing))", 8, "the forms are `leaf`, `wrap`, `all`"),
        ("sexp", "(wrap ())", 7, "expected a form such as `(leaf)`, found `()`, for `inner` in `(wrap inner:Node)`"),
        ("sexp", "(all x s Int nil () ())", 6, "expected a whole number of at most 64 bits, found `x`, for `n` in"),
        ("sexp", "(alias n Bool)", 10, "expected a value of T (`Int`, `(Fun from:T to:T)`), found `Bool`"),
        ("sexp", "(wrap (alias n Int))", 7, "only at the top level"),
        ("sexp", "(wrap (wrap leaf)", 1, "this `(` is never closed"),
        ("sexp", "(wrap leaf]", 11, "expected `)`, found `]`"),
        ("sexp", "leaf)", 5, "closes nothing"),
        ("sexp", "(alias \"n\\", 8, "no closing `\"`"),
        ("sexp", "", 1, "there is nothing to check"),
        ("json", r#"{"type": "wrap"}"#, 1, r#"this has no key "inner": expected `{"type": "wrap", "inner": Node}`"#),
        ("json", r#"{"type": "wrap", "inner": null}"#, 27, "expected a form such as"),
        ("json", r#"{"type": "leaf",}"#, 17, "expected a key in double quotes, found `}`"),
        ("json", r#"{"type" "leaf"}"#, 9, "expected `:`"),
        ("json", r#"["leaf" 1]"#, 9, "expected `,` or `]`, found `1`"),
        ("json", "[01]", 2, "expected a JSON value, found `01`"),
    ] {
        let report = &folder(frontend, program).run("--rules rules.dl --format json program").exits(1).json()[0];
        let diagnostic = &report["diagnostics"][0];
        assert_eq!(report["verdict"], "syntax-error", "{program}");
        assert!(diagnostic["message"].as_str().unwrap().contains(message), "{program}: {diagnostic}");
        assert_eq!(diagnostic["span"]["column"], column, "{program}");
    }
}
