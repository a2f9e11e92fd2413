//! The digits of integer literals and the characters of strings.

use num_bigint::BigUint;

/// Converting decimal digits takes quadratic time.
const MAX_DECIMAL_DIGITS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
pub struct Literal<'a> {
    /// The size written before it.
    pub size: Option<i64>,
    /// None for a plain decimal number.
    pub radix: Option<u8>,
    pub says_signed: bool,
    /// The value of its digits, least significant byte first. None if any is `x` or `z`.
    pub value: Option<&'a [u8]>,
    /// How many binary digits they stand for, without leading zeros.
    pub digits: u64,
}

/// The value of some digits, if all are known, and how many binary digits they stand for.
pub fn read_digits(text: &str, radix: u8) -> Result<(Option<BigUint>, u64), &'static str> {
    let is_unknown = |digit: &u8| matches!(digit, b'x' | b'X' | b'z' | b'Z' | b'?');
    let written: Vec<u8> = text.bytes().filter(|&digit| digit != b'_').collect();
    let has_unknown = written.iter().any(is_unknown);
    if written.is_empty() {
        return Err("this literal has no digits");
    } else if radix == 10 && written.len() > MAX_DECIMAL_DIGITS {
        return Err("this number has more than 20000 decimal digits, which is the limit");
    }
    let value_of = |digit: &u8| match is_unknown(digit) {
        true => (radix != 10 || written.len() == 1).then_some(radix - 1),
        false => char::from(*digit).to_digit(radix.into()).map(|value| value as u8),
    };
    let values = written.iter().map(value_of).collect::<Option<Vec<u8>>>();
    let value = values.and_then(|values| BigUint::from_radix_be(&values, radix.into()));
    let value = value.ok_or("this literal has a digit that its base does not have")?;
    // A leading `x` or `z` extends to whatever width the literal has, so only the other digits count towards the bits
    // that it needs.
    let others = (written.len() as u64 - 1) * u64::from(radix.ilog2());
    let bits = if is_unknown(&written[0]) { others } else { value.bits() };
    Ok(((!has_unknown).then_some(value), bits))
}

/// The bytes that the text between a string's quotes stands for.
pub fn unescape(text: &str) -> Vec<u8> {
    let number = |digits: &[u8], radix: u32, most: usize| {
        let values = digits.iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
        values.fold((0, 0), |(value, length), digit| (value * radix + digit, length + 1))
    };
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, length) = match rest {
            [] => return bytes,
            [b'\\', b'\n', ..] => (None, 2),
            [b'\\', b'\r', b'\n', ..] => (None, 3),
            [b'\\', b'0'..=b'7', ..] => {
                let (value, length) = number(&rest[1..], 8, 3);
                (Some(value as u8), 1 + length)
            }
            [b'\\', b'x', digits @ ..] => {
                let (value, length) = number(digits, 16, 2);
                (Some(value as u8), 2 + length)
            }
            [b'\\', letter, ..] => {
                let control = b"atnvf".iter().position(|known| known == letter).map(|at| b"\x07\t\n\x0b\x0c"[at]);
                (Some(control.unwrap_or(*letter)), 2)
            }
            [byte, ..] => (Some(*byte), 1),
        };
        bytes.extend(byte);
        rest = &rest[length..];
    }
}
