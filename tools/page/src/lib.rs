//! The frame and the style that the reports share. A click on a table's heading sorts it.

use maud::{DOCTYPE, Markup, PreEscaped, html};

/// A page that needs no other file. `style` is the report's own CSS.
pub fn page(heading: &str, subject: &str, style: &'static str, content: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (heading) ": " (subject) }
                style { (PreEscaped(include_str!("page.css"))) (PreEscaped(style)) }
            }
            body {
                h1 { (heading) }
                p.quiet { (subject) }
                (content)
                script { (PreEscaped(include_str!("page.js"))) }
            }
        }
    };
    page.into_string()
}
