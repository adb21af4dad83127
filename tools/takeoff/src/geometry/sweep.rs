//! Solids that a profile sweeps out: extrusions, revolutions, and sweeps along a curve.

use std::f64::consts::TAU;
use std::ops::Range;

use glam::{DAffine3, DMat3, DQuat, DVec3};
use ifc_materials::view::AnyEntity;

use super::curve::{NEAR, arc_points};
use super::mesh::Mesh;
use super::placement::{axes, direction};
use super::profile::Region;
use super::reader::{Reader, Result, ill_formed, optional, required, unsupported};

/// The sides of a swept disk. Its radius is widened to keep the area, so few are enough.
const DISK_SIDES: u32 = 16;

impl Reader {
    /// The faces through several sections, each of which is `region` moved by one of `stations`.
    fn lofted(&self, region: &Region, stations: &[DAffine3]) -> Result<Mesh> {
        self.spend(region.point_count().saturating_mul(stations.len()))?;
        let section = |station: &DAffine3| {
            let points = region.rings.iter().flatten();
            points
                .map(|&it| station.transform_point3(it))
                .collect::<Vec<_>>()
        };
        Ok(skin(region, stations.iter().flat_map(section).collect()))
    }

    pub(super) fn prism(&self, region: &Region, along: DVec3) -> Result<Mesh> {
        self.lofted(
            region,
            &[DAffine3::IDENTITY, DAffine3::from_translation(along)],
        )
    }

    pub(super) fn extrusion(&self, solid: AnyEntity) -> Result<Vec<Mesh>> {
        let heading = direction(solid, "ExtrudedDirection")?
            .ok_or_else(|| ill_formed(solid, "ExtrudedDirection"))?;
        let along = heading * self.length(solid, "Depth")?;
        let regions = self.regions(required(solid, "SweptArea")?)?;
        if solid.entity() == "IfcExtrudedAreaSolid" {
            return regions.iter().map(|it| self.prism(it, along)).collect();
        }
        let ends = self.regions(required(solid, "EndSweptArea")?)?;
        let layout = |regions: &[Region]| {
            Vec::from_iter(
                regions
                    .iter()
                    .map(|it| Vec::from_iter(it.rings.iter().map(Vec::len))),
            )
        };
        if layout(&regions) != layout(&ends) {
            return Err(ill_formed(solid, "EndSweptArea"));
        }
        let tapered = |(start, end): (&Region, &Region)| {
            let far = end.rings.iter().flatten().map(|&it| it + along);
            skin(
                start,
                start.rings.iter().flatten().copied().chain(far).collect(),
            )
        };
        Ok(regions.iter().zip(&ends).map(tapered).collect())
    }

    pub(super) fn revolution(&self, solid: AnyEntity) -> Result<Vec<Mesh>> {
        let axis: AnyEntity = required(solid, "Axis")?;
        let origin = self.point(required(axis, "Location")?)?;
        let frame = DAffine3::from_mat3_translation(
            axes(direction(axis, "Axis")?.unwrap_or(DVec3::Z), None),
            origin,
        );
        let angle = required::<f64>(solid, "Angle")? * self.radians()?;
        // More than a turn means that the model's unit of angle is not the one it names.
        if angle.abs() > TAU * 1.001 {
            return Err(ill_formed(solid, "Angle"));
        }
        let regions = self.regions(required(solid, "SweptArea")?)?;
        regions
            .iter()
            .map(|it| self.revolved(it, frame, angle))
            .collect()
    }

    /// About the z axis of `frame`.
    pub(super) fn revolved(&self, region: &Region, frame: DAffine3, angle: f64) -> Result<Mesh> {
        let inverse = frame.inverse();
        let stations = arc_points(angle).map(|it| {
            let widened = DAffine3::from_scale(DVec3::new(it.radius, it.radius, 1.0));
            frame * DAffine3::from_rotation_z(it.share * angle) * widened * inverse
        });
        self.lofted(region, &Vec::from_iter(stations))
    }

    pub(super) fn swept_disk(&self, solid: AnyEntity) -> Result<Vec<Mesh>> {
        if optional::<f64>(solid, "FilletRadius")?.is_some_and(|it| it > 0.0) {
            return Err(unsupported(solid));
        }
        let mut rings = vec![disk(self.length(solid, "Radius")?)];
        if optional::<f64>(solid, "InnerRadius")?.is_some_and(|it| it > 0.0) {
            rings.push(disk(self.length(solid, "InnerRadius")?));
        }
        let region = Region::new(rings);
        if region.area() <= 0.0 {
            return Err(ill_formed(solid, "InnerRadius"));
        }
        Ok(vec![self.lofted(
            &region,
            &stations(&self.directrix(solid)?, None),
        )?])
    }

    /// A profile along a flat curve, with its x axis held to a direction or to a surface's normal.
    pub(super) fn swept_area(&self, solid: AnyEntity) -> Result<Vec<Mesh>> {
        let line = self.directrix(solid)?;
        let reference = match optional::<AnyEntity>(solid, "ReferenceSurface")? {
            None => direction(solid, "FixedReference")?,
            Some(surface) if surface.entity() == "IfcPlane" => {
                Some(self.frame(surface, "Position")?.matrix3.z_axis)
            }
            Some(surface) if surface.entity() == "IfcSurfaceOfLinearExtrusion" => {
                let frame = self.frame(surface, "Position")?;
                let along = direction(surface, "ExtrudedDirection")?;
                along.map(|it| {
                    (line[1] - line[0])
                        .normalize()
                        .cross(frame.transform_vector3(it))
                })
            }
            Some(surface) => return Err(unsupported(surface)),
        };
        let regions = self.regions(required(solid, "SweptArea")?)?;
        regions
            .iter()
            .map(|it| self.lofted(it, &stations(&line, reference)))
            .collect()
    }

    /// At least two points, of which no two neighbours are the same.
    fn directrix(&self, solid: AnyEntity) -> Result<Vec<DVec3>> {
        let path = self.path(required(solid, "Directrix")?)?;
        let start = optional(solid, "StartParam")?.unwrap_or(0.0);
        let end = optional(solid, "EndParam")?.unwrap_or(f64::INFINITY);
        // Programs write 0 and 1 for the whole curve. By the standard that is only its first segment.
        let reach = if [start, end] == [0.0, 1.0] {
            f64::INFINITY
        } else {
            end
        };
        let mut line = path.between(start, reach);
        // Segments that nearly meet would give a short chord of any direction.
        line.dedup_by(|next, last| next.distance(*last) < 100.0 * NEAR);
        if line.len() < 2 {
            return Err(ill_formed(solid, "Directrix"));
        }
        Ok(line)
    }
}

/// A regular polygon with the area of a circle.
fn disk(radius: f64) -> Vec<DVec3> {
    let angle = TAU / f64::from(DISK_SIDES);
    let corner = DVec3::X * radius * (angle / angle.sin()).sqrt();
    (0..DISK_SIDES)
        .map(|it| DQuat::from_rotation_z(f64::from(it) * angle) * corner)
        .collect()
}

/// Where a section stands at each point of a line. It does not twist, and is mitred at each bend.
fn stations(line: &[DVec3], towards: Option<DVec3>) -> Vec<DAffine3> {
    let headings: Vec<_> = line
        .windows(2)
        .map(|it| (it[1] - it[0]).normalize())
        .collect();
    let mut turned = axes(headings[0], towards);
    let mut stations = Vec::new();
    for (at, &point) in line.iter().enumerate() {
        let arriving = turned.z_axis;
        let leaving = headings[at.min(headings.len() - 1)];
        let mitre = arriving + leaving;
        let onto_mitre = |axis: DVec3| axis - arriving * axis.dot(mitre) / arriving.dot(mitre);
        let slanted = DMat3::from_cols(
            onto_mitre(turned.x_axis),
            onto_mitre(turned.y_axis),
            arriving,
        );
        stations.push(DAffine3::from_mat3_translation(slanted, point));
        let carried = DQuat::from_rotation_arc(arriving, leaving) * turned.x_axis;
        turned = axes(leaving, Some(carried));
    }
    stations
}

/// `points` are those of each section in turn, in the order of the rings of `region`.
pub fn skin(region: &Region, points: Vec<DVec3>) -> Mesh {
    let stride = region.point_count() as u32;
    let last_section = points.len() as u32 - stride;
    let mut mesh = Mesh::of_points(points);
    let mut rings = Vec::new();
    for ring in &region.rings {
        let start = rings.last().map_or(0, |it: &Range<u32>| it.end);
        rings.push(start..start + ring.len() as u32);
    }
    mesh.add_face(rings[0].clone().rev());
    rings[1..]
        .iter()
        .for_each(|it| mesh.add_hole(it.clone().rev()));
    mesh.add_face(rings[0].clone().map(|it| it + last_section));
    rings[1..]
        .iter()
        .for_each(|ring| mesh.add_hole(ring.clone().map(|it| it + last_section)));
    for near in (0..last_section).step_by(stride as usize) {
        let far = near + stride;
        for ring in &rings {
            for (from, to) in ring.clone().zip(ring.clone().cycle().skip(1)) {
                mesh.add_face([near + from, near + to, far + to, far + from]);
            }
        }
    }
    mesh.facing_out()
}
