//! The numbers by which one step of a derivation refers to another.

use std::collections::BTreeMap;

use rulecheck_engine::Derivation;

/// Numbers, going on from `last`, the steps that are printed apart and those that others refer to.
pub(super) fn labels(derivation: &Derivation, apart: &[usize], last: &mut usize) -> BTreeMap<usize, usize> {
    let labelled = derivation.steps.iter().filter_map(|step| step.same_as).chain(apart.iter().copied());
    let mut labels: BTreeMap<_, _> = labelled.map(|step| (step, 0)).collect();
    for label in labels.values_mut() {
        *last += 1;
        *label = *last;
    }
    labels
}
