//! Makes a program as short as it can be while it keeps its property.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use crate::cli::workbench::search::edits::{Corpus, Edit, deletion, hoistings};
use crate::cli::workbench::search::tree::Tree;
use crate::library::checker::Checker;

/// About how many runs of consecutive lines one pass tries to delete. A short program gets longer runs, which can
/// remove a whole construct that the front end gives no span.
const LINE_RUNS: usize = 600;
const MOST_TOKENS: usize = 10;
/// Longer programs have too many runs of tokens to try them all.
const LONGEST_FOR_TOKENS: usize = 4000;

type Pass<'a> = &'a dyn Fn(&Tree) -> Vec<Edit>;

/// Tries edits from coarse to fine until none helps. `keeps` says whether a text still has the property.
pub(super) fn shrink(
    mut tree: Tree,
    checker: &Checker,
    corpus: &Corpus,
    keeps: impl Fn(&str) -> bool + Sync,
) -> String {
    let passes: [Pass; 4] = [&deletions, &|tree| replacements(tree, corpus), &lines, &tokens];
    loop {
        let length = tree.text.len();
        for pass in passes {
            // After a success the pass goes on from that place, as what came before has just been tried.
            let mut from = 0;
            loop {
                let is_open = |Edit(range, text): &Edit| range.end > from && text.len() < range.len();
                let edits: Vec<_> = pass(&tree).into_iter().filter(is_open).collect();
                let shorter = |edit: &Edit| {
                    let text = Some(edit.apply(&tree.text)).filter(|text| keeps(text))?;
                    Some((edit.0.start, Tree::read(checker, tree.path.clone(), text)?))
                };
                let Some(found) = edits.par_iter().by_exponential_blocks().find_map_first(shorter) else { break };
                (from, tree) = found;
            }
        }
        if tree.text.len() == length {
            return tree.text;
        }
    }
}

/// Deletes each piece, both alone and together with the next 1, 7 or 63 pieces of its sequence.
fn deletions(tree: &Tree) -> Vec<Edit> {
    let mut edits = Vec::new();
    for piece in 0..tree.pieces.len() {
        let followers: Vec<_> =
            std::iter::successors(Some(piece), |&piece| tree.neighbours(piece)[1]).take(64).collect();
        let alone = deletion(tree, piece);
        for last in [63, 7, 1].into_iter().filter_map(|count| followers.get(count)) {
            edits.push(Edit(tree.pieces[piece].range.start..deletion(tree, *last).0.end, String::new()));
        }
        edits.push(alone);
    }
    edits
}

fn replacements(tree: &Tree, corpus: &Corpus) -> Vec<Edit> {
    let (mut edits, mut shortest) = (Vec::new(), BTreeMap::new());
    for (index, piece) in tree.pieces.iter().enumerate() {
        let texts = shortest.entry(corpus.sorts.sort(piece.form)).or_insert_with(|| corpus.shortest(piece.form));
        edits.extend(texts.iter().map(|&text| Edit(piece.range.clone(), text.to_owned())));
        edits.extend(hoistings(tree, index, &corpus.sorts));
    }
    edits
}

/// Whole lines, and what follows white space on a line, which may be a comment.
fn lines(tree: &Tree) -> Vec<Edit> {
    let mut start = 0;
    let lines: Vec<_> = (tree.text.split_inclusive('\n'))
        .map(|line| {
            start += line.len();
            start - line.len()..start
        })
        .collect();
    let mut edits = runs(&lines, (LINE_RUNS / lines.len().max(1)).max(3));
    for line in lines {
        let text = tree.text[line.clone()].trim_end_matches(['\r', '\n']);
        let cuts =
            text.match_indices([' ', '\t']).filter(|(at, _)| text[..*at].ends_with(|c: char| !c.is_whitespace()));
        edits.extend(cuts.map(|(at, _)| Edit(line.start + at..line.start + text.len(), String::new())));
    }
    edits.sort_by_key(|edit| edit.0.start);
    edits
}

fn tokens(tree: &Tree) -> Vec<Edit> {
    if tree.text.len() > LONGEST_FOR_TOKENS { Vec::new() } else { runs(&tree.tokens(0..tree.text.len()), MOST_TOKENS) }
}

/// Deletes each run of at most so many parts, longest first.
fn runs(parts: &[Range<usize>], most: usize) -> Vec<Edit> {
    let from = |first: usize| parts[first..].iter().take(most).rev().map(move |last| parts[first].start..last.end);
    (0..parts.len()).flat_map(from).map(|range| Edit(range, String::new())).collect()
}
