//! Mutates programs until one shows a difference between two rule sets, or a fault of one.
//!
//! Mutants are drawn from one seeded generator and judged in batches, so a run is the same on any number of cores.

mod edits;
mod focus;
mod shrink;
pub(crate) mod tree;

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::library::checker::Checker;
use crate::library::report::Verdict;
use crate::render::text::facts;
use edits::Stock;
use tree::Tree;

const BATCH: usize = 64;
/// How many accepted mutants are kept to be mutated further.
const MOST_OFFSPRING: usize = 512;
/// A mutant that is longer than this, and than its parent, is not kept.
const LONGEST_OFFSPRING: usize = 2000;
/// After so many batches in a row with no new mutant, the programs offer nothing to change.
const MOST_EMPTY_BATCHES: usize = 100;

/// What is looked for.
pub(crate) enum Quarry {
    /// A program that only one of these accepts, or on which their shown relations differ.
    Disagreement([Checker; 2]),
    /// A program that the first accepts and in which the second, with the same rules, has a fact to show.
    Counterexample([Checker; 2]),
}

/// Why a program is what was looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Property {
    /// The checker at this index rejects it, and the other does not.
    RejectedBy(usize),
    FactsDiffer,
    Counterexample,
}

enum Judgement {
    Found(Property),
    Accepted,
    Useless,
}

impl Quarry {
    pub fn checkers(&self) -> &[Checker; 2] {
        let (Quarry::Disagreement(checkers) | Quarry::Counterexample(checkers)) = self;
        checkers
    }

    pub fn has(&self, property: Property, path: &Path, text: &str) -> bool {
        matches!(self.judge(path, text), Judgement::Found(found) if found == property)
    }

    /// A program that reaches a limit is no evidence either way.
    fn judge(&self, path: &Path, text: &str) -> Judgement {
        let [first, second] = self.checkers();
        let first = first.check_text(path, text);
        let second = match (self, first.verdict) {
            (_, Verdict::Ok) | (Quarry::Disagreement(_), Verdict::TypeError) => second.check_text(path, text),
            _ => return Judgement::Useless,
        };
        match (self, first.verdict, second.verdict) {
            (Quarry::Counterexample(_), ..) if facts(&second).next().is_some() => {
                Judgement::Found(Property::Counterexample)
            }
            (Quarry::Counterexample(_), ..) => Judgement::Accepted,
            (_, Verdict::TypeError, Verdict::Ok) => Judgement::Found(Property::RejectedBy(0)),
            (_, Verdict::Ok, Verdict::TypeError) => Judgement::Found(Property::RejectedBy(1)),
            (_, Verdict::Ok, Verdict::Ok) if facts(&first).eq(facts(&second)) => Judgement::Accepted,
            (_, Verdict::Ok, Verdict::Ok) => Judgement::Found(Property::FactsDiffer),
            _ => Judgement::Useless,
        }
    }
}

/// When to give up.
pub(crate) struct Budget {
    pub time: Duration,
    pub tries: usize,
}

/// How far a search has come.
#[derive(Default)]
pub(crate) struct Tally {
    pub tried: usize,
    /// A search that keeps few programs well typed says little.
    pub accepted: usize,
}

/// A program with the property, shrunk.
pub(crate) struct Found {
    pub property: Property,
    /// The given program that it comes from.
    pub path: PathBuf,
    pub text: String,
}

/// Tries the programs themselves, then their mutants. `on_progress` is called after each batch.
pub(crate) fn run(
    quarry: &Quarry,
    given: &[Tree],
    seed: u64,
    budget: &Budget,
    on_progress: impl Fn(&Tally),
) -> (Tally, Option<Found>) {
    let (started, [reader, other]) = (Instant::now(), quarry.checkers());
    let (stock, mut seen) = (Stock::new(given, focus::forms([&reader.rules, &other.rules])), FxHashSet::default());
    let (mut rng, mut tally, mut offspring) = (Rng::with_seed(seed), Tally::default(), Vec::new());
    let (mut unchanged, mut empty_batches) = (given.chunks(BATCH), 0);
    while started.elapsed() < budget.time && tally.tried < budget.tries && empty_batches < MOST_EMPTY_BATCHES {
        let mutant = |_| {
            let pool = if offspring.is_empty() || rng.bool() { given } else { &offspring[..] };
            // Short programs are quicker to check, and an edit to one breaks less else.
            let rivals = (0..rng.usize(1..=4)).filter_map(|_| rng.choice(pool));
            let parent = rivals.min_by_key(|tree| (!stock.has_focus(tree), tree.text.len()))?;
            let text = stock.mutant(parent, &mut rng)?;
            seen.insert(FxBuildHasher.hash_one(&text)).then_some((parent, text))
        };
        let mut batch: Vec<(&Tree, String)> = match unchanged.next() {
            Some(trees) => trees.iter().map(|tree| (tree, tree.text.clone())).collect(),
            None => (0..BATCH).filter_map(mutant).collect(),
        };
        batch.truncate(budget.tries - tally.tried);
        empty_batches = if batch.is_empty() { empty_batches + 1 } else { 0 };

        let judge = |(parent, text): (&Tree, String)| {
            let judgement = quarry.judge(&parent.path, &text);
            let is_kept = match judgement {
                Judgement::Found(_) => true,
                Judgement::Accepted => text.len() <= parent.text.len().max(LONGEST_OFFSPRING),
                Judgement::Useless => false,
            };
            (judgement, is_kept.then(|| Tree::read(reader, parent.path.clone(), text)).flatten())
        };
        for (judgement, tree) in batch.into_par_iter().map(judge).collect::<Vec<_>>() {
            tally.tried += 1;
            tally.accepted += usize::from(matches!(judgement, Judgement::Accepted));
            match (judgement, tree) {
                (Judgement::Found(property), Some(tree)) => {
                    let (path, started) = (tree.path.clone(), Instant::now());
                    let keeps = |text: &str| started.elapsed() < budget.time && quarry.has(property, &path, text);
                    let text = shrink::shrink(tree, reader, &stock, keeps);
                    return (tally, Some(Found { property, path, text }));
                }
                (_, Some(tree)) if offspring.len() < MOST_OFFSPRING => offspring.push(tree),
                (_, Some(tree)) => offspring[rng.usize(..MOST_OFFSPRING)] = tree,
                (_, None) => {}
            }
        }
        on_progress(&tally);
    }
    (tally, None)
}
