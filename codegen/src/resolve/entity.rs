//! Entities: inheritance, attributes and their redeclarations, inverses and UNIQUE clauses.

use std::collections::BTreeMap;

use super::{Resolver, Symbol, head};
use crate::ir::{self, AggregateKind, Attribute, AttributeId, EntityId, Member, Role, State, Subtypes, Type};
use crate::parse::ast::{self, Body};

/// Supertypes of one entity, and defined types built on each other.
pub const DEPTH_LIMIT: usize = 500;

impl<'a> Resolver<'a> {
    pub(super) fn resolve_inheritance(&mut self) {
        self.for_each_unit(|this, symbol, body| {
            let (Symbol::Entity(id), Body::Entity(entity)) = (symbol, body) else { return };
            for name in &entity.supertypes {
                match this.entity(name) {
                    Some(parent) if this.schema[id].supertypes.contains(&parent) => {
                        this.notes.error(name.span, format!("`{}` is listed twice", name.text));
                    }
                    parent => this.schema[id].supertypes.extend(parent),
                }
            }
        });
        self.schema.entity_ids().for_each(|id| self.trace_lineage(id, &mut Vec::new()));
        for id in self.schema.entity_ids() {
            self.schema[id]
                .supertypes
                .clone()
                .into_iter()
                .for_each(|parent| self.schema[parent].subtypes.push(id));
        }
        self.for_each_unit(|this, symbol, body| match (symbol, body) {
            (Symbol::Entity(id), Body::Entity(entity)) => this.constrain(id, entity.subtypes.as_ref()),
            (_, Body::SubtypeConstraint { entity, is_abstract, total_over, subtypes }) => {
                let Some(id) = this.entity(entity) else { return };
                this.schema[id].is_abstract |= is_abstract;
                this.constrain(id, subtypes.as_ref());
                let over: Vec<_> = total_over.iter().filter_map(|name| this.subtype(id, name)).collect();
                this.schema[id].constraints.extend((!over.is_empty()).then_some(Subtypes::TotalOver(over)));
            }
            _ => {}
        });
    }

    /// Fills in the lineage, and cuts any edge that closes a cycle.
    fn trace_lineage(&mut self, id: EntityId, path: &mut Vec<EntityId>) {
        if !self.schema[id].lineage.is_empty() {
            return;
        }
        path.push(id);
        let mut lineage = Vec::new();
        for parent in std::mem::take(&mut self.schema[id].supertypes) {
            if let Some(start) = path.iter().position(|&earlier| earlier == parent) {
                let names: Vec<_> =
                    path[start..].iter().chain([&parent]).map(|&id| &*self.schema[id].head.name).collect();
                let note = self.notes.error(
                    self.schema[id].head.span,
                    format!("`{}` inherits from itself", self.schema[id].head.name),
                );
                note.help(format!("the cycle is {}", names.join(" -> ")));
                continue;
            }
            if path.len() <= DEPTH_LIMIT {
                self.trace_lineage(parent, path);
            }
            let inherited = &self.schema[parent].lineage;
            if inherited.is_empty() || inherited.len() + lineage.len() > DEPTH_LIMIT {
                self.notes.error(
                    self.schema[id].head.span,
                    format!("inheritance passes the limit of {DEPTH_LIMIT} supertypes here"),
                );
                continue;
            }
            let new: Vec<_> =
                inherited.iter().filter(|ancestor| !lineage.contains(*ancestor)).copied().collect();
            lineage.extend(new);
            self.schema[id].supertypes.push(parent);
        }
        lineage.push(id);
        self.schema[id].lineage = lineage;
        path.pop();
    }

    fn constrain(&mut self, id: EntityId, subtypes: Option<&ast::Subtypes>) {
        let constraint = subtypes.and_then(|subtypes| self.subtypes(id, subtypes));
        self.schema[id].constraints.extend(constraint.filter(|it| !matches!(it, Subtypes::Entity(_))));
    }

    /// Subtypes that the schema did not import drop out.
    fn subtypes(&mut self, id: EntityId, subtypes: &ast::Subtypes) -> Option<Subtypes> {
        let (combine, terms): (fn(_) -> _, _) = match subtypes {
            ast::Subtypes::Entity(name) => return self.subtype(id, name).map(Subtypes::Entity),
            ast::Subtypes::OneOf(terms) => (Subtypes::OneOf, terms),
            ast::Subtypes::And(terms) => (Subtypes::And, terms),
            ast::Subtypes::AndOr(terms) => (Subtypes::AndOr, terms),
        };
        let mut terms: Vec<_> = terms.iter().filter_map(|term| self.subtypes(id, term)).collect();
        if terms.len() > 1 { Some(combine(terms)) } else { terms.pop() }
    }

    fn subtype(&mut self, id: EntityId, name: &ast::Name) -> Option<EntityId> {
        if self.symbol(name).is_none() && self.linked.lookup(self.scope.unit, &name.key()).is_some() {
            return None;
        }
        let subtype = self.entity(name)?;
        if !self.schema.inherits(subtype, id) {
            self.notes.warning(
                name.span,
                format!("`{}` is no subtype of `{}`", name.text, self.schema[id].head.name),
            );
        }
        Some(subtype)
    }

    pub(super) fn resolve_attributes(&mut self) {
        let mut declared = BTreeMap::new();
        self.for_each_unit(|this, symbol, body| {
            if let (Symbol::Entity(id), Body::Entity(entity)) = (symbol, body) {
                declared.insert((this.schema[id].lineage.len(), id), (this.scope.unit, entity));
            }
        });
        // Supertypes have shorter lineages, so they come first.
        for (&(_, id), &(unit, entity)) in &declared {
            self.scope.unit = unit;
            entity.attributes.iter().for_each(|attribute| self.declare_attribute(id, attribute));
            self.schema[id].members = self.members(id);
        }
    }

    fn declare_attribute(&mut self, entity: EntityId, attribute: &ast::Attribute) {
        let name = &attribute.name;
        let redeclares =
            attribute.redeclares.as_ref().and_then(|original| self.inherited_attribute(entity, original));
        let is_namesake = |other: &Attribute| {
            other.head.name.eq_ignore_ascii_case(&name.text) && other.redeclares == redeclares
        };
        if self.schema[entity].attributes.iter().any(is_namesake) {
            self.notes.error(name.span, format!("the attribute `{}` is declared twice", name.text));
        }
        let id = AttributeId { entity, index: self.schema[entity].attributes.len() };
        // The expression and the referring attribute are filled in once all attributes are known.
        let role = match &attribute.role {
            &ast::Role::Explicit { optional } => Role::Explicit { optional },
            ast::Role::Derived(expr) => {
                Role::Derived { expr: self.indeterminate(expr.span), text: self.one_line(expr.span) }
            }
            ast::Role::Inverse(_) => Role::Inverse(id),
        };
        if let Some(original) = redeclares
            && !matches!(
                (&self.schema[original].role, &role),
                (Role::Explicit { .. } | Role::Derived { .. }, Role::Derived { .. })
            )
            && std::mem::discriminant(&self.schema[original].role) != std::mem::discriminant(&role)
        {
            self.notes.error(
                name.span,
                format!("`{}` cannot be redeclared as another sort of attribute", name.text),
            );
        }
        let ty = self.ty(&attribute.ty);
        self.schema[entity].attributes.push(Attribute {
            head: head(name, &attribute.remark),
            ty,
            role,
            redeclares,
        });
        self.attributes.entry(name.key()).or_default().push(id);
    }

    fn inherited_attribute(&mut self, entity: EntityId, original: &ast::AttributeRef) -> Option<AttributeId> {
        let name = original.entity.as_ref()?;
        let owner = self.entity(name)?;
        if owner == entity || !self.schema.inherits(entity, owner) {
            self.notes.error(
                name.span,
                format!("`{}` is no supertype of `{}`", name.text, self.schema[entity].head.name),
            );
            return None;
        }
        self.member(owner, &original.name).map(|member| member.origin)
    }

    pub(super) fn member(&mut self, entity: EntityId, name: &ast::Name) -> Option<Member> {
        let found = self.schema.find_member(entity, &name.text);
        if found.is_none() {
            let note = self.notes.error(
                name.span,
                format!("`{}` has no attribute `{}`", self.schema[entity].head.name, name.text),
            );
            note.suggest(&name.text, self.schema.member_names(entity));
        }
        found
    }

    /// The runtime's `Kind` lays out attributes by the same steps.
    fn members(&self, entity: EntityId) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::new();
        for id in self.schema[entity].lineage.iter().flat_map(|&owner| self.schema.attribute_ids(owner)) {
            let state = match self.schema[id].role {
                Role::Explicit { optional: true } => State::Optional,
                Role::Explicit { optional: false } => State::Required,
                Role::Derived { .. } => State::Derived,
                Role::Inverse(_) => State::Inverse,
            };
            match members.iter_mut().find(|member| Some(member.origin) == self.schema[id].redeclares) {
                Some(member) => {
                    member.latest = id;
                    let stays = matches!(
                        (member.state, state),
                        (State::Derived | State::Required, State::Required | State::Optional)
                    );
                    member.state = if stays { member.state } else { state };
                }
                None => members.push(Member { origin: id, latest: id, state }),
            }
        }
        members
    }

    pub(super) fn resolve_entity_body(&mut self, id: EntityId, entity: &'a ast::Entity) {
        for (index, attribute) in entity.attributes.iter().enumerate() {
            let resolved = match &attribute.role {
                ast::Role::Explicit { .. } => None,
                ast::Role::Derived(expr) => {
                    Some(Role::Derived { expr: self.expr(expr), text: self.one_line(expr.span) })
                }
                ast::Role::Inverse(referring) => {
                    self.inverse(AttributeId { entity: id, index }, referring).map(Role::Inverse)
                }
            };
            resolved.into_iter().for_each(|role| self.schema[id].attributes[index].role = role);
        }
        let heads =
            self.labels(entity.unique.iter().map(|it| (&it.label, &it.remark, it.span)).collect(), "UR");
        for (unique, head) in entity.unique.iter().zip(heads) {
            let attributes =
                unique.attributes.iter().filter_map(|attribute| self.attribute_of(id, attribute)).collect();
            self.schema[id].unique.push(ir::Unique { head, attributes });
        }
        self.schema[id].rules = self.rules(&entity.rules);
    }

    fn attribute_of(&mut self, entity: EntityId, attribute: &ast::AttributeRef) -> Option<AttributeId> {
        let owner = attribute.entity.as_ref().map_or(Some(entity), |name| self.entity(name))?;
        self.member(owner, &attribute.name).map(|member| member.origin)
    }

    fn inverse(&mut self, id: AttributeId, referring: &ast::AttributeRef) -> Option<AttributeId> {
        let ty = match &self.schema[id].ty {
            Type::Aggregate(it) if matches!(it.kind, AggregateKind::Set | AggregateKind::Bag) => &it.element,
            ty => ty,
        };
        let &Type::Entity(entity) = ty else {
            if !matches!(ty, Type::Any) || !self.notes.has_errors() {
                self.notes
                    .error(self.schema[id].head.span, "an INVERSE is an entity, or a SET or BAG of one");
            }
            return None;
        };
        let target = self.attribute_of(entity, referring)?;
        if !matches!(self.schema[target].role, Role::Explicit { .. }) {
            self.notes.warning(
                referring.name.span,
                format!("`{}` is not explicit, so this inverse is always empty", referring.name.text),
            );
        } else if !self.schema.holds_entities(&self.schema[target].ty) {
            self.notes.warning(
                referring.name.span,
                format!("`{}` holds no entity, so this inverse is always empty", referring.name.text),
            );
        }
        Some(target)
    }
}
