//! Why a value is not of the type that was asked for. It is put into words last, by whoever knows
//! the attribute.

use crate::Data;
use crate::schema::Role;

/// Why a value is not of the type that was asked for.
pub struct Mismatch {
    /// The position of the member at fault in each list around it, innermost first.
    path: Vec<usize>,
    /// What is wrong with it. `None` if it is unset.
    fault: Option<String>,
}

impl Mismatch {
    pub(crate) fn new(wanted: &str, found: &Data) -> Self {
        let is_set = *found != Data::Unset;
        Self {
            path: Vec::new(),
            fault: is_set.then(|| format!("needs {wanted}, found {}", found.brief())),
        }
    }

    /// `fault` goes on from "it".
    pub(crate) fn other(fault: String) -> Self {
        Self {
            path: Vec::new(),
            fault: Some(fault),
        }
    }

    /// The same, as a fault of the list that has the value at `position`.
    pub(crate) fn in_member(mut self, position: usize) -> Self {
        self.path.push(position);
        self
    }

    /// `role` is that of the attribute, if the value came from one.
    pub(crate) fn describe(&self, role: Option<Role>) -> String {
        let members: Vec<_> = self
            .path
            .iter()
            .map(|at| format!("member {}", at + 1))
            .collect();
        let subject = if members.is_empty() {
            "it".to_owned()
        } else {
            members.join(" of ")
        };
        let fault = match (&self.fault, role) {
            (Some(fault), _) => fault,
            (None, _) if !members.is_empty() => "is unset ($)",
            (None, Some(Role::Explicit { optional: false })) => "is required, and is unset ($)",
            (None, Some(Role::Explicit { optional: true })) => {
                "is optional, and is unset ($); read it as an `Option`"
            }
            (None, _) => "has no value",
        };
        format!("{subject} {fault}")
    }
}
