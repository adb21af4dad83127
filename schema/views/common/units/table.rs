//! The units that a model assigns, and what keeps them from being known.

use std::sync::OnceLock;

use expressgen_runtime::{Ref, Severity};

use super::UnitError;
use super::measures::{Quantity, is_unit_type};
use super::scale::Scale;
use super::view::{AnyEntity, AnyValue, List};

/// A model keeps its table until the next edit.
#[derive(Debug, Default)]
pub(crate) struct UnitTable {
    of_projects: Assigned,
    of_libraries: Assigned,
}

/// The units of all projects, or of all libraries.
#[derive(Debug, Default)]
struct Assigned {
    units: Vec<AssignedUnit>,
    /// An instance that should lead to units, and does not.
    damaged: Option<Ref>,
}

#[derive(Debug)]
pub(crate) struct AssignedUnit {
    pub instance: Ref,
    /// `None` if it cannot be read.
    unit_type: Option<String>,
    scale: OnceLock<Option<Scale>>,
}

impl UnitTable {
    /// `anchor` is any instance of the model.
    pub fn new(anchor: AnyEntity) -> Self {
        let mut table = Self::default();
        for (assigned, entity) in [
            (&mut table.of_projects, "IfcProject"),
            (&mut table.of_libraries, "IfcProjectLibrary"),
        ] {
            anchor
                .in_model(entity)
                .for_each(|it| assigned.add_context(it));
        }
        if table.of_projects.units.is_empty() && table.of_projects.damaged.is_none() {
            table.of_projects.damaged = stray_assignment(anchor);
        }
        table
    }

    /// The units for a quantity. There are none only if it is certain that the model has none.
    pub fn units_for(
        &self,
        quantity: &Quantity,
        anchor: AnyEntity,
    ) -> Result<Vec<&AssignedUnit>, UnitError> {
        for assigned in [&self.of_projects, &self.of_libraries] {
            let fits = |it: &&AssignedUnit| it.unit_type.as_ref() == Some(&quantity.unit_type);
            let found: Vec<_> = assigned.units.iter().filter(fits).collect();
            if !found.is_empty() {
                return Ok(found);
            }
            let suspect = assigned
                .units
                .iter()
                .find(|it| it.may_be_for(quantity, anchor));
            if let Some(damaged) = suspect.map(|it| it.instance).or(assigned.damaged) {
                return Err(UnitError::Damaged(damaged));
            }
        }
        Ok(Vec::new())
    }
}

/// Units whose project is missing or unreadable, as in a file that stops early.
fn stray_assignment(anchor: AnyEntity) -> Option<Ref> {
    let has_context = ["IfcProject", "IfcProjectLibrary"]
        .iter()
        .any(|it| anchor.in_model(it).next().is_some());
    let is_context = |it: AnyEntity| it.attribute("UnitsInContext").is_ok();
    let is_stray =
        |it: &AnyEntity| !has_context || (it.is_referred_to() && !it.referrers().any(is_context));
    anchor
        .in_model("IfcUnitAssignment")
        .find(is_stray)
        .map(|it| it.instance())
}

impl Assigned {
    fn add_context(&mut self, context: AnyEntity) {
        let is_unset = context
            .attribute("UnitsInContext")
            .is_ok_and(|it| it.is_unset());
        // In a record with too many values or too few, the `$` may be another attribute's.
        if is_unset && !has_faulty_record(context) {
            return;
        }
        let assignment = context.get::<AnyEntity>("UnitsInContext");
        let Some(members) = assignment.and_then(|it| it.get::<List<Option<AnyEntity>>>("Units"))
        else {
            self.damaged = Some(assignment.unwrap_or(context).instance());
            return;
        };
        for member in members {
            match member {
                Some(unit) if unit.is_a("IfcMonetaryUnit") => {}
                Some(unit) => self.units.push(AssignedUnit::new(unit)),
                None => self.damaged = assignment.map(|it| it.instance()),
            }
        }
    }
}

fn has_faulty_record(instance: AnyEntity) -> bool {
    let faults = instance.faults();
    faults
        .iter()
        .any(|it| it.severity == Severity::Error && it.rule.is_none() && it.attribute.is_none())
}

impl AssignedUnit {
    fn new(unit: AnyEntity) -> Self {
        let named = unit.get::<AnyValue>("UnitType").and_then(|it| it.text());
        Self {
            instance: unit.instance(),
            unit_type: named.filter(|it| is_unit_type(it)).map(str::to_owned),
            scale: OnceLock::new(),
        }
    }

    pub fn scale(&self, anchor: AnyEntity) -> Option<Scale> {
        *self
            .scale
            .get_or_init(|| Scale::of(anchor.other_in_model(self.instance)?))
    }

    /// Whether its type cannot be read, and its dimensions do not rule the quantity out.
    fn may_be_for(&self, quantity: &Quantity, anchor: AnyEntity) -> bool {
        self.unit_type.is_none()
            && (self.scale(anchor).zip(quantity.dimensions))
                .is_none_or(|(own, needed)| own.dimensions == needed)
    }
}
