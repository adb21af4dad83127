//! A figure as SVG.

use html_escape::encode_text;

use super::figure::{Box, Figure, Style};
use super::layout::{CHARACTER, MARGIN, ROW, Rectangle, TITLE, lay_out};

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
    let (width, height, title) = (
        layout.width.ceil(),
        layout.height.ceil(),
        encode_text(&figure.title).replace(char::is_control, " "),
    );
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="12">"#
        ),
        format!("<title>{title}</title>\n{DEFINITIONS}"),
        format!(r##"<rect width="{width}" height="{height}" fill="#fff"/>"##),
        format!(
            r##"<text x="{MARGIN}" y="{}" font-size="16" font-weight="bold" fill="#1f2933">{title}</text>"##,
            MARGIN + 8.0
        ),
    ];
    for (edge, points) in figure.edges.iter().zip(&layout.routes) {
        let mut path = format!("M{:.0} {:.0}", points[0].0, points[0].1);
        for (number, pair) in points.windows(2).enumerate() {
            let [(from_x, from_y), (x, y)] = [pair[0], pair[1]];
            let reach = ((x - from_x).abs() / 2.0).max(30.0);
            path += &if number % 2 == 0 {
                format!("H{x:.0}")
            } else {
                format!("C{:.0} {from_y:.0} {:.0} {y:.0} {x:.0} {y:.0}", from_x + reach, x - reach)
            };
        }
        let (stroke, marker) = if edge.is_inheritance { (2.5, "subtype") } else { (1.2, "arrow") };
        lines.push(format!(r##"<path d="{path}" fill="none" stroke="#52606d" stroke-width="{stroke}" marker-end="url(#{marker})"/>"##));
    }
    figure.boxes.iter().zip(&layout.places).for_each(|(shown, &place)| draw_box(shown, place, &mut lines));
    lines.join("\n") + "\n</svg>\n"
}

fn draw_box(shown: &Box, Rectangle { x, y, width, height }: Rectangle, lines: &mut Vec<String>) {
    let (fill, ink) = colours(shown.style);
    lines.push(format!(r##"<g transform="translate({x:.0} {y:.0})" fill="#1f2933">"##));
    lines.push(format!(r##"<rect width="{width:.0}" height="{height}" fill="#fff" stroke="#7b8794"/>"##));
    lines.push(format!(r##"<rect width="{width:.0}" height="{TITLE}" fill="{fill}" stroke="#7b8794"/>"##));
    lines.push(format!(
        r#"<text x="8" y="16" font-weight="bold" fill="{ink}">{}</text>"#,
        encode_text(&shown.title)
    ));
    for (index, row) in shown.rows.iter().enumerate() {
        let top = TITLE + index as f64 * ROW;
        let (baseline, right) = (top + 13.0, width - 8.0);
        let (indent, style) = if row.number.is_some() {
            (8.0, "")
        } else {
            (8.0 + 3.0 * CHARACTER, r##" font-style="italic" fill="#616e7c""##)
        };
        if let Some(binding) = &row.binding {
            let end = right - (row.cardinality.len() + 1) as f64 * CHARACTER;
            lines.push(format!(
                r##"<rect x="1" y="{top}" width="{:.0}" height="{}" fill="#fff3c4"/>"##,
                width - 2.0,
                ROW - 1.0
            ));
            let binding = encode_text(binding).replace(char::is_control, " ");
            lines.push(format!(
                r##"<text x="{end:.0}" y="{baseline}" text-anchor="end" fill="#8d2b0b">{binding}</text>"##
            ));
        }
        lines.push(format!(r#"<text x="{indent:.0}" y="{baseline}"{style}>{}</text>"#, row.label()));
        lines.push(format!(
            r#"<text x="{right:.0}" y="{baseline}" text-anchor="end"{style}>{}</text>"#,
            encode_text(&row.cardinality)
        ));
    }
    lines.push("</g>".to_owned());
}
