//! Reading a model by a schema that has not been compiled, as `expressgen diff --model` does.

use super::UntypedModel;
use crate::Ref;
use crate::part21::{Document, Source};
use crate::schema::{Tables, catalogue};

/// The tables of a catalogue that the generator has written.
pub fn tables_of(catalogue: String) -> &'static Tables {
    let tables = catalogue::read(catalogue.leak()).expect("the generator writes sound catalogues");
    Box::leak(Box::new(tables))
}

/// Reads `source` by these tables, whatever its header names.
pub fn read_with(source: Source, tables: &'static Tables) -> UntypedModel {
    UntypedModel {
        document: Document::read(source, tables, &|_| ()),
    }
}

/// Whether the file ends before its last keyword.
pub fn stops_early(model: &UntypedModel) -> bool {
    let store = model.store();
    let mut problems = store.problems.iter();
    problems.any(|it| it.is_syntax_error() && it.offset >= store.text.len())
}

/// The place of an attribute in an instance's record.
pub fn position_of(model: &UntypedModel, instance: Ref, attribute: &str) -> Option<usize> {
    let store = model.store();
    let kind = store.kind(store.index_of(instance.id())?);
    kind.member(store.tables.find_name(attribute)?)?.slot
}
