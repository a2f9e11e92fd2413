//! Reads a program into facts, by the tables of its grammar.
//!
//! This is the path that correct programs take, so it keeps nothing for the sake of errors. At the first one it stops,
//! and `recovery` reads the text again.

use std::ops::Range;

use super::automata::Automata;
use super::bnf::{Action, Rule};
use super::definition::{Grammar, Pattern, Title};
use super::lexer::{Kind, Lexeme, Scanner};
use super::recipe::Recipe;
use super::recovery::syntax_errors;
use super::tables::Move;
use crate::base::tokens::too_deep;
use crate::base::{Facts, Node, Value};

/// What the parser needs of a front end.
pub trait Reader {
    /// Takes the bytes of a new node.
    fn place(&mut self, node: Node, range: Range<u32>);
    /// Takes what to call a node in a chain of rules.
    fn title(&mut self, node: Node, title: &str);
    /// The result of an input function that sugar calls, or the message of a syntax error.
    fn answer(&mut self, function: &str, arguments: &[Value], facts: &mut Facts) -> Result<Value, String>;
}

/// Why a program could not be read.
#[derive(Clone, Debug)]
pub struct Mistake {
    /// The bytes to point at.
    pub range: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// Whether the text was given up on, and may well be legal.
    pub is_limit: bool,
}

/// A symbol that has been read.
#[derive(Clone, Copy)]
struct Entry {
    /// The state after it.
    state: u32,
    /// For a list whose production has not ended, the position of its first item among the pending ones.
    value: Value,
    start: u32,
    end: u32,
    /// How deep its text nests.
    depth: u32,
}

struct Parser<'a, 's, R> {
    grammar: &'a Grammar,
    automata: &'a Automata,
    text: &'a str,
    facts: &'a mut Facts<'s>,
    reader: &'a mut R,
    max_nesting: usize,
    stack: Vec<Entry>,
    /// The items of the lists on the stack, and above them the operands of the recipe that is being run.
    pending: Vec<Value>,
}

/// What ends a parse early: a value that cannot be made or, with no mistake, a token that does not fit.
type Stop = Option<Box<Mistake>>;

fn stop(range: Range<u32>, message: String, is_limit: bool) -> Stop {
    Some(Box::new(Mistake { range: range.start as usize..range.end as usize, message, is_limit }))
}

impl Grammar {
    /// Adds the nodes and roots of `text` to the facts, or gives its mistakes in order.
    pub fn parse(
        &self,
        text: &str,
        facts: &mut Facts,
        max_nesting: usize,
        reader: &mut impl Reader,
    ) -> Result<(), Vec<Mistake>> {
        let unread = |why: &str| vec![Mistake { range: 0..0, message: why.to_owned(), is_limit: true }];
        let automata = self.automata().map_err(|_| unread("the grammar has a defect"))?;
        u32::try_from(text.len()).map_err(|_| unread("this file is over 4 GiB, which is the limit"))?;
        let (stack, pending) = Default::default();
        match (Parser { grammar: self, automata, text, facts, reader, max_nesting, stack, pending }).run() {
            Ok(whole) => {
                let roots = Vec::from_iter(facts.terms().items(whole).chain([whole]).filter_map(Value::as_node));
                roots.into_iter().for_each(|root| facts.add_root(root));
                Ok(())
            }
            Err(Some(limit)) if limit.is_limit => Err(vec![*limit]),
            Err(first) => Err(first.map(|it| *it).into_iter().chain(syntax_errors(self, automata, text)).collect()),
        }
    }
}

impl<R: Reader> Parser<'_, '_, R> {
    fn run(&mut self) -> Result<Value, Stop> {
        let Automata { lexer, bnf, tables } = self.automata;
        let mut scanner = Scanner::new(self.grammar, lexer, self.text);
        let (mut state, mut last_end) = (tables.entry(bnf, self.grammar.start), 0);
        self.stack.push(Entry { state, value: Value::NIL, start: 0, end: 0, depth: 0 });
        loop {
            let lexeme @ Lexeme { start, end, .. } = scanner.next();
            let token = match lexeme.kind {
                Kind::Token(token) => token as usize,
                Kind::End => bnf.end,
                _ => return Err(None),
            };
            while let Move::Reduce(rule) = tables.at(state, token) {
                let rule = &bnf.rules[rule as usize];
                if let Action::Accept = rule.action {
                    return Ok(self.stack[1].value);
                }
                state = self.reduce(rule, start, last_end)?;
            }
            state = tables.after(state, token).ok_or(None)?;
            let value = if bnf.has_value[token] { self.value_of(token, start..end)? } else { Value::NIL };
            self.stack.push(Entry { state, value, start, end, depth: 0 });
            last_end = end;
        }
    }

    #[inline]
    fn value_of(&mut self, token: usize, range: Range<u32>) -> Result<Value, Stop> {
        let (text, token) = (&self.text[range.start as usize..range.end as usize], &self.grammar.tokens[token]);
        Ok(match token.pattern {
            Pattern::Literal => self.facts.terms_mut().symbol(&token.name),
            Pattern::Symbol(_) => self.facts.terms_mut().symbol(text),
            Pattern::Number(_, max) => {
                self.facts.terms_mut().number(read_number(text, max).map_err(|why| stop(range, why, false))?)
            }
        })
    }

    /// Replaces the symbols of a rule with its nonterminal, and gives the state after that. The next token starts at
    /// `next`, and the last one ended at `end`.
    #[inline(always)]
    fn reduce(&mut self, rule: &Rule, next: u32, end: u32) -> Result<u32, Stop> {
        let base = self.stack.len() - rule.right.len();
        let state = self.automata.tables.after(self.stack[base - 1].state, rule.left).ok_or(None)?;
        let empty = Entry { state, value: Value::NIL, start: next, end, depth: 0 };
        let mut made = Entry { state, end, ..self.stack.get(base).copied().unwrap_or(empty) };
        // As in a parser that descends, the left operand of `a + b + c` nests no deeper than the whole.
        for inner in self.stack.iter().skip(base + 1) {
            made.depth = made.depth.max(inner.depth + u32::from(rule.nests));
        }
        let span = made.start..end.max(made.start);
        if made.depth as usize > self.max_nesting {
            return Err(stop(made.start..self.stack[base].end.max(made.start), too_deep(self.max_nesting), true));
        }
        match &rule.action {
            Action::StartList => {
                self.pending.push(std::mem::replace(&mut made.value, Value::count(self.pending.len())))
            }
            Action::ExtendList => self.pending.push(self.stack[self.stack.len() - 1].value),
            Action::Make { recipe, lists, title } => {
                for &list in lists.iter().rev() {
                    let list = &mut self.stack[base + list].value;
                    let first = list.payload() as usize;
                    *list = self.facts.terms_mut().list(&self.pending[first..]);
                    self.pending.truncate(first);
                }
                made.value = self.operand(recipe, base, &span, true)?;
                if let Some((title, node)) = title.and_then(|title| Some((title, made.value.as_node()?))) {
                    let part =
                        if let Title::Part(at) = title { self.stack[base + at] } else { Entry { end: 0, ..empty } };
                    self.reader.title(node, self.text.get(part.start as usize..part.end as usize).unwrap_or_default());
                }
            }
            Action::Accept => {}
        }
        self.stack.truncate(base);
        self.stack.push(made);
        Ok(state)
    }

    /// The value of a recipe, whose fields are on the stack from `base`. `is_outermost` says that it is in no form.
    #[inline(always)]
    fn operand(&mut self, recipe: &Recipe, base: usize, span: &Range<u32>, is_outermost: bool) -> Result<Value, Stop> {
        match recipe {
            Recipe::Field(field) => Ok(self.stack[base + field].value),
            Recipe::Constant(value) => Ok(*value),
            _ => self.make(recipe, base, span, is_outermost),
        }
    }

    fn make(&mut self, recipe: &Recipe, base: usize, span: &Range<u32>, is_outermost: bool) -> Result<Value, Stop> {
        let (first, form) = (self.pending.len(), recipe.form());
        for part in recipe.parts() {
            let operand = self.operand(part, base, span, is_outermost && form.is_none())?;
            self.pending.push(operand);
        }
        let (operands, refuse) = (&self.pending[first..], |why| stop(span.clone(), why, false));
        let value = match (recipe, form) {
            (_, Some(form)) => {
                let node = self.facts.form(form, operands);
                self.reader.place(
                    node,
                    if is_outermost { span.clone() } else { self.cover(recipe, base).unwrap_or(span.clone()) },
                );
                node.into()
            }
            (Recipe::Construct(constructor, _), _) => self.facts.terms_mut().construct(*constructor, operands),
            (Recipe::Compute(compute, _), _) => compute(self.facts.terms_mut(), operands).map_err(refuse)?,
            (Recipe::Ask(function, _), _) => self.reader.answer(function, operands, self.facts).map_err(refuse)?,
            _ => self.facts.terms_mut().prepend(&operands[..1], operands[1]),
        };
        self.pending.truncate(first);
        Ok(value)
    }

    /// The text of the fields that a recipe uses, which is where a form inside sugar is said to be.
    fn cover(&self, recipe: &Recipe, base: usize) -> Option<Range<u32>> {
        let fields = recipe.fields().into_iter().map(|field| self.stack[base + field]).filter(|it| it.start < it.end);
        fields.map(|it| it.start..it.end).reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }
}

/// A number with any sign, any of the prefixes `0x`, `0o` and `0b`, and any `_` between its digits.
fn read_number(text: &str, max: i64) -> Result<i64, String> {
    let number = text.parse().or_else(|_| {
        let plain = text.replace('_', "").to_ascii_lowercase();
        let unsigned = plain.strip_prefix(['-', '+']).unwrap_or(&plain);
        let prefixed =
            [("0x", 16), ("0o", 8), ("0b", 2)].iter().find_map(|it| Some((unsigned.strip_prefix(it.0)?, it.1)));
        let (digits, radix) = prefixed.unwrap_or((unsigned, 10));
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err("this cannot be read as a number".to_owned());
        }
        let signed = [&plain[..plain.len() - unsigned.len()], digits].concat();
        i64::from_str_radix(&signed, radix).map_err(|_| "this number does not fit in 64 bits".to_owned())
    })?;
    if number > max { Err(format!("this number is too large: the largest is {max}")) } else { Ok(number) }
}
