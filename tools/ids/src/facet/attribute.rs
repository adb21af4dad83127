//! An element's own attributes. Derived and inverse ones do not count, and nor do its type's.

use std::fmt;

use super::value::Value;
use super::{Standing, Subject, Test};
use crate::constraint::Constraint;
use crate::words::listed;

#[derive(Debug)]
pub struct AttributeFacet {
    pub name: Constraint,
    pub value: Option<Constraint>,
}

impl AttributeFacet {
    fn values<'m>(&self, subject: &Subject<'_, 'm>) -> Vec<(&'m str, Value<'m>)> {
        let mut values = Vec::new();
        for (name, raw) in subject.instance.attributes() {
            if !self.name.admits_text(name) {
                continue;
            }
            let in_si = |number| {
                subject
                    .units
                    .to_si(number, raw.type_name().unwrap_or_default())
            };
            // A subtype may derive it, and then the record has `*`.
            let is_star = raw.is_ill_formed() && subject.instance.is_blank(name);
            values.push((
                name,
                if is_star {
                    Value::Unset
                } else {
                    Value::new(raw, in_si)
                },
            ));
        }
        values
    }
}

impl Test for AttributeFacet {
    /// Of several attributes that have the name, one must have a value, and each value must fit.
    fn standing(&self, subject: &Subject) -> Standing {
        let values = self.values(subject);
        let mut filled = values
            .iter()
            .map(|it| &it.1)
            .filter(|it| it.keeps(None))
            .peekable();
        if values.iter().all(|it| it.1.is_unset()) {
            Standing::Lacks
        } else if filled.peek().is_some() && filled.all(|it| it.keeps(self.value.as_ref())) {
            Standing::Meets
        } else {
            Standing::Differs
        }
    }

    fn found(&self, subject: &Subject) -> String {
        let values = self.values(subject);
        if values.is_empty() {
            return format!("an {} has no such attribute", subject.instance.entity());
        }
        let each = values
            .iter()
            .map(|(name, value)| format!("its {name} is {value}"));
        listed(each.collect(), "and")
    }
}

impl fmt::Display for AttributeFacet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "have an attribute {}", self.name)?;
        self.value
            .iter()
            .try_for_each(|it| write!(f, " that is {it}"))
    }
}
