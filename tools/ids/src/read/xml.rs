//! From bytes to a tree of elements, within limits. Prefixes mean nothing, and no entity is expanded.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::IdsError;

const MOST_BYTES: usize = 64 << 20;
const MOST_DEPTH: usize = 64;
const MOST_ATTRIBUTES: usize = 256;

#[derive(Default)]
pub struct Node {
    /// Without its prefix.
    pub name: String,
    pub line: usize,
    /// Those that have a prefix are other standards', and are left out.
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
    pub text: String,
}

impl Node {
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(own, _)| own == name);
        found.map(|(_, value)| value.as_str())
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|it| it.name == name)
    }
}

/// The elements that are open, the innermost last, inside one that stands for the file.
struct Tree(Vec<Node>);

pub fn parse(bytes: &[u8]) -> Result<Node, IdsError> {
    if bytes.len() > MOST_BYTES {
        let message = format!("the file is past the limit of {} MiB", MOST_BYTES >> 20);
        return Err(IdsError::new(1, message));
    }
    let text = decode(bytes)?.replace("\r\n", "\n").replace('\r', "\n");
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut tree = Tree(vec![Node::default()]);
    let mut line = 1;
    loop {
        let start = reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            let at = line_at(text.as_bytes(), reader.error_position() as usize);
            IdsError::new(at, format!("this is no well-formed XML: {error}"))
        })?;
        if event == Event::Eof {
            return tree.root().map_err(|it| IdsError::new(line, it));
        }
        tree.take(event, line)
            .map_err(|it| IdsError::new(line, it))?;
        line += line_at(
            &text.as_bytes()[start..],
            reader.buffer_position() as usize - start,
        ) - 1;
    }
}

fn line_at(text: &[u8], offset: usize) -> usize {
    1 + text.iter().take(offset).filter(|&&it| it == b'\n').count()
}

fn decode(bytes: &[u8]) -> Result<String, IdsError> {
    let unmarked = || match bytes {
        [_, 0, ..] => UTF_16LE,
        [0, _, ..] => UTF_16BE,
        _ => declared_encoding(bytes).unwrap_or(UTF_8),
    };
    let (encoding, length) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(), 0));
    let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[length..]);
    if is_damaged {
        let line = line_at(text.as_bytes(), text.find('\u{fffd}').unwrap_or(0));
        let message = format!("this is no text in {}; is it an IDS file?", encoding.name());
        return Err(IdsError::new(line, message));
    }
    Ok(text.into_owned())
}

/// A file that says UTF-16 and can be read this far has been saved again as UTF-8.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let Event::Decl(declaration) = Reader::from_reader(bytes).read_event().ok()? else {
        return None;
    };
    let label = declaration.encoding()?.ok()?;
    Encoding::for_label(label.as_bytes()).filter(|it| it.is_ascii_compatible())
}

impl Tree {
    fn innermost(&mut self) -> &mut Node {
        let last = self.0.len() - 1;
        &mut self.0[last]
    }

    fn take(&mut self, event: Event, line: usize) -> Result<(), String> {
        match event {
            Event::Start(_) if self.0.len() > MOST_DEPTH => {
                return Err(format!(
                    "elements are nested past the limit of {MOST_DEPTH}"
                ));
            }
            Event::Start(tag) => self.0.push(node(&tag, line)?),
            // The reader refuses an end that has no start.
            Event::End(_) if self.0.len() > 1 => {
                let closed = self.0.pop();
                self.innermost().children.extend(closed);
            }
            Event::Text(text) => self.innermost().text += &text,
            Event::CData(text) => self.innermost().text += &text,
            Event::GeneralRef(reference) => self.innermost().text += &resolved(&reference)?,
            Event::DocType(_) => {
                return Err(
                    "a DOCTYPE is refused, since it can declare entities, and IDS needs none"
                        .to_owned(),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn root(mut self) -> Result<Node, String> {
        if self.0.len() > 1 {
            return Err(format!("the file stops inside <{}>", self.innermost().name));
        }
        let file = std::mem::take(self.innermost());
        match <[Node; 1]>::try_from(file.children) {
            Ok([root]) => Ok(root),
            Err(none) if none.is_empty() => Err("the file has no XML, and so is no IDS".to_owned()),
            Err(_) => Err("the file has several outermost elements".to_owned()),
        }
    }
}

fn node(tag: &BytesStart, line: usize) -> Result<Node, String> {
    let mut attributes = Vec::new();
    for (count, found) in tag.attributes().enumerate() {
        if count == MOST_ATTRIBUTES {
            return Err(format!(
                "an element has more than {MOST_ATTRIBUTES} attributes"
            ));
        }
        let attribute = found.map_err(|it| format!("this is no well-formed XML: {it}"))?;
        let name = attribute.key.into_inner();
        if name != "xmlns" && !name.contains(':') {
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            attributes.push((
                name.to_owned(),
                value.map_err(|it| it.to_string())?.into_owned(),
            ));
        }
    }
    Ok(Node {
        name: tag.local_name().into_inner().to_owned(),
        line,
        attributes,
        ..Node::default()
    })
}

fn resolved(reference: &BytesRef) -> Result<String, String> {
    let character = reference.resolve_char_ref().map_err(|it| it.to_string())?;
    let text = character
        .map(String::from)
        .or_else(|| Some(resolve_xml_entity(reference)?.to_owned()));
    text.ok_or_else(|| format!("XML has no entity &{};", &**reference))
}
