//! The checks on instances, in their order.
//!
//! Each check runs on many instances of one kind in a row. What it needs is then looked up once,
//! and the processor fetches several records at a time.

use std::ops::Range;

use super::ValidateOptions;
use super::instance::Checker;
use super::listing::Listing;
use super::plan::{Check, Plan, Plans, Slot};
use super::precedent::Precedents;
use super::shape::{ListShape, Shape};
use crate::Finding;
use crate::eval::Cx;
use crate::store::{Cell, State};

/// The records that are grouped together. Their values fit in the processor's cache.
const STRETCH: u32 = 2048;

/// An instance, and its values.
#[derive(Clone, Copy)]
struct Row<'m> {
    index: u32,
    cells: &'m [Cell],
}

/// One worker's checks on instances.
pub struct Groups<'a, 'm> {
    checker: Checker<'a, 'm>,
    precedents: Precedents,
    /// For each kind, the rows that wait to be checked.
    waiting: Vec<Vec<Row<'m>>>,
}

impl<'a, 'm> Groups<'a, 'm> {
    /// `type_shapes` go by the ids of the types. A value of a type that is not there gets the full check.
    pub fn new(cx: Cx<'m>, options: &'a ValidateOptions, type_shapes: &'a [Shape]) -> Self {
        Self {
            checker: Checker::new(cx, options, type_shapes),
            precedents: Precedents::default(),
            waiting: Vec::new(),
        }
    }

    /// Each instance's findings are in order, but not together.
    pub fn check_block(&mut self, records: Range<u32>, plans: &Plans) -> Vec<Finding> {
        let store = self.checker.cx.store;
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.resize(store.kinds.len(), Vec::new());
        self.checker.lawful.clear();
        for start in records.clone().step_by(STRETCH as usize) {
            let stretch = start..records.end.min(start.saturating_add(STRETCH));
            store.preload(stretch.clone());
            for (index, record) in store.records_in(stretch) {
                if record.state() == State::Sound {
                    let cells = store.cells_of(record);
                    waiting[usize::from(record.kind)].push(Row { index, cells });
                }
            }
            for (kind, rows) in waiting.iter_mut().enumerate() {
                if !rows.is_empty() {
                    self.check(plans.of(kind), rows);
                    rows.clear();
                }
            }
        }
        self.waiting = waiting;
        std::mem::take(&mut self.checker.listed)
    }

    pub fn check_one(mut self, index: u32, plan: &Plan) -> Vec<Finding> {
        let store = self.checker.cx.store;
        if store.record(index).state() == State::Sound {
            let cells = store.cells(index);
            self.check(plan, &[Row { index, cells }]);
        }
        self.checker.listed
    }

    pub fn into_listing(self) -> Listing {
        self.checker.listing
    }

    fn check(&mut self, plan: &Plan, rows: &[Row]) {
        self.checker.faulty.clear();
        self.records(plan, rows);
        for slot in &plan.slots {
            self.column(slot, rows);
        }
        self.derived_values(plan, rows);
        if plan.is_dependent {
            for row in rows {
                self.checker.on(row.index, Checker::dependent_instance);
            }
        }
        self.inverses(plan, rows);
        for rule in &plan.rules {
            for row in rows {
                self.run(rule, row.index, |it| it.rule(rule.subject));
            }
        }
    }

    fn records(&mut self, plan: &Plan, rows: &[Row]) {
        let store = self.checker.cx.store;
        let are_plain = plan.faults.is_empty() && plan.warning.is_none() && store.edited.is_empty();
        for row in rows {
            let is_from_file = store.record(row.index).is_from_file();
            if !are_plain || !is_from_file || row.cells.len() != plan.value_count {
                self.checker.on(row.index, |it| it.record(plan));
            }
        }
    }

    /// The usual shapes each have a loop of their own.
    fn column(&mut self, slot: &Slot, rows: &[Row]) {
        match &slot.shape {
            Shape::Instance(entity) => {
                let mut is_instance = self.checker.instance_test(*entity);
                self.column_by(slot, rows, |_, cell| is_instance(cell));
            }
            Shape::Text(lengths) => {
                self.column_by(slot, rows, |it, cell| it.is_text_of(cell, lengths));
            }
            Shape::List(list) => self.column_of_lists(slot, list, rows),
            shape => self.column_by(slot, rows, |it, cell| it.has_shape(cell, shape)),
        }
    }

    fn column_of_lists(&mut self, slot: &Slot, list: &ListShape, rows: &[Row]) {
        match list.member {
            Shape::Real => self.column_by(slot, rows, |checker, cell| {
                checker.is_list_of(cell, list, |_, it| it.is_real())
            }),
            Shape::Instance(entity) => {
                let mut is_instance = self.checker.instance_test(entity);
                self.column_by(slot, rows, |checker, cell| {
                    checker.is_list_of(cell, list, |_, it| is_instance(it))
                });
            }
            _ => self.column_by(slot, rows, |it, cell| it.has_list_shape(cell, list)),
        }
    }

    #[inline]
    fn column_by(
        &mut self,
        slot: &Slot,
        rows: &[Row],
        mut has_shape: impl FnMut(&mut Checker, Cell) -> bool,
    ) {
        for row in rows {
            let Some(&cell) = row.cells.get(slot.position) else {
                continue;
            };
            let is_left_out = slot.is_optional && cell == Cell::UNSET;
            if !is_left_out && !has_shape(&mut self.checker, cell) {
                self.checker.slot_in_full(row.index, cell, slot.member);
            }
        }
    }

    /// What is derived from a faulty value would only repeat that fault.
    fn derived_values(&mut self, plan: &Plan, rows: &[Row]) {
        if plan.derived.is_empty() {
            return;
        }
        let mut faulty = std::mem::take(&mut self.checker.faulty);
        faulty.sort_unstable();
        for derived in &plan.derived {
            for row in rows {
                if faulty.binary_search(&row.index).is_err() {
                    self.run(derived, row.index, |it| it.derived_value(derived.subject));
                }
            }
        }
    }

    fn inverses(&mut self, plan: &Plan, rows: &[Row]) {
        if plan.inverses.members.is_empty() {
            return;
        }
        let mut plainly_fit = plan.inverses.quick_test(self.checker.cx.store);
        for row in rows {
            if !plainly_fit(row.index) {
                for inverse in &plan.inverses.members {
                    self.checker.on(row.index, |it| it.inverse(inverse));
                }
            }
        }
    }

    /// Does the `work` of a check, unless a precedent says that it would find nothing.
    #[inline(always)]
    fn run<T>(&mut self, check: &Check<T>, index: u32, work: impl FnOnce(&mut Checker)) {
        let store = self.checker.cx.store;
        match &check.inputs {
            None => {
                self.checker.on(index, work);
            }
            Some(inputs) => {
                let passes = || self.checker.on(index, work);
                self.precedents.run(store, index, inputs, passes);
            }
        }
    }
}
