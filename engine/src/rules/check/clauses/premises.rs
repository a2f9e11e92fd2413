//! Lowers premises, and decides which body each variable belongs to.
//!
//! Negations, `forall`s and aggregates have bodies of their own. A variable belongs to the outermost body that mentions
//! it outside any nested body. In `!(edge(x, y), red(y)), node(x)`, `x` belongs to the clause and `y` is local to the
//! negation. It does not matter that `node(x)` comes last: the variables of a body are all declared before any premise
//! is lowered, so the order of premises never changes what a rule means.

use super::inference::{Shape, Ty};
use super::{Lowering, MAX_GOALS};
use crate::base::{Type, with_stack};
use crate::rules::builtins::Modes;
use crate::rules::check::alternatives::{Conjunct, MAX_PREMISES};
use crate::rules::check::declarations::Callee;
use crate::rules::core::{Builtin, Collect, Comparison, Expr, Forall, ForallRange, Premise, PremiseKind, Purpose, Var};
use crate::rules::syntax::ast::{self, ExprKind, Literal, LiteralKind, Membership, Name, Span};

/// What a list comprehension makes of each element, and the variable for the list of those.
#[derive(Clone, Copy)]
pub(super) struct Gathered<'a> {
    pub item: &'a ast::Expr,
    pub item_type: Ty,
    pub list: Var,
}

/// A made-up variable, what it is equal to, and their type.
type Equation<'a> = (Var, &'a ast::Expr, Ty);

impl<'a> Lowering<'a, '_, '_> {
    pub fn declare_in(&mut self, expr: &'a ast::Expr, is_wanted: impl Fn(&str) -> bool) {
        expr.walk(&mut |part| {
            if let Some(name) = part.as_variable().filter(|name| is_wanted(name)) {
                self.lookup_or_declare(name);
            }
        });
    }

    pub fn declare_in_body(&mut self, body: &[Conjunct<'a>]) {
        body.iter().for_each(|conjunct| self.declare_in_premise(conjunct, false));
    }

    /// Declares the variables that a premise gives to the body that it stands in.
    ///
    /// As in Soufflé, a lone negated premise has no local variables. Otherwise `!a(x)` with a mistyped `x` would
    /// silently mean that `a` is empty. Names that start with `_` are exempt.
    fn declare_in_premise(&mut self, conjunct: &Conjunct<'a>, is_negated: bool) {
        let is_wanted = |name: &str| !(is_negated && name.starts_with('_'));
        match (&conjunct.literal.kind, &**conjunct.denied) {
            (LiteralKind::Not(_), [only]) => with_stack(|| self.declare_in_premise(only, true)),
            (LiteralKind::Forall(all, _), _) => {
                all.iter().for_each(|range| self.declare_in(&range.collection, is_wanted))
            }
            (kind, _) => kind.expressions().into_iter().for_each(|expr| self.declare_in(expr, is_wanted)),
        }
    }

    /// Runs `lower` in a body of its own, and returns that body.
    pub fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (Vec<Premise>, T) {
        let (outer, mark) = (std::mem::take(&mut self.body), self.scope.mark());
        self.depth += 1;
        let result = with_stack(|| lower(self));
        self.depth -= 1;
        self.scope.restore(mark);
        (std::mem::replace(&mut self.body, outer), result)
    }

    pub fn conjunction(&mut self, body: &[Conjunct<'a>]) {
        self.declare_in_body(body);
        body.iter().for_each(|conjunct| self.premise(conjunct));
    }

    pub fn push(&mut self, kind: PremiseKind, span: Span) {
        let is_outer = |var| self.variables[var].depth <= self.depth;
        self.body.push(Premise::new(kind, self.context.problems.locate(span), is_outer));
    }

    /// Adds a premise that nobody wrote, which says what the made-up variable `var` stands for.
    pub fn define(&mut self, var: Var, kind: PremiseKind, span: Span) {
        self.push(kind, span);
        self.body.last_mut().into_iter().for_each(|premise| premise.purpose = Purpose::Defines(var));
    }

    /// Adds the premise, after any that are hoisted out of it.
    pub fn premise(&mut self, conjunct: &Conjunct<'a>) {
        self.context.premises += 1;
        if self.context.premises > MAX_PREMISES {
            if self.context.premises == MAX_PREMISES + 1 {
                self.context.too_large(self.context.rule.body.span);
            }
            return;
        }
        let (first, span) = (self.body.len(), conjunct.literal.span);
        let kind = match &conjunct.literal.kind {
            LiteralKind::Atom(name, arguments) => self.atom(name, arguments, span),
            LiteralKind::Equal(left, right) => Some(self.equation(left, right)),
            LiteralKind::Compare(comparison, left, right) => Some(self.comparison(*comparison, left, right, span)),
            LiteralKind::In(membership) => Some(self.membership(membership)),
            LiteralKind::Not(_) => Some(self.negation(&conjunct.denied)),
            LiteralKind::Forall(ranges, body) => self.forall(ranges, body, None),
            LiteralKind::All(_) | LiteralKind::Any(_) => None,
        };
        kind.into_iter().for_each(|kind| self.push(kind, span));
        let message = conjunct.wording.message.and_then(|text| self.message(text));
        let at = conjunct.wording.at.and_then(|name| self.blamed(name));
        for premise in &mut self.body[first..] {
            (premise.message, premise.at) = (message.clone(), at);
        }
    }

    fn negation(&mut self, denied: &[Conjunct<'a>]) -> PremiseKind {
        let (body, ()) = self.nested(|inner| match denied {
            // Its variables were declared with the outermost negation.
            [only] if matches!(only.literal.kind, LiteralKind::Not(_)) => inner.premise(only),
            _ => inner.conjunction(denied),
        });
        PremiseKind::Not(body)
    }

    fn atom(&mut self, name: &Name, arguments: &'a [ast::Expr], span: Span) -> Option<PremiseKind> {
        let (text, rules) = (name.text.as_str(), self.context.rules);
        let Some(&(callee, signature)) = self.context.names.callees.get(text) else {
            let tests = Builtin::all().filter(|it| matches!(it.1.modes, Modes::Test)).map(|it| it.1.name);
            let tests: Vec<&str> = tests.collect();
            if !tests.contains(&text) {
                self.context.undeclared(name, ".decl", &tests);
                return None;
            }
            // A built-in test such as `contains` gives 1 if it holds, so as a premise it becomes an equation.
            let number = self.inference.known(&Type::Number);
            let test = self.built_in_call(name, arguments, number, span)?;
            return Some(PremiseKind::Equal(test, Expr::Constant(self.context.constants.number(1))));
        };
        match callee {
            _ if !self.context.has_arity(signature, "", arguments.len(), span) => None,
            Callee::Relation(id) if rules.is_judgement(id) && !self.count_goal(span) => None,
            Callee::Relation(id) => Some(PremiseKind::Atom(id, self.arguments(arguments, rules.columns(id)))),
            Callee::Function(id) if rules.function(id).result.is_none() => {
                Some(PremiseKind::Holds(id, self.arguments(arguments, &rules.function(id).parameters)))
            }
            Callee::Function(_) => {
                self.error(span, format!("`{text}` gives a value, so a call of it is not a premise"))
                    .help(format!("write `x = {text}(...)`, or `_ = {text}(...)` to say only that it has one"));
                None
            }
        }
    }

    /// Counts a premise that is a judgement, and returns whether the clause is still within the limit.
    fn count_goal(&mut self, span: Span) -> bool {
        self.goals += 1;
        if self.goals == MAX_GOALS + 1 {
            self.error(span, format!("this rule has more than {MAX_GOALS} judgements as premises, which is the limit"))
                .help("move some into a judgement of their own");
        }
        self.goals <= MAX_GOALS
    }

    fn equation(&mut self, left: &'a ast::Expr, right: &'a ast::Expr) -> PremiseKind {
        if let (ExprKind::Variable(name), ExprKind::Aggregate(fold, term, body)) = (&left.kind, &right.kind) {
            let result = self.lookup_or_declare(name);
            self.variables.mentions.push((Some(result), left.span));
            return self.aggregate(*fold, term.as_deref(), body, result, right.span);
        }
        let (left, right) = self.both(left, right);
        PremiseKind::Equal(left, right)
    }

    /// Lowers two expressions that must have one type. The first sets the type, and a mismatch is blamed on the second.
    /// Brackets and `nil` do not show their own type, so they go second.
    fn both(&mut self, left: &'a ast::Expr, right: &'a ast::Expr) -> (Expr, Expr) {
        let ty = self.inference.unknown();
        if matches!(left.kind, ExprKind::Brackets(..) | ExprKind::Nil) {
            let right = self.expr(right, ty);
            return (self.expr(left, ty), right);
        }
        (self.expr(left, ty), self.expr(right, ty))
    }

    fn comparison(&mut self, how: Comparison, left: &'a ast::Expr, right: &'a ast::Expr, span: Span) -> PremiseKind {
        // `t != $Struct(_)` cannot be evaluated as a comparison. It means `!(t = $Struct(_))`.
        let is_pattern = |side: &ast::Expr| side.has_wildcard() && !matches!(side.kind, ExprKind::Wildcard);
        let denies_match = how == Comparison::NotEqual && (is_pattern(left) || is_pattern(right));
        let (left, right) = self.both(left, right);
        // A form has to be matched too, as no parsed node is equal to a built one.
        if denies_match || (how == Comparison::NotEqual && (left.matches_forms() || right.matches_forms())) {
            return PremiseKind::Not(self.nested(|inner| inner.push(PremiseKind::Equal(left, right), span)).0);
        }
        PremiseKind::Compare(how, left, right)
    }

    fn membership(&mut self, membership: &'a Membership) -> PremiseKind {
        let (collection, key_type, element_type) = self.collection(membership);
        let key = membership.key.as_ref().map(|key| self.expr(key, key_type));
        let element = self.expr(&membership.element, element_type);
        match key {
            Some(key) => PremiseKind::Entry(key, element, collection),
            None => PremiseKind::Item(element, collection),
        }
    }

    /// What stands after `in`, and the types of its keys and elements.
    fn collection(&mut self, Membership { key, collection, .. }: &'a Membership) -> (Expr, Ty, Ty) {
        let [found, key_type, element_type] = [(); 3].map(|()| self.inference.unknown());
        let shape = if key.is_some() { Shape::Map(key_type, element_type) } else { Shape::List(element_type) };
        let wanted = self.inference.add(shape);
        let lowered = match &collection.kind {
            ExprKind::Call(name, bounds) if self.is_range(&name.text) => {
                let list = self.inference.known(&Type::List(Type::Number.into()));
                self.inference.unify(found, list);
                self.range(bounds, collection.span)
            }
            ExprKind::Brackets(..) => self.expr(collection, wanted),
            _ => self.expr(collection, found),
        };
        if let Some(mismatch) = self.require(collection.span, found, wanted) {
            mismatch.help("write `x in list` for a list, and `key -> value in map` for a map");
        }
        (lowered, key_type, element_type)
    }

    /// Whether a call is of the built-in `range`, which a declaration of that name hides.
    fn is_range(&self, name: &str) -> bool {
        name == Builtin::Range.definition().name && self.context.names.callee(name).is_none()
    }

    pub fn range(&mut self, bounds: &'a [ast::Expr], span: Span) -> Expr {
        if !matches!(bounds.len(), 2 | 3) {
            self.error(span, format!("`range` takes 2 or 3 arguments, but is given {}", bounds.len()))
                .help("write `range(start, end)` or `range(start, end, step)`");
        }
        let mut operands: Vec<Expr> = bounds.iter().map(|bound| self.of_type(bound, &Type::Number)).collect();
        // A step that is left out is passed as 0.
        operands.resize(3, Expr::Constant(self.context.constants.number(0)));
        Expr::Builtin(Builtin::Range, operands)
    }

    /// A `forall` or, if something is `gathered`, a list comprehension.
    pub fn forall(
        &mut self,
        ranges: &'a [Membership],
        body: &'a Literal,
        gathered: Option<Gathered<'a>>,
    ) -> Option<PremiseKind> {
        if let Some(over_map) = ranges.iter().find(|range| range.key.is_some()).filter(|_| ranges.len() > 1) {
            self.error(over_map.collection.span, "only lists can be walked in step")
                .help("nest one `forall` in another");
            return None;
        }
        let collections: Vec<_> = ranges.iter().map(|range| self.collection(range)).collect();
        let bodies = self.context.alternatives(body);
        let (_, (elements, alternatives, collects)) = self.nested(|inner| {
            // Each element gets a new variable. If a pattern stands in its place, or a name that an earlier range of
            // this `forall` has taken, the variable is anonymous and the body matches it.
            let (first, mut elements, mut patterns) = (Var(inner.types.len() as u32), Vec::new(), Vec::new());
            for (range, &(_, key_type, element_type)) in ranges.iter().zip(&collections) {
                let key = range.key.as_ref().map(|key| (key, key_type));
                for (pattern, ty) in key.into_iter().chain([(&range.element, element_type)]) {
                    let is_new = |name: &&str| inner.scope.lookup(name).is_none_or(|var| var < first);
                    let name = pattern.as_variable().filter(is_new);
                    let var = inner.fresh(name.unwrap_or("_"), ty);
                    elements.push(var);
                    if name.is_none() && !matches!(pattern.kind, ExprKind::Wildcard) {
                        patterns.push((var, pattern, ty));
                    }
                }
            }
            let item = gathered.map(|it| (inner.fresh("_", it.item_type), it.item, it.item_type));
            let alternatives = bodies.iter().map(|body| inner.forall_alternative(&patterns, body, item)).collect();
            (elements, alternatives, item.zip(gathered).map(|((item, ..), it)| Collect { item, list: it.list }))
        });
        let mut collections = collections.into_iter().map(|(collection, ..)| collection);
        let range = match ranges.first()?.key {
            Some(_) => ForallRange::Map(elements[0], elements[1], collections.next()?),
            None => ForallRange::Lists(elements.into_iter().zip(collections).collect()),
        };
        Some(PremiseKind::Forall(Forall { range, alternatives, collects }))
    }

    /// One alternative of the body of a `forall`. Every element must match its pattern, so those equations come first.
    /// The equation for the `item` of a comprehension comes last.
    fn forall_alternative(
        &mut self,
        patterns: &[Equation<'a>],
        body: &[Conjunct<'a>],
        item: Option<Equation<'a>>,
    ) -> Vec<Premise> {
        let mark = self.scope.mark();
        let equate = |lowering: &mut Self, &(var, expr, ty): &Equation<'a>| {
            let lowered = lowering.expr(expr, ty);
            lowering.define(var, PremiseKind::Equal(Expr::Var(var), lowered), expr.span);
        };
        patterns.iter().for_each(|pattern| equate(self, pattern));
        self.conjunction(body);
        item.iter().for_each(|item| equate(self, item));
        self.scope.restore(mark);
        std::mem::take(&mut self.body)
    }
}
