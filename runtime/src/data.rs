//! An owned value of any type, for access by name and for values that no schema type describes.

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::{Logical, Ref, Refusal, Result, limits};

/// Any value that a record can hold or a function can return. It displays in Part 21 notation.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Data {
    /// `$` in a file, `?` in EXPRESS.
    Unset,
    /// `*`: a subtype derives this attribute.
    Derived,
    /// A BOOLEAN or LOGICAL.
    Logical(Logical),
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// A STRING, decoded.
    Text(String),
    /// A BINARY.
    Binary(Binary),
    /// An enumeration item, in upper case.
    Item(Cow<'static, str>),
    /// A reference to an instance.
    Ref(Ref),
    /// Any aggregate.
    List(Vec<Data>),
    /// A value with the name of its defined type, as a SELECT holds it.
    Typed(Cow<'static, str>, Box<Data>),
    /// An entity value that is no instance of the model, such as one that a function built.
    Entity {
        /// The entities that it is, less their supertypes.
        names: Vec<Cow<'static, str>>,
        /// Its explicit attributes, inherited ones first.
        values: Vec<Data>,
    },
    /// Text that is no value, such as `-1.#IND`.
    Invalid(String),
}

impl Data {
    /// A value with the name of its type, as a select needs it: `Data::typed("IfcLabel", "Brick")`.
    pub fn typed(type_name: impl Into<Cow<'static, str>>, value: impl Into<Self>) -> Self {
        Self::Typed(type_name.into(), Box::new(value.into()))
    }

    /// The value inside any type names.
    pub fn untyped(&self) -> &Self {
        match self {
            Self::Typed(_, inner) => inner.untyped(),
            _ => self,
        }
    }

    pub(crate) fn into_untyped(self) -> Self {
        let mut value = self;
        while let Self::Typed(_, inner) = value {
            value = *inner;
        }
        value
    }

    /// The values, unless one is nested deeper than a file's may be.
    pub(crate) fn within_limit(mut values: Vec<Self>) -> Result<Vec<Self>, Refusal> {
        if values.iter().all(|it| it.fits_depth(limits::NESTING)) {
            return Ok(values);
        }
        // Dropping it whole would take a frame of the stack for each level.
        while let Some(value) = values.pop() {
            match value {
                Self::Typed(_, inner) => values.push(*inner),
                Self::List(members)
                | Self::Entity {
                    values: members, ..
                } => values.extend(members),
                _ => {}
            }
        }
        Err(Refusal::TooDeep)
    }

    /// [`Self::within_limit`] for one value.
    pub(crate) fn checked(self) -> Result<Self, Refusal> {
        Ok(Self::within_limit(vec![self])?.remove(0))
    }

    /// Whether it has at most so many levels of brackets.
    pub(crate) fn fits_depth(&self, levels: usize) -> bool {
        let members = match self {
            Self::Typed(_, inner) => std::slice::from_ref(&**inner),
            Self::List(members)
            | Self::Entity {
                values: members, ..
            } => members,
            _ => return true,
        };
        levels > 0 && members.iter().all(|it| it.fits_depth(levels - 1))
    }

    /// A copy that stops after so many levels, so that no value can overflow the stack.
    pub(crate) fn copy_to_depth(&self, levels: usize) -> Self {
        let copy = |it: &Self| it.copy_to_depth(levels - 1);
        match self {
            _ if levels == 0 => Self::Unset,
            Self::Typed(name, inner) => Self::Typed(name.clone(), copy(inner).into()),
            Self::List(members) => Self::List(members.iter().map(copy).collect()),
            Self::Entity { names, values } => Self::Entity {
                names: names.clone(),
                values: values.iter().map(copy).collect(),
            },
            plain => plain.clone(),
        }
    }

    pub(crate) fn for_each_reference(&mut self, visit: &mut impl FnMut(&mut Ref)) {
        match self {
            Self::Ref(instance) => visit(instance),
            Self::Typed(_, inner) => inner.for_each_reference(visit),
            Self::List(members)
            | Self::Entity {
                values: members, ..
            } => {
                for member in members {
                    member.for_each_reference(visit);
                }
            }
            _ => {}
        }
    }

    /// Turns each real that is a whole number into an integer.
    pub(crate) fn make_whole(&mut self) {
        match self {
            Self::Real(value) if *value as i64 as f64 == *value => {
                *self = Self::Integer(*value as i64);
            }
            Self::Typed(_, inner) => inner.make_whole(),
            Self::List(members) => members.iter_mut().for_each(Self::make_whole),
            _ => {}
        }
    }

    /// Whether writing `new` in place of this would change nothing. `1` may stand for `1.`.
    pub(crate) fn is_same(&self, new: &Self) -> bool {
        match (self, new) {
            (Self::Integer(old), Self::Real(new)) => (*old as f64).to_bits() == new.to_bits(),
            (Self::Real(old), Self::Real(new)) => old.to_bits() == new.to_bits(),
            (Self::List(old), Self::List(new)) => {
                old.len() == new.len() && old.iter().zip(new).all(|(old, new)| old.is_same(new))
            }
            (Self::Typed(old_name, old), Self::Typed(new_name, new)) => {
                old_name == new_name && old.is_same(new)
            }
            _ => self == new,
        }
    }

    /// The display form, cut to fit in a message.
    pub(crate) fn brief(&self) -> String {
        const LONGEST: usize = 100;
        let mut text = self.to_string();
        if let Some((cut, _)) = text.char_indices().nth(LONGEST) {
            text.replace_range(cut.., "...");
        }
        text
    }
}

macro_rules! conversions {
    ($($ty:ty => $variant:ident,)*) => {$(
        impl From<$ty> for Data {
            fn from(value: $ty) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions! {
    i64 => Integer,
    f64 => Real,
    &str => Text,
    String => Text,
    bool => Logical,
    Logical => Logical,
    Binary => Binary,
}

impl<T> From<Ref<T>> for Data {
    fn from(instance: Ref<T>) -> Self {
        Self::Ref(instance.erase())
    }
}

impl<T: Into<Self>> From<Vec<T>> for Data {
    fn from(members: Vec<T>) -> Self {
        Self::List(members.into_iter().map(Into::into).collect())
    }
}

/// `{}` keeps printable text as it is; `{:#}` escapes all that is not ASCII, as Part 21 demands.
impl fmt::Display for Data {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_char('$'),
            Self::Derived => f.write_char('*'),
            Self::Logical(value) => write!(f, ".{}.", value.letter()),
            Self::Integer(value) => write!(f, "{value}"),
            Self::Real(value) => write_real(f, *value),
            Self::Text(text) => write_text(f, text),
            Self::Binary(bits) => write!(f, "\"{bits}\""),
            Self::Item(item) => write!(f, ".{item}."),
            Self::Ref(instance) => write!(f, "{instance}"),
            Self::List(items) => write_list(f, items),
            Self::Typed(name, inner) => {
                f.write_str(&name.to_ascii_uppercase())?;
                write_list(f, std::slice::from_ref(inner))
            }
            Self::Entity { names, values } => {
                f.write_str(&names.join("+").to_ascii_uppercase())?;
                write_list(f, values)
            }
            Self::Invalid(text) => write!(f, "{}", text.escape_debug()),
        }
    }
}

/// Whether `name` can be written as an entity, a type or an enumeration item.
pub fn is_keyword(name: &str) -> bool {
    let name = name.strip_prefix('!').unwrap_or(name);
    let is_letter = |c: char| c.is_ascii_alphabetic() || c == '_';
    name.starts_with(is_letter) && name.chars().all(|c| is_letter(c) || c.is_ascii_digit())
}

fn write_list(f: &mut fmt::Formatter<'_>, items: &[Data]) -> fmt::Result {
    f.write_char('(')?;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            f.write_char(',')?;
        }
        fmt::Display::fmt(item, f)?;
    }
    f.write_char(')')
}

/// The shortest digits that read back to the same number.
fn write_real(f: &mut fmt::Formatter<'_>, value: f64) -> fmt::Result {
    let shortest = format!("{value:?}");
    let (digits, exponent) = shortest.split_once('e').unwrap_or((&shortest, ""));
    let digits = digits.strip_suffix(".0").unwrap_or(digits);
    f.write_str(digits)?;
    if value.is_finite() && !digits.contains('.') {
        f.write_char('.')?;
    }
    if !exponent.is_empty() {
        write!(f, "E{exponent}")?;
    }
    Ok(())
}

/// How a stretch of a string is written.
#[derive(Clone, Copy, PartialEq)]
enum Run {
    Plain,
    FourDigits,
    EightDigits,
}

impl Run {
    fn of(c: char, wants_ascii: bool) -> Self {
        let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if !c.is_control() && !reorders_text && (c.is_ascii() || !wants_ascii) {
            Self::Plain
        } else if c.len_utf16() == 1 {
            Self::FourDigits
        } else {
            Self::EightDigits
        }
    }

    /// Closes this run and opens `next`, unless they are the same.
    fn switch_to(&mut self, next: Self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == next {
            return Ok(());
        }
        if *self != Self::Plain {
            f.write_str(r"\X0\")?;
        }
        *self = next;
        match next {
            Self::Plain => Ok(()),
            Self::FourDigits => f.write_str(r"\X2\"),
            Self::EightDigits => f.write_str(r"\X4\"),
        }
    }
}

fn write_text(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    let is_special = |c: char| !matches!(c, ' '..='~') || c == '\'' || c == '\\';
    let (plain, rest) = text.split_at(text.find(is_special).unwrap_or(text.len()));
    f.write_char('\'')?;
    f.write_str(plain)?;
    let mut run = Run::Plain;
    for c in rest.chars() {
        run.switch_to(Run::of(c, f.alternate()), f)?;
        match run {
            Run::Plain if c == '\'' || c == '\\' => write!(f, "{c}{c}")?,
            Run::Plain => f.write_char(c)?,
            Run::FourDigits => write!(f, "{:04X}", u32::from(c))?,
            Run::EightDigits => write!(f, "{:08X}", u32::from(c))?,
        }
    }
    run.switch_to(Run::Plain, f)?;
    f.write_char('\'')
}

/// EXPRESS's `BINARY`: a sequence of bits. It displays as Part 21's hexadecimal digits.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Binary(Vec<bool>);

impl Binary {
    /// The bits, most significant first.
    pub fn bits(&self) -> &[bool] {
        &self.0
    }

    /// Reads Part 21's form: a count of unused leading bits, then hexadecimal digits.
    pub(crate) fn from_hex(hex: &str) -> Self {
        let mut digits = hex.chars().filter_map(|c| c.to_digit(16));
        let unused = digits.next().unwrap_or(0) as usize;
        digits
            .flat_map(|digit| [8, 4, 2, 1].map(|bit| digit & bit != 0))
            .skip(unused)
            .collect()
    }
}

impl FromIterator<bool> for Binary {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        Self(bits.into_iter().collect())
    }
}

impl From<&[u8]> for Binary {
    fn from(bytes: &[u8]) -> Self {
        bytes
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
            .collect()
    }
}

impl fmt::Display for Binary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0.len().wrapping_neg() % 4)?;
        let digit = |bits: &[bool]| bits.iter().fold(0, |sum, &bit| sum * 2 + u8::from(bit));
        self.0
            .rchunks(4)
            .rev()
            .try_for_each(|bits| write!(f, "{:X}", digit(bits)))
    }
}
