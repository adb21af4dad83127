//! What an edit asks of its arguments, and of its result.

use expressgen_runtime::{Finding, Ref, Severity, UntypedModel};

use super::error::{EditError, Result};
use super::units::Units;
use super::view::{AnyEntity, View};

pub(crate) fn require<'m, V: View<'m>>(model: &'m UntypedModel, instance: Ref) -> Result<V> {
    let entity = model.entity(instance)?;
    entity.cast().ok_or_else(|| EditError::NotA {
        found: entity.to_string(),
        wanted: V::NAMES.join(" or "),
    })
}

/// The same by names, for entities that may have no view.
pub(crate) fn require_any<'m>(
    model: &'m UntypedModel,
    instance: Ref,
    entities: &[&str],
) -> Result<AnyEntity<'m>> {
    let entity = model.entity(instance)?;
    if entities.iter().any(|it| entity.is_a(it)) {
        return Ok(entity);
    }
    Err(EditError::NotA {
        found: entity.to_string(),
        wanted: entities.join(" or "),
    })
}

pub(crate) fn in_own_unit(model: &UntypedModel, si: f64, measure: &str) -> Result<f64> {
    if !si.is_finite() {
        return Err(EditError::NotFinite(si));
    }
    let value = Units::of(model).in_own_unit(si, measure)?;
    if !value.is_finite() {
        return Err(EditError::NotFinite(value));
    }
    Ok(value)
}

/// The errors that some instances had before an edit, which it must not add to.
pub(crate) struct KnownErrors(Vec<(Ref, Vec<Finding>)>);

impl KnownErrors {
    pub fn of(model: &UntypedModel, instances: &[Ref]) -> Result<Self> {
        let each = instances.iter().map(|&it| Ok((it, errors_of(model, it)?)));
        each.collect::<Result<_>>().map(Self)
    }

    /// For an instance that the edit has added.
    pub fn none_of(instance: Ref) -> Self {
        Self(vec![(instance, Vec::new())])
    }

    pub fn refuse_others(&self, model: &UntypedModel) -> Result<()> {
        for (instance, known) in &self.0 {
            let is_new = |error: &Finding| {
                let is_alike =
                    |it: &Finding| it.rule == error.rule && it.attribute == error.attribute;
                !known.iter().any(is_alike)
            };
            if let Some(error) = errors_of(model, *instance)?.into_iter().find(is_new) {
                return Err(EditError::WouldBreak(error.into()));
            }
        }
        Ok(())
    }
}

fn errors_of(model: &UntypedModel, instance: Ref) -> Result<Vec<Finding>> {
    let mut findings = model.entity(instance)?.faults();
    findings.retain(|it| it.severity == Severity::Error);
    Ok(findings)
}
