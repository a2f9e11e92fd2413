//! What a front end makes of a program: nodes, facts about them, and the roots that are to be checked.
//!
//! Most facts describe syntax. For `a + b`, a front end makes a node `e` and the fact `add(e, a, b)`. The first fact
//! that has a node in its first column is that node's *form*. Forms are recorded in an array by node, so a rule that
//! asks whether `e` is an `add` reads one element and needs no index.

use std::sync::Arc;

use crate::base::schema::{HIDDEN, RelationId, Schema};
use crate::base::terms::Terms;
use crate::base::value::{Constructor, Node, Value};

/// Answers a schema's `.input .function`s, from any thread.
pub trait Oracle: Send + Sync {
    /// The result of `function`, built in `terms`; `None` if it has none. A predicate holds if there is any result.
    fn answer(&self, function: &str, arguments: &[Value], terms: &mut Terms) -> Result<Option<Value>, Unanswered>;
}

/// The message of a front end that cannot answer. It names the key, and says what the user can do.
#[derive(Clone, Debug)]
pub struct Unanswered(pub String);

/// How a front end's nodes appear in messages.
pub trait NodeText {
    /// The node as the program has it, on one line and shortened if long.
    fn quote(&self, node: Node) -> String;

    /// Whether `inner` is `outer` or a part of it. A front end that cannot tell says that it is.
    fn encloses(&self, _outer: Node, _inner: Node) -> bool {
        true
    }

    /// For a front end that binds names itself: if this node starts with a name that it could not bind, the names in
    /// scope that are near it.
    fn names_meant(&self, _node: Node) -> &[String] {
        &[]
    }

    /// The node's form and its columns after the first. The engine supplies this, to print the parts of a built node.
    fn form(&self, _node: Node) -> Option<(RelationId, Vec<Value>)> {
        None
    }
}

/// The input relations and roots of one program.
#[derive(Clone)]
pub struct Facts<'s> {
    schema: &'s Schema,
    pub(crate) terms: Terms,
    pub(crate) relations: Vec<InputRows>,
    /// For each node, the first fact that had it in the first column.
    pub(crate) forms: Vec<Form>,
    pub(crate) roots: Vec<Node>,
    pub(crate) oracle: Option<Arc<dyn Oracle>>,
}

/// The facts of one input relation.
#[derive(Clone, Debug, Default)]
pub(crate) struct InputRows {
    /// The rows, one after another.
    pub values: Vec<Value>,
    /// The number of rows, which `values` does not show for a relation without columns.
    pub len: u32,
    /// How many rows are their node's form. If all are, the relation needs no index on its first column.
    pub forms: u32,
}

/// Where a node's form is stored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Form {
    pub relation: RelationId,
    pub row: u32,
}

impl Form {
    /// Absent if the node has no form.
    #[inline]
    pub fn relation(&self) -> Option<RelationId> {
        (self.relation != NO_FORM.relation).then_some(self.relation)
    }
}

const NO_FORM: Form = Form { relation: RelationId(u32::MAX), row: 0 };

impl<'s> Facts<'s> {
    /// No facts yet.
    pub fn new(schema: &'s Schema) -> Self {
        let relations = vec![InputRows::default(); schema.relations.len()];
        Facts { schema, terms: schema.constants.clone(), relations, forms: Vec::new(), roots: Vec::new(), oracle: None }
    }

    /// The declarations that these facts follow.
    pub fn schema(&self) -> &'s Schema {
        self.schema
    }

    /// A relation of the front end's own schema.
    ///
    /// # Panics
    /// If the schema does not declare it, which is a bug in the front end.
    pub fn relation(&self, name: &str) -> RelationId {
        (self.schema.relation(&format!("{name}{HIDDEN}")).or(self.schema.relation(name)))
            .unwrap_or_else(|| panic!("the schema declares no relation `{name}`"))
    }

    /// A constructor of the front end's own schema.
    ///
    /// # Panics
    /// If the schema does not declare it, which is a bug in the front end.
    pub fn constructor(&self, name: &str) -> Constructor {
        (self.schema.constructor(&format!("{name}{HIDDEN}")).or(self.schema.constructor(name)))
            .unwrap_or_else(|| panic!("the schema declares no constructor `{name}`"))
    }

    /// The store of these facts' values, for reading.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The store of these facts' values, for making more.
    pub fn terms_mut(&mut self) -> &mut Terms {
        &mut self.terms
    }

    /// A new node with no facts yet.
    #[inline]
    pub fn node(&mut self) -> Node {
        self.forms.push(NO_FORM);
        Node(self.forms.len() as u32 - 1)
    }

    /// A new node `n` with the fact `relation(n, fields...)`, its form. Rules find a node's form without hashing.
    #[inline]
    pub fn form(&mut self, relation: RelationId, fields: &[Value]) -> Node {
        debug_assert_eq!(fields.len() + 1, self.schema.relations[relation.index()].columns.len());
        let (node, rows) = (Node(self.forms.len() as u32), &mut self.relations[relation.index()]);
        self.forms.push(Form { relation, row: rows.len });
        rows.values.push(node.into());
        rows.values.extend_from_slice(fields);
        rows.len += 1;
        rows.forms += 1;
        node
    }

    /// Adds a fact. It becomes the form of the node in its first column, if that has none yet.
    #[inline]
    pub fn add(&mut self, relation: RelationId, row: &[Value]) {
        debug_assert_eq!(row.len(), self.schema.relations[relation.index()].columns.len());
        let rows = &mut self.relations[relation.index()];
        let form = row.first().and_then(|first| self.forms.get_mut(first.as_node()?.index()));
        if let Some(form) = form.filter(|form| **form == NO_FORM) {
            *form = Form { relation, row: rows.len };
            rows.forms += 1;
        }
        rows.values.extend_from_slice(row);
        rows.len += 1;
    }

    /// Undoes the facts about `first` and later nodes, for a front end that gives up on a piece of the program. Each
    /// relation loses rows from its end until one is about something else. The nodes stay, with no form.
    #[doc(hidden)]
    pub fn retract_from(&mut self, first: Node) {
        for (rows, declared) in self.relations.iter_mut().zip(&self.schema.relations) {
            let subject = |rows: &InputRows| rows.values.rchunks(declared.columns.len().max(1)).next()?[0].as_node();
            while subject(rows).is_some_and(|node| node >= first) {
                rows.len -= 1;
                rows.values.truncate(rows.len as usize * declared.columns.len());
            }
        }
        for form in &mut self.forms[first.index()..] {
            if let Some(relation) = std::mem::replace(form, NO_FORM).relation() {
                self.relations[relation.index()].forms -= 1;
            }
        }
    }

    /// Makes `node` one of those that the goal must hold of.
    pub fn add_root(&mut self, node: Node) {
        self.roots.push(node);
    }

    /// Sets who answers the schema's input functions.
    pub fn set_oracle(&mut self, oracle: Arc<dyn Oracle>) {
        self.oracle = Some(oracle);
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.forms.len()
    }

    /// The roots, in the order given.
    pub fn roots(&self) -> &[Node] {
        &self.roots
    }

    /// The relation of a node's form, and its columns after the first.
    #[inline]
    pub fn form_of(&self, node: Node) -> Option<(RelationId, &[Value])> {
        let Form { relation, row } = *self.forms.get(node.index())?;
        let arity = self.schema.relations.get(relation.index())?.columns.len();
        Some((relation, &self.relations[relation.index()].values[row as usize * arity..][1..arity]))
    }

    /// The facts of one relation, in the order added.
    pub fn rows(&self, relation: RelationId) -> impl Iterator<Item = &[Value]> {
        let (arity, rows) = (self.schema.relations[relation.index()].columns.len(), &self.relations[relation.index()]);
        (0..rows.len as usize).map(move |row| &rows.values[row * arity..][..arity])
    }
}
