//! Random files of a few records, which have the right form and may break rules.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::Result;
use expressgen_build::internal::Inputs;
use expressgen_build::internal::ir::{EntityId, Member, Schema, State, Type, TypeBody};
use fastrand::Rng;

use super::design::SPARE;

/// Past this, a reference goes to a record that is there already, or is left out.
const MOST_RECORDS: usize = 5;

struct File<'a> {
    schema: &'a Schema,
    dice: &'a mut Rng,
    /// The entities that each record is, without their supertypes.
    records: Vec<Vec<EntityId>>,
}

/// The records of each file, on one line.
pub fn files(schema: &Path, count: usize, dice: &mut Rng) -> Result<Vec<String>> {
    let inputs = Inputs {
        schemas: vec![schema.to_owned()],
        ..Inputs::default()
    };
    let schema = &inputs.compile()?.into_last()?;
    let file = |_| {
        let records = Vec::new();
        let mut file = File {
            schema,
            dice,
            records,
        };
        file.text()
    };
    Ok((0..count).map(file).collect())
}

impl File<'_> {
    fn text(&mut self) -> String {
        let schema = self.schema;
        let all = Vec::from_iter(
            schema
                .entity_ids()
                .filter(|&it| schema[it].head.name != SPARE),
        );
        for _ in 0..self.dice.u32(1..=3) {
            self.add(&all);
        }
        let mut text = String::new();
        let mut written = 0;
        while let Some(leaves) = self.records.get(written).cloned() {
            written += 1;
            text += &format!("#{written}={};", self.record(&leaves));
        }
        text
    }

    /// Adds a record that is one of these entities, and gives its number.
    fn add(&mut self, wanted: &[EntityId]) -> Option<usize> {
        let schema = self.schema;
        let concrete = || schema.entity_ids().filter(|&it| !schema[it].is_abstract);
        let fitting =
            concrete().filter(|&it| wanted.iter().any(|&above| schema.inherits(it, above)));
        let first = self.dice.choice(Vec::from_iter(fitting))?;
        let partners = concrete().filter(|&it| schema.can_share_instance(first, it));
        let second = self
            .dice
            .choice(Vec::from_iter(partners))
            .filter(|_| self.dice.u32(..3) == 0);
        self.records
            .push([first].into_iter().chain(second).collect());
        Some(self.records.len())
    }

    fn record(&mut self, leaves: &[EntityId]) -> String {
        let schema = self.schema;
        let name = |id: EntityId| schema[id].head.name.to_uppercase();
        if let [only] = *leaves {
            return format!("{}({})", name(only), self.values(schema.slots(only)));
        }
        let parts = BTreeSet::from_iter(leaves.iter().flat_map(|&it| schema[it].lineage.clone()));
        let mut text = String::new();
        for part in parts {
            let leaf = leaves.iter().find(|&&it| schema.inherits(it, part));
            let slots = leaf.into_iter().flat_map(|&it| schema.slots(it));
            let values = self.values(slots.filter(|it| it.origin.entity == part));
            text += &format!("{}({values})", name(part));
        }
        format!("({text})")
    }

    fn values<'s>(&mut self, slots: impl Iterator<Item = &'s Member>) -> String {
        let values = slots.map(|member| match member.state {
            State::Derived => "*".to_owned(),
            State::Optional if self.dice.u32(..3) == 0 => "$".to_owned(),
            _ => self.value(&self.schema[member.latest].ty),
        });
        Vec::from_iter(values).join(",")
    }

    fn value(&mut self, ty: &Type) -> String {
        let schema = self.schema;
        match schema.underlying(ty) {
            Type::Integer => self.dice.u32(..4).to_string(),
            Type::Entity(id) => self.reference(&[*id]),
            Type::Aggregate(aggregate) => {
                let (least, most) = aggregate.size();
                let size = self
                    .dice
                    .i64(least.unwrap_or(0)..=most.or(least.map(|it| it + 3)).unwrap_or(3));
                let members = (0..size).map(|_| self.value(&aggregate.element));
                format!("({})", Vec::from_iter(members).join(","))
            }
            Type::Defined(id) => match &schema[*id].body {
                TypeBody::Enumeration(items) => {
                    format!(
                        ".{}.",
                        items[self.dice.usize(..items.len())].name.to_uppercase()
                    )
                }
                _ => match self.dice.choice(Vec::from_iter(schema.leaves(*id).types)) {
                    Some(member) if self.dice.bool() => {
                        let name = schema[member].head.name.to_uppercase();
                        format!("{name}({})", self.value(&Type::Defined(member)))
                    }
                    _ => self.reference(&schema.possible_entities(ty)),
                },
            },
            _ => format!("{:.1}", f64::from(self.dice.u32(..8)) / 2.0),
        }
    }

    fn reference(&mut self, wanted: &[EntityId]) -> String {
        let schema = self.schema;
        let is_wanted = |leaf: &EntityId| wanted.iter().any(|&it| schema.inherits(*leaf, it));
        let fitting = (1..)
            .zip(&self.records)
            .filter(|(_, leaves)| leaves.iter().any(is_wanted));
        let present = self
            .dice
            .choice(Vec::from_iter(fitting.map(|(number, _)| number)));
        let may_add = self.records.len() < MOST_RECORDS && (present.is_none() || self.dice.bool());
        let number = if may_add { self.add(wanted) } else { present };
        number.map_or("$".to_owned(), |it| format!("#{it}"))
    }
}
