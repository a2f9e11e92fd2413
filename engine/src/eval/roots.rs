//! Asks the rule set's goal of each root.

use super::{Database, Fault};
use crate::base::{Node, Value};

/// How the roots fared. Those that are in neither list are accepted.
#[derive(Default)]
pub(crate) struct Verdicts {
    pub rejected: Vec<Node>,
    /// A fault without a root leaves all of them unchecked.
    pub faults: Vec<Fault>,
}

impl Verdicts {
    /// Those of the roots that met no fault of their own.
    pub fn checked(&self, roots: &[Node]) -> Vec<Node> {
        roots.iter().copied().filter(|&root| self.faults.iter().all(|fault| fault.root != Some(root))).collect()
    }
}

/// All roots are solved together, which is quickest. If that meets a fault, nothing shows whose it is, as roots share
/// their sub-goals. They are then solved one by one to find out, and at last those without a fault are solved together
/// again, so that the database holds their answers and no wrong ones.
pub(crate) fn solve(db: &Database, roots: &[Node]) -> Verdicts {
    let Some(goal) = db.shared.rules.goal else { return Verdicts::default() };
    let _span = tracing::debug_span!("goal", roots = roots.len()).entered();
    let faults_of = |root| Vec::from_iter(db.faults.take(db).into_iter().map(|fault| Fault { root, ..fault }));
    db.prepare(goal);
    let mut verdicts = Verdicts { rejected: Vec::new(), faults: faults_of(None) };
    if !verdicts.faults.is_empty() {
        return verdicts;
    }
    let key = db.shared.rules.input_columns(goal);
    let fails = |&root: &Node| db.facts(goal).search(key, &[root.into()]).is_none();

    ask(db, roots);
    let was_overspent = db.budget.is_spent();
    let together = faults_of(roots.first().copied().filter(|_| roots.len() == 1));
    if together.is_empty() {
        verdicts.rejected.extend(roots.iter().copied().filter(fails));
        return verdicts;
    }
    db.recovery.reset(db);
    let mut checked = Vec::new();
    for &root in roots.iter().filter(|_| roots.len() > 1) {
        ask(db, &[root]);
        let faults = faults_of(Some(root));
        if faults.is_empty() {
            checked.push(root);
            verdicts.rejected.extend(Some(root).filter(fails));
        }
        verdicts.faults.extend(faults);
        db.recovery.restart(db);
    }
    // If every root diverges, the rules are to blame, and that is said once.
    if roots.len() == 1 || (was_overspent && checked.is_empty()) {
        verdicts.faults = together;
    }
    db.recovery.reset(db);
    ask(db, &checked);
    verdicts.faults.extend(faults_of(None));
    verdicts
}

pub(crate) fn ask(db: &Database, roots: &[Node]) {
    let roots: Vec<Value> = roots.iter().map(|&root| root.into()).collect();
    db.shared.rules.goal.into_iter().for_each(|goal| db.scheduler.solve_all(db, goal, roots.chunks(1)));
}
