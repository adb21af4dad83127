//! The entities that a partial schema outlines, and those that it once left foreign.

use super::Resolver;
use crate::ir::EntityId;
use crate::parse::ast;

impl Resolver<'_> {
    pub(super) fn resolve_outlines(&mut self, schema: &ast::Schema) {
        for id in self.schema.entity_ids() {
            if let Some(fault) = self.fault_of_outline(id) {
                let head = &self.schema[id].head;
                self.notes
                    .error(head.span, format!("`{}` {fault}", head.name));
            }
        }
        for name in schema.remark.tagged("was-foreign") {
            let mut ids = self.schema.entity_ids();
            match ids.find(|&id| self.schema[id].head.name.eq_ignore_ascii_case(name)) {
                Some(id) => self.schema[id].was_foreign = true,
                None => {
                    let message = format!("`@was-foreign` names `{name}`, which is no entity");
                    self.notes.error(schema.name.span, message);
                }
            }
        }
    }

    fn fault_of_outline(&self, id: EntityId) -> Option<&'static str> {
        let entity = &self.schema[id];
        if !entity.is_outline {
            let mut supertypes = entity.supertypes.iter();
            return supertypes
                .any(|&it| self.schema[it].is_outline)
                .then_some("has an outlined supertype, so it must be an `@outline` too");
        }
        if !self.schema.is_partial {
            Some("is an `@outline`, which only a `@partial` schema can have")
        } else if entity.supertypes.len() != 1 {
            Some("is an `@outline`, so it needs exactly one supertype")
        } else if !entity.attributes.is_empty()
            || !entity.rules.is_empty()
            || !entity.unique.is_empty()
        {
            Some("is an `@outline`, so it can have no attributes or rules of its own")
        } else {
            None
        }
    }
}
