//! Writes rows as text.

use std::fmt::Write;

use rulecheck_engine::tokens::with_stack;
use rulecheck_engine::{Column, Schema, Terms, Type, Value};

use crate::cli::tables::layout::Layout;
use crate::cli::tables::warnings::{Cause, Garbled};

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

    /// Adds a row to `text`, and gives the first of its values that would not be read back as it is.
    pub fn row(&self, row: &[Value], columns: &'a [Column], layout: &Layout, text: &mut String) -> Option<Garbled> {
        let mut garbled = None;
        for (index, (&value, column @ Column { ty, .. })) in row.iter().zip(columns).enumerate() {
            *text += if index > 0 { &layout.delimiter } else { "" };
            let start = text.len();
            match ty {
                Type::Symbol if self.is_for_reading => escape(self.terms.text(value), false, text),
                _ => self.value(value, ty, self.is_for_reading || layout.is_quoted, true, text),
            }
            if layout.is_quoted && !matches!(ty, Type::Number | Type::Node) {
                let cell = text.split_off(start).replace('"', "\"\"");
                text.extend(["\"", &cell, "\""]);
            } else if garbled.is_none() {
                let cell = if *ty == Type::Symbol { self.terms.text(value) } else { &text[start..] };
                let cause = self.cause(cell, value, ty, layout, index + 1 == row.len());
                garbled = cause.map(|cause| Garbled { column: column.name.clone(), value: cell.to_owned(), cause });
            }
        }
        *text += if row.is_empty() { "()\n" } else { "\n" };
        garbled
    }

    /// Why a cell without quotes would not be read back.
    fn cause(&self, cell: &str, value: Value, ty: &Type, layout: &Layout, is_last: bool) -> Option<Cause> {
        let delimiter = layout.delimiter.as_str();
        if !cell.bytes().any(|byte| matches!(byte, b'\n' | b'\r') || byte == delimiter.as_bytes()[0]) {
            return None;
        }
        // A reader drops a carriage return only before the end of a line, but escaping changes it anywhere.
        let loses_return = if self.is_for_reading { cell.contains('\r') } else { is_last && cell.ends_with('\r') };
        if cell.contains('\n') || loses_return {
            return Some(Cause::LineBreak);
        }
        let is_cut = match ty {
            // A reader passes over the brackets of a term, unless the delimiter is a tab.
            Type::Data(_) | Type::Record(_) | Type::List(_) | Type::Map(..) if delimiter != "\t" => {
                delimiter.contains(',') && self.has_bare_symbol_with(delimiter, value, ty)
            }
            _ if is_last => cell.contains(delimiter),
            // A longer delimiter may also start in the cell, and end in the one that follows it.
            _ => [cell, delimiter].concat().find(delimiter) != Some(cell.len()),
        };
        is_cut.then_some(Cause::Delimiter)
    }

    /// Symbols are quoted in lists and maps, but not in the fields of terms and records.
    fn has_bare_symbol_with(&self, part: &str, value: Value, ty: &Type) -> bool {
        let (values, fields) = match (ty, self.terms.destruct(value)) {
            (Type::Symbol, _) => return self.terms.text(value).contains(part),
            (Type::Record(record), Some((_, values))) => (values, &self.schema.records[*record].fields[..]),
            (Type::Data(_), Some((constructor, values))) => {
                (values, self.schema.declaration(constructor).map_or(&[][..], |declared| &declared.fields))
            }
            _ => return false,
        };
        with_stack(|| values.iter().zip(fields).any(|(&it, field)| self.has_bare_symbol_with(part, it, &field.ty)))
    }

    fn value(&self, value: Value, ty: &'a Type, may_quote: bool, is_whole_cell: bool, text: &mut String) {
        let (schema, terms) = (self.schema, self.terms);
        let typed = |values: &'a [Value], fields: &'a [Column]| {
            values.iter().copied().zip(fields.iter().map(|field| &field.ty))
        };
        // Writing to a string cannot fail.
        match (ty, terms.destruct(value)) {
            (Type::Number, _) => _ = write!(text, "{}", terms.as_number(value).unwrap_or_default()),
            (Type::Node, Some((constructor, fields))) if let Some(form) = constructor.form() => {
                *text += &schema.relations[form.index()].name;
                self.sequence(['(', ')'], typed(fields, schema.fields(constructor)), may_quote, text);
            }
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
