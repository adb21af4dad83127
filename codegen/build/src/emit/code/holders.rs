//! Functions that gather what holds an item from all that use it, which the runtime can do for them.
//!
//! ```text
//! LOCAL
//!   found : SET OF holder := USEDIN(item, 'SCHEMA.HOLDER.ITEMS');
//!   users : BAG OF GENERIC := USEDIN(item, '');
//! END_LOCAL;
//! REPEAT i := 1 TO SIZEOF(users);
//!   IF 'SCHEMA.ITEM' IN TYPEOF(users[i]) THEN
//!     found := found + this_function(users[i]);
//!   END_IF;
//! END_REPEAT;
//! RETURN (found);
//! ```

use crate::ir::{
    AggregateKind, AlgorithmId, AttributeId, BinaryOp, Builtin, EntityId, Expr, ExprKind, Repeat,
    Schema, Statement, Type, TypeName, VariableId,
};

/// What differs between functions of that form.
pub struct Gathering {
    pub holder: EntityId,
    pub attribute: AttributeId,
    /// The entities of the users that are asked in turn.
    pub through: Vec<EntityId>,
}

/// The variables of such a function.
struct Loop {
    function: AlgorithmId,
    found: VariableId,
    users: VariableId,
    position: VariableId,
}

pub fn as_gathering(schema: &Schema, function: AlgorithmId) -> Option<Gathering> {
    let algorithm = &schema[function];
    let code = &algorithm.code;
    let ([item], [(found, Some(own)), (users, Some(all))]) =
        (&algorithm.parameters[..], &code.locals[..])
    else {
        return None;
    };
    let [Statement::Repeat(repeat), Statement::Return(Some(result))] = &code.body[..] else {
        return None;
    };
    let ExprKind::Role(holder, attribute) = role_of(own, *item)?.kind else {
        return None;
    };
    let is_plain = |ty: &Type, kind| matches!(ty, Type::Aggregate(it) if it.kind == kind && it.has_no_bounds());
    let has_the_frame = role_of(all, *item)?.as_string() == Some("")
        && result.is_variable(*found)
        && is_plain(&algorithm.result, AggregateKind::Set)
        && is_plain(&schema[*found].ty, AggregateKind::Set)
        && is_plain(&schema[*users].ty, AggregateKind::Bag);
    let variables = Loop {
        function,
        found: *found,
        users: *users,
        position: repeat.counter.as_ref()?.variable,
    };
    let through = variables.entities_followed(repeat)?;
    (has_the_frame && !schema.is_partial).then_some(Gathering {
        holder,
        attribute,
        through,
    })
}

impl Loop {
    fn entities_followed(&self, repeat: &Repeat) -> Option<Vec<EntityId>> {
        let counter = repeat.plain_counter()?;
        let [Statement::If(condition, then, otherwise)] = &repeat.body[..] else {
            return None;
        };
        let visits_each = counter.first.as_integer() == Some(1)
            && counter
                .last
                .argument_of(Builtin::Sizeof)?
                .is_variable(self.users);
        if !visits_each || !otherwise.is_empty() || !self.adds_own_result(then) {
            return None;
        }
        self.entities_tested(condition)
    }

    /// Whether the block is `found := found + function(users[position])`.
    fn adds_own_result(&self, block: &[Statement]) -> bool {
        let [Statement::Assign(target, sum)] = block else {
            return false;
        };
        let ExprKind::Binary(BinaryOp::Add, first, call) = &sum.kind else {
            return false;
        };
        let ExprKind::Call(called, arguments) = &call.kind else {
            return false;
        };
        target.is_variable(self.found)
            && first.is_variable(self.found)
            && *called == self.function
            && arguments.iter().all(|it| self.is_user(it))
    }

    fn entities_tested(&self, condition: &Expr) -> Option<Vec<EntityId>> {
        let ExprKind::Binary(op, left, right) = &condition.kind else {
            return None;
        };
        match (op, &left.kind) {
            (BinaryOp::Or, _) => {
                Some([self.entities_tested(left)?, self.entities_tested(right)?].concat())
            }
            (BinaryOp::In, &ExprKind::TypeName(TypeName::Entity(entity))) => {
                let subject = right.argument_of(Builtin::Typeof)?;
                self.is_user(subject).then(|| vec![entity])
            }
            _ => None,
        }
    }

    fn is_user(&self, expr: &Expr) -> bool {
        matches!(&expr.kind, ExprKind::Index(list, index)
            if list.is_variable(self.users) && index.is_variable(self.position))
    }
}

/// The second argument of `USEDIN(item, ..)`.
fn role_of(call: &Expr, item: VariableId) -> Option<&Expr> {
    match &call.kind {
        ExprKind::Builtin(Builtin::Usedin, arguments) if arguments[0].is_variable(item) => {
            arguments.get(1)
        }
        _ => None,
    }
}
