//! `rulecheck facts`

use crate::support::{Folder, REJECTED};

#[test]
fn facts_are_printed_as_rules_would_match_them_even_if_the_program_is_ill_typed() {
    let folder = Folder::with(&[("bad.cb", REJECTED), ("torn.cb", "fn main(")]);
    folder.run("facts bad.cb").exits(0).prints("decl(#0, \"p\", $Ptr($Int)).").prints("// 3:12 `p + 1`");
    folder.run("facts torn.cb").exits(1).complains("expected");
    folder.run("facts gone.cb").exits(2).complains("cannot read gone.cb");
}
