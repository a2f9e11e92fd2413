//! Turns what a run rejected into diagnostics.
//!
//! There are no rules for failures. `descent` replays the rules that would have accepted the program, to find the
//! premises that fail, and `wording` puts each into words. `reports` adds what rules state outright.

mod descent;
mod reports;
mod wording;

use super::{findings::Finding, replay::Replay};
use crate::base::{NodeText, RelationId};
use crate::eval::Database;
use crate::eval::roots::{self, Verdicts};

/// The findings for the rejected roots and for each fact of the relations in `reported`, in order of node.
pub(crate) fn diagnose(
    database: &Database,
    verdicts: &Verdicts,
    reported: &[RelationId],
    explains: bool,
    nodes: &dyn NodeText,
) -> Vec<Finding> {
    let (rules, replay, rejected) = (database.shared.rules, Replay::new(database).past_faults(), &verdicts.rejected);
    replay.recover();
    database.renew_budget();
    let mut findings =
        Vec::from_iter(reported.iter().flat_map(|&relation| reports::reported(&replay, relation, nodes)));
    if explains {
        findings.extend(rules.goal.into_iter().flat_map(|goal| descent::blame(&replay, goal, rejected, nodes)));
        // A note may read the answers that the roots led to. Workers have dropped those, and so has any recovery.
        let prepare = |note| {
            if !database.scheduler.is_prepared[rules.relation(note).stratum].get() {
                let read = rules.read_by([note]);
                if read.iter().any(|read| !database.shared.retained.contains(read)) {
                    database.units.solve_again_here(database);
                }
                if !read.is_empty() && replay.has_forgotten.take() {
                    database.renew_budget();
                    roots::ask(database, &verdicts.checked);
                }
            }
            database.prepare(note);
        };
        reports::add_notes(&replay, &mut findings, nodes, &prepare);
    } else {
        findings.extend(rejected.iter().map(|&root| Finding::error("the goal does not hold".to_owned(), Some(root))));
    }
    findings.sort_by_key(|finding| finding.node);
    findings
}
