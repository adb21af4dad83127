//! Results of functions that may build entities.

use std::fmt;
use std::marker::PhantomData;

use super::{Decoder, Entity, Field, Fields, Mismatch, Model, ToData};
use crate::eval::{Context, Value};
use crate::schema::{EntityId, Type};
use crate::store::Store;
use crate::{Data, Ref, Refusal, Result};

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
        if let Data::Ref(instance) = self.data {
            Some(instance)
        } else {
            None
        }
    }

    /// Reads it as the struct `E`. This fails if a field would have to point to a built entity.
    pub fn get<E: Entity>(&self, model: &Model<E::Schema>) -> Result<E> {
        match self.instance() {
            Some(instance) => model.get(Ref::new(instance.id())),
            None => E::decode(&mut built_fields(model.own_store()?, &self.data, E::ID)?),
        }
    }
}

/// The fields of a built entity, read as `entity`.
fn built_fields<'a>(store: &'a Store, built: &Data, entity: EntityId) -> Result<Fields<'a>> {
    let cx = Context::new(store);
    let layout = store.layout(entity);
    let outcome = cx.metered(|| {
        let value = Value::from_data(&cx, built, &Type::Any);
        if !value.is(entity) {
            return Err(Refusal::NotA {
                found: built.brief(),
                wanted: layout.name.clone(),
            }
            .into());
        }
        let values = layout.fields().map(|member| {
            let (owner, name) = member.origin;
            let data = value.get_as(owner, name).to_data(&cx, member.ty);
            (store.tables.name(member.name), data)
        });
        Ok(Fields::computed(store, None, values))
    });
    outcome.map_err(|reason| Refusal::Computation(reason.to_string()))?
}

impl<T> Field for Computed<T> {
    fn from_data(data: Data, _: Decoder) -> Result<Self, Mismatch> {
        if data == Data::Unset {
            Err(Mismatch::new("a value", &data))
        } else {
            Ok(Self {
                data,
                result: PhantomData,
            })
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
        Self {
            data: self.data.clone(),
            result: PhantomData,
        }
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
