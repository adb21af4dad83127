//! Checking a model. Each instance is visited once, for all specifications that may apply to it.

use std::collections::BTreeMap;
use std::sync::Arc;

use foldhash::HashSet;
use ifc_materials::view::Units;
use ifc_materials::{AttributeKind, Severity, UntypedModel};

use crate::constraint::Constraint;
use crate::document::{Cardinality, Clause};
use crate::facet::{Facet, Likenesses, Standing, Subject, occurrence_in_ifc2x3};
use crate::{Checked, Element, Failure, Ids, Outcome, Reason, Specification, Status};

/// An entity that a model has instances of.
struct Present {
    name: &'static str,
    /// What an entity facet may call its instances, in upper case.
    aliases: Vec<String>,
    /// With itself.
    lineage: Vec<&'static str>,
    attributes: Vec<&'static str>,
}

/// One specification's results so far.
struct Tally<'s> {
    specification: &'s Specification,
    /// In words, what each requirement wants.
    wanted: Vec<Arc<str>>,
    applicable: usize,
    failures: Vec<Failure>,
}

/// Thousands of elements fail in the same words.
#[derive(Default)]
struct Texts(HashSet<Arc<str>>);

impl Ids {
    /// Checks a model of any version of IFC. `name` is what reports call it.
    pub fn check(&self, model: &UntypedModel, name: &str) -> Checked {
        let is_of_ifc2x3 = model.schema_name().eq_ignore_ascii_case("IFC2X3");
        let mut tallies = Vec::from_iter(self.specifications.iter().map(Tally::new));
        let units = Units::of(model);
        let likenesses = Likenesses::default();
        let mut texts = Texts::default();
        for entity in present(model, is_of_ifc2x3) {
            let mut concerned =
                Vec::from_iter(tallies.iter_mut().filter(|it| it.may_apply_to(&entity)));
            if concerned.is_empty() {
                continue;
            }
            let instances = model.instances_of(entity.name).into_iter().flatten();
            for instance in instances.filter(|it| it.entity() == entity.name) {
                let subject = Subject::new(instance, is_of_ifc2x3, &units, &likenesses);
                let mut element = None;
                for tally in &mut concerned {
                    let reasons = tally.judge(&subject, &mut texts);
                    if !reasons.is_empty() {
                        let shared = element.get_or_insert_with(|| Arc::new(Element::of(instance)));
                        let element = Arc::clone(shared);
                        tally.failures.push(Failure { element, reasons });
                    }
                }
            }
        }
        let mut findings = model.problems();
        findings.retain(|it| it.severity == Severity::Error);
        let schema = model.schema_name();
        Checked {
            model: name.to_owned(),
            schema,
            outcomes: tallies.into_iter().map(|it| it.outcome(schema)).collect(),
            findings,
        }
    }
}

fn present(model: &UntypedModel, is_of_ifc2x3: bool) -> Vec<Present> {
    let mut by_type = BTreeMap::<_, Vec<_>>::new();
    for (alias, general) in occurrence_in_ifc2x3().filter(|_| is_of_ifc2x3) {
        by_type.entry(general).or_default().push(alias);
    }
    let described = model
        .entities_in_use()
        .into_iter()
        .filter_map(|it| model.describe(it).ok());
    let with_names = described.map(|info| {
        let lineage = [&[info.name], &info.supertypes[..]].concat();
        let mut aliases = vec![info.name.to_ascii_uppercase()];
        aliases.extend(
            lineage
                .iter()
                .filter_map(|it| by_type.get(it))
                .flatten()
                .cloned(),
        );
        let is_written = |kind| matches!(kind, AttributeKind::Required | AttributeKind::Optional);
        let explicit = info.attributes.iter().filter(|it| is_written(it.kind));
        Present {
            name: info.name,
            aliases,
            lineage,
            attributes: explicit.map(|it| it.name).collect(),
        }
    });
    with_names.collect()
}

impl Present {
    /// Whether an instance could meet the facet, going by its entity alone.
    fn may_meet(&self, facet: &Facet) -> bool {
        let is_any = |entities: &[&str]| entities.iter().any(|it| self.lineage.contains(it));
        let has_attribute =
            |name: &Constraint| self.attributes.iter().any(|it| name.admits_text(it));
        match facet {
            Facet::Entity(entity) => self.aliases.iter().any(|it| entity.name.admits_text(it)),
            Facet::Attribute(attribute) => has_attribute(&attribute.name),
            Facet::Material(_) | Facet::PartOf(_) => is_any(&["IfcObjectDefinition"]),
            Facet::Property(_) | Facet::Classification(_) => is_any(&[
                "IfcObjectDefinition",
                "IfcMaterialDefinition",
                "IfcMaterial",
                "IfcProfileDef",
            ]),
        }
    }
}

impl<'s> Tally<'s> {
    fn new(specification: &'s Specification) -> Self {
        Self {
            specification,
            wanted: specification
                .requirements
                .iter()
                .map(|it| it.wanted().into())
                .collect(),
            applicable: 0,
            failures: Vec::new(),
        }
    }

    /// An entity facet says which entities are looked at. Without one, each facet narrows them.
    fn may_apply_to(&self, entity: &Present) -> bool {
        let mut facets = self.specification.applicability.iter().map(|it| &it.facet);
        self.specification.is_understood
            && match facets.clone().find(|it| matches!(it, Facet::Entity(_))) {
                Some(named) => entity.may_meet(named),
                None => facets.all(|it| entity.may_meet(it)),
            }
    }

    /// Counts an instance if the specification applies to it, and gives why it fails, if it does.
    fn judge(&mut self, subject: &Subject, texts: &mut Texts) -> Vec<Reason> {
        let specification = self.specification;
        if !specification
            .applicability
            .iter()
            .all(|it| it.holds(subject))
        {
            return Vec::new();
        }
        self.applicable += 1;
        if specification.cardinality == Cardinality::Prohibited {
            return vec![Reason {
                wanted: texts.shared("must not be in the model".to_owned()),
                found: texts.shared("it is".to_owned()),
            }];
        }
        let requirements = specification.requirements.iter().zip(&self.wanted);
        let missed = requirements.filter(|(clause, _)| !clause.holds(subject));
        let reasons = missed.map(|(clause, wanted)| Reason {
            wanted: Arc::clone(wanted),
            found: texts.shared(clause.facet.test().found(subject)),
        });
        reasons.collect()
    }

    fn outcome(mut self, schema: &str) -> Outcome {
        let specification = self.specification;
        let mut notes = Vec::new();
        let versions = &specification.versions;
        if !versions.is_empty() && !versions.iter().any(|it| it.eq_ignore_ascii_case(schema)) {
            let named = versions.join(" and ");
            notes.push(format!(
                "It was written for {named}, and is applied to {schema}."
            ));
        }
        let is_missing = specification.cardinality == Cardinality::Required && self.applicable == 0;
        if is_missing && specification.is_understood {
            let each = specification
                .applicability
                .iter()
                .map(|it| it.facet.test().to_string());
            let wanted = Vec::from_iter(each).join(", and ");
            notes.push(format!(
                "At least one element must {wanted}, but none does."
            ));
        }
        self.failures.sort_by_key(|it| it.element.instance);
        Outcome {
            status: if !specification.is_understood {
                Status::Unchecked
            } else if is_missing || !self.failures.is_empty() || specification.has_errors() {
                Status::Fail
            } else {
                Status::Pass
            },
            applicable: specification.is_understood.then_some(self.applicable),
            failures: self.failures,
            notes,
        }
    }
}

impl Clause {
    fn holds(&self, subject: &Subject) -> bool {
        let standing = self.facet.test().standing(subject);
        match self.cardinality {
            Cardinality::Required => standing == Standing::Meets,
            Cardinality::Optional => standing != Standing::Differs,
            Cardinality::Prohibited => standing != Standing::Meets,
        }
    }

    fn wanted(&self) -> String {
        let test = self.facet.test();
        match self.cardinality {
            Cardinality::Required => format!("must {test}"),
            Cardinality::Optional => format!("must {test}, if it has any"),
            Cardinality::Prohibited => format!("must not {test}"),
        }
    }
}

impl Texts {
    fn shared(&mut self, text: String) -> Arc<str> {
        if let Some(known) = self.0.get(text.as_str()) {
            return Arc::clone(known);
        }
        let new = Arc::<str>::from(text);
        self.0.insert(Arc::clone(&new));
        new
    }
}
