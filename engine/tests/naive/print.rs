//! Programs as rule text, with rules and premises in a random order.

use fastrand::Rng;

use crate::program::*;

pub fn print(program: &Program, seed: u64) -> String {
    let mut printer = Printer { random: Rng::with_seed(seed) };
    let mut items: Vec<_> = program.relations.iter().enumerate().map(declaration).collect();
    for (index, function) in program.functions.iter().enumerate() {
        items.push(printer.function(index, function));
    }
    for (relation, rule) in &program.rules {
        items.push(printer.clause(format!("r{relation}({})", expressions(&rule.head)), &rule.body));
    }
    printer.random.shuffle(&mut items);
    items.concat()
}

fn declaration((index, relation): (usize, &Relation)) -> String {
    let signature = format!(".decl r{index}({})\n", columns(&relation.columns, &relation.modes));
    match relation {
        Relation { level: 0, .. } => format!("{signature}.input r{index}\n"),
        Relation { is_unit: true, .. } => format!("@[unit]\n{signature}"),
        Relation { join: Some(operator), .. } => format!(
            "@[join = lub{index}]\n{signature}.function lub{index}(a: number, b: number): number\nlub{index}(a, b) = {}.\n",
            arithmetic(*operator, "a", "b")
        ),
        _ => signature,
    }
}

fn columns(sorts: &[Sort], modes: &[bool]) -> String {
    let mode = |index| if modes.get(index) == Some(&true) { "in " } else { "" };
    joined(sorts.iter().enumerate().map(|(index, &sort)| format!("{}c{index}: {}", mode(index), type_name(sort))))
}

fn type_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Number => "number",
        Sort::Node => "Node",
        Sort::List => "List<number>",
    }
}

struct Printer {
    random: Rng,
}

impl Printer {
    /// The clauses stay in order, as the first that holds wins.
    fn function(&mut self, index: usize, function: &Function) -> String {
        let result = function.result.map(|sort| format!(": {}", type_name(sort))).unwrap_or_default();
        let mut text = format!(".function f{index}({}){result}\n", columns(&function.parameters, &[]));
        for clause in &function.clauses {
            let (parameters, result) = clause.head.split_at(function.parameters.len());
            let result = result.first().map(|result| format!(" = {}", expression(result))).unwrap_or_default();
            text += &self.clause(format!("f{index}({}){result}", expressions(parameters)), &clause.body);
        }
        text
    }

    fn clause(&mut self, head: String, body: &[Premise]) -> String {
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", self.body(body)) }
    }

    fn body(&mut self, premises: &[Premise]) -> String {
        let mut texts: Vec<_> = premises.iter().map(|premise| self.premise(premise)).collect();
        self.random.shuffle(&mut texts);
        texts.join(", ")
    }

    fn premise(&mut self, premise: &Premise) -> String {
        let infix = |left, operator, right| format!("{} {operator} {}", expression(left), expression(right));
        match &premise.kind {
            Kind::Atom(relation, arguments) => format!("r{relation}({})", expressions(arguments)),
            Kind::Predicate(function, arguments) => format!("f{function}({})", expressions(arguments)),
            Kind::Equal(left, right) if self.random.bool() => infix(right, "=", left),
            Kind::Equal(left, right) => infix(left, "=", right),
            Kind::Unequal(left, right) => infix(left, "!=", right),
            Kind::Less(left, right) => infix(left, "<", right),
            Kind::Member(item, list) => infix(item, "in", list),
            Kind::Not(inner) if matches!(inner.kind, Kind::Member(..)) => format!("!({})", self.premise(inner)),
            Kind::Not(inner) => format!("!{}", self.premise(inner)),
            Kind::Or([left, right]) => format!("({} ; {})", self.body(left), self.body(right)),
            Kind::Forall(ranges, body) => {
                let ranges =
                    ranges.iter().map(|(variable, list)| format!("v{} in {}", variable.index, expression(list)));
                format!("forall {} {{ {} }}", joined(ranges), self.body(body))
            }
            Kind::Aggregate { result, aggregate, of, body } => {
                let opening = match aggregate {
                    Aggregate::Count => "count".to_owned(),
                    _ => format!("{} {}", format!("{aggregate:?}").to_lowercase(), expression(of)),
                };
                format!("{} = ({opening} : {{ {} }}) % {BOUND}", expression(result), self.body(body))
            }
        }
    }
}

fn expression(expr: &Expr) -> String {
    match expr {
        Expr::Variable(variable) => format!("v{}", variable.index),
        Expr::Wildcard(_) => "_".to_owned(),
        Expr::Number(number) => number.to_string(),
        Expr::Arithmetic(operator, left, right) => arithmetic(*operator, &expression(left), &expression(right)),
        Expr::List(items) => format!("[{}]", expressions(items)),
        Expr::Cons(head, tail) => format!("[{} | {}]", expression(head), expression(tail)),
        Expr::Length(list) => format!("length({})", expression(list)),
        Expr::Reverse(list) => format!("reverse({})", expression(list)),
        Expr::Call(function, arguments) => format!("f{function}({})", expressions(arguments)),
    }
}

fn arithmetic(operator: Operator, left: &str, right: &str) -> String {
    match operator {
        Operator::Add => format!("(({left} + {right}) % {BOUND})"),
        Operator::Multiply => format!("({left} * {right} % {BOUND})"),
        Operator::Min => format!("min({left}, {right})"),
        Operator::Max => format!("max({left}, {right})"),
        Operator::BitOr => format!("({left} bor {right})"),
    }
}

fn expressions(items: &[Expr]) -> String {
    joined(items.iter().map(expression))
}

fn joined(texts: impl Iterator<Item = String>) -> String {
    texts.collect::<Vec<_>>().join(", ")
}
