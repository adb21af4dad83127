//! The corners of each parameterized profile, about the centre of its bounding box.
//!
//! A sloping flange or leg has its nominal thickness halfway between its tip and the section's
//! back or axis, as steel tables measure it.

use super::section::{Corner, Section, SectionError};
use super::units::Units;
use super::view::AnyEntity;

type Result<T> = std::result::Result<T, SectionError>;
type Ring = Vec<Corner>;

pub(crate) fn of(profile: AnyEntity) -> Result<Section> {
    let sizes = Sizes {
        profile,
        metres: Units::around(profile).metres(1.0)?,
    };
    let ring = match profile.entity() {
        "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef" => rectangle(
            sizes.length("XDim")?,
            sizes.length("YDim")?,
            sizes.or_zero("RoundingRadius")?,
        ),
        "IfcCircleProfileDef" => circle(sizes.length("Radius")?),
        "IfcRectangleHollowProfileDef" => return hollow_rectangle(&sizes),
        "IfcCircleHollowProfileDef" => return tube(&sizes),
        "IfcEllipseProfileDef" => {
            let radius = sizes.length("SemiAxis1")?;
            let stretch = sizes.length("SemiAxis2")? / radius;
            return Ok(Section::new(vec![circle(radius)], stretch));
        }
        "IfcTrapeziumProfileDef" => trapezium(&sizes)?,
        "IfcIShapeProfileDef" => i_shape(&sizes)?,
        "IfcAsymmetricIShapeProfileDef" => asymmetric_i_shape(&sizes)?,
        "IfcLShapeProfileDef" => l_shape(&sizes)?,
        "IfcTShapeProfileDef" => t_shape(&sizes)?,
        "IfcUShapeProfileDef" => u_shape(&sizes)?,
        "IfcZShapeProfileDef" => z_shape(&sizes)?,
        "IfcCShapeProfileDef" => c_shape(&sizes)?,
        "IfcCraneRailAShapeProfileDef" | "IfcCraneRailFShapeProfileDef" => crane_rail(&sizes)?,
        other => return Err(SectionError::NotParameterized(other.to_owned())),
    };
    Ok(Section::new(vec![ring], 1.0))
}

/// A profile's dimensions, in SI.
struct Sizes<'m> {
    profile: AnyEntity<'m>,
    metres: f64,
}

impl Sizes<'_> {
    /// `None` if it is unset, or if this entity or version has no such attribute.
    fn number(&self, name: &'static str) -> Result<Option<f64>> {
        match self.profile.get(name) {
            None if !self.profile.is_blank(name) => Err(SectionError::Dimension(name)),
            number => Ok(number),
        }
    }

    fn optional(&self, name: &'static str) -> Result<Option<f64>> {
        match self.number(name)? {
            Some(length) if length < 0.0 => Err(SectionError::Dimension(name)),
            length => Ok(length.map(|it| it * self.metres)),
        }
    }

    fn length(&self, name: &'static str) -> Result<f64> {
        self.optional(name)?.ok_or(SectionError::Dimension(name))
    }

    fn or_zero(&self, name: &'static str) -> Result<f64> {
        Ok(self.optional(name)?.unwrap_or(0.0))
    }

    /// The tangent of an angle.
    fn slope(&self, name: &'static str) -> Result<f64> {
        let Some(angle) = self.number(name)? else {
            return Ok(0.0);
        };
        let radians = Units::around(self.profile).to_si(angle, "IfcPlaneAngleMeasure")?;
        Ok(radians.tan())
    }
}

fn sharp(x: f64, y: f64) -> Corner {
    round(x, y, 0.0)
}

fn round(x: f64, y: f64, radius: f64) -> Corner {
    Corner { x, y, radius }
}

fn require(is_possible: bool) -> Result<()> {
    is_possible.then_some(()).ok_or(SectionError::Impossible)
}

/// A right half, from the bottom up, and its mirror image.
fn with_left_half(right: Ring) -> Ring {
    let left = right.iter().rev().map(|it| Corner { x: -it.x, ..*it });
    right.iter().copied().chain(left).collect()
}

/// The mirror image in the x axis, running the same way round.
fn upside_down(corners: &[Corner]) -> Ring {
    let flipped = corners.iter().rev().map(|it| Corner { y: -it.y, ..*it });
    flipped.collect()
}

fn rectangle(width: f64, depth: f64, radius: f64) -> Ring {
    with_left_half(vec![
        round(width / 2.0, -depth / 2.0, radius),
        round(width / 2.0, depth / 2.0, radius),
    ])
}

fn circle(radius: f64) -> Ring {
    rectangle(2.0 * radius, 2.0 * radius, radius)
}

fn hollow_rectangle(sizes: &Sizes) -> Result<Section> {
    let [width, depth] = [sizes.length("XDim")?, sizes.length("YDim")?];
    let walls = 2.0 * sizes.length("WallThickness")?;
    require(walls < width.min(depth))?;
    let outer = rectangle(width, depth, sizes.or_zero("OuterFilletRadius")?);
    let hole = rectangle(
        width - walls,
        depth - walls,
        sizes.or_zero("InnerFilletRadius")?,
    );
    Ok(Section::new(vec![outer, hole], 1.0))
}

fn tube(sizes: &Sizes) -> Result<Section> {
    let radius = sizes.length("Radius")?;
    let bore = radius - sizes.length("WallThickness")?;
    require(bore > 0.0)?;
    Ok(Section::new(vec![circle(radius), circle(bore)], 1.0))
}

fn trapezium(sizes: &Sizes) -> Result<Ring> {
    let [bottom, top] = [sizes.length("BottomXDim")?, sizes.length("TopXDim")?];
    let half_depth = sizes.length("YDim")? / 2.0;
    let offset = sizes.number("TopXOffset")?;
    let shift = offset.ok_or(SectionError::Dimension("TopXOffset"))? * sizes.metres;
    let left = -(shift.min(0.0) + bottom.max(shift + top)) / 2.0;
    Ok(vec![
        sharp(left, -half_depth),
        sharp(left + bottom, -half_depth),
        sharp(left + shift + top, half_depth),
        sharp(left + shift, half_depth),
    ])
}

/// One flange of an I.
struct Flange {
    width: f64,
    thickness: f64,
    fillet: f64,
    edge: f64,
    slope: f64,
}

impl Flange {
    /// Its right half as a bottom flange, from the tip to the web.
    fn corners(&self, depth: f64, web: f64) -> Ring {
        let inner_face =
            |x: f64| -depth / 2.0 + self.thickness + (self.width / 4.0 - x) * self.slope;
        let tip = self.width / 2.0;
        vec![
            sharp(tip, -depth / 2.0),
            round(tip, inner_face(tip), self.edge),
            round(web / 2.0, inner_face(web / 2.0), self.fillet),
        ]
    }
}

fn between_flanges(sizes: &Sizes, bottom: &Flange, top: &Flange) -> Result<Ring> {
    let [depth, web] = [sizes.length("OverallDepth")?, sizes.length("WebThickness")?];
    require(bottom.thickness + top.thickness <= depth && web <= bottom.width.min(top.width))?;
    let upper = upside_down(&top.corners(depth, web));
    Ok(with_left_half([bottom.corners(depth, web), upper].concat()))
}

fn flange_of_i(sizes: &Sizes) -> Result<Flange> {
    Ok(Flange {
        width: sizes.length("OverallWidth")?,
        thickness: sizes.length("FlangeThickness")?,
        fillet: sizes.or_zero("FilletRadius")?,
        edge: sizes.or_zero("FlangeEdgeRadius")?,
        slope: sizes.slope("FlangeSlope")?,
    })
}

fn i_shape(sizes: &Sizes) -> Result<Ring> {
    let flange = flange_of_i(sizes)?;
    between_flanges(sizes, &flange, &flange)
}

fn asymmetric_i_shape(sizes: &Sizes) -> Result<Ring> {
    // In IFC2X3 it is a subtype, whose inherited dimensions are those of the bottom flange.
    let bottom = if sizes.profile.is_a("IfcIShapeProfileDef") {
        flange_of_i(sizes)?
    } else {
        Flange {
            width: sizes.length("BottomFlangeWidth")?,
            thickness: sizes.length("BottomFlangeThickness")?,
            fillet: sizes.or_zero("BottomFlangeFilletRadius")?,
            edge: sizes.or_zero("BottomFlangeEdgeRadius")?,
            slope: sizes.slope("BottomFlangeSlope")?,
        }
    };
    let top = Flange {
        width: sizes.length("TopFlangeWidth")?,
        thickness: sizes
            .optional("TopFlangeThickness")?
            .unwrap_or(bottom.thickness),
        fillet: sizes.or_zero("TopFlangeFilletRadius")?,
        edge: sizes.or_zero("TopFlangeEdgeRadius")?,
        slope: sizes.slope("TopFlangeSlope")?,
    };
    between_flanges(sizes, &bottom, &top)
}

/// Where the line x = `x` + `x_slope`·y meets the line y = `y` + `y_slope`·x.
fn crossing([x, x_slope]: [f64; 2], [y, y_slope]: [f64; 2], radius: f64) -> Corner {
    let across = (x + x_slope * y) / (1.0 - x_slope * y_slope);
    round(across, y + y_slope * across, radius)
}

fn l_shape(sizes: &Sizes) -> Result<Ring> {
    let top = sizes.length("Depth")? / 2.0;
    let right = sizes.optional("Width")?.map_or(top, |it| it / 2.0);
    let [thickness, edge] = [sizes.length("Thickness")?, sizes.or_zero("EdgeRadius")?];
    let slope = sizes.slope("LegSlope")?;
    require(thickness <= 2.0 * top.min(right))?;
    Ok(vec![
        sharp(-right, -top),
        sharp(right, -top),
        round(right, thickness - top - right * slope, edge),
        crossing(
            [thickness - right, -slope],
            [thickness - top, -slope],
            sizes.or_zero("FilletRadius")?,
        ),
        round(thickness - right - top * slope, top, edge),
        sharp(-right, top),
    ])
}

fn t_shape(sizes: &Sizes) -> Result<Ring> {
    let [top, tip] = [
        sizes.length("Depth")? / 2.0,
        sizes.length("FlangeWidth")? / 2.0,
    ];
    let web_face = sizes.length("WebThickness")? / 2.0;
    let flange = sizes.length("FlangeThickness")?;
    let [web_slope, slope] = [sizes.slope("WebSlope")?, sizes.slope("FlangeSlope")?];
    require(web_face <= tip && flange <= 2.0 * top)?;
    let underside_at_axis = top - flange - tip / 2.0 * slope;
    Ok(with_left_half(vec![
        round(
            web_face - top * web_slope,
            -top,
            sizes.or_zero("WebEdgeRadius")?,
        ),
        crossing(
            [web_face, web_slope],
            [underside_at_axis, slope],
            sizes.or_zero("FilletRadius")?,
        ),
        round(
            tip,
            underside_at_axis + tip * slope,
            sizes.or_zero("FlangeEdgeRadius")?,
        ),
        sharp(tip, top),
    ]))
}

fn u_shape(sizes: &Sizes) -> Result<Ring> {
    let [top, tip] = [
        sizes.length("Depth")? / 2.0,
        sizes.length("FlangeWidth")? / 2.0,
    ];
    let web_face = sizes.length("WebThickness")? - tip;
    let [flange, slope] = [
        sizes.length("FlangeThickness")?,
        sizes.slope("FlangeSlope")?,
    ];
    require(web_face <= tip && flange <= top)?;
    let lower = vec![
        sharp(-tip, -top),
        sharp(tip, -top),
        round(
            tip,
            flange - top - tip * slope,
            sizes.or_zero("EdgeRadius")?,
        ),
        round(
            web_face,
            flange - top - web_face * slope,
            sizes.or_zero("FilletRadius")?,
        ),
    ];
    let upper = upside_down(&lower);
    Ok([lower, upper].concat())
}

/// A flange's width includes the web.
fn z_shape(sizes: &Sizes) -> Result<Ring> {
    let top = sizes.length("Depth")? / 2.0;
    let web_face = sizes.length("WebThickness")? / 2.0;
    let tip = sizes.length("FlangeWidth")? - web_face;
    let flange = sizes.length("FlangeThickness")?;
    require(web_face <= tip && flange <= top)?;
    let lower = [
        sharp(-web_face, -top),
        sharp(tip, -top),
        round(tip, flange - top, sizes.or_zero("EdgeRadius")?),
        round(web_face, flange - top, sizes.or_zero("FilletRadius")?),
    ];
    let upper = lower.map(|it| round(-it.x, -it.y, it.radius));
    Ok([lower, upper].concat())
}

/// It is a bent sheet, so each outer radius is the inner one and the wall.
fn c_shape(sizes: &Sizes) -> Result<Ring> {
    let [top, right] = [sizes.length("Depth")? / 2.0, sizes.length("Width")? / 2.0];
    let [wall, girth] = [sizes.length("WallThickness")?, sizes.length("Girth")?];
    require(wall < top.min(right) && girth <= top)?;
    let fillet = sizes.optional("InternalFilletRadius")?;
    let [inner, outer] = fillet.map_or([0.0; 2], |it| [it, it + wall]);
    let lower = vec![
        round(-right, -top, outer),
        round(right, -top, outer),
        sharp(right, girth - top),
        sharp(right - wall, girth - top),
        round(right - wall, wall - top, inner),
        round(wall - right, wall - top, inner),
    ];
    let upper = upside_down(&lower);
    Ok([lower, upper].concat())
}

fn crane_rail(sizes: &Sizes) -> Result<Ring> {
    let top = sizes.length("OverallHeight")? / 2.0;
    let [head, web] = [
        sizes.length("HeadWidth")? / 2.0,
        sizes.length("WebThickness")? / 2.0,
    ];
    let base = sizes.optional("BaseWidth2")?.map_or(head, |it| it / 2.0);
    let mut right = vec![
        sharp(base, -top),
        sharp(base, sizes.length("BaseDepth1")? - top),
    ];
    let shoulder = sizes.length("BaseDepth2")? - top;
    // Only the foot of shape A has a second slope.
    match sizes.optional("BaseWidth4")? {
        Some(width) => right.extend([
            sharp(width / 2.0, shoulder),
            sharp(web, sizes.length("BaseDepth3")? - top),
        ]),
        None => right.push(sharp(web, shoulder)),
    }
    right.extend([
        sharp(web, top - sizes.length("HeadDepth2")?),
        sharp(head, top - sizes.length("HeadDepth3")?),
        round(head, top, sizes.or_zero("Radius")?),
    ]);
    Ok(with_left_half(right))
}
