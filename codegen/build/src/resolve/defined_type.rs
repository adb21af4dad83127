//! Defined types, with the extensions of enumerations and selects merged in.

use std::collections::{BTreeMap, HashSet};
use std::iter::successors;

use super::{DEPTH_LIMIT, Resolver, Symbol, head};
use crate::ir::{Head, Printer, Type, TypeBody, TypeId};
use crate::parse::ast::{self, Body};

impl Resolver<'_> {
    pub(super) fn resolve_type_bodies(&mut self) {
        let mut bases = BTreeMap::new();
        self.for_each_unit(|this, symbol, body| {
            if let (Symbol::Type(id), Body::Type(body, _)) = (symbol, body) {
                this.schema[id].body = this.type_body(body);
                if let Some(base) = this.base(body) {
                    bases.insert(id, base);
                }
            }
        });
        for id in self.schema.type_ids() {
            self.cut_if_circular(id);
        }
        self.merge_extensions(&bases);
        for id in self.schema.type_ids() {
            if let TypeBody::Enumeration(items) = &self.schema[id].body {
                for item in items {
                    self.items
                        .entry(item.name.to_ascii_uppercase())
                        .or_default()
                        .push(id);
                }
            }
        }
    }

    fn type_body(&mut self, body: &ast::TypeBody) -> TypeBody {
        match body {
            ast::TypeBody::Alias(ty) => TypeBody::Alias(self.ty(ty)),
            ast::TypeBody::Enumeration(choices) => {
                let items = self.distinct(choices, true).into_iter();
                TypeBody::Enumeration(items.map(|(name, remark)| head(name, remark)).collect())
            }
            ast::TypeBody::Select(choices) => {
                let members = self.distinct(choices, false).into_iter();
                let members = members.map(|(name, _)| self.named_type(name)).collect();
                self.select_of(members)
            }
        }
    }

    /// Reports each repeat, as an error or as a warning, and leaves it out.
    fn distinct<'c>(
        &mut self,
        choices: &'c ast::Choices,
        is_error: bool,
    ) -> Vec<&'c (ast::Name, ast::Remark)> {
        let mut seen = HashSet::new();
        let mut distinct = Vec::new();
        for choice @ (name, _) in &choices.names {
            if seen.insert(name.key()) {
                distinct.push(choice);
            } else {
                self.notes.add(
                    name.span,
                    is_error,
                    format!("`{}` is listed twice", name.text),
                );
            }
        }
        distinct
    }

    /// The type after `BASED_ON`.
    fn base(&mut self, body: &ast::TypeBody) -> Option<TypeId> {
        let (sort, choices) = choices_of(body)?;
        let name = choices.based_on.as_ref()?;
        if let Some(Symbol::Type(id)) = self.symbol(name)
            && let Some(unit) = self.linked.lookup(self.scope.unit, &name.key())
            && let Body::Type(base, _) = &self.linked.units[unit].declaration.body
            && let Some((base_sort, base)) = choices_of(base)
            && base_sort == sort
        {
            if !base.is_extensible {
                let message = format!(
                    "`{}` is not EXTENSIBLE, and is extended all the same",
                    name.text
                );
                self.notes.warning(name.span, message);
            }
            return Some(id);
        }
        self.unknown(name, sort);
        None
    }

    fn cut_if_circular(&mut self, id: TypeId) {
        let next = |id: &TypeId| match self.schema[*id].body {
            TypeBody::Alias(Type::Defined(next)) => Some(next),
            _ => None,
        };
        let chain: Vec<_> = successors(next(&id), next).take(DEPTH_LIMIT + 1).collect();
        if chain.len() <= DEPTH_LIMIT {
            return;
        }
        let problem = if chain.contains(&id) {
            "is defined in terms of itself"
        } else {
            "never reaches a base type within the limit on nesting"
        };
        let Head { name, span, .. } = &self.schema[id].head;
        self.notes.error(*span, format!("`{name}` {problem}"));
        self.schema[id].body = TypeBody::Alias(Type::Any);
    }

    /// A type has the choices of its bases and of its extensions, but not of its bases' other
    /// extensions.
    fn merge_extensions(&mut self, bases: &BTreeMap<TypeId, TypeId>) {
        let mut relatives = BTreeMap::<TypeId, Vec<TypeId>>::new();
        let mut extensions = Vec::new();
        for &id in bases.keys() {
            let chain = successors(bases.get(&id), |it| bases.get(it)).copied();
            let mut chain: Vec<_> = chain.take(bases.len() + 1).collect();
            if chain.len() > bases.len() {
                let Head { name, span, .. } = &self.schema[id].head;
                self.notes
                    .error(*span, format!("`{name}` is based on itself"));
                return;
            }
            extensions.extend(chain.iter().map(|&base| (base, id)));
            chain.reverse();
            chain.push(id);
            relatives.insert(id, chain);
        }
        for (base, extension) in extensions {
            relatives
                .entry(base)
                .or_insert_with(|| vec![base])
                .push(extension);
        }
        let merged: Vec<_> = relatives.values().map(|all| self.merged(all)).collect();
        for (&id, body) in relatives.keys().zip(merged) {
            self.schema[id].body = body;
        }
    }

    fn merged(&self, all: &[TypeId]) -> TypeBody {
        let mut items = Vec::new();
        let mut members = Vec::new();
        for &id in all {
            match &self.schema[id].body {
                TypeBody::Enumeration(own) => items.extend_from_slice(own),
                TypeBody::Select(own) => members.extend_from_slice(own),
                TypeBody::Alias(_) => {}
            }
        }
        if let TypeBody::Select(_) = self.schema[all[0]].body {
            self.select_of(members)
        } else {
            let mut seen = HashSet::new();
            items.retain(|it| seen.insert(it.name.to_ascii_uppercase()));
            TypeBody::Enumeration(items)
        }
    }

    /// One member may come under two names, or from two extensions.
    fn select_of(&self, mut members: Vec<Type>) -> TypeBody {
        let mut seen = HashSet::new();
        members.retain(|it| seen.insert(Printer::canonical(&self.schema).ty(it)));
        TypeBody::Select(members)
    }
}

/// What messages call the sort of type, and its choices.
fn choices_of(body: &ast::TypeBody) -> Option<(&'static str, &ast::Choices)> {
    match body {
        ast::TypeBody::Enumeration(choices) => Some(("enumeration", choices)),
        ast::TypeBody::Select(choices) => Some(("select", choices)),
        ast::TypeBody::Alias(_) => None,
    }
}
