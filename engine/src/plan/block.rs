//! Turns expressions, patterns and the premises that need no waiting into operations on registers.
//!
//! Each register is written by one operation. A variable is only a name for the register or constant that first gave it
//! a value, so `x = y` with an unbound `x` costs nothing. `t = $Ptr(u), same(u, $Int)` becomes an `Unpack` of `t` into
//! a new register, which is named `u`, and a `Call` with that register and a constant.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::Lowering;
use super::{Columns, Labels, Op, Operand, Register, Site, TableId, has_column};
use crate::base::{Constructor, Deep, RelationId, Value, with_stack};
use crate::rules::{Builtin, Expr, ForallRange, Premise, PremiseKind, Var};

/// Operations so far, and where they leave each variable.
#[derive(Clone, Debug)]
pub(super) struct Block {
    pub ops: Vec<Op>,
    pub registers: usize,
    pub labels: Labels,
    operands: FxHashMap<Var, Operand>,
    /// In the order bound.
    bound: Vec<Var>,
    /// Where a fault in the next operations is reported.
    pub site: Site,
    /// Whether these are an aggregate's operations, in which it matters how often they succeed.
    is_counted: bool,
}

impl Block {
    pub fn new(registers: usize, site: Site) -> Block {
        let (ops, labels, operands, bound) = Default::default();
        Block { ops, registers, labels, operands, bound, site, is_counted: false }
    }

    pub fn operand(&self, var: Var) -> Option<Operand> {
        self.operands.get(&var).copied()
    }

    pub fn bind(&mut self, var: Var, operand: Operand) {
        if let Operand::Register(register) = operand {
            self.labels.0.push((register, var));
        }
        self.bound.extend(self.operands.insert(var, operand).is_none().then_some(var));
    }

    pub fn allocate(&mut self, count: usize) -> Register {
        self.registers += count;
        self.registers - count
    }

    pub fn compute(&mut self, op: impl FnOnce(Register) -> Op) -> Operand {
        let out = self.allocate(1);
        self.ops.push(op(out));
        Operand::Register(out)
    }

    fn builtin(&mut self, builtin: Builtin, operands: Vec<Operand>) -> Operand {
        let site = self.site;
        self.compute(|out| Op::Builtin { builtin, operands, out, site })
    }

    fn can_evaluate(&self, expr: &Expr) -> bool {
        expr.is_evaluable(&|var| self.operand(var).is_some())
    }

    pub fn evaluate_all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Operand> {
        with_stack(|| exprs.into_iter().map(|expr| self.evaluate(expr)).collect())
    }

    pub fn evaluate(&mut self, expr: &Expr) -> Operand {
        match expr {
            Expr::Var(var) => self.operand(*var).expect("the mode check binds each variable before its use"),
            Expr::Wildcard => unreachable!("the mode check allows `_` only in patterns"),
            Expr::Constant(value) => Operand::Constant(*value),
            Expr::Construct(constructor, fields) => {
                let fields = self.evaluate_all(fields);
                self.compute(|out| Op::Construct { constructor: *constructor, fields, out })
            }
            Expr::List(items, tail) => {
                let (items, tail) = (self.evaluate_all(items), with_stack(|| self.evaluate(tail)));
                self.compute(|out| Op::Prepend { items, tail, out })
            }
            Expr::Builtin(builtin, operands) => {
                let operands = self.evaluate_all(operands);
                self.builtin(*builtin, operands)
            }
            Expr::Call(function, arguments) => {
                let (arguments, site) = (self.evaluate_all(arguments), self.site);
                self.compute(|out| Op::Call { function: *function, arguments, out, site })
            }
        }
    }

    /// Matches patterns against values. Computed parts are compared last, as in `p(n + 1, n)` they may use a variable
    /// that a later pattern binds.
    pub fn match_together<'e>(&mut self, pairs: impl IntoIterator<Item = (&'e Expr, Operand)>) {
        let mut computed = Vec::new();
        pairs.into_iter().for_each(|(pattern, value)| self.destructure(pattern, value, &mut computed));
        for (expr, value) in computed {
            let wanted = self.evaluate(expr);
            self.ops.push(Op::Equal(value, wanted));
        }
    }

    fn destructure<'e>(&mut self, pattern: &'e Expr, value: Operand, computed: &mut Vec<(&'e Expr, Operand)>) {
        match pattern {
            Expr::Wildcard => {}
            Expr::Var(var) => match self.operand(*var) {
                Some(earlier) => self.ops.push(Op::Equal(value, earlier)),
                None => self.bind(*var, value),
            },
            Expr::Constant(constant) => self.ops.push(Op::Equal(value, Operand::Constant(*constant))),
            Expr::Construct(constructor, fields) => {
                let first = self.unpack(value, *constructor, fields.len());
                for (register, field) in (first..).zip(fields) {
                    with_stack(|| self.destructure(field, Operand::Register(register), computed));
                }
            }
            Expr::List(items, tail) => {
                let rest = items.iter().fold(value, |list, item| {
                    let head = self.unpack(list, Constructor::CONS, 2);
                    with_stack(|| self.destructure(item, Operand::Register(head), computed));
                    Operand::Register(head + 1)
                });
                with_stack(|| self.destructure(tail, rest, computed));
            }
            Expr::Builtin(..) | Expr::Call(..) => computed.push((pattern, value)),
        }
    }

    fn unpack(&mut self, term: Operand, constructor: Constructor, fields: usize) -> Register {
        let first = self.allocate(fields);
        self.ops.push(Op::Unpack { term, constructor, first, fields });
        first
    }

    /// The columns that an atom is looked up by, and their values. Two kinds are compared afterwards instead, as they
    /// are seldom worth an index: a judgement's last output, which is nearly always the only answer, and constants
    /// beside other keys.
    pub fn key(&mut self, lowering: &Lowering, relation: RelationId, arguments: &[Expr]) -> (Columns, Vec<Operand>) {
        let skips_last = lowering.rules.is_judgement(relation) || lowering.rules.relation(relation).join.is_some();
        let is_constant = |argument: &Expr| matches!(argument, Expr::Constant(_));
        let candidates = &arguments[..arguments.len().saturating_sub(usize::from(skips_last))];
        let skips_constants = candidates.iter().any(|argument| !is_constant(argument) && self.can_evaluate(argument));
        let (mut key, mut values) = (0, Vec::new());
        for (index, (argument, column)) in arguments.iter().zip(lowering.rules.columns(relation)).enumerate() {
            let is_skipped = index >= candidates.len() || (skips_constants && index > 0 && is_constant(argument));
            if (column.is_in || !is_skipped) && self.can_evaluate(argument) {
                key |= 1 << index;
                values.push(self.evaluate(argument));
            }
        }
        (key, values)
    }

    pub fn look_up(&mut self, lowering: &mut Lowering, relation: RelationId, arguments: &[Expr]) {
        let table: TableId = lowering.plan.relation(relation).facts;
        if lowering.rules.relation(relation).is_built && self.can_evaluate(&arguments[0]) {
            lowering.index(table, 1);
            return self.match_form(relation, arguments);
        }
        let (key, values) = self.key(lowering, relation, arguments);
        lowering.index(table, key);
        let is_needed = |&column: &usize| !has_column(key, column) && !matches!(arguments[column], Expr::Wildcard);
        let binds: Vec<_> = (0..arguments.len()).filter(is_needed).map(|column| (column, self.allocate(1))).collect();
        let lookup = Op::Lookup { table, key, values, binds: binds.clone() };
        // For `r(_, _)` one row is as good as all, and trying them all would multiply the work of what follows.
        let is_any_row = !self.is_counted && key == 0 && binds.is_empty() && !arguments.is_empty();
        self.ops.push(if is_any_row { Op::Not(Deep(vec![Op::Not(Deep(vec![lookup]))])) } else { lookup });
        self.match_together(binds.iter().map(|&(column, register)| (&arguments[column], Operand::Register(register))));
    }

    /// An atom about a node that may be built, and so be in no table.
    fn match_form(&mut self, form: RelationId, arguments: &[Expr]) {
        let node = self.evaluate(&arguments[0]);
        let (lists, first) = (vec![self.compute(|out| Op::Forms { form, node, out })], self.allocate(2));
        self.ops.push(Op::Items { lists, first });
        let fields = self.unpack(Operand::Register(first + 1), Constructor::of_form(form), arguments.len() - 1);
        self.match_together(arguments[1..].iter().zip((fields..).map(Operand::Register)));
    }

    /// Evaluates the collections of a `forall` and requires one size of them all, which it returns with them.
    pub fn measure(&mut self, range: &ForallRange) -> (Vec<Operand>, Operand) {
        let collections = match range {
            ForallRange::Lists(lists) => self.evaluate_all(lists.iter().map(|(_, list)| list)),
            ForallRange::Map(_, _, map) => vec![self.evaluate(map)],
        };
        let sizes: Vec<_> = collections.iter().map(|&each| self.builtin(Builtin::Length, vec![each])).collect();
        self.ops.extend(sizes[1..].iter().map(|&size| Op::Equal(sizes[0], size)));
        (collections, sizes[0])
    }

    /// Goes through the elements of a `forall`, and returns the position.
    pub fn enumerate(&mut self, range: &ForallRange, collections: Vec<Operand>) -> Operand {
        let first = self.registers;
        let (op, variables) = match range {
            ForallRange::Lists(lists) => (Op::Items { lists: collections, first }, lists.iter().map(|l| l.0).collect()),
            ForallRange::Map(key, value, _) => (Op::Entries { map: collections[0], first }, vec![*key, *value]),
        };
        self.allocate(1 + variables.len());
        self.ops.push(op);
        (first + 1..).zip(variables).for_each(|(register, var)| self.bind(var, Operand::Register(register)));
        Operand::Register(first)
    }

    /// The operations that `build` makes, taken out of the main line. The variables that it binds are forgotten.
    pub fn nested<T>(&mut self, build: impl FnOnce(&mut Block) -> T) -> (Vec<Op>, T) {
        let (ops, bound, site) = (std::mem::take(&mut self.ops), self.bound.len(), self.site);
        let result = with_stack(|| build(self));
        self.bound.drain(bound..).for_each(|var| _ = self.operands.remove(&var));
        self.site = site;
        (std::mem::replace(&mut self.ops, ops), result)
    }

    pub fn premises(&mut self, lowering: &mut Lowering, body: &[Premise]) {
        body.iter().for_each(|premise| self.premise(lowering, premise));
    }

    /// Any judgement in the premise is lower, and is solved on call.
    pub fn premise(&mut self, lowering: &mut Lowering, premise: &Premise) {
        self.site = lowering.site(&premise.location);
        match &premise.kind {
            PremiseKind::Atom(relation, arguments) => {
                if lowering.rules.asks(*relation, arguments) {
                    let inputs = self.evaluate_all(lowering.rules.inputs(*relation, arguments));
                    self.ops.push(Op::Solve { relation: *relation, inputs });
                }
                self.look_up(lowering, *relation, arguments);
            }
            PremiseKind::Holds(function, arguments) => {
                let (arguments, site) = (self.evaluate_all(arguments), self.site);
                self.compute(|out| Op::Call { function: *function, arguments, out, site });
            }
            PremiseKind::Equal(left, right) => {
                // Taking a term apart is cheaper than building one, so a term is the pattern if it can be.
                let right_is_term = matches!(right, Expr::Construct(..) | Expr::List(..));
                let right_is_value = self.can_evaluate(right) && !(right_is_term && self.can_evaluate(left));
                let (pattern, value) = if right_is_value { (left, right) } else { (right, left) };
                let value = self.evaluate(value);
                self.match_together([(pattern, value)]);
            }
            PremiseKind::Compare(comparison, left, right) => {
                let (left, right) = (self.evaluate(left), self.evaluate(right));
                self.ops.push(Op::Compare(*comparison, left, right));
            }
            PremiseKind::Item(item @ Expr::Var(_), Expr::Constant(list))
                if self.can_evaluate(item) && has_no_repeats(lowering, *list) =>
            {
                let item = self.evaluate(item);
                self.ops.push(Op::OneOf(item, lowering.rules.schema.constants.items(*list).collect()));
            }
            PremiseKind::Item(pattern, list) => {
                let (lists, first) = (vec![self.evaluate(list)], self.allocate(2));
                self.ops.push(Op::Items { lists, first });
                self.match_together([(pattern, Operand::Register(first + 1))]);
            }
            PremiseKind::Entry(key, value, map) if self.can_evaluate(key) => {
                let operands = self.evaluate_all([map, key]);
                let found = self.builtin(Builtin::Get, operands);
                self.match_together([(value, found)]);
            }
            PremiseKind::Entry(key, value, map) => {
                let (map, first) = (self.evaluate(map), self.allocate(3));
                self.ops.push(Op::Entries { map, first });
                self.match_together([(key, Operand::Register(first + 1)), (value, Operand::Register(first + 2))]);
            }
            PremiseKind::Not(body) => {
                let (ops, ()) = self.nested(|block| block.premises(lowering, body));
                self.ops.push(Op::Not(Deep(ops)));
            }
            PremiseKind::Forall(forall) => {
                let (collections, _) = self.measure(&forall.range);
                let (range, alternatives) = self.nested(|block| {
                    block.enumerate(&forall.range, collections);
                    let bodies = forall.alternatives.iter();
                    bodies.map(|body| block.nested(|block| block.premises(lowering, body)).0).collect()
                });
                self.ops.push(Op::All { range, alternatives: Deep(alternatives) });
            }
            PremiseKind::Aggregate(aggregate) => {
                let (body, term) = self.nested(|block| {
                    let was_counted = std::mem::replace(&mut block.is_counted, true);
                    block.premises(lowering, &aggregate.body);
                    block.is_counted = was_counted;
                    block.evaluate(&aggregate.term)
                });
                let (fold, is_keyed, site) = (aggregate.fold, aggregate.is_keyed, self.site);
                let result = self.compute(|out| Op::Aggregate { fold, body: Deep(body), term, is_keyed, out, site });
                self.match_together([(&Expr::Var(aggregate.result), result)]);
            }
        }
    }
}

/// An aggregate counts an item once for each position that it has.
fn has_no_repeats(lowering: &Lowering, list: Value) -> bool {
    let mut seen = FxHashSet::default();
    lowering.rules.schema.constants.items(list).all(|item| seen.insert(item))
}

/// What a predicate returns when it holds.
pub(super) const HOLDS: Operand = Operand::Constant(Value::NIL);
