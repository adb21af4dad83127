//! Finding what can never hold, in any version of IFC and with no model.

mod value;
mod vocabulary;

use ifc_materials::{AttributeInfo, AttributeKind};

use self::vocabulary::Vocabulary;
use crate::constraint::Constraint;
use crate::document::{Cardinality, Clause};
use crate::facet::{AttributeFacet, EntityFacet, Facet, PropertyFacet};
use crate::words::{listed, quoted, suggestion};
use crate::{Remark, Specification};

/// Audits one specification.
struct Auditor<'v> {
    vocabulary: &'v Vocabulary,
    /// The entities that it can apply to, if it names them.
    scope: Option<Vec<&'v str>>,
    /// The line of the facet in hand.
    line: usize,
    remarks: Vec<Remark>,
}

/// The error says why a facet can never be met.
type Audited = Result<(), String>;

pub fn audit(specifications: &mut [Specification]) {
    let vocabulary = Vocabulary::new();
    for specification in specifications.iter_mut().filter(|it| it.is_understood) {
        let mut auditor = Auditor {
            vocabulary: &vocabulary,
            scope: None,
            line: specification.line,
            remarks: Vec::new(),
        };
        auditor.specification(specification);
        specification.remarks.append(&mut auditor.remarks);
        specification.remarks.sort_by_key(|it| it.line);
    }
}

impl<'v> Auditor<'v> {
    fn remark(&mut self, is_error: bool, message: String) {
        self.remarks.push(Remark::new(is_error, self.line, message));
    }

    fn specification(&mut self, specification: &Specification) {
        if specification.cardinality == Cardinality::Prohibited
            && !specification.requirements.is_empty()
        {
            let message =
                "the specification prohibits its elements, and so can require nothing of them";
            self.remark(true, message.to_owned());
        }
        for clause in &specification.applicability {
            if let Err(why) = self.clause(clause) {
                self.remark(true, format!("this applies to nothing: {why}"));
            }
        }
        for clause in &specification.requirements {
            match (self.clause(clause), clause.cardinality) {
                (Ok(()), _) => {}
                (Err(why), Cardinality::Required) => {
                    self.remark(true, format!("this can never hold: {why}"))
                }
                (Err(why), Cardinality::Optional) => self.remark(
                    false,
                    format!("this holds only where nothing is given: {why}"),
                ),
                (Err(why), Cardinality::Prohibited) => {
                    self.remark(false, format!("this can never fail: {why}"))
                }
            }
        }
    }

    fn clause(&mut self, clause: &Clause) -> Audited {
        self.line = clause.line;
        match &clause.facet {
            Facet::Entity(facet) => self.entity(facet),
            Facet::Attribute(facet) => self.attribute(facet),
            Facet::Property(facet) => self.property(facet),
            Facet::PartOf(facet) => self.entities_of(&facet.whole).map(drop),
            Facet::Material(facet) => possible(&facet.name),
            Facet::Classification(facet) => possible(&facet.system).and(possible(&facet.code)),
        }
    }

    /// The first entity facet sets the scope, and each later one must leave some of it.
    fn entity(&mut self, facet: &EntityFacet) -> Audited {
        let entities = self.entities_of(facet)?;
        let is_by_type = |name: &&str| crate::facet::occurrence_in_ifc2x3().any(|it| it.0 == *name);
        match &self.scope {
            None => self.scope = Some(entities),
            Some(scope) if entities.iter().any(|it| scope.contains(it)) => {}
            // In IFC2X3 one element can go by two names.
            Some(scope) if entities.iter().chain(scope).any(is_by_type) => {}
            Some(scope) => {
                let names = listed(scope.iter().map(|&it| it.to_owned()).collect(), "or");
                return Err(format!(
                    "an {names} is never {}, since a subtype does not count",
                    facet.name
                ));
            }
        }
        Ok(())
    }

    /// The entities that have instances and that the facet names.
    fn entities_of(&mut self, facet: &EntityFacet) -> Result<Vec<&'v str>, String> {
        let vocabulary = self.vocabulary;
        let named = vocabulary
            .entity_names()
            .filter(|it| facet.name.admits_text(it));
        let concrete = Vec::from_iter(
            named.filter(|it| vocabulary.entity(it).iter().any(|info| !info.is_abstract)),
        );
        let unused = facet
            .name
            .choices
            .iter()
            .filter(|it| !concrete.contains(&&*it.text));
        let mut faults = unused.map(|it| self.why_no_entity(&it.text));
        if concrete.is_empty() {
            let of_pattern = || format!("no entity of IFC, in upper case, is {}", facet.name);
            return Err(faults.next().unwrap_or_else(of_pattern));
        }
        for fault in Vec::from_iter(faults) {
            self.remark(false, fault);
        }
        possible(&facet.predefined_type)?;
        Ok(concrete)
    }

    fn why_no_entity(&self, name: &str) -> String {
        let Some(info) = self.vocabulary.entity(name).last().cloned() else {
            let hint = suggestion(name, self.vocabulary.entity_names());
            return format!("IFC has no entity {}{hint}", quoted(name));
        };
        let subtypes = info.subtypes.iter().map(|it| it.to_ascii_uppercase());
        format!(
            "{name} is abstract, and a subtype does not count; name those that are meant, from {} down",
            listed(subtypes.collect(), "or")
        )
    }

    fn attribute(&mut self, facet: &AttributeFacet) -> Audited {
        possible(&facet.value)?;
        let vocabulary = self.vocabulary;
        let names = self
            .scope
            .clone()
            .unwrap_or_else(|| vocabulary.entity_names().collect());
        let entities = Vec::from_iter(names.iter().map(|it| vocabulary.entity(it)));
        let all = entities
            .iter()
            .flat_map(|it| &**it)
            .flat_map(|it| &it.attributes);
        let is_written = |it: &&AttributeInfo| {
            matches!(it.kind, AttributeKind::Required | AttributeKind::Optional)
        };
        let mut named = all.clone().filter(|it| facet.name.admits_text(it.name));
        let mut types = Vec::from_iter(
            named
                .clone()
                .filter(is_written)
                .map(|it| it.type_name.as_str()),
        );
        if types.is_empty() {
            return Err(match named.next() {
                Some(computed) => format!(
                    "{} is not in a record, as it is derived or inverse",
                    computed.name
                ),
                None => {
                    let hint = suggestion(
                        facet.name.sample(),
                        all.filter(is_written).map(|it| it.name),
                    );
                    format!("none of its entities has an attribute {}{hint}", facet.name)
                }
            });
        }
        types.sort_unstable();
        types.dedup();
        self.fits(&facet.value, &types)
    }

    fn property(&mut self, facet: &PropertyFacet) -> Audited {
        possible(&facet.value)?;
        let Some(name) = &facet.data_type else {
            return Ok(());
        };
        if self.vocabulary.defined_type(name).is_empty() {
            let hint = suggestion(
                name,
                self.vocabulary.type_names().iter().map(String::as_str),
            );
            return Err(format!("IFC has no data type {}{hint}", quoted(name)));
        }
        self.fits(&facet.value, &[name])
    }

    fn fits(&self, constraint: &Option<Constraint>, types: &[&str]) -> Audited {
        let misfit = constraint
            .as_ref()
            .and_then(|it| value::misfit(it, types, self.vocabulary));
        misfit.map_or(Ok(()), Err)
    }
}

fn possible(constraint: &Option<Constraint>) -> Audited {
    constraint
        .as_ref()
        .and_then(value::contradiction)
        .map_or(Ok(()), Err)
}
