//! Breps, face sets and surface models.

use foldhash::HashMap;
use glam::DVec3;
use ifc_materials::view::{AnyEntity, List};

use super::mesh::Mesh;
use super::reader::{
    Reader, Result, Unmeasured, ill_formed, members, optional, required, unsupported,
};

/// Points within the same cube of this many metres are one point.
const WELD: f64 = 1e-6;

/// A mesh in the making. Programs repeat a point for each face that has it.
#[derive(Default)]
struct Welder {
    mesh: Mesh,
    by_position: HashMap<[i64; 3], u32>,
    by_instance: HashMap<u64, u32>,
}

impl Reader {
    pub(super) fn brep(&self, brep: AnyEntity) -> Result<Mesh> {
        let mut mesh = self.shells(brep, &[required(brep, "Outer")?])?;
        if brep.entity().ends_with("WithVoids") {
            for void in members(brep, "Voids")? {
                let mut cavity = self.shells(brep, &[void])?;
                cavity.flip_where(|_| true);
                mesh.append(&cavity);
            }
        }
        Ok(mesh)
    }

    /// Shells that are open by themselves may be closed together. Closed ones that touch may be
    /// told apart only by themselves.
    pub(super) fn surface_model(&self, item: AnyEntity, attribute: &str) -> Result<Vec<Mesh>> {
        let shells = members(item, attribute)?;
        match self.shells(item, &shells) {
            Err(Unmeasured::Open(_)) if shells.len() > 1 => {
                shells.iter().map(|&it| self.shells(item, &[it])).collect()
            }
            together => Ok(vec![together?]),
        }
    }

    fn shells(&self, item: AnyEntity, shells: &[AnyEntity]) -> Result<Mesh> {
        let mut welder = Welder::default();
        for &shell in shells {
            for face in members(shell, "CfsFaces")? {
                if face.entity() != "IfcFace" {
                    let surface: AnyEntity = required(face, "FaceSurface")?;
                    if surface.entity() != "IfcPlane" {
                        return Err(unsupported(surface));
                    }
                }
                let bounds = members(face, "Bounds")?.into_iter();
                let loops = bounds
                    .map(|it| self.bound(it, &mut welder))
                    .collect::<Result<_>>()?;
                welder.add(loops);
            }
        }
        self.closed(item, welder)
    }

    fn bound(&self, bound: AnyEntity, welder: &mut Welder) -> Result<Vec<u32>> {
        let ring: AnyEntity = required(bound, "Bound")?;
        let points = match ring.entity() {
            "IfcPolyLoop" => members(ring, "Polygon")?,
            "IfcEdgeLoop" => members(ring, "EdgeList")?
                .into_iter()
                .map(start_of)
                .collect::<Result<_>>()?,
            _ => return Err(unsupported(ring)),
        };
        self.spend(points.len())?;
        let mut corners = Vec::with_capacity(points.len());
        for point in points {
            let index = match welder.by_instance.get(&point.id()) {
                Some(&known) => known,
                None => {
                    let new = welder.index_of(self.point(point)?);
                    welder.by_instance.insert(point.id(), new);
                    new
                }
            };
            corners.push(index);
        }
        if bound.get("Orientation") == Some(false) {
            corners.reverse();
        }
        Ok(corners)
    }

    pub(super) fn face_set(&self, set: AnyEntity) -> Result<Mesh> {
        let mut welder = Welder::default();
        let points = self.point_list(required(set, "Coordinates")?)?;
        let mut indices: Vec<_> = points.into_iter().map(|it| welder.index_of(it)).collect();
        if let Some(renumbering) = optional(set, "PnIndex")? {
            indices = self.corners(set, renumbering, &indices)?;
        }
        if set.is_a("IfcTriangulatedFaceSet") {
            for triangle in required::<List<List<i64>>>(set, "CoordIndex")? {
                welder.add(vec![self.corners(set, triangle, &indices)?]);
            }
            return self.closed(set, welder);
        }
        for face in members(set, "Faces")? {
            let holes: Option<List<List<i64>>> = face.get("InnerCoordIndices");
            let rings = [required(face, "CoordIndex")?]
                .into_iter()
                .chain(holes.unwrap_or_default());
            welder.add(
                rings
                    .map(|it| self.corners(face, it, &indices))
                    .collect::<Result<_>>()?,
            );
        }
        self.closed(set, welder)
    }

    /// What positions, which count from 1, stand for.
    pub(super) fn corners<T: Copy>(
        &self,
        holder: AnyEntity,
        positions: List<i64>,
        all: &[T],
    ) -> Result<Vec<T>> {
        let at = |position: i64| {
            all.get(usize::try_from(position).ok()?.checked_sub(1)?)
                .copied()
        };
        let found = positions.map(at).collect::<Option<Vec<_>>>();
        let corners = found.ok_or_else(|| ill_formed(holder, "index"))?;
        self.spend(corners.len())?;
        Ok(corners)
    }

    fn closed(&self, item: AnyEntity, welder: Welder) -> Result<Mesh> {
        let mesh = self.oriented(welder.mesh)?;
        mesh.ok_or_else(|| Unmeasured::Open(item.to_string()))
    }
}

/// The first point of an oriented edge, which must be straight.
fn start_of(oriented: AnyEntity<'_>) -> Result<AnyEntity<'_>> {
    let edge: AnyEntity = required(oriented, "EdgeElement")?;
    if let Some(curve) = optional::<AnyEntity>(edge, "EdgeGeometry")? {
        let is_one_segment =
            curve.entity() == "IfcPolyline" && members(curve, "Points")?.len() == 2;
        if curve.entity() != "IfcLine" && !is_one_segment {
            return Err(Unmeasured::Unsupported(
                "IfcAdvancedBrep with curved edges".to_owned(),
            ));
        }
    }
    let end = if required(oriented, "Orientation")? {
        "EdgeStart"
    } else {
        "EdgeEnd"
    };
    required(required(edge, end)?, "VertexGeometry")
}

impl Welder {
    fn index_of(&mut self, point: DVec3) -> u32 {
        let cube = point.to_array().map(|it| (it / WELD).round() as i64);
        *self.by_position.entry(cube).or_insert_with(|| {
            self.mesh.points.push(point);
            self.mesh.points.len() as u32 - 1
        })
    }

    /// Files do not reliably say which loop is the outer one, nor run the holes against it.
    fn add(&mut self, mut loops: Vec<Vec<u32>>) {
        for ring in &mut loops {
            ring.dedup();
            if ring.first() == ring.last() {
                ring.pop();
            }
        }
        loops.retain(|it| it.len() >= 3);
        if loops.len() > 1 {
            // Floats that are not negative sort as their bits do.
            loops.sort_by_cached_key(|it| {
                std::cmp::Reverse(self.mesh.normal(it).length().to_bits())
            });
        }
        let Some((outer, holes)) = loops.split_first_mut() else {
            return;
        };
        self.mesh.add_face(outer.iter().copied());
        for hole in holes {
            if self.mesh.normal(hole).dot(self.mesh.normal(outer)) > 0.0 {
                hole.reverse();
            }
            self.mesh.add_hole(hole.iter().copied());
        }
    }
}
