//! The report for other programs.

use std::io::{self, Write};

use serde_json::{Map, Value, json};

use super::Report;
use super::tables::source;
use crate::element::{Element, Part};
use crate::totals::{Sum, Total};

impl Report<'_> {
    /// Each element is on a line of its own, and only one is held as a tree at a time.
    pub(super) fn json(&self) -> io::Result<Vec<u8>> {
        let takeoff = self.takeoff;
        let gaps = takeoff.gaps();
        let missing = json!({
            "no_volume": gaps.no_volume,
            "only_stated": gaps.only_stated,
            "no_material": gaps.no_material,
            "no_density": gaps.no_density,
            "differing": gaps.differing,
            "repeated": gaps.repeated,
        });
        let mut out = Vec::new();
        write!(
            out,
            "{{\"models\":{},\n\"missing\":{missing},\n\"warnings\":{}",
            json!(takeoff.models),
            json!(self.warnings)
        )?;
        write_list(
            &mut out,
            "totals",
            takeoff.totals(self.keys).iter().map(|it| self.total(it)),
        )?;
        write_list(&mut out, "elements", takeoff.elements.iter().map(counted))?;
        write_list(
            &mut out,
            "counted_elsewhere",
            takeoff.counted_elsewhere.iter().map(element),
        )?;
        writeln!(out, "}}")?;
        Ok(out)
    }

    fn total(&self, total: &Total) -> Value {
        let keys = self.keys.iter().zip(&total.keys);
        let mut fields: Map<_, _> = keys
            .map(|(key, value)| (key.to_string(), json!(value)))
            .collect();
        fields.insert("elements".to_owned(), json!(total.elements));
        let sums: [(&str, Sum); 5] = [
            ("volume", total.volume),
            ("area", total.area),
            ("length", total.length),
            ("mass", total.mass),
            ("carbon", total.carbon),
        ];
        fields.extend(sums.map(|(name, sum)| (name.to_owned(), json!(sum.known))));
        let partial = sums.iter().filter(|it| it.1.is_partial());
        fields.insert("partial".to_owned(), partial.map(|it| it.0).collect());
        fields.into()
    }
}

fn write_list(
    out: &mut Vec<u8>,
    name: &str,
    members: impl Iterator<Item = Value>,
) -> io::Result<()> {
    write!(out, ",\n\"{name}\":[")?;
    for (position, member) in members.enumerate() {
        out.extend(if position == 0 { &b"\n"[..] } else { b",\n" });
        serde_json::to_writer(&mut *out, &member)?;
    }
    write!(out, "]")
}

fn element(element: &Element) -> Value {
    json!({
        "model": element.model,
        "instance": element.instance,
        "entity": element.entity,
        "global_id": element.global_id,
        "name": element.name,
        "storey": element.storey,
        "type": element.type_name,
        "classifications": element.classifications,
        "measured": element.measured.as_ref().ok(),
        "unmeasured": element.measured.as_ref().err().map(ToString::to_string),
        "stated": element.stated,
    })
}

fn counted(row: &Element) -> Value {
    let mut fields = element(row);
    fields["volume"] = json!(row.volume());
    fields["source"] = json!(source(row));
    fields["sharing"] = json!(row.sharing.to_string());
    fields["parts"] = row.parts.iter().map(part).collect();
    fields["notes"] = json!(row.notes);
    fields
}

fn part(part: &Part) -> Value {
    json!({
        "material": part.material,
        "air_gap": part.is_air_gap,
        "volume": part.volume,
        "area": part.area,
        "length": part.length,
        "density": part.density,
        "mass": part.mass,
        "carbon": part.carbon,
    })
}
