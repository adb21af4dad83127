//! The typed view of the store, which generated structs plug into.

mod by_name;
pub mod call;
mod complex;
mod computed;
mod field;
mod fields;
mod macros;
mod model;
mod reference;

pub use complex::Complex;
pub use computed::Computed;
pub use field::{Decoder, Derivable, Field, Mismatch, ToData};
pub use fields::Fields;
pub use model::Model;
pub use reference::{Instance, Ref};

use crate::schema::{EntityId, Tables};
use crate::{Data, Finding, Result};

/// The marker type of a generated schema. Only generated code implements it.
pub trait Schema: 'static {
    #[doc(hidden)]
    fn tables() -> &'static Tables;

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
    fn encode(&self) -> Vec<Data>;

    /// Runs the WHERE rules of this value's entity, of its supertypes and of its attributes' types.
    ///
    /// Nothing refers to a value outside the model, so its inverse attributes are empty.
    /// [`Model::validate`] checks instances in their place.
    fn check(&self, model: &Model<Self::Schema>) -> Vec<Finding> {
        call::check(model.store(), &call::entity(self))
    }
}

/// An entity that is not abstract, so that a model can take new instances of it.
pub trait Concrete: Entity {}

/// Says that an entity is `T` or one of its subtypes.
pub trait Is<T> {}

impl<T: Entity> Is<T> for T {}
