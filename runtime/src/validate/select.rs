//! Whether a stored value is a member of a select, and keeps the rules of the branch that it takes.

use super::instance::Checker;
use crate::Severity;
use crate::eval::Value;
use crate::schema::{Type, TypeBody, TypeId};
use crate::store::{Cell, Unpacked};

impl Checker<'_, '_> {
    /// `types` are the members of the select that are no entities.
    #[inline]
    pub fn select_member(&mut self, cell: Cell, select: TypeId, types: &[TypeId]) -> bool {
        let store = self.cx.store;
        let is_member = match store.unpack(cell) {
            Unpacked::Instance(index) => {
                let kind = store.kind(index);
                kind.is_in_select(select) || kind.is_unknown
            }
            Unpacked::Typed(own, inner) if types.binary_search(&own).is_ok() => {
                return self.typed(inner, own);
            }
            Unpacked::Typed(own, inner) if store.tables.renames_select(own) => {
                return self.typed(inner, own) && self.select_member(inner, select, types);
            }
            _ => false,
        };
        is_member || self.mismatch(cell, store.tables.defined(select).name)
    }

    /// A select is the union of its branches, so a value need keep the rules of only one that has
    /// it. If it keeps none's, the findings are those of the first.
    pub fn branch_rules(&mut self, cell: Cell, select: TypeId, branches: &'static [Type]) {
        let before = self.findings.len();
        let mut of_first = None;
        for branch in branches {
            if !self.takes(cell, select, branch) {
                continue;
            }
            if let Type::Defined(nested) = *branch
                && self.cx.tables().is_select(branch)
            {
                self.defined(cell, nested);
            }
            let mut found = self.findings[before..].iter();
            if found.all(|it| it.severity != Severity::Error) {
                return;
            }
            let found = self.findings.split_off(before);
            of_first.get_or_insert(found);
        }
        self.findings.extend(of_first.unwrap_or_default());
    }

    /// Whether a value can go into `branch`. One that names a renamed select goes only that way.
    fn takes(&self, cell: Cell, select: TypeId, branch: &'static Type) -> bool {
        let cx = self.cx;
        let tables = cx.tables();
        let value = Value::load_typed(cx, cell, select);
        match (branch, cx.store.unpack(cell)) {
            (Type::Defined(id), Unpacked::Typed(named, _)) if tables.renames_select(named) => {
                let is_within = matches!(tables.body(branch),
                    Some(TypeBody::Select { renamed, .. }) if renamed.contains(&named));
                *id == named || is_within
            }
            (Type::Defined(id), Unpacked::Typed(own, _)) if !tables.is_select(branch) => *id == own,
            (Type::Defined(id), _) => cx.has_type(&value, *id).is_true(),
            (Type::Entity(entity), _) => value.is(*entity),
            _ => false,
        }
    }
}
