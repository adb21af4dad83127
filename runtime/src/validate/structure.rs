//! Whether a stored value fits its type, and keeps the WHERE rules of that type.
//!
//! Each check gives whether the value is sound, since a type's rules mean nothing for a value of another type.

use super::instance::{Checker, describe_count};
use super::report::OwnedRule;
use super::value_rules::type_rule;
use crate::eval::Value;
use crate::schema::Member;
use crate::schema::{
    Aggregate, AggregateKind, Bound, EntityId, Role, Type, TypeBody, TypeId, Width,
};
use crate::store::{Cell, List, Unpacked};
use crate::{Binary, Finding, HashMap, Logical, Severity};

/// Up to this size, comparing each pair of members beats sorting them.
const FEW_MEMBERS: usize = 12;

/// An aggregate that has too many members, or too few.
pub struct WrongSize {
    pub problem: String,
    pub has_too_many: bool,
}

impl<'m> Checker<'_, 'm> {
    #[inline(never)]
    pub fn attribute_value(&mut self, cell: Cell, member: &Member) {
        match member.role {
            Role::Explicit { optional: true } if cell == Cell::UNSET => {}
            Role::Explicit { .. } if cell == Cell::UNSET => {
                self.error("is required, and is unset ($)".to_owned())
            }
            Role::Explicit { .. } if cell == Cell::DERIVED => {
                self.error(
                    "is `*`, which is only for derived attributes; an unset value is `$`"
                        .to_owned(),
                );
            }
            Role::Explicit { .. } => {
                if self.value(cell, member.declared) && !member.narrowed.is_empty() {
                    self.narrowed_value(cell, member);
                }
            }
            _ if cell == Cell::DERIVED => {}
            _ => self.error(format!(
                "is derived here and must be `*`, found {}",
                self.cx.store.data(cell).brief()
            )),
        }
    }

    /// A redeclared value is written for its first type, so it may name a type where the new one would not.
    fn narrowed_value(&mut self, cell: Cell, member: &Member) {
        self.is_redeclared = true;
        for ty in &member.narrowed {
            if !self.value(cell, ty) {
                break;
            }
            if let Some(misnamed) = self.cx.store.first_misnamed(cell, ty) {
                self.mismatch(misnamed, &self.cx.tables().describe(ty));
                break;
            }
        }
        self.is_redeclared = false;
    }

    #[inline]
    fn value(&mut self, cell: Cell, ty: &'static Type) -> bool {
        match (ty, cell.as_instance()) {
            (Type::Entity(entity), Some(index)) if self.cx.store.kind(index).is(*entity) => true,
            (Type::Real, _) if cell.is_real() => true,
            _ => self.any_value(cell, ty),
        }
    }

    fn any_value(&mut self, cell: Cell, ty: &'static Type) -> bool {
        let tables = self.cx.tables();
        let view = self.cx.store.unpack(cell);
        let fits = match (ty, view) {
            // The reader has reported these.
            (_, Unpacked::Invalid(_) | Unpacked::Dangling(_)) => return false,
            (Type::Defined(id), _) => return self.defined(cell, *id),
            (Type::Aggregate(aggregate), Unpacked::List(at)) => {
                return self.aggregate(at, aggregate);
            }
            (Type::Entity(entity), Unpacked::Instance(index)) => self.may_be(index, *entity),
            (Type::String(width), Unpacked::Text(text)) => {
                return self.width(width, text.len(), || characters(text));
            }
            (Type::Binary(width), Unpacked::Binary(hex)) => {
                return self.width(width, usize::MAX, || Binary::from_hex(hex).bits().len());
            }
            (Type::Real, Unpacked::Integer(value)) => {
                if !self.is_redeclared {
                    self.report_attribute(
                        Severity::Warning,
                        format!("is a REAL, so `{value}` should be `{value}.`"),
                    );
                }
                true
            }
            // The first declaration decides how a value is written, so a REAL stays `3.`.
            (Type::Integer, Unpacked::Real(value)) => self.is_redeclared && value.fract() == 0.0,
            (Type::Boolean, Unpacked::Logical(value)) => value != Logical::Unknown,
            (Type::Any, _)
            | (Type::Logical, Unpacked::Logical(_))
            | (Type::Integer | Type::Number, Unpacked::Integer(_))
            | (Type::Real | Type::Number, Unpacked::Real(_)) => true,
            (_, Unpacked::Typed(_, inner)) if self.is_redeclared => return self.value(inner, ty),
            _ => false,
        };
        fits || self.mismatch(cell, &tables.describe(ty))
    }

    /// An instance of an unknown entity gets its own finding, or is foreign and may be anything.
    fn may_be(&self, index: u32, entity: EntityId) -> bool {
        self.cx.store.kind(index).is(entity) || self.cx.store.kind(index).is_unknown
    }

    #[cold]
    pub fn mismatch(&mut self, cell: Cell, wanted: &str) -> bool {
        let store = self.cx.store;
        let entity = cell
            .as_instance()
            .map(|index| format!(" {}", store.kind(index).name))
            .unwrap_or_default();
        self.error(format!(
            "needs {wanted}, found {}{entity}",
            store.data(cell).brief()
        ));
        false
    }

    /// `most` is cheap, and no less than the true length.
    #[inline]
    pub fn width(&mut self, width: &Width, most: usize, length: impl Fn() -> usize) -> bool {
        let (bound, is_fixed) = match *width {
            Width::Any => return true,
            Width::AtMost(Bound::At(limit)) if most as u64 <= limit as u64 => return true,
            Width::AtMost(bound) => (bound, false),
            Width::Fixed(bound) => (bound, true),
        };
        let limit = self.bound(bound);
        let length = length() as i64;
        if limit.is_some_and(|limit| length > limit || (is_fixed && length < limit)) {
            let wanted = describe_count(limit.filter(|_| is_fixed), limit);
            self.error(format!("needs a length of {wanted}, and has {length}"));
        }
        true
    }

    pub fn defined(&mut self, cell: Cell, id: TypeId) -> bool {
        let store = self.cx.store;
        let tables = self.cx.tables();
        let defined = tables.defined(id);
        let is_sound = match &defined.body {
            TypeBody::Alias(inner) => self.value(cell, inner),
            TypeBody::Enumeration(items) => match store.unpack(cell) {
                Unpacked::Item(item) if items.contains(&item) => true,
                Unpacked::Logical(value)
                    if items
                        .iter()
                        .any(|&item| tables.item(item) == value.letter()) =>
                {
                    true
                }
                Unpacked::Typed(_, inner) if self.is_redeclared => return self.defined(inner, id),
                _ => self.mismatch(cell, &format!("an item of {}", defined.name)),
            },
            TypeBody::Select {
                types, branches, ..
            } => match store.unpack(cell) {
                Unpacked::UnknownTyped(..) if tables.partial => return false,
                Unpacked::Instance(_) | Unpacked::Typed(..) | Unpacked::UnknownTyped(..) => {
                    let is_sound = self.select_member(cell, id, types);
                    if is_sound && !branches.is_empty() {
                        self.branch_rules(cell, id, branches);
                    }
                    is_sound
                }
                _ if self.is_redeclared => return true,
                _ => {
                    let wanted = format!("{}, as a reference or as TYPE(value)", defined.name);
                    self.mismatch(cell, &wanted)
                }
            },
        };
        if is_sound && !defined.rules.is_empty() {
            self.type_rules(&Value::load_typed(self.cx, cell, id), id);
        }
        is_sound
    }

    pub fn typed(&mut self, inner: Cell, id: TypeId) -> bool {
        !matches!(
            self.cx.store.unpack(inner),
            Unpacked::Invalid(_) | Unpacked::Dangling(_)
        ) && self.defined(inner, id)
    }

    pub fn type_rules(&mut self, value: &Value<'m>, id: TypeId) {
        let cx = self.cx;
        let owner = cx.tables().defined(id).name;
        let attribute = cx.tables().name(self.attribute);
        for rule in cx.tables().defined(id).rules {
            let owned = OwnedRule { owner, rule };
            let Some(finding) = type_rule(cx, owned, value, attribute, self.options.undecided)
            else {
                continue;
            };
            let is_alike = |earlier: &Finding| {
                earlier.rule == finding.rule && earlier.severity == finding.severity
            };
            let is_repeat = self.findings.iter().any(is_alike);
            if !is_repeat && !self.options.skips(owner, rule.label) {
                self.findings.push(finding);
            }
        }
    }

    #[inline]
    pub fn wrong_size(&mut self, count: usize, aggregate: &Aggregate) -> Option<WrongSize> {
        let count = count as i64;
        let mut lower = self.bound(aggregate.lower);
        let mut upper = self.bound(aggregate.upper);
        if aggregate.kind == AggregateKind::Array {
            upper = lower
                .zip(upper)
                .map(|(first, last)| last.saturating_sub(first).saturating_add(1));
            lower = upper;
        }
        let has_too_many = upper.is_some_and(|upper| count > upper);
        (has_too_many || lower > Some(count)).then(|| WrongSize {
            problem: format!(
                "needs {} members, and has {count}",
                describe_count(lower, upper)
            ),
            has_too_many,
        })
    }

    fn aggregate(&mut self, list: List, aggregate: &'static Aggregate) -> bool {
        let members = self.cx.store.arena.list(list);
        if let Some(fault) = self.wrong_size(members.len(), aggregate) {
            let holds_reals = matches!(self.cx.tables().underlying(&aggregate.element), Type::Real);
            let hint = self.decimal_comma_hint(members, fault.has_too_many && holds_reals);
            self.error(fault.problem + hint);
        }
        let element = &aggregate.element;
        let mut is_sound = true;
        for &member in members {
            is_sound &= (aggregate.sparse && member == Cell::UNSET) || self.value(member, element);
        }
        if aggregate.unique
            && members.len() > 1
            && let Some(repeat) = self.repeat_in(members, element)
        {
            self.error(format!(
                "must not repeat a member, and repeats {}",
                self.cx.store.data(repeat).brief()
            ));
        }
        is_sound
    }

    #[inline]
    pub fn repeat_in(&mut self, members: &[Cell], element: &'static Type) -> Option<Cell> {
        // Instances that lie near each other in the file each have a bit of their own.
        let add = |bits: u64, member: &Cell| Some(bits | 1 << (member.as_instance()? % 64));
        let distinct = members.iter().try_fold(0, add).map_or(0, u64::count_ones);
        if distinct as usize == members.len() {
            return None;
        }
        let is_new_instance = |at: usize| {
            members[at].as_instance().is_some() && !members[..at].contains(&members[at])
        };
        if members.len() <= FEW_MEMBERS && (0..members.len()).all(is_new_instance) {
            return None;
        }
        self.repeat_among_any(members, element)
    }

    fn repeat_among_any(&mut self, members: &[Cell], element: &'static Type) -> Option<Cell> {
        self.scratch.clear();
        self.scratch
            .extend(members.iter().map_while(|member| member.as_instance()));
        if self.scratch.len() == members.len() {
            self.scratch.sort_unstable();
            let twins = self.scratch.windows(2).find(|pair| pair[0] == pair[1])?;
            return Some(Cell::instance(twins[0]));
        }
        let values = members.iter().map(|&it| Value::load(self.cx, it, element));
        Some(members[self.first_repeat(values)?])
    }

    /// The position of the first value that is the same as an earlier one.
    pub fn first_repeat(&self, mut values: impl Iterator<Item = Value<'m>>) -> Option<usize> {
        let mut seen = HashMap::<_, Vec<Value>>::default();
        values.position(|value| {
            let alike = seen
                .entry((value.identity_hash(), value.defined_type()))
                .or_default();
            let is_repeat = self
                .cx
                .metered(|| alike.iter().any(|other| other.is_same(&value)));
            if value.exists() {
                alike.push(value);
            }
            is_repeat == Ok(true)
        })
    }
}

fn characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
