//! The type systems under examples/, the project that `new` writes, and the tutorial.

use std::fs;

use crate::support::{Folder, Run, command, repository};

fn run_in(example: &str, arguments: &str) -> Run {
    Run::of(&mut command(&repository().join("examples").join(example), arguments), "")
}

#[test]
fn each_example_accepts_and_rejects_as_its_comments_say() {
    for example in ["subtyping", "information-flow", "linear", "json"] {
        run_in(example, "lint --deny-warnings rules.dl").exits(0);
        run_in(example, "test .").exits(0).prints("2 tests: 2 passed");
    }
}

#[test]
fn a_new_project_works_and_is_never_overwritten() {
    let folder = Folder::with(&[]);
    folder.run("new mine").exits(0);
    let inside = |arguments| Run::of(&mut command(&folder.path("mine"), arguments), "");
    inside("lint --deny-warnings rules.dl").exits(0);
    inside("programs/good.sexp").exits(0);
    inside("programs/bad.sexp").exits(1).prints("error[T-If]");
    inside("test programs").exits(0).prints("2 tests: 2 passed");
    folder.write("mine/rules.dl", "edited");
    folder.run("new mine").exits(2).complains("already exists");
    assert_eq!(folder.read("mine/rules.dl"), "edited");
}

/// A `console` block is a command and its output. Any other is a piece of one of the tutorial's files.
#[test]
fn the_tutorial_shows_its_real_files_and_output() {
    let tutorial = fs::read_to_string(repository().join("docs/tutorial.md")).unwrap();
    let entries = repository().join("examples/tutorial").read_dir().unwrap();
    let files: Vec<String> = entries.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()).collect();
    for block in tutorial.split("```").skip(1).step_by(2) {
        let (kind, text) = block.split_once('\n').unwrap();
        if kind == "console" {
            let (arguments, expected) = text.strip_prefix("$ rulecheck ").unwrap().split_once('\n').unwrap();
            let run = run_in("tutorial", arguments);
            assert_eq!((run.stderr + &run.stdout).trim_end(), expected.trim_end(), "rulecheck {arguments}");
        } else {
            assert!(files.iter().any(|file| file.contains(text)), "no file has:\n{text}");
        }
    }
}
