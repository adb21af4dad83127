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
    let following = text.get(start + 1..).unwrap_or_default();
    let pairs = text[start..end.min(text.len())].iter().zip(following);
    let ends = pairs
        .map(|(&byte, &next)| u16::from((byte == b'\n') | ((byte == b'\r') & (next != b'\n'))));
    ends.sum::<u16>().into()
}
