//! What measuring one model needs: its units, the shapes that it shares, and a limit on work.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::fmt;

use expressgen_runtime::view::Readable;
use glam::DVec3;
use ifc_materials::view::{AnyEntity, List, UnitError, Units};
use ifc_materials::{Ref, UntypedModel};

use super::body::Piece;

/// The most steps that one element may take. A point that is read or made is one step, and a
/// triangle that goes into a boolean is ten.
pub const MOST_WORK: usize = 20_000_000;

/// How deep shapes, profiles and curves may be nested. It is also what ends a cycle.
const DEEPEST: u32 = 32;

/// Why an element has no measured volume.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Unmeasured {
    /// It has no representation that is called Body.
    NoBody,
    /// Its shape uses this entity, which is not measured.
    Unsupported(String),
    /// The faces of this instance do not enclose a solid.
    Open(String),
    /// An instance lacks a usable value.
    IllFormed {
        /// The instance.
        instance: String,
        /// The attribute, or what is wrong.
        fault: String,
    },
    /// Its shape is nested in itself, or takes more than [`MOST_WORK`].
    TooComplex,
    /// An opening or a boolean could not be cut out.
    BooleanFailed,
    /// Nothing is left of it, or its volume is no finite number.
    Degenerate,
    /// The model's units cannot be read.
    Unit(UnitError),
}

pub type Result<T> = std::result::Result<T, Unmeasured>;

pub struct Reader {
    metres: std::result::Result<f64, UnitError>,
    radians: std::result::Result<f64, UnitError>,
    work: Cell<usize>,
    depth: Cell<u32>,
    /// The pieces of each map and item that is shared, so that it is measured once.
    pub(super) shared: RefCell<HashMap<Ref, Vec<Piece>>>,
    /// The numbers of those items, in order.
    pub(super) shared_items: OnceCell<Vec<u64>>,
}

impl Reader {
    pub fn new(model: &UntypedModel) -> Self {
        let units = Units::of(model);
        Self {
            metres: units.metres(1.0),
            radians: units.to_si(1.0, "IfcPlaneAngleMeasure"),
            work: Cell::new(0),
            depth: Cell::new(0),
            shared: RefCell::default(),
            shared_items: OnceCell::new(),
        }
    }

    pub(super) fn start_element(&self) {
        self.work.set(0);
    }

    pub(super) fn spend(&self, steps: usize) -> Result<()> {
        self.work.set(self.work.get().saturating_add(steps));
        if self.work.get() > MOST_WORK {
            return Err(Unmeasured::TooComplex);
        }
        Ok(())
    }

    /// Runs `read` one level deeper.
    pub(super) fn nested<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<T> {
        // Enough that a shape which doubles at each level is stopped soon.
        self.spend(20)?;
        if self.depth.get() == DEEPEST {
            return Err(Unmeasured::TooComplex);
        }
        self.depth.set(self.depth.get() + 1);
        let result = read();
        self.depth.set(self.depth.get() - 1);
        result
    }

    pub(super) fn metres(&self) -> Result<f64> {
        self.metres.clone().map_err(Unmeasured::Unit)
    }

    pub(super) fn radians(&self) -> Result<f64> {
        self.radians.clone().map_err(Unmeasured::Unit)
    }

    /// A length that must be more than 0.
    pub(super) fn length(&self, instance: AnyEntity, attribute: &str) -> Result<f64> {
        let length = required::<f64>(instance, attribute)? * self.metres()?;
        if length <= 0.0 {
            return Err(ill_formed(instance, attribute));
        }
        Ok(length)
    }

    pub(super) fn point(&self, point: AnyEntity) -> Result<DVec3> {
        self.spend(1)?;
        Ok(vector(point, "Coordinates")? * self.metres()?)
    }

    /// Those of an `IfcCartesianPointList`.
    pub(super) fn point_list(&self, list: AnyEntity) -> Result<Vec<DVec3>> {
        let metres = self.metres()?;
        let rows = required::<List<List<f64>>>(list, "CoordList")?;
        let points = rows
            .map(|it| Some(padded(it)? * metres))
            .collect::<Option<Vec<_>>>();
        let read = points.ok_or_else(|| ill_formed(list, "CoordList"))?;
        self.spend(read.len())?;
        Ok(read)
    }
}

pub fn required<'m, T: Readable<'m>>(instance: AnyEntity<'m>, attribute: &str) -> Result<T> {
    instance
        .get(attribute)
        .ok_or_else(|| ill_formed(instance, attribute))
}

/// `None` if it is unset or the entity lacks it. One that is ill-formed is an error.
pub fn optional<'m, T: Readable<'m>>(
    instance: AnyEntity<'m>,
    attribute: &str,
) -> Result<Option<T>> {
    match instance.get(attribute) {
        None if !instance.is_blank(attribute) => Err(ill_formed(instance, attribute)),
        value => Ok(value),
    }
}

/// The instances in a list. A member that is missing from the file is an error, and is not passed over.
pub fn members<'m>(instance: AnyEntity<'m>, attribute: &str) -> Result<Vec<AnyEntity<'m>>> {
    let listed = required::<List<Option<AnyEntity>>>(instance, attribute)?;
    listed
        .collect::<Option<_>>()
        .ok_or_else(|| ill_formed(instance, attribute))
}

pub fn vector(instance: AnyEntity, attribute: &str) -> Result<DVec3> {
    padded(required(instance, attribute)?).ok_or_else(|| ill_formed(instance, attribute))
}

/// One of two dimensions lies in the plane z = 0.
fn padded(mut numbers: List<f64>) -> Option<DVec3> {
    Some(DVec3::new(
        numbers.next()?,
        numbers.next()?,
        numbers.next().unwrap_or(0.0),
    ))
}

pub fn ill_formed(instance: AnyEntity, attribute: &str) -> Unmeasured {
    Unmeasured::IllFormed {
        instance: instance.to_string(),
        fault: format!("it has no usable {attribute}"),
    }
}

pub fn unsupported(instance: AnyEntity) -> Unmeasured {
    Unmeasured::Unsupported(instance.entity().to_owned())
}

impl fmt::Display for Unmeasured {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoBody => f.write_str("it has no Body"),
            Self::Unsupported(entity) => write!(f, "an {entity} is not measured"),
            Self::Open(instance) => write!(f, "the faces of {instance} are not closed"),
            Self::IllFormed { instance, fault } => write!(f, "{instance}: {fault}"),
            Self::TooComplex => f.write_str("its shape is cyclic, or too complex to measure"),
            Self::BooleanFailed => f.write_str("an opening or a cut could not be subtracted"),
            Self::Degenerate => f.write_str("its shape encloses nothing"),
            Self::Unit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Unmeasured {}
