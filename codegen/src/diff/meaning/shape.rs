//! The form that code sees a value in. The same text in a file may be read in another.

use crate::ir::{AggregateKind, Printer, Schema, Type};

/// A type may be an aggregate of itself, so the descent into members needs an end.
const DEEPEST: usize = 8;

/// Which differences in form some code can tell.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Lens {
    /// That between an integer and a real, and those among LIST, BAG and SET.
    pub is_exact: bool,
    pub sees_type_names: bool,
    pub sees_bounds: bool,
    /// Which enumeration an item has its position in.
    pub sees_order: bool,
}

impl Lens {
    pub fn with(self, other: Self) -> Self {
        Self {
            is_exact: self.is_exact || other.is_exact,
            sees_type_names: self.sees_type_names || other.sees_type_names,
            sees_bounds: self.sees_bounds || other.sees_bounds,
            sees_order: self.sees_order || other.sees_order,
        }
    }

    /// Equal for types whose values look the same.
    pub fn shape(self, schema: &Schema, ty: &Type) -> String {
        self.shape_within(schema, ty, DEEPEST)
    }

    fn shape_within(self, schema: &Schema, ty: &Type, depth: usize) -> String {
        let mut printer = Printer::canonical(schema);
        let form = match schema.underlying(ty) {
            Type::Integer | Type::Real | Type::Number if !self.is_exact => "NUMBER".to_owned(),
            Type::Boolean | Type::Logical => "LOGICAL".to_owned(),
            Type::String { .. } => "STRING".to_owned(),
            Type::Binary { .. } => "BINARY".to_owned(),
            Type::Aggregate(_) if depth == 0 => "AGGREGATE".to_owned(),
            Type::Aggregate(aggregate) => {
                let is_array = aggregate.kind == AggregateKind::Array;
                let mut text = match aggregate.kind {
                    kind if self.is_exact || is_array => kind.keyword().to_owned(),
                    _ => "AGGREGATE".to_owned(),
                };
                if self.sees_bounds || is_array {
                    let [lower, upper] =
                        [&aggregate.lower, &aggregate.upper].map(|it| printer.bound(it));
                    text += &format!(" [{lower}:{upper}]");
                }
                let element = self.shape_within(schema, &aggregate.element, depth - 1);
                format!("{text} OF {element}")
            }
            // The values of a select say themselves what they are.
            other if matches!(other, Type::Entity(_)) || schema.as_select(other).is_some() => {
                return "a reference or a named value".to_owned();
            }
            Type::Defined(_) if !self.sees_order => "an item".to_owned(),
            other => printer.ty(other),
        };
        match ty {
            Type::Defined(id) if self.sees_type_names => {
                let chain = schema.type_chain(*id);
                let names = chain.map(|it| printer.name(&schema[it].head.name));
                format!("{} = {form}", Vec::from_iter(names).join(" = "))
            }
            _ => form,
        }
    }
}
