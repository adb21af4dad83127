//! Compiles EXPRESS (ISO 10303-11) schemas, with all their rules, to Rust.
//!
//! [`Generator`] writes a crate or, from a build script, modules. `Diff` compares two schemas, and
//! `Diagram` draws part of one. The package `expressgen-build` has the generator alone.

#![cfg_attr(
    not(full),
    allow(dead_code, unused_imports, reason = "the other package uses them")
)]

// The pipeline that `generator` drives, stage by stage.
mod generator;
mod pipeline;

mod load;
mod parse;

mod ir;
mod resolve;
mod view;

mod emit;

mod migration;
mod output;

// What feeds into it.
mod concept;
mod diagnostic;
mod docs;
mod package;
mod preset;
mod report;
mod source;

// What else reads the IR.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(full)]
mod diagram;
#[cfg(full)]
mod diff;
#[cfg(full)]
mod runtime;

pub use diagnostic::{Diagnostic, Error, Result};
#[cfg(full)]
pub use diagram::Diagram;
#[cfg(full)]
pub use diff::{Change, ChangeKind, Diff, DiffReport, Impact, Verdict};
pub use generator::Generator;
pub use output::Output;
pub use package::Package;
pub use report::{Report, Summary};
