//! Which expressions over SELF are so cheap, or so costly, that the runtime treats them apart.

use super::{AlgorithmId, AttributeId, Builtin, Expr, ExprKind, Role, Schema, Type};

impl Schema {
    /// Whether a derived attribute takes a few steps, and can lead to no other derived one.
    pub fn is_direct(&self, id: AttributeId) -> bool {
        let Role::Derived { expr, .. } = &self[id].role else {
            return false;
        };
        let is_indirect = |it: &Expr| match &it.kind {
            ExprKind::Attribute(_, attribute) => !self.is_always_stored(*attribute),
            ExprKind::Builtin(builtin, _) => !matches!(
                builtin,
                Builtin::Exists
                    | Builtin::Hiindex
                    | Builtin::Loindex
                    | Builtin::Nvl
                    | Builtin::Sizeof
            ),
            ExprKind::Literal(_) | ExprKind::This | ExprKind::Index(..) | ExprKind::Group(..) => {
                false
            }
            ExprKind::Unary(..) | ExprKind::Binary(..) => !matches!(
                self.underlying(&it.ty),
                Type::Integer | Type::Real | Type::Number
            ),
            _ => true,
        };
        !expr.any(&is_indirect)
    }

    /// Whether every attribute of its name is explicit, with no bounds to work out. The runtime
    /// goes by the name, and a faulty model may put any entity in the place of another.
    fn is_always_stored(&self, id: AttributeId) -> bool {
        let is_namesake =
            |it: AttributeId| self[it].head.name.eq_ignore_ascii_case(&self[id].head.name);
        let is_stored = |it: AttributeId| {
            matches!(self[it].role, Role::Explicit { .. })
                && self[it].ty.computed_bounds().is_empty()
        };
        self.all_attribute_ids()
            .filter(|&it| is_namesake(it) || self[it].redeclares.is_some_and(is_namesake))
            .all(is_stored)
    }

    /// The attributes of SELF that `expr` reads, if it builds entities and uses SELF in no other way.
    pub fn inputs_if_costly(&self, expr: &Expr) -> Vec<AttributeId> {
        let mut inputs = Vec::new();
        let mut mentions = 0;
        let mut readings = 0;
        expr.walk(&mut |it| match &it.kind {
            ExprKind::This => mentions += 1,
            ExprKind::Attribute(base, id) if matches!(base.kind, ExprKind::This) => {
                readings += 1;
                if !inputs.contains(id) {
                    inputs.push(*id);
                }
            }
            _ => {}
        });
        if readings == 0 || readings < mentions || !self.construct_entities(expr.calls()) {
            inputs.clear();
        }
        inputs
    }

    /// Whether any of these functions does, or any that they call.
    fn construct_entities(&self, functions: Vec<AlgorithmId>) -> bool {
        let is_constructor = |it: &Expr| matches!(it.kind, ExprKind::Construct(..));
        let reached = self.reached_from(functions).into_iter();
        let mut exprs = reached.flat_map(|id| self[id].code.exprs(self));
        exprs.any(|it| it.any(&is_constructor))
    }
}
