//! The facts of the relations that were asked to be shown.

use super::findings::{Datum, Shown};
use crate::base::{NodeText, RelationId, Value};
use crate::eval::Database;
use crate::rules::in_shown_columns;
use crate::rules::notation::{Contexts, Printer};

/// The facts of each relation, in order of value. For people, values are in the notation of messages and each long
/// context has a name. For programs they are whole, and spelt as data.
pub(crate) fn shown(database: &Database, relations: &[RelationId], is_for_people: bool, nodes: &dyn NodeText) -> Shown {
    let (rules, terms) = (database.shared.rules, database.terms.borrow());
    let plain = Printer::new(rules, &terms, nodes);
    let contexts = Contexts::new(plain.clone().unabridged());
    let namer = |context, notation: Option<&str>| contexts.name(context, notation);
    let printer = if is_for_people { plain.unabridged().naming_contexts(&namer) } else { plain.as_data() };
    let facts = |&relation: &RelationId| {
        let (table, columns) = (database.facts(relation), rules.columns(relation));
        // A diverging relation is cut at a point that depends on the executor, so none of it is shown.
        let rows = table.rows().take_while(|_| !database.budget.is_spent());
        let mut rows = Vec::from_iter(rows.map(|row| in_shown_columns(columns, row)));
        rows.sort_by(|a, b| terms.compare_rows(a, b));
        rows.dedup();
        let datum = |(&value, column): (&Value, _)| {
            let plain = value.as_parsed_node().map(Datum::Node).or(terms.as_number(value).map(Datum::Number));
            let text =
                || if is_for_people { printer.item(printer.in_column(value, column)) } else { printer.value(value) };
            plain.unwrap_or_else(|| Datum::Text(text()))
        };
        let rows = rows.into_iter().map(|row| row.iter().zip(columns).map(datum).collect());
        (rules.name(relation).to_owned(), rows.collect())
    };
    let relations = relations.iter().map(facts).collect();
    let definitions = contexts.definitions().into_iter().map(|(name, value)| (name.to_string(), value.to_string()));
    Shown { relations, contexts: definitions.collect() }
}
