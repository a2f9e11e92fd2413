//! Orders relations into strata, and refuses the cycles that have no meaning.
//!
//! A *stratum* is a group of mutually recursive relations, which are computed together. The strata are the strongly
//! connected components of the dependency graph, each placed after all that it depends on.
//!
//! Recursion is sound only where more facts can never undo a conclusion. `p(x) :- n(x), !p(x).` has no answer, for
//! instance. So some uses need their target to be complete, and must not lie on a cycle:
//!
//! - a negation or an aggregate;
//! - a function's use of a relation, since the function's result is memoised;
//! - a *read* such as `type(_, e, t)`, which asks no goal but ranges over the answers to the goals that others asked.

use std::collections::VecDeque;

use super::declarations::Callee;
use crate::base::{Location, RelationId, with_stack};
use crate::rules::core::{Expr, FunctionId, Premise, PremiseKind, Rules, Stratum};
use crate::rules::syntax::Problems;

const READS: &str = "`_` in an `in` column reads the answers of";
const ASK_INSTEAD: &str =
    "ask it instead, with a value in every `in` column, or move this premise to a relation that comes later";

/// What depends on what. Its vertices are the relations and then the functions, and an edge leads from a user to what
/// it uses.
pub(super) struct Graph {
    relations: usize,
    pub edges: Vec<Vec<Edge>>,
}

#[derive(Clone)]
pub(super) struct Edge {
    pub to: usize,
    pub how: Use,
    pub location: Location,
}

/// Why an edge is there. Only `Plain` edges may lie on a cycle.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Plain,
    Negated,
    Aggregated,
    /// The source reads the answers of a judgement, with `_` in an `in` column.
    Read,
    /// The source reads this judgement, and the target can cause goals of it to be asked, so the target must run first.
    After(RelationId),
}

/// Fills in `rules.strata` and each relation's stratum. The graph is returned for the lints.
pub(super) fn stratify(rules: &mut Rules, problems: &mut Problems) -> Graph {
    let mut graph = Graph::of(rules);
    graph.order_reads_after_goals(rules);
    let components = Components::of(&graph);
    for members in &components.members {
        if let Some((from, edge)) = graph.illegal_edge(members, &components.of) {
            graph.report_cycle(from, edge, rules, problems);
        }
        if let Some(stratum) = graph.stratum(members, &components.of) {
            stratum.relations.iter().for_each(|id| rules.relations[id.index()].stratum = rules.strata.len());
            rules.strata.push(stratum);
        }
    }
    graph
}

impl Graph {
    pub fn vertex(&self, callee: Callee) -> usize {
        match callee {
            Callee::Relation(id) => id.index(),
            Callee::Function(id) => self.relations + id.0 as usize,
        }
    }

    fn relation(&self, vertex: usize) -> Option<RelationId> {
        (vertex < self.relations).then_some(RelationId(vertex as u32))
    }

    fn name<'r>(&self, vertex: usize, rules: &'r Rules) -> &'r str {
        self.relation(vertex).map_or_else(|| &rules.functions[vertex - self.relations].name[..], |id| rules.name(id))
    }

    fn of(rules: &Rules) -> Graph {
        let relations = rules.relations.len();
        let mut graph = Graph { relations, edges: vec![Vec::new(); relations + rules.functions.len()] };
        for clause in &rules.clauses {
            let from = clause.relation.index();
            graph.add_body(from, &clause.body, Use::Plain, rules);
            clause.head.iter().for_each(|expr| graph.add_calls(from, expr, &clause.location));
        }
        for (from, function) in (relations..).zip(&rules.functions) {
            for clause in function.clauses.iter().flatten() {
                graph.add_body(from, &clause.body, Use::Plain, rules);
                let head = clause.parameters.iter().chain(&clause.result);
                head.for_each(|expr| graph.add_calls(from, expr, &clause.location));
            }
        }
        for (from, relation) in rules.relations.iter().enumerate() {
            relation.join.into_iter().for_each(|join| graph.add_call(from, join, &relation.location));
        }
        graph
    }

    /// Adds the edges of a body. `around` says whether the body stands in a negation or an aggregate.
    fn add_body(&mut self, from: usize, body: &[Premise], around: Use, rules: &Rules) {
        for premise in body {
            let mut how = around;
            match &premise.kind {
                PremiseKind::Atom(id, arguments) => {
                    let is_read = rules.is_judgement(*id) && !rules.asks(*id, arguments);
                    let how = if is_read { Use::Read } else { around };
                    self.edges[from].push(Edge { to: id.index(), how, location: premise.location.clone() });
                }
                PremiseKind::Holds(id, _) => self.add_call(from, *id, &premise.location),
                PremiseKind::Not(_) => how = Use::Negated,
                PremiseKind::Aggregate(_) => how = Use::Aggregated,
                _ => {}
            }
            premise.expressions().into_iter().for_each(|expr| self.add_calls(from, expr, &premise.location));
            premise.nested_bodies().iter().for_each(|nested| with_stack(|| self.add_body(from, nested, how, rules)));
        }
    }

    fn add_calls(&mut self, from: usize, expr: &Expr, location: &Location) {
        expr.walk(&mut |part| {
            if let Some(id) = part.callee() {
                self.add_call(from, id, location);
            }
        });
    }

    fn add_call(&mut self, from: usize, function: FunctionId, location: &Location) {
        let to = self.vertex(Callee::Function(function));
        self.edges[from].push(Edge { to, how: Use::Plain, location: location.clone() });
    }

    /// Adds the [`Use::After`] edges.
    ///
    /// A judgement has answers only for the goals that were asked, so a read must wait until no more can be. Judgements
    /// and functions run only on demand, and demand starts at the rule set's goal or at a relation without `in`
    /// columns. This follows the users of the judgement backwards to each such start. If `ok` is the goal and asks
    /// `type`, then a relation that reads `type(_, e, t)` comes after `ok`.
    fn order_reads_after_goals(&mut self, rules: &Rules) {
        let (mut users, mut reads) = (vec![Vec::new(); self.edges.len()], Vec::new());
        for (from, edges) in self.edges.iter().enumerate() {
            for edge in edges {
                match edge.how {
                    Use::Read => reads.push((from, RelationId(edge.to as u32), edge.location.clone())),
                    _ => users[edge.to].push(from),
                }
            }
        }
        for (reader, read, location) in reads {
            let (mut seen, mut pending) = (vec![false; users.len()], vec![read.index()]);
            while let Some(vertex) = pending.pop() {
                if std::mem::replace(&mut seen[vertex], true) {
                    continue;
                }
                let relation = self.relation(vertex);
                let is_plain = relation.is_some_and(|id| !rules.is_judgement(id));
                if is_plain || (relation.is_some() && relation == rules.goal) {
                    self.edges[reader].push(Edge { to: vertex, how: Use::After(read), location: location.clone() });
                }
                if !is_plain {
                    pending.extend(&users[vertex]);
                }
            }
        }
    }

    /// An edge within this component that may not lie on a cycle, and its source. A cycle of functions alone is legal,
    /// as they are computed on call.
    fn illegal_edge(&self, members: &[usize], component: &[usize]) -> Option<(usize, &Edge)> {
        let edges = members.iter().flat_map(|&from| self.edges[from].iter().map(move |edge| (from, edge)));
        let mut inner = edges.filter(|(from, edge)| component[*from] == component[edge.to]);
        let enters_relation = |(from, edge): &(usize, &Edge)| *from >= self.relations && edge.to < self.relations;
        inner.clone().find(|(_, edge)| edge.how != Use::Plain).or_else(|| inner.find(enters_relation))
    }

    /// Reports `edge`, with the shortest cycle that it lies on.
    fn report_cycle(&self, from: usize, edge: &Edge, rules: &Rules, problems: &mut Problems) {
        let (source, target) = (self.name(from, rules), self.name(edge.to, rules));
        let message = match edge.how {
            Use::Negated => format!("`{target}` is negated inside its own recursion"),
            Use::Aggregated => format!("`{target}` is aggregated inside its own recursion"),
            Use::Read => format!("{READS} `{target}` inside its own recursion"),
            Use::After(read) => format!("{READS} `{}` while `{target}` can still ask it", rules.name(read)),
            Use::Plain => format!("the function `{source}` uses `{target}` inside that relation's own recursion"),
        };
        let help = match edge.how {
            Use::Read | Use::After(_) => ASK_INSTEAD.to_owned(),
            Use::Plain => {
                format!("a function can use only lower relations: make `{source}` a judgement, with `in` columns")
            }
            _ if from == edge.to => format!("put what this needs of `{target}` in a relation of its own"),
            _ => format!("`{target}` must be complete first: split it, so that this part does not need `{source}`"),
        };
        let path = self.shortest_path(edge.to, from);
        let cycle: Vec<&str> =
            [source, target].into_iter().chain(path.iter().map(|it| self.name(it.to, rules))).collect();
        let mut draft =
            problems.error_at(edge.location.clone(), format!("{message}: {}", cycle.join(" → "))).help(help);
        for (edge, ends) in path.iter().zip(cycle[1..].windows(2)) {
            draft = draft.related_at(edge.location.clone(), format!("`{}` needs `{}`", ends[0], ends[1]));
        }
    }

    /// The edges from `start` to `end`, by breadth-first search. There are none if the two are the same.
    fn shortest_path(&self, start: usize, end: usize) -> Vec<&Edge> {
        let (mut reached_by, mut pending) = (vec![None; self.edges.len()], VecDeque::from([start]));
        while let Some(from) = pending.pop_front() {
            for edge in &self.edges[from] {
                if edge.to != start && reached_by[edge.to].is_none() {
                    reached_by[edge.to] = Some((from, edge));
                    pending.push_back(edge.to);
                }
            }
        }
        let backwards: Vec<_> = std::iter::successors(reached_by[end], |(from, _)| reached_by[*from]).collect();
        backwards.into_iter().rev().map(|(_, edge)| edge).collect()
    }

    /// The stratum of a component, unless it has only functions. Functions belong to no stratum, so the relations that
    /// they use count as used by their callers.
    fn stratum(&self, members: &[usize], component: &[usize]) -> Option<Stratum> {
        let relations: Vec<RelationId> = members.iter().filter_map(|&vertex| self.relation(vertex)).collect();
        let own = component[relations.first()?.index()];
        let mut stratum = Stratum { relations, uses: Vec::new(), reads: Vec::new(), after: Vec::new() };
        let (mut called, mut pending) = (vec![false; self.edges.len() - self.relations], members.to_vec());
        while let Some(from) = pending.pop() {
            for edge in self.edges[from].iter().filter(|edge| component[edge.to] != own) {
                match (self.relation(edge.to), edge.how) {
                    (Some(id), Use::After(_)) => stratum.after.push(id),
                    (Some(id), how) => {
                        stratum.uses.push(id);
                        stratum.reads.extend((how == Use::Read).then_some(id));
                    }
                    (None, _) if std::mem::replace(&mut called[edge.to - self.relations], true) => {}
                    (None, _) => pending.push(edge.to),
                }
            }
        }
        for list in [&mut stratum.uses, &mut stratum.reads, &mut stratum.after] {
            list.sort_unstable();
            list.dedup();
        }
        Some(stratum)
    }
}

/// The strongly connected components, by Tarjan's algorithm. Each is listed after all that it has an edge to, which is
/// the order in which strata are computed.
#[derive(Default)]
struct Components {
    members: Vec<Vec<usize>>,
    /// Each vertex's index in `members`.
    of: Vec<usize>,
    /// Each visited vertex's position on the stack. It serves as Tarjan's index for as long as the vertex is there.
    positions: Vec<Option<usize>>,
    /// The visited vertices that are not yet in a component.
    stack: Vec<usize>,
}

const UNPLACED: usize = usize::MAX;

impl Components {
    fn of(graph: &Graph) -> Components {
        let count = graph.edges.len();
        let mut components = Components { of: vec![UNPLACED; count], positions: vec![None; count], ..Self::default() };
        for vertex in 0..count {
            components.visit(vertex, graph);
        }
        components
    }

    /// Searches from `vertex`, and returns the lowest position on the stack that it leads to (Tarjan's low-link). Once
    /// the vertex is in a finished component the result is `UNPLACED`, which is greater than any position.
    fn visit(&mut self, vertex: usize, graph: &Graph) -> usize {
        if let Some(position) = self.positions[vertex] {
            return if self.of[vertex] == UNPLACED { position } else { UNPLACED };
        }
        let position = self.stack.len();
        self.positions[vertex] = Some(position);
        self.stack.push(vertex);
        let lowest =
            with_stack(|| graph.edges[vertex].iter().map(|edge| self.visit(edge.to, graph)).fold(position, usize::min));
        if lowest < position {
            return lowest;
        }
        // Nothing below this vertex can be reached from it, so it and all above it on the stack are one component.
        let mut members = self.stack.split_off(position);
        members.sort_unstable();
        members.iter().for_each(|&member| self.of[member] = self.members.len());
        self.members.push(members);
        UNPLACED
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Problem;
    use crate::testing::{rules, try_rules};

    const DECLARATIONS: &str = ".decl a, b, c, d(x: number)\n";
    const JUDGEMENT: &str = ".decl j(in x: number, y: number) j(x, x).\n";

    fn checked(text: &str) -> Rules {
        rules(&format!("{DECLARATIONS}{text}"))
    }

    fn mistake(text: &str) -> Problem {
        let mut problems = try_rules(&format!("{DECLARATIONS}{text}")).map(drop).unwrap_err();
        assert_eq!(problems.len(), 1, "{problems:?}");
        problems.remove(0)
    }

    fn names(rules: &Rules, relations: &[RelationId]) -> String {
        Vec::from_iter(relations.iter().map(|&id| rules.name(id))).join(" ")
    }

    fn order(rules: &Rules) -> Vec<String> {
        rules.strata.iter().map(|stratum| names(rules, &stratum.relations)).collect()
    }

    fn stratum_of<'r>(rules: &'r Rules, name: &str) -> &'r Stratum {
        &rules.strata[rules.relation(rules.schema.relation(name).unwrap()).stratum]
    }

    #[test]
    fn a_relation_comes_after_all_that_it_uses() {
        let rules = checked("a(x) :- b(x), !c(x). c(n) :- n = count : { d(_) }. d(x) :- b(x).");
        assert_eq!(order(&rules), ["b", "d", "c", "a"]);
        assert_eq!(names(&rules, &stratum_of(&rules, "a").uses), "b c");
    }

    #[test]
    fn mutually_recursive_relations_share_a_stratum() {
        let rules = checked("a(x) :- b(x). b(x) :- c(x). c(x) :- a(x), d(x). d(x) :- d(x).");
        assert_eq!(order(&rules), ["d", "a b c"]);
        assert_eq!(names(&rules, &stratum_of(&rules, "b").uses), "d");
    }

    #[test]
    fn strata_are_the_groups_that_reach_each_other_in_random_programs() {
        const SIZE: usize = 8;
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut text: String = (0..SIZE).map(|n| format!(".decl r{n}(x: number)\n")).collect();
            let mut reaches: [[bool; SIZE]; SIZE] = std::array::from_fn(|a| std::array::from_fn(|b| a == b));
            for _ in 0..rng.usize(0..2 * SIZE) {
                let (from, to) = (rng.usize(..SIZE), rng.usize(..SIZE));
                text += &format!("r{from}(x) :- r{to}(x).\n");
                reaches[from][to] = true;
            }
            let pairs = || (0..SIZE).flat_map(|a| (0..SIZE).map(move |b| (a, b)));
            for via in 0..SIZE {
                pairs().for_each(|(a, b)| reaches[a][b] |= reaches[a][via] && reaches[via][b]);
            }
            let rules = rules(&text);
            for (a, b) in pairs() {
                let [of_a, of_b] = [a, b].map(|index| rules.relations[index].stratum);
                assert_eq!(of_a == of_b, reaches[a][b] && reaches[b][a], "r{a} and r{b} in\n{text}");
                assert!(!reaches[a][b] || of_a >= of_b, "r{a} and r{b} in\n{text}");
            }
        }
    }

    #[test]
    fn negation_in_a_recursion_is_refused_with_the_shortest_cycle() {
        let problem = mistake("a(1) :- !b(1). b(x) :- d(x). b(x) :- c(x). d(x) :- c(x). c(x) :- a(x).");
        assert_eq!(problem.message, "`b` is negated inside its own recursion: a → b → c → a");
        assert_eq!(problem.location.unwrap().text(), "b(1)");
        let steps = Vec::from_iter(problem.related.iter().map(|(place, remark)| (place.text(), remark.as_str())));
        assert_eq!(steps, [("c(x)", "`b` needs `c`"), ("a(x)", "`c` needs `a`")]);
    }

    #[test]
    fn an_aggregate_in_a_recursion_is_refused() {
        let problem = mistake("a(n) :- n = count : { a(_) }.");
        assert_eq!(problem.message, "`a` is aggregated inside its own recursion: a → a");
        assert_eq!(problem.help.unwrap(), "put what this needs of `a` in a relation of its own");
    }

    #[test]
    fn forall_may_recurse_unless_it_is_negated() {
        assert_eq!(order(&checked("a(1) :- forall x in [2] { b(x) }. b(x) :- a(x)."))[0], "a b");
        assert!(mistake("a(1) :- !forall x in [2] { a(x) }.").message.starts_with("`a` is negated"));
    }

    #[test]
    fn a_function_may_not_use_a_relation_that_calls_it() {
        let message = "the function `f` uses `a` inside that relation's own recursion: f → a → f";
        assert_eq!(mistake(".function f(x: number): number f(x) = x :- a(x). a(f(1)).").message, message);
        let join = "@[join = f] .decl k(x: number) .function f(x: number, y: number): number f(x, _) = x :- k(x).";
        assert!(mistake(join).message.ends_with("f → k → f"));
    }

    #[test]
    fn a_caller_uses_what_its_mutually_recursive_functions_use() {
        let functions = ".function f(x: number) .function g(x: number) f(x) :- !g(x). g(x) :- d(x), f(x - 1).";
        let rules = checked(&format!("{functions} a(1) :- f(1)."));
        assert_eq!(order(&rules), ["d", "a", "b", "c"]);
        assert_eq!(names(&rules, &stratum_of(&rules, "a").uses), "d");
    }

    #[test]
    fn a_read_comes_after_each_relation_that_can_lead_to_a_goal() {
        let indirect = ".decl k(in x: number) k(x) :- j(x, _). d(1) :- k(1). b(x) :- d(x).";
        let rules = checked(&format!("{JUDGEMENT} a(y) :- j(_, y). c(y) :- j(2, y). {indirect}"));
        let reader = stratum_of(&rules, "a");
        assert_eq!([names(&rules, &reader.reads), names(&rules, &reader.after)], ["j", "c d"]);
        assert_eq!(order(&rules), ["j", "k", "d", "c", "a", "b"]);
    }

    #[test]
    fn a_read_is_refused_where_its_result_could_lead_to_more_goals() {
        let own = mistake(&format!("{JUDGEMENT} j(1, y) :- j(_, y)."));
        assert_eq!(own.message, "`_` in an `in` column reads the answers of `j` inside its own recursion: j → j");
        let later = mistake(&format!("{JUDGEMENT} a(y) :- j(_, y). b(y) :- a(x), j(x, y)."));
        assert!(later.message.ends_with("reads the answers of `j` while `b` can still ask it: a → b → a"));
    }
}
