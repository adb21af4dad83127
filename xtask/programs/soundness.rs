//! Each line of the given file has two schemas and the records of some files. For each, this prints
//! how many are valid under the first schema, and the first of those that the second refuses.

use soundness::{AnyModel, Finding, ReadOptions, Severity};

fn first_error(schema: &str, records: &str) -> soundness::Result<Option<Finding>> {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;{records}ENDSEC;END-ISO-10303-21;"
    );
    let model = AnyModel::parse_with(text, &ReadOptions::default().schema(schema))?;
    let mut findings = model.validate().into_iter();
    Ok(findings.find(|it| it.severity == Severity::Error))
}

fn main() -> soundness::Result<()> {
    let trials = std::fs::read_to_string(std::env::args().nth(1).unwrap_or_default())?;
    for line in trials.lines() {
        let [from, to, files @ ..] = &Vec::from_iter(line.split('\t'))[..] else {
            continue;
        };
        let mut valid = 0;
        let mut broken = String::new();
        for records in files {
            if first_error(from, records)?.is_some() {
                continue;
            }
            valid += 1;
            if broken.is_empty()
                && let Some(error) = first_error(to, records)?
            {
                broken = format!("{records} {error}");
            }
        }
        println!("{valid}\t{broken}");
    }
    Ok(())
}
