//! Columns from left to right. An edge that skips a column gets a lane in it, so that it crosses no
//! box.

use super::figure::{Box, Edge, Figure, Row};

pub const ROW: f64 = 18.0;
pub const TITLE: f64 = 24.0;
pub const MARGIN: f64 = 24.0;
pub const PADDING: f64 = 8.0;
/// The advance of the picture's monospaced font.
pub const CHARACTER: f64 = 7.3;
const HEADING_CHARACTER: f64 = 10.0;
const COLUMN_GAP: f64 = 70.0;
/// The gap after a column grows by this for each of its boxes, since more edges leave it.
const GAP_PER_BOX: f64 = 3.0;
const MOST_WIDENING_BOXES: usize = 30;
const BOX_GAP: f64 = 14.0;

#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub struct Layout {
    pub width: f64,
    pub height: f64,
    /// The boxes, and after them the lanes.
    pub places: Vec<Rectangle>,
    /// For each edge, the points between which it runs straight and bends by turns.
    pub routes: Vec<Vec<Point>>,
}

/// Where an edge meets a box or a lane.
#[derive(Clone, Copy)]
struct Stop {
    place: usize,
    /// From its top.
    down: f64,
}

/// Where a box would lie for its edges to run level.
struct Wish {
    place: usize,
    /// The mean height of the other ends of its edges, which orders a column.
    rank: f64,
    top: f64,
}

struct Grid {
    box_count: usize,
    places: Vec<Rectangle>,
    column_of: Vec<usize>,
    /// The stops of each edge.
    chains: Vec<Vec<Stop>>,
}

pub fn lay_out(figure: &Figure) -> Layout {
    let mut grid = Grid {
        box_count: figure.boxes.len(),
        places: figure.boxes.iter().map(size).collect(),
        column_of: columns(figure),
        chains: Vec::new(),
    };
    for edge in &figure.edges {
        grid.add_chain(edge);
    }
    let mut x = MARGIN;
    for column in 0..=grid.column_of.iter().copied().max().unwrap_or(0) {
        x = grid.place_column(column, x);
    }
    let top = grid
        .places
        .iter()
        .map(|it| it.y)
        .fold(f64::INFINITY, f64::min);
    for place in &mut grid.places {
        place.y = (place.y - top).round() + MARGIN + TITLE + PADDING;
    }
    let heading = figure.title.len() as f64 * HEADING_CHARACTER + MARGIN;
    Layout {
        width: greatest(grid.places.iter().map(|it| it.x + it.width)).max(heading) + MARGIN,
        height: greatest(grid.places.iter().map(|it| it.y + it.height)) + MARGIN,
        routes: grid.chains.iter().map(|it| grid.route(it)).collect(),
        places: grid.places,
    }
}

fn greatest(numbers: impl Iterator<Item = f64>) -> f64 {
    numbers.fold(0.0, f64::max)
}

fn mean(numbers: &[f64]) -> f64 {
    numbers.iter().sum::<f64>() / numbers.len().max(1) as f64
}

fn size(shown: &Box) -> Rectangle {
    /// Room for a row's number, and for the gaps between its parts.
    const ROW_EXTRA: usize = 6;
    const BINDING_EXTRA: usize = 3;

    let length = |row: &Row| {
        let binding = row
            .binding
            .as_ref()
            .map_or(0, |it| it.chars().count() + BINDING_EXTRA);
        row.name.len() + row.cardinality.len() + binding + ROW_EXTRA
    };
    let title = shown.title.chars().count() + 1;
    let characters = shown.rows.iter().map(length).fold(title, usize::max);
    Rectangle {
        width: characters as f64 * CHARACTER + 2.0 * PADDING,
        height: TITLE + shown.rows.len() as f64 * ROW,
        ..Rectangle::default()
    }
}

/// How far down a box the middle of a row is, or that of its title.
fn offset(row: Option<usize>) -> f64 {
    row.map_or(TITLE / 2.0, |row| TITLE + (row as f64 + 0.5) * ROW)
}

/// The longest path to each box. An edge that would close a cycle does not count.
fn columns(figure: &Figure) -> Vec<usize> {
    let mut columns = vec![0; figure.boxes.len()];
    let mut accepted: Vec<&Edge> = Vec::new();
    for edge in &figure.edges {
        let mut raised = columns.clone();
        let mut pending = vec![edge];
        while let Some(Edge { from, to, .. }) = pending.pop() {
            if to.place != edge.from.place && raised[to.place] <= raised[from.place] {
                raised[to.place] = raised[from.place] + 1;
                pending.extend(accepted.iter().filter(|it| it.from.place == to.place));
            }
        }
        let is_forward = |it: &&Edge| raised[it.from.place] < raised[it.to.place];
        if is_forward(&edge) && accepted.iter().all(is_forward) {
            accepted.push(edge);
            columns = raised;
        }
    }
    columns
}

impl Grid {
    fn add_chain(&mut self, Edge { from, to, .. }: &Edge) {
        let mut stops = vec![Stop {
            place: from.place,
            down: offset(from.row),
        }];
        for column in self.column_of[from.place] + 1..self.column_of[to.place] {
            stops.push(Stop {
                place: self.places.len(),
                down: 0.0,
            });
            self.places.push(Rectangle::default());
            self.column_of.push(column);
        }
        stops.push(Stop {
            place: to.place,
            down: offset(to.row),
        });
        self.chains.push(stops);
    }

    fn members(&self, column: usize) -> impl Iterator<Item = usize> {
        (0..self.places.len()).filter(move |&it| self.column_of[it] == column)
    }

    /// The first column follows its outgoing edges, and each later one its incoming edges.
    fn wish(&self, place: usize) -> Wish {
        let column = self.column_of[place];
        let mut ranks = Vec::new();
        let mut tops = Vec::new();
        for link in self.chains.iter().flat_map(|it| it.windows(2)) {
            let [from, to] = [link[0], link[1]];
            if column == 0 && from.place == place {
                ranks.push(to.down);
                tops.push(to.down - from.down);
            } else if to.place == place && self.column_of[from.place] < column {
                let level = self.places[from.place].y + from.down;
                ranks.push(level);
                tops.push(level - to.down);
            }
        }
        Wish {
            place,
            rank: mean(&ranks),
            top: mean(&tops),
        }
    }

    /// Gives where the next column starts.
    fn place_column(&mut self, column: usize, x: f64) -> f64 {
        let mut wishes: Vec<_> = self.members(column).map(|it| self.wish(it)).collect();
        wishes.sort_by(|left, right| left.rank.total_cmp(&right.rank));
        let width = greatest(wishes.iter().map(|it| self.places[it.place].width));
        let mut floor = f64::NEG_INFINITY;
        let mut pushes = Vec::new();
        for wish in &wishes {
            let place = &mut self.places[wish.place];
            place.x = x;
            place.y = wish.top.max(floor);
            if wish.place >= self.box_count {
                place.width = width;
            }
            floor = place.y + place.height + BOX_GAP;
            pushes.push(place.y - wish.top);
        }
        // Stacking only pushes down, so the column moves back up by the mean.
        for wish in &wishes {
            self.places[wish.place].y -= mean(&pushes);
        }
        x + width + COLUMN_GAP + GAP_PER_BOX * wishes.len().min(MOST_WIDENING_BOXES) as f64
    }

    /// From the right of the first box, straight through each column, to the left of the last box.
    fn route(&self, chain: &[Stop]) -> Vec<Point> {
        let mut points = Vec::new();
        for stop in chain {
            let own = self.places[stop.place];
            let column = self
                .members(self.column_of[stop.place])
                .map(|it| self.places[it]);
            let y = own.y + stop.down;
            let left = if points.is_empty() {
                own.x + own.width
            } else {
                own.x
            };
            points.push(Point { x: left, y });
            points.push(Point {
                x: greatest(column.map(|it| it.x + it.width)),
                y,
            });
        }
        points.pop();
        points
    }
}
