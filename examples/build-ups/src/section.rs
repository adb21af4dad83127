//! Sections through the build-ups, all at one scale.

use html_escape::encode_text;

use crate::read::Element;
use crate::report::{label, millimetres, title};

const MARGIN: f64 = 24.0;
/// The width that the widest build-up gets.
const DRAWING: f64 = 340.0;
const LINE: f64 = 20.0;
const COLOURS: [&str; 8] = [
    "#c8745a", "#e9d58a", "#a9b4bd", "#8fb996", "#d9b38c", "#9db4d9", "#c5a3cf", "#e8e2d5",
];
const HATCH: &str = r##"<defs><pattern id="air" width="7" height="7" patternUnits="userSpaceOnUse"><circle cx="3.5" cy="3.5" r="1" fill="#3e7cb1"/></pattern></defs>"##;

/// Where each layer starts and ends. A set that nothing places is drawn from 0.
fn spans(element: &Element) -> Vec<(f64, f64)> {
    let mut depth = 0.0;
    let span = |layer: &crate::read::Layer| {
        depth += layer.thickness;
        layer.span.unwrap_or((depth - layer.thickness, depth))
    };
    element.layers.iter().map(span).collect()
}

/// The lowest and the highest coordinate, with the reference line among them.
fn reach(element: &Element) -> (f64, f64) {
    spans(element)
        .into_iter()
        .fold((0.0, 0.0), |(low, high), (start, end)| {
            (start.min(end).min(low), start.max(end).max(high))
        })
}

pub fn draw(groups: &[Vec<&Element>]) -> String {
    let widest = groups
        .iter()
        .map(|users| reach(users[0]))
        .map(|(low, high)| high - low)
        .fold(0.001, f64::max);
    let mut drawing = Drawing {
        scale: DRAWING / widest,
        y: MARGIN,
        body: String::new(),
        materials: Vec::new(),
        longest: 0,
    };
    groups.iter().for_each(|users| drawing.section(users));
    let bar = 10_f64.powf((widest / 2.0).log10().floor());
    let Drawing {
        scale,
        y,
        body,
        longest,
        ..
    } = drawing;
    let width = DRAWING + 3.0 * MARGIN + 100.0 + longest.max(28) as f64 * 7.5;
    let height = y + MARGIN;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2933">
{HATCH}
<rect width="100%" height="100%" fill="#fff"/>
{body}<path d="M{MARGIN} {:.0}v6h{:.1}v-6" fill="none" stroke="#1f2933"/>
<text x="{:.0}" y="{y:.0}">{} mm<tspan dx="24" fill="#d0021b">- - - reference line</tspan></text>
</svg>
"##,
        y - 8.0,
        bar * scale,
        MARGIN + bar * scale + 8.0,
        millimetres(bar)
    )
}

struct Drawing<'a> {
    /// Pixels in a metre.
    scale: f64,
    y: f64,
    body: String,
    /// In the order in which they got their colours.
    materials: Vec<&'a str>,
    longest: usize,
}

impl<'a> Drawing<'a> {
    fn colour(&mut self, material: Option<&'a str>) -> &'static str {
        let Some(material) = material else {
            return "#fff";
        };
        let position = self
            .materials
            .iter()
            .position(|&known| known == material)
            .unwrap_or(self.materials.len());
        self.materials
            .extend((position == self.materials.len()).then_some(material));
        COLOURS[position % COLOURS.len()]
    }

    fn section(&mut self, users: &[&'a Element]) {
        let element = users[0];
        let count = users.len();
        let top = self.y + 24.0;
        let height = (element.layers.len() as f64 * LINE).max(3.0 * LINE);
        let origin = MARGIN - reach(element).0 * self.scale;
        let is_placed = element.layers.iter().all(|layer| layer.span.is_some());
        let note = format!(
            "{count} element{}{}",
            if count == 1 { "" } else { "s" },
            if is_placed { "" } else { ", not placed" }
        );
        let heading = format!(
            r##"<tspan font-weight="bold">{}</tspan><tspan dx="10" fill="#616e7c">{note}</tspan>"##,
            encode_text(&title(element))
        );
        self.body += &format!(
            "<text x=\"{MARGIN}\" y=\"{:.0}\">{heading}</text>\n",
            self.y + 10.0
        );
        self.longest = self
            .longest
            .max(title(element).chars().count().saturating_sub(40));
        for (row, (layer, (start, end))) in element.layers.iter().zip(spans(element)).enumerate() {
            let colour = self.colour(layer.material.as_deref());
            let legend_x = DRAWING + 2.0 * MARGIN;
            let legend_y = top + row as f64 * LINE;
            let places = [
                (
                    origin + start.min(end) * self.scale,
                    top,
                    ((end - start).abs() * self.scale).max(0.5),
                    height,
                ),
                (legend_x, legend_y + 2.0, 14.0, 14.0),
            ];
            for (x, y, width, height) in places {
                for fill in [colour]
                    .into_iter()
                    .chain(layer.is_air_gap.then_some("url(#air)"))
                {
                    self.body += &format!(
                        "<rect x=\"{x:.1}\" y=\"{y:.0}\" width=\"{width:.1}\" height=\"{height:.0}\" fill=\"{fill}\" stroke=\"#323f4b\"/>\n"
                    );
                }
            }
            let y = legend_y + 14.0;
            let label = label(layer);
            self.longest = self.longest.max(
                label
                    .chars()
                    .map(|c| if c > '\u{2e80}' { 2 } else { 1 })
                    .sum(),
            );
            self.body += &format!(
                "<text x=\"{:.0}\" y=\"{y:.0}\" text-anchor=\"end\">{} mm</text>\n",
                legend_x + 85.0,
                millimetres(layer.thickness)
            );
            self.body += &format!(
                "<text x=\"{:.0}\" y=\"{y:.0}\">{}</text>\n",
                legend_x + 97.0,
                encode_text(&label)
            );
        }
        if is_placed {
            let style = r##"stroke="#d0021b" stroke-width="2" stroke-dasharray="6 3""##;
            self.body += &format!(
                "<path d=\"M{origin:.1} {:.0}v{:.0}\" {style}/>\n",
                top - 8.0,
                height + 16.0
            );
        }
        self.y = top + height + 30.0;
    }
}
