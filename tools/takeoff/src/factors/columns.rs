//! Which column of a table holds what.

use super::numbers::Notation;
use super::sheet::{Cell, Line};
use super::{Carbon, FactorsError, Row};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Material,
    Density,
    PerKilogram,
    PerCubicMetre,
    /// A factor whose unit is in a column of its own.
    Factor,
    Unit,
}

pub struct Columns {
    roles: Vec<Option<Role>>,
}

impl Columns {
    /// `None` if the line is no heading, but a title or the like.
    pub fn in_heading(line: &Line) -> Option<Result<Self, FactorsError>> {
        let headings: Vec<_> = line.cells.iter().map(|it| squeezed(&it.text())).collect();
        let mut roles: Vec<_> = headings.iter().map(|it| role_of(it)).collect();
        // Of "Material ID" and "Material", the second is meant.
        let names = (0..roles.len()).filter(|&it| roles[it] == Some(Role::Material));
        let best = names.min_by_key(|&it| {
            !["material", "materialname", "pattern"].contains(&headings[it].as_str())
        })?;
        for (position, role) in roles.iter_mut().enumerate() {
            role.take_if(|it| *it == Role::Material && position != best);
        }
        let columns = Self { roles };
        columns.figures().next()?;
        Some(match columns.fault(&headings) {
            Some(fault) => Err(line.error(fault)),
            None => Ok(columns),
        })
    }

    fn fault(&self, headings: &[String]) -> Option<String> {
        for (position, role) in self.roles.iter().enumerate() {
            let heading = &headings[position];
            if role.is_some() && self.roles[..position].contains(role) {
                return Some(format!(
                    "column {} holds the same as an earlier one",
                    position + 1
                ));
            }
            let has_other_unit = match role {
                Some(Role::Density) => heading.contains('/') && !heading.contains("kg/m3"),
                Some(Role::PerKilogram | Role::PerCubicMetre | Role::Factor) => {
                    heading.replace("kgco2", "").contains("gco2") || heading.contains("tco2")
                }
                _ => false,
            };
            if has_other_unit {
                return Some(format!(
                    "column {} must be in kg, for each kg or m3",
                    position + 1
                ));
            }
        }
        let lacks_unit =
            self.position(Role::Factor).is_some() && self.position(Role::Unit).is_none();
        lacks_unit.then(|| "the carbon column must say \"per kg\" or \"per m3\", or have a column \"Unit\" beside it".to_owned())
    }

    fn position(&self, role: Role) -> Option<usize> {
        self.roles.iter().position(|it| *it == Some(role))
    }

    /// The columns that hold numbers.
    pub fn figures(&self) -> impl Iterator<Item = usize> {
        let roles = [
            Role::Density,
            Role::PerKilogram,
            Role::PerCubicMetre,
            Role::Factor,
        ];
        roles.into_iter().filter_map(|it| self.position(it))
    }

    /// `None` for a line with no figures, such as one that is not filled in yet.
    pub fn row(&self, line: &Line, notation: Notation) -> Result<Option<Row>, String> {
        let cell = |role| line.cells.get(self.position(role)?);
        let text = |role| cell(role).map(Cell::text).unwrap_or_default();
        let figure = |role| cell(role).map_or(Ok(None), |it| notation.read(it));
        let mut beyond = line.cells.iter().skip(self.roles.len());
        if beyond.any(|it| matches!(notation.read(it), Ok(Some(_)))) {
            return Err("it has more figures than the heading has columns; a decimal comma needs quotes here".to_owned());
        }
        let mut factors = Vec::from_iter(figure(Role::PerKilogram)?.map(Carbon::PerKilogram));
        factors.extend(figure(Role::PerCubicMetre)?.map(Carbon::PerCubicMetre));
        if let Some(factor) = figure(Role::Factor)? {
            factors.push(match basis(&format!("/{}", squeezed(&text(Role::Unit)))) {
                Some(Role::PerKilogram) => Carbon::PerKilogram(factor),
                Some(_) => Carbon::PerCubicMetre(factor),
                None => {
                    return Err(format!(
                        "the unit {:?} is neither kg nor m3",
                        text(Role::Unit)
                    ));
                }
            });
        }
        let row = Row {
            name: unguarded(text(Role::Material)),
            density: figure(Role::Density)?,
            carbon: factors.pop(),
        };
        match row.density {
            _ if !factors.is_empty() => {
                Err("it has a factor both for each kg and for each m3; keep one".to_owned())
            }
            None if row.carbon.is_none() => Ok(None),
            _ if row.name.is_empty() => Err("it has figures, and no material".to_owned()),
            Some(density) if density <= 0.0 => Err(format!(
                "a density cannot be {density}; leave an unknown one empty"
            )),
            _ => Ok(Some(row)),
        }
    }
}

/// In lower case, with one spelling of its units and no spaces.
fn squeezed(heading: &str) -> String {
    let spelled = heading
        .to_lowercase()
        .replace('³', "3")
        .replace('₂', "2")
        .replace("per", "/");
    spelled
        .chars()
        .filter(|&it| it.is_alphanumeric() || it == '/')
        .collect()
}

fn role_of(heading: &str) -> Option<Role> {
    let has_any = |words: &[&str]| words.iter().any(|it| heading.contains(it));
    if heading.ends_with("unit") && !has_any(&["/unit"]) {
        Some(Role::Unit)
    } else if has_any(&["co2", "carbon", "gwp", "factor"]) {
        basis(heading).or(Some(Role::Factor))
    } else if has_any(&["density", "kg/m3"]) {
        Some(Role::Density)
    } else {
        has_any(&["material", "name", "pattern"]).then_some(Role::Material)
    }
}

/// What stands after the last stroke.
fn basis(text: &str) -> Option<Role> {
    let (_, divisor) = text.rsplit_once('/')?;
    if divisor.starts_with("m3") {
        Some(Role::PerCubicMetre)
    } else {
        divisor.starts_with("kg").then_some(Role::PerKilogram)
    }
}

/// Without the apostrophe that keeps a name in a CSV file from being a formula.
fn unguarded(name: String) -> String {
    match name.strip_prefix('\'') {
        Some(rest) if rest.trim_start().starts_with(['=', '+', '-', '@']) => rest.to_owned(),
        _ => name,
    }
}
