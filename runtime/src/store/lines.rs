//! Line numbers, which are counted only as far as something needs them.

use std::sync::Mutex;

use crate::parallel;

const BLOCK: usize = 1024;

/// The number of line ends before each block of the source, as far as any was asked for.
#[derive(Default)]
pub struct Lines(Mutex<Vec<u64>>);

impl Lines {
    pub fn line_at(&self, text: &[u8], offset: usize) -> u64 {
        let end = offset.min(text.len());
        1 + self.before(text, end / BLOCK) + line_ends(text, end - end % BLOCK, end)
    }

    fn before(&self, text: &[u8], block: usize) -> u64 {
        let mut totals = parallel::lock(&self.0);
        while totals.len() <= block {
            let end = totals.len() * BLOCK;
            let after = |before| before + line_ends(text, end - BLOCK, end);
            let total = totals.last().map_or(0, after);
            totals.push(total);
        }
        totals[block]
    }
}

/// Counts LF, and CR with no LF after it.
fn line_ends(text: &[u8], start: usize, end: usize) -> u64 {
    // A count that fits in a byte lets the processor take many bytes at once.
    const STRETCH: usize = 128;
    let count = |(bytes, following): (&[u8], &[u8])| {
        let is_end =
            |(&byte, &next)| u8::from((byte == b'\n') | ((byte == b'\r') & (next != b'\n')));
        u64::from(bytes.iter().zip(following).map(is_end).sum::<u8>())
    };
    let following = text.get(start + 1..).unwrap_or_default().chunks(STRETCH);
    let stretches = text[start..end.min(text.len())].chunks(STRETCH);
    stretches.zip(following).map(count).sum()
}
