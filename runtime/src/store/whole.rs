//! What a partial schema's catalogue says of the records that the schema itself does not declare.
//!
//! Structs, rules and plain validation go by the schema. All that goes by name asks here.

use super::Store;
use super::use_index::{Use, UseIndex};
use crate::Data;
use crate::schema::{Kind, Member, Tables, Wanted};

impl Store {
    /// Those of the catalogue, or else the schema's own.
    #[inline]
    pub fn whole_tables(&self) -> &'static Tables {
        self.catalogue.map_or(self.tables, |it| it.tables())
    }

    /// The kind as the catalogue has it. If that does not know it, it stays as it is.
    #[inline]
    pub fn whole<'s>(&'s self, kind: &'s Kind) -> &'s Kind {
        let Some(catalogue) = self.catalogue else {
            return kind;
        };
        let known = kind.in_catalogue.get_or_init(|| {
            let whole = Kind::new(catalogue.tables(), kind.spelling.clone());
            (!whole.is_unknown && !kind.is_of_other_schema).then(|| Box::new(whole))
        });
        known.as_deref().unwrap_or(kind)
    }

    #[inline]
    pub fn whole_kind(&self, index: u32) -> &Kind {
        self.whole(self.kind(index))
    }

    /// The instances that an inverse attribute of `target` has. The attribute is one of `tables`.
    pub fn inverse(&self, target: u32, inverse: &Member, tables: &Tables) -> Vec<u32> {
        let mut users = Vec::new();
        let Some(wanted) = Wanted::by(inverse.role, inverse.ty) else {
            return users;
        };
        if std::ptr::eq(tables, self.tables) {
            self.for_each_user(target, wanted, |it| users.push(it));
            return users;
        }
        let is_wanted = |kind: &Kind| {
            let whole = self.whole(kind);
            std::ptr::eq(whole.tables, tables) && whole.is(wanted.entity)
        };
        self.whole_role_uses()
            .for_each_from(self, target, is_wanted, |Use { referrer, slot }| {
                if self.whole_kind(referrer).origin_at(slot.into()) == Some(wanted.attribute) {
                    users.push(referrer);
                }
            });
        if !wanted.with_repeats {
            users.dedup();
        }
        users
    }

    fn whole_role_uses(&self) -> &UseIndex {
        if self.was_edited {
            return self.all_uses();
        }
        self.whole_role_uses
            .get_or_init(|| UseIndex::of_roles(self, |it| self.whole(it)))
    }

    /// Gives the names of types that only the catalogue has their letter case.
    pub fn spell_types(&self, value: &mut Data) {
        match value {
            Data::Typed(name, inner) => {
                let tables = self.whole_tables();
                if let Some(id) = tables.find_type(name) {
                    *name = tables.defined(id).name.into();
                }
                self.spell_types(inner);
            }
            Data::List(members) => members.iter_mut().for_each(|it| self.spell_types(it)),
            _ => {}
        }
    }
}
