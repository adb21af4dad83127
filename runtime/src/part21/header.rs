//! The header section.

use std::ops::Range;
use std::time::SystemTime;

use encoding_rs::Encoding;

use super::value::{Fault, Lexer};
use super::{header_checks, sections, upper_case};
use crate::schema::Tables;
use crate::schema::choice::bare_name;
use crate::store::{Problem, Unread};
use crate::{Data, Severity};

/// One record of the header, such as `FILE_NAME`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeaderRecord {
    /// Its name, in upper case.
    pub name: String,
    /// Its values.
    pub values: Vec<Data>,
}

/// All that comes before the data.
#[derive(Default)]
pub struct Header {
    pub records: Vec<HeaderRecord>,
    /// Where each record is.
    pub spans: Vec<Range<usize>>,
    /// Where a further record would go.
    pub records_end: usize,
    pub problems: Vec<Problem>,
    /// The numbers in the ANCHOR and REFERENCE sections.
    pub unread: Unread,
    /// Where the data sections start.
    pub end: usize,
}

impl Header {
    /// `None` if this is no Part 21 file.
    pub fn read(text: &[u8], encoding: Option<&'static Encoding>) -> Option<Self> {
        let mut lexer = Lexer::new(text, &Tables::EMPTY, encoding);
        if !lexer.eat_word("ISO-10303-21") {
            return None;
        }
        if !(lexer.eat(b';') && lexer.eat_word("HEADER") && lexer.eat(b';')) {
            let message = lexer.explain(Fault::Expected("`ISO-10303-21;` and `HEADER;`"));
            lexer.error(lexer.at, message);
        }
        let mut header = Self::default();
        header.read_records(&mut lexer);
        header.unread = sections::skim(&mut lexer);
        header.end = lexer.at;
        header.problems = lexer.problems;
        let offsets: Vec<_> = header.spans.iter().map(|it| it.start).collect();
        let faults = header_checks::check(&header.records, &offsets);
        header.problems.extend(faults);
        Some(header)
    }

    fn read_records(&mut self, lexer: &mut Lexer) {
        loop {
            // Looking ahead passes any space and comments.
            lexer.peek();
            let start = lexer.at;
            self.records_end = start;
            if lexer.eat_word("ENDSEC") && lexer.eat(b';') {
                return;
            }
            if lexer.is_at_end() || lexer.peek() == b'#' || lexer.eat_word("DATA") {
                lexer.at = start;
                lexer.error(start, "the header has no ENDSEC;");
                return;
            }
            let name = upper_case(lexer.keyword());
            let outcome = read_values(&name, lexer);
            let values = lexer.take_data();
            if let Err(fault) = outcome {
                let problem = Problem::syntax(Severity::Error, start, lexer.explain(fault));
                let rest = &lexer.text[start..];
                lexer.at = start + memchr::memchr(b';', rest).map_or(rest.len(), |at| at + 1);
                lexer.problems.push(problem);
            }
            if outcome.is_ok() || !values.is_empty() {
                self.records.push(HeaderRecord { name, values });
                self.spans.push(start..lexer.at);
            }
        }
    }

    fn schema_position(&self) -> Option<usize> {
        self.records.iter().position(|it| it.name == "FILE_SCHEMA")
    }

    pub fn schema_offset(&self) -> usize {
        self.schema_position().map_or(0, |at| self.spans[at].start)
    }

    /// The names in FILE_SCHEMA, without their object identifiers.
    pub fn schema_names(&self) -> Vec<&str> {
        let Some(position) = self.schema_position() else {
            return Vec::new();
        };
        let values = match &self.records[position].values[..] {
            [Data::List(names), ..] => names,
            unlisted => unlisted,
        };
        let names = values.iter().filter_map(|value| match value {
            Data::Text(name) => Some(bare_name(name)),
            _ => None,
        });
        names.filter(|name| !name.is_empty()).collect()
    }
}

fn read_values(name: &str, lexer: &mut Lexer) -> Result<(), Fault> {
    if name.is_empty() {
        return Err(Fault::Expected("a header record"));
    }
    lexer.values(0)?;
    lexer.expect(b';', "`;`")
}

/// The text of a file with a valid header and no instances.
pub fn new_file(schema: &str) -> String {
    let now = humantime::format_rfc3339_seconds(SystemTime::now());
    let schema = schema.to_ascii_uppercase();
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','{now}',(''),(''),'expressgen {version}','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}
