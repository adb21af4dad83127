//! Curves, as chains of points.

use std::f64::consts::TAU;

use glam::{DAffine3, DMat3, DVec3};
use ifc_materials::view::{AnyEntity, AnyValue, List};

use super::placement::{axes, direction};
use super::reader::{Reader, Result, ill_formed, members, optional, required, unsupported};

/// The widest angle that one chord spans, in radians.
const STEP: f64 = 0.1;

/// Points that are nearer than this many metres are one.
pub const NEAR: f64 = 1e-7;

/// Points along a curve, each with the curve's parameter there.
#[derive(Default)]
pub struct Path {
    pub points: Vec<DVec3>,
    parameters: Vec<f64>,
}

/// A point of an arc on the unit circle.
pub struct ArcPoint {
    /// How far along the arc it is, from 0 to 1.
    pub share: f64,
    pub radius: f64,
}

/// The ends of an arc, and points between them that lie just so far outside it that the chords
/// enclose the arc's own area. So a polygon's area is the closed form.
pub fn arc_points(sweep: f64) -> impl Iterator<Item = ArcPoint> {
    let chords = (sweep.abs() / STEP).ceil().clamp(3.0, 200.0);
    let angle = (sweep.abs() / chords).max(1e-6);
    let inner = chords - 2.0;
    let radius = ((1.0 + inner * chords * angle / angle.sin()).sqrt() - 1.0) / inner;
    let last = chords as u32;
    (0..=last).map(move |number| ArcPoint {
        share: f64::from(number) / chords,
        radius: if number % last == 0 { 1.0 } else { radius },
    })
}

impl Path {
    /// Each segment adds 1 to the parameter.
    pub fn through(points: Vec<DVec3>) -> Self {
        let parameters = (0..points.len()).map(|it| it as f64).collect();
        Self { points, parameters }
    }

    /// An arc of the unit circle, moved and stretched by `frame`. Its parameter grows by `span`.
    pub fn arc(frame: DAffine3, start: f64, sweep: f64, span: f64) -> Self {
        let mut path = Self::default();
        for ArcPoint { share, radius } in arc_points(sweep) {
            let (sine, cosine) = (start + share * sweep).sin_cos();
            path.points
                .push(frame.transform_point3(DVec3::new(cosine, sine, 0.0) * radius));
            path.parameters.push(share * span);
        }
        path
    }

    fn span(&self) -> f64 {
        self.parameters.last().copied().unwrap_or(0.0)
    }

    fn reverse(&mut self) {
        let span = self.span();
        self.points.reverse();
        self.parameters = self.parameters.iter().rev().map(|it| span - it).collect();
    }

    fn append(&mut self, next: Self) {
        let span = self.span();
        self.points.extend(next.points);
        self.parameters
            .extend(next.parameters.into_iter().map(|it| span + it));
    }

    /// The points from one parameter to another, as far as the curve reaches.
    pub fn between(&self, start: f64, end: f64) -> Vec<DVec3> {
        let mut points = Vec::new();
        for (ends, range) in self.points.windows(2).zip(self.parameters.windows(2)) {
            let [from, to] = [range[0].max(start), range[1].min(end)];
            if from < to {
                let at = |parameter: f64| {
                    ends[0].lerp(ends[1], (parameter - range[0]) / (range[1] - range[0]))
                };
                points.extend([at(from), at(to)]);
            }
        }
        points
    }
}

impl Reader {
    pub(super) fn path(&self, curve: AnyEntity) -> Result<Path> {
        let path = self.nested(|| match curve.entity() {
            "IfcPolyline" => {
                let points = members(curve, "Points")?
                    .into_iter()
                    .map(|it| self.point(it));
                Ok(Path::through(points.collect::<Result<_>>()?))
            }
            "IfcIndexedPolyCurve" => self.indexed(curve),
            "IfcCompositeCurve" | "Ifc2DCompositeCurve" => self.composite(curve),
            "IfcTrimmedCurve" => self.trimmed(curve),
            "IfcCircle" | "IfcEllipse" => Ok(Path::arc(
                self.conic(curve)?,
                0.0,
                TAU,
                TAU / self.radians()?,
            )),
            _ if curve.is_a("IfcBSplineCurveWithKnots") => self.spline(curve).map(Path::through),
            _ => Err(unsupported(curve)),
        })?;
        self.spend(path.points.len())?;
        Ok(path)
    }

    /// From the unit circle to a circle or an ellipse.
    fn conic(&self, conic: AnyEntity) -> Result<DAffine3> {
        let [first, second] = match conic.entity() {
            "IfcCircle" => ["Radius"; 2],
            _ => ["SemiAxis1", "SemiAxis2"],
        };
        let radii = DVec3::new(self.length(conic, first)?, self.length(conic, second)?, 1.0);
        Ok(self.frame(conic, "Position")? * DAffine3::from_scale(radii))
    }

    fn composite(&self, curve: AnyEntity) -> Result<Path> {
        let mut whole = Path::default();
        for segment in members(curve, "Segments")? {
            if !segment.is_a("IfcCompositeCurveSegment") {
                return Err(unsupported(segment));
            }
            let mut next = self.path(required(segment, "ParentCurve")?)?;
            if !required::<bool>(segment, "SameSense")? {
                next.reverse();
            }
            whole.append(next);
        }
        Ok(whole)
    }

    fn indexed(&self, curve: AnyEntity) -> Result<Path> {
        let points = self.point_list(required(curve, "Points")?)?;
        let Some(segments) = optional::<List<AnyValue>>(curve, "Segments")? else {
            return Ok(Path::through(points));
        };
        let mut whole = Path::default();
        for segment in segments {
            let positions = segment.get().ok_or_else(|| ill_formed(curve, "Segments"))?;
            let own = self.corners(curve, positions, &points)?;
            let arc = match (segment.type_name(), &own[..]) {
                (Some("IfcArcIndex"), &[start, middle, end]) => arc_through(start, middle, end),
                _ => None,
            };
            let next = arc.unwrap_or_else(|| Path::through(own));
            self.spend(next.points.len())?;
            whole.append(next);
        }
        Ok(whole)
    }

    fn trimmed(&self, curve: AnyEntity) -> Result<Path> {
        let basis: AnyEntity = required(curve, "BasisCurve")?;
        let trims = [self.trim(curve, "Trim1")?, self.trim(curve, "Trim2")?];
        if basis.entity() == "IfcLine" {
            return self.line_between(basis, trims);
        }
        if !basis.is_a("IfcConic") {
            return Err(unsupported(basis));
        }
        let frame = self.conic(basis)?;
        let radians = self.radians()?;
        let [start, end] = trims.map(|trim| match trim {
            Trim::Parameter(angle) => angle * radians,
            Trim::Point(point) => frame
                .inverse()
                .transform_point3(point)
                .truncate()
                .to_angle(),
        });
        let sense = if required(curve, "SenseAgreement")? {
            1.0
        } else {
            -1.0
        };
        let turned = (sense * (end - start)).rem_euclid(TAU);
        // Ends that meet make a whole circle.
        let sweep = if turned < 1e-9 { TAU } else { turned };
        Ok(Path::arc(frame, start, sense * sweep, sweep / radians))
    }

    fn line_between(&self, line: AnyEntity, trims: [Trim; 2]) -> Result<Path> {
        let origin = self.point(required(line, "Pnt")?)?;
        let vector: AnyEntity = required(line, "Dir")?;
        let heading =
            direction(vector, "Orientation")?.ok_or_else(|| ill_formed(vector, "Orientation"))?;
        let step = self.length(vector, "Magnitude")?;
        let [start, end] = trims.map(|trim| match trim {
            Trim::Parameter(distance) => origin + heading * step * distance,
            Trim::Point(point) => point,
        });
        Ok(Path {
            points: vec![start, end],
            parameters: vec![0.0, start.distance(end) / step],
        })
    }

    /// A point needs no unit of angle, so it is preferred unless the curve says otherwise.
    fn trim(&self, curve: AnyEntity, attribute: &str) -> Result<Trim> {
        let given: List<AnyValue> = required(curve, attribute)?;
        let parameter = given.clone().find_map(|it| it.number());
        let master = curve
            .get::<AnyValue>("MasterRepresentation")
            .and_then(|it| it.text());
        match (given.clone().find_map(|it| it.entity()), parameter) {
            (Some(point), _) if parameter.is_none() || master != Some("PARAMETER") => {
                self.point(point).map(Trim::Point)
            }
            (_, Some(parameter)) => Ok(Trim::Parameter(parameter)),
            _ => Err(ill_formed(curve, attribute)),
        }
    }
}

#[derive(Clone, Copy)]
enum Trim {
    Parameter(f64),
    Point(DVec3),
}

/// `None` if the points are in line.
fn arc_through(start: DVec3, middle: DVec3, end: DVec3) -> Option<Path> {
    let [to_middle, to_end] = [middle - start, end - start];
    let normal = to_middle.cross(to_end);
    if normal.length() <= 1e-9 * to_middle.length() * to_end.length() {
        return None;
    }
    let weighted = to_middle.length_squared() * to_end - to_end.length_squared() * to_middle;
    let to_centre = weighted.cross(normal) / (2.0 * normal.length_squared());
    let turned: DMat3 = axes(normal.normalize(), Some(-to_centre.normalize()));
    let frame = DAffine3::from_mat3_translation(turned * to_centre.length(), start + to_centre);
    let sweep = (turned.transpose() * (to_end - to_centre))
        .truncate()
        .to_angle()
        .rem_euclid(TAU);
    Some(Path::arc(frame, 0.0, sweep, sweep))
}
