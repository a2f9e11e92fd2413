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
        assert_eq!(checker.check_text("a", "[1 < double 2, []]").verdict, Verdict::Ok);
        let report = checker.check_text("b", "1 < (2 < 3)");
        let blamed: Vec<_> = report.diagnostics.iter().filter_map(|diagnostic| diagnostic.rule.as_deref()).collect();
        assert_eq!(blamed, ["LESS"]);
    }

    #[test]
    fn ascent_and_the_interpreter_say_the_same() {
        let on = |backend| {
            let rules = Rules::from_text("rules.dl", include_str!("../rules.dl")).unwrap();
            let mut settings = Settings::default();
            (settings.backend, settings.show) = (Some(backend), vec!["type".to_owned()]);
            Checker::new(rules.with_compiled(&generated::COMPILED).unwrap(), &settings).unwrap()
        };
        let checkers = [Backend::Ascent, Backend::Interpreter].map(on);
        let programs = [
            ("7", "the program is only the number 7"),
            ("[1 > 2, [double (1 + 2)]]", "1 + 2 + (1 + 2)"),
            ("[double [], 1 + (1 < 2)]", "`[]` has type [], but int is needed"),
            ("[1 + , 2 2, 3, 4, 5]", "expected an Exp, found `,`"),
        ];
        for (program, expected) in programs {
            let [compiled, interpreted] = checkers.each_ref().map(|checker| {
                let report = checker.check_text("a", program);
                format!("{:?}", (report.verdict, report.diagnostics, report.relations))
            });
            assert_eq!(compiled, interpreted);
            assert!(compiled.contains(expected), "{compiled}");
        }
    }

    #[test]
    fn other_rules_are_refused() {
        assert!(Rules::shipped("cb").unwrap().with_compiled(&generated::COMPILED).is_err());
    }
}
