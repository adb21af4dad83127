//! Derived and inverse attributes, UNIQUE clauses and WHERE rules: named parts that records do not hold.

use std::collections::HashSet;

use super::Comparison;
use super::change::{ChangeKind, Scope, Verdict, breaks, may_break, safe};
use super::entity::names;
use super::fit::Fit;
use super::pairing::{Pairing, name_likeness};
use crate::ir::{Attribute, AttributeId, EntityId, Printer, Role, Rule, Schema, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Derived,
    Inverse,
    Unique,
    Rule,
}

/// One clause, on one side.
pub struct Clause<'a> {
    pub schema: &'a Schema,
    pub name: &'a str,
    /// Equal for clauses that mean the same.
    pub key: String,
    pub text: String,
    pub attribute: Option<AttributeId>,
    /// The attributes of a UNIQUE key, in upper case.
    pub parts: HashSet<String>,
}

/// Whose clauses are being compared.
pub struct Owner {
    /// The start of each path, on the old side and on the new.
    pub prefixes: [String; 2],
    pub scope: Scope,
    pub reaches: Vec<String>,
}

pub fn has_cardinality(attribute: &Attribute) -> bool {
    matches!(attribute.role, Role::Inverse(_))
        && !matches!(&attribute.ty, Type::Aggregate(it) if it.size() == (Some(0), None))
}

impl<'a> Clause<'a> {
    pub fn new(schema: &'a Schema, name: &'a str, key: String, text: String) -> Self {
        Self { schema, name, key, text, attribute: None, parts: HashSet::new() }
    }

    pub fn rules(schema: &'a Schema, rules: &'a [Rule]) -> Vec<Self> {
        rules
            .iter()
            .map(|rule| {
                Self::new(
                    schema,
                    &rule.head.name,
                    Printer::canonical(schema).expr(&rule.expr),
                    rule.text.clone(),
                )
            })
            .collect()
    }

    fn of_entity(schema: &'a Schema, id: EntityId, sort: Sort) -> Vec<Self> {
        let attribute = |id: AttributeId| {
            let attribute = &schema[id];
            let print = |mut printer: Printer| match (&attribute.role, sort) {
                (Role::Derived { expr, .. }, Sort::Derived) => {
                    Some(format!("{} := {}", printer.ty(&attribute.ty), printer.expr(expr)))
                }
                (Role::Inverse(referring), Sort::Inverse) => {
                    Some(format!("{} FOR {}", printer.ty(&attribute.ty), schema[*referring].head.name))
                }
                _ => None,
            };
            let (key, text) = (print(Printer::canonical(schema))?, print(Printer::new(schema))?);
            let key = if sort == Sort::Inverse { key.to_ascii_uppercase() } else { key };
            Some(Self { attribute: Some(id), ..Self::new(schema, &attribute.head.name, key, text) })
        };
        let unique = |unique: &'a crate::ir::Unique| {
            let names: Vec<_> = unique.attributes.iter().map(|&it| &*schema[it].head.name).collect();
            let mut parts: Vec<_> = names.iter().map(|name| name.to_ascii_uppercase()).collect();
            parts.sort();
            Self {
                parts: parts.iter().cloned().collect(),
                ..Self::new(schema, &unique.head.name, parts.join(","), names.join(", "))
            }
        };
        match sort {
            Sort::Rule => Self::rules(schema, &schema[id].rules),
            Sort::Unique => schema[id].unique.iter().map(unique).collect(),
            _ => schema.attribute_ids(id).filter_map(attribute).collect(),
        }
    }

    /// The verdict on files that have not been held to this clause before.
    fn when_new(&self, sort: Sort) -> Verdict {
        match sort {
            Sort::Derived => safe("records do not hold derived values"),
            Sort::Inverse if self.attribute.is_some_and(|id| has_cardinality(&self.schema[id])) => {
                breaks("the number of referrers is limited")
            }
            Sort::Inverse => safe("it allows any number of referrers"),
            Sort::Unique => breaks("repeated values are not valid"),
            Sort::Rule => may_break("the rule may not hold"),
        }
    }
}

impl<'a> Comparison<'a> {
    pub(super) fn compare_clauses(&mut self, pairs: &[(EntityId, EntityId)]) {
        let (old, new) = (self.old, self.new);
        for &(before, after) in pairs {
            let name = &new[after].head.name;
            let owner = Owner {
                prefixes: [format!("{}.", old[before].head.name), format!("{name}.")],
                scope: Scope::Entities(vec![name.clone()]),
                reaches: names(new, new.descendants(after)),
            };
            for sort in [Sort::Derived, Sort::Inverse, Sort::Unique, Sort::Rule] {
                let inherited = |schema: &'a Schema, id: EntityId| {
                    schema[id]
                        .lineage
                        .iter()
                        .rev()
                        .skip(1)
                        .flat_map(|&parent| Clause::of_entity(schema, parent, sort))
                        .collect::<Vec<_>>()
                };
                let (own_old, own_new) =
                    (Clause::of_entity(old, before, sort), Clause::of_entity(new, after, sort));
                if !own_old.is_empty() || !own_new.is_empty() {
                    self.compare_sort(
                        sort,
                        &owner,
                        [&own_old, &own_new],
                        [&inherited(old, before), &inherited(new, after)],
                    );
                }
            }
        }
    }

    pub(super) fn compare_sort(
        &mut self,
        sort: Sort,
        owner: &Owner,
        [old, new]: [&[Clause]; 2],
        inherited: [&[Clause]; 2],
    ) {
        use ChangeKind::*;
        let (noun, [added, removed, changed]) = match sort {
            Sort::Derived => ("derived attribute", [DerivedAdded, DerivedRemoved, DerivedChanged]),
            Sort::Inverse => ("inverse", [InverseAdded, InverseRemoved, InverseChanged]),
            Sort::Unique => ("UNIQUE clause", [UniqueAdded, UniqueRemoved, UniqueChanged]),
            Sort::Rule => ("rule", [RuleAdded, RuleRemoved, RuleChanged]),
        };
        let pairing = Pairing::by_name(old.iter().map(|it| it.name), new.iter().map(|it| it.name));
        let pairing = pairing.with_renames(|from, to| {
            (old[from].key == new[to].key).then(|| name_likeness(old[from].name, new[to].name))
        });
        let twin = |clause: &Clause, others: &[Clause]| {
            others.iter().any(|it| {
                it.key == clause.key && (it.name.eq_ignore_ascii_case(clause.name) || it.attribute.is_none())
            })
        };
        let (same, lifted) = (|| safe("it applies as it did"), || safe("nothing is held to it"));
        let mut found = Vec::new();
        for is in pairing.added.iter().map(|&at| &new[at]) {
            found.push(match twin(is, inherited[0]) {
                true => (
                    added,
                    None,
                    Some(is),
                    format!("{noun} declared here, where it was inherited"),
                    [same(), same(), safe("the function is new")],
                ),
                false => (
                    added,
                    None,
                    Some(is),
                    format!("new {noun}"),
                    [is.when_new(sort), lifted(), safe("the function is new")],
                ),
            });
        }
        for was in pairing.removed.iter().map(|&at| &old[at]) {
            found.push(match twin(was, inherited[1]) {
                true if was.attribute.is_some() => (
                    AttributeMoved,
                    Some(was),
                    Some(was),
                    format!("{noun} moved to a supertype"),
                    [same(), same(), breaks("the function is now the supertype's")],
                ),
                true => (
                    removed,
                    Some(was),
                    None,
                    format!("{noun} moved to a supertype"),
                    [same(), same(), breaks("the function is now the supertype's")],
                ),
                false => (
                    removed,
                    Some(was),
                    None,
                    format!("{noun} removed"),
                    [lifted(), was.when_new(sort), breaks("its function is gone")],
                ),
            });
        }
        for (was, is) in pairing.renamed.iter().map(|&(from, to)| (&old[from], &new[to])) {
            let verdicts = [same(), same(), breaks("its function has another name")];
            found.push((
                ClauseRenamed,
                Some(was),
                Some(is),
                format!("{noun} renamed from {}", was.name),
                verdicts,
            ));
        }
        for (was, is) in pairing
            .both
            .iter()
            .map(|&(from, to)| (&old[from], &new[to]))
            .filter(|(was, is)| was.key != is.key)
        {
            found.push((
                changed,
                Some(was),
                Some(is),
                format!("{noun} changed"),
                self.judge_changed(sort, was, is),
            ));
        }
        for (kind, was, is, description, verdicts) in found {
            let path = |side: usize, clause: &Clause| format!("{}{}", owner.prefixes[side], clause.name);
            let affects = is
                .and_then(|it| it.attribute)
                .filter(|_| kind == DerivedChanged)
                .map(|id| self.rules_reading(id))
                .unwrap_or_default();
            let own = is.map(|is| path(1, is)).or(was.map(|was| path(0, was))).unwrap_or_default();
            let change = self.report(kind, &own, owner.scope.clone(), description, verdicts);
            change.showing(was.map(|it| it.text.clone()), is.map(|it| it.text.clone()));
            (change.reaches, change.affects) = (owner.reaches.clone(), affects);
            change.renamed_from = was.filter(|_| kind == ClauseRenamed).map(|was| path(0, was));
        }
    }

    fn judge_changed(&self, sort: Sort, was: &Clause, is: &Clause) -> [Verdict; 3] {
        let same_function = safe("its function has the same signature");
        let Some((before, after)) = was.attribute.zip(is.attribute) else {
            let unique = |from: &Clause, to: &Clause| {
                if from.parts.is_subset(&to.parts) {
                    safe("a longer key is unique too")
                } else {
                    to.when_new(sort)
                }
            };
            return match sort {
                Sort::Unique => [unique(was, is), unique(is, was), same_function],
                _ => [
                    may_break("the new rule may not hold"),
                    may_break("the old rule may not hold"),
                    same_function,
                ],
            };
        };
        let (old, new) = (&self.old[before], &self.new[after]);
        let fit = Fit { from: self.old, to: self.new };
        let is_many = |it: &Attribute| matches!(it.ty, Type::Aggregate(_));
        let is_same = match sort {
            Sort::Inverse => {
                is_many(old) == is_many(new) && fit.is_same_rust(old.ty.innermost(), new.ty.innermost())
            }
            _ => fit.is_same_rust(&old.ty, &new.ty),
        };
        let api = if is_same { same_function } else { breaks("its function has another result type") };
        if sort == Sort::Derived {
            let verdict = if self.rules_reading(after).is_empty() {
                safe("no rule reads it")
            } else {
                may_break("rules read it")
            };
            return [verdict.clone(), verdict, api];
        }
        let size = |it: &Attribute| {
            if let Type::Aggregate(aggregate) = &it.ty { aggregate.size() } else { (Some(1), Some(1)) }
        };
        let has_same_referrers = was.key.split(" OF ").last() == is.key.split(" OF ").last();
        let verdict = |from: &Attribute, to: &Attribute| match (size(from), size(to)) {
            _ if !has_cardinality(to) => safe("it allows any number of referrers"),
            _ if !has_same_referrers => may_break("it counts other referrers"),
            ((least, most), (lower, upper))
                if least >= lower && upper.is_none_or(|upper| most.is_some_and(|most| most <= upper)) =>
            {
                safe("its bounds are no narrower")
            }
            _ => breaks("its bounds are narrower"),
        };
        [verdict(old, new), verdict(new, old), api]
    }
}
