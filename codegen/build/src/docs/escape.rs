//! Plain text as Markdown that shows just that text.

/// A remark is plain text, in which only `code spans` mean anything.
pub fn from_remark(text: &str) -> String {
    let paragraphs = text.split("\n\n").map(one_line).filter(|it| !it.is_empty());
    let escaped: Vec<_> = paragraphs.map(|it| with_code_spans(&it)).collect();
    escaped.join("\n\n")
}

/// The words, with one space between each two.
pub fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn with_code_spans(paragraph: &str) -> String {
    let are_ticks_paired =
        paragraph.matches('`').count().is_multiple_of(2) && !paragraph.contains("``");
    if !are_ticks_paired {
        return escape(paragraph, true);
    }
    let mut markdown = String::new();
    for (position, piece) in paragraph.split('`').enumerate() {
        let is_code = position % 2 == 1;
        markdown += &if is_code {
            format!("`{piece}`")
        } else {
            escape(piece, position == 0)
        };
    }
    markdown
}

/// Escapes what Markdown would act on, and makes links of bare URLs.
pub fn escape(text: &str, starts_line: bool) -> String {
    let words = text.split(' ').enumerate();
    let escaped: Vec<_> = words
        .map(|(at, word)| escape_word(word, starts_line && at == 0))
        .collect();
    escaped.join(" ")
}

fn escape_word(word: &str, starts_line: bool) -> String {
    let url = word.trim_end_matches(['.', ',', ';', ')']);
    let is_url = url.starts_with("http://") || url.starts_with("https://");
    if is_url && !url.contains(['<', '>', '`']) {
        return format!("<{url}>{}", &word[url.len()..]);
    }
    let mut escaped = String::new();
    for (position, c) in word.char_indices() {
        let before = &word[..position];
        let after = &word[position + c.len_utf8()..];
        let is_special = match c {
            '\\' | '`' | '*' | '[' | ']' | '<' | '>' | '|' | '~' | '&' => true,
            '_' => before.is_empty() || !after.starts_with(char::is_alphanumeric),
            '#' | '-' | '+' | '=' => starts_line && before.is_empty(),
            '.' | ')' => {
                starts_line && !before.is_empty() && before.bytes().all(|it| it.is_ascii_digit())
            }
            ':' => after.starts_with("//"),
            _ => false,
        };
        if is_special {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
