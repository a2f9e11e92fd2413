//! Prints values and facts in a rule set's notation.

pub(crate) mod formula;
mod premises;

use std::ops::Range;

use crate::base::{Constructor, Node, NodeText, RelationId, Tag, Terms, Type, Value, with_stack};
use crate::rules::core::{Expr, Piece, Premise, Rules, Template, Var, Variable};
use crate::rules::notation::formula::{Formula, Role};

/// The most bytes of one value in a message. Terms share their parts, so one can be exponentially long.
const BRIEF: usize = 400;
const WHOLE: usize = 1 << 26;

/// Something that can stand for a placeholder.
#[derive(Clone, Copy)]
pub(crate) enum Item<'a> {
    Value(Value),
    Expr(&'a Expr),
    Text(&'a str),
    /// A value whose type has a notation, such as Γ.
    Context(Value, &'a str),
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
    form: Option<Form<'a>>,
    /// Whether this is a rule as written, where symbols are quoted and no constructor may look like a variable.
    is_schematic: bool,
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
            form: None,
            is_schematic: false,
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

    pub fn within(self, variables: &'a [Variable], bindings: &'a dyn Valuation) -> Self {
        Printer { variables, bindings: Some(bindings), ..self }
    }

    pub fn without_names(self) -> Self {
        Printer { hides_names: true, ..self }
    }

    pub fn naming_contexts(self, namer: Namer<'a>) -> Self {
        Printer { namer: Some(namer), ..self }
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
        let items = columns.map(|(value, column)| value.map_or(Item::Text("_"), |value| self.typed(value, &column.ty)));
        self.put_atom(relation, &items.collect::<Vec<_>>());
    }

    /// The filled template, unless it needs a value that is missing.
    pub fn fill(&self, template: &Template, values: &[impl Copy + Into<Option<Value>>], here: &str) -> Option<String> {
        let filled = template.0.iter().map(|piece| match piece {
            Piece::Text(text) => Some(text.clone()),
            Piece::Here => Some(here.to_owned()),
            Piece::Value(at) | Piece::Items { of: at, .. } => {
                let value = (*values.get(*at)?).into()?;
                Some(self.text(|printer| printer.put_piece(piece, &|_| Item::Value(value))))
            }
        });
        filled.collect()
    }

    /// A context is shown by its type's notation, such as Γ.
    fn typed(&self, value: Value, ty: &Type) -> Item<'a> {
        self.rules.type_notations.get(ty).map_or(Item::Value(value), |text| match self.namer {
            Some(_) => Item::Context(value, text),
            None => Item::Text(text),
        })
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

    pub fn put(&mut self, item: Item) {
        match item {
            _ if self.out.len() > self.limit => {}
            Item::Text(text) => self.push(text),
            Item::Value(value) if self.terms.is_map(value) => self.put_context(value, None),
            Item::Value(value) => with_stack(|| self.put_value(value)),
            Item::Context(value, notation) => self.put_context(value, Some(notation)),
            Item::Expr(expr) => with_stack(|| self.put_expr(expr)),
        }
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
        if let Some(node) = value.as_node() {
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
                self.put_elements("{", value, ", ", if self.namer.is_some() { " ↦ " } else { " -> " }, "}")
            }
            Some((Constructor::CONS | Constructor::EMPTY_LIST, _)) => self.put_elements("[", value, ", ", "", "]"),
            Some((constructor, fields)) => {
                let declared = self.rules.schema.declaration(constructor).filter(|_| self.namer.is_some());
                let item = |(at, &field)| {
                    declared.map_or(Item::Value(field), |it| self.typed(field, &it.fields[at as usize].ty))
                };
                self.put_term(constructor, &(0u32..).zip(fields).map(item).collect::<Vec<_>>());
            }
            None => {}
        }
    }

    fn put_elements(&mut self, open: &str, collection: Value, separator: &str, arrow: &str, close: &str) {
        if !self.terms.is_map(collection) {
            let mut items: Vec<_> = self.terms.items(collection).take(self.limit).map(Item::Value).collect();
            // In a derivation the nodes of a list have steps of their own.
            if self.namer.is_some() && matches!(items[..], [Item::Value(first), _, ..] if first.as_node().is_some()) {
                items.splice(1.., [Item::Text("…")]);
            }
            return self.put_all(open, &items, separator, close);
        }
        self.push(open);
        for (position, (key, value)) in self.terms.sorted_entries(collection).into_iter().enumerate() {
            self.put_all(if position == 0 { "" } else { separator }, &[key, value].map(Item::Value), arrow, "");
        }
        self.push(close);
    }

    pub fn put_term(&mut self, constructor: Constructor, fields: &[Item]) {
        match self.rules.schema.declaration(constructor) {
            Some(declared) => {
                self.put_applied(
                    self.rules.constructor_notations.get(&constructor).filter(|it| !(self.is_schematic && is_bare(it))),
                    &format!("${}", declared.name),
                    fields,
                );
            }
            None if constructor == Constructor::NIL => self.push("nil"),
            None => self.put_all("[", fields, ", ", "]"),
        }
    }

    pub fn put_applied(&mut self, notation: Option<&Template>, name: &str, arguments: &[Item]) {
        match notation {
            Some(template) => template.0.iter().for_each(|piece| self.put_piece(piece, &|at| arguments[at])),
            None if arguments.is_empty() && name.starts_with('$') => self.push_as(Role::Name, name),
            None => {
                self.push_as(Role::Name, name);
                self.put_all("(", arguments, ", ", ")");
            }
        }
    }

    fn put_piece<'i>(&mut self, piece: &Piece, argument: &dyn Fn(usize) -> Item<'i>) {
        match piece {
            Piece::Text(text) => self.push(text),
            Piece::Here => {}
            Piece::Value(at) => self.put(argument(*at)),
            Piece::Items { of, separator, empty, arrow } => match (self.known(argument(*of)), argument(*of)) {
                (Some(collection), _) if self.terms.length(collection) == 0 => self.push(empty),
                (Some(collection), _) => self.put_elements("", collection, separator, arrow, ""),
                (None, Item::Expr(Expr::List(items, tail))) => {
                    self.put_all("", &exprs(items), separator, "");
                    if self.known(Item::Expr(tail)) != Some(Value::EMPTY_LIST) {
                        self.push(separator);
                        with_stack(|| self.put_piece(piece, &|_| Item::Expr(tail)));
                    }
                }
                (None, item) => self.put(item),
            },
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

/// Whether a notation is only a field or `_`.
fn is_bare(Template(pieces): &Template) -> bool {
    matches!(&pieces[..], [Piece::Value(_)]) || matches!(&pieces[..], [Piece::Text(text)] if text == "_")
}
