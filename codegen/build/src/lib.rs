//! Compiles EXPRESS (ISO 10303-11) schemas, with all their rules, to Rust.
//!
//! [`Generator`] writes a crate or, from a build script, modules. The package `expressgen` adds
//! the diff, the diagrams and the command line.

// The pipeline that `generator` drives, stage by stage. `internal` reaches into the hidden modules.
mod generator;
#[doc(hidden)]
mod pipeline;

mod load;
#[doc(hidden)]
mod parse;

#[doc(hidden)]
mod ir;
mod migration;
mod resolve;
mod typing;
mod view;

#[doc(hidden)]
mod emit;

mod output;

// What feeds into it.
mod catalogue;
#[doc(hidden)]
mod concept;
mod diagnostic;
mod docs;
mod package;
#[doc(hidden)]
mod preset;
mod report;
#[doc(hidden)]
mod source;

pub use diagnostic::{Diagnostic, Error, Result};
pub use generator::Generator;
pub use output::Output;
pub use package::Package;
pub use report::{Report, Summary};

/// What the package `expressgen` of the same version builds on. It is no part of the API.
#[doc(hidden)]
pub mod internal {
    pub use crate::concept::{Graph, check as check_concept, read as read_concepts};
    pub use crate::diagnostic::{Notes, did_you_mean};
    pub use crate::docs::from_remark;
    pub use crate::emit::catalogue::catalogue;
    pub use crate::emit::names::Names;
    pub use crate::emit::rust_type::array_length;
    pub use crate::parse::formatted;
    pub use crate::pipeline::{Inputs, on_deep_stack};
    pub use crate::source::{Sources, Span, files_under, read_bytes};

    pub mod ir {
        pub use crate::ir::*;
    }
}
