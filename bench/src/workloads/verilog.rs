//! Legal SystemVerilog modules.

use fastrand::Rng;

use super::pick;

/// A module that every checker must reject.
pub const ILL_TYPED: &str = "module ill_typed;\n  logic [7:0] a;\n  assign a = {missing, a[3:0]};\nendmodule\n";

const WIDTHS: [u32; 12] = [1, 2, 4, 5, 8, 8, 13, 16, 32, 32, 48, 64];
const BINARY: [&str; 16] = ["+", "+", "-", "*", "&", "|", "^", "==", "!=", "<", ">=", "&&", "||", "<<", ">>", ">>>"];

/// This many assignments, in modules of 500. Most targets are wide, so that few draw a warning about truncation.
pub fn design(statements: usize) -> String {
    let mut random = Rng::with_seed(1);
    (0..statements / 500).map(|index| module(&mut random, index, 500)).collect()
}

/// One expression that nests `depth` deep, to the left and right by turns.
pub fn deep_expression(depth: usize) -> String {
    let opening: String = (0..depth).map(|level| if level % 2 == 0 { "(a + " } else { "(" }).collect();
    let closing: String = (0..depth).rev().map(|level| if level % 2 == 0 { ")" } else { " ^ b)" }).collect();
    format!("module deep;\n  logic [7:0] a, b;\n  wire [15:0] y;\n  assign y = {opening}a{closing};\nendmodule\n")
}

/// One concatenation of `count` operands, which have 16 bits in every four.
pub fn concatenation(count: usize) -> String {
    let operands: Vec<_> = ["a", "b[2:0]", "4'd9", "a == b"].into_iter().cycle().take(count).collect();
    let (top, operands) = (count * 4 - 1, operands.join(", "));
    format!("module wide;\n  logic [7:0] a, b;\n  wire [{top}:0] y;\n  assign y = {{{operands}}};\nendmodule\n")
}

fn module(random: &mut Rng, index: usize, statements: usize) -> String {
    let mut text = format!("module m{index};\n  logic clk;\n  logic [511:0] y0, y1, y2, y3;\n");
    text.extend(WIDTHS.iter().enumerate().map(|(index, width)| format!("  logic [{}:0] v{index};\n", width - 1)));
    for group in 0..statements / 5 {
        text += &format!("  wire [511:0] w{group};\n");
        text += &format!("  assign w{group} = {};\n  always @(posedge clk) begin\n", expression(random, 5));
        for wide in 0..4 {
            let target = if random.u32(..50) == 0 { reference(random) } else { format!("y{wide}") };
            text += &format!("    {target} <= {};\n", expression(random, 5));
        }
        text += "  end\n";
    }
    text + "endmodule\n"
}

/// One operand goes all the way down and the others are shallow.
fn expression(random: &mut Rng, depth: u32) -> String {
    if depth == 0 {
        return if random.u32(..5) == 0 { format!("8'd{}", random.u8(..)) } else { reference(random) };
    }
    let deep = expression(random, depth - 1);
    let shallow = |random: &mut Rng| {
        let depth = random.u32(..depth.min(2));
        expression(random, depth)
    };
    match random.u32(..16) {
        0 | 1 => format!("({}{deep})", pick(random, &["~", "-", "!", "&", "^"])),
        2 => format!("({} ? {deep} : {})", shallow(random), shallow(random)),
        3 | 4 => format!("{{{}, {deep}}}", shallow(random)),
        5 => format!("{{{}{{{deep}}}}}", random.u32(1..4)),
        6 => format!("$signed({deep})"),
        7..=11 => format!("({deep} {} {})", pick(random, &BINARY), shallow(random)),
        _ => format!("({} {} {deep})", shallow(random), pick(random, &BINARY)),
    }
}

fn reference(random: &mut Rng) -> String {
    let index = random.usize(..WIDTHS.len());
    let low = random.u32(..WIDTHS[index]);
    match random.u32(..8) {
        0 => format!("v{index}[{low}]"),
        1 => format!("v{index}[{}:{low}]", random.u32(low..WIDTHS[index])),
        _ => format!("v{index}"),
    }
}
