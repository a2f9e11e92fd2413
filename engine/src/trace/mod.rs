//! Says why something was or was not derived.
//!
//! The executors record nothing but facts. So everything here *replays* the rules as they were written against the
//! finished tables, for just the goals that someone asks about.
//!
//! | module | job |
//! |---|---|
//! | `findings` | Diagnostics, in terms of nodes. |
//! | `built` | Quotes and places the nodes that rules build. |
//! | `bindings` | The variables of a rule that is being replayed. |
//! | `replay` | Solves premises, and has the one walk over a rule's body that the next three share. |
//! | `blame` | Follows a goal that failed down to each independent error, and words it. |
//! | `derivation` | Rebuilds derivation trees. |
//! | `coverage` | Finds which clauses and premises hold or fail on a program. |
//! | `shown` | Prints the facts of the relations that were asked for. |
//! | `proof` | Derivations as values, and a checker for them that shares no search with the rest. |

mod bindings;
pub(crate) mod blame;
pub(crate) mod built;
pub(crate) mod coverage;
pub(crate) mod derivation;
pub(crate) mod findings;
pub(crate) mod proof;
mod replay;
pub(crate) mod shown;
