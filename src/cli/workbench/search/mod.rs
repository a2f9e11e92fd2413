//! Mutates programs until one shows that two rule sets differ, or that one set accepts a program that goes wrong.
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
use edits::Corpus;
use tree::{Sorts, Tree};

const BATCH: usize = 64;
/// How many accepted mutants are kept to be mutated further.
const MOST_KEPT: usize = 512;
/// A mutant that is longer than this, and than its parent, is not kept.
const LONGEST_KEPT: usize = 2000;
/// After so many batches in a row with no new mutant, the programs offer nothing to change.
const MOST_EMPTY_BATCHES: usize = 100;

/// What is looked for.
pub(crate) enum Objective {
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

enum Outcome {
    Found(Property),
    Accepted,
    Discarded,
}

impl Objective {
    pub fn checkers(&self) -> &[Checker; 2] {
        let (Objective::Disagreement(checkers) | Objective::Counterexample(checkers)) = self;
        checkers
    }

    pub fn has(&self, property: Property, path: &Path, text: &str) -> bool {
        matches!(self.judge(path, text), Outcome::Found(found) if found == property)
    }

    /// A program that reaches a limit is no evidence either way.
    fn judge(&self, path: &Path, text: &str) -> Outcome {
        let [first, second] = self.checkers();
        let first = first.check_text(path, text);
        let second = match (self, first.verdict) {
            (_, Verdict::Ok) | (Objective::Disagreement(_), Verdict::TypeError) => second.check_text(path, text),
            _ => return Outcome::Discarded,
        };
        match (self, first.verdict, second.verdict) {
            (Objective::Counterexample(_), ..) if facts(&second).next().is_some() => {
                Outcome::Found(Property::Counterexample)
            }
            (Objective::Counterexample(_), ..) => Outcome::Accepted,
            (_, Verdict::TypeError, Verdict::Ok) => Outcome::Found(Property::RejectedBy(0)),
            (_, Verdict::Ok, Verdict::TypeError) => Outcome::Found(Property::RejectedBy(1)),
            (_, Verdict::Ok, Verdict::Ok) if facts(&first).eq(facts(&second)) => Outcome::Accepted,
            (_, Verdict::Ok, Verdict::Ok) => Outcome::Found(Property::FactsDiffer),
            _ => Outcome::Discarded,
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
pub(crate) struct Statistics {
    pub tried: usize,
    /// How many of those were well typed. If few were, then finding nothing is weak evidence.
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
    objective: &Objective,
    given: &[Tree],
    seed: u64,
    budget: &Budget,
    on_progress: impl Fn(&Statistics),
) -> (Statistics, Option<Found>) {
    let (started, [reader, other]) = (Instant::now(), objective.checkers());
    let sorts =
        reader.rules.set.grammar().map_or_else(|| Sorts::learnt_from(given), |grammar| Sorts::of_grammar(grammar));
    let (corpus, mut seen) =
        (Corpus::new(given, sorts, focus::forms([&reader.rules, &other.rules])), FxHashSet::default());
    let (mut rng, mut statistics, mut kept) = (Rng::with_seed(seed), Statistics::default(), Vec::new());
    let (mut unchanged, mut empty_batches) = (given.chunks(BATCH), 0);
    while started.elapsed() < budget.time && statistics.tried < budget.tries && empty_batches < MOST_EMPTY_BATCHES {
        let mutant = |_| {
            let pool = if kept.is_empty() || rng.bool() { given } else { &kept[..] };
            // Of a few candidates, prefer one that has a form in focus, and then the shortest. A short program is
            // quicker to check, and an edit to it is less likely to break some other part.
            let candidates = (0..rng.usize(1..=4)).filter_map(|_| rng.choice(pool));
            let parent = candidates.min_by_key(|tree| (!corpus.has_focus(tree), tree.text.len()))?;
            let text = corpus.mutant(parent, &mut rng)?;
            seen.insert(FxBuildHasher.hash_one(&text)).then_some((parent, text))
        };
        let mut batch: Vec<(&Tree, String)> = match unchanged.next() {
            Some(trees) => trees.iter().map(|tree| (tree, tree.text.clone())).collect(),
            None => (0..BATCH).filter_map(mutant).collect(),
        };
        batch.truncate(budget.tries - statistics.tried);
        empty_batches = if batch.is_empty() { empty_batches + 1 } else { 0 };

        let judge = |(parent, text): (&Tree, String)| {
            let outcome = objective.judge(&parent.path, &text);
            let is_kept = match outcome {
                Outcome::Found(_) => true,
                Outcome::Accepted => text.len() <= parent.text.len().max(LONGEST_KEPT),
                Outcome::Discarded => false,
            };
            (outcome, is_kept.then(|| Tree::read(reader, parent.path.clone(), text)).flatten())
        };
        for (outcome, tree) in batch.into_par_iter().map(judge).collect::<Vec<_>>() {
            statistics.tried += 1;
            statistics.accepted += usize::from(matches!(outcome, Outcome::Accepted));
            match (outcome, tree) {
                (Outcome::Found(property), Some(tree)) => {
                    let (path, started) = (tree.path.clone(), Instant::now());
                    let keeps = |text: &str| started.elapsed() < budget.time && objective.has(property, &path, text);
                    let text = shrink::shrink(tree, reader, &corpus, keeps);
                    return (statistics, Some(Found { property, path, text }));
                }
                (_, Some(tree)) if kept.len() < MOST_KEPT => kept.push(tree),
                (_, Some(tree)) => kept[rng.usize(..MOST_KEPT)] = tree,
                (_, None) => {}
            }
        }
        on_progress(&statistics);
    }
    (statistics, None)
}
