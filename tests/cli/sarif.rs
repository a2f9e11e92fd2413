//! `rulecheck --format sarif`

use serde_json::{Value, json};

use crate::support::{ACCEPTED, Folder, REJECTED};

fn log(files: &[(&str, &str)], paths: &str, status: i32) -> Value {
    let output = Folder::with(files).run(&format!("--format sarif {paths}")).exits(status).stdout;
    let log: Value = serde_json::from_str(&output).unwrap();
    assert_eq!(log["version"], "2.1.0");
    log["runs"][0].clone()
}

#[test]
fn all_files_share_one_log() {
    let run = log(&[("a b#.cb", REJECTED), ("b.cb", ACCEPTED), ("c.cb", "fn")], ".", 1);
    assert_eq!(run["tool"]["driver"]["rules"], json!([{"id": "BINOP-REST"}, {"id": "syntax-error"}]));
    assert_eq!(run["results"].as_array().unwrap().len(), 2);
    assert_eq!(run["results"][0]["message"]["text"], "`p` has type &int, but int is needed");
    let region = json!({"startLine": 3, "startColumn": 12, "endLine": 3, "endColumn": 13});
    let place = json!({"artifactLocation": {"uri": "a%20b%23.cb"}, "region": region});
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"], place);
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
}

#[test]
fn a_note_with_a_place_is_a_related_location() {
    let run = log(&[("a.cb", &format!("let x: int;\nlet x: int;\n{ACCEPTED}"))], "a.cb", 1);
    let related = &run["results"][0]["relatedLocations"][0];
    assert_eq!(related["message"]["text"], "it is first declared here");
    assert_eq!(related["physicalLocation"]["region"]["startLine"], 1);
}

#[test]
fn a_file_that_is_not_checked_is_no_result_but_fails_the_run() {
    let run = log(&[("a.cb", ACCEPTED)], "a.cb missing.cb", 2);
    assert_eq!((&run["results"], &run["invocations"][0]["executionSuccessful"]), (&json!([]), &json!(false)));
    let notification = &run["invocations"][0]["toolExecutionNotifications"][0];
    assert!(notification["message"]["text"].as_str().unwrap().contains("cannot read missing.cb"));
}

#[test]
fn so_does_a_root_that_is_not_checked_beside_one_that_is_rejected() {
    let rules = r#".frontend sexp .decl num(e: Node, n: number) .input num
        @[goal] .decl ok(in e: Node) @[rule = "ONE"] ok(e) :- num(e, n), 1 / n = 1."#;
    let run = log(&[("r.dl", rules), ("a.sexp", "(num 0) (num 2)")], "--rules r.dl a.sexp", 1);
    let invocation = &run["invocations"][0];
    assert_eq!(
        [&run["results"], &invocation["toolExecutionNotifications"]].map(|it| it.as_array().unwrap().len()),
        [1, 1]
    );
    assert_eq!(invocation["executionSuccessful"], false);
}
