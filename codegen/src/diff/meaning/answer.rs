//! Whether two schemas answer a question differently.
//!
//! Only entities whose records fit both schemas count, here called witnesses. A file with any other
//! is broken by a change of that entity's own.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::question::{Among, Question};
use super::shape::Lens;
use crate::diff::sides::{Pair, Sides};
use crate::ir::{AttributeId, EntityId, ExprKind, Member, Printer, Role, Schema, Type};

pub struct Answers<'a> {
    sides: Sides<'a>,
    witnesses: Vec<Pair<EntityId>>,
    /// For each name of a type, who is of it on one side only.
    turncoats: HashMap<String, Vec<Turncoat<'a>>>,
    known: HashMap<Lens, HashMap<Question, Option<String>>>,
}

/// An entity or a defined type that is of some type on just one side.
#[derive(Clone, Copy)]
struct Turncoat<'a> {
    name: &'a str,
    /// `None` for a defined type.
    entity: Option<Pair<EntityId>>,
    was_one: bool,
}

impl<'a> Answers<'a> {
    pub fn new(sides: Sides<'a>) -> Self {
        let built = sides.map(built_entities);
        let is_witness = |pair: &Pair<EntityId>| {
            let entity = sides.zip(*pair, |schema, id| &schema[id]);
            let has_records = !entity.old.is_abstract && !entity.new.is_abstract;
            let is_built = built.old.contains(&pair.old) && built.new.contains(&pair.new);
            let size = sides.zip(*pair, |schema, id| schema.slots(id).count());
            let is_declared = !entity.old.is_opaque && !entity.new.is_opaque;
            is_declared && (is_built || (has_records && !size.differs()))
        };
        let shared = sides.old.entity_ids().filter_map(|old| {
            let new = sides.new.find_entity(&sides.old[old].head.name)?;
            Some(Pair { old, new })
        });
        Self {
            sides,
            witnesses: shared.filter(is_witness).collect(),
            turncoats: HashMap::new(),
            known: HashMap::new(),
        }
    }

    /// In words, how the answers differ.
    pub fn difference(&mut self, question: &Question, lens: Lens) -> Option<String> {
        if let Some(known) = self.known.get(&lens).and_then(|it| it.get(question)) {
            return known.clone();
        }
        let found = match question {
            Question::Is { name, among } => self.type_test(name, among),
            Question::TypeNames(among) => {
                let Pair { old, new } = self.sides;
                let mut names = new.type_names().chain(old.type_names());
                names.find_map(|it| self.type_test(it, among))
            }
            Question::Role { entity, attribute } => self.role(entity, attribute),
            Question::RoleNames => self.role_names(),
            Question::Attribute { entity, name } => self.attribute(entity.as_deref(), name, lens),
            Question::Shape(name) => self.shape(name, lens),
            Question::Contents(among) => self.contents(among),
            Question::SchemaName(text) => {
                let is_named = self.sides.map(|it| it.head.name.eq_ignore_ascii_case(text));
                (is_named.differs()).then(|| format!("only one of the schemas is called '{text}'"))
            }
            Question::Item(_) | Question::Constant(_) => None,
        };
        let known = self.known.entry(lens).or_default();
        known.insert(question.clone(), found.clone());
        found
    }

    fn name_of(&self, witness: Pair<EntityId>) -> &'a str {
        &self.sides.new[witness.new].head.name
    }

    /// The first witness that `describe` says different things of, with those.
    fn first_unlike<T: PartialEq>(
        &self,
        describe: impl Fn(Pair<EntityId>) -> Pair<T>,
    ) -> Option<(&'a str, Pair<T>)> {
        let mut all = self.witnesses.iter().map(|&it| (it, describe(it)));
        let (witness, unlike) = all.find(|(_, described)| described.differs())?;
        Some((self.name_of(witness), unlike))
    }

    /// A witness counts if it is among them, or could share an instance with one.
    fn is_among(&self, witness: Pair<EntityId>, among: &Among) -> bool {
        let Some(names) = among else {
            return true;
        };
        let is_one = self.sides.zip(witness, |schema, id| {
            let mut entities = names.iter().filter_map(|it| schema.find_entity(it));
            entities.any(|it| schema.inherits(id, it) || schema.can_share_instance(id, it))
        });
        is_one.old || is_one.new
    }

    fn type_test(&mut self, tested: &str, among: &Among) -> Option<String> {
        let key = tested.to_ascii_uppercase();
        if !self.turncoats.contains_key(&key) {
            self.turncoats.insert(key.clone(), self.turncoats_of(&key));
        }
        let found = self.turncoats[&key].iter().find(|it| match it.entity {
            Some(witness) => self.is_among(witness, among),
            None => among.is_none(),
        })?;
        let words = if found.was_one { "no longer" } else { "now" };
        Some(format!("{} is {words} of the type {key}", found.name))
    }

    fn turncoats_of(&self, tested: &str) -> Vec<Turncoat<'a>> {
        let members = self.sides.map(|schema| members_of(schema, tested));
        let mut turncoats = Vec::new();
        for key in members.old.symmetric_difference(&members.new) {
            let was_one = members.old.contains(key);
            match self.sides.map(|it| it.find_named(key)) {
                Pair {
                    old: Some(Type::Entity(old)),
                    new: Some(Type::Entity(new)),
                } if self.witnesses.iter().any(|it| it.old == old) => turncoats.push(Turncoat {
                    name: &self.sides.new[new].head.name,
                    entity: Some(Pair { old, new }),
                    was_one,
                }),
                Pair {
                    old: Some(Type::Defined(_)),
                    new: Some(Type::Defined(new)),
                } => turncoats.push(Turncoat {
                    name: &self.sides.new[new].head.name,
                    entity: None,
                    was_one,
                }),
                _ => {}
            }
        }
        turncoats
    }

    fn role(&self, entity: &str, attribute: &str) -> Option<String> {
        let role = self.sides.map(|schema| {
            let id = schema.find_entity(entity)?;
            Some((id, schema.find_member(id, attribute)?.origin))
        });
        let (name, place) = self.first_unlike(|witness| {
            let schema_and_role = self.sides.zip(role, |schema, role| (schema, role));
            schema_and_role.zip(witness, |(schema, role), id| place_of(schema, id, role?))
        })?;
        let words = match (place.old, place.new) {
            (Some(_), None) => "no longer plays",
            (None, Some(_)) => "now plays",
            _ => "has another of its values play",
        };
        Some(format!("{name} {words} the role {entity}.{attribute}"))
    }

    fn role_names(&self) -> Option<String> {
        let (name, _) = self.first_unlike(|witness| {
            self.sides.zip(witness, |schema, id| {
                let name = |id: EntityId| schema[id].head.name.to_ascii_uppercase();
                let owners = BTreeSet::from_iter(schema[id].lineage.iter().copied().map(name));
                let attributes = schema.slots(id).map(|it| {
                    let own = schema[it.origin].head.name.to_ascii_uppercase();
                    (name(it.origin.entity), own)
                });
                (owners, Vec::from_iter(attributes))
            })
        })?;
        Some(format!("the roles of {name} have other names"))
    }

    fn attribute(&self, entity: Option<&str>, name: &str, lens: Lens) -> Option<String> {
        let origin = self.sides.map(|schema| {
            let member = schema.find_member(schema.find_entity(entity?)?, name);
            member.map(|it| it.origin)
        });
        let (witness, read) = self.first_unlike(|witness| {
            let with_origin = witness.zip(origin, |id, origin| (id, origin));
            let inherited = self.sides.zip(with_origin, |schema, (id, origin)| {
                schema.member_from(id, origin?).copied()
            });
            if entity.is_some() && inherited.old.is_none() && inherited.new.is_none() {
                return witness.map(|_| String::new());
            }
            let member = self.sides.zip(witness, |it, id| it.find_member(id, name));
            let member = inherited.zip(member, Option::or);
            Pair {
                old: self.reading(false, witness.old, member.old, lens),
                new: self.reading(true, witness.new, member.new, lens),
            }
        })?;
        Some(format!(
            "{name} of {witness} was {}, and is {}",
            read.old, read.new
        ))
    }

    /// What reading an attribute of an entity gives, on one side.
    fn reading(&self, is_new: bool, id: EntityId, member: Option<Member>, lens: Lens) -> String {
        let Some(member) = member else {
            return "missing".to_owned();
        };
        let (schema, other) = if is_new {
            (self.sides.new, self.sides.old)
        } else {
            (self.sides.old, self.sides.new)
        };
        let attribute = &schema[member.latest];
        let shape = lens.shape(schema, &attribute.ty);
        match &attribute.role {
            Role::Explicit { .. } => {
                let place = place_of(schema, id, (id, member.origin));
                format!("value {} ({shape})", place.unwrap_or_default())
            }
            // If its expression changed in place, that has an entry of its own.
            Role::Derived { .. } if is_also_declared(schema, member.latest, other) => {
                let owner = &schema[member.latest.entity].head.name;
                format!("derived in {} ({shape})", owner.to_ascii_uppercase())
            }
            Role::Derived { expr, .. } => {
                format!("`{}` ({shape})", Printer::canonical(schema).expr(expr))
            }
            Role::Inverse(referring) => {
                let Type::Entity(entity) = *attribute.ty.innermost() else {
                    return shape;
                };
                let places = self.witnesses.iter().filter_map(|&witness| {
                    let own = if is_new { witness.new } else { witness.old };
                    let place = place_of(schema, own, (entity, *referring))?;
                    Some(format!("value {place} of {}", self.name_of(witness)))
                });
                let kind = schema.as_aggregate(&attribute.ty).map(|it| it.kind);
                let keyword = kind.map_or("one", |it| it.keyword());
                format!("{keyword} for [{}]", Vec::from_iter(places).join(", "))
            }
        }
    }

    fn shape(&self, name: &str, lens: Lens) -> Option<String> {
        let shapes = self
            .sides
            .map(|schema| Some(lens.shape(schema, &Type::Defined(schema.find_type(name)?))));
        let (old, new) = shapes.old.zip(shapes.new)?;
        (old != new).then(|| format!("a value of {name} was {old}, and is {new}"))
    }

    fn contents(&self, among: &Among) -> Option<String> {
        let lens = Lens {
            is_exact: true,
            ..Lens::default()
        };
        let schema = self.sides.new;
        let starts = self
            .witnesses
            .iter()
            .filter(|&&it| self.is_among(it, among));
        let mut pending: Vec<_> = starts.collect();
        let mut followed = HashSet::new();
        while let Some(&witness) = pending.pop() {
            let shapes = self.sides.zip(witness, |schema, id| {
                let slots = schema.slots(id);
                Vec::from_iter(slots.map(|it| lens.shape(schema, &schema[it.latest].ty)))
            });
            if shapes.differs() {
                let name = self.name_of(witness);
                return Some(format!("the values of {name} compare in another way"));
            }
            let types = schema.slots(witness.new).map(|it| &schema[it.latest].ty);
            for target in types.flat_map(|it| schema.possible_entities(it.innermost())) {
                if followed.insert(target) {
                    let all = self.witnesses.iter();
                    pending.extend(all.filter(|it| schema.inherits(it.new, target)));
                }
            }
        }
        None
    }
}

/// The entities that code constructs, each of which rules may see even if it is abstract.
fn built_entities(schema: &Schema) -> HashSet<EntityId> {
    let mut built = HashSet::new();
    for expr in schema.all_exprs() {
        expr.walk(&mut |part| {
            if let ExprKind::Construct(id, _) = part.kind {
                built.insert(id);
            }
        });
    }
    built
}

/// The names, in upper case, of the entities and types whose values have `name` in their TYPEOF.
fn members_of(schema: &Schema, name: &str) -> BTreeSet<String> {
    let Some(ty) = schema.find_named(name) else {
        return BTreeSet::new();
    };
    let mut heads = Vec::new();
    for entity in schema.possible_entities(&ty) {
        let below = schema.descendants(entity).into_iter().chain([entity]);
        heads.extend(below.map(|it| &schema[it].head));
    }
    if let Type::Defined(id) = ty {
        let leaves = schema.as_select(&ty).map(|it| schema.leaves(it).types);
        let is_named = |it| it == id || leaves.as_ref().is_some_and(|all| all.contains(&it));
        let has_values = |&it: &_| schema.as_select(&Type::Defined(it)).is_none();
        let types = schema.type_ids().filter(has_values);
        let members = types.filter(|&it| schema.type_chain(it).any(is_named));
        heads.extend(members.map(|it| &schema[it].head));
    }
    let names = heads.into_iter().map(|it| it.name.to_ascii_uppercase());
    names.collect()
}

/// Which value of a record of `entity` plays a role, from 1.
fn place_of(schema: &Schema, entity: EntityId, role: (EntityId, AttributeId)) -> Option<usize> {
    let (owner, attribute) = role;
    let position = schema.slots(entity).position(|it| it.origin == attribute)?;
    schema.inherits(entity, owner).then_some(position + 1)
}

fn is_also_declared(schema: &Schema, id: AttributeId, other: &Schema) -> bool {
    let Some(twin) = other.find_entity(&schema[id.entity].head.name) else {
        return false;
    };
    other[twin].attributes.iter().any(|it| {
        matches!(it.role, Role::Derived { .. })
            && it.head.name.eq_ignore_ascii_case(&schema[id].head.name)
    })
}
