//! Whether an instance has as many referrers as the schema asks for.

use super::instance::{Checker, describe_count};
use super::plan::cardinality;
use crate::Severity;
use crate::error::list_some;
use crate::schema::{AggregateKind, Attribute, EntityId, Member, NameId, Role};

impl Checker<'_, '_> {
    /// A subtype keeps the constraints of its supertypes, so each declaration counts.
    pub fn inverse(&mut self, member: &Member) {
        self.start_attribute(member);
        for declaration in member.declarations.iter().rev() {
            self.inverse_declaration(declaration);
        }
    }

    fn inverse_declaration(&mut self, declaration: &Attribute) {
        let store = self.cx.store;
        let Role::Inverse(owner, name) = declaration.role else {
            return;
        };
        let Some((entity, kind)) = declaration.ty.inverse_shape() else {
            return;
        };
        let with_repeats = kind == Some(AggregateKind::Bag);
        let mut count = 0;
        store.for_each_user(self.index, entity, (owner, name), with_repeats, |_| {
            count += 1
        });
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
        let note_user = |user| users.push(store.reference(user));
        store.for_each_user(self.index, entity, (owner, name), false, note_user);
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
