//! Checks building models against a client's requirements, in buildingSMART's IDS 1.0.
//!
//! ```
//! use ifc_ids::{Ids, Status};
//! use ifc_materials::AnyModel;
//!
//! let ids = Ids::parse(&std::fs::read("../../examples/walls.ids")?)?;
//! let checked = ids.check(&*AnyModel::open("../../examples/cottage.ifc")?, "cottage.ifc");
//! for failure in &checked.outcomes[0].failures {
//!     println!("{}: {}", failure.element, failure.reasons[0]);
//! }
//! assert_eq!(checked.outcomes[0].status, Status::Fail);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It takes the model of any crate that expressgen generated from IFC.

mod audit;
mod check;
mod constraint;
mod document;
mod facet;
mod outcome;
mod pattern;
mod read;
mod report;
mod words;

pub use self::document::{Ids, IdsError, Remark, Specification};
pub use self::outcome::{Checked, Element, Failure, Outcome, Reason, Status};
pub use self::report::{Format, Report};
