//! What becomes of each record, decided once for all records that are alike.

use std::cmp::Reverse;

use super::compute;
use super::report::{Action, Note};
use crate::schema::{
    Assignment, EntityId, EntityMap, Function, Kind, Member, Role, SchemaMap, Spelling, Tables,
    Type, TypeBody,
};
use crate::store::{State, Store};
use crate::{Data, HashMap};

pub enum Plan {
    /// It cannot be understood, so it stays as it is, with its fault.
    Leave,
    /// References to it give way to a value.
    Inline(Function),
    Drop(Note),
    Convert(Box<Conversion>),
}

impl Plan {
    /// Whether the result has no such instance.
    pub fn removes_it(&self) -> bool {
        matches!(self, Self::Inline(_) | Self::Drop(_))
    }
}

pub struct Conversion {
    pub target: Kind,
    /// For each place of the target's record.
    pub origins: Vec<Origin>,
    /// The instances to make on the side.
    pub extras: Vec<Origin>,
    /// The places of the source's record that nothing reads.
    pub unread: Vec<usize>,
    /// Whether the record stays as it is, if its values fit.
    pub is_identity: bool,
}

/// Where a value of the target comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// A place of the source's record.
    Slot(usize),
    /// An attribute that the source derives.
    Derived(&'static str),
    Computed(&'static Assignment, Function),
    /// It is `$`, or `*` if the target derives it.
    Nothing,
}

/// One step: a model, the schema that it moves to, and the plan for each of its records.
pub struct Plans<'s> {
    pub store: &'s Store,
    pub target: &'static Tables,
    map: Option<&'static SchemaMap>,
    plans: Vec<Plan>,
    of_record: Vec<u32>,
}

impl<'s> Plans<'s> {
    pub fn new(store: &'s Store, target: &'static Tables) -> Self {
        let map = store.tables.maps.iter().find(|it| it.target == target.name);
        let mut plans = Self {
            store,
            target,
            map,
            plans: vec![Plan::Leave],
            of_record: vec![0; store.records.len()],
        };
        let mut of_kinds: Vec<_> = store
            .kinds
            .iter()
            .map(|kind| KindPlans::new(plans.maps_for(kind)))
            .collect();
        for index in store.indices() {
            let record = store.record(index);
            let kind = store.kind(index);
            if record.state() == State::Sound
                && !kind.is_unknown
                && store.cells(index).len() == kind.slots.len()
            {
                plans.of_record[index as usize] =
                    of_kinds[usize::from(record.kind)].choose(index, &mut plans);
            }
        }
        plans
    }

    #[inline]
    pub fn of(&self, index: u32) -> &Plan {
        &self.plans[self.of_record[index as usize] as usize]
    }

    pub fn drop_record(&mut self, index: u32, note: Note) {
        self.of_record[index as usize] = self.add(Plan::Drop(note));
    }

    /// Why the target has given up an attribute of this kind, or all of it, if it has.
    pub fn withdrawal(&self, kind: &Kind, attribute: Option<&str>) -> Option<&'static str> {
        let mut withdrawn = self.map?.withdrawn.iter();
        withdrawn
            .find(|it| kind.is(it.entity) && it.attribute == attribute)
            .map(|it| it.reason)
    }

    /// Why a value may be dropped from any attribute, if it may.
    pub fn withdrawal_of_item(&self, value: &Data) -> Option<&'static str> {
        let mut items = self.map?.withdrawn_items.iter();
        let found = items.find(|(item, _)| matches!(value, Data::Item(own) if own == item));
        found.map(|(_, reason)| *reason)
    }

    /// The item that says nothing, if a type of the target has one.
    pub fn blank_item(&self, ty: &'static Type) -> Option<Data> {
        let Some(TypeBody::Enumeration(items)) = self.target.body(ty) else {
            return None;
        };
        let is_among_them = |name: &str| {
            self.target
                .find_item(name)
                .is_some_and(|it| items.contains(&it))
        };
        let (blank, _) = self
            .map?
            .withdrawn_items
            .iter()
            .find(|(name, _)| is_among_them(name))?;
        Some(Data::Item((*blank).into()))
    }

    /// Why the target has given up this very entity, if it has.
    pub fn withdrawal_of_class(&self, kind: &Kind) -> Option<&'static str> {
        let mut withdrawn = self.map?.withdrawn.iter();
        let found = withdrawn.find(|it| it.attribute.is_none() && kind.leaves.contains(&it.entity));
        found.map(|it| it.reason)
    }

    /// The note for a value that goes: dropped if its attribute is withdrawn, and else lost.
    pub fn loss(&self, kind: &Kind, attribute: &str, detail: &str) -> Note {
        let subject = format!("{}.{attribute}", kind.declared_name);
        match self.withdrawal(kind, Some(attribute)) {
            Some(reason) => Note::new(Action::Dropped, subject, format!("{detail}; {reason}")),
            None => Note::new(Action::Lost, subject, detail),
        }
    }

    fn add(&mut self, plan: Plan) -> u32 {
        self.plans.push(plan);
        (self.plans.len() - 1) as u32
    }

    /// Those of supertypes first.
    fn maps_for(&self, kind: &Kind) -> Vec<&'static EntityMap> {
        let all = self.map.map_or(&[][..], |it| it.maps);
        let mut maps: Vec<_> = all.iter().filter(|it| kind.is(it.source)).collect();
        maps.sort_by_key(|it| self.depth(it.source));
        maps
    }

    fn depth(&self, entity: EntityId) -> usize {
        self.store.layout(entity).entities.len()
    }

    fn plan(&self, kind: &Kind, maps: &[&'static EntityMap]) -> Plan {
        let inlines = self
            .map
            .map_or(&[][..], |it| it.inlines)
            .iter()
            .filter(|it| kind.is(it.source));
        if let Some(inline) = inlines.min_by_key(|it| Reverse(self.depth(it.source))) {
            return Plan::Inline(inline.value);
        }
        let Some(target) = self.target_kind(kind, maps) else {
            return Plan::Drop(match self.withdrawal(kind, None) {
                Some(reason) => Note::new(Action::Dropped, &kind.declared_name, reason),
                None => Note::new(
                    Action::Lost,
                    &kind.declared_name,
                    "the entity has no counterpart",
                ),
            });
        };
        let origins: Vec<_> = (0..target.slots.len())
            .map(|slot| {
                target
                    .member_at(slot)
                    .map_or(Origin::Nothing, |it| self.origin(kind, maps, it))
            })
            .collect();
        let is_in_place = |slot: usize| match origins[slot] {
            Origin::Slot(own) => own == slot,
            Origin::Nothing => [kind, &target].iter().all(|it| is_derived(it, slot)),
            _ => false,
        };
        let is_identity = target.spelling == kind.spelling
            && origins.len() == kind.slots.len()
            && (0..origins.len()).all(is_in_place);
        let on_the_side = maps
            .iter()
            .flat_map(|it| it.assignments)
            .filter(|it| it.attribute == Assignment::ALSO);
        let extras: Vec<_> = on_the_side
            .filter_map(|it| Some(Origin::Computed(it, it.compute?)))
            .collect();
        let is_unread = |&slot: &usize| {
            !self.is_read(kind, slot, &origins) && !self.is_read(kind, slot, &extras)
        };
        let unread = (0..kind.slots.len()).filter(is_unread).collect();
        Plan::Convert(Box::new(Conversion {
            target,
            origins,
            extras,
            unread,
            is_identity,
        }))
    }

    fn target_kind(&self, kind: &Kind, maps: &[&'static EntityMap]) -> Option<Kind> {
        let target = self.target;
        let find = |name: &str| {
            let is_declared =
                |&id: &EntityId| !target.entity(id).is_opaque && !target.entity(id).is_outline;
            target.find_entity(name).filter(is_declared)
        };
        if let Spelling::Complex(parts) = &kind.spelling {
            let entities: Vec<_> = parts
                .iter()
                .map(|(name, _)| find(name))
                .collect::<Option<_>>()?;
            let whole = Kind::of_entities(target, &entities);
            let counted = parts
                .iter()
                .zip(entities)
                .map(|((name, _), id)| (name.clone(), whole.places_of(id)));
            return Some(Kind::new(target, Spelling::Complex(counted.collect())));
        }
        // An instance of an abstract entity is a fault of the source, which is carried over.
        let was_abstract = kind
            .leaves
            .iter()
            .any(|&it| self.store.tables.entity(it).is_abstract);
        let is_usable = |&id: &EntityId| was_abstract || !target.entity(id).is_abstract;
        let mut entity = find(&kind.declared_name).filter(is_usable);
        for mapped in maps.iter().filter_map(|map| find(map.target)) {
            if !entity.is_some_and(|own| target.inherits(own, mapped)) {
                entity = Some(mapped).filter(is_usable).or(entity);
            }
        }
        Some(Kind::of_entities(target, &[entity?]))
    }

    fn origin(&self, kind: &Kind, maps: &[&'static EntityMap], wanted: &Member) -> Origin {
        if matches!(wanted.role, Role::Derived(_)) {
            return Origin::Nothing;
        }
        let name = self.target.name(wanted.name);
        let mut assignments = maps.iter().flat_map(|map| map.assignments);
        let path = match assignments.rfind(|it| it.attribute.eq_ignore_ascii_case(name)) {
            Some(
                assignment @ Assignment {
                    compute: Some(function),
                    ..
                },
            ) => {
                return Origin::Computed(assignment, *function);
            }
            Some(copy) => copy.reads.concat(),
            None => format!("{}.{name}", self.target.entity(wanted.origin.0).name),
        };
        match kind.member_called(&path) {
            Some(Member {
                role: Role::Explicit { .. },
                slot: Some(slot),
                ..
            }) => Origin::Slot(*slot),
            Some(
                member @ Member {
                    role: Role::Derived(_),
                    ..
                },
            ) if is_required(wanted) => Origin::Derived(kind.tables.name(member.name)),
            _ => Origin::Nothing,
        }
    }

    fn is_read(&self, kind: &Kind, slot: usize, origins: &[Origin]) -> bool {
        let name = kind
            .member_at(slot)
            .map_or("", |it| self.store.tables.name(it.name));
        origins.iter().any(|origin| match origin {
            Origin::Slot(own) => *own == slot,
            Origin::Computed(assignment, _) => assignment
                .reads
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name)),
            Origin::Derived(_) | Origin::Nothing => false,
        })
    }
}

pub fn is_required(member: &Member) -> bool {
    matches!(member.role, Role::Explicit { optional: false })
}

pub fn is_derived(kind: &Kind, slot: usize) -> bool {
    kind.member_at(slot)
        .is_some_and(|it| matches!(it.role, Role::Derived(_)))
}

/// The plans of one kind: one for each set of its maps' conditions that some record meets.
struct KindPlans {
    maps: Vec<&'static EntityMap>,
    has_conditions: bool,
    by_outcomes: HashMap<Vec<bool>, u32>,
    latest: Option<u32>,
}

impl KindPlans {
    fn new(maps: Vec<&'static EntityMap>) -> Self {
        let has_conditions = maps.iter().any(|it| it.condition.is_some());
        Self {
            maps,
            has_conditions,
            by_outcomes: HashMap::default(),
            latest: None,
        }
    }

    fn choose(&mut self, index: u32, plans: &mut Plans) -> u32 {
        if let Some(only) = self.latest.filter(|_| !self.has_conditions) {
            return only;
        }
        let holds = |condition| {
            compute::call(plans.store, index, condition, None)
                .value
                .is_some_and(|it| *it.untyped() == Data::Logical(true.into()))
        };
        let outcomes = self
            .maps
            .iter()
            .map(|it| it.condition.is_none_or(holds))
            .collect();
        let chosen = *self
            .by_outcomes
            .entry(outcomes)
            .or_insert_with_key(|outcomes| {
                let applying = self.maps.iter().zip(outcomes).filter(|(_, holds)| **holds);
                let maps: Vec<_> = applying.map(|(map, _)| *map).collect();
                plans.add(plans.plan(plans.store.kind(index), &maps))
            });
        self.latest = Some(chosen);
        chosen
    }
}
