//! Attributes and their redeclarations, inverses and UNIQUE clauses.

use super::{Labelled, Resolver, Symbol, head};
use crate::ir::{self, AggregateKind, Attribute, AttributeId, EntityId, Member, Role, State, Type};
use crate::parse::ast::{self, Body};

impl<'a> Resolver<'a> {
    pub(super) fn resolve_attributes(&mut self) {
        let mut declared = Vec::new();
        self.for_each_unit(|this, symbol, body| {
            if let (Symbol::Entity(id), Body::Entity(entity)) = (symbol, body) {
                declared.push((id, this.scope.unit, entity));
            }
        });
        // Supertypes have shorter lineages, so they come first.
        declared.sort_by_key(|&(id, ..)| (self.schema[id].lineage.len(), id));
        for (id, unit, entity) in declared {
            self.scope.unit = unit;
            for attribute in &entity.attributes {
                self.declare_attribute(id, attribute);
            }
            self.schema[id].members = self.members(id);
        }
    }

    fn declare_attribute(&mut self, entity: EntityId, attribute: &ast::Attribute) {
        let name = &attribute.name;
        let redeclares = attribute
            .redeclares
            .as_ref()
            .and_then(|it| self.inherited_attribute(entity, it));
        let is_namesake = |it: &Attribute| {
            it.head.name.eq_ignore_ascii_case(&name.text) && it.redeclares == redeclares
        };
        if self.schema[entity].attributes.iter().any(is_namesake) {
            self.notes.error(
                name.span,
                format!("the attribute `{}` is declared twice", name.text),
            );
        }
        let id = AttributeId {
            entity,
            index: self.schema[entity].attributes.len(),
        };
        // The expression and the referring attribute are filled in once all attributes are known.
        let role = match &attribute.role {
            &ast::Role::Explicit { optional } => Role::Explicit { optional },
            ast::Role::Derived(expr) => Role::Derived {
                expr: self.indeterminate(expr.span),
                text: self.one_line(expr.span),
            },
            ast::Role::Inverse(_) => Role::Inverse(id),
        };
        if redeclares.is_some_and(|original| !may_redeclare(&self.schema[original].role, &role)) {
            let message = format!(
                "`{}` cannot be redeclared as another sort of attribute",
                name.text
            );
            self.notes.error(name.span, message);
        }
        let ty = self.ty(&attribute.ty);
        let head = head(name, &attribute.remark);
        self.schema[entity].attributes.push(Attribute {
            head,
            ty,
            role,
            redeclares,
        });
        self.attributes.entry(name.key()).or_default().push(id);
    }

    fn inherited_attribute(
        &mut self,
        entity: EntityId,
        original: &ast::AttributeRef,
    ) -> Option<AttributeId> {
        let name = original.entity.as_ref()?;
        let owner = self.entity(name)?;
        if owner == entity || !self.schema.inherits(entity, owner) {
            let own = &self.schema[entity].head.name;
            self.notes.error(
                name.span,
                format!("`{}` is no supertype of `{own}`", name.text),
            );
            return None;
        }
        self.attribute_called(owner, &original.name)
    }

    /// Its first declaration.
    fn attribute_called(&mut self, entity: EntityId, name: &ast::Name) -> Option<AttributeId> {
        if let Some(member) = self.schema.find_member(entity, &name.text) {
            return Some(member.origin);
        }
        let owner = &self.schema[entity].head.name;
        let note = self.notes.error(
            name.span,
            format!("`{owner}` has no attribute `{}`", name.text),
        );
        note.suggest(&name.text, self.schema.member_names(entity));
        None
    }

    /// The runtime's `Kind` lays out records by the same steps, and a test compares the two.
    fn members(&self, entity: EntityId) -> Vec<Member> {
        let schema = &self.schema;
        let mut members: Vec<Member> = Vec::new();
        for id in schema[entity]
            .lineage
            .iter()
            .flat_map(|&it| schema.attribute_ids(it))
        {
            let state = match schema[id].role {
                Role::Explicit { optional: true } => State::Optional,
                Role::Explicit { optional: false } => State::Required,
                Role::Derived { .. } => State::Derived,
                Role::Inverse(_) => State::Inverse,
            };
            let is_original = |it: &&mut Member| Some(it.origin) == schema[id].redeclares;
            let Some(member) = members.iter_mut().find(is_original) else {
                members.push(Member {
                    origin: id,
                    latest: id,
                    state,
                });
                continue;
            };
            member.latest = id;
            // Across a diamond, derived wins over explicit and required over optional.
            let is_explicit = matches!(state, State::Required | State::Optional);
            if !(is_explicit && matches!(member.state, State::Derived | State::Required)) {
                member.state = state;
            }
        }
        members
    }

    pub(super) fn resolve_entity_body(&mut self, id: EntityId, entity: &'a ast::Entity) {
        for (index, attribute) in entity.attributes.iter().enumerate() {
            let role = match &attribute.role {
                ast::Role::Explicit { .. } => continue,
                ast::Role::Derived(expr) => Role::Derived {
                    expr: self.expr(expr),
                    text: self.one_line(expr.span),
                },
                ast::Role::Inverse(referring) => {
                    match self.inverse(AttributeId { entity: id, index }, referring) {
                        Some(referring) => Role::Inverse(referring),
                        None => continue,
                    }
                }
            };
            self.schema[id].attributes[index].role = role;
        }
        self.schema[id].unique = self.unique_clauses(id, &entity.unique);
        self.schema[id].rules = self.rules(&entity.rules);
    }

    fn unique_clauses(&mut self, entity: EntityId, clauses: &[ast::Unique]) -> Vec<ir::Unique> {
        let labelled = clauses.iter().map(|it| Labelled {
            label: it.label.as_ref(),
            remark: &it.remark,
            span: it.span,
        });
        let heads = self.labels(labelled.collect(), "UR");
        let mut resolved = Vec::new();
        for (clause, head) in clauses.iter().zip(heads) {
            let attributes = clause
                .attributes
                .iter()
                .filter_map(|it| self.attribute_of(entity, it));
            resolved.push(ir::Unique {
                head,
                attributes: attributes.collect(),
            });
        }
        resolved
    }

    fn attribute_of(
        &mut self,
        entity: EntityId,
        attribute: &ast::AttributeRef,
    ) -> Option<AttributeId> {
        let owner = match &attribute.entity {
            Some(name) => self.entity(name)?,
            None => entity,
        };
        self.attribute_called(owner, &attribute.name)
    }

    fn inverse(&mut self, id: AttributeId, referring: &ast::AttributeRef) -> Option<AttributeId> {
        let ty = match &self.schema[id].ty {
            Type::Aggregate(it) if matches!(it.kind, AggregateKind::Set | AggregateKind::Bag) => {
                &it.element
            }
            ty => ty,
        };
        let &Type::Entity(entity) = ty else {
            // An unknown name has had its error.
            if !matches!(ty, Type::Any) || !self.notes.has_errors() {
                let span = self.schema[id].head.span;
                self.notes
                    .error(span, "an INVERSE is an entity, or a SET or BAG of one");
            }
            return None;
        };
        let target = self.attribute_of(entity, referring)?;
        let fault = if !matches!(self.schema[target].role, Role::Explicit { .. }) {
            "is not explicit"
        } else if !self.schema.holds_entities(&self.schema[target].ty) {
            "holds no entity"
        } else {
            return Some(target);
        };
        let name = &referring.name;
        self.notes.warning(
            name.span,
            format!("`{}` {fault}, so this inverse is always empty", name.text),
        );
        Some(target)
    }
}

/// An attribute keeps its sort, except that an explicit one may become derived.
fn may_redeclare(original: &Role, new: &Role) -> bool {
    let becomes_derived = matches!(
        (original, new),
        (Role::Explicit { .. }, Role::Derived { .. })
    );
    becomes_derived || std::mem::discriminant(original) == std::mem::discriminant(new)
}
