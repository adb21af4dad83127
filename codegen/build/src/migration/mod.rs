//! Maps between schemas.
//!
//! `lower` turns their expressions into functions of the source schema, so that they are resolved
//! and emitted as any others are. `link` then checks their names against both schemas, and `gaps`
//! lists the changes that no map covers.

mod fallback;
mod gaps;
mod link;
mod lower;

pub use self::gaps::gaps;
pub use self::link::link;
pub use self::lower::{Lowered, lower};
