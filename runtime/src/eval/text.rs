//! Strings and binaries: length, slices, VALUE and LIKE.

use std::ops::Range;

use super::control::range;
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
        match (&self.0, self.text_bytes()) {
            (Repr::Bits(_, digits), _) => Self::of_count(digits.len()),
            (_, Some(bytes)) if bytes.is_ascii() => Self::of_count(bytes.len()),
            (_, Some(bytes)) => Self::of_count(character_starts(bytes).count()),
            _ => Self::UNSET,
        }
    }

    /// Whether `self[index]` is a character that passes `test`. It is UNKNOWN if there is none.
    #[inline]
    pub fn has_at(&self, index: &Self, test: impl FnOnce(char) -> bool) -> Logical {
        match index.integer().and_then(|it| self.character(it)) {
            Some(character) => test(character).into(),
            None => Logical::Unknown,
        }
    }

    /// Whether [`Self::has_at`] is TRUE for any index from `first` to `last`.
    #[inline]
    pub fn has_any(
        &self,
        first: impl Into<Self>,
        last: impl Into<Self>,
        test: impl Fn(char) -> bool,
    ) -> bool {
        let indices = [first.into(), last.into()];
        match self.ascii_between(&indices) {
            // Going on to the end is quicker than asking after each whether to.
            Some(bytes) => bytes
                .iter()
                .fold(false, |found, &it| found | test(it.into())),
            None => self.has_any_in_turn(indices, &test),
        }
    }

    fn ascii_between(&self, indices: &[Self; 2]) -> Option<&[u8]> {
        let position = |index: &Self| usize::try_from(index.integer()?).ok();
        let head = self.text_bytes()?.get(..position(&indices[1])?)?;
        let wanted = head.get(position(&indices[0])?.checked_sub(1)?..)?;
        (head.is_ascii() && budget::spend(wanted.len())).then_some(wanted)
    }

    fn has_any_in_turn(&self, [first, last]: [Self; 2], test: &dyn Fn(char) -> bool) -> bool {
        range(first, last).any(|index| self.has_at(&index, test).is_true())
    }

    #[inline]
    fn character(&self, index: i64) -> Option<char> {
        let position = usize::try_from(index).ok()?.checked_sub(1)?;
        let bytes = self.text_bytes()?;
        if position < 64 && bytes.get(..=position)?.is_ascii() {
            return Some(bytes[position].into());
        }
        self.slice_of(index, index)?.text()?.chars().next()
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
        // A slice of stored text borrows from it, as rules walk strings a character at a time.
        if let Repr::Text(_, bytes) = self.0 {
            let span = span_of(bytes, skipped..end)?;
            return Some(Self(Repr::Text(Tag::NONE, &bytes[span])));
        }
        let (text, make) = self.sequence()?;
        Some(make(&text[span_of(text.as_bytes(), skipped..end)?]))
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

/// Where some characters lie among the bytes of UTF-8.
fn span_of(bytes: &[u8], characters: Range<usize>) -> Option<Range<usize>> {
    if bytes.get(..characters.end)?.is_ascii() {
        return Some(characters);
    }
    let mut boundaries = character_starts(bytes).chain([bytes.len()]);
    let start = boundaries.nth(characters.start)?;
    Some(start..boundaries.nth(characters.len() - 1)?)
}

fn character_starts(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let is_continuation = |at: usize| bytes[at] & 0xC0 == 0x80;
    (0..bytes.len()).filter(move |&at| !is_continuation(at))
}

/// Rust reads more than EXPRESS does: there a number starts with a digit, and only one that has a
/// point may have an exponent.
fn is_number_literal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let rest = unsigned.trim_start_matches(|c: char| c.is_ascii_digit());
    rest.len() < unsigned.len() && (rest.is_empty() || rest.starts_with('.'))
}
