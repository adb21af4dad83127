//! From owned values to cells. A value keeps its type's name only where Part 21 writes one.

use std::collections::VecDeque;

use super::{Cell, Store, Unpacked};
use crate::data::is_keyword;
use crate::schema::{Type, TypeBody, TypeId};
use crate::{Data, HashMap, Logical};

pub struct Lowering<'a>(pub &'a mut Store);

impl Lowering<'_> {
    /// Stores a value of an attribute whose type is `ty`.
    pub fn value(&mut self, value: Data, ty: &'static Type) -> Cell {
        let tables = self.0.tables;
        let arena = &mut self.0.arena;
        match value {
            Data::Unset => Cell::UNSET,
            Data::Derived => Cell::DERIVED,
            Data::Logical(value) => Cell::logical(value),
            Data::Integer(value) if matches!(tables.underlying(ty), Type::Real) => {
                Cell::real(value as f64)
            }
            // Part 21 writes a NUMBER as a real. One that a real cannot hold keeps its digits.
            Data::Integer(value)
                if matches!(tables.underlying(ty), Type::Number)
                    && value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS =>
            {
                Cell::real(value as f64)
            }
            Data::Integer(value) => arena.push_integer(value),
            Data::Real(value) if value.is_finite() => Cell::real(value),
            Data::Text(text) => arena.push_text(&text),
            Data::Binary(bits) => arena.push_binary(&bits.to_string()),
            Data::Item(name) if is_keyword(&name) => self.item(&name),
            Data::Ref(instance) => self.reference(instance.id()),
            Data::List(members) => {
                let cells: Vec<_> = members
                    .into_iter()
                    .map(|member| self.value(member, tables.element(ty)))
                    .collect();
                self.0.arena.push_list(&cells)
            }
            Data::Typed(name, inner) if is_keyword(&name) => self.typed(&name, *inner, ty),
            Data::Invalid(text) => arena.push_invalid(&text),
            unwritable => arena.push_invalid(&unwritable.to_string()),
        }
    }

    /// Stores `new`, which someone made by editing `seen`, their copy of `old`.
    ///
    /// A copy can say less than its original: a struct does not hold every name of a type, nor
    /// every digit of a NUMBER. So the parts that they left alone keep their old cells.
    pub fn edited(&mut self, old: Cell, seen: &Data, new: Data, ty: &'static Type) -> Cell {
        if seen.is_same(&new) {
            return old;
        }
        let tables = self.0.tables;
        match (self.0.unpack(old), seen, new) {
            (Unpacked::List(at), Data::List(seen), Data::List(new)) => {
                let members = self.0.arena.list(at).to_vec();
                self.edited_list(&members, seen, new, tables.element(ty))
            }
            (Unpacked::Typed(id, inner), Data::Typed(before, seen), Data::Typed(after, new))
                if *before == after && after == tables.defined(id).name =>
            {
                let cell = self.edited(inner, seen, *new, tables.aliased(id));
                self.0.arena.push_typed(id, cell)
            }
            // A named list, in a place where its name is not written.
            (Unpacked::List(_), Data::Typed(before, seen), Data::Typed(after, new))
                if *before == after && !tables.is_select(ty) =>
            {
                self.edited(old, seen, *new, ty)
            }
            (_, _, new) => self.value(new, ty),
        }
    }

    /// Members may have moved, so each is looked for among all the old ones.
    fn edited_list(
        &mut self,
        old: &[Cell],
        seen: &[Data],
        new: Vec<Data>,
        element: &'static Type,
    ) -> Cell {
        let stays: Vec<bool> = (0..seen.len().max(new.len()))
            .map(|at| matches!((seen.get(at), new.get(at)), (Some(a), Some(b)) if a.is_same(b)))
            .collect();
        let mut moved = HashMap::<String, VecDeque<Cell>>::default();
        for (at, (member, &cell)) in seen.iter().zip(old).enumerate() {
            if !stays[at] {
                moved.entry(member.to_string()).or_default().push_back(cell);
            }
        }
        let mut cells = Vec::with_capacity(new.len());
        for (at, member) in new.into_iter().enumerate() {
            let kept = if stays[at] {
                old.get(at).copied()
            } else {
                moved
                    .get_mut(&member.to_string())
                    .and_then(VecDeque::pop_front)
            };
            cells.push(match (kept, old.get(at).zip(seen.get(at))) {
                (Some(cell), _) => cell,
                (None, Some((&cell, seen))) => self.edited(cell, seen, member, element),
                (None, None) => self.value(member, element),
            });
        }
        self.0.arena.push_list(&cells)
    }

    fn item(&mut self, name: &str) -> Cell {
        if let Some(value) = Logical::from_letter(name.as_bytes()) {
            return Cell::logical(value);
        }
        match self.0.tables.find_item(name) {
            Some(id) => Cell::item(id),
            None => self.0.arena.push_unknown_item(&name.to_ascii_uppercase()),
        }
    }

    fn reference(&mut self, id: u64) -> Cell {
        if let Some(index) = self.0.index_of(id) {
            return Cell::instance(index);
        }
        self.0.ids.reserve(id);
        self.0.arena.push_reference(id)
    }

    fn typed(&mut self, name: &str, inner: Data, ty: &'static Type) -> Cell {
        let tables = self.0.tables;
        if !matches!(ty, Type::Any) && !tables.is_select(ty) {
            return self.value(inner, ty);
        }
        let Some(own) = tables.find_type(name) else {
            let cell = self.value(inner, &Type::Any);
            let name = name.to_ascii_uppercase();
            return self.0.arena.push_unknown_typed(&name, cell);
        };
        let Some(id) = self.name_to_write(own, ty) else {
            return self.value(inner, ty);
        };
        let cell = if tables.renames_select(id) {
            self.value(inner, tables.aliased(id))
        } else {
            self.value(inner.into_untyped(), tables.aliased(id))
        };
        self.0.arena.push_typed(id, cell)
    }

    /// A select writes the name by which it lists a type: its own, or that of one it is built on.
    /// A renamed select that is no member has no name to write.
    fn name_to_write(&self, own: TypeId, ty: &'static Type) -> Option<TypeId> {
        let tables = self.0.tables;
        let Some(TypeBody::Select { types, renamed, .. }) = tables.body(ty) else {
            return Some(own);
        };
        let is_declared = matches!(ty, Type::Defined(declared)
            if tables.type_chain(*declared).any(|id| id == own));
        let listed = tables
            .type_chain(own)
            .find(|id| types.contains(id) || renamed.contains(id));
        if tables.renames_select(own) {
            listed.filter(|_| !is_declared)
        } else {
            listed.or(Some(own))
        }
    }
}
