//! The typed view of the store, which generated structs plug into.

mod addition;
pub mod attribute;
pub mod binding;
pub mod call;
mod complex;
mod computed;
mod conform;
mod decoder;
mod description;
mod edit;
mod field;
mod fields;
mod macros;
mod mismatch;
mod model;
mod outline;
pub mod record;
mod transaction;
pub mod uncompiled;
mod untyped;

pub use addition::{Addition, NewInstance};
pub use complex::Complex;
pub use computed::Computed;
pub use conform::undeclared_faults;
pub use decoder::Decoder;
pub use description::{AttributeInfo, AttributeKind, EntityInfo, TypeInfo};
pub use field::{Derivable, Field, Holds, ToData};
pub use fields::Fields;
pub use mismatch::Mismatch;
pub use model::Model;
pub use untyped::UntypedModel;

use crate::schema::{Catalogue, EntityId, Tables};
use crate::{Data, Finding, Is, Result};

/// The marker type of a generated schema. Only generated code implements it.
pub trait Schema: 'static {
    #[doc(hidden)]
    fn tables() -> &'static Tables;

    #[doc(hidden)]
    fn catalogue() -> Option<&'static Catalogue> {
        None
    }

    /// The name that the schema has in EXPRESS and in file headers.
    fn name() -> &'static str {
        Self::tables().name
    }
}

/// The generated struct of an entity. Only generated code implements it.
pub trait Entity: Sized + 'static {
    /// The schema that declares it.
    type Schema: Schema;

    #[doc(hidden)]
    const ID: EntityId;

    #[doc(hidden)]
    fn decode(fields: &mut Fields) -> Result<Self>;

    #[doc(hidden)]
    fn __fields(this: &Self) -> Vec<&dyn record::AnyField>;

    #[doc(hidden)]
    fn encode(&self) -> Vec<Data> {
        let fields = Self::__fields(self).into_iter();
        fields.map(|field| field.to_data()).collect()
    }

    /// Runs the WHERE rules of this value's entity, of its supertypes and of its attributes' types.
    ///
    /// Nothing refers to a value outside the model, so its inverse attributes are empty.
    /// [`Model::check`] is the complete check.
    #[doc(hidden)]
    fn check(&self, model: &Model<Self::Schema>) -> Vec<Finding> {
        call::check(model, self)
    }
}

/// An entity that is not abstract, so that a model can take new instances of it.
pub trait Concrete: Entity {}

impl<T: Entity> Is<T> for T {}
