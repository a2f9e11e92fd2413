//! `rulecheck widths`, and what of SystemVerilog needs generated input.

use fastrand::Rng;
use serde_json::Value;

use crate::support::{Folder, run};

#[test]
fn follows_parameters_and_variants() {
    let text = "module m #(W = 6); logic [3:0] v; logic [W-1:0] r;\ninitial r = ++v;\nendmodule";
    let folder = Folder::with(&[("m.sv", text)]);
    folder.run("widths m.sv --at 2").exits(0).prints("4     6     └─ v  set by the target `r`");
    folder.run("widths m.sv -P W=9").exits(0).prints("4     9     └─ v");
    folder.run("widths m.sv --rules sv-slang").exits(0).prints("4     4     └─ v\n");
}

#[test]
fn draws_what_it_can_of_a_rejected_file() {
    let folder = Folder::with(&[("m.sv", "module m; wire [3:0] a = 2'd1, b = missing; endmodule")]);
    folder.run("widths m.sv").exits(1).prints("set by the type of `a`").complains("`missing` is not declared");
}

#[test]
fn refuses_what_it_cannot_draw() {
    run("widths examples/sv/mean.sv --at 1").exits(2).complains("no expression is sized at examples/sv/mean.sv:1");
    run("widths examples/sv/mean.sv --at 0:x").exits(2).complains("count from 1");
    run("widths examples/sv/mean.sv --rules cb").exits(2).complains("derives no widths");
    run("widths examples/sv/mean.sv -P W=+").exits(2).complains("expected an expression");
    run("widths examples/sv/mean.sv --lib absent").exits(2).complains("library `absent`: No such file or directory\n");
    run("widths absent.sv").exits(2).complains("absent.sv");
}

#[test]
fn takes_deep_nesting() {
    let nest =
        |open: &str, middle: &str, close: &str| format!("{}{middle}{}", open.repeat(10_000), close.repeat(10_000));
    let (sum, blocks) = (nest("(a + ", "1'b1", ")"), nest("begin ", "a = 1;", " end"));
    let (constant, choices) = (nest("{", "3'd4", "}"), nest("if (1) ", "wire w;", ""));
    let text = format!("module m; logic [{constant}:0] a; wire [8:0] r = {sum}; initial {blocks} {choices} endmodule");
    Folder::with(&[("m.sv", &text)]).run("widths m.sv").exits(0).prints("(10000) 1'b1").prints("    5     9  ");
}

/// Writes random constant expressions.
struct Constants(Rng);

impl Constants {
    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        let all: Vec<_> = choices.split(' ').collect();
        all[self.0.usize(..all.len())]
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.pick("3'd5 7'sd9 1'b1 12 'h3 '1 \"a\" U R R[4:2] E S.low $clog2(9) $bits(S)").to_owned();
        }
        let [a, b, c] = [depth - 1, depth / 2, 0].map(|depth| self.expression(depth));
        match self.pick("binary binary binary unary call choice braces repeat inside") {
            "binary" => format!("({a} {} {b})", self.pick("+ - * / % & | ^ ~^ == !== < >= && || -> << >>> **")),
            "unary" => format!("({}{a})", self.pick("+ - ~ ! & ~| ^")),
            "call" => format!("{}({a})", self.pick("$signed $unsigned 5' 19' byte'")),
            "choice" => format!("({c} ? {a} : {b})"),
            "braces" => format!("{{{a}, {c}}}"),
            "repeat" => format!("{{2{{{b}}}}}"),
            _ => format!("({a} inside {{{b}, {c}}})"),
        }
    }
}

#[test]
fn elaboration_sizes_constants_as_the_rules_do() {
    let mut constants = Constants(Rng::with_seed(1));
    let conditions: String = (0..1000).map(|number| format!("if ({}) ;\n", constants.expression(number % 5))).collect();
    let text = format!(
        "module m; localparam U = 3'd1 + 5'd2; localparam [10:0] R = 77; enum bit [5:0] {{E = 3}} e;
         localparam struct packed {{bit [1:0] high; bit [8:0] low;}} S = 700; initial begin {conditions} end endmodule"
    );
    let report =
        Folder::with(&[("m.sv", &text)]).run("--format json --show constant --show width m.sv").exits(0).json();
    let rows = |name: &str| report[0]["relations"][name].as_array().unwrap();
    let place = |row: &Value| (row[0]["start"].as_u64(), row[0]["end"].as_u64());
    let own: std::collections::HashMap<_, _> = rows("width").iter().map(|row| (place(row), &row[1])).collect();
    assert!(rows("constant").len() > 900, "only {} constants were evaluated", rows("constant").len());
    for row in rows("constant") {
        assert_eq!(&row[2], own[&place(row)], "on line {}", row[0]["line"]);
    }
}
