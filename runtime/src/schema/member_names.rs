//! Finding a kind's member by its name, which views do for each attribute that they read.
//!
//! They often ask for what only another version has. So a miss must be quick too.

use super::{Member, Tables, is_same_name};

#[derive(Clone)]
pub struct MemberNames {
    /// That of each member's name.
    keys: Box<[u32]>,
    /// Whether some member once had another name.
    has_renamed: bool,
}

impl MemberNames {
    pub fn new(members: &[Member], tables: &Tables) -> Self {
        let is_renamed =
            |member: &Member| member.declarations.iter().any(|it| it.name != member.name);
        Self {
            keys: members.iter().map(|it| key(tables.name(it.name))).collect(),
            has_renamed: members.iter().any(is_renamed),
        }
    }

    /// What [`Member::among`] gives, for the `members` that these are the names of.
    #[inline]
    pub fn find<'a>(
        &self,
        members: &'a [Member],
        tables: &Tables,
        name: &str,
    ) -> Option<&'a Member> {
        let wanted = key(name);
        for (&own, member) in self.keys.iter().zip(members) {
            if own == wanted && is_same_name(tables.name(member.name), name) {
                return Some(member);
            }
        }
        if self.has_renamed || name.as_bytes().contains(&b'.') {
            return Member::by_any_declaration(members, tables, name);
        }
        None
    }
}

/// The same for a name in any letter case, and seldom for two names of one entity.
#[inline]
fn key(name: &str) -> u32 {
    const EITHER_CASE: u8 = b'a' ^ b'A';
    let bytes = name.as_bytes();
    let letter = |it: Option<&u8>| it.map_or(0, |it| it | EITHER_CASE);
    u32::from_le_bytes([
        bytes.len() as u8,
        letter(bytes.first()),
        letter(bytes.get(bytes.len() / 2)),
        letter(bytes.last()),
    ])
}
