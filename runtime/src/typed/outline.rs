//! The struct of an outlined entity, which wraps that of its supertype.

/// Declares the struct, with all its traits.
#[doc(hidden)]
#[macro_export]
macro_rules! __outline {
    ($name:ident: $supertype:ident, $id:path) => {
        #[doc = concat!("An outlined subtype of [`", stringify!($supertype), "`], whose fields it has.")]
        ///
        /// The rest of its record is kept as it is, and is not checked.
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name(pub $supertype);

        impl $crate::Entity for $name {
            type Schema = <$supertype as $crate::Entity>::Schema;
            const ID: $crate::support::EntityId = $id;

            #[inline]
            fn decode(fields: &mut $crate::support::Fields) -> $crate::Result<Self> {
                <$supertype as $crate::Entity>::decode(fields).map(Self)
            }

            #[inline]
            fn __fields(this: &Self) -> ::std::vec::Vec<&dyn $crate::support::record::AnyField> {
                $crate::Entity::__fields(&this.0)
            }
        }

        impl<__Ancestor> $crate::Is<__Ancestor> for $name where $supertype: $crate::Is<__Ancestor> {}

        impl ::core::ops::Deref for $name {
            type Target = $supertype;

            #[inline]
            fn deref(&self) -> &$supertype {
                &self.0
            }
        }

        impl ::core::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $supertype {
                &mut self.0
            }
        }

        $crate::__serde_as!($name, $supertype);
    };
}

/// Serializes a wrapper as what it wraps.
#[cfg(feature = "serde")]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_as {
    ($name:ident, $inner:ident) => {
        // The `for` defers the bound, since the generated crate may be built without serde.
        impl $crate::support::serde::Serialize for $name
        where
            for<'any> $inner: $crate::support::serde::Serialize,
        {
            fn serialize<__Out: $crate::support::serde::Serializer>(
                &self,
                out: __Out,
            ) -> ::core::result::Result<__Out::Ok, __Out::Error> {
                $crate::support::serde::Serialize::serialize(&self.0, out)
            }
        }

        impl<'de> $crate::support::serde::Deserialize<'de> for $name
        where
            $inner: $crate::support::serde::Deserialize<'de>,
        {
            fn deserialize<__In: $crate::support::serde::Deserializer<'de>>(
                input: __In,
            ) -> ::core::result::Result<Self, __In::Error> {
                <$inner as $crate::support::serde::Deserialize>::deserialize(input).map(Self)
            }
        }
    };
}

#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_as {
    ($name:ident, $inner:ident) => {};
}
