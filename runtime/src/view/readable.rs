//! The plain types that views give, and take as arguments.

use super::value::Content;
use super::{AnyValue, View};
use crate::{Binary, Data, Logical};

/// A type that a view's method can give. The runtime and generated code implement it.
pub trait Readable<'m>: Sized {
    /// Whether a member of a list of these means something only in its position.
    #[doc(hidden)]
    const IS_POSITIONAL: bool = true;

    #[doc(hidden)]
    fn from_value(value: AnyValue<'m>) -> Option<Self>;

    #[doc(hidden)]
    fn to_value(&self) -> AnyValue<'m>;
}

/// A type that a schema's function can be given.
#[doc(hidden)]
pub trait Argument {
    fn to_argument(&self) -> Data;
}

/// A value as a function's argument.
#[doc(hidden)]
pub fn value_of<'m>(value: &impl Readable<'m>) -> AnyValue<'m> {
    value.to_value()
}

impl Argument for AnyValue<'_> {
    fn to_argument(&self) -> Data {
        self.to_data()
    }
}

impl<'m, T: Readable<'m>> Argument for &[T] {
    fn to_argument(&self) -> Data {
        Data::List(self.iter().map(|it| it.to_value().to_data()).collect())
    }
}

impl<'m, V: View<'m>> Readable<'m> for V {
    const IS_POSITIONAL: bool = false;

    /// A foreign instance is taken to be what the attribute declares.
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        let entity = value.entity()?;
        (entity.is_called(V::NAMES) || entity.is_foreign()).then(|| V::wrap(entity))
    }

    #[inline]
    fn to_value(&self) -> AnyValue<'m> {
        Content::Entity(self.any()).into()
    }
}

impl<'m> Readable<'m> for AnyValue<'m> {
    const IS_POSITIONAL: bool = false;

    fn from_value(value: Self) -> Option<Self> {
        (!value.is_unset() && !value.is_ill_formed()).then_some(value)
    }

    fn to_value(&self) -> Self {
        *self
    }
}

/// A member of an `ARRAY OF OPTIONAL`.
impl<'m, T: Readable<'m>> Readable<'m> for Option<T> {
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        Some(T::from_value(value))
    }

    fn to_value(&self) -> AnyValue<'m> {
        self.as_ref().map_or(Content::Unset.into(), T::to_value)
    }
}

impl<'m> Readable<'m> for f64 {
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        value.number()
    }

    fn to_value(&self) -> AnyValue<'m> {
        Content::Real(*self).into()
    }
}

impl<'m> Readable<'m> for i64 {
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        if let Content::Integer(value) = value.content {
            Some(value)
        } else {
            None
        }
    }

    fn to_value(&self) -> AnyValue<'m> {
        Content::Integer(*self).into()
    }
}

impl<'m> Readable<'m> for Logical {
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        if let Content::Logical(value) = value.content {
            Some(value)
        } else {
            None
        }
    }

    fn to_value(&self) -> AnyValue<'m> {
        Content::Logical(*self).into()
    }
}

impl<'m> Readable<'m> for bool {
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        match Logical::from_value(value)? {
            Logical::True => Some(true),
            Logical::False => Some(false),
            Logical::Unknown => None,
        }
    }

    fn to_value(&self) -> AnyValue<'m> {
        Logical::from(*self).to_value()
    }
}

impl<'m> Readable<'m> for &'m str {
    #[inline]
    fn from_value(value: AnyValue<'m>) -> Option<Self> {
        if let Content::Text(text) = value.content {
            Some(text)
        } else {
            None
        }
    }

    fn to_value(&self) -> AnyValue<'m> {
        Content::Text(self).into()
    }
}

impl<'m> AnyValue<'m> {
    /// Its bits, if it is a binary.
    pub fn binary(&self) -> Option<Binary> {
        match self.content {
            Content::Hexadecimal(digits) => Some(Binary::from_hex(digits)),
            Content::Binary(bits) => Some(bits.clone()),
            _ => None,
        }
    }
}
