//! Constants, functions, procedures and their statements.

use super::world::{Algorithm, Body, Type, Variable, World};

/// Algorithms inside algorithms, and statements inside statements.
const DEEPEST: usize = 2;

/// Where a statement stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    result: Option<&'a Type>,
    is_in_loop: bool,
    depth: usize,
}

impl World {
    pub fn constant(&mut self) -> String {
        let ty = self.any_type();
        let name = self.name();
        let value = self.expression(&ty, 2);
        let text = format!(
            "CONSTANT {name} : {} := {value}; END_CONSTANT;\n",
            self.spelled(&ty)
        );
        self.algorithms.push(Algorithm {
            name,
            parameters: Vec::new(),
            result: Some(ty),
        });
        text
    }

    /// A function or a procedure, which stays in scope. `depth` is how many are around it.
    pub fn algorithm(&mut self, depth: usize) -> String {
        let result = (!self.one_in(3)).then(|| self.any_type());
        let mut parameters = self.several(3, Self::variable);
        for parameter in &mut parameters {
            parameter.is_assignable = result.is_none() && !self.one_in(3);
        }
        let algorithm = Algorithm {
            name: self.name(),
            parameters,
            result,
        };
        self.algorithms.push(algorithm.clone());
        let body = self.scoped(|this| this.body(&algorithm, depth));
        let parameter = |it: &Variable| {
            let var = if it.is_assignable { "VAR " } else { "" };
            format!("{var}{} : {}", it.name, self.spelled(&it.ty))
        };
        let parameters: Vec<_> = algorithm.parameters.iter().map(parameter).collect();
        let head = format!("{} ({})", algorithm.name, parameters.join("; "));
        match &algorithm.result {
            Some(ty) => format!(
                "FUNCTION {head} : {};\n{body}END_FUNCTION;\n",
                self.spelled(ty)
            ),
            None => format!("PROCEDURE {head};\n{body}END_PROCEDURE;\n"),
        }
    }

    fn variable(&mut self) -> Variable {
        Variable {
            name: self.name(),
            ty: self.any_type(),
            is_assignable: true,
        }
    }

    fn body(&mut self, algorithm: &Algorithm, depth: usize) -> String {
        // A function changes nothing around it, so it calls no procedure that might.
        if algorithm.result.is_some() && depth > 0 {
            for outer in &mut self.variables {
                outer.is_assignable = false;
            }
        }
        let own = algorithm.parameters.iter().map(|it| Variable {
            is_assignable: true,
            ..it.clone()
        });
        self.variables.extend(own);
        let locals = self.several(3, Self::variable);
        self.variables.extend_from_slice(&locals);

        let mut text = String::new();
        if depth < DEEPEST && self.one_in(2) {
            text += &self.algorithm(depth + 1);
        }
        text += "LOCAL\n";
        for local in &locals {
            text += &self.local(local, algorithm);
        }
        let place = Place {
            result: algorithm.result.as_ref(),
            is_in_loop: false,
            depth: 0,
        };
        text += &format!("END_LOCAL;\n{}", self.block(place));
        if place.result.is_some() {
            text += &self.return_statement(place);
        }
        text
    }

    fn local(&mut self, local: &Variable, algorithm: &Algorithm) -> String {
        let size = algorithm
            .parameters
            .iter()
            .find(|it| it.ty == Type::Integer);
        let ty = match (&local.ty, size) {
            (Type::Aggregate(kind, member), Some(size)) if kind.starts_with("ARRAY") => {
                format!(
                    "ARRAY [{0} : {0} + 1] OF {1}",
                    size.name,
                    self.spelled(member)
                )
            }
            _ => self.spelled(&local.ty),
        };
        if self.one_in(2) {
            return format!("  {} : {ty};\n", local.name);
        }
        format!(
            "  {} : {ty} := {};\n",
            local.name,
            self.expression(&local.ty, 2)
        )
    }

    fn block(&mut self, place: Place) -> String {
        self.several(3, |this| this.statement(place)).concat()
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = Place {
            depth: place.depth + 1,
            ..place
        };
        match self.dice.u32(..12) {
            0 if place.is_in_loop => self.word(&["ESCAPE;\n", "SKIP;\n"]).to_owned(),
            1 if place.depth > 0 => self.return_statement(place),
            2 | 3 => self.call().unwrap_or_else(|| ";\n".to_owned()),
            4 if place.depth < DEEPEST => self.branch(inner),
            5 if place.depth < DEEPEST => self.scoped(|this| this.repeat(inner)),
            6 if place.depth < DEEPEST => self.case(inner),
            7 if place.depth < DEEPEST => self.scoped(|this| this.alias(inner)),
            _ => match self.target(|_, _| true) {
                Some(target) => format!("{} := {};\n", target.name, self.expression(&target.ty, 2)),
                None => ";\n".to_owned(),
            },
        }
    }

    fn target(&mut self, is_wanted: impl Fn(&Self, &Type) -> bool) -> Option<Variable> {
        let mut targets = self.places();
        targets.retain(|it| it.is_assignable && is_wanted(self, &it.ty));
        self.any_of(&targets)
    }

    fn return_statement(&mut self, place: Place) -> String {
        match place.result {
            Some(ty) => format!("RETURN ({});\n", self.expression(ty, 2)),
            None => "RETURN;\n".to_owned(),
        }
    }

    fn branch(&mut self, place: Place) -> String {
        let mut text = format!("IF {} THEN\n", self.expression(&Type::Logical, 2));
        text += &self.block(place);
        if self.one_in(2) {
            text += &format!("ELSE\n{}", self.block(place));
        }
        text + "END_IF;\n"
    }

    fn repeat(&mut self, place: Place) -> String {
        let mut text = "REPEAT".to_owned();
        if !self.one_in(3) {
            let name = self.name();
            let last = self.expression(&Type::Integer, 1);
            text += &format!(
                " {name} := 1 TO {last}{}",
                self.word(&["", " BY 2", " BY -1"])
            );
            self.variables.push(Variable {
                name,
                ty: Type::Integer,
                is_assignable: false,
            });
        }
        for control in ["WHILE", "UNTIL"] {
            if self.one_in(3) {
                text += &format!(" {control} {}", self.expression(&Type::Logical, 2));
            }
        }
        let body = self.block(Place {
            is_in_loop: true,
            ..place
        });
        format!("{text};\n{body}END_REPEAT;\n")
    }

    fn case(&mut self, place: Place) -> String {
        let ty = match self.any_named_type() {
            Some(Type::Defined(at)) if matches!(self.types[at].body, Body::Enumeration(_)) => {
                Type::Defined(at)
            }
            _ if self.one_in(2) => Type::Text,
            _ => Type::Integer,
        };
        let mut text = format!("CASE {} OF\n", self.expression(&ty, 1));
        let arms = self.several(3, |this| {
            let labels = this.several(2, |this| this.expression(&ty, 0));
            format!("{} : {}", labels.join(", "), this.statement(place))
        });
        text += &arms.concat();
        if self.one_in(2) {
            text += &format!("OTHERWISE : BEGIN\n{}END;\n", self.block(place));
        }
        text + "END_CASE;\n"
    }

    fn alias(&mut self, place: Place) -> String {
        let Some(target) = self.target(|_, _| true) else {
            return ";\n".to_owned();
        };
        let name = self.name();
        let head = format!("ALIAS {name} FOR {};\n", target.name);
        self.variables.push(Variable { name, ..target });
        format!("{head}{}END_ALIAS;\n", self.block(place))
    }

    /// A call of a procedure. `None` if nothing in scope can be passed for a VAR parameter.
    fn call(&mut self) -> Option<String> {
        let may_change_outer = self.variables.iter().all(|it| it.is_assignable);
        let mut procedures = self.algorithms.clone();
        procedures.retain(|it| it.result.is_none() && may_change_outer);
        let Some(procedure) = self.any_of(&procedures) else {
            return self.builtin_call();
        };
        let mut arguments = Vec::new();
        for parameter in &procedure.parameters {
            arguments.push(if parameter.is_assignable {
                self.target(|_, ty| *ty == parameter.ty)?.name
            } else {
                self.expression(&parameter.ty, 2)
            });
        }
        Some(format!("{}({});\n", procedure.name, arguments.join(", ")))
    }

    fn builtin_call(&mut self) -> Option<String> {
        let is_list = |_: &Self, ty: &Type| matches!(ty, Type::Aggregate(kind, _) if kind.starts_with("LIST"));
        let list = self.target(is_list)?;
        let position = self.expression(&Type::Integer, 2);
        Some(match &list.ty {
            Type::Aggregate(_, member) if self.one_in(2) => {
                format!(
                    "INSERT({}, {}, {position});\n",
                    list.name,
                    self.expression(member, 2)
                )
            }
            _ => format!("REMOVE({}, {position});\n", list.name),
        })
    }
}
