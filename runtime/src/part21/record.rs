//! Records and section keywords, and finding the next record after a syntax error.

use std::sync::Mutex;

use super::value::{Fault, Lexer};
use super::{number, upper_case};
use crate::kind::Spelling;
use crate::store::{Problem, Record, State};
use crate::{Data, HashMap, Severity, limits, parallel};

/// A keyword between records.
pub enum Mark {
    Data(Vec<Data>),
    EndSection,
    EndFile,
}

/// The spellings that the workers have met, by number.
#[derive(Default)]
pub struct Spellings(Mutex<HashMap<Spelling, u16>>);

/// The kind of a record that is damaged before its entity's name.
const NAMELESS: u16 = 0;

impl Spellings {
    fn number(&self, spelling: Spelling) -> Result<u16, Fault> {
        let mut known = parallel::lock(&self.0);
        let next = known.len() + 1;
        if next >= limits::KINDS && !known.contains_key(&spelling) {
            return Err(Fault::TooManyKinds);
        }
        Ok(*known.entry(spelling).or_insert(next as u16))
    }

    pub fn into_list(self) -> Vec<Spelling> {
        let mut known: Vec<_> = parallel::lock(&self.0).drain().collect();
        known.push((Spelling::Simple("(unreadable)".to_owned()), NAMELESS));
        known.sort_unstable_by_key(|&(_, number)| number);
        known.into_iter().map(|(spelling, _)| spelling).collect()
    }
}

pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub records: Vec<Record>,
    pub marks: Vec<(usize, Mark)>,
    spellings: &'a Spellings,
    kinds: HashMap<&'a [u8], u16>,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, spellings: &'a Spellings) -> Self {
        Self { lexer, records: Vec::new(), marks: Vec::new(), spellings, kinds: HashMap::default() }
    }

    pub fn clear(&mut self) {
        self.lexer.arena.clear();
        self.lexer.problems.clear();
        self.records.clear();
        self.marks.clear();
    }

    /// Reads all that starts before `limit`, and stops where the next thing starts.
    pub fn read_until(&mut self, limit: usize) {
        loop {
            let first = self.lexer.skip_space();
            if self.lexer.at >= limit {
                return;
            }
            if first == b'#' { self.record() } else { self.mark() }
        }
    }

    #[cold]
    fn mark(&mut self) {
        let lexer = &mut self.lexer;
        let start = lexer.at;
        let mark = if lexer.eat_word("ENDSEC") {
            Mark::EndSection
        } else if lexer.eat_word("END-ISO-10303-21") {
            Mark::EndFile
        } else if lexer.eat_word("DATA") && (lexer.skip_space() != b'(' || lexer.values(0).is_ok()) {
            Mark::Data(lexer.take_data())
        } else {
            lexer.stack.clear();
            lexer.at = start;
            let message = lexer.explain(Fault::Expected("a record, such as `#1=NAME(...);`"));
            lexer.problems.push(Problem::syntax(Severity::Error, start, message));
            lexer.at = next_statement(lexer.text, start + 1);
            return;
        };
        if !lexer.eat(b';') {
            lexer.problems.push(Problem::syntax(Severity::Error, start, "this keyword needs a `;` after it"));
        }
        if matches!(mark, Mark::EndFile) {
            lexer.skip_space();
            if lexer.text[lexer.at..].iter().any(|&byte| byte > b' ') {
                lexer.problems.push(Problem::syntax(
                    if lexer.text[lexer.at..].starts_with(b"SIGNATURE") {
                        Severity::Warning
                    } else {
                        Severity::Error
                    },
                    lexer.at,
                    "text after END-ISO-10303-21; was not read",
                ));
            }
            lexer.at = lexer.text.len();
        }
        self.marks.push((start, mark));
    }

    /// Reads the record whose `#` is next.
    #[inline(always)]
    pub fn record(&mut self) {
        let start = self.lexer.at;
        let known_problems = self.lexer.problems.len();
        let (mut id, mut kind) = (None, NAMELESS);
        let state = match self.record_parts(&mut id, &mut kind) {
            Ok(()) => State::Sound,
            Err(fault) => self.recover(start, known_problems, fault, &mut id, &mut kind),
        };
        let Lexer { arena, stack, problems, .. } = &mut self.lexer;
        if let Some(id) = id {
            for problem in &mut problems[known_problems..] {
                problem.record = Some(self.records.len() as u32);
            }
            let mut record = Record::new(id, kind, arena.cells.len(), stack.len() as u16, Some(start));
            record.state = state;
            self.records.push(record);
            arena.cells.extend_from_slice(stack);
        }
        stack.clear();
    }

    #[inline(always)]
    fn record_parts(&mut self, id: &mut Option<u64>, kind: &mut u16) -> Result<(), Fault> {
        let lexer = &mut self.lexer;
        let (number, end) = number::instance_number(lexer.text, lexer.at + 1)
            .ok_or(Fault::Expected("an instance number of at most 64 bits"))?;
        lexer.at = end;
        if !lexer.eat(b'=') {
            return Err(Fault::Expected("`=`"));
        }
        *id = Some(number);
        if lexer.skip_space() == b'(' {
            *kind = self.complex()?;
        } else {
            *kind = self.entity()?;
            self.lexer.values(0)?;
        }
        if self.lexer.stack.len() > u16::MAX.into() {
            self.lexer.stack.clear();
            return Err(Fault::TooManyValues);
        }
        if self.lexer.eat(b';') { Ok(()) } else { Err(Fault::Expected("`;`")) }
    }

    #[inline(always)]
    fn entity(&mut self) -> Result<u16, Fault> {
        let name = self.lexer.keyword();
        match self.kinds.get(name) {
            Some(&kind) => Ok(kind),
            None => self.new_entity(name),
        }
    }

    #[cold]
    fn new_entity(&mut self, name: &'a [u8]) -> Result<u16, Fault> {
        if name.is_empty() {
            return Err(Fault::Expected("the name of an entity"));
        }
        let kind = self.spellings.number(Spelling::Simple(upper_case(name)))?;
        self.kinds.insert(name, kind);
        Ok(kind)
    }

    #[inline(never)]
    fn complex(&mut self) -> Result<u16, Fault> {
        let lexer = &mut self.lexer;
        let mut parts = Vec::new();
        lexer.at += 1;
        while parts.is_empty() || !lexer.eat(b')') {
            lexer.skip_space();
            let (name, before) = (lexer.keyword(), lexer.stack.len());
            if name.is_empty() {
                return Err(Fault::Expected("the name of an entity"));
            }
            lexer.values(1)?;
            parts.push((upper_case(name), lexer.stack.len() - before));
        }
        self.spellings.number(Spelling::Complex(parts))
    }

    #[cold]
    fn recover(
        &mut self,
        start: usize,
        known: usize,
        fault: Fault,
        id: &mut Option<u64>,
        kind: &mut u16,
    ) -> State {
        let text = self.lexer.text;
        let (at, mut message) = (self.lexer.at, self.lexer.explain(fault));
        let end = next_statement(text, start + 1);
        self.lexer.problems.truncate(known);
        self.lexer.at = start + text[start..end].trim_ascii_end().len();
        if self.lexer.is_source && self.read_unwrapped(start, id, kind) {
            return State::Sound;
        }
        if at > end {
            message = "the record does not end; an apostrophe or a comment is probably left open".to_owned();
        }
        self.lexer.stack.truncate(u16::MAX.into());
        self.lexer.problems.push(Problem::syntax(
            Severity::Error,
            if at < end { at } else { start },
            message,
        ));
        State::Damaged
    }

    /// Part 21 lets a line break fall inside any token. That is rare, so it is tried only after a fault.
    fn read_unwrapped(&mut self, start: usize, id: &mut Option<u64>, kind: &mut u16) -> bool {
        let wrapped = &self.lexer.text[start..self.lexer.at];
        let joined: Vec<u8> = wrapped.iter().copied().filter(|byte| !b"\r\n".contains(byte)).collect();
        if joined.len() == wrapped.len() {
            return false;
        }
        let mut retry =
            Parser::new(Lexer::new(&joined, self.lexer.tables, self.lexer.encoding), self.spellings);
        retry.lexer.is_source = false;
        retry.lexer.arena = std::mem::take(&mut self.lexer.arena);
        let (mut new_id, mut new_kind) = (None, NAMELESS);
        let is_sound = retry.record_parts(&mut new_id, &mut new_kind).is_ok();
        self.lexer.arena = std::mem::take(&mut retry.lexer.arena);
        if is_sound {
            (*id, *kind) = (new_id, new_kind);
            let kept = wrapped.iter().enumerate().filter(|(_, byte)| !b"\r\n".contains(byte));
            self.lexer.at =
                start + kept.map(|(at, _)| at + 1).nth(retry.lexer.at - 1).unwrap_or(wrapped.len());
            self.lexer.stack = retry.lexer.stack;
            let problems = retry.lexer.problems.into_iter();
            self.lexer.problems.extend(problems.map(|problem| Problem { offset: start, ..problem }));
        }
        is_sound
    }
}

impl Lexer<'_> {
    /// Empties the stack into owned values.
    pub fn take_data(&mut self) -> Vec<Data> {
        self.stack.drain(..).map(|cell| self.arena.data(cell, self.text, self.tables, &[])).collect()
    }
}

/// Whether `#12=` stands at `at`.
pub fn looks_like_record(text: &[u8], at: usize) -> bool {
    let end = number::digits(text, at + 1, &mut 0);
    text[at] == b'#' && end > at + 1 && text[end..].trim_ascii_start().starts_with(b"=")
}

/// Where the next record or keyword seems to start. Quotes are no guide after a syntax error,
/// but a comment between records still is one.
fn next_statement(text: &[u8], from: usize) -> usize {
    let mut at = from;
    while let Some(found) = memchr::memchr3(b';', b'\n', b'\r', &text[at..]) {
        let is_after_record = text[at + found] == b';';
        at = text.len() - text[at + found + 1..].trim_ascii_start().len();
        let rest = &text[at..];
        let starts = |word: &[u8]| rest.get(..word.len()).is_some_and(|next| next.eq_ignore_ascii_case(word));
        let is_keyword = starts(b"ENDSEC") || starts(b"END-ISO") || starts(b"DATA;");
        if rest.is_empty() || looks_like_record(text, at) || is_keyword || (is_after_record && starts(b"/*"))
        {
            return at;
        }
    }
    text.len()
}
