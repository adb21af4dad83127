//! The header section.

use std::time::SystemTime;

use encoding_rs::Encoding;

use super::upper_case;
use super::value::{Fault, Lexer};
use crate::schema::Tables;
use crate::store::Problem;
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

pub struct Header {
    pub records: Vec<HeaderRecord>,
    /// Where each record starts.
    offsets: Vec<usize>,
    pub problems: Vec<Problem>,
    /// Whether some of the text before the data could not be read.
    pub is_incomplete: bool,
    /// Where the data sections start.
    pub end: usize,
}

/// A header attribute: its name, whether it is a list of strings, and the width of each string.
type Place = (&'static str, bool, usize);

const REQUIRED: [(&str, &[Place]); 3] = [
    ("FILE_DESCRIPTION", &[("description", true, 256), ("implementation_level", false, 256)]),
    (
        "FILE_NAME",
        &[
            ("name", false, 256),
            ("time_stamp", false, 256),
            ("author", true, 256),
            ("organization", true, 256),
            ("preprocessor_version", false, 256),
            ("originating_system", false, 256),
            ("authorization", false, 256),
        ],
    ),
    ("FILE_SCHEMA", &[("schema_identifiers", true, 1024)]),
];

impl Header {
    /// `None` if this is no Part 21 file.
    pub fn read(text: &[u8], encoding: Option<&'static Encoding>) -> Option<Self> {
        let mut lexer = Lexer::new(text, &Tables::EMPTY, encoding);
        lexer.eat_word("ISO-10303-21").then_some(())?;
        let mut header = Self {
            records: Vec::new(),
            offsets: Vec::new(),
            problems: Vec::new(),
            is_incomplete: false,
            end: 0,
        };
        if !(lexer.eat(b';') && lexer.eat_word("HEADER") && lexer.eat(b';')) {
            let message = lexer.explain(Fault::Expected("`ISO-10303-21;` and `HEADER;`"));
            header.problems.push(Problem::syntax(Severity::Error, lexer.at, message));
        }
        header.read_records(&mut lexer);
        header.skip_unsupported_sections(&mut lexer);
        header.end = lexer.at;
        header.problems.append(&mut lexer.problems);
        header.check();
        Some(header)
    }

    fn read_records(&mut self, lexer: &mut Lexer) {
        while !(lexer.eat_word("ENDSEC") && lexer.eat(b';')) {
            let start = lexer.at;
            if lexer.is_at_end() || lexer.peek() == b'#' || lexer.eat_word("DATA") {
                lexer.at = start;
                return self.problems.push(Problem::syntax(
                    Severity::Error,
                    start,
                    "the header has no ENDSEC;",
                ));
            }
            let name = upper_case(lexer.keyword());
            let outcome =
                if name.is_empty() { Err(Fault::Expected("a header record")) } else { lexer.values(0) };
            let outcome = outcome.and_then(|()| lexer.eat(b';').then_some(()).ok_or(Fault::Expected("`;`")));
            let values = lexer.take_data();
            if let Err(fault) = outcome {
                self.problems.push(Problem::syntax(Severity::Error, start, lexer.explain(fault)));
                self.is_incomplete = true;
                lexer.at =
                    memchr::memchr(b';', &lexer.text[start..]).map_or(lexer.text.len(), |at| start + at + 1);
            }
            if outcome.is_ok() || !values.is_empty() {
                self.records.push(HeaderRecord { name, values });
                self.offsets.push(start);
            }
        }
    }

    fn skip_unsupported_sections(&mut self, lexer: &mut Lexer) {
        for section in ["ANCHOR", "REFERENCE"] {
            if lexer.eat_word(section) {
                lexer.warn(lexer.at, format!("the {section} section is kept but not read"));
                self.is_incomplete = true;
                let length = memchr::memmem::find(&lexer.text[lexer.at..], b"ENDSEC;");
                lexer.at = length.map_or(lexer.text.len(), |length| lexer.at + length + "ENDSEC;".len());
            }
        }
        lexer.skip_space();
    }

    fn find(&self, name: &str) -> Option<(&HeaderRecord, usize)> {
        self.records.iter().zip(self.offsets.iter().copied()).find(|(record, _)| record.name == name)
    }

    pub fn schema_offset(&self) -> usize {
        self.find("FILE_SCHEMA").map_or(0, |(_, offset)| offset)
    }

    pub fn schema_names(&self) -> Vec<&str> {
        let names = match self.find("FILE_SCHEMA").map(|(record, _)| &record.values[..]) {
            Some([Data::List(names), ..]) => names,
            names => names.unwrap_or_default(),
        };
        let texts =
            names.iter().filter_map(|name| if let Data::Text(name) = name { Some(name) } else { None });
        texts.map(|name| crate::schema_choice::bare_name(name)).filter(|name| !name.is_empty()).collect()
    }

    fn check(&mut self) {
        let mut problems = Vec::new();
        for (name, places) in REQUIRED {
            let Some((record, offset)) = self.find(name) else {
                problems.push(Problem::structure(Severity::Error, 0, format!("the header has no {name}")));
                continue;
            };
            let mut report = |severity, message| problems.push(Problem::structure(severity, offset, message));
            if record.values.len() != places.len() {
                report(
                    Severity::Error,
                    format!("{name} has {} attributes, and needs {}", record.values.len(), places.len()),
                );
            }
            for (value, &(attribute, is_list, width)) in record.values.iter().zip(places) {
                let is_text =
                    |value: &Data| matches!(value, Data::Text(text) if text.chars().count() <= width);
                let (fits, wanted) = match value {
                    Data::List(list) if is_list => {
                        (!list.is_empty() && list.iter().all(is_text), "one or more strings")
                    }
                    _ if is_list => (false, "a list of strings"),
                    _ => (is_text(value), "a string"),
                };
                if !fits {
                    let found = value.brief();
                    // Many exporters leave these empty, and no instance depends on them.
                    report(
                        Severity::Warning,
                        format!(
                            "{name}.{attribute} must be {wanted} of up to {width} characters, found {found}"
                        ),
                    );
                }
            }
        }
        self.problems.append(&mut problems);
    }
}

/// The text of a file with a valid header and no instances.
pub fn new_file(schema: &str) -> String {
    let now = humantime::format_rfc3339_seconds(SystemTime::now());
    let (schema, version) = (schema.to_ascii_uppercase(), env!("CARGO_PKG_VERSION"));
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','{now}',(''),(''),'expressgen {version}','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}
