//! Sharing the tasks of validation among threads.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::Mutex;

use super::global::findings_of;
use super::group::Groups;
use super::listing::{Listing, Unlisted};
use super::plan::Plans;
use super::shape::Shape;
use super::tasks::{Checks, Shares, Task, blocks};
use super::{ValidateOptions, cycles};
use crate::Finding;
use crate::eval::{Context, Cx, stack};
use crate::parallel::{self, Progress, Queue};
use crate::store::Store;

/// What all tasks gave. The maps go by the numbers of the tasks.
#[derive(Default)]
pub struct Done {
    count: usize,
    pub cycles: Vec<Finding>,
    pub shares: BTreeMap<usize, Shares>,
    pub global: BTreeMap<usize, Vec<Finding>>,
    pub instances: BTreeMap<usize, Vec<Finding>>,
    pub unlisted: Vec<Unlisted>,
}

pub fn run(store: &Store, checks: &Checks, options: &ValidateOptions, progress: Progress) -> Done {
    let plans = Plans::new(store, options);
    let type_shapes = Shape::of_types(store.tables);
    let tasks = checks.tasks(store);
    let queue = Queue::new(tasks.iter().enumerate());
    let done = Mutex::new(Done::default());
    let waiting = Mutex::default();
    let work = || {
        let cx = Context::new(store);
        let mut worker = Worker {
            cx: &cx,
            checks,
            options,
            plans: &plans,
            done: &done,
            groups: Groups::new(&cx, options, &type_shapes),
            listing: Listing::new(options.fewest_listed),
            waiting: &waiting,
        };
        while let Some((number, task)) = queue.take() {
            worker.run(number, task);
            let mut so_far = parallel::lock(&done);
            so_far.count += 1;
            progress(so_far.count as f64 / tasks.len() as f64);
        }
        worker.finish();
    };
    let workers = parallel::worker_count(options.threads, blocks(store).len());
    parallel::run(workers, || stack::with_room(work));
    std::mem::take(&mut *parallel::lock(&done))
}

struct Worker<'a, 'm> {
    cx: Cx<'m>,
    checks: &'a Checks,
    options: &'a ValidateOptions,
    plans: &'a Plans<'a>,
    done: &'a Mutex<Done>,
    groups: Groups<'a, 'm>,
    /// For the findings of global rules.
    listing: Listing,
    /// In the order of the file, so that a listing soon has its first findings.
    waiting: &'a Mutex<VecDeque<Waiting>>,
}

/// A block whose instances are still to be checked, by any worker.
struct Waiting {
    task: usize,
    block: Range<u32>,
}

impl Worker<'_, '_> {
    fn run(&mut self, number: usize, task: &Task) {
        let cx = self.cx;
        cx.start_block();
        match task {
            Task::IndexRoles => cx.store.index_roles(),
            Task::Cycles => {
                let findings = cycles::find_cycles(cx.store);
                parallel::lock(self.done).cycles = findings;
            }
            Task::Global(rule) => {
                let verdicts = cx.judge_clauses(|| (rule.run)(cx));
                let undecided = self.options.undecided;
                let findings = findings_of(cx, rule, verdicts, undecided, &mut self.listing);
                parallel::lock(self.done).global.insert(number, findings);
            }
            Task::Block(block) => {
                let shares = self.checks.shares(cx, block);
                parallel::lock(self.done).shares.insert(number, shares);
                parallel::lock(self.waiting).push_back(Waiting {
                    task: number,
                    block: block.clone(),
                });
                // Instances need the reverse index, which shares seldom do.
                if cx.store.are_roles_indexed() {
                    self.check_waiting();
                }
            }
        }
    }

    fn check_waiting(&mut self) {
        let take_one = || parallel::lock(self.waiting).pop_front();
        while let Some(Waiting { task, block }) = take_one() {
            self.cx.start_block();
            let mut findings = self.groups.check_block(block, self.plans);
            findings.sort_by_cached_key(Finding::place);
            parallel::lock(self.done).instances.insert(task, findings);
        }
    }

    fn finish(mut self) {
        self.check_waiting();
        let listings = [self.listing, self.groups.into_listing()];
        let unlisted = listings.into_iter().flat_map(Listing::into_unlisted);
        parallel::lock(self.done).unlisted.extend(unlisted);
    }
}
