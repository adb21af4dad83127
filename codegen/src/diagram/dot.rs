//! A figure in Graphviz's DOT.

use html_escape::encode_text;

use super::figure::{Box, End, Figure, Row};
use super::svg::colours;

pub fn write(figure: &Figure) -> String {
    let title = encode_text(&figure.title);
    let mut lines = vec![
        "digraph {".to_owned(),
        format!("  label=<{title}>; labelloc=t; rankdir=LR;"),
        "  node [shape=plain, fontname=Helvetica];".to_owned(),
    ];
    for (place, shown) in figure.boxes.iter().enumerate() {
        lines.push(format!(
            r#"  box{place} [label=<<table border="1" cellborder="0" cellspacing="0">"#
        ));
        lines.push(title_row(shown));
        lines.extend(
            shown
                .rows
                .iter()
                .enumerate()
                .map(|(number, it)| row(number, it)),
        );
        lines.push("  </table>>];".to_owned());
    }
    for edge in &figure.edges {
        let from = port(edge.from, "out");
        let to = port(edge.to, "in");
        let style = if edge.is_inheritance {
            " [penwidth=2.5, arrowhead=odot]"
        } else {
            ""
        };
        lines.push(format!("  {from}:e -> {to}:w{style};"));
    }
    lines.join("\n") + "\n}\n"
}

fn title_row(shown: &Box) -> String {
    let (fill, ink) = colours(shown.style);
    let text = format!(
        r#"<font color="{ink}"><b>{}</b></font>"#,
        encode_text(&shown.title)
    );
    format!(r#"    <tr><td port="title" colspan="2" bgcolor="{fill}">{text}</td></tr>"#)
}

fn row(number: usize, row: &Row) -> String {
    let mut label = row.label();
    if let Some(binding) = &row.binding {
        label += &format!(" <b>{} </b>", encode_text(binding));
    }
    let left = format!(r#"<td port="in{number}" align="left">{label}</td>"#);
    let right = format!(
        r#"<td port="out{number}">{}</td>"#,
        encode_text(&row.cardinality)
    );
    format!("    <tr>{left}{right}</tr>")
}

fn port(end: End, side: &str) -> String {
    match end.row {
        Some(row) => format!("box{}:{side}{row}", end.place),
        None => format!("box{}:title", end.place),
    }
}
