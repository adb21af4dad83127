//! Tables of factors, as people save them.

use ifc_takeoff::{Factors, Format, Takeoff};

use crate::{model, product};

/// 8 m³ of one material.
fn with_factors(material: &str, factors: &Factors) -> Takeoff {
    let records = format!(
        "#30=IFCMATERIAL('{material}',$,$);#31=IFCRELASSOCIATESMATERIAL(@,$,$,(#100),#30);"
    );
    Takeoff::of(
        &model(&(product(100, "IFCWALL", "$", "#7") + &records)),
        "test",
        factors,
    )
}

fn mass_and_carbon(material: &str, table: &[u8]) -> [Option<f64>; 2] {
    let takeoff = with_factors(material, &Factors::parse(table).unwrap());
    let part = &takeoff.elements[0].parts[0];
    [part.mass, part.carbon]
}

#[test]
fn one_table_is_read_alike_in_every_form() {
    let utf16: Vec<_> = "\u{feff}Material\tDensity\tCO₂e/kg\r\nBéton\t2400\t0.125"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let mut book = rust_xlsxwriter::Workbook::new();
    book.add_worksheet().write(0, 0, "Notes").unwrap();
    let sheet = book.add_worksheet();
    sheet
        .write_row(2, 1, ["Material", "Density", "kg CO2e per kg"])
        .unwrap();
    sheet
        .write(3, 1, "Béton")
        .unwrap()
        .write_row(3, 2, [2400.0, 0.125])
        .unwrap();
    let forms: [&[u8]; 8] = [
        "Material,Density (kg/m3),kg CO2e per kg,kg CO2e per m3\nBéton,2400,0.125,\n".as_bytes(),
        "\u{feff}sep=;\r\nOur factors;;\r\n\r\nname;density;GWP [kg CO2e/kg]\r\n BÉTON ;2.400;0,125\r\n;;\r\n".as_bytes(),
        b"Material;Density;kg CO2e/m\xB3\rB\xE9ton;2 400,0;300",
        "Material,Density,Carbon factor,Unit\n\"Béton\",\"2,400.0\",300,m³".as_bytes(),
        "Pattern,Density,CO2e/kg\nb?t*,2400,0.125\n*,1,1".as_bytes(),
        "Material ID,Material,Density,CO2e/kg\n1,*,1,1\n2,Béton,2400,0.125".as_bytes(),
        &utf16,
        &book.save_to_buffer().unwrap(),
    ];
    for form in forms {
        assert_eq!(
            mass_and_carbon("Béton", form),
            [Some(19200.0), Some(2400.0)],
            "{}",
            String::from_utf8_lossy(form)
        );
    }
    assert_eq!(
        mass_and_carbon("Oak", b"Material,CO2e/m3\nOak,-700"),
        [None, Some(-5600.0)]
    );
    assert_eq!(
        mass_and_carbon("Oak", b"Material,CO2e/kg\nOak,1"),
        [None, None]
    );
}

#[test]
fn what_could_be_misread_is_refused_at_its_row() {
    let cases = [
        (
            "Material;Density\nA;1.800",
            "row 2: \"1.800\" may have decimals or thousands",
        ),
        (
            "Material,Density\nA,1\nB,heavy",
            "row 3: \"heavy\" is no number",
        ),
        ("Material,Density\nA,1800,5", "row 2: it has more figures"),
        ("Material,Density\nA,0", "row 2: a density cannot be 0"),
        ("Material,Density\nA,1\na,2", "row 3: an earlier row"),
        (
            "Material,Density\n,1",
            "row 2: it has figures, and no material",
        ),
        (
            "Material,CO2e/kg,CO2e/m3\nA,1,2",
            "row 2: it has a factor both",
        ),
        ("Material,CO2e\nA,1", "row 1: the carbon column must say"),
        (
            "Material,Density (g/cm3)\nA,1",
            "row 1: column 2 must be in kg",
        ),
        ("A,1800", "no row is a heading"),
    ];
    for (table, start) in cases {
        let message = Factors::parse(table.as_bytes()).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn the_empty_table_can_be_filled_in_and_read() {
    let takeoff = with_factors("=1+1", &Factors::default());
    assert_eq!(
        Factors::parse(&takeoff.empty_factors(Format::Xlsx).unwrap()),
        Ok(Factors::default())
    );
    let empty = String::from_utf8(takeoff.empty_factors(Format::Csv).unwrap()).unwrap();
    let filled = empty.replace("'=1+1,,,", "'=1+1,100,,5\nTypo,1,,");
    assert_eq!(
        mass_and_carbon("=1+1", filled.as_bytes()),
        [Some(800.0), Some(40.0)]
    );
    assert_eq!(
        Factors::parse(filled.as_bytes())
            .unwrap()
            .unused(takeoff.materials()),
        ["Typo"]
    );
}
