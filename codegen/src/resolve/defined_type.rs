//! Defined types, with the extensions of enumerations and selects merged in.

use std::collections::{BTreeMap, HashSet};

use super::{Resolver, Symbol, head};
use crate::ir::{Head, Type, TypeBody, TypeId};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn resolve_type_bodies(&mut self) {
        let mut bases = BTreeMap::new();
        self.for_each_unit(|this, symbol, body| {
            let (Symbol::Type(id), Body::Type(body, _)) = (symbol, body) else { return };
            this.schema[id].body = this.type_body(body);
            bases.extend(this.base(body).map(|base| (id, base)));
        });
        self.cut_circular_aliases();
        self.merge_extensions(&bases);
        for id in self.schema.type_ids() {
            if let TypeBody::Enumeration(items) = &self.schema[id].body {
                items
                    .iter()
                    .for_each(|item| self.items.entry(item.name.to_ascii_uppercase()).or_default().push(id));
            }
        }
    }

    fn type_body(&mut self, body: &ast::TypeBody) -> TypeBody {
        match body {
            ast::TypeBody::Alias(ty) => TypeBody::Alias(self.ty(ty)),
            ast::TypeBody::Enumeration(choices) => TypeBody::Enumeration(
                self.distinct(choices, true).map(|(name, remark)| head(name, remark)).collect(),
            ),
            ast::TypeBody::Select(choices) => TypeBody::Select(
                self.distinct(choices, false).map(|(name, _)| self.named_type(name)).collect(),
            ),
        }
    }

    fn distinct<'c>(
        &mut self,
        choices: &'c ast::Choices,
        is_error: bool,
    ) -> std::vec::IntoIter<&'c (ast::Name, ast::Remark)> {
        let mut seen = HashSet::new();
        let (first, repeats): (Vec<_>, Vec<_>) =
            choices.names.iter().partition(|(name, _)| seen.insert(name.key()));
        for (name, _) in repeats {
            self.notes.add(name.span, is_error, format!("`{}` is listed twice", name.text));
        }
        first.into_iter()
    }

    fn base(&mut self, body: &ast::TypeBody) -> Option<TypeId> {
        let (ast::TypeBody::Enumeration(choices) | ast::TypeBody::Select(choices)) = body else {
            return None;
        };
        let name = choices.based_on.as_ref()?;
        let declared = self
            .linked
            .lookup(self.scope.unit, &name.key())
            .map(|unit| &self.linked.units[unit].declaration.body);
        match (self.symbol(name), declared, body) {
            (
                Some(Symbol::Type(id)),
                Some(Body::Type(ast::TypeBody::Enumeration(base), _)),
                ast::TypeBody::Enumeration(_),
            )
            | (
                Some(Symbol::Type(id)),
                Some(Body::Type(ast::TypeBody::Select(base), _)),
                ast::TypeBody::Select(_),
            ) => {
                if !base.is_extensible {
                    self.notes.warning(
                        name.span,
                        format!("`{}` is not EXTENSIBLE, and is extended all the same", name.text),
                    );
                }
                Some(id)
            }
            _ => {
                self.unknown(
                    name,
                    if let ast::TypeBody::Select(_) = body { "select" } else { "enumeration" },
                );
                None
            }
        }
    }

    fn cut_circular_aliases(&mut self) {
        for id in self.schema.type_ids() {
            let schema = &self.schema;
            let next = |id: &TypeId| {
                if let TypeBody::Alias(Type::Defined(next)) = schema[*id].body { Some(next) } else { None }
            };
            let chain = std::iter::successors(next(&id), next)
                .take(super::entity::DEPTH_LIMIT + 1)
                .collect::<Vec<_>>();
            if chain.len() > super::entity::DEPTH_LIMIT {
                let Head { name, span, .. } = &schema[id].head;
                let problem = if chain.contains(&id) {
                    "is defined in terms of itself"
                } else {
                    "never reaches a base type within the limit on nesting"
                };
                self.notes.error(*span, format!("`{name}` {problem}"));
                self.schema[id].body = TypeBody::Alias(Type::Any);
            }
        }
    }

    /// A type has the choices of its bases and of its extensions, but not of its bases' other extensions.
    fn merge_extensions(&mut self, bases: &BTreeMap<TypeId, TypeId>) {
        let mut relatives = BTreeMap::<TypeId, Vec<TypeId>>::new();
        let mut extensions = Vec::new();
        for &id in bases.keys() {
            let chain: Vec<_> =
                std::iter::successors(Some(id), |id| bases.get(id).copied()).take(bases.len() + 2).collect();
            if chain.len() > bases.len() + 1 {
                self.notes.error(
                    self.schema[id].head.span,
                    format!("`{}` is based on itself", self.schema[id].head.name),
                );
                return;
            }
            extensions.extend(chain[1..].iter().map(|&base| (base, id)));
            relatives.insert(id, chain.into_iter().rev().collect());
        }
        extensions
            .into_iter()
            .for_each(|(base, id)| relatives.entry(base).or_insert_with(|| vec![base]).push(id));
        let merged: Vec<_> = relatives.into_iter().map(|(id, all)| (id, self.merged(&all))).collect();
        merged.into_iter().for_each(|(id, body)| self.schema[id].body = body);
    }

    fn merged(&self, all: &[TypeId]) -> TypeBody {
        let (mut items, mut members, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for &id in all {
            match &self.schema[id].body {
                TypeBody::Enumeration(own) => {
                    items.extend(own.iter().filter(|it| seen.insert(it.name.to_ascii_uppercase())).cloned())
                }
                TypeBody::Select(own) => {
                    members.extend(own.iter().filter(|member| seen.insert(format!("{member:?}"))).cloned())
                }
                TypeBody::Alias(_) => {}
            }
        }
        if let TypeBody::Select(_) = self.schema[all[0]].body {
            TypeBody::Select(members)
        } else {
            TypeBody::Enumeration(items)
        }
    }
}
