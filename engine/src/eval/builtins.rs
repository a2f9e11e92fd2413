//! The built-in functions and comparisons.

use super::Database;
use crate::base::terms::Terms;
use crate::base::tokens::read_number;
use crate::base::value::Value;
use crate::plan::Site;
use crate::rules::{Builtin, Comparison, FunctionId};

/// A result, no result (the premise fails), or the message of a fault.
type Computed = Result<Option<Value>, String>;

/// Making this many words of terms costs as much of the budget as one fact.
const WORDS_PER_FACT: usize = 4;
/// What it costs to make a list again, for each of its items.
const STEPS_PER_ITEM: usize = 4;

impl Database<'_> {
    #[inline]
    pub(crate) fn compare(&self, comparison: Comparison, left: Value, right: Value) -> bool {
        let order = || match (left.as_small(), right.as_small()) {
            (Some(left), Some(right)) => left.cmp(&right),
            _ => self.terms.borrow().compare(left, right),
        };
        match comparison {
            Comparison::NotEqual => left != right,
            Comparison::Less => order().is_lt(),
            Comparison::LessOrEqual => order().is_le(),
            Comparison::Greater => order().is_gt(),
            Comparison::GreaterOrEqual => order().is_ge(),
        }
    }

    /// The commonest cases are spelt out, so that compiled rules reduce to them.
    #[inline(always)]
    pub(crate) fn builtin(&self, builtin: Builtin, operands: &[Value], site: Option<Site>) -> Option<Value> {
        let small =
            |combine: fn(i64, i64) -> i64| Value::small(combine(operands[0].as_small()?, operands[1].as_small()?));
        let quick = match builtin {
            Builtin::Get => return self.get(operands[0], operands[1]),
            Builtin::Length => return Some(self.length(operands[0])),
            Builtin::Add => small(|a, b| a + b),
            Builtin::Subtract => small(|a, b| a - b),
            Builtin::Min => small(i64::min),
            Builtin::Max => small(i64::max),
            _ => None,
        };
        quick.or_else(|| self.compute(builtin, operands, site))
    }

    #[inline(never)]
    fn get(&self, map: Value, key: Value) -> Option<Value> {
        self.terms.borrow().get(map, key)
    }

    #[inline]
    fn length(&self, collection: Value) -> Value {
        Value::count(self.terms.borrow().length(collection))
    }

    #[inline(never)]
    fn compute(&self, builtin: Builtin, operands: &[Value], site: Option<Site>) -> Option<Value> {
        if !self.step(steps(&self.terms.borrow(), builtin, operands)) {
            return None;
        }
        let size_before = self.terms.borrow().size();
        let computed = match builtin {
            Builtin::Union(merge) => Ok(self.combine(operands[0], operands[1], Keep::Either, merge, 0, site)),
            Builtin::Intersect(merge) => Ok(self.combine(operands[0], operands[1], Keep::Both, merge, 0, site)),
            Builtin::Range => self.range(operands),
            _ => on_terms(&mut self.terms.borrow_mut(), builtin, operands),
        };
        self.spend((self.terms.borrow().size() - size_before) / WORDS_PER_FACT);
        computed.unwrap_or_else(|message| {
            self.fault(site, message);
            None
        })
    }

    fn range(&self, operands: &[Value]) -> Computed {
        let mut terms = self.terms.borrow_mut();
        let [start, end, step] = [0, 1, 2].map(|at| i128::from(number(&terms, operands.get(at))));
        let step = if step == 0 { (end - start).signum() | 1 } else { step };
        let count = ((end - start + step - step.signum()) / step).max(0);
        if count > i128::from(self.shared.budget) {
            return Err(format!("a range of {count} numbers is past the limit on facts (--max-facts raises it)"));
        }
        if !self.step(STEPS_PER_ITEM * count as usize) {
            return Ok(None);
        }
        let items: Vec<Value> = (0..count).map(|at| terms.number((start + at * step) as i64)).collect();
        Ok(Some(terms.list(&items)))
    }

    /// The union or intersection of two maps that stand `depth` levels below their roots.
    fn combine(
        &self,
        a: Value,
        b: Value,
        keep: Keep,
        merge: FunctionId,
        depth: u32,
        site: Option<Site>,
    ) -> Option<Value> {
        if a == b {
            return Some(a);
        }
        if a == Value::EMPTY_MAP || b == Value::EMPTY_MAP {
            let other = if a == Value::EMPTY_MAP { b } else { a };
            return Some(if keep == Keep::Either { other } else { Value::EMPTY_MAP });
        }
        let leaves = [a, b].map(|map| self.terms.borrow().as_leaf(map));
        if let [Some((key, left)), Some((other_key, right))] = leaves
            && key == other_key
        {
            let merged = self.call(merge, [left, right], site)?;
            return Some(self.terms.borrow_mut().leaf(key, merged));
        }
        let [mut children, others] = [a, b].map(|map| self.terms.borrow().children(map, depth));
        // Every merge is tried even after one fails, as the order of keys must not decide which faults are met.
        let (mut is_whole, mut entries) = (true, self.terms.borrow().length(a));
        let can_change = |child, other| child != other && (other != Value::EMPTY_MAP || keep == Keep::Both);
        for (child, other) in children.iter_mut().zip(others).filter(|(child, other)| can_change(**child, *other)) {
            match self.combine(*child, other, keep, merge, depth + 1, site) {
                Some(combined) => {
                    let terms = self.terms.borrow();
                    entries = entries + terms.length(combined) - terms.length(std::mem::replace(child, combined));
                }
                None => is_whole = false,
            }
        }
        is_whole.then(|| self.terms.borrow_mut().branch(&children, entries))
    }
}

/// Which keys a combination of two maps has.
#[derive(Clone, Copy, PartialEq)]
enum Keep {
    Either,
    Both,
}

/// The work of reading the operands, which is done even if the result has been made before.
fn steps(terms: &Terms, builtin: Builtin, operands: &[Value]) -> usize {
    const BYTES_PER_STEP: usize = 16;
    let bytes = |count: usize| operands[..count].iter().map(|&symbol| terms.text(symbol).len()).sum::<usize>();
    match builtin {
        Builtin::Append | Builtin::Reverse | Builtin::Keys | Builtin::ToMap => {
            STEPS_PER_ITEM * terms.length(operands[0])
        }
        Builtin::Strlen | Builtin::Substr => bytes(1) / BYTES_PER_STEP,
        Builtin::Cat | Builtin::Contains => bytes(2) / BYTES_PER_STEP,
        Builtin::Match => bytes(2),
        _ => 1,
    }
}

fn number(terms: &Terms, value: Option<&Value>) -> i64 {
    value.and_then(|&value| terms.as_number(value)).unwrap_or(0)
}

fn on_terms(terms: &mut Terms, builtin: Builtin, operands: &[Value]) -> Computed {
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let items = |terms: &Terms, list: Value| terms.items(list).collect::<Vec<_>>();
    Ok(Some(match builtin {
        Builtin::Min => std::cmp::min_by(first, last, |&a, &b| terms.compare(a, b)),
        Builtin::Max => std::cmp::max_by(first, last, |&a, &b| terms.compare(a, b)),
        Builtin::Append => terms.prepend(&items(terms, first), last),
        Builtin::Reverse => terms.list(&items(terms, first).into_iter().rev().collect::<Vec<_>>()),
        Builtin::Insert => terms.insert(first, operands[1], last),
        Builtin::Remove => terms.remove(first, last),
        Builtin::Keys => terms.list(&terms.sorted_entries(first).iter().map(|entry| entry.0).collect::<Vec<_>>()),
        Builtin::ToMap if terms.length(first) != terms.length(last) => return Ok(None),
        Builtin::ToMap => terms.map(&terms.items(first).zip(terms.items(last)).collect::<Vec<_>>()),
        Builtin::Ord => terms.number(terms.as_number(first).unwrap_or(i64::from(first.payload()))),
        Builtin::Cat => terms.symbol(&[terms.text(first), terms.text(last)].concat()),
        Builtin::Strlen => terms.number(terms.text(first).chars().count() as i64),
        Builtin::Substr => {
            let [start, length] =
                [1, 2].map(|at| usize::try_from(number(terms, operands.get(at))).unwrap_or(usize::MAX));
            terms.symbol(&terms.text(first).chars().skip(start).take(length).collect::<String>())
        }
        Builtin::ToString => terms.as_number(first).map_or(first, |number| terms.symbol(&number.to_string())),
        Builtin::ToNumber if terms.as_number(first).is_some() => first,
        Builtin::ToNumber => {
            let text = terms.text(first);
            let signed = text.trim();
            let number = read_number(signed.starts_with('-'), signed.strip_prefix(['-', '+']).unwrap_or(signed));
            terms.number(number.map_err(|_| format!("`to_number` cannot read {text:?} as a number"))?)
        }
        Builtin::Contains => Value::count(usize::from(terms.text(last).contains(terms.text(first)))),
        Builtin::Match => {
            let pattern = terms.text(first);
            let whole = regex_lite::Regex::new(&format!("^(?:{pattern})$"));
            let whole = whole.map_err(|error| format!("{pattern:?} is not a regular expression: {error}"))?;
            Value::count(usize::from(whole.is_match(terms.text(last))))
        }
        _ => terms.number(arithmetic(builtin, number(terms, Some(&first)), number(terms, Some(&last)))?),
    }))
}

/// An operator with one operand gets it as both.
fn arithmetic(builtin: Builtin, a: i64, b: i64) -> Result<i64, String> {
    let shift = (b & 63) as u32;
    let (result, operator) = match builtin {
        Builtin::Divide | Builtin::Remainder if b == 0 => return Err(format!("{a} is divided by zero")),
        Builtin::Add => (a.checked_add(b), "+"),
        Builtin::Subtract => (a.checked_sub(b), "-"),
        Builtin::Multiply => (a.checked_mul(b), "*"),
        Builtin::Divide => (a.checked_div(b), "/"),
        Builtin::Remainder => return Ok(a.wrapping_rem(b)),
        Builtin::Power => (power(a, b), "^"),
        Builtin::Negate => return a.checked_neg().ok_or_else(|| format!("-({a}) overflows 64 bits")),
        Builtin::BitAnd => return Ok(a & b),
        Builtin::BitOr => return Ok(a | b),
        Builtin::BitXor => return Ok(a ^ b),
        Builtin::BitNot => return Ok(!a),
        Builtin::ShiftLeft => return Ok(a << shift),
        Builtin::ShiftRight => return Ok(a >> shift),
        Builtin::ShiftRightUnsigned => return Ok((a as u64 >> shift) as i64),
        Builtin::LogicalAnd => return Ok(i64::from(a != 0 && b != 0)),
        Builtin::LogicalOr => return Ok(i64::from(a != 0 || b != 0)),
        Builtin::LogicalXor => return Ok(i64::from((a != 0) != (b != 0))),
        Builtin::LogicalNot => return Ok(i64::from(a == 0)),
        other => unreachable!("{other:?} is not arithmetic"),
    };
    result.ok_or_else(|| format!("{a} {operator} {b} overflows 64 bits"))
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
