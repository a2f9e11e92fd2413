//! A derivation as JSON: flat lists of steps that refer to each other by index, so that no parser need recurse.

use rulecheck_engine::{Formula, Inference, Location, Standing};
use serde_json::{Value, json};

use crate::library::diagnostic::Span;
use crate::library::explanation::{Explanation, PartDerivation};
use crate::render::formula::role_name;
use crate::render::json as reports;

/// The file's report, with further fields.
pub(crate) fn json(explanation: &Explanation) -> Value {
    let file = &explanation.report.file;
    let mut report = json!(reports::value(&explanation.report));
    report["rules"] = explanation.rules.title().into();
    report["derivations"] = explanation.parts.iter().map(|part| derivation(part, file)).collect();
    report["notes"] = explanation.report.notes.iter().cloned().chain(explanation.notes()).collect();
    report
}

fn derivation(PartDerivation { derivation, spans }: &PartDerivation, file: &str) -> Value {
    let steps = derivation.steps.iter().zip(spans).map(|(inference, span)| step(inference, span.as_ref(), file));
    let context = |(name, value): &(Formula, Formula)| json!({"name": name.to_string(), "value": value.to_string(), "parts": parts(value)});
    json!({
        "roots": derivation.roots,
        "steps": steps.collect::<Value>(),
        "contexts": derivation.contexts.iter().map(context).collect::<Value>(),
        "cut": derivation.is_cut,
        "verified": derivation.verified,
    })
}

fn step(step: &Inference, span: Option<&Span>, file: &str) -> Value {
    let in_rules = |location: &Location| reports::span(&Span::in_text(location.clone()), "");
    let mut value = json!({
        "conclusion": step.conclusion.to_string(),
        "parts": parts(&step.conclusion),
        "status": match step.standing {
            Standing::Holds => "holds",
            Standing::Fails => "fails",
            Standing::Skipped => "skipped",
            Standing::Omitted => "omitted",
        },
        "premises": step.premises,
        "rule": step.rule,
        "rule_source": step.rule_source.as_ref().map(in_rules),
        "premise_source": step.premise_source.as_ref().map(in_rules),
        "span": span.map(|span| reports::span(span, file)),
        "remark": step.remark.as_ref().map(Formula::to_string),
        "same_as": step.same_as,
        "cut": step.is_cut.then_some(true),
    });
    value.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, field| !field.is_null()));
    value
}

fn parts(formula: &Formula) -> Value {
    formula.0.iter().map(|(role, text)| json!([role_name(*role), text])).collect()
}
