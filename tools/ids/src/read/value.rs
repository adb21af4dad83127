//! Reading a simple value or a restriction.

use super::xml::Node;
use super::{Reader, Unclear, unclear, unknown};
use crate::constraint::{Constraint, Limit, Literal};
use crate::pattern::Pattern;
use crate::words::quoted;

const PARTS: [&str; 9] = [
    "enumeration",
    "pattern",
    "minInclusive",
    "minExclusive",
    "maxInclusive",
    "maxExclusive",
    "length",
    "minLength",
    "maxLength",
];

impl Reader {
    pub(super) fn constraint(&mut self, node: &Node) -> Result<Constraint, Unclear> {
        self.expect(node, &[], &["simpleValue", "restriction"])?;
        match &node.children[..] {
            [only] if only.name == "simpleValue" => Ok(Constraint::of_text(&only.text)),
            [restriction] => {
                let mut constraint = Constraint::default();
                for part in restriction
                    .children
                    .iter()
                    .filter(|it| it.name != "annotation")
                {
                    self.restrict(&mut constraint, part)?;
                }
                Ok(constraint)
            }
            [] if !node.text.trim().is_empty() => {
                self.note_draft(node, "a value with no <simpleValue>");
                Ok(Constraint::of_text(node.text.trim()))
            }
            _ => Err(unclear(
                node,
                format!(
                    "<{}> needs one <simpleValue> or one <restriction>",
                    node.name
                ),
            )),
        }
    }

    fn restrict(&mut self, constraint: &mut Constraint, node: &Node) -> Result<(), Unclear> {
        let name = node.name.as_str();
        if !PARTS.contains(&name) {
            return Err(unknown(node, &PARTS));
        }
        let value = node.attribute("value");
        let text = value.ok_or_else(|| unclear(node, format!("<{name}> needs a value")))?;
        let count = || {
            let parsed = text.trim().parse();
            parsed.map_err(|_| unclear(node, format!("{} is no length", quoted(text))))
        };
        match name {
            "enumeration" => constraint.choices.push(Literal::new(text)),
            "pattern" => constraint.patterns.push(self.pattern(node, text)?),
            "minLength" => constraint.fewest_characters = Some(count()?),
            "maxLength" => constraint.most_characters = Some(count()?),
            "length" => {
                constraint.fewest_characters = Some(count()?);
                constraint.most_characters = Some(count()?);
            }
            _ => {
                let end = if name.starts_with("min") {
                    &mut constraint.lower
                } else {
                    &mut constraint.upper
                };
                if end.replace(limit(node, text)?).is_some() {
                    return Err(unclear(node, "the restriction has this bound twice"));
                }
            }
        }
        Ok(())
    }

    fn pattern(&mut self, node: &Node, text: &str) -> Result<Pattern, Unclear> {
        let shown = quoted(text);
        let pattern = Pattern::new(text);
        let pattern = pattern
            .map_err(|why| unclear(node, format!("the pattern {shown} cannot be used: {why}")))?;
        if pattern.seems_anchored() {
            let message = format!(
                "in {shown}, ^ and $ stand for themselves; a pattern covers the whole value without them"
            );
            self.warn(node, message);
        }
        Ok(pattern)
    }
}

fn limit(node: &Node, text: &str) -> Result<Limit, Unclear> {
    let value = Literal::new(text.trim());
    let is_date_or_time =
        value.text.starts_with(|c: char| c.is_ascii_digit()) && value.text.contains(['-', ':']);
    if value.real.is_none() && !is_date_or_time {
        return Err(unclear(
            node,
            format!("the bound {} is no number, date or time", quoted(text)),
        ));
    }
    Ok(Limit {
        value,
        is_included: node.name.ends_with("Inclusive"),
    })
}
