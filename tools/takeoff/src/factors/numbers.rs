//! Numbers as people write them, with a point or a comma for the decimals.

use super::sheet::Cell;

/// What people put in a cell that has no figure.
const BLANKS: [&str; 7] = ["", "-", "–", "—", "?", "n/a", "na"];

/// The decimal mark of a table, if its numbers show one.
#[derive(Clone, Copy)]
pub struct Notation(Option<char>);

impl Notation {
    pub fn of<'a>(figures: impl Iterator<Item = &'a Cell>, is_comma_separated: bool) -> Self {
        let texts = figures.filter_map(|it| match it {
            Cell::Text(text) => Some(compact(text)),
            Cell::Number(_) => None,
        });
        let mut marks: Vec<_> = texts.filter_map(|it| evident_mark(&it)).collect();
        marks.sort_unstable();
        marks.dedup();
        Self(match marks[..] {
            [only] => Some(only),
            [] if is_comma_separated => Some('.'),
            _ => None,
        })
    }

    pub fn read(self, cell: &Cell) -> Result<Option<f64>, String> {
        let (given, text) = match cell {
            Cell::Number(number) if number.is_finite() => return Ok(Some(*number)),
            _ => (cell.text(), compact(&cell.text())),
        };
        if BLANKS.contains(&text.to_lowercase().as_str()) {
            return Ok(None);
        }
        let mark = match evident_mark(&text).or(self.0) {
            Some(mark) => mark,
            None if text.contains(['.', ',']) => {
                return Err(format!(
                    "{given:?} may have decimals or thousands; write it with no separator of thousands, or with four decimals"
                ));
            }
            None => '.',
        };
        let thousands = if mark == '.' { ',' } else { '.' };
        let whole_part = text.split(mark).next().unwrap_or_default();
        let is_grouped_well = whole_part.split(thousands).skip(1).all(|it| it.len() == 3);
        let number = text
            .replace(thousands, "")
            .replace(mark, ".")
            .parse::<f64>()
            .ok();
        number
            .filter(|it| it.is_finite() && is_grouped_well)
            .map(Some)
            .ok_or_else(|| format!("{given:?} is no number"))
    }
}

/// Without the spaces and apostrophes that group digits.
fn compact(text: &str) -> String {
    let kept = text
        .chars()
        .filter(|&it| !it.is_whitespace() && it != '\'' && it != '’');
    kept.map(|it| if it == '−' { '-' } else { it }).collect()
}

/// The decimal mark, if a number could have no other. `1.800` could.
fn evident_mark(text: &str) -> Option<char> {
    let at = text.rfind(['.', ','])?;
    let [before, after] = [text[..at].trim_start_matches(['-', '+']), &text[at + 1..]];
    let (mark, other) = if text[at..].starts_with('.') {
        ('.', ',')
    } else {
        (',', '.')
    };
    if before.contains(mark) {
        return Some(other);
    }
    let could_be_thousands = after.len() == 3
        && after.bytes().all(|it| it.is_ascii_digit())
        && (1..=3).contains(&before.len())
        && !before.starts_with('0');
    (!could_be_thousands).then_some(mark)
}
