//! Putting names and lists into sentences.

const LONGEST_TEXT: usize = 120;
const MOST_LISTED: usize = 6;

pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_TEXT) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

/// Such as `a, b or c`. A long list is cut.
pub fn listed(mut items: Vec<String>, conjunction: &str) -> String {
    if items.len() > MOST_LISTED {
        let more = items.split_off(MOST_LISTED - 1).len();
        items.push(format!("{more} more"));
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
        None => "nothing".to_owned(),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// From 0 to 1, whatever the letter case. Only the start of a long name counts.
pub fn likeness(left: &str, right: &str) -> f64 {
    let [own, other] = [left, right].map(|text| {
        let start = text.chars().take(LONGEST_TEXT);
        String::from_iter(start.flat_map(char::to_lowercase))
    });
    strsim::normalized_damerau_levenshtein(&own, &other)
}

/// `; did you mean X?`, if one of the candidates is near enough.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    const NEAR: f64 = 0.7;

    let scored = candidates.into_iter().map(|it| (likeness(name, it), it));
    match scored.max_by(|left, right| left.0.total_cmp(&right.0)) {
        Some((score, best)) if score >= NEAR => format!("; did you mean {best}?"),
        _ => String::new(),
    }
}
