//! How much of each material is in a building model, and where each figure came from.
//!
//! ```
//! use ifc_materials::AnyModel;
//! use ifc_takeoff::{Factors, Key, Takeoff};
//!
//! let model = AnyModel::open("../../examples/cottage.ifc")?;
//! let takeoff = Takeoff::of(&model, "cottage.ifc", &Factors::default());
//! for total in takeoff.totals(&[Key::Material]) {
//!     println!("{}: {:?} m³", total.keys[0], total.volume.known);
//! }
//! assert_eq!(takeoff.gaps().no_volume, 0);
//! # Ok::<(), ifc_materials::Error>(())
//! ```
//!
//! Everything is in SI, and what is not known is `None`.

mod assembly;
mod element;
mod factors;
mod geometry;
mod layers;
mod report;
mod shares;
mod stated;
mod takeoff;
mod totals;

pub use self::element::{Element, Layer, Part, Sharing};
pub use self::factors::{Factors, FactorsError};
pub use self::geometry::{MOST_WORK, Unmeasured};
pub use self::report::{Format, Report};
pub use self::takeoff::Takeoff;
pub use self::totals::{Gaps, Key, Sum, Total};
