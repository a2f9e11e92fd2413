//! Rules compiled to ascent: the generator, and what its programs need when they run.
//!
//! Each stratum becomes one ascent program. Its relations are views of the tables that the interpreter also uses, so
//! a program can be run again when more is asked of it, and explanations read the same database after either executor.

mod clauses;
mod functions;
mod generate;
mod names;
mod rows;
mod storage;
#[doc(hidden)]
pub mod support;
mod tuples;

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::base::value::Value;
use crate::eval::Database;
use crate::plan::JoinTables;
use crate::ruleset::RuleSet;
use support::{Function, Merge, Offers, Stratum};

/// The ascent programs of one rule set, as the module that `rulecheck_rules::compile` writes defines them.
pub struct Compiled {
    fingerprint: u64,
    pub(crate) strata: &'static [Option<Stratum>],
    pub(crate) functions: &'static [Function],
    /// By the table of offers.
    merges: &'static [(u32, Merge)],
}

impl Compiled {
    /// Whether these programs were made from rules that lower to the same plan as `rules`. Wording does not count.
    #[doc(hidden)]
    pub fn runs(&self, rules: &RuleSet) -> bool {
        self.fingerprint == rules.fingerprint()
    }

    pub(crate) fn merge(&self, database: &Database, join: JoinTables, offers: Offers) -> Vec<(u32, Value)> {
        let merge = self.merges.iter().find(|(table, _)| *table == join.offers.0);
        merge.expect("each join relation has a lattice").1(database, offers)
    }
}

impl RuleSet {
    fn fingerprint(&self) -> u64 {
        *self.fingerprint.get_or_init(|| {
            let (plan, mut hasher) = (&self.plan, DefaultHasher::new());
            (&plan.tables, &plan.relations, &plan.strata, &plan.functions).hash(&mut hasher);
            self.rules.functions.iter().for_each(|function| function.result.is_some().hash(&mut hasher));
            self.rules.schema.constants.hash_contents(&mut hasher);
            hasher.finish()
        })
    }

    /// The Rust source of a module that defines `pub static COMPILED: Compiled`, or why there can be none. The crate
    /// that includes it depends on `rulecheck-engine` and `ascent`.
    pub fn to_ascent(&self) -> Result<String, String> {
        generate::module(self)
    }
}
