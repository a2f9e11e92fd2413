//! A checker for the starter project's language, whose rules the build script compiles to ascent.

use rulecheck::{Checker, Error, Rules, Settings};

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/rules.rs"));
}

/// The text is still needed, as errors are explained from it.
pub fn checker() -> Result<Checker, Error> {
    let rules = Rules::from_text("rules.dl", include_str!("../../starter/rules.dl"))?;
    Checker::new(rules.with_compiled(&generated::COMPILED)?, &Settings::default())
}

#[cfg(test)]
mod tests {
    use rulecheck::{Backend, Verdict};

    use super::*;

    #[test]
    fn ascent_runs_the_rules() {
        let checker = checker().unwrap();
        assert_eq!(checker.backend(), Backend::Ascent);
        assert_eq!(checker.check_text("a", include_str!("../../starter/programs/good.sexp")).verdict, Verdict::Ok);
        let report = checker.check_text("b", include_str!("../../starter/programs/bad.sexp"));
        let blamed: Vec<_> = report.diagnostics.iter().filter_map(|diagnostic| diagnostic.rule.as_deref()).collect();
        assert_eq!(blamed, ["T-If", "T-Var"]);
    }

    #[test]
    fn other_rules_are_refused() {
        assert!(Rules::shipped("cb").unwrap().with_compiled(&generated::COMPILED).is_err());
    }
}
