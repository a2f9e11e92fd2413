//! The inputs that are timed. Every generator has a fixed seed, so a workload is the same on each run.

mod grammars;
mod imperative;
mod jumps;
mod typing;
mod verilog;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

pub use imperative::{Dialect, program};

/// Makes a program of a given size.
type Generator = fn(usize) -> Vec<u8>;

/// Programs that are written at two sizes: the name, the extension, the smaller size and the generator.
pub const SCALED: &[(&str, &str, usize, Generator)] = &[
    ("cb-functions", "cb", 30_000, |lines| program(Dialect::Cb, lines).into()),
    ("c0-functions", "c0", 30_000, |lines| program(Dialect::C0, lines).into()),
    ("cb-long", "cb", 10_000, |lines| imperative::long_function(Dialect::Cb, lines).into()),
    ("c0-long", "c0", 10_000, |lines| imperative::long_function(Dialect::C0, lines).into()),
    ("cb-deep", "cb", 4_000, |depth| imperative::deep_expression(Dialect::Cb, depth).into()),
    ("c0-deep", "c0", 4_000, |depth| imperative::deep_expression(Dialect::C0, depth).into()),
    ("sv-deep", "sv", 3_000, |depth| verilog::deep_expression(depth).into()),
    ("cb-locals", "cb", 5_000, |count| imperative::many_locals(Dialect::Cb, count).into()),
    ("c0-locals", "c0", 5_000, |count| imperative::many_locals(Dialect::C0, count).into()),
    ("sv-concat", "sv", 10_000, |count| verilog::concatenation(count).into()),
    ("tal0-jumps", "tal", 5_000, |count| jumps::tal0_chain(count).into()),
    ("jvm-jumps", "class", 2_000, jumps::class_with_chain),
];

/// The file of one of [`SCALED`] at a multiple of its smaller size.
pub fn scaled_name(name: &str, extension: &str, factor: usize) -> String {
    format!("{name}-x{factor}.{extension}")
}

const EDITED_CB: &str = r#".extends "cb"

@[rule = "POINTER-ADD"]
type(g, e, $Ptr(t)) :- binop(e, $Add, left, right), type(g, left, $Ptr(t)), type(g, right, $Int).
"#;

const EDITED_C0: &str = r#".extends "c0"

@[warning = "this rule set was edited"]
.decl edited(n: Node)
"#;

/// Writes every workload into `folder`.
pub fn write_all(folder: &Path) -> Result<()> {
    let typing_folder = folder.join("typing");
    fs::create_dir_all(&typing_folder).with_context(|| format!("cannot make {}", typing_folder.display()))?;
    let write = |name: &str, contents: &[u8]| {
        fs::write(folder.join(name), contents).with_context(|| format!("cannot write {}", folder.join(name).display()))
    };
    for language in ["cb", "tal0"] {
        write(&format!("{language}-by-nom.dl"), grammars::reading(language, false).as_bytes())?;
        write(&format!("{language}-by-grammar.dl"), grammars::reading(language, true).as_bytes())?;
    }
    write("wide.dl", grammars::wide().as_bytes())?;
    write("wide.txt", grammars::WIDE_PROGRAM.as_bytes())?;
    for (dialect, extension) in [(Dialect::Cb, "cb"), (Dialect::C0, "c0")] {
        let small = program(dialect, 50);
        write(&format!("small.{extension}"), small.as_bytes())?;
        write(&format!("ill_typed.{extension}"), (small + dialect.ill_typed_function()).as_bytes())?;
        write(&format!("large.{extension}"), program(dialect, 100_000).as_bytes())?;
    }
    write("edited-cb.dl", EDITED_CB.as_bytes())?;
    write("edited-c0.dl", EDITED_C0.as_bytes())?;
    write("large.sv", verilog::design(100_000).as_bytes())?;
    write("ill_typed.sv", verilog::ILL_TYPED.as_bytes())?;
    write("large.tal", jumps::tal0_program(100_000).as_bytes())?;
    for &(name, extension, size, generate) in SCALED {
        for factor in [1, 10] {
            write(&scaled_name(name, extension, factor), &generate(size * factor))?;
        }
    }
    for (name, text) in typing::files(1_000_000) {
        write(&format!("typing/{name}"), text.as_bytes())?;
    }
    Ok(())
}

fn pick<T: Copy>(random: &mut fastrand::Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}
