//! What a name or a value must be: one value, or a restriction of XML Schema.

use std::cmp::Ordering;
use std::fmt;

use crate::pattern::Pattern;
use crate::words::{listed, quoted};

/// Two reals are equal within this share of the wanted one, plus this much.
const TOLERANCE: f64 = 1e-6;

/// A value must keep each part of it that is there.
#[derive(Clone, Debug, Default)]
pub struct Constraint {
    /// One of these. A simple value is a list of one.
    pub choices: Vec<Literal>,
    /// One of these.
    pub patterns: Vec<Pattern>,
    pub lower: Option<Limit>,
    pub upper: Option<Limit>,
    pub fewest_characters: Option<usize>,
    pub most_characters: Option<usize>,
}

/// Text in the IDS, which is read as whatever the model's value is.
#[derive(Clone, Debug)]
pub struct Literal {
    pub text: String,
    pub real: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Limit {
    pub value: Literal,
    pub is_included: bool,
}

/// A value of a model, in SI.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar<'m> {
    Text(&'m str),
    Integer(i64),
    Real(f64),
    Boolean(bool),
}

impl Literal {
    pub fn new(text: &str) -> Self {
        // Rust also reads words such as `infinity`.
        let has_only_digits = !text.contains(|c: char| c.is_alphabetic() && !"eE".contains(c));
        let is_number = has_only_digits || text.ends_with("INF");
        Self {
            text: text.to_owned(),
            real: text.trim().parse().ok().filter(|_| is_number),
        }
    }

    pub fn integer(&self) -> Option<i64> {
        self.text.trim().parse().ok()
    }

    pub fn boolean(&self) -> Option<bool> {
        match self.text.trim() {
            "true" | "1" => Some(true),
            "false" | "0" => Some(false),
            _ => None,
        }
    }

    fn equals(&self, value: Scalar) -> bool {
        match value {
            Scalar::Text(text) => self.text == text,
            Scalar::Integer(whole) => self.integer() == Some(whole),
            Scalar::Boolean(truth) => self.boolean() == Some(truth),
            Scalar::Real(real) => self.real.is_some_and(|wanted| {
                // The last term keeps a value that is written right on the edge inside.
                let margin = (wanted.abs() + 1.0) * (TOLERANCE + 4.0 * f64::EPSILON);
                (real - wanted).abs() <= margin
            }),
        }
    }

    /// How a value stands to this. Dates and times are in order as text.
    fn order_of(&self, value: Scalar) -> Option<Ordering> {
        match (value, self.real) {
            (Scalar::Integer(whole), Some(limit)) => (whole as f64).partial_cmp(&limit),
            (Scalar::Real(real), Some(limit)) => real.partial_cmp(&limit),
            (Scalar::Text(text), None) if text.starts_with(|c: char| c.is_ascii_digit()) => {
                Some(text.cmp(&self.text))
            }
            _ => None,
        }
    }
}

impl Limit {
    /// `side` is how a value that is well within it stands to it.
    fn admits(&self, value: Scalar, side: Ordering) -> bool {
        let order = self.value.order_of(value);
        order == Some(side) || (self.is_included && order == Some(Ordering::Equal))
    }
}

impl Constraint {
    pub fn of_text(text: &str) -> Self {
        Self {
            choices: vec![Literal::new(text)],
            ..Self::default()
        }
    }

    pub fn admits(&self, value: Scalar) -> bool {
        let is_chosen = self.choices.is_empty() || self.choices.iter().any(|it| it.equals(value));
        is_chosen
            && self
                .lower
                .iter()
                .all(|it| it.admits(value, Ordering::Greater))
            && self.upper.iter().all(|it| it.admits(value, Ordering::Less))
            && match value {
                Scalar::Text(text) => self.has_form(text),
                _ => !self.is_of_text(),
            }
    }

    pub fn admits_text(&self, text: &str) -> bool {
        self.admits(Scalar::Text(text))
    }

    fn has_form(&self, text: &str) -> bool {
        let length = || text.chars().count();
        (self.patterns.is_empty() || self.patterns.iter().any(|it| it.matches(text)))
            && self.fewest_characters.is_none_or(|it| length() >= it)
            && self.most_characters.is_none_or(|it| length() <= it)
    }

    /// Whether it has a part that only text can keep.
    pub fn is_of_text(&self) -> bool {
        !self.patterns.is_empty()
            || self.fewest_characters.is_some()
            || self.most_characters.is_some()
    }

    /// Some text that is like what it admits, to find the nearest name by.
    pub fn sample(&self) -> &str {
        let choice = self.choices.first().map(|it| &it.text);
        choice
            .or(self.patterns.first().map(|it| &it.text))
            .map_or("", |it| it)
    }
}

/// Such as `"Brick" or "Stone"`, or `at least 3 and below 5`.
impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = Vec::new();
        if !self.choices.is_empty() {
            parts.push(listed(
                self.choices.iter().map(|it| quoted(&it.text)).collect(),
                "or",
            ));
        }
        if !self.patterns.is_empty() {
            let patterns = self.patterns.iter().map(|it| quoted(&it.text));
            parts.push(format!("like {}", listed(patterns.collect(), "or")));
        }
        for (limit, words) in [
            (&self.lower, ["above", "at least"]),
            (&self.upper, ["below", "at most"]),
        ] {
            let phrase =
                |it: &Limit| format!("{} {}", words[usize::from(it.is_included)], it.value.text);
            parts.extend(limit.as_ref().map(phrase));
        }
        parts.extend(match (self.fewest_characters, self.most_characters) {
            (Some(fewest), Some(most)) if fewest == most => Some(format!("of {most} characters")),
            (Some(fewest), Some(most)) => Some(format!("of {fewest} to {most} characters")),
            (Some(fewest), None) => Some(format!("of at least {fewest} characters")),
            (None, Some(most)) => Some(format!("of at most {most} characters")),
            (None, None) => None,
        });
        if parts.is_empty() {
            return f.write_str("of any form");
        }
        f.write_str(&parts.join(" and "))
    }
}

impl fmt::Display for Scalar<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(&quoted(text)),
            Self::Integer(whole) => whole.fmt(f),
            Self::Real(real) => real.fmt(f),
            Self::Boolean(truth) => truth.fmt(f),
        }
    }
}
