//! Turning text from outside into Markdown that rustdoc shows as it was meant: with no doctests,
//! no HTML and no broken links.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

/// A remark is plain text, in which only `code spans` mean anything.
pub fn from_remark(text: &str) -> String {
    let paragraphs =
        text.split("\n\n").map(|paragraph| paragraph.split_whitespace().collect::<Vec<_>>().join(" "));
    let paragraph = |text: String| {
        let pieces: Vec<_> = text.split('`').collect();
        if pieces.len() % 2 == 0 || pieces.iter().skip(1).rev().skip(1).any(|piece| piece.is_empty()) {
            return escape(&text, true);
        }
        let piece = |(at, piece): (usize, &str)| {
            if at % 2 == 1 { format!("`{piece}`") } else { escape(piece, at == 0) }
        };
        pieces.into_iter().enumerate().map(piece).collect()
    };
    paragraphs.filter(|it| !it.is_empty()).map(paragraph).collect::<Vec<_>>().join("\n\n")
}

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
    let first =
        events.find_map(|(event, range)| matches!(event, Event::Start(Tag::Paragraph)).then(|| &page[range]));
    first.filter(|text| !text.starts_with("concept")).map(from_page).unwrap_or_default()
}

/// Escapes what Markdown would act on, and makes links of bare URLs.
fn escape(text: &str, starts_line: bool) -> String {
    let word = |(at, word): (usize, &str)| {
        let url = word.trim_end_matches(['.', ',', ';', ')']);
        if (url.starts_with("http://") || url.starts_with("https://")) && !url.contains(['<', '>', '`']) {
            return format!("<{url}>{}", &word[url.len()..]);
        }
        let mut escaped = String::new();
        for (position, c) in word.char_indices() {
            let is_first = starts_line && at == 0;
            let is_inner = position > 0 && word[position + c.len_utf8()..].starts_with(char::is_alphanumeric);
            let is_special = match c {
                '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' => true,
                '_' => !is_inner,
                '#' | '-' | '+' | '=' => is_first && position == 0,
                '.' | ')' => {
                    is_first && position > 0 && word[..position].bytes().all(|byte| byte.is_ascii_digit())
                }
                ':' => word[position..].starts_with("://"),
                _ => false,
            };
            escaped.extend(is_special.then_some('\\').into_iter().chain([c]));
        }
        escaped
    };
    text.split(' ').enumerate().map(word).collect::<Vec<_>>().join(" ")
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
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |cleaned, piece| match piece.split_once('}') {
        Some((class, rest))
            if !class.contains(char::is_whitespace) || class.trim().len() < 20 && !class.contains('\n') =>
        {
            cleaned + rest
        }
        _ => cleaned + "{ ." + piece,
    })
}

/// A page's Markdown, written again with only the constructs that are safe.
pub fn from_page(page: &str) -> String {
    let page = clean(page);
    let mut writer = Writer::default();
    pulldown_cmark::TextMergeStream::new(Parser::new_ext(&page, Options::ENABLE_TABLES))
        .for_each(|event| writer.event(event));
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
            Event::Code(code) if code.contains('`') => self.line += &escape(&code, self.line.is_empty()),
            Event::Code(code) => self.line += &format!("`{code}`"),
            Event::SoftBreak | Event::HardBreak if !self.line.is_empty() => self.line.push(' '),
            Event::Html(html) if !html.trim_start().starts_with("<!--") => {
                let words: Vec<_> = html
                    .split('<')
                    .map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text))
                    .collect();
                let text = html_escape::decode_html_entities(&words.join(" "))
                    .split_whitespace()
                    .collect::<Vec<_>>()
                    .join(" ");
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
                let number = self
                    .lists
                    .last_mut()
                    .and_then(|next| next.as_mut())
                    .map(|next| std::mem::replace(next, *next + 1));
                let marker = number.map_or("- ".to_owned(), |number| format!("{number}. "));
                self.gap();
                self.prefixes.push((" ".repeat(marker.len()), Some(marker)));
            }
            Tag::TableHead | Tag::TableRow => self.line += "| ",
            Tag::Link { dest_url, .. } => self.spans.push((self.line.len(), dest_url.into_string())),
            Tag::Emphasis | Tag::Strong | Tag::Image { .. } => {
                self.spans.push((self.line.len(), String::new()))
            }
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::HtmlBlock | TagEnd::Table => self.end_block(),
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
        let Some((start, url)) = self.spans.pop().filter(|(start, _)| *start <= self.line.len()) else {
            return;
        };
        let inner = self.line.split_off(start);
        let text = inner.trim();
        let is_name = text.starts_with(char::is_uppercase)
            && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.\\[]".contains(&byte));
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
        if std::mem::take(&mut self.needs_gap) {
            self.lines.push(
                self.prefixes.iter().map(|(prefix, _)| &**prefix).collect::<String>().trim_end().to_owned(),
            );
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
