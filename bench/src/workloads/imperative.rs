//! Well-typed Cb and C0 programs. The C0 ones are also valid C, given `NULL`.

use fastrand::Rng;

use super::pick;

/// The language to write in.
#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Cb,
    C0,
}

impl Dialect {
    fn either(self, cb: &'static str, c0: &'static str) -> &'static str {
        if self == Dialect::Cb { cb } else { c0 }
    }

    /// A function that every checker must reject, a C compiler included.
    pub fn ill_typed_function(self) -> &'static str {
        self.either("fn broken(a: int) -> int { return *a; }\n", "int broken(int a) { return *a; }\n")
    }

    fn main(self) -> &'static str {
        self.either("fn main() -> int {", "int main() {")
    }
}

/// About `lines` lines, in functions of about 25.
pub fn program(dialect: Dialect, lines: usize) -> String {
    let mut writer = Writer::new(dialect);
    while writer.lines + 8 < lines {
        writer.function(20.min(lines - writer.lines - 8));
    }
    writer.finish()
}

/// One function of about `lines` lines.
pub fn long_function(dialect: Dialect, lines: usize) -> String {
    let mut writer = Writer::new(dialect);
    writer.function(10);
    writer.function(lines);
    writer.finish()
}

/// One expression that nests `depth` deep, to the left and right by turns.
pub fn deep_expression(dialect: Dialect, depth: usize) -> String {
    let opening: String = (0..depth).map(|level| if level % 2 == 0 { "(x + " } else { "(" }).collect();
    let closing: String = (0..depth).rev().map(|level| if level % 2 == 0 { ")" } else { " * 2)" }).collect();
    let declaration = dialect.either("let x: int = 1;", "int x = 1;");
    format!("{}\n  {declaration}\n  return {opening}x{closing};\n}}\n", dialect.main())
}

/// One function with `count` locals, each declared and then set from earlier ones.
pub fn many_locals(dialect: Dialect, count: usize) -> String {
    let mut text = format!("{}\n", dialect.main());
    text.extend((0..count).map(|index| match dialect {
        Dialect::Cb => format!("  let v{index}: int;\n"),
        Dialect::C0 => format!("  int v{index};\n"),
    }));
    text += "  v0 = 1;\n";
    text.extend((1..count).map(|index| format!("  v{index} = v{} + v{};\n", index - 1, index / 2)));
    text + "  return v0;\n}\n"
}

struct Writer {
    dialect: Dialect,
    random: Rng,
    text: String,
    lines: usize,
    functions: usize,
}

impl Writer {
    fn new(dialect: Dialect) -> Writer {
        let mut writer = Writer { dialect, random: Rng::with_seed(1), text: String::new(), lines: 0, functions: 0 };
        let node = dialect.either(
            "struct node { value: int, data: &int, next: &node }",
            "struct node { int value; int* data; struct node* next; };",
        );
        writer.line(0, node);
        writer
    }

    fn finish(mut self) -> String {
        self.line(0, self.dialect.main());
        self.line(1, &format!("return f0(1, 2, {0}, {0});", self.null()));
        self.line(0, "}");
        self.text
    }

    fn line(&mut self, indent: usize, text: &str) {
        self.text.extend(["  ".repeat(indent).as_str(), text, "\n"]);
        self.lines += 1;
    }

    fn null(&self) -> &'static str {
        self.dialect.either("nil", "NULL")
    }

    fn function(&mut self, lines: usize) {
        let (dialect, index) = (self.dialect, self.functions);
        let head = match dialect {
            Dialect::Cb => format!("fn f{index}(a: int, b: int, p: &node, q: &int) -> int {{"),
            Dialect::C0 => format!("int f{index}(int a, int b, struct node* p, int* q) {{"),
        };
        self.line(0, &head);
        self.line(1, dialect.either("let x: int = a + 1, y: int = b;", "int x = a + 1; int y = b;"));
        self.line(1, dialect.either("let n: &node = p;", "struct node* n = p;"));
        let end = self.lines + lines;
        while self.lines < end {
            self.statement(1, false);
        }
        let result = self.integer(2);
        self.line(1, &format!("return {result};"));
        self.line(0, "}");
        self.functions += 1;
    }

    fn statement(&mut self, indent: usize, in_loop: bool) {
        let text = match self.random.u32(if indent < 3 { 0..20 } else { 4..20 }) {
            0 | 1 => {
                self.block("if", indent, in_loop);
                if self.random.bool() {
                    self.line(indent, "} else {");
                    self.statement(indent + 1, in_loop);
                }
                "}".to_owned()
            }
            2 => {
                self.block("while", indent, true);
                "}".to_owned()
            }
            // `break` and `continue` belong to C1, not C0.
            4 if in_loop && self.dialect == Dialect::Cb => pick(&mut self.random, &["break;", "continue;"]).to_owned(),
            5 | 6 => format!("n = {};", self.node()),
            7 if self.functions > 0 => format!("{};", self.call(1)),
            8..=10 => format!("{} = {};", self.cell(), self.integer(3)),
            _ => format!("{} = {};", pick(&mut self.random, &["x", "y"]), self.integer(3)),
        };
        self.line(indent, &text);
    }

    fn block(&mut self, keyword: &str, indent: usize, in_loop: bool) {
        let condition = match self.random.u32(..4) {
            0 => format!("{} != {}", self.node(), self.null()),
            _ => format!("{} {} {}", self.integer(1), pick(&mut self.random, &["<", "<=", "==", ">"]), self.integer(1)),
        };
        self.line(indent, &format!("{keyword} ({condition}) {{"));
        for _ in 0..self.random.u32(1..4) {
            self.statement(indent + 1, in_loop);
        }
    }

    fn integer(&mut self, depth: u32) -> String {
        match self.random.u32(if depth == 0 { 0..6 } else { 4..20 }) {
            0 => self.random.u32(1..1000).to_string(),
            1..=4 => pick(&mut self.random, &["a", "b", "x", "y"]).to_owned(),
            5 | 6 => self.cell(),
            7 => format!("-({})", self.integer(depth - 1)),
            8 if self.functions > 0 => self.call(depth - 1),
            9..=12 => format!("({}) * {}", self.integer(depth - 1), self.integer(0)),
            _ => {
                let operator = pick(&mut self.random, &["+", "-"]);
                format!("{} {operator} {}", self.integer(depth - 1), self.integer(depth - 1))
            }
        }
    }

    /// An integer in the heap.
    fn cell(&mut self) -> String {
        let dot = self.dialect.either(".", "->");
        match self.random.u32(..4) {
            0 => "*q".to_owned(),
            1 => format!("*{}{dot}data", self.node()),
            _ => format!("{}{dot}value", self.node()),
        }
    }

    fn node(&mut self) -> String {
        let hops = pick(&mut self.random, &[0, 0, 1, 2]);
        pick(&mut self.random, &["p", "n"]).to_owned() + &self.dialect.either(".next", "->next").repeat(hops)
    }

    fn call(&mut self, depth: u32) -> String {
        let callee = self.random.usize(..self.functions);
        format!("f{callee}({}, {}, {}, q)", self.integer(depth), self.integer(0), self.node())
    }
}
