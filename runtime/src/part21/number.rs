//! Integers and reals.

use crate::limits;

/// The most digits that always fit in 64 bits.
const MOST_DIGITS: usize = 19;

/// The powers of ten. Each is also exact as a real.
const POWERS: [u64; MOST_DIGITS + 1] = {
    let mut powers = [1; MOST_DIGITS + 1];
    let mut exponent = 1;
    while exponent <= MOST_DIGITS {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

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
    while let Some(digit @ b'0'..=b'9') = text.get(at) {
        *sum = sum.wrapping_mul(10).wrapping_add((digit - b'0').into());
        at += 1;
    }
    at
}

/// Like [`digits`], where there are mostly more than a few. It takes eight bytes at a time.
#[inline(always)]
fn many_digits(text: &[u8], mut at: usize, sum: &mut u64) -> usize {
    while let Some(bytes) = text.get(at..).and_then(<[u8]>::first_chunk) {
        let values = u64::from_le_bytes(*bytes) ^ each_byte(b'0');
        let are_no_digits = (values.wrapping_add(each_byte(0x80 - 10)) | values) & each_byte(0x80);
        let count = are_no_digits.trailing_zeros() as usize / 8;
        let number = decimal(values.unbounded_shl(64 - 8 * count as u32));
        *sum = sum.wrapping_mul(POWERS[count]).wrapping_add(number);
        at += count;
        if count < 8 {
            return at;
        }
    }
    digits(text, at, sum)
}

const fn each_byte(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The number whose eight digits are these bytes, with the first digit in the lowest.
#[inline(always)]
fn decimal(digits: u64) -> u64 {
    let pairs = (digits * 10 + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xFFFF_FFFF
}

/// An instance number, and the offset after it.
#[inline(always)]
pub fn instance_number(text: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut number = 0;
    let end = many_digits(text, start, &mut number);
    if !(1..=18).contains(&(end - start)) {
        number =
            parse_integer(&text[start..end]).filter(|&number| number <= limits::INSTANCE_NUMBER)?;
    }
    Some((number, end))
}

/// `None` if no number starts here, or if it is out of range.
#[inline(always)]
pub fn scan(text: &[u8], start: usize) -> Option<Scanned> {
    let is_negative = text[start] == b'-';
    let first = start + usize::from(is_negative || text[start] == b'+');
    let mut mantissa = 0;
    let point = digits(text, first, &mut mantissa);
    let has_point = text.get(point) == Some(&b'.');
    let end = if has_point {
        many_digits(text, point + 1, &mut mantissa)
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
    if exponent.is_none() && count <= MOST_DIGITS {
        let value = quotient(mantissa, POWERS[end - point - 1]);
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

/// The real that is nearest to `mantissa / power`.
#[inline(always)]
fn quotient(mantissa: u64, power: u64) -> f64 {
    if mantissa < 1 << f64::MANTISSA_DIGITS {
        return mantissa as i64 as f64 / power as f64;
    }
    // Scaled, the quotient has 63 or 64 bits. Its last one then only tells the rounding whether
    // anything was left over.
    let scale = 63 + mantissa.leading_zeros() - power.leading_zeros();
    let dividend = u128::from(mantissa) << scale;
    let whole = (dividend / u128::from(power)) as u64;
    let has_remainder = u128::from(whole) * u128::from(power) != dividend;
    let unscaling = f64::from_bits(u64::from(1023 - scale) << 52);
    (whole | u64::from(has_remainder)) as f64 * unscaling
}

#[cold]
fn parse_integer<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}
