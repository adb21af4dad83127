//! The names that the three versions of IFC have.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use ifc_materials::{AnyModel, EntityInfo, TypeInfo, ifc2x3, ifc4, ifc4x3_add2};

pub struct Vocabulary {
    /// An empty model of each version.
    versions: [AnyModel; 3],
    /// Each name in upper case, with the positions of the versions that have it.
    entities: BTreeMap<String, Vec<usize>>,
    described: RefCell<HashMap<String, Rc<[EntityInfo]>>>,
}

impl Vocabulary {
    pub fn new() -> Self {
        let versions = [
            AnyModel::Ifc2x3(ifc2x3::Model::new()),
            AnyModel::Ifc4(ifc4::Model::new()),
            AnyModel::Ifc4x3Add2(ifc4x3_add2::Model::new()),
        ];
        let mut entities = BTreeMap::<_, Vec<_>>::new();
        for (position, version) in versions.iter().enumerate() {
            for name in version.entity_names() {
                entities
                    .entry(name.to_ascii_uppercase())
                    .or_default()
                    .push(position);
            }
        }
        Self {
            entities,
            versions,
            described: RefCell::default(),
        }
    }

    /// In upper case.
    pub fn entity_names(&self) -> impl Iterator<Item = &str> {
        self.entities.keys().map(String::as_str)
    }

    /// An entity in each version that has it. The name must be in upper case.
    pub fn entity(&self, name: &str) -> Rc<[EntityInfo]> {
        let describe = || {
            let known = self.entities.get(name).into_iter().flatten();
            known
                .filter_map(|&it| self.versions[it].describe(name).ok())
                .collect()
        };
        let mut described = self.described.borrow_mut();
        Rc::clone(described.entry(name.to_owned()).or_insert_with(describe))
    }

    /// A type in each version that has it.
    pub fn defined_type(&self, name: &str) -> Vec<TypeInfo> {
        self.versions
            .iter()
            .filter_map(|it| it.describe_type(name))
            .collect()
    }

    /// In upper case.
    pub fn type_names(&self) -> Vec<String> {
        let names = self.versions.iter().flat_map(|it| it.type_names());
        names.map(str::to_ascii_uppercase).collect()
    }
}
