//! rulecheck.toml.

use crate::support::{ACCEPTED, Folder, REJECTED, Run, command};

const CONFIG: &str = r#"
default-rules = "loose"
[rules]
loose = "rules/loose.dl"
[corpora]
all = ["programs", "good.cb"]
"#;

fn project() -> Folder {
    Folder::with(&[
        ("rulecheck.toml", CONFIG),
        ("rules/loose.dl", ".extends \"cb-pointer-arithmetic\""),
        ("programs/bad.cb", REJECTED),
        ("good.cb", ACCEPTED),
    ])
}

#[test]
fn it_is_found_upward_and_its_paths_are_relative_to_it() {
    let folder = project();
    Run::of(&mut command(&folder.path("programs"), "all"), "").exits(0).prints("2 files accepted");
}

#[test]
fn flags_override_it() {
    let folder = project();
    folder.run("--rules cb all").exits(1);
    folder.write("rulecheck.toml", "[limits]\nmax-file-size = 5");
    folder.run("good.cb").exits(2).prints("limit of 5 bytes");
    folder.run("--max-file-size 500 good.cb").exits(0);
}

#[test]
fn a_mistake_in_it_is_located() {
    let folder = project();
    for (config, message, place) in [
        ("[limits]\nmax-fact = 5", "unknown key `max-fact`", "rulecheck.toml:2:1"),
        ("[warnings]\nZERO = 'forbid'", "unknown value `forbid`", "rulecheck.toml:2:8"),
        ("classpath = 1", "invalid type", "rulecheck.toml:1:13"),
    ] {
        folder.write("rulecheck.toml", config);
        folder.run("good.cb").exits(2).complains(message).complains(place);
    }
}
