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
//!
//! Rules of your own work the same way, and a report can hold any of their relations.
//!
//! ```
//! use rulecheck::{Cell, Checker, Rules, Settings, Verdict};
//!
//! let rules = "
//!     .frontend sexp
//!     .decl num(e: Node, n: number)
//!     .input num
//!     @[goal]
//!     .decl even(in e: Node)
//!     even(e) :- num(e, n), n % 2 = 0.
//!     .decl half(n: number)
//!     half(n / 2) :- num(_, n).";
//! let mut settings = Settings::default();
//! settings.show.push("half".to_owned());
//! let report = Checker::new(Rules::from_text("even.dl", rules)?, &settings)?.check_text("a.sexp", "(num 42)");
//!
//! assert_eq!(report.verdict, Verdict::Ok);
//! assert!(matches!(report.relations[0].rows[0][..], [Cell::Number(21)]));
//! # Ok::<(), rulecheck::Error>(())
//! ```

#![allow(unexpected_cfgs, reason = "cargo-fuzz sets `fuzzing`")]

mod library;
mod render;

// Public only for the binary. It is no part of the library's interface.
#[doc(hidden)]
pub mod cli;
#[cfg(fuzzing)]
pub mod fuzzing;

pub use library::checker::Checker;
pub use library::diagnostic::{Diagnostic, Severity, Span};
pub use library::error::Error;
pub use library::report::{Cell, Relation, Report, Verdict};
pub use library::rules::Rules;
pub use library::settings::{Backend, Level, Settings};
