//! Class files.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use rulecheck::Checker;
use rulecheck_fuzz::{Bundle, check, shipped};

static CHECKER: LazyLock<Checker> = LazyLock::new(|| shipped("jvm"));

fuzz_target!(|bytes: &[u8]| check(&CHECKER, "A.class", &Bundle::single(bytes)));
