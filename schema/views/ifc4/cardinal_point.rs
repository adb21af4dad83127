//! The names of cardinal points.

use super::view::{IfcMaterialProfileSetUsage, IfcMaterialProfileSetUsageTapering};

/// The point of a section that an element's axis passes through.
///
/// The section is seen from the element's start, looking along its axis, with the profile's y up.
/// So left is the profile's positive x.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CardinalPoint {
    /// 1, a corner of the bounding box.
    BottomLeft,
    /// 2
    BottomCentre,
    /// 3
    BottomRight,
    /// 4
    MidDepthLeft,
    /// 5, the centre of the bounding box.
    MidDepthCentre,
    /// 6
    MidDepthRight,
    /// 7
    TopLeft,
    /// 8
    TopCentre,
    /// 9
    TopRight,
    /// 10
    Centroid,
    /// 11
    BottomInLineWithCentroid,
    /// 12
    LeftInLineWithCentroid,
    /// 13
    RightInLineWithCentroid,
    /// 14
    TopInLineWithCentroid,
    /// 15
    ShearCentre,
    /// 16
    BottomInLineWithShearCentre,
    /// 17
    LeftInLineWithShearCentre,
    /// 18
    RightInLineWithShearCentre,
    /// 19
    TopInLineWithShearCentre,
    /// A number that the standard gives no meaning.
    Other(i64),
    /// 20, the lowest point inside a pipe or a channel.
    LowestInside,
}

impl From<i64> for CardinalPoint {
    fn from(number: i64) -> Self {
        match number {
            1 => Self::BottomLeft,
            2 => Self::BottomCentre,
            3 => Self::BottomRight,
            4 => Self::MidDepthLeft,
            5 => Self::MidDepthCentre,
            6 => Self::MidDepthRight,
            7 => Self::TopLeft,
            8 => Self::TopCentre,
            9 => Self::TopRight,
            10 => Self::Centroid,
            11 => Self::BottomInLineWithCentroid,
            12 => Self::LeftInLineWithCentroid,
            13 => Self::RightInLineWithCentroid,
            14 => Self::TopInLineWithCentroid,
            15 => Self::ShearCentre,
            16 => Self::BottomInLineWithShearCentre,
            17 => Self::LeftInLineWithShearCentre,
            18 => Self::RightInLineWithShearCentre,
            19 => Self::TopInLineWithShearCentre,
            20 => Self::LowestInside,
            _ => Self::Other(number),
        }
    }
}

impl From<CardinalPoint> for i64 {
    fn from(point: CardinalPoint) -> Self {
        match point {
            CardinalPoint::Other(number) => number,
            named => (1..=20)
                .find(|&it| CardinalPoint::from(it) == named)
                .unwrap_or_default(),
        }
    }
}

impl IfcMaterialProfileSetUsage<'_> {
    /// Its `CardinalPoint`, by name.
    pub fn named_point(&self) -> Option<CardinalPoint> {
        self.cardinal_point().map(CardinalPoint::from)
    }
}

impl IfcMaterialProfileSetUsageTapering<'_> {
    /// Its `CardinalEndPoint`, by name.
    pub fn named_end_point(&self) -> Option<CardinalPoint> {
        self.cardinal_end_point().map(CardinalPoint::from)
    }
}
