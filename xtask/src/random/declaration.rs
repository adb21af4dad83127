//! Schemas, with their imports, types, entities and global rules.

use super::world::{Attribute, Body, Defined, Entity, Type, Variable, World};

/// The attributes of one entity, as text.
#[derive(Default)]
struct Sections {
    explicit: String,
    derived: String,
}

impl World {
    /// A schema called `name`, after the one that it imports from.
    pub fn two_schemas(mut self, name: &str) -> String {
        self.schema = format!("{name}_base");
        let base = format!(
            "SCHEMA {name}_base;\n{}END_SCHEMA;\n\n",
            self.declarations(2)
        );
        let imports = self.imports();
        self.schema = name.to_owned();
        let constant = self.constant();
        let declarations = self.declarations(4);
        let rule = self.global_rule();
        format!("{base}SCHEMA {name};\n{imports}{constant}{declarations}{rule}END_SCHEMA;\n")
    }

    fn declarations(&mut self, most: usize) -> String {
        let declarations = self.several(most, |this| {
            let mut text = this.defined_type() + &this.entity();
            if this.one_in(2) {
                text += &this.algorithm(0);
            }
            text
        });
        declarations.concat()
    }

    /// Everything of the schema so far, some of it under new names.
    fn imports(&mut self) -> String {
        let mut text = String::new();
        for at in 0..self.types.len() {
            let keyword = self.word(&["USE", "REFERENCE"]);
            self.types[at].name = self.import(keyword, self.types[at].name.clone(), &mut text);
        }
        for at in 0..self.entities.len() {
            let keyword = self.word(&["USE", "USE", "REFERENCE"]);
            self.entities[at].name =
                self.import(keyword, self.entities[at].name.clone(), &mut text);
        }
        for at in 0..self.algorithms.len() {
            let name = self.algorithms[at].name.clone();
            self.algorithms[at].name = self.import("REFERENCE", name, &mut text);
        }
        text
    }

    /// Gives the name that the declaration has from now on.
    fn import(&mut self, keyword: &str, name: String, text: &mut String) -> String {
        let is_renamed = self.one_in(3);
        if !is_renamed || self.one_in(4) {
            *text += &format!("{keyword} FROM {} ({name});\n", self.schema);
        }
        if !is_renamed {
            return name;
        }
        let new = self.name();
        *text += &format!("{keyword} FROM {} ({name} AS {new});\n", self.schema);
        new
    }

    fn defined_type(&mut self) -> String {
        let name = self.name();
        let (body, text) = match (self.dice.u32(..4), self.any_named_type()) {
            (0, _) => {
                let items = self.several(3, Self::name);
                let text = format!("ENUMERATION OF ({})", items.join(", "));
                (Body::Enumeration(items), text)
            }
            (1, Some(first)) => {
                let mut members = vec![first];
                members.extend(self.any_named_type().filter(|it| *it != members[0]));
                let names: Vec<_> = members.iter().map(|it| self.spelled(it)).collect();
                (
                    Body::Select(members),
                    format!("SELECT ({})", names.join(", ")),
                )
            }
            _ => {
                let inner = match self.any_type() {
                    Type::Entity(_) => Type::Real,
                    other => other,
                };
                let text = self.spelled(&inner);
                (Body::Alias(inner), text)
            }
        };
        self.types.push(Defined {
            name: name.clone(),
            body,
        });
        let rules = self.where_clause(Type::Defined(self.types.len() - 1));
        format!("TYPE {name} = {text};\n{rules}END_TYPE;\n")
    }

    fn entity(&mut self) -> String {
        let own = self.entities.len();
        let name = self.name();
        let mut supertypes: Vec<_> = (0..own).filter(|_| self.one_in(3)).collect();
        self.dice.shuffle(&mut supertypes);
        let mut lineage: Vec<_> = supertypes
            .iter()
            .flat_map(|&it| self.entities[it].lineage.clone())
            .collect();
        lineage.push(own);
        lineage.sort_unstable();
        lineage.dedup();
        self.entities.push(Entity {
            name: name.clone(),
            lineage,
            attributes: Vec::new(),
        });

        let mut text = format!("ENTITY {name}{}", self.word(&["", "", "", " ABSTRACT"]));
        if !supertypes.is_empty() {
            let names: Vec<_> = supertypes
                .iter()
                .map(|&it| &*self.entities[it].name)
                .collect();
            text += &format!(" SUBTYPE OF ({})", names.join(", "));
        }
        let mut sections = Sections::default();
        self.several(3, |this| this.explicit_attribute(own, &mut sections));
        self.redeclaration(own, &mut sections);
        if self.one_in(2) {
            self.derived_attribute(own, &mut sections);
        }
        text += &format!(";\n{}", sections.explicit);
        if !sections.derived.is_empty() {
            text += &format!("DERIVE\n{}", sections.derived);
        }
        text += &self.inverse(own);
        if self.one_in(4) {
            let label = self.name();
            text += &format!(
                "UNIQUE\n  {label} : {};\n",
                self.entities[own].attributes[0].name
            );
        }
        text + &self.where_clause(Type::Entity(own)) + "END_ENTITY;\n"
    }

    fn explicit_attribute(&mut self, entity: usize, sections: &mut Sections) {
        let mut ty = self.any_type();
        let mut attributes = self.entities[entity].attributes.iter();
        if let Some(size) = attributes.find(|it| it.ty == Type::Integer)
            && let Type::Aggregate(kind, _) = &mut ty
        {
            *kind = format!("ARRAY [{0} : 2 * {0}]", size.name);
        }
        let optional = self.word(&["", "OPTIONAL "]);
        let spelled = self.spelled(&ty);
        // Elsewhere, such bounds could not be spelled.
        if let Type::Aggregate(kind, _) = &mut ty
            && kind.contains('*')
        {
            *kind = "ARRAY [0:1]".to_owned();
        }
        let name = self.declare(entity, ty, true);
        sections.explicit += &format!("  {name} : {optional}{spelled};\n");
    }

    fn derived_attribute(&mut self, entity: usize, sections: &mut Sections) {
        let ty = self.any_type();
        let value = self.about(Type::Entity(entity), &ty);
        let spelled = self.spelled(&ty);
        let name = self.declare(entity, ty, false);
        sections.derived += &format!("  {name} : {spelled} := {value};\n");
    }

    fn declare(&mut self, entity: usize, ty: Type, is_explicit: bool) -> String {
        let name = self.name();
        self.entities[entity].attributes.push(Attribute {
            name: name.clone(),
            ty,
            is_explicit,
            is_redeclared: false,
        });
        name
    }

    /// Narrows, renames or derives an inherited attribute.
    fn redeclaration(&mut self, entity: usize, sections: &mut Sections) {
        let mut inherited = self.attributes_of(entity);
        inherited.retain(|(owner, it)| *owner != entity && !it.is_redeclared);
        let Some((owner, attribute)) = self.any_of(&inherited) else {
            return;
        };
        // Now and then another subtype redeclares it too, which makes diamonds.
        let is_last = !attribute.is_explicit || !self.one_in(3);
        for original in &mut self.entities[owner].attributes {
            original.is_redeclared |= is_last && original.name == attribute.name;
        }
        let mut head = format!("SELF\\{}.{}", self.entities[owner].name, attribute.name);
        if self.one_in(3) {
            head += &format!(" RENAMED {}", self.name());
        }
        let ty = self.narrowed(attribute.ty);
        let spelled = self.spelled(&ty);
        if attribute.is_explicit && !(is_last && self.one_in(3)) {
            sections.explicit += &format!("  {head} : {spelled};\n");
        } else {
            let value = self.about(Type::Entity(entity), &ty);
            sections.derived += &format!("  {head} : {spelled} := {value};\n");
        }
    }

    fn narrowed(&mut self, ty: Type) -> Type {
        let mut narrower = vec![ty.clone()];
        match &ty {
            Type::Real => narrower.push(Type::Integer),
            Type::Entity(_) => {
                let entities = (0..self.entities.len()).map(Type::Entity);
                narrower.extend(entities.filter(|it| self.fits(it, &ty)));
            }
            Type::Defined(at) => {
                if let Body::Select(members) = &self.types[*at].body {
                    narrower.extend_from_slice(members);
                }
            }
            _ => {}
        }
        self.any_of(&narrower).unwrap_or(ty)
    }

    fn inverse(&mut self, entity: usize) -> String {
        let mut roles = Vec::new();
        for user in &self.entities {
            let refers =
                |it: &&Attribute| it.is_explicit && self.fits(&Type::Entity(entity), &it.ty);
            for attribute in user.attributes.iter().filter(refers) {
                roles.push(format!("{} FOR {}", user.name, attribute.name));
            }
        }
        let Some(role) = self.any_of(&roles) else {
            return String::new();
        };
        let aggregate = self.word(&["", "SET OF ", "BAG [0:2] OF "]);
        format!("INVERSE\n  {} : {aggregate}{role};\n", self.name())
    }

    fn where_clause(&mut self, this: Type) -> String {
        if self.one_in(2) {
            return String::new();
        }
        let rules = self.several(2, |world| {
            let label = if world.one_in(4) {
                String::new()
            } else {
                world.name() + " : "
            };
            format!("  {label}{};\n", world.about(this.clone(), &Type::Logical))
        });
        format!("WHERE\n{}", rules.concat())
    }

    /// An expression that may read SELF.
    fn about(&mut self, this: Type, wanted: &Type) -> String {
        self.scoped(|world| {
            world.variables.push(Variable {
                name: "SELF".to_owned(),
                ty: this,
                is_assignable: false,
            });
            world.expression(wanted, 3)
        })
    }

    fn global_rule(&mut self) -> String {
        let entity = self.dice.usize(..self.entities.len());
        let population = self.entities[entity].name.clone();
        let name = self.name();

        let member = self.name();
        let test = self.scoped(|this| {
            this.variables.push(Variable {
                name: member.clone(),
                ty: Type::Entity(entity),
                is_assignable: false,
            });
            this.expression(&Type::Logical, 3)
        });
        let count = self.word(&["= 0", "> 1"]);
        format!(
            "RULE {name} FOR ({population});\nWHERE\n  \
             SIZEOF(QUERY({member} <* {population} | {test})) {count};\nEND_RULE;\n"
        )
    }
}
