//! Words the notes that tell the user what was left out of a table. Each function returns an empty
//! string if there is nothing to report.

use std::collections::BTreeMap;

use biotope_engine::quoted;

use super::columns::{MAX_LISTED, listed};
use super::examples::Data;
use super::roles::Role;
use super::sheet::Content;

/// Describes the dropped rows, grouped by reason.
pub(super) fn dropped_rows(data: &Data) -> String {
    if data.dropped.is_empty() {
        return String::new();
    }
    let mut lines_by_fault: BTreeMap<&str, Vec<u32>> = BTreeMap::new();
    for (line, fault) in &data.dropped {
        lines_by_fault.entry(fault).or_default().push(*line);
    }
    let mut groups = Vec::from_iter(lines_by_fault);
    groups.sort_by_key(|(_, lines)| lines[0]);
    let is_cut =
        groups.len() > MAX_LISTED || groups.iter().any(|(_, lines)| lines.len() > MAX_LISTED);
    let sentences = groups.into_iter().map(|(fault, lines)| {
        let noun = if lines.len() == 1 { "Line" } else { "Lines" };
        format!("{noun} {}: {fault}", listed(lines.iter().map(u32::to_string).collect(), ", "))
    });
    let (dropped, all) = (data.dropped.len(), data.dropped.len() + data.rows.len());
    let rest = if is_cut { " The exported table lists them all." } else { "" };
    format!("{dropped} of {all} rows dropped. {}.{rest}", listed(sentences.collect(), ". "))
}

/// Lists the classes that have only one row. They are usually misspellings, or a sign that the
/// wrong label column was chosen.
pub(super) fn lone_classes(data: &Data) -> String {
    let is_lone = |class: u8| data.rows.iter().filter(|row| row.1 == class).take(2).count() == 1;
    let lone = (0..).zip(&data.classes).filter(|(class, _)| is_lone(*class));
    match listed(lone.map(|(_, name)| quoted(name)).collect(), ", ") {
        names if names.is_empty() => names,
        names => format!("Classes with only one row: {names}."),
    }
}

/// Lists the ignored columns, each with its reason.
pub(super) fn ignored_columns(content: &Content, roles: &[Role]) -> String {
    let reasons = roles.iter().enumerate().filter_map(|(column, role)| match role {
        // A separator at the end of every line makes such a column.
        Role::Ignored("is empty") if content.header[column].is_empty() => None,
        Role::Ignored(reason) => Some(format!("{} {reason}", content.names[column])),
        _ => None,
    });
    match listed(reasons.collect(), "; ") {
        reasons if reasons.is_empty() => reasons,
        reasons => format!("Columns left out: {reasons}."),
    }
}
