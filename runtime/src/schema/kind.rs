//! The layout of one entity, or of one combination of entities. It is worked out when a model
//! first needs it.

use std::sync::OnceLock;

use super::member_names::MemberNames;
use super::{
    Access, AggregateKind, Attribute, Bits, EntityId, Member, NameId, Role, Rule, Tables, TypeBody,
    TypeId, is_same_name,
};
use crate::Logical;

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

/// Everything that instances of one spelling share.
#[derive(Clone)]
pub struct Kind {
    /// Those that its ids are from.
    pub tables: &'static Tables,
    pub spelling: Spelling,
    /// The entity of each name in the spelling, if the schema has it.
    pub parts: Vec<Option<EntityId>>,
    /// The name to show: that of the schema, unless it [looks foreign](Self::looks_foreign).
    pub name: String,
    /// The name in the schema's letter case.
    pub declared_name: String,
    /// Its records may have values beyond its slots.
    pub is_outline: bool,
    /// Whether it is outlined, or was once foreign. Such an instance goes by its name in the file,
    /// and is the `Foreign` member of a struct's select, so that a schema can grow and break nobody.
    pub looks_foreign: bool,
    /// The schema does not declare this entity, or one of these parts.
    pub is_unknown: bool,
    pub is_foreign: bool,
    /// Its records lie in a DATA section of another schema.
    pub is_of_other_schema: bool,
    /// Every entity that an instance is, supertypes first.
    pub entities: Vec<EntityId>,
    /// The entities that none of the others inherits from.
    pub leaves: Vec<EntityId>,
    pub members: Vec<Member>,
    /// For each place in a record, the index of its member.
    pub slots: Vec<Option<usize>>,
    pub rules: Vec<(EntityId, &'static Rule)>,
    /// The same spelling under the schema's catalogue, if that has it.
    pub in_catalogue: OnceLock<Option<Box<Self>>>,
    identifying_places: OnceLock<Vec<(NameId, usize)>>,
    /// The origin of the member at each place, kept apart so that it is quick to reach.
    origins: Box<[Option<(EntityId, NameId)>]>,
    entity_bits: Bits,
    /// Few kinds are asked for these, and finding them takes a pass over all types.
    select_bits: OnceLock<Bits>,
    member_by_name: Box<[u16]>,
    member_names: OnceLock<MemberNames>,
}

const NO_MEMBER: u16 = u16::MAX;

impl Kind {
    pub fn new(tables: &'static Tables, spelling: Spelling) -> Self {
        let mut shown = Vec::new();
        let mut declared = Vec::new();
        let mut looks_foreign = false;
        let names = spelling.names();
        let parts = Vec::from_iter(names.iter().map(|it| tables.find_entity(it)));
        for (&name, &part) in names.iter().zip(&parts) {
            let Some(id) = part else {
                shown.push(name);
                continue;
            };
            shown.push(tables.entity(id).name);
            looks_foreign |= tables.entity(id).is_outline || tables.entity(id).was_foreign;
            if !tables.entity(id).is_opaque {
                declared.push(id);
            }
        }
        let mut kind = Self::of_entities(tables, &declared);
        kind.declared_name = shown.join("+");
        kind.looks_foreign = looks_foreign;
        kind.name = if looks_foreign {
            names.join("+")
        } else {
            shown.join("+")
        };
        kind.is_unknown = declared.len() < shown.len();
        kind.is_foreign = kind.is_unknown && tables.partial;
        kind.parts = parts;
        if let Spelling::Complex(spelt) = &spelling {
            kind.lay_out_parts(spelt);
        }
        Self { spelling, ..kind }
    }

    /// The kind of a record that another schema governs, whatever this one has under its name.
    pub fn of_other_schema(spelling: Spelling) -> Self {
        Self {
            is_of_other_schema: true,
            ..Self::new(&Tables::EMPTY, spelling)
        }
    }

    /// The kind that is all of `leaves`, with inherited attributes first.
    pub fn of_entities(tables: &'static Tables, leaves: &[EntityId]) -> Self {
        let mut entities = Vec::new();
        for &leaf in leaves {
            tables.collect_lineage(leaf, &mut entities);
        }
        let names: Vec<_> = leaves.iter().map(|&it| tables.entity(it).name).collect();
        let name = names.join("+");
        let name_count = if leaves.is_empty() {
            0
        } else {
            tables.names.len()
        };
        let mut kind = Self {
            tables,
            in_catalogue: OnceLock::new(),
            spelling: Spelling::Simple(name.to_ascii_uppercase()),
            parts: leaves.iter().copied().map(Some).collect(),
            declared_name: name.clone(),
            name,
            is_outline: leaves.iter().any(|&it| tables.entity(it).is_outline),
            looks_foreign: false,
            is_unknown: false,
            is_foreign: false,
            is_of_other_schema: false,
            entities: Vec::new(),
            leaves: leaves_of(tables, &entities),
            members: Vec::new(),
            slots: Vec::new(),
            rules: Vec::new(),
            identifying_places: OnceLock::new(),
            origins: Box::default(),
            entity_bits: Bits::default(),
            select_bits: OnceLock::new(),
            member_by_name: vec![NO_MEMBER; name_count].into(),
            member_names: OnceLock::new(),
        };
        for &entity in &entities {
            let definition = tables.entity(entity);
            kind.entity_bits.insert(entity.0);
            kind.rules
                .extend(definition.rules.iter().map(|rule| (entity, rule)));
            for attribute in definition.attributes {
                kind.declare(entity, attribute);
            }
        }
        kind.settle_members();
        Self { entities, ..kind }
    }

    /// The generator lays out structs by the same steps, and its tests compare the two.
    fn declare(&mut self, owner: EntityId, attribute: &'static Attribute) {
        let is_original = |member: &Member| Some(member.origin) == attribute.redeclares;
        let index = match self.members.iter().position(is_original) {
            Some(index) => {
                self.members[index].redeclare(attribute);
                index
            }
            None => self.add_member(owner, attribute),
        };
        let entry = &mut self.member_by_name[usize::from(attribute.name.0)];
        *entry = (*entry).min(index as u16);
    }

    fn add_member(&mut self, owner: EntityId, attribute: &'static Attribute) -> usize {
        let index = self.members.len();
        let member = Member::new(owner, attribute, self.slots.len());
        if member.is_written {
            self.slots.push(Some(index));
        }
        self.members.push(member);
        index
    }

    /// A complex instance holds its values part by part.
    fn lay_out_parts(&mut self, spelt: &[(String, usize)]) {
        self.slots.clear();
        for member in &mut self.members {
            member.slot = None;
        }
        for (&entity, (_, count)) in self.parts.iter().zip(spelt) {
            let is_next =
                |it: &Member| it.is_written && Some(it.origin.0) == entity && it.slot.is_none();
            for _ in 0..*count {
                let index = self.members.iter().position(is_next);
                if let Some(index) = index {
                    self.members[index].slot = Some(self.slots.len());
                }
                self.slots.push(index);
            }
        }
        self.settle_members();
    }

    fn settle_members(&mut self) {
        let origin = |slot| Some(self.member_at(slot)?.origin);
        self.origins = (0..self.slots.len()).map(origin).collect();
        for member in &mut self.members {
            member.settle(self.tables);
        }
        for index in 0..self.members.len() {
            if let Access::Direct(derive, _) = self.members[index].access {
                let counted = self.slot_counted_by(&self.members[index]);
                self.members[index].access = Access::Direct(derive, counted);
            }
        }
    }

    /// The place of the list, set or bag whose size a derived attribute is.
    fn slot_counted_by(&self, member: &Member) -> Option<u16> {
        match self.member(member.derivation()?.size_of?)?.access {
            Access::Slot(slot, Some(it)) if it.kind != AggregateKind::Array => slot.try_into().ok(),
            _ => None,
        }
    }

    #[inline]
    pub fn is(&self, entity: EntityId) -> bool {
        self.entity_bits.contains(entity.0)
    }

    /// Whether it is an entity of one of these names, even one that a partial schema only names.
    #[inline]
    pub fn is_called(&self, names: &[&str]) -> bool {
        let tables = self.tables;
        let is_named = |own: &str| names.iter().any(|it| is_same_name(it, own));
        self.entities
            .iter()
            .rev()
            .any(|&it| is_named(tables.entity(it).name))
            || (self.is_foreign && is_named(&self.name))
    }

    /// Whether it is the entity that `entity.attribute` starts with. A plain name always fits.
    pub fn fits_path(&self, path: &str) -> bool {
        path.split_once('.')
            .is_none_or(|(owner, _)| self.is_called(&[owner]))
    }

    /// Whether the schema should declare this entity and does not, so that nothing is known of it.
    #[inline]
    pub fn is_misfit(&self) -> bool {
        self.is_unknown && !self.is_foreign
    }

    pub fn has_same_entities(&self, other: &Self) -> bool {
        self.entities.len() == other.entities.len()
            && self.leaves.iter().all(|&leaf| other.is(leaf))
    }

    /// Like [`Self::is`], but UNKNOWN for a foreign kind.
    pub fn test(&self, entity: EntityId) -> Logical {
        if !self.is(entity) && self.is_foreign {
            Logical::Unknown
        } else {
            self.is(entity).into()
        }
    }

    #[inline]
    pub fn is_in_select(&self, select: TypeId) -> bool {
        let find_all = || selects_of(self.tables, &self.entities);
        self.select_bits.get_or_init(find_all).contains(select.0)
    }

    #[inline]
    pub fn member(&self, name: NameId) -> Option<&Member> {
        self.members
            .get(usize::from(*self.member_by_name.get(usize::from(name.0))?))
    }

    /// [`Member::among`] its own.
    #[inline]
    pub fn member_called(&self, name: &str) -> Option<&Member> {
        let names = || MemberNames::new(&self.members, self.tables);
        self.member_names
            .get_or_init(names)
            .find(&self.members, self.tables, name)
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

    #[inline]
    pub fn origin_at(&self, slot: usize) -> Option<(EntityId, NameId)> {
        *self.origins.get(slot)?
    }

    /// How many values the part `entity` of a complex instance has.
    pub fn places_of(&self, entity: EntityId) -> usize {
        let is_own = |member: &&Member| member.is_written && member.origin.0 == entity;
        self.members.iter().filter(is_own).count()
    }

    /// The name and the slot of each attribute that is UNIQUE, and of the one that is called `name`.
    pub fn identifying_places(&self) -> &[(NameId, usize)] {
        let tables = self.tables;
        let keys = self
            .entities
            .iter()
            .flat_map(|&it| tables.entity(it).unique);
        let identifies = |member: &&Member| {
            keys.clone().any(|key| key.attributes == [member.origin])
                || tables.name(member.name).eq_ignore_ascii_case("name")
        };
        self.identifying_places.get_or_init(|| {
            let members = self.fields().filter(identifies);
            members.filter_map(|it| Some((it.name, it.slot?))).collect()
        })
    }

    /// The attributes that the generated struct of this entity has fields for.
    pub fn fields(&self) -> impl Iterator<Item = &Member> {
        self.members
            .iter()
            .filter(|member| matches!(member.role, Role::Explicit { .. }))
    }
}

/// The entities that none of the others inherits from.
fn leaves_of(tables: &Tables, entities: &[EntityId]) -> Vec<EntityId> {
    let mut leaves = entities.to_vec();
    for &entity in entities {
        leaves.retain(|leaf| !tables.entity(entity).supertypes.contains(leaf));
    }
    leaves
}

/// The selects that can hold an instance of these entities.
fn selects_of(tables: &Tables, entities: &[EntityId]) -> Bits {
    let mut selects = Bits::default();
    for (id, defined) in (0..).zip(tables.types) {
        if let TypeBody::Select {
            entities: members, ..
        } = defined.body
            && entities.iter().any(|it| members.binary_search(it).is_ok())
        {
            selects.insert(id);
        }
    }
    selects
}
