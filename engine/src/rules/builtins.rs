//! The operators and built-in functions. Each is defined by one entry of the table below, which the parser, the type
//! and mode checks, the printers and both executors all read. To add a built-in, add an entry.

use std::cmp::Ordering;

use crate::base::tokens::read_number;
use crate::base::{Keep, Terms, Value};

/// Names a `.function` of one rule set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[doc(hidden)]
pub struct FunctionId(pub u32);

/// Everything about one built-in.
pub(crate) struct Definition {
    /// As it is written in a rule file, and printed.
    pub name: &'static str,
    pub syntax: Syntax,
    pub parameters: &'static [(&'static str, Sort)],
    pub result: Sort,
    pub modes: Modes,
    pub cost: Cost,
    pub evaluation: Evaluation,
}

/// How a use is written, in a rule file and in print.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Syntax {
    /// `a + b`, with its precedence. A higher number binds tighter.
    Infix(u8),
    /// `-a`.
    Prefix,
    /// `m[k]` or `m[k := v]`.
    Index,
    /// `keys(m)`.
    Call,
    /// `cat(a, b, c)`: a call with any number of arguments, which stands for nested calls with two.
    Variadic,
}

/// The type of an operand or result. `K` and `V` are type variables, which are new at each use.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    Number,
    Symbol,
    K,
    V,
    /// `List<K>`.
    Ks,
    /// `List<V>`.
    Vs,
    /// `Map<K, V>`.
    Map,
    /// Any list or map.
    Collection,
    /// The name of a function from two `V` to one. The [`Builtin`] itself holds it, so it is no operand.
    Merge,
}

/// In which directions a built-in can run. All of them run from known operands to a result.
#[derive(Clone, Copy)]
pub(crate) enum Modes {
    Function,
    /// Its result is 1 or 0, and it can also stand alone as a premise, which holds for 1.
    Test,
    /// Its result is a list, and a use stands for each item in turn.
    Generator,
    /// An unknown operand can be found by applying this to the result and the other operand. The flag says whether that
    /// holds for the second operand as well as the first. Derivations use it to get from `n + 1 = 5` to `n = 4`.
    Invertible(fn(i64, i64) -> Option<i64>, bool),
}

/// What a use takes from the run's budget, apart from the new terms that it makes. The work of reading the operands is
/// done even when the result has been made before, so it must be paid for too.
#[derive(Clone, Copy)]
pub(crate) enum Cost {
    /// Nothing, as it takes only about this many simple operations. Where it has to look into large numbers or other
    /// stored values after all, it costs one step.
    Constant(usize),
    OneStep,
    /// In proportion to the length of the first operand.
    PerItem,
    /// One step for so many bytes of the text of so many operands, in that order.
    PerBytes(usize, usize),
}

/// A result, no result (the premise fails), or the message of a fault.
pub(crate) type Computed = Result<Option<Value>, String>;

/// How the result is computed. Operands come in the order written.
#[derive(Clone, Copy)]
pub(crate) enum Evaluation {
    /// From two numbers, with no result on overflow. An operator with one operand gets it as both.
    Checked(fn(i64, i64) -> Option<i64>),
    /// Likewise, but it words its own faults.
    Partial(fn(i64, i64) -> Result<i64, String>),
    /// The first of two values if it stands in this order to the second, and otherwise the second.
    Choose(Ordering),
    /// From the store of terms, without adding to it.
    Read(fn(&Terms, &[Value]) -> Option<Value>),
    Build(fn(&mut Terms, &[Value]) -> Computed),
    /// The first number, the step and the length of a list of numbers. The evaluator builds it if it can afford to.
    Sequence(fn([i128; 3]) -> [i128; 3]),
    /// A combination of two maps, for which the evaluator calls the merging function.
    Combine(Keep),
}

/// Each entry is `Variant = name, syntax, (parameters) -> result, modes, cost, evaluation;`.
macro_rules! builtins {
    ($($(#[$doc:meta])* $variant:ident $(($merge:ident))? = $name:literal, $syntax:expr,
        ($($parameter:ident: $sort:ident),*) -> $result:ident, $modes:expr, $cost:expr, $evaluation:expr;)*) => {
        /// An operator or built-in function.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[doc(hidden)]
        pub enum Builtin { $($(#[$doc])* $variant $(($merge))?),* }

        impl Builtin {
            const ALL: &[Builtin] = &[$(Builtin::$variant $(($merge(0)))?),*];

            /// The built-in with this name, among those whose syntax `fits`. The parser asks this of nearly every
            /// token.
            #[inline]
            pub(crate) fn named(name: &str, fits: impl Fn(Syntax) -> bool) -> Option<Builtin> {
                use Syntax::*;
                match name { $($name if fits($syntax) => Some(Builtin::$variant $(($merge(0)))?),)* _ => None }
            }

            /// This is inlined so that compiled rules, where `self` is a constant, reduce to the evaluation itself.
            #[inline(always)]
            pub(crate) fn definition(self) -> &'static Definition {
                use {Cost::*, Evaluation::*, Modes::*, Syntax::*};
                match self {$(
                    Builtin::$variant { .. } => const { &Definition {
                        name: $name, syntax: $syntax, modes: $modes, cost: $cost, evaluation: $evaluation,
                        parameters: &[$((stringify!($parameter), Sort::$sort)),*], result: Sort::$result,
                    } },
                )*}
            }
        }
    };
}

/// The precedence of `^`. Prefix operators bind tighter than every other infix operator.
pub(crate) const POWER: u8 = 10;

builtins! {
    LogicalOr = "lor", Infix(1), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some((a != 0 || b != 0).into()));
    LogicalXor = "lxor", Infix(2), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some(((a != 0) != (b != 0)).into()));
    LogicalAnd = "land", Infix(3), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some((a != 0 && b != 0).into()));
    BitOr = "bor", Infix(4), (a: Number, b: Number) -> Number, Function, OneStep, Checked(|a, b| Some(a | b));
    BitXor = "bxor", Infix(5), (a: Number, b: Number) -> Number, Function, OneStep, Checked(|a, b| Some(a ^ b));
    BitAnd = "band", Infix(6), (a: Number, b: Number) -> Number, Function, OneStep, Checked(|a, b| Some(a & b));
    ShiftLeft = "bshl", Infix(7), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some(a << (b & 63)));
    ShiftRight = "bshr", Infix(7), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some(a >> (b & 63)));
    ShiftRightUnsigned = "bshru", Infix(7), (a: Number, b: Number) -> Number, Function, OneStep,
        Checked(|a, b| Some((a as u64 >> (b & 63)) as i64));
    Add = "+", Infix(8), (a: Number, b: Number) -> Number, Invertible(i64::checked_sub, true), Constant(1),
        Checked(i64::checked_add);
    Subtract = "-", Infix(8), (a: Number, b: Number) -> Number, Invertible(i64::checked_add, false), Constant(1),
        Checked(i64::checked_sub);
    Multiply = "*", Infix(9), (a: Number, b: Number) -> Number, Function, OneStep, Checked(i64::checked_mul);
    Divide = "/", Infix(9), (a: Number, b: Number) -> Number, Function, OneStep,
        Partial(|a, b| a.checked_div(divisor(a, b)?).ok_or_else(|| overflow(a, "/", b)));
    Remainder = "%", Infix(9), (a: Number, b: Number) -> Number, Function, OneStep,
        Partial(|a, b| Ok(a.wrapping_rem(divisor(a, b)?)));
    Power = "^", Infix(POWER), (a: Number, b: Number) -> Number, Function, OneStep, Checked(power);
    Negate = "-", Prefix, (a: Number) -> Number, Function, OneStep,
        Partial(|a, _| a.checked_neg().ok_or_else(|| format!("-({a}) overflows 64 bits")));
    BitNot = "bnot", Prefix, (a: Number) -> Number, Function, OneStep, Checked(|a, _| Some(!a));
    LogicalNot = "lnot", Prefix, (a: Number) -> Number, Function, OneStep, Checked(|a, _| Some((a == 0).into()));

    /// By the order of values, as is `Max`.
    Min = "min", Variadic, (a: V, b: V) -> V, Function, Constant(1), Choose(Ordering::Less);
    Max = "max", Variadic, (a: V, b: V) -> V, Function, Constant(1), Choose(Ordering::Greater);

    Cat = "cat", Variadic, (a: Symbol, b: Symbol) -> Symbol, Function, PerBytes(16, 2),
        Build(|terms, it| Ok(Some(terms.symbol(&[terms.text(it[0]), terms.text(it[1])].concat()))));
    Strlen = "strlen", Call, (text: Symbol) -> Number, Function, PerBytes(16, 1),
        Build(|terms, it| Ok(Some(terms.number(terms.text(it[0]).chars().count() as i64))));
    Substr = "substr", Call, (text: Symbol, start: Number, length: Number) -> Symbol, Function, PerBytes(16, 1),
        Build(substring);
    ToString = "to_string", Call, (number: Number) -> Symbol, Function, OneStep,
        Build(|terms, it| Ok(Some(terms.as_number(it[0]).map_or(it[0], |number| terms.symbol(&number.to_string())))));
    ToNumber = "to_number", Call, (text: Symbol) -> Number, Function, OneStep, Build(parse_number);
    Ord = "ord", Call, (value: V) -> Number, Function, OneStep,
        Build(|terms, it| Ok(Some(terms.number(terms.as_number(it[0]).unwrap_or(it[0].payload().into())))));
    Contains = "contains", Call, (part: Symbol, text: Symbol) -> Number, Test, PerBytes(16, 2),
        Read(|terms, it| Some(Value::count(terms.text(it[1]).contains(terms.text(it[0])).into())));
    /// Whether the whole text matches a regular expression.
    Match = "match", Call, (pattern: Symbol, text: Symbol) -> Number, Test, PerBytes(1, 2), Build(matches_whole);

    Length = "length", Call, (list: Collection) -> Number, Function, Constant(1),
        Read(|terms, it| Some(Value::count(terms.length(it[0]))));
    Append = "append", Variadic, (list: Vs, more: Vs) -> Vs, Function, PerItem,
        Build(|terms, it| Ok(Some(terms.prepend(&Vec::from_iter(terms.items(it[0])), it[1]))));
    Reverse = "reverse", Call, (list: Vs) -> Vs, Function, PerItem,
        Build(|terms, it| Ok(Some(terms.list(&Vec::from_iter(Vec::from_iter(terms.items(it[0])).into_iter().rev())))));

    Get = "[]", Index, (map: Map, key: K) -> V, Function, Constant(4), Read(|terms, it| terms.get(it[0], it[1]));
    Insert = "[:=]", Index, (map: Map, key: K, value: V) -> Map, Function, OneStep,
        Build(|terms, it| Ok(Some(terms.insert(it[0], it[1], it[2]))));
    Remove = "remove", Call, (map: Map, key: K) -> Map, Function, OneStep,
        Build(|terms, it| Ok(Some(terms.remove(it[0], it[1]))));
    Keys = "keys", Call, (map: Map) -> Ks, Function, PerItem,
        Build(|terms, it| Ok(Some(terms.list(&Vec::from_iter(terms.sorted_entries(it[0]).iter().map(|it| it.0))))));
    /// It has no result if the lists differ in length. Of two equal keys, the later wins.
    ToMap = "to_map", Call, (keys: Ks, values: Vs) -> Map, Function, PerItem, Build(zip_to_map);
    Union(FunctionId) = "union", Call, (a: Map, b: Map, merge: Merge) -> Map, Function, OneStep, Combine(Keep::Either);
    Intersect(FunctionId) = "intersect", Call, (a: Map, b: Map, merge: Merge) -> Map, Function, OneStep,
        Combine(Keep::Both);

    /// From `start` up to `end`, exclusive. A step that is 0, or left out, means 1 or -1, whichever leads to the end.
    Range = "range", Call, (start: Number, end: Number, step: Number) -> Number, Generator, OneStep, Sequence(range);
}

impl Builtin {
    /// Each built-in, with its definition.
    pub(crate) fn all() -> impl Iterator<Item = (Builtin, &'static Definition)> {
        Builtin::ALL.iter().map(|&builtin| (builtin, builtin.definition()))
    }

    /// The built-in that is called as `name(...)`.
    pub(crate) fn called(name: &str) -> Option<(Builtin, &'static Definition)> {
        Builtin::named(name, Syntax::is_call).map(|builtin| (builtin, builtin.definition()))
    }

    /// Its result, unless it needs an evaluator: see [`Evaluation::Sequence`] and [`Evaluation::Combine`].
    pub(crate) fn apply(self, terms: &mut Terms, operands: &[Value]) -> Computed {
        let number = |at: usize| terms.as_number(operands[at.min(operands.len() - 1)]).unwrap_or(0);
        let result = match self.definition().evaluation {
            Evaluation::Checked(apply) => {
                apply(number(0), number(1)).ok_or_else(|| overflow(number(0), self.definition().name, number(1)))?
            }
            Evaluation::Partial(apply) => apply(number(0), number(1))?,
            Evaluation::Choose(order) => {
                return Ok(Some(operands[usize::from(terms.compare(operands[0], operands[1]) != order)]));
            }
            Evaluation::Read(read) => return Ok(read(terms, operands)),
            Evaluation::Build(build) => return build(terms, operands),
            Evaluation::Sequence(_) | Evaluation::Combine(_) => return Ok(None),
        };
        Ok(Some(terms.number(result)))
    }

    /// The function that fills its [`Sort::Merge`] parameter, if it has one.
    pub(crate) fn merge(mut self) -> Option<FunctionId> {
        self.merge_mut().copied()
    }

    pub(crate) fn merge_mut(&mut self) -> Option<&mut FunctionId> {
        if let Builtin::Union(merge) | Builtin::Intersect(merge) = self { Some(merge) } else { None }
    }
}

impl Syntax {
    pub fn is_call(self) -> bool {
        matches!(self, Syntax::Call | Syntax::Variadic)
    }
}

fn overflow(a: i64, operator: &str, b: i64) -> String {
    format!("{a} {operator} {b} overflows 64 bits")
}

fn divisor(a: i64, b: i64) -> Result<i64, String> {
    if b == 0 { Err(format!("{a} is divided by zero")) } else { Ok(b) }
}

/// A negative power is rounded toward zero.
fn power(base: i64, exponent: i64) -> Option<i64> {
    match base {
        1 => Some(1),
        -1 => Some(if exponent % 2 == 0 { 1 } else { -1 }),
        _ if exponent < 0 => (base != 0).then_some(0),
        _ => base.checked_pow(u32::try_from(exponent).unwrap_or(u32::MAX)),
    }
}

fn substring(terms: &mut Terms, operands: &[Value]) -> Computed {
    let count = |at: usize| usize::try_from(terms.as_number(operands[at]).unwrap_or(0)).unwrap_or(usize::MAX);
    let part: String = terms.text(operands[0]).chars().skip(count(1)).take(count(2)).collect();
    Ok(Some(terms.symbol(&part)))
}

fn parse_number(terms: &mut Terms, operands: &[Value]) -> Computed {
    if terms.as_number(operands[0]).is_some() {
        return Ok(Some(operands[0]));
    }
    let text = terms.text(operands[0]);
    let signed = text.trim();
    let number = read_number(signed.starts_with('-'), signed.strip_prefix(['-', '+']).unwrap_or(signed));
    Ok(Some(terms.number(number.map_err(|_| format!("`to_number` cannot read {text:?} as a number"))?)))
}

fn matches_whole(terms: &mut Terms, operands: &[Value]) -> Computed {
    let pattern = terms.text(operands[0]);
    let whole = regex_lite::Regex::new(&format!("^(?:{pattern})$"));
    let whole = whole.map_err(|error| format!("{pattern:?} is not a regular expression: {error}"))?;
    Ok(Some(Value::count(whole.is_match(terms.text(operands[1])).into())))
}

fn zip_to_map(terms: &mut Terms, lists: &[Value]) -> Computed {
    let is_in_step = terms.length(lists[0]) == terms.length(lists[1]);
    Ok(is_in_step.then(|| terms.map(&Vec::from_iter(terms.items(lists[0]).zip(terms.items(lists[1]))))))
}

fn range([start, end, step]: [i128; 3]) -> [i128; 3] {
    let step = if step == 0 { (end - start).signum() | 1 } else { step };
    [start, step, ((end - start + step - step.signum()) / step).max(0)]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::notation::Printer;
    use crate::rules::{Expr, PremiseKind};
    use crate::testing::rules;

    /// A use of the built-in whose operands are variables named after their sorts.
    fn use_of(definition: &Definition) -> String {
        let variable = |sort| match sort {
            Sort::Number | Sort::V => "n",
            Sort::Symbol | Sort::K => "s",
            Sort::Ks => "ks",
            Sort::Vs | Sort::Collection => "vs",
            Sort::Map => "m",
            Sort::Merge => "first",
        };
        let (name, operands) = (definition.name, Vec::from_iter(definition.parameters.iter().map(|it| variable(it.1))));
        match definition.syntax {
            Syntax::Infix(_) => operands.join(&format!(" {name} ")),
            Syntax::Prefix => format!("{name}{}n", if name == "-" { "" } else { " " }),
            Syntax::Index => format!("m[{}]", operands[1..].join(" := ")),
            Syntax::Call | Syntax::Variadic => format!("{name}({})", operands.join(", ")),
        }
    }

    #[test]
    fn each_entry_is_parsed_checked_and_printed_as_it_says() {
        for (builtin, definition) in Builtin::all() {
            let text = use_of(definition);
            let rules = rules(&format!(
                ".function first(a: number, b: number): number\nfirst(a, _) = a.\n\
                 .decl r(in n: number, in s: symbol, in ks: List<symbol>, in vs: List<number>, \
                 in m: Map<symbol, number>)\n\
                 r(n, s, ks, vs, m) :- _ = {text}."
            ));
            let clause = &rules.clauses[0];
            let (PremiseKind::Equal(_, used) | PremiseKind::Item(_, used)) = &clause.body[0].kind else {
                panic!("{text}")
            };
            assert!(matches!(used, Expr::Builtin(found, _) if *found == builtin), "{text}");
            let printed = Printer::of_constants(&rules).schematic(&clause.variables, None).premise(&clause.body[0]);
            assert!(printed.strip_prefix("_ = ").unwrap_or(&printed) == text, "{printed}");
        }
    }

    #[test]
    fn an_inverse_undoes_its_operator() {
        let mut count = 0;
        for (_, definition) in Builtin::all() {
            if let (Modes::Invertible(undo, is_commutative), Evaluation::Checked(apply)) =
                (definition.modes, definition.evaluation)
            {
                assert_eq!(undo(apply(12, 5).unwrap(), 5), Some(12));
                assert_eq!(apply(12, 5) == apply(5, 12), is_commutative);
                count += 1;
            }
        }
        assert!(count > 0);
    }
}
