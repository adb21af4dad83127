//! Moving a model to another schema, with a report of all that this changed.
//!
//! A generated crate's `AnyModel::migrate` starts it, and so does
//! [`Model::migrate_from`](crate::Model::migrate_from).

mod compute;
mod convert;
mod faults;
mod fit;
mod going;
mod place;
mod plan;
mod report;
mod route;
mod settle;
mod shape;
mod step;

use std::collections::BTreeMap;

pub use report::{Action, Entry, Report};

use self::report::Ledger;
use crate::part21::Document;
use crate::schema::{Tables, Version};
use crate::validate::is_of_a_rule;
use crate::{Ref, Refusal, Result};

/// How to migrate.
#[derive(Clone, Debug, Default)]
pub struct Options {
    lossy: bool,
}

impl Options {
    /// Whether to go on when some data has no place in the other schema. The report lists it either way.
    pub fn lossy(self, lossy: bool) -> Self {
        Self { lossy }
    }
}

/// What a migration gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome<M> {
    /// The new model. There is none if data would be lost and that was not allowed.
    pub model: Option<M>,
    /// What was changed, added and dropped, or would have been.
    pub report: Report,
}

impl<M> Outcome<M> {
    pub(crate) fn map<N>(self, wrap: impl FnOnce(M) -> N) -> Outcome<N> {
        Outcome {
            model: self.model.map(wrap),
            report: self.report,
        }
    }
}

/// `known` are the schemas that the way to `target` may lead through.
pub(crate) fn run(
    source: &Document,
    target: Version,
    known: &[Version],
    options: &Options,
) -> Result<Outcome<Document>> {
    let whole_of = |it: &Version| it.catalogue.map(|it| it.tables());
    let Some((from, to)) = source
        .store
        .catalogue
        .map(|it| it.tables())
        .zip(whole_of(&target))
    else {
        let tables: Vec<_> = known.iter().map(|it| it.tables).collect();
        return Ok(through(source, target.tables, &tables, options)?.0);
    };
    // The maps go by the catalogues. The rules on the declared part still judge the result.
    let tables: Vec<_> = known.iter().filter_map(whole_of).collect();
    let (Outcome { model, mut report }, made_for) =
        through(&source.read_again(from)?, to, &tables, options)?;
    let Some(whole) = model else {
        return Ok(Outcome { model, report });
    };
    let mut result = whole.into_rewritten()?.read(target.tables);
    result.store.catalogue = target.catalogue;
    let declared = faults::new_in(&mut result.store, &source.store, &made_for);
    report
        .new_errors
        .extend(declared.into_iter().filter(is_of_a_rule));
    Ok(Outcome {
        model: Some(result),
        report,
    })
}

/// Also gives, for each new instance, the one whose map made it.
fn through(
    source: &Document,
    target: &'static Tables,
    known: &[&'static Tables],
    options: &Options,
) -> Result<(Outcome<Document>, BTreeMap<Ref, Ref>)> {
    let mut ledger = Ledger::default();
    let mut current = source.settled()?;
    for next in route::between(source.store.tables, target, known) {
        let document = current.as_ref().unwrap_or(source);
        refuse_undeclared(document)?;
        let rewritten = step::run(document, next, &mut ledger)?;
        // Two models of a large file are enough to hold at once.
        drop(current);
        current = Some(rewritten.read(next));
    }
    if let Some(result) = &current {
        ledger.note_description(result, target.name);
    }
    let made_for = std::mem::take(&mut ledger.made_for);
    let mut report = ledger.into_report(source.store.tables.name, target.name);
    if report.has_losses() && !options.lossy {
        return Ok((
            Outcome {
                model: None,
                report,
            },
            made_for,
        ));
    }
    let mut result = current.unwrap_or_else(|| source.clone());
    faults::refuse_new_dangling(&result.store, &source.store)?;
    report.new_errors = faults::new_in(&mut result.store, &source.store, &made_for);
    Ok((
        Outcome {
            model: Some(result),
            report,
        },
        made_for,
    ))
}

/// The schema that `name` names. The start of a name will do, up to a `_`, if only one has it.
pub(crate) fn position_of(name: &str, schemas: &[&'static Tables]) -> Result<usize> {
    let start = format!("{}_", name.to_ascii_uppercase());
    let begins_so = |at: &usize| schemas[*at].name.to_ascii_uppercase().starts_with(&start);
    let exact = schemas
        .iter()
        .position(|it| it.name.eq_ignore_ascii_case(name));
    match (
        exact,
        &Vec::from_iter((0..schemas.len()).filter(begins_so))[..],
    ) {
        (Some(position), _) | (None, &[position]) => Ok(position),
        _ => {
            let known = schemas.iter().map(|it| it.name).collect();
            Err(Refusal::NoSchema {
                name: name.to_owned(),
                known,
            }
            .into())
        }
    }
}

/// A partial schema cannot know how the records that it does not declare have changed.
fn refuse_undeclared(document: &Document) -> Result<()> {
    let store = &document.store;
    let Some(index) = store
        .instances_where(|kind| kind.is_foreign || kind.is_outline)
        .next()
    else {
        return Ok(());
    };
    Err(Refusal::CannotMigrate {
        schema: store.tables.name,
        instance: store.reference(index),
        entity: store.kind(index).declared_name.clone(),
    }
    .into())
}
