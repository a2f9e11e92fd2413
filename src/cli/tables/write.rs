//! Writes rows as text.

use std::fmt::Write;

use rulecheck_engine::tokens::with_stack;
use rulecheck_engine::{Column, Schema, Terms, Type, Value};

use crate::cli::tables::layout::Layout;

pub(crate) struct Writer<'a> {
    pub schema: &'a Schema,
    pub terms: &'a Terms,
    /// Whether to quote and escape symbols so that the rows can be read back. Soufflé writes them as they are.
    pub is_for_reading: bool,
    /// What to add to the number of each node.
    pub first_node: usize,
}

impl<'a> Writer<'a> {
    pub fn header(columns: &[Column], layout: &Layout) -> String {
        columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>().join(&layout.delimiter) + "\n"
    }

    pub fn row(&self, row: &[Value], columns: &'a [Column], layout: &Layout, text: &mut String) {
        for (index, (&value, Column { ty, .. })) in row.iter().zip(columns).enumerate() {
            *text += if index > 0 { &layout.delimiter } else { "" };
            let start = text.len();
            match ty {
                Type::Symbol if self.is_for_reading => escape(self.terms.text(value), false, text),
                _ => self.value(value, ty, self.is_for_reading || layout.is_quoted, true, text),
            }
            if layout.is_quoted && !matches!(ty, Type::Number | Type::Node) {
                let cell = text.split_off(start).replace('"', "\"\"");
                text.extend(["\"", &cell, "\""]);
            }
        }
        *text += if row.is_empty() { "()\n" } else { "\n" };
    }

    fn value(&self, value: Value, ty: &'a Type, may_quote: bool, is_whole_cell: bool, text: &mut String) {
        let (schema, terms) = (self.schema, self.terms);
        let typed = |values: &'a [Value], fields: &'a [Column]| {
            values.iter().copied().zip(fields.iter().map(|field| &field.ty))
        };
        // Writing to a string cannot fail.
        match (ty, terms.destruct(value)) {
            (Type::Number, _) => _ = write!(text, "{}", terms.as_number(value).unwrap_or_default()),
            (Type::Node, _) => _ = write!(text, "{}", self.first_node + value.as_node().map_or(0, |node| node.index())),
            (Type::Symbol, _) if may_quote && !is_whole_cell && needs_quotes(terms.text(value)) => {
                text.push('"');
                escape(terms.text(value), true, text);
                text.push('"');
            }
            (Type::Symbol, _) => *text += terms.text(value),
            (Type::List(item), _) => self.sequence(['[', ']'], terms.items(value).map(|it| (it, &**item)), true, text),
            (Type::Map(key_type, value_type), _) => {
                text.push('{');
                for (index, (key, value)) in terms.sorted_entries(value).into_iter().enumerate() {
                    *text += if index > 0 { ", " } else { "" };
                    self.value(key, key_type, true, false, text);
                    *text += ": ";
                    with_stack(|| self.value(value, value_type, true, false, text));
                }
                text.push('}');
            }
            (Type::Record(record), Some((_, fields))) if value != Value::NIL => {
                self.sequence(['[', ']'], typed(fields, &schema.records[*record].fields), may_quote, text);
            }
            (_, term) => {
                match term.and_then(|(constructor, fields)| Some((schema.declaration(constructor)?, fields))) {
                    Some((declaration, fields)) => {
                        text.extend(["$", &declaration.name]);
                        if !fields.is_empty() {
                            self.sequence(['(', ')'], typed(fields, &declaration.fields), may_quote, text);
                        }
                    }
                    None => *text += "nil",
                }
            }
        }
    }

    fn sequence(
        &self,
        [open, close]: [char; 2],
        items: impl Iterator<Item = (Value, &'a Type)>,
        may_quote: bool,
        text: &mut String,
    ) {
        text.push(open);
        for (index, (value, ty)) in items.enumerate() {
            *text += if index > 0 { ", " } else { "" };
            with_stack(|| self.value(value, ty, may_quote, false, text));
        }
        text.push(close);
    }
}

fn needs_quotes(symbol: &str) -> bool {
    symbol.is_empty() || symbol.trim() != symbol || symbol.contains(|c: char| "[](){},:\"\t\n\r".contains(c))
}

fn escape(symbol: &str, is_quoted: bool, text: &mut String) {
    for character in symbol.chars() {
        match character {
            '\t' => *text += "\\t",
            '\n' => *text += "\\n",
            '\r' => *text += "\\r",
            '"' | '\\' if is_quoted => text.extend(['\\', character]),
            _ => text.push(character),
        }
    }
}
