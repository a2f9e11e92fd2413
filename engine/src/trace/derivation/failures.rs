//! The rule that comes closest to deriving a goal that does not hold.

use rustc_hash::FxHashSet;

use super::prover::Prover;
use crate::rules::Clause;
use crate::trace::replay::{Candidate, Goal, Replay, Tried};

/// The attempt of this clause, or else of the one that diagnostics blame.
pub(super) fn candidate<'r>(replay: &Replay<'r>, goal: &Goal, clause: Option<&'r Clause>) -> Option<Candidate<'r>> {
    let rules = replay.rules;
    // Without its inputs a judgement asks nothing of its rules.
    if rules.inputs(goal.relation, &goal.given).any(Option::is_none) {
        return None;
    }
    let candidate = clause.map_or_else(|| replay.best_candidate(goal), |clause| replay.candidate(clause, goal))?;
    // With no node to go by, a rule is for the goals that its head matches.
    (candidate.differs_at.is_none() || replay.subject(goal).is_some()).then_some(candidate)
}

/// These goals and all that their failure goes back to, each before those that it needs.
pub(super) fn underived(prover: &Prover, mut goals: Vec<Goal>) -> Vec<Goal> {
    let (mut seen, mut done) = (FxHashSet::default(), 0);
    while done < goals.len() && prover.instances.may_try() {
        let candidate = candidate(prover.replay, &goals[done], None);
        let mut attempts = Vec::from_iter(candidate.as_ref().map(|candidate| &candidate.attempt));
        while let Some(attempt) = attempts.pop() {
            for (_, tried) in &attempt.results {
                match tried {
                    Tried::Underived(goal) if seen.insert((goal.relation, goal.given.clone())) => {
                        goals.push(goal.clone())
                    }
                    Tried::Elements { failed, .. } => attempts.extend(failed.iter()),
                    _ => {}
                }
            }
        }
        done += 1;
    }
    goals
}
