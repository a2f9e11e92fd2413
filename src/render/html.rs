//! Self-contained HTML. Every character that comes from a program or a rule file goes through [`escaped`].

use rulecheck_engine::{Formula, Role};

use crate::render::formula::role_name;
use crate::render::terminal::printable;

pub(crate) const STYLE: &str = include_str!("web/style.css");
/// The source view and the tree, which the report and the playground share.
pub(crate) const VIEWS: &str = include_str!("web/views.js");

pub(super) fn escaped(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn formula(formula: &Formula) -> String {
    let part = |(role, text): &(Role, String)| match role {
        Role::Notation => escaped(text),
        _ => format!(r#"<span class="{}">{}</span>"#, role_name(*role), escaped(text)),
    };
    format!(r#"<span class="formula">{}</span>"#, formula.0.iter().map(part).collect::<String>())
}

pub(super) fn document(title: &str, class: &str, body: &str) -> String {
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{}</title>
<style>
{STYLE}</style>
<body class="{class}">
{body}
</body>
</html>
"#,
        escaped(title)
    )
}
