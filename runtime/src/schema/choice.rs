//! Which of a crate's schemas reads a file, going by the name in its header.

use std::cmp::Reverse;

use super::Tables;

/// How near a schema's name is to the one in a header. Greater is nearer.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Closeness {
    is_same: bool,
    shared_words: usize,
    length: Reverse<usize>,
}

/// The schema called `wanted`, or else the one that shares the most of its version number:
/// `A4X3_RC2` is nearest to `A4X3_ADD2`, and `A4X1` to `A4`.
pub fn nearest(wanted: &str, known: &[&'static Tables]) -> Option<&'static Tables> {
    let wanted = words(wanted);
    let candidates = known.iter().filter_map(|&tables| {
        let closeness = closeness(&words(tables.name), &wanted)?;
        Some((closeness, tables))
    });
    let (_, tables) = candidates.max_by(|left, right| left.0.cmp(&right.0))?;
    Some(tables)
}

/// `None` if the names part before they have shared a number.
fn closeness(own: &[String], wanted: &[String]) -> Option<Closeness> {
    let pairs = own.iter().zip(wanted);
    let mut shared_words = pairs.take_while(|(left, right)| left == right).count();
    if shared_words < own.len() {
        let is_number = |word: &String| word.starts_with(|c: char| c.is_ascii_digit());
        shared_words = own[..shared_words].iter().rposition(is_number)? + 1;
    }
    Some(Closeness {
        is_same: own == wanted,
        shared_words,
        length: Reverse(own.len()),
    })
}

/// A header's schema name without its object identifier in braces.
pub fn bare_name(identifier: &str) -> &str {
    identifier.split('{').next().unwrap_or_default().trim()
}

/// Runs of letters and runs of digits.
fn words(name: &str) -> Vec<String> {
    let upper = bare_name(name).to_ascii_uppercase();
    let runs = upper.as_bytes().chunk_by(|left, right| {
        (left.is_ascii_digit() && right.is_ascii_digit())
            || (left.is_ascii_alphabetic() && right.is_ascii_alphabetic())
    });
    runs.filter(|run| run[0].is_ascii_alphanumeric())
        .map(|run| String::from_utf8_lossy(run).into())
        .collect()
}
