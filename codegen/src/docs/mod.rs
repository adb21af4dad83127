//! Documentation for generated code: remarks, and buildingSMART's Markdown pages.

mod markdown;
mod page;

use std::path::PathBuf;

pub use markdown::{first_paragraph, from_remark, plain_text};

use self::page::Page;
use crate::diagnostic::Notes;
use crate::ir::{Head, Schema, TypeBody};
use crate::source::{self, Sources, Span};
use crate::{Error, Result};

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
            let (file, name) = (sources.read(&path)?, path.file_stem().unwrap_or_default().to_string_lossy());
            let page = Page::parse(&sources.files[file].text);
            let mut placed = vec![false; page.members.len()];
            let is_declared =
                schemas.iter_mut().filter_map(|schema| put(&page, &name, schema, &mut placed)).count() > 0;
            is_used |= is_declared;
            let unplaced: Vec<_> = page
                .members
                .iter()
                .zip(placed)
                .filter(|(_, is_placed)| !is_placed)
                .map(|((name, _), _)| &**name)
                .collect();
            let span = Span { file, start: 0, end: 0 };
            if is_declared && !unplaced.is_empty() {
                notes.warning(
                    span,
                    format!("`{name}` has no {}, so that text was left out", unplaced.join(", ")),
                );
            } else if !is_declared
                && name != "README"
                && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
            {
                notes.warning(span, format!("nothing is called `{name}`, so this page was left out"));
            }
        }
        if !is_used {
            return Err(Error::Usage(format!("no page in {} is named for a declaration", folder.display())));
        }
    }
    Ok(())
}

/// `None` if the schema has nothing called `name`. Marks the page's members that found a place.
fn put(page: &Page, name: &str, schema: &mut Schema, placed: &mut [bool]) -> Option<()> {
    let is_called = |head: &Head| head.name.eq_ignore_ascii_case(name);
    let (head, members): (&mut Head, Vec<&mut Head>) = if let Some(entity) =
        schema.entities.iter_mut().find(|it| is_called(&it.head))
    {
        let attributes = entity.attributes.iter_mut().map(|it| &mut it.head);
        let rules = entity
            .rules
            .iter_mut()
            .map(|it| &mut it.head)
            .chain(entity.unique.iter_mut().map(|it| &mut it.head));
        (&mut entity.head, attributes.chain(rules).collect())
    } else if let Some(defined) = schema.types.iter_mut().find(|it| is_called(&it.head)) {
        let items =
            if let TypeBody::Enumeration(items) = &mut defined.body { &mut items[..] } else { &mut [] };
        (&mut defined.head, items.iter_mut().chain(defined.rules.iter_mut().map(|it| &mut it.head)).collect())
    } else {
        let mut heads = schema
            .algorithms
            .iter_mut()
            .map(|it| &mut it.head)
            .chain(schema.rules.iter_mut().map(|it| &mut it.head));
        (heads.find(|head| is_called(head))?, Vec::new())
    };
    if !page.body.is_empty() {
        head.doc = page.body.clone();
    }
    for member in members {
        if let Some(at) = page.members.iter().position(|(name, _)| name.eq_ignore_ascii_case(&member.name)) {
            (member.doc, placed[at]) = (page.members[at].1.clone(), true);
        }
    }
    Some(())
}
