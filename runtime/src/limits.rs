//! Every limit on input and on evaluation. `docs/limits.md` explains them to users.

/// Bytes in a model file. Below this, a 32-bit index reaches every value.
pub const FILE_BYTES: u64 = 8 << 30;
/// How many times larger than its archive a zip member may be, once past [`ZIP_GRACE_BYTES`].
#[cfg(feature = "zip")]
pub const ZIP_RATIO: u64 = 200;
/// Zip members up to this size may have any compression ratio.
#[cfg(feature = "zip")]
pub const ZIP_GRACE_BYTES: u64 = 256 << 20;
/// The largest number of an instance. It leaves room to count on from.
pub const INSTANCE_NUMBER: u64 = u64::MAX - (1 << 32);
/// Brackets inside one record.
pub const NESTING: usize = 128;
/// Different entity names, and combinations of them, in one file.
pub const KINDS: usize = 20_000;
/// Nested calls of recursive functions, from one instance of a chain to the next.
pub const RECURSION: u32 = 1_000;
/// Further nested calls for each record, so that a chain through the whole model always fits.
pub const RECURSION_PER_RECORD: usize = 8;
/// Loop turns and calls that one rule may spend, before [`STEPS_PER_VALUE`] is added.
pub const STEPS: u64 = 20_000_000;
/// Further steps for each value in the model, so that linear work always fits.
pub const STEPS_PER_VALUE: u64 = 20;
/// Rows that one instance may give in a concept query.
pub const CONCEPT_ROWS: usize = 1_000_000;
