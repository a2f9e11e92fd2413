//! C0 and its relatives, with the files that they use. The length of the input chooses the language.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::Checker;
use rulecheck_fuzz::{Bundle, check, mutate, shipped};

static C0: LazyLock<Checker> = LazyLock::new(|| shipped("c0"));
static C1: LazyLock<Checker> = LazyLock::new(|| shipped("c1"));

fuzz_target!(|bytes: &[u8]| {
    let (checker, name) = match bytes.len() % 13 {
        0 => (&C0, "a.l1"),
        1 => (&C0, "a.l2"),
        2 => (&C0, "a.l3"),
        3 => (&C0, "a.l4"),
        4..8 => (&C0, "a.c0"),
        _ => (&C1, "a.c1"),
    };
    check(checker, name, &Bundle::split(bytes));
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
