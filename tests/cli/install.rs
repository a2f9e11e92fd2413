//! What an installed binary offers with no checkout.

use crate::support::{ACCEPTED, Folder, REJECTED};

#[test]
fn every_listed_set_can_be_copied_out_whole() {
    let folder = Folder::with(&[]);
    let listing = folder.run("rules").exits(0).prints("The type system of Cb [.cb]\n").prints("\nc1 ").stdout;
    for name in listing.lines().map(|line| line.split(' ').next().unwrap()) {
        folder.run(&format!("rules {name} --out copy")).exits(0);
        folder.write(&format!("{name}.dl"), folder.run(&format!("rules {name}")).exits(0).stdout);
        folder.run(&format!("lint copy/{name}.dl {name}.dl")).exits(0);
    }
    folder.run("lint variants/c1").exits(2).complains("cannot read variants/c1");
    folder.run("rules cbb").exits(2).complains("there is no rule set `cbb`");
}

#[test]
fn a_copy_checks_programs_and_is_never_overwritten() {
    let folder = Folder::with(&[("good.cb", ACCEPTED), ("bad.cb", REJECTED), ("mine/c0/types.dl", "// mine")]);
    folder.run("rules cb --out mine").exits(0).prints("Wrote mine/cb.dl");
    folder.run("--rules mine/cb.dl good.cb").exits(0);
    folder.run("--rules mine/cb.dl bad.cb").exits(1).prints("--> mine/cb.dl:");
    folder.run("rules c0 --out mine").exits(2).complains("mine/c0/types.dl already exists");
    assert_eq!(folder.read("mine/c0/types.dl"), "// mine");
    assert_eq!(folder.path("mine/c0").read_dir().unwrap().count(), 1);
}

#[test]
fn completions_know_the_commands_and_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::with(&[]).run(&format!("completions {shell}")).exits(0).prints("typeset").prints("max-facts");
    }
}
