//! The bytes of a file, in memory.

use std::ops::{Deref, DerefMut};

pub enum Text {
    Plain(Vec<u8>),
    /// Memory of its own, and no mapping of the file.
    #[cfg(target_os = "linux")]
    HugePages(memmap2::MmapMut),
}

impl Text {
    /// Room for a large file. Getting small pages and giving them back takes longer than filling them:
    /// with a plain vector, `stats` on a model of 111 MB takes 0.25 s in place of 0.21 s.
    #[cfg(unix)]
    pub fn zeros(length: usize) -> Self {
        #[cfg(target_os = "linux")]
        if let Ok(pages) = memmap2::MmapMut::map_anon(length)
            && pages.advise(memmap2::Advice::HugePage).is_ok()
        {
            return Self::HugePages(pages);
        }
        Self::Plain(vec![0; length])
    }

    pub fn into_vec(self) -> Vec<u8> {
        match self {
            Self::Plain(bytes) => bytes,
            #[cfg(target_os = "linux")]
            Self::HugePages(pages) => pages.to_vec(),
        }
    }
}

impl From<Vec<u8>> for Text {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Plain(bytes)
    }
}

impl Deref for Text {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Plain(bytes) => bytes,
            #[cfg(target_os = "linux")]
            Self::HugePages(pages) => pages,
        }
    }
}

impl DerefMut for Text {
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Plain(bytes) => bytes,
            #[cfg(target_os = "linux")]
            Self::HugePages(pages) => pages,
        }
    }
}
