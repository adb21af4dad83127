//! Entities that came, went or were renamed, and changes to their place among the others.

use std::collections::BTreeSet;

use super::Comparison;
use super::change::{ChangeKind, Scope, Verdict, breaks, may_break, safe};
use super::pairing::{Pairing, name_likeness};
use crate::ir::{EntityId, Printer, Role, Schema, Subtypes};

pub fn names(schema: &Schema, ids: impl IntoIterator<Item = EntityId>) -> Vec<String> {
    ids.into_iter().map(|id| schema[id].head.name.clone()).collect()
}

/// The verdict on files of one schema that have an entity which the other lacks.
fn if_used(schema: &Schema, id: EntityId) -> Verdict {
    if schema[id].is_abstract {
        safe("it is abstract, so no record has its name")
    } else {
        breaks("its instances are not valid")
    }
}

impl Comparison<'_> {
    pub(super) fn compare_entities(&mut self) {
        let (old, new) = (self.old, self.new);
        let pairing = Pairing::by_name(
            old.entities.iter().map(|it| &*it.head.name),
            new.entities.iter().map(|it| &*it.head.name),
        );
        let pairing =
            pairing.with_renames(|before, after| self.entity_likeness(EntityId(before), EntityId(after)));
        for id in pairing.added.into_iter().map(EntityId) {
            let verdicts = [safe("old files do not have it"), if_used(new, id), safe("the struct is new")];
            let parents = names(new, new[id].supertypes.clone());
            let description = if parents.is_empty() {
                "new entity".to_owned()
            } else {
                format!("new subtype of {}", parents.join(" and "))
            };
            self.report(
                ChangeKind::EntityAdded,
                &new[id].head.name,
                Scope::Entities(names(new, [id])),
                description,
                verdicts,
            );
        }
        for id in pairing.removed.into_iter().map(EntityId) {
            let verdicts = [if_used(old, id), safe("new files do not have it"), breaks("the struct is gone")];
            self.report(
                ChangeKind::EntityRemoved,
                &old[id].head.name,
                Scope::Entities(names(old, [id])),
                "entity removed".into(),
                verdicts,
            );
        }
        let ids = |pairs: Vec<(usize, usize)>| {
            pairs.into_iter().map(|(before, after)| (EntityId(before), EntityId(after))).collect::<Vec<_>>()
        };
        let (mut pairs, renamed) = (ids(pairing.both), ids(pairing.renamed));
        for &(before, after) in &renamed {
            let (from, to) = (&old[before].head.name, &new[after].head.name);
            let verdicts = [if_used(old, before), if_used(new, after), breaks("the struct has another name")];
            let scope = Scope::Entities(vec![from.clone(), to.clone()]);
            let change = self.report(
                ChangeKind::EntityRenamed,
                to,
                scope,
                format!("likely renamed from {from}"),
                verdicts,
            );
            (change.renamed_from, change.reaches) = (Some(from.clone()), names(new, new.descendants(after)));
        }
        pairs.extend(&renamed);
        // An opaque entity says nothing of its attributes or its place.
        pairs.retain(|&(before, after)| !old[before].is_opaque && !new[after].is_opaque);
        for &(before, after) in &pairs {
            self.compare_abstractness(before, after);
            self.compare_supertypes(before, after, &renamed);
            self.compare_constraints(before, after);
        }
        self.compare_attributes(&pairs);
        self.compare_clauses(&pairs);
    }

    /// A rename keeps the whole record, and either much of the name or several of its own attributes or subtypes.
    fn entity_likeness(&self, before: EntityId, after: EntityId) -> Option<f64> {
        let record = |schema: &Schema, id| {
            schema.slots(id).map(|it| schema[it.latest].head.name.to_ascii_uppercase()).collect::<Vec<_>>()
        };
        let (old, new) = (&self.old[before], &self.new[after]);
        let own = old.attributes.iter().filter(|it| matches!(it.role, Role::Explicit { .. })).count();
        let is_kept = |&&subtype: &&EntityId| {
            self.new.find_entity(&self.old[subtype].head.name).is_some_and(|it| self.new.inherits(it, after))
        };
        let kept = old.subtypes.iter().filter(is_kept).count();
        let evidence = own + if 2 * kept > old.subtypes.len().max(new.subtypes.len()) { kept } else { 0 };
        let needed = [0.85, 0.75, 0.6, 0.4][evidence.min(3)];
        let is_alike =
            old.is_abstract == new.is_abstract && record(self.old, before) == record(self.new, after);
        is_alike.then(|| name_likeness(&old.head.name, &new.head.name)).filter(|&likeness| likeness >= needed)
    }

    fn compare_abstractness(&mut self, before: EntityId, after: EntityId) {
        let name = &self.new[after].head.name;
        let (lost, kept) =
            (breaks("an instance of just this entity is not valid"), safe("its subtypes are as they were"));
        let (kind, description, verdicts) = match (self.old[before].is_abstract, self.new[after].is_abstract)
        {
            (false, true) => (
                ChangeKind::EntityMadeAbstract,
                "now abstract",
                [lost, kept, breaks("`new` and `insert` no longer take it")],
            ),
            (true, false) => (
                ChangeKind::EntityMadeConcrete,
                "no longer abstract",
                [kept, lost, safe("it only gains `new`")],
            ),
            _ => return,
        };
        self.report(kind, name, Scope::Exactly(vec![name.clone()]), description.into(), verdicts);
    }

    fn compare_supertypes(&mut self, before: EntityId, after: EntityId, renamed: &[(EntityId, EntityId)]) {
        let (old, new) = (self.old, self.new);
        let list = |schema: &Schema, id: EntityId| {
            Some(names(schema, schema[id].supertypes.clone()).join(", ")).filter(|it| !it.is_empty())
        };
        let (from, to) = (list(old, before), list(new, after));
        let twin = |&id: &EntityId| {
            new.find_entity(&old[id].head.name)
                .or(renamed.iter().find(|pair| pair.0 == id).map(|pair| pair.1))
        };
        if old[before].supertypes.iter().map(twin).eq(new[after].supertypes.iter().copied().map(Some)) {
            return;
        }
        let lost = only_in((old, before), (new, after));
        let api = lost.first().map_or(safe("every upcast still works"), |&id| {
            breaks(format!("it no longer upcasts to {}", old[id].head.name))
        });
        let verdicts =
            [lineage_verdict((old, before), (new, after)), lineage_verdict((new, after), (old, before)), api];
        let description = format!(
            "supertype was {}, is {}",
            from.as_deref().unwrap_or("none"),
            to.as_deref().unwrap_or("none")
        );
        let name = &new[after].head.name;
        self.report(
            ChangeKind::SupertypesChanged,
            name,
            Scope::Entities(vec![name.clone()]),
            description,
            verdicts,
        )
        .reaches = names(new, new.descendants(after));
    }

    /// Subtypes that came or went are changes of their own, so constraints are compared on the others.
    fn compare_constraints(&mut self, before: EntityId, after: EntityId) {
        let shared = |(schema, id): (&Schema, EntityId), (other, there): (&Schema, EntityId)| {
            let is_shared = |subtype: EntityId| {
                let is_direct = schema[subtype].supertypes.contains(&id);
                let twin = other.find_entity(&schema[subtype].head.name);
                twin.is_some_and(|twin| {
                    !other[twin].is_opaque
                        && other.inherits(twin, there)
                        && other[twin].supertypes.contains(&there) == is_direct
                })
            };
            let kept: Vec<_> = schema[id]
                .constraints
                .iter()
                .filter_map(|it| restrict(it, &is_shared))
                .filter(|it| !matches!(it, Subtypes::Entity(_)))
                .collect();
            let print =
                |printer: Printer| kept.iter().map(|it| printer.subtypes(it)).collect::<BTreeSet<_>>();
            (print(Printer::canonical(schema)), print(Printer::new(schema)))
        };
        let ((old_key, old_text), (new_key, new_text)) =
            (shared((self.old, before), (self.new, after)), shared((self.new, after), (self.old, before)));
        if old_key != new_key {
            let verdict = |is_safe| {
                if is_safe {
                    safe("no constraint is new there")
                } else {
                    may_break("a combination of its subtypes may not be allowed")
                }
            };
            let verdicts = [
                verdict(new_key.is_subset(&old_key)),
                verdict(old_key.is_subset(&new_key)),
                safe("no Rust type changes"),
            ];
            let (name, text) = (&self.new[after].head.name, |all: BTreeSet<String>| {
                Some(Vec::from_iter(all).join("; ")).filter(|it| !it.is_empty())
            });
            let description = "its subtypes combine in other ways".to_owned();
            self.report(
                ChangeKind::SubtypeConstraintChanged,
                name,
                Scope::Entities(vec![name.clone()]),
                description,
                verdicts,
            )
            .showing(text(old_text), text(new_text));
        }
    }
}

/// The supertypes that an entity has on one side only.
fn only_in((schema, id): (&Schema, EntityId), (other, there): (&Schema, EntityId)) -> Vec<EntityId> {
    let is_there = |ancestor: EntityId| {
        other.find_entity(&schema[ancestor].head.name).is_some_and(|twin| other.inherits(there, twin))
    };
    schema[id].lineage.iter().rev().skip(1).copied().filter(|&ancestor| !is_there(ancestor)).collect()
}

/// Attributes that come and go with supertypes are changes of their own. This judges references and inherited rules.
fn lineage_verdict(from: (&Schema, EntityId), to: (&Schema, EntityId)) -> Verdict {
    let (schema, other) = (from.0, to.0);
    let is_referred_to = |ancestor: EntityId| {
        let selects = other.type_ids().map(crate::ir::Type::Defined);
        let mut types = other
            .entities
            .iter()
            .flat_map(|it| &it.attributes)
            .filter(|it| matches!(it.role, Role::Explicit { .. }))
            .map(|it| it.ty.innermost().clone())
            .chain(selects);
        other
            .find_entity(&schema[ancestor].head.name)
            .is_some_and(|twin| types.any(|ty| other.possible_entities(&ty).contains(&twin)))
    };
    let demands = |&ancestor: &EntityId| {
        let has_inverse = other[ancestor].attributes.iter().any(super::clause::has_cardinality);
        has_inverse || !other[ancestor].rules.is_empty() || !other[ancestor].unique.is_empty()
    };
    let mentions = |ancestor: EntityId| {
        let twin = other.find_entity(&schema[ancestor].head.name);
        twin.is_some_and(|twin| super::code::all_exprs(other).any(|expr| expr.any(&|it| matches!(it.kind, crate::ir::ExprKind::TypeName(crate::ir::TypeName::Entity(own)) if own == twin))))
    };
    let lost = only_in(from, to);
    if let Some(&ancestor) = lost.iter().find(|&&it| is_referred_to(it)) {
        breaks(format!("it cannot stand where {} is wanted", schema[ancestor].head.name))
    } else if let Some(ancestor) = only_in(to, from).into_iter().find(demands) {
        may_break(format!("the rules of {} apply to it", other[ancestor].head.name))
    } else if let Some(&ancestor) = lost.iter().find(|&&it| mentions(it)) {
        may_break(format!("rules test for {}", schema[ancestor].head.name))
    } else {
        safe("it can stand wherever it could, and inherits no further rule")
    }
}

fn restrict(constraint: &Subtypes, keep: &dyn Fn(EntityId) -> bool) -> Option<Subtypes> {
    let (combine, terms): (fn(_) -> _, _) = match constraint {
        Subtypes::Entity(id) => return keep(*id).then_some(Subtypes::Entity(*id)),
        Subtypes::TotalOver(ids) => {
            return Some(Subtypes::TotalOver(ids.iter().copied().filter(|&id| keep(id)).collect()));
        }
        Subtypes::OneOf(terms) => (Subtypes::OneOf, terms),
        Subtypes::And(terms) => (Subtypes::And, terms),
        Subtypes::AndOr(terms) => (Subtypes::AndOr, terms),
    };
    let mut terms: Vec<_> = terms.iter().filter_map(|term| restrict(term, keep)).collect();
    if terms.len() > 1 { Some(combine(terms)) } else { terms.pop() }
}
