//! From the numbers in a file to the records that they mean.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::number::instance_number;
use super::record::looks_like_record;
use crate::Severity;
use crate::parallel::{self, Queue};
use crate::schema::Kind;
use crate::store::{Cell, Ids, Mention, Problem, Repeat, Store, Unpacked};

/// Cells in one piece of work.
const PIECE: usize = 1 << 15;

/// Resolves every reference, and reports those that lead nowhere. `data` is where the records are.
pub fn link(store: &mut Store, data: Range<usize>, threads: usize) {
    number_records(store);
    note_unread(store, data);
    let are_all_found = resolve(store, threads);
    if store.arena.has_wide_references {
        resolve_wide(store);
    }
    if !are_all_found || store.arena.has_wide_references {
        report_dangling(store);
    }
}

fn number_records(store: &mut Store) {
    let (ids, repeats) = Ids::new(&store.records, &store.arena);
    store.ids = ids;
    for Repeat { index, first } in repeats {
        let message = format!(
            "{} is defined on line {} and again on line {}; references go to the first",
            store.reference(index),
            store.line_of(first).unwrap_or_default(),
            store.line_of(index).unwrap_or_default(),
        );
        report(store, index, message);
    }
}

/// Any number in text that could not be read may be a reference, so no new instance may have it.
fn note_unread(store: &mut Store, data: Range<usize>) {
    for problem in &store.problems {
        let Some(skipped) = problem.skipped.clone() else {
            continue;
        };
        if !data.contains(&skipped.start) {
            continue;
        }
        for hash in memchr::memchr_iter(b'#', &store.text[skipped.clone()]) {
            let offset = skipped.start + hash;
            let Some((number, _)) = instance_number(&store.text, offset + 1) else {
                continue;
            };
            store.ids.reserve(number);
            if !looks_like_record(&store.text, offset) {
                let mention = problem
                    .record
                    .map_or(Mention::Text(offset), Mention::Record);
                store.unread.mention(number, mention);
            }
        }
    }
    let unread = &store.unread;
    for &number in unread.external.iter().chain(unread.mentions.keys()) {
        store.ids.reserve(number);
    }
    let is_misfit: Vec<_> = store.kinds.iter().map(Kind::is_misfit).collect();
    // The first kind is that of records with no name, and is there even if no record is of it.
    let may_have_any = is_misfit[1..].contains(&true) || !store.problems.is_empty();
    let mut kinds = store.records.iter().map(|it| usize::from(it.kind));
    store.unread.has_unknown_records = may_have_any && kinds.any(|kind| is_misfit[kind]);
}

/// Turns numbers into indices. Gives whether every one was found.
fn resolve(store: &mut Store, threads: usize) -> bool {
    let are_all_found = AtomicBool::new(true);
    let pieces = store.arena.cells.chunks_mut(PIECE);
    let workers = parallel::worker_count(threads, pieces.len());
    let pieces = Queue::new(pieces);
    parallel::run(workers, || {
        while let Some(piece) = pieces.take() {
            for cell in piece {
                let Some(id) = cell.as_narrow_reference() else {
                    continue;
                };
                match store.ids.get(id) {
                    Some(index) => *cell = Cell::instance(index),
                    None => are_all_found.store(false, Ordering::Relaxed),
                }
            }
        }
    });
    are_all_found.into_inner()
}

/// A number too large for its cell lies elsewhere in the arena, so this cannot go piece by piece.
fn resolve_wide(store: &mut Store) {
    for at in 0..store.arena.cells.len() {
        let cell = store.arena.cells[at];
        if cell.is_wide_reference()
            && let Unpacked::Dangling(id) = store.unpack(cell)
            && let Some(index) = store.ids.get(id)
        {
            store.arena.cells[at] = Cell::instance(index);
        }
    }
}

fn report_dangling(store: &mut Store) {
    for index in 0..store.records.len() as u32 {
        let Some(message) = store.describe_dangling(index) else {
            continue;
        };
        report(store, index, message);
        for (_, targets) in store.dangling_references(index) {
            for target in targets {
                store.ids.reserve(target.id());
            }
        }
    }
}

fn report(store: &mut Store, index: u32, message: String) {
    let offset = store.record(index).offset().unwrap_or(0);
    store.problems.push(Problem {
        record: Some(index),
        ..Problem::structure(Severity::Error, offset, message)
    });
}
