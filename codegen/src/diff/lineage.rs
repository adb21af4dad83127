//! Entities that have other supertypes. The attributes that come and go with those are changes of
//! their own, so this judges references and inherited rules.

use super::change::{Verdict, breaks, may_break, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::kind::ChangeKind;
use super::sides::{Pair, Sides, names};
use crate::ir::{EntityId, ExprKind, Role, Schema, Subtypes, Type, TypeName};

/// One entity, going from one schema to another.
#[derive(Clone, Copy)]
struct Move<'a> {
    sides: Sides<'a>,
    entity: Pair<EntityId>,
    /// Every entity that both sides declare, renamed ones too.
    pairs: &'a [Pair<EntityId>],
    is_downgrade: bool,
}

pub fn compare(sides: Sides, entity: Pair<EntityId>, pairs: &[Pair<EntityId>]) -> Option<Entry> {
    let upgrade = Move {
        sides,
        entity,
        pairs,
        is_downgrade: false,
    };
    let before = sides.old[entity.old]
        .supertypes
        .iter()
        .map(|&it| upgrade.twin(it));
    if before.eq(sides.new[entity.new].supertypes.iter().copied().map(Some)) {
        return None;
    }
    let downgrade = upgrade.reversed();
    let api = match upgrade.lost().first() {
        Some(&id) => breaks(format!(
            "it no longer upcasts to {}",
            sides.old[id].head.name
        )),
        None => safe("every upcast still works"),
    };
    let Pair { old, new } = sides.zip(entity, |schema, id| {
        let supertypes = names(schema, schema[id].supertypes.clone());
        if supertypes.is_empty() {
            "none".to_owned()
        } else {
            supertypes.join(", ")
        }
    });
    let name = &sides.new[entity.new].head.name;
    let entry = Entry::new(
        ChangeKind::SupertypesChanged,
        name,
        format!("supertype was {old}, is {new}"),
    )
    .files(Verdicts::new(upgrade.verdict(), downgrade.verdict()))
    .by_rules(Verdicts::new(
        upgrade.verdict_of_rules(),
        downgrade.verdict_of_rules(),
    ))
    .api(api)
    .touching(Scope::entity(name))
    .reaching(names(sides.new, sides.new.descendants(entity.new)));
    Some(entry)
}

impl Move<'_> {
    fn reversed(self) -> Self {
        Self {
            sides: self.sides.reversed(),
            entity: self.entity.reversed(),
            is_downgrade: !self.is_downgrade,
            ..self
        }
    }

    /// What an entity of the schema that the move starts from is in the other.
    fn twin(self, id: EntityId) -> Option<EntityId> {
        let mut pairs = self
            .pairs
            .iter()
            .map(|&it| if self.is_downgrade { it.reversed() } else { it });
        let by_name = self.sides.new.find_entity(&self.sides.old[id].head.name);
        by_name.or_else(|| Some(pairs.find(|it| it.old == id)?.new))
    }

    /// The supertypes that the entity no longer has.
    fn lost(self) -> Vec<EntityId> {
        let is_kept = |id| {
            self.twin(id)
                .is_some_and(|twin| self.sides.new.inherits(self.entity.new, twin))
        };
        self.sides
            .old
            .ancestors(self.entity.old)
            .filter(|&id| !is_kept(id))
            .collect()
    }

    /// The name of a lost supertype that the other schema has, and uses in some way.
    fn lost_and(self, is_used: fn(&Schema, EntityId) -> bool) -> Option<String> {
        let is_missed = |&id: &EntityId| {
            self.twin(id)
                .is_some_and(|twin| is_used(self.sides.new, twin))
        };
        let missed = self.lost().into_iter().find(is_missed)?;
        Some(self.sides.old[missed].head.name.clone())
    }

    fn verdict(self) -> Verdict {
        if let Some(name) = self.lost_and(is_referred_to) {
            return breaks(format!("it cannot stand where {name} is wanted"));
        }
        let has_same_lineage = self.lost().is_empty() && self.reversed().lost().is_empty();
        if has_same_lineage {
            return self.verdict_of_rules();
        }
        if self.sides.old.may_be_in_complex(self.entity.old) {
            return breaks("a complex instance names each of its supertypes");
        }
        let schema = self.sides.new;
        let mut lineage = schema[self.entity.new]
            .lineage
            .iter()
            .map(|&it| &schema[it]);
        match lineage.find(|it| it.constraints.iter().any(Subtypes::needs_company)) {
            Some(above) => may_break(format!(
                "{} demands certain subtypes of its instances",
                above.head.name
            )),
            None => self.verdict_of_rules(),
        }
    }

    fn verdict_of_rules(self) -> Verdict {
        let schema = self.sides.new;
        let mut gained = self.reversed().lost().into_iter();
        if let Some(id) = gained.find(|&id| makes_demands(schema, id)) {
            return may_break(format!("the rules of {} apply to it", schema[id].head.name));
        }
        match self.lost_and(is_tested_for) {
            Some(name) => may_break(format!("rules test for {name}")),
            None => safe("it can stand wherever it could, and inherits no further rule"),
        }
    }
}

fn is_referred_to(schema: &Schema, id: EntityId) -> bool {
    let holds = |ty: &Type| schema.possible_entities(ty.innermost()).contains(&id);
    let mut attributes = schema.entities.iter().flat_map(|it| &it.attributes);
    attributes.any(|it| matches!(it.role, Role::Explicit { .. }) && holds(&it.ty))
        || schema.type_ids().any(|it| holds(&Type::Defined(it)))
}

fn makes_demands(schema: &Schema, id: EntityId) -> bool {
    let entity = &schema[id];
    !entity.rules.is_empty()
        || !entity.unique.is_empty()
        || entity.attributes.iter().any(|it| it.has_cardinality())
        || schema.attribute_ids(id).any(|it| schema.needs_checking(it))
}

fn is_tested_for(schema: &Schema, id: EntityId) -> bool {
    schema.all_exprs().any(|expr| {
        expr.any(&|it| matches!(it.kind, ExprKind::TypeName(TypeName::Entity(own)) if own == id))
    })
}
