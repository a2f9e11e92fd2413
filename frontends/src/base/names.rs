//! The ids of a schema's relations and constructors.

use rulecheck_engine::Facts;

/// A struct that [`names`] declares.
pub(crate) trait Names {
    fn of(facts: &Facts) -> Self;
}

/// Declares a struct of the schema's names, each looked up once.
macro_rules! names {
    ($table:ident, $id:ty, $look_up:ident: $($field:ident $name:literal)*) => {
        #[derive(Clone, Copy)]
        pub(super) struct $table { $(pub $field: $id),* }

        impl $crate::base::names::Names for $table {
            fn of(facts: &rulecheck_engine::Facts) -> Self {
                $table { $($field: facts.$look_up($name)),* }
            }
        }
    };
}

pub(crate) use names;
