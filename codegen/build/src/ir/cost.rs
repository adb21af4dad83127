//! Which expressions over SELF are so cheap, or so costly, that the runtime treats them apart.

use super::{AlgorithmId, AttributeId, Builtin, Expr, ExprKind, Role, Schema, Type, VariableId};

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

    /// The attribute of SELF that a direct one is the size or the last index of.
    pub fn sized_attribute(&self, id: AttributeId) -> Option<AttributeId> {
        let Role::Derived { expr, .. } = &self[id].role else {
            return None;
        };
        let argument = expr.argument_of(Builtin::Sizeof);
        match &argument.or(expr.argument_of(Builtin::Hiindex))?.kind {
            ExprKind::Attribute(base, sized) if matches!(base.kind, ExprKind::This) => {
                self.is_direct(id).then_some(*sized)
            }
            _ => None,
        }
    }

    /// Whether a QUERY's condition calls a function, and reads nothing of a member but its type.
    pub fn asks_only_types(&self, query: &Expr) -> bool {
        let ExprKind::Query(member, _, condition) = &query.kind else {
            return false;
        };
        condition.any(&|it| matches!(it.kind, ExprKind::Call(..)))
            && self.reads_only_type(condition, *member, &mut Vec::new())
    }

    /// `followed` are the parameters that are being looked at, or were found to be read only so.
    fn reads_only_type(
        &self,
        expr: &Expr,
        variable: VariableId,
        followed: &mut Vec<VariableId>,
    ) -> bool {
        match &expr.kind {
            ExprKind::Variable(_) => !expr.is_variable(variable),
            ExprKind::Builtin(Builtin::Typeof | Builtin::Exists, arguments)
                if arguments.iter().all(|it| it.is_variable(variable)) =>
            {
                true
            }
            ExprKind::Call(id, arguments) => {
                let mut pairs = arguments.iter().zip(&self[*id].parameters);
                !self[*id].is_nested
                    && pairs.all(|(argument, &parameter)| {
                        if argument.is_variable(variable) {
                            self.function_reads_only_type(*id, parameter, followed)
                        } else {
                            self.reads_only_type(argument, variable, followed)
                        }
                    })
            }
            _ => {
                let mut children = expr.children().into_iter();
                children.all(|it| self.reads_only_type(it, variable, followed))
            }
        }
    }

    fn function_reads_only_type(
        &self,
        function: AlgorithmId,
        parameter: VariableId,
        followed: &mut Vec<VariableId>,
    ) -> bool {
        if followed.contains(&parameter) {
            return true;
        }
        followed.push(parameter);
        let algorithm = &self[function];
        let code = &algorithm.code;
        let types = algorithm.parameters.iter().map(|&it| &self[it].ty);
        let bounds = types
            .chain([&algorithm.result])
            .flat_map(Type::computed_bounds);
        let mut exprs = bounds.chain(code.exprs(self));
        !code.calls(self).iter().any(|&it| self[it].is_nested)
            && exprs.all(|it| self.reads_only_type(it, parameter, followed))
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
