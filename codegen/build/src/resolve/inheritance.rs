//! Supertypes, subtypes and the constraints on how those combine.

use super::{DEPTH_LIMIT, Resolver, Symbol};
use crate::ir::{EntityId, Subtypes};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn resolve_inheritance(&mut self) {
        self.for_each_unit(|this, symbol, body| {
            if let (Symbol::Entity(id), Body::Entity(entity)) = (symbol, body) {
                this.resolve_supertypes(id, &entity.supertypes);
            }
        });
        for id in self.schema.entity_ids() {
            self.trace_lineage(id, &mut Vec::new());
        }
        for id in self.schema.entity_ids() {
            for parent in self.schema[id].supertypes.clone() {
                self.schema[parent].subtypes.push(id);
            }
        }
        self.for_each_unit(Self::resolve_constraints);
    }

    fn resolve_supertypes(&mut self, id: EntityId, names: &[ast::Name]) {
        for name in names {
            let Some(parent) = self.entity(name) else {
                continue;
            };
            if self.schema[id].supertypes.contains(&parent) {
                self.notes
                    .error(name.span, format!("`{}` is listed twice", name.text));
            } else {
                self.schema[id].supertypes.push(parent);
            }
        }
    }

    /// Fills in the lineage, and cuts any edge that closes a cycle. `path` leads to `id` from below.
    fn trace_lineage(&mut self, id: EntityId, path: &mut Vec<EntityId>) {
        if !self.schema[id].lineage.is_empty() {
            return;
        }
        path.push(id);
        let mut lineage = Vec::new();
        for parent in std::mem::take(&mut self.schema[id].supertypes) {
            if let Some(start) = path.iter().position(|&earlier| earlier == parent) {
                self.report_cycle(id, &path[start..]);
                continue;
            }
            if path.len() <= DEPTH_LIMIT {
                self.trace_lineage(parent, path);
            }
            let mut inherited = self.schema[parent].lineage.clone();
            if inherited.is_empty() || inherited.len() + lineage.len() > DEPTH_LIMIT {
                let message =
                    format!("inheritance passes the limit of {DEPTH_LIMIT} supertypes here");
                self.notes.error(self.schema[id].head.span, message);
                continue;
            }
            inherited.retain(|ancestor| !lineage.contains(ancestor));
            lineage.extend(inherited);
            self.schema[id].supertypes.push(parent);
        }
        lineage.push(id);
        self.schema[id].lineage = lineage;
        path.pop();
    }

    fn report_cycle(&mut self, id: EntityId, cycle: &[EntityId]) {
        let round = cycle.iter().chain(cycle.first());
        let names: Vec<_> = round.map(|&it| &*self.schema[it].head.name).collect();
        let head = &self.schema[id].head;
        let note = self
            .notes
            .error(head.span, format!("`{}` inherits from itself", head.name));
        note.help(format!("the cycle is {}", names.join(" -> ")));
    }

    fn resolve_constraints(&mut self, symbol: Symbol, body: &Body) {
        if let (Symbol::Entity(id), Body::Entity(entity)) = (symbol, body) {
            self.constrain(id, entity.subtypes.as_ref());
        }
        if let Body::SubtypeConstraint {
            entity,
            is_abstract,
            total_over,
            subtypes,
        } = body
            && let Some(id) = self.entity(entity)
        {
            self.schema[id].is_abstract |= is_abstract;
            self.constrain(id, subtypes.as_ref());
            let over: Vec<_> = total_over
                .iter()
                .filter_map(|it| self.subtype(id, it))
                .collect();
            if !over.is_empty() {
                self.schema[id].constraints.push(Subtypes::TotalOver(over));
            }
        }
    }

    fn constrain(&mut self, id: EntityId, subtypes: Option<&ast::Subtypes>) {
        match subtypes.and_then(|it| self.subtypes(id, it)) {
            // One subtype alone constrains nothing.
            None | Some(Subtypes::Entity(_)) => {}
            Some(constraint) => self.schema[id].constraints.push(constraint),
        }
    }

    /// Subtypes that the schema did not import drop out.
    fn subtypes(&mut self, id: EntityId, subtypes: &ast::Subtypes) -> Option<Subtypes> {
        let (operator, terms): (fn(_) -> _, _) = match subtypes {
            ast::Subtypes::Entity(name) => return self.subtype(id, name).map(Subtypes::Entity),
            ast::Subtypes::OneOf(terms) => (Subtypes::OneOf, terms),
            ast::Subtypes::And(terms) => (Subtypes::And, terms),
            ast::Subtypes::AndOr(terms) => (Subtypes::AndOr, terms),
        };
        let terms = terms.iter().filter_map(|term| self.subtypes(id, term));
        Subtypes::combine(operator, terms.collect())
    }

    fn subtype(&mut self, id: EntityId, name: &ast::Name) -> Option<EntityId> {
        let is_declared = self.linked.lookup(self.scope.unit, &name.key()).is_some();
        if is_declared && self.symbol(name).is_none() {
            return None;
        }
        let subtype = self.entity(name)?;
        if !self.schema.inherits(subtype, id) {
            let message = format!(
                "`{}` is no subtype of `{}`",
                name.text, self.schema[id].head.name
            );
            self.notes.warning(name.span, message);
        }
        Some(subtype)
    }
}
