//! Scoped worker threads. The file alone decides how work is cut up, so results never depend on their number.

use std::sync::Mutex;
use std::thread;

/// Is told the share of some work that is done, by whichever worker gets it further.
pub type Progress<'a> = &'a (dyn Fn(f64) + Sync);

/// How many workers to use for `pieces` pieces of work. `requested` is 0 for one on each core.
pub fn worker_count(requested: usize, pieces: usize) -> usize {
    match requested {
        _ if pieces <= 1 || !cfg!(feature = "threads") => 1,
        0 => thread::available_parallelism()
            .map_or(1, usize::from)
            .min(pieces),
        _ => requested.min(pieces),
    }
}

/// Runs `work` on this many threads at once.
///
/// With several, the caller only waits. If it worked too, Linux in a virtual machine would often
/// leave a new thread on the caller's core for some milliseconds, which is all that a small file takes.
pub fn run(workers: usize, work: impl Fn() + Sync) {
    if workers <= 1 {
        return work();
    }
    thread::scope(|scope| {
        let starts = |_: &usize| thread::Builder::new().spawn_scoped(scope, &work).is_ok();
        // The caller stands in for those that cannot start.
        if (0..workers).filter(starts).count() < workers {
            work();
        }
    });
}

/// Hands out the items of an iterator to whichever worker asks next.
pub struct Queue<I>(Mutex<I>);

impl<I: Iterator> Queue<I> {
    pub fn new(items: I) -> Self {
        Self(Mutex::new(items))
    }

    pub fn take(&self) -> Option<I::Item> {
        lock(&self.0).next()
    }
}

/// Locks a mutex. If a worker panicked, its scope passes the panic on, so poisoning adds nothing.
pub fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
