//! Cb programs.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::Checker;
use rulecheck_fuzz::{Bundle, check, mutate, shipped};

static CHECKER: LazyLock<Checker> = LazyLock::new(|| shipped("cb"));

fuzz_target!(|bytes: &[u8]| check(&CHECKER, "a.cb", &Bundle::single(bytes)));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
