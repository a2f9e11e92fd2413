//! Says why something was or was not derived.

pub(crate) mod bindings;
pub(crate) mod blame;
pub(crate) mod coverage;
pub(crate) mod derivation;
pub(crate) mod findings;
pub(crate) mod proof;
pub(crate) mod replay;
