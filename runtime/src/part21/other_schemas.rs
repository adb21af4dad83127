//! DATA sections that another schema governs: `DATA('name',('OTHER'));`. Their records are kept,
//! and are not taken for this schema's entities of the same names.

use super::Outline;
use super::outline::Section;
use crate::schema::{Kind, choice};
use crate::store::{Problem, Store};
use crate::{Data, HashMap, Severity, limits};

pub fn set_aside(store: &mut Store, outline: &mut Outline) {
    let tables = store.tables;
    let is_other = |section: &Section| {
        schema_of(section).is_some_and(|name| choice::nearest(name, &[tables]).is_none())
    };
    // If no section is this schema's, the user has asked for the file to be read as it anyway.
    if outline.sections.iter().all(is_other) {
        return;
    }
    let mut kinds = HashMap::default();
    for (position, section) in outline.sections.iter().enumerate() {
        if is_other(section) {
            let end = outline.sections.get(position + 1).map(|it| it.offset);
            set_section_aside(store, section, end.unwrap_or(usize::MAX), &mut kinds);
        }
    }
    if outline.sections.last().is_some_and(is_other) {
        let name = format!("section {}", outline.sections.len() + 1);
        let schema = Data::Text(tables.name.to_ascii_uppercase());
        outline.section_for_new_records = Some(vec![Data::Text(name), Data::List(vec![schema])]);
    }
}

fn schema_of(section: &Section) -> Option<&str> {
    match section.parameters.get(1)? {
        Data::List(names) => match names.first()? {
            Data::Text(name) => Some(name),
            _ => None,
        },
        _ => None,
    }
}

/// `kinds` has the new kind for each old one.
fn set_section_aside(
    store: &mut Store,
    section: &Section,
    end: usize,
    kinds: &mut HashMap<u16, u16>,
) {
    const _: () = assert!(2 * limits::KINDS < u16::MAX as usize);

    let first_from = |offset| {
        store
            .records
            .partition_point(|it| it.offset() < Some(offset))
    };
    for index in first_from(section.offset)..first_from(end) {
        let old = store.records[index].kind;
        store.records[index].kind = *kinds.entry(old).or_insert_with(|| {
            let spelling = store.kinds[usize::from(old)].spelling.clone();
            store.add_kind(Kind::of_other_schema(spelling));
            (store.kinds.len() - 1) as u16
        });
    }
    let message = format!(
        "this DATA section is of the schema {}; its records are kept, and are not checked",
        schema_of(section).unwrap_or_default().escape_debug()
    );
    store.problems.push(Problem::structure(
        Severity::Warning,
        section.offset,
        message,
    ));
}
