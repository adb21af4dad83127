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

use std::borrow::Cow;
use std::collections::BTreeMap;

pub use report::{Action, Entry, Report};

use self::faults::Before;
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

/// `known` are the schemas that the way to `target` may lead through. A source that is owned is
/// freed before the result is read.
pub(crate) fn run(
    source: Cow<Document>,
    target: Version,
    known: &[Version],
    options: &Options,
) -> Result<Outcome<Document>> {
    let whole_of = |it: &Version| it.catalogue.map(|it| it.tables());
    let from = source.store.catalogue.map(|it| it.tables());
    let mut current = source.settled()?.map_or(source, Cow::Owned);
    let Some((from, to)) = from.zip(whole_of(&target)) else {
        let tables: Vec<_> = known.iter().map(|it| it.tables).collect();
        return Ok(through(current, target.tables, &tables, options)?.0);
    };
    // The maps go by the catalogues. The rules on the declared part still judge the result.
    let before = before(&mut current);
    let in_full = match current {
        Cow::Borrowed(document) => document.read_again(from)?,
        Cow::Owned(document) => document.into_rewritten()?.read_as_it_is(from),
    };
    let tables: Vec<_> = known.iter().filter_map(whole_of).collect();
    let (Outcome { model, mut report }, made_for) =
        through(Cow::Owned(in_full), to, &tables, options)?;
    let Some(whole) = model else {
        return Ok(Outcome { model, report });
    };
    let mut result = whole.into_rewritten()?.read(target.tables);
    result.store.catalogue = target.catalogue;
    let declared = before.new_errors(&mut result.store, &made_for);
    report
        .new_errors
        .extend(declared.into_iter().filter(is_of_a_rule));
    Ok(Outcome {
        model: Some(result),
        report,
    })
}

/// Also gives, for each new instance, the one whose map made it. `current` must have no edits.
fn through(
    mut current: Cow<Document>,
    target: &'static Tables,
    known: &[&'static Tables],
    options: &Options,
) -> Result<(Outcome<Document>, BTreeMap<Ref, Ref>)> {
    let from = current.store.tables;
    let before = before(&mut current);
    let mut ledger = Ledger::default();
    for next in route::between(from, target, known) {
        refuse_undeclared(&current)?;
        let patch = step::run(&current, next, &mut ledger)?;
        current = Cow::Owned(patch.apply(current)?.read(next));
    }
    if from.name != target.name {
        ledger.note_description(&current, target.name);
    }
    let made_for = std::mem::take(&mut ledger.made_for);
    let mut outcome = Outcome {
        model: None,
        report: ledger.into_report(from.name, target.name),
    };
    if options.lossy || !outcome.report.has_losses() {
        let mut result = current.into_owned();
        before.refuse_new_dangling(&result.store)?;
        outcome.report.new_errors = before.new_errors(&mut result.store, &made_for);
        outcome.model = Some(result);
    }
    Ok((outcome, made_for))
}

fn before(source: &mut Cow<Document>) -> Before {
    let before = Before::of(&source.store);
    if let Cow::Owned(document) = source {
        document.store.forget_indexes();
    }
    before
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
