//! All the fields of a struct at once.
//!
//! A schema has hundreds of structs, and rustc checks the code of each. So that code only lists
//! the fields, and what is done to them is here.

use std::fmt;

use super::{Entity, Field, Fields, ToData};
use crate::Result;

/// The value of a field, whatever its type.
pub trait AnyField: ToData + fmt::Debug {}

impl<T: ToData + fmt::Debug> AnyField for T {}

/// The values of a struct's fields.
pub fn list<'a>(fields: &[&'a dyn AnyField]) -> Vec<&'a dyn AnyField> {
    fields.to_vec()
}

/// Prints as `#[derive(Debug)]` does. `names` has those of the struct and of its fields.
pub fn debug<T: Entity>(value: &T, names: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut names = names.split_whitespace();
    let mut printer = f.debug_struct(names.next().unwrap_or_default());
    for (name, field) in names.zip(T::__fields(value)) {
        printer.field(name, &field);
    }
    printer.finish()
}

/// A tuple of up to 16 fields. The emitter has wider structs read field by field.
pub trait Tuple: Sized {
    #[doc(hidden)]
    fn read(fields: &mut Fields) -> Result<Self>;
}

/// Reads the fields that `build` takes, and gives what it makes of them.
pub fn decode<T: Tuple, E>(fields: &mut Fields, build: fn(T) -> E) -> Result<E> {
    T::read(fields).map(build)
}

impl Tuple for () {
    fn read(_: &mut Fields) -> Result<Self> {
        Ok(())
    }
}

/// Implements [`Tuple`] for these types, and for each tail of them.
macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Field $(, $rest: Field)*> Tuple for ($first, $($rest),*) {
            fn read(fields: &mut Fields) -> Result<Self> {
                Ok((fields.read()?, $(fields.read::<$rest>()?),*))
            }
        }

        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I J K L M N O P);
