//! Pictures of an entity's neighbourhood or of a concept template.

mod dot;
mod figure;
mod layout;
mod svg;

use std::path::PathBuf;

use self::figure::Figure;
use expressgen_build::internal::{Notes, Sources, check_concept, on_deep_stack, read_concepts};

use crate::{Error, Generator, Result};

/// Boxes with numbered explicit attributes, inverses and cardinalities, and the edges between them.
///
/// ```no_run
/// use expressgen::{Diagram, Generator};
///
/// let svg = Diagram::of_entity(&Generator::new().schema("IFC4.exp"), "IfcMaterialLayer")?.to_svg();
/// # Ok::<(), expressgen::Error>(())
/// ```
#[derive(Debug)]
pub struct Diagram(Figure);

impl Diagram {
    /// An entity with its supertypes and subtypes, what it refers to, and what its inverses follow.
    pub fn of_entity(schema: &Generator, name: &str) -> Result<Self> {
        on_deep_stack(|| {
            let schemas = schema.inputs().compile()?.schemas;
            for schema in &schemas {
                if let Some(entity) = schema.find_entity(name) {
                    return Ok(Self(Figure::of_entity(schema, entity)));
                }
            }
            let entities = schemas.iter().flat_map(|schema| &schema.entities);
            Err(Error::unknown_entity(
                name,
                entities.map(|it| it.head.name.as_str()),
            ))
        })
    }

    /// The first concept template in a Markdown page that applies to the schema.
    pub fn of_concept(schema: &Generator, page: impl Into<PathBuf>) -> Result<Self> {
        let page = page.into();
        on_deep_stack(|| {
            let schema = schema.inputs().compile()?.into_last()?;
            let mut sources = Sources::default();
            let mut notes = Notes::default();
            let templates = read_concepts(std::slice::from_ref(&page), &mut sources, &mut notes)?;
            if let Some(template) = templates.iter().find(|it| it.applies_to(&schema))
                && let Some(graph) = check_concept(template, None, &schema, &mut notes)
                && !notes.has_errors()
            {
                return Ok(Self(Figure::of_concept(&schema, &template.title, &graph)));
            }
            notes.stop_at_errors(&sources)?;
            Err(Error::Usage(format!(
                "no template in {} applies to {}",
                page.display(),
                schema.head.name
            )))
        })
    }

    /// A picture that needs no other file.
    pub fn to_svg(&self) -> String {
        svg::draw(&self.0)
    }

    /// The same graph, for Graphviz to lay out.
    pub fn to_dot(&self) -> String {
        dot::write(&self.0)
    }
}
