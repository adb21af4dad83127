//! What stands for `archive` while the feature `zip` is off.

use std::io::Write;

use crate::{Error, Refusal, Result};

#[derive(Clone)]
pub enum Archive {}

type Content<'a> = &'a dyn Fn(&mut dyn Write) -> Result<()>;

impl Archive {
    pub fn unpack(_: Vec<u8>) -> Result<(Self, Vec<u8>)> {
        let reason = "the file is a zip archive, and the `zip` feature is off";
        Err(Error::Unreadable(reason.to_owned()))
    }

    pub fn bytes(&self) -> &[u8] {
        match *self {}
    }

    pub fn repack(&self, _: Content) -> Result<Vec<u8>> {
        match *self {}
    }

    pub fn pack(_: &str, _: Content) -> Result<Vec<u8>> {
        let reason = "the name is that of a zip archive, and the `zip` feature is off";
        Err(Refusal::Archive(reason.to_owned()).into())
    }
}
