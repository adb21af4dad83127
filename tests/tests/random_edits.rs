//! Long random sequences of edits, on sound models and on damaged ones.

use std::collections::BTreeSet;

use end_to_end::{bytes, fixture};
use fastrand::Rng;
use ifc_materials::view::*;
use ifc_materials::{AnyModel, Data, Ref, Result, Severity, UntypedModel};

const MODELS: [&str; 5] = [
    "../../examples/house.ifc",
    "edits/assign-placed-wall.ifc",
    "edits/merge-two-sets.ifc",
    "models/properties-2x3.ifc",
    "models/tapering.ifc",
];
const SEEDS: u64 = 30;
const EDITS: usize = 80;

const KINDS: [PropertyKind; 4] = [
    PropertyKind::DENSITY,
    PropertyKind::CONDUCTIVITY,
    PropertyKind {
        set: "Cost",
        name: "Value",
        measure: "IfcReal",
    },
    PropertyKind {
        set: "Pset_MaterialSteel",
        name: "YieldStress",
        measure: "IfcPressureMeasure",
    },
];

#[test]
fn sound_models_stay_sound_and_lose_nothing() {
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut model = fixture(MODELS[seed as usize % MODELS.len()]);
        let mut known = errors(&model);
        for step in 0..EDITS {
            hold_to_promises(&mut model, &mut random, safe_edit);
            let now = errors(&model);
            assert!(now.is_subset(&known), "seed {seed}, step {step}: {now:?}");
            known = now;
        }
    }
}

#[test]
fn damaged_models_are_edited_whole_and_read_back() {
    for seed in 0..4 * SEEDS {
        let mut random = Rng::with_seed(seed);
        let mut text = bytes(&fixture(MODELS[seed as usize % MODELS.len()]));
        let data = text.windows(5).position(|it| it == b"DATA;").unwrap() + 5;
        for _ in 0..3 {
            let at = random.usize(data..text.len());
            let damage = random
                .choice(["'", "/*", ",", " 1", "#7", ";", "(", ""])
                .unwrap();
            text.splice(at..at + 1, damage.bytes());
        }
        let mut model = AnyModel::parse(text).unwrap();
        for _ in 0..EDITS / 4 {
            let edit = if random.bool() { safe_edit } else { any_edit };
            hold_to_promises(&mut model, &mut random, edit);
        }
    }
}

/// A failure changes no byte, and what can be written reads back.
fn hold_to_promises(
    model: &mut AnyModel,
    random: &mut Rng,
    edit: fn(&mut UntypedModel, &mut Rng) -> Result<()>,
) {
    let before = written(model);
    let outcome = if random.usize(..5) == 0 {
        model.transaction(|model| (0..4).try_for_each(|_| edit(model, random)))
    } else {
        edit(model, random)
    };
    let after = written(model);
    if let Err(error) = outcome {
        assert!(before == after, "seed {}: {error}", random.get_seed());
    }
    if let Some(text) = after {
        let again = AnyModel::parse(text).unwrap();
        assert_eq!(contents(&again), contents(model));
    }
}

/// One of the calls that promise to keep a valid model valid.
fn safe_edit(model: &mut UntypedModel, random: &mut Rng) -> Result<()> {
    let [first, second] = [(); 2].map(|()| pick(model, random, "IfcMaterial"));
    match random.usize(..8) {
        0 => drop(model.add_material("It's /* new */")?),
        1 => drop(model.add_layer_set("Set", &[(first, 0.1), (second, 0.2)])?),
        2 => drop(model.add_object("IfcWall", "Wall")?),
        3 | 4 => {
            model.set_material_property(first, random.choice(KINDS).unwrap(), random.f64() - 0.1)?
        }
        5 => {
            let before = &property_names(model, first) | &property_names(model, second);
            model.merge_materials(first, second)?;
            assert_eq!(property_names(model, first), before);
        }
        _ => {
            let entity = random
                .choice(["IfcMaterial", "IfcMaterialLayerSet"])
                .unwrap();
            let form = pick(model, random, entity);
            let subjects = [(); 2].map(|()| pick(model, random, "IfcObjectDefinition"));
            let before = others_forms(model, &subjects);
            model.assign_material(form, &subjects)?;
            assert_eq!(others_forms(model, &subjects), before);
        }
    }
    Ok(())
}

fn any_edit(model: &mut UntypedModel, random: &mut Rng) -> Result<()> {
    let all = Vec::from_iter(model.instances());
    let [first, second] = [(); 2].map(|()| random.choice(&all).copied().unwrap_or(Ref::new(0)));
    match random.usize(..5) {
        0 => model.remove(first),
        1 => model.replace_references(first, second).map(drop),
        2 => model.set_value(first, random.usize(..4), "');"),
        3 => model.set_value(first, random.usize(..4), vec![second]),
        _ => {
            let source = model.clone();
            model.copy_from(&source, first).map(drop)
        }
    }
}

fn pick(model: &UntypedModel, random: &mut Rng, entity: &str) -> Ref {
    let all = Vec::from_iter(model.instances_of(entity).unwrap().map(|it| it.instance()));
    random.choice(all).unwrap_or(Ref::new(0))
}

fn property_names(model: &UntypedModel, material: Ref) -> BTreeSet<String> {
    let view = model
        .entity(material)
        .ok()
        .and_then(|it| it.cast::<IfcMaterial>());
    let properties = view.map(|it| it.properties()).unwrap_or_default();
    properties.iter().map(|it| it.name().to_owned()).collect()
}

/// What the associations give to all but `subjects`.
fn others_forms(model: &UntypedModel, subjects: &[Ref]) -> BTreeSet<(u64, String)> {
    let links = model.iter::<IfcRelAssociatesMaterial>();
    let pairs = links.flat_map(|link| {
        let members = link
            .any()
            .get::<List<AnyEntity>>("RelatedObjects")
            .unwrap_or_default();
        let others = members.filter(|it| !subjects.contains(&it.instance()));
        others.map(move |it| (it.id(), format!("{:?}", link.relating_material())))
    });
    pairs.collect()
}

/// With no instances, since a faulty value may move to another.
fn errors(model: &UntypedModel) -> BTreeSet<Option<String>> {
    let errors = model
        .validate()
        .into_iter()
        .filter(|it| it.severity == Severity::Error);
    errors.map(|it| it.rule.or(it.attribute)).collect()
}

fn written(model: &UntypedModel) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    model.write(&mut text).ok().map(|()| text)
}

fn contents(model: &UntypedModel) -> BTreeSet<String> {
    let record = |it| {
        format!(
            "{} {}",
            model.entity(it).unwrap(),
            Data::List(model.values(it).unwrap())
        )
    };
    model.instances().map(record).collect()
}
