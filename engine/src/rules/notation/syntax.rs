//! Prints terms and nodes in the syntax that the grammar gives them.

use super::formula::Role;
use super::grouping::{Outline, Surroundings};
use super::{Item, Printer, exprs};
use crate::base::{Constructor, Tag, Value};
use crate::grammar::{Grammar, Part, Piece, Production, Shape, Symbol, Unparsed, Word};
use crate::rules::core::{Expr, StandsFor};

/// Terms share their parts, so the tree of one can be exponentially large. It is printed this many pieces at a time.
const MOST_PIECES: usize = 1 << 20;

impl<'a> Printer<'a> {
    /// Puts the term or node with these fields by the grammar, and returns whether that could be done.
    pub(super) fn put_in_syntax(&mut self, constructor: Constructor, fields: &[Item]) -> bool {
        let Some(grammar) = self.rules.grammar.as_deref().filter(|grammar| self.is_for(grammar, constructor)) else {
            return false;
        };
        let (tree, items) = self.tree(grammar, constructor, fields);
        let Some(Unparsed { words, precedence, is_open }) = grammar.unparse(&tree) else { return false };
        let outline = Outline::of_production(precedence, is_open, words.iter().any(|(has_space, _)| *has_space));
        self.put_grouped(outline, |printer, _| {
            for (has_space, word) in &words {
                printer.push(if *has_space { " " } else { "" });
                match word {
                    Word::Text(text) => printer.push(text),
                    Word::Value(text) if printer.is_schematic => printer.push_as(Role::Symbol, &format!("{text:?}")),
                    Word::Value(text) => printer.push_as(Role::Symbol, text),
                    // As `_` it would seem to be any term at all.
                    Word::Lone(piece, token) if printer.is_blank(items[*piece]) => {
                        printer.push_as(Role::Variable, &grammar.tokens[*token].name);
                    }
                    Word::Lone(piece, _) => printer.put(items[*piece]),
                    Word::Hole(piece, operators) => {
                        printer.put_operand(items[*piece], Surroundings::between(*operators))
                    }
                }
            }
        });
        true
    }

    /// The pieces of a term or node, each with the item that it is.
    fn tree<'i>(&self, grammar: &Grammar, constructor: Constructor, fields: &[Item<'i>]) -> (Vec<Piece>, Vec<Item<'i>>)
    where
        'a: 'i,
    {
        let atom = (fields.is_empty() && constructor.form().is_none()).then(|| Value::atom(constructor));
        let mut tree = vec![Piece { shape: Shape::Built(constructor, Vec::from_iter(1..=fields.len())), value: atom }];
        let mut items = [&[Item::Text("")], fields].concat();
        tree.resize_with(items.len(), || Piece { shape: Shape::Hole, value: None });
        // Depth first, so that what is left as holes is what a message has no room for.
        let mut pending = Vec::from_iter((1..items.len()).rev());
        while let Some(at) = pending.pop().filter(|_| tree.len() < MOST_PIECES.min(2 * self.limit)) {
            let item = self.resolved(items[at]);
            let value = if let Item::Value(value) = item { Some(value) } else { None };
            let text = |value: Value| value.is(Tag::Symbol).then(|| self.terms.text(value).to_owned());
            let text =
                value.and_then(|value| self.terms.as_number(value).map(|it| it.to_string()).or_else(|| text(value)));
            let shape = match (text, self.parts(grammar, item)) {
                (Some(text), _) => Shape::Text(text),
                (_, Some((constructor, parts))) => {
                    let places = items.len()..items.len() + parts.len();
                    items.extend(parts);
                    pending.extend(places.clone().rev());
                    Shape::Built(constructor, places.collect())
                }
                _ => Shape::Hole,
            };
            tree.resize_with(items.len(), || Piece { shape: Shape::Hole, value: None });
            tree[at] = Piece { shape, value };
        }
        (tree, items)
    }

    /// The value or the expression that an item stands for, if it is a constant or a variable that stands for one.
    fn resolved<'i>(&self, mut item: Item<'i>) -> Item<'i>
    where
        'a: 'i,
    {
        while let Item::Expr(Expr::Var(var)) = item {
            let variable = &self.variables[var.0 as usize];
            item = match (self.known(item), &variable.stands_for) {
                (Some(value), _) => return self.abbreviated(value, variable.notation.as_deref()),
                (None, Some(StandsFor::Expr(expr))) => Item::Expr(expr),
                _ => break,
            };
        }
        if let Item::Expr(&Expr::Constant(value)) = item { Item::Value(value) } else { item }
    }

    /// The constructor and fields of an item that the grammar can take apart. One with a notation is printed by that.
    fn parts<'i>(&self, grammar: &Grammar, item: Item<'i>) -> Option<(Constructor, Vec<Item<'i>>)> {
        let values = |fields: &[Value]| Vec::from_iter(fields.iter().copied().map(Item::Value));
        let (constructor, parts) = match item {
            Item::Value(value) if let Some(node) = value.as_parsed_node() => {
                self.nodes.form(node).map(|(form, fields)| (Constructor::of_form(form), values(&fields)))?
            }
            Item::Value(value) => match self.terms.destruct(value)? {
                (Constructor::CONS, cell) => (Constructor::CONS, values(&cell[..2])),
                (constructor, fields) => (constructor, values(fields)),
            },
            Item::Expr(Expr::Construct(constructor, fields)) => (*constructor, exprs(fields)),
            Item::Expr(Expr::List(items, tail)) => return self.parts(grammar, Item::Cells(items, tail)),
            Item::Cells([last], tail) => (Constructor::CONS, vec![Item::Expr(last), Item::Expr(tail)]),
            Item::Cells([first, rest @ ..], tail) => {
                (Constructor::CONS, vec![Item::Expr(first), Item::Cells(rest, tail)])
            }
            _ => return None,
        };
        let is_plain =
            matches!(constructor, Constructor::CONS | Constructor::EMPTY_LIST | Constructor::RECORD | Constructor::NIL);
        (is_plain || self.is_for(grammar, constructor)).then_some((constructor, parts))
    }

    /// Whether it is for the grammar to print what this constructor makes. In a rule, `Returns(t)` must not look like
    /// `t`.
    fn is_for(&self, grammar: &Grammar, constructor: Constructor) -> bool {
        let has_notation = match constructor.form() {
            Some(form) => self.rules.is_form(form) && self.rules.relation(form).notation.is_some(),
            None => self.rules.constructor_notations.contains_key(&constructor),
        };
        let is_lone_sort = |it: &Production| matches!(it.parts[..], [Part { symbol: Symbol::Sort(_), .. }]);
        !has_notation && grammar.productions_of(constructor).any(|it| !(self.is_schematic && is_lone_sort(it)))
    }

    /// Whether an item would be printed as `_`.
    fn is_blank(&self, item: Item) -> bool {
        match self.resolved(item) {
            Item::Expr(Expr::Var(var)) => self.hides_names || self.variables[var.0 as usize].name == "_",
            other => matches!(other, Item::Expr(Expr::Wildcard)),
        }
    }
}
