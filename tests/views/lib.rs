//! The handwritten views beside the generated ones, as the generator lays them out in a crate.
//!
//! Nothing uses this crate. With it, `cargo check -p handwritten-views` and an editor show errors
//! in the files that you edit, and not in their copies.

#[path = "../../schema/views/common/mod.rs"]
mod common;
#[path = "../../schema/views/ifc4/mod.rs"]
mod ifc4;
#[rustfmt::skip]
#[path = "../../generated/src/view/declared.rs"]
mod view;

pub use self::common::*;
pub use self::ifc4::*;
pub use self::view::*;
