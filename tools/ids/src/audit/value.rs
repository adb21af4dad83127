//! Whether a constraint admits any value at all, and any of some type.

use super::vocabulary::Vocabulary;
use crate::constraint::{Constraint, Literal};
use crate::words::{quoted, suggestion};

/// Why no value of any type keeps it.
pub fn contradiction(constraint: &Constraint) -> Option<String> {
    let has_no_length = (constraint.fewest_characters.zip(constraint.most_characters))
        .is_some_and(|(fewest, most)| fewest > most);
    let has_no_range = (constraint.lower.iter().zip(&constraint.upper)).any(|(lower, upper)| {
        let ends = lower.value.real.zip(upper.value.real);
        ends.is_some_and(|(low, high)| {
            low > high || (low == high && !(lower.is_included && upper.is_included))
        })
    });
    (has_no_length || has_no_range).then(|| format!("nothing is {constraint}"))
}

/// Why no value keeps it that is of one of these types, as EXPRESS spells them.
pub fn misfit(constraint: &Constraint, types: &[&str], vocabulary: &Vocabulary) -> Option<String> {
    let mut reasons = Vec::new();
    for &name in types {
        let versions = vocabulary.defined_type(name);
        if versions.is_empty() {
            reasons.push(misfit_of(constraint, name, name, &[])?);
        }
        for info in versions {
            reasons.push(misfit_of(constraint, name, &info.built_on, &info.items)?);
        }
    }
    reasons.into_iter().next()
}

fn misfit_of(
    constraint: &Constraint,
    name: &str,
    built_on: &str,
    items: &[&str],
) -> Option<String> {
    let first_if_none = |fits: fn(&Literal) -> bool| {
        let first = constraint
            .choices
            .first()
            .filter(|_| !constraint.choices.iter().any(fits));
        first.map(|it| quoted(&it.text))
    };
    match built_on {
        "SELECT" | "GENERIC" => None,
        "STRING" => {
            let has_number = [&constraint.lower, &constraint.upper]
                .into_iter()
                .flatten()
                .any(|it| it.value.real.is_some());
            has_number.then(|| format!("an {name} is text, which a range of numbers never admits"))
        }
        "ENUMERATION" => (!items.iter().any(|it| constraint.admits_text(it))).then(|| {
            let hint = suggestion(constraint.sample(), items.iter().copied());
            format!("no item of {name} is {constraint}{hint}")
        }),
        "INTEGER" | "REAL" | "NUMBER" | "BOOLEAN" | "LOGICAL" if constraint.is_of_text() => Some(
            format!("a pattern or a length admits only text, which a value of {name} is not"),
        ),
        "INTEGER" => first_if_none(|it| it.integer().is_some())
            .map(|text| format!("{text} is no {name}; write a whole number with no point")),
        "REAL" | "NUMBER" => first_if_none(|it| it.real.is_some()).map(|text| {
            format!("{text} is no {name}; write a number such as 1234.5, in SI and with no unit")
        }),
        "BOOLEAN" | "LOGICAL" => first_if_none(|it| it.boolean().is_some())
            .map(|text| format!("{text} is no {name}; write true or false, in lower case")),
        _ => Some(format!("IDS cannot compare a value of {name}")),
    }
}
