//! Says which variable keeps a clause from being evaluated, and how to give it a value.

use super::{Bound, Lack, Scheduler, bind};
use crate::base::{Column, Location};
use crate::rules::core::{Clause, Premise, PremiseKind, Var};
use crate::rules::syntax::ast::Span;

const BIND_IT: &str = "bind it in another premise, or in an `in` column of the head";

impl Scheduler<'_, '_> {
    /// Reports one of the `waiting` premises, none of which is ready.
    pub fn report_stuck(&mut self, waiting: &[Premise], bound: &Bound, depth: u32) {
        // In `y < 3, y = x + 1`, the first premise lacks `y` only because the second lacks `x`. So a variable is not
        // the cause if a premise that is stuck on something else would bind it. If all wait for each other, the first
        // is named.
        let is_cause = |&(index, lack): &(usize, Lack)| {
            let mut hopeful = bound.clone();
            waiting.iter().enumerate().filter(|(other, _)| *other != index).for_each(|(_, other)| {
                if self.lacks(other, bound, depth) != Some(lack) {
                    bind(other, &mut hopeful);
                }
            });
            !matches!(lack, Lack::Variable(var) if hopeful.has(var))
        };
        let mut lacks = waiting.iter().enumerate().filter_map(|(at, it)| Some((at, self.lacks(it, bound, depth)?)));
        let Some((index, lack)) = lacks.clone().find(is_cause).or_else(|| lacks.next()) else { return };
        let premise = &waiting[index];
        let (reason, help) = match &premise.kind {
            PremiseKind::Atom(id, arguments) => {
                let mut columns = self.rules.columns(*id).iter().zip(arguments);
                let column = columns.find(|(column, argument)| column.is_in && bound.lacks(argument) == Some(lack));
                let (relation, column) = (self.rules.name(*id), column.map_or("", |(column, _)| &column.name));
                (format!("`{relation}` needs one in its `in` column `{column}`"), BIND_IT)
            }
            PremiseKind::Holds(id, _) => (format!("`{}` needs one", self.rules.function(*id).name), BIND_IT),
            PremiseKind::Not(_) => {
                ("a negation cannot give it one".to_owned(), "write `_` for any value, or bind it in another premise")
            }
            PremiseKind::Forall(_) | PremiseKind::Aggregate(_) => (
                "this premise cannot give it one".to_owned(),
                "what is bound inside braces stays there: bind it in another premise too, or use it only inside",
            ),
            _ => ("one is needed here".to_owned(), BIND_IT),
        };
        self.report(lack, &premise.location, &reason, help, bound);
    }

    /// Reports an output of the head that the body does not bind. `column` is absent for a function's result.
    pub fn report_head(&mut self, lack: Lack, clause: &Clause, column: Option<&Column>, bound: &Bound) {
        let (reason, help) = match column {
            Some(Column { name, .. }) => (
                format!("the head needs one for the column `{name}`"),
                format!("bind it in a premise, or declare the column as `in {name}` if whoever asks supplies it"),
            ),
            None => ("the result needs one".to_owned(), "bind it in a parameter or a premise".to_owned()),
        };
        self.report(lack, &clause.location, &reason, &help, bound);
    }

    /// Reports `lack` at the place `within` a premise or head where it is written.
    pub fn report(&mut self, lack: Lack, within: &Location, reason: &str, help: &str, bound: &Bound) {
        let var = match lack {
            Lack::Variable(var) => Some(var),
            Lack::Wildcard => None,
        };
        let is_within = |span: &Span| within.range.contains(&(span.start as usize));
        let mut mentions = self.variables.mentions.iter().filter(|(it, span)| *it == var && is_within(span));
        // An earlier `_` in a head may well be a legal one, in an `in` column.
        let mention = if var.is_some() { mentions.next() } else { mentions.next_back() };
        let location = mention.map_or_else(|| within.clone(), |(_, span)| self.problems.locate(*span));
        let name = var.map_or("_", |var| self.variables[var].name);
        let draft = self.problems.error_at(location, format!("`{name}` has no value, and {reason}"));
        if var.is_none() {
            draft.help("`_` matches anything and gives nothing: write a value, or a variable that has one");
        } else if self.rules.schema.constructor(name).is_some() {
            draft.help(format!("a constructor is written with a dollar sign: `${name}`"));
        } else {
            let known = self.variables.all.iter().zip(0..).filter(|(_, index)| bound.has(Var(*index)));
            // Any two names of one or two letters are alike, so a suggestion for those would be noise.
            draft.help(help).suggest(name, known.map(|(it, _)| it.name).filter(|_| name.chars().count() > 2));
        }
    }
}
