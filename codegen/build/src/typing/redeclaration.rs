//! A redeclared attribute must allow no more than it did in each supertype.

use super::Checker;
use crate::ir::{AttributeId, Role, State};

impl Checker<'_> {
    pub(super) fn redeclaration(&mut self, id: AttributeId) {
        let schema = self.schema;
        let attribute = &schema[id];
        let Some(origin) = attribute.redeclares else {
            return;
        };
        let name = &attribute.head.name;
        let supertypes = schema[id.entity].supertypes.iter();
        for inherited in supertypes.filter_map(|&it| schema.member_from(it, origin)) {
            let earlier = &schema[inherited.latest];
            let owner = &schema[inherited.latest.entity].head.name;
            if !schema.specializes(&attribute.ty, &earlier.ty) {
                let message = format!(
                    "`{name}` is redeclared as {}, which is no specialization of {} in `{owner}`",
                    self.describe(&attribute.ty),
                    self.describe(&earlier.ty)
                );
                let note = self.notes.warning(attribute.head.span, message);
                note.help("a redeclaration can only narrow a type, so a value must fit both");
            }
            let is_optional = matches!(attribute.role, Role::Explicit { optional: true });
            if is_optional && inherited.state == State::Required {
                let message =
                    format!("`{name}` is required in `{owner}`, and cannot become OPTIONAL");
                let note = self.notes.warning(attribute.head.span, message);
                note.help("it stays required; make it OPTIONAL where it is first declared");
            }
        }
    }
}
