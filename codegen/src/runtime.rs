//! The runtime's reader and validator, with which `diff` reads a model.
//!
//! They are compiled in from the sources that the generator carries anyway. Depending on the
//! runtime's crate would keep the generator from being installed from its package alone.

#![allow(
    dead_code,
    unused_imports,
    clippy::all,
    reason = "only a part of the runtime is used here"
)]

include!(concat!(env!("OUT_DIR"), "/runtime/modules.rs"));

pub use data::{Binary, Data};
pub use error::{Error, Result};
pub use finding::{Finding, FindingKind, Reading, Severity};
pub use logical::Logical;
pub use part21::ReadOptions;
pub use reference::Ref;
pub use validate::ValidateOptions;

type HashMap<K, V> = std::collections::HashMap<K, V, foldhash::fast::RandomState>;
type HashSet<K> = std::collections::HashSet<K, foldhash::fast::RandomState>;
