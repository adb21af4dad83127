//! Cutting validation into tasks, sharing them among threads, and putting their findings in order.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;
use std::vec;

use super::global::{self, findings_of};
use super::group::Groups;
use super::listing::{Findings, Listing, Unlisted};
use super::plan::Plan;
use super::shape::Shape;
use super::unique::{HashedKeys, OwnedUnique};
use super::{ValidateOptions, cycles};
use crate::eval::{ClauseVerdict, Context, Cx, stack};
use crate::parallel::{self, Progress, Queue};
use crate::schema::{EntityId, GlobalRule};
use crate::store::Store;
use crate::{Finding, Severity};

/// The records in a block. Budgets start afresh for each, and its size follows from the number of
/// records alone, so the number of threads changes no result.
const SMALLEST_BLOCK: usize = 512;
const LARGEST_BLOCK: usize = 8192;
/// A small model has this many blocks. More would even out the work, but each block searches
/// shared structure anew.
const FEWEST_BLOCKS: usize = 8;

/// The checks on the model as a whole.
#[derive(Default)]
struct Checks {
    unique: Vec<OwnedUnique>,
    global: Vec<Global>,
}

struct Global {
    rule: &'static GlobalRule,
    /// Whether it runs on each block apart.
    is_divided: bool,
}

enum Task {
    IndexRoles,
    Cycles,
    /// The UNIQUE clauses and the divided rules, on one block.
    Shares(Range<u32>),
    Global(&'static GlobalRule),
    Instances(Range<u32>),
}

/// What all tasks gave. The maps go by the numbers of the tasks.
#[derive(Default)]
struct Done {
    count: usize,
    cycles: Vec<Finding>,
    shares: BTreeMap<usize, Shares>,
    global: BTreeMap<usize, Vec<Finding>>,
    instances: BTreeMap<usize, Vec<Finding>>,
    unlisted: Vec<Unlisted>,
}

struct Shares {
    /// Those of each UNIQUE clause in turn.
    keys: vec::IntoIter<HashedKeys>,
    /// Those of each divided rule in turn.
    verdicts: vec::IntoIter<Vec<ClauseVerdict>>,
}

/// `progress` is told the share of the work that is done.
pub fn validate(store: &Store, options: &ValidateOptions, progress: Progress) -> Findings {
    let cx = Context::new(store);
    let checks = Checks::new(&cx, options);
    let mut done = run(store, &checks, options, progress);
    // An instance's own findings come before those that it has across instances.
    let mut lists = vec![store.reading_findings().collect()];
    lists.extend(done.instances.into_values());
    let mut listing = Listing::new(options.fewest_listed);
    for clause in &checks.unique {
        cx.restore_budget();
        let keys = Vec::from_iter(done.shares.values_mut().filter_map(|it| it.keys.next()));
        lists.push(clause.findings(&cx, &keys, &mut listing));
    }
    lists.push(done.cycles);
    let mut undivided = done.global.into_values();
    for &Global { rule, is_divided } in &checks.global {
        if is_divided {
            cx.restore_budget();
            let shares = done.shares.values_mut().filter_map(|it| it.verdicts.next());
            let verdicts = global::join_shares(shares);
            lists.push(findings_of(
                &cx,
                rule,
                verdicts,
                options.undecided,
                &mut listing,
            ));
        } else {
            lists.extend(undivided.next());
        }
    }
    done.unlisted.extend(listing.into_unlisted());
    let mut findings = Findings {
        listed: merged(lists),
        unlisted: done.unlisted,
    };
    if options.errata_as_notes {
        let examples = findings.unlisted.iter_mut().map(|it| &mut it.example);
        let all = findings.listed.iter_mut().chain(examples);
        for excused in all.filter(|it| it.erratum.is_some()) {
            excused.severity = Severity::Note;
        }
    }
    findings
}

/// In the order of the file. A finding is large, so each is moved only once.
fn merged(mut lists: Vec<Vec<Finding>>) -> Vec<Finding> {
    let mut turns = Vec::new();
    for (number, list) in lists.iter_mut().enumerate() {
        if !list.is_sorted_by_key(Finding::place) {
            list.sort_by_cached_key(Finding::place);
        }
        turns.extend(list.iter().map(|it| (it.place(), number)));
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

impl Checks {
    fn new(cx: Cx, options: &ValidateOptions) -> Self {
        let tables = cx.tables();
        let mut checks = Self::default();
        for (entity, definition) in (0..).map(EntityId).zip(tables.entities) {
            for unique in definition.unique {
                let may_have_instances = cx.store.kinds.iter().any(|it| it.is(entity));
                if may_have_instances && !options.skips(definition.name, unique.label) {
                    checks.unique.push(OwnedUnique { entity, unique });
                }
            }
        }
        for rule in tables.rules.iter().filter(|it| !options.skips(it.name, "")) {
            let is_divided = cx.is_worth_dividing(rule);
            checks.global.push(Global { rule, is_divided });
        }
        checks
    }

    /// The first tasks seldom need the reverse index, and so run while another worker builds it.
    /// The last are short, so that the workers end together.
    fn tasks(&self, store: &Store) -> Vec<Task> {
        let mut tasks = vec![Task::IndexRoles, Task::Cycles];
        tasks.extend(blocks(store).map(Task::Shares));
        let undivided = self.global.iter().filter(|it| !it.is_divided);
        tasks.extend(undivided.map(|it| Task::Global(it.rule)));
        tasks.extend(blocks(store).map(Task::Instances));
        tasks
    }

    fn shares(&self, cx: Cx, block: &Range<u32>) -> Shares {
        cx.store.preload(block.clone());
        let keys = Vec::from_iter(self.unique.iter().map(|it| it.hash_keys(cx, block.clone())));
        let divided = self.global.iter().filter(|it| it.is_divided);
        let verdicts = Vec::from_iter(divided.map(|it| cx.judge_share(it.rule, block.clone())));
        Shares {
            keys: keys.into_iter(),
            verdicts: verdicts.into_iter(),
        }
    }
}

fn blocks(store: &Store) -> impl ExactSizeIterator<Item = Range<u32>> {
    let count = store.records.len();
    let size = count
        .div_ceil(FEWEST_BLOCKS)
        .clamp(SMALLEST_BLOCK, LARGEST_BLOCK);
    let block = move |start: usize| start as u32..count.min(start + size) as u32;
    (0..count).step_by(size).map(block)
}

fn run(store: &Store, checks: &Checks, options: &ValidateOptions, progress: Progress) -> Done {
    let plan = |kind| Plan::new(store.tables, kind, options);
    let plans = Vec::from_iter(store.kinds.iter().map(plan));
    let type_shapes = Shape::of_types(store.tables);
    let tasks = checks.tasks(store);
    let queue = Queue::new(tasks.iter().enumerate());
    let shared = Mutex::new(Done::default());
    let done = || parallel::lock(&shared);
    let work = || {
        let cx = Context::new(store);
        let mut listing = Listing::new(options.fewest_listed);
        let mut groups = Groups::new(&cx, options, &type_shapes);
        while let Some((number, task)) = queue.take() {
            cx.start_block();
            match task {
                Task::IndexRoles => store.index_roles(),
                Task::Cycles => {
                    let findings = cycles::find_cycles(store);
                    done().cycles = findings;
                }
                Task::Shares(block) => {
                    let shares = checks.shares(&cx, block);
                    done().shares.insert(number, shares);
                }
                Task::Global(rule) => {
                    let verdicts = cx.judge_clauses(|| (rule.run)(&cx));
                    let findings =
                        findings_of(&cx, rule, verdicts, options.undecided, &mut listing);
                    done().global.insert(number, findings);
                }
                Task::Instances(block) => {
                    let mut findings = groups.check_block(block.clone(), &plans);
                    findings.sort_by_cached_key(Finding::place);
                    done().instances.insert(number, findings);
                }
            }
            let mut so_far = done();
            so_far.count += 1;
            progress(so_far.count as f64 / tasks.len() as f64);
        }
        let of_instances = groups.into_listing().into_unlisted();
        done()
            .unlisted
            .extend(listing.into_unlisted().chain(of_instances));
    };
    let workers = parallel::worker_count(options.threads, blocks(store).len());
    parallel::run(workers, || stack::with_room(work));
    std::mem::take(&mut *done())
}
