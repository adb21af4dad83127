//! The patterns of LIKE.

/// One element of a pattern.
#[derive(Clone, Copy)]
enum Symbol {
    /// `*`
    AnyText,
    /// `&`
    Remainder,
    /// `$`
    Word,
    /// One character that is, or after `!` is not, of a class.
    Character { class: Class, is_negated: bool },
}

#[derive(Clone, Copy)]
enum Class {
    Any,
    Letter,
    UpperCase,
    Digit,
    Exactly(char),
}

/// Follows every way of matching at once, so that no pattern takes more than a pass for each symbol.
pub fn matches(text: &str, pattern: &str) -> bool {
    let mut pattern = pattern.chars();
    // The offsets in the text that the symbols so far can end at, in rising order.
    let mut reached = vec![0];
    while let Some(symbol) = Symbol::next_in(&mut pattern) {
        let Some(&first) = reached.first() else {
            return false;
        };
        match symbol {
            Symbol::AnyText => {
                reached.clear();
                reached.extend((first..=text.len()).filter(|&at| text.is_char_boundary(at)));
            }
            Symbol::Remainder => reached.fill(text.len()),
            Symbol::Word => reached = word_ends(text, &reached),
            Symbol::Character { class, is_negated } => reached.retain_mut(|at| {
                let next = text[*at..].chars().next();
                *at += next.map_or(0, char::len_utf8);
                next.is_some_and(|it| class.has(it) != is_negated)
            }),
        }
        reached.dedup();
    }
    reached.last() == Some(&text.len())
}

/// A word ends at a space or with the text. The pattern may spell that space, or leave it out.
fn word_ends(text: &str, starts: &[usize]) -> Vec<usize> {
    let mut ends = Vec::new();
    for &start in starts {
        let end = text[start..].find(' ').map_or(text.len(), |it| start + it);
        ends.extend([end, text.len().min(end + 1)]);
    }
    ends.sort_unstable();
    ends
}

impl Symbol {
    fn next_in(pattern: &mut std::str::Chars) -> Option<Self> {
        let mut sign = pattern.next()?;
        let is_negated = sign == '!';
        if is_negated {
            sign = pattern.next().unwrap_or('!');
        }
        let class = match sign {
            '*' => return Some(Self::AnyText),
            '&' => return Some(Self::Remainder),
            '$' => return Some(Self::Word),
            '?' => Class::Any,
            '@' => Class::Letter,
            '^' => Class::UpperCase,
            '#' => Class::Digit,
            '\\' => Class::Exactly(pattern.next().unwrap_or('\\')),
            other => Class::Exactly(other),
        };
        Some(Self::Character { class, is_negated })
    }
}

impl Class {
    fn has(self, c: char) -> bool {
        match self {
            Self::Any => true,
            Self::Letter => c.is_alphabetic(),
            Self::UpperCase => c.is_uppercase(),
            Self::Digit => c.is_ascii_digit(),
            Self::Exactly(wanted) => c == wanted,
        }
    }
}
