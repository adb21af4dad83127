//! Pictures of an entity's neighbourhood or of a concept template.

mod dot;
mod figure;
mod layout;
mod svg;

use std::path::PathBuf;

use self::figure::Figure;
use crate::diagnostic::Notes;
use crate::generator::{on_deep_stack, unknown_name};
use crate::source::Sources;
use crate::{Error, Generator, Result, concept};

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
            let schemas = schema.compile()?.schemas;
            let found = schemas
                .iter()
                .find_map(|schema| Some(Self(Figure::of_entity(schema, schema.find_entity(name)?))));
            found.ok_or_else(|| {
                unknown_name(name, schemas.iter().flat_map(|it| &it.entities).map(|it| &*it.head.name))
            })
        })
    }

    /// The first concept template in a Markdown page that applies to the schema.
    pub fn of_concept(schema: &Generator, page: impl Into<PathBuf>) -> Result<Self> {
        let page = [page.into()];
        on_deep_stack(|| {
            let (schema, mut sources, mut notes) =
                (schema.compile_one()?, Sources::default(), Notes::default());
            let templates = concept::read(&page, &mut sources, &mut notes)?;
            let template = templates.iter().find(|template| template.applies_to(&schema));
            let figure = template.and_then(|it| {
                Some(Figure::of_concept(&schema, &it.title, &concept::check(it, None, &schema, &mut notes)?))
            });
            notes.finish(&sources)?;
            figure.map(Self).ok_or_else(|| {
                Error::Usage(format!("no template in {} applies to {}", page[0].display(), schema.head.name))
            })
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
