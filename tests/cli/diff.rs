//! `rulecheck diff`

use serde_json::json;

use crate::support::{ACCEPTED, Folder, REJECTED};

fn programs() -> Folder {
    Folder::with(&[("good.cb", ACCEPTED), ("sum.cb", REJECTED), ("nil.cb", "fn main() -> int { return *nil; }")])
}

#[test]
fn it_lists_rules_then_programs_with_the_rule_responsible_then_totals() {
    programs()
        .run("diff cb-no-nil-deref cb-pointer-arithmetic .")
        .exits(1)
        .prints("changed DEREF  rules/variants/cb-no-nil-deref.dl:")
        .prints("added   POINTER-OFFSET")
        .prints("added   function points_to_data")
        .prints("./sum.cb: type-error → ok\n  - BINOP-REST at 3:12 `p`: `p` has type &int, but int is needed\n")
        .prints("5 rules differ; 2 of 3 programs differ: 2 newly accepted\n");
}

#[test]
fn the_exit_status_is_about_the_programs_if_there_are_any() {
    let folder = programs();
    folder.run("diff cb cb .").exits(0).prints("0 rules differ; 0 of 3 programs differ");
    folder.run("diff cb cb-no-nil-deref good.cb").exits(0);
    folder.run("diff cb cb-no-nil-deref").exits(1);
    folder.run("diff cb cb gone.cb").exits(2).complains("cannot read gone.cb");
    folder.write("other.dl", ".frontend tal0\n@[goal] .decl ok(in p: Node)\nok(_).");
    folder.run("diff cb other.dl .").exits(2).complains("cannot be compared");
}

#[test]
fn layout_and_wording_are_no_difference() {
    let (folder, rules) = (programs(), rulecheck_rules::text("cb.dl").unwrap());
    folder.write(
        "mine.dl",
        rules
            .replace(" :- ", " :-\n")
            .replace("), same(", "),\n\tsame( ")
            .replace("must be an int", "should be an int"),
    );
    folder.run("diff cb mine.dl").exits(0);
}

#[test]
fn json_has_a_line_for_each_difference_and_drop_applies_to_b() {
    let lines = programs().run("diff cb cb --drop NIL --format json .").exits(1).json();
    let [rule, program, totals] = &lines[..] else { panic!("{lines:?}") };
    assert_eq!((&rule["rule"], &rule["change"]), (&json!("NIL"), &json!("removed")));
    assert_eq!((&program["a"]["verdict"], &program["b"]["verdict"]), (&json!("ok"), &json!("type-error")));
    assert_eq!((&totals["totals"]["same"], &totals["totals"]["only_a_accepts"]), (&json!(2), &json!(1)));
}

#[test]
fn shown_relations_are_compared_too() {
    let folder = programs();
    let numbers = ".extends \"cb\"\n.decl value(n: number)\nvalue(n) :- num(_, n).\n.output value";
    folder.write("a.dl", numbers);
    folder.write("b.dl", numbers.replace("value(n) :-", "value(n + 1) :-"));
    folder.run("diff a.dl b.dl good.cb").exits(0);
    folder.run("diff a.dl b.dl --show value good.cb").exits(1).prints("ok → ok\n  - value(0)\n  + value(1)\n");
}
