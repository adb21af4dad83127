//! Profiles, as polygons with holes.

use glam::{DAffine3, DVec2, DVec3};
use ifc_materials::view::building::SectionError;
use ifc_materials::view::{AnyEntity, IfcProfileDef};

use super::curve::NEAR;
use super::reader::{Reader, Result, Unmeasured, ill_formed, members, required, unsupported};

/// The widest angle that a chord of a parameterized profile spans. The area is exact with any, and
/// the time of a boolean grows with their number.
const SECTION_STEP: f64 = 0.4;

/// One connected part of a profile, in the plane z = 0.
#[derive(Clone)]
pub struct Region {
    /// The outer ring runs anticlockwise. The holes follow it, and run clockwise.
    pub rings: Vec<Vec<DVec3>>,
}

impl Region {
    pub fn new(mut rings: Vec<Vec<DVec3>>) -> Self {
        for (position, ring) in rings.iter_mut().enumerate() {
            ring.dedup_by(|next, last| next.distance(*last) < NEAR);
            if ring.len() > 1 && ring[0].distance(ring[ring.len() - 1]) < NEAR {
                ring.pop();
            }
            if (signed_area(ring) < 0.0) == (position == 0) {
                ring.reverse();
            }
        }
        Self { rings }
    }

    pub fn area(&self) -> f64 {
        self.rings.iter().map(|it| signed_area(it)).sum()
    }

    pub fn point_count(&self) -> usize {
        self.rings.iter().map(Vec::len).sum()
    }

    fn moved(self, by: DAffine3) -> Self {
        let moved = |ring: Vec<DVec3>| ring.into_iter().map(|it| by.transform_point3(it)).collect();
        Self::new(self.rings.into_iter().map(moved).collect())
    }
}

fn signed_area(ring: &[DVec3]) -> f64 {
    let triangles = ring
        .windows(2)
        .map(|it| (it[0] - ring[0]).cross(it[1] - ring[0]).z);
    triangles.sum::<f64>() / 2.0
}

impl Reader {
    /// The area of any profile in m².
    pub fn profile_area(&self, profile: AnyEntity) -> Result<f64> {
        self.start_element();
        Ok(self.regions(profile)?.iter().map(Region::area).sum())
    }

    pub(super) fn regions(&self, profile: AnyEntity) -> Result<Vec<Region>> {
        let regions = self.nested(|| match profile.entity() {
            "IfcArbitraryClosedProfileDef" => self.bounded_by(&[required(profile, "OuterCurve")?]),
            "IfcArbitraryProfileDefWithVoids" => {
                let outer = vec![required(profile, "OuterCurve")?];
                self.bounded_by(&[outer, members(profile, "InnerCurves")?].concat())
            }
            "IfcCenterLineProfileDef" => self.strip(profile),
            "IfcCompositeProfileDef" => {
                let parts = members(profile, "Profiles")?
                    .into_iter()
                    .map(|it| self.regions(it));
                Ok(parts.collect::<Result<Vec<_>>>()?.concat())
            }
            "IfcDerivedProfileDef" => {
                self.derived(profile, self.operator(required(profile, "Operator")?)?)
            }
            "IfcMirroredProfileDef" => {
                self.derived(profile, DAffine3::from_scale(DVec3::new(-1.0, 1.0, 1.0)))
            }
            _ => self.parameterized(profile),
        })?;
        self.spend(regions.iter().map(Region::point_count).sum())?;
        // Written so that NaN fails too.
        if !regions.iter().all(|it| it.area() > 0.0) {
            return Err(ill_formed(profile, "area"));
        }
        Ok(regions)
    }

    fn bounded_by(&self, curves: &[AnyEntity]) -> Result<Vec<Region>> {
        let rings = curves.iter().map(|&it| Ok(self.path(it)?.points));
        Ok(vec![Region::new(rings.collect::<Result<_>>()?)])
    }

    fn derived(&self, profile: AnyEntity, by: DAffine3) -> Result<Vec<Region>> {
        let parent = self.regions(required(profile, "ParentProfile")?)?;
        Ok(parent.into_iter().map(|it| it.moved(by)).collect())
    }

    fn parameterized(&self, profile: AnyEntity) -> Result<Vec<Region>> {
        let view = profile
            .cast::<IfcProfileDef>()
            .ok_or_else(|| unsupported(profile))?;
        let section = view.section().map_err(|error| match error {
            SectionError::NotParameterized(entity) => Unmeasured::Unsupported(entity),
            other => Unmeasured::IllFormed {
                instance: profile.to_string(),
                fault: other.to_string(),
            },
        })?;
        let frame = self.frame(profile, "Position")?;
        let placed = |ring: Vec<[f64; 2]>| {
            ring.into_iter()
                .map(|[x, y]| frame.transform_point3(DVec3::new(x, y, 0.0)))
                .collect()
        };
        Ok(vec![Region::new(
            section
                .polygons(SECTION_STEP)
                .into_iter()
                .map(placed)
                .collect(),
        )])
    }

    /// A band of one thickness about a curve, with mitred corners.
    fn strip(&self, profile: AnyEntity) -> Result<Vec<Region>> {
        let half = self.length(profile, "Thickness")? / 2.0;
        let mut line = self.path(required(profile, "Curve")?)?.points;
        line.dedup_by(|next, last| next.distance(*last) < NEAR);
        let normals: Vec<DVec2> = line
            .windows(2)
            .map(|it| (it[1] - it[0]).truncate().normalize().perp())
            .collect();
        let last = normals
            .len()
            .checked_sub(1)
            .ok_or_else(|| ill_formed(profile, "Curve"))?;
        let offset = |at: usize| {
            let [before, after] = [normals[at.saturating_sub(1)], normals[at.min(last)]];
            ((before + after) * half / (1.0 + before.dot(after))).extend(0.0)
        };
        let right = (0..line.len()).map(|at| line[at] - offset(at));
        let left = (0..line.len()).rev().map(|at| line[at] + offset(at));
        Ok(vec![Region::new(vec![right.chain(left).collect()])])
    }
}
