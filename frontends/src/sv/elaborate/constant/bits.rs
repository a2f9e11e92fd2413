//! Two-state integers of any width.

use num_bigint::{BigInt, BigUint};
use num_traits::{FromPrimitive, One, ToPrimitive, Zero};

use crate::sv::syntax::token::Op;

#[derive(Clone, Debug)]
pub struct Bits {
    /// Less than 2 to the width.
    value: BigUint,
    pub width: u64,
    pub is_signed: bool,
}

fn ones(width: u64) -> BigUint {
    (BigUint::one() << width) - 1_u8
}

impl Bits {
    /// The low bits of `value`.
    pub fn new(value: BigUint, width: u64, is_signed: bool) -> Bits {
        Bits { value: if value.bits() > width { value & ones(width) } else { value }, width, is_signed }
    }

    /// The low bits of `number` in two's complement.
    pub fn wrap(number: BigInt, width: u64, is_signed: bool) -> Bits {
        let low = number.try_into().unwrap_or_else(|negative: num_bigint::TryFromBigIntError<BigInt>| {
            (negative.into_original() & BigInt::from(ones(width))).into_parts().1
        });
        Bits::new(low, width, is_signed)
    }

    pub fn integer(number: i64) -> Bits {
        Bits::wrap(number.into(), 32, true)
    }

    pub fn filled(bit: bool, width: u64) -> Bits {
        Bits::new(if bit { ones(width) } else { BigUint::ZERO }, width, false)
    }

    pub fn from_real(real: f64) -> Bits {
        let number = BigInt::from_f64(real.round()).unwrap_or_default();
        let width = (number.bits() + 1).max(32);
        Bits::wrap(number, width, true)
    }

    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    fn is_negative(&self) -> bool {
        self.is_signed && self.width > 0 && self.value.bit(self.width - 1)
    }

    pub fn unsigned(&self) -> &BigUint {
        &self.value
    }

    /// The number that the bits stand for, by their sign.
    pub fn number(&self) -> BigInt {
        let plain = BigInt::from(self.value.clone());
        if self.is_negative() { plain - (BigInt::one() << self.width) } else { plain }
    }

    pub fn to_i64(&self) -> Option<i64> {
        if self.is_negative() { self.number().to_i64() } else { self.value.to_i64() }
    }

    pub fn to_real(&self) -> f64 {
        self.number().to_f64().unwrap_or(f64::INFINITY)
    }

    /// Cut or extended to `width`, by the sign that it is given.
    pub fn resized(mut self, width: u64, is_signed: bool) -> Bits {
        self.is_signed = is_signed;
        match width > self.width && self.is_negative() {
            true => Bits::wrap(self.number(), width, is_signed),
            false => Bits::new(self.value, width, is_signed),
        }
    }

    /// `width` bits from bit `low` up.
    pub fn part(&self, low: u64, width: u64, is_signed: bool) -> Bits {
        Bits::new(&self.value >> low, width, is_signed)
    }

    pub fn with_part(self, low: u64, part: &Bits) -> Bits {
        let old = self.part(low, part.width, false).value;
        Bits::new(self.value ^ ((old ^ &part.value) << low), self.width, self.is_signed)
    }

    /// `{parts}`. Halving keeps a long one from taking quadratic time.
    pub fn joined(parts: &[Bits]) -> Bits {
        match parts {
            [] => Bits::filled(false, 0),
            [only] => Bits { is_signed: false, ..only.clone() },
            _ => {
                let (high, low) = parts.split_at(parts.len() / 2);
                let (high, low) = (Bits::joined(high), Bits::joined(low));
                Bits::new(high.value << low.width | low.value, high.width + low.width, false)
            }
        }
    }

    /// `{count{self}}`
    pub fn repeated(&self, count: u64) -> Bits {
        if count == 0 {
            return Bits::joined(&[]);
        }
        let half = self.repeated(count / 2);
        Bits::joined(&[half.clone(), half, self.clone()][..2 + count as usize % 2])
    }

    pub fn unary(self, op: Op) -> Bits {
        let truth = |truth: bool| Bits::new(u8::from(truth).into(), 1, false);
        match op {
            Op::Sub => Bits::wrap(-self.number(), self.width, self.is_signed),
            Op::Invert => Bits::new(self.value ^ ones(self.width), self.width, self.is_signed),
            Op::And | Op::Nand => truth((self.value.count_ones() == self.width) == (op == Op::And)),
            Op::Or | Op::Nor | Op::Not => truth(self.is_zero() != (op == Op::Or)),
            Op::Xor | Op::Xnor | Op::XorNot => truth((self.value.count_ones() % 2 == 1) == (op == Op::Xor)),
            _ => self,
        }
    }

    /// An arithmetic, bitwise or shift operator, at the width and sign of `self`. None if the result is `x`.
    pub fn binary(self, op: Op, other: &Bits) -> Option<Bits> {
        let (width, is_signed) = (self.width, self.is_signed);
        let amount = || other.value.to_u64().map_or(width, |amount| amount.min(width));
        let signed = |number| Some(Bits::wrap(number, width, is_signed));
        let value = match op {
            Op::Add => self.value + &other.value,
            Op::Sub => return signed(self.number() - other.number()),
            Op::Mul => self.value * &other.value,
            Op::Div | Op::Rem if other.is_zero() => return None,
            Op::Div => return signed(self.number() / other.number()),
            Op::Rem => return signed(self.number() % other.number()),
            Op::And => self.value & &other.value,
            Op::Or => self.value | &other.value,
            Op::Xor => self.value ^ &other.value,
            Op::Xnor | Op::XorNot => self.value ^ &other.value ^ ones(width),
            Op::Shl | Op::Ashl => self.value << amount(),
            Op::Shr => self.value >> amount(),
            Op::Ashr => return signed(self.number() >> amount()),
            // Table 11-4: only 1 and -1 have a negative power that is not 0.
            Op::Power if other.is_negative() => match self.to_i64() {
                Some(0) => return None,
                Some(-1) if other.value.bit(0) => self.value,
                base => u8::from(matches!(base, Some(1 | -1))).into(),
            },
            Op::Power => self.value.modpow(&other.value, &(BigUint::one() << width)),
            _ => return None,
        };
        Some(Bits::new(value, width, is_signed))
    }
}
