//! Rules, and the compiled code behind them.
//!
//! A table must hold the functions that run its rules, so their signatures name the evaluator's
//! types. Nothing in this layer calls them.

use super::{EntityId, NameId};
use crate::Logical;
use crate::eval::{Cx, Value};

/// A compiled expression over `SELF`.
pub type Derive = for<'m> fn(Cx<'m>, &Value<'m>) -> Value<'m>;
/// A compiled WHERE rule over `SELF`.
pub type Check = for<'m> fn(Cx<'m>, &Value<'m>) -> Logical;

/// A compiled function, with its arguments in a slice.
pub type Function = for<'m> fn(Cx<'m>, &[Value<'m>]) -> Value<'m>;

/// A function that is a method of the view of its first parameter.
pub struct Method {
    /// The function's name in the schema.
    pub name: &'static str,
    /// How many parameters it has, with the first.
    pub arity: usize,
    /// The compiled function.
    pub run: Function,
}

/// A WHERE rule of an entity or a defined type.
pub struct Rule {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The expression as it is written.
    pub text: &'static str,
    pub(crate) parts: &'static [&'static str],
    pub(crate) inputs: &'static [NameId],
    /// The compiled expression.
    pub check: Check,
}

impl Rule {
    /// `label : text`, whose expression was compiled to `check`.
    pub const fn new(label: &'static str, text: &'static str, check: Check) -> Self {
        Self {
            label,
            text,
            parts: &[],
            inputs: &[],
            check,
        }
    }

    /// The same, with what findings show of a long rule: all of it in brief, and then each part
    /// that can fail.
    pub const fn in_parts(self, parts: &'static [&'static str]) -> Self {
        Self { parts, ..self }
    }

    /// The same, for a costly rule that reads nothing of its instance but these attributes.
    pub const fn reading(self, inputs: &'static [NameId]) -> Self {
        Self { inputs, ..self }
    }
}

/// A UNIQUE clause. Attributes are given as declaring entity and name.
pub struct Unique {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The parts of the key.
    pub attributes: &'static [(EntityId, NameId)],
}

/// A RULE. `run` passes a verdict on each clause, in order, to the context.
pub struct GlobalRule {
    /// The name that its findings give as their rule.
    pub name: &'static str,
    /// Whether offenders get a warning each, where the model would get one error.
    pub is_warning: bool,
    /// Its WHERE clauses.
    pub clauses: &'static [Clause],
    /// The compiled rule.
    pub run: for<'m> fn(Cx<'m>),
}

/// One WHERE clause of a global rule.
pub struct Clause {
    /// Its label, or one made from its position.
    pub label: &'static str,
    /// The expression as it is written.
    pub text: &'static str,
    /// As in [`Rule::in_parts`].
    pub parts: &'static [&'static str],
    /// The clause's remark, which a finding gives in place of its text.
    pub reason: &'static str,
}

/// A known defect of a rule. It changes no verdict, and goes on the findings that it explains.
pub struct Erratum {
    /// The rule, as findings name it.
    pub rule: &'static str,
    /// What is wrong with the schema.
    pub note: &'static str,
    /// Whether the defect is why the rule fails on this value. A global rule has no value.
    pub explains: Check,
}
