//! The two layouts of buildingSMART's pages: members under headings, and the older one with members in tables.

use std::ops::Range;

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd};

use super::markdown;

/// Sections that list members, in lower case.
const MEMBER_SECTIONS: [&str; 5] = [
    "attributes",
    "attribute definitions",
    "associations",
    "formal propositions",
    "items",
];

/// A page as safe Markdown.
pub struct Page {
    pub body: String,
    /// Each attribute, rule or item that has any text.
    pub members: Vec<Member>,
}

pub struct Member {
    pub name: String,
    pub text: String,
}

struct Heading {
    level: HeadingLevel,
    title: String,
    start: usize,
    /// What follows it, up to the next heading.
    content: Range<usize>,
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
            let content = &text[heading.content.clone()];
            match (heading.level, lists_members) {
                (HeadingLevel::H1, false) => body += content,
                (HeadingLevel::H1 | HeadingLevel::H2, true) => members.extend(table_rows(content)),
                (_, true) => members.push(Member::new(&heading.title, content)),
                (_, false) => body += &format!("\n\n## {}\n\n{content}", heading.title),
            }
        }
        members.retain(|member| !member.text.is_empty());
        Self {
            body: markdown::from_page(&body),
            members,
        }
    }
}

impl Member {
    fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.trim().to_owned(),
            text: markdown::from_page(text),
        }
    }
}

fn headings(text: &str) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    let mut is_inside = false;
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match (event, headings.last_mut()) {
            (Event::Start(Tag::Heading { level, .. }), previous) => {
                if let Some(previous) = previous {
                    previous.content = previous.content.start.min(range.start)..range.start;
                }
                headings.push(Heading {
                    level,
                    title: String::new(),
                    start: range.start,
                    content: range.end..text.len(),
                });
                is_inside = true;
            }
            (Event::End(TagEnd::Heading(_)), Some(heading)) => {
                heading.title = heading.title.trim().to_owned();
                is_inside = false;
            }
            (Event::Text(words) | Event::Code(words), Some(heading)) if is_inside => {
                heading.title += &words
            }
            _ => {}
        }
    }
    headings
}

/// The name and the description in each row below a table's header.
fn table_rows(text: &str) -> impl Iterator<Item = Member> {
    let rows = text
        .lines()
        .filter_map(|line| line.trim().strip_prefix('|')?.split_once('|'));
    rows.skip(2)
        .map(|(name, rest)| Member::new(name, rest.trim_end_matches('|').trim()))
}
