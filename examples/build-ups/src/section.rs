//! Sections through the build-ups, all at one scale.

use html_escape::encode_text;

use crate::read::{BuildUp, Layer, Source};
use crate::report::{label, millimetres, title};

const MARGIN: f64 = 24.0;
/// The width that the widest build-up gets.
const DRAWING: f64 = 340.0;
const LEGEND: f64 = DRAWING + 2.0 * MARGIN;
const LINE: f64 = 20.0;
const CHARACTER: f64 = 7.5;
/// For the materials that the model gives no colour.
const COLOURS: [&str; 8] = [
    "#c8745a", "#e9d58a", "#a9b4bd", "#8fb996", "#d9b38c", "#9db4d9", "#c5a3cf", "#e8e2d5",
];
const HATCH: &str = r##"<defs><pattern id="air" width="7" height="7" patternUnits="userSpaceOnUse"><circle cx="3.5" cy="3.5" r="1" fill="#3e7cb1"/></pattern></defs>"##;

/// An interval across a build-up, in metres.
#[derive(Clone, Copy)]
struct Reach {
    low: f64,
    high: f64,
}

/// Where each layer lies. A set that nothing places is drawn from 0.
fn reaches(build_up: &BuildUp) -> Vec<Reach> {
    let mut depth = 0.0;
    let mut reaches = Vec::new();
    for layer in &build_up.layers {
        let thickness = layer.thickness.unwrap_or(0.0);
        let (start, end) = layer.span.unwrap_or((depth, depth + thickness));
        depth += thickness;
        reaches.push(Reach {
            low: start.min(end),
            high: start.max(end),
        });
    }
    reaches
}

/// All layers, and the reference line.
fn whole_reach(build_up: &BuildUp) -> Reach {
    let mut whole = Reach {
        low: 0.0,
        high: 0.0,
    };
    for reach in reaches(build_up) {
        whole.low = whole.low.min(reach.low);
        whole.high = whole.high.max(reach.high);
    }
    whole
}

pub fn draw(groups: &[Vec<&BuildUp>]) -> String {
    let wholes = groups.iter().map(|users| whole_reach(users[0]));
    let widest = wholes.map(|it| it.high - it.low).fold(0.001, f64::max);
    let mut drawing = Drawing {
        scale: DRAWING / widest,
        y: MARGIN,
        right: LEGEND + 300.0,
        body: String::new(),
        uncoloured: Vec::new(),
    };
    for users in groups {
        drawing.section(users);
    }
    drawing.scale_bar(10_f64.powf((widest / 2.0).log10().floor()));
    let width = drawing.right + MARGIN;
    let height = drawing.y + MARGIN;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2933">
{HATCH}
<rect width="100%" height="100%" fill="#fff"/>
{}</svg>
"##,
        drawing.body
    )
}

struct Drawing<'a> {
    /// Pixels in a metre.
    scale: f64,
    y: f64,
    /// How far the longest text reaches.
    right: f64,
    body: String,
    /// In the order in which they got one of [`COLOURS`].
    uncoloured: Vec<&'a str>,
}

struct Rectangle {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

impl<'a> Drawing<'a> {
    fn section(&mut self, users: &[&'a BuildUp]) {
        let build_up = users[0];
        let is_placed = build_up.layers.iter().all(|layer| layer.span.is_some());
        self.heading(users, is_placed);

        let top = self.y + 24.0;
        let height = build_up.layers.len().max(3) as f64 * LINE;
        let origin = MARGIN - whole_reach(build_up).low * self.scale;
        for (row, (layer, reach)) in build_up.layers.iter().zip(reaches(build_up)).enumerate() {
            let x = origin + reach.low * self.scale;
            let width = ((reach.high - reach.low) * self.scale).max(0.5);
            self.fill(
                layer,
                Rectangle {
                    x,
                    y: top,
                    width,
                    height,
                },
            );
            self.legend(layer, top + row as f64 * LINE);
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

    fn heading(&mut self, users: &[&BuildUp], is_placed: bool) {
        let are_types = users.iter().all(|it| it.source == Source::UnusedType);
        let noun = if are_types { "type" } else { "element" };
        let plural = if users.len() == 1 { "" } else { "s" };
        let placing = if is_placed { "" } else { ", not placed" };
        let note = format!("{} {noun}{plural}{placing}", users.len());
        let title = title(users[0]);
        self.make_room(MARGIN, &format!("{title}  {note}"));
        self.body += &format!(
            "<text x=\"{MARGIN}\" y=\"{:.0}\"><tspan font-weight=\"bold\">{}</tspan>\
             <tspan dx=\"10\" fill=\"#616e7c\">{note}</tspan></text>\n",
            self.y + 10.0,
            encode_text(&title)
        );
    }

    fn legend(&mut self, layer: &'a Layer, top: f64) {
        self.fill(
            layer,
            Rectangle {
                x: LEGEND,
                y: top + 2.0,
                width: 14.0,
                height: 14.0,
            },
        );
        let label = label(layer);
        let y = top + 14.0;
        self.make_room(LEGEND + 97.0, &label);
        self.body += &format!(
            "<text x=\"{:.0}\" y=\"{y:.0}\" text-anchor=\"end\">{} mm</text>\n\
             <text x=\"{:.0}\" y=\"{y:.0}\">{}</text>\n",
            LEGEND + 85.0,
            millimetres(layer.thickness),
            LEGEND + 97.0,
            encode_text(&label)
        );
    }

    fn scale_bar(&mut self, metres: f64) {
        let length = metres * self.scale;
        self.body += &format!(
            "<path d=\"M{MARGIN} {:.0}v6h{length:.1}v-6\" fill=\"none\" stroke=\"#1f2933\"/>\n\
             <text x=\"{:.0}\" y=\"{:.0}\">{} mm\
             <tspan dx=\"24\" fill=\"#d0021b\">- - - reference line</tspan></text>\n",
            self.y - 8.0,
            MARGIN + length + 8.0,
            self.y,
            millimetres(metres)
        );
    }

    fn fill(&mut self, layer: &'a Layer, place: Rectangle) {
        let Rectangle {
            x,
            y,
            width,
            height,
        } = place;
        let colour = self.colour(layer);
        let hatch = layer.is_air_gap.then_some("url(#air)");
        for fill in [colour.as_str()].into_iter().chain(hatch) {
            self.body += &format!(
                "<rect x=\"{x:.1}\" y=\"{y:.0}\" width=\"{width:.1}\" height=\"{height:.0}\" \
                 fill=\"{fill}\" stroke=\"#323f4b\"/>\n"
            );
        }
    }

    fn colour(&mut self, layer: &'a Layer) -> String {
        let Some(material) = &layer.material else {
            return "#fff".to_owned();
        };
        if let Some(colour) = material.colour {
            return colour.to_string();
        }
        let known = self.uncoloured.iter().position(|&it| it == material.name);
        let position = known.unwrap_or_else(|| {
            self.uncoloured.push(&material.name);
            self.uncoloured.len() - 1
        });
        COLOURS[position % COLOURS.len()].to_owned()
    }

    /// East Asian characters are twice as wide as others.
    fn make_room(&mut self, start: f64, text: &str) {
        let widths = text
            .chars()
            .map(|it| if it > '\u{2e80}' { 2.0 } else { 1.0 });
        self.right = self.right.max(start + widths.sum::<f64>() * CHARACTER);
    }
}
