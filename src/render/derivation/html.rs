//! One file that shows the source beside a derivation.

use std::collections::BTreeMap;

use serde_json::json;

use crate::library::explanation::Explanation;
use crate::render::derivation::json::json;
use crate::render::html::{VIEWS, document};
use crate::render::typeset;

const BODY: &str = include_str!("../web/report.html");
const SCRIPT: &str = include_str!("../web/report.js");

pub(crate) fn html(explanation: &Explanation) -> String {
    let in_steps = explanation.parts.iter().flat_map(|part| &part.spans);
    let spans = in_steps.chain(explanation.report.diagnostics.iter().map(|diagnostic| &diagnostic.span)).flatten();
    let files = spans.filter_map(|span| span.0.text.as_ref()).map(|location| &location.file);
    let sources: BTreeMap<_, _> = files.map(|file| (file.name(), file.text())).collect();
    let mut data = json(explanation);
    data["sources"] = json!(sources);
    data["typeset"] = typeset::fragment(&explanation.rules.set.typeset()).into();
    // Only a `<` could end the element early, and only a control character could upset a terminal.
    let is_unsafe = |character: char| character == '<' || character.is_control();
    let escape = |it: char| if is_unsafe(it) { format!("\\u{:04x}", u32::from(it)) } else { it.to_string() };
    let data: String = data.to_string().chars().map(escape).collect();
    let body = format!(
        "{BODY}<script type=\"application/json\" id=\"data\">{data}</script>\n<script>\n{VIEWS}{SCRIPT}</script>"
    );
    document(&explanation.report.file, "panes report", &body)
}
