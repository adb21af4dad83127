//! Reading the six facets.

use super::xml::Node;
use super::{Reader, Unclear, unclear, unknown};
use crate::constraint::Constraint;
use crate::facet::{
    AttributeFacet, ClassificationFacet, EntityFacet, Facet, MaterialFacet, PartOfFacet,
    PropertyFacet, RELATIONS,
};
use crate::words::{quoted, suggestion};

const FACETS: [&str; 6] = [
    "entity",
    "attribute",
    "classification",
    "property",
    "material",
    "partOf",
];
const SHARED_ATTRIBUTES: [&str; 6] = [
    "cardinality",
    "instructions",
    "uri",
    "minOccurs",
    "maxOccurs",
    "use",
];
/// The first is that of IDS 1.0.
const DATA_TYPE: [&str; 3] = ["dataType", "datatype", "measure"];

impl Reader {
    pub(super) fn facet(&mut self, node: &Node) -> Result<Facet, Unclear> {
        if node.attribute("location").is_some_and(|it| it != "any") {
            let message = "a draft's `location` has no meaning in IDS 1.0, where an element has what its type has";
            return Err(unclear(node, message));
        }
        Ok(match node.name.as_str() {
            "entity" => Facet::Entity(self.entity(node)?),
            "attribute" => {
                self.expect_in_facet(node, &[], &["name", "value"])?;
                Facet::Attribute(AttributeFacet {
                    name: self.needed(node, "name")?,
                    value: self.parameter(node, "value")?,
                })
            }
            "classification" => {
                self.expect_in_facet(node, &[], &["system", "value"])?;
                if node.child("system").is_none() {
                    self.note_draft(node, "a classification with no system");
                }
                Facet::Classification(ClassificationFacet {
                    system: self.parameter(node, "system")?,
                    code: self.parameter(node, "value")?,
                })
            }
            "material" => {
                self.expect_in_facet(node, &[], &["value"])?;
                let name = self.parameter(node, "value")?;
                Facet::Material(MaterialFacet { name })
            }
            "property" => Facet::Property(self.property(node)?),
            "partOf" | "partof" => Facet::PartOf(self.part_of(node)?),
            _ => return Err(unknown(node, &FACETS)),
        })
    }

    fn expect_in_facet(
        &mut self,
        node: &Node,
        own: &[&str],
        children: &[&str],
    ) -> Result<(), Unclear> {
        self.expect(
            node,
            &[own, &SHARED_ATTRIBUTES, &["location"]].concat(),
            children,
        )
    }

    fn parameter(&mut self, parent: &Node, name: &str) -> Result<Option<Constraint>, Unclear> {
        parent.child(name).map(|it| self.constraint(it)).transpose()
    }

    fn needed(&mut self, parent: &Node, name: &str) -> Result<Constraint, Unclear> {
        let found = self.parameter(parent, name)?;
        found.ok_or_else(|| unclear(parent, format!("<{}> needs a <{name}>", parent.name)))
    }

    fn entity(&mut self, node: &Node) -> Result<EntityFacet, Unclear> {
        self.expect_in_facet(node, &[], &["name", "predefinedType"])?;
        Ok(EntityFacet {
            name: self.needed(node, "name")?,
            predefined_type: self.parameter(node, "predefinedType")?,
        })
    }

    fn property(&mut self, node: &Node) -> Result<PropertyFacet, Unclear> {
        self.expect_in_facet(
            node,
            &DATA_TYPE,
            &["propertySet", "baseName", "name", "value"],
        )?;
        let has_draft_name = node.child("name").is_some() && node.child("baseName").is_none();
        if has_draft_name {
            self.note_draft(node, "a property's <name>");
        }
        let mut data_type = node.attribute(DATA_TYPE[0]).map(|it| it.trim().to_owned());
        if let Some(word) = DATA_TYPE[1..].iter().find_map(|it| node.attribute(it)) {
            self.note_draft(node, "the way in which a property names its data type");
            if !word.to_ascii_uppercase().starts_with("IFC") {
                let message = format!("it is not clear which data type of IFC {} is", quoted(word));
                return Err(unclear(node, message));
            }
            data_type = Some(word.to_ascii_uppercase());
        }
        Ok(PropertyFacet {
            set: self.needed(node, "propertySet")?,
            name: self.needed(node, if has_draft_name { "name" } else { "baseName" })?,
            data_type,
            value: self.parameter(node, "value")?,
        })
    }

    fn part_of(&mut self, node: &Node) -> Result<PartOfFacet, Unclear> {
        self.expect_in_facet(node, &["relation", "entity"], &["entity"])?;
        let plain = |name| EntityFacet {
            name,
            predefined_type: None,
        };
        let whole = match (node.child("entity"), node.attribute("entity")) {
            (Some(entity), _) if entity.child("name").is_some() => self.entity(entity)?,
            (Some(entity), _) => plain(self.constraint(entity)?),
            (None, Some(name)) => plain(Constraint::of_text(&name.to_ascii_uppercase())),
            (None, None) => return Err(unclear(node, "<partOf> needs an <entity>")),
        };
        let written = node.attribute("relation").unwrap_or_default();
        let is_of_today = node.name == "partOf"
            && node
                .child("entity")
                .is_some_and(|it| it.child("name").is_some())
            && !written.contains(char::is_lowercase);
        if !is_of_today {
            self.note_draft(node, "the spelling of a <partOf>");
        }
        let mut relations = Vec::new();
        for word in written.split_whitespace() {
            let Some(relation) = RELATIONS
                .iter()
                .find(|it| it.entity.eq_ignore_ascii_case(word))
            else {
                let hint = suggestion(word, RELATIONS.iter().map(|it| it.entity));
                return Err(unclear(
                    node,
                    format!("IDS has no relation {}{hint}", quoted(word)),
                ));
            };
            relations.push(relation);
        }
        Ok(PartOfFacet { whole, relations })
    }
}
