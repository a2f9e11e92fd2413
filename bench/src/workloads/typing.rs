//! Expression typing in plain Datalog: seven rules, facts for random trees, and the right answer.

use fastrand::Rng;

const RULES: &str = "\
// A type is a pointer depth, so 0 is int.
.decl num(e: number)
.decl var(e: number, x: number)
.decl neg(e: number, operand: number)
.decl deref(e: number, pointer: number)
.decl bin(e: number, left: number, right: number)
.decl idx(e: number, pointer: number, index: number)
.decl root(e: number)
.decl env(x: number, t: number)
.input num, var, neg, deref, bin, idx, root, env

.decl ty(e: number, t: number)
ty(e, 0) :- num(e).
ty(e, t) :- var(e, x), env(x, t).
ty(e, 0) :- neg(e, a), ty(a, 0).
ty(e, t - 1) :- deref(e, p), ty(p, t), t > 0.
ty(e, 0) :- bin(e, l, r), ty(l, 0), ty(r, 0).
ty(e, t - 1) :- idx(e, p, i), ty(p, t), t > 0, ty(i, 0).

.decl ok(e: number)
.output ok
ok(e) :- root(e), ty(e, 0).
";

const DEPTH: u32 = 4;
const VARIABLES_OF_EACH_TYPE: u32 = 20;

/// The files of the workload, by name. One tree in 16 is ill-typed, so that the answer is not simply every root.
pub fn files(nodes: u32) -> [(&'static str, String); 10] {
    let mut forest = Forest { random: Rng::with_seed(1), nodes: 0, facts: Default::default() };
    let (mut roots, mut expected) = (String::new(), String::new());
    while forest.nodes < nodes {
        if forest.random.u32(..16) == 0 {
            let pointer = forest.tree(1, DEPTH - 1);
            roots += &format!("{}\n", forest.node(Form::Neg, &[pointer]));
        } else {
            let row = format!("{}\n", forest.tree(0, DEPTH));
            roots += &row;
            expected += &row;
        }
    }
    let variables = 0..(DEPTH + 1) * VARIABLES_OF_EACH_TYPE;
    let env = variables.map(|x| format!("{x}\t{}\n", x / VARIABLES_OF_EACH_TYPE)).collect();
    let [num, var, neg, deref, bin, idx] = forest.facts;
    [
        ("typing.dl", RULES.to_owned()),
        ("num.facts", num),
        ("var.facts", var),
        ("neg.facts", neg),
        ("deref.facts", deref),
        ("bin.facts", bin),
        ("idx.facts", idx),
        ("root.facts", roots),
        ("env.facts", env),
        ("ok.expected", expected),
    ]
}

enum Form {
    Num,
    Var,
    Neg,
    Deref,
    Bin,
    Idx,
}

struct Forest {
    random: Rng,
    nodes: u32,
    /// By [`Form`].
    facts: [String; 6],
}

impl Forest {
    fn tree(&mut self, ty: u32, depth: u32) -> u32 {
        let (form, fields) = match (depth, ty, self.random.u32(..8)) {
            (0, 0, 0..4) => (Form::Num, vec![]),
            (0, ..) => (Form::Var, vec![ty * VARIABLES_OF_EACH_TYPE + self.random.u32(..VARIABLES_OF_EACH_TYPE)]),
            (_, 0, 0) => (Form::Neg, vec![self.tree(0, depth - 1)]),
            (_, 0, 1..6) => (Form::Bin, vec![self.tree(0, depth - 1), self.tree(0, depth - 1)]),
            (_, _, roll) if roll % 2 == 0 => (Form::Deref, vec![self.tree(ty + 1, depth - 1)]),
            _ => (Form::Idx, vec![self.tree(ty + 1, depth - 1), self.tree(0, depth - 1)]),
        };
        self.node(form, &fields)
    }

    fn node(&mut self, form: Form, fields: &[u32]) -> u32 {
        self.nodes += 1;
        let fields: String = fields.iter().map(|field| format!("\t{field}")).collect();
        self.facts[form as usize] += &format!("{}{fields}\n", self.nodes);
        self.nodes
    }
}
