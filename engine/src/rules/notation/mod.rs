//! Prints values and facts in a rule set's notation.
//!
//! | module | job |
//! |---|---|
//! | `contexts` | Gives long contexts short names. |
//! | `formula` | The printed text, in parts that a renderer can tell apart. |
//! | `grouping` | Decides where parentheses are needed. |
//! | `premises` | Prints the parts of a rule. |
//! | `syntax` | Prints what has no notation by the grammar, if there is one. |

mod contexts;
pub(crate) mod formula;
mod grouping;
mod premises;
mod syntax;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::base::{Column, Constructor, Node, NodeText, RelationId, Tag, Terms, Value, with_stack};
use crate::rules::core::{Expr, Piece, Premise, Rules, Template, Var, Variable};
use crate::rules::notation::formula::{Formula, Role, subscript};
use crate::rules::notation::grouping::{Kind, Notation, Outline, Surroundings};

pub(crate) use contexts::{Contexts, OtherContexts};
pub(crate) use premises::as_written;

/// The most bytes of one value in a message. Terms share their parts, so one can be exponentially long.
const BRIEF: usize = 400;
const WHOLE: usize = 1 << 26;

/// Something that can stand for a placeholder.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Value(Value),
    Expr(&'a Expr),
    /// The end of a list that is written out: `[items | tail]`.
    Cells(&'a [Expr], &'a Expr),
    Text(&'a str),
    /// A value whose type has a notation, such as Γ.
    Context(Value, &'a str),
    /// Such a notation with a subscript, unless that is 0.
    Numbered(&'a str, usize),
}

/// Gives a context, with its type's notation if it has one, a short name; or none, to have it written out.
pub(crate) type Namer<'a> = &'a dyn Fn(Value, Option<&str>) -> Option<String>;

/// The values that a rule's variables have at some point.
pub(crate) trait Valuation {
    fn value(&self, var: Var) -> Option<Value>;
}

/// A variable that prints as the form of its node: the form's relation, and its arguments after the node.
pub(crate) type Form<'a> = (Var, RelationId, &'a [Expr]);

#[derive(Clone)]
pub(crate) struct Printer<'a> {
    rules: &'a Rules,
    terms: &'a Terms,
    nodes: &'a dyn NodeText,
    variables: &'a [Variable],
    bindings: Option<&'a dyn Valuation>,
    /// Whether a variable without a value prints as `_` rather than by name.
    hides_names: bool,
    namer: Option<Namer<'a>>,
    others: Option<&'a OtherContexts>,
    form: Option<Form<'a>>,
    /// Whether this is a rule as written, where symbols are quoted and no constructor may look like a variable.
    is_schematic: bool,
    /// Whether values are spelt as data: see [`Printer::as_data`].
    is_data: bool,
    /// What stands beside the item that is being put.
    around: Surroundings,
    limit: usize,
    out: String,
    /// The stretches of `out` that are not plain notation.
    marks: Vec<(Range<usize>, Role)>,
}

/// Rules have no nodes in them.
struct NoNodes;

impl NodeText for NoNodes {
    fn quote(&self, _: Node) -> String {
        String::new()
    }
}

impl<'a> Printer<'a> {
    pub fn new(rules: &'a Rules, terms: &'a Terms, nodes: &'a dyn NodeText) -> Self {
        Printer {
            rules,
            terms,
            nodes,
            variables: &[],
            bindings: None,
            hides_names: false,
            namer: None,
            others: None,
            form: None,
            is_schematic: false,
            is_data: false,
            around: Surroundings::default(),
            limit: BRIEF,
            out: String::new(),
            marks: Vec::new(),
        }
    }

    /// For the rules themselves, apart from any program.
    pub fn of_constants(rules: &'a Rules) -> Self {
        Printer::new(rules, &rules.schema.constants, &NoNodes)
    }

    pub fn unabridged(self) -> Self {
        Printer { limit: WHOLE, ..self }
    }

    /// For values that programs read, whose spelling must never change. They are whole, a constructor without a
    /// notation has its `$`, a map has `->`, and no parentheses are added.
    pub fn as_data(&self) -> Self {
        Printer { is_data: true, ..self.clone().unabridged() }
    }

    pub fn within(self, variables: &'a [Variable], bindings: &'a dyn Valuation) -> Self {
        Printer { variables, bindings: Some(bindings), ..self }
    }

    pub fn without_names(self) -> Self {
        Printer { hides_names: true, ..self }
    }

    pub fn naming_contexts(self, namer: Namer<'a>) -> Self {
        Printer { namer: Some(namer), ..self }
    }

    pub fn telling_apart(self, others: Option<&'a OtherContexts>) -> Self {
        Printer { others, ..self }
    }

    /// For a rule as written, whose variables have no values.
    pub fn schematic(self, variables: &'a [Variable], form: Option<Form<'a>>) -> Self {
        Printer { variables, form, is_schematic: true, ..self.unabridged() }
    }

    /// What `write` puts, with the role of each part.
    pub fn formula(&self, write: impl FnOnce(&mut Self)) -> Formula {
        let mut printer = self.clone();
        write(&mut printer);
        Formula::marked(&printer.out, &printer.marks)
    }

    fn text(&self, write: impl FnOnce(&mut Self)) -> String {
        let mut printer = self.clone();
        write(&mut printer);
        printer.out
    }

    pub fn item(&self, item: Item) -> String {
        self.text(|printer| printer.put(item))
    }

    pub fn value(&self, value: Value) -> String {
        self.item(Item::Value(value))
    }

    pub fn premise(&self, premise: &Premise) -> String {
        self.text(|printer| printer.put_premise(premise))
    }

    pub fn atom(&self, relation: RelationId, arguments: &[Expr]) -> String {
        self.text(|printer| printer.put_atom(relation, &exprs(arguments)))
    }

    /// A fact or goal, with `_` for what is not given.
    pub fn fact(&self, relation: RelationId, row: &[impl Copy + Into<Option<Value>>]) -> String {
        self.text(|printer| printer.put_fact(relation, row))
    }

    pub fn put_fact(&mut self, relation: RelationId, row: &[impl Copy + Into<Option<Value>>]) {
        let columns = row.iter().map(|&value| value.into()).zip(self.rules.columns(relation));
        let items = columns.map(|(value, column)| value.map_or(Item::Text("_"), |value| self.in_column(value, column)));
        self.put_atom(relation, &items.collect::<Vec<_>>());
    }

    /// The filled template, unless it needs a value that is missing.
    pub fn fill(&self, template: &Template, values: &[impl Copy + Into<Option<Value>>], here: &str) -> Option<String> {
        let filled = template.0.iter().map(|piece| match piece {
            Piece::Text(text) => Some(text.clone()),
            Piece::Here => Some(here.to_owned()),
            Piece::Value(at) | Piece::Items { of: at, .. } => {
                let value = (*values.get(*at)?).into()?;
                Some(self.text(|printer| printer.put_piece(piece, Item::Value(value), Outline::default())))
            }
        });
        filled.collect()
    }

    pub fn in_column(&self, value: Value, column: &'a Column) -> Item<'a> {
        self.abbreviated(value, column.notation.as_deref())
    }

    /// A context is shown by its type's notation, such as Γ.
    fn abbreviated(&self, value: Value, notation: Option<&'a str>) -> Item<'a> {
        match (notation, self.namer, self.others) {
            (None, ..) => Item::Value(value),
            (Some(notation), Some(_), _) => Item::Context(value, notation),
            (Some(_), None, Some(others)) if !others.is_first(value) && self.is_short(value) => Item::Value(value),
            (Some(notation), None, Some(others)) => Item::Numbered(notation, others.number(value, notation)),
            (Some(notation), None, None) => Item::Text(notation),
        }
    }

    pub fn push_as(&mut self, role: Role, text: &str) {
        let start = self.out.len();
        self.push(text);
        self.marks.push((start..self.out.len(), role));
    }

    pub fn push(&mut self, text: &str) {
        if self.out.len() <= self.limit {
            self.out.push_str(text);
            if self.out.len() > self.limit {
                self.out.push('…');
            }
        }
    }

    /// Puts an item where nothing beside it could be taken for its operator.
    pub fn put(&mut self, item: Item) {
        self.put_operand(item, Surroundings::default());
    }

    fn put_operand(&mut self, item: Item, around: Surroundings) {
        let outer = std::mem::replace(&mut self.around, around);
        match item {
            _ if self.out.len() > self.limit => {}
            Item::Text(text) | Item::Numbered(text, 0) => self.push(text),
            Item::Numbered(text, number) => self.push(&format!("{text}{}", subscript(&number.to_string()))),
            Item::Value(value) if self.terms.is_map(value) => self.put_context(value, None),
            Item::Value(value) => with_stack(|| self.put_value(value)),
            Item::Context(value, notation) => self.put_context(value, Some(notation)),
            Item::Expr(expr) => with_stack(|| self.put_expr(expr)),
            Item::Cells(items, tail) => with_stack(|| self.put_cells(items, tail)),
        }
        self.around = outer;
    }

    fn put_context(&mut self, value: Value, notation: Option<&str>) {
        match self.namer.and_then(|namer| namer(value, notation)) {
            Some(name) => self.push_as(Role::Context, &name),
            None => with_stack(|| self.put_value(value)),
        }
    }

    fn put_all(&mut self, open: &str, items: &[Item], separator: &str, close: &str) {
        self.push(open);
        for (position, &item) in items.iter().enumerate() {
            self.push(if position == 0 { "" } else { separator });
            self.put(item);
        }
        self.push(close);
    }

    fn put_value(&mut self, value: Value) {
        if let Some(number) = self.terms.as_number(value) {
            return self.push(&number.to_string());
        }
        if let Some(node) = value.as_parsed_node() {
            return self.push_as(Role::Program, &self.nodes.quote(node));
        }
        if value.is(Tag::Symbol) {
            let text = self.terms.text(value);
            return match self.is_schematic {
                true => self.push_as(Role::Symbol, &format!("{text:?}")),
                false => self.push_as(Role::Symbol, text),
            };
        }
        match self.terms.destruct(value) {
            _ if self.terms.is_map(value) => {
                self.push("{");
                self.put_entries(value, ", ", None);
                self.push("}");
            }
            Some((Constructor::CONS | Constructor::EMPTY_LIST, _)) => self.put_all("[", &self.items(value), ", ", "]"),
            Some((constructor, fields)) => {
                let declared = self.rules.schema.declaration(constructor).filter(|_| self.namer.is_some());
                let item = |(at, &field): (usize, _)| {
                    declared.map_or(Item::Value(field), |it| self.in_column(field, &it.fields[at]))
                };
                self.put_term(constructor, &fields.iter().enumerate().map(item).collect::<Vec<_>>());
            }
            None => {}
        }
    }

    fn items(&self, list: Value) -> Vec<Item<'static>> {
        let mut items: Vec<_> = self.terms.items(list).take(self.limit).map(Item::Value).collect();
        // In a derivation the nodes of a list have steps of their own.
        if self.namer.is_some()
            && self.limit < WHOLE
            && matches!(items[..], [Item::Value(first), _, ..] if first.as_node().is_some())
        {
            items.splice(1.., [Item::Text("…")]);
        }
        items
    }

    fn put_entries(&mut self, map: Value, separator: &str, arrow: Option<&str>) {
        let arrow = arrow.unwrap_or(if self.is_data { " -> " } else { " ↦ " });
        for (position, (key, value)) in self.terms.sorted_entries(map).into_iter().enumerate() {
            self.put_all(if position == 0 { "" } else { separator }, &[key, value].map(Item::Value), arrow, "");
        }
    }

    pub fn put_term(&mut self, constructor: Constructor, fields: &[Item]) {
        let rules = self.rules;
        if let Some(form) = constructor.form() {
            return self.put_form(form, fields);
        }
        let Some(declared) = rules.schema.declaration(constructor) else {
            return if constructor == Constructor::NIL {
                self.push("nil")
            } else {
                self.put_all("[", fields, ", ", "]")
            };
        };
        if let Some(template) = rules.constructor_notations.get(&constructor).filter(|it| !self.would_mislead(it)) {
            let precedence = rules.constructor_precedences.get(&constructor).copied();
            let notation = Notation { template, columns: &declared.fields, precedence, kind: Kind::Constructor };
            return self.put_notation(notation, fields);
        }
        if self.put_in_syntax(constructor, fields) {
            return;
        }
        self.push(if self.is_data { "$" } else { "" });
        match fields {
            [] => self.push_as(Role::Name, &declared.name),
            _ => self.put_applied(&declared.name, fields),
        }
    }

    /// In a rule, `Struct(name)` must not look like the variable `name`, nor a blank notation like a missing argument.
    fn would_mislead(&self, Template(pieces): &Template) -> bool {
        let stands_alone = self.out.is_empty() || self.out.ends_with(['(', ' ']);
        self.is_schematic && (matches!(pieces[..], [Piece::Value(_)]) || (pieces.is_empty() && stands_alone))
    }

    fn put_applied(&mut self, name: &str, arguments: &[Item]) {
        self.push_as(Role::Name, name);
        self.put_all("(", arguments, ", ", ")");
    }

    fn put_notation(&mut self, notation: Notation, arguments: &[Item]) {
        let pieces = &notation.template.0;
        let argument = |piece: &Piece| piece.column().map_or(Item::Text(""), |at| arguments[at]);
        if self.is_data {
            return pieces.iter().for_each(|piece| self.put_piece(piece, argument(piece), Outline::default()));
        }
        let outline = notation.outline(self.rules, |at| self.length(arguments[at]));
        self.put_grouped(outline, |printer, outer| {
            for (position, piece) in pieces.iter().enumerate() {
                if piece.column().is_some() {
                    printer.around = notation.surroundings(position, outline, outer);
                }
                printer.put_piece(piece, argument(piece), outline);
            }
        });
    }

    /// Puts what `write` does, in parentheses if it needs them. `write` is told what then stands beside it.
    fn put_grouped(&mut self, outline: Outline, write: impl FnOnce(&mut Self, Surroundings)) {
        let outer = self.around;
        let is_enclosed = outline.needs_parentheses(outer);
        self.push(if is_enclosed { "(" } else { "" });
        write(self, if is_enclosed { Surroundings::default() } else { outer });
        self.push(if is_enclosed { ")" } else { "" });
        self.around = outer;
    }

    /// Puts one piece of a notation that has this outline, with `argument` for its placeholder.
    fn put_piece(&mut self, piece: &Piece, argument: Item, outline: Outline) {
        let (separator, empty, arrow) = match piece {
            Piece::Text(text) => return self.push(text),
            Piece::Here => return,
            Piece::Value(_) => return self.put_operand(argument, self.around),
            Piece::Items { separator, empty, arrow, .. } => (separator, empty, arrow),
        };
        if let Some(map) = self.known(argument).filter(|&it| self.terms.is_map(it) && self.terms.length(it) > 0) {
            return self.put_entries(map, separator, arrow.as_deref());
        }
        let items = self.row(argument);
        self.push(if items.is_empty() { empty } else { "" });
        for (position, &item) in items.iter().enumerate() {
            let around = self.around.of_item(outline, separator, position == 0, position + 1 == items.len());
            self.push(if position == 0 { "" } else { separator });
            self.put_operand(item, if self.is_data { Surroundings::default() } else { around });
        }
    }

    /// The items of a list. A part of it that is not known, such as `rest` in `[a, b | rest]`, counts as one.
    fn row<'i>(&self, mut list: Item<'i>) -> Vec<Item<'i>> {
        let mut row = Vec::new();
        while let Item::Expr(Expr::List(items, tail)) = list {
            row.extend(exprs(items));
            list = Item::Expr(tail);
        }
        match self.known(list) {
            Some(map) if self.terms.is_map(map) => {}
            Some(rest) => row.extend(self.items(rest)),
            None => row.push(list),
        }
        row
    }

    /// How many items a list or map has at least, if that is known.
    fn length(&self, collection: Item) -> Option<usize> {
        match self.known(collection) {
            Some(value) => Some(self.terms.length(value)),
            None => matches!(collection, Item::Expr(Expr::List(..))).then(|| self.row(collection).len()),
        }
    }

    fn known(&self, item: Item) -> Option<Value> {
        match item {
            Item::Value(value) | Item::Context(value, _) | Item::Expr(&Expr::Constant(value)) => Some(value),
            Item::Expr(Expr::Var(var)) => self.bindings?.value(*var),
            _ => None,
        }
    }
}

pub(crate) fn exprs(exprs: &[Expr]) -> Vec<Item<'_>> {
    exprs.iter().map(Item::Expr).collect()
}
