//! Reading the data sections in chunks, and resolving references.
//!
//! A worker guesses where its chunk's first record starts. The guess counts only if the chunk before
//! ends exactly there; otherwise the chunk is read again. So no split lands in a string or a comment.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use super::Source;
use super::record::{Mark, Parser, Spellings, looks_like_record};
use super::value::Lexer;
use crate::parallel::{self, Queue};
use crate::schema::Tables;
use crate::store::{Arena, Cell, Ids, Problem, Record, State, Store, View};
use crate::{Data, Severity};

/// Small enough that a chunk's cells are still in the cache when they are joined on.
const CHUNK_BYTES: usize = 256 << 10;
const RESOLVE_CELLS: usize = 1 << 17;

/// What the writer needs to know of a file's sections.
#[derive(Default)]
pub struct Outline {
    /// The offset and the parameters of each DATA keyword.
    pub sections: Vec<(usize, Vec<Data>)>,
    /// Where new records go.
    pub end_of_data: usize,
}

#[derive(Default)]
struct Joined {
    next_chunk: usize,
    next_offset: usize,
    arena: Arena,
    records: Vec<Record>,
    problems: Vec<Problem>,
    marks: Vec<(usize, Mark)>,
}

/// Reads every record. `progress` is told the share of the file that is done.
pub fn read(source: Source, tables: &'static Tables, progress: &(dyn Fn(f64) + Sync)) -> Store {
    let spellings = Spellings::default();
    let Joined { arena, records, mut problems, marks, .. } =
        read_chunks(&source, tables, &spellings, progress);
    let outline = outline(&source, &records, marks, &mut problems);
    let mut store = Store::new(tables, source, outline, spellings.into_list());
    (store.arena, store.records, store.problems) = (arena, records, problems);
    store.problems.extend(store.source.header.problems.iter().cloned());
    store.problems.extend(schema_problem(&store.source, tables));
    number_records(&mut store);
    if !resolve(&mut store) {
        report_dangling(&mut store);
    }
    store.problems.sort_by_key(|problem| problem.offset);
    store
}

fn read_chunks(
    source: &Source,
    tables: &'static Tables,
    spellings: &Spellings,
    progress: &(dyn Fn(f64) + Sync),
) -> Joined {
    let (text, start) = (source.text(), source.header.end);
    let chunks = (start..text.len()).step_by(CHUNK_BYTES).enumerate();
    let workers = parallel::worker_count(source.options.threads, chunks.len());
    let chunks = Queue::new(chunks);
    let joined = Mutex::new(Joined { next_offset: start, ..Joined::default() });
    let turn = Condvar::new();
    parallel::run(workers, || {
        let mut parser = Parser::new(Lexer::new(text, tables, source.options.encoding), spellings);
        while let Some((number, from)) = chunks.take() {
            let limit = text.len().min(from + CHUNK_BYTES);
            let mut hashes = memchr::memchr_iter(b'#', &text[from..limit]).map(|at| from + at);
            let guess = hashes.find(|&at| looks_like_record(text, at)).filter(|_| workers > 1 && number > 0);
            if let Some(guess) = guess {
                parser.lexer.at = guess;
                parser.read_until(limit);
            }
            let waiting = turn.wait_while(parallel::lock(&joined), |joined| joined.next_chunk != number);
            let mut joined = waiting.unwrap_or_else(PoisonError::into_inner);
            if guess != Some(joined.next_offset) {
                parser.clear();
                parser.lexer.at = joined.next_offset;
                parser.read_until(limit);
            }
            joined.append(&mut parser);
            drop(joined);
            turn.notify_all();
            progress(limit as f64 / text.len() as f64);
        }
    });
    joined.into_inner().unwrap_or_else(PoisonError::into_inner)
}

impl Joined {
    fn append(&mut self, parser: &mut Parser) {
        let (cells, records) = (self.arena.cells.len() as u32, self.records.len() as u32);
        self.arena.append(&mut parser.lexer.arena);
        self.records.extend(parser.records.drain(..).map(|mut record| {
            record.first += cells;
            record
        }));
        let shift = |problem: Problem| Problem { record: problem.record.map(|at| at + records), ..problem };
        self.problems.extend(parser.lexer.problems.drain(..).map(shift));
        self.marks.append(&mut parser.marks);
        self.next_offset = parser.lexer.at;
        self.next_chunk += 1;
    }
}

fn outline(
    source: &Source,
    records: &[Record],
    marks: Vec<(usize, Mark)>,
    problems: &mut Vec<Problem>,
) -> Outline {
    let length = source.text().len();
    let mut report = |offset, message: &str| problems.push(Problem::syntax(Severity::Error, offset, message));
    let cut_record = records.last().filter(|record| record.state == State::Damaged).and_then(Record::offset);
    let mut outline = Outline { sections: Vec::new(), end_of_data: cut_record.unwrap_or(length) };
    let (mut is_open, mut is_ended, mut previous) = (false, false, 0);
    for (offset, mark) in marks {
        let next_record = records.get(records.partition_point(|record| record.offset() < Some(previous)));
        if let Some(stray) = next_record.and_then(Record::offset).filter(|&at| at < offset && !is_open) {
            report(stray, "this record is outside of any DATA section");
        } else if is_open != matches!(mark, Mark::EndSection) {
            report(
                offset,
                if is_open { "the DATA section has no ENDSEC;" } else { "this ENDSEC; closes nothing" },
            );
        }
        if is_open
            || matches!(mark, Mark::EndSection)
            || outline.end_of_data > offset && outline.sections.is_empty()
        {
            outline.end_of_data = offset;
        }
        (is_open, is_ended, previous) =
            (matches!(mark, Mark::Data(_)), matches!(mark, Mark::EndFile), offset);
        if let Mark::Data(parameters) = mark {
            outline.sections.push((offset, parameters));
            outline.end_of_data = cut_record.unwrap_or(length);
        }
    }
    if !is_ended {
        report(length, &format!("the file stops early, at byte {length}, with no END-ISO-10303-21;"));
    } else if outline.sections.is_empty() && records.is_empty() {
        report(previous, "the file has no DATA section");
    }
    outline
}

fn schema_problem(source: &Source, tables: &Tables) -> Option<Problem> {
    let names = source.header.schema_names();
    let is_other = !names.iter().any(|name| name.eq_ignore_ascii_case(tables.name));
    let named =
        if names.is_empty() { "none".to_owned() } else { names.join(", ").escape_debug().to_string() };
    let message = format!("the file's schema is {named}; it was read as {}", tables.name);
    is_other.then(|| Problem::structure(Severity::Warning, source.header.schema_offset(), message))
}

fn number_records(store: &mut Store) {
    let (ids, repeats) = Ids::new(&store.records);
    store.ids = ids;
    for (repeat, first) in repeats {
        let [line, first_line] = [repeat, first].map(|index| store.line_of(index).unwrap_or_default());
        let id = store.reference(repeat);
        report(
            store,
            repeat,
            format!(
                "{id} is defined on line {first_line} and again on line {line}; references go to the first"
            ),
        );
    }
}

/// Turns numbers into indices. Gives whether every one was found.
fn resolve(store: &mut Store) -> bool {
    let is_complete = AtomicBool::new(true);
    let pieces = store.arena.cells.chunks_mut(RESOLVE_CELLS);
    let workers = parallel::worker_count(store.source.options.threads, pieces.len());
    let pieces = Queue::new(pieces);
    parallel::run(workers, || {
        for cell in std::iter::from_fn(|| pieces.take()).flatten() {
            match cell.as_narrow_reference().map(|id| store.ids.get(id)) {
                Some(Some(index)) => *cell = Cell::instance(index),
                Some(None) => is_complete.store(false, Ordering::Relaxed),
                None => {}
            }
        }
    });
    if store.arena.has_wide_references {
        for at in 0..store.arena.cells.len() {
            if store.arena.cells[at].is_wide_reference()
                && let View::Dangling(id) = store.view(store.arena.cells[at])
                && let Some(index) = store.ids.get(id)
            {
                store.arena.cells[at] = Cell::instance(index);
            }
        }
        return false;
    }
    is_complete.into_inner()
}

fn report_dangling(store: &mut Store) {
    for index in 0..store.records.len() as u32 {
        let missing = store.dangling_references(index);
        missing.iter().for_each(|(_, target)| store.ids.reserve(target.id()));
        if let Some(message) = store.describe_dangling(index, &missing) {
            report(store, index, message);
        }
    }
}

fn report(store: &mut Store, index: u32, message: String) {
    let problem = Problem::structure(Severity::Error, store.record(index).offset().unwrap_or(0), message);
    store.problems.push(Problem { record: Some(index), ..problem });
}

impl Store {
    /// The place and the target of each reference to nothing.
    pub(crate) fn dangling_references(&self, index: u32) -> Vec<(usize, crate::Ref)> {
        let mut missing = Vec::new();
        for (slot, &cell) in self.cells(index).iter().enumerate() {
            self.for_each_leaf(cell, &mut |leaf| {
                if let View::Dangling(id) = self.view(leaf) {
                    missing.push((slot, crate::Ref::new(id)));
                }
            });
        }
        missing
    }

    pub(crate) fn describe_dangling(&self, index: u32, missing: &[(usize, crate::Ref)]) -> Option<String> {
        let describe = |group: &[(usize, crate::Ref)]| {
            let member = self.kind(index).member_at(group[0].0);
            let place =
                member.map_or(format!("attribute {}", group[0].0 + 1), |it| self.tables.name(it.name).into());
            let targets: Vec<_> = group.iter().map(|&(_, target)| target).collect();
            format!("{place} refers to {}, which the model does not have", crate::error::list_some(&targets))
        };
        let groups: Vec<_> = missing.chunk_by(|left, right| left.0 == right.0).map(describe).collect();
        (!groups.is_empty()).then(|| groups.join("; "))
    }
}
