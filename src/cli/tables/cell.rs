//! Reads the value in one cell.

use std::ops::Range;

use rulecheck_engine::tokens::{note_odd_character, with_stack};
use rulecheck_engine::{Column, Constructor, Facts, Node, Type, Value};

/// What is wrong, and at which bytes.
pub(super) type TextError = (Range<usize>, String);

/// Nodes are written as their numbers, so that they keep their order.
pub(super) struct Nodes {
    pub made: Vec<Node>,
    /// The bound on node numbers. Reading the number n makes all the nodes up to n, so without a bound one stray number
    /// could take all the memory.
    pub limit: usize,
}

pub(super) struct Cell<'a, 's> {
    pub text: &'a str,
    pub at: usize,
    pub facts: &'a mut Facts<'s>,
    pub nodes: &'a mut Nodes,
}

/// In decimal, or after `0x` or `0b`.
pub(super) fn number(text: &str) -> Option<i64> {
    text.parse().ok().or_else(|| {
        let text = text.trim();
        let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
        match size.split_at_checked(2) {
            Some(("0x", digits)) => u64::from_str_radix(digits, 16).ok(),
            Some(("0b", digits)) => u64::from_str_radix(digits, 2).ok(),
            _ => return text.parse().ok(),
        }
        .and_then(|size| i64::try_from(sign * i128::from(size)).ok())
    })
}

impl<'a> Cell<'a, '_> {
    /// The value that is all of the text.
    pub fn whole(mut self, ty: &Type) -> Result<Value, TextError> {
        if *ty == Type::Symbol {
            return Ok(self.facts.terms_mut().symbol(self.text));
        }
        let value = self.value(ty)?;
        if self.rest().is_empty() { Ok(value) } else { Err(self.expected("the end of the value")) }
    }

    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_there = self.rest().starts_with(token);
        self.at += if is_there { token.len() } else { 0 };
        is_there
    }

    fn expect(&mut self, token: &str) -> Result<(), TextError> {
        if self.accept(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// The text up to the next punctuation, which is not yet passed.
    fn word(&mut self, punctuation: &[char]) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(punctuation).unwrap_or(rest.len())]
    }

    fn expected(&mut self, what: &str) -> TextError {
        const LONGEST: usize = 30;
        let (rest, word) = (self.rest(), self.word(&[',', ']', ')', '}']));
        let found: String =
            if word.is_empty() { rest.chars().take(1).collect() } else { word.chars().take(LONGEST).collect() };
        let message = match found.as_str() {
            "" => format!("expected {what}, found nothing"),
            _ => format!("expected {what}, found `{found}`{}", note_odd_character(&found)),
        };
        (self.at..self.at + found.len(), message)
    }

    fn value(&mut self, ty: &Type) -> Result<Value, TextError> {
        let schema = self.facts.schema();
        match ty {
            Type::Number | Type::Node => {
                let word = self.word(&[',', ']', ')', '}', ':']);
                let value = match (number(word), ty) {
                    (Some(number), Type::Number) => self.facts.terms_mut().number(number),
                    (None, Type::Number) => return Err(self.expected("a whole number of at most 64 bits")),
                    (index, _) => self.node(index)?.into(),
                };
                self.at += word.len();
                Ok(value)
            }
            Type::Symbol => self.symbol(&[',', ']', ')', '}']),
            Type::Record(_) if self.accept("nil") => Ok(Value::NIL),
            Type::Record(record) => self.term(Constructor::RECORD, ["[", "]"], &schema.records[*record].fields),
            Type::Data(data) => {
                let (word, data) = (self.word(&['(', ',', ']', ')', '}', ':']).trim_end(), &schema.data_types[*data]);
                let mut declared = data.constructors.iter().filter_map(|&it| Some((it, schema.declaration(it)?)));
                let Some((constructor, declaration)) =
                    declared.find(|(_, it)| word.strip_prefix('$') == Some(&it.name))
                else {
                    return Err(self.expected(&format!("`$` and a constructor of {}", data.name)));
                };
                self.at += word.len();
                if declaration.fields.is_empty() && !self.rest().starts_with('(') {
                    return Ok(Value::atom(constructor));
                }
                self.term(constructor, ["(", ")"], &declaration.fields)
            }
            Type::List(item) => {
                let items = self.sequence(["[", "]"], |cell| cell.value(item))?;
                Ok(self.facts.terms_mut().list(&items))
            }
            Type::Map(key, value) => {
                let entries = self.sequence(["{", "}"], |cell| {
                    let key = if **key == Type::Symbol { cell.symbol(&[':', ',', '}']) } else { cell.value(key) }?;
                    cell.expect(":")?;
                    Ok((key, cell.value(value)?))
                })?;
                Ok(self.facts.terms_mut().map(&entries))
            }
        }
    }

    fn node(&mut self, index: Option<i64>) -> Result<Node, TextError> {
        let Some(index) = index.and_then(|index| usize::try_from(index).ok()).filter(|index| *index < self.nodes.limit)
        else {
            return Err(self.expected("the number of a node, where nodes are numbered densely from 0"));
        };
        while self.nodes.made.len() <= index {
            self.nodes.made.push(self.facts.node());
        }
        Ok(self.nodes.made[index])
    }

    /// Bare, or in double quotes with `\` before a quote or a backslash, and `\t`, `\n` and `\r`.
    fn symbol(&mut self, punctuation: &[char]) -> Result<Value, TextError> {
        if !self.accept("\"") {
            let word = self.word(punctuation);
            self.at += word.len();
            return Ok(self.facts.terms_mut().symbol(word));
        }
        let (mut text, mut characters) = (String::new(), self.text[self.at..].chars());
        loop {
            match characters.next() {
                None => return Err((self.at - 1..self.at, "this string has no closing `\"`".to_owned())),
                Some('"') => break,
                Some('\\') => text.extend(characters.next().map(|escaped| match escaped {
                    't' => '\t',
                    'n' => '\n',
                    'r' => '\r',
                    other => other,
                })),
                Some(other) => text.push(other),
            }
        }
        self.at = self.text.len() - characters.as_str().len();
        Ok(self.facts.terms_mut().symbol(&text))
    }

    fn term(
        &mut self,
        constructor: Constructor,
        [open, close]: [&str; 2],
        fields: &[Column],
    ) -> Result<Value, TextError> {
        self.expect(open)?;
        let mut values = Vec::with_capacity(fields.len());
        for field in fields {
            if !values.is_empty() {
                self.expect(",")?;
            }
            // As in Soufflé, a bare symbol may hold any bracket but the one that ends its term.
            values.push(match field.ty {
                Type::Symbol => self.symbol(&[',', if close == "]" { ']' } else { ')' }])?,
                _ => with_stack(|| self.value(&field.ty))?,
            });
        }
        self.expect(close)?;
        Ok(self.facts.terms_mut().construct(constructor, &values))
    }

    fn sequence<T>(
        &mut self,
        [open, close]: [&str; 2],
        item: impl Fn(&mut Self) -> Result<T, TextError>,
    ) -> Result<Vec<T>, TextError> {
        self.expect(open)?;
        let mut items = Vec::new();
        while !self.accept(close) {
            if !items.is_empty() && !self.accept(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }
}
