//! Faces around a solid, and its volume by the divergence theorem.

use std::ops::Range;

use glam::{DAffine3, DVec3};

/// Flat faces over shared points. Seen from outside, a face's outer loop runs anticlockwise, and
/// its holes clockwise.
#[derive(Clone, Debug, Default)]
pub struct Mesh {
    pub points: Vec<DVec3>,
    /// The points of every loop, one loop after another.
    corners: Vec<u32>,
    loops: Vec<Loop>,
}

#[derive(Clone, Debug)]
struct Loop {
    corners: Range<u32>,
    face: u32,
}

/// A box along the axes.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub low: DVec3,
    pub high: DVec3,
}

impl Mesh {
    pub fn of_points(points: Vec<DVec3>) -> Self {
        Self {
            points,
            ..Self::default()
        }
    }

    /// Starts a face with its outer loop.
    pub fn add_face(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.add_loop(corners, self.face_count() as u32);
    }

    /// Adds a hole to the last face.
    pub fn add_hole(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.add_loop(corners, self.face_count().saturating_sub(1) as u32);
    }

    fn add_loop(&mut self, corners: impl IntoIterator<Item = u32>, face: u32) {
        let start = self.corners.len() as u32;
        self.corners.extend(corners);
        self.loops.push(Loop {
            corners: start..self.corners.len() as u32,
            face,
        });
    }

    pub fn face_count(&self) -> usize {
        self.loops.last().map_or(0, |it| it.face as usize + 1)
    }

    /// Each loop's face, and its corners.
    pub fn loops(&self) -> impl Iterator<Item = (usize, &[u32])> {
        self.loops
            .iter()
            .map(|it| (it.face as usize, self.corners_of(it)))
    }

    /// The loops of each face, the outer one first.
    pub fn faces(&self) -> impl Iterator<Item = Vec<&[u32]>> {
        let faces = self.loops.chunk_by(|left, right| left.face == right.face);
        faces.map(|loops| loops.iter().map(|it| self.corners_of(it)).collect())
    }

    fn corners_of(&self, ring: &Loop) -> &[u32] {
        &self.corners[ring.corners.start as usize..ring.corners.end as usize]
    }

    pub fn flip_where(&mut self, is_flipped: impl Fn(usize) -> bool) {
        for ring in self.loops.iter().filter(|it| is_flipped(it.face as usize)) {
            self.corners[ring.corners.start as usize..ring.corners.end as usize].reverse();
        }
    }

    /// The same, turned inside out if that makes its volume positive.
    pub fn facing_out(mut self) -> Self {
        if self.volume() < 0.0 {
            self.flip_where(|_| true);
        }
        self
    }

    pub fn append(&mut self, other: &Self) {
        let [first_point, first_face] = [self.points.len() as u32, self.face_count() as u32];
        self.points.extend(&other.points);
        for (face, corners) in other.loops() {
            self.add_loop(
                corners.iter().map(|it| it + first_point),
                first_face + face as u32,
            );
        }
    }

    /// Twice the area of a loop, as a vector along its normal.
    pub fn normal(&self, corners: &[u32]) -> DVec3 {
        self.fan(corners)
            .map(|[a, b, c]| (b - a).cross(c - a))
            .sum()
    }

    /// Triangles whose signed areas add up to the loop's, even if it is concave.
    fn fan(&self, corners: &[u32]) -> impl Iterator<Item = [DVec3; 3]> {
        let pairs = corners.windows(2).skip(1);
        pairs.map(move |it| [corners[0], it[0], it[1]].map(|it| self.points[it as usize]))
    }

    /// The signed volume of the cone from `apex` to a loop.
    pub fn cone(&self, corners: &[u32], apex: DVec3) -> f64 {
        self.fan(corners).map(|it| tetrahedron(it, apex)).sum()
    }

    pub fn volume(&self) -> f64 {
        // An apex on the solid keeps the digits that a far-off origin would take.
        let apex = self.points.first().copied().unwrap_or_default();
        self.loops()
            .map(|(_, corners)| self.cone(corners, apex))
            .sum()
    }

    /// The volume of the part whose points have `normal · point` below `level`.
    ///
    /// With the apex in the plane, the face that closes the cut adds nothing, and need not be built.
    pub fn volume_below(&self, normal: DVec3, level: f64) -> f64 {
        let near = self.points.first().copied().unwrap_or_default();
        let height = |point: DVec3| normal.dot(point) - level;
        let apex = near - normal * height(near) / normal.length_squared();
        let triangles = self.loops().flat_map(|(_, corners)| self.fan(corners));
        triangles
            .map(|it| cone_below(it, it.map(height), apex))
            .sum()
    }

    pub fn bounds(&self, placement: DAffine3) -> Bounds {
        Bounds::of(self.points.iter().map(|&it| placement.transform_point3(it)))
    }
}

fn tetrahedron([a, b, c]: [DVec3; 3], apex: DVec3) -> f64 {
    (a - apex).dot((b - apex).cross(c - apex)) / 6.0
}

/// The cone to the part of a triangle that is not above the plane.
fn cone_below(triangle: [DVec3; 3], heights: [f64; 3], apex: DVec3) -> f64 {
    let whole = tetrahedron(triangle, apex);
    let above = heights.iter().filter(|&&it| it > 0.0).count();
    // The corner that is alone on its side cuts off a similar share of two edges.
    let Some(alone) = (0..3)
        .find(|&it| (heights[it] > 0.0) == (above == 1))
        .filter(|_| above % 3 != 0)
    else {
        return if above == 0 { whole } else { 0.0 };
    };
    let share = |other: usize| heights[alone] / (heights[alone] - heights[(alone + other) % 3]);
    let tip = whole * share(1) * share(2);
    if above == 1 { whole - tip } else { tip }
}

impl Bounds {
    pub const EMPTY: Self = Self {
        low: DVec3::INFINITY,
        high: DVec3::NEG_INFINITY,
    };

    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, Self::with)
    }

    pub fn with(self, point: DVec3) -> Self {
        Self {
            low: self.low.min(point),
            high: self.high.max(point),
        }
    }

    pub fn widened(self, by: f64) -> Self {
        Self {
            low: self.low - by,
            high: self.high + by,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.low.cmplt(other.high).all() && other.low.cmplt(self.high).all()
    }

    pub fn surrounds(self, other: Self) -> bool {
        self.low.cmplt(other.low).all() && other.high.cmplt(self.high).all()
    }
}
