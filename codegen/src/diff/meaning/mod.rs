//! What a check means beyond its text.
//!
//! A rule reads attributes, calls functions, and asks what a value is and what refers to it. So its
//! result can change while its text stays. `demand` lists all that a schema holds files to, `reach`
//! finds the questions that each of those asks of its schema, and `answer` compares what the two
//! schemas reply.

mod answer;
mod demand;
mod question;
mod reach;
mod shape;

use std::collections::{HashMap, HashSet};

use self::answer::Answers;
use self::demand::Demand;
use self::question::Question;
pub use self::reach::Source;
use self::reach::{Graph, Reach};
use super::change::{Impact, may_break};
use super::entry::{Entry, Scope, Verdicts};
use super::kind::ChangeKind;
use super::sides::{Pair, Sides, names};

/// A demand of one side, with all that it depends on.
struct Traced<'a> {
    demand: Demand<'a>,
    reach: Reach,
}

/// Judges the entries that changed code, and adds one for each demand that has another meaning.
pub fn judge(entries: &mut Vec<Entry>, sides: Sides) {
    let traced = sides.map(|schema| {
        let graph = Graph::new(schema);
        let trace = |demand| Traced {
            reach: graph.reach(&demand),
            demand,
        };
        Vec::from_iter(demand::all(schema).into_iter().map(trace))
    });
    for entry in entries.iter_mut() {
        if let Some(source) = entry.source {
            follow(entry, source, traced.as_ref());
        }
    }
    let reported = reported_paths(entries);
    let twins = Twins::new(sides, &traced.old);
    let mut answers = Answers::new(sides);
    for new in &traced.new {
        if !reported.contains(&new.demand.path.to_ascii_uppercase())
            && let Some(old) = twins.of(&new.demand)
            && (old.demand.is_checked || new.demand.is_checked)
            && let Some(difference) = difference(Pair { old, new }, &mut answers)
        {
            entries.push(entry(sides, &new.demand, &difference));
        }
    }
}

/// Gives the entry of a changed function or derived attribute the demands that depend on it.
fn follow(entry: &mut Entry, source: Pair<Source>, traced: Pair<&Vec<Traced>>) {
    let mut seen = HashSet::new();
    let mut owners = Vec::new();
    for (all, source) in [(traced.new, source.new), (traced.old, source.old)] {
        for Traced { demand, reach } in all {
            if demand.is_checked
                && reach.sources.contains(&source)
                && seen.insert(demand.path.to_ascii_uppercase())
            {
                entry.change.affects.push(demand.path.clone());
                owners.extend(demand.owners.iter().map(|&it| it.to_owned()));
            }
        }
    }
    if entry.change.affects.is_empty() {
        return;
    }
    let reason = match source.new {
        Source::Algorithm(_) => {
            entry.scope = Scope::Entities(owners);
            "rules call it"
        }
        Source::Attribute(_) => {
            if let Scope::Entities(own) = &mut entry.scope {
                own.extend(owners);
            }
            "rules read it"
        }
    };
    entry.change.upgrade = may_break(reason);
    entry.change.downgrade = may_break(reason);
}

/// The paths, in upper case, of which the report already says that they may break either way.
fn reported_paths(entries: &[Entry]) -> HashSet<String> {
    let mut paths = HashSet::new();
    for Entry { change, .. } in entries {
        if change.upgrade.impact.min(change.downgrade.impact) > Impact::Safe {
            let own = [&change.path].into_iter().chain(&change.affects);
            paths.extend(own.map(|it| it.to_ascii_uppercase()));
        }
    }
    paths
}

/// Finds the old demand that a new one carries on.
struct Twins<'t, 'a> {
    sides: Sides<'a>,
    by_path: HashMap<String, &'t Traced<'a>>,
    by_text: HashMap<&'t str, Vec<&'t Traced<'a>>>,
}

impl<'t, 'a> Twins<'t, 'a> {
    fn new(sides: Sides<'a>, old: &'t [Traced<'a>]) -> Self {
        let mut by_path = HashMap::new();
        let mut by_text = HashMap::<_, Vec<_>>::new();
        for traced in old {
            by_path.insert(traced.demand.path.to_ascii_uppercase(), traced);
            by_text.entry(&*traced.demand.key).or_default().push(traced);
        }
        Self {
            sides,
            by_path,
            by_text,
        }
    }

    fn of(&self, new: &Demand) -> Option<&'t Traced<'a>> {
        let namesake = self.by_path.get(&new.path.to_ascii_uppercase());
        namesake.copied().or_else(|| {
            let mut alike = self.by_text.get(&*new.key)?.iter().copied();
            alike.find(|old| self.are_related(&old.demand, new))
        })
    }

    /// Whether a demand may have got another label, moved along a lineage, or had its owner renamed.
    fn are_related(&self, old: &Demand, new: &Demand) -> bool {
        let schema = self.sides.new;
        let [Some(before), Some(after)] = [old, new].map(|it| it.owners.first()) else {
            return false;
        };
        match (schema.find_entity(before), schema.find_entity(after)) {
            (Some(left), Some(right)) => schema.are_in_line(left, right),
            _ => before.eq_ignore_ascii_case(after) || schema.find_named(before).is_none(),
        }
    }
}

/// In words, the first thing that the demand sees of its schema and that has changed.
fn difference(traced: Pair<&Traced>, answers: &mut Answers) -> Option<String> {
    let Pair { old, new } = traced.map(|it| &it.reach.questions);
    let lens = traced.old.reach.lens.with(traced.new.reach.lens);
    // Where the text differs, its own entry has judged what only one side asks.
    if traced.old.demand.key != traced.new.demand.key {
        let mut shared = old.intersection(new);
        return shared.find_map(|it| answers.difference(it, lens));
    }
    for question in old.symmetric_difference(new) {
        if let Question::Item(name) | Question::Constant(name) = question {
            return Some(format!("{name} names something else"));
        }
    }
    old.union(new).find_map(|it| answers.difference(it, lens))
}

fn entry(sides: Sides, demand: &Demand, difference: &str) -> Entry {
    let Demand { path, noun, .. } = demand;
    let description = format!("the {noun} means something else, as {difference}");
    let owners = demand.owners.iter().map(|&it| it.to_owned());
    let reaches = match demand.entity {
        Some(id) => names(sides.new, sides.new.descendants(id)),
        None => Vec::new(),
    };
    let verdict = may_break(format!("the {noun} {path} may give another result"));
    Entry::new(ChangeKind::MeaningChanged, path, description)
        .files(Verdicts::both(verdict))
        .touching(Scope::Entities(owners.collect()))
        .reaching(reaches)
}
