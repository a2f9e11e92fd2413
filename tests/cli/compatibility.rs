//! What release 0.1 promised. The files in data/release-0.1 are a user's: never edit them to make a test pass.

use rulecheck::{Backend, Cell, Checker, Level, Rules, Settings, Severity, Verdict};
use serde_json::Value;

use crate::support::{Folder, repository};

fn project() -> Folder {
    Folder::copy_of(&repository().join("tests/cli/data/release-0.1"))
}

/// Fields may be added and messages reworded.
fn is_part_of(part: &Value, whole: &Value) -> bool {
    match (part, whole) {
        (Value::Object(part), _) => {
            part.iter().all(|(key, part)| whole.get(key).is_some_and(|it| is_part_of(part, it)))
        }
        (Value::Array(part), Value::Array(whole)) => {
            part.len() == whole.len() && part.iter().zip(whole).all(|(part, whole)| is_part_of(part, whole))
        }
        _ => part == whole || (part == "*" && whole.is_string()),
    }
}

#[test]
fn stored_files_flags_statuses_and_json_keep_their_meaning() {
    let (folder, mut output) = (project(), String::new());
    for line in folder.read("commands.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if line.starts_with('{') {
            let [part, whole] = [line, output.lines().last().unwrap()].map(|text| serde_json::from_str(text).unwrap());
            assert!(is_part_of(&part, &whole), "{part}\nis no part of\n{whole}");
        } else {
            let (status, arguments) = line.split_once(' ').unwrap();
            let run = folder.run(arguments);
            assert_eq!(run.status, status.parse().ok(), "{arguments}\n{}{}", run.stdout, run.stderr);
            output = run.stdout;
        }
    }
    let values = "-1\t\t$Leaf\tnil\t[]\t{}\t1\n16\tZoë\t$Fork($Leaf, $Leaf)\t[1, x]\t[a, \"b, c\"]\t{k: 3}\t0\n";
    assert_eq!([folder.read("out/values.csv"), folder.read("out/city.csv")], [values, "\"a;\"\"b\"\"\",3\n"]);
}

#[test]
fn the_library_checks_programs() {
    fn shared<T: Send + Sync + 'static>(it: T) -> T {
        it
    }
    let (folder, mut settings) = (project(), Settings::default());
    (settings.backend, settings.max_facts, settings.max_file_size) =
        (Some(Backend::Interpreter), Some(9000), Some(900));
    (settings.max_nesting, settings.max_class_size) = (Some(90), Some(900));
    (settings.show, settings.deny_warnings, settings.skip_explanations) = (vec!["small".to_owned()], true, false);
    settings.levels.extend([("ZERO".to_owned(), Level::Warn), ("ONE".to_owned(), Level::Allow)]);
    let rules = shared(Rules::from_path(folder.path("rules/variant.dl")).unwrap());
    assert!(rules.warnings().is_empty());
    let checker = shared(Checker::new(rules.clone(), &settings).unwrap());
    assert_eq!(checker.backend(), Backend::Interpreter);

    let report = shared(checker.check_file(folder.path("programs/warning.cb")));
    assert_eq!((report.verdict, report.backend, report.notes.len()), (Verdict::Ok, Some(Backend::Interpreter), 0));
    assert!(report.to_string().starts_with("warning[ZERO]") && report.to_json().contains(r#""verdict":"ok""#));
    let [warning] = &report.diagnostics[..] else { panic!("{report}") };
    assert_eq!((warning.severity, warning.rule.as_deref()), (Severity::Warning, Some("ZERO")));
    let span = warning.span.as_ref().unwrap();
    assert_eq!((span.file(), span.text(), &*warning.message), (Some(&*report.file), Some("0"), "the number 0"));
    assert_eq!((span.range(), span.line_and_column()), (Some(42..43), Some((3, 10))));
    assert_eq!(report.relations[0].name, "small");
    assert!(matches!(report.relations[0].rows[0][..], [Cell::Node(_), Cell::Number(0)]));

    let program = folder.read("programs/course-accepted.cb");
    let without_numbers = Checker::new(rules.without("NUM").unwrap(), &settings).unwrap();
    assert_eq!(without_numbers.check_text("a.cb", &program).verdict, Verdict::TypeError);
    assert_eq!(checker.check_bytes("a.cb", b"fn").verdict, Verdict::SyntaxError);
    assert_eq!(checker.check_file(folder.path("absent.cb")).verdict, Verdict::Unchecked);
}

#[test]
fn the_library_sets_up_front_ends() {
    let (folder, mut settings) = (project(), Settings::default());
    [settings.classpath, settings.include_paths, settings.libraries] =
        ["classes", "include", "packages"].map(|name| vec![folder.path(name)]);
    [settings.defines, settings.parameters] =
        [("BITS", "4"), ("WIDTH", "2")].map(|(name, text)| vec![(name.to_owned(), text.to_owned())]);
    settings.levels.insert("TRUNCATION".to_owned(), Level::Deny);
    let check =
        |set, file| Checker::new(Rules::shipped(set).unwrap(), &settings).unwrap().check_file(folder.path(file));
    assert_eq!(check("sv", "other/narrow.sv").verdict, Verdict::TypeError);
    let span = check("jvm", "other/User.j").diagnostics.remove(0).span.unwrap();
    assert_eq!(
        (span.class(), span.method(), span.offset()),
        (Some("User"), Some("f(LLib;)Ljava/lang/Exception;"), Some(1))
    );
}

#[test]
fn the_library_locates_mistakes_in_rules() {
    let error = Rules::from_text("mine.dl", "// Lines may end in CR.\ra(1).").unwrap_err();
    assert_eq!(error.diagnostics()[0].span.as_ref().unwrap().line_and_column(), Some((2, 1)));
    let error: Box<dyn std::error::Error + Send + Sync> = error.into();
    assert!(error.to_string().contains("mine.dl:2:1"));
}
