//! The names and types of operators and built-in functions.

use super::Lowering;
use super::expressions::{Deferred, Need};
use super::inference::{Shape, Ty};
use crate::rules::core::{Builtin, Expr, FunctionId};
use crate::rules::syntax::ast::{self, ExprKind, Name, Span};
use crate::rules::syntax::counted;

/// Each name, its meaning and its parameters. A last parameter `...` stands for any number more.
const FUNCTIONS: &[(&str, Builtin, &[&str])] = &[
    ("min", Builtin::Min, &["a", "..."]),
    ("max", Builtin::Max, &["a", "..."]),
    ("cat", Builtin::Cat, &["a", "..."]),
    ("strlen", Builtin::Strlen, &["text"]),
    ("substr", Builtin::Substr, &["text", "start", "length"]),
    ("to_string", Builtin::ToString, &["number"]),
    ("to_number", Builtin::ToNumber, &["text"]),
    ("ord", Builtin::Ord, &["value"]),
    ("contains", Builtin::Contains, &["part", "text"]),
    ("match", Builtin::Match, &["pattern", "text"]),
    ("length", Builtin::Length, &["list"]),
    ("append", Builtin::Append, &["list", "..."]),
    ("reverse", Builtin::Reverse, &["list"]),
    ("remove", Builtin::Remove, &["map", "key"]),
    ("keys", Builtin::Keys, &["map"]),
    ("to_map", Builtin::ToMap, &["keys", "values"]),
    ("union", Builtin::Union(FunctionId(0)), &["a", "b", "merge"]),
    ("intersect", Builtin::Intersect(FunctionId(0)), &["a", "b", "merge"]),
];

pub(super) fn is_built_in(name: &str) -> bool {
    FUNCTIONS.iter().any(|(known, ..)| *known == name)
}

impl<'a> Lowering<'a, '_, '_> {
    pub fn built_in_call(&mut self, name: &Name, arguments: &'a [ast::Expr], wanted: Ty, span: Span) -> Option<Expr> {
        let text = name.text.as_str();
        let Some(&(_, builtin, parameters)) = FUNCTIONS.iter().find(|(known, ..)| *known == text) else {
            if matches!(text, "to_float" | "to_unsigned" | "itof" | "ftoi" | "itou" | "utoi" | "autoinc") {
                self.error(name.span, format!("`{text}` is not supported"));
            } else {
                let known: Vec<&str> = FUNCTIONS.iter().map(|(name, ..)| *name).chain(["range"]).collect();
                self.context.undeclared(name, ".function", &known);
            }
            return None;
        };
        let (given, is_variadic) = (arguments.len(), parameters.ends_with(&["..."]));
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
        Some(match builtin {
            Builtin::Union(_) | Builtin::Intersect(_) => {
                let merge = self.merge_argument(&arguments[2])?;
                let builtin = if text == "union" { Builtin::Union(merge) } else { Builtin::Intersect(merge) };
                self.built_in(builtin, &arguments[..2], wanted, span)
            }
            _ => self.built_in(builtin, arguments, wanted, span),
        })
    }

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
        if builtin == Builtin::Length {
            self.deferred.push(Deferred { span: operands[0].span, ty: parameters[0], need: Need::ListOrMap });
        }
        // A lookup's type comes from its map; what makes a list or map passes its wanted type inwards.
        if builtin != Builtin::Get {
            self.require(span, result, wanted);
        }
        let operands = operands.iter().zip(parameters).map(|(operand, ty)| self.expr(operand, ty)).collect();
        if builtin == Builtin::Get {
            self.require(span, result, wanted);
        }
        Expr::Builtin(builtin, operands)
    }

    /// The types of the operands, padded to three, and of the result.
    fn signature(&mut self, builtin: Builtin) -> ([Ty; 3], Ty) {
        let [number, symbol, key, value] =
            [Shape::Number, Shape::Symbol, Shape::Unknown, Shape::Unknown].map(|shape| self.inference.add(shape));
        let [keys, values, map] =
            [Shape::List(key), Shape::List(value), Shape::Map(key, value)].map(|shape| self.inference.add(shape));
        match builtin {
            Builtin::Min | Builtin::Max => ([value; 3], value),
            Builtin::Cat => ([symbol; 3], symbol),
            Builtin::Strlen | Builtin::ToNumber | Builtin::Contains | Builtin::Match => ([symbol; 3], number),
            Builtin::Substr => ([symbol, number, number], symbol),
            Builtin::ToString => ([number; 3], symbol),
            Builtin::Ord | Builtin::Length => ([value; 3], number),
            Builtin::Append | Builtin::Reverse => ([values; 3], values),
            Builtin::Get => ([map, key, value], value),
            Builtin::Insert | Builtin::Remove => ([map, key, value], map),
            Builtin::Keys => ([map; 3], keys),
            Builtin::ToMap => ([keys, values, values], map),
            Builtin::Union(merge) | Builtin::Intersect(merge) => {
                let merged = self.inference.known(&self.context.rules.function(merge).parameters[0].ty);
                self.inference.unify(value, merged);
                ([map; 3], map)
            }
            _ => ([number; 3], number),
        }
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
