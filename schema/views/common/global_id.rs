//! New GlobalIds.

use std::hash::{BuildHasher, RandomState};

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// A random UUID, in the 22 digits that IFC writes it in.
///
/// The randomness is the standard library's, which the operating system seeds. A crate for it would
/// stop this one from building for `wasm32-unknown-unknown`. That target has no seed, so bring
/// your own ids there.
pub fn new_global_id() -> String {
    let half = || u128::from(RandomState::new().hash_one(()));
    let random = (half() << 64) | half();
    let version_and_variant = (0x4 << 76) | (0b10 << 62);
    let uuid = (random & !((0xF << 76) | (0b11 << 62))) | version_and_variant;
    let digit = |place: u32| char::from(DIGITS[(uuid >> (6 * place)) as usize % 64]);
    (0..22).rev().map(digit).collect()
}
