//! Whether a header has the records that Part 21 asks for, in their order, and no others.

use super::HeaderRecord;
use crate::store::Problem;
use crate::{Data, Severity};

struct Required {
    name: &'static str,
    places: &'static [Place],
}

struct Place {
    name: &'static str,
    is_list: bool,
    /// The most characters in each string.
    width: usize,
}

const fn text(name: &'static str) -> Place {
    Place {
        name,
        is_list: false,
        width: 256,
    }
}

const fn list(name: &'static str, width: usize) -> Place {
    Place {
        name,
        is_list: true,
        width,
    }
}

/// These come first, once each and in this order.
const REQUIRED: [Required; 3] = [
    Required {
        name: "FILE_DESCRIPTION",
        places: &[list("description", 256), text("implementation_level")],
    },
    Required {
        name: "FILE_NAME",
        places: &[
            text("name"),
            text("time_stamp"),
            list("author", 256),
            list("organization", 256),
            text("preprocessor_version"),
            text("originating_system"),
            text("authorization"),
        ],
    },
    Required {
        name: "FILE_SCHEMA",
        places: &[list("schema_identifiers", 1024)],
    },
];

/// These may follow, and so may a user's own records, whose names start with `!`.
const OPTIONAL: [&str; 4] = [
    "FILE_POPULATION",
    "SCHEMA_POPULATION",
    "SECTION_CONTEXT",
    "SECTION_LANGUAGE",
];

/// The required records come first, in their order.
pub fn rank(name: &str) -> usize {
    REQUIRED.iter().take_while(|it| it.name != name).count()
}

/// `offsets` says where each record starts.
pub fn check(records: &[HeaderRecord], offsets: &[usize]) -> Vec<Problem> {
    let mut problems = Vec::new();
    for required in &REQUIRED {
        match records.iter().position(|it| it.name == required.name) {
            Some(at) => check_values(required, &records[at].values, offsets[at], &mut problems),
            None => {
                let message = format!("the header has no {}", required.name);
                problems.push(Problem::structure(Severity::Error, 0, message));
            }
        }
    }
    for (position, &offset) in offsets.iter().enumerate() {
        if let Some(message) = misplacement(&records[position].name, &records[..position]) {
            problems.push(Problem::structure(Severity::Warning, offset, message));
        }
    }
    problems
}

/// What is wrong with a record of this name coming after the `earlier` ones.
fn misplacement(name: &str, earlier: &[HeaderRecord]) -> Option<String> {
    let rank = |name: &str| REQUIRED.iter().position(|required| required.name == name);
    let Some(own_rank) = rank(name) else {
        let is_allowed = OPTIONAL.contains(&name) || name.starts_with('!');
        return (!is_allowed).then(|| {
            format!("Part 21 has no header record {name}; a user's own is written !{name}")
        });
    };
    if earlier.iter().rev().any(|record| record.name == name) {
        return Some(format!("{name} is repeated, and only the first counts"));
    }
    let too_early = earlier
        .iter()
        .find(|record| rank(&record.name).is_none_or(|rank| rank > own_rank))?;
    Some(format!("{name} must come before {}", too_early.name))
}

fn check_values(required: &Required, values: &[Data], offset: usize, problems: &mut Vec<Problem>) {
    let Required { name, places } = required;
    if values.len() != places.len() {
        let message = format!(
            "{name} has {} attributes, and needs {}",
            values.len(),
            places.len()
        );
        problems.push(Problem::structure(Severity::Error, offset, message));
    }
    for (value, place) in values.iter().zip(*places) {
        if let Some(wanted) = place.unmet_by(value) {
            let message = format!(
                "{name}.{} must be {wanted} of up to {} characters, found {}",
                place.name,
                place.width,
                value.brief()
            );
            // Many exporters leave these empty, and no instance depends on them.
            problems.push(Problem::structure(Severity::Warning, offset, message));
        }
    }
}

impl Place {
    /// What `value` should be, if it is something else.
    fn unmet_by(&self, value: &Data) -> Option<&'static str> {
        let is_text =
            |value: &Data| matches!(value, Data::Text(text) if text.chars().count() <= self.width);
        match value {
            Data::List(list) if self.is_list => {
                (list.is_empty() || !list.iter().all(is_text)).then_some("one or more strings")
            }
            _ if self.is_list => Some("a list of strings"),
            _ => (!is_text(value)).then_some("a string"),
        }
    }
}
