//! Telling the two things apart that a map's list can be.

use crate::Data;

/// The source schema cannot build an instance of the target, so a `DEPENDENT_MAP` describes one in
/// a list: this text, the entity, and then the name and the value of each attribute. Generated code
/// of every release spells it so.
const MARK: &str = "\0new instance";

pub enum Shape {
    List(Vec<Data>),
    Call(Call),
    /// Any value that is no list.
    Single(Data),
}

/// A call of a `DEPENDENT_MAP`.
pub struct Call {
    pub entity: String,
    pub attributes: Vec<(String, Data)>,
}

impl Shape {
    pub fn of(value: Data) -> Self {
        let Data::List(members) = value else {
            return Self::Single(value);
        };
        let [Data::Text(mark), Data::Text(entity), pairs @ ..] = &members[..] else {
            return Self::List(members);
        };
        if mark != MARK {
            return Self::List(members);
        }
        let attribute = |pair: &[Data]| match pair {
            [Data::Text(name), value] => Some((name.clone(), value.clone())),
            _ => None,
        };
        Self::Call(Call {
            entity: entity.clone(),
            attributes: pairs.chunks(2).filter_map(attribute).collect(),
        })
    }
}

impl Call {
    /// The same for equal calls, and only for those.
    pub fn key(&self) -> String {
        let values = self
            .attributes
            .iter()
            .map(|(name, value)| format!(" {name}={value}"));
        self.entity.clone() + &String::from_iter(values)
    }
}

/// A computed list leaves out the members that came to nothing.
pub fn without_gaps(mut value: Data) -> Data {
    if !is_call(&value)
        && let Data::List(members) = &mut value
    {
        members.retain(|it| *it != Data::Unset);
    }
    value
}

pub fn is_call(value: &Data) -> bool {
    matches!(value, Data::List(members) if matches!(members.first(), Some(Data::Text(first)) if first == MARK))
}
