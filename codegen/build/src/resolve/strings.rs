//! Strings that name types and roles. They are resolved now, so that no rule compares names when it runs.

use super::{Resolver, Symbol};
use crate::diagnostic::{did_you_mean, nearest};
use crate::ir::{Expr, ExprKind, Type, TypeName};
use crate::source::Span;

const BUILTIN_TYPES: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

impl Resolver<'_> {
    /// Resolves a string, or an aggregate of strings, that meets a TYPEOF.
    pub(super) fn resolve_type_names(&mut self, expr: &mut Expr) {
        if let ExprKind::Aggregate(members) = &mut expr.kind {
            for (member, _) in members {
                self.resolve_type_names(member);
            }
        } else if let Some(text) = expr.as_string() {
            expr.kind = ExprKind::TypeName(self.type_name(text, expr.span));
        }
    }

    fn type_name(&mut self, text: &str, span: Span) -> TypeName {
        let upper = text.to_ascii_uppercase();
        if BUILTIN_TYPES.contains(&&*upper) {
            return TypeName::Builtin(upper);
        }
        match self.qualified_symbol(&upper) {
            Some(Symbol::Entity(id)) => TypeName::Entity(id),
            Some(Symbol::Type(id)) => TypeName::Defined(id),
            _ => {
                self.report_missing(
                    &upper,
                    span,
                    "no value has this type, so the test is always FALSE",
                );
                TypeName::Missing(upper)
            }
        }
    }

    /// `SCHEMA.NAME`. Added rules serve several schemas, so there the prefix is free.
    fn qualified_symbol(&self, upper: &str) -> Option<Symbol> {
        let (prefix, name) = upper.rsplit_once('.').unwrap_or(("", upper));
        let here = &self.linked.units[self.scope.unit];
        let schema = match self.linked.schema_called(prefix) {
            Some(schema) => schema,
            None if here.is_added => self.linked.root,
            None => return None,
        };
        let unit = if schema == here.schema {
            self.linked.lookup(self.scope.unit, name)
        } else {
            self.linked.in_schema(schema, name)
        };
        self.symbols.get(&unit?).copied()
    }

    fn report_missing(&mut self, upper: &str, span: Span, consequence: &str) {
        let (prefix, name) = upper.rsplit_once('.').unwrap_or(("", upper));
        let home = self.linked.schema_called(prefix);
        let unit = home.and_then(|schema| self.linked.in_schema(schema, name));
        // It exists, and this schema did not import it.
        if unit.is_some_and(|unit| !self.symbols.contains_key(&unit)) {
            return;
        }
        let near = nearest(name, self.schema.type_names());
        let meant = near.and_then(|near| self.schema.find_entity(near));
        let suggestion = match self.schema.find_named(name) {
            Some(_) => Some(format!(
                "{}.{name}",
                self.schema.head.name.to_ascii_uppercase()
            )),
            None => near.map(str::to_owned),
        };
        let message = format!("`{}` does not exist: {consequence}", upper.escape_debug());
        // In a partial schema, FALSE would be a guess.
        let note = if self.schema.is_partial {
            self.notes.error(span, message)
        } else {
            self.misspelling(span, message, meant)
        };
        note.help = suggestion.map(|it| format!("did you mean `{it}`?"));
    }

    /// Resolves the role of a USEDIN, and gives the type of the users.
    pub(super) fn resolve_role(&mut self, role: &mut Expr) -> Type {
        const CONSEQUENCE: &str = "nothing plays this role, so USEDIN is always empty";
        let Some(upper) = role
            .as_string()
            .filter(|text| !text.is_empty())
            .map(str::to_ascii_uppercase)
        else {
            return Type::Any;
        };
        let (owner, name) = upper.rsplit_once('.').unwrap_or((&upper, ""));
        let Some(Symbol::Entity(entity)) = self.qualified_symbol(owner) else {
            self.report_missing(
                if owner.contains('.') { owner } else { &upper },
                role.span,
                CONSEQUENCE,
            );
            return Type::Any;
        };
        match self.schema.find_member(entity, name) {
            Some(member) => role.kind = ExprKind::Role(entity, member.origin),
            None => {
                let message = format!("`{}` does not exist: {CONSEQUENCE}", upper.escape_debug());
                let help = did_you_mean(name, self.schema.member_names(entity));
                self.defect(role.span, message).help = help;
            }
        }
        Type::Entity(entity)
    }
}
