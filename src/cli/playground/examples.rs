//! The rules and programs that the page offers.

use serde_json::{Map, Value, json};

/// The name and text of a file under examples/.
macro_rules! example {
    ($path:literal) => {
        ($path, include_str!(concat!("../../../examples/", $path)))
    };
}

/// A title, a shipped rule set or else the rules in [`STLC`], and a program.
const EXAMPLES: &[(&str, Option<&str>, (&str, &str))] = &[
    ("Cb: a pointer where an int is needed", Some("cb"), example!("cb/pointer.cb")),
    ("Cb: a linked list", Some("cb"), example!("cb/list.cb")),
    ("Cb of 2025: grammar and rules in one file", Some("cb-2025"), example!("cb-2025/arrays.cb")),
    ("C0: binary search, with contracts", Some("c0"), example!("search.c0")),
    ("SystemVerilog: the widths in a mean", Some("sv"), example!("sv/mean.sv")),
    ("JVM: types joined where paths meet", Some("jvm"), example!("jvm/join.j")),
    ("JVM: paths that disagree", Some("jvm"), example!("jvm/clash.j")),
    ("TAL-0: a product by repeated addition", Some("tal0"), example!("tal0/product.tal")),
    ("STLC: well typed", None, example!("starter/programs/good.fun")),
    ("STLC: ill typed", None, example!("starter/programs/bad.fun")),
];
const STLC: (&str, &str) = example!("starter/rules.dl");

/// Each as the page would submit it, with a title.
pub(super) fn all() -> Value {
    let example = |&(title, set, (path, program)): &(&str, Option<&str>, (&str, &str))| {
        let (entry, rules) = match set {
            Some(set) => (format!("rules/{set}.dl"), files_of(set)),
            None => (STLC.0.to_owned(), Map::from_iter([(STLC.0.to_owned(), STLC.1.into())])),
        };
        json!({"title": title, "entry": entry, "rules": rules, "file": path.rsplit('/').next(), "program": program})
    };
    EXAMPLES.iter().map(example).collect()
}

/// The entry file of a shipped set, and the folder beside it.
fn files_of(set: &str) -> Map<String, Value> {
    let is_of_set = |path: &&str| path.strip_prefix(set).is_some_and(|rest| rest == ".dl" || rest.starts_with('/'));
    let file = |path| (format!("rules/{path}"), rulecheck_rules::text(path).into());
    rulecheck_rules::paths().filter(is_of_set).map(file).collect()
}
