//! Writes the ascent program of one stratum, in two pieces: its rules, and the storage that they include.

use std::collections::{BTreeMap, BTreeSet};

use super::clauses::{Clauses, commented, listed};
use super::names::Names;
use crate::plan::{Columns, Role, Rule, Source, StratumPlan, TableId, has_column, name_of};

pub(super) struct Program<'a> {
    names: &'a Names<'a>,
    index: usize,
    stratum: &'a StratumPlan,
    /// The name of its Rust module.
    pub module: String,
    /// The relations that its rules have used so far.
    relations: BTreeMap<String, View>,
    /// The relations at which rules start, and those at which they end.
    starts: BTreeSet<String>,
    ends: BTreeSet<String>,
}

/// An ascent relation, as `storage::View` describes it.
struct View {
    table: TableId,
    kind: &'static str,
    columns: Columns,
    form: Option<TableId>,
}

impl<'a> Program<'a> {
    pub fn new(names: &'a Names<'a>, index: usize) -> Self {
        let first = names.rules.name(names.rules.strata[index].relations[0]);
        let module = names.name("module", index.to_string(), &format!("{first}_rules"));
        let (relations, starts, ends) = Default::default();
        Program { names, index, stratum: &names.plan.strata[index], module, relations, starts, ends }
    }

    /// The relation on a table, or on those of its rows whose node is in the input table `form`.
    fn relation(&mut self, table: TableId, form: Option<TableId>) -> String {
        let (rules, plan) = (self.names.rules, self.names.plan);
        let suffix = form.map(|form| format!("_on_{}", rules.name(plan.table(form).relation)));
        let name = self.names.relation(table, &suffix.unwrap_or_default(), "");
        let kind = match self.stratum.growing.contains(&table) {
            true if self.stratum.queues.iter().any(|queue| queue.waiting.contains(&table)) => "WAITING",
            true => "GROWING",
            false => "LOWER",
        };
        self.relations.insert(name.clone(), View { table, kind, columns: plan.table(table).first_key(), form });
        name
    }

    /// The atoms that set a rule off: a new row, or a waiting row and an answer to its goal.
    fn sources(&mut self, rule: &Rule, clauses: &mut Clauses) -> Vec<String> {
        let first = rule.source.table();
        let (name, spec) = (self.relation(first, rule.form), self.names.plan.table(first));
        if !spec.is_step() || rule.form.is_some() {
            self.starts.insert(name.clone());
        }
        let answer = if let Source::Join { answers, key, .. } = rule.source {
            let name = self.names.relation(answers, "_answer", &key.to_string());
            self.relations.insert(name.clone(), View { table: answers, kind: "ANSWERS", columns: key, form: None });
            // The waiting row starts with the key, and the answer's other columns go in the registers after that row.
            let (mut keys, mut outputs) = (0.., spec.arity..);
            let columns = self.names.rules.columns(self.names.plan.table(answers).relation).iter().enumerate();
            let arguments = listed(columns.filter_map(|(at, column)| match has_column(key, at) {
                true => keys.next().map(|register| format!("*{}", clauses.bind(register, &column.name))),
                false => outputs.next().map(|register| clauses.bind(register, &column.name)),
            }));
            Some(clauses.atom(&name, key, &arguments))
        } else {
            None
        };
        let note = if spec.role == Role::Deferred { " /* once its goals have been solved */" } else { "" };
        let first = format!("{name}({}){note}", listed((0..spec.arity).map(|at| clauses.bind(at, "value"))));
        [first].into_iter().chain(answer).collect()
    }

    fn rule(&mut self, rule: &Rule) -> String {
        let (rules, plan) = (self.names.rules, self.names.plan);
        let labels = rule.labels.0.iter().map(|&(at, var)| (var, at, name_of(rules, &rules.clauses[rule.clause], var)));
        let mut clauses = Clauses::new(self.names, labels);
        let mut body = self.sources(rule, &mut clauses);
        body.extend(rule.ops.iter().map(|op| clauses.in_rule(op)));
        clauses.looked_up.iter().for_each(|&table| _ = self.relation(table, None));
        let heads = Vec::from_iter(rule.heads.iter().map(|(table, row)| (self.relation(*table, None), row)));
        if !rule.heads.iter().any(|head| plan.table(head.0).is_step() && plan.table(head.0).dispatch.is_none()) {
            self.ends.insert(heads[0].0.clone());
        }
        let heads = listed(heads.iter().map(|(name, row)| format!("{name}({})", clauses.operands(row))));
        format!("        {heads} <--\n            {};\n", body.join(",\n            "))
    }

    /// The module with the rules, each under the text that it came from.
    pub fn rules(&mut self) -> String {
        let (mut rules, mut quoted) = (String::new(), None);
        for rule in &self.stratum.rules {
            let source = &self.names.rules.clauses[rule.clause].source;
            if quoted.replace(source.text()) != Some(source.text()) {
                rules += &format!("\n{}", commented(source.text()));
            }
            rules += &self.rule(rule);
        }
        let module = &self.module;
        format!(
            "
mod {module} {{
    use super::*;

    pub fn run<'a>(db: &'a Database<'a>) {{ ascent::ascent_run! {{
        struct Program<'a>;
{rules}
        include_source!(storage::{module});
        #[ds(table: ROUND, 0)] relation round() = storage::attach_{module}!(_self, db);
    }}; }}
}}
"
        )
    }

    /// The declarations of the relations that the rules used, and a macro that attaches each to its table. The first
    /// macro is what `ascent_source!` would write, except that it is not exported, as two rule sets could then clash.
    ///
    /// ascent would sort the rules into strata of its own, and run each to its end in turn. But they must all share the
    /// engine's rounds. So rules that never fire lead from where each rule ends to `round`, and from there to where
    /// each starts, which makes them one recursion.
    pub fn storage(&self) -> String {
        let plan = self.names.plan;
        let atom = |name: &String, argument| {
            format!("{name}({})", vec![argument; plan.table(self.relations[name].table).arity].join(", "))
        };
        let (mut source, mut attach) = (String::new(), String::new());
        for (name, View { table, kind, columns, form }) in &self.relations {
            source += &format!("        #[ds(table: {kind}, {columns:#b})] relation {};\n", atom(name, "Value"));
            let form = form.map(|form| (form.0, plan.table(form).relation.0));
            attach += &format!("        $program.__{name}_ind_common = View::of($db, {}, {form:?});\n", table.0);
        }
        for start in &self.starts {
            source += &format!("        {} <-- round(), if let Some(never) = None::<Value>;\n", atom(start, "never"));
        }
        source.extend(self.ends.iter().map(|end| format!("        round() <-- if false, {};\n", atom(end, "_"))));
        let (module, index) = (&self.module, self.index);
        format!(
            "
    macro_rules! {module} {{ ({{$($run:tt)*}}, {{$($before:tt)*}}, {{$($after:tt)*}}) => {{ $($run)*! {{ $($before)*
{source}        round() <-- round();
    $($after)* }} }} }}
    macro_rules! attach_{module} {{ ($program:ident, $db:ident) => {{{{
{attach}        $program.__round_ind_common = View::of($db, {index}, None);
        NoRows::default()
    }}}} }}
    pub(crate) use {{{module}, attach_{module}}};
"
        )
    }
}
