//! Strings and binaries: length, slices, VALUE, LIKE and FORMAT.

use super::budget;
use super::value::{Repr, Tag, Value};
use crate::Logical;

type Make<'m> = fn(&str) -> Value<'m>;

impl<'m> Value<'m> {
    /// The characters or bits, and how to make another value of the same sort.
    fn sequence(&self) -> Option<(&str, Make<'m>)> {
        match &self.0 {
            Repr::Bits(_, digits) => Some((digits, Self::bits)),
            _ => Some((self.text()?, Self::owned_text)),
        }
    }

    /// `LENGTH` and `BLENGTH`
    pub fn length(&self) -> Self {
        self.sequence().map_or(Self::UNSET, |(text, _)| Self::of_count(text.chars().count()))
    }

    /// `self[first:last]`
    pub fn slice(&self, first: impl Into<Self>, last: impl Into<Self>) -> Self {
        match (first.into().integer(), last.into().integer()) {
            (Some(first), Some(last)) => self.slice_of(first, last).unwrap_or(Self::UNSET),
            _ => Self::UNSET,
        }
    }

    pub(super) fn slice_of(&self, first: i64, last: i64) -> Option<Self> {
        let skipped = usize::try_from(first).ok()?.checked_sub(1)?;
        let end = usize::try_from(last).ok().filter(|&end| end > skipped)?;
        budget::spend(end / 64);
        // Where each character is a byte, the slice can borrow. Rules walk strings this way.
        if let Repr::Text(_, bytes) = self.0
            && bytes.get(..end)?.is_ascii()
        {
            return Some(Self(Repr::Text(Tag::NONE, &bytes[skipped..end])));
        }
        let (text, make) = self.sequence()?;
        let mut boundaries = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        let start = boundaries.nth(skipped)?;
        Some(make(&text[start..boundaries.nth(end - skipped - 1)?]))
    }

    pub(super) fn with_character(&self, index: &Self, character: &Self) -> Self {
        let or_empty = |part: Self| part.or_else(|| "".into());
        let (before, after) =
            (or_empty(self.slice(1, index - 1)), or_empty(self.slice(index + 1, self.length())));
        if self.at(index).exists() { before + character + after } else { Self::UNSET }
    }

    pub(super) fn concatenated(&self, other: &Self) -> Self {
        match (self.sequence(), other.sequence()) {
            (Some((left, make)), Some((right, _))) if budget::spend((left.len() + right.len()) / 16) => {
                make(&[left, right].concat())
            }
            _ => Self::UNSET,
        }
    }

    /// `VALUE`
    pub fn parse_number(&self) -> Self {
        let text = self.text().unwrap_or_default().trim();
        let number = text.parse::<i64>().map(Self::from).or_else(|_| text.parse::<f64>().map(Self::from));
        number.unwrap_or(Self::UNSET)
    }

    /// `LIKE`
    pub fn like(&self, pattern: impl Into<Self>) -> Logical {
        match (self.text(), pattern.into().text()) {
            (Some(text), Some(pattern)) if budget::spend(text.len() * pattern.len() / 16) => {
                like(text, pattern).into()
            }
            _ => Logical::Unknown,
        }
    }

    /// `FORMAT`
    pub fn format(&self, pattern: impl Into<Self>) -> Self {
        let pattern = pattern.into();
        let text = self.real().zip(pattern.text()).and_then(|(number, pattern)| match pattern {
            "" => symbolic(number, if matches!(self.0, Repr::Integer(..)) { "7I" } else { "10E" }),
            _ if pattern.contains('#') => Some(picture(number, pattern)),
            _ => symbolic(number, pattern),
        });
        text.map_or(Self::UNSET, |text| Self::owned_text(&text))
    }
}

/// Follows every way of matching at once, so no pattern takes more than linear passes.
fn like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut reached = vec![0];
    let mut pattern = pattern.chars();
    while let Some(mut symbol) = pattern.next() {
        let is_negated = symbol == '!';
        if is_negated {
            symbol = pattern.next().unwrap_or('!');
        }
        let literal = (symbol == '\\').then(|| pattern.next().unwrap_or('\\'));
        let fits = |c: char| match symbol {
            '@' => c.is_alphabetic(),
            '^' => c.is_uppercase(),
            '#' => c.is_ascii_digit(),
            '?' => true,
            _ => c == literal.unwrap_or(symbol),
        };
        let word_end = |at: usize| at + text[at..].iter().take_while(|&&c| c != ' ').count();
        reached = match symbol {
            '*' => reached.first().map_or(Vec::new(), |&first| (first..=text.len()).collect()),
            '&' => reached.first().map(|_| text.len()).into_iter().collect(),
            '$' => reached.into_iter().map(word_end).collect(),
            _ => {
                let matching =
                    reached.into_iter().filter(|&at| text.get(at).is_some_and(|&c| fits(c) != is_negated));
                matching.map(|at| at + 1).collect()
            }
        };
        reached.dedup();
    }
    reached.last() == Some(&text.len())
}

/// `[sign] width [.decimals] I|F|E`. A width that starts with 0 pads with zeros.
fn symbolic(number: f64, pattern: &str) -> Option<String> {
    let unsigned = pattern.trim_start_matches(['+', '-']);
    let (sizes, style) = unsigned.split_at_checked(unsigned.len().checked_sub(1)?)?;
    let (width_text, decimals) =
        sizes.split_once('.').map_or((sizes, None), |(width, rest)| (width, Some(rest)));
    let width = usize::from(if width_text.is_empty() { 0 } else { width_text.parse::<u8>().ok()? });
    let decimals = decimals.map(str::parse::<u8>).transpose().ok()?.map(usize::from);
    let size = number.abs();
    let digits = match style {
        "I" => format!("{}", size.round()),
        "F" => format!("{size:.*}", decimals.unwrap_or(2)),
        "E" => {
            let scientific = format!("{size:.*E}", decimals.unwrap_or(width.saturating_sub(7).max(1)));
            let (mantissa, exponent) = scientific.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match pattern.starts_with('+') {
        _ if number < 0.0 => "-",
        true => "+",
        false => " ",
    };
    Some(if width_text.starts_with('0') {
        format!("{sign}{digits:0>0$}", width.saturating_sub(1))
    } else {
        format!("{:>width$}", format!("{}{digits}", sign.trim()))
    })
}

/// A picture such as `###,###.##` or `(###)`. Of `.` and `,`, the one that comes last marks the decimals.
fn picture(number: f64, pattern: &str) -> String {
    let is_decimal = |&at: &usize| {
        let mark = &pattern[at..=at];
        pattern.matches(mark).count() == 1 && (mark == "." || pattern.contains('.'))
    };
    let (whole, fraction) =
        pattern.split_at(pattern.rfind(['.', ',']).filter(is_decimal).unwrap_or(pattern.len()));
    let digits = format!("{:.*}", fraction.matches('#').count().min(300), number.abs());
    let (whole_digits, fraction_digits) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = |symbol: char| match (symbol, number < 0.0) {
        ('(' | ')' | '-', false) => ' ',
        ('+', true) => '-',
        _ => symbol,
    };
    let (mut pending, mut places) = (whole_digits.to_owned(), whole.matches('#').count());
    let mut reversed = String::new();
    for symbol in whole.chars().rev() {
        match symbol {
            '#' => {
                reversed.push(pending.pop().unwrap_or(' '));
                places -= 1;
                reversed.extend(std::iter::from_fn(|| (places == 0).then(|| pending.pop())?));
            }
            '.' | ',' if pending.is_empty() => reversed.push(' '),
            _ => reversed.push(sign(symbol)),
        }
    }
    if number < 0.0 && !pattern.contains(['(', '+', '-']) {
        let end = reversed.trim_end().len();
        reversed.replace_range(end..reversed.len().min(end + 1), "-");
    }
    let mut decimals = fraction_digits.chars();
    let after = fraction
        .chars()
        .map(|symbol| if symbol == '#' { decimals.next().unwrap_or('0') } else { sign(symbol) });
    reversed.chars().rev().chain(after).collect()
}
