//! Cutting validation into tasks, sharing them among threads, and putting their findings in order.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Mutex;

use super::instance::{self, Brief};
use super::plan::Plan;
use super::precedent::Precedents;
use super::shape::Shape;
use super::unique::{HashedKeys, OwnedUnique};
use super::{ValidateOptions, check_global_rule, cycles, global};
use crate::eval::{ClauseVerdict, Context, Cx, stack};
use crate::parallel::{self, Progress, Queue};
use crate::schema::{EntityId, GlobalRule};
use crate::store::Store;
use crate::{Finding, Ref, Severity};

/// The records in a block. Budgets start afresh for each, and its size follows from the number of
/// records alone, so the number of threads changes no result.
const SMALLEST_BLOCK: usize = 512;
const LARGEST_BLOCK: usize = 8192;
/// A small model has this many blocks. More would even out the work, but each block searches
/// shared structure anew.
const FEWEST_BLOCKS: usize = 8;

/// A check on the model as a whole.
#[derive(Clone, Copy)]
enum Check {
    Unique(OwnedUnique),
    Cycles,
    Global(&'static GlobalRule),
    /// A global rule that runs with the blocks.
    Divided(&'static GlobalRule),
}

enum Task {
    IndexRoles,
    /// The part of a check that is not done with the blocks, if it needs none of their results.
    Whole(Check),
    Block(Range<u32>),
}

/// What one task gave.
#[derive(Default)]
struct Done {
    findings: Vec<Finding>,
    /// For a block, the keys of each UNIQUE clause in turn.
    keys: VecDeque<HashedKeys>,
    /// For a block, the verdicts of each divided rule in turn.
    shares: VecDeque<Vec<ClauseVerdict>>,
}

/// All findings, in the order of the file. `progress` is told the share of the work that is done.
pub fn validate(store: &Store, options: &ValidateOptions, progress: Progress) -> Vec<Finding> {
    let cx = Context::new(store);
    let checks = checks(&cx, options);
    let mut wholes = run(store, &checks, options, progress);
    let mut blocks = wholes.split_off(checks.len());
    for (check, done) in checks.iter().zip(&mut wholes) {
        cx.restore_budget();
        match check {
            Check::Unique(clause) => {
                let keys = Vec::from_iter(blocks.iter_mut().filter_map(|it| it.keys.pop_front()));
                done.findings = clause.findings(&cx, &keys);
            }
            Check::Divided(rule) => {
                let shares = blocks.iter_mut().filter_map(|it| it.shares.pop_front());
                done.findings = global::join_shares(&cx, rule, shares, options.undecided);
            }
            Check::Cycles | Check::Global(_) => {}
        }
    }
    // An instance's own findings come before those that it has across instances.
    let mut lists = vec![store.reading_findings().collect()];
    lists.extend(blocks.into_iter().chain(wholes).map(|it| it.findings));
    let mut findings = merged(lists);
    if options.errata_as_notes {
        let excused = findings.iter_mut().filter(|it| it.erratum.is_some());
        excused.for_each(|it| it.severity = Severity::Note);
    }
    findings
}

fn place(finding: &Finding) -> (u64, Option<Ref>) {
    (finding.line.unwrap_or(u64::MAX), finding.instance)
}

/// In the order of the file. A finding is large, so each is moved only once.
fn merged(mut lists: Vec<Vec<Finding>>) -> Vec<Finding> {
    let mut turns = Vec::new();
    for (number, list) in lists.iter_mut().enumerate() {
        list.sort_by_cached_key(place);
        turns.extend(list.iter().map(|it| (place(it), number)));
    }
    turns.sort();
    let mut sources = Vec::from_iter(lists.into_iter().map(Vec::into_iter));
    let mut findings = Vec::with_capacity(turns.len());
    for (_, number) in turns {
        findings.extend(sources[number].next());
        if sources[number].len() == 0 {
            // Its memory is free for the rest.
            sources[number] = Default::default();
        }
    }
    findings
}

fn checks(cx: Cx, options: &ValidateOptions) -> Vec<Check> {
    let tables = cx.tables();
    let mut checks = Vec::new();
    for (entity, definition) in (0..).map(EntityId).zip(tables.entities) {
        for unique in definition.unique {
            let may_have_instances = cx.store.kinds.iter().any(|it| it.is(entity));
            if may_have_instances && !options.skips(definition.name, unique.label) {
                checks.push(Check::Unique(OwnedUnique { entity, unique }));
            }
        }
    }
    checks.push(Check::Cycles);
    for rule in tables.rules {
        if options.skips(rule.name, "") {
            continue;
        }
        checks.push(if cx.is_worth_dividing(rule) {
            Check::Divided(rule)
        } else {
            Check::Global(rule)
        });
    }
    checks
}

fn blocks(store: &Store) -> impl ExactSizeIterator<Item = Range<u32>> {
    let count = store.records.len();
    let size = count
        .div_ceil(FEWEST_BLOCKS)
        .clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
    let block = move |start: usize| start as u32..count.min(start + size) as u32;
    (0..count).step_by(size).map(block)
}

/// What each of `checks` gives by itself, and then what each block gives.
fn run(
    store: &Store,
    checks: &[Check],
    options: &ValidateOptions,
    progress: Progress,
) -> Vec<Done> {
    let plan = |kind| Plan::new(store.tables, kind, options);
    let plans: Vec<_> = store.kinds.iter().map(plan).collect();
    let brief = Brief {
        options,
        plan_of: &|kind| &plans[usize::from(kind)],
        type_shapes: &Shape::of_types(store.tables),
    };
    // The first checks need no reverse index, and so run while another worker builds it.
    let mut tasks = vec![Task::IndexRoles];
    tasks.extend(checks.iter().copied().map(Task::Whole));
    tasks.extend(blocks(store).map(Task::Block));
    let queue = Queue::new(tasks.iter().enumerate());
    let results = Mutex::new(Vec::new());
    let work = || {
        let cx = Context::new(store);
        let mut precedents = Precedents::default();
        while let Some((number, task)) = queue.take() {
            cx.start_block();
            let done = match task {
                Task::IndexRoles => {
                    store.index_roles();
                    continue;
                }
                Task::Whole(check) => check_whole(&cx, *check, options),
                Task::Block(records) => check_block(&cx, records, checks, &brief, &mut precedents),
            };
            let mut results = parallel::lock(&results);
            results.push((number, done));
            progress(results.len() as f64 / (tasks.len() - 1) as f64);
        }
    };
    let workers = parallel::worker_count(options.threads, blocks(store).len());
    parallel::run(workers, || stack::with_room(work));
    let mut results = std::mem::take(&mut *parallel::lock(&results));
    results.sort_unstable_by_key(|&(number, _)| number);
    results.into_iter().map(|(_, done)| done).collect()
}

fn check_whole(cx: Cx, check: Check, options: &ValidateOptions) -> Done {
    let findings = match check {
        Check::Cycles => cycles::find_cycles(cx.store),
        Check::Global(rule) => check_global_rule(cx, rule, options.undecided),
        Check::Unique(_) | Check::Divided(_) => Vec::new(),
    };
    Done {
        findings,
        ..Done::default()
    }
}

/// All that reads a block's records does so together, while they are in the processor's cache.
fn check_block(
    cx: Cx,
    records: &Range<u32>,
    checks: &[Check],
    brief: &Brief,
    precedents: &mut Precedents,
) -> Done {
    let mut done = Done::default();
    for check in checks {
        match check {
            Check::Unique(clause) => done.keys.push_back(clause.hash_keys(cx, records.clone())),
            Check::Divided(rule) => done.shares.push_back(cx.judge_share(rule, records.clone())),
            Check::Cycles | Check::Global(_) => {}
        }
    }
    done.findings = instance::check_instances(cx, records.clone(), brief, precedents);
    done.findings.sort_by_cached_key(place);
    done
}
