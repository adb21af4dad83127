//! Whether an instance has as many referrers as the schema asks for.

use super::instance::{Checker, describe_count};
use crate::Severity;
use crate::error::list_some;
use crate::schema::{Attribute, Bound, EntityId, Kind, Member, NameId, Role, Type, Wanted};
use crate::store::Store;

/// The inverse attributes of a kind that have a cardinality to check.
pub struct Inverses<'k> {
    pub members: Vec<&'k Member>,
    /// `None` if only the full check can tell.
    limits: Option<Vec<Limit>>,
}

/// What one declaration asks for.
struct Limit {
    wanted: Wanted,
    is_required: bool,
    most: usize,
}

impl<'k> Inverses<'k> {
    pub fn of(kind: &'k Kind) -> Self {
        let is_bounded =
            |it: &&Attribute| !matches!(cardinality(&it.ty), (Bound::At(0), Bound::Open));
        let is_checked = |it: &&Member| {
            matches!(it.role, Role::Inverse(..)) && it.declarations.iter().any(is_bounded)
        };
        let members = Vec::from_iter(kind.members.iter().filter(is_checked));
        let declarations = members.iter().flat_map(|it| &it.declarations);
        Self {
            limits: declarations.map(|it| Limit::of(it)).collect(),
            members,
        }
    }

    /// Tells of an instance whether it surely keeps them all.
    #[inline]
    pub fn quick_test(&self, store: &Store) -> impl FnMut(u32) -> bool {
        let limits = self.limits.as_deref().unwrap_or_default();
        // Up to this many references, no limit can be broken. Most instances have no more.
        let safe = limits.iter().map(|it| (!it.is_required).then_some(it.most));
        let fewest_safe = safe.min().flatten();
        let mut counts = vec![0; limits.len()];
        let index = store.role_uses();
        move |target| {
            if fewest_safe.is_some_and(|safe| index.count(target) <= safe) {
                return true;
            }
            let Some(uses) = index.few(target).filter(|_| !limits.is_empty()) else {
                return false;
            };
            counts.fill(0);
            for place in uses {
                let kind = store.kind(place.referrer);
                let role = kind.origin_at(place.slot.into());
                for (limit, count) in limits.iter().zip(&mut counts) {
                    let wanted = limit.wanted;
                    *count += usize::from(role == Some(wanted.attribute) && kind.is(wanted.entity));
                }
            }
            let is_kept = |(limit, &count): (&Limit, &usize)| {
                (limit.is_required.into()..=limit.most).contains(&count)
            };
            limits.iter().zip(&counts).all(is_kept)
        }
    }
}

impl Limit {
    /// `None` if it needs more than a count of references, in which one referrer may be twice.
    fn of(declaration: &Attribute) -> Option<Self> {
        let (least, most) = match cardinality(&declaration.ty) {
            (Bound::At(least @ 0..=1), Bound::Open) => (least, usize::MAX),
            (Bound::At(least @ 0..=1), Bound::At(most)) => (least, most.try_into().ok()?),
            _ => return None,
        };
        Some(Self {
            wanted: Wanted::by(declaration.role, &declaration.ty)?,
            is_required: least == 1,
            most,
        })
    }
}

/// That of an inverse attribute of this type.
pub fn cardinality(ty: &Type) -> (Bound, Bound) {
    match ty {
        Type::Aggregate(aggregate) => (aggregate.lower, aggregate.upper),
        _ => (Bound::At(1), Bound::At(1)),
    }
}

impl Checker<'_, '_> {
    /// A subtype keeps the constraints of its supertypes, so each declaration counts.
    pub fn inverse(&mut self, member: &Member) {
        self.attribute = member.name;
        for declaration in member.declarations.iter().rev() {
            self.inverse_declaration(declaration);
        }
    }

    fn inverse_declaration(&mut self, declaration: &Attribute) {
        let store = self.cx.store;
        let Some(wanted) = Wanted::by(declaration.role, &declaration.ty) else {
            return;
        };
        let entity = wanted.entity;
        let (owner, name) = wanted.attribute;
        let mut count = 0;
        store.for_each_user(self.index, wanted, |_| count += 1);
        let (lower, upper) = cardinality(&declaration.ty);
        let lower = self.bound(lower);
        let upper = self.bound(upper);
        let has_too_many = upper.is_some_and(|upper| count > upper);
        let has_too_few =
            lower.is_some_and(|lower| count < lower) && !self.may_have_foreign_user(owner, name);
        if !has_too_many && !has_too_few {
            return;
        }
        let mut users = Vec::new();
        store.for_each_user(self.index, wanted, |it| users.push(store.reference(it)));
        users.dedup();
        let problem = format!(
            "needs {} {}.{} to refer to it, and has {}",
            describe_count(lower, upper),
            store.tables.entity(entity).name,
            store.tables.name(name),
            if users.is_empty() {
                "none".to_owned()
            } else {
                list_some(&users)
            }
        );
        if has_too_many || !store.may_have_unread_user(self.index, Some(entity)) {
            self.error(problem);
        } else if self.options.undecided {
            let note = format!("{problem}; undecided, as a record that was not read may be one");
            self.report_attribute(Severity::Note, note);
        }
    }

    /// Whether a foreign instance refers to this one from the place where a subtype of `owner` would.
    fn may_have_foreign_user(&self, owner: EntityId, name: NameId) -> bool {
        let store = self.cx.store;
        if !store.tables.partial {
            return false;
        }
        let slot = store
            .layout(owner)
            .member(name)
            .and_then(|member| member.slot);
        let mut found = false;
        store.for_each_use(self.index, |by| {
            found |= store.kind(by.referrer).is_foreign && Some(by.slot.into()) == slot
        });
        found
    }

    /// For an entity that the schema takes by REFERENCE, or only by implication.
    #[cold]
    pub fn dependent_instance(&mut self) {
        let store = self.cx.store;
        let mut referrers = store.referrers(self.index);
        referrers.retain(|&referrer| referrer != self.index);
        if referrers.is_empty() && !store.may_have_unread_user(self.index, None) {
            self.report_record(format!(
                "nothing refers to it, and it cannot stand alone: {} does not declare or USE {}",
                store.tables.name,
                store.kind(self.index).name
            ));
        }
    }
}
