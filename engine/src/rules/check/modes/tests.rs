use super::*;
use crate::testing::{rules, try_rules};

const DECLARATIONS: &str = "
    .decl a(x: number)
    .decl b, out(x: number, y: number)
    .decl j(in x: number, y: number)
    .function p(x: number)
";

/// The ordered body of a rule. A variable that a rewrite made has its number after its name, as in `x#3`.
fn ordered(rule: &str) -> String {
    let rules = rules(&format!("{DECLARATIONS}{rule}"));
    Printer { rules: &rules, clause: &rules.clauses[0] }.body(&rules.clauses[0].body)
}

/// The message of a rule's one mistake, and the text from the place that it points at to the end of the rule.
fn mistake(rule: &str) -> [String; 2] {
    let problems = try_rules(&format!("{DECLARATIONS}{rule}")).map(drop).unwrap_err();
    let [problem] = &problems[..] else { panic!("{problems:?}") };
    let start = problem.location.as_ref().unwrap().range.start - DECLARATIONS.len();
    [problem.message.clone(), rule[start..].to_owned()]
}

/// Prints the checked form of a clause, which the printers for users would hide.
struct Printer<'r> {
    rules: &'r Rules,
    clause: &'r Clause,
}

impl Printer<'_> {
    fn body(&self, body: &[Premise]) -> String {
        Vec::from_iter(body.iter().map(|premise| self.premise(premise))).join(", ")
    }

    fn premise(&self, premise: &Premise) -> String {
        match &premise.kind {
            PremiseKind::Atom(id, arguments) => format!("{}({})", self.rules.name(*id), self.list(arguments, ", ")),
            PremiseKind::Equal(left, right) => self.list([left, right], " = "),
            PremiseKind::Not(body) => format!("!({})", self.body(body)),
            PremiseKind::Forall(forall) => format!("forall {{ {} }}", self.body(&forall.alternatives[0])),
            PremiseKind::Aggregate(it) => {
                let (result, term) = (self.variable(it.result), self.expr(&it.term));
                format!("{result} = {:?} {term} : {{ {} }}", it.fold, self.body(&it.body))
            }
            _ => premise.location.text().to_owned(),
        }
    }

    fn list<'e>(&self, parts: impl IntoIterator<Item = &'e Expr>, separator: &str) -> String {
        Vec::from_iter(parts.into_iter().map(|part| self.expr(part))).join(separator)
    }

    fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Var(var) => self.variable(*var),
            Expr::Wildcard => "_".to_owned(),
            Expr::Constant(value) => value.as_small().map_or("[]".to_owned(), |number| number.to_string()),
            Expr::Builtin(builtin, operands) => self.list(operands, &format!(" {} ", builtin.definition().name)),
            _ => format!("[{}]", self.list(expr.parts(), ", ")),
        }
    }

    fn variable(&self, Var(index): Var) -> String {
        let (earlier, name) = (&self.clause.variables[..index as usize], &self.clause.variables[index as usize].name);
        let is_made = name == "_" || earlier.iter().any(|other| other.name == *name);
        if is_made { format!("{name}#{index}") } else { name.clone() }
    }
}

#[test]
fn a_body_that_works_as_written_keeps_its_order() {
    assert_eq!(ordered("out(x, y) :- b(x, z), a(y), x < y, j(z, y)."), "b(x, z), a(y), x < y, j(z, y)");
}

#[test]
fn a_premise_is_put_off_only_until_its_inputs_are_bound() {
    assert_eq!(ordered("out(x, y) :- x < y, p(x), a(x), a(y), a(1)."), "a(x), p(x), a(y), x < y, a(1)");
    assert_eq!(ordered("out(x, z) :- j(y, z), j(x, y), a(x)."), "a(x), j(x, y), j(y, z)");
    assert_eq!(ordered("out(x, y) :- y in [x], a(x)."), "a(x), y in [x]");
}

#[test]
fn an_equation_binds_either_side_from_the_other() {
    assert_eq!(ordered("out(y, z) :- y + 1 = z, y = x, a(x)."), "a(x), y = x, y + 1 = z");
}

#[test]
fn the_inputs_of_the_head_are_bound_from_the_start() {
    assert_eq!(ordered("j(x, y) :- x > 0, a(y)."), "x > 0, a(y)");
}

#[test]
fn a_read_with_a_wildcard_needs_no_inputs() {
    let read = ".decl k(in x: number, in y: number) out(y, y) :- k(_, y), a(y).";
    assert_eq!(ordered(read), "k(_, y), a(y)");
}

#[test]
fn a_nested_body_waits_for_the_variables_that_it_shares_and_is_ordered_itself() {
    assert_eq!(ordered("out(x, x) :- !(y > 1, b(x, y)), a(x)."), "a(x), !(b(x, y), y > 1)");
    assert_eq!(ordered("out(x, n) :- n = sum y : { y > 1, b(x, y) }, a(x)."), "a(x), n = Sum y : { b(x, y), y > 1 }");
    assert_eq!(ordered("out(x, x) :- forall e in [1] { y > x, j(e, y) }, a(x)."), "a(x), forall { j(e, y), y > x }");
}

#[test]
fn a_computed_argument_may_use_what_its_own_atom_binds() {
    assert_eq!(ordered("out(x, x) :- b(x + 1, x)."), "b(x + 1, x)");
}

#[test]
fn an_equation_with_unbound_variables_on_both_sides_is_split() {
    assert_eq!(ordered("out(x, y) :- [x, 1] = [2, y]."), "x = 2, 1 = y, [] = []");
}

#[test]
fn a_computed_argument_is_hoisted_only_if_nothing_else_is_ready() {
    assert_eq!(ordered("out(x, y) :- b(x + 1, y), x = y * 2."), "b(_#2, y), x = y * 2, _#2 = x + 1");
    assert_eq!(ordered("out(x, y) :- b(x + 1, y), a(x)."), "a(x), b(x + 1, y)");
}

#[test]
fn a_computed_input_of_the_head_becomes_an_equation() {
    assert_eq!(ordered("j(x + 1, x) :- a(x)."), "a(x), _#1 = x + 1");
}

#[test]
fn the_witness_of_a_maximum_is_found_by_a_copy_of_its_body() {
    let expected = "m = Max z : { b(x#4, z) }, b(x, z#3), z#3 = m";
    assert_eq!(ordered("out(x, m) :- m = max z : { b(x, z) }."), expected);
}

#[test]
fn the_witness_of_an_inner_maximum_is_found_outside_the_sum_around_it() {
    let expected = "m#4 = Max z#5 : { b(x#7, z#5) }, b(x, z#6), n = Sum m : { m = Max z : { b(x, z) } }, z#6 = m#4";
    assert_eq!(ordered("out(x, n) :- n = sum m : { m = max z : { b(x, z) } }."), expected);
}

#[test]
fn a_sum_has_no_witnesses() {
    let message = "`x` has no value, and this premise cannot give it one";
    assert_eq!(mistake("out(x, n) :- n = sum y : { b(x, y) }."), [message, "x, y) }."]);
}

#[test]
fn an_unbound_variable_is_reported_where_it_is_needed() {
    for (rule, reason, place) in [
        ("out(x, y) :- a(x).", "the head needs one for the column `y`", "y) :- a(x)."),
        ("out(1, x) :- j(y, x).", "`j` needs one in its `in` column `x`", "y, x)."),
        ("out(1, 1) :- p(y).", "`p` needs one", "y)."),
        ("out(1, 1) :- !a(y).", "a negation cannot give it one", "y)."),
        ("out(y, 1) :- a(x), x < y.", "one is needed here", "y."),
        ("out(1, n) :- n = sum y : { a(_) }.", "the aggregate needs one", "y : { a(_) }."),
        (".function f(x: number): number f(_) = y.", "the result needs one", "y."),
    ] {
        assert_eq!(mistake(rule), [&format!("`y` has no value, and {reason}"), place], "{rule}");
    }
}

#[test]
fn a_premise_that_only_waits_for_a_stuck_one_is_not_blamed() {
    assert_eq!(mistake("out(1, 1) :- y < 3, y = x + 1."), ["`x` has no value, and one is needed here", "x + 1."]);
}

#[test]
fn of_premises_that_wait_for_each_other_the_first_is_blamed() {
    assert_eq!(mistake("out(x, y) :- j(x, y), j(y, x).")[1], "x, y), j(y, x).");
}

#[test]
fn a_wildcard_is_blamed_in_an_output_of_the_head_but_not_in_an_input() {
    assert_eq!(mistake("j(_, _)."), ["`_` has no value, and the head needs one for the column `y`", "_)."]);
}
