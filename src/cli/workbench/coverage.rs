//! `test --coverage`: for each rule and premise, whether a test makes it hold and whether one makes it fail.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use rayon::prelude::*;
use rulecheck_engine::{Location, Outline};
use rulecheck_frontends::{counted, quote};

use crate::cli::workbench::site::site;
use crate::cli::workbench::suite::{Suite, Test};
use crate::render::terminal::printable;
use crate::render::text::file_and_line;

/// Prints the table and its totals. `blamed` are the rules that the tests' diagnostics name.
pub(crate) fn run(suite: &Suite, blamed: &BTreeSet<String>, output: &mut impl Write) -> io::Result<()> {
    let observe = |test: &Test| {
        let (checker, mut seen) = (&suite.checkers[test.checker], Vec::new());
        checker.each_program(&test.sources(&test.bytes), |program| {
            let observed = checker.rules.set.coverage(program.facts, &checker.request);
            seen.extend(observed.iter().map(|(location, holds)| (site(location), *holds)));
        });
        seen
    };
    let tests = suite.tests.par_iter().filter(|test| test.expectation.is_some());
    let seen: BTreeSet<_> = tests.flat_map_iter(observe).collect();
    let was = |location: &Location, holds| seen.contains(&(site(location), holds));

    writeln!(output, "\nholds fails")?;
    let mut row = |[holds, fails]: [bool; 2], text: String| {
        let word = |is_seen| if is_seen { "yes" } else { "-" };
        writeln!(output, "{:6}{:6}{}", word(holds), word(fails), printable(&text))
    };
    let (mut named, mut premises) = (BTreeMap::<String, bool>::new(), BTreeMap::new());
    for Outline { rule, defines, head, has_form_in_head, premises: body, .. } in suite.outline() {
        // Unless the head selects the syntax that the rule is about, the first premise does, and its failure does not
        // count. Being blamed does count, since a rule can fail in its head alone, as BREAK does outside a loop.
        let tests = &body[usize::from(!has_form_in_head).min(body.len())..];
        let is_blamed = rule.as_ref().is_some_and(|rule| blamed.contains(rule));
        let (holds, fails) = (was(&head, true), is_blamed || tests.iter().any(|premise| was(premise, false)));
        row([holds, fails], format!("{}  {}", rule.as_ref().unwrap_or(&defines), file_and_line(&head)))?;
        for premise in &body {
            let outcomes = [was(premise, true), was(premise, false)];
            row(outcomes, format!("    {}", quote(premise.text())))?;
            premises.insert(site(premise), outcomes);
        }
        if let Some(rule) = rule {
            *named.entry(rule).or_default() |= holds;
        }
    }

    let unreached: Vec<_> = named.iter().filter(|(_, holds)| !**holds).map(|(rule, _)| rule.as_str()).collect();
    let [held, failed] = [0, 1].map(|outcome| premises.values().filter(|outcomes| outcomes[outcome]).count());
    write!(output, "\n{} of {} hold in some test", named.len() - unreached.len(), counted(named.len(), "named rule"))?;
    writeln!(output, "; of {}, {held} hold and {failed} fail", counted(premises.len(), "premise"))?;
    if !unreached.is_empty() {
        writeln!(output, "never hold: {}", printable(&unreached.join(", ")))?;
    }
    Ok(())
}
