//! Finds the relations that only select and project a judgement's answers, one answer at a time.
//!
//! `wide(e) :- width(_, e, n), n > 64` is such a *filter*. It gives the same facts whether it sees all the answers at
//! once or each batch's in turn. So workers can compute it, and if nothing but filters reads the judgement, they need
//! not hand its answers back at all.

use crate::base::RelationId;
use crate::rules::{Clause, Expr, Premise, PremiseKind, Rules};

/// All the relations that read the judgement's answers, if every one is a filter.
pub(crate) fn filters_of(rules: &Rules, judgement: RelationId) -> Option<Vec<RelationId>> {
    let readers = rules.strata.iter().filter(|stratum| stratum.reads.contains(&judgement));
    let filter = |relations: &[RelationId]| match *relations {
        [only] if is_filter(rules, only, judgement) => Some(only),
        _ => None,
    };
    readers.map(|stratum| filter(&stratum.relations)).collect()
}

fn is_filter(rules: &Rules, relation: RelationId, judgement: RelationId) -> bool {
    // The rules of a report are replayed to name the one that derived a fact, and that needs the answers.
    let is_plain = rules.relation(relation).join.is_none() && rules.relation(relation).report.is_none();
    let mut clauses = rules.clauses.iter().filter(|clause| clause.relation == relation);
    is_plain && !rules.is_judgement(relation) && clauses.all(|clause| only_filters(rules, clause, judgement))
}

/// A computation could meet a fault, which would be taken for the unit's own.
fn only_filters(rules: &Rules, clause: &Clause, judgement: RelationId) -> bool {
    let computes = clause.head.iter().chain(clause.body.iter().flat_map(Premise::expressions)).any(Expr::computes);
    let is_test = |premise: &&Premise| match premise.kind {
        PremiseKind::Atom(relation, _) => is_only_input(rules, relation),
        ref other => matches!(other, PremiseKind::Equal(..) | PremiseKind::Compare(..)),
    };
    let others: Vec<_> = clause.body.iter().filter(|premise| !is_test(premise)).map(|premise| &premise.kind).collect();
    !computes && matches!(others[..], [PremiseKind::Atom(read, all)] if *read == judgement && !rules.asks(*read, all))
}

fn is_only_input(rules: &Rules, relation: RelationId) -> bool {
    rules.is_input(relation) && rules.clauses.iter().all(|clause| clause.relation != relation)
}
