//! The names of the columns in a sweep's table and summary.
//!
//! A model may give a parameter or a metric any name, including `step` or `runs`. The fixed columns
//! always keep their names. A clashing parameter gets the suffix `_param`, and a clashing metric
//! `_end`.

use biotope_export::distinct_name;

use crate::Sweep;

/// The fixed column names: six of the table, and then two of the summary.
const FIXED: [&str; 8] = ["run", "seed", "step", "digest", "failure", "sweep", "runs", "failed"];

/// The suffixes of the statistics that the summary has for each measure.
pub(crate) const FIGURES: [&str; 4] = ["mean", "sd", "low", "high"];

impl Sweep {
    /// The column names of the sweep's table. They are all different.
    pub fn header(&self) -> Vec<String> {
        let fixed = |names: [&str; 2]| names.map(String::from);
        let parts = [
            &fixed(["run", "seed"])[..],
            &self.key_columns(),
            &["step".to_owned()],
            &Vec::from_iter(self.ending_column()),
            &["digest".to_owned()],
            &self.reading_columns(),
            &Vec::from_iter(self.series.columns()),
            &fixed(["failure", "sweep"]),
        ];
        parts.concat()
    }

    fn ending_column(&self) -> Option<String> {
        self.records_endings().then(|| "ended_by".to_owned())
    }

    /// The column name of each varied parameter, in both the table and the summary.
    pub fn key_columns(&self) -> Vec<String> {
        let measures = std::iter::once("step").chain(self.readings().iter().map(|name| &**name));
        let figures = measures.flat_map(|name| FIGURES.map(|figure| format!("{name}_{figure}")));
        let mut taken = Vec::from_iter(
            FIXED.map(String::from).into_iter().chain(figures).chain(self.ending_column()),
        );
        let keys = self.axes().iter();
        keys.map(|axis| distinct_name(&axis.name, "_param", &mut taken)).collect()
    }

    /// The column name of each of the [readings](Self::readings) in the table.
    pub(crate) fn reading_columns(&self) -> Vec<String> {
        let in_table = FIXED[..6].iter().map(|&name| name.to_owned());
        let mut taken =
            Vec::from_iter(in_table.chain(self.key_columns()).chain(self.ending_column()));
        self.readings().iter().map(|name| distinct_name(name, "_end", &mut taken)).collect()
    }
}
