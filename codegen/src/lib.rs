//! Compiles EXPRESS (ISO 10303-11) schemas, with all their rules, to Rust.
//!
//! [`Generator`] writes a crate or, from a build script, modules. [`Diff`] compares two schemas,
//! and [`Diagram`] draws part of one.

// The pipeline that `generator` drives, stage by stage.
mod generator;
mod pipeline;

mod load;
mod parse;

mod ir;
mod resolve;

mod emit;

mod output;

// What feeds into it, and what else reads the IR.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod concept;
mod diagnostic;
mod diagram;
mod diff;
mod docs;
mod package;
mod preset;
mod report;
mod source;

pub use diagnostic::{Diagnostic, Error, Result};
pub use diagram::Diagram;
pub use diff::{Change, ChangeKind, Diff, DiffReport, Impact, Verdict};
pub use generator::Generator;
pub use output::Output;
pub use package::Package;
pub use report::{Report, Summary};
