//! Cuts one source rule into plan rules, at each premise whose answers may come later.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::block::Block;
use super::demand::{self, Ask, Step};
use super::lower::Lowering;
use super::{Op, Operand, Role, Source, TableId, has_column};
use crate::base::{Deep, RelationId, Value, with_stack};
use crate::rules::{Clause, Expr, Forall, MAX_COLUMNS, Premise, PremiseKind, Rules, Var};

/// Something that a rule writes, and the steps still to pass before it does.
#[derive(Clone)]
struct Target<'r> {
    steps: VecDeque<Step<'r>>,
    end: End<'r>,
}

#[derive(Clone, Copy)]
enum End<'r> {
    Head,
    Ask(Ask<'r>),
    /// One element of a `forall` holds. When all do, the rule goes on from the table `done`.
    Tick {
        tally: Var,
        position: Var,
        done: TableId,
    },
}

/// The plan rule being built.
#[derive(Clone)]
struct Link<'r> {
    source: Source,
    block: Block,
    /// The premises asked on the way here.
    asked: Vec<&'r Premise>,
    /// How many of those were asked before the last hold, and so have all their answers if they are lower.
    settled: usize,
}

struct Chain<'a, 'r> {
    lowering: &'a mut Lowering<'r>,
    clause: &'r Clause,
    stratum: usize,
    /// Hidden variables for the goal's inputs, which the head repeats.
    inputs: Vec<Var>,
    next_hidden: u32,
    /// The `forall`s whose elements may have to wait for an answer.
    tallied: FxHashSet<*const Forall>,
}

pub(super) fn lower_clause<'r>(lowering: &mut Lowering<'r>, clause: &'r Clause) {
    let (rules, relation) = (lowering.rules, clause.relation);
    let patterns: Vec<&Expr> = rules.inputs(relation, &clause.head).collect();
    let mut block = Block::new(patterns.len(), lowering.site(&clause.location));
    let source = Source::Scan(lowering.plan.relation(relation).goals);
    let (stratum, next_hidden) = (rules.relation(relation).stratum, clause.variables.len() as u32);
    let mut chain = Chain { lowering, clause, stratum, inputs: Vec::new(), next_hidden, tallied: FxHashSet::default() };
    chain.find_tallied(&clause.body);
    chain.inputs = (0..patterns.len()).map(|input| chain.hide(&mut block, Operand::Register(input))).collect();
    block.match_together(patterns.iter().copied().zip((0..).map(Operand::Register)));

    let given: Vec<Var> = patterns.iter().flat_map(|pattern| pattern.variables()).collect();
    let asks = demand::asks(rules, &clause.body, &given);
    let mut targets: Vec<_> =
        asks.into_iter().map(|(steps, ask)| Target { steps: steps.into(), end: End::Ask(ask) }).collect();
    targets.push(Target { steps: clause.body.iter().map(Step::Premise).collect(), end: End::Head });
    chain.reach(Link { source, block, asked: Vec::new(), settled: 0 }, targets);
}

/// The name of a clause's variable, or of a temporary. Those are numbered after the variables: one for each `in` column,
/// and then a counter and a position for each `forall` that is counted.
pub(crate) fn name_of<'r>(rules: &'r Rules, clause: &'r Clause, Var(index): Var) -> &'r str {
    let inputs = rules.columns(clause.relation).iter().filter(|column| column.is_in).map(|column| &*column.name);
    let temporary = |at| inputs.chain(["counter", "position"].into_iter().cycle()).nth(at).unwrap_or_default();
    let variable = clause.variables.get(index as usize);
    variable.map_or_else(|| temporary(index as usize - clause.variables.len()), |variable| &variable.name)
}

impl<'r> Chain<'_, 'r> {
    /// Returns whether the body may have to wait.
    fn find_tallied(&mut self, body: &[Premise]) -> bool {
        let mut waits = false;
        for premise in body {
            waits |= match &premise.kind {
                PremiseKind::Atom(id, arguments) => self.is_recursive(*id) || self.lowering.rules.asks(*id, arguments),
                PremiseKind::Forall(forall) => {
                    let bodies = forall.alternatives.iter();
                    with_stack(|| bodies.fold(false, |any, body| self.find_tallied(body) | any))
                        && self.tallied.insert(forall)
                }
                _ => false,
            };
        }
        waits
    }

    fn hide(&mut self, block: &mut Block, operand: Operand) -> Var {
        let var = Var(self.next_hidden);
        self.next_hidden += 1;
        block.bind(var, operand);
        var
    }

    /// Targets share the work of their steps for as long as those are the same.
    fn reach(&mut self, mut link: Link<'r>, mut targets: Vec<Target<'r>>) {
        loop {
            self.stop_if_refuted(&mut link, &targets);
            targets.extract_if(.., |target| target.steps.is_empty()).for_each(|it| self.finish(&mut link, it.end));
            let Some(step) = targets.first().map(|target| target.steps[0]) else { return };
            let mut group: Vec<_> = targets.extract_if(.., |target| target.steps[0].is(step)).collect();
            group.iter_mut().for_each(|target| _ = target.steps.pop_front());
            if targets.is_empty() {
                (link, targets) = (with_stack(|| self.pass(link, step, &group)), group);
            } else {
                with_stack(|| {
                    let next = self.pass(link.clone(), step, &group);
                    self.reach(next, group);
                });
            }
        }
    }

    /// Answers are never withdrawn, so a negation that one already refutes need not be asked and waited for.
    fn stop_if_refuted(&mut self, link: &mut Link<'r>, targets: &[Target<'r>]) {
        let (here, later): (Vec<_>, Vec<_>) = targets.iter().partition(|target| target.steps.is_empty());
        if let [Target { end: End::Ask(ask), .. }] = here[..]
            && ask.is_negated
            && !ask.arguments.iter().any(Expr::computes)
            && !later.is_empty()
            && later.iter().all(|target| target.steps[0].is(Step::Premise(ask.premise)))
        {
            self.look_up_answer(link, *ask);
        }
    }

    fn finish(&mut self, link: &mut Link<'r>, end: End<'r>) {
        let (rules, mut block) = (self.lowering.rules, link.block.clone());
        let (table, row) = match end {
            End::Head => {
                block.site = self.lowering.site(&self.clause.location);
                let mut inputs = self.inputs.iter();
                let columns = self.clause.head.iter().zip(rules.columns(self.clause.relation));
                let row = columns.map(|(expr, column)| match column.is_in.then(|| inputs.next()).flatten() {
                    Some(&input) => block.evaluate(&Expr::Var(input)),
                    None => block.evaluate(expr),
                });
                (self.lowering.plan.relation(self.clause.relation).head(), row.collect())
            }
            End::Ask(ask) => {
                link.asked.push(ask.premise);
                block.site = self.lowering.site(&ask.premise.location);
                let row = block.evaluate_all(rules.inputs(ask.relation, ask.arguments));
                (self.lowering.plan.relation(ask.relation).goals, row)
            }
            End::Tick { tally, position, done } => {
                let (tally, position) = (block.evaluate(&Expr::Var(tally)), block.evaluate(&Expr::Var(position)));
                let saved = self.lowering.plan.table(done).arity;
                let first = block.allocate(saved);
                block.ops.push(Op::CountElement { counter: tally, position, first, saved });
                (done, (first..first + saved).map(Operand::Register).collect())
            }
        };
        self.write(link.source, block, table, row);
    }

    fn write(&mut self, source: Source, block: Block, table: TableId, row: Vec<Operand>) {
        self.lowering.add_rule(self.stratum, source, block, (table, row));
    }

    fn is_recursive(&self, relation: RelationId) -> bool {
        self.lowering.rules.relation(relation).stratum == self.stratum
    }

    fn pass(&mut self, mut link: Link<'r>, step: Step<'r>, rest: &[Target<'r>]) -> Link<'r> {
        let rules = self.lowering.rules;
        let (Step::Premise(premise) | Step::Enter(premise, _)) = step;
        link.block.site = self.lowering.site(&premise.location);
        if let Step::Enter(_, forall) = step {
            let (collections, _) = link.block.measure(&forall.range);
            link.block.enumerate(&forall.range, collections);
            return link;
        }
        match (&premise.kind, Ask::of(rules, premise)) {
            (PremiseKind::Atom(relation, arguments), _) if self.is_recursive(*relation) => {
                self.join(link, *relation, arguments, rest)
            }
            (_, Some(ask)) => self.await_lower(link, ask, rest),
            (PremiseKind::Forall(forall), _) if self.tallied.contains(&std::ptr::from_ref(forall)) => {
                self.tally(link, forall, rest)
            }
            _ => {
                link.block.premise(self.lowering, premise);
                link
            }
        }
    }

    /// The variables that `rest` will read.
    fn live(&self, rest: &[Target<'r>]) -> Vec<Var> {
        let rules = self.lowering.rules;
        let mut live: Vec<Var> = rest.iter().flat_map(|target| &target.steps).flat_map(|step| step.uses()).collect();
        for target in rest {
            match target.end {
                End::Head => {
                    let columns = self.clause.head.iter().zip(rules.columns(self.clause.relation));
                    live.extend(columns.filter(|(_, column)| !column.is_in).flat_map(|(expr, _)| expr.variables()));
                    live.extend(&self.inputs);
                }
                End::Ask(ask) => live.extend(ask.uses(rules)),
                End::Tick { tally, position, .. } => live.extend([tally, position]),
            }
        }
        live
    }

    /// Makes a table for `row` followed by the live variables, and the link that goes on from a row of it.
    fn carry(&mut self, link: &Link<'r>, role: Role, row: &mut Vec<Operand>, live: &[Var]) -> (TableId, Link<'r>) {
        let mut block = Block::new(0, link.block.site);
        for (var, operand) in live.iter().filter_map(|&var| Some((var, link.block.operand(var)?))) {
            if let Operand::Constant(_) = operand {
                block.bind(var, operand);
                continue;
            }
            let column = row.iter().position(|&carried| carried == operand).unwrap_or(row.len());
            row.extend((column == row.len()).then_some(operand));
            block.bind(var, Operand::Register(column));
        }
        block.registers = row.len();
        // A goal is asked once, so its rules rarely repeat a row. Plain rules project joins, and often do.
        let is_set = self.inputs.is_empty() && row.len() <= MAX_COLUMNS && !self.carries_all(link, row);
        let table = self.lowering.add_table(self.clause.relation, role, row.len(), is_set || row.is_empty());
        (table, Link { source: Source::Scan(table), block, asked: link.asked.clone(), settled: link.settled })
    }

    /// Whether `row` tells apart all the ways in which a rule can get through the link.
    fn carries_all(&self, link: &Link, row: &[Operand]) -> bool {
        let arity = |table| self.lowering.plan.table(table).arity;
        let is_carried = |register| row.contains(&Operand::Register(register));
        let is_told_apart = |op: &Op| match op {
            Op::Lookup { table, values, binds, .. } => {
                values.len() + binds.len() == arity(*table) && binds.iter().all(|bind| is_carried(bind.1))
            }
            Op::Items { .. } | Op::Entries { .. } => false,
            _ => true,
        };
        matches!(link.source, Source::Scan(table) if (0..arity(table)).all(is_carried))
            && link.block.ops.iter().all(is_told_apart)
    }

    fn join(
        &mut self,
        mut link: Link<'r>,
        relation: RelationId,
        arguments: &'r [Expr],
        rest: &[Target<'r>],
    ) -> Link<'r> {
        let answers = self.lowering.plan.relation(relation).recursive();
        let is_untouched = self.inputs.is_empty() && link.block.registers == 0 && link.block.ops.is_empty();
        let is_first =
            is_untouched && link.source == Source::Scan(self.lowering.plan.relation(self.clause.relation).goals);
        let (key, mut next) = if is_first && !self.lowering.rules.is_judgement(relation) {
            (0, Link { source: Source::Scan(answers), ..link })
        } else {
            let (key, mut row) = link.block.key(self.lowering, relation, arguments);
            let mut live = self.live(rest);
            let outputs = arguments.iter().enumerate().filter(|&(column, _)| !has_column(key, column));
            live.extend(outputs.flat_map(|(_, argument)| argument.variables()));
            let (waiting, next) = self.carry(&link, Role::Waiting, &mut row, &live);
            self.lowering.wait(self.stratum, waiting, answers, key);
            self.write(link.source, link.block, waiting, row);
            (key, Link { source: Source::Join { waiting, answers, key }, ..next })
        };
        let outputs = arguments.iter().enumerate().filter(|&(column, _)| !has_column(key, column));
        let outputs: Vec<_> = outputs.map(|(_, output)| (output, Operand::Register(next.block.allocate(1)))).collect();
        next.block.match_together(outputs);
        next
    }

    fn await_lower(&mut self, mut link: Link<'r>, ask: Ask<'r>, rest: &[Target<'r>]) -> Link<'r> {
        let asked = link.asked.iter().position(|&premise| std::ptr::eq(premise, ask.premise));
        if asked.is_none_or(|position| position >= link.settled) {
            if asked.is_none() {
                // The ask made on another branch of this rule may not be in time for this one's hold.
                self.finish(&mut link, End::Ask(ask));
            }
            let (mut row, live) = (Vec::new(), [self.live(rest), ask.premise.variables()].concat());
            let (held, next) = self.carry(&link, Role::Deferred, &mut row, &live);
            self.write(link.source, link.block, held, row);
            link = Link { settled: next.asked.len(), ..next };
        }
        self.look_up_answer(&mut link, ask);
        link
    }

    fn look_up_answer(&mut self, link: &mut Link<'r>, ask: Ask<'r>) {
        if ask.is_negated {
            let (ops, ()) = link.block.nested(|block| block.look_up(self.lowering, ask.relation, ask.arguments));
            link.block.ops.push(Op::Not(Deep(ops)));
        } else {
            link.block.look_up(self.lowering, ask.relation, ask.arguments);
        }
    }

    /// All elements of the `forall` proceed at once, and are counted as they succeed.
    fn tally(&mut self, mut link: Link<'r>, forall: &'r Forall, rest: &[Target<'r>]) -> Link<'r> {
        let (collections, size) = link.block.measure(&forall.range);
        let (mut saved, live) = (Vec::new(), self.live(rest));
        let (done, next) = self.carry(&link, Role::Waiting, &mut saved, &live);

        let mut empty = link.block.clone();
        empty.ops.push(Op::Equal(size, Operand::Constant(Value::count(0))));
        self.write(link.source, empty, done, saved.clone());

        let tally = link.block.compute(|out| Op::StartCounter { size, saved, out });
        let position = link.block.enumerate(&forall.range, collections);
        let (tally, position) = (self.hide(&mut link.block, tally), self.hide(&mut link.block, position));
        let end = End::Tick { tally, position, done };
        let bodies = forall.alternatives.iter();
        let targets: Vec<_> =
            bodies.map(|body| Target { steps: body.iter().map(Step::Premise).collect(), end }).collect();
        // Where the body forks, each branch would open a tally of its own, unless they all start from a table.
        let is_forall = |premise: &Premise| matches!(premise.kind, PremiseKind::Forall(_));
        if targets.len() > 1 || forall.alternatives.iter().flatten().any(is_forall) {
            let (mut row, live) = (Vec::new(), self.live(&targets));
            let (elements, each) = self.carry(&link, Role::Waiting, &mut row, &live);
            self.write(link.source, link.block, elements, row);
            link = each;
        }
        self.reach(link, targets);
        next
    }
}
