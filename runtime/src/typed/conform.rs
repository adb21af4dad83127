//! Holding a new value to its type, and giving it the form in which Part 21 writes it.

use super::addition::Completeness;
use crate::error::nearest;
use crate::schema::{Aggregate, AggregateKind, Bound, Kind, Tables, Type, TypeBody, TypeId, Width};
use crate::store::Store;
use crate::{Data, Finding, FindingKind, HashSet, Logical, Ref, Refusal, Severity};

/// What is wrong with a value. It goes on from the attribute's name.
type Checked = Result<Data, String>;

#[derive(Clone, Copy)]
pub struct Conformer<'s> {
    pub store: &'s Store,
    /// Those that the types are from.
    pub tables: &'static Tables,
}

impl<'s> Conformer<'s> {
    pub fn value(self, value: Data, ty: &'static Type) -> Checked {
        let tables = self.tables;
        match (value, tables.underlying(ty)) {
            (any, Type::Any) => Ok(any),
            (Data::Ref(instance), wanted) => self.reference(instance, wanted),
            (Data::Typed(name, inner), _) if tables.is_select(ty) => self.named(&name, *inner, ty),
            (Data::Typed(_, inner), _) => self.value(*inner, ty),
            (plain, _) if tables.is_select(ty) => Err(format!(
                "needs {}, and {} names no type; give it one with `Data::typed`",
                tables.describe(ty),
                plain.brief()
            )),
            (Data::List(members), Type::Aggregate(aggregate)) => self.list(members, aggregate),
            (other, Type::Defined(id)) => self.item(&other, *id),
            (other, simple) => simple_value(other, simple).map_err(|found| self.misfit(&found, ty)),
        }
    }

    fn misfit(self, found: &Data, ty: &'static Type) -> String {
        let limit = match self.tables.underlying(ty) {
            Type::String(Width::AtMost(Bound::At(most))) => {
                format!(" of at most {most} characters")
            }
            Type::String(Width::Fixed(Bound::At(size))) => format!(" of {size} characters"),
            _ => String::new(),
        };
        format!(
            "needs {}{limit}, found {}",
            self.tables.describe(ty),
            found.brief()
        )
    }

    fn kind_of(self, index: u32) -> &'s Kind {
        let whole = self.store.whole_kind(index);
        if std::ptr::eq(whole.tables, self.tables) {
            whole
        } else {
            self.store.kind(index)
        }
    }

    fn reference(self, instance: Ref, wanted: &'static Type) -> Checked {
        let Some(index) = self.store.index_of(instance.id()) else {
            return Err(format!(
                "refers to {instance}, which the model does not have"
            ));
        };
        let kind = self.kind_of(index);
        let fits = match wanted {
            Type::Entity(_) if kind.is_foreign => true,
            Type::Defined(_) if kind.is_foreign => self.tables.is_select(wanted),
            _ if !std::ptr::eq(kind.tables, self.tables) => false,
            Type::Entity(entity) => kind.is(*entity),
            Type::Defined(select) => kind.is_in_select(*select),
            _ => false,
        };
        if !fits {
            let needed = self.tables.describe(wanted);
            return Err(format!(
                "needs {needed}, and {instance} is {}",
                kind.declared_name
            ));
        }
        Ok(Data::Ref(instance))
    }

    /// A select writes the name by which it lists a type: its own, or that of one it is built on.
    fn named(self, name: &str, inner: Data, select: &'static Type) -> Checked {
        let tables = self.tables;
        let Some(TypeBody::Select { types, renamed, .. }) = tables.body(select) else {
            return Ok(inner);
        };
        let own = tables.find_type(name);
        let mut chain = own.into_iter().flat_map(|it| tables.type_chain(it));
        let Some(id) = chain.find(|it| types.contains(it) || renamed.contains(it)) else {
            if own.is_some_and(|it| tables.select_behind(it).is_some()) {
                return self.value(inner, select);
            }
            return Err(format!(
                "needs {}, which has no {name}",
                tables.describe(select)
            ));
        };
        let value = match &tables.defined(id).body {
            TypeBody::Alias(ty) => self.value(inner, ty)?,
            _ => self.item(inner.untyped(), id)?,
        };
        Ok(Data::typed(tables.defined(id).name, value))
    }

    /// Text will do for an item.
    fn item(self, value: &Data, enumeration: TypeId) -> Checked {
        let defined = self.tables.defined(enumeration);
        let name = match value {
            Data::Item(name) => name,
            Data::Text(name) => name.as_str(),
            Data::Logical(letter) => letter.letter(),
            _ => "",
        };
        let TypeBody::Enumeration(ids) = defined.body else {
            return Ok(value.clone());
        };
        let items = ids.iter().map(|&it| self.tables.item(it));
        if let Some(item) = items.clone().find(|it| it.eq_ignore_ascii_case(name)) {
            return Ok(Data::Item(item.into()));
        }
        let hint = nearest(name, items).map(|it| format!("; did you mean {it}?"));
        Err(format!(
            "needs an item of {}, found {}{}",
            defined.name,
            value.brief(),
            hint.unwrap_or_default()
        ))
    }

    fn list(self, members: Vec<Data>, aggregate: &'static Aggregate) -> Checked {
        if !aggregate.has_room_for(members.len()) {
            let [lower, upper] = [aggregate.lower, aggregate.upper].map(|bound| match bound {
                Bound::At(number) => number.to_string(),
                _ => "?".to_owned(),
            });
            let kind = aggregate.kind.keyword();
            return Err(format!(
                "is a {kind} [{lower}:{upper}], and has {} members",
                members.len()
            ));
        }
        let mut seen = HashSet::default();
        let mut conformed = Vec::with_capacity(members.len());
        for (position, member) in (1..).zip(members) {
            if member == Data::Unset && aggregate.sparse && aggregate.kind == AggregateKind::Array {
                conformed.push(member);
                continue;
            }
            let checked = self.value(member, &aggregate.element);
            let value =
                checked.map_err(|problem| format!("has a member {position} that {problem}"))?;
            if aggregate.unique && !seen.insert(value.to_string()) {
                return Err(format!("has {} twice", value.brief()));
            }
            conformed.push(value);
        }
        Ok(Data::List(conformed))
    }
}

/// The error is the value that does not fit.
fn simple_value(value: Data, ty: &Type) -> Result<Data, Data> {
    let fits = match (&value, ty) {
        (Data::Integer(whole), Type::Real | Type::Number) => return Ok(Data::Real(*whole as f64)),
        (Data::Integer(_), Type::Integer) | (Data::Logical(_), Type::Logical) => true,
        (Data::Real(real), Type::Real | Type::Number) => real.is_finite(),
        (Data::Logical(truth), Type::Boolean) => *truth != Logical::Unknown,
        (Data::Text(text), Type::String(width)) => has_width(text.chars().count(), width),
        (Data::Binary(bits), Type::Binary(width)) => has_width(bits.bits().len(), width),
        _ => false,
    };
    if fits { Ok(value) } else { Err(value) }
}

fn has_width(length: usize, width: &Width) -> bool {
    match *width {
        Width::AtMost(Bound::At(most)) => length as i64 <= most,
        Width::Fixed(Bound::At(size)) => length as i64 == size,
        _ => true,
    }
}

/// What the catalogue finds wrong with the values that the schema itself does not check.
pub fn undeclared_faults(store: &Store, index: u32) -> Vec<Finding> {
    let declared = store.kind(index);
    if !declared.is_foreign && !declared.is_outline {
        return Vec::new();
    }
    let kind = store.whole_kind(index);
    let conformer = Conformer {
        store,
        tables: kind.tables,
    };
    let mut findings = Vec::new();
    for member in kind
        .fields()
        .filter(|it| it.slot >= Some(declared.slots.len()))
    {
        let cell = member.slot.and_then(|it| store.cells(index).get(it));
        let value = cell.map_or(Data::Invalid("(no value)".to_owned()), |&it| store.data(it));
        if let Err(Refusal::BadValue {
            attribute, problem, ..
        }) = conformer.attribute(kind, member, value, Completeness::Required)
        {
            let mut finding = Finding::new(
                Severity::Error,
                FindingKind::Structure,
                format!("{attribute} {problem}"),
            );
            finding.attribute = Some(attribute);
            findings.push(store.locate(index, finding));
        }
    }
    findings
}
