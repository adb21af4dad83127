//! What has been worked out from a model, and holds until its next edit.

use std::any::{Any, TypeId};

use elsa::sync::FrozenMap;

use super::Store;
use crate::Data;

#[derive(Default)]
pub struct Results {
    /// The computed values that views have borrowed, each by its text.
    values: FrozenMap<String, Box<Data>>,
    by_type: FrozenMap<TypeId, Box<dyn Any + Send + Sync>>,
}

impl Store {
    /// Gives a computed value the lifetime of the model. Equal values are kept once.
    pub fn keep(&self, value: Data) -> &Data {
        self.results
            .values
            .insert(value.to_string(), Box::new(value))
    }

    /// The model's one value of the type `T`, which `make` gives if there is none yet.
    pub fn cached<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> &T {
        let known = &self.results.by_type;
        let key = TypeId::of::<T>();
        let value = known
            .get(&key)
            .unwrap_or_else(|| known.insert(key, Box::new(make())));
        value.downcast_ref().expect("the key is the value's type")
    }

    pub(super) fn forget_results(&mut self) {
        self.results = Results::default();
    }
}
