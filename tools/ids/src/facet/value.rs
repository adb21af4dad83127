//! A value of a model, as IDS compares it.

use std::fmt;

use ifc_materials::Logical;
use ifc_materials::view::UnitError;
use ifc_materials::view::{AnyValue, List};

use crate::constraint::{Constraint, Scalar};

pub enum Value<'m> {
    Unset,
    /// Text with no characters, a list with no members, or UNKNOWN. IDS takes these for no value.
    Empty,
    Plain(Scalar<'m>),
    /// An instance, a list or binary data. It is there, and equals nothing.
    Other(&'static str),
    IllFormed,
    /// A number whose unit cannot be read. It is there, and equals nothing.
    Unconvertible(f64, UnitError),
}

impl<'m> Value<'m> {
    /// `in_si` gives the number in SI.
    pub fn new(raw: AnyValue<'m>, in_si: impl FnOnce(f64) -> Result<f64, UnitError>) -> Self {
        if let Some(number) = raw.number() {
            return Self::of_number(raw, number, in_si(number));
        }
        match (raw.text(), raw.get::<Logical>()) {
            _ if raw.is_unset() => Self::Unset,
            _ if raw.is_ill_formed() => Self::IllFormed,
            (Some(""), _) | (_, Some(Logical::Unknown)) => Self::Empty,
            (Some(text), _) => Self::Plain(Scalar::Text(text)),
            (_, Some(truth)) => Self::Plain(Scalar::Boolean(truth == Logical::True)),
            _ if raw.entity().is_some() => Self::Other("an instance"),
            _ if raw.get::<List<AnyValue>>().is_some_and(|it| it.is_empty()) => Self::Empty,
            _ => Self::Other("a list or binary data"),
        }
    }

    fn of_number(raw: AnyValue, number: f64, in_si: Result<f64, UnitError>) -> Self {
        // Programs write `3` for a measure of `3.`.
        let is_real = raw
            .type_name()
            .is_some_and(|it| it.ends_with("Measure") || it == "IfcReal");
        let whole = raw.get::<i64>().filter(|_| !is_real);
        Self::Plain(match in_si {
            // To 15 digits, so that 300 mm is at most 0.3 m.
            Ok(si) if si != number => Scalar::Real(format!("{si:.14e}").parse().unwrap_or(si)),
            Ok(_) | Err(UnitError::UnknownMeasure(_)) => {
                whole.map_or(Scalar::Real(number), Scalar::Integer)
            }
            Err(error) => return Self::Unconvertible(number, error),
        })
    }

    pub fn keeps(&self, constraint: Option<&Constraint>) -> bool {
        match (self, constraint) {
            (Self::Unset | Self::Empty | Self::IllFormed, _) => false,
            (Self::Plain(scalar), Some(wanted)) => wanted.admits(*scalar),
            (_, wanted) => wanted.is_none(),
        }
    }

    pub fn is_unset(&self) -> bool {
        matches!(self, Self::Unset)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_str("not set"),
            Self::Empty => f.write_str("empty or unknown"),
            Self::Plain(scalar) => scalar.fmt(f),
            Self::Other(what) => f.write_str(what),
            Self::IllFormed => f.write_str("ill-formed"),
            Self::Unconvertible(number, error) => write!(f, "{number} of no known size: {error}"),
        }
    }
}
