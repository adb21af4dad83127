//! A preset's catalogue: the structure of several versions of a schema, merged line by line.
//!
//! Each line starts with a mark for each version, which is `x` if that version has the line. The
//! rest is as `emit/catalogue.rs` writes it.

use std::str::SplitAsciiWhitespace as Words;

/// The lines of one version as a schema, for the parser. `None` if the catalogue lacks that version.
pub fn schema_text(catalogue: &str, name: &str) -> Option<String> {
    let mut lines = catalogue
        .lines()
        .filter(|it| !it.is_empty() && !it.starts_with('#'));
    let versions: Vec<_> = lines.next()?.split(' ').skip(1).collect();
    let version = versions
        .iter()
        .position(|it| it.eq_ignore_ascii_case(name))?;
    let own = lines.filter(|it| it.as_bytes().get(version) == Some(&b'x'));
    let lines: Vec<_> = own.filter_map(|it| it.get(versions.len() + 1..)).collect();

    let mut text = format!("SCHEMA {name};\n");
    for declaration in lines.chunk_by(|_, next| next.starts_with(' ')) {
        let mut words = declaration[0].split_ascii_whitespace();
        let keyword = words.next()?;
        let own_name = words.next()?;
        let body = match keyword {
            "entity" => {
                text += &entity(own_name, words, &declaration[1..], &lines)?;
                continue;
            }
            "items" => format!("ENUMERATION OF ({})", listed(words)),
            "choice" => format!("SELECT ({})", listed(words)),
            _ => ty(&mut words)?,
        };
        text += &format!("TYPE {own_name} = {body}; END_TYPE;\n");
    }
    Some(text + "END_SCHEMA;\n")
}

/// `all` are the lines of the whole version.
fn entity(name: &str, heading: Words, members: &[&str], all: &[&str]) -> Option<String> {
    let words: Vec<_> = heading.collect();
    let mut parts = words.split(|it| *it == "<");
    let flags = parts.next()?;
    let mut text = format!("ENTITY {name}");
    if flags.contains(&"abstract") {
        text += " ABSTRACT";
    }
    let (constraints, attributes): (Vec<&str>, Vec<&str>) =
        members.iter().partition(|it| it.starts_with("  !"));
    if flags.contains(&"exclusive") {
        text += &format!(" SUPERTYPE OF (ONEOF ({}))", listed(subtypes_of(name, all)));
    } else if let Some(line) = constraints.first() {
        text += &format!(
            " SUPERTYPE OF (ONEOF ({}))",
            listed(line.split_ascii_whitespace().skip(2))
        );
    }
    if let Some(supertypes) = parts.next() {
        text += &format!(" SUBTYPE OF ({})", supertypes.join(", "));
    }
    text += ";\n";
    let mut section = "";
    for line in attributes {
        let (own_section, declaration) = attribute(line)?;
        if std::mem::replace(&mut section, own_section) != own_section {
            text += own_section;
        }
        text += &declaration;
    }
    Some(text + "END_ENTITY;\n")
}

fn subtypes_of<'a>(name: &'a str, all: &'a [&'a str]) -> impl Iterator<Item = &'a str> {
    let headings = all
        .iter()
        .filter_map(|it| it.strip_prefix("entity ")?.split_once(" < "));
    let own = headings.filter(move |(_, supertypes)| supertypes.split(' ').any(|it| it == name));
    own.filter_map(|(subtype, _)| subtype.split(' ').next())
}

/// The keyword of its section, and its declaration. A derived one has no expression to go by.
fn attribute(line: &str) -> Option<(&'static str, String)> {
    let mut words = line.split_ascii_whitespace();
    let name = words.next()?;
    let role = words.next()?;
    let referring = if role == "<" {
        words.next()?.split_once('.')
    } else {
        None
    };
    let ty = ty(&mut words)?;
    let declared = words
        .nth(1)
        .map_or(name.to_owned(), |original| format!("SELF\\{original}"));
    Some(match (role, referring) {
        (_, Some((_, attribute))) => (
            "INVERSE\n",
            format!("  {declared} : {ty} FOR {attribute};\n"),
        ),
        ("=", _) => ("DERIVE\n", format!("  {declared} : {ty} := ?;\n")),
        ("?", _) => ("", format!("  {declared} : OPTIONAL {ty};\n")),
        _ => ("", format!("  {declared} : {ty};\n")),
    })
}

fn ty(words: &mut Words) -> Option<String> {
    let mut parts = words.next()?.split('/');
    let name = parts.next()?;
    let Some((least, most)) = parts.next().and_then(|it| it.split_once("..")) else {
        return Some(name.to_owned());
    };
    if ["string", "binary"].contains(&name) {
        let fixed = if least.is_empty() { "" } else { " FIXED" };
        return Some(format!("{name}({most}){fixed}"));
    }
    let modifiers: String = parts
        .map(|it| {
            if it == "sparse" {
                "OPTIONAL "
            } else {
                "UNIQUE "
            }
        })
        .collect();
    let lower = if least.is_empty() { "0" } else { least };
    let upper = if most.is_empty() { "?" } else { most };
    Some(format!(
        "{name} [{lower}:{upper}] OF {modifiers}{}",
        ty(words)?
    ))
}

fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    Vec::from_iter(names).join(", ")
}
