//! A set of the ids of entities, or of types.

#[derive(Clone, Default)]
pub struct Bits(Vec<u64>);

impl Bits {
    pub fn insert(&mut self, bit: u16) {
        let word = usize::from(bit / 64);
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (bit % 64);
    }

    #[inline]
    pub fn contains(&self, bit: u16) -> bool {
        self.0
            .get(usize::from(bit / 64))
            .is_some_and(|word| word >> (bit % 64) & 1 == 1)
    }
}
