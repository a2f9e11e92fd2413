//! Rules for mathpartir.

use rulecheck_engine::{Chapter, Statement};

use crate::render::formula::joined;
use crate::render::latex::{Block, displayed, document, escaped, inline, prose};
use crate::render::typeset::layout::{equation, groups};

pub(crate) fn latex(title: &str, chapters: &[Chapter]) -> String {
    let mut body = String::new();
    for chapter in chapters {
        if chapter.file != title {
            body += &format!("\\section*{{{}}}\n", escaped(&chapter.file));
        }
        body.extend(chapter.doc.as_deref().map(prose));
        for group in groups(&chapter.entries) {
            body += "\\medbreak\n";
            body.extend(group[0].doc.as_deref().map(|doc| prose(doc) + "\\nopagebreak\n"));
            let mut rules = Vec::new();
            for entry in group {
                let line = match &entry.statement {
                    Statement::Grammar(name, branches) => {
                        format!("\\Name{{{}}} ::= {}", escaped(name), inline(&joined(branches, " | ")))
                    }
                    Statement::Declaration(formula, kind) => format!("\\Faint{{{kind}}}\\quad {}", inline(formula)),
                    Statement::Equation(rule) => {
                        let name = rule.name.as_ref().map(|name| format!("\\quad\\textsc{{{}}}", escaped(name)));
                        format!("\\qquad {}{}", inline(&equation(rule)), name.unwrap_or_default())
                    }
                    Statement::Rule(rule) => {
                        let premises: Vec<_> = rule.premises.iter().map(Block::of).collect();
                        rules
                            .push(Block::inference(rule.name.as_deref(), &premises, Block::of(&rule.conclusion)).latex);
                        continue;
                    }
                };
                body += &format!("{{\\small\\parskip=1pt\\hangindent=4em {line}\\par}}\n");
            }
            body.extend((!rules.is_empty()).then(|| displayed(&rules)));
        }
    }
    document(title, &body)
}
