//! Three-valued logic.

use std::{fmt, ops::Not};

/// EXPRESS's `LOGICAL`, ordered `False < Unknown < True`. A rule is broken only when it is `False`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Logical {
    /// `.F.`
    False,
    /// `.U.`
    Unknown,
    /// `.T.`
    True,
}

impl Logical {
    /// Whether this is `True`.
    #[inline]
    pub fn is_true(self) -> bool {
        self == Self::True
    }

    /// Whether this is `False`.
    #[inline]
    pub fn is_false(self) -> bool {
        self == Self::False
    }

    /// `AND`, which asks for the other side only if it can matter.
    #[inline]
    pub fn and<T: Into<Self>>(self, other: impl FnOnce() -> T) -> Self {
        if self.is_false() {
            self
        } else {
            self.min(other().into())
        }
    }

    /// `OR`, which asks for the other side only if it can matter.
    #[inline]
    pub fn or<T: Into<Self>>(self, other: impl FnOnce() -> T) -> Self {
        if self.is_true() {
            self
        } else {
            self.max(other().into())
        }
    }

    /// `XOR`.
    #[inline]
    pub fn xor(self, other: impl Into<Self>) -> Self {
        match (self, other.into()) {
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            (left, right) => (left != right).into(),
        }
    }

    /// The `AND` of `test` on each item, which stops at the first FALSE.
    pub(crate) fn all<T>(items: impl Iterator<Item = T>, mut test: impl FnMut(T) -> Self) -> Self {
        !Self::any(items, |item| !test(item))
    }

    /// The `OR` of `test` on each item, which stops at the first TRUE.
    #[inline]
    pub(crate) fn any<T>(items: impl Iterator<Item = T>, mut test: impl FnMut(T) -> Self) -> Self {
        let mut answer = Self::False;
        for item in items {
            answer = answer.max(test(item));
            if answer.is_true() {
                break;
            }
        }
        answer
    }

    pub(crate) fn letter(self) -> &'static str {
        ["F", "U", "T"][self as usize]
    }

    pub(crate) fn from_letter(letter: &[u8]) -> Option<Self> {
        match letter {
            b"F" | b"f" => Some(Self::False),
            b"U" | b"u" => Some(Self::Unknown),
            b"T" | b"t" => Some(Self::True),
            _ => None,
        }
    }
}

/// Lets a two-valued test start a three-valued chain.
pub trait Truth: Into<Logical> {
    /// [`Logical::and`]
    #[inline]
    fn and<T: Into<Logical>>(self, other: impl FnOnce() -> T) -> Logical {
        self.into().and(other)
    }

    /// [`Logical::or`]
    #[inline]
    fn or<T: Into<Logical>>(self, other: impl FnOnce() -> T) -> Logical {
        self.into().or(other)
    }
}

impl Truth for bool {}

impl From<bool> for Logical {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Self::True } else { Self::False }
    }
}

impl Not for Logical {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        [Self::True, Self::Unknown, Self::False][self as usize]
    }
}

impl fmt::Display for Logical {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["FALSE", "UNKNOWN", "TRUE"][*self as usize])
    }
}
