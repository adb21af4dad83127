//! The layout of one entity, or of one combination of entities, worked out when a model first needs it.

use crate::Logical;
use crate::schema::{
    Aggregate, AggregateKind, Attribute, Bound, EntityId, NameId, Role, Rule, Tables, Type, TypeBody, TypeId,
};

/// How a record is spelled: one name, or the names and value counts of a complex instance's parts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Spelling {
    Simple(String),
    Complex(Vec<(String, usize)>),
}

impl Spelling {
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Simple(name) => vec![name],
            Self::Complex(parts) => parts.iter().map(|(name, _)| name.as_str()).collect(),
        }
    }
}

/// An attribute as one kind of instance has it, after every redeclaration.
pub struct Member {
    /// The entity and name of the first declaration, which identify the attribute.
    pub origin: (EntityId, NameId),
    pub name: NameId,
    /// The first declared type, which decides how a value is written.
    pub declared: &'static Type,
    /// The types of explicit redeclarations, which a value must fit too.
    pub narrowed: Vec<&'static Type>,
    pub ty: &'static Type,
    pub role: Role,
    /// Whether records have a place for it. One redeclared as derived keeps its place.
    pub is_written: bool,
    pub slot: Option<usize>,
    /// Whether it is an ARRAY whose first index depends on the instance.
    pub has_computed_index: bool,
}

impl Member {
    /// For an inverse attribute, the referring entity and the kind of aggregate, if it is one.
    pub fn inverse_shape(&self) -> Option<(EntityId, Option<AggregateKind>)> {
        match self.ty {
            Type::Entity(entity) => Some((*entity, None)),
            Type::Aggregate(Aggregate { kind, element: Type::Entity(entity), .. }) => {
                Some((*entity, Some(*kind)))
            }
            _ => None,
        }
    }
}

/// Everything that instances of one spelling share.
pub struct Kind {
    pub spelling: Spelling,
    /// The name to show, in the schema's letter case.
    pub name: String,
    /// The schema does not declare this entity, or one of these parts.
    pub is_unknown: bool,
    pub is_foreign: bool,
    /// Every entity that an instance is, supertypes first.
    pub entities: Vec<EntityId>,
    /// The entities that none of the others inherits from.
    pub leaves: Vec<EntityId>,
    pub members: Vec<Member>,
    /// For each place in a record, the index of its member.
    pub slots: Vec<Option<usize>>,
    pub rules: Vec<(EntityId, &'static Rule)>,
    entity_bits: Bits,
    select_bits: Bits,
    member_by_name: Box<[u16]>,
}

const NO_MEMBER: u16 = u16::MAX;

impl Kind {
    pub fn new(tables: &'static Tables, spelling: Spelling) -> Self {
        let names: Vec<&str> = match &spelling {
            Spelling::Simple(name) => vec![name],
            Spelling::Complex(parts) => parts.iter().map(|(name, _)| name.as_str()).collect(),
        };
        let found: Vec<_> = names.iter().map(|name| tables.find_entity(name)).collect();
        let shown = names.iter().zip(&found).map(|(&name, id)| id.map_or(name, |id| tables.entity(id).name));
        let name = shown.collect::<Vec<_>>().join("+");
        let declared: Vec<_> =
            found.iter().flatten().copied().filter(|&id| !tables.entity(id).is_opaque).collect();

        let mut kind = Self::of_entities(tables, &declared);
        kind.is_unknown = declared.len() < names.len();
        kind.is_foreign = kind.is_unknown && tables.partial;
        if let Spelling::Complex(parts) = &spelling {
            kind.lay_out_parts(found.iter().copied().zip(parts.iter().map(|&(_, count)| count)));
        }
        Self { spelling, name, ..kind }
    }

    /// The kind that is all of `leaves`, with inherited attributes first.
    pub fn of_entities(tables: &'static Tables, leaves: &[EntityId]) -> Self {
        let mut entities = Vec::new();
        leaves.iter().for_each(|&leaf| tables.collect_lineage(leaf, &mut entities));
        let name = leaves.iter().map(|&leaf| tables.entity(leaf).name).collect::<Vec<_>>().join("+");
        let name_count = if leaves.is_empty() { 0 } else { tables.names.len() };
        let mut kind = Self {
            spelling: Spelling::Simple(name.to_ascii_uppercase()),
            name,
            is_unknown: false,
            is_foreign: false,
            entities: Vec::new(),
            leaves: Vec::new(),
            members: Vec::new(),
            slots: Vec::new(),
            rules: Vec::new(),
            entity_bits: Bits::default(),
            select_bits: Bits::default(),
            member_by_name: vec![NO_MEMBER; name_count].into(),
        };
        for &entity in &entities {
            let definition = tables.entity(entity);
            kind.entity_bits.insert(entity.0);
            kind.rules.extend(definition.rules.iter().map(|rule| (entity, rule)));
            definition.attributes.iter().for_each(|attribute| kind.declare(entity, attribute));
        }
        for (id, defined) in (0..).zip(tables.types) {
            if let TypeBody::Select { entities: members, .. } = defined.body
                && entities.iter().any(|entity| members.binary_search(entity).is_ok())
            {
                kind.select_bits.insert(id);
            }
        }
        for member in &mut kind.members {
            member.has_computed_index = matches!(
                tables.underlying(member.ty),
                Type::Aggregate(Aggregate { kind: AggregateKind::Array, lower: Bound::Computed(_), .. })
            );
        }
        let is_parent = |id| entities.iter().any(|&other| tables.entity(other).supertypes.contains(id));
        kind.leaves = entities.iter().filter(|id| !is_parent(id)).copied().collect();
        Self { entities, ..kind }
    }

    fn declare(&mut self, owner: EntityId, attribute: &'static Attribute) {
        let Attribute { name, ref ty, role, redeclares } = *attribute;
        let is_written = matches!(role, Role::Explicit { .. });
        let inherited = self.members.iter().position(|member| Some(member.origin) == redeclares);
        let index = inherited.unwrap_or(self.members.len());
        if let Some(member) = self.members.get_mut(index) {
            member.name = name;
            member.ty = ty;
            if is_written {
                member.narrowed.push(ty);
            }
            // Across a diamond, derived wins over explicit and required over optional.
            member.role = match (member.role, role) {
                (Role::Derived(_) | Role::Explicit { optional: false }, Role::Explicit { .. }) => member.role,
                _ => role,
            };
        } else {
            let slot = is_written.then_some(self.slots.len());
            self.slots.extend(is_written.then_some(Some(index)));
            let (origin, narrowed) = ((owner, name), Vec::new());
            self.members.push(Member {
                origin,
                name,
                declared: ty,
                narrowed,
                ty,
                role,
                is_written,
                slot,
                has_computed_index: false,
            });
        }
        let entry = &mut self.member_by_name[usize::from(name.0)];
        *entry = (*entry).min(index as u16);
    }

    fn lay_out_parts(&mut self, parts: impl Iterator<Item = (Option<EntityId>, usize)>) {
        self.slots.clear();
        self.members.iter_mut().for_each(|member| member.slot = None);
        for (entity, count) in parts {
            let mut own = self.members.iter_mut().enumerate().filter(|(_, member)| {
                member.is_written && Some(member.origin.0) == entity && member.slot.is_none()
            });
            for _ in 0..count {
                let index = own.next().map(|(index, member)| {
                    member.slot = Some(self.slots.len());
                    index
                });
                self.slots.push(index);
            }
        }
    }

    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.entity_bits.contains(entity.0)
    }

    /// Whether the schema should declare this entity and does not, so that nothing is known of it.
    #[inline]
    pub fn is_misfit(&self) -> bool {
        self.is_unknown && !self.is_foreign
    }

    pub fn has_same_entities(&self, other: &Self) -> bool {
        self.entities.len() == other.entities.len() && self.leaves.iter().all(|&leaf| other.is(leaf))
    }

    /// Like [`Self::is`], but UNKNOWN for a foreign kind.
    pub fn test(&self, entity: EntityId) -> Logical {
        if !self.is(entity) && self.is_foreign { Logical::Unknown } else { self.is(entity).into() }
    }

    #[inline]
    pub fn is_in_select(&self, select: TypeId) -> bool {
        self.select_bits.contains(select.0)
    }

    #[inline]
    pub fn member(&self, name: NameId) -> Option<&Member> {
        self.members.get(usize::from(*self.member_by_name.get(usize::from(name.0))?))
    }

    #[inline]
    pub fn member_from(&self, origin: (EntityId, NameId)) -> Option<&Member> {
        let usual = self.member(origin.1)?;
        if usual.origin == origin {
            Some(usual)
        } else {
            self.members.iter().find(|member| member.origin == origin)
        }
    }

    #[inline]
    pub fn member_at(&self, slot: usize) -> Option<&Member> {
        Some(&self.members[(*self.slots.get(slot)?)?])
    }

    /// How many values the part `entity` of a complex instance has.
    pub fn places_of(&self, entity: EntityId) -> usize {
        let is_own = |member: &&Member| member.is_written && member.origin.0 == entity;
        self.members.iter().filter(is_own).count()
    }

    /// The attributes that the generated struct of this entity has fields for.
    pub fn fields(&self) -> impl Iterator<Item = &Member> {
        self.members.iter().filter(|member| matches!(member.role, Role::Explicit { .. }))
    }
}

#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, bit: u16) {
        let word = usize::from(bit / 64);
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (bit % 64);
    }

    #[inline]
    fn contains(&self, bit: u16) -> bool {
        self.0.get(usize::from(bit / 64)).is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }
}
