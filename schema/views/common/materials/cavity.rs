//! Which layers are empty, in models as programs write them.

use expressgen_runtime::Logical;

use super::view::IfcMaterialLayer;

impl IfcMaterialLayer<'_> {
    /// Whether to treat it as air: it is marked as ventilated, or as unknown and names no material.
    ///
    /// ArchiCAD marks brick and concrete as unknown. [`is_air_gap`](Self::is_air_gap) keeps to the
    /// standard, by which those are air too.
    pub fn is_cavity(&self) -> bool {
        match self.is_ventilated() {
            Some(Logical::True) => true,
            Some(Logical::Unknown) => self.material().is_none(),
            _ => false,
        }
    }
}
