//! Most rules are for one form of node. This finds which, so that a rule need not look at the rows of the others.

use super::{Op, Operand, Plan, Rule, Source, TableId, TableSpec, has_column};
use crate::rules::Rules;

pub(super) fn by_form(rules: &Rules, plan: &mut Plan) {
    for rule in plan.strata.iter_mut().flat_map(|stratum| &mut stratum.rules) {
        let Source::Scan(scanned) = rule.source else { continue };
        let Some((column, form)) = form_wanted(rules, &plan.tables, rule) else { continue };
        let scanned = &mut plan.tables[scanned.0 as usize];
        if column < scanned.arity && *scanned.dispatch.get_or_insert(column) == column {
            rule.form = Some(form);
            plan.relations[plan.tables[form.0 as usize].relation.index()].is_form = true;
        }
    }
}

/// The register that the rule first looks up in an input table, if it does nothing that could be noticed before that.
fn form_wanted(rules: &Rules, tables: &[TableSpec], rule: &Rule) -> Option<(usize, TableId)> {
    let first = rule.ops.iter().find(|op| !matches!(op, Op::Equal(..) | Op::Unpack { .. }))?;
    let Op::Lookup { table, key, values, .. } = first else { return None };
    let Operand::Register(register) = *values.first()? else { return None };
    let is_input = rules.schema.relations[tables[table.0 as usize].relation.index()].is_input;
    (is_input && has_column(*key, 0)).then_some((register, *table))
}
