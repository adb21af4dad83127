//! Making all faces of a mesh point outwards, or finding that it is not closed.

use super::mesh::{Bounds, Mesh};
use super::reader::{Reader, Result};

/// One side of a face.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    /// Its lower point, and then its higher one.
    ends: u64,
    face: u32,
    is_forwards: bool,
}

/// Faces that hang together, each of which knows whether it must be flipped to agree with its root.
struct Shells {
    parents: Vec<u32>,
    differs: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Shell {
    volume: f64,
    bounds: Bounds,
}

impl Reader {
    /// `None` if the mesh is open.
    pub(super) fn oriented(&self, mut mesh: Mesh) -> Result<Option<Mesh>> {
        let edges = edges_of(&mesh);
        let groups = || edges.chunk_by(|left, right| left.ends == right.ends);
        let mut shells = Shells::new(mesh.face_count());
        if groups().all(|uses| is_balanced(uses.iter().map(|it| it.is_forwards))) {
            for pair in groups().flat_map(|uses| uses.windows(2)) {
                shells.join(pair[0].face, pair[1].face, false);
            }
        } else {
            // Where more than two faces meet, the edge does not say which belong together.
            for uses in groups() {
                if let [first, second] = uses {
                    shells.join(
                        first.face,
                        second.face,
                        first.is_forwards == second.is_forwards,
                    );
                }
            }
            if !groups().all(|uses| shells.close(uses)) {
                return Ok(None);
            }
        }
        let found: Vec<_> = (0..mesh.face_count() as u32)
            .map(|it| shells.find(it))
            .collect();
        mesh.flip_where(|face| found[face].1);
        let roots: Vec<_> = found.iter().map(|it| it.0 as usize).collect();
        let inside_out = self.inside_out(&mesh, &roots)?;
        mesh.flip_where(|face| inside_out[roots[face]]);
        Ok(Some(mesh))
    }

    /// For each root, whether its shell must be flipped. A shell that lies within a larger one and
    /// faces the other way is a cavity, and must end up negative.
    fn inside_out(&self, mesh: &Mesh, roots: &[usize]) -> Result<Vec<bool>> {
        let apex = mesh.points.first().copied().unwrap_or_default();
        let mut shells = vec![
            Shell {
                volume: 0.0,
                bounds: Bounds::EMPTY
            };
            roots.len()
        ];
        for (face, corners) in mesh.loops() {
            let shell = &mut shells[roots[face]];
            shell.volume += mesh.cone(corners, apex);
            for &corner in corners {
                shell.bounds = shell.bounds.with(mesh.points[corner as usize]);
            }
        }
        let positive: Vec<_> = shells.iter().filter(|it| it.volume > 0.0).collect();
        let negative: Vec<_> = shells.iter().filter(|it| it.volume < 0.0).collect();
        self.spend(positive.len().saturating_mul(negative.len()))?;
        let must_flip = |shell: &Shell| {
            let opposite = if shell.volume < 0.0 {
                &positive
            } else {
                &negative
            };
            let is_cavity =
                shell.volume != 0.0 && opposite.iter().any(|it| it.bounds.surrounds(shell.bounds));
            (shell.volume < 0.0) != is_cavity
        };
        Ok(shells.iter().map(must_flip).collect())
    }
}

fn edges_of(mesh: &Mesh) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (face, corners) in mesh.loops() {
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            if from != to {
                edges.push(Edge {
                    ends: u64::from(from.min(to)) << 32 | u64::from(from.max(to)),
                    face: face as u32,
                    is_forwards: from < to,
                });
            }
        }
    }
    edges.sort_unstable_by_key(|it| it.ends);
    edges
}

/// Whether an edge is walked as often in one direction as in the other.
fn is_balanced(directions: impl Iterator<Item = bool>) -> bool {
    directions
        .map(|is_forwards| if is_forwards { 1 } else { -1 })
        .sum::<i64>()
        == 0
}

impl Shells {
    fn new(faces: usize) -> Self {
        Self {
            parents: (0..faces as u32).collect(),
            differs: vec![false; faces],
        }
    }

    /// The root of a face's shell, and whether the face differs from it.
    fn find(&mut self, face: u32) -> (u32, bool) {
        let mut current = face as usize;
        let mut differs = false;
        while self.parents[current] as usize != current {
            // Skipping a generation keeps the paths short.
            let parent = self.parents[current] as usize;
            self.differs[current] ^= self.differs[parent];
            self.parents[current] = self.parents[parent];
            differs ^= self.differs[current];
            current = self.parents[current] as usize;
        }
        (current as u32, differs)
    }

    fn join(&mut self, first: u32, second: u32, they_differ: bool) {
        let (first_root, first_differs) = self.find(first);
        let (second_root, second_differs) = self.find(second);
        if first_root != second_root {
            let later = first_root.max(second_root) as usize;
            self.parents[later] = first_root.min(second_root);
            self.differs[later] = first_differs ^ second_differs ^ they_differ;
        }
    }

    /// Whether each shell at an edge is closed there, once its faces agree.
    fn close(&mut self, uses: &[Edge]) -> bool {
        let agreed = |edge: &Edge| {
            let (root, differs) = self.find(edge.face);
            (root, edge.is_forwards != differs)
        };
        let mut by_shell: Vec<_> = uses.iter().map(agreed).collect();
        by_shell.sort_unstable();
        let mut shells = by_shell.chunk_by(|left, right| left.0 == right.0);
        shells.all(|own| is_balanced(own.iter().map(|it| it.1)))
    }
}
