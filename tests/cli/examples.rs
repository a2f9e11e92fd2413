//! The type systems under examples/, and the project that `new` writes.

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
    inside("programs/good.fun").exits(0);
    inside("programs/bad.fun").exits(1).prints("error[T-If]");
    inside("test programs").exits(0).prints("2 tests: 2 passed");
    folder.write("mine/rules.dl", "edited");
    folder.run("new mine").exits(2).complains("already exists");
    assert_eq!(folder.read("mine/rules.dl"), "edited");
}
