//! Documentation for generated code: remarks, and buildingSMART's Markdown pages.

mod escape;
mod markdown;
mod page;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

pub use self::escape::from_remark;
pub use self::markdown::{first_paragraph, plain_text};
use self::page::Page;
use crate::diagnostic::Notes;
use crate::ir::{Head, Schema, Type, TypeBody};
use crate::source::{self, Sources, Span};
use crate::{Error, Result};

/// A declaration that can take a page, and those of its parts that can take the page's sections.
struct Documented<'a> {
    head: &'a mut Head,
    members: Vec<&'a mut Head>,
}

/// Puts each page in `folders` on the declaration that it is named for, in every schema that has it.
pub fn attach(
    folders: &[PathBuf],
    schemas: &mut [Schema],
    sources: &mut Sources,
    notes: &mut Notes,
) -> Result<()> {
    for folder in folders {
        let mut is_used = false;
        for path in source::files_under(folder, &["md"])? {
            is_used |= attach_page(&path, schemas, sources, notes)?;
        }
        if !is_used {
            let folder = folder.display();
            return Err(Error::Usage(format!(
                "no page in {folder} is named for a declaration"
            )));
        }
    }
    Ok(())
}

/// Gives whether any schema has the declaration.
fn attach_page(
    path: &Path,
    schemas: &mut [Schema],
    sources: &mut Sources,
    notes: &mut Notes,
) -> Result<bool> {
    let file = sources.read(path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let page = Page::parse(&sources.files[file].text);
    let mut unplaced: BTreeSet<usize> = (0..page.members.len()).collect();
    let mut is_declared = false;
    for documented in schemas.iter_mut().filter_map(|it| find(it, &name)) {
        is_declared = true;
        if !page.body.is_empty() {
            documented.head.doc = page.body.clone();
        }
        for member in documented.members {
            let mut sections = page.members.iter();
            if let Some(at) = sections.position(|it| it.name.eq_ignore_ascii_case(&member.name)) {
                member.doc = page.members[at].text.clone();
                unplaced.remove(&at);
            }
        }
    }

    let span = Span {
        file,
        start: 0,
        end: 0,
    };
    let looks_like_a_name = name
        .bytes()
        .all(|it| it.is_ascii_alphanumeric() || it == b'_');
    if is_declared && !unplaced.is_empty() {
        let names: Vec<_> = unplaced.iter().map(|&at| &*page.members[at].name).collect();
        let names = names.join(", ");
        notes.warning(
            span,
            format!("`{name}` has no {names}, so that text was left out"),
        );
    } else if !is_declared && looks_like_a_name && name != "README" {
        notes.warning(
            span,
            format!("nothing is called `{name}`, so this page was left out"),
        );
    }
    Ok(is_declared)
}

fn find<'a>(schema: &'a mut Schema, name: &str) -> Option<Documented<'a>> {
    let mut members = Vec::new();
    let head = match schema.find_named(name) {
        Some(Type::Entity(id)) => {
            let entity = &mut schema[id];
            members.extend(entity.attributes.iter_mut().map(|it| &mut it.head));
            members.extend(entity.rules.iter_mut().map(|it| &mut it.head));
            members.extend(entity.unique.iter_mut().map(|it| &mut it.head));
            &mut entity.head
        }
        Some(Type::Defined(id)) => {
            let defined = &mut schema[id];
            if let TypeBody::Enumeration(items) = &mut defined.body {
                members.extend(items);
            }
            members.extend(defined.rules.iter_mut().map(|it| &mut it.head));
            &mut defined.head
        }
        _ => {
            let algorithms = schema.algorithms.iter_mut().map(|it| &mut it.head);
            let rules = schema.rules.iter_mut().map(|it| &mut it.head);
            algorithms
                .chain(rules)
                .find(|it| it.name.eq_ignore_ascii_case(name))?
        }
    };
    Some(Documented { head, members })
}
