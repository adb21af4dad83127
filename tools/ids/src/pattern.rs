//! The patterns of XML Schema, respelled for the library `regex`.
//!
//! That matches in time proportional to the text, so no pattern can explode on a model. Engines that
//! take XML Schema's spelling as it is all backtrack.

use std::iter::Peekable;
use std::str::Chars;

use regex::{Regex, RegexBuilder};

const MOST_CHARACTERS: usize = 10_000;
/// Of the compiled pattern. Counted repeats multiply it.
const MOST_BYTES: usize = 4 << 20;
const MOST_NESTING: u32 = 100;

const NAME_START: &str = r"\p{L}\p{Nl}_:";
const NAME_PART: &str = r"\p{L}\p{Nl}\p{Nd}\p{M}_:.\-\x{B7}";

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As the file has it.
    pub text: String,
    regex: Regex,
}

impl Pattern {
    /// The error says what is wrong with it.
    pub fn new(text: &str) -> Result<Self, String> {
        if text.chars().count() > MOST_CHARACTERS {
            return Err(format!(
                "it is past the limit of {MOST_CHARACTERS} characters"
            ));
        }
        let built = RegexBuilder::new(&format!(r"\A(?:{})\z", respelled(text)?))
            .size_limit(MOST_BYTES)
            .nest_limit(MOST_NESTING)
            .build();
        match built {
            Ok(regex) => Ok(Self {
                text: text.to_owned(),
                regex,
            }),
            Err(regex::Error::CompiledTooBig(_)) => Err(format!(
                "its repeats take it past the limit of {} MiB",
                MOST_BYTES >> 20
            )),
            // The lines before the last show the respelled pattern, which the author never saw.
            Err(other) => {
                let message = other.to_string();
                let last = message.lines().last().unwrap_or_default();
                Err(last.trim_start_matches("error: ").to_owned())
            }
        }
    }

    /// Whether all of `text` fits it.
    pub fn matches(&self, text: &str) -> bool {
        self.regex.is_match(text)
    }

    /// Whether it starts with `^` or ends with `$`, which here stand for themselves.
    pub fn seems_anchored(&self) -> bool {
        self.text.starts_with('^') || (self.text.ends_with('$') && !self.text.ends_with("\\$"))
    }
}

fn respelled(pattern: &str) -> Result<String, String> {
    let mut rest = pattern.chars().peekable();
    let mut out = String::new();
    let mut open_groups = 0_usize;
    while let Some(next) = rest.next() {
        match next {
            '\\' => out += &escape(&mut rest)?,
            '[' => out += &class(&mut rest, MOST_NESTING)?,
            '.' => out += r"[^\n\r]",
            '^' | '$' => out += &literal(next),
            '(' if rest.peek() == Some(&'?') => {
                return Err("XML Schema has no group that starts with `(?`".to_owned());
            }
            '(' => {
                open_groups += 1;
                out += "(?:";
            }
            ')' => {
                open_groups = open_groups.checked_sub(1).ok_or("a `)` has no `(`")?;
                out.push(')');
            }
            other => out.push(other),
        }
    }
    Ok(out)
}

fn literal(character: char) -> String {
    format!(r"\x{{{:X}}}", u32::from(character))
}

/// What follows a `[`, up to its `]`. It may end by taking away another class, as in `[a-z-[aeiou]]`.
fn class(rest: &mut Peekable<Chars>, depth: u32) -> Result<String, String> {
    let negation = rest.next_if_eq(&'^').map_or("", |_| "^");
    let mut members = String::new();
    loop {
        match rest.next().ok_or("a `[` has no `]`")? {
            ']' if members.is_empty() => return Err("`[]` has no characters".to_owned()),
            ']' => return Ok(format!("[{negation}{members}]")),
            '\\' => members += &escape(rest)?,
            '-' if rest.next_if_eq(&'[').is_some() => {
                let inner = depth.checked_sub(1).ok_or("it is nested too deeply")?;
                let taken = class(rest, inner)?;
                rest.next_if_eq(&']').ok_or("a `[` has no `]`")?;
                return Ok(format!("[[{negation}{members}]--{taken}]"));
            }
            '-' if !members.is_empty() && !members.ends_with('-') && rest.peek() != Some(&']') => {
                members.push('-');
            }
            other => members += &literal(other),
        }
    }
}

/// What follows a backslash, spelled so that it can stand inside a class or outside.
fn escape(rest: &mut Peekable<Chars>) -> Result<String, String> {
    let letter = rest.next().ok_or("it ends in a backslash")?;
    let members = match letter.to_ascii_lowercase() {
        'n' | 'r' | 't' if letter.is_lowercase() => return Ok(format!("\\{letter}")),
        'd' => r"\p{Nd}".to_owned(),
        's' => r"\x20\t\n\r".to_owned(),
        'w' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
        'i' => NAME_START.to_owned(),
        'c' => NAME_PART.to_owned(),
        'p' => property(rest)?,
        _ if letter.is_alphanumeric() => return Err(format!("XML Schema has no `\\{letter}`")),
        _ => return Ok(literal(letter)),
    };
    let negation = if letter.is_uppercase() { "^" } else { "" };
    Ok(format!("[{negation}{members}]"))
}

/// A category such as `{Lu}`, or a block such as `{IsBasicLatin}`.
fn property(rest: &mut Peekable<Chars>) -> Result<String, String> {
    rest.next_if_eq(&'{')
        .ok_or("`\\p` needs a name in braces")?;
    let name: String = rest.take_while(|&it| it != '}').collect();
    let Some(block_name) = name.strip_prefix("Is") else {
        return Ok(format!(r"\p{{{name}}}"));
    };
    // Each block starts at a multiple of 16.
    let starts = ('\0'..=char::MAX).step_by(16);
    let mut blocks = starts.filter_map(unicode_blocks::find_unicode_block);
    let is_it = |own: &str| {
        let short = own.strip_suffix(" and Coptic").unwrap_or(own);
        [own, short]
            .iter()
            .any(|it| it.split(' ').flat_map(str::chars).eq(block_name.chars()))
    };
    match blocks.find(|it| is_it(it.name())) {
        Some(block) => Ok(format!(
            r"\x{{{:X}}}-\x{{{:X}}}",
            block.start(),
            block.end()
        )),
        None => Err(format!("Unicode has no block called {block_name}")),
    }
}
