//! Models in zip archives: finding the model, and keeping the rest.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use end_to_end::{file, refusal, text, zipped};
use ifc_materials::ifc4::*;
use tempfile::TempDir;
use zip::ZipArchive;

const WITH_TEXTURE: &[u8] = include_bytes!("../fixtures/zip-in-place.ifczip");
/// Its other member is packed with bzip2, which the runtime cannot unpack.
const WITH_BZIP2: &[u8] = include_bytes!("../fixtures/zip-other-member.ifczip");

fn brick() -> String {
    file("IFC4", "#1=IFCMATERIAL('Brick',$,$);")
}

fn saved(name: &str, bytes: &[u8]) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, bytes).unwrap();
    (folder, path)
}

/// The name of each member, with its bytes as they are packed.
fn packed_members(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut members = Vec::new();
    for position in 0..archive.len() {
        let mut member = archive.by_index_raw(position).unwrap();
        let mut packed = Vec::new();
        member.read_to_end(&mut packed).unwrap();
        members.push((member.name().to_owned(), packed));
    }
    members
}

fn member_names(path: &Path) -> Vec<String> {
    let members = packed_members(&fs::read(path).unwrap());
    members.into_iter().map(|(name, _)| name).collect()
}

#[test]
fn an_unchanged_archive_keeps_every_byte_under_any_name() {
    for name in ["a.ifczip", "a.ifc", "a"] {
        let (_folder, path) = saved(name, WITH_TEXTURE);
        Model::open(&path).unwrap().save(&path).unwrap();
        assert_eq!(fs::read(&path).unwrap(), WITH_TEXTURE, "{name}");
    }
}

#[test]
fn a_changed_archive_keeps_its_other_members() {
    for archive in [WITH_TEXTURE, WITH_BZIP2] {
        let (folder, path) = saved("a.ifczip", archive);
        let mut model = Model::open(&path).unwrap();
        model.insert(IfcMaterial::new("New"));
        for target in [path, folder.path().join("b.IFCZIP")] {
            model.save(&target).unwrap();
            assert_eq!(text(&Model::open(&target).unwrap()), text(&model));
            let before = packed_members(archive);
            let after = packed_members(&fs::read(&target).unwrap());
            assert_eq!(after[0].0, before[0].0);
            assert_eq!(after[1..], before[1..]);
        }
    }
}

#[test]
fn an_archive_with_two_members_of_one_name_is_not_written_without_one() {
    let mut archive = zipped(&[("a.ifc", &brick()), ("one.txt", "1"), ("two.txt", "2")]);
    while let Some(at) = archive.windows(7).position(|it| it == b"two.txt") {
        archive[at..at + 3].copy_from_slice(b"one");
    }
    let (folder, path) = saved("a.ifczip", &archive);
    let mut model = Model::open(&path).unwrap();
    model.insert(IfcMaterial::new("New"));
    assert!(refusal(model.save(&path)).ends_with("two of its members have the same name"));
    assert_eq!(fs::read(&path).unwrap(), archive);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn a_plain_name_gets_plain_text() {
    let (folder, path) = saved(
        "a.ifczip",
        &zipped(&[("a.ifc", &brick()), ("b.txt", "hello")]),
    );
    let plain = folder.path().join("a.ifc");
    Model::open(&path).unwrap().save(&plain).unwrap();
    assert_eq!(fs::read_to_string(plain).unwrap(), brick());
}

#[test]
fn an_archive_s_name_gets_an_archive() {
    let (folder, path) = saved("a.ifc", brick().as_bytes());
    let model = Model::open(&path).unwrap();
    let names = [
        ("b.ifczip", "b.ifc"),
        ("b.zip", "b.ifc"),
        ("b.p21.zip", "b.p21"),
        ("b.stpZ", "b.stp"),
    ];
    for (name, member) in names {
        let target = folder.path().join(name);
        model.save(&target).unwrap();
        assert_eq!(member_names(&target), [member]);
        assert_eq!(text(&Model::open(&target).unwrap()), brick());
    }
}

#[test]
fn a_member_that_only_speaks_of_part_21_is_no_model() {
    let notes = "A model starts with ISO-10303-21; and ends likewise.";
    let model = Model::parse(zipped(&[("notes.txt", notes), ("any name", &brick())])).unwrap();
    assert_eq!(text(&model), brick());
}

#[test]
fn no_model_or_several_are_named() {
    assert_eq!(
        refusal(Model::parse(zipped(&[
            ("a.ifc", &brick()),
            ("b.ifc", &brick())
        ]))),
        r#"the zip archive holds several models: "a.ifc", "b.ifc""#
    );
    assert_eq!(
        refusal(Model::parse(zipped(&[("a.txt", "hello")]))),
        r#"the zip archive holds no Part 21 file, only ["a.txt"]"#
    );
}

#[test]
fn a_member_that_cannot_be_unpacked_counts_as_a_model_by_its_name() {
    let mut archive = WITH_BZIP2.to_vec();
    while let Some(at) = archive.windows(9).position(|name| name == b"notes.txt") {
        archive[at..at + 9].copy_from_slice(b"other.ifc");
    }
    assert_eq!(
        refusal(Model::parse(archive)),
        r#"the zip archive holds several models: "house.ifc", "other.ifc""#
    );
}

#[test]
fn a_member_of_100_gb_is_refused_unread() {
    let mut archive = zipped(&[("a.ifc", &brick())]);
    let size = (brick().len() as u64).to_le_bytes();
    while let Some(at) = archive.windows(8).position(|field| field == size) {
        archive[at..at + 8].copy_from_slice(&100_000_000_000_u64.to_le_bytes());
    }
    assert_eq!(
        refusal(Model::parse(archive)),
        r#""a.ifc" unpacks past the limit of 256 MiB for this zip archive"#
    );
}
