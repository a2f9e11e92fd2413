//! A checker for a small language, whose rules the build script compiles to ascent.

use rulecheck::{Checker, Error, Rules, Settings};

#[allow(warnings, clippy::all)]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/rules.rs"));
}

/// The text is still needed, as errors are explained from it.
pub fn checker() -> Result<Checker, Error> {
    let rules = Rules::from_text("rules.dl", include_str!("../rules.dl"))?;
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
        assert_eq!(checker.check_text("a", "(less (num 1) (num 2))").verdict, Verdict::Ok);
        let report = checker.check_text("b", "(less (num 1) (less (num 2) (num 3)))");
        let blamed: Vec<_> = report.diagnostics.iter().filter_map(|diagnostic| diagnostic.rule.as_deref()).collect();
        assert_eq!(blamed, ["LESS"]);
    }

    #[test]
    fn other_rules_are_refused() {
        assert!(Rules::shipped("cb").unwrap().with_compiled(&generated::COMPILED).is_err());
    }
}
