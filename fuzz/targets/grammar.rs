//! A rule file with a grammar, and a program of it. The rules are printed, and the program is checked and derived.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::fuzzing;
use rulecheck_fuzz::{Bundle, check, checker, mutate, stay_on_this_thread};

fuzz_target!(|bytes: &[u8]| {
    stay_on_this_thread();
    let texts = Bundle::split(bytes).texts("rules.dl");
    let program = texts.get("program").cloned().unwrap_or_default();
    if let Some(rules) = fuzzing::load("rules.dl", texts) {
        fuzzing::print(&rules);
        checker(rules).iter().for_each(|checker| check(checker, "a", &Bundle::single(program.as_bytes())));
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
