//! Tables for spreadsheets, in which a model's text must never become a formula.

use std::io;

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use super::tables::{Cell, Table};

/// The most characters that a cell of a workbook holds.
const LONGEST_TEXT: usize = 32_767;

pub fn csv(table: &Table) -> io::Result<Vec<u8>> {
    // Without this mark, Excel does not take the file for UTF-8.
    let mut writer = csv::Writer::from_writer("\u{feff}".as_bytes().to_vec());
    writer.write_record(&table.heading)?;
    for row in &table.rows {
        writer.write_record(row.iter().map(|cell| {
            match cell {
                Cell::Text(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => {
                    format!("'{text}")
                }
                // To 12 digits, which hides the rounding of sums.
                Cell::Figure { value, .. } => format!("{value:.11e}")
                    .parse()
                    .unwrap_or(*value)
                    .to_string(),
                other => other.shown(),
            }
        }))?;
    }
    writer.into_inner().map_err(|it| it.into_error())
}

pub fn xlsx(tables: &[Table]) -> io::Result<Vec<u8>> {
    let mut book = Workbook::new();
    for table in tables {
        fill(book.add_worksheet(), table).map_err(io::Error::other)?;
    }
    book.save_to_buffer().map_err(io::Error::other)
}

fn fill(sheet: &mut Worksheet, table: &Table) -> Result<(), XlsxError> {
    let by_decimals =
        ["#,##0", "#,##0.0", "#,##0.00", "#,##0.000"].map(|it| Format::new().set_num_format(it));
    sheet.set_name(table.title)?;
    sheet.write_row_with_format(0, 0, &table.heading, &Format::new().set_bold())?;
    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell {
                Cell::Figure {
                    value, decimals, ..
                } => {
                    sheet.write_number_with_format(row, column, *value, &by_decimals[*decimals])?
                }
                Cell::Blank => continue,
                other => sheet.write_string(row, column, fitted(other.shown()))?,
            };
        }
    }
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(
        0,
        0,
        table.rows.len() as u32,
        table.heading.len() as u16 - 1,
    )?;
    sheet.set_autofit_max_width(420).autofit();
    Ok(())
}

fn fitted(text: String) -> String {
    match text.char_indices().nth(LONGEST_TEXT - 1) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}
