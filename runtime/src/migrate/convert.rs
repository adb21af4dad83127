//! The new values of one record, and the notes on them.

use super::compute::{self, Computed};
use super::fit::Fit;
use super::place::{Additions, Misfit, Placing};
use super::plan::{Conversion, Origin, is_derived, is_required};
use super::report::{Action, Note};
use super::shape::without_gaps;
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

fn leaves_out_members(now: &Data, before: &Data) -> bool {
    let references = |value: &Data| -> Option<HashSet<Ref>> {
        let Data::List(members) = value else {
            return None;
        };
        let set = members.iter().filter(|it| **it != Data::Unset);
        set.map(|it| match it {
            Data::Ref(instance) => Some(*instance),
            _ => None,
        })
        .collect()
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
    /// What became of each attribute that a map has read.
    readings: Vec<(&'static str, Fate)>,
    pub notes: Vec<Note>,
}

/// What one assignment made of an attribute that it reads. Of several, the first in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    /// It is in the result, or a note says what became of it.
    Accounted,
    PassedOver,
    /// A constant took its place, as the new spelling of an item does.
    Renamed,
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
            readings: Vec::new(),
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
        self.note_readings(conversion);
        let target = &conversion.target;
        if !self
            .kind
            .declared_name
            .eq_ignore_ascii_case(&target.declared_name)
        {
            self.note_new_entity(&target.declared_name);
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
                let value = id.and_then(|id| {
                    compute::run(self.store, None, |cx| cx.instance(self.index).get(id)).value
                });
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
        let is_blank = cell == Cell::UNSET && self.blank_for(wanted).is_some();
        if !is_sound && !is_blank && !self.refers_to_the_departed(cell) && self.was_at_fault(name) {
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
        let call = self
            .evaluate(assignment, function)
            .value
            .unwrap_or(Data::Unset);
        if let Err(misfit) = Placing::new(self.fit, self.additions).value(call, &Type::Any) {
            self.note_misfit(&assignment.reads.join(", "), misfit, "a value");
        }
    }

    /// Also notes what the map remarks, and whatever of the source it could not read or left out of a list.
    fn evaluate(&mut self, assignment: &Assignment, function: Function) -> Computed {
        let mut computed = compute::call(self.store, self.index, function, None);
        for &read in assignment.reads {
            let fate = self.fate(assignment, function, read, &computed);
            self.readings.push((read, fate));
        }
        let subject = assignment
            .reads
            .first()
            .copied()
            .unwrap_or(assignment.attribute);
        for (action, why) in &computed.remarks {
            self.note(*action, subject, why);
        }
        computed.value = computed.value.map(without_gaps);
        computed
    }

    fn fate(
        &mut self,
        assignment: &Assignment,
        function: Function,
        read: &str,
        computed: &Computed,
    ) -> Fate {
        let store = self.store;
        let Some((member, cell)) = self.member(read).zip(self.cell_of(read)) else {
            return Fate::Accounted;
        };
        let Some(result) = computed
            .value
            .as_ref()
            .filter(|_| store.first_invalid(cell).is_none())
        else {
            self.note(Action::Lost, read, "its map cannot read it");
            return Fate::Accounted;
        };
        if computed.loss().is_some() {
            return Fate::Accounted;
        }
        if leaves_out_members(result, &store.data(cell)) {
            self.note_loss(read, "its map leaves out members");
            return Fate::Accounted;
        }
        if !compute::passes_over(store, self.index, function, member, result) {
            Fate::Accounted
        } else if assignment.reads == [assignment.attribute] && *result != Data::Unset {
            Fate::Renamed
        } else {
            Fate::PassedOver
        }
    }

    fn computed(
        &mut self,
        assignment: &Assignment,
        function: Function,
        wanted: &Member,
    ) -> Result<NewValue, Note> {
        let earlier_notes = self.notes.len();
        let earlier_readings = self.readings.len();
        let computed = self.evaluate(assignment, function);
        let name = assignment.attribute;
        let loss = computed.loss().cloned();
        let value = computed.value.unwrap_or(Data::Unset);
        if let Some((action, why)) = loss.filter(|_| value == Data::Unset && is_required(wanted)) {
            return Err(Note::new(action, &self.kind.declared_name, why));
        }
        let is_as_before = self
            .cell_of(name)
            .is_some_and(|it| self.store.data(it).untyped() == value.untyped());
        if self.notes.len() == earlier_notes && !is_as_before {
            self.note_origin(name, &value, earlier_readings);
        }
        self.placed(value, name, wanted)
    }

    /// Says where a computed value comes from. Its own readings are those from `first_reading` on.
    fn note_origin(&mut self, name: &str, value: &Data, first_reading: usize) {
        let mut readings = self.readings[first_reading..].to_vec();
        readings.retain(|(read, _)| self.has_value(read));
        if readings.iter().any(|(_, fate)| *fate == Fate::Renamed) {
            return;
        }
        readings.retain(|(_, fate)| *fate == Fate::Accounted);
        let reads: Vec<_> = readings.iter().map(|(read, _)| *read).collect();
        match (&reads[..], value) {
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
                format!("is mapped from {}", reads.join(", ")),
            ),
        }
    }

    /// Notes each attribute that maps have read, and none has carried over as it is.
    fn note_readings(&mut self, conversion: &Conversion) {
        let mut readings = std::mem::take(&mut self.readings);
        readings.sort_unstable();
        readings.dedup_by_key(|(name, _)| *name);
        for (name, fate) in readings {
            let Some(slot) = self.member(name).and_then(|it| it.slot) else {
                continue;
            };
            let is_copied = conversion
                .origins
                .iter()
                .any(|it| matches!(it, Origin::Slot(own) if *own == slot));
            match fate {
                _ if is_copied => {}
                Fate::Accounted => {}
                Fate::PassedOver => self.note_going(slot, "its map passes over it"),
                Fate::Renamed => self.note(Action::Changed, name, format!("is mapped from {name}")),
            }
        }
    }

    /// `name` is what notes call the value.
    fn placed(&mut self, value: Data, name: &str, wanted: &Member) -> Result<NewValue, Note> {
        let mut placing = Placing::new(self.fit, self.additions);
        let placed = placing.value(value, wanted.declared);
        let Placing {
            remarks, left_out, ..
        } = placing;
        for (action, why) in remarks {
            self.note(action, name, why);
        }
        for misfit in left_out {
            self.note_misfit(name, misfit, "a member");
        }
        match placed {
            Ok(Data::Unset) => Ok(self.unset(wanted)),
            Ok(new) => Ok(NewValue::Spelled(new)),
            Err(misfit) if is_required(wanted) && self.blank_for(wanted).is_some() => {
                self.note_misfit(name, misfit, "its value");
                Ok(self.unset(wanted))
            }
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
        if !is_required(wanted) {
            return NewValue::Spelled(Data::Unset);
        }
        let name = self.fit.plans.target.name(wanted.name);
        let blank = self.blank_for(wanted);
        match &blank {
            Some(item) => self.note(Action::Added, name, format!("is set to {item}")),
            None => self.note(
                Action::Lost,
                name,
                "is required, and the model has no value for it",
            ),
        }
        NewValue::Spelled(blank.unwrap_or(Data::Unset))
    }

    fn blank_for(&self, wanted: &Member) -> Option<Data> {
        self.fit.plans.blank_item(wanted.declared)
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
        self.store
            .cells(self.index)
            .get(self.member(attribute)?.slot?)
            .copied()
    }

    fn member(&self, attribute: &str) -> Option<&'a Member> {
        self.kind.member_called(attribute)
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
        let has_namesake = target.member_called(self.name_at(slot)).is_some();
        self.note_going(
            slot,
            if has_namesake {
                "its value is replaced"
            } else {
                "the attribute has no counterpart"
            },
        );
    }

    /// Notes that the value in a place goes, if there is one.
    fn note_going(&mut self, slot: usize, detail: &str) {
        let value = self.store.data(self.store.cells(self.index)[slot]);
        let name = self.name_at(slot);
        match self.fit.plans.withdrawal_of_item(&value) {
            _ if matches!(value, Data::Unset | Data::Derived) => {}
            Some(reason) => self.note(Action::Dropped, name, reason),
            None => self.note_loss(name, detail),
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
        self.notes
            .push(self.fit.plans.loss(self.kind, attribute, detail));
    }

    fn note_new_entity(&mut self, entity: &str) {
        match self.fit.plans.withdrawal_of_class(self.kind) {
            Some(reason) => {
                let detail = format!("becomes {entity}; {reason}");
                self.notes
                    .push(Note::new(Action::Dropped, &self.kind.declared_name, detail));
            }
            None => self.note_on_record(format!("becomes {entity}")),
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
