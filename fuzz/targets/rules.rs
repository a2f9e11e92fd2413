//! Rule files, with those that they include. They are checked, typeset, exported, and run with no program.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::fuzzing;
use rulecheck_fuzz::{Bundle, MAX_FACTS, mutate, stay_on_this_thread};

fuzz_target!(|bytes: &[u8]| {
    stay_on_this_thread();
    if let Some(rules) = fuzzing::load("rules.dl", Bundle::split(bytes).texts("rules.dl")) {
        fuzzing::print(&rules);
        fuzzing::evaluate(&rules, MAX_FACTS);
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
