//! Derivations, in each format. None of them recurses over a tree.

mod html;
mod json;
mod latex;
mod text;

use std::collections::BTreeMap;

use rulecheck_engine::Derivation;

pub(crate) use {html::html, json::json, latex::latex, text::text};

/// Numbers, going on from `last`, the steps that are printed apart and those that others refer to.
fn labels(derivation: &Derivation, apart: &[usize], last: &mut usize) -> BTreeMap<usize, usize> {
    let labelled = derivation.steps.iter().filter_map(|step| step.same_as).chain(apart.iter().copied());
    let mut labels: BTreeMap<_, _> = labelled.map(|step| (step, 0)).collect();
    for label in labels.values_mut() {
        *last += 1;
        *label = *last;
    }
    labels
}
