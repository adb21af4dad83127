//! Holding a migration's result and report to its source, by their tokens alone.

use std::collections::HashSet;

use serde::Deserialize;

use super::tokens::{Records, Token};

/// The entities and attributes whose values `changed` writes in other words, and why that is the same data.
const REWORDED: [(&str, &str); 14] = [
    ("IfcActorRole.Role", "an item's spelling is corrected"),
    ("IfcBoundary", "-1 is TRUE, and FALSE is 0"),
    ("IfcCalendarDate", "numbers become a date's text"),
    ("IfcCoordinatedUniversalTimeOffset", "the same"),
    ("IfcDateAndTime", "the same"),
    ("IfcLocalTime", "the same"),
    ("Date", "a date's text becomes numbers"),
    ("Time", "the same"),
    ("Valid", "the same"),
    ("SubmittedOn", "the same"),
    ("ElectronicFormat", "a media type is joined or split"),
    (
        "IfcElectricApplianceType.PredefinedType",
        "an item is renamed",
    ),
    (
        "RepresentationType",
        "IFC4 has a new word for a mix of surfaces and solids",
    ),
    ("TrueNorth", "a direction of two dimensions takes its place"),
];

/// An entry of a report.
#[derive(Deserialize)]
pub struct Entry {
    action: String,
    pub subject: String,
    pub instances: Vec<u64>,
}

impl Entry {
    pub fn is_loss(&self) -> bool {
        self.action == "lost"
    }

    fn explains_a_missing_value(&self) -> bool {
        self.is_loss()
            || self.action == "dropped"
            || REWORDED.iter().any(|(it, _)| self.subject.contains(it))
    }
}

/// A value, whatever its spelling: `3` is `3.`, and `.RED.` is `'RED'`.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Value {
    Number(u64),
    Text(String),
    Instance(u64),
}

/// A line for each reference that has come to dangle, and for each value that went in silence.
pub fn check(source: &Records, result: &Records, entries: &[Entry]) -> Vec<String> {
    let mut faults = Vec::new();
    let dangling = |records: &Records| -> HashSet<u64> {
        let references = records.values().flatten().filter_map(Token::instance);
        references.filter(|it| !records.contains_key(it)).collect()
    };
    faults.extend(
        dangling(result)
            .difference(&dangling(source))
            .map(|it| format!("#{it} dangles")),
    );

    let explaining = entries.iter().filter(|it| it.explains_a_missing_value());
    let explained: HashSet<_> = explaining.flat_map(|it| &it.instances).collect();
    // A value may move to a new record, and one of a record that goes to any that changed.
    let is_new = |number: &u64| !source.contains_key(number);
    let has_changed = |number: &u64| source.get(number) != result.get(number);
    let in_new = values_where(result, is_new);
    let in_changed = values_where(result, has_changed);
    for (number, record) in source
        .iter()
        .filter(|(it, _)| has_changed(it) && !explained.contains(it))
    {
        let own: HashSet<_> = result
            .get(number)
            .into_iter()
            .flat_map(|it| values(it))
            .collect();
        let elsewhere = if result.contains_key(number) {
            &in_new
        } else {
            &in_changed
        };
        let has_moved_on = |value: &Value| match value {
            // What has gone answers for its own values, and a shape on a layer gives way to its items.
            Value::Instance(target) => {
                !result.contains_key(target)
                    || source[target]
                        .iter()
                        .filter_map(Token::instance)
                        .any(|it| own.contains(&Value::Instance(it)))
            }
            Value::Text(text) => own
                .iter()
                .any(|it| matches!(it, Value::Text(new) if new.contains(text))),
            Value::Number(_) => false,
        };
        let gone = values(record)
            .filter(|it| !own.contains(it) && !elsewhere.contains(it) && !has_moved_on(it));
        let losses: Vec<_> = gone.map(|it| format!("#{number} loses {it:?}")).collect();
        // What became a value of others is lost with theirs, and the report names it there.
        let went_with_holders = || {
            let holders = holders_of(source, *number);
            !result.contains_key(number)
                && !holders.is_empty()
                && holders.iter().all(|it| explained.contains(it))
        };
        if !losses.is_empty() && !went_with_holders() {
            faults.extend(losses);
        }
    }
    faults
}

fn holders_of(records: &Records, number: u64) -> Vec<u64> {
    let holding = records
        .iter()
        .filter(|(_, record)| record.iter().any(|it| it.instance() == Some(number)));
    holding.map(|(holder, _)| *holder).collect()
}

fn values_where(records: &Records, is_wanted: impl Fn(&u64) -> bool) -> HashSet<Value> {
    let wanted = records.iter().filter(|(number, _)| is_wanted(number));
    wanted.flat_map(|(_, record)| values(record)).collect()
}

fn values(record: &[Token]) -> impl Iterator<Item = Value> {
    record.iter().filter_map(|token| match token {
        Token::Integer(whole) => Some(Value::Number((*whole as f64).to_bits())),
        Token::Real(bits) => Some(Value::Number(*bits)),
        Token::Text(text) => Some(Value::Text(text.clone())),
        Token::Word(word) if word.starts_with('.') => Some(Value::Text(word.replace('.', ""))),
        Token::Word(_) => token.instance().map(Value::Instance),
        Token::Symbol(_) => None,
    })
}

#[test]
fn a_silent_loss_and_a_new_dangling_reference_are_found() {
    let word = |text: &str| Token::Word(text.to_owned());
    let source = Records::from([(1, vec![word(".RED."), word("#2")]), (2, Vec::new())]);
    let result = Records::from([(1, vec![word("#2")])]);
    assert_eq!(
        check(&source, &result, &[]),
        ["#2 dangles", "#1 loses Text(\"RED\")"]
    );
}
