//! Sharing a body out among its layers.

use glam::{DAffine3, DVec3};
use ifc_materials::Logical;
use ifc_materials::view::{
    IfcDirectionSenseEnum, IfcLayerSetDirectionEnum, IfcMaterialLayer, IfcMaterialLayerSetUsage,
    View,
};

use crate::element::Sharing;
use crate::geometry::{Body, MOST_WORK};
use crate::shares::{Share, Shares, Subject};

/// How many metres a body may reach beyond its layers, for the rounding of programs.
const SLACK: f64 = 0.001;

/// The planes between layers: the first is at `start`, and the others follow along `normal`.
#[derive(Clone, Copy)]
struct Planes {
    normal: DVec3,
    start: f64,
}

impl<'m> Subject<'m, '_> {
    pub fn share_layers(&self, layers: &[IfcMaterialLayer<'m>]) -> Shares<'m> {
        let thickness =
            |it: &IfcMaterialLayer| it.thickness_in_metres().ok().filter(|&it| it >= 0.0);
        let known: Option<Vec<_>> = layers.iter().map(thickness).collect();
        let Some(thicknesses) = known.filter(|it| it.iter().sum::<f64>() > 0.0) else {
            return match layers {
                [only] => Shares::whole(only.material()),
                _ => Shares::none("its layers have no usable thicknesses"),
            };
        };
        let total: f64 = thicknesses.iter().sum();
        let sharing = if layers.len() == 1 {
            Sharing::Whole
        } else {
            Sharing::Thicknesses
        };
        let mut shares = Shares::new(sharing, Vec::new());
        let mut fractions: Vec<_> = thicknesses.iter().map(|it| it / total).collect();
        if let (Some(usage), Some(body), [_, _, ..]) =
            (self.element.layer_usage(), self.body, layers)
        {
            match self.planes(usage, body, total, &mut shares.notes) {
                Some(planes) if body.point_count().saturating_mul(layers.len()) <= MOST_WORK => {
                    shares.sharing = Sharing::Sliced;
                    fractions = slices(body, planes, &thicknesses);
                }
                _ => shares.notes.push(
                    "its body could not be cut at its layers, so they share it by thickness"
                        .to_owned(),
                ),
            }
        }
        for ((layer, fraction), thickness) in layers.iter().zip(fractions).zip(thicknesses) {
            if layer.is_ventilated() == Some(Logical::Unknown) && !layer.is_cavity() {
                let name = layer.label().unwrap_or("a layer");
                shares.notes.push(format!(
                    "{name} is marked UNKNOWN for ventilation, and counts as solid"
                ));
            }
            shares.parts.push(Share {
                is_air_gap: layer.is_cavity(),
                // A membrane covers the whole element.
                area_per_volume: Some(if thickness > 0.0 {
                    fraction / thickness
                } else {
                    1.0 / total
                }),
                ..Share::of(layer.material().filter(|_| !layer.is_cavity()), fraction)
            });
        }
        shares
    }

    /// The first reading of the usage that puts the body within its layers.
    fn planes(
        &self,
        usage: IfcMaterialLayerSetUsage,
        body: &Body,
        total: f64,
        notes: &mut Vec<String>,
    ) -> Option<Planes> {
        let sense = match usage.direction_sense()? {
            IfcDirectionSenseEnum::Positive => 1.0,
            _ => -1.0,
        };
        let offset = usage.offset_from_reference_line()? * self.metres?;
        let direction = usage.layer_set_direction()?;
        let axis = match direction {
            IfcLayerSetDirectionEnum::Axis1 => DVec3::X,
            IfcLayerSetDirectionEnum::Axis2 => DVec3::Y,
            _ => DVec3::Z,
        };
        let placed = |frame: DAffine3| {
            let normal = frame.transform_vector3(axis).normalize() * sense;
            Planes {
                normal,
                start: normal.dot(frame.translation) + offset * sense,
            }
        };
        let of_solid = body.pieces.first().map(|it| it.placement);
        // A wall's layers are measured from its axis, and a slab's from the plane of its profile.
        let frames = match direction {
            IfcLayerSetDirectionEnum::Axis2 => {
                [self.axis_frame(), Some(DAffine3::IDENTITY), of_solid]
            }
            _ => [of_solid, Some(DAffine3::IDENTITY), None],
        };
        let readings = frames.into_iter().flatten().map(placed);
        let extents: Vec<_> = readings.map(|it| (it, body.extent(it.normal))).collect();
        let is_within = |(planes, [low, high]): &&(Planes, [f64; 2])| {
            *low > planes.start - SLACK && *high < planes.start + total + SLACK
        };
        if let Some((planes, _)) = extents.iter().find(is_within) {
            return Some(*planes);
        }
        let (planes, [low, _]) = extents
            .iter()
            .find(|(_, [low, high])| (high - low - total).abs() < SLACK)?;
        notes.push(
            "its usage puts the layers beside its body, so they were moved onto it".to_owned(),
        );
        Some(Planes {
            start: *low,
            ..*planes
        })
    }

    fn axis_frame(&self) -> Option<DAffine3> {
        let [start, end] = self.reader.axis(self.element.any())?;
        let angle = (end - start).truncate().try_normalize()?.to_angle();
        Some(DAffine3::from_translation(start) * DAffine3::from_rotation_z(angle))
    }
}

/// The share of the body in each layer. The outer layers take whatever lies beyond them.
fn slices(body: &Body, planes: Planes, thicknesses: &[f64]) -> Vec<f64> {
    let volume = body.volume();
    let last_solid = thicknesses.iter().rposition(|&it| it > 0.0);
    let mut level = planes.start;
    let mut shared = 0.0;
    let mut fractions = Vec::new();
    for (position, &thickness) in thicknesses.iter().enumerate() {
        level += thickness;
        let reached = if Some(position) == last_solid {
            1.0
        } else if thickness == 0.0 {
            shared
        } else {
            (body.volume_below(planes.normal, level) / volume)
                .max(shared)
                .min(1.0)
        };
        fractions.push(reached - shared);
        shared = reached;
    }
    fractions
}
