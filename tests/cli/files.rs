//! Files as people save them.

use serde_json::Value;

use crate::support::{Folder, REJECTED, example, with_tree_rules};

/// A program of each language, flags with which its report has spans, and how a comment starts.
const PROGRAMS: &[(&str, &str, &str)] = &[
    ("cb/pointer.cb", "", "//"),
    ("jvm/clash.j", "", ";"),
    ("sv/mean.sv", "--show width", "//"),
    ("search.c0", "--drop RETURN", "//"),
    ("tal0/stuck.tal", "", "//"),
    ("sexp/bad.sexp", "--rules sexp.dl", ";"),
    ("starter/programs/bad.fun", "--rules starter.dl", "//"),
    ("json/bad.json", "--rules json.dl", "//"),
];

/// The same text, saved in other ways.
fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    vec![
        ("UTF-16LE", marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16LE with no mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16BE with no mark", text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("a byte-order mark", marked.into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no final newline", text.trim_end().into()),
    ]
}

/// [`savings`], and one with a comment in Windows-1252.
fn savings_with_comment(text: &str, comment: &str) -> Vec<(&'static str, Vec<u8>)> {
    let stray = [text.as_bytes(), comment.as_bytes(), b" caf\xe9\n"].concat();
    savings(text).into_iter().chain([("Windows-1252", stray)]).collect()
}

/// The JSON report without byte offsets, which depend on the encoding.
fn report(folder: &Folder, arguments: &str) -> Value {
    fn strip(value: &mut Value) {
        match value {
            Value::Object(fields) => {
                fields.retain(|key, _| key != "start" && key != "end");
                fields.values_mut().for_each(strip);
            }
            Value::Array(items) => items.iter_mut().for_each(strip),
            _ => {}
        }
    }
    let run = folder.run(&format!("--format json {arguments}"));
    let mut report = run.json().pop().unwrap_or_else(|| panic!("{arguments}: {}", run.stderr));
    strip(&mut report);
    assert!(report.to_string().contains("\"column\""), "{report}");
    report
}

#[test]
fn a_program_means_the_same_however_it_is_saved() {
    let folder = with_tree_rules();
    for (path, flags, comment) in PROGRAMS {
        let (name, text) = (path.rsplit('/').next().unwrap().to_uppercase(), example(path));
        folder.write(&name, &text);
        let expected = report(&folder, &format!("{flags} {name}"));
        for (how, bytes) in savings_with_comment(&text, comment) {
            folder.write(&name, bytes);
            assert_eq!(report(&folder, &format!("{flags} {name}")), expected, "{path} with {how}");
        }
    }
}

#[test]
fn so_do_rules_and_the_configuration() {
    let (rules, config) = (example("sexp/rules.dl"), "deny-warnings = true\ndefault-rules = \"règles.dl\"\n");
    let program = example("sexp/bad.sexp");
    let folder = Folder::with(&[("règles.dl", &rules), ("rulecheck.toml", config), ("bad.sexp", &program)]);
    let expected = report(&folder, "bad.sexp");
    assert!(expected.to_string().contains("Γ ⊢"));
    for (name, text, comment) in [("règles.dl", &*rules, "//"), ("rulecheck.toml", config, "#")] {
        for (how, bytes) in savings_with_comment(text, comment) {
            folder.write(name, bytes);
            assert_eq!(report(&folder, "bad.sexp"), expected, "{name} with {how}");
        }
    }
}

#[test]
fn so_do_facts_but_a_guess_at_their_encoding_is_told() {
    let folder = Folder::with(&[("a.dl", ".decl r(name: symbol, n: number)\n.input r\n.output r")]);
    for (how, bytes) in savings("Zoë\t1\n\n  \n猫\t2\n") {
        folder.write("r.facts", bytes);
        assert_eq!(folder.run("run a.dl").exits(0).stderr, "", "{how}");
        assert_eq!(folder.read("r.csv"), "Zoë\t1\n猫\t2\n", "{how}");
    }
    folder.write("r.facts", b"Al\t1\nZo\xeb\t2\n");
    folder.run("run a.dl").exits(0).complains("read as Windows-1252").complains("r.facts:2:3");
    assert_eq!(folder.read("r.csv"), "Al\t1\nZoë\t2\n");
}

#[test]
fn bless_changes_nothing_but_the_expectations() {
    let folder = Folder::with(&[]);
    let stale = format!("// 猫\n{}", REJECTED.replace("&int;", "&int; // error: ID"));
    let blessed = format!("// 猫\n{}", REJECTED.replace("1);", "1); // error: BINOP-REST"));
    for ((how, before), (_, after)) in
        savings_with_comment(&stale, "//").into_iter().zip(savings_with_comment(&blessed, "//"))
    {
        folder.write("a.cb", before);
        folder.run("test --bless a.cb").exits(0).prints("1 blessed");
        assert_eq!(std::fs::read(folder.path("a.cb")).unwrap(), after, "{how}");
    }
}

#[test]
fn a_pasted_character_is_named() {
    let folder = with_tree_rules();
    for (character, name) in [("“", "the character `“` (U+201C)"), ("\u{200b}", "the invisible character U+200B")] {
        for (command, file, text) in [
            ("", "a.cb", "fn main() -> int { return ?1; }"),
            ("", "a.c0", "int main() { return ?1; }"),
            ("", "a.sv", "module m; wire a = ?1; endmodule"),
            ("", "a.tal", "l: jump ?l"),
            ("", "a.j", ".class A\n.method static f()V\n?return\n.end method"),
            ("--rules sexp.dl", "a.sexp", "(num ?1)"),
            ("--rules json.dl", "a.json", "{\"type\": ?1}"),
        ] {
            folder.write(file, text.replace('?', character));
            folder.run(&format!("{command} {file}")).exits(1).prints(name);
        }
        folder.write("a.dl", format!(".decl a(x: number)\na({character}1)."));
        folder.run("lint a.dl").exits(2).complains(name);
        let facts = format!("{character}1");
        Folder::with(&[("a.dl", ".decl a(x: number) .input a"), ("a.facts", &facts)])
            .run("run a.dl")
            .exits(2)
            .complains(name);
        for config in ["default-rules = ?cb?", "?default-rules = 'cb'", "default-rules = 'cb'?"] {
            Folder::with(&[("rulecheck.toml", &config.replace('?', character))])
                .run("lint cb")
                .exits(2)
                .complains(name);
        }
    }
}

#[test]
fn carets_and_columns_are_right_after_wide_characters() {
    let program = |comment: &str| format!("fn main() -> int {{ /* {comment} */ return nope; }}");
    let folder = Folder::with(&[("wide.cb", &program("猫猫")), ("long.cb", &program(&"é猫".repeat(700)))]);
    folder.run("wide.cb").exits(1).prints("wide.cb:1:36").prints(&format!("| {}^^^^", " ".repeat(37)));
    folder.run("long.cb").exits(1).prints("long.cb:1:1434");
}

#[test]
fn a_tab_is_one_column_and_the_caret_follows_it() {
    let folder = Folder::with(&[("a.cb", "fn main() -> int {\n\treturn\tnope;\n}")]);
    folder.run("a.cb").exits(1).prints("a.cb:2:9").prints("2 |     return    nope;\n  |               ^^^^");
}

#[test]
fn an_empty_file_gets_an_answer() {
    let folder = with_tree_rules();
    // No declarations are a legal SystemVerilog file, and no blocks a well-typed heap.
    for (extension, status) in [("cb", 1), ("c0", 1), ("j", 1), ("class", 1), ("jar", 1), ("sv", 0), ("tal", 0)] {
        folder.write(&format!("empty.{extension}"), "");
        folder.run(&format!("empty.{extension}")).exits(status);
    }
}
