//! What compiled rules are made of: one dynamic [`Value`] and the operations of EXPRESS on it.
//!
//! No operation fails. Where EXPRESS gives no result, it is `?` or UNKNOWN.
//!
//! The budget, the caveats, the trace and the surroundings belong to the thread, and not to `Context`.
//! Generated code reaches them from operations on values and from helpers such as `range`, none of
//! which is given a context. The three official IFC schemas call those helpers on 372 lines, and
//! code that a release generated must keep compiling.

mod aggregate;
mod arithmetic;
mod assign;
mod attribute;
pub mod budget;
mod built;
mod by_type;
mod caveat;
mod compare;
pub mod concept;
mod context;
mod control;
mod convert;
mod counts;
mod declared;
mod distinct;
mod format;
mod holders;
mod like;
mod mapping;
mod memo;
mod once;
mod population;
mod query;
mod recent;
mod sets;
pub mod stack;
pub mod surroundings;
mod text;
pub mod trace;
mod type_of;
mod users;
mod value;

pub use assign::Step;
pub use budget::{nested, restated};
pub use caveat::defect;
pub use context::{ClauseVerdict, Context, Cx, Verdict};
pub use control::{forever, insert, range, remove};
pub use mapping::Remark;
pub use once::Once;
pub use trace::part;
pub use value::Value;
