//! A figure as SVG.

use html_escape::encode_text;

use super::figure::{Box, Edge, Figure, Row, Style};
use super::layout::{CHARACTER, MARGIN, PADDING, Point, ROW, Rectangle, TITLE, lay_out};

const FONT: &str = r#"font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12""#;
/// From the top of a row.
const BASELINE: f64 = 13.0;
/// How far a curve runs level at least, before it bends.
const LEAST_REACH: f64 = 30.0;

const DEFINITIONS: &str = r##"<defs>
<marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0 8 4 0 8z" fill="#52606d"/></marker>
<marker id="subtype" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="4" markerHeight="4" orient="auto"><circle cx="5" cy="5" r="4" fill="#fff" stroke="#1f2933" stroke-width="2"/></marker>
</defs>"##;

/// The colours of a box's title, and of the text on it.
pub fn colours(style: Style) -> (&'static str, &'static str) {
    match style {
        Style::Focus => ("#0b5394", "#ffffff"),
        Style::Entity => ("#c9ddf2", "#1f2933"),
        Style::Abstract => ("#e4e7eb", "#1f2933"),
        Style::Type => ("#d9f0e0", "#1f2933"),
        Style::Note => ("#fff3c4", "#1f2933"),
    }
}

pub fn draw(figure: &Figure) -> String {
    let layout = lay_out(figure);
    let width = layout.width.ceil();
    let height = layout.height.ceil();
    let size = format!(r#"width="{width}" height="{height}""#);
    let title = text(&figure.title);
    let heading = r##"font-size="16" font-weight="bold" fill="#1f2933""##;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width} {height}" {FONT}>"#
        ),
        format!("<title>{title}</title>\n{DEFINITIONS}"),
        format!(r##"<rect {size} fill="#fff"/>"##),
        format!(
            r#"<text x="{MARGIN}" y="{}" {heading}>{title}</text>"#,
            MARGIN + PADDING
        ),
    ];
    for (edge, points) in figure.edges.iter().zip(&layout.routes) {
        lines.push(draw_edge(edge, points));
    }
    for (shown, &place) in figure.boxes.iter().zip(&layout.places) {
        lines.extend(draw_box(shown, place));
    }
    lines.join("\n") + "\n</svg>\n"
}

fn text(text: &str) -> String {
    encode_text(text).replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    )
}

fn draw_edge(edge: &Edge, points: &[Point]) -> String {
    let mut path = format!("M{:.0} {:.0}", points[0].x, points[0].y);
    for (number, pair) in points.windows(2).enumerate() {
        let from = pair[0];
        let Point { x, y } = pair[1];
        if number % 2 == 0 {
            path += &format!("H{x:.0}");
        } else {
            let reach = ((x - from.x).abs() / 2.0).max(LEAST_REACH);
            path += &format!(
                "C{:.0} {:.0} {:.0} {y:.0} {x:.0} {y:.0}",
                from.x + reach,
                from.y,
                x - reach
            );
        }
    }
    let style = if edge.is_inheritance {
        r#"stroke-width="2.5" marker-end="url(#subtype)""#
    } else {
        r#"stroke-width="1.2" marker-end="url(#arrow)""#
    };
    format!(r##"<path d="{path}" fill="none" stroke="#52606d" {style}/>"##)
}

fn draw_box(shown: &Box, place: Rectangle) -> Vec<String> {
    let Rectangle {
        x,
        y,
        width,
        height,
    } = place;
    let (fill, ink) = colours(shown.style);
    let title = text(&shown.title);
    let mut lines = vec![
        format!(r##"<g transform="translate({x:.0} {y:.0})" fill="#1f2933">"##),
        format!(r##"<rect width="{width:.0}" height="{height}" fill="#fff" stroke="#7b8794"/>"##),
        format!(r##"<rect width="{width:.0}" height="{TITLE}" fill="{fill}" stroke="#7b8794"/>"##),
        format!(r#"<text x="8" y="16" font-weight="bold" fill="{ink}">{title}</text>"#),
    ];
    for (position, row) in shown.rows.iter().enumerate() {
        lines.extend(draw_row(row, TITLE + position as f64 * ROW, width));
    }
    lines.push("</g>".to_owned());
    lines
}

fn draw_row(row: &Row, top: f64, width: f64) -> Vec<String> {
    let y = top + BASELINE;
    let right = width - PADDING;
    let mut lines = Vec::new();
    if let Some(binding) = &row.binding {
        let size = format!(r#"width="{:.0}" height="{}""#, width - 2.0, ROW - 1.0);
        let x = right - (row.cardinality.len() + 1) as f64 * CHARACTER;
        let binding = text(binding);
        lines.push(format!(
            r##"<rect x="1" y="{top}" {size} fill="#fff3c4"/>"##
        ));
        lines.push(format!(
            r##"<text x="{x:.0}" y="{y}" text-anchor="end" fill="#8d2b0b">{binding}</text>"##
        ));
    }
    // An inverse has no number, and is set in by the room that one takes.
    let (left, style) = match row.number {
        Some(_) => (PADDING, ""),
        None => (
            PADDING + 3.0 * CHARACTER,
            r##" font-style="italic" fill="#616e7c""##,
        ),
    };
    let label = row.label();
    let cardinality = text(&row.cardinality);
    lines.push(format!(
        r#"<text x="{left:.0}" y="{y}"{style}>{label}</text>"#
    ));
    lines.push(format!(
        r#"<text x="{right:.0}" y="{y}" text-anchor="end"{style}>{cardinality}</text>"#
    ));
    lines
}
