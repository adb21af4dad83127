//! Cutting validation into tasks, sharing them among threads, and putting their findings in order.

use std::ops::Range;
use std::sync::Mutex;

use super::instance::{self, Brief};
use super::plan::Plan;
use super::precedent::Precedents;
use super::shape::Shape;
use super::{ValidateOptions, check_global_rule, check_unique, cycles, global};
use crate::eval::{ClauseVerdict, Context, Cx, stack};
use crate::parallel::{self, Progress, Queue};
use crate::schema::{EntityId, GlobalRule, Unique};
use crate::store::Store;
use crate::{Finding, Severity};

/// The records in a block. Budgets start afresh for each, and its size follows from the number of
/// records alone, so the number of threads changes no result.
const SMALLEST_BLOCK: usize = 512;
const LARGEST_BLOCK: usize = 8192;
/// A small model has this many blocks. More would even out the work, but each block searches
/// shared structure anew.
const FEWEST_BLOCKS: usize = 8;

enum Task {
    IndexRoles,
    Global(&'static GlobalRule),
    /// The place of a global rule that runs with the blocks, among the findings.
    Divided(&'static GlobalRule),
    Unique(EntityId, &'static Unique),
    Cycles,
    Block(Range<u32>),
}

/// What one task gave.
#[derive(Default)]
struct Done {
    findings: Vec<Finding>,
    /// For a block, the verdicts of each divided rule in turn.
    shares: Vec<Vec<ClauseVerdict>>,
}

/// All findings, in the order of the file. `progress` is told the share of the work that is done.
pub fn validate(store: &Store, options: &ValidateOptions, progress: Progress) -> Vec<Finding> {
    let cx = Context::new(store);
    let tasks = tasks(&cx, options);
    let mut across = run(store, &tasks, options, progress);
    let first_block = tasks.partition_point(|it| !matches!(it, Task::Block(_)));
    let mut blocks = across.split_off(first_block);
    let mut divided = 0;
    for (task, done) in tasks.iter().zip(&mut across) {
        if let Task::Divided(rule) = task {
            let shares = blocks
                .iter_mut()
                .map(|it| std::mem::take(&mut it.shares[divided]));
            done.findings = global::join_shares(&cx, rule, shares, options.undecided);
            divided += 1;
        }
    }
    // An instance's own findings come before those that it has across instances.
    blocks.append(&mut across);
    let mut findings: Vec<_> = store.reading_findings().collect();
    findings.reserve(blocks.iter().map(|it| it.findings.len()).sum());
    for mut done in blocks {
        findings.append(&mut done.findings);
    }
    if options.errata_as_notes {
        let excused = findings.iter_mut().filter(|it| it.erratum.is_some());
        excused.for_each(|it| it.severity = Severity::Note);
    }
    findings.sort_by_cached_key(|finding| (finding.line.unwrap_or(u64::MAX), finding.instance));
    findings
}

/// The tasks that need no reverse index come first, so that they run while another worker builds it.
fn tasks(cx: Cx, options: &ValidateOptions) -> Vec<Task> {
    let tables = cx.tables();
    let mut tasks = vec![Task::IndexRoles];
    for (id, entity) in (0..).map(EntityId).zip(tables.entities) {
        for unique in entity.unique {
            if !options.skips(entity.name, unique.label) {
                tasks.push(Task::Unique(id, unique));
            }
        }
    }
    tasks.push(Task::Cycles);
    for rule in tables.rules {
        if options.skips(rule.name, "") {
            continue;
        }
        tasks.push(if cx.is_worth_dividing(rule) {
            Task::Divided(rule)
        } else {
            Task::Global(rule)
        });
    }
    let count = cx.store.records.len();
    let size = count
        .div_ceil(FEWEST_BLOCKS)
        .clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
    let block = |start: usize| Task::Block(start as u32..count.min(start + size) as u32);
    tasks.extend((0..count).step_by(size).map(block));
    tasks
}

/// What each of `tasks` gives, in their order.
fn run(store: &Store, tasks: &[Task], options: &ValidateOptions, progress: Progress) -> Vec<Done> {
    let plan = |kind| Plan::new(store.tables, kind, options);
    let plans: Vec<_> = store.kinds.iter().map(plan).collect();
    let brief = Brief {
        options,
        plan_of: &|kind| &plans[usize::from(kind)],
        type_shapes: &Shape::of_types(store.tables),
    };
    let divided = Vec::from_iter(tasks.iter().filter_map(|task| match task {
        Task::Divided(rule) => Some(*rule),
        _ => None,
    }));
    let queue = Queue::new(tasks.iter().enumerate());
    let results = Mutex::new(Vec::new());
    let work = || {
        let cx = Context::new(store);
        let mut precedents = Precedents::default();
        while let Some((number, task)) = queue.take() {
            cx.start_block();
            let mut done = Done::default();
            match task {
                Task::IndexRoles => store.index_roles(),
                Task::Global(rule) => {
                    done.findings = check_global_rule(&cx, rule, options.undecided)
                }
                Task::Divided(_) => {}
                Task::Unique(entity, unique) => done.findings = check_unique(&cx, *entity, unique),
                Task::Cycles => done.findings = cycles::find_cycles(store),
                Task::Block(records) => {
                    for rule in &divided {
                        done.shares.push(cx.judge_share(rule, records.clone()));
                    }
                    done.findings =
                        instance::check_instances(&cx, records.clone(), &brief, &mut precedents);
                }
            }
            let mut results = parallel::lock(&results);
            results.push((number, done));
            progress(results.len() as f64 / tasks.len() as f64);
        }
    };
    let blocks = tasks.iter().filter(|it| matches!(it, Task::Block(_)));
    let workers = parallel::worker_count(options.threads, blocks.count());
    parallel::run(workers, || stack::with_room(work));
    let mut results = std::mem::take(&mut *parallel::lock(&results));
    results.sort_unstable_by_key(|&(number, _)| number);
    results.into_iter().map(|(_, done)| done).collect()
}
