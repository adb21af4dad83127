//! Between the values of rules and the owned [`Data`] of the typed API.

use std::borrow::Cow;

use super::built::Built;
use super::context::Cx;
use super::value::{Repr, Value};
use crate::schema::{AggregateKind, Member, Type, TypeId};
use crate::{Data, limits};

impl<'m> Value<'m> {
    /// `data` as a value of type `ty`. What the model or the schema does not have is `?`.
    pub(crate) fn from_data(cx: Cx<'m>, data: &Data, ty: &'static Type) -> Self {
        let tables = cx.tables();
        match data {
            Data::Unset | Data::Derived | Data::Invalid(_) => Self::UNSET,
            Data::Logical(value) => (*value).into(),
            Data::Integer(value) => (*value).into(),
            Data::Real(value) => (*value).into(),
            Data::Text(text) => Self::owned_text(text),
            Data::Binary(bits) => Self::from_binary(bits),
            Data::Item(name) => tables.find_item(name).map_or(Self::UNSET, Self::from),
            Data::Ref(instance) => cx
                .store
                .index_of(instance.id())
                .map_or(Self::UNSET, |index| cx.instance(index)),
            Data::List(items) => {
                let items = items
                    .iter()
                    .map(|item| Self::from_data(cx, item, tables.element(ty)))
                    .collect();
                Self::collection(AggregateKind::Literal, items).conformed(cx, ty, &Self::UNSET)
            }
            Data::Typed(name, inner) => match tables.find_type(name) {
                Some(id) => Self::from_typed_data(cx, inner, id),
                None => Self::from_data(cx, inner, ty),
            },
            Data::Entity { names, values } => Self::from_entity_data(cx, names, values),
        }
    }

    fn from_typed_data(cx: Cx<'m>, data: &Data, id: TypeId) -> Self {
        let ty = cx.tables().aliased(id);
        if cx.tables().is_select(ty) {
            return Self::from_data(cx, data, ty);
        }
        Self::from_data(cx, data.untyped(), ty).or_typed(id)
    }

    fn from_entity_data(cx: Cx<'m>, names: &[Cow<str>], values: &[Data]) -> Self {
        let entities = names.iter().filter_map(|it| cx.tables().find_entity(it));
        let mut built = Built::blank(cx, &entities.collect::<Vec<_>>());
        let mut placed = std::mem::take(&mut built.values);
        for (field, value) in built.kind().fields().zip(values) {
            if let Some(slot) = field.slot {
                placed[slot] = Self::from_data(cx, value, field.ty);
            }
        }
        built.values = placed;
        built.into_value()
    }

    /// An owned copy. Values keep the name of their defined type where `ty` leaves it open.
    pub(crate) fn to_data(&self, cx: Cx<'m>, ty: &'static Type) -> Data {
        self.nested_data(cx, ty, 0)
    }

    fn nested_data(&self, cx: Cx<'m>, ty: &'static Type, depth: usize) -> Data {
        let tables = cx.tables();
        let plain = match &self.0 {
            _ if depth > limits::NESTING => Data::Invalid("(nested too deeply)".to_owned()),
            Repr::Unset => Data::Unset,
            Repr::Logical(_, value) => Data::Logical(*value),
            Repr::Integer(_, value) => Data::Integer(*value),
            Repr::Real(_, value) => Data::Real(*value),
            Repr::Text(..) | Repr::OwnedText(..) => {
                Data::Text(self.text().unwrap_or_default().to_owned())
            }
            Repr::Bits(_, digits) => {
                Data::Binary(digits.chars().map(|digit| digit == '1').collect())
            }
            Repr::Item(_, item) => Data::Item(tables.item(*item).into()),
            Repr::Instance(_, index) => Data::Ref(cx.store.reference(*index)),
            Repr::Built(built) => {
                let field =
                    |member: &Member| self.read(cx, member).nested_data(cx, member.ty, depth + 1);
                Data::Entity {
                    names: built
                        .kind()
                        .leaves
                        .iter()
                        .map(|&leaf| tables.entity(leaf).name.into())
                        .collect(),
                    values: built.kind().fields().map(field).collect(),
                }
            }
            Repr::Stored(.., stored) => self.list_data(cx, &stored.element, depth),
            Repr::Empty(..) | Repr::Single(..) | Repr::Collection(..) => {
                self.list_data(cx, tables.element(ty), depth)
            }
        };
        let is_open = matches!(ty, Type::Any) || tables.is_select(ty);
        match self.defined_type().filter(|_| is_open) {
            Some(id) => Data::Typed(tables.defined(id).name.into(), plain.into()),
            None => plain,
        }
    }

    fn list_data(&self, cx: Cx<'m>, element: &'static Type, depth: usize) -> Data {
        Data::List(
            self.members()
                .map(|member| member.nested_data(cx, element, depth + 1))
                .collect(),
        )
    }

    /// A short form for a finding.
    pub(crate) fn describe(&self, cx: Cx<'m>, ty: &'static Type) -> String {
        const MOST_MEMBERS: usize = 60;
        match self.0 {
            Repr::Instance(_, index) => {
                format!(
                    "{} {}",
                    cx.store.reference(index),
                    cx.store.kind(index).name
                )
            }
            _ if self.members().len() > MOST_MEMBERS => {
                let first = Self::collection(
                    AggregateKind::List,
                    self.members().take(MOST_MEMBERS).collect(),
                );
                format!(
                    "{} ({} members)",
                    first.to_data(cx, ty).brief(),
                    self.members().len()
                )
            }
            _ => self.to_data(cx, ty).brief(),
        }
    }
}
