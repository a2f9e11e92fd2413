//! Rules as HTML that needs no script.

use rulecheck_engine::{Chapter, Statement, WrittenRule};

use crate::render::formula::{joined, with_code};
use crate::render::html::{document, escaped, formula};
use crate::render::typeset::layout::{equation, groups};

pub(crate) fn html(title: &str, chapters: &[Chapter]) -> String {
    document(title, "page", &format!("<h1>{}</h1>\n{}", escaped(title), fragment(chapters)))
}

/// Each rule says where it is in its file, so that a step of a derivation can point at it.
pub(crate) fn fragment(chapters: &[Chapter]) -> String {
    let mut html = String::new();
    for chapter in chapters {
        html += &format!("<section class=\"chapter\">\n<h2>{}</h2>\n", escaped(&chapter.file));
        html.extend(chapter.doc.as_deref().map(prose));
        for group in groups(&chapter.entries) {
            html.extend(group[0].doc.as_deref().map(prose));
            let class = if matches!(group[0].statement, Statement::Rule(_)) { "rules" } else { "lines" };
            let statements: String = group.iter().map(|entry| statement(&entry.statement) + "\n").collect();
            html += &format!("<div class=\"{class}\">\n{statements}</div>\n");
        }
        html += "</section>\n";
    }
    html
}

fn prose(text: &str) -> String {
    let paragraph =
        |text| format!("<p>{}</p>\n", with_code(text, escaped, |it| format!("<code>{}</code>", escaped(it))));
    text.split("\n\n").map(paragraph).collect()
}

fn statement(statement: &Statement) -> String {
    match statement {
        Statement::Grammar(name, branches) => {
            format!(
                r#"<div><span class="kind">{} ::=</span> {}</div>"#,
                escaped(name),
                formula(&joined(branches, " | "))
            )
        }
        Statement::Declaration(declared, kind) => {
            format!(r#"<div><span class="kind">{kind}</span> {}</div>"#, formula(declared))
        }
        Statement::Equation(rule) => {
            format!(r#"<div class="equation" {}>{} {}</div>"#, origin(rule), formula(&equation(rule)), label(rule))
        }
        Statement::Rule(rule) => format!(
            r#"<div class="rule" {}><div class="premises">{}</div><div class="bar"></div>{}<div class="conclusion">{}</div></div>"#,
            origin(rule),
            rule.premises.iter().map(formula).collect::<String>(),
            label(rule),
            formula(&rule.conclusion),
        ),
    }
}

fn origin(rule: &WrittenRule) -> String {
    format!(r#"data-file="{}" data-start="{}""#, escaped(rule.source.file.name()), rule.source.range.start)
}

fn label(rule: &WrittenRule) -> String {
    rule.name.as_ref().map(|name| format!(r#"<span class="label">{}</span>"#, escaped(name))).unwrap_or_default()
}
