//! Seeded properties: damaged input gets an answer, and no answer depends on the executor or the number of threads.
//!
//! `RULECHECK_MUTANTS=N` tries more than a quick run does.

use fastrand::Rng;
use rulecheck::{Checker, Rules, Settings, Verdict};
use serde_json::Value;
use walkdir::WalkDir;

use crate::support::{Folder, Run, command, example, repository};

fn mutants() -> u64 {
    std::env::var("RULECHECK_MUTANTS").map_or(80, |count| count.parse().unwrap())
}

/// Words, runs of spaces, and single other characters.
fn tokens(text: &str) -> Vec<&[u8]> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    text.as_bytes().chunk_by(|a, b| (is_word(a) && is_word(b)) || (*a == b' ' && *b == b' ')).collect()
}

/// Most edits keep the syntax, so that the later stages are reached.
fn mutant(text: &str, seed: u64) -> Vec<u8> {
    const ODD: &[&[u8]] = &[b"\0", b"\xff", b"\"", b"/*", b"\r", b"\xe2\x80\x9c", b"99999999999999999999", b"-1", b"_"];
    let (mut random, mut tokens) = (Rng::with_seed(seed), tokens(text));
    let words: Vec<_> = (0..tokens.len()).filter(|&at| tokens[at][0].is_ascii_alphanumeric()).collect();
    let edits = random.usize(..3);
    for _ in 0..edits {
        let (at, [word, other]) = (random.usize(..tokens.len()), [0, 0].map(|_| words[random.usize(..words.len())]));
        match random.u8(..8) {
            0 => tokens[at] = b"",
            1 => tokens[at] = ODD[random.usize(..ODD.len())],
            2 => tokens[at] = tokens[random.usize(..tokens.len())],
            3 if random.bool() => tokens[at..].fill(b""),
            _ => tokens[word] = tokens[other],
        }
    }
    let text = tokens.concat();
    let mut lines: Vec<_> = text.split(|&byte| byte == b'\n').collect();
    if edits == 0 {
        let [at, other] = [0, 0].map(|_| random.usize(..lines.len()));
        lines[at] = if random.bool() { lines[other] } else { b"" };
    }
    lines.join(&b'\n')
}

/// The reports, without the one field that may differ.
fn reports(folder: &Folder, arguments: &str, backend: &str, threads: &str) -> Vec<Value> {
    let mut command = command(&folder.path(""), &format!("--format json --backend {backend} {arguments}"));
    let run = Run::of(command.env("RAYON_NUM_THREADS", threads), "");
    assert!(matches!(run.status, Some(0..=2)) && run.stderr.is_empty(), "{arguments}: {}", run.stderr);
    let mut reports = run.json();
    reports.iter_mut().for_each(|report| report["backend"] = Value::Null);
    reports
}

/// The reports of the interpreter on one thread, which `auto` on several must match. That is ascent for a shipped set.
fn agreed_reports(folder: &Folder, arguments: &str) -> Vec<Value> {
    let (plain, fast) = (reports(folder, arguments, "interpreter", "1"), reports(folder, arguments, "auto", "3"));
    assert_eq!(plain.len(), fast.len());
    plain.iter().zip(&fast).for_each(|(plain, fast)| assert_eq!(plain, fast));
    plain
}

#[test]
fn mutated_programs_get_the_same_answer_everywhere() {
    for (path, rules) in [
        ("cb/list.cb", "cb"),
        ("search.c0", "c0"),
        ("sv/fifo.sv", "sv"),
        ("jvm/factorial.j", "jvm"),
        ("tal0/product.tal", "tal0"),
        ("subtyping/good.sexp", "subtyping.dl"),
        ("json/good.json", "json.dl"),
        ("starter/programs/good.fun", "starter.dl"),
    ] {
        let folder = Folder::with(&[]);
        for name in ["subtyping", "json", "starter"] {
            folder.write(&format!("{name}.dl"), example(&format!("{name}/rules.dl")));
        }
        let (text, extension) = (example(path), path.rsplit('.').next().unwrap());
        (0..mutants()).for_each(|seed| folder.write(&format!("in/{seed}.{extension}"), mutant(&text, seed)));
        let reports = agreed_reports(&folder, &format!("--rules {rules} in"));
        assert_eq!(reports.len() as u64, mutants());
        let parsed = reports.iter().filter(|report| report["verdict"] != "syntax-error").count();
        assert!((reports.len() / 20..reports.len()).contains(&parsed), "{parsed} mutants of {path} parse");
    }
}

/// A production that no program uses makes a variant read by the language's grammar, and not by its parser.
#[test]
fn the_grammar_of_a_language_gives_the_facts_and_spans_of_its_parser() {
    for (set, extension, mutated) in [("cb", "cb", "cb/list.cb"), ("tal0", "tal", "tal0/product.tal")] {
        let folder = Folder::with(&[("plain.dl", &format!(".extends {set:?}"))]);
        folder.write("added.dl", format!(".extends {set:?}\n.syntax Item += unused {{ \"%%\" }}"));
        let tests = WalkDir::new(repository().join("tests").join(set)).sort_by_file_name().into_iter().flatten();
        let tests = tests.filter(|entry| entry.path().extension().is_some_and(|it| it == extension));
        let mut texts = Vec::from_iter(tests.map(|entry| std::fs::read(entry.path()).unwrap()));
        let seeds =
            Vec::from_iter(texts.iter().filter_map(|it| String::from_utf8(it.clone()).ok()).filter(|it| it.len() > 80));
        texts.extend((0..mutants()).map(|seed| mutant(&example(mutated), seed)));
        texts.extend((0..4 * mutants()).map(|seed| mutant(&seeds[seed as usize % seeds.len()], seed)));
        texts.iter().enumerate().for_each(|(at, text)| folder.write(&format!("in/{at}.{extension}"), text));

        let schema = std::fs::read_to_string(repository().join(format!("frontends/src/{set}/schema.dl"))).unwrap();
        let inputs = schema.lines().filter_map(|line| line.strip_prefix(".input ")).flat_map(|names| names.split(", "));
        let shown: String = inputs.map(|name| format!(" --show {name}")).collect();
        let [plain, added] =
            ["plain", "added"].map(|rules| reports(&folder, &format!("--rules {rules}.dl{shown} in"), "auto", "2"));
        let mut parsed = 0;
        for (plain, added) in plain.iter().zip(&added) {
            assert_eq!(plain["verdict"], added["verdict"], "{}", folder.read(plain["file"].as_str().unwrap()));
            if plain["verdict"] != "syntax-error" {
                assert_eq!(plain, added);
                parsed += 1;
            }
        }
        assert!((texts.len() / 4..texts.len() * 9 / 10).contains(&parsed), "{parsed} of {} parse", texts.len());
    }
}

#[test]
fn mutated_rules_are_refused_or_run() {
    let mut settings = Settings::default();
    settings.max_facts = Some(5000);
    let (mut refused, mut explained) = (0, 0);
    let of_trees = ["information-flow", "linear", "subtyping"].map(|name| (name, "bad.sexp"));
    for (name, program) in of_trees.into_iter().chain([("starter", "programs/bad.fun")]) {
        let [rules, program] = ["rules.dl", program].map(|file| example(&format!("{name}/{file}")));
        for seed in 0..mutants() {
            let text = String::from_utf8_lossy(&mutant(&rules, seed)).into_owned();
            match Rules::from_text("rules.dl", &text).and_then(|rules| Checker::new(rules, &settings)) {
                Err(error) => refused += u64::from(error.to_string().starts_with("error")),
                Ok(checker) => {
                    let report = checker.check_text("bad.sexp", &program);
                    assert!(!report.to_json().contains("internal error"), "{name}, seed {seed}:\n{text}");
                    explained += u64::from(report.verdict == Verdict::TypeError);
                }
            }
        }
    }
    assert!(refused > mutants() / 4 && explained > mutants() / 4, "{refused} refused, {explained} explained");
}

#[test]
fn a_program_split_into_units_gets_the_same_answer_everywhere() {
    const FUNCTIONS: usize = 500;
    let sum = vec!["x"; 20].join(" + ");
    let function =
        |n| format!("fn f{n}(x: int) -> int {{ return {sum} + {}; }}\n", if n % 200 == 7 { "nil" } else { "1" });
    let folder =
        Folder::with(&[("a.cb", &((0..FUNCTIONS).map(function).collect::<String>() + crate::support::ACCEPTED))]);
    folder.run("-vv --no-explain a.cb").exits(1).complains("units");
    let report = &agreed_reports(&folder, "a.cb")[0];
    let lines: Vec<_> = report["diagnostics"].as_array().unwrap().iter().map(|found| &found["span"]["line"]).collect();
    assert_eq!(lines, [8, 208, 408]);
}
