//! The two layouts of buildingSMART's pages: members under headings, and the older one with members in tables.

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::markdown;

/// Sections that list members, in lower case.
const MEMBER_SECTIONS: [&str; 5] =
    ["attributes", "attribute definitions", "associations", "formal propositions", "items"];

/// A page as safe Markdown.
pub struct Page {
    pub body: String,
    /// The name and the text of each attribute, rule or item that has any text.
    pub members: Vec<(String, String)>,
}

struct Heading<'a> {
    level: HeadingLevel,
    title: String,
    start: usize,
    /// What follows it, up to the next heading.
    content: &'a str,
}

impl Page {
    pub fn parse(text: &str) -> Self {
        let headings = headings(text);
        let mut body = text[..headings.first().map_or(text.len(), |first| first.start)].to_owned();
        let mut members = Vec::new();
        let mut lists_members = false;
        for heading in &headings {
            if heading.level <= HeadingLevel::H2 {
                lists_members = MEMBER_SECTIONS.contains(&&*heading.title.to_ascii_lowercase());
            }
            match (heading.level, lists_members) {
                (HeadingLevel::H1, false) => body += heading.content,
                (HeadingLevel::H1 | HeadingLevel::H2, true) => members.extend(table_rows(heading.content)),
                (_, true) => members.push((heading.title.clone(), heading.content.to_owned())),
                (_, false) => body += &format!("\n\n## {}\n\n{}", heading.title, heading.content),
            }
        }
        let members = members.into_iter().map(|(name, text)| (name, markdown::from_page(&text)));
        Self {
            body: markdown::from_page(&body),
            members: members.filter(|(_, text)| !text.is_empty()).collect(),
        }
    }
}

fn headings(text: &str) -> Vec<Heading<'_>> {
    let (mut found, mut is_inside) = (Vec::<(HeadingLevel, String, std::ops::Range<usize>)>::new(), false);
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match (event, found.last_mut()) {
            (Event::Start(Tag::Heading { level, .. }), _) => {
                found.push((level, String::new(), range));
                is_inside = true;
            }
            (Event::End(TagEnd::Heading(_)), _) => is_inside = false,
            (Event::Text(words) | Event::Code(words), Some((_, title, _))) if is_inside => *title += &words,
            _ => {}
        }
    }
    let ends: Vec<_> = found.iter().skip(1).map(|(.., range)| range.start).chain([text.len()]).collect();
    let heading = |((level, title, range), end): ((_, String, std::ops::Range<usize>), usize)| Heading {
        level,
        title: title.trim().to_owned(),
        start: range.start,
        content: &text[range.end.min(end)..end],
    };
    found.into_iter().zip(ends).map(heading).collect()
}

/// The name and the description in each row below a table's header.
fn table_rows(text: &str) -> impl Iterator<Item = (String, String)> {
    let rows = text.lines().filter_map(|line| line.trim().strip_prefix('|')?.split_once('|')).skip(2);
    rows.map(|(name, rest)| (name.trim().to_owned(), rest.trim_end_matches('|').trim().to_owned()))
}
