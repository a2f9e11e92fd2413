//! The rule language, from files of small cases.

use crate::support::Folder;

/// Each `//// name` and the text after it, in a folder with the text before the first as common.dl.
fn cases(file: &str) -> impl Iterator<Item = (&str, &str, Folder)> {
    let (common, cases) = file.split_once("\n//// ").unwrap();
    cases.split("\n//// ").map(move |case| {
        let (name, text) = case.split_once('\n').unwrap();
        let rules = format!(".include \"common.dl\"\n{text}\n");
        (name, text, Folder::with(&[("common.dl", common), ("case.dl", &rules)]))
    })
}

#[test]
fn each_mistake_gets_a_located_message() {
    assert_mistakes("mistakes", include_str!("data/mistakes.dl"));
}

#[test]
fn each_mistake_in_a_grammar_gets_a_located_message() {
    assert_mistakes("grammar-mistakes", include_str!("data/grammar-mistakes.dl"));
}

fn assert_mistakes(snapshot: &str, file: &str) {
    let mut messages = String::new();
    for (name, _, folder) in cases(file) {
        let run = folder.run("lint case.dl --deny-warnings").exits(if name.starts_with("warning") { 1 } else { 2 });
        messages += &format!("//// {name}\n{}", run.complains("--> case.dl:").stderr);
    }
    insta::with_settings!({ snapshot_path => "data", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(snapshot, messages);
    });
}

#[test]
fn each_construct_means_what_the_manual_says() {
    for (name, text, folder) in cases(include_str!("data/meanings.dl")) {
        let (_, expected) = text.split_once("//= ").unwrap();
        assert_eq!(folder.run("run case.dl").exits(0).stderr, "", "{name}");
        assert_eq!(folder.read("out.csv").lines().collect::<Vec<_>>().join(" "), expected.trim(), "{name}");
    }
}

#[test]
fn lint_reports_on_every_file() {
    let folder = Folder::with(&[("bad.dl", "a(1)."), ("odd.dl", ".decl a(x: number)\na(1) :- a(x).")]);
    folder.run("lint bad.dl odd.dl cb").exits(2).prints("bad.dl: 1 error\nodd.dl: 1 warning\ncb: ok\n");
    folder.run("lint odd.dl").exits(0);
}

#[test]
fn export_prints_the_ascent_program() {
    Folder::with(&[]).run("export cb").exits(0).prints("ascent::ascent_run!").prints("relation type_");
}

#[test]
fn an_exported_rule_keeps_its_names_and_comes_before_all_storage() {
    let exported = Folder::with(&[]).run("export cb").stdout;
    let parts =
        ["// @[rule = \"WHILE\"]", "while_(*s, guard, body)", "WHILE_1(body, g, ret, loop_, s, guard)", "mod storage"];
    let places = parts.map(|part| exported.find(part).unwrap_or_else(|| panic!("no {part}")));
    assert!(places.is_sorted());
    assert!(exported.rfind("<--\n").unwrap() < exported.find("View::of").unwrap());
}

#[test]
fn renaming_variables_and_rules_keeps_the_compiled_program() {
    let rules = std::fs::read_to_string(crate::support::repository().join("rules/cb.dl")).unwrap();
    let renamed = rules.replace("\"WHILE\"", "\"LOOP\"").replace("guard", "condition");
    assert_ne!(renamed, rules);
    let folder = Folder::with(&[("mine.dl", &renamed), ("a.cb", crate::support::ACCEPTED)]);
    folder.run("--rules mine.dl --backend ascent a.cb").exits(0);
}
