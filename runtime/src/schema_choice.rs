//! Which of a crate's schemas reads a file, going by the name in its header.

use crate::schema::Tables;

/// The schema called `wanted`, or else the one that shares the most of its version number:
/// `A4X3_RC2` is nearest to `A4X3_ADD2`, and `A4X1` to `A4`.
pub fn nearest(wanted: &str, known: &[&'static Tables]) -> Option<&'static Tables> {
    let wanted = words(wanted);
    let closeness = |tables: &&'static Tables| {
        let own = words(tables.name);
        let shared = own.iter().zip(&wanted).take_while(|(left, right)| left == right).count();
        let version = own[..shared].iter().rposition(|word| word.starts_with(|c: char| c.is_ascii_digit()));
        let score = if shared == own.len() { shared } else { version? + 1 };
        Some((own == wanted, score, std::cmp::Reverse(own.len())))
    };
    known.iter().copied().filter(|tables| closeness(tables).is_some()).max_by_key(closeness)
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
    runs.filter(|run| run[0].is_ascii_alphanumeric()).map(|run| String::from_utf8_lossy(run).into()).collect()
}
