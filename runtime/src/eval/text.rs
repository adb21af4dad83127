//! Strings and binaries: length, slices, VALUE and LIKE.

use super::value::{Repr, Tag, Value};
use super::{budget, like};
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
        self.sequence().map_or(Self::UNSET, |(text, _)| {
            Self::of_count(text.chars().count())
        })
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

    pub(super) fn concatenated(&self, other: &Self) -> Self {
        match (self.sequence(), other.sequence()) {
            (Some((left, make)), Some((right, _)))
                if budget::spend((left.len() + right.len()) / 16) =>
            {
                make(&[left, right].concat())
            }
            _ => Self::UNSET,
        }
    }

    /// `VALUE`
    pub fn parse_number(&self) -> Self {
        let Some(text) = self
            .text()
            .map(str::trim)
            .filter(|it| is_number_literal(it))
        else {
            return Self::UNSET;
        };
        if let Ok(integer) = text.parse::<i64>() {
            return integer.into();
        }
        text.parse::<f64>().map_or(Self::UNSET, Self::from)
    }

    /// `LIKE`
    pub fn like(&self, pattern: impl Into<Self>) -> Logical {
        match (self.text(), pattern.into().text()) {
            (Some(text), Some(pattern)) if budget::spend(text.len() * pattern.len() / 16) => {
                like::matches(text, pattern).into()
            }
            _ => Logical::Unknown,
        }
    }
}

/// Rust reads more than EXPRESS does: there a number starts with a digit, and only one that has a
/// point may have an exponent.
fn is_number_literal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.len() < unsigned.len() && (rest.is_empty() || rest.starts_with('.'))
}
