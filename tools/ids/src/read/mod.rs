//! From XML to specifications, for IDS 1.0 and for the drafts before it.

mod facet;
mod value;
mod xml;

use self::xml::Node;
use crate::document::{Cardinality, Clause};
use crate::facet::Facet;
use crate::words::{quoted, suggestion};
use crate::{Ids, IdsError, Remark, Specification};

const VERSIONS: [&str; 3] = ["IFC2X3", "IFC4", "IFC4X3_ADD2"];
const SPECIFICATION_ATTRIBUTES: [&str; 8] = [
    "name",
    "ifcVersion",
    "identifier",
    "description",
    "instructions",
    "minOccurs",
    "maxOccurs",
    "use",
];

/// Reads one specification.
#[derive(Default)]
struct Reader {
    remarks: Vec<Remark>,
    /// The first thing that only a draft of IDS allows.
    draft: Option<Remark>,
}

/// Why a specification cannot be checked.
type Unclear = Remark;

fn unclear(node: &Node, message: impl Into<String>) -> Unclear {
    Remark::new(true, node.line, message)
}

pub fn read(bytes: &[u8]) -> Result<Ids, IdsError> {
    let root = xml::parse(bytes)?;
    if root.name != "ids" {
        let message = format!("an IDS starts with <ids>, and this with <{}>", root.name);
        return Err(IdsError::new(root.line, message));
    }
    let mut remarks = Vec::new();
    let mut specifications = Vec::new();
    let mut draft = None;
    for node in members(&root, &mut remarks) {
        let mut reader = Reader::default();
        specifications.push(reader.specification(node));
        draft = draft.or(reader.draft);
    }
    if specifications.is_empty() {
        return Err(IdsError::new(root.line, "the file has no <specification>"));
    }
    if draft.is_some() {
        specifications.iter_mut().for_each(without_dots);
    }
    remarks.extend(draft);
    let title = root.child("info").and_then(|it| it.child("title"));
    Ok(Ids {
        title: title.map(|it| it.text.trim().to_owned()),
        specifications,
        remarks,
    })
}

/// Some drafts write an attribute's item as a model does, such as `.LINE.`.
fn without_dots(specification: &mut Specification) {
    let clauses = specification.applicability.iter_mut();
    for clause in clauses.chain(&mut specification.requirements) {
        let Facet::Attribute(attribute) = &mut clause.facet else {
            continue;
        };
        for choice in attribute.value.iter_mut().flat_map(|it| &mut it.choices) {
            let inner = choice
                .text
                .strip_prefix('.')
                .and_then(|it| it.strip_suffix('.'));
            let is_item =
                |it: &&str| it.starts_with(char::is_uppercase) && !it.contains(char::is_lowercase);
            if let Some(item) = inner.filter(is_item) {
                choice.text = item.to_owned();
            }
        }
    }
}

/// The specifications. Whatever else is there may have been meant for one, and so is an error.
fn members<'n>(parent: &'n Node, remarks: &mut Vec<Remark>) -> Vec<&'n Node> {
    let mut found = Vec::new();
    for node in &parent.children {
        match node.name.as_str() {
            "info" => {}
            "specification" => found.push(node),
            "specifications" => found.extend(members(node, remarks)),
            _ => remarks.push(unknown(node, &["info", "specification", "specifications"])),
        }
    }
    found
}

fn unknown(node: &Node, known: &[&str]) -> Unclear {
    let hint = suggestion(&node.name, known.iter().copied());
    unclear(node, format!("IDS has no <{}> here{hint}", node.name))
}

impl Reader {
    fn warn(&mut self, node: &Node, message: impl Into<String>) {
        self.remarks.push(Remark::new(false, node.line, message));
    }

    fn note_draft(&mut self, node: &Node, sign: &str) {
        let message = format!(
            "the file is of a draft before IDS 1.0, as {sign} shows; it is read as far as its meaning is clear"
        );
        self.draft
            .get_or_insert(Remark::new(false, node.line, message));
    }

    /// An attribute that is not read could change what is asked, as a misspelt `cardinality` would.
    fn expect(
        &mut self,
        node: &Node,
        attributes: &[&str],
        children: &[&str],
    ) -> Result<(), Unclear> {
        for (name, _) in node
            .attributes
            .iter()
            .filter(|it| !attributes.contains(&&*it.0))
        {
            let hint = suggestion(name, attributes.iter().copied());
            let message = format!("<{}> has no attribute {name} in IDS", node.name);
            if !hint.is_empty() {
                return Err(unclear(node, message + &hint));
            }
            self.warn(node, message + ", so it is left out");
        }
        for (position, child) in node.children.iter().enumerate() {
            if !children.contains(&&*child.name) {
                return Err(unknown(child, children));
            }
            if node.children[..position]
                .iter()
                .any(|it| it.name == child.name)
            {
                return Err(unclear(
                    child,
                    format!("<{}> has more than one <{}>", node.name, child.name),
                ));
            }
        }
        Ok(())
    }

    fn specification(&mut self, node: &Node) -> Specification {
        let text = |name| {
            node.attribute(name)
                .filter(|it| !it.trim().is_empty())
                .map(str::to_owned)
        };
        let mut specification = Specification {
            name: text("name")
                .unwrap_or_else(|| format!("The specification on line {}", node.line)),
            description: text("description")
                .or_else(|| Some(node.child("description")?.text.trim().to_owned())),
            instructions: text("instructions"),
            versions: self.versions(node),
            line: node.line,
            remarks: Vec::new(),
            is_understood: true,
            cardinality: Cardinality::Required,
            applicability: Vec::new(),
            requirements: Vec::new(),
        };
        if let Err(reason) = self.fill(&mut specification, node) {
            specification.is_understood = false;
            self.remarks.push(reason);
        }
        specification.remarks = std::mem::take(&mut self.remarks);
        specification
    }

    fn versions(&mut self, node: &Node) -> Vec<String> {
        let mut versions = Vec::new();
        for name in node
            .attribute("ifcVersion")
            .unwrap_or_default()
            .split_whitespace()
        {
            if name == "IFC4X3" {
                self.note_draft(node, "the version IFC4X3");
                versions.push(VERSIONS[2].to_owned());
                continue;
            }
            if !VERSIONS.contains(&name) {
                let hint = suggestion(name, VERSIONS);
                self.warn(
                    node,
                    format!("IDS has no ifcVersion {}{hint}", quoted(name)),
                );
            }
            versions.push(name.to_owned());
        }
        versions
    }

    fn fill(&mut self, specification: &mut Specification, node: &Node) -> Result<(), Unclear> {
        self.expect(
            node,
            &SPECIFICATION_ATTRIBUTES,
            &["applicability", "requirements", "description"],
        )?;
        let scope = node
            .child("applicability")
            .filter(|it| !it.children.is_empty());
        let scope = scope
            .ok_or_else(|| unclear(node, "the specification does not say what it applies to"))?;
        let of_draft = self.draft_cardinality(node)?;
        specification.cardinality = self
            .occurrence(scope)?
            .or(of_draft)
            .unwrap_or(Cardinality::Required);
        specification.applicability = self.clauses(scope)?;
        if let Some(clause) = specification
            .applicability
            .iter()
            .find(|it| it.cardinality != Cardinality::Required)
        {
            return Err(Remark::new(
                true,
                clause.line,
                "only a requirement can be optional or prohibited",
            ));
        }
        if let Some(requirements) = node.child("requirements") {
            specification.requirements = self.clauses(requirements)?;
        }
        Ok(())
    }

    fn clauses(&mut self, parent: &Node) -> Result<Vec<Clause>, Unclear> {
        let mut clauses = Vec::new();
        for node in &parent.children {
            let facet = self.facet(node)?;
            let cardinality = match node.attribute("cardinality") {
                Some(word) => named_cardinality(node, word)?,
                None => self
                    .draft_cardinality(node)?
                    .unwrap_or(Cardinality::Required),
            };
            clauses.push(Clause {
                facet,
                cardinality,
                line: node.line,
            });
        }
        Ok(clauses)
    }

    fn draft_cardinality(&mut self, node: &Node) -> Result<Option<Cardinality>, Unclear> {
        let found = match node.attribute("use") {
            Some(word) => Some(named_cardinality(node, word)?),
            None => self.occurrence(node)?,
        };
        if found.is_some() {
            self.note_draft(
                node,
                &format!("the way in which <{}> is required", node.name),
            );
        }
        Ok(found)
    }

    /// What `minOccurs` and `maxOccurs` say, if either is there.
    fn occurrence(&mut self, node: &Node) -> Result<Option<Cardinality>, Unclear> {
        let [least, most] = ["minOccurs", "maxOccurs"].map(|it| node.attribute(it).map(str::trim));
        let cardinality = match (least, most) {
            (None, None) => return Ok(None),
            (None | Some("0"), Some("0")) => return Ok(Some(Cardinality::Prohibited)),
            (Some("0"), _) => Cardinality::Optional,
            (None | Some("1"), _) if most != Some("0") => Cardinality::Required,
            _ => {
                return Err(unclear(
                    node,
                    "minOccurs must be 0 or 1, and no more than maxOccurs",
                ));
            }
        };
        match most {
            None | Some("1" | "unbounded") => {}
            Some(other) if other.parse::<u64>().is_ok() => {
                return Err(unclear(
                    node,
                    "IDS cannot limit a count: maxOccurs must be 0 or unbounded",
                ));
            }
            Some(other) => self.warn(
                node,
                format!("maxOccurs {} is taken for unbounded", quoted(other)),
            ),
        }
        Ok(Some(cardinality))
    }
}

fn named_cardinality(node: &Node, word: &str) -> Result<Cardinality, Unclear> {
    match word.trim() {
        "required" => Ok(Cardinality::Required),
        "optional" => Ok(Cardinality::Optional),
        "prohibited" => Ok(Cardinality::Prohibited),
        other => {
            let hint = suggestion(other, ["required", "optional", "prohibited"]);
            Err(unclear(
                node,
                format!("{} is no cardinality{hint}", quoted(other)),
            ))
        }
    }
}
