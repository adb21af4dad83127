//! Validation: every check on every instance, then the checks on the model as a whole.

mod cycles;
mod derived;
mod global;
mod group;
mod instance;
mod inverse;
mod listing;
mod options;
mod plan;
mod precedent;
mod report;
mod run;
mod select;
mod shape;
mod structure;
mod tasks;
mod unique;
mod value_rules;
mod whole;
mod workers;

pub use global::check_global_rule;
pub use listing::Findings;
pub use options::ValidateOptions;
pub use run::validate;
pub use unique::check_unique;
pub use value_rules::check_value;
pub use whole::{is_of_a_rule, validate_document};

use self::group::Groups;
use crate::Finding;
use crate::eval::Context;
use crate::store::Store;

/// What reading found in one record, and what the checks on that instance do.
pub fn check_one(store: &Store, index: u32) -> Vec<Finding> {
    let options = ValidateOptions::default();
    let plan = plan::Plan::new(store.tables, store.kind(index), &options);
    let problems = store.problems_in(index);
    let mut findings: Vec<_> = problems.map(|it| store.finding_of(it)).collect();
    let cx = Context::new(store);
    findings.extend(Groups::new(&cx, &options, &[]).check_one(index, &plan));
    findings
}
