//! Compiles EXPRESS (ISO 10303-11) schemas, with all their rules, to Rust.
//!
//! [`Generator`] writes a crate or, from a build script, modules. [`Diff`] compares two schemas, and
//! [`Diagram`] draws part of one. The package `expressgen-build` has the generator alone.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnostics;
mod diagram;
mod diff;

pub use diagram::Diagram;
pub use diff::{Change, ChangeKind, Diff, DiffReport, Impact, Place, Verdict};
use expressgen_build::internal::ir;
pub use expressgen_build::{
    Diagnostic, Error, Generator, Output, Package, Report, Result, Summary,
};
