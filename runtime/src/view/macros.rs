//! What every generated view, subtype enum, enumeration and select has, written once.

/// The traits of an entity's view, which wraps that of `$base`.
#[doc(hidden)]
#[macro_export]
macro_rules! __view {
    ($name:ident: $base:ident, $($express:literal),+) => {
        impl<'m> $crate::view::Narrows<'m> for $name<'m> {
            const NARROWING: $crate::view::Narrowing<$base<'m>, Self> = $crate::view::Narrowing {
                names: &[$($express),+],
                wrap: Self,
            };
        }

        impl<'m> ::core::ops::Deref for $name<'m> {
            type Target = $base<'m>;

            #[inline]
            fn deref(&self) -> &$base<'m> {
                &self.0
            }
        }

        // Derives would do, but rustc takes twice as long over them.
        impl ::core::marker::Copy for $name<'_> {}

        impl ::core::clone::Clone for $name<'_> {
            #[inline]
            fn clone(&self) -> Self {
                *self
            }
        }

        impl ::core::cmp::Eq for $name<'_> {}

        impl ::core::cmp::PartialEq for $name<'_> {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                ::core::cmp::PartialEq::eq(&self.0, &other.0)
            }
        }

        impl ::core::hash::Hash for $name<'_> {
            #[inline]
            fn hash<__Hasher: ::core::hash::Hasher>(&self, state: &mut __Hasher) {
                ::core::hash::Hash::hash(&self.0, state);
            }
        }

        impl ::core::fmt::Display for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.0, f)
            }
        }

        impl ::core::fmt::Debug for $name<'_> {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Debug::fmt(&self.0, f)
            }
        }
    };
}

/// The variant of `$choice` for the nearest entity of an instance that has one. Each variant has
/// the name of its view.
#[doc(hidden)]
#[macro_export]
macro_rules! __nearest {
    ($entity:expr, $choice:ident, [$($view:ident),+]) => {{
        let mut chooser = $crate::support::Chooser::of_entity($entity);
        $(chooser.entity($choice::$view);)+
        chooser.chosen()
    }};
}

/// Reading, printing and parsing for the enum of an enumeration.
#[doc(hidden)]
#[macro_export]
macro_rules! __items {
    ($name:ident, $express:literal $(, $variant:ident: $item:literal)*) => {
        impl $name {
            /// The item as files spell it, less its dots.
            #[inline]
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $item,)*
                }
            }
        }

        impl<'m> $crate::view::Readable<'m> for $name {
            #[inline]
            fn from_value(value: $crate::view::AnyValue<'m>) -> ::core::option::Option<Self> {
                value.item_among(&[$(Self::$variant),*], Self::as_str)
            }

            #[inline]
            fn to_value(&self) -> $crate::view::AnyValue<'m> {
                $crate::view::AnyValue::of_item(self.as_str()).named($express)
            }
        }

        $crate::__print_items!($name $(, $variant)*);
    };
}

/// Reading and printing for the enum of a select, and its methods that need no `match`.
#[doc(hidden)]
#[macro_export]
macro_rules! __choice {
    (
        $name:ident, $ty:ty
        $(, entities: [$($view:ident),+])?
        $(, values: [$($variant:ident: $express:literal),+])?
        $(, foreign: $foreign:ident)?
    ) => {
        #[allow(clippy::extra_unused_lifetimes, reason = "some selects borrow nothing")]
        impl<'m> $ty {
            /// The member, whatever its type.
            #[inline]
            pub fn value(&self) -> $crate::view::AnyValue<'m> {
                $crate::view::Readable::to_value(self)
            }

            /// The name of the member's type or entity.
            #[inline]
            pub fn type_name(&self) -> &'m str {
                self.value().type_name().unwrap_or_default()
            }

            /// The member as a number, if it is a real or an integer.
            #[inline]
            pub fn number(&self) -> ::core::option::Option<f64> {
                self.value().number()
            }

            /// The member as text, if it is a string or an enumeration item.
            #[inline]
            pub fn text(&self) -> ::core::option::Option<&'m str> {
                self.value().text()
            }

            /// The member as a `V`, if it is an instance of that entity.
            #[inline]
            pub fn cast<V: $crate::view::View<'m>>(&self) -> ::core::option::Option<V> {
                self.value().entity()?.cast()
            }
        }

        impl<'m> $crate::view::Readable<'m> for $ty {
            const IS_POSITIONAL: bool = false;

            #[inline]
            fn from_value(value: $crate::view::AnyValue<'m>) -> ::core::option::Option<Self> {
                #[allow(unused_mut, reason = "an extensible select may have no members")]
                let mut chooser = $crate::support::Chooser::new(value);
                $($(chooser.entity(Self::$view);)+)?
                $($(chooser.value($express, Self::$variant);)+)?
                $(chooser.foreign(Self::$foreign);)?
                chooser.chosen()
            }

            #[inline]
            fn to_value(&self) -> $crate::view::AnyValue<'m> {
                match *self {
                    $($(Self::$view(ref member) => $crate::view::Readable::to_value(member),)+)?
                    $($(Self::$variant(ref member) => $crate::view::Readable::to_value(member).named($express),)+)?
                    $(Self::$foreign(ref member) => $crate::view::Readable::to_value(member),)?
                }
            }
        }

        #[allow(clippy::extra_unused_lifetimes, reason = "some selects borrow nothing")]
        impl<'m> ::core::fmt::Display for $ty {
            #[inline]
            fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                ::core::fmt::Display::fmt(&self.value(), f)
            }
        }
    };
}

/// Ties each struct of one schema to its view. It is called in a child of the schema's module.
#[doc(hidden)]
#[macro_export]
macro_rules! __links {
    ($schema:ident, $views:ident $(, $name:ident: $view:ident)*) => {$(
        impl $crate::view::HasView for super::$name {
            type View<'m> = $views::$view<'m>;
        }

        impl $crate::view::StructIn<super::$schema> for $views::$view<'_> {
            type Struct = super::$name;
        }
    )*};
}
