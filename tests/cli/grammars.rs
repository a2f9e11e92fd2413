//! Languages whose syntax is in their rule file, and variants that add to a syntax.

use crate::support::{Folder, example, nested, run};

const ACCEPTS_ALL: &str = "@[goal]\n.decl ok(in root: Node)\nok(_).\n";

/// Rules that accept every program of this grammar, and that program.
fn reading(grammar: &str, program: &str) -> Folder {
    Folder::with(&[("rules.dl", &format!(".frontend grammar\n{grammar}\n{ACCEPTS_ALL}")), ("a.txt", program)])
}

fn with_starter(program: &str) -> Folder {
    Folder::with(&[("rules.dl", &example("starter/rules.dl")), ("a.fun", program)])
}

/// The line, column and message of each diagnostic.
fn errors(folder: &Folder, file: &str) -> Vec<String> {
    let run = folder.run(&format!("--rules rules.dl --format short {file}")).exits(1);
    let lines = run.stdout.lines().filter_map(|line| line.strip_prefix(file)?.strip_prefix(':'));
    lines.map(|line| line.replace(" error:", "")).collect()
}

#[test]
fn the_longest_match_wins_and_then_a_literal_and_then_the_earlier_token() {
    let grammar = r#".start File
        .token Hex: number = "0x[0-9a-f_]+"
        .token Word = "[a-z0-9]+"
        .token Signed: number = "-?[0-9]+"
        .syntax File = { Item* }
        .syntax Item = keyword { "if" } | word { w: Word } | number { n: Hex } | number { n: Signed }"#;
    let run =
        reading(grammar, "if iffy 0xf_f 12 -12").run("--rules rules.dl --show word --show number --show keyword a.txt");
    run.exits(0).prints("iffy").prints(", 255)").prints(", -12)").prints("keyword(");
}

#[test]
fn keywords_can_be_in_any_case_and_comments_can_nest() {
    let grammar = r#".start Block
        .ignorecase
        .comment "(*" "*)" nested
        .comment "{" "}"
        .comment "rem"
        .syntax Block = block { "begin" inner: Block* "end" }"#;
    reading(grammar, "BEGIN (* a (* b *) c *) Begin { { } eNd REM end\nend").run("--rules rules.dl a.txt").exits(0);
    let unclosed = reading(grammar, "begin (* a (* b *) end");
    assert_eq!(errors(&unclosed, "a.txt"), ["1:7: this comment is never closed: expected `*)`"]);
}

#[test]
fn contexts_are_kept_apart_where_the_next_token_means_something_else_in_each() {
    // LALR(1) finds a conflict in the first grammar. In the second it lets `short` end too soon after `b`.
    let crossed = r#".start S
        .syntax S = { "a" X "c" } | { "a" Y "d" } | { "b" Y "c" } | { "b" X "d" }
        .syntax X = x { "e" }
        .syntax Y = y { "e" }"#;
    reading(crossed, "b e c").run("--rules rules.dl --show x --show y a.txt").exits(0).prints("y(");
    let settled = r#".start S
        .syntax S = { "a" A "a" } | { "b" A "b" }
        .syntax A = @[left = 1] short { "a" } | @[left = 1] long { "a" "a" }"#;
    for (program, status) in [("b a a b", 0), ("a a a", 0), ("a a a a", 1)] {
        reading(settled, program).run("--rules rules.dl a.txt").exits(status);
    }
}

#[test]
fn a_grammar_with_exponentially_many_states_is_refused() {
    // The parser must remember which of the letters it has seen.
    let (mut grammar, letters) = (".start S\n.syntax S = end { \"end\" }".to_owned(), 0..24);
    letters.clone().for_each(|own| grammar += &format!(" | {{ A{own} }}"));
    for own in letters.clone() {
        grammar += &format!("\n.syntax A{own} = last{own} {{ \"b{own}\" }}");
        letters.clone().filter(|&it| it != own).for_each(|it| grammar += &format!(" | {{ \"a{it}\" A{own} }}"));
    }
    let run = reading(&grammar, "end").run("--rules rules.dl a.txt").exits(2);
    assert!(run.stderr.contains("would be larger than the limit"), "{}", run.stderr);
}

#[test]
fn a_line_break_can_be_a_literal() {
    let grammar = r#".start File
        .syntax File = { Line* }
        .syntax Line = line { "say" words: "word"* "\n" }"#;
    reading(grammar, "say word word\r\nsay\n").run("--rules rules.dl a.txt").exits(0);
    assert_eq!(
        errors(&reading(grammar, "say say\n"), "a.txt"),
        ["1:5: expected the end of the line or `word`, found `say`"]
    );
}

#[test]
fn a_syntax_error_says_what_was_expected_and_the_later_ones_are_found() {
    let program = "let a = 1 + in\nlet f = fun (x int) -> x + a in\nlet b = if a < 2 then 1 els 2 + a + a in\nf (b + 1";
    let expected = [
        "1:13: expected an expression, found `in`",
        "2:16: expected `:`, found `int`",
        "3:39: expected `else`, found `in`",
        "4:9: expected `)`, found the end of the file",
    ];
    assert_eq!(errors(&with_starter(program), "a.fun"), expected);
    assert_eq!(errors(&with_starter("1 < 2 < 3"), "a.fun"), ["1:7: expected the end of the file, found `<`"]);
    assert_eq!(errors(&with_starter(""), "a.fun"), ["1:1: expected an expression, found the end of the file"]);
    assert_eq!(errors(&with_starter("1 + 9223372036854775808"), "a.fun"), ["1:5: this number does not fit in 64 bits"]);
    let odd = errors(&with_starter("1 +\u{a0}2"), "a.fun");
    assert_eq!(odd, ["1:4: expected an expression, found the no-break space U+00A0"]);
}

#[test]
fn a_sort_that_starts_in_one_way_is_expected_by_that() {
    let grammar = r#".start File
        .syntax File = file { items: Item+ }
        .syntax Item = yes { "yes" } | no { "no" }"#;
    assert_eq!(errors(&reading(grammar, ""), "a.txt"), ["1:1: expected an Item, found the end of the file"]);
}

#[test]
fn a_lexer_that_would_take_quadratic_time_gives_up() {
    let grammar = ".start File\n.token A = \"a\"\n.token B = \"a*b\"\n.syntax File = file { all: A* }";
    reading(grammar, &"a".repeat(200_000)).run("--rules rules.dl a.txt").exits(2).prints("the lexer gave up here");
}

#[test]
fn nesting_is_limited_but_a_long_sum_does_not_nest() {
    let folder = with_starter(&nested(30, "(", "1", ")"));
    folder.run("--rules rules.dl --max-nesting 30 a.fun").exits(0);
    folder.run("--rules rules.dl --max-nesting 29 a.fun").exits(2).prints("nested more than 29 deep");
    with_starter(&vec!["1"; 500].join(" + ")).run("--rules rules.dl --max-nesting 30 a.fun").exits(0);
}

#[test]
fn sugar_has_the_span_of_its_production_and_a_form_inside_it_that_of_its_fields() {
    let folder = with_starter("1 + (2 <= 3) + 4");
    folder.write(
        "more.dl",
        ".extends \"rules.dl\"\n.syntax Exp += @[none = 4] { a: Exp \"<=\" b: Exp } => less(a, add(b, num(1)))",
    );
    let run = folder.run("--rules more.dl --format json --show less --show add --show num a.fun").exits(1);
    let span = |relation: &str, row: usize| {
        let node = &run.json()[0]["relations"][relation][row][0];
        [&node["start"], &node["end"]].map(|it| it.as_u64().unwrap())
    };
    assert_eq!([span("less", 0), span("add", 0), span("num", 3)], [[5, 11], [10, 11], [5, 11]]);
}

#[test]
fn a_variant_replaces_and_drops_productions() {
    let folder = with_starter("1 + 2");
    folder.write("plus.fun", "1 plus 2");
    folder.write(
        "replaced.dl",
        ".extends \"rules.dl\"\n.syntax Exp += @[left = 6] add { left: Exp \"plus\" right: Exp }",
    );
    folder.run("--rules replaced.dl plus.fun").exits(0);
    folder.run("--rules replaced.dl a.fun").exits(1).prints("found the character `+`");
    folder.write("dropped.dl", ".extends \"rules.dl\"\n.drop \"add\", \"$Fun\"");
    folder.run("--rules dropped.dl a.fun").exits(1).prints("found the character `+`");
    run("--drop while examples/cb/sieve.cb").exits(1).prints("expected");
}

#[test]
fn a_variant_of_cb_can_add_an_item_and_a_type() {
    let rules = r#".extends "cb"
        .syntax Item += assertion { "assert" e: Exp ";" }
        .syntax Type += $Array { "[" element: Type "]" }
        @[rule = "ASSERT"] item_ok(assertion(e)) :- type({}, e, $Int)."#;
    let program = "assert nil;\nfn main() -> int { let a: &[int]; return a; }";
    let run = Folder::with(&[("rules.dl", rules), ("a.cb", program)]).run("--rules rules.dl a.cb").exits(1);
    run.prints("error[ASSERT]: `nil` has type &_").prints("`a` has type &[int], but int is needed");
}

#[test]
fn a_statement_that_a_variant_adds_to_cb_can_start_with_an_expression() {
    let rules = r#".extends "cb"
        .syntax Stmt += increment { e: Exp "++" ";" }
        @[rule = "INCREMENT"] ok(g, _, _, increment(e)) :- type(g, e, $Int)."#;
    let program = "fn f(p: &int) -> &int { p[0]++; *p++; f(p)[1]++; f(p); *p = 1; p++; return p; }";
    let folder = Folder::with(&[("rules.dl", rules), ("a.cb", &[program, crate::support::ACCEPTED].concat())]);
    assert_eq!(errors(&folder, "a.cb"), ["1:64: error[INCREMENT]: `p` has type &int, but int is needed"]);
}

#[test]
fn a_variant_of_tal0_can_add_an_instruction_and_run_it() {
    let rules = r#".extends "tal0"
        .syntax Instruction += clear { "clear" rd: Register } | { "skip" r: Source } => add($R(0), r, integer(0))
        @[rule = "T-Clear"] instruction(g, clear(rd), with_type(g, rd, $Int)).
        @[rule = "E-Clear"] step(regs, seq(clear(rd), rest), regs[rd := $Integer(0)], rest, "E-Clear")."#;
    let program = "main: Code{} clear r1; skip r1; jump main\nmachine {} start main";
    let folder = Folder::with(&[("rules.dl", rules), ("a.tal", program), ("b.tal", "main: Code{} skip r1; jump main")]);
    folder.run("--rules rules.dl a.tal").exits(0);
    assert!(folder.run("step --rules rules.dl a.tal").stdout.contains("E-Clear"));
    folder.run("--rules rules.dl b.tal").exits(1).prints("error[T-Add]");
}

#[test]
fn a_variant_keeps_the_names_that_the_grammar_of_its_base_took() {
    let rules = ".extends \"cb\"\n.type Exp = Lit {}\n.type Block <: symbol\n.decl root(x: Exp)\nroot($Lit).\n.decl cb_globals(b: Block)";
    let folder = Folder::with(&[("rules.dl", rules), ("a.cb", crate::support::ACCEPTED)]);
    folder.run("--rules rules.dl --show root a.cb").exits(0).prints("root(Lit)");
    folder.write("more.dl", ".extends \"rules.dl\"\n.syntax Stmt += { \"stop\" \";\" } => return_nothing()");
    folder.run("--rules more.dl a.cb").exits(0);
}

#[test]
fn other_front_ends_have_no_syntax_to_change() {
    let lint = |rules: &str| Folder::with(&[("rules.dl", rules)]).run("lint rules.dl").exits(2);
    lint(".frontend sexp\n.syntax Exp = unit { \"()\" }")
        .complains("the syntax of the front end `sexp` cannot be changed");
    lint(".syntax Exp = unit { \"()\" }").complains("add `.frontend grammar`");
    lint(".frontend grammar\n.syntax Term = unit { \"()\" }").complains("as in `.start Term`");
}

#[test]
fn a_folder_is_searched_for_the_extension_that_the_rules_give() {
    let folder = with_starter("1");
    folder.write("b.txt", "not a program");
    folder.run("--rules rules.dl .").exits(0).prints("1 file accepted");
    reading(".start A\n.syntax A = a { \"a\" }", "a").run("--rules rules.dl .").exits(2).prints(".extension");
}

#[test]
fn tests_are_written_in_the_comments_of_the_grammar() {
    let folder = with_starter("1 + x\n");
    folder.write("rules.dl", example("starter/rules.dl").replace(".comment \"//\"", ".comment \"(*\" \"*)\""));
    folder.run("test --bless --rules rules.dl a.fun").exits(0);
    assert_eq!(folder.read("a.fun"), "1 + x (* error: T-Var *)\n");
    folder.run("test --rules rules.dl a.fun").exits(0).prints("1 passed");
}

#[test]
fn rules_types_and_built_nodes_are_printed_by_the_grammar() {
    let folder = with_starter("(fun (f : (int -> int) -> (int -> int)) -> f) + 1");
    folder
        .run("--rules rules.dl a.fun")
        .exits(1)
        .prints("type ((int -> int) -> int -> int) -> (int -> int) -> int -> int,");
    let typeset = folder.run("typeset --rules rules.dl").exits(0).prints("Γ ⊢ fun (x : s) -> body : s -> t");
    let first_entry = typeset.stdout.lines().find(|line| line.starts_with("    ")).unwrap();
    assert!(first_entry.starts_with("    Exp ::= Digits | Name | if Exp then Exp else Exp"), "{first_entry}");

    let twice = r#".extends "rules.dl"
        .syntax Exp += @[right = 9] twice { "twice" f: Exp "on" e: Exp "end" }
        @[rule = "T-Twice"] type(g, twice(f, e), t) :- type(g, app(f, app(f, e)), t)."#;
    folder.write("twice.dl", twice);
    folder.write("a.fun", "1 +\ntwice fun (n : int) -> n < 1 on 2 + 3 end");
    let run = folder.run("--rules twice.dl a.fun").exits(1).prints("a.fun:2:1");
    run.prints("`(fun (n : int) -> n < 1) (2 + 3)` has type bool, but int is needed");
}

#[test]
fn search_finds_where_two_grammars_rules_differ() {
    let folder = with_starter("let f = fun (x : int) -> x + 1 in if f 1 < 2 then f 2 else 3");
    folder.write("loose.dl", ".extends \"rules.dl\"\n@[rule = \"T-If\"] type(g, if(c, a, b), t) :- type(g, c, _), type(g, a, t), type(g, b, t).");
    folder.run("search --rules loose.dl --against rules.dl --seed 1 --tries 3000 a.fun").exits(1).prints("error[T-If]");
}
