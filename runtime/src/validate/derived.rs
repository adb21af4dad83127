//! Whether the value of a derived attribute lies in its type.
//!
//! The generator leaves out each attribute whose expression cannot give any other value.

use super::instance::Checker;
use crate::eval::Value;
use crate::schema::{Aggregate, AggregateKind, Member, Type, TypeBody, TypeId};

impl<'m> Checker<'_, 'm> {
    pub fn derived_value(&mut self, member: &Member) {
        let cx = self.cx;
        self.attribute = member.name;
        let value = match cx.certain(|| Some(cx.instance(self.index).read(cx, member))) {
            Ok(Some(value)) => value,
            Ok(None) => return,
            Err(reason) => return self.not_evaluated(reason),
        };
        for declaration in member.declarations.iter().rev() {
            if !self.computed(&value, &declaration.ty) {
                break;
            }
        }
    }

    /// Gives whether the value is of that type at all. What is `?` is undecided, and passes.
    fn computed(&mut self, value: &Value<'m>, ty: &'static Type) -> bool {
        let fits = match ty {
            _ if value.is_unset() => true,
            Type::Any => true,
            Type::Integer => value.integer().is_some(),
            Type::Real | Type::Number => value.real().is_some(),
            Type::Boolean | Type::Logical => value.is_builtin("LOGICAL"),
            Type::String(width) | Type::Binary(width) => {
                let sort = if matches!(ty, Type::String(_)) {
                    "STRING"
                } else {
                    "BINARY"
                };
                let length = || value.length().integer().unwrap_or(0) as usize;
                value.is_builtin(sort) && self.width(width, usize::MAX, length)
            }
            Type::Entity(entity) => value
                .entity()
                .is_some_and(|(_, kind)| kind.is(*entity) || kind.is_unknown),
            Type::Defined(id) => return self.computed_defined(value, *id),
            Type::Aggregate(aggregate) if value.shape().is_some() => {
                return self.computed_aggregate(value, aggregate);
            }
            Type::Aggregate(_) => false,
        };
        fits || self.computed_mismatch(value, &self.cx.tables().describe(ty))
    }

    fn computed_defined(&mut self, value: &Value<'m>, id: TypeId) -> bool {
        let cx = self.cx;
        let defined = cx.tables().defined(id);
        let is_sound = match (&defined.body, value.entity(), value.defined_type()) {
            (TypeBody::Alias(inner), ..) => self.computed(value, inner),
            (TypeBody::Enumeration(items), ..) => {
                value.item().is_some_and(|item| items.contains(&item))
                    || self.computed_mismatch(value, &format!("an item of {}", defined.name))
            }
            (_, Some((_, kind)), _) if kind.is_in_select(id) || kind.is_unknown => true,
            (_, None, Some(own)) if cx.has_type(value, id).is_true() => {
                cx.tables().select_behind(own).is_some() || self.computed_defined(value, own)
            }
            // A plain value does not say which member it is.
            (TypeBody::Select { types: [_, ..], .. }, None, None) => true,
            _ => self.computed_mismatch(value, defined.name),
        };
        if is_sound {
            self.type_rules(value, id);
        }
        is_sound
    }

    fn computed_aggregate(&mut self, value: &Value<'m>, aggregate: &'static Aggregate) -> bool {
        // An array has all of its indices in any case. Those that were not computed are `?`.
        let is_array = aggregate.kind == AggregateKind::Array;
        if let Some(fault) = self.wrong_size(value.members().len(), aggregate)
            && (fault.has_too_many || !is_array)
        {
            self.error(fault.problem);
        }
        let mut is_sound = true;
        for member in value.members() {
            is_sound &= self.computed(&member, &aggregate.element);
        }
        if aggregate.unique
            && let Some(repeat) = self.first_repeat(value.members())
        {
            let repeat = value.members().nth(repeat).unwrap_or(Value::UNSET);
            let repeat = repeat.describe(self.cx, &Type::Any);
            self.error(format!("must not repeat a member, and repeats {repeat}"));
        }
        is_sound
    }

    #[cold]
    fn computed_mismatch(&mut self, value: &Value<'m>, wanted: &str) -> bool {
        let found = value.describe(self.cx, &Type::Any);
        self.error(format!("needs {wanted}, and is derived as {found}"));
        false
    }
}
