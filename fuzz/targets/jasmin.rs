//! Jasmin assembly.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::Checker;
use rulecheck_fuzz::{Bundle, check, mutate, shipped};

static CHECKER: LazyLock<Checker> = LazyLock::new(|| shipped("jvm"));

fuzz_target!(|bytes: &[u8]| {
    // An archive is known by its first bytes, and its manifest may name files on disk.
    check(&CHECKER, "a.j", &Bundle::single(&[b"\n", bytes].concat()));
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
