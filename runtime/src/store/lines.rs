//! Line numbers, which are counted only once something needs one.

const BLOCK: usize = 1024;

/// The number of line ends before each block of the source.
pub struct Lines(Vec<u64>);

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        let mut total = 0;
        let before_block = |start: usize| {
            let before = total;
            total += line_ends(text, start, start + BLOCK);
            before
        };
        Self((0..=text.len()).step_by(BLOCK).map(before_block).collect())
    }

    pub fn line_at(&self, text: &[u8], offset: usize) -> u64 {
        let offset = offset.min(text.len());
        1 + self.0[offset / BLOCK] + line_ends(text, offset - offset % BLOCK, offset)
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
