//! The commands that the manual shows print what it says they print.

use std::fs;

use crate::support::{Folder, repository, run};

/// Leaves out positions in rule files, which move whenever a rule is edited.
fn without_rule_positions(text: &str) -> Vec<&str> {
    text.trim_end().lines().map(|line| line.split(".dl:").next().unwrap()).collect()
}

/// The contents of each fenced block of this kind.
fn blocks(page: &str, kind: &str) -> Vec<String> {
    let text = fs::read_to_string(repository().join(page)).unwrap();
    let opened = text
        .split(&format!("```{kind}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect::<Vec<_>>();
    assert!(!opened.is_empty(), "{page} has no {kind} block");
    opened
}

#[test]
fn console_blocks_are_true() {
    for block in ["README.md", "docs/sv.md", "docs/workbench.md", "docs/derivations.md", "docs/jvm.md"]
        .into_iter()
        .flat_map(|page| blocks(page, "console"))
    {
        let (command, output) = block.strip_prefix("$ rulecheck ").unwrap().split_once('\n').unwrap();
        assert_eq!(
            without_rule_positions(&run(&command.replace('\'', "")).stdout),
            without_rule_positions(output),
            "{command}"
        );
    }
}

#[test]
fn the_example_configuration_is_valid() {
    let config = &blocks("docs/command-line.md", "toml")[0];
    let files =
        [("rulecheck.toml", &**config), ("rules/mine.dl", ".extends \"cb\""), ("a.cb", crate::support::ACCEPTED)];
    Folder::with(&files).run("a.cb").exits(0);
}
