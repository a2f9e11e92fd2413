//! Most rules are for one form of node: the rule for `while` starts by looking its node up in the input `while`. With
//! fifty such rules, each goal would be looked up fifty times. So this finds the form that each rule starts with, and
//! marks the table that it scans, whose new rows are then sorted by form once in each round.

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

/// The register that the rule first looks up in an input table, and that table. Only matching may come before the
/// lookup, as anything else could meet a fault, which skipping the row would hide.
fn form_wanted(rules: &Rules, tables: &[TableSpec], rule: &Rule) -> Option<(usize, TableId)> {
    let first = rule.ops.iter().find(|op| !matches!(op, Op::Equal(..) | Op::Unpack { .. }))?;
    let Op::Lookup { table, key, values, .. } = first else { return None };
    let Operand::Register(register) = *values.first()? else { return None };
    (rules.is_input(tables[table.0 as usize].relation) && has_column(*key, 0)).then_some((register, *table))
}
