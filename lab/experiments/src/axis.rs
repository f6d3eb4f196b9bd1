//! [`Axis`]: a varied parameter and its values, parsed from the argument of `--vary`.

use std::collections::HashSet;

use biotope_engine::params::{Spec, Value};
use biotope_engine::{CowStr, Result, Setup, quoted, refuse};

/// Maximum number of parameter combinations in a sweep.
pub(crate) const MAX_COMBINATIONS: u64 = 1_000_000;

/// A parameter that a sweep varies, with the values that it takes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The parameter's name.
    pub name: CowStr,
    /// The parameter's unit, which is empty for a pure number.
    pub unit: CowStr,
    /// The parameter's values, in the order given. A driver is stored as text.
    pub values: Vec<Value>,
}

impl Axis {
    /// Parses `KEY=a,b,c` or `KEY=FROM:TO:STEP`, and rejects any value that `setup` would reject. A
    /// value that contains a comma goes in double quotes.
    pub fn parse(text: &str, setup: &Setup) -> Result<Self> {
        let Some((name, values)) = text.split_once('=') else {
            refuse!("{} has no '='; write KEY=a,b,c or KEY=FROM:TO:STEP", quoted(text));
        };
        if name.trim().eq_ignore_ascii_case("seed") && setup.scene().find_param(name).is_err() {
            refuse!("the seed is no parameter; each of the --repeats has the next one");
        }
        let index = setup.scene().find_param(name)?;
        let spec = &setup.scene().specs()[index];
        let is_range = spec.limits.is_some()
            && values.contains(':')
            && !values.trim_start().starts_with(char::is_alphabetic)
            && !values.contains("sine:")
            && !values.contains("noise:");
        let values =
            if is_range { parse_range(values, spec)? } else { parse_list(values, index, setup)? };
        Ok(Self { name: spec.name.clone(), unit: spec.unit.clone(), values })
    }

    /// Returns the axis's values as numbers, or `None` if any is not a number.
    pub fn numbers(&self) -> Option<Vec<f64>> {
        self.values.iter().map(Value::as_number).collect()
    }
}

/// Expands `FROM:TO:STEP` into its values, including `TO` if a step lands on it.
fn parse_range(text: &str, spec: &Spec) -> Result<Vec<Value>> {
    let (name, shown) = (&spec.name, quoted(text));
    let number =
        |part: &str| part.trim().replace('_', "").parse().ok().filter(|n: &f64| n.is_finite());
    let numbers: Option<Vec<f64>> = text.split(':').map(number).collect();
    let Some(&[from, to, step]) = numbers.as_deref() else {
        refuse!("{name}: {shown} is no range; write FROM:TO:STEP in finite numbers, as in 0:5:0.5");
    };
    if step <= 0.0 {
        refuse!("{name}: the step of {shown} is {step}; it must be above zero");
    } else if to < from {
        refuse!("{name}: {shown} runs backward; FROM must not be above TO");
    }
    // The tolerance absorbs rounding error: 0.3 / 0.1 is slightly below 3.
    let count = ((to - from) / step + 1e-7).floor() + 1.0;
    if count > MAX_COMBINATIONS as f64 {
        refuse!("{name}: {shown} has {count:.3e} values; the limit is {MAX_COMBINATIONS}");
    }
    // Each value is the decimal that a person would write: 0.3, not 0.30000000000000004.
    let places = |number: f64| number.to_string().split_once('.').map_or(0, |(_, tail)| tail.len());
    let places = places(from).max(places(step));
    let value = |n: u32| format!("{:.places$}", (from + f64::from(n) * step).min(to));
    let values = (0..count as u32).map(|n| spec.accept(&value(n).into()));
    let values: Vec<Value> = values.collect::<Result<_>>()?;
    if values.windows(2).any(|pair| pair[0] == pair[1]) {
        refuse!("{name}: the step of {shown} is too small to tell its values apart");
    }
    Ok(values)
}

/// Parses a comma-separated list of distinct values for the parameter at `index`.
fn parse_list(text: &str, index: usize, setup: &Setup) -> Result<Vec<Value>> {
    let name = setup.scene().specs()[index].name.clone();
    let mut reader = csv::ReaderBuilder::new();
    // A value may contain line breaks, so NUL replaces them as the record terminator.
    reader.has_headers(false).terminator(csv::Terminator::Any(0));
    let Some(Ok(words)) = reader.from_reader(text.trim().as_bytes()).records().next() else {
        refuse!("{name} has no values; write {name}=a,b,c or {name}=FROM:TO:STEP");
    };
    let (mut values, mut seen) = (Vec::new(), HashSet::new());
    for word in &words {
        let mut trial = setup.clone();
        trial.set(&name, word)?;
        let value = trial.setting(index);
        if !seen.insert(value.to_string()) {
            refuse!("{name}: {} is listed twice; use --repeats for more runs", quoted(word));
        }
        values.push(value);
    }
    Ok(values)
}
