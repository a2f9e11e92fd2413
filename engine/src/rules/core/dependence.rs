//! What a relation rests on.

use rustc_hash::FxHashSet;

use crate::base::RelationId;
use crate::rules::core::{Premise, PremiseKind, Rules};

impl Rules {
    pub fn function_premises(&self) -> impl Iterator<Item = &Premise> {
        self.functions.iter().flat_map(|function| function.clauses.iter().flatten()).flat_map(|clause| &clause.body)
    }

    /// Whether a body of one of `relation`'s clauses uses a relation of the same stratum.
    pub fn is_recursive(&self, relation: RelationId, body: &[Premise]) -> bool {
        let stratum = |relation| self.relation(relation).stratum;
        let recurs = |it: &Premise| matches!(it.kind, PremiseKind::Atom(used, _) if stratum(used) == stratum(relation));
        body.iter().any(|premise| premise.has(recurs))
    }

    /// The strata that run in computing any of `relations`, lowest first.
    pub fn strata_under(&self, relations: impl IntoIterator<Item = RelationId>) -> Vec<usize> {
        let (mut pending, mut seen) = (Vec::from_iter(relations), FxHashSet::default());
        while let Some(relation) = pending.pop() {
            let index = self.relation(relation).stratum;
            if seen.insert(index) {
                pending.extend(self.strata[index].uses.iter().chain(&self.strata[index].after));
            }
        }
        let mut strata = Vec::from_iter(seen);
        strata.sort_unstable();
        strata
    }

    /// The judgements whose earlier answers are read in computing any of `relations`.
    pub fn read_by(&self, relations: impl IntoIterator<Item = RelationId>) -> Vec<RelationId> {
        let mut read: Vec<_> =
            self.strata_under(relations).into_iter().flat_map(|index| &self.strata[index].reads).copied().collect();
        read.sort_unstable();
        read.dedup();
        read
    }

    /// Whether each fact that it gets from some of the answers that it reads is also one that it gets from all.
    pub fn is_monotone_in_answers(&self, relation: RelationId) -> bool {
        let reads = |id: RelationId| !self.read_by([id]).is_empty();
        let depends = |premise: &Premise| match &premise.kind {
            PremiseKind::Atom(id, arguments) => (self.is_judgement(*id) && !self.asks(*id, arguments)) || reads(*id),
            _ => false,
        };
        let needs_all = |premise: &Premise| {
            matches!(premise.kind, PremiseKind::Not(_) | PremiseKind::Aggregate(_)) && premise.has(depends)
        };
        if !reads(relation) {
            return true;
        }
        let strata = self.strata_under([relation]);
        let mut clauses = self.clauses.iter().filter(|it| strata.contains(&self.relation(it.relation).stratum));
        !self.function_premises().any(|premise| premise.has(depends))
            && !clauses.any(|clause| {
                (self.relation(clause.relation).join.is_some() && reads(clause.relation))
                    || clause.body.iter().any(|premise| premise.has(needs_all))
            })
    }
}
