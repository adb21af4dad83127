//! Records and section keywords, and finding the next record after a syntax error.

use std::ops::Range;
use std::sync::Mutex;

use super::scope::{self, Bracket};
use super::value::{Fault, Lexer};
use super::{number, upper_case};
use crate::schema::Spelling;
use crate::store::{Problem, Record, State};
use crate::{Data, HashMap, Severity, limits, parallel};

/// A keyword between records.
pub struct Mark {
    pub offset: usize,
    pub keyword: Keyword,
}

pub enum Keyword {
    /// `DATA`, with any parameters.
    Data(Vec<Data>),
    EndSection,
    EndFile,
}

/// What has been read of a record before its values.
struct Head {
    id: Option<u64>,
    kind: u16,
}

impl Head {
    const UNREAD: Self = Self {
        id: None,
        kind: NAMELESS,
    };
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
        if next > limits::KINDS && !known.contains_key(&spelling) {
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
    pub marks: Vec<Mark>,
    pub brackets: Vec<Bracket>,
    spellings: &'a Spellings,
    kinds: HashMap<&'a [u8], u16>,
    /// For each kind, what came after it the last time. Files repeat themselves, so that is tried first.
    followers: Vec<Option<Follower<'a>>>,
}

#[derive(Clone, Copy)]
struct Follower<'a> {
    name: &'a [u8],
    kind: u16,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, spellings: &'a Spellings) -> Self {
        Self {
            lexer,
            records: Vec::new(),
            marks: Vec::new(),
            brackets: Vec::new(),
            spellings,
            kinds: HashMap::default(),
            followers: Vec::new(),
        }
    }

    fn clear(&mut self) {
        self.lexer.arena.clear();
        self.lexer.problems.clear();
        self.records.clear();
        self.marks.clear();
        self.brackets.clear();
    }

    /// Forgets what was read before, reads all that starts from `start` up to `limit`, and stops
    /// where the next thing starts.
    pub fn read_between(&mut self, start: usize, limit: usize) {
        self.clear();
        self.lexer.at = start;
        loop {
            let first = self.lexer.skip_space();
            if self.lexer.at >= limit {
                return;
            }
            if first == b'#' || scope::ends_at(self.lexer.text, self.lexer.at) {
                self.record();
            } else {
                self.mark();
            }
        }
    }

    /// The offset after the record that starts at `start`.
    pub fn end_of_record(&mut self, start: usize) -> usize {
        self.clear();
        self.lexer.at = start;
        self.record();
        self.lexer.at
    }

    #[cold]
    fn mark(&mut self) {
        let offset = self.lexer.at;
        let Some(keyword) = self.section_keyword() else {
            self.skip_stray_text(offset);
            return;
        };
        if !self.lexer.eat(b';') {
            self.lexer
                .error(offset, "this keyword needs a `;` after it");
        }
        if matches!(keyword, Keyword::EndFile) {
            self.skip_to_the_end();
        }
        self.marks.push(Mark { offset, keyword });
    }

    fn section_keyword(&mut self) -> Option<Keyword> {
        let lexer = &mut self.lexer;
        if lexer.eat_word("ENDSEC") {
            Some(Keyword::EndSection)
        } else if lexer.eat_word("END-ISO-10303-21") {
            Some(Keyword::EndFile)
        } else if lexer.eat_word("DATA") && (lexer.skip_space() != b'(' || lexer.values(0).is_ok())
        {
            Some(Keyword::Data(lexer.take_data()))
        } else {
            None
        }
    }

    fn skip_stray_text(&mut self, start: usize) {
        let lexer = &mut self.lexer;
        lexer.stack.clear();
        lexer.at = start;
        let message = lexer.explain(Fault::Expected("a record, such as `#1=NAME(...);`"));
        lexer.at = next_statement(lexer.text, start + 1);
        let problem = Problem::syntax(Severity::Error, start, message);
        lexer.problems.push(problem.skipping(start..lexer.at));
    }

    fn skip_to_the_end(&mut self) {
        let lexer = &mut self.lexer;
        lexer.skip_space();
        let start = lexer.at;
        if lexer.text[start..].iter().any(|&byte| byte > b' ') {
            let severity = if lexer.eat_word("SIGNATURE") {
                Severity::Warning
            } else {
                Severity::Error
            };
            let message = "text after END-ISO-10303-21; was not read";
            let problem = Problem::syntax(severity, start, message);
            lexer
                .problems
                .push(problem.skipping(start..lexer.text.len()));
        }
        lexer.at = lexer.text.len();
    }

    /// Reads the record whose `#`, or whose ENDSCOPE, is next.
    #[inline(always)]
    fn record(&mut self) {
        let start = self.lexer.at;
        let known_problems = self.lexer.problems.len();
        let mut head = Head::UNREAD;
        let state = match self.record_parts(&mut head) {
            Ok(()) => State::Sound,
            Err(_) if self.opens_scope(start, &head) => return,
            Err(fault) => {
                self.lexer.problems.truncate(known_problems);
                self.recover(start, fault, &mut head)
            }
        };
        let lexer = &mut self.lexer;
        if let Some(id) = head.id {
            for problem in &mut lexer.problems[known_problems..] {
                problem.record = Some(self.records.len() as u32);
            }
            let mut record =
                Record::new(&mut lexer.arena, id, head.kind, &lexer.stack, Some(start));
            record.set_state(state);
            self.records.push(record);
        }
        lexer.stack.clear();
    }

    #[inline(always)]
    fn record_parts(&mut self, head: &mut Head) -> Result<(), Fault> {
        head.id = Some(match self.lexer.peek() {
            b'#' => self.lexer.instance_name()?,
            _ => self.end_scope()?,
        });
        if self.lexer.skip_space() == b'(' {
            head.kind = self.complex()?;
        } else {
            head.kind = self.entity()?;
            self.lexer.values(0)?;
        }
        if self.lexer.stack.len() > u16::MAX.into() {
            self.lexer.stack.clear();
            return Err(Fault::TooManyValues);
        }
        self.lexer.expect(b';', "`;`")
    }

    /// Whether the record is `#1=&SCOPE`, whose entity comes after the instances of its scope.
    #[cold]
    fn opens_scope(&mut self, start: usize, head: &Head) -> bool {
        let Some(id) = head.id.filter(|_| head.kind == NAMELESS) else {
            return false;
        };
        let is_opening = self.lexer.text[start] == b'#' && self.lexer.eat_word("&SCOPE");
        if is_opening {
            self.brackets.push(Bracket {
                span: start..self.lexer.at,
                opens: Some(id),
            });
        }
        is_opening
    }

    /// Gives a number that stands in until the scope's opening, in any chunk, is found.
    #[cold]
    fn end_scope(&mut self) -> Result<u64, Fault> {
        let start = self.lexer.at;
        let outcome = self.lexer.scope_end();
        self.brackets.push(Bracket {
            span: start..self.lexer.at,
            opens: None,
        });
        outcome.map(|()| 0)
    }

    #[inline(always)]
    fn entity(&mut self) -> Result<u16, Fault> {
        let previous = self.records.last().map_or(0, |it| usize::from(it.kind));
        let lexer = &mut self.lexer;
        if let Some(&Some(Follower { name, kind })) = self.followers.get(previous)
            && lexer.text.get(lexer.at + name.len()) == Some(&b'(')
            && lexer.text[lexer.at..].starts_with(name)
        {
            lexer.at += name.len();
            return Ok(kind);
        }
        let name = lexer.keyword();
        let kind = match self.kinds.get(name) {
            Some(&kind) => kind,
            None => self.new_entity(name)?,
        };
        if self.followers.len() <= previous {
            self.followers.resize(previous + 1, None);
        }
        self.followers[previous] = Some(Follower { name, kind });
        Ok(kind)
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
            let name = lexer.keyword();
            let before = lexer.stack.len();
            if name.is_empty() {
                return Err(Fault::Expected("the name of an entity"));
            }
            lexer.values(1)?;
            parts.push((upper_case(name), lexer.stack.len() - before));
        }
        self.spellings.number(Spelling::Complex(parts))
    }

    #[cold]
    fn recover(&mut self, start: usize, fault: Fault, head: &mut Head) -> State {
        let text = self.lexer.text;
        let fault_offset = self.lexer.at;
        let mut message = self.lexer.explain(fault);
        let next = next_statement(text, start + 1);
        self.lexer.at = start + text[start..next].trim_ascii_end().len();
        if let Some(unwrapped) = self.read_unwrapped(start) {
            *head = unwrapped;
            return State::Sound;
        }
        if fault_offset > next {
            message = "the record does not end; an apostrophe or a comment is probably left open"
                .to_owned();
        }
        let offset = if fault_offset < next {
            fault_offset
        } else {
            start
        };
        let problem = Problem::syntax(Severity::Error, offset, message);
        self.lexer
            .problems
            .push(problem.skipping(start..self.lexer.at));
        self.lexer.stack.truncate(u16::MAX.into());
        State::Damaged
    }

    /// Part 21 lets a line break fall inside any token. That is rare, so it is tried only after a fault.
    fn read_unwrapped(&mut self, start: usize) -> Option<Head> {
        let wrapped = &self.lexer.text[start..self.lexer.at];
        let kept: Vec<usize> = (0..wrapped.len())
            .filter(|&at| !b"\r\n".contains(&wrapped[at]))
            .collect();
        if kept.len() == wrapped.len() {
            return None;
        }
        let joined: Vec<u8> = kept.iter().map(|&at| wrapped[at]).collect();
        let mut lexer = Lexer::new(&joined, self.lexer.tables, self.lexer.encoding);
        lexer.is_source = false;
        lexer.arena = std::mem::take(&mut self.lexer.arena);
        let mut retry = Parser::new(lexer, self.spellings);
        let mut head = Head::UNREAD;
        let outcome = retry.record_parts(&mut head);
        self.lexer.arena = retry.lexer.arena;
        outcome.ok()?;

        self.lexer.at = start + kept[retry.lexer.at - 1] + 1;
        self.lexer.stack = retry.lexer.stack;
        for mut problem in retry.lexer.problems {
            problem.offset = start;
            self.lexer.problems.push(problem);
        }
        Some(head)
    }
}

impl Lexer<'_> {
    /// Reads `#12=`, whose `#` is next.
    #[inline(always)]
    fn instance_name(&mut self) -> Result<u64, Fault> {
        let (number, end) = number::instance_number(self.text, self.at + 1).ok_or_else(|| {
            match self.text.get(self.at + 1) {
                Some(b'0'..=b'9') => Fault::NumberTooLarge,
                _ => Fault::Expected("an instance number"),
            }
        })?;
        self.at = end;
        self.expect(b'=', "`=`")?;
        Ok(number)
    }

    /// Where each value stands in the sound record that comes next.
    pub fn value_spans(&mut self) -> Result<Vec<Range<usize>>, Fault> {
        if self.peek() == b'#' {
            self.instance_name()?;
        } else {
            self.scope_end()?;
        }
        let is_complex = self.eat(b'(');
        let mut spans = Vec::new();
        loop {
            self.skip_space();
            self.keyword();
            self.expect(b'(', "`(`")?;
            let mut has_more = self.skip_space() != b')';
            while has_more {
                self.skip_space();
                let start = self.at;
                self.value(0)?;
                spans.push(start..self.at);
                has_more = self.eat(b',');
            }
            self.expect(b')', "`)`")?;
            if !is_complex || self.eat(b')') {
                return Ok(spans);
            }
        }
    }

    /// Empties the stack into owned values.
    pub fn take_data(&mut self) -> Vec<Data> {
        self.stack
            .drain(..)
            .map(|cell| self.arena.data(cell, self.text, self.tables, &[]))
            .collect()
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
        let starts = |word: &[u8]| {
            rest.get(..word.len())
                .is_some_and(|next| next.eq_ignore_ascii_case(word))
        };
        let is_keyword =
            starts(b"ENDSEC") || starts(b"ENDSCOPE") || starts(b"END-ISO") || starts(b"DATA;");
        if rest.is_empty()
            || looks_like_record(text, at)
            || is_keyword
            || (is_after_record && starts(b"/*"))
        {
            return at;
        }
    }
    text.len()
}
