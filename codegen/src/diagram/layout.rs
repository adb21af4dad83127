//! Columns from left to right. An edge that skips a column gets a lane in it, so that it crosses no box.

use super::figure::{Box, End, Figure};

pub const ROW: f64 = 18.0;
pub const TITLE: f64 = 24.0;
pub const MARGIN: f64 = 24.0;
/// The advance of the picture's monospaced font.
pub const CHARACTER: f64 = 7.3;
const COLUMN_GAP: f64 = 70.0;
const BOX_GAP: f64 = 14.0;

#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub struct Layout {
    pub width: f64,
    pub height: f64,
    /// The boxes, and after them the lanes.
    pub places: Vec<Rectangle>,
    /// For each edge, the points between which it bends. It runs straight and bends by turns.
    pub routes: Vec<Vec<(f64, f64)>>,
}

fn size(shown: &Box) -> Rectangle {
    let row = |row: &super::figure::Row| {
        row.name.len()
            + row.cardinality.len()
            + row.binding.as_ref().map_or(0, |it| it.chars().count() + 3)
            + 6
    };
    let characters = shown.rows.iter().map(row).chain([shown.title.chars().count() + 1]).max().unwrap_or(0);
    Rectangle {
        width: characters as f64 * CHARACTER + 16.0,
        height: TITLE + shown.rows.len() as f64 * ROW,
        ..Rectangle::default()
    }
}

fn offset(row: Option<usize>) -> f64 {
    row.map_or(TITLE / 2.0, |row| TITLE + (row as f64 + 0.5) * ROW)
}

/// The longest path to each box. An edge that would close a cycle does not count.
fn columns(figure: &Figure) -> Vec<usize> {
    let mut columns = vec![0; figure.boxes.len()];
    let mut accepted: Vec<(usize, usize)> = Vec::new();
    for edge in &figure.edges {
        let (mut raised, mut pending) = (columns.clone(), vec![(edge.from.0, edge.to.0)]);
        while let Some((from, to)) = pending.pop() {
            if to != edge.from.0 && raised[to] <= raised[from] {
                raised[to] = raised[from] + 1;
                pending.extend(accepted.iter().filter(|link| link.0 == to));
            }
        }
        let is_forward = |&(from, to): &(usize, usize)| raised[from] < raised[to];
        if accepted.iter().chain([&(edge.from.0, edge.to.0)]).all(is_forward) {
            accepted.push((edge.from.0, edge.to.0));
            columns = raised;
        }
    }
    columns
}

pub fn lay_out(figure: &Figure) -> Layout {
    let mut column_of = columns(figure);
    let mut places: Vec<_> = figure.boxes.iter().map(size).collect();
    let chain = |edge: &super::figure::Edge| {
        let mut ends = vec![(edge.from.0, offset(edge.from.1))];
        for column in column_of[edge.from.0] + 1..column_of[edge.to.0] {
            ends.push((places.len(), 0.0));
            places.push(Rectangle::default());
            column_of.push(column);
        }
        let (index, row): End = edge.to;
        ends.push((index, offset(row)));
        ends
    };
    let chains: Vec<Vec<(usize, f64)>> = figure.edges.iter().map(chain).collect();
    let links: Vec<_> =
        chains.iter().flat_map(|chain| chain.windows(2)).map(|pair| (pair[0], pair[1])).collect();

    let mut x = MARGIN;
    for column in 0..=column_of.iter().copied().max().unwrap_or(0) {
        let members: Vec<_> = (0..places.len()).filter(|&index| column_of[index] == column).collect();
        let wish = |index: usize| {
            let is_first = column == 0;
            let wishes = links.iter().filter_map(|&(from, to)| match is_first {
                true => (from.0 == index).then_some((to.1, to.1 - from.1)),
                false => (to.0 == index && column_of[from.0] < column)
                    .then(|| (places[from.0].y + from.1, places[from.0].y + from.1 - to.1)),
            });
            let wishes: Vec<_> = wishes.collect();
            let mean = |part: fn(&(f64, f64)) -> f64| {
                wishes.iter().map(part).sum::<f64>() / wishes.len().max(1) as f64
            };
            (mean(|wish| wish.0), mean(|wish| wish.1), index)
        };
        let mut wishes: Vec<_> = members.iter().map(|&index| wish(index)).collect();
        wishes.sort_by(|left, right| left.0.total_cmp(&right.0));
        let width = members.iter().map(|&index| places[index].width).fold(0.0, f64::max);
        let (mut floor, mut pushed) = (f64::NEG_INFINITY, 0.0);
        for &(_, wanted, index) in &wishes {
            let y = wanted.max(floor);
            places[index] = Rectangle {
                x,
                y,
                width: if index < figure.boxes.len() { places[index].width } else { width },
                ..places[index]
            };
            (floor, pushed) = (y + places[index].height + BOX_GAP, pushed + y - wanted);
        }
        // Stacking only pushes down, so the column moves back up by the mean.
        members.iter().for_each(|&index| places[index].y -= pushed / members.len() as f64);
        x += width + COLUMN_GAP + 3.0 * members.len().min(30) as f64;
    }
    let top = places.iter().map(|place| place.y).fold(f64::INFINITY, f64::min);
    places.iter_mut().for_each(|place| place.y = (place.y - top).round() + MARGIN + TITLE + 8.0);

    let right_of = |index: usize| {
        (0..places.len())
            .filter(|&it| column_of[it] == column_of[index])
            .map(|it| places[it].x + places[it].width)
            .fold(0.0, f64::max)
    };
    let route = |chain: &Vec<(usize, f64)>| {
        let mut points: Vec<_> = chain
            .iter()
            .flat_map(|&(index, down)| {
                [(places[index].x, places[index].y + down), (right_of(index), places[index].y + down)]
            })
            .collect();
        points[0].0 += places[chain[0].0].width;
        points.pop();
        points
    };
    let routes = chains.iter().map(route).collect();
    let extent = |far: fn(&Rectangle) -> f64| places.iter().map(far).fold(0.0, f64::max) + MARGIN;
    let width = extent(|it| it.x + it.width).max(figure.title.len() as f64 * 10.0 + 2.0 * MARGIN);
    Layout { width, height: extent(|it| it.y + it.height), places, routes }
}
