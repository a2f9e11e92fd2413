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

#[test]
fn a_mistaken_set_in_the_configuration_gets_the_right_names() {
    let config = "default-rules = 'MINE'\n[rules]\nmine = 'cb'";
    let folder = Folder::with(&[("rulecheck.toml", config), ("a.cb", "")]);
    folder.run("a.cb").exits(2).complains("no rule set `MINE`").complains("rulecheck.toml also names mine");
}

#[test]
fn a_misspelt_warning_is_pointed_out_but_one_of_other_rules_is_not() {
    let folder =
        Folder::with(&[("rulecheck.toml", "[warnings]\nTRUNCATON = 'deny'"), ("a.sv", ""), ("a.cb", ACCEPTED)]);
    folder.run("a.sv").exits(0).complains("did you mean `TRUNCATION`?");
    assert_eq!(folder.run("a.cb").exits(0).stderr, "");
}

#[test]
fn its_rules_are_those_that_are_typeset() {
    project().run("typeset").exits(0).prints("POINTER-OFFSET");
    Folder::with(&[]).run("typeset").exits(2).complains("name them with `--rules`");
}

#[test]
fn its_levels_of_warnings_apply_to_facts_too() {
    let rules = r#"@[warning = "odd"] .decl odd(e: Node) .input odd"#;
    let folder = Folder::with(&[("a.dl", rules), ("odd.facts", "0"), ("roots.txt", "")]);
    folder.run("run a.dl").exits(0).complains("warning[odd]");
    folder.write("rulecheck.toml", "deny-warnings = true");
    folder.run("run a.dl").exits(1).complains("error[odd]");
}
