//! Validation: every check on every instance, then the checks on the model as a whole.

mod cycles;
mod derived;
mod global;
mod instance;
mod inverse;
mod plan;
mod precedent;
mod report;
mod select;
mod shape;
mod structure;
mod unique;
mod value_rules;
mod whole;

use std::ops::Range;
use std::sync::Mutex;

pub use global::check_global_rule;

pub use unique::check_unique;
pub use value_rules::check_value;
pub use whole::{is_of_a_rule, validate_document};

use self::instance::Brief;
use self::precedent::Precedents;
use self::shape::Shape;
use crate::eval::{Context, stack};
use crate::parallel::{self, Progress, Queue};
use crate::schema::{EntityId, GlobalRule, Rule, Tables, Unique};
use crate::store::Store;
use crate::{Finding, HashSet, Refusal, Result, Severity};

/// Instances in one piece of work. Budgets start afresh for each, so the number of threads changes no result.
const BLOCK: usize = 8192;

/// What to check and to report.
#[derive(Clone, Debug, Default)]
pub struct ValidateOptions {
    undecided: bool,
    whole: bool,
    errata_as_notes: bool,
    skipped: Vec<String>,
    threads: usize,
}

impl ValidateOptions {
    /// Also gives a note for each rule that comes out UNKNOWN.
    pub fn undecided(self, undecided: bool) -> Self {
        Self { undecided, ..self }
    }

    /// Under a partial schema, also checks the structure of all that it does not declare, by its
    /// catalogue. A note says that the rules of those entities were not run.
    pub fn whole(self, whole: bool) -> Self {
        Self { whole, ..self }
    }

    /// Makes a note of each finding that has an [`erratum`](Finding::erratum), so that a fault of
    /// the schema's does not count against the file.
    pub fn errata_as_notes(self, errata_as_notes: bool) -> Self {
        Self {
            errata_as_notes,
            ..self
        }
    }

    /// Leaves out a rule, named as findings name it, in any letter case.
    pub fn skip(mut self, rule: impl Into<String>) -> Self {
        self.skipped.push(rule.into());
        self
    }

    /// The most threads to use, or 0 for one on each core. It needs the `threads` feature.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    #[inline]
    fn skips(&self, owner: &str, label: &str) -> bool {
        self.skipped
            .iter()
            .any(|skipped| names_rule(skipped, owner, label))
    }

    /// Fails if a rule to skip is in none of `schemas`, which is surely a slip.
    pub(crate) fn check_names(&self, schemas: &[&Tables]) -> Result<()> {
        for name in &self.skipped {
            if !schemas.iter().any(|tables| has_rule(tables, name)) {
                return Err(Refusal::NoRule(name.clone()).into());
            }
        }
        Ok(())
    }
}

fn has_rule(tables: &Tables, name: &str) -> bool {
    let is_among = |owner, rules: &[Rule]| rules.iter().any(|it| names_rule(name, owner, it.label));
    let is_of_entity = tables.entities.iter().any(|entity| {
        let mut unique = entity.unique.iter();
        is_among(entity.name, entity.rules)
            || unique.any(|it| names_rule(name, entity.name, it.label))
    });
    is_of_entity
        || tables.types.iter().any(|ty| is_among(ty.name, ty.rules))
        || tables
            .rules
            .iter()
            .any(|rule| names_rule(name, rule.name, ""))
}

fn names_rule(name: &str, owner: &str, label: &str) -> bool {
    let (named_owner, named_label) = name.split_once('.').unwrap_or((name, ""));
    named_owner.eq_ignore_ascii_case(owner) && named_label.eq_ignore_ascii_case(label)
}

enum Task {
    IndexRoles,
    Global(&'static GlobalRule),
    Unique(EntityId, &'static Unique),
    Cycles,
    Instances(Range<u32>),
}

/// All findings, in the order of the file. `progress` is told the share of the work that is done.
pub fn validate(store: &Store, options: &ValidateOptions, progress: Progress) -> Vec<Finding> {
    run(store, &tasks(store, options), options, progress)
}

/// What reading found, and what those UNIQUE clauses and global rules do whose names are `wanted`.
pub fn check_across_instances(store: &Store, wanted: &HashSet<&str>) -> Vec<Finding> {
    let options = ValidateOptions::default();
    let mut chosen = tasks(store, &options);
    chosen.retain(|task| match task {
        Task::Global(rule) => wanted.contains(rule.name),
        Task::Unique(entity, _) => wanted.contains(store.tables.entity(*entity).name),
        Task::IndexRoles | Task::Cycles | Task::Instances(_) => false,
    });
    run(store, &chosen, &options, &|_| ())
}

fn run(
    store: &Store,
    tasks: &[Task],
    options: &ValidateOptions,
    progress: Progress,
) -> Vec<Finding> {
    let plans: Vec<_> = store
        .kinds
        .iter()
        .map(|kind| plan::Plan::new(store.tables, kind, options))
        .collect();
    let brief = Brief {
        options,
        plan_of: &|kind| &plans[usize::from(kind)],
        type_shapes: &Shape::of_types(store.tables),
    };
    let queue = Queue::new(tasks.iter().enumerate());
    let done = Mutex::new(Vec::new());
    let workers = parallel::worker_count(options.threads, store.records.len().div_ceil(BLOCK));
    let work = || {
        let cx = Context::new(store);
        let mut precedents = Precedents::default();
        while let Some((number, task)) = queue.take() {
            cx.start_block();
            let findings = match task {
                Task::IndexRoles => {
                    store.index_roles();
                    Vec::new()
                }
                Task::Global(rule) => check_global_rule(&cx, rule, options.undecided),
                Task::Unique(entity, unique) => check_unique(&cx, *entity, unique),
                Task::Cycles => cycles::find_cycles(store),
                Task::Instances(range) => {
                    instance::check_instances(&cx, range.clone(), &brief, &mut precedents)
                }
            };
            let mut done = parallel::lock(&done);
            done.push((number, findings));
            progress(done.len() as f64 / tasks.len() as f64);
        }
    };
    parallel::run(workers, || stack::with_room(work));
    let mut done = std::mem::take(&mut *parallel::lock(&done));
    // An instance's own findings come before those that it has across instances.
    done.sort_unstable_by_key(|&(number, _)| {
        (!matches!(tasks[number], Task::Instances(_)), number)
    });
    let mut findings: Vec<_> = store.reading_findings().collect();
    findings.reserve(done.iter().map(|(_, findings)| findings.len()).sum());
    findings.extend(done.into_iter().flat_map(|(_, findings)| findings));
    if options.errata_as_notes {
        let excused = findings.iter_mut().filter(|it| it.erratum.is_some());
        excused.for_each(|it| it.severity = Severity::Note);
    }
    findings.sort_by_cached_key(|finding| (finding.line.unwrap_or(u64::MAX), finding.instance));
    findings
}

/// What reading found in one record, and what the checks on that instance do.
pub fn check_one(store: &Store, index: u32) -> Vec<Finding> {
    let options = ValidateOptions::default();
    let plan = plan::Plan::new(store.tables, store.kind(index), &options);
    let problems = store.problems_in(index);
    let mut findings: Vec<_> = problems.map(|it| store.finding_of(it)).collect();
    let brief = Brief {
        options: &options,
        plan_of: &|_| &plan,
        type_shapes: &[],
    };
    findings.extend(instance::check_instances(
        &Context::new(store),
        index..index + 1,
        &brief,
        &mut Precedents::default(),
    ));
    findings
}

/// The tasks that need no reverse index come first, so that they run while another worker builds it.
fn tasks(store: &Store, options: &ValidateOptions) -> Vec<Task> {
    let count = store.records.len();
    let block = |start: usize| Task::Instances(start as u32..count.min(start + BLOCK) as u32);
    let blocks = (0..count).step_by(BLOCK).map(block);
    let mut tasks = vec![Task::IndexRoles];
    for (id, entity) in (0..).map(EntityId).zip(store.tables.entities) {
        for unique in entity.unique {
            if !options.skips(entity.name, unique.label) {
                tasks.push(Task::Unique(id, unique));
            }
        }
    }
    tasks.push(Task::Cycles);
    for rule in store.tables.rules {
        if !options.skips(rule.name, "") {
            tasks.push(Task::Global(rule));
        }
    }
    tasks.extend(blocks);
    tasks
}
