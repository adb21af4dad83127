//! Finding an instance by its `GlobalId`.

use std::collections::HashMap;

use expressgen_runtime::{Ref, UntypedModel};

const ATTRIBUTE: &str = "GlobalId";

/// Edits leave it as it is, so that a loop of lookups and edits does not build it again and again.
#[derive(Default)]
pub struct GuidIndex {
    instances: HashMap<String, Ref>,
    /// How many edits the model had had when it was built.
    built_at: Option<u64>,
}

impl GuidIndex {
    /// Of instances that share one, this is the first.
    pub fn find(&mut self, model: &UntypedModel, edits: u64, guid: &str) -> Option<Ref> {
        let listed = self.instances.get(guid).copied();
        let confirmed = listed.filter(|&it| guid_of(model, it) == Some(guid));
        if confirmed.is_some() || self.built_at == Some(edits) {
            return confirmed;
        }
        self.rebuild(model);
        self.built_at = Some(edits);
        self.instances.get(guid).copied()
    }

    fn rebuild(&mut self, model: &UntypedModel) {
        self.instances.clear();
        for instance in model.instances() {
            if let Some(guid) = guid_of(model, instance) {
                self.instances.entry(guid.to_owned()).or_insert(instance);
            }
        }
    }
}

fn guid_of(model: &UntypedModel, instance: Ref) -> Option<&str> {
    model.entity(instance).ok()?.get(ATTRIBUTE)
}
