//! Programs, for the parsers that are made of grammars. Those of Cb and TAL-0 must agree with the front ends' own.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::{Checker, Rules, Verdict};
use rulecheck_fuzz::{Bundle, check, checker, mutate, shipped};

fn of_text(text: &str) -> Checker {
    Rules::from_text("rules.dl", text).ok().and_then(checker).expect("these rules check programs")
}

static WHOLE: LazyLock<[Checker; 2]> =
    LazyLock::new(|| [shipped("cb-2025"), of_text(include_str!("../../examples/starter/rules.dl"))]);

/// Each language by its parser, and by its grammar with a production that no program can use.
static PAIRS: LazyLock<[[Checker; 2]; 2]> = LazyLock::new(|| {
    let added = |set| of_text(&format!(".extends {set:?}\n.syntax Item += unused {{ \"§¤§¤§¤\" }}"));
    ["cb", "tal0"].map(|set| [shipped(set), added(set)])
});

fuzz_target!(|bytes: &[u8]| {
    WHOLE.iter().for_each(|checker| check(checker, "a", &Bundle::single(bytes)));
    // Only a grammar takes a form feed for white space.
    for pair in PAIRS.iter().filter(|_| !bytes.contains(&0x0c)) {
        let [own, by_grammar] = pair.each_ref().map(|checker| checker.check_bytes("a", bytes));
        assert_eq!(own.verdict, by_grammar.verdict);
        assert!(own.verdict == Verdict::SyntaxError || own.to_string() == by_grammar.to_string());
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
