//! How the Rust types of fields are read from, and turned into, [`Data`].

use super::{Decoder, Entity, Mismatch};
use crate::{Binary, Data, Logical, Ref};

/// A type that an attribute can be read as. The runtime and generated code implement it.
pub trait Field: Sized + ToData {
    #[doc(hidden)]
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch>;
}

/// A type that an attribute can be set to: that of any field, and also `&str`.
pub trait ToData {
    /// This value, untyped.
    fn to_data(&self) -> Data;

    /// The same, with no copy where none is needed.
    #[doc(hidden)]
    fn into_data(self) -> Data
    where
        Self: Sized,
    {
        self.to_data()
    }
}

impl ToData for str {
    fn to_data(&self) -> Data {
        Data::Text(self.to_owned())
    }
}

impl<T: ToData + ?Sized> ToData for &T {
    fn to_data(&self) -> Data {
        T::to_data(self)
    }
}

/// Says that `M` goes into a select. `Via` tells the ways in apart, and is always inferred.
pub trait Holds<M, Via> {
    #[doc(hidden)]
    fn hold(member: M) -> Self;
}

/// An attribute that some subtype derives, so that files hold `*` for it.
///
/// The subtype's struct has a function that gives the derived value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Derivable<T> {
    /// The value in the record.
    Given(T),
    /// `*`
    Derived,
}

impl<T> Derivable<T> {
    /// The value in the record, if there is one.
    pub fn given(self) -> Option<T> {
        if let Self::Given(value) = self {
            Some(value)
        } else {
            None
        }
    }
}

impl<T> From<T> for Derivable<T> {
    fn from(value: T) -> Self {
        Self::Given(value)
    }
}

/// The value inside any type names. Around `$` they stay, since `LABEL($)` is not just unset.
fn without_names(data: Data) -> Data {
    if *data.untyped() == Data::Unset {
        data
    } else {
        data.into_untyped()
    }
}

macro_rules! simple_fields {
    ($($ty:ty: $wanted:literal, $to_data:expr, { $($pattern:pat => $value:expr),+ })*) => {$(
        impl Field for $ty {
            fn from_data(data: Data, _: Decoder) -> Result<Self, Mismatch> {
                match without_names(data) {
                    $($pattern => Ok($value),)+
                    other => Err(Mismatch::new($wanted, &other)),
                }
            }
        }

        impl ToData for $ty {
            fn to_data(&self) -> Data {
                $to_data(self.to_owned())
            }
        }
    )*};
}

simple_fields! {
    i64: "INTEGER", Data::Integer, { Data::Integer(value) => value }
    f64: "REAL", Data::Real, { Data::Real(value) => value, Data::Integer(value) => value as f64 }
    String: "STRING", Data::Text, { Data::Text(text) => text }
    Binary: "BINARY", Data::Binary, { Data::Binary(bits) => bits }
    Logical: "LOGICAL", Data::Logical, { Data::Logical(value) => value }
    bool: "BOOLEAN", |value: bool| Data::Logical(value.into()), {
        Data::Logical(Logical::True) => true, Data::Logical(Logical::False) => false
    }
}

impl Field for Data {
    fn from_data(data: Data, _: Decoder) -> Result<Self, Mismatch> {
        Ok(data)
    }
}

impl ToData for Data {
    fn to_data(&self) -> Data {
        self.copy_to_depth(crate::limits::NESTING + 1)
    }

    fn into_data(self) -> Data {
        self
    }
}

impl<T: Entity> Field for Ref<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        let instance = decoder.reference(&data, Some(T::ID))?;
        Ok(Self::new(instance.id()))
    }
}

impl Field for Ref {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        decoder.reference(&data, None)
    }
}

impl<T> ToData for Ref<T> {
    fn to_data(&self) -> Data {
        Data::Ref(self.erase())
    }
}

impl<T: Field> Field for Option<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        if matches!(data, Data::Unset) {
            Ok(None)
        } else {
            T::from_data(data, decoder).map(Some)
        }
    }
}

impl<T: ToData> ToData for Option<T> {
    fn to_data(&self) -> Data {
        self.as_ref().map_or(Data::Unset, T::to_data)
    }
}

impl<T: Field> Field for Derivable<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        if matches!(data, Data::Derived) {
            Ok(Self::Derived)
        } else {
            T::from_data(data, decoder).map(Self::Given)
        }
    }
}

impl<T: ToData> ToData for Derivable<T> {
    fn to_data(&self) -> Data {
        if let Self::Given(value) = self {
            value.to_data()
        } else {
            Data::Derived
        }
    }
}

impl<T: Field> Field for Box<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        T::from_data(data, decoder).map(Self::new)
    }
}

impl<T: ToData> ToData for Box<T> {
    fn to_data(&self) -> Data {
        T::to_data(self)
    }
}

impl<T: Field> Field for Vec<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        let members = match without_names(data) {
            Data::List(members) => members,
            other => return Err(Mismatch::new("a list", &other)),
        };
        let read = |(position, member)| {
            T::from_data(member, decoder).map_err(|mismatch| mismatch.in_member(position))
        };
        members.into_iter().enumerate().map(read).collect()
    }
}

impl<T: ToData> ToData for Vec<T> {
    fn to_data(&self) -> Data {
        Data::List(self.iter().map(T::to_data).collect())
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        Vec::from_data(data, decoder)?
            .try_into()
            .map_err(|members: Vec<T>| {
                Mismatch::other(format!(
                    "needs exactly {N} members, and has {}",
                    members.len()
                ))
            })
    }
}

impl<T: ToData, const N: usize> ToData for [T; N] {
    fn to_data(&self) -> Data {
        Data::List(self.iter().map(T::to_data).collect())
    }
}
