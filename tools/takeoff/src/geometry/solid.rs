//! Any item of a representation, as placed meshes.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::{DAffine3, DVec3};
use ifc_materials::view::{AnyEntity, List};

use super::body::Piece;
use super::curve::Path;
use super::mesh::Mesh;
use super::profile::Region;
use super::reader::{Reader, Result, members, required, unsupported};
use super::sweep::skin;

impl Reader {
    pub(super) fn representation(&self, representation: AnyEntity) -> Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        for item in members(representation, "Items")? {
            pieces.extend(if self.is_shared(item) {
                self.once(item, || self.item(item))?
            } else {
                self.item(item)?
            });
        }
        Ok(pieces)
    }

    /// Tekla shares the items themselves, with no map.
    fn is_shared(&self, item: AnyEntity) -> bool {
        let shared = self.shared_items.get_or_init(|| shared_items(item));
        shared.binary_search(&item.id()).is_ok()
    }

    /// What `read` gave when it was first asked for this shape.
    fn once(
        &self,
        shape: AnyEntity,
        read: impl FnOnce() -> Result<Vec<Piece>>,
    ) -> Result<Vec<Piece>> {
        let known = self.shared.borrow().get(&shape.instance()).cloned();
        let pieces = match known {
            Some(pieces) => pieces,
            None => {
                let pieces = read()?;
                self.shared
                    .borrow_mut()
                    .insert(shape.instance(), pieces.clone());
                pieces
            }
        };
        // A piece is as large in memory as about twenty numbers are.
        self.spend(20 * pieces.len())?;
        Ok(pieces)
    }

    pub(super) fn item(&self, item: AnyEntity) -> Result<Vec<Piece>> {
        self.nested(|| match item.entity() {
            "IfcMappedItem" => self.mapped(item),
            "IfcCsgSolid" => self.item(required(item, "TreeRootExpression")?),
            "IfcBooleanResult" | "IfcBooleanClippingResult" => self.boolean(item),
            _ => {
                let meshes = self.meshes(item)?;
                let is_placed = item.is_a("IfcSweptAreaSolid") || item.is_a("IfcCsgPrimitive3D");
                let frame = if is_placed {
                    self.frame(item, "Position")?
                } else {
                    DAffine3::IDENTITY
                };
                Ok(meshes
                    .into_iter()
                    .map(|it| Piece::new(it, frame, item.instance()))
                    .collect())
            }
        })
    }

    fn meshes(&self, item: AnyEntity) -> Result<Vec<Mesh>> {
        let mesh = match item.entity() {
            "IfcExtrudedAreaSolid" | "IfcExtrudedAreaSolidTapered" => return self.extrusion(item),
            "IfcRevolvedAreaSolid" => return self.revolution(item),
            "IfcSweptDiskSolid" | "IfcSweptDiskSolidPolygonal" => return self.swept_disk(item),
            "IfcSurfaceCurveSweptAreaSolid" | "IfcFixedReferenceSweptAreaSolid" => {
                return self.swept_area(item);
            }
            "IfcFaceBasedSurfaceModel" => return self.surface_model(item, "FbsmFaces"),
            "IfcShellBasedSurfaceModel" => return self.surface_model(item, "SbsmBoundary"),
            _ if item.is_a("IfcManifoldSolidBrep") => self.brep(item),
            _ if item.is_a("IfcTessellatedFaceSet") => self.face_set(item),
            _ if item.is_a("IfcCsgPrimitive3D") => self.primitive(item),
            // Lines and text that are drawn with a body have no volume.
            _ if [
                "IfcCurve",
                "IfcGeometricCurveSet",
                "IfcPoint",
                "IfcTextLiteral",
            ]
            .iter()
            .any(|it| item.is_a(it)) =>
            {
                return Ok(Vec::new());
            }
            _ => Err(unsupported(item)),
        };
        Ok(vec![mesh?])
    }

    fn mapped(&self, item: AnyEntity) -> Result<Vec<Piece>> {
        let map: AnyEntity = required(item, "MappingSource")?;
        let mut pieces = self.once(map, || {
            self.representation(required(map, "MappedRepresentation")?)
        })?;
        let moved =
            self.operator(required(item, "MappingTarget")?)? * self.frame(map, "MappingOrigin")?;
        for piece in &mut pieces {
            piece.placement = moved * piece.placement;
        }
        Ok(pieces)
    }

    fn primitive(&self, item: AnyEntity) -> Result<Mesh> {
        let length = |attribute| self.length(item, attribute);
        let flat = |corners: &[[f64; 2]]| {
            Region::new(vec![
                corners
                    .iter()
                    .map(|&[x, y]| DVec3::new(x, y, 0.0))
                    .collect(),
            ])
        };
        let base = || {
            let [x, y] = [length("XLength")?, length("YLength")?];
            Ok(flat(&[[0.0, 0.0], [x, 0.0], [x, y], [0.0, y]]))
        };
        let half_section = match item.entity() {
            "IfcBlock" => return self.prism(&base()?, DVec3::Z * length("ZLength")?),
            "IfcRectangularPyramid" => {
                let region = base()?;
                let apex = (region.rings[0][2] / 2.0).with_z(length("Height")?);
                return Ok(skin(&region, [&region.rings[0][..], &[apex; 4]].concat()));
            }
            "IfcRightCircularCylinder" => {
                let circle = Path::arc(
                    DAffine3::from_scale(DVec3::splat(length("Radius")?)),
                    0.0,
                    TAU,
                    TAU,
                );
                return self.prism(
                    &Region::new(vec![circle.points]),
                    DVec3::Z * length("Height")?,
                );
            }
            "IfcRightCircularCone" => flat(&[
                [0.0, 0.0],
                [length("BottomRadius")?, 0.0],
                [0.0, length("Height")?],
            ]),
            "IfcSphere" => {
                let frame = DAffine3::from_scale(DVec3::splat(length("Radius")?));
                Region::new(vec![Path::arc(frame, -FRAC_PI_2, PI, PI).points])
            }
            _ => return Err(unsupported(item)),
        };
        // The section's y is the solid's axis, which is z.
        let upright = DAffine3::from_rotation_x(FRAC_PI_2);
        let mut mesh = self.revolved(&half_section, upright.inverse(), TAU)?;
        for point in &mut mesh.points {
            *point = upright.transform_point3(*point);
        }
        Ok(mesh)
    }
}

/// The numbers of the items that shapes list more than once in the model of `anchor`, in order.
fn shared_items(anchor: AnyEntity) -> Vec<u64> {
    let shapes = anchor.in_model("IfcShapeRepresentation");
    let items = shapes.flat_map(|it| it.get::<List<AnyEntity>>("Items").unwrap_or_default());
    let mut numbers = Vec::from_iter(items.map(|it| it.id()));
    numbers.sort_unstable();
    let repeated = numbers.chunk_by(u64::eq).filter(|it| it.len() > 1);
    repeated.map(|it| it[0]).collect()
}
