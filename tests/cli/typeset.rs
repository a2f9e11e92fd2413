//! `rulecheck typeset`

use std::{env, fs};

use crate::support::{Folder, Run, repository, run};

const RULES: &str = r#"//! About `this` <file>.
.frontend cb
@[notation = "Γ"]
.type Env = Map<symbol, Type>
@[notation = "{g} ⊢ {e} : {t}"]
.decl type(in g: Env, in e: Node, t: Type)
/// Minus, with \input{x} and </p>.
@[rule = "T_NEG"]
type(g1, e, $Int) :- neg(e, e1), type(g1["x" := $Int], e1, $Int).
@[rule = "T-NUM"]
type(_, e, $Int) :- num(e, _).
"#;

fn typeset(options: &str) -> Run {
    Folder::with(&[("r.dl", RULES)]).run(&format!("typeset --rules r.dl {options}")).exits(0)
}

#[test]
fn text_has_bars_and_comments() {
    let rule = "    Γ₁[\"x\" := int] ⊢ e₁ : int\n    ───────────────────────── T_NEG\n       Γ₁ ⊢ neg(e₁) : int\n";
    typeset("").prints("About `this` <file>.").prints("Minus, with").prints(rule).prints("Γ ⊢ num(_) : int");
    assert!(!typeset("--drop T-NUM").stdout.contains("T-NUM"));
}

#[test]
fn comments_and_names_stay_text() {
    let latex =
        typeset("--format latex").prints("\\inferrule*[right={T\\_NEG}]").prints("$\\Gamma$").prints("\\Code{this}");
    assert!(!latex.stdout.contains("\\input"));
    typeset("--format html").prints("<code>this</code> &lt;file&gt;.").prints("and &lt;/p&gt;.");
    typeset("--format markdown").prints("`this` &lt;file>.");
}

#[test]
fn the_rule_references_are_current() {
    for set in rulecheck_rules::NAMES {
        let page = repository().join(format!("docs/rules/{set}.md"));
        let current = run(&format!("typeset --format markdown --rules {set}")).exits(0).stdout;
        if env::var_os("INSTA_UPDATE").is_some_and(|mode| mode == "always") {
            fs::write(&page, &current).unwrap();
        }
        let is_current = fs::read_to_string(&page).is_ok_and(|text| text == current);
        assert!(is_current, "docs/rules/{set}.md is stale: run `INSTA_UPDATE=always cargo test --test cli references`");
    }
}

#[test]
fn every_rule_of_every_shipped_set_is_there() {
    for set in rulecheck_rules::NAMES {
        let text = run(&format!("typeset --rules {set}")).exits(0).stdout;
        let is_of_set = |path: &&str| *path == format!("{set}.dl") || path.starts_with(&format!("{set}/"));
        let source: String = rulecheck_rules::paths().filter(is_of_set).filter_map(rulecheck_rules::text).collect();
        for name in source.split("rule = \"").skip(1).filter_map(|rest| rest.split('"').next()) {
            assert!(text.contains(&format!("─ {name}\n")) || text.contains(&format!(" {name}: ")), "{set}: {name}");
        }
    }
}
