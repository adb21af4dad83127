//! Checking the names in maps against both schemas.

use super::fallback::{self, Fallback};
use super::gaps;
use super::lower::{Lowered, copied_attribute, entity_of, extra_part, function_name};
use crate::diagnostic::Notes;
use crate::ir::{
    AlgorithmId, Assignment, EntityId, EntityMap, ExprKind, Inline, Literal, Migration, Schema,
    Statement, Withdrawn,
};
use crate::parse::ast::{self, Name};
use crate::parse::map::{self, Map};

/// Gives each schema its migrations. A map that only renames attributes serves the way back too.
pub fn link(all: &[Lowered], schemas: &mut [Schema], notes: &mut Notes) {
    for lowered in all {
        let mut linker = Linker {
            old: &schemas[lowered.source],
            new: &schemas[lowered.target],
            target: &lowered.map.target,
            notes,
        };
        let forth = linker.migration(&lowered.map);
        let renames = forth
            .maps
            .iter()
            .filter_map(|it| linker.reversed(it))
            .collect();
        let back = Migration {
            target: linker.old.head.name.clone(),
            maps: renames,
            ..Migration::default()
        };
        merge(forth, &mut schemas[lowered.source], false);
        merge(back, &mut schemas[lowered.target], true);
    }
    for at in 0..schemas.len() {
        for position in 0..schemas[at].migrations.len() {
            let migration = &schemas[at].migrations[position];
            let target = schemas.iter().find(|it| it.head.name == migration.target);
            let found = target.map(|new| gaps(&schemas[at], new, migration));
            schemas[at].migrations[position].gaps = found.unwrap_or_default();
        }
    }
    for lowered in all.iter().filter(|it| !it.is_from_preset) {
        warn_of_gaps(lowered, schemas, notes);
    }
}

/// Those of a preset's maps are only listed in the rustdoc, since the user cannot mend them.
fn warn_of_gaps(lowered: &Lowered, schemas: &[Schema], notes: &mut Notes) {
    let target = &schemas[lowered.target].head.name;
    let migrations = schemas[lowered.source].migrations.iter();
    for gap in migrations
        .filter(|it| it.target == *target)
        .flat_map(|it| &it.gaps)
    {
        notes.warning(
            lowered.map.target.span,
            format!("no map covers this change: {gap}"),
        );
    }
}

/// Later maps override earlier ones, so those that were only derived go first.
fn merge(more: Migration, schema: &mut Schema, is_derived: bool) {
    let Some(known) = schema
        .migrations
        .iter_mut()
        .find(|it| it.target == more.target)
    else {
        schema.migrations.push(more);
        return;
    };
    let position = if is_derived { 0 } else { known.maps.len() };
    known.maps.splice(position..position, more.maps);
    known.inlines.extend(more.inlines);
    known.withdrawn.extend(more.withdrawn);
    known.withdrawn_items.extend(more.withdrawn_items);
}

struct Linker<'a> {
    old: &'a Schema,
    new: &'a Schema,
    target: &'a Name,
    notes: &'a mut Notes,
}

impl Linker<'_> {
    fn migration(&mut self, map: &map::SchemaMap) -> Migration {
        if !self.new.is_partial {
            for dependent in &map.dependent_maps {
                self.check_dependent(dependent);
            }
        }
        let mut migration = Migration {
            target: self.new.head.name.clone(),
            maps: map
                .maps
                .iter()
                .filter_map(|it| self.entity_map(it))
                .collect(),
            inlines: map
                .inlines
                .iter()
                .filter_map(|it| self.inline(it))
                .collect(),
            withdrawn: map
                .withdrawn
                .iter()
                .filter_map(|it| self.withdrawn(it))
                .collect(),
            withdrawn_items: map.withdrawn_items.clone(),
            gaps: Vec::new(),
        };
        let fallbacks: Vec<_> = map
            .fallbacks
            .iter()
            .filter_map(|it| self.fallback(it))
            .collect();
        fallback::expand(self.old, self.new, &fallbacks, &mut migration);
        migration
    }

    fn fallback(&mut self, fallback: &map::Fallback) -> Option<Fallback> {
        Some(Fallback {
            source: entity(self.old, &fallback.source, self.notes)?,
            last_resort: match &fallback.last_resort {
                Some(name) => Some(entity(self.new, name, self.notes)?),
                None => None,
            },
        })
    }

    fn check_dependent(&mut self, map: &Map) {
        if let Some(target) = entity(self.new, &map.target, self.notes) {
            for assignment in &map.assignments {
                attribute(self.new, target, &assignment.attribute, self.notes);
            }
        }
    }

    fn entity_map(&mut self, map: &Map) -> Option<EntityMap> {
        let source = entity(self.old, entity_of(&map.parameters[0]), self.notes)?;
        let target = entity(self.new, &map.target, self.notes)?;
        let condition = self.function(&map.name, "where");
        let tested = condition.map(|it| self.reads(it)).unwrap_or_default();
        let mut assignments = Vec::new();
        for assignment in &map.assignments {
            let name = attribute(self.new, target, &assignment.attribute, self.notes)?;
            let (mut reads, compute) = match copied_attribute(&assignment.value, &map.parameters[0])
            {
                Some(copied) => (vec![attribute(self.old, source, copied, self.notes)?], None),
                None => {
                    let function = self.function(&map.name, &assignment.attribute.text)?;
                    (self.reads(function), Some(function))
                }
            };
            // A constant stands for whatever value of its namesake the condition has picked out.
            if reads.is_empty() && tested.contains(&name) && !is_indeterminate(&assignment.value) {
                reads.push(name.clone());
            }
            assignments.push(Assignment {
                attribute: Some(name),
                reads,
                compute,
            });
        }
        for position in 0..map.extras.len() {
            let function = self.function(&map.name, &extra_part(position))?;
            assignments.push(Assignment {
                attribute: None,
                reads: self.reads(function),
                compute: Some(function),
            });
        }
        Some(EntityMap {
            source,
            target: self.new[target].head.name.clone(),
            condition,
            assignments,
        })
    }

    fn inline(&mut self, inline: &map::Inline) -> Option<Inline> {
        let name = entity_of(&inline.instance);
        Some(Inline {
            source: entity(self.old, name, self.notes)?,
            value: self.function(name, "value")?,
        })
    }

    fn withdrawn(&mut self, withdrawn: &map::Withdrawn) -> Option<Withdrawn> {
        let owner = entity(self.old, &withdrawn.entity, self.notes)?;
        let own_attribute = match &withdrawn.attribute {
            Some(name) => Some(attribute(self.old, owner, name, self.notes)?),
            None => None,
        };
        Some(Withdrawn {
            entity: owner,
            attribute: own_attribute,
            reason: withdrawn.reason.clone(),
        })
    }

    fn function(&self, map: &Name, part: &str) -> Option<AlgorithmId> {
        let name = function_name(self.target, map, part);
        self.old
            .algorithm_ids()
            .find(|&id| self.old[id].head.name == name)
    }

    /// The attributes that a function reads straight from its one parameter.
    fn reads(&self, function: AlgorithmId) -> Vec<String> {
        let instance = self.old[function].parameters[0];
        let mut names = Vec::new();
        for statement in &self.old[function].code.body {
            let Statement::Return(Some(expr)) = statement else {
                continue;
            };
            expr.walk(&mut |it| {
                let (base, name) = match &it.kind {
                    ExprKind::Attribute(base, id) => (base, Some(self.old[*id].head.name.clone())),
                    ExprKind::DynamicAttribute(base, key) => (base, spelling(self.old, key)),
                    _ => return,
                };
                if base.is_variable(instance) {
                    names.extend(name.filter(|it| !names.contains(it)));
                }
            });
        }
        names
    }

    fn reversed(&self, map: &EntityMap) -> Option<EntityMap> {
        let name = &self.old[map.source].head.name;
        if map.condition.is_some() || !name.eq_ignore_ascii_case(&map.target) {
            return None;
        }
        let copies = map.assignments.iter().filter(|it| it.compute.is_none());
        let swapped = |it: &Assignment| Assignment {
            attribute: Some(it.reads.concat()),
            reads: Vec::from_iter(it.attribute.clone()),
            compute: None,
        };
        let assignments: Vec<_> = copies.map(swapped).collect();
        let source = self
            .new
            .find_entity(&map.target)
            .filter(|_| !assignments.is_empty())?;
        Some(EntityMap {
            source,
            target: name.clone(),
            condition: None,
            assignments,
        })
    }
}

/// An attribute's name as the schema spells it.
fn spelling(schema: &Schema, key: &str) -> Option<String> {
    let members = schema.entity_ids().flat_map(|it| schema.fields(it));
    let mut names = members.map(|it| &schema[it.latest].head.name);
    names.find(|it| it.eq_ignore_ascii_case(key)).cloned()
}

fn is_indeterminate(value: &ast::Expr) -> bool {
    matches!(value.kind, ast::ExprKind::Literal(Literal::Indeterminate))
}

fn entity(schema: &Schema, name: &Name, notes: &mut Notes) -> Option<EntityId> {
    let found = schema.find_entity(&name.text);
    if found.is_none() {
        let message = format!("{} has no entity `{}`", schema.head.name, name.text);
        notes
            .error(name.span, message)
            .suggest(&name.text, schema.type_names());
    }
    found
}

/// The name of an explicit attribute of an entity or, if that is abstract, of one of its subtypes.
fn attribute(schema: &Schema, entity: EntityId, name: &Name, notes: &mut Notes) -> Option<String> {
    let names = || {
        let is_subtype =
            move |&it: &EntityId| schema[entity].is_abstract && schema.inherits(it, entity);
        let owners = [entity]
            .into_iter()
            .chain(schema.entity_ids().filter(is_subtype));
        owners
            .flat_map(|it| schema.fields(it))
            .map(|it| schema[it.latest].head.name.as_str())
    };
    let found = names().find(|it| it.eq_ignore_ascii_case(&name.text));
    if found.is_none() {
        let message = format!(
            "`{}` of {} has no explicit attribute `{}`",
            schema[entity].head.name, schema.head.name, name.text
        );
        notes.error(name.span, message).suggest(&name.text, names());
    }
    found.map(str::to_owned)
}
