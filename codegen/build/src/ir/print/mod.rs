//! Printing the IR as EXPRESS, with only the brackets that it needs.
//!
//! Two pieces of code that differ only in layout, remarks, letter case, the names of their
//! variables or the schema's name inside strings have the same canonical print.

mod algorithm;
mod expr;
#[cfg(test)]
mod tests;

use super::{Aggregate, Bound, EntityId, Schema, Subtypes, Type, VariableId};

pub struct Printer<'a> {
    schema: &'a Schema,
    style: Style,
    /// The variables in the order in which they were first printed.
    seen: Vec<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Plain,
    Canonical,
    /// For findings: strings do without the schema's name.
    Brief,
}

impl<'a> Printer<'a> {
    pub fn new(schema: &'a Schema) -> Self {
        Self {
            schema,
            style: Style::Plain,
            seen: Vec::new(),
        }
    }

    pub fn canonical(schema: &'a Schema) -> Self {
        Self {
            style: Style::Canonical,
            ..Self::new(schema)
        }
    }

    pub fn brief(schema: &'a Schema) -> Self {
        Self {
            style: Style::Brief,
            ..Self::new(schema)
        }
    }

    pub fn name(&self, name: &str) -> String {
        if self.style == Style::Canonical {
            name.to_ascii_uppercase()
        } else {
            name.to_owned()
        }
    }

    fn entity(&self, id: EntityId) -> String {
        self.name(&self.schema[id].head.name)
    }

    fn variable(&mut self, id: VariableId) -> String {
        if !self.seen.contains(&id) {
            self.seen.push(id);
        }
        if self.style == Style::Canonical {
            format!("v{}", self.rank(id))
        } else {
            self.schema[id].name.clone()
        }
    }

    /// How many variables were printed before this one was.
    fn rank(&self, id: VariableId) -> usize {
        self.seen.iter().take_while(|&&seen| seen != id).count()
    }

    pub fn ty(&mut self, ty: &Type) -> String {
        match ty {
            Type::Any => "GENERIC".into(),
            Type::Integer => "INTEGER".into(),
            Type::Real => "REAL".into(),
            Type::Number => "NUMBER".into(),
            Type::Boolean => "BOOLEAN".into(),
            Type::Logical => "LOGICAL".into(),
            Type::String { width, is_fixed } => self.sized("STRING", width, *is_fixed),
            Type::Binary { width, is_fixed } => self.sized("BINARY", width, *is_fixed),
            Type::Entity(id) => self.entity(*id),
            Type::Defined(id) => self.name(&self.schema[*id].head.name),
            Type::Aggregate(aggregate) => self.aggregate(aggregate),
        }
    }

    fn sized(&mut self, keyword: &str, width: &Bound, is_fixed: bool) -> String {
        let fixed = if is_fixed { " FIXED" } else { "" };
        match width {
            Bound::Open => format!("{keyword}{fixed}"),
            _ => format!("{keyword}({}){fixed}", self.bound(width)),
        }
    }

    fn aggregate(&mut self, aggregate: &Aggregate) -> String {
        let keyword = aggregate.kind.keyword();
        let lower = self.bound(&aggregate.lower);
        let upper = self.bound(&aggregate.upper);
        let optional = if aggregate.sparse { "OPTIONAL " } else { "" };
        let unique = if aggregate.unique { "UNIQUE " } else { "" };
        let element = self.ty(&aggregate.element);
        format!("{keyword} [{lower}:{upper}] OF {optional}{unique}{element}")
    }

    pub fn bound(&mut self, bound: &Bound) -> String {
        match bound {
            Bound::Open => "?".into(),
            Bound::At(value) => value.to_string(),
            Bound::Computed(expr) => self.expr(expr),
        }
    }

    /// Terms are sorted, since their order means nothing.
    pub fn subtypes(&self, constraint: &Subtypes) -> String {
        let sorted = |mut terms: Vec<String>, separator| {
            terms.sort();
            terms.join(separator)
        };
        let nested = |terms: &[Subtypes]| terms.iter().map(|it| self.subtypes(it)).collect();
        match constraint {
            Subtypes::Entity(id) => self.entity(*id),
            Subtypes::TotalOver(ids) => {
                let names = ids.iter().map(|&id| self.entity(id)).collect();
                format!("TOTAL_OVER({})", sorted(names, ", "))
            }
            Subtypes::OneOf(terms) => format!("ONEOF({})", sorted(nested(terms), ", ")),
            Subtypes::And(terms) => format!("({})", sorted(nested(terms), " AND ")),
            Subtypes::AndOr(terms) => format!("({})", sorted(nested(terms), " ANDOR ")),
        }
    }
}
