//! The new values of one record, and the notes on them.

use super::fit::Fit;
use super::place::{Additions, Misfit, Placing, without_gaps};
use super::plan::{Conversion, Origin, is_derived, is_required};
use super::report::{Action, Note};
use crate::part21::NewValue;
use crate::schema::{Assignment, Function, Kind, Member, Type};
use crate::store::{Cell, Store};
use crate::validate::check_one;
use crate::{Data, HashSet, Ref, Severity};

/// Whether a record stays as it is, byte for byte.
pub fn is_unchanged(fit: Fit, index: u32, conversion: &Conversion) -> bool {
    let store = fit.plans.store;
    let kind = store.kind(index);
    let stays = |(slot, &cell): (usize, &Cell)| match (
        kind.member_at(slot),
        conversion.target.member_at(slot),
    ) {
        (Some(old), Some(new)) => can_stay(fit, cell, old, new),
        _ => true,
    };
    conversion.is_identity
        && conversion.extras.is_empty()
        && store.cells(index).iter().enumerate().all(stays)
}

#[inline]
fn can_stay(fit: Fit, cell: Cell, old: &Member, new: &Member) -> bool {
    if cell == Cell::UNSET {
        is_required(old) || !is_required(new)
    } else {
        fit.holds(cell, old.declared, new.declared)
    }
}

fn leaves_out_members(now: &[Data], before: &[Data]) -> bool {
    let references = |list: &[Data]| -> Option<HashSet<Ref>> {
        let each = list.iter().map(|it| {
            if let Data::Ref(instance) = it {
                Some(*instance)
            } else {
                None
            }
        });
        each.collect()
    };
    references(now)
        .zip(references(before))
        .is_some_and(|(now, before)| !before.is_subset(&now))
}

/// One record on its way.
pub struct Converter<'a> {
    fit: Fit<'a>,
    additions: &'a mut Additions,
    store: &'a Store,
    index: u32,
    kind: &'a Kind,
    pub notes: Vec<Note>,
}

impl<'a> Converter<'a> {
    pub fn new(fit: Fit<'a>, additions: &'a mut Additions, index: u32) -> Self {
        let store = fit.plans.store;
        Self {
            fit,
            additions,
            store,
            index,
            kind: store.kind(index),
            notes: Vec::new(),
        }
    }

    /// The error is the note for a record that must go, since something that it needs does.
    pub fn values(&mut self, conversion: &Conversion) -> Result<Vec<NewValue>, Note> {
        let mut values = Vec::new();
        for (slot, &origin) in conversion.origins.iter().enumerate() {
            values.push(match conversion.target.member_at(slot) {
                Some(wanted) if !is_derived(&conversion.target, slot) => {
                    self.value(origin, wanted)?
                }
                _ => NewValue::Spelled(Data::Derived),
            });
        }
        for &extra in &conversion.extras {
            if let Origin::Computed(assignment, function) = extra {
                self.make_extra(assignment, function);
            }
        }
        for &slot in &conversion.unread {
            self.note_unread(slot, &conversion.target);
        }
        let target = &conversion.target;
        if !self
            .kind
            .declared_name
            .eq_ignore_ascii_case(&target.declared_name)
        {
            self.note_on_record(format!("becomes {}", target.declared_name));
        } else if !conversion.is_identity && self.notes.is_empty() {
            self.note_on_record("its record has other places".to_owned());
        }
        Ok(values)
    }

    fn value(&mut self, origin: Origin, wanted: &Member) -> Result<NewValue, Note> {
        match origin {
            Origin::Slot(slot) => self.copied(slot, wanted),
            Origin::Computed(assignment, function) => self.computed(assignment, function, wanted),
            Origin::Derived(name) => {
                let id = self.store.tables.find_name(name);
                let value =
                    id.and_then(|id| self.fit.plans.compute(self.index, |_, this| this.get(id)));
                self.note(Action::Added, name, "is written out, where it was derived");
                self.placed(value.unwrap_or(Data::Unset), name, wanted)
            }
            Origin::Nothing => Ok(self.unset(wanted)),
        }
    }

    fn copied(&mut self, slot: usize, wanted: &Member) -> Result<NewValue, Note> {
        let cell = self.store.cells(self.index)[slot];
        let Some(own) = self
            .kind
            .member_at(slot)
            .filter(|own| !can_stay(self.fit, cell, own, wanted))
        else {
            return Ok(NewValue::Kept(slot));
        };
        let name = self.name_at(slot);
        let old = self.store.data(cell);
        let value = self.with_type_name(old.clone(), own);
        let earlier_notes = self.notes.len();
        let placed = self.placed(value, name, wanted);
        let is_sound = self.notes.len() == earlier_notes && placed.is_ok();
        if !is_sound && !self.refers_to_the_departed(cell) && self.was_at_fault(name) {
            self.notes.truncate(earlier_notes);
            return Ok(NewValue::Kept(slot));
        }
        match placed? {
            NewValue::Spelled(new) if new == old => Ok(NewValue::Kept(slot)),
            other => {
                if is_sound {
                    self.note(
                        Action::Changed,
                        name,
                        "is written in the form of its new type",
                    );
                }
                Ok(other)
            }
        }
    }

    fn make_extra(&mut self, assignment: &Assignment, function: Function) {
        let call = self.evaluate(assignment, function);
        if let Err(misfit) = Placing::new(self.fit, self.additions).value(call, &Type::Any) {
            self.note_misfit(&assignment.reads.join(", "), misfit, "a value");
        }
    }

    /// Also notes whatever of the source the map could not read, or left out of a list.
    fn evaluate(&mut self, assignment: &Assignment, function: Function) -> Data {
        let store = self.store;
        let value = self.fit.plans.call(self.index, function).map(without_gaps);
        for &read in assignment.reads {
            let Some(cell) = self.cell_of(read) else {
                continue;
            };
            match (&value, store.data(cell)) {
                _ if value.is_none() || store.first_invalid(cell).is_some() => {
                    self.note(Action::Lost, read, "its map cannot read it");
                }
                (Some(Data::List(now)), Data::List(before)) if leaves_out_members(now, &before) => {
                    self.note_loss(read, "its map leaves out members");
                }
                _ => {}
            }
        }
        value.unwrap_or(Data::Unset)
    }

    fn computed(
        &mut self,
        assignment: &Assignment,
        function: Function,
        wanted: &Member,
    ) -> Result<NewValue, Note> {
        let computed = self.evaluate(assignment, function);
        let name = assignment.attribute;
        let reads: Vec<_> = assignment
            .reads
            .iter()
            .copied()
            .filter(|it| self.has_value(it))
            .collect();
        match (&reads[..], &computed) {
            ([], Data::Unset) => {}
            ([], Data::List(_) | Data::Ref(_)) => {
                self.note(Action::Added, name, "is given by its map")
            }
            ([], constant) => self.note(
                Action::Added,
                name,
                format!("is set to {}", constant.brief()),
            ),
            _ => self.note(
                Action::Changed,
                name,
                format!("is mapped from {}", assignment.reads.join(", ")),
            ),
        }
        self.placed(computed, name, wanted)
    }

    /// `name` is what notes call the value.
    fn placed(&mut self, value: Data, name: &str, wanted: &Member) -> Result<NewValue, Note> {
        let mut placing = Placing::new(self.fit, self.additions);
        let placed = placing.value(value, wanted.declared);
        for misfit in placing.left_out {
            self.note_misfit(name, misfit, "a member");
        }
        match placed {
            Ok(Data::Unset) => Ok(self.unset(wanted)),
            Ok(new) => Ok(NewValue::Spelled(new)),
            Err(misfit) if is_required(wanted) => {
                self.note_misfit(name, misfit, "the whole instance goes, as this");
                Err(self.notes.remove(self.notes.len() - 1))
            }
            Err(misfit) => {
                self.note_misfit(name, misfit, "its value");
                Ok(NewValue::Spelled(Data::Unset))
            }
        }
    }

    fn unset(&mut self, wanted: &Member) -> NewValue {
        if is_required(wanted) {
            let name = self.fit.plans.target.name(wanted.name);
            self.note(
                Action::Lost,
                name,
                "is required, and the model has no value for it",
            );
        }
        NewValue::Spelled(Data::Unset)
    }

    /// A value that goes into a select needs the name of its type.
    fn with_type_name(&self, value: Data, own: &Member) -> Data {
        let tables = self.store.tables;
        match (own.declared, &value) {
            (_, Data::Unset | Data::Ref(_)) => value,
            (Type::Defined(id), _) if !tables.is_select(own.declared) => {
                Data::Typed(tables.defined(*id).name.into(), value.into())
            }
            _ => value,
        }
    }

    fn was_at_fault(&self, attribute: &str) -> bool {
        check_one(self.store, self.index).iter().any(|it| {
            it.severity == Severity::Error
                && it.rule.is_none()
                && it.attribute.as_deref() == Some(attribute)
        })
    }

    fn refers_to_the_departed(&self, cell: Cell) -> bool {
        let mut found = false;
        self.store.for_each_leaf(cell, &mut |leaf| {
            found |= leaf
                .as_instance()
                .is_some_and(|it| self.fit.plans.of(it).removes_it());
        });
        found
    }

    fn cell_of(&self, attribute: &str) -> Option<Cell> {
        let member = Member::among(&self.kind.members, self.store.tables, attribute)?;
        self.store.cells(self.index).get(member.slot?).copied()
    }

    fn has_value(&self, attribute: &str) -> bool {
        self.cell_of(attribute).is_some_and(|it| it != Cell::UNSET)
    }

    fn name_at(&self, slot: usize) -> &'static str {
        self.kind
            .member_at(slot)
            .map_or("", |it| self.store.tables.name(it.name))
    }

    fn note_unread(&mut self, slot: usize, target: &Kind) {
        let value = self.store.data(self.store.cells(self.index)[slot]);
        let name = self.name_at(slot);
        if matches!(value, Data::Unset | Data::Derived) {
            return;
        }
        if let Some(reason) = self.fit.plans.withdrawal_of_item(&value) {
            self.note(Action::Dropped, name, reason);
        } else if Member::among(&target.members, self.fit.plans.target, name).is_some() {
            self.note_loss(name, "its value is replaced");
        } else {
            self.note_loss(name, "the attribute has no counterpart");
        }
    }

    fn note_misfit(&mut self, attribute: &str, misfit: Misfit, what: &str) {
        match misfit {
            Misfit::Gone(action) => {
                self.note(action, attribute, format!("{what} refers to one that goes"))
            }
            Misfit::Unfit => {
                self.note_loss(attribute, &format!("{what} has no place in the new type"))
            }
        }
    }

    fn note_loss(&mut self, attribute: &str, detail: &str) {
        match self.fit.plans.withdrawal(self.kind, Some(attribute)) {
            Some(reason) => self.note(Action::Dropped, attribute, format!("{detail}; {reason}")),
            None => self.note(Action::Lost, attribute, detail),
        }
    }

    fn note(&mut self, action: Action, attribute: &str, detail: impl Into<String>) {
        self.notes.push(Note::new(
            action,
            format!("{}.{attribute}", self.kind.declared_name),
            detail,
        ));
    }

    fn note_on_record(&mut self, detail: String) {
        self.notes
            .push(Note::new(Action::Changed, &self.kind.declared_name, detail));
    }
}
