//! Cutting solids with each other. This is all that needs the library Manifold.

use std::panic::{AssertUnwindSafe, catch_unwind};

use glam::{DAffine3, DVec3};
use ifc_materials::Ref;
use ifc_materials::view::{AnyEntity, AnyValue};
use manifold_rust::linalg::{Vec2, Vec3};
use manifold_rust::manifold::Manifold;
use manifold_rust::polygon::triangulate;
use manifold_rust::types::{Error, MeshGL64, OpType};

use super::body::Piece;
use super::mesh::{Bounds, Mesh};
use super::placement::axes;
use super::profile::Region;
use super::reader::{Reader, Result, Unmeasured, ill_formed, required, unsupported};

/// The steps of work that a triangle counts for.
const TRIANGLE: usize = 10;

/// Solids whose boxes are this many metres apart do not touch.
const APART: f64 = 1e-6;

/// No building reaches this many metres from its element's origin, and the library's arithmetic may not.
const FARTHEST: f64 = 1e9;

impl Reader {
    /// A chain of first operands may be hundreds long, so it is followed by a loop.
    pub(super) fn boolean(&self, item: AnyEntity) -> Result<Vec<Piece>> {
        let mut steps = Vec::new();
        let mut first = item;
        while first.is_a("IfcBooleanResult") {
            self.spend(100 * TRIANGLE)?;
            steps.push(first);
            first = required(first, "FirstOperand")?;
        }
        let pieces = self.item(first)?;
        let mut solid = self.united(&pieces)?;
        let mut cutters = Vec::new();
        for step in steps.into_iter().rev() {
            let operator = match required::<AnyValue>(step, "Operator")?.text() {
                Some("DIFFERENCE") => OpType::Subtract,
                Some("UNION") => OpType::Add,
                Some("INTERSECTION") => OpType::Intersect,
                _ => return Err(ill_formed(step, "Operator")),
            };
            let second: AnyEntity = required(step, "SecondOperand")?;
            if solid.is_empty() && operator != OpType::Add {
                continue;
            }
            let operand = match second.is_a("IfcHalfSpaceSolid") {
                true if operator == OpType::Add => return Err(ill_formed(step, "SecondOperand")),
                true => self.half_space(second, bounds_of(&solid))?,
                false => self.united(&self.item(second)?)?,
            };
            if operator == OpType::Subtract {
                cutters.push(operand);
            } else {
                let cut = self.less(solid, std::mem::take(&mut cutters))?;
                solid = self.combined(&cut, &operand, operator)?;
            }
        }
        solid = self.less(solid, cutters)?;
        // The first operand's axes are kept, since layers are placed by them.
        let frame = pieces.first().map_or(DAffine3::IDENTITY, |it| it.placement);
        Ok(vec![piece_of(&solid, frame, item.instance())])
    }

    /// Each of `pieces`, less all of `cutters`.
    pub(super) fn subtract(&self, pieces: &mut [Piece], cutters: &[Piece]) -> Result<()> {
        self.spend(
            cutters
                .iter()
                .map(|it| it.mesh.points.len() + pieces.len())
                .sum(),
        )?;
        let reaches: Vec<_> = cutters.iter().map(Piece::bounds).collect();
        for piece in pieces {
            self.spend(piece.mesh.points.len())?;
            let bounds = piece.bounds();
            let mut touching = cutters
                .iter()
                .zip(&reaches)
                .filter(|(_, it)| it.overlaps(bounds))
                .peekable();
            if touching.peek().is_none() {
                continue;
            }
            let holes = touching.map(|(it, _)| self.manifold(&it.mesh, it.placement));
            let solid = self.less(
                self.manifold(&piece.mesh, piece.placement)?,
                holes.collect::<Result<_>>()?,
            )?;
            *piece = piece_of(&solid, piece.placement, piece.item);
        }
        Ok(())
    }

    /// Cutters that lie apart from each other, as bolt holes do, go in one boolean.
    fn less(&self, mut solid: Manifold, cutters: Vec<Manifold>) -> Result<Manifold> {
        self.spend(cutters.len().pow(2))?;
        let mut batches = Vec::<Vec<Manifold>>::new();
        for cutter in cutters.into_iter().filter(|it| !it.is_empty()) {
            let reach = bounds_of(&cutter).widened(APART);
            let is_apart =
                |batch: &&mut Vec<Manifold>| batch.iter().all(|it| !bounds_of(it).overlaps(reach));
            match batches.iter_mut().find(is_apart) {
                Some(batch) => batch.push(cutter),
                None => batches.push(vec![cutter]),
            }
        }
        for batch in batches {
            solid = match &batch[..] {
                [only] => self.combined(&solid, only, OpType::Subtract)?,
                several => self.combined(
                    &solid,
                    &guarded(|| Manifold::compose(several))?,
                    OpType::Subtract,
                )?,
            };
        }
        Ok(solid)
    }

    /// As much of a half-space as can touch what lies within `bounds`.
    fn half_space(&self, half: AnyEntity, bounds: Bounds) -> Result<Manifold> {
        let plane: AnyEntity = required(half, "BaseSurface")?;
        if plane.entity() != "IfcPlane" {
            return Err(unsupported(plane));
        }
        let centre = bounds.low.midpoint(bounds.high);
        let reach = bounds.low.distance(bounds.high);
        let frame = self.frame(plane, "Position")?;
        // The flag says that the normal points away from the material.
        let inwards = if required(half, "AgreementFlag")? {
            -1.0
        } else {
            1.0
        };
        let local = frame.inverse().transform_point3(centre);
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        let square =
            corners.map(|[x, y]| DVec3::new(local.x + x * reach, local.y + y * reach, 0.0));
        let block = self.prism(
            &Region::new(vec![square.to_vec()]),
            DVec3::Z * inwards * (local.z.abs() + reach),
        )?;
        let unbounded = self.manifold(&block, frame)?;
        if half.entity() != "IfcPolygonalBoundedHalfSpace" {
            return Ok(unbounded);
        }

        let position = self.frame(half, "Position")?;
        let boundary = Region::new(vec![
            self.path(required(half, "PolygonalBoundary")?)?.points,
        ]);
        if boundary.point_count() < 3 {
            return Err(ill_formed(half, "PolygonalBoundary"));
        }
        let bottom = position.inverse().transform_point3(centre).z - reach;
        let column = self.prism(&boundary, DVec3::Z * 2.0 * reach)?;
        let bounded = self.manifold(
            &column,
            position * DAffine3::from_translation(DVec3::Z * bottom),
        )?;
        self.combined(&bounded, &unbounded, OpType::Intersect)
    }

    fn united(&self, pieces: &[Piece]) -> Result<Manifold> {
        let mut solids = pieces
            .iter()
            .map(|it| self.manifold(&it.mesh, it.placement));
        let first = solids.next().ok_or(Unmeasured::Degenerate)??;
        solids.try_fold(first, |sum, next| self.combined(&sum, &next?, OpType::Add))
    }

    fn combined(&self, first: &Manifold, second: &Manifold, operator: OpType) -> Result<Manifold> {
        self.spend(TRIANGLE * (first.num_tri() + second.num_tri()))?;
        guarded(|| first.boolean(second, operator))
    }

    fn manifold(&self, mesh: &Mesh, placement: DAffine3) -> Result<Manifold> {
        let points: Vec<_> = mesh
            .points
            .iter()
            .map(|&it| placement.transform_point3(it))
            .collect();
        if !points.iter().all(|it| it.length() < FARTHEST) {
            return Err(Unmeasured::Degenerate);
        }
        // Clipping ears takes up to the square of a face's corners.
        let squares = mesh.loops().map(|(_, it)| it.len() * it.len() / 100);
        self.spend(TRIANGLE * points.len() + squares.sum::<usize>())?;
        let is_mirrored = placement.matrix3.determinant() < 0.0;
        guarded(|| {
            let triangles = mesh.faces().flat_map(|it| triangles_of(mesh, &it));
            let corners =
                triangles.flat_map(|[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] });
            Manifold::from_mesh_gl64(&MeshGL64 {
                num_prop: 3,
                vert_properties: points.iter().flat_map(DVec3::to_array).collect(),
                tri_verts: corners.map(u64::from).collect(),
                ..MeshGL64::default()
            })
        })
    }
}

/// The library is young, and a shape that it fails on must cost only one element its volume.
fn guarded(make: impl FnOnce() -> Manifold) -> Result<Manifold> {
    let solid = catch_unwind(AssertUnwindSafe(make)).ok();
    solid
        .filter(|it| it.status() == Error::NoError)
        .ok_or(Unmeasured::BooleanFailed)
}

fn triangles_of(mesh: &Mesh, loops: &[&[u32]]) -> Vec<[u32; 3]> {
    if let &[&[a, b, c]] = loops {
        return vec![[a, b, c]];
    }
    let normal = mesh.normal(loops[0]).try_normalize().unwrap_or(DVec3::Z);
    let onto_plane = axes(normal, None).transpose();
    let flat = |corner: &u32| {
        let point = onto_plane * mesh.points[*corner as usize];
        Vec2::new(point.x, point.y)
    };
    let polygons: Vec<_> = loops
        .iter()
        .map(|it| it.iter().map(flat).collect())
        .collect();
    let corners = loops.concat();
    // A negative tolerance has the library choose one.
    let triangles = triangulate(&polygons, -1.0, true).into_iter();
    triangles
        .map(|it| [it.x, it.y, it.z].map(|at| corners[at as usize]))
        .collect()
}

fn bounds_of(solid: &Manifold) -> Bounds {
    let corner = |it: Vec3| DVec3::new(it.x, it.y, it.z);
    let bounds = solid.bounding_box();
    Bounds {
        low: corner(bounds.min),
        high: corner(bounds.max),
    }
}

/// With its points in the coordinates of `frame`.
fn piece_of(solid: &Manifold, frame: DAffine3, item: Ref) -> Piece {
    let flat = solid.get_mesh_gl64(-1);
    let inverse = frame.inverse();
    let points = flat.vert_properties.chunks_exact(3);
    let mut mesh = Mesh::of_points(
        points
            .map(|it| inverse.transform_point3(DVec3::from_slice(it)))
            .collect(),
    );
    for triangle in flat.tri_verts.chunks_exact(3) {
        mesh.add_face(triangle.iter().map(|&it| it as u32));
    }
    Piece::new(mesh.facing_out(), frame, item)
}
