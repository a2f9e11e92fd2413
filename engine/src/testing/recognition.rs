//! Holds the parsers of random grammars to what those grammars derive.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::round_trip::read;
use super::try_rules;

const SORTS: [char; 4] = ['A', 'B', 'C', 'D'];
const TOKENS: [char; 3] = ['x', 'y', 'z'];
const LONGEST: usize = 6;

/// A sort, and the sorts and tokens that it derives.
type Production = (char, Vec<char>);

/// The texts of the first sort, up to the longest, found bottom-up.
fn derived(productions: &[Production]) -> BTreeSet<String> {
    let mut known = BTreeSet::from(TOKENS.map(|token| (token, token.to_string())));
    let mut count = 0;
    while std::mem::replace(&mut count, known.len()) < known.len() {
        for (sort, parts) in productions {
            let texts = parts.iter().fold(BTreeSet::from([String::new()]), |starts, part| {
                let ends = known.iter().filter(|it| it.0 == *part);
                let joined = ends.flat_map(|(_, end)| starts.iter().map(move |start| start.clone() + end));
                joined.filter(|text| text.len() <= LONGEST).collect()
            });
            known.extend(texts.into_iter().map(|text| (*sort, text)));
        }
    }
    known.into_iter().filter(|it| it.0 == SORTS[0]).map(|it| it.1).collect()
}

fn source(productions: &[Production]) -> String {
    let mut source = ".frontend grammar\n.start A".to_owned();
    for (same, first) in productions.chunk_by(|a, b| a.0 == b.0).zip((0..).step_by(10)) {
        let written = same.iter().zip(first..).map(|((_, parts), number): (_, usize)| {
            let part = |(at, it): (usize, &char)| {
                if TOKENS.contains(it) { format!("\"{it}\" ") } else { format!("f{at}: {it} ") }
            };
            format!("form{number} {{ {} }}", String::from_iter(parts.iter().enumerate().map(part)))
        });
        source += &format!("\n.syntax {} = {}", same[0].0, Vec::from_iter(written).join(" | "));
    }
    source
}

#[test]
fn a_grammar_with_no_conflict_reads_just_the_texts_that_it_derives() {
    let mut texts = vec![String::new()];
    for at in 0..(0..LONGEST as u32).map(|length| TOKENS.len().pow(length)).sum() {
        texts.extend(TOKENS.map(|token| format!("{}{token}", texts[at])));
    }
    let (symbols, mut loaded, mut accepted) = ([&SORTS[..], &TOKENS, &TOKENS].concat(), 0, 0);
    for seed in 0..10_000 {
        let (mut rng, mut productions) = (Rng::with_seed(seed), Vec::new());
        for sort in SORTS {
            for _ in 0..rng.usize(1..=3) {
                productions.push((sort, (0..rng.usize(0..=3)).map(|_| symbols[rng.usize(..symbols.len())]).collect()));
            }
        }
        let source = source(&productions);
        let Ok(rules) = try_rules(&source) else { continue };
        let mut terms = rules.schema.constants.clone();
        let read = BTreeSet::from_iter(texts.iter().filter(|it| read(&rules, it, &mut terms).is_some()).cloned());
        assert_eq!(read, derived(&productions), "seed {seed}: {source}");
        (loaded, accepted) = (loaded + 1, accepted + read.len());
    }
    assert!(loaded > 50 && accepted > 300, "{loaded} grammars, {accepted} texts");
}
