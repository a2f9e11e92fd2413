//! Rule sets that do nothing but read their programs.

const ACCEPTS_ALL: &str = "@[goal]\n.decl ok(in root: Node)\nok(_).\n";

/// Rules for a front end. One added production makes it read by its grammar, and not by its own parser.
pub fn reading(frontend: &str, is_by_grammar: bool) -> String {
    let added = if is_by_grammar { ".syntax Item += unused { \"unused\" \"item\" }\n" } else { "" };
    format!(".frontend {frontend}\n{added}{ACCEPTS_ALL}")
}

/// A program of [`wide`].
pub const WIDE_PROGRAM: &str = "statement3 x : type2 < type1 > = prefix1 y infix5 z { statement0 w : type0 = (w); };\n";

/// A grammar of 150 productions, each with a keyword of its own, in the proportions of a large language.
pub fn wide() -> String {
    let many =
        |count: usize, production: &dyn Fn(usize) -> String| Vec::from_iter((0..count).map(production)).join("\n | ");
    let types = many(15, &|n| match n % 3 {
        2 => format!(r#"$T{n} {{ "type{n}" "<" parts: Type+ % "," ">" }}"#),
        _ => format!(r#"$T{n} {{ "type{n}" }}"#),
    });
    let patterns = many(15, &|n| format!(r#"p{n} {{ "pattern{n}" x: Name "(" parts: Pattern* % "," ")" }}"#));
    let statements = many(40, &|n| match n % 4 {
        0 => format!(r#"s{n} {{ "statement{n}" x: Name ":" t: Type "=" e: Exp ";" }}"#),
        1 => format!(r#"s{n} {{ "statement{n}" p: Pattern "in" e: Exp body: Block }}"#),
        2 => format!(r#"s{n} {{ "statement{n}" e: Exp? ";" }}"#),
        _ => format!(r#"s{n} {{ "statement{n}" x: Name ":" t: Type "=" e: Exp body: Block ";" }}"#),
    });
    let infixes = many(35, &|n| format!(r#"@[left = {}] i{n} {{ a: Exp "infix{n}" b: Exp }}"#, n % 12));
    let prefixes = many(12, &|n| format!(r#"@[right = 20] u{n} {{ "prefix{n}" a: Exp }}"#));
    let atoms = many(28, &|n| format!(r#"a{n} {{ "builtin{n}" "(" args: Exp* % "," ")" }}"#));
    format!(
        r#".frontend grammar
.start Program
.token Name = "[a-z_][A-Za-z0-9_]*"
.token Digits: number = "[0-9]+"
.comment "//"
.syntax Program = program {{ body: Stmt* }}
.syntax Block = {{ "{{" Stmt* "}}" }}
.syntax Type = {types}
.syntax Pattern = {patterns}
.syntax Stmt = {statements}
.syntax Exp = var {{ x: Name }} | num {{ n: Digits }} | {{ "(" Exp ")" }}
 | {infixes}
 | {prefixes}
 | {atoms}
{ACCEPTS_ALL}"#
    )
}
