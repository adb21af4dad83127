//! FORMAT, which writes a number by a symbolic pattern or by a picture.

use super::value::{Repr, Value};

/// More decimals than this say nothing of an `f64`.
const MOST_DECIMALS: usize = 300;

impl Value<'_> {
    /// `FORMAT`
    pub fn format(&self, pattern: impl Into<Self>) -> Self {
        let pattern = pattern.into();
        let (Some(number), Some(pattern)) = (self.real(), pattern.text()) else {
            return Self::UNSET;
        };
        let text = match pattern {
            "" if matches!(self.0, Repr::Integer(..)) => symbolic(number, "7I"),
            "" => symbolic(number, "10E"),
            _ if pattern.contains('#') => Some(picture(number, pattern)),
            _ => symbolic(number, pattern),
        };
        text.map_or(Self::UNSET, |text| Self::owned_text(&text))
    }
}

/// `[sign] width [.decimals] I|F|E`. A width that starts with 0 pads with zeros, or for `E` makes
/// the number start with `0.`.
fn symbolic(number: f64, pattern: &str) -> Option<String> {
    let unsigned = pattern.trim_start_matches(['+', '-']);
    let (sizes, style) = unsigned.split_at_checked(unsigned.len().checked_sub(1)?)?;
    let (width_text, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (width, Some(size(decimals)?)),
        None => (sizes, None),
    };
    let width = if width_text.is_empty() {
        0
    } else {
        size(width_text)?
    };
    let has_zeros = width_text.starts_with('0');
    // The sign, the first digit, the point and the exponent take seven places.
    let significant = decimals.unwrap_or(width.saturating_sub(7).max(1));
    let digits = match style {
        "I" => number.abs().round().to_string(),
        "F" => format!("{:.*}", decimals.unwrap_or(2), number.abs()),
        "E" if has_zeros => fraction_and_exponent(number.abs(), significant)?,
        "E" => scientific(number.abs(), significant)?,
        _ => return None,
    };
    let sign = if number < 0.0 {
        "-"
    } else if pattern.starts_with('+') {
        "+"
    } else {
        " "
    };
    if has_zeros && style != "E" {
        return Some(format!("{sign}{digits:0>0$}", width.saturating_sub(1)));
    }
    let signed = format!("{}{digits}", sign.trim());
    Some(format!("{signed:>width$}"))
}

fn size(digits: &str) -> Option<usize> {
    digits.parse::<u8>().ok().map(usize::from)
}

fn scientific(number: f64, decimals: usize) -> Option<String> {
    let text = format!("{number:.decimals$E}");
    let (mantissa, exponent) = text.split_once('E')?;
    Some(format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?))
}

/// `0.12E+03`
fn fraction_and_exponent(number: f64, decimals: usize) -> Option<String> {
    let text = format!("{number:.*E}", decimals.saturating_sub(1));
    let (mantissa, exponent) = text.split_once('E')?;
    let exponent = exponent.parse::<i32>().ok()? + i32::from(number != 0.0);
    Some(format!("0.{}E{exponent:+03}", mantissa.replace('.', "")))
}

/// A picture such as `###,###.##` or `(###)`.
fn picture(number: f64, pattern: &str) -> String {
    let is_negative = number < 0.0;
    let (whole, fraction) = pattern.split_at(decimal_mark(pattern).unwrap_or(pattern.len()));
    let decimals = fraction.matches('#').count().min(MOST_DECIMALS);
    let digits = format!("{:.decimals$}", number.abs());
    let (whole_digits, fraction_digits) = digits.split_once('.').unwrap_or((&digits, ""));

    let mut reversed = whole_part_reversed(whole_digits, whole, is_negative);
    if is_negative && !pattern.contains(['(', '+', '-']) {
        let end = reversed.trim_end().len();
        reversed.replace_range(end..reversed.len().min(end + 1), "-");
    }
    let mut text: String = reversed.chars().rev().collect();
    let mut fraction_digits = fraction_digits.chars();
    for symbol in fraction.chars() {
        text.push(match symbol {
            '#' => fraction_digits.next().unwrap_or('0'),
            _ => shown(symbol, is_negative),
        });
    }
    text
}

/// Of `.` and `,`, the one that comes last marks the decimals, unless it groups digits.
fn decimal_mark(pattern: &str) -> Option<usize> {
    let position = pattern.rfind(['.', ','])?;
    let mark = &pattern[position..=position];
    let is_decimal = pattern.matches(mark).count() == 1 && pattern.contains('.');
    is_decimal.then_some(position)
}

/// Digits fill a picture from the right, and any that are left over go before it.
fn whole_part_reversed(digits: &str, picture: &str, is_negative: bool) -> String {
    let mut pending = digits.chars().rev().peekable();
    let mut places = picture.matches('#').count();
    let mut reversed = String::new();
    for symbol in picture.chars().rev() {
        match symbol {
            '#' => {
                reversed.push(pending.next().unwrap_or(' '));
                places -= 1;
                if places == 0 {
                    reversed.extend(&mut pending);
                }
            }
            '.' | ',' if pending.peek().is_none() => reversed.push(' '),
            _ => reversed.push(shown(symbol, is_negative)),
        }
    }
    reversed
}

/// What a picture shows for a symbol that is no digit.
fn shown(symbol: char, is_negative: bool) -> char {
    match symbol {
        '(' | ')' | '-' if !is_negative => ' ',
        '+' if is_negative => '-',
        _ => symbol,
    }
}
