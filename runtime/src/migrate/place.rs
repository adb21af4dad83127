//! Giving one value the form that a type of the target wants.

use std::rc::Rc;

use super::compute;
use super::fit::Fit;
use super::plan::{Plan, is_derived};
use super::report::Action;
use super::shape::{Call, Shape, is_call, without_gaps};
use crate::schema::{
    Aggregate, AggregateKind, EntityId, Function, Kind, Tables, Type, TypeBody, TypeId,
};
use crate::{Data, HashMap, Logical, Ref, limits};

/// Why a value, or a member of it, has no place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Misfit {
    /// It refers to an instance that goes, by this action.
    Gone(Action),
    /// The target's type does not allow it.
    Unfit,
}

/// The instances that maps have made. Equal calls of a map give the same instance.
pub struct Additions {
    pub instances: Vec<Addition>,
    by_call: HashMap<String, Ref>,
    kinds: HashMap<EntityId, Rc<Kind>>,
    next_number: u64,
}

pub struct Addition {
    pub instance: Ref,
    pub kind: Rc<Kind>,
    pub values: Vec<Data>,
}

impl Additions {
    pub fn starting_at(next_number: u64) -> Self {
        Self {
            instances: Vec::new(),
            by_call: HashMap::default(),
            kinds: HashMap::default(),
            next_number,
        }
    }

    fn kind(&mut self, target: &'static Tables, name: &str) -> Option<Rc<Kind>> {
        let entity = target.find_entity(name)?;
        let kind = self
            .kinds
            .entry(entity)
            .or_insert_with(|| Kind::of_entities(target, &[entity]).into());
        Some(kind.clone())
    }
}

/// The placing of one attribute's value.
pub struct Placing<'a> {
    fit: Fit<'a>,
    additions: &'a mut Additions,
    /// The members that were left out of lists, and the values of new instances that had no place.
    pub left_out: Vec<Misfit>,
    /// What the maps of inlined instances said of their values.
    pub remarks: Vec<(Action, String)>,
    depth: usize,
}

impl<'a> Placing<'a> {
    pub fn new(fit: Fit<'a>, additions: &'a mut Additions) -> Self {
        Self {
            fit,
            additions,
            left_out: Vec::new(),
            remarks: Vec::new(),
            depth: 0,
        }
    }

    pub fn value(&mut self, value: Data, to: &'static Type) -> Result<Data, Misfit> {
        // Inlined instances may refer to each other in a circle.
        if self.depth > limits::NESTING {
            return Err(Misfit::Unfit);
        }
        self.depth += 1;
        let placed = self.any_value(value, to);
        self.depth -= 1;
        placed
    }

    fn any_value(&mut self, value: Data, to: &'static Type) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        if let Some(inlined) = self.inlined(&value, to) {
            return self.value(inlined?, to);
        }
        if is_call(&value)
            && let Type::Aggregate(aggregate) = target.underlying(to)
        {
            return self.list(vec![value], aggregate);
        }
        match (Shape::of(value), target.underlying(to)) {
            (Shape::Call(call), _) => self.new_instance(call, to),
            (Shape::List(members), Type::Aggregate(aggregate)) => self.list(members, aggregate),
            (Shape::List(mut members), _) if members.len() == 1 => {
                self.value(members.remove(0), to)
            }
            (Shape::List(members), Type::Any) => self.each(members),
            (Shape::List(_), _) => Err(Misfit::Unfit),
            (Shape::Single(single), _) => self.single(single, to),
        }
    }

    /// The calls of an `ALSO`, which go into no attribute.
    fn each(&mut self, members: Vec<Data>) -> Result<Data, Misfit> {
        let placed = members.into_iter().map(|it| self.value(it, &Type::Any));
        placed.collect::<Result<_, _>>().map(Data::List)
    }

    fn single(&mut self, value: Data, to: &'static Type) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        match (value, target.underlying(to)) {
            (kept @ (Data::Unset | Data::Derived | Data::Invalid(_)), _) => Ok(kept),
            (Data::Typed(name, inner), _) if target.is_select(to) => {
                self.member_of_select(&name, *inner, to)
            }
            (Data::Typed(_, inner), _) => self.value(*inner, to),
            (member, Type::Aggregate(aggregate)) => self.list(vec![member], aggregate),
            (Data::Ref(instance), _) => self.reference(instance, to),
            (other, _) if target.is_select(to) => self.only_member_of_select(other, to),
            (other, Type::Defined(id)) => self.item(&other, *id),
            (other, simple) => simple_value(other, simple),
        }
    }

    /// What stands for a reference to an instance that is inlined.
    fn inlined(&mut self, value: &Data, to: &'static Type) -> Option<Result<Data, Misfit>> {
        let plans = self.fit.plans;
        let (index, function) = self.inline_of(value)?;
        let destination = match to {
            Type::Defined(id) => Some(plans.target.defined(*id).name),
            Type::Entity(id) => Some(plans.target.entity(*id).name),
            _ => None,
        };
        let computed = compute::call(plans.store, index, function, destination);
        let action = computed.loss().map_or(Action::Lost, |it| it.0);
        let result = computed.value.filter(|it| *it != Data::Unset);
        if result.is_some() {
            self.remarks.extend(computed.remarks);
        }
        Some(result.ok_or(Misfit::Gone(action)))
    }

    fn inline_of(&self, value: &Data) -> Option<(u32, Function)> {
        let Data::Ref(instance) = value else {
            return None;
        };
        let index = self.fit.plans.store.index_of(instance.id())?;
        match self.fit.plans.of(index) {
            Plan::Inline(function) => Some((index, *function)),
            _ => None,
        }
    }

    fn reference(&self, instance: Ref, to: &'static Type) -> Result<Data, Misfit> {
        let plans = self.fit.plans;
        match plans.store.index_of(instance.id()).map(|it| plans.of(it)) {
            Some(Plan::Drop(note)) => Err(Misfit::Gone(note.action)),
            Some(Plan::Convert(conversion)) if !self.fit.takes(to, &conversion.target) => {
                Err(Misfit::Unfit)
            }
            _ => Ok(Data::Ref(instance)),
        }
    }

    fn member_of_select(
        &mut self,
        name: &str,
        inner: Data,
        select: &'static Type,
    ) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        let Some(TypeBody::Select { types, renamed, .. }) = target.body(select) else {
            return Err(Misfit::Unfit);
        };
        let id = target
            .find_type(name)
            .filter(|it| types.contains(it) || renamed.contains(it));
        let id = id.ok_or(Misfit::Unfit)?;
        let placed = match &target.defined(id).body {
            TypeBody::Alias(ty) => self.value(inner, ty)?,
            _ => self.item(inner.untyped(), id)?,
        };
        Ok(Data::Typed(target.defined(id).name.into(), placed.into()))
    }

    /// A value with no type's name can go into a select that has just one type for it.
    fn only_member_of_select(&self, value: Data, select: &'static Type) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        let Some(TypeBody::Select { types, .. }) = target.body(select) else {
            return Err(Misfit::Unfit);
        };
        let is_for_it = |id: &&TypeId| match (&value, target.underlying(target.aliased(**id))) {
            (Data::Logical(truth), Type::Boolean) => *truth != Logical::Unknown,
            (Data::Integer(_), Type::Integer)
            | (Data::Real(_), Type::Real)
            | (Data::Text(_), Type::String(_)) => true,
            _ => false,
        };
        match Vec::from_iter(types.iter().filter(is_for_it))[..] {
            [&only] => Ok(Data::Typed(target.defined(only).name.into(), value.into())),
            _ => Err(Misfit::Unfit),
        }
    }

    /// A map writes an item of the target as a string.
    fn item(&self, value: &Data, enumeration: TypeId) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        let name = match value {
            Data::Item(name) => name,
            Data::Text(name) => name.as_str(),
            Data::Logical(letter) => letter.letter(),
            _ => return Err(Misfit::Unfit),
        };
        match (target.find_item(name), &target.defined(enumeration).body) {
            (Some(item), TypeBody::Enumeration(items)) if items.contains(&item) => {
                Ok(Data::Item(target.item(item).into()))
            }
            _ => Err(Misfit::Unfit),
        }
    }

    /// A list goes on without the instances that it cannot hold, while enough members remain.
    fn list(&mut self, members: Vec<Data>, aggregate: &'static Aggregate) -> Result<Data, Misfit> {
        let may_shrink = aggregate.kind != AggregateKind::Array;
        let mut placed = Vec::with_capacity(members.len());
        let mut left_out = Vec::new();
        let mut has_inlined = false;
        for member in members {
            let is_reference = matches!(member, Data::Ref(_));
            has_inlined |= self.inline_of(&member).is_some();
            for part in self.spliced(member, aggregate) {
                match self.value(part, &aggregate.element) {
                    Ok(value) => placed.push(value),
                    Err(misfit) if is_reference && may_shrink => left_out.push(misfit),
                    Err(misfit) => return Err(misfit),
                }
            }
        }
        // Two inlined instances may stand for the same one. Any other repeat is the source's fault.
        if aggregate.unique && has_inlined {
            remove_repeats(&mut placed);
        }
        if !aggregate.has_room_for(placed.len()) {
            // A loss must not hide behind a member that was only dropped.
            let is_dropped = |it: &Misfit| *it == Misfit::Gone(Action::Dropped);
            return Err(left_out
                .into_iter()
                .min_by_key(is_dropped)
                .unwrap_or(Misfit::Unfit));
        }
        self.left_out.extend(left_out);
        Ok(Data::List(placed))
    }

    /// An instance that is inlined as a list gives its members to the list that it is in.
    fn spliced(&mut self, member: Data, aggregate: &'static Aggregate) -> Vec<Data> {
        let wants_lists = matches!(
            self.fit.plans.target.underlying(&aggregate.element),
            Type::Aggregate(_)
        );
        let inlined = self
            .inlined(&member, &aggregate.element)
            .and_then(Result::ok);
        match inlined.map(Shape::of) {
            Some(Shape::List(members)) if !wants_lists => members,
            _ => vec![member],
        }
    }

    fn new_instance(&mut self, call: Call, to: &'static Type) -> Result<Data, Misfit> {
        let target = self.fit.plans.target;
        let kind = self
            .additions
            .kind(target, &call.entity)
            .ok_or(Misfit::Unfit)?;
        if !self.fit.takes(to, &kind) {
            return Err(Misfit::Unfit);
        }
        let key = call.key();
        if let Some(&made) = self.additions.by_call.get(&key) {
            return Ok(Data::Ref(made));
        }
        let blank = |slot| {
            if is_derived(&kind, slot) {
                Data::Derived
            } else {
                Data::Unset
            }
        };
        let mut values: Vec<_> = (0..kind.slots.len()).map(blank).collect();
        for (attribute, value) in call.attributes {
            if let Some(member) = kind.member_called(&attribute)
                && let Some(slot) = member.slot
            {
                values[slot] = self.value(without_gaps(value), member.declared)?;
            }
        }
        let instance = Ref::new(self.additions.next_number);
        self.additions.next_number += 1;
        self.additions.by_call.insert(key, instance);
        self.additions.instances.push(Addition {
            instance,
            kind,
            values,
        });
        Ok(Data::Ref(instance))
    }
}

fn remove_repeats(members: &mut Vec<Data>) {
    let mut seen = crate::HashSet::default();
    members.retain(|it| !matches!(it, Data::Ref(instance) if !seen.insert(*instance)));
}

fn simple_value(value: Data, to: &Type) -> Result<Data, Misfit> {
    /// Past this, a real does not hold every whole number.
    const EXACT: f64 = (1_u64 << 53) as f64;

    match (value, to) {
        (Data::Integer(whole), Type::Real) if (whole as f64).abs() <= EXACT => {
            Ok(Data::Real(whole as f64))
        }
        (Data::Real(real), Type::Integer) if real.fract() == 0.0 && real.abs() <= EXACT => {
            Ok(Data::Integer(real as i64))
        }
        (Data::Item(name), Type::String(_)) => Ok(Data::Text(name.into_owned())),
        (Data::Logical(Logical::Unknown), Type::Boolean) => Err(Misfit::Unfit),
        (kept @ Data::Logical(_), Type::Boolean | Type::Logical)
        | (kept @ Data::Integer(_), Type::Integer | Type::Number)
        | (kept @ Data::Real(_), Type::Real | Type::Number)
        | (kept @ Data::Text(_), Type::String(_))
        | (kept @ Data::Binary(_), Type::Binary(_))
        | (kept, Type::Any) => Ok(kept),
        _ => Err(Misfit::Unfit),
    }
}
