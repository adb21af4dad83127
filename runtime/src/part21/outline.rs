//! Where the DATA sections of a file start and end, and whether they are whole.

use super::record::{Keyword, Mark};
use super::scope::Replacement;
use crate::store::{Problem, Record, State};
use crate::{Data, Severity};

#[derive(Clone)]
pub struct Outline {
    pub sections: Vec<Section>,
    /// Where new records go.
    pub end_of_data: usize,
    /// Where END-ISO-10303-21 stands, or the length of a file that stops early.
    pub end_of_file: usize,
    /// The parameters of a further section, if the last one is another schema's.
    pub section_for_new_records: Option<Vec<Data>>,
    /// In the order of the file.
    pub scope_brackets: Vec<Replacement>,
}

#[derive(Clone)]
pub struct Section {
    /// That of its keyword DATA.
    pub offset: usize,
    pub parameters: Vec<Data>,
}

impl Outline {
    /// `length` is that of the whole text.
    pub fn new(
        length: usize,
        records: &[Record],
        marks: Vec<Mark>,
        problems: &mut Vec<Problem>,
    ) -> Self {
        check_marks(length, records, &marks, problems);
        // In a file that stops within a record, a comment or stray text, new records go before that.
        let last = records.last();
        let unread = problems.iter().filter_map(|it| it.skipped.as_ref());
        let unclosed_end = last
            .filter(|record| record.state() == State::Damaged)
            .and_then(Record::offset)
            .or_else(|| {
                let is_after_last = |&start: &usize| Some(start) > last.and_then(Record::offset);
                unread.map(|it| it.start).filter(is_after_last).min()
            })
            .unwrap_or(length);
        let mut outline = Self {
            sections: Vec::new(),
            end_of_data: unclosed_end,
            end_of_file: length,
            section_for_new_records: None,
            scope_brackets: Vec::new(),
        };
        let mut is_open = false;
        for Mark { offset, keyword } in marks {
            let was_open = std::mem::replace(&mut is_open, matches!(keyword, Keyword::Data(_)));
            match keyword {
                Keyword::Data(parameters) => {
                    outline.sections.push(Section { offset, parameters });
                    outline.end_of_data = unclosed_end;
                }
                Keyword::EndSection => outline.end_of_data = offset,
                Keyword::EndFile => {
                    outline.end_of_file = offset;
                    if was_open || (outline.sections.is_empty() && outline.end_of_data > offset) {
                        outline.end_of_data = offset;
                    }
                }
            }
        }
        outline
    }
}

fn check_marks(length: usize, records: &[Record], marks: &[Mark], problems: &mut Vec<Problem>) {
    let mut report = |offset, message: &str| {
        problems.push(Problem::syntax(Severity::Error, offset, message));
    };
    let starts_section = |mark: &Mark| matches!(mark.keyword, Keyword::Data(_));
    let mut is_open = false;
    let mut previous = 0;
    for mark in marks {
        let next = records.partition_point(|record| record.offset() < Some(previous));
        let first_record = records.get(next).and_then(Record::offset);
        let ends_section = matches!(mark.keyword, Keyword::EndSection);
        match first_record {
            Some(stray) if !is_open && stray < mark.offset => {
                report(stray, "this record is outside of any DATA section");
            }
            _ if is_open && !ends_section => report(mark.offset, "the DATA section has no ENDSEC;"),
            _ if !is_open && ends_section => report(mark.offset, "this ENDSEC; closes nothing"),
            _ => {}
        }
        is_open = starts_section(mark);
        previous = mark.offset;
    }
    let is_ended = marks
        .last()
        .is_some_and(|mark| matches!(mark.keyword, Keyword::EndFile));
    if !is_ended {
        let message = format!("the file stops early, at byte {length}, with no END-ISO-10303-21;");
        report(length, &message);
    } else if records.is_empty() && !marks.iter().any(starts_section) {
        report(previous, "the file has no DATA section");
    }
}
