//! A derivation for mathpartir, split into numbered pieces that each fit the page.

use std::collections::BTreeMap;

use rulecheck_engine::{Derivation, Inference, Standing};

use crate::library::diagnostic::Severity;
use crate::library::explanation::Explanation;
use crate::render::derivation::labels::labels;
use crate::render::latex::{Block, PAGE_WIDTH, displayed, document, escaped, inline, prose};

/// The height in lines above which a step's larger premises are set apart. This also keeps the nesting of boxes within
/// TeX's limits.
const TALLEST: usize = 22;
/// More premises than this are gathered into pieces of their own.
const MOST_PREMISES: usize = 24;

struct Piece {
    step: usize,
    /// Whether it ends in the step's conclusion, or is only a run of its many premises.
    is_whole: bool,
    block: Block,
}

pub(crate) fn latex(explanation: &Explanation) -> String {
    let (report, mut last_label) = (&explanation.report, 0);
    let mut body = prose(&format!("Checked by `{}`: {}.", explanation.rules.title(), report.verdict));
    for diagnostic in &report.diagnostics {
        let word = if diagnostic.severity == Severity::Error { "Error" } else { "Warning" };
        let line =
            diagnostic.span.as_ref().and_then(|span| span.line_and_column()).map(|at| format!(", line {}", at.0));
        body += &prose(&format!("{word}{}: {}", line.unwrap_or_default(), diagnostic.message));
    }
    for part in &explanation.parts {
        body += &forest(&part.derivation, &mut last_label);
        for (name, value) in &part.derivation.contexts {
            body += &format!("{{\\small\\hangindent=3em {} = {}\\par}}\n", inline(name), inline(value));
        }
    }
    body.extend(explanation.notes().iter().map(|note| prose(&format!("Note: {note}."))));
    document(&report.file, &body)
}

fn forest(derivation: &Derivation, last_label: &mut usize) -> String {
    // The layout runs twice. The first run finds the steps that must be printed apart, which can then be numbered. The
    // second run refers to them by those numbers.
    let mut apart: Vec<usize> = derivation.steps.iter().filter_map(|step| step.same_as).collect();
    let mut is_apart = vec![false; derivation.steps.len()];
    apart.iter().for_each(|&at| is_apart[at] = true);
    lay_out(derivation, &mut is_apart, &BTreeMap::new());
    apart = (0..is_apart.len()).filter(|&at| is_apart[at]).collect();
    let labels = labels(derivation, &apart, last_label);
    let pieces = lay_out(derivation, &mut is_apart, &labels).into_iter().map(|Piece { step, block, .. }| match labels
        .get(&step)
    {
        Some(label) => format!("\\mathcal{{D}}_{{{label}}} = {}", block.latex),
        None => block.latex,
    });
    pieces.map(|piece| displayed(&[piece])).collect()
}

/// Makes the box of each root and of each step that is printed apart. A premise that is too large to fit above its
/// conclusion is marked in `is_apart`, and a reference takes its place.
fn lay_out(derivation: &Derivation, is_apart: &mut [bool], labels: &BTreeMap<usize, usize>) -> Vec<Piece> {
    let steps = &derivation.steps;
    let mut blocks = vec![Block::default(); steps.len()];
    let mut pieces = Vec::new();
    let reference = |step: &Inference, to: usize| {
        let name = format!("\\mathcal{{D}}_{{{}}}", labels.get(&to).unwrap_or(&0));
        beneath(&name, conclusion(step))
    };
    for (at, step) in steps.iter().enumerate().rev() {
        let label = step.rule.as_ref().map_or(0, |rule| rule.chars().count() * 5 / 4 + 1);
        let height: usize = step.premises.iter().map(|&premise| blocks[premise].height).sum();
        let mut premises = Vec::new();
        for &premise in &step.premises {
            let block = std::mem::take(&mut blocks[premise]);
            let is_large =
                block.is_stacked || block.width + label + 6 > PAGE_WIDTH || (height > TALLEST && block.height > 4);
            is_apart[premise] |= is_large && !steps[premise].premises.is_empty();
            if is_apart[premise] {
                premises.push(reference(&steps[premise], premise));
                pieces.push(Piece { step: premise, is_whole: true, block });
            } else {
                premises.push(block);
            }
        }
        blocks[at] = match step.same_as {
            Some(other) => reference(step, other),
            None if step.is_cut => beneath("\\vdots", conclusion(step)),
            None if step.rule_source.is_none() && premises.is_empty() => conclusion(step),
            None => {
                let mut runs = premises.chunks(MOST_PREMISES).rev();
                let more = Block { latex: "\\cdots".to_owned(), width: 3, height: 1, is_stacked: false };
                let mut last = runs.next().unwrap_or_default().to_vec();
                last.splice(..0, (runs.len() > 0).then(|| more.clone()));
                is_apart[at] |= runs.len() > 0;
                let earlier = runs.map(|run| Block::inference(None, run, more.clone()));
                pieces.extend(earlier.map(|block| Piece { step: at, is_whole: false, block }));
                Block::inference(step.rule.as_deref(), &last, conclusion(step))
            }
        };
    }
    let of_root = |&step: &usize| Piece { step, is_whole: true, block: std::mem::take(&mut blocks[step]) };
    pieces.extend(derivation.roots.iter().map(of_root));
    pieces.reverse();
    pieces.sort_by_key(|piece| (piece.step, piece.is_whole));
    pieces
}

fn beneath(above: &str, below: Block) -> Block {
    let latex = format!("\\Above{{{above}}}{{{}}}", below.latex);
    Block { latex, height: below.height + 1, ..below }
}

fn conclusion(step: &Inference) -> Block {
    let mut block = Block::of(&step.conclusion);
    match step.standing {
        Standing::Holds => {}
        Standing::Fails => block.latex = format!("\\hbox{{\\Fails{{{} {}}}}}", escaped("✗"), block.latex),
        Standing::Skipped | Standing::Omitted => block.latex = format!("\\hbox{{\\Faint{{{}}}}}", block.latex),
    }
    let Some(remark) = step.remark.as_ref().map(Block::of) else { return block };
    let above = block.latex;
    let latex = format!("\\hbox{{\\footnotesize\\Faint{{{}}}}}", remark.latex);
    beneath(
        &above,
        Block { latex, width: remark.width.max(block.width), height: remark.height + block.height - 1, ..remark },
    )
}
