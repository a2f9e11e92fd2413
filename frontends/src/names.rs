//! The ids of a schema's relations and constructors.

/// Declares a struct of the schema's names, each looked up once.
macro_rules! names {
    ($table:ident, $id:ty, $look_up:ident: $($field:ident $name:literal)*) => {
        #[derive(Clone, Copy)]
        pub(super) struct $table { $(pub $field: $id),* }

        impl $table {
            fn new(facts: &Facts) -> Self {
                $table { $($field: facts.$look_up($name)),* }
            }
        }
    };
}

pub(crate) use names;
