//! Expressions of a wanted type. Each stands in brackets where it needs them.

use super::world::{Body, Type, Variable, World};

impl World {
    /// `depth` is how many operators may still be nested.
    pub fn expression(&mut self, wanted: &Type, depth: usize) -> String {
        let reading = match self.dice.u32(..12) {
            0..5 => self.place_of(wanted),
            5..8 if depth > 0 => self.function_call(wanted, depth - 1),
            8 if depth > 0 && self.one_in(2) => {
                let first = self.expression(wanted, depth - 1);
                Some(format!(
                    "NVL({first}, {})",
                    self.expression(wanted, depth - 1)
                ))
            }
            9 if self.one_in(6) => Some("?".to_owned()),
            _ => None,
        };
        reading.unwrap_or_else(|| self.made(&self.underlying(wanted), depth))
    }

    /// The variables in scope, and their attributes, members and characters.
    pub fn places(&self) -> Vec<Variable> {
        let mut places = self.variables.clone();
        for _ in 0..2 {
            let parts: Vec<_> = places.iter().flat_map(|it| self.parts_of(it)).collect();
            places.extend(parts);
        }
        places
    }

    fn parts_of(&self, whole: &Variable) -> Vec<Variable> {
        let part = |qualifier: String, ty: Type, is_assignable: bool| Variable {
            name: format!("{}{qualifier}", whole.name),
            ty,
            is_assignable: whole.is_assignable && is_assignable,
        };
        match self.underlying(&whole.ty) {
            Type::Aggregate(_, member) => vec![part("[1]".to_owned(), *member, true)],
            Type::Text if !whole.name.ends_with(']') => {
                vec![part("[1:2]".to_owned(), Type::Text, true)]
            }
            Type::Entity(entity) => {
                let attributes = self.attributes_of(entity).into_iter();
                let qualified = attributes.map(|(owner, it)| {
                    let qualifier = format!("\\{}.{}", self.entities[owner].name, it.name);
                    part(qualifier, it.ty, it.is_explicit)
                });
                qualified.collect()
            }
            _ => Vec::new(),
        }
    }

    fn place_of(&mut self, wanted: &Type) -> Option<String> {
        let mut places = self.places();
        places.retain(|it| self.fits(&it.ty, wanted));
        Some(self.any_of(&places)?.name)
    }

    fn function_call(&mut self, wanted: &Type, depth: usize) -> Option<String> {
        let mut functions = self.algorithms.clone();
        functions.retain(|it| it.result.as_ref().is_some_and(|ty| self.fits(ty, wanted)));
        let function = self.any_of(&functions)?;
        if function.parameters.is_empty() {
            return Some(function.name);
        }
        let arguments = function
            .parameters
            .iter()
            .map(|it| self.expression(&it.ty, depth));
        Some(format!(
            "{}({})",
            function.name,
            Vec::from_iter(arguments).join(", ")
        ))
    }

    fn made(&mut self, wanted: &Type, depth: usize) -> String {
        let inner = depth.saturating_sub(1);
        match wanted {
            Type::Integer if depth > 0 => self.integer(inner),
            Type::Real if depth > 0 && self.one_in(3) => {
                format!(
                    "{}({})",
                    self.word(&["SQRT", "ABS", "TAN"]),
                    self.expression(wanted, inner)
                )
            }
            Type::Real if depth > 0 => self.operation(wanted, &["+", "/", "**"], inner),
            Type::Logical if depth > 0 => self.logical(inner),
            Type::Text | Type::Binary if depth > 0 => self.operation(wanted, &["+"], inner),
            Type::Integer => self.word(&["0", "1", "(-2)", "5000000000"]).to_owned(),
            Type::Real => self
                .word(&["0.5", "(-1.E9)", "PI", "3.14159", "1"])
                .to_owned(),
            Type::Logical => self.word(&["TRUE", "FALSE", "UNKNOWN"]).to_owned(),
            Type::Text => self
                .word(&["''", "'a''b'", r#"'"{\}'"#, "\"0000202E\""])
                .to_owned(),
            Type::Binary => "%101".to_owned(),
            Type::Entity(entity) => self.constructed(*entity, depth),
            Type::Defined(at) => self.choice(*at, inner),
            Type::Aggregate(_, member) => self.aggregate(wanted, member, depth),
        }
    }

    fn operation(&mut self, operands: &Type, operators: &[&'static str], depth: usize) -> String {
        let left = self.expression(operands, depth);
        let right = self.expression(operands, depth);
        format!("({left} {} {right})", self.word(operators))
    }

    fn integer(&mut self, depth: usize) -> String {
        match self.dice.u32(..4) {
            0 => format!("(-{})", self.expression(&Type::Integer, depth)),
            1 => {
                let ty = self.any_aggregate();
                let function = self.word(&["SIZEOF", "HIINDEX", "LOBOUND", "HIBOUND"]);
                format!("{function}({})", self.expression(&ty, depth))
            }
            _ => self.operation(&Type::Integer, &["+", "-", "*", "DIV", "MOD"], depth),
        }
    }

    fn logical(&mut self, depth: usize) -> String {
        let ty = self.any_type();
        match (self.dice.u32(..10), self.any_named_type()) {
            (0, _) => format!("(NOT {})", self.expression(&Type::Logical, depth)),
            (1, _) => format!("EXISTS({})", self.expression(&ty, depth)),
            (2, _) => self.operation(&ty, &["=", "<>", ":=:", ":<>:"], depth),
            (3, _) => self.operation(&Type::Real, &["<", ">="], depth),
            (4, _) => format!("{{0 < {} <= 9}}", self.expression(&Type::Integer, depth)),
            (5, Some(named)) => {
                let name = format!("{}.{}", self.schema, self.spelled(&named)).to_ascii_uppercase();
                format!("('{name}' IN TYPEOF({}))", self.expression(&ty, depth))
            }
            (6, _) => {
                let list = Type::Aggregate("LIST".to_owned(), ty.clone().into());
                format!(
                    "({} IN {})",
                    self.expression(&ty, depth),
                    self.expression(&list, depth)
                )
            }
            (7, _) => {
                let list = Type::Aggregate("LIST".to_owned(), ty.clone().into());
                format!(
                    "(SIZEOF({}) {})",
                    self.query(&list, &ty, depth),
                    self.word(&["= 0", "> 0", "= 2"])
                )
            }
            _ => self.operation(&Type::Logical, &["AND", "OR", "XOR"], depth),
        }
    }

    fn constructed(&mut self, entity: usize, depth: usize) -> String {
        // An entity may have an attribute of its own type.
        let Some(inner) = depth.checked_sub(1) else {
            return "?".to_owned();
        };
        let mut parts = Vec::new();
        for part in self.entities[entity].lineage.clone() {
            let mut attributes = self.entities[part].attributes.clone();
            attributes.retain(|it| it.is_explicit);
            let values = attributes
                .iter()
                .map(|it| self.expression(&it.ty, inner.min(1)));
            let values = Vec::from_iter(values).join(", ");
            parts.push(format!("{}({values})", self.entities[part].name));
        }
        format!("({})", parts.join(" || "))
    }

    /// An item of an enumeration, or a member of a select.
    fn choice(&mut self, at: usize, depth: usize) -> String {
        match &self.types[at].body {
            Body::Enumeration(items) => {
                let item = items[self.dice.usize(..items.len())].clone();
                if self.one_in(2) {
                    item
                } else {
                    format!("{}.{item}", self.types[at].name)
                }
            }
            Body::Select(members) => {
                let member = members[self.dice.usize(..members.len())].clone();
                self.expression(&member, depth)
            }
            Body::Alias(inner) => self.expression(&inner.clone(), depth),
        }
    }

    fn aggregate(&mut self, whole: &Type, member: &Type, depth: usize) -> String {
        let Some(inner) = depth.checked_sub(1) else {
            return "[]".to_owned();
        };
        match self.dice.u32(..5) {
            0 => self.query(whole, member, inner),
            1 => self.operation(whole, &["+"], inner),
            2 => format!("[{} : 2]", self.expression(member, inner)),
            _ => format!(
                "[{}]",
                self.several(3, |this| this.expression(member, inner))
                    .join(", ")
            ),
        }
    }

    fn query(&mut self, whole: &Type, member: &Type, depth: usize) -> String {
        let source = self.expression(whole, depth);
        let name = self.name();
        let condition = self.scoped(|this| {
            this.variables.push(Variable {
                name: name.clone(),
                ty: member.clone(),
                is_assignable: false,
            });
            this.expression(&Type::Logical, depth + 1)
        });
        format!("QUERY({name} <* {source} | {condition})")
    }
}
