//! Cuts one rule as written into plan rules, at each premise whose answers may come later.
//!
//! ```text
//! type(g, e, $Int) :- add(e, a, b), type(g, a, $Int), type(g, b, $Int).
//! ```
//!
//! This cannot run as one join, as nothing is known of `a` until it has been asked. So it becomes a *chain*:
//!
//! ```text
//! type_goal(g, a), type_goal(g, b), ADD_1(g, a, b, e) <- type_goal(g, e), add(e, a, b).
//! ADD_2(g, b, e)                                      <- ADD_1(g, a, b, e), type(g, a, $Int).
//! type(g, e, $Int)                                    <- ADD_2(g, b, e), type(g, b, $Int).
//! ```
//!
//! Each line is a *segment*. It starts from a new row of one table, or from a new pair of a waiting row and an answer.
//! It runs the premises that need no waiting, and writes the variables that are still needed to a table from which the
//! next segment starts. A segment is added to the plan once for each row that it writes, and `Lowering::add_rule` makes
//! one rule of those that differ only in their heads.
//!
//! A rule has several things to write, its *targets*: the head, and each sub-goal. The module `demand` says which
//! premises must hold before each. Above, both sub-goals need only `add`, so they are asked at once. Targets share a
//! segment for as long as they need the same premises. Where they differ the chain forks, so in general it is a tree.
//!
//! There are three ways to wait. For a relation of the same stratum, the rule is joined with its answers as they come
//! (`join`). For a lower judgement, the rule is deferred until that stratum has finished, and then looks the answers up
//! (`defer_to_lower`). That cannot serve for the same stratum, which would be waiting for itself. For a `forall`
//! whose body waits, the rule counts the elements that hold (`count_elements`).

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::block::Block;
use super::demand::{self, Step, SubGoal};
use super::lower::Lowering;
use super::{Labels, Op, Operand, Role, Source, TableId, has_column};
use crate::base::{Deep, RelationId, Value, with_stack};
use crate::rules::{Clause, Expr, Forall, MAX_COLUMNS, Premise, PremiseKind, Rules, Var};

/// A row that a rule writes, and the steps that must still be taken before it does.
#[derive(Clone)]
struct Target<'r> {
    steps: VecDeque<Step<'r>>,
    end: End<'r>,
}

#[derive(Clone, Copy)]
enum End<'r> {
    Head,
    Ask(SubGoal<'r>),
    /// One element of a `forall` holds. When all do, the rule goes on from the table `done`.
    Count {
        counter: Var,
        position: Var,
        done: TableId,
    },
}

/// The plan rule that is being built.
#[derive(Clone)]
struct Segment<'r> {
    source: Source,
    block: Block,
    /// The premises whose goals have been asked on the way here.
    asked: Vec<&'r Premise>,
    /// How many of those were asked before the rule was last deferred. Lower strata have run since, so if these are
    /// lower judgements they have all their answers, and the rule need not be deferred again for them.
    answered: usize,
}

/// A table between two segments, and the second of them.
type Carried<'r> = (TableId, Segment<'r>);

struct Chain<'a, 'r> {
    lowering: &'a mut Lowering<'r>,
    clause: &'r Clause,
    stratum: usize,
    /// Temporaries that hold the goal's inputs. The head copies them, rather than building its patterns again.
    inputs: Vec<Var>,
    next_temporary: u32,
    /// The `forall`s whose elements may have to wait for an answer. Any other is a plain loop.
    counted: FxHashSet<*const Forall>,
    /// For the table from which a rule goes on after such a `forall`, the variables in its columns.
    saved: FxHashMap<TableId, Labels>,
}

pub(super) fn lower_clause<'r>(lowering: &mut Lowering<'r>, clause: &'r Clause) {
    let (rules, relation) = (lowering.rules, clause.relation);
    let patterns: Vec<&Expr> = rules.inputs(relation, &clause.head).collect();
    let mut block = Block::new(patterns.len(), lowering.site(&clause.location));
    let source = Source::Scan(lowering.plan.relation(relation).goals);
    let (stratum, next_temporary) = (rules.relation(relation).stratum, clause.variables.len() as u32);
    let (inputs, counted, saved) = Default::default();
    let mut chain = Chain { lowering, clause, stratum, inputs, next_temporary, counted, saved };
    chain.find_counted(&clause.body);
    chain.inputs = (0..patterns.len()).map(|input| chain.temporary(&mut block, Operand::Register(input))).collect();
    block.match_together(patterns.iter().copied().zip((0..).map(Operand::Register)));

    let given: Vec<Var> = patterns.iter().flat_map(|pattern| pattern.variables()).collect();
    let goals = demand::sub_goals(rules, &clause.body, &given);
    let mut targets: Vec<_> =
        goals.into_iter().map(|(steps, goal)| Target { steps: steps.into(), end: End::Ask(goal) }).collect();
    targets.push(Target { steps: clause.body.iter().map(Step::Premise).collect(), end: End::Head });
    chain.reach(Segment { source, block, asked: Vec::new(), answered: 0 }, targets);
}

/// The name of a clause's variable, or of a temporary. Those are numbered after the variables: one for each `in`
/// column, and then a counter and a position for each `forall` that is counted.
pub(crate) fn name_of<'r>(rules: &'r Rules, clause: &'r Clause, Var(index): Var) -> &'r str {
    let inputs = rules.columns(clause.relation).iter().filter(|column| column.is_in).map(|column| &*column.name);
    let temporary = |at| inputs.chain(["counter", "position"].into_iter().cycle()).nth(at).unwrap_or_default();
    let variable = clause.variables.get(index as usize);
    variable.map_or_else(|| temporary(index as usize - clause.variables.len()), |variable| &variable.name)
}

impl<'r> Chain<'_, 'r> {
    /// Fills `counted`, and returns whether the body may have to wait.
    fn find_counted(&mut self, body: &[Premise]) -> bool {
        let mut waits = false;
        for premise in body {
            waits |= match &premise.kind {
                PremiseKind::Atom(id, arguments) => self.is_recursive(*id) || self.lowering.rules.asks(*id, arguments),
                PremiseKind::Forall(forall) => {
                    let bodies = forall.alternatives.iter();
                    with_stack(|| bodies.fold(false, |any, body| self.find_counted(body) | any))
                        && self.counted.insert(forall)
                }
                _ => false,
            };
        }
        waits
    }

    fn temporary(&mut self, block: &mut Block, operand: Operand) -> Var {
        let var = Var(self.next_temporary);
        self.next_temporary += 1;
        block.bind(var, operand);
        var
    }

    /// Extends the segment until every target is written. In each turn, the targets with no steps left are written, and
    /// those that have the same next step as the first take it together. If others are left, the chain forks there.
    fn reach(&mut self, mut segment: Segment<'r>, mut targets: Vec<Target<'r>>) {
        loop {
            self.stop_if_refuted(&mut segment, &targets);
            targets.extract_if(.., |target| target.steps.is_empty()).for_each(|it| self.finish(&mut segment, it.end));
            let Some(step) = targets.first().map(|target| target.steps[0]) else { return };
            let mut group: Vec<_> = targets.extract_if(.., |target| target.steps[0].is(step)).collect();
            group.iter_mut().for_each(|target| _ = target.steps.pop_front());
            if targets.is_empty() {
                (segment, targets) = (with_stack(|| self.take_step(segment, step, &group)), group);
            } else {
                with_stack(|| {
                    let next = self.take_step(segment.clone(), step, &group);
                    self.reach(next, group);
                });
            }
        }
    }

    /// Where a rule is about to ask `j(x)` only to go on with `!j(x)`, it first tests the negation. An answer is never
    /// withdrawn, so if there is one already, the rule has failed and need not ask and wait. The test is made again
    /// after the wait, so this only saves work.
    fn stop_if_refuted(&mut self, segment: &mut Segment<'r>, targets: &[Target<'r>]) {
        let (here, later): (Vec<_>, Vec<_>) = targets.iter().partition(|target| target.steps.is_empty());
        if let [Target { end: End::Ask(goal), .. }] = here[..]
            && goal.is_negated
            && !goal.arguments.iter().any(Expr::computes)
            && !later.is_empty()
            && later.iter().all(|target| target.steps[0].is(Step::Premise(goal.premise)))
        {
            self.look_up_answer(segment, *goal);
        }
    }

    /// Adds a plan rule that is the segment so far, with this target as its head.
    fn finish(&mut self, segment: &mut Segment<'r>, end: End<'r>) {
        let (rules, mut block) = (self.lowering.rules, segment.block.clone());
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
            End::Ask(goal) => {
                segment.asked.push(goal.premise);
                block.site = self.lowering.site(&goal.premise.location);
                let row = block.evaluate_all(rules.inputs(goal.relation, goal.arguments));
                (self.lowering.plan.relation(goal.relation).goals, row)
            }
            End::Count { counter, position, done } => {
                let (counter, position) = (block.evaluate(&Expr::Var(counter)), block.evaluate(&Expr::Var(position)));
                let saved = self.lowering.plan.table(done).arity;
                let first = block.allocate(saved);
                block.labels.0.extend(self.saved[&done].0.iter().map(|&(column, var)| (first + column, var)));
                block.ops.push(Op::CountElement { counter, position, first, saved });
                (done, (first..first + saved).map(Operand::Register).collect())
            }
        };
        self.write(segment.source, block, table, row);
    }

    fn write(&mut self, source: Source, block: Block, table: TableId, row: Vec<Operand>) {
        self.lowering.add_rule(self.stratum, source, block, (table, row));
    }

    fn is_recursive(&self, relation: RelationId) -> bool {
        self.lowering.rules.relation(relation).stratum == self.stratum
    }

    /// Adds one step to the segment. If the step has to wait, that segment ends, and the next one is returned.
    fn take_step(&mut self, mut segment: Segment<'r>, step: Step<'r>, rest: &[Target<'r>]) -> Segment<'r> {
        let rules = self.lowering.rules;
        let (Step::Premise(premise) | Step::Enter(premise, _)) = step;
        segment.block.site = self.lowering.site(&premise.location);
        // On the way to a sub-goal inside a `forall`, the elements are only gone through. They are counted on the fork
        // that leads to the rule's conclusion.
        if let Step::Enter(_, forall) = step {
            let (collections, _) = segment.block.measure(&forall.range);
            segment.block.enumerate(&forall.range, collections);
            return segment;
        }
        match (&premise.kind, SubGoal::of(rules, premise)) {
            (PremiseKind::Atom(relation, arguments), _) if self.is_recursive(*relation) => {
                self.join(segment, *relation, arguments, rest)
            }
            (_, Some(goal)) => self.defer_to_lower(segment, goal, rest),
            (PremiseKind::Forall(forall), _) if self.counted.contains(&std::ptr::from_ref(forall)) => {
                self.count_elements(segment, forall, rest)
            }
            _ => {
                segment.block.premise(self.lowering, premise);
                segment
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
                End::Ask(goal) => live.extend(goal.uses(rules)),
                End::Count { counter, position, .. } => live.extend([counter, position]),
            }
        }
        live
    }

    /// Makes the table between two segments, and returns it with the second segment.
    ///
    /// `row` is what the first segment will write to the table. The caller puts in it the key that is waited for, if
    /// there is one. This adds a column for each `live` variable that is not already among those.
    fn carry(&mut self, from: &Segment<'r>, role: Role, row: &mut Vec<Operand>, live: &[Var]) -> Carried<'r> {
        let mut block = Block::new(0, from.block.site);
        for (var, operand) in live.iter().filter_map(|&var| Some((var, from.block.operand(var)?))) {
            if let Operand::Constant(_) = operand {
                block.bind(var, operand);
                continue;
            }
            let column = row.iter().position(|&carried| carried == operand).unwrap_or(row.len());
            row.extend((column == row.len()).then_some(operand));
            block.bind(var, Operand::Register(column));
        }
        block.registers = row.len();
        let column_of = |register| row.iter().position(|&carried| carried == Operand::Register(register));
        block.labels.0 = from.block.labels.0.iter().filter_map(|&(at, var)| Some((column_of(at)?, var))).collect();
        // Finding repeated rows costs a hash for each. A judgement's goal is asked once, so its rules rarely repeat a
        // row, and a repeat only does its work again: the table of facts at the end refuses it. The rule of a relation
        // without `in` columns can repeat a row very often if it drops variables, so there the table is a set, unless
        // it is too wide to be indexed. A table without columns is always one, as that costs nothing.
        let is_set = self.inputs.is_empty() && row.len() <= MAX_COLUMNS && !self.carries_all(from, row);
        let table = self.lowering.add_table(self.clause.relation, role, row.len(), is_set || row.is_empty());
        let (asked, answered) = (from.asked.clone(), from.answered);
        (table, Segment { source: Source::Scan(table), block, asked, answered })
    }

    /// Whether `row` keeps all that the segment has read, so that different ways through it give different rows.
    fn carries_all(&self, segment: &Segment, row: &[Operand]) -> bool {
        let arity = |table| self.lowering.plan.table(table).arity;
        let is_carried = |register| row.contains(&Operand::Register(register));
        let is_told_apart = |op: &Op| match op {
            Op::Lookup { table, values, binds, .. } => {
                values.len() + binds.len() == arity(*table) && binds.iter().all(|bind| is_carried(bind.1))
            }
            Op::Items { .. } | Op::Entries { .. } => false,
            _ => true,
        };
        matches!(segment.source, Source::Scan(table) if (0..arity(table)).all(is_carried))
            && segment.block.ops.iter().all(is_told_apart)
    }

    /// An atom of a relation in the same stratum. The rule waits, and the next segment starts at each pair of a waiting
    /// row and a fact with its key.
    fn join(
        &mut self,
        mut segment: Segment<'r>,
        relation: RelationId,
        arguments: &'r [Expr],
        rest: &[Target<'r>],
    ) -> Segment<'r> {
        let answers = self.lowering.plan.relation(relation).recursive();
        let is_untouched = self.inputs.is_empty() && segment.block.registers == 0 && segment.block.ops.is_empty();
        let is_first =
            is_untouched && segment.source == Source::Scan(self.lowering.plan.relation(self.clause.relation).goals);
        // If this is the first premise of a rule without inputs, as in `path(a, c) :- path(a, b), ...`, there are no
        // variables to keep in a waiting row. The rule just starts from each new fact.
        let (key, mut next) = if is_first && !self.lowering.rules.is_judgement(relation) {
            (0, Segment { source: Source::Scan(answers), ..segment })
        } else {
            let (key, mut row) = segment.block.key(self.lowering, relation, arguments);
            let mut live = self.live(rest);
            let outputs = arguments.iter().enumerate().filter(|&(column, _)| !has_column(key, column));
            live.extend(outputs.flat_map(|(_, argument)| argument.variables()));
            let (waiting, next) = self.carry(&segment, Role::Waiting, &mut row, &live);
            self.lowering.wait(self.stratum, waiting, answers, key);
            self.write(segment.source, segment.block, waiting, row);
            (key, Segment { source: Source::Join { waiting, answers, key }, ..next })
        };
        let outputs = arguments.iter().enumerate().filter(|&(column, _)| !has_column(key, column));
        let outputs: Vec<_> = outputs.map(|(_, output)| (output, Operand::Register(next.block.allocate(1)))).collect();
        next.block.match_together(outputs);
        next
    }

    /// A goal of a lower judgement. Deferring lets the lower stratum solve the goals of all such rules in one run, and
    /// afterwards they have all their answers, which a negation needs.
    fn defer_to_lower(&mut self, mut segment: Segment<'r>, goal: SubGoal<'r>, rest: &[Target<'r>]) -> Segment<'r> {
        let asked = segment.asked.iter().position(|&premise| std::ptr::eq(premise, goal.premise));
        if asked.is_none_or(|position| position >= segment.answered) {
            if asked.is_none() {
                // Another fork of the chain asks this goal, but perhaps in a later round. This fork would then find no
                // answers and fail wrongly, so it asks too.
                self.finish(&mut segment, End::Ask(goal));
            }
            let (mut row, live) = (Vec::new(), [self.live(rest), goal.premise.variables()].concat());
            let (deferred, next) = self.carry(&segment, Role::Deferred, &mut row, &live);
            self.write(segment.source, segment.block, deferred, row);
            segment = Segment { answered: next.asked.len(), ..next };
        }
        self.look_up_answer(&mut segment, goal);
        segment
    }

    fn look_up_answer(&mut self, segment: &mut Segment<'r>, goal: SubGoal<'r>) {
        if goal.is_negated {
            let (ops, ()) = segment.block.nested(|block| block.look_up(self.lowering, goal.relation, goal.arguments));
            segment.block.ops.push(Op::Not(Deep(ops)));
        } else {
            segment.block.look_up(self.lowering, goal.relation, goal.arguments);
        }
    }

    /// A `forall` whose body may have to wait. It starts a counter, which saves the live variables, and all elements go
    /// through the body at once as a chain of their own. The last to arrive writes the saved variables to the table
    /// `done`, from which the returned segment starts. An empty list has no last element, so it writes there directly.
    /// Each element carries its position, so that it counts once even if its body holds in two ways.
    fn count_elements(&mut self, mut segment: Segment<'r>, forall: &'r Forall, rest: &[Target<'r>]) -> Segment<'r> {
        let (collections, size) = segment.block.measure(&forall.range);
        let (mut saved, live) = (Vec::new(), self.live(rest));
        let (done, next) = self.carry(&segment, Role::Waiting, &mut saved, &live);

        self.saved.insert(done, next.block.labels.clone());

        let mut empty = segment.block.clone();
        empty.ops.push(Op::Equal(size, Operand::Constant(Value::count(0))));
        self.write(segment.source, empty, done, saved.clone());

        let counter = segment.block.compute(|out| Op::StartCounter { size, saved, out });
        let position = segment.block.enumerate(&forall.range, collections);
        let (counter, position) =
            (self.temporary(&mut segment.block, counter), self.temporary(&mut segment.block, position));
        let end = End::Count { counter, position, done };
        let bodies = forall.alternatives.iter();
        let targets: Vec<_> =
            bodies.map(|body| Target { steps: body.iter().map(Step::Premise).collect(), end }).collect();
        // Where the body forks, each fork would start a counter of its own, unless they all start from a table.
        let is_forall = |premise: &Premise| matches!(premise.kind, PremiseKind::Forall(_));
        if targets.len() > 1 || forall.alternatives.iter().flatten().any(is_forall) {
            let (mut row, live) = (Vec::new(), self.live(&targets));
            let (elements, each) = self.carry(&segment, Role::Waiting, &mut row, &live);
            self.write(segment.source, segment.block, elements, row);
            segment = each;
        }
        self.reach(segment, targets);
        next
    }
}
