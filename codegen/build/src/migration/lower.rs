//! From the expressions of maps to functions of their source schema.

use crate::diagnostic::Notes;
use crate::ir::Literal;
use crate::load::{Addition, Library};
use crate::parse::ast::{
    self, Body, Declaration, Expr, ExprKind, Name, Remark, Statement, Type, Variable,
};
use crate::parse::map::{Inline, Map, SchemaMap};

/// What marks a list as a call of a dependent map. The runtime has the same text.
const NEW_INSTANCE: &str = "\0new instance";

/// A file's maps between two of the given schemas, less those that a partial schema cannot have.
pub struct Lowered {
    pub source: usize,
    pub target: usize,
    pub map: SchemaMap,
    pub is_from_preset: bool,
}

/// `None` unless both schemas are given. Only a preset's maps may go unused in silence.
pub fn lower(
    mut map: SchemaMap,
    is_from_preset: bool,
    library: &mut Library,
    notes: &mut Notes,
) -> Option<Lowered> {
    let mut find = |name: &Name| {
        let found = library.find(name).filter(|&at| at < library.given);
        if found.is_none() && !is_from_preset {
            notes.error(
                name.span,
                format!("the schema `{}` is not among those given", name.text),
            );
        }
        found
    };
    let source = find(&map.source)?;
    let target = find(&map.target)?;
    let old = &library.schemas[source];
    let new = &library.schemas[target];
    map.maps.retain(|it| {
        can_have(old, entity_of(&it.parameters[0]))
            && can_have(new, &it.target)
            && meets(old, &it.remark)
    });
    map.inlines
        .retain(|it| can_have(old, entity_of(&it.instance)) && meets(old, &it.remark));
    map.fallbacks.retain(|it| {
        can_have(old, &it.source) && it.last_resort.iter().all(|name| can_have(new, name))
    });
    map.withdrawn.retain(|it| can_have(old, &it.entity));

    let mut declarations = std::mem::take(&mut map.functions);
    declarations.extend(map.dependent_maps.iter().map(dependent_map));
    declarations.extend(map.inlines.iter().map(|it| inline(it, &map.target)));
    declarations.extend(map.maps.iter().flat_map(|it| functions_of(it, &map.target)));
    for declaration in &mut declarations {
        let tags = &mut declaration.remark.tags;
        tags.push(("internal".to_owned(), Vec::new()));
        tags.push(("of_map".to_owned(), Vec::new()));
        tags.push(("schema".to_owned(), vec![map.source.text.clone()]));
    }
    library.additions.push(Addition {
        file: None,
        declarations,
        requires: Vec::new(),
    });
    Some(Lowered {
        source,
        target,
        map,
        is_from_preset,
    })
}

/// A whole schema that lacks the entity gets an error later.
fn can_have(schema: &ast::Schema, entity: &Name) -> bool {
    let is_declared = |it: &Declaration| {
        it.name.key() == entity.key()
            && !it.remark.has_tag("outline")
            && matches!(&it.body, Body::Entity(own) if !own.is_opaque)
    };
    !schema.remark.has_tag("partial") || schema.declarations.iter().any(is_declared)
}

fn meets(schema: &ast::Schema, remark: &Remark) -> bool {
    let has = |name: &str| {
        schema
            .declarations
            .iter()
            .any(|it| it.name.text.eq_ignore_ascii_case(name))
    };
    remark.tagged("requires").all(has)
}

pub fn entity_of(instance: &Variable) -> &Name {
    match &instance.ty {
        Type::Named(entity) => entity,
        _ => &instance.name,
    }
}

/// The name of the function for a part of a map: its `where`, an attribute, or its inlined `value`.
pub fn function_name(target: &Name, map: &Name, part: &str) -> String {
    format!("to_{}_{}_{part}", target.text, map.text)
}

/// The attribute, if the value is nothing but one of the instance.
pub fn copied_attribute<'a>(value: &'a Expr, instance: &Variable) -> Option<&'a Name> {
    match &value.kind {
        ExprKind::Attribute(base, attribute) => {
            matches!(&base.kind, ExprKind::Name(own) if own.key() == instance.name.key())
                .then_some(attribute)
        }
        _ => None,
    }
}

fn functions_of(map: &Map, target: &Name) -> Vec<Declaration> {
    let computed = map
        .assignments
        .iter()
        .filter(|it| copied_attribute(&it.value, &map.parameters[0]).is_none());
    let mut parts: Vec<_> = computed
        .map(|it| (it.attribute.text.clone(), &it.value))
        .collect();
    parts.extend(map.condition.iter().map(|it| ("where".to_owned(), it)));
    parts.extend(
        map.extras
            .iter()
            .enumerate()
            .map(|(at, it)| (extra_part(at), it)),
    );
    let one = |(part, value): (String, &Expr)| {
        let name = Name {
            text: function_name(target, &map.name, &part),
            span: value.span,
        };
        function(
            name,
            &map.remark,
            &map.parameters,
            vec![give(value.clone())],
        )
    };
    parts.into_iter().map(one).collect()
}

pub fn extra_part(position: usize) -> String {
    format!("also_{}", position + 1)
}

fn inline(inline: &Inline, target: &Name) -> Declaration {
    let text = function_name(target, entity_of(&inline.instance), "value");
    let name = Name {
        text,
        span: inline.value.span,
    };
    function(
        name,
        &inline.remark,
        std::slice::from_ref(&inline.instance),
        vec![give(inline.value.clone())],
    )
}

/// The source schema cannot build an instance of the target, so the function describes one.
fn dependent_map(map: &Map) -> Declaration {
    let span = map.name.span;
    let literal = |value| Expr {
        kind: ExprKind::Literal(value),
        span,
    };
    let text = |value: &str| literal(Literal::String(value.to_owned()));
    let mut members = vec![text(NEW_INSTANCE), text(&map.target.text)];
    for assignment in &map.assignments {
        members.extend([text(&assignment.attribute.text), assignment.value.clone()]);
    }
    let kind = ExprKind::Aggregate(members.into_iter().map(|it| (it, None)).collect());
    let described = vec![give(Expr { kind, span })];
    let body = match &map.condition {
        Some(condition) => vec![Statement::If(
            condition.clone(),
            described,
            vec![give(literal(Literal::Indeterminate))],
        )],
        None => described,
    };
    function(map.name.clone(), &map.remark, &map.parameters, body)
}

fn give(value: Expr) -> Statement {
    Statement::Return(value.span, Some(value))
}

fn function(
    name: Name,
    remark: &Remark,
    parameters: &[Variable],
    body: Vec<Statement>,
) -> Declaration {
    let algorithm = ast::Algorithm {
        parameters: parameters.to_vec(),
        body,
        ..ast::Algorithm::default()
    };
    Declaration {
        span: name.span,
        name,
        remark: remark.clone(),
        body: Body::Function(algorithm, Type::Generic),
    }
}
