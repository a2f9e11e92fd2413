//! Numbers as rule files write them, which is also how `to_number` reads them.

/// The value of `text`, which has no sign, or why it has none.
pub(crate) fn read_number(is_negative: bool, text: &str) -> Result<i64, &'static str> {
    let (digits, radix) = match text.split_at_checked(2) {
        Some(("0x", digits)) => (digits, 16),
        Some(("0b", digits)) => (digits, 2),
        _ => (text, 10),
    };
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return Err("this is not a number: write one as `12`, `0xff` or `0b101`");
    }
    // The digits are read into a wider type because the least `i64` has no positive counterpart.
    let signed = i128::from_str_radix(digits, radix).ok().map(|size| if is_negative { -size } else { size });
    signed.and_then(|number| i64::try_from(number).ok()).ok_or("this number does not fit in 64 bits with a sign")
}
