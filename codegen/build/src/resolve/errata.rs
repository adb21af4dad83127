//! What is known to be wrong with a schema's rules: defects that the resolver finds, and errata
//! that functions describe.

use super::{Resolver, Symbol};
use crate::diagnostic::Note;
use crate::ir::{AlgorithmId, AlgorithmKind, Defect, EntityId, Erratum, Rule, Type};
use crate::source::Span;

impl Resolver<'_> {
    /// Warns of code that cannot do what it says. Findings of rules that run it will say so too.
    pub(super) fn defect(&mut self, span: Span, message: String) -> &mut Note {
        self.misspelling(span, message, None)
    }

    /// A [`Self::defect`], with the entity that a misspelt name seems to mean.
    pub(super) fn misspelling(
        &mut self,
        span: Span,
        message: String,
        meant: Option<EntityId>,
    ) -> &mut Note {
        self.schema.defects.push(Defect {
            span,
            message: message.clone(),
            meant,
        });
        self.notes.warning(span, message)
    }

    pub(super) fn resolve_errata(&mut self) {
        for (unit, symbol) in self.symbols.clone() {
            let declaration = self.linked.units[unit].declaration;
            for name in declaration.remark.tagged("erratum") {
                match self.erratum(symbol, name) {
                    Ok(erratum) => self.schema.errata.push(erratum),
                    Err(message) => {
                        self.notes.error(declaration.name.span, message);
                    }
                }
            }
        }
    }

    fn erratum(&self, symbol: Symbol, name: &str) -> Result<Erratum, String> {
        let function = match symbol {
            Symbol::Algorithm(id) if self.is_predicate(id) => id,
            _ => return Err("an erratum is a function of the schema that gives a LOGICAL".into()),
        };
        if self.schema[function].head.doc.is_empty() {
            return Err("an erratum needs a remark that says what is wrong".into());
        }
        let Some(rule) = self.rule_called(name) else {
            return Err(format!(
                "no rule is called `{name}`; name it as findings do: Entity.Label"
            ));
        };
        let parameters = &self.schema[function].parameters;
        let populations = if rule.contains('.') {
            if parameters.len() != 1 {
                return Err(
                    "an erratum of a WHERE rule takes the value that the rule is about".into(),
                );
            }
            None
        } else {
            let entities = parameters
                .iter()
                .map(|&id| self.population_in(&self.schema[id].ty));
            let entities = entities.collect::<Option<_>>();
            Some(
                entities
                    .ok_or("each parameter of a global rule's erratum is a SET of an entity")?,
            )
        };
        Ok(Erratum {
            rule,
            function,
            populations,
        })
    }

    fn is_predicate(&self, id: AlgorithmId) -> bool {
        let algorithm = &self.schema[id];
        let result = self.schema.underlying(&algorithm.result);
        algorithm.kind == AlgorithmKind::Function
            && !algorithm.is_nested
            && matches!(result, Type::Logical | Type::Boolean)
    }

    /// The name of a global rule or a WHERE rule, in the schema's letter case.
    fn rule_called(&self, name: &str) -> Option<String> {
        let schema = &self.schema;
        let Some((owner, label)) = name.split_once('.') else {
            let mut names = schema.rules.iter().map(|rule| &rule.head.name);
            return names.find(|own| own.eq_ignore_ascii_case(name)).cloned();
        };
        let (head, rules): (_, &[Rule]) = match schema.find_named(owner)? {
            Type::Entity(id) => (&schema[id].head, &schema[id].rules),
            Type::Defined(id) => (&schema[id].head, &schema[id].rules),
            _ => return None,
        };
        let rule = rules
            .iter()
            .find(|it| it.head.name.eq_ignore_ascii_case(label))?;
        Some(format!("{}.{}", head.name, rule.head.name))
    }

    fn population_in(&self, ty: &Type) -> Option<EntityId> {
        match self.schema.as_aggregate(ty)?.element {
            Type::Entity(id) => Some(id),
            _ => None,
        }
    }
}
