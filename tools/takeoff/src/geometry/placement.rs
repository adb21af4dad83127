//! Coordinate systems, and how two products lie to each other.

use glam::{DAffine3, DMat3, DVec3};
use ifc_materials::view::AnyEntity;

use super::reader::{
    Reader, Result, Unmeasured, ill_formed, optional, required, unsupported, vector,
};

/// The longest chain of placements. It is also what ends a cycle.
const LONGEST_CHAIN: usize = 1000;

/// A unit vector.
pub fn direction(holder: AnyEntity, attribute: &str) -> Result<Option<DVec3>> {
    let Some(instance) = optional(holder, attribute)? else {
        return Ok(None);
    };
    let unit = vector(instance, "DirectionRatios")?.try_normalize();
    unit.map(Some).ok_or_else(|| ill_formed(holder, attribute))
}

/// Right-handed axes with this z, and with x as near to `towards` as can be.
pub fn axes(z: DVec3, towards: Option<DVec3>) -> DMat3 {
    let mut candidates = towards.into_iter().chain([DVec3::X, DVec3::Y]);
    let across = candidates
        .find_map(|it| Some(it.reject_from_normalized(z)).filter(|it| it.length() > 1e-9));
    let x = across.unwrap_or(DVec3::X).normalize();
    DMat3::from_cols(x, z.cross(x), z)
}

impl Reader {
    /// The `IfcPlacement` in an attribute. One that is unset changes nothing.
    pub(super) fn frame(&self, holder: AnyEntity, attribute: &str) -> Result<DAffine3> {
        let Some(placement) = optional::<AnyEntity>(holder, attribute)? else {
            return Ok(DAffine3::IDENTITY);
        };
        let origin = self.point(required(placement, "Location")?)?;
        let z = match placement.entity() {
            "IfcAxis2Placement2D" => None,
            _ => direction(placement, "Axis")?,
        };
        let turned = axes(z.unwrap_or(DVec3::Z), direction(placement, "RefDirection")?);
        Ok(DAffine3::from_mat3_translation(turned, origin))
    }

    /// An `IfcCartesianTransformationOperator`, which may scale and mirror.
    pub(super) fn operator(&self, operator: AnyEntity) -> Result<DAffine3> {
        let is_spatial = operator.is_a("IfcCartesianTransformationOperator3D");
        let z = if is_spatial {
            direction(operator, "Axis3")?
        } else {
            None
        };
        let [first, second] = [direction(operator, "Axis1")?, direction(operator, "Axis2")?];
        let mut turned = axes(z.unwrap_or(DVec3::Z), first);
        if second.is_some_and(|it| it.dot(turned.y_axis) < 0.0) {
            turned.y_axis = -turned.y_axis;
        }
        let scale = optional(operator, "Scale")?.unwrap_or(1.0);
        let mut scales = DVec3::new(scale, scale, if is_spatial { scale } else { 1.0 });
        if operator.entity().ends_with("nonUniform") {
            scales.y = optional(operator, "Scale2")?.unwrap_or(scale);
            scales.z = optional(operator, "Scale3")?.unwrap_or(scales.z);
        }
        let origin = self.point(required(operator, "LocalOrigin")?)?;
        Ok(DAffine3::from_mat3_translation(
            turned * DMat3::from_diagonal(scales),
            origin,
        ))
    }

    /// From the coordinates of `other` to those of `product`.
    ///
    /// The placements that both hang from are left out, so a far-off origin costs no digits.
    pub(super) fn relative(&self, product: AnyEntity, other: AnyEntity) -> Result<DAffine3> {
        let mut own = chain(product)?;
        let mut theirs = chain(other)?;
        while own.last().is_some() && own.last() == theirs.last() {
            own.pop();
            theirs.pop();
        }
        Ok(self.composed(&own)?.inverse() * self.composed(&theirs)?)
    }

    fn composed(&self, chain: &[AnyEntity]) -> Result<DAffine3> {
        let mut whole = DAffine3::IDENTITY;
        for &placement in chain {
            let attribute = match placement.entity() {
                "IfcLocalPlacement" => "RelativePlacement",
                "IfcLinearPlacement" => "CartesianPosition",
                _ => return Err(unsupported(placement)),
            };
            required::<AnyEntity>(placement, attribute)?;
            whole = self.frame(placement, attribute)? * whole;
        }
        Ok(whole)
    }
}

/// A product's placement, then the one that this is relative to, and so on.
fn chain(product: AnyEntity<'_>) -> Result<Vec<AnyEntity<'_>>> {
    let mut placements = Vec::new();
    let mut next = optional::<AnyEntity>(product, "ObjectPlacement")?;
    while let Some(placement) = next {
        if placements.len() == LONGEST_CHAIN {
            return Err(Unmeasured::TooComplex);
        }
        placements.push(placement);
        next = optional(placement, "PlacementRelTo")?;
    }
    Ok(placements)
}
