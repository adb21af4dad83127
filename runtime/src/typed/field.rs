//! How the Rust types of fields are read from, and turned into, [`Data`].

use std::cmp::Reverse;

use super::{Entity, Ref};
use crate::kind::Kind;
use crate::schema::{EntityId, TypeBody};
use crate::store::Store;
use crate::{Binary, Data, Logical, limits};

/// A type that an attribute can be read as. The runtime and generated code implement it.
pub trait Field: Sized + ToData {
    #[doc(hidden)]
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch>;
}

/// The other half of [`Field`], apart so that it can be called through `dyn`.
pub trait ToData {
    /// This value, untyped.
    fn to_data(&self) -> Data;
}

/// Why a value is not of the type that was asked for.
pub struct Mismatch(pub(crate) String);

impl Mismatch {
    pub(crate) fn new(wanted: &str, found: &Data) -> Self {
        Self(match found {
            Data::Unset => "it is required, and is unset ($)".to_owned(),
            _ => format!("it needs {wanted}, found {}", found.brief()),
        })
    }
}

/// What reading a value needs to know of its model.
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    store: &'a Store,
    depth: usize,
}

type Reader<T> = fn(Data, Decoder) -> Result<T, Mismatch>;

impl<'a> Decoder<'a> {
    pub(crate) fn new(store: &'a Store) -> Self {
        Self { store, depth: 0 }
    }

    fn kind(&self, data: &Data) -> Option<&Kind> {
        if let Data::Ref(instance) = data {
            Some(self.store.kind(self.store.index_of(instance.id())?))
        } else {
            None
        }
    }

    /// Reads `data` as the member of a select that fits it most closely. `None` stands for foreign instances.
    pub fn select<T>(
        self,
        data: Data,
        select: &str,
        names: &[Option<&str>],
        readers: &[Reader<T>],
    ) -> Result<T, Mismatch> {
        match (self.choose(&data, select, names), data) {
            (Ok((position, nested)), data) => readers[position](data, nested),
            (Err(_), Data::Typed(own, inner)) if self.renames_select(&own) => {
                self.select(*inner, select, names, readers)
            }
            (Err(mismatch), _) => Err(mismatch),
        }
    }

    fn renames_select(self, name: &str) -> bool {
        self.store.tables.find_type(name).is_some_and(|id| self.store.tables.renames_select(id))
    }

    fn choose(self, data: &Data, select: &str, names: &[Option<&str>]) -> Result<(usize, Self), Mismatch> {
        // Selects may contain each other.
        const DEEPEST: usize = 4 * limits::NESTING;
        let fits = names
            .iter()
            .enumerate()
            .filter_map(|(position, name)| Some((self.closeness(data, *name)?, Reverse(position))));
        let (_, Reverse(position)) =
            fits.max().filter(|_| self.depth < DEEPEST).ok_or_else(|| self.mismatch(select, data))?;
        Ok((position, Self { depth: self.depth + 1, ..self }))
    }

    /// How closely a member fits, if it does: a subtype better than a supertype, and either better than a select.
    fn closeness(self, data: &Data, member: Option<&str>) -> Option<usize> {
        let (tables, kind) = (self.store.tables, self.kind(data));
        let Some(name) = member else { return kind?.is_foreign.then_some(0) };
        if let Some(entity) = tables.find_entity(name) {
            return (kind?.is(entity) || kind?.name == name)
                .then(|| 1 + self.store.layout(entity).entities.len());
        }
        let base = tables.type_chain(tables.find_type(name)?).last()?;
        match (data, &tables.defined(base).body) {
            (Data::Typed(own, _), _) if own.eq_ignore_ascii_case(name) => Some(2),
            (Data::Typed(own, inner), TypeBody::Select { .. }) if self.renames_select(own) => {
                self.closeness(inner, member)
            }
            (Data::Typed(own, _), TypeBody::Select { types, .. }) => {
                types.contains(&tables.find_type(own)?).then_some(1)
            }
            _ => kind?.is_in_select(base).then_some(1),
        }
    }

    /// The position of `data` among the items of an enumeration.
    pub fn item(self, data: &Data, enumeration: &str, items: &[&str]) -> Result<usize, Mismatch> {
        let position = items.iter().position(|&item| match data.untyped() {
            Data::Item(name) => name == item,
            Data::Logical(value) => value.letter() == item,
            _ => false,
        });
        position.ok_or_else(|| Mismatch::new(&format!("an item of {enumeration}"), data))
    }

    fn mismatch(self, wanted: &str, found: &Data) -> Mismatch {
        match (found, self.kind(found)) {
            (Data::Ref(instance), Some(kind)) => {
                Mismatch(format!("it needs {wanted}, found {instance} {}", kind.name))
            }
            (Data::Ref(instance), None) => {
                Mismatch(format!("it refers to {instance}, which the model does not have"))
            }
            _ => Mismatch::new(wanted, found),
        }
    }

    fn reference(self, data: &Data, entity: EntityId) -> Result<u64, Mismatch> {
        match data {
            Data::Ref(instance) if self.kind(data).is_some_and(|kind| !kind.test(entity).is_false()) => {
                Ok(instance.id())
            }
            _ => Err(self.mismatch(self.store.tables.entity(entity).name, data)),
        }
    }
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
        if let Self::Given(value) = self { Some(value) } else { None }
    }
}

impl<T> From<T> for Derivable<T> {
    fn from(value: T) -> Self {
        Self::Given(value)
    }
}

macro_rules! simple_fields {
    ($($ty:ty: $wanted:literal, $to_data:expr, { $($pattern:pat => $value:expr),+ })*) => {$(
        impl Field for $ty {
            fn from_data(data: Data, _: Decoder) -> Result<Self, Mismatch> {
                match data.into_untyped() {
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
        self.clone()
    }
}

impl<T: Entity> Field for Ref<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        decoder.reference(&data, T::ID).map(Self::new)
    }
}

impl Field for Ref {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        match data {
            Data::Ref(instance) if decoder.kind(&data).is_some() => Ok(instance),
            other => Err(decoder.mismatch("a reference", &other)),
        }
    }
}

impl<T> ToData for Ref<T> {
    fn to_data(&self) -> Data {
        Data::Ref(self.erase())
    }
}

impl<T: Field> Field for Option<T> {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        if matches!(data, Data::Unset) { Ok(None) } else { T::from_data(data, decoder).map(Some) }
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
        if let Self::Given(value) = self { value.to_data() } else { Data::Derived }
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
        match data.into_untyped() {
            Data::List(items) => items.into_iter().map(|item| T::from_data(item, decoder)).collect(),
            other => Err(Mismatch::new("a list", &other)),
        }
    }
}

impl<T: ToData> ToData for Vec<T> {
    fn to_data(&self) -> Data {
        Data::List(self.iter().map(T::to_data).collect())
    }
}

impl<T: Field, const N: usize> Field for [T; N] {
    fn from_data(data: Data, decoder: Decoder) -> Result<Self, Mismatch> {
        let wrong_size =
            |items: Vec<T>| Mismatch(format!("it needs exactly {N} members, and has {}", items.len()));
        Vec::from_data(data, decoder)?.try_into().map_err(wrong_size)
    }
}

impl<T: ToData, const N: usize> ToData for [T; N] {
    fn to_data(&self) -> Data {
        Data::List(self.iter().map(T::to_data).collect())
    }
}
