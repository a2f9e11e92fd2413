//! S-expressions and JSON, under the rules of the examples and tests.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::{Checker, Rules};
use rulecheck_fuzz::{Bundle, check, checker, mutate};

const RULES: [&str; 4] = [
    include_str!("../../examples/json/rules.dl"),
    include_str!("../../examples/linear/rules.dl"),
    include_str!("../../examples/subtyping/rules.dl"),
    include_str!("../../tests/sexp/rules.dl"),
];

static CHECKERS: LazyLock<[Checker; 4]> = LazyLock::new(|| {
    RULES.map(|text| Rules::from_text("rules.dl", text).ok().and_then(checker).expect("these rules check programs"))
});

fuzz_target!(|bytes: &[u8]| {
    CHECKERS.iter().for_each(|checker| check(checker, "a", &Bundle::single(bytes)));
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
