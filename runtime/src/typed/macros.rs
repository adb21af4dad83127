//! The conversions that every struct, newtype, enumeration and select has, written once.

/// [`Entity`](crate::Entity) and `Debug` for the struct of an entity, and the marker traits that
/// follow it. `wide` goes before more fields than a [`Tuple`](super::record::Tuple) holds.
#[doc(hidden)]
#[macro_export]
macro_rules! __codec {
    ($name:ident, $schema:ident, $id:path, $($wide:ident)? [$($field:ident),*] $(, $marker:path)*) => {
        impl $crate::Entity for $name {
            type Schema = $schema;
            const ID: $crate::support::EntityId = $id;

            #[inline]
            fn decode(fields: &mut $crate::support::Fields) -> $crate::Result<Self> {
                $crate::__codec!(@decode fields, $($wide)? [$($field),*])
            }

            #[inline]
            fn __fields(_this: &Self) -> ::std::vec::Vec<&dyn $crate::support::record::AnyField> {
                $crate::support::record::list(&[$(&_this.$field),*])
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::record::debug(self, stringify!($name $($field)*), f)
            }
        }

        $(impl $marker for $name {})*
    };
    (@decode $fields:ident, [$($field:ident),*]) => {
        $crate::support::record::decode($fields, |($($field,)*)| Self { $($field),* })
    };
    (@decode $fields:ident, wide [$($field:ident),*]) => {
        ::core::result::Result::Ok(Self { $($field: $fields.read()?),* })
    };
}

/// `From`, `Deref`, `Display` and [`Field`](crate::Field) for the newtype of a defined type.
#[doc(hidden)]
#[macro_export]
macro_rules! newtype {
    ($name:ident($inner:ty), $express:literal) => {
        impl ::core::convert::From<$inner> for $name {
            #[inline]
            fn from(value: $inner) -> Self {
                Self(value)
            }
        }

        impl ::core::ops::Deref for $name {
            type Target = $inner;

            #[inline]
            fn deref(&self) -> &$inner {
                &self.0
            }
        }

        // The `for` defers the bound, so that this compiles even where the inner type has no `Display`.
        impl ::core::fmt::Display for $name
        where
            for<'any> $inner: ::core::fmt::Display,
        {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }

        impl $crate::Field for $name {
            #[inline]
            fn from_data(
                data: $crate::Data,
                decoder: $crate::support::Decoder,
            ) -> ::core::result::Result<Self, $crate::support::Mismatch> {
                <$inner as $crate::Field>::from_data(data, decoder).map(Self)
            }
        }

        impl $crate::support::ToData for $name {
            #[inline]
            fn to_data(&self) -> $crate::Data {
                $crate::support::call::typed($express, &self.0)
            }
        }
    };
    ($name:ident($inner:ty), $express:literal, from $($plain:ty),+) => {
        $crate::newtype!($name($inner), $express);

        $(impl ::core::convert::From<$plain> for $name {
            #[inline]
            fn from(value: $plain) -> Self {
                Self(value.into())
            }
        })+
    };
}

/// `Display` and `Debug` for an enum that has `as_str`.
#[doc(hidden)]
#[macro_export]
macro_rules! __print_items {
    ($name:ident $(, $variant:ident)*) => {
        impl ::core::fmt::Display for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                f.pad(self.as_str())
            }
        }

        // A derive prints the same, with an arm for each variant that rustc has to check.
        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                $crate::support::call::debug_item(stringify!($($variant)*), *self as usize, f)
            }
        }
    };
}

/// `ALL`, printing, parsing and [`Field`](crate::Field) for the enum of an enumeration.
#[doc(hidden)]
#[macro_export]
macro_rules! enumeration {
    ($name:ident, $express:literal $(, $variant:ident: $item:literal)*) => {
        impl $name {
            /// Every item, in the order of the schema.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
            const NAMES: &[&str] = &[$($item),*];

            /// The item as files spell it, less its dots.
            #[inline]
            pub fn as_str(self) -> &'static str {
                Self::NAMES[self as usize]
            }
        }

        $crate::__print_items!($name $(, $variant)*);

        impl ::core::str::FromStr for $name {
            type Err = $crate::Error;

            #[inline]
            fn from_str(text: &str) -> $crate::Result<Self> {
                $crate::support::call::parse_item(text, $express, Self::NAMES, Self::ALL)
            }
        }

        impl $crate::Field for $name {
            #[inline]
            fn from_data(
                data: $crate::Data,
                decoder: $crate::support::Decoder,
            ) -> ::core::result::Result<Self, $crate::support::Mismatch> {
                decoder.item(&data, $express, Self::NAMES, Self::ALL)
            }
        }

        impl $crate::support::ToData for $name {
            #[inline]
            fn to_data(&self) -> $crate::Data {
                $crate::support::call::item($express, self.as_str())
            }
        }
    };
}

/// `From` for each member, and [`Field`](crate::Field), for the enum of a select.
#[doc(hidden)]
#[macro_export]
macro_rules! select {
    ($name:ident, $express:literal, $($variant:ident($inner:ty) = $member:literal,)* $(_ => $foreign:ident)?) => {
        $(impl ::core::convert::From<$inner> for $name {
            #[inline]
            fn from(member: $inner) -> Self {
                Self::$variant(member)
            }
        })*

        impl $crate::Field for $name {
            #[inline]
            fn from_data(
                data: $crate::Data,
                decoder: $crate::support::Decoder,
            ) -> ::core::result::Result<Self, $crate::support::Mismatch> {
                decoder.select(
                    data,
                    $express,
                    &[$(Some($member),)* $($crate::select!(@none $foreign))?],
                    &[
                        $(&(Self::$variant as fn($inner) -> Self),)*
                        $(&(Self::$foreign as fn($crate::Ref) -> Self))?
                    ],
                )
            }
        }

        impl $crate::support::ToData for $name {
            #[inline]
            fn to_data(&self) -> $crate::Data {
                match *self {
                    $(Self::$variant(ref member) => $crate::support::ToData::to_data(member),)*
                    $(Self::$foreign(instance) => $crate::Data::Ref(instance))?
                }
            }
        }
    };
    (@none $foreign:ident) => {
        None
    };
}

/// `of` for the enum of a select, and what it takes. Each entry gives the variant that a member
/// goes into, and how it gets there if that variant holds a further select.
#[doc(hidden)]
#[macro_export]
macro_rules! __members {
    (
        $name:ident
        $(, entities: [$($entity:ident: $entity_variant:ident $($entity_step:ident)?),+])?
        $(, values: [$($value:ident: $value_variant:ident $($value_step:ident)?),+])?
        $(, selects: [$($select:ident: $select_variant:ident),+])?
    ) => {
        impl $name {
            /// Takes any member: a value, a reference to an entity or to a subtype of it, or a
            /// member of a nested select.
            #[inline]
            pub fn of<__Member, __Via>(member: __Member) -> Self
            where
                Self: $crate::support::Holds<__Member, __Via>,
            {
                $crate::support::Holds::hold(member)
            }
        }

        $($(impl<__Member: $crate::Is<$entity>> $crate::support::Holds<$crate::Ref<__Member>, $entity> for $name {
            #[inline]
            fn hold(member: $crate::Ref<__Member>) -> Self {
                Self::$entity_variant($crate::__members!(@step member.upcast::<$entity>() $(, $entity_step)?))
            }
        })+)?

        $($(impl $crate::support::Holds<$value, ()> for $name {
            #[inline]
            fn hold(member: $value) -> Self {
                Self::$value_variant($crate::__members!(@step member $(, $value_step)?))
            }
        })+)?

        $($(impl<__Member, __Via> $crate::support::Holds<__Member, ($select, __Via)> for $name
        where
            $select: $crate::support::Holds<__Member, __Via>,
        {
            #[inline]
            fn hold(member: __Member) -> Self {
                Self::$select_variant($select::of(member))
            }
        })+)?
    };
    (@step $member:expr) => {
        $member
    };
    (@step $member:expr, nested) => {
        $crate::support::Holds::hold($member)
    };
}
