//! The manual shows real files, and its commands print what it says they print.

use std::fs;
use std::path::PathBuf;

use crate::support::{ACCEPTED, Folder, Run, command, repository, run};

/// The name and text of the README and of each page under docs/.
fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = repository().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths =
        docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([repository().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn page(name: &str) -> String {
    fs::read_to_string(repository().join(name)).unwrap()
}

/// The kind and contents of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// Leaves out positions in the shipped rule files, which move whenever a rule is edited.
fn without_rule_positions(text: &str) -> Vec<&str> {
    text.trim_end()
        .lines()
        .map(|line| if line.contains(" rules/") { line.split(".dl:").next().unwrap() } else { line })
        .collect()
}

#[test]
fn console_blocks_are_true() {
    let mut count = 0;
    for (path, text) in pages() {
        let folder = repository().join(if path.ends_with("tutorial.md") { "examples/tutorial" } else { "" });
        for (_, block) in blocks(&text).filter(|(kind, _)| *kind == "console") {
            let (arguments, output) = block.strip_prefix("$ rulecheck ").unwrap().split_once('\n').unwrap();
            let run = Run::of(&mut command(&folder, &arguments.replace('\'', "")), "");
            assert_eq!(
                without_rule_positions(&(run.stderr + &run.stdout)),
                without_rule_positions(output),
                "{arguments}"
            );
            count += 1;
        }
    }
    assert!(count > 10, "only {count} commands were found");
}

#[test]
fn the_first_command_of_the_readme_does_what_its_comment_says() {
    let readme = page("README.md");
    let (_, first) = blocks(&readme).next().unwrap();
    let (arguments, _) = first.strip_prefix("cargo run --release -- ").unwrap().split_once('#').unwrap();
    run(arguments).exits(1).prints("3 files: 2 accepted, 1 rejected");
}

#[test]
fn the_rules_and_programs_that_are_shown_are_real() {
    let entries = repository().join("examples/tutorial").read_dir().unwrap();
    let files: Vec<_> = entries.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    for (_, text) in blocks(&page("docs/tutorial.md")).filter(|(kind, _)| *kind != "console") {
        assert!(files.iter().any(|file| file.contains(text)), "no file has:\n{text}");
    }
    let readme = page("README.md");
    let (_, rule) = blocks(&readme).find(|(kind, _)| *kind == "prolog").unwrap();
    assert!(page("rules/cb.dl").contains(rule), "rules/cb.dl does not have:\n{rule}");
}

#[test]
fn the_rule_that_is_shown_at_each_stage_is_real() {
    let (architecture, exported) = (page("docs/architecture.md"), run("export cb").stdout);
    let block = |wanted| blocks(&architecture).find(|(kind, _)| *kind == wanted).unwrap().1;
    let unindented = |text: &str| Vec::from_iter(text.lines().map(str::trim)).join("\n");
    assert!(page("rules/cb.dl").contains(block("prolog")));
    assert!(unindented(&exported).contains(&unindented(block("rust"))), "{exported}");
}

#[test]
fn the_example_configuration_is_valid() {
    let manual = page("docs/command-line.md");
    let (_, config) = blocks(&manual).find(|(kind, _)| *kind == "toml").unwrap();
    let files = [("rulecheck.toml", config), ("rules/mine.dl", ".extends \"cb\""), ("a.cb", ACCEPTED)];
    Folder::with(&files).run("a.cb").exits(0);
}

#[test]
fn every_link_to_a_file_or_heading_leads_somewhere() {
    let anchor = |heading: &str| {
        heading.trim().to_lowercase().replace(' ', "-").replace(|c: char| c != '-' && !c.is_alphanumeric(), "")
    };
    for (path, text) in pages() {
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()).filter(|it| !it.contains("://"))
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_heading = |text: String| {
                text.lines()
                    .filter_map(|line| line.strip_prefix('#'))
                    .any(|it| anchor(it.trim_start_matches('#')) == heading)
            };
            let is_there =
                if heading.is_empty() { target.exists() } else { fs::read_to_string(target).is_ok_and(has_heading) };
            assert!(is_there, "{}: {link}", path.display());
        }
    }
}
