//! Results of functions that may build entities.

use std::fmt;
use std::marker::PhantomData;

use super::{Decoder, Entity, Field, Fields, Mismatch, Model, Ref, ToData};
use crate::eval::{Context, Value};
use crate::schema::Type;
use crate::{Data, Error, Result};

/// An entity or a select that a function gave. It may be an instance of the model, or one that the
/// function built, which no [`Ref`] can point to.
pub struct Computed<T> {
    data: Data,
    result: PhantomData<fn() -> T>,
}

impl<T> Computed<T> {
    /// The value, with any built entities nested in it.
    pub fn data(&self) -> &Data {
        &self.data
    }

    /// The instance, if it is one of the model's.
    pub fn instance(&self) -> Option<Ref> {
        if let Data::Ref(instance) = self.data { Some(instance) } else { None }
    }

    /// Reads it as the struct `E`. This fails if a field would have to point to a built entity.
    pub fn get<E: Entity>(&self, model: &Model<E::Schema>) -> Result<E> {
        if let Some(instance) = self.instance() {
            return model.get(Ref::new(instance.id()));
        }
        let store = model.store();
        let cx = Context::new(store, false);
        let layout = store.layout(E::ID);
        let values = cx.metered(|| {
            let value = Value::from_data(&cx, &self.data, &Type::Any);
            let field = |member: &crate::kind::Member| {
                (
                    store.tables.name(member.name),
                    value.get_as(member.origin.0, member.origin.1).to_data(&cx, member.ty),
                )
            };
            value.is(E::ID).then(|| layout.fields().map(field).collect())
        });
        let values = values.map_err(|reason| Error::Refused(reason.to_string()))?;
        let values =
            values.ok_or_else(|| Error::Refused(format!("{} is no {}", self.data.brief(), layout.name)))?;
        E::decode(&mut Fields::new(store, None, values))
    }
}

impl<T> Field for Computed<T> {
    fn from_data(data: Data, _: Decoder) -> Result<Self, Mismatch> {
        if data == Data::Unset {
            Err(Mismatch::new("a value", &data))
        } else {
            Ok(Self { data, result: PhantomData })
        }
    }
}

impl<T> ToData for Computed<T> {
    fn to_data(&self) -> Data {
        self.data.clone()
    }
}

impl<T> Clone for Computed<T> {
    fn clone(&self) -> Self {
        Self { data: self.data.clone(), result: PhantomData }
    }
}

impl<T> PartialEq for Computed<T> {
    fn eq(&self, other: &Self) -> bool {
        self.data == other.data
    }
}

impl<T> fmt::Debug for Computed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Computed({})", self.data)
    }
}
