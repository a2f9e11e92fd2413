//! Accepted TAL-0 machines never get stuck.

use fastrand::Rng;
use rulecheck::{Backend, Cell, Checker, Rules, Settings, Verdict};

use crate::support::{repository, run};

const PROGRAMS: usize = 600;
const LABELS: usize = 3;

#[derive(Debug, Default, PartialEq)]
struct Tally {
    accepted: usize,
    /// Accepted programs whose run jumps through a register.
    indirect: usize,
    accepted_but_stuck: Vec<String>,
    rejected_and_stuck: usize,
}

#[test]
fn accepted_random_machines_never_get_stuck() {
    let on = |backend| tally(Rules::shipped("tal0").unwrap(), backend);
    let tally = on(None);
    assert_eq!(tally.accepted_but_stuck.first(), None);
    assert!(tally.accepted >= PROGRAMS / 5 && tally.indirect >= PROGRAMS / 10, "{tally:?}");
    assert!(tally.rejected_and_stuck >= PROGRAMS / 20, "{tally:?}");
    assert_eq!(on(Some(Backend::Interpreter)), tally);
}

#[test]
fn the_same_machines_show_that_top_as_any_type_is_unsound() {
    let rules = Rules::from_path(repository().join("rules/variants/tal0-unsound-top.dl")).unwrap();
    assert!(!tally(rules, None).accepted_but_stuck.is_empty());
}

#[test]
fn search_tells_the_unsound_variant_from_the_original() {
    let search = |rules| run(&format!("search --rules {rules} --seed 1 --tries 400 examples/tal0/product.tal"));
    search("tal0-unsound-top").exits(1).prints("stuck");
    search("tal0").exits(0).prints("nothing found");
}

fn tally(rules: Rules, backend: Option<Backend>) -> Tally {
    let mut settings = Settings::default();
    (settings.backend, settings.skip_explanations) = (backend, true);
    settings.show = vec!["state".to_owned(), "stuck".to_owned()];
    let checker = Checker::new(rules, &settings).unwrap();
    let (mut random, mut tally) = (Rng::with_seed(1), Tally::default());
    for _ in 0..PROGRAMS {
        let text = program(&mut random);
        let report = checker.check_text("random.tal", &text);
        let [states, stuck] = [0, 1].map(|index| &report.relations[index].rows);
        let is_indirect = |cell: &Cell| matches!(cell, Cell::Node(span) if span.text().unwrap().starts_with("jump r"));
        if report.verdict == Verdict::Ok {
            tally.accepted += 1;
            tally.indirect += usize::from(states.iter().flatten().any(is_indirect));
            tally.accepted_but_stuck.extend((!stuck.is_empty()).then_some(text));
        } else {
            assert_eq!(report.verdict, Verdict::TypeError, "{text}");
            tally.rejected_and_stuck += usize::from(!stuck.is_empty());
        }
    }
    tally
}

/// By convention r1 and r2 hold integers and r3 and r4 labels. Now and then an operand breaks that.
fn program(random: &mut Rng) -> String {
    const USUAL_TYPES: [&str; 3] = ["", "", "Code{r1: Int, r2: Int, r3: Code{r1: Int}, r4: Code{}}"];
    const ODD_TYPES: [&str; 3] = ["Code{r1: Int}", "Code{r1: Int, r3: Code{}}", "Code{r1: Int, r3: Code{r5: Int}}"];
    let mut text = "halt: jump halt\ncount: Code{r1: Int} if r1 jump halt; r1 := r1 + -1; jump count\n".to_owned();
    for label in 0..LABELS {
        text += &format!("l{label}: {} ", mostly(random, &USUAL_TYPES, &ODD_TYPES));
        for _ in 0..random.u32(..4) {
            text += &match random.u32(..5) {
                0 => format!("r{} := {}; ", random.u32(1..3), integer(random)),
                1 => format!("r{} := {}; ", random.u32(3..5), code(random)),
                2 | 3 => format!("r{} := {} + {}; ", random.u32(1..3), register(random), integer(random)),
                _ => format!("if {} jump {}; ", register(random), target(random)),
            };
        }
        // A block that nothing reaches knows nothing of the registers, and is seldom accepted.
        if label + 1 < LABELS {
            text += &format!("if r2 jump l{}; ", label + 1);
        }
        text += &format!("jump {}\n", target(random));
    }
    let (r1, r3) = (random.u32(..3), mostly(random, &["halt", "count"], &["l1", "0"]));
    let rest = mostly(random, &[", r2 = 0, r4 = halt", ", r2 = 1, r4 = halt"], &[", r2 = 0", ""]);
    text + &format!("machine {{ r1 = {r1}, r3 = {r3}{rest} }} start l0\n")
}

fn pick(random: &mut Rng, usual: &[&'static str]) -> &'static str {
    usual[random.usize(..usual.len())]
}

fn mostly(random: &mut Rng, usual: &[&'static str], unusual: &[&'static str]) -> &'static str {
    if random.u32(..20) == 0 { pick(random, unusual) } else { pick(random, usual) }
}

fn register(random: &mut Rng) -> &'static str {
    mostly(random, &["r1", "r1", "r1", "r2"], &["r3", "r5"])
}

fn integer(random: &mut Rng) -> &'static str {
    mostly(random, &["0", "1", "-1", "r1"], &["r2", "r3", "halt"])
}

fn code(random: &mut Rng) -> &'static str {
    mostly(random, &["halt", "halt", "count", "r4"], &["0", "r1", "r5", "l2"])
}

fn target(random: &mut Rng) -> &'static str {
    mostly(random, &["r3", "r3", "r3", "r4", "l0", "l1", "l2", "count"], &["0", "r1", "r5"])
}
