//! A type checker whose type system is a Datalog file.
//!
//! Load [`Rules`], make a [`Checker`] of them, and read the [`Report`] on each program.
//!
//! ```
//! use rulecheck::{Checker, Rules, Settings, Verdict};
//!
//! let checker = Checker::new(Rules::shipped("cb")?, &Settings::default())?;
//! let report = checker.check_text("prog.cb", "fn main() -> int { let p: &int; return p + 1; }");
//!
//! assert_eq!(report.verdict, Verdict::TypeError);
//! assert_eq!(report.diagnostics[0].rule.as_deref(), Some("BINOP-REST"));
//! assert_eq!(report.diagnostics[0].message, "`p` has type &int, but int is needed");
//! # Ok::<(), rulecheck::Error>(())
//! ```

mod checker;
mod commands;
mod diagnostic;
mod disk;
mod error;
mod render;
mod report;
mod rules;
mod settings;
mod tables;
mod watch;
mod workbench;

// Public only for the binary. It is no part of the library's interface.
#[doc(hidden)]
pub mod cli;

pub use checker::Checker;
pub use diagnostic::{Diagnostic, Severity, Span};
pub use error::Error;
pub use report::{Cell, Relation, Report, Verdict};
pub use rules::Rules;
pub use settings::{Backend, Level, Settings};
