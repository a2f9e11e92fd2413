//! Checks a use of an operator or built-in function against its definition.

use super::Lowering;
use super::expressions::{Deferred, Need};
use super::inference::{Shape, Ty};
use crate::base::Type;
use crate::rules::builtins::{Sort, Syntax};
use crate::rules::core::{Builtin, Expr, FunctionId};
use crate::rules::syntax::ast::{self, ExprKind, Name, Span};
use crate::rules::syntax::counted;

impl<'a> Lowering<'a, '_, '_> {
    pub fn built_in_call(&mut self, name: &Name, arguments: &'a [ast::Expr], wanted: Ty, span: Span) -> Option<Expr> {
        let text = name.text.as_str();
        let Some((mut builtin, definition)) = Builtin::called(text) else {
            if matches!(text, "to_float" | "to_unsigned" | "itof" | "ftoi" | "itou" | "utoi" | "autoinc") {
                self.error(name.span, format!("`{text}` is not supported"));
            } else {
                let known: Vec<&str> = Builtin::all().filter(|it| it.1.syntax.is_call()).map(|it| it.1.name).collect();
                self.context.undeclared(name, ".function", &known);
            }
            return None;
        };
        let (given, is_variadic) = (arguments.len(), definition.syntax == Syntax::Variadic);
        let mut parameters: Vec<&str> = definition.parameters.iter().map(|parameter| parameter.0).collect();
        if is_variadic {
            parameters[1] = "...";
        }
        if given == 0 || (!is_variadic && given != parameters.len()) {
            let takes =
                if is_variadic { "at least 1 argument".to_owned() } else { counted(parameters.len(), "argument") };
            self.error(span, format!("`{text}` takes {takes}, but is given {given}"))
                .help(format!("write `{text}({})`", parameters.join(", ")));
            return None;
        }
        if is_variadic {
            let (_, ty) = self.signature(builtin);
            self.require(span, ty, wanted);
            let operands = arguments.iter().map(|argument| self.expr(argument, ty)).collect();
            return Some(balanced(builtin, operands));
        }
        if let Some(merge) = builtin.merge_mut() {
            *merge = self.merge_argument(&arguments[given - 1])?;
        }
        Some(self.built_in(builtin, arguments, wanted, span))
    }

    /// The function that `union` or `intersect` names in its last argument, which the parser took for a variable.
    fn merge_argument(&mut self, argument: &ast::Expr) -> Option<FunctionId> {
        let ExprKind::Variable(text) = &argument.kind else {
            self.error(argument.span, "the name of a function is needed here")
                .help("it merges the two values of a key");
            return None;
        };
        let name = Name { text: text.clone(), span: argument.span };
        self.context.names.merging_function(&name, self.context.rules, self.context.problems)
    }

    pub fn built_in(&mut self, builtin: Builtin, operands: &'a [ast::Expr], wanted: Ty, span: Span) -> Expr {
        let (parameters, result) = self.signature(builtin);
        if builtin.definition().parameters[0].1 == Sort::Collection {
            self.deferred.push(Deferred { span: operands[0].span, ty: parameters[0], need: Need::ListOrMap });
        }
        // The order of unification decides where a mismatch is reported. The type of `m[k]` comes from `m`, so the
        // operands go first and a wrong type is blamed on the whole. Other built-ins pass the wanted type inwards, so
        // the result goes first and a wrong operand is blamed.
        let gives_element = builtin.definition().result == Sort::V;
        if !gives_element {
            self.require(span, result, wanted);
        }
        let operands = operands.iter().zip(parameters).map(|(operand, ty)| self.expr(operand, ty)).collect();
        if gives_element {
            self.require(span, result, wanted);
        }
        Expr::Builtin(builtin, operands)
    }

    /// The types of the operands and of the result, with new unknowns for the type variables.
    fn signature(&mut self, builtin: Builtin) -> (Vec<Ty>, Ty) {
        let (definition, key, value) = (builtin.definition(), self.inference.unknown(), self.inference.unknown());
        if let Some(merge) = builtin.merge() {
            let merged = self.inference.known(&self.context.rules.function(merge).parameters[0].ty);
            self.inference.unify(value, merged);
        }
        let mut instance = |sort| match sort {
            Sort::Number => self.inference.known(&Type::Number),
            Sort::Symbol => self.inference.known(&Type::Symbol),
            Sort::K => key,
            Sort::V | Sort::Collection | Sort::Merge => value,
            Sort::Ks => self.inference.add(Shape::List(key)),
            Sort::Vs => self.inference.add(Shape::List(value)),
            Sort::Map => self.inference.add(Shape::Map(key, value)),
        };
        let operands = definition.parameters.iter().map(|parameter| parameter.1).filter(|&sort| sort != Sort::Merge);
        (operands.map(&mut instance).collect(), instance(definition.result))
    }
}

/// An associative operation on any number of operands, as a tree that stays shallow.
fn balanced(builtin: Builtin, mut operands: Vec<Expr>) -> Expr {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let right = operands.split_off(operands.len() / 2);
    Expr::Builtin(builtin, vec![balanced(builtin, operands), balanced(builtin, right)])
}
