//! Prints random trees by a grammar, and reads them back.

use std::ops::Range;

use fastrand::Rng;

use super::{Numbered, rules, try_rules};
use crate::base::{Constructor, Facts, Node, Terms, Value};
use crate::grammar::{Grammar, Part, Pattern, Reader, Recipe, Repeat, Symbol};
use crate::rules::Rules;
use crate::rules::notation::Printer;

const PRELUDE: &str = r#"
.frontend grammar
.start Exp
.token Name = "[a-z][a-z0-9]*"
.token Digits: number = "[0-9]+"
.comment "(*" "*)" nested
.comment "--"
"#;

/// It has a dangling `else`, cases and tuples that reach to the right, and marks that would run together.
const FUNCTIONAL: &str = r#"
.syntax Type = $Int { "int" } | @[right = 1] $Fun { a: Type "->" b: Type } | @[left = 3] $Ref { t: Type "ref" }
             | @[none = 2] $Tuple { first: Type "*" rest: Type+ % "*" } | { "(" Type ")" }
.syntax Case = @[right = 0] case { x: Name "->" body: Exp }
.syntax Exp = var { x: Name } | num { n: Digits } | { "(" Exp ")" } | ascribe { "(" e: Exp ":" t: Type ")" }
            | list { "[" items: Exp* % ";" "]" } | @[right = 0] lam { "fun" xs: Name+ "->" body: Exp }
            | @[right = 0] let { "let" recursive: "rec"? x: Name "=" a: Exp "in" b: Exp }
            | @[right = 0] match { "match" e: Exp "with" "|"? cases: Case+ % "|" }
            | @[right = 1] when { "if" c: Exp "then" a: Exp }
            | @[right = 1] if { "if" c: Exp "then" a: Exp "else" b: Exp }
            | @[none = 2] tuple { first: Exp "," rest: Exp+ % "," } | @[none = 4] equal { a: Exp "=" b: Exp }
            | @[right = 5] cons { a: Exp "::" b: Exp } | @[left = 6] binop { a: Exp op: Additive b: Exp }
            | @[left = 7] { a: Exp "/" b: Exp } => binop(a, "/", b) | @[left = 9] app { f: Exp args: Exp+ }
            | @[right = 11] get { "!" e: Exp } | @[left = 10] field { e: Exp "." x: Name }
.syntax Additive = { op: "+" } | { op: "^" }
"#;

/// It has a sort for each level, and no precedences.
const LAYERED: &str = r#"
.syntax Exp = select { c: Sum "?" a: Exp ":" b: Exp } | { Sum }
.syntax Sum = add { a: Sum "+" b: Prefix } | sub { a: Sum "-" b: Prefix } | { Prefix }
.syntax Prefix = neg { "-" e: Prefix } | deref { "*" e: Prefix } | { Atom }
.syntax Atom = var { x: Name } | call { f: Atom "(" args: Exp* % "," ")" } | { "(" Exp ")" }
             | block { "do" body: Block other: Else }
             | flags { "<" a: "a"? b: "b"? c: "c"? d: "d"? e: "e"? f: "f"? g: Digits* "h"? ">" }
.syntax Block = { "{" Exp* % ";" "}" }
.syntax Else = { "else" Block } | {} => []
"#;

struct Unplaced;

impl Reader for Unplaced {
    fn place(&mut self, _: Node, _: Range<u32>) {}

    fn title(&mut self, _: Node, _: &str) {}

    fn answer(&mut self, function: &str, _: &[Value], _: &mut Facts) -> Result<Value, String> {
        Err(function.to_owned())
    }
}

struct Generator<'a> {
    grammar: &'a Grammar,
    terms: &'a mut Terms,
    rng: Rng,
}

impl Generator<'_> {
    /// Any production can fill any place of its sort, whatever the precedences. Absent if it ran too deep.
    fn symbol(&mut self, symbol: Symbol, depth: usize) -> Option<Value> {
        let grammar = self.grammar;
        let sort = match symbol {
            Symbol::Sort(sort) => sort,
            Symbol::Token(token) => {
                return Some(match &grammar.tokens[token].pattern {
                    Pattern::Literal => self.terms.symbol(&grammar.tokens[token].name),
                    Pattern::Symbol(_) => self.terms.symbol(["x", "y1"][self.rng.usize(..2)]),
                    Pattern::Number(..) => self.terms.number(self.rng.i64(0..100)),
                });
            }
        };
        let mut productions = Vec::from_iter(grammar.productions.iter().filter(|it| it.sort == sort));
        self.rng.shuffle(&mut productions);
        productions.into_iter().find_map(|production| {
            let depth = depth.checked_sub(usize::from(
                !matches!(production.recipe, Recipe::Field(_)) || production.parts.len() > 1,
            ))?;
            let fields = production.parts.iter().map(|part| self.part(part, depth)).collect::<Option<Vec<_>>>()?;
            Some(self.make(&production.recipe, &fields))
        })
    }

    fn part(&mut self, part: &Part, depth: usize) -> Option<Value> {
        let count = match part.repeat {
            Repeat::Once => return self.symbol(part.symbol, depth),
            Repeat::AtMostOnce => self.rng.usize(0..=1),
            Repeat::Any => self.rng.usize(0..=2),
            Repeat::AtLeastOnce => self.rng.usize(1..=2),
        };
        let items = (0..count).map(|_| self.symbol(part.symbol, depth)).collect::<Option<Vec<_>>>()?;
        Some(self.terms.list(&items))
    }

    fn make(&mut self, recipe: &Recipe, fields: &[Value]) -> Value {
        let parts = Vec::from_iter(recipe.parts().iter().map(|part| self.make(part, fields)));
        match recipe {
            Recipe::Field(field) => fields[*field],
            Recipe::Constant(value) => *value,
            Recipe::Construct(constructor, _) => self.terms.construct(*constructor, &parts),
            _ => unreachable!("these grammars have no other sugar"),
        }
    }
}

/// The tree of a text, with a built node for each parsed one.
pub(super) fn read(rules: &Rules, text: &str, terms: &mut Terms) -> Option<Value> {
    fn rebuilt(value: Value, facts: &mut Facts) -> Value {
        let form =
            value.as_node().and_then(|node| facts.form_of(node)).map(|(form, it)| (Constructor::of_form(form), it));
        let Some((constructor, fields)) = form.or(facts.terms().destruct(value)) else { return value };
        let mut fields = fields.to_vec();
        fields.iter_mut().for_each(|field| *field = rebuilt(*field, facts));
        facts.terms_mut().construct(constructor, &fields)
    }
    let mut facts = Facts::new(&rules.schema);
    std::mem::swap(facts.terms_mut(), terms);
    let parsed = rules.grammar.as_ref()?.parse(text, &mut facts, 1000, &mut Unplaced);
    let tree = parsed.ok().map(|()| rebuilt(facts.roots()[0].into(), &mut facts));
    std::mem::swap(facts.terms_mut(), terms);
    tree
}

/// Returns how many pairs of parentheses were printed, each of which was needed.
fn assert_round_trips(rules: &Rules, seeds: Range<u64>, source: &str) -> usize {
    let (grammar, mut terms, mut pairs) = (rules.grammar.as_deref().unwrap(), rules.schema.constants.clone(), 0);
    for seed in seeds {
        let mut generator = Generator { grammar, terms: &mut terms, rng: Rng::with_seed(seed) };
        let tree = generator.symbol(Symbol::Sort(grammar.start), 2 + seed as usize % 4).unwrap();
        let text = Printer::new(rules, &terms, &Numbered).unabridged().value(tree);
        assert!(read(rules, &text, &mut terms) == Some(tree), "seed {seed}: {text}\n{source}");
        let mut open = Vec::new();
        for (at, bracket) in text.match_indices(['(', ')']) {
            if bracket == "(" {
                open.push(at);
            } else if let Some(start) = open.pop() {
                let without = [&text[..start], &text[start + 1..at], &text[at + 1..]].join(" ");
                assert!(read(rules, &without, &mut terms) != Some(tree), "seed {seed}: {text} is {without}\n{source}");
                pairs += 1;
            }
        }
    }
    pairs
}

#[test]
fn a_printed_tree_is_read_back_and_has_no_parentheses_to_spare() {
    for grammar in [FUNCTIONAL, LAYERED] {
        assert!(assert_round_trips(&rules(&format!("{PRELUDE}{grammar}")), 0..1500, "") > 300);
    }
}

#[test]
fn so_it_is_for_random_operators_with_random_precedences() {
    let shapes = [
        "a: Exp # b: Exp",
        "# a: Exp",
        "a: Exp #",
        "# a: Exp \"to\" b: Exp",
        "a: Exp # b: Exp \"to\" c: Exp",
        "a: Exp # xs: Exp+ % #",
    ];
    let mut loaded = 0;
    for seed in 0..150 {
        let mut rng = Rng::with_seed(seed);
        let sides = [(); 5].map(|()| ["left", "right", "none"][rng.usize(..3)]);
        let mut source = format!("{PRELUDE}.syntax Exp = var {{ x: Name }} | {{ \"(\" Exp \")\" }}");
        for (number, mark) in ["+", "-", "*", "!", "op", "<", "<-"].iter().enumerate().take(rng.usize(2..=7)) {
            let shape = if number == 0 && rng.bool() { "a: Exp b: Exp" } else { shapes[rng.usize(..shapes.len())] };
            let (level, parts) = (rng.usize(..sides.len()), shape.replace('#', &format!("{mark:?}")));
            source += &format!("\n | @[{} = {level}] form{number} {{ {parts} }}", sides[level]);
        }
        if let Ok(rules) = try_rules(&source) {
            assert_round_trips(&rules, 0..40, &source);
            loaded += 1;
        }
    }
    assert!(loaded > 100, "{loaded}");
}
