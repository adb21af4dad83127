//! An element's Body, less its openings.

use std::rc::Rc;

use glam::{DAffine3, DVec3};
use ifc_materials::Ref;
use ifc_materials::view::{AnyEntity, IfcObjectDefinition, View};

use super::mesh::{Bounds, Mesh};
use super::reader::{Reader, Result, Unmeasured, members, optional};

/// How many wholes above an element are asked for their openings. It is also what ends a cycle.
const MOST_WHOLES: usize = 16;

/// What an element fills, in its own coordinates. Pieces that overlap count twice.
pub struct Body {
    pub pieces: Vec<Piece>,
}

/// One closed mesh of a body.
#[derive(Clone)]
pub struct Piece {
    pub(super) mesh: Rc<Mesh>,
    /// For a swept solid, its z is the normal of the profile.
    pub placement: DAffine3,
    /// The item of the representation that it stands for.
    pub item: Ref,
    unplaced_volume: f64,
}

impl Piece {
    pub(super) fn new(mesh: Mesh, placement: DAffine3, item: Ref) -> Self {
        Self {
            unplaced_volume: mesh.volume(),
            mesh: Rc::new(mesh),
            placement,
            item,
        }
    }

    pub fn volume(&self) -> f64 {
        self.unplaced_volume * self.scale()
    }

    fn scale(&self) -> f64 {
        self.placement.matrix3.determinant().abs()
    }

    pub(super) fn bounds(&self) -> Bounds {
        self.mesh.bounds(self.placement)
    }
}

impl Body {
    pub fn volume(&self) -> f64 {
        self.pieces.iter().map(Piece::volume).sum()
    }

    /// How many points slicing it has to look at.
    pub fn point_count(&self) -> usize {
        self.pieces.iter().map(|it| it.mesh.points.len()).sum()
    }

    /// The volume of the part whose points have `normal · point` below `level`.
    pub fn volume_below(&self, normal: DVec3, level: f64) -> f64 {
        let of_piece = |piece: &Piece| {
            let own_normal = piece.placement.matrix3.transpose() * normal;
            let own_level = level - normal.dot(piece.placement.translation);
            piece.mesh.volume_below(own_normal, own_level) * piece.scale()
        };
        self.pieces.iter().map(of_piece).sum()
    }

    /// The least and the greatest `normal · point`.
    pub fn extent(&self, normal: DVec3) -> [f64; 2] {
        let mut extent = [f64::INFINITY, f64::NEG_INFINITY];
        for piece in &self.pieces {
            for &point in &piece.mesh.points {
                let level = normal.dot(piece.placement.transform_point3(point));
                extent = [extent[0].min(level), extent[1].max(level)];
            }
        }
        extent
    }
}

impl Reader {
    pub fn body(&self, element: IfcObjectDefinition) -> Result<Body> {
        self.start_element();
        let shape = representation(element.any(), "Body")?.ok_or(Unmeasured::NoBody)?;
        let mut pieces = self.representation(shape)?;
        let cutters = self.openings(element)?;
        if !cutters.is_empty() {
            self.subtract(&mut pieces, &cutters)?;
        }
        let body = Body { pieces };
        if !(body.volume().is_finite() && body.volume() > 1e-15) {
            return Err(Unmeasured::Degenerate);
        }
        Ok(body)
    }

    /// The ends of a wall's axis, if that is one straight line.
    pub fn axis(&self, element: AnyEntity) -> Option<[DVec3; 2]> {
        let items = members(representation(element, "Axis").ok()??, "Items").ok()?;
        self.path(*items.first()?).ok()?.points.try_into().ok()
    }

    /// Its own and its wholes'. An opening with no Body is only for reference, and is cut out already.
    fn openings(&self, element: IfcObjectDefinition) -> Result<Vec<Piece>> {
        let mut hosts = Vec::new();
        let mut next = Some(element);
        while let Some(host) = next.filter(|it| hosts.len() < MOST_WHOLES && !hosts.contains(it)) {
            hosts.push(host);
            next = host.whole().filter(|it| it.is_a("IfcElement"));
        }
        let mut cutters = Vec::new();
        for opening in hosts.iter().flat_map(IfcObjectDefinition::openings) {
            if let Some(shape) = representation(opening.any(), "Body")? {
                let moved = self.relative(element.any(), opening.any())?;
                for piece in self.representation(shape)? {
                    cutters.push(Piece {
                        placement: moved * piece.placement,
                        ..piece
                    });
                }
            }
        }
        Ok(cutters)
    }
}

/// Early programs left the Body unnamed, or called it Facetation.
fn representation<'m>(product: AnyEntity<'m>, identifier: &str) -> Result<Option<AnyEntity<'m>>> {
    let Some(shape) = optional(product, "Representation")? else {
        return Ok(None);
    };
    let all = members(shape, "Representations")?;
    let called = |wanted: &str| {
        let name = |it: &AnyEntity<'m>| {
            it.get::<&str>("RepresentationIdentifier")
                .unwrap_or_default()
        };
        all.iter()
            .copied()
            .find(|it| name(it).eq_ignore_ascii_case(wanted))
    };
    let stand_in = || {
        ["Body-Fallback", "Facetation", ""]
            .into_iter()
            .find_map(called)
    };
    Ok(called(identifier).or_else(|| stand_in().filter(|_| identifier == "Body")))
}
