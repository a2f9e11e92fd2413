//! Lowers expressions, checking each against the type that its place needs.
//!
//! The wanted type is passed down from the column or operator around an expression, so a mismatch is reported at the
//! innermost part that is wrong. Terms without variables, such as `$Ptr($Int)`, are built once here and become
//! constants.

use super::Lowering;
use super::inference::{Shape, Ty};
use super::premises::Gathered;
use crate::base::{Constructor, Type, Value, with_stack};
use crate::rules::builtins::{Definition, Modes};
use crate::rules::check::declarations::Callee;
use crate::rules::core::{Builtin, Expr, PremiseKind};
use crate::rules::syntax::ast::{self, ExprKind, Name, Span};
use crate::rules::syntax::{Draft, counted};

/// What an expression with a mistake is lowered to. Anything would do, as the clause is then thrown away.
const AFTER_MISTAKE: Expr = Expr::Wildcard;

/// A check that waits until the rest of the clause has said more about a type.
pub(super) struct Deferred {
    pub span: Span,
    pub ty: Ty,
    pub need: Need,
}

pub(super) enum Need {
    /// `[a, b]` is a list or a record, and these are the places and types of its items.
    Brackets(Vec<(Span, Ty)>),
    /// `nil` must be of some record type.
    Record,
    /// The operand of `length` may be either.
    ListOrMap,
}

impl<'a> Lowering<'a, '_, '_> {
    pub fn of_type(&mut self, expr: &'a ast::Expr, ty: &Type) -> Expr {
        let wanted = self.inference.known(ty);
        self.expr(expr, wanted)
    }

    pub fn expr(&mut self, expr: &'a ast::Expr, wanted: Ty) -> Expr {
        with_stack(|| self.try_expr(expr, wanted)).unwrap_or(AFTER_MISTAKE)
    }

    fn try_expr(&mut self, expr: &'a ast::Expr, wanted: Ty) -> Option<Expr> {
        let span = expr.span;
        Some(match &expr.kind {
            ExprKind::Variable(name) => self.variable(name, wanted, span),
            ExprKind::Wildcard => {
                self.variables.mentions.push((None, span));
                Expr::Wildcard
            }
            ExprKind::Number(number) => {
                self.require_type(span, &Type::Number, wanted);
                Expr::Constant(self.context.constants.number(*number))
            }
            ExprKind::Symbol(text) => {
                self.require_type(span, &Type::Symbol, wanted);
                Expr::Constant(self.context.constants.symbol(text))
            }
            ExprKind::Nil => {
                self.deferred.push(Deferred { span, ty: wanted, need: Need::Record });
                Expr::Constant(Value::NIL)
            }
            ExprKind::EmptyMap => {
                let (key, value) = (self.inference.unknown(), self.inference.unknown());
                let map = self.inference.add(Shape::Map(key, value));
                self.require(span, map, wanted);
                Expr::Constant(Value::EMPTY_MAP)
            }
            ExprKind::Construct(name, fields) => self.construction(name, fields, wanted, span)?,
            ExprKind::Brackets(items, tail) => self.brackets(items, tail.as_deref(), wanted, span),
            ExprKind::Operator(operator, operands) => self.built_in(*operator, operands, wanted, span),
            ExprKind::Call(name, arguments) => self.call(name, arguments, wanted, span)?,
            ExprKind::Cast(value, ty) => {
                let ty = self.context.names.types.resolve(ty, self.context.problems)?;
                self.require_type(span, &ty, wanted);
                self.of_type(value, &ty)
            }
            ExprKind::Aggregate(fold, term, body) => {
                // In the checked rules an aggregate is a premise, so `1 + count : {...}` becomes `n = count : {...}`
                // and `1 + n`.
                let result = self.fresh("_", wanted);
                let aggregate = self.aggregate(*fold, term.as_deref(), body, result, span);
                self.define(result, aggregate, span);
                Expr::Var(result)
            }
            ExprKind::Comprehension(item, ranges, body) => {
                if let Some(over_map) = ranges.iter().find(|range| range.key.is_some()) {
                    self.error(over_map.collection.span, "a list comprehension goes through lists, and not maps")
                        .help("go through its keys: `for k in keys(m)`");
                    return None;
                }
                let (_, item_type) = self.require_list(span, wanted);
                let list = self.fresh("_", wanted);
                let comprehension = self.forall(ranges, body, Some(Gathered { item, item_type, list }))?;
                self.define(list, comprehension, span);
                Expr::Var(list)
            }
        })
    }

    /// Makes the two types equal, or reports that what stands at `span` has the wrong one.
    pub fn require(&mut self, span: Span, found: Ty, wanted: Ty) -> Option<Draft<'_>> {
        if self.inference.unify(found, wanted) {
            return None;
        }
        // An unknown unifies with anything, unless the occurs check or the limit on size fails.
        if [found, wanted].iter().any(|&ty| self.inference.shape(ty) == Shape::Unknown) {
            let message = format!("the type of {} would contain itself, or be too large", self.quoted(span));
            return Some(self.error(span, message));
        }
        let [found, wanted] = [found, wanted].map(|ty| self.inference.name(ty, &self.context.rules.schema));
        let help = match (found.as_str(), wanted.as_str()) {
            ("number", "symbol") => "convert it with `to_string`, or change the declared type",
            ("symbol", "number") => "convert it with `to_number`, or change the declared type",
            _ if wanted == format!("List<{found}>") => "put it in brackets to make a list of one",
            _ if found == format!("List<{wanted}>") => "take its items with `x in list` or `forall x in list`",
            _ => "check the order of the arguments against the declaration",
        };
        let message = format!("{} has type {found}, but {wanted} is needed here", self.quoted(span));
        Some(self.error(span, message).help(help))
    }

    fn require_type(&mut self, span: Span, found: &Type, wanted: Ty) {
        let found = self.inference.known(found);
        self.require(span, found, wanted);
    }

    /// Requires `wanted` to be a list, and returns the types of that list and of its items.
    fn require_list(&mut self, span: Span, wanted: Ty) -> (Ty, Ty) {
        let item = self.inference.unknown();
        let list = self.inference.add(Shape::List(item));
        self.require(span, list, wanted);
        (list, item)
    }

    fn quoted(&self, span: Span) -> String {
        const LONGEST: usize = 40;
        let text = self.context.problems.text(span);
        if text.len() > LONGEST || text.contains('\n') { "this".to_owned() } else { format!("`{text}`") }
    }

    fn variable(&mut self, name: &'a str, wanted: Ty, span: Span) -> Expr {
        let var = self.lookup_or_declare(name);
        let found = self.types[var.0 as usize];
        if !self.inference.unify(found, wanted) {
            let first = self.variables.mentions.iter().find(|(it, _)| *it == Some(var)).map(|(_, span)| *span);
            if let Some((mismatch, first)) = self.require(span, found, wanted).zip(first) {
                mismatch.related(first, format!("`{name}` is first used here"));
            }
        }
        self.variables.mentions.push((Some(var), span));
        Expr::Var(var)
    }

    fn construction(&mut self, name: &Name, fields: &'a [ast::Expr], wanted: Ty, span: Span) -> Option<Expr> {
        let (text, constructors) = (name.text.as_str(), &self.context.names.types.constructors);
        let Some(&(constructor, data, signature)) = constructors.get(text) else {
            self.context
                .problems
                .error(name.span, format!("there is no constructor `${text}`"))
                .help(format!("add it to a data type, as in `.type T += {text} {{}}`"))
                .suggest(&format!("${text}"), constructors.keys().map(|known| format!("${known}")));
            return None;
        };
        self.require_type(span, &Type::Data(data), wanted);
        self.context.has_arity(signature, "$", fields.len(), span).then_some(())?;
        let fields = self.arguments(fields, &self.context.rules.schema.declaration(constructor)?.fields);
        Some(self.construct(constructor, fields))
    }

    fn construct(&mut self, constructor: Constructor, fields: Vec<Expr>) -> Expr {
        match constants(&fields) {
            Some(values) => Expr::Constant(self.context.constants.construct(constructor, &values)),
            None => Expr::Construct(constructor, fields),
        }
    }

    fn list(&mut self, items: Vec<Expr>, tail: Expr) -> Expr {
        match (constants(&items), tail) {
            (Some(values), Expr::Constant(tail)) => Expr::Constant(self.context.constants.prepend(&values, tail)),
            (_, tail) => Expr::List(items, Box::new(tail)),
        }
    }

    /// Lowers `[a, b]` as a record or a list, whichever is wanted. If that is not known yet, the check is deferred.
    fn brackets(&mut self, items: &'a [ast::Expr], tail: Option<&'a ast::Expr>, wanted: Ty, span: Span) -> Expr {
        let empty = Expr::Constant(Value::EMPTY_LIST);
        match (self.inference.shape(wanted), tail) {
            (Shape::Simple(Type::Record(index)), None) if !self.fits_record(index, items.len(), span) => AFTER_MISTAKE,
            (Shape::Simple(Type::Record(index)), None) => {
                let fields = self.arguments(items, &self.context.rules.schema.records[index].fields);
                self.construct(Constructor::RECORD, fields)
            }
            (Shape::Unknown, None) => {
                let types: Vec<_> = items.iter().map(|item| (item.span, self.inference.unknown())).collect();
                let items = items.iter().zip(&types).map(|(item, (_, ty))| self.expr(item, *ty)).collect();
                self.deferred.push(Deferred { span, ty: wanted, need: Need::Brackets(types) });
                let is_record = self.late_records.contains(&span);
                if is_record { self.construct(Constructor::RECORD, items) } else { self.list(items, empty) }
            }
            _ => {
                let (list_type, item_type) = self.require_list(span, wanted);
                let items = items.iter().map(|item| self.expr(item, item_type)).collect();
                let tail = tail.map_or(empty, |tail| self.expr(tail, list_type));
                self.list(items, tail)
            }
        }
    }

    fn fits_record(&mut self, index: usize, given: usize, span: Span) -> bool {
        let record = &self.context.rules.schema.records[index];
        if record.fields.len() != given {
            let names: Vec<&str> = record.fields.iter().map(|field| field.name.as_str()).collect();
            let message = format!("the record `{}` has {}, not {given}", record.name, counted(names.len(), "field"));
            self.error(span, message).help(format!("write `[{}]`", names.join(", ")));
        }
        record.fields.len() == given
    }

    fn call(&mut self, name: &Name, arguments: &'a [ast::Expr], wanted: Ty, span: Span) -> Option<Expr> {
        let (text, rules) = (name.text.as_str(), self.context.rules);
        let declared = self.context.names.callees.get(text).copied();
        if let Some((Callee::Function(id), signature)) = declared
            && let Some(result) = &rules.function(id).result
        {
            self.context.has_arity(signature, "", arguments.len(), span).then_some(())?;
            self.require_type(span, result, wanted);
            return Some(Expr::Call(id, self.arguments(arguments, &rules.function(id).parameters)));
        }
        if let Some((Callee::Relation(form), signature)) = declared
            && rules.describes_nodes(form)
            // A declared relation has never hidden a built-in function, but a production does.
            && (Builtin::called(text).is_none() || self.context.names.implied.contains(&signature.name.span))
            && matches!(self.inference.shape(wanted), Shape::Unknown | Shape::Simple(Type::Node))
        {
            self.require_type(span, &Type::Node, wanted);
            self.context.has_fields(signature, "", &signature.fields[1..], arguments.len(), span).then_some(())?;
            return Some(Expr::Construct(
                Constructor::of_form(form),
                self.arguments(arguments, &rules.columns(form)[1..]),
            ));
        }
        if matches!(Builtin::called(text), Some((_, Definition { modes: Modes::Generator, .. }))) {
            // Anywhere but after `in`, it stands for each of its numbers in turn.
            self.require_type(span, &Type::Number, wanted);
            let (numbers, each) = (self.range(arguments, span), self.fresh("_", wanted));
            self.define(each, PremiseKind::Item(Expr::Var(each), numbers), span);
            return Some(Expr::Var(each));
        }
        match declared {
            Some((_, signature)) if Builtin::called(text).is_none() => {
                self.error(span, format!("`{text}` holds or fails, and gives no value"))
                    .related(signature.name.span, "declared here")
                    .help("make it a premise of its own, with a variable for any column that you need");
                None
            }
            _ => self.built_in_call(name, arguments, wanted, span),
        }
    }

    /// Runs the deferred checks. Those whose type is known go first, as each may reveal the types of others. When none
    /// is known, the last brackets to be lowered are taken to be a list, so outer brackets are settled before inner
    /// ones.
    pub fn settle_deferred(&mut self) {
        while !self.deferred.is_empty() {
            let is_known = |it: &Deferred| self.inference.shape(it.ty) != Shape::Unknown;
            let is_brackets = |it: &Deferred| matches!(it.need, Need::Brackets(_));
            let next = self.deferred.iter().rposition(is_known).or_else(|| self.deferred.iter().rposition(is_brackets));
            let deferred = self.deferred.remove(next.unwrap_or(0));
            self.settle(deferred);
        }
    }

    fn settle(&mut self, Deferred { span, ty, need }: Deferred) {
        let schema = &self.context.rules.schema;
        match (need, self.inference.shape(ty)) {
            (Need::Brackets(items), Shape::Simple(Type::Record(index))) => {
                if self.fits_record(index, items.len(), span) {
                    for ((span, found), field) in items.into_iter().zip(&schema.records[index].fields) {
                        let wanted = self.inference.known(&field.ty);
                        self.require(span, found, wanted);
                    }
                }
                self.late_records.insert(span);
            }
            (Need::Brackets(items), _) => {
                let (_, item_type) = self.require_list(span, ty);
                for (span, found) in items {
                    if let Some(mismatch) = self.require(span, found, item_type) {
                        mismatch.help("a list's items have one type; for a record of type `R`, write `as([...], R)`");
                    }
                }
            }
            (Need::Record, Shape::Simple(Type::Record(_)) | Shape::Unknown)
            | (Need::ListOrMap, Shape::List(_) | Shape::Map(..) | Shape::Unknown) => {}
            (Need::Record, _) => {
                let message = format!("`nil` is a record, but {} is needed here", self.inference.name(ty, schema));
                self.error(span, message).help("the empty list is `[]`, and the empty map is `{}`");
            }
            (Need::ListOrMap, _) => {
                let (text, ty) = (self.quoted(span), self.inference.name(ty, schema));
                self.error(span, format!("{text} has type {ty}, but a list or a map is needed here"))
                    .help("the length of a symbol is `strlen`");
            }
        }
    }
}

fn constants(parts: &[Expr]) -> Option<Vec<Value>> {
    parts.iter().map(|part| if let Expr::Constant(value) = part { Some(*value) } else { None }).collect()
}
