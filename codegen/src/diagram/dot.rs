//! A figure in Graphviz's DOT.

use html_escape::encode_text;

use super::figure::{End, Figure};
use super::svg::colours;

pub fn write(figure: &Figure) -> String {
    let mut lines = vec![format!(
        "digraph {{\n  label=<{}>; labelloc=t; rankdir=LR;\n  node [shape=plain, fontname=Helvetica];",
        encode_text(&figure.title)
    )];
    for (index, shown) in figure.boxes.iter().enumerate() {
        let (fill, ink) = colours(shown.style);
        lines.push(format!(r#"  box{index} [label=<<table border="1" cellborder="0" cellspacing="0">"#));
        lines.push(format!(r#"    <tr><td port="title" colspan="2" bgcolor="{fill}"><font color="{ink}"><b>{}</b></font></td></tr>"#, encode_text(&shown.title)));
        for (number, row) in shown.rows.iter().enumerate() {
            let binding = row
                .binding
                .as_ref()
                .map(|name| format!(" <b>{} </b>", encode_text(name)))
                .unwrap_or_default();
            let (label, cardinality) = (row.label(), encode_text(&row.cardinality));
            lines.push(format!(r#"    <tr><td port="in{number}" align="left">{label}{binding}</td><td port="out{number}">{cardinality}</td></tr>"#));
        }
        lines.push("  </table>>];".to_owned());
    }
    let port = |(index, row): End, side: &str| {
        format!("box{index}:{}", row.map_or("title".to_owned(), |row| format!("{side}{row}")))
    };
    for edge in &figure.edges {
        let style = if edge.is_inheritance { " [penwidth=2.5, arrowhead=odot]" } else { "" };
        lines.push(format!("  {}:e -> {}:w{style};", port(edge.from, "out"), port(edge.to, "in")));
    }
    lines.join("\n") + "\n}\n"
}
