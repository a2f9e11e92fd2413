//! The numbers by which one step of a derivation refers to another.

use std::collections::BTreeMap;

use rulecheck_engine::Derivation;

/// Gives a number to each step that is printed apart or that another refers to. The numbers go on from `last`.
pub(super) fn labels(derivation: &Derivation, apart: &[usize], last: &mut usize) -> BTreeMap<usize, usize> {
    let labelled = derivation.steps.iter().filter_map(|step| step.same_as).chain(apart.iter().copied());
    let mut labels: BTreeMap<_, _> = labelled.map(|step| (step, 0)).collect();
    for label in labels.values_mut() {
        *last += 1;
        *label = *last;
    }
    labels
}
