//! From a rule file to an explanation: of the file `program` and, if there is one, of the fact in the file `fact`.

#![no_main]

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use rulecheck::fuzzing;
use rulecheck_frontends::Input;
use rulecheck_fuzz::{Bundle, MAX_FACTS, checker, mutate, stay_on_this_thread};

fuzz_target!(|bytes: &[u8]| {
    stay_on_this_thread();
    let bundle = Bundle::split(bytes);
    let Some(rules) = fuzzing::load("rules.dl", bundle.texts("rules.dl")) else { return };
    let fact = bundle.named.get("fact").and_then(|fact| str::from_utf8(fact).ok());
    match (bundle.named.get("program"), fact) {
        (Some(program), _) => {
            let Some(checker) = checker(rules) else { return };
            // Without its line end, a program for the JVM could be taken for an archive, which may name files on disk.
            let input = Input { path: "in memory/a".as_ref(), bytes: &[b"\n", *program].concat(), files: &bundle };
            fuzzing::check(&checker, &input);
            fuzzing::explain(&checker, &input, fact);
        }
        (None, Some(fact)) => fuzzing::explain_fact(&rules, fact, MAX_FACTS),
        (None, None) => {}
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| { mutate(data, size, max_size, seed) });
