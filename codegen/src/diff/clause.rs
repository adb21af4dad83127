//! Derived and inverse attributes, UNIQUE clauses and WHERE rules: named parts that records do not
//! hold.

use std::collections::BTreeSet;

use super::change::{Verdict, breaks, may_break, safe};
use super::entry::{Entry, Scope, Verdicts};
use super::fit;
use super::implication::Formula;
use super::inverse;
use super::kind::ChangeKind;
use super::meaning::Source;
use super::pairing::{Pairing, name_likeness};
use super::sides::{Pair, Sides, names};
use crate::ir::{AttributeId, EntityId, Expr, Printer, Role, Rule, Schema, Type, Unique};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sort {
    Derived,
    Inverse,
    Unique,
    Rule,
}

/// One clause, on one side.
pub struct Clause<'a> {
    schema: &'a Schema,
    name: &'a str,
    /// Equal for clauses that mean the same.
    key: String,
    text: String,
    attribute: Option<AttributeId>,
    /// That of a WHERE rule.
    expr: Option<&'a Expr>,
    /// The attributes of a UNIQUE key, in upper case.
    parts: BTreeSet<String>,
}

/// The clauses of one sort that one declaration has.
pub struct Clauses<'a> {
    pub sort: Sort,
    /// The start of each path.
    pub prefix: Pair<String>,
    pub own: Pair<Vec<Clause<'a>>>,
    pub inherited: Pair<Vec<Clause<'a>>>,
}

/// The kinds of change to one sort of clause, and what descriptions call it.
struct Words {
    noun: &'static str,
    added: ChangeKind,
    removed: ChangeKind,
    changed: ChangeKind,
}

pub fn compare_entity(sides: Sides, entity: Pair<EntityId>) -> Vec<Entry> {
    let mut entries = Vec::new();
    for sort in [Sort::Derived, Sort::Inverse, Sort::Unique, Sort::Rule] {
        let own = sides.zip(entity, |schema, id| Clause::of_entity(schema, id, sort));
        if own.old.is_empty() && own.new.is_empty() {
            continue;
        }
        let inherited = sides.zip(entity, |schema, id| {
            schema
                .ancestors(id)
                .flat_map(|it| Clause::of_entity(schema, it, sort))
                .collect()
        });
        let prefix = sides.zip(entity, |schema, id| format!("{}.", schema[id].head.name));
        entries.extend(
            Clauses {
                sort,
                prefix,
                own,
                inherited,
            }
            .compare(),
        );
    }
    let scope = Scope::entity(&sides.new[entity.new].head.name);
    let reaches = names(sides.new, sides.new.descendants(entity.new));
    entries
        .into_iter()
        .map(|it| it.touching(scope.clone()).reaching(reaches.clone()))
        .collect()
}

impl Sort {
    fn words(self) -> Words {
        use ChangeKind::*;

        let (noun, [added, removed, changed]) = match self {
            Self::Derived => (
                "derived attribute",
                [DerivedAdded, DerivedRemoved, DerivedChanged],
            ),
            Self::Inverse => ("inverse", [InverseAdded, InverseRemoved, InverseChanged]),
            Self::Unique => ("UNIQUE clause", [UniqueAdded, UniqueRemoved, UniqueChanged]),
            Self::Rule => ("rule", [RuleAdded, RuleRemoved, RuleChanged]),
        };
        Words {
            noun,
            added,
            removed,
            changed,
        }
    }
}

impl<'a> Clause<'a> {
    pub fn new(schema: &'a Schema, name: &'a str, key: String, text: String) -> Self {
        Self {
            schema,
            name,
            key,
            text,
            attribute: None,
            expr: None,
            parts: BTreeSet::new(),
        }
    }

    pub fn of_rule(schema: &'a Schema, rule: &'a Rule) -> Self {
        let key = Printer::canonical(schema).expr(&rule.expr);
        Self {
            expr: Some(&rule.expr),
            ..Self::new(schema, &rule.head.name, key, rule.text.clone())
        }
    }

    fn of_entity(schema: &'a Schema, id: EntityId, sort: Sort) -> Vec<Self> {
        match sort {
            Sort::Rule => schema[id]
                .rules
                .iter()
                .map(|it| Self::of_rule(schema, it))
                .collect(),
            Sort::Unique => schema[id]
                .unique
                .iter()
                .map(|it| Self::of_unique(schema, it))
                .collect(),
            Sort::Derived | Sort::Inverse => schema
                .attribute_ids(id)
                .filter_map(|it| Self::of_attribute(schema, it, sort))
                .collect(),
        }
    }

    fn of_unique(schema: &'a Schema, unique: &'a Unique) -> Self {
        let names: Vec<_> = unique
            .attributes
            .iter()
            .map(|&it| &*schema[it].head.name)
            .collect();
        let parts: BTreeSet<_> = names.iter().map(|it| it.to_ascii_uppercase()).collect();
        let key = Vec::from_iter(parts.clone()).join(",");
        Self {
            parts,
            ..Self::new(schema, &unique.head.name, key, names.join(", "))
        }
    }

    /// `None` if the attribute is of another sort.
    fn of_attribute(schema: &'a Schema, id: AttributeId, sort: Sort) -> Option<Self> {
        let attribute = &schema[id];
        let print = |mut printer: Printer| {
            let ty = printer.ty(&attribute.ty);
            match (&attribute.role, sort) {
                (Role::Derived { expr, .. }, Sort::Derived) => {
                    Some(format!("{ty} := {}", printer.expr(expr)))
                }
                (Role::Inverse(referring), Sort::Inverse) => Some(format!(
                    "{ty} FOR {}",
                    printer.name(&schema[*referring].head.name)
                )),
                _ => None,
            }
        };
        let key = print(Printer::canonical(schema))?;
        let text = print(Printer::new(schema))?;
        Some(Self {
            attribute: Some(id),
            ..Self::new(schema, &attribute.head.name, key, text)
        })
    }

    fn is_among(&self, others: &[Self]) -> bool {
        // Rules read attributes by name, so only another clause may have changed its name.
        let has_name =
            |it: &Self| it.attribute.is_none() || it.name.eq_ignore_ascii_case(self.name);
        others.iter().any(|it| it.key == self.key && has_name(it))
    }

    /// The verdict on files that have not been held to this clause before.
    fn when_new(&self, sort: Sort) -> Verdict {
        match sort {
            Sort::Derived
                if self
                    .attribute
                    .is_some_and(|id| self.schema.needs_checking(id)) =>
            {
                may_break("the derived value may lie outside of its type")
            }
            Sort::Derived => safe("records do not hold derived values"),
            Sort::Inverse
                if self
                    .attribute
                    .is_some_and(|id| self.schema[id].has_cardinality()) =>
            {
                breaks("the number of referrers is limited")
            }
            Sort::Inverse => safe("it allows any number of referrers"),
            Sort::Unique => breaks("repeated values are not valid"),
            Sort::Rule => may_break("the rule may not hold"),
        }
    }
}

impl Clauses<'_> {
    pub fn compare(&self) -> Vec<Entry> {
        let own = self.own.as_ref().map(Vec::as_slice);
        let at = |pair: Pair<usize>| own.zip(pair, |all, at| &all[at]);
        let pairing = Pairing::by_name(own, |it| it.name).with_renames(|pair| {
            let clause = at(pair);
            (clause.old.key == clause.new.key).then(|| name_likeness(clause.map(|it| it.name)))
        });
        let mut entries = Vec::new();
        entries.extend(pairing.added.iter().map(|&at| self.added(&own.new[at])));
        entries.extend(pairing.removed.iter().map(|&at| self.removed(&own.old[at])));
        entries.extend(pairing.renamed.iter().map(|&pair| self.renamed(at(pair))));
        let kept = pairing.both.iter().map(|&pair| at(pair));
        entries.extend(
            kept.filter(|it| it.old.key != it.new.key)
                .map(|it| self.changed(it)),
        );
        entries
    }

    fn added(&self, clause: &Clause) -> Entry {
        let Words { noun, added, .. } = self.sort.words();
        let path = format!("{}{}", self.prefix.new, clause.name);
        let entry = if clause.is_among(&self.inherited.old) {
            Entry::new(
                added,
                path,
                format!("{noun} declared here, where it was inherited"),
            )
            .files(as_before())
        } else {
            let verdicts = Verdicts::new(clause.when_new(self.sort), safe("nothing is held to it"));
            Entry::new(added, path, format!("new {noun}")).files(verdicts)
        };
        entry
            .api(safe("the function is new"))
            .showing(None, Some(clause.text.clone()))
    }

    fn removed(&self, clause: &Clause) -> Entry {
        let Words { noun, removed, .. } = self.sort.words();
        let path = format!("{}{}", self.prefix.old, clause.name);
        let text = Some(clause.text.clone());
        if !clause.is_among(&self.inherited.new) {
            return Entry::new(removed, path, format!("{noun} removed"))
                .files(Verdicts::new(
                    safe("nothing is held to it"),
                    clause.when_new(self.sort),
                ))
                .api(breaks("its function is gone"))
                .showing(text, None);
        }
        let description = format!("{noun} moved to a supertype");
        let entry = if clause.attribute.is_some() {
            let path = format!("{}{}", self.prefix.new, clause.name);
            Entry::new(ChangeKind::AttributeMoved, path, description).showing(text.clone(), text)
        } else {
            Entry::new(removed, path, description).showing(text, None)
        };
        entry
            .files(as_before())
            .api(breaks("the function is now the supertype's"))
    }

    fn renamed(&self, clause: Pair<&Clause>) -> Entry {
        let description = format!(
            "{} renamed from {}",
            self.sort.words().noun,
            clause.old.name
        );
        self.of_pair(ChangeKind::ClauseRenamed, description, clause)
            .files(as_before())
            .api(breaks("its function has another name"))
            .renamed_from(format!("{}{}", self.prefix.old, clause.old.name))
    }

    fn changed(&self, clause: Pair<&Clause>) -> Entry {
        let Words { noun, changed, .. } = self.sort.words();
        let entry = self
            .of_pair(changed, what_changed(noun, clause), clause)
            .api(safe("its function has the same signature"));
        if let (Some(old), Some(new)) = (clause.old.attribute, clause.new.attribute) {
            return changed_attribute(entry, clause.map(|it| it.schema), Pair { old, new });
        }
        if self.sort == Sort::Rule {
            return entry.files(Verdicts::new(
                rule_verdict(clause, "new"),
                rule_verdict(clause.reversed(), "old"),
            ));
        }
        entry.files(Verdicts::each_way(clause, |Pair { old, new }| {
            if old.parts.is_subset(&new.parts) {
                safe("a longer key is unique too")
            } else {
                new.when_new(self.sort)
            }
        }))
    }

    fn of_pair(&self, kind: ChangeKind, description: String, clause: Pair<&Clause>) -> Entry {
        let texts = clause.map(|it| Some(it.text.clone()));
        Entry::new(
            kind,
            format!("{}{}", self.prefix.new, clause.new.name),
            description,
        )
        .showing(texts.old, texts.new)
    }
}

/// A schema's name inside a string stands for that schema, so the same text can be another rule.
fn what_changed(noun: &str, clause: Pair<&Clause>) -> String {
    let Pair { old, new } = clause.map(|it| &it.schema.head.name);
    if !clause.old.text.eq_ignore_ascii_case(&clause.new.text) {
        format!("{noun} changed")
    } else if old.eq_ignore_ascii_case(new) {
        format!("{noun} has the same text, but a name in it stands for something else")
    } else {
        format!(
            "{noun} has the same text, but the schema is called {new} and no longer {old}, so \
             its strings name other things"
        )
    }
}

/// The verdict on files that kept the first rule of the pair.
fn rule_verdict(clause: Pair<&Clause>, second: &str) -> Verdict {
    let formulas = clause.map(|it| it.expr.map(|expr| Formula::new(it.schema, expr)));
    match (formulas.old, formulas.new) {
        (Some(kept), Some(other)) if kept.implies(&other) => {
            safe(format!("the {second} rule demands no more"))
        }
        _ => may_break(format!("the {second} rule may not hold")),
    }
}

fn as_before() -> Verdicts {
    Verdicts::both(safe("it applies as it did"))
}

fn changed_attribute(entry: Entry, sides: Sides, id: Pair<AttributeId>) -> Entry {
    let attribute = sides.zip(id, |schema, id| &schema[id]);
    let other_type = breaks("its function has another result type");
    if let Role::Derived { .. } = attribute.new.role {
        let entry = entry
            .files(Verdicts::both(safe("no rule reads it")))
            .of_code(id.map(Source::Attribute));
        let is_same = fit::is_same_rust(sides, attribute.map(|it| &it.ty));
        return if is_same {
            entry
        } else {
            entry.api(other_type)
        };
    }
    let entry = entry.files(inverse::verdicts(sides, attribute));
    let is_same = !attribute
        .map(|it| matches!(it.ty, Type::Aggregate(_)))
        .differs()
        && fit::is_same_rust(sides, attribute.map(|it| it.ty.innermost()));
    if is_same {
        entry
    } else {
        entry.api(other_type)
    }
}
