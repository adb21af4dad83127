//! A model, as the runtime reads it under both schemas.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use expressgen_build::internal::catalogue;
use expressgen_runtime::support::{self, Source, call};
use expressgen_runtime::{Data, FindingKind, ReadOptions, Ref, Severity, UntypedModel};

use crate::diff::sides::Sides;
use crate::ir::Schema;
use crate::{Error, Result};

pub struct Reading<'a> {
    /// The schema that the model is of.
    pub schema: &'a Schema,
    /// Whether that is the new one.
    pub is_new: bool,
    pub profiles: Vec<Profile>,
    /// The faults that only the other schema finds.
    pub faults: Vec<Fault>,
    model: UntypedModel,
}

/// What some of the records have in common. All names are in upper case.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Profile {
    /// One name, or the parts of a complex instance.
    pub entities: Vec<String>,
    /// Their enumeration items and the names of their typed values.
    pub marks: BTreeSet<String>,
    pub count: usize,
}

pub struct Fault {
    pub instance: Ref,
    /// The attribute as the other schema calls it, unless the fault is the whole record's.
    pub attribute: Option<String>,
    position: Option<usize>,
}

impl<'a> Reading<'a> {
    pub fn new(path: &Path, sides: Sides<'a>) -> Result<Self> {
        let tables = sides.map(|schema| support::tables_of(catalogue(schema)));
        let source = open(path)?;
        // Of two schemas that are as near, the last is chosen, and that is to be the old one.
        let is_new = call::choose(&source, &[tables.new, tables.old]).is_ok_and(|it| it == 0);
        let (own, other) = if is_new {
            (tables.new, tables.old)
        } else {
            (tables.old, tables.new)
        };
        let model = support::read_with(source, own);
        if support::stops_early(&model) {
            return Err(Error::Usage(format!(
                "{} is no whole Part 21 file",
                path.display()
            )));
        }
        let known: HashSet<_> = faults(&model).iter().map(Fault::key).collect();
        let mut new_faults = faults(&support::read_with(open(path)?, other));
        new_faults.retain(|fault| !known.contains(&fault.key()));
        Ok(Self {
            schema: if is_new { sides.new } else { sides.old },
            is_new,
            profiles: profiles(&model),
            faults: new_faults,
            model,
        })
    }

    /// That of the record, with only the marks of the attribute at fault.
    pub fn profile_of(&self, fault: &Fault) -> Profile {
        profile(&self.model, fault.instance, &self.values_of(fault))
    }

    /// Those of the records that the attribute at fault refers to.
    pub fn targets_of(&self, fault: &Fault) -> Vec<Profile> {
        let mut targets = BTreeSet::new();
        walk(&self.values_of(fault), &mut |value| {
            if let Data::Ref(target) = *value
                && self.model.entity(target).is_ok()
            {
                targets.insert(target);
            }
        });
        targets
            .into_iter()
            .map(|it| profile(&self.model, it, &[]))
            .collect()
    }

    fn values_of(&self, fault: &Fault) -> Vec<Data> {
        let values = self.model.values(fault.instance).unwrap_or_default();
        match fault.position {
            Some(position) => Vec::from_iter(values.into_iter().nth(position)),
            None => values,
        }
    }
}

fn open(path: &Path) -> Result<Source> {
    Source::open(path, &ReadOptions::default()).map_err(|error| match error {
        expressgen_runtime::Error::Io { source, .. } => Error::io(path)(source),
        other => Error::Usage(format!(
            "{} is no whole Part 21 file: {other}",
            path.display()
        )),
    })
}

fn profiles(model: &UntypedModel) -> Vec<Profile> {
    let mut counts = HashMap::<Profile, usize>::new();
    for instance in model.instances() {
        let values = model.values(instance).unwrap_or_default();
        *counts.entry(profile(model, instance, &values)).or_default() += 1;
    }
    counts
        .into_iter()
        .map(|(profile, count)| Profile { count, ..profile })
        .collect()
}

fn profile(model: &UntypedModel, instance: Ref, values: &[Data]) -> Profile {
    let names = model.entity(instance).map_or("", |it| it.entity());
    let mut profile = Profile {
        entities: names.split('+').map(str::to_ascii_uppercase).collect(),
        ..Profile::default()
    };
    walk(values, &mut |value| {
        if let Data::Item(mark) | Data::Typed(mark, _) = value {
            profile.marks.insert(mark.to_ascii_uppercase());
        }
    });
    profile
}

/// Calls `visit` on each value, and on all that are nested in it.
fn walk(values: &[Data], visit: &mut impl FnMut(&Data)) {
    for value in values {
        visit(value);
        match value {
            Data::List(members) => walk(members, visit),
            Data::Typed(_, inner) => walk(std::slice::from_ref(inner), visit),
            _ => {}
        }
    }
}

fn faults(model: &UntypedModel) -> Vec<Fault> {
    let mut faults = Vec::new();
    for finding in model.validate() {
        if finding.kind == FindingKind::Structure
            && finding.severity == Severity::Error
            && let Some(instance) = finding.instance
        {
            let name = finding.attribute.as_deref();
            faults.push(Fault {
                instance,
                position: name.and_then(|it| support::position_of(model, instance, it)),
                attribute: finding.attribute,
            });
        }
    }
    faults
}

impl Fault {
    /// Equal for one fault under both schemas, though its attribute may have been renamed.
    fn key(&self) -> (Ref, Option<usize>, Option<String>) {
        let inverse = self.attribute.as_ref().filter(|_| self.position.is_none());
        (
            self.instance,
            self.position,
            inverse.map(|it| it.to_ascii_uppercase()),
        )
    }
}
