//! Reading the data sections in chunks.
//!
//! A worker guesses where its chunk's first record starts. The guess counts only if the chunk
//! before ends exactly there; otherwise the chunk is read again. So no split lands in a string or
//! a comment.

use std::sync::{Condvar, Mutex, PoisonError};

use super::header::Header;
use super::header_edit::HeaderPlace;
use super::record::{Mark, Parser, Spellings, looks_like_record};
use super::scope::{self, Bracket};
use super::value::Lexer;
use super::{Document, Outline, Source, links, other_schemas};
use crate::Severity;
use crate::parallel::{self, Progress, Queue};
use crate::schema::{Kind, Tables};
use crate::store::{Arena, Problem, Record, Store};

/// Small enough that a chunk's cells are still in the cache when they are joined on.
const CHUNK_BYTES: usize = 256 << 10;

/// What the chunks so far have given.
#[derive(Default)]
struct Joined {
    next_chunk: usize,
    /// Whether a worker has panicked, so that its chunk will never come.
    is_abandoned: bool,
    next_offset: usize,
    arena: Arena,
    records: Vec<Record>,
    problems: Vec<Problem>,
    marks: Vec<Mark>,
    brackets: Vec<Bracket>,
}

impl Document {
    /// Reads every record.
    pub fn read(source: Source, tables: &'static Tables, progress: Progress) -> Self {
        let spellings = Spellings::default();
        let mut joined = read_chunks(&source, tables, &spellings, progress);
        let Source {
            text,
            packaging,
            mut header,
            options,
        } = source;
        let mut outline = Outline::new(
            text.len(),
            &joined.records,
            joined.marks,
            &mut joined.problems,
        );
        joined.problems.append(&mut header.problems);
        joined.problems.extend(schema_problem(&header, tables));

        let mut store = Store::new(tables, text, spellings.into_list());
        store.arena = joined.arena;
        store.records = joined.records;
        store.problems = joined.problems;
        store.unread = header.unread;
        outline.scope_brackets = scope::pair(&mut store, joined.brackets);
        other_schemas::set_aside(&mut store, &mut outline);
        links::link(&mut store, header.end..outline.end_of_file, options.threads);
        store
            .problems
            .extend(short_names_problem(&store.kinds, header.end));
        store.problems.sort_by_key(|problem| problem.offset);
        let places = header.spans.into_iter().map(|span| HeaderPlace {
            span,
            is_edited: false,
        });
        Self {
            store,
            header: header.records,
            header_places: places.collect(),
            header_end: header.records_end,
            outline,
            packaging,
        }
    }
}

fn read_chunks(
    source: &Source,
    tables: &'static Tables,
    spellings: &Spellings,
    progress: Progress,
) -> Joined {
    let text = &source.text[..];
    let starts = (source.header.end..text.len()).step_by(CHUNK_BYTES);
    let workers = parallel::worker_count(source.options.threads, starts.len());
    let chunks = Queue::new(starts.enumerate());
    let joined = Mutex::new(Joined {
        next_offset: source.header.end,
        ..Joined::default()
    });
    let turn = Condvar::new();
    parallel::run(workers, || {
        let _alarm = PanicAlarm {
            joined: &joined,
            turn: &turn,
        };
        let lexer = Lexer::new(text, tables, source.packaging.encoding);
        let mut parser = Parser::new(lexer, spellings);
        while let Some((number, start)) = chunks.take() {
            let limit = text.len().min(start + CHUNK_BYTES);
            let is_ahead = workers > 1 && number > 0;
            let guess = if is_ahead {
                first_record(text, start, limit)
            } else {
                None
            };
            if let Some(guess) = guess {
                parser.read_between(guess, limit);
            }
            let mut joined = turn
                .wait_while(parallel::lock(&joined), |it| {
                    it.next_chunk != number && !it.is_abandoned
                })
                .unwrap_or_else(PoisonError::into_inner);
            if joined.is_abandoned {
                return;
            }
            if guess != Some(joined.next_offset) {
                parser.read_between(joined.next_offset, limit);
            }
            joined.append(&mut parser);
            drop(joined);
            turn.notify_all();
            progress(limit as f64 / text.len() as f64);
        }
    });
    joined.into_inner().unwrap_or_else(PoisonError::into_inner)
}

/// Wakes the other workers if its own panics, so that the panic is passed on and nothing hangs.
struct PanicAlarm<'a> {
    joined: &'a Mutex<Joined>,
    turn: &'a Condvar,
}

impl Drop for PanicAlarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            parallel::lock(self.joined).is_abandoned = true;
            self.turn.notify_all();
        }
    }
}

/// Where the first record between two offsets seems to start.
fn first_record(text: &[u8], start: usize, limit: usize) -> Option<usize> {
    memchr::memchr_iter(b'#', &text[start..limit])
        .map(|at| start + at)
        .find(|&at| looks_like_record(text, at))
}

impl Joined {
    fn append(&mut self, parser: &mut Parser) {
        let earlier_cells = self.arena.cells.len() as u32;
        let earlier_records = self.records.len() as u32;
        for record in &mut parser.records {
            record.first += earlier_cells;
        }
        for problem in &mut parser.lexer.problems {
            problem.record = problem.record.map(|index| index + earlier_records);
        }
        self.arena.append(&mut parser.lexer.arena);
        self.records.append(&mut parser.records);
        self.problems.append(&mut parser.lexer.problems);
        self.marks.append(&mut parser.marks);
        self.brackets.append(&mut parser.brackets);
        self.next_offset = parser.lexer.at;
        self.next_chunk += 1;
    }
}

/// A warning, if the header names another schema than the one that reads the file.
fn schema_problem(header: &Header, tables: &Tables) -> Option<Problem> {
    let names = header.schema_names();
    if names.iter().any(|it| it.eq_ignore_ascii_case(tables.name)) {
        return None;
    }
    let named = if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ").escape_debug().to_string()
    };
    let message = format!(
        "the file's schema is {named}; it was read as {}",
        tables.name
    );
    let offset = header.schema_offset();
    Some(Problem::structure(Severity::Warning, offset, message))
}

/// A protocol may give each entity a second name of up to six letters, which no schema declares.
fn short_names_problem(kinds: &[Kind], offset: usize) -> Option<Problem> {
    const LONGEST: usize = 6;
    /// Fewer unknown names than this are more likely slips.
    const FEWEST: usize = 5;
    let is_short = |kind: &&Kind| {
        kind.is_misfit() && kind.spelling.names().iter().all(|it| it.len() <= LONGEST)
    };
    let count = kinds.iter().filter(is_short).count();
    let message = "the file seems to use the short names of entities, which are not supported";
    (count >= FEWEST && 2 * count > kinds.len())
        .then(|| Problem::structure(Severity::Warning, offset, message))
}
