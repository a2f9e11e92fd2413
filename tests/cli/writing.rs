//! The commands that write files write them whole or not at all.

use std::fs;

use crate::support::{ACCEPTED, Folder};

const TWO_OUTPUTS: &str = ".decl m(x: number) .decl n(x: number) .output m, n m(1). n(2).";

#[test]
fn a_file_that_cannot_be_written_leaves_no_draft_and_the_others_as_they_were() {
    let folder = Folder::with(&[("a.dl", TWO_OUTPUTS), ("out/m.csv", "earlier"), ("out/n.csv/kept", "")]);
    folder.run("run a.dl -D out").exits(2).complains("cannot write out/n.csv");
    assert_eq!((folder.path("out").read_dir().unwrap().count(), &*folder.read("out/m.csv")), (2, "earlier"));

    let folder = Folder::with(&[("a.cb", ACCEPTED), ("facts/roots.txt/kept", ""), ("mine/programs", "")]);
    folder.run("facts a.cb --out facts").exits(2).complains("cannot write facts/roots.txt");
    folder.run("new mine").exits(2).complains("cannot make the folder mine/programs");
    assert_eq!(["facts", "mine"].map(|name| folder.path(name).read_dir().unwrap().count()), [1, 1]);
}

#[test]
fn a_file_is_replaced_in_one_step() {
    let folder = Folder::with(&[("a.dl", TWO_OUTPUTS), ("n.csv", "earlier")]);
    let reader = fs::File::open(folder.path("n.csv")).unwrap();
    folder.run("run a.dl").exits(0);
    assert_eq!((&*std::io::read_to_string(reader).unwrap(), &*folder.read("n.csv")), ("earlier", "2\n"));
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = Folder::with(&[("a.cb", ACCEPTED)]);
    let mut permissions = folder.path("a.cb").metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.cb"), permissions).unwrap();
    folder.run("test --bless a.cb").exits(1).prints("it is read-only");
    assert_eq!(folder.read("a.cb"), ACCEPTED);
}
