//! Questions that several stages ask of a schema.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{
    Aggregate, AlgorithmId, AttributeId, BinaryOp, EntityId, Expr, ExprKind, Head, Member, Role,
    Schema, State, Type, TypeBody, TypeId, VariableId,
};

/// A defined type may be an aggregate of itself, so a descent into members needs an end.
const DEEPEST_NESTING: usize = 16;

/// The members of a select, with those of nested selects flattened in.
#[derive(Default)]
pub struct Leaves {
    pub entities: BTreeSet<EntityId>,
    pub types: BTreeSet<TypeId>,
    pub selects: BTreeSet<TypeId>,
}

fn find<T>(sorted: &[T], name: &str, head: impl Fn(&T) -> &Head) -> Option<usize> {
    let upper = |byte: u8| byte.to_ascii_uppercase();
    let compare = |item: &T| {
        head(item)
            .name
            .bytes()
            .map(upper)
            .cmp(name.bytes().map(upper))
    };
    sorted.binary_search_by(compare).ok()
}

impl Schema {
    pub fn entity_ids(&self) -> impl Iterator<Item = EntityId> + use<> {
        (0..self.entities.len()).map(EntityId)
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len()).map(TypeId)
    }

    pub fn algorithm_ids(&self) -> impl Iterator<Item = AlgorithmId> + use<> {
        (0..self.algorithms.len()).map(AlgorithmId)
    }

    /// Every declaration and redeclaration of an attribute.
    pub fn all_attribute_ids(&self) -> impl Iterator<Item = AttributeId> {
        self.entity_ids()
            .flat_map(|entity| self.attribute_ids(entity))
    }

    pub fn attribute_ids(&self, entity: EntityId) -> impl Iterator<Item = AttributeId> + use<> {
        (0..self[entity].attributes.len()).map(move |index| AttributeId { entity, index })
    }

    pub fn find_entity(&self, name: &str) -> Option<EntityId> {
        find(&self.entities, name, |entity| &entity.head).map(EntityId)
    }

    pub fn find_type(&self, name: &str) -> Option<TypeId> {
        find(&self.types, name, |defined| &defined.head).map(TypeId)
    }

    /// The entity or the defined type of this name.
    pub fn find_named(&self, name: &str) -> Option<Type> {
        self.find_entity(name)
            .map(Type::Entity)
            .or_else(|| self.find_type(name).map(Type::Defined))
    }

    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.entities
            .iter()
            .map(|it| &*it.head.name)
            .chain(self.types.iter().map(|it| &*it.head.name))
    }

    /// The attribute that `entity` has under this name, or had before it was renamed.
    pub fn find_member(&self, entity: EntityId, name: &str) -> Option<Member> {
        let members = || self[entity].members.iter().copied();
        let is_called = |id: AttributeId| self[id].head.name.eq_ignore_ascii_case(name);
        // An entity's own attribute hides an inherited namesake.
        members()
            .rfind(|it| it.origin.entity == entity && is_called(it.origin))
            .or_else(|| members().find(|it| is_called(it.latest)))
            .or_else(|| members().find(|it| is_called(it.origin)))
            .or_else(|| {
                // One side of a diamond may have renamed it.
                let lineage = self[entity].lineage.iter();
                let mut declarations = lineage.flat_map(|&it| self.attribute_ids(it));
                let origin = self[declarations.find(|&it| is_called(it))?].redeclares?;
                self.member_from(entity, origin).copied()
            })
    }

    /// The attribute that was first declared as `origin`, as `entity` has it.
    pub fn member_from(&self, entity: EntityId, origin: AttributeId) -> Option<&Member> {
        self[entity].members.iter().find(|it| it.origin == origin)
    }

    /// The remark on the latest declaration, or else on the first.
    pub fn remark_on(&self, member: &Member) -> &str {
        let latest = &self[member.latest].head.doc;
        if latest.is_empty() {
            &self[member.origin].head.doc
        } else {
            latest
        }
    }

    pub fn member_names(&self, entity: EntityId) -> impl Iterator<Item = &str> {
        self[entity]
            .members
            .iter()
            .map(|member| &*self[member.latest].head.name)
    }

    /// The attributes that have a place in a record of `entity`.
    pub fn slots(&self, entity: EntityId) -> impl Iterator<Item = &Member> {
        self[entity]
            .members
            .iter()
            .filter(|member| matches!(self[member.origin].role, Role::Explicit { .. }))
    }

    /// The attributes that a record of `entity` gives a value for.
    pub fn fields(&self, entity: EntityId) -> impl Iterator<Item = &Member> {
        self[entity]
            .members
            .iter()
            .filter(|member| matches!(member.state, State::Required | State::Optional))
    }

    pub fn inherits(&self, entity: EntityId, ancestor: EntityId) -> bool {
        self[entity].lineage.contains(&ancestor)
    }

    /// All supertypes, at any depth, with the nearest first.
    pub fn ancestors(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        self[entity].lineage.iter().rev().skip(1).copied()
    }

    /// Whether one of two entities inherits from the other.
    pub fn are_in_line(&self, left: EntityId, right: EntityId) -> bool {
        self.inherits(left, right) || self.inherits(right, left)
    }

    /// All subtypes, at any depth.
    pub fn descendants(&self, entity: EntityId) -> BTreeSet<EntityId> {
        let mut found = BTreeSet::new();
        let mut pending = vec![entity];
        while let Some(next) = pending.pop() {
            pending.extend(
                self[next]
                    .subtypes
                    .iter()
                    .filter(|&&subtype| found.insert(subtype)),
            );
        }
        found
    }

    /// Whether a subtype of `entity` derives this explicit attribute.
    pub fn is_derived_below(&self, entity: EntityId, origin: AttributeId) -> bool {
        let derives = |member: &Member| member.origin == origin && member.state == State::Derived;
        self.descendants(entity)
            .into_iter()
            .any(|subtype| self[subtype].members.iter().any(derives))
    }

    /// Each field that a record may hold `*` for, as an entity and an attribute: a subtype derives
    /// it, or another part of a complex instance does and the value may be a built entity.
    pub fn derivable(&self) -> HashSet<(EntityId, AttributeId)> {
        let mut derivable = HashSet::new();
        for id in self.all_attribute_ids() {
            let (Some(origin), Role::Derived { .. }) = (self[id].redeclares, &self[id].role) else {
                continue;
            };
            for subtype in self.descendants(id.entity).into_iter().chain([id.entity]) {
                derivable.extend(self[subtype].lineage.iter().map(|&it| (it, origin)));
            }
            if self.holds_entities(&self[origin].ty) {
                let mut beside = self.descendants(origin.entity);
                beside.retain(|&it| !self.excludes(it, id.entity));
                derivable.extend(beside.into_iter().map(|it| (it, origin)));
            }
        }
        derivable
    }

    /// The type behind any renaming defined types. Selects and enumerations stay `Defined`.
    pub fn underlying<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Defined(id) = ty
            && let TypeBody::Alias(inner) = &self[*id].body
        {
            ty = inner;
        }
        ty
    }

    /// `id`, then each defined type that it is built on.
    pub fn type_chain(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self[id].body {
            TypeBody::Alias(Type::Defined(inner)) => Some(inner),
            _ => None,
        })
    }

    pub fn as_aggregate<'a>(&'a self, ty: &'a Type) -> Option<&'a Aggregate> {
        if let Type::Aggregate(aggregate) = self.underlying(ty) {
            Some(aggregate)
        } else {
            None
        }
    }

    /// `outer`, and each aggregate inside it.
    pub fn nesting<'a>(&'a self, outer: &'a Aggregate) -> impl Iterator<Item = &'a Aggregate> {
        std::iter::successors(Some(outer), |it| self.as_aggregate(&it.element))
            .take(DEEPEST_NESTING)
    }

    pub fn as_select(&self, ty: &Type) -> Option<TypeId> {
        self.as_constructed(ty)
            .filter(|&id| matches!(self[id].body, TypeBody::Select(_)))
    }

    pub fn as_enumeration(&self, ty: &Type) -> Option<(TypeId, &[Head])> {
        let id = self.as_constructed(ty)?;
        if let TypeBody::Enumeration(items) = &self[id].body {
            Some((id, items))
        } else {
            None
        }
    }

    fn as_constructed(&self, ty: &Type) -> Option<TypeId> {
        if let Type::Defined(id) = self.underlying(ty) {
            Some(*id)
        } else {
            None
        }
    }

    pub fn leaves(&self, select: TypeId) -> Leaves {
        let mut leaves = Leaves::default();
        let mut pending = vec![select];
        while let Some(next) = pending.pop() {
            let TypeBody::Select(members) = &self[next].body else {
                continue;
            };
            for member in members {
                match (member, self.as_select(member)) {
                    (Type::Entity(entity), _) => {
                        leaves.entities.insert(*entity);
                    }
                    (Type::Defined(id), None) => {
                        leaves.types.insert(*id);
                    }
                    (Type::Defined(id), Some(nested)) if leaves.selects.insert(*id) => {
                        pending.push(nested)
                    }
                    _ => {}
                }
            }
        }
        leaves
    }

    /// The entities that a value of this type is an instance of one of.
    pub fn possible_entities(&self, ty: &Type) -> Vec<EntityId> {
        match (self.underlying(ty), self.as_select(ty)) {
            (Type::Entity(entity), _) => vec![*entity],
            (_, Some(select)) => self.leaves(select).entities.into_iter().collect(),
            _ => Vec::new(),
        }
    }

    /// Whether `expr` may give an entity that is no instance of the model.
    pub fn builds_entities(&self, expr: &Expr) -> bool {
        self.builds_within(expr, &mut BTreeSet::new())
    }

    /// `seen` are the derived attributes that have been looked into.
    fn builds_within(&self, expr: &Expr, seen: &mut BTreeSet<AttributeId>) -> bool {
        let builds = expr.any(&|expr| match expr.kind {
            ExprKind::Construct(..) | ExprKind::Binary(BinaryOp::Join, ..) => true,
            ExprKind::Call(id, _) => self[id].builds_entities,
            _ => false,
        });
        if builds {
            return true;
        }
        let mut read = Vec::new();
        expr.walk(&mut |expr| match &expr.kind {
            ExprKind::Attribute(_, id) if self.holds_entities(&expr.ty) => {
                read.push(&self[*id].head.name)
            }
            ExprKind::DynamicAttribute(_, name) => read.push(name),
            _ => {}
        });
        if read.is_empty() {
            return false;
        }
        self.derived().any(|(id, expr)| {
            let attribute = &self[id];
            read.iter()
                .any(|name| name.eq_ignore_ascii_case(&attribute.head.name))
                && self.holds_entities(&attribute.ty)
                && seen.insert(id)
                && self.builds_within(expr, seen)
        })
    }

    /// Whether a function is a method of the view of its first parameter. An internal one is only
    /// if it was given a name for that.
    pub fn is_method(&self, id: AlgorithmId) -> bool {
        let algorithm = &self[id];
        let takes_entity =
            |&first: &VariableId| !self.possible_entities(&self[first].ty).is_empty();
        algorithm.is_callable()
            && (!algorithm.is_internal || algorithm.method.is_some())
            && algorithm.parameters.first().is_some_and(takes_entity)
    }

    /// Each derived attribute, with its expression.
    pub fn derived(&self) -> impl Iterator<Item = (AttributeId, &Expr)> {
        self.all_attribute_ids()
            .filter_map(|id| match &self[id].role {
                Role::Derived { expr, .. } => Some((id, expr)),
                _ => None,
            })
    }

    /// Every outermost expression of the rules, derived attributes and algorithms.
    pub fn all_exprs(&self) -> impl Iterator<Item = &Expr> {
        let of_entities = self.entities.iter().flat_map(|it| &it.rules);
        let of_types = self.types.iter().flat_map(|it| &it.rules);
        let clauses = self.rules.iter().flat_map(|it| &it.clauses);
        let rules = of_entities
            .chain(of_types)
            .chain(clauses)
            .map(|rule| &rule.expr);
        let code = self
            .algorithms
            .iter()
            .map(|it| &it.code)
            .chain(self.rules.iter().map(|it| &it.code));
        rules
            .chain(self.derived().map(|(_, expr)| expr))
            .chain(code.flat_map(|code| code.exprs(self)))
    }

    /// For each entity, the explicit attributes whose types name it, through any selects and aggregates.
    pub fn referring_attributes(&self) -> Vec<Vec<AttributeId>> {
        let mut referring = vec![Vec::new(); self.entities.len()];
        let mut members_of = HashMap::new();
        for id in self.all_attribute_ids() {
            if !matches!(self[id].role, Role::Explicit { .. }) {
                continue;
            }
            let outer = self.as_aggregate(&self[id].ty);
            let innermost = outer.and_then(|it| self.nesting(it).last());
            match innermost.map_or(&self[id].ty, |it| &it.element) {
                Type::Entity(entity) => referring[entity.0].push(id),
                ty @ Type::Defined(defined) => {
                    let members = members_of.entry(*defined);
                    for entity in members.or_insert_with(|| self.possible_entities(ty)) {
                        referring[entity.0].push(id);
                    }
                }
                _ => {}
            }
        }
        referring
    }

    /// The attributes that an inverse or a USEDIN names.
    pub fn roles(&self) -> BTreeSet<AttributeId> {
        let mut roles = BTreeSet::new();
        for id in self.all_attribute_ids() {
            if let Role::Inverse(referring) = self[id].role {
                roles.insert(referring);
            }
        }
        for expr in self.all_exprs() {
            expr.walk(&mut |expr| {
                if let ExprKind::Role(_, attribute) = expr.kind {
                    roles.insert(attribute);
                }
            });
        }
        roles
    }

    /// Whether a value of this type can be, or can hold, an entity.
    pub fn holds_entities(&self, ty: &Type) -> bool {
        let mut ty = self.underlying(ty);

        for _ in 0..self.types.len().max(DEEPEST_NESTING) {
            let Type::Aggregate(aggregate) = ty else {
                break;
            };
            ty = self.underlying(&aggregate.element);
        }
        matches!(ty, Type::Any | Type::Entity(_)) || self.as_select(ty).is_some()
    }
}
