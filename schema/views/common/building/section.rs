//! The outline of a parameterized profile, and its area.

use std::fmt;

use super::shapes;
use super::units::UnitError;
use super::view::{IfcProfileDef, View};

/// The shape of a parameterized profile, in metres, before its `Position` places it.
#[derive(Clone, Debug, PartialEq)]
pub struct Section {
    /// The outer one, and that of any hole. Each runs anticlockwise.
    rings: Vec<Vec<Corner>>,
    /// How many times as tall it is as its rings are. An ellipse is a stretched circle.
    stretch: f64,
}

/// Why a profile has no [`Section`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum SectionError {
    /// A profile of this entity is not given by dimensions.
    NotParameterized(String),
    /// The dimension of this name is missing, ill-formed or negative.
    Dimension(&'static str),
    /// Its dimensions contradict each other, as a wall does that is thicker than its tube.
    Impossible,
    /// The model's units cannot be read.
    Unit(UnitError),
}

/// A corner of a polygon, and the radius that rounds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Corner {
    pub x: f64,
    pub y: f64,
    pub radius: f64,
}

/// How a ring changes direction at one of its corners.
struct Bend {
    corner: Corner,
    /// The direction in which the ring arrives, as an angle.
    heading: f64,
    /// Positive to the left.
    turn: f64,
}

impl IfcProfileDef<'_> {
    /// Its shape, if dimensions give that. `section()?.area()` is its area in m², fillets included.
    ///
    /// Fillets that are too large for their edge are shrunk until they fit.
    pub fn section(&self) -> Result<Section, SectionError> {
        let section = shapes::of(self.any())?;
        let area = section.area();
        if !area.is_finite() || area <= 0.0 {
            return Err(SectionError::Impossible);
        }
        Ok(section)
    }
}

impl Section {
    pub(crate) fn new(mut rings: Vec<Vec<Corner>>, stretch: f64) -> Self {
        for ring in &mut rings {
            ring.dedup_by(|next, last| next.x == last.x && next.y == last.y);
            shrink_fillets(ring);
        }
        Self { rings, stretch }
    }

    /// Its exact area in m².
    pub fn area(&self) -> f64 {
        let mut areas = self.rings.iter().map(|it| area_within(it));
        let outer = areas.next().unwrap_or_default();
        (outer - areas.sum::<f64>()) * self.stretch
    }

    /// Its outer boundary and then that of any hole, each as the points of an anticlockwise polygon.
    /// They enclose its exact area. Each chord of an arc spans at most `step` radians, or 0.001.
    pub fn polygons(&self, step: f64) -> Vec<Vec<[f64; 2]>> {
        let polygon = |ring: &Vec<Corner>| {
            let points = bends(ring).flat_map(|it| it.points(step.max(0.001)));
            points.map(|[x, y]| [x, y * self.stretch]).collect()
        };
        self.rings.iter().map(polygon).collect()
    }
}

fn bends(ring: &[Corner]) -> impl Iterator<Item = Bend> {
    ring.iter().enumerate().map(|(position, &corner)| {
        let before = ring[(position + ring.len() - 1) % ring.len()];
        let after = ring[(position + 1) % ring.len()];
        let [in_x, in_y] = [corner.x - before.x, corner.y - before.y];
        let [out_x, out_y] = [after.x - corner.x, after.y - corner.y];
        Bend {
            corner,
            heading: in_y.atan2(in_x),
            turn: (in_x * out_y - in_y * out_x).atan2(in_x * out_x + in_y * out_y),
        }
    })
}

impl Bend {
    /// How much of each of its two edges the fillet takes.
    fn reach(&self) -> f64 {
        self.corner.radius * (self.turn.abs() / 2.0).tan()
    }

    /// The area between the sharp corner and the fillet. It is negative where the fillet adds to the ring.
    fn area_cut(&self) -> f64 {
        self.corner.radius.powi(2) * ((self.turn / 2.0).tan() - self.turn / 2.0)
    }

    fn points(&self, step: f64) -> Vec<[f64; 2]> {
        let Corner { x, y, radius } = self.corner;
        if self.reach() == 0.0 {
            return vec![[x, y]];
        }
        let leftwards = radius * self.turn.signum();
        let (sine, cosine) = self.heading.sin_cos();
        let centre_x = x - self.reach() * cosine - leftwards * sine;
        let centre_y = y - self.reach() * sine + leftwards * cosine;
        let chords = (self.turn.abs() / step).ceil().max(3.0);
        // The inner points lie just so far outside the arc that the chords enclose its own area.
        let spanned = self.turn.abs() / chords;
        let inner = chords - 2.0;
        let widening = ((1.0 + inner * chords * spanned / spanned.sin()).sqrt() - 1.0) / inner;
        let point = |number: u32| {
            let angle = self.heading + self.turn * f64::from(number) / chords;
            let is_end = number == 0 || f64::from(number) == chords;
            let reach = if is_end {
                leftwards
            } else {
                leftwards * widening
            };
            [
                centre_x + reach * angle.sin(),
                centre_y - reach * angle.cos(),
            ]
        };
        (0..=chords as u32).map(point).collect()
    }
}

fn area_within(ring: &[Corner]) -> f64 {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    let twice: f64 = edges.map(|(from, to)| from.x * to.y - to.x * from.y).sum();
    twice / 2.0 - bends(ring).map(|it| it.area_cut()).sum::<f64>()
}

fn shrink_fillets(ring: &mut [Corner]) {
    let reaches: Vec<_> = bends(ring).map(|it| it.reach()).collect();
    let mut factors = vec![1.0_f64; ring.len()];
    for from in 0..ring.len() {
        let to = (from + 1) % ring.len();
        let length = (ring[to].x - ring[from].x).hypot(ring[to].y - ring[from].y);
        let fitting = length / (reaches[from] + reaches[to]);
        factors[from] = factors[from].min(fitting);
        factors[to] = factors[to].min(fitting);
    }
    for (corner, factor) in ring.iter_mut().zip(factors) {
        corner.radius *= factor;
    }
}

impl From<UnitError> for SectionError {
    fn from(error: UnitError) -> Self {
        Self::Unit(error)
    }
}

impl fmt::Display for SectionError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotParameterized(entity) => write!(f, "an {entity} is not given by dimensions"),
            Self::Dimension(name) => write!(f, "the profile has no usable {name}"),
            Self::Impossible => f.write_str("the profile's dimensions contradict each other"),
            Self::Unit(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for SectionError {}
