//! Integers and reals.

use crate::limits;

/// A number and the offset after it.
pub struct Scanned {
    pub number: Number,
    pub end: usize,
    /// Whether Part 21 allows this spelling.
    pub is_legal: bool,
}

pub enum Number {
    Integer(i64),
    Real(f64),
}

/// Adds the digits at `at` to `sum`, which wraps. Gives the offset after them.
#[inline(always)]
pub fn digits(text: &[u8], mut at: usize, sum: &mut u64) -> usize {
    while let Some(digit) = text
        .get(at)
        .map(|byte| byte.wrapping_sub(b'0'))
        .filter(|&digit| digit < 10)
    {
        *sum = sum.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    at
}

/// An instance number, and the offset after it.
#[inline(always)]
pub fn instance_number(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut number = 0;
    let end = digits(text, start, &mut number);
    if !(1..=18).contains(&(end - start)) {
        number =
            parse_integer(&text[start..end]).filter(|&number| number <= limits::INSTANCE_NUMBER)?;
    }
    Some((number, end))
}

/// `None` if no number starts here, or if it is out of range.
#[inline(always)]
pub fn scan(text: &[u8], start: usize) -> Option<Scanned> {
    const POWERS: [f64; 20] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19,
    ];
    let is_negative = text[start] == b'-';
    let first = start + usize::from(is_negative || text[start] == b'+');
    let mut mantissa = 0;
    let point = digits(text, first, &mut mantissa);
    let has_point = text.get(point) == Some(&b'.');
    let end = if has_point {
        digits(text, point + 1, &mut mantissa)
    } else {
        point
    };
    let count = end - first - usize::from(has_point);
    let exponent = text.get(end).filter(|&&byte| byte | 0x20 == b'e');
    if count == 0 {
        return None;
    }
    if !has_point && exponent.is_none() {
        let small = if is_negative {
            mantissa.wrapping_neg()
        } else {
            mantissa
        } as i64;
        let value = if count <= 18 {
            small
        } else {
            parse_integer(&text[start..end])?
        };
        return Some(Scanned {
            number: Number::Integer(value),
            end,
            is_legal: true,
        });
    }
    let is_legal = has_point && point > first && exponent != Some(&b'e');
    // Both numbers are exact here, so their quotient is correctly rounded.
    if exponent.is_none() && count <= 19 && mantissa < 1 << 53 {
        let value = mantissa as i64 as f64 / POWERS[end - point - 1];
        return Some(Scanned {
            number: Number::Real(if is_negative { -value } else { value }),
            end,
            is_legal,
        });
    }
    let (value, length) = fast_float2::parse_partial::<f64, _>(&text[start..]).ok()?;
    value.is_finite().then_some(Scanned {
        number: Number::Real(value),
        end: start + length,
        is_legal,
    })
}

#[cold]
fn parse_integer<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}
