//! Turning text from outside into Markdown that rustdoc shows as it was meant: with no doctests,
//! no HTML and no broken links.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd, TextMergeStream};

use super::escape::{escape, one_line};

/// A class in braces with spaces in it is this short, or else it is prose.
const LONGEST_CLASS: usize = 20;

/// The words alone, on one line.
pub fn plain_text(markdown: &str) -> String {
    let words = Parser::new(markdown).filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.into_string()),
        Event::SoftBreak | Event::HardBreak | Event::End(TagEnd::Paragraph | TagEnd::Item) => {
            Some(" ".to_owned())
        }
        _ => None,
    });
    words.collect::<String>().trim().to_owned()
}

pub fn first_paragraph(page: &str) -> String {
    let mut events = Parser::new(page).into_offset_iter();
    let first = events.find_map(|(event, range)| {
        matches!(event, Event::Start(Tag::Paragraph)).then(|| &page[range])
    });
    first
        .filter(|text| !text.starts_with("concept"))
        .map(from_page)
        .unwrap_or_default()
}

/// Removes what is left of Part 21 strings and of the site's templates in buildingSMART's pages.
fn clean(page: &str) -> String {
    let text = page
        .replace("\\X\\0D", "\n")
        .replace("\\X\\0A", "\n")
        .replace("\\X\\09", " ")
        .replace("\\S\\ ", " ")
        .replace("\\S\\", " ")
        .replace("''", "'");
    let mut pieces = text.split("{ .");
    let mut cleaned = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        match piece.split_once('}') {
            Some((class, rest)) if is_class(class) => cleaned += rest,
            _ => cleaned += &format!("{{ .{piece}"),
        }
    }
    cleaned
}

fn is_class(text: &str) -> bool {
    let is_short_line = text.trim().len() < LONGEST_CLASS && !text.contains('\n');
    is_short_line || !text.contains(char::is_whitespace)
}

/// The text between the tags, on one line.
fn text_of_html(html: &str) -> String {
    let pieces = html
        .split('<')
        .map(|it| it.split_once('>').map_or(it, |(_, text)| text));
    let text = pieces.collect::<Vec<_>>().join(" ");
    one_line(&html_escape::decode_html_entities(&text))
}

/// A page's Markdown, written again with only the constructs that are safe.
pub fn from_page(page: &str) -> String {
    let page = clean(page);
    let mut writer = Writer::default();
    for event in TextMergeStream::new(Parser::new_ext(&page, Options::ENABLE_TABLES)) {
        writer.event(event);
    }
    writer.end_line();
    writer.lines.join("\n").trim().to_owned()
}

#[derive(Default)]
struct Writer {
    lines: Vec<String>,
    line: String,
    /// What each open quote or list item puts before its lines, and before its first one.
    prefixes: Vec<(String, Option<String>)>,
    /// The next number of each open list.
    lists: Vec<Option<u64>>,
    /// Where each open emphasis or link starts in `line`, and where the link leads.
    spans: Vec<(usize, String)>,
    code: Option<String>,
    needs_gap: bool,
}

impl Writer {
    fn event(&mut self, event: Event) {
        match event {
            Event::Text(text) => match &mut self.code {
                Some(code) => *code += &text,
                None => self.line += &escape(&text, self.line.is_empty()),
            },
            Event::Code(code) if code.contains('`') => {
                self.line += &escape(&code, self.line.is_empty())
            }
            Event::Code(code) => self.line += &format!("`{code}`"),
            Event::SoftBreak | Event::HardBreak if !self.line.is_empty() => self.line.push(' '),
            Event::Html(html) if !html.trim_start().starts_with("<!--") => {
                let text = text_of_html(&html);
                self.line += &escape(&format!("{text} "), self.line.is_empty());
            }
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            _ => {}
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { .. } => self.line += "# ",
            Tag::BlockQuote(_) => {
                self.end_block();
                self.gap();
                self.prefixes.push(("> ".to_owned(), None));
            }
            Tag::CodeBlock(_) => self.code = Some(String::new()),
            Tag::List(first) => {
                self.end_block();
                self.lists.push(first);
            }
            Tag::Item => {
                let marker = match self.lists.last_mut() {
                    Some(Some(next)) => {
                        *next += 1;
                        format!("{}. ", *next - 1)
                    }
                    _ => "- ".to_owned(),
                };
                self.gap();
                self.prefixes.push((" ".repeat(marker.len()), Some(marker)));
            }
            Tag::TableHead | Tag::TableRow => self.line += "| ",
            Tag::Link { dest_url, .. } => {
                self.spans.push((self.line.len(), dest_url.into_string()))
            }
            Tag::Emphasis | Tag::Strong | Tag::Image { .. } => {
                self.spans.push((self.line.len(), String::new()))
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::HtmlBlock | TagEnd::Table => {
                self.end_block()
            }
            TagEnd::BlockQuote(_) | TagEnd::Item => {
                self.end_line();
                self.prefixes.pop();
            }
            TagEnd::List(_) => {
                self.lists.pop();
                self.end_block();
            }
            TagEnd::CodeBlock => {
                // Outside of any quote or list, where the emitter can tell that it is a block.
                let code = self.code.take().unwrap_or_default();
                self.end_block();
                self.lines.extend([
                    String::new(),
                    format!("```text\n{}\n```", code.trim_end().replace("```", "'''")),
                ]);
            }
            TagEnd::TableCell => self.line += " | ",
            TagEnd::TableHead => {
                let columns = self.line.matches(" | ").count();
                self.end_line();
                self.line = format!("|{}", "---|".repeat(columns));
                self.end_line();
            }
            TagEnd::TableRow => self.end_line(),
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link | TagEnd::Image => self.end_span(tag),
            _ => {}
        }
    }

    /// An emphasised name is how the pages refer to a declaration or an attribute. Pictures are not shipped.
    fn end_span(&mut self, tag: TagEnd) {
        let Some((start, url)) = self
            .spans
            .pop()
            .filter(|(start, _)| *start <= self.line.len())
        else {
            return;
        };
        let inner = self.line.split_off(start);
        let text = inner.trim();
        let is_name = text.starts_with(char::is_uppercase)
            && text
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_.\\[]".contains(&byte));
        self.line += &match tag {
            _ if text.is_empty() => String::new(),
            TagEnd::Emphasis if is_name => format!("`{}`", text.replace('\\', "")),
            TagEnd::Emphasis => format!("*{text}*"),
            TagEnd::Strong => format!("**{text}**"),
            TagEnd::Link if url.starts_with("http") && !text.starts_with('<') => {
                format!("[{text}](<{}>)", url.replace(['<', '>', ' ', '`'], ""))
            }
            TagEnd::Link => inner,
            _ => String::new(),
        };
    }

    fn gap(&mut self) {
        if self.needs_gap {
            self.needs_gap = false;
            let prefix: String = self.prefixes.iter().map(|(it, _)| it.as_str()).collect();
            self.lines.push(prefix.trim_end().to_owned());
        }
    }

    fn end_line(&mut self) {
        let line = std::mem::take(&mut self.line);
        if !line.trim().is_empty() {
            self.gap();
            let prefix: String = self
                .prefixes
                .iter_mut()
                .map(|(prefix, first)| first.take().unwrap_or_else(|| prefix.clone()))
                .collect();
            self.lines.push(prefix + line.trim());
        }
    }

    fn end_block(&mut self) {
        self.end_line();
        self.needs_gap = !self.lines.is_empty();
    }
}
