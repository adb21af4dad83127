//! New GlobalIds.

use std::hash::{BuildHasher, RandomState};

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// A random UUID, in the 22 digits that IFC writes it in.
///
/// The randomness is the standard library's, which the operating system seeds. The target
/// `wasm32-unknown-unknown` has no seed, so bring your own ids there.
// The crate `uuid` takes 3 s of processor time to build. And this file is also copied into the
// crates of build scripts, whose manifests the generator cannot add a dependency to.
pub fn new_global_id() -> String {
    let half = || u128::from(RandomState::new().hash_one(()));
    let random = (half() << 64) | half();
    let version_and_variant = (0x4 << 76) | (0b10 << 62);
    let uuid = (random & !((0xF << 76) | (0b11 << 62))) | version_and_variant;
    let digit = |place: u32| char::from(DIGITS[(uuid >> (6 * place)) as usize % 64]);
    (0..22).rev().map(digit).collect()
}
