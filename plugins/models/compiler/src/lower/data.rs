//! `read_table` and `read_grid`, and the rows of tables.
//!
//! Both give lists in the constant data, which cost no time to make and are no part of the state. A
//! row is only its index. Each column is laid out when it is first used, so the compiler knows
//! which are.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::rc::Rc;

use super::calls::Argument;
use super::lists::list;
use super::{Lowered, Lowering, Unit};
use crate::arguments::Call;
use crate::data::{Cells, Content, Dataset, Grid, Usage, attribute_name};
use crate::ir::{Op, Operand, Width};
use crate::layout::DATA;
use crate::mistake::suggestion;
use crate::types::{Type, Value};
use crate::words::Word;

/// Beyond this size, a float no longer holds every whole number.
const MAX_EXACT_INT: f64 = 9_007_199_254_740_992.0;

/// What one round of lowering has laid out of the data files.
#[derive(Default)]
pub(super) struct DataLayout {
    /// The list for each file, by its index.
    files: BTreeMap<usize, Value>,
    /// The list of cells for each column, by the indices of its file and itself.
    columns: BTreeMap<(usize, usize), Value>,
    /// The addresses of all those lists.
    addresses: Vec<Range<i64>>,
}

impl Unit {
    /// What the lowered code uses of each data file.
    pub fn data_usage(&self) -> Vec<Usage> {
        let usage = |(file, Dataset { name, content }): (usize, &Dataset)| {
            let Content::Table(table) = content else {
                return Usage { name: name.clone(), columns: None };
            };
            let used = self.data_layout.columns.keys().filter(|key| key.0 == file);
            let columns = BTreeSet::from_iter(used.map(|key| table.columns[key.1].name.clone()));
            Usage { name: name.clone(), columns: Some(columns) }
        };
        self.datasets.iter().enumerate().map(usage).collect()
    }

    /// The remarks on the columns that the lowered code uses.
    pub fn data_remarks(&self) -> impl Iterator<Item = &str> {
        self.data_layout.columns.keys().filter_map(|&(file, column)| {
            let Content::Table(table) = &self.datasets[file].content else { return None };
            table.columns[column].remark.as_deref()
        })
    }

    /// The word at a constant address in a data file's lists, which never change.
    pub(super) fn data_at(&self, width: Width, address: Operand, offset: u32) -> Option<Operand> {
        let address = address.as_int()?.checked_add(offset.into())?;
        self.data_layout.addresses.iter().find(|own| own.contains(&address))?;
        let bytes = self.program.data[address as usize - DATA as usize..].first_chunk()?;
        Some(match width {
            Width::Float => Operand::Float(f64::from_le_bytes(*bytes)),
            _ => Operand::Int(i64::from_le_bytes(*bytes)),
        })
    }

    /// Appends a list to the constant data.
    fn lay_out(&mut self, item: Type, words: impl Iterator<Item = u64>) -> Value {
        let data = &mut self.program.data;
        data.resize(data.len().next_multiple_of(8), 0);
        let start = i64::from(DATA) + data.len() as i64;
        data.extend(words.flat_map(u64::to_le_bytes));
        let end = i64::from(DATA) + data.len() as i64;
        self.data_layout.addresses.push(start..end);
        let count = (end - start) / item.item_bytes();
        list(item, start.into(), count.into())
    }

    /// Lays out numbers as the type `kind`, or as an optional one if any is missing.
    fn lay_out_numbers(&mut self, numbers: &[f64], kind: Type) -> Value {
        let is_float = kind == Type::Float;
        let word = |&number: &f64| match is_float && !number.is_nan() {
            true => number.to_bits(),
            false => (number as i64).cast_unsigned(),
        };
        if !numbers.iter().any(|number| number.is_nan()) {
            return self.lay_out(kind, numbers.iter().map(word));
        }
        let words = numbers.iter().flat_map(|number| [u64::from(!number.is_nan()), word(number)]);
        self.lay_out(Type::Optional(kind.into()), words)
    }

    fn lay_out_grid(&mut self, grid: &Grid) -> Value {
        let kind = if grid.is_continuous { Type::Float } else { number_type(&grid.values) };
        let all = self.lay_out_numbers(&grid.values, kind);
        let start = all.words[1].bits().unwrap_or(0);
        let item_bytes = all.kind.item().map_or(8, |item| item.item_bytes() as u64);
        let row = |first| [0, start + first as u64 * item_bytes, grid.columns as u64];
        self.lay_out(all.kind, (0..grid.values.len()).step_by(grid.columns).flat_map(row))
    }
}

fn number_type(numbers: &[f64]) -> Type {
    let is_whole = |own: &f64| own.is_nan() || (own.fract() == 0.0 && own.abs() <= MAX_EXACT_INT);
    if numbers.iter().all(is_whole) { Type::Int } else { Type::Float }
}

impl<'a> Lowering<'a, '_> {
    /// Lowers a call of `word`, which is `read_table` or `read_grid`.
    pub(super) fn read_data(&mut self, word: &Word, call: Call<'a, Argument>) -> Lowered<Value> {
        let ([name], _) = call.bind_word(word)?;
        let (datasets, is_table) = (Rc::clone(&self.unit.datasets), word.name() == "read_table");
        let is_wanted = |own: &Dataset| {
            self.unit.text(&name.value) == Some(&own.name)
                && matches!(own.content, Content::Table(_)) == is_table
        };
        let Some(file) = datasets.iter().position(is_wanted) else {
            return self.refuse(format!(
                "the file's name must be written out here, in quotes, as in {}(\"data.csv\")",
                word.name()
            ));
        };
        if !self.unit.data_layout.files.contains_key(&file) {
            let value = match &datasets[file].content {
                Content::Table(table) => self.unit.lay_out(Type::Row(file), 0..table.rows as u64),
                Content::Grid(grid) => self.unit.lay_out_grid(grid),
            };
            self.unit.data_layout.files.insert(file, value);
        }
        Ok(self.unit.data_layout.files[&file].clone())
    }

    /// The cell under a heading, in the row with this index of the table `file`.
    pub(super) fn cell(&mut self, file: usize, row: Operand, heading: &str) -> Lowered<Value> {
        let cells = self.column(file, heading)?;
        // A model variable may hold a row that has come from a save, or from another table before
        // an edit.
        let is_inside = self.op(Op::LessUnsigned, [row, cells.words[2]]);
        self.require(is_inside, "the table has no such row")?;
        let kind = cells.kind.item().unwrap_or(Type::Undefined);
        let offset = self.op(Op::Multiply, [row, kind.item_bytes().into()]);
        let address = self.op(Op::Add, [cells.words[1], offset]);
        self.load_item(&kind, Operand::Int(0), address, 0)
    }

    /// The list of the cells under a heading.
    fn column(&mut self, file: usize, heading: &str) -> Lowered<Value> {
        let (datasets, wanted) = (Rc::clone(&self.unit.datasets), attribute_name(heading));
        let Dataset { name, content: Content::Table(table) } = &datasets[file] else {
            unreachable!("only a table has rows");
        };
        let names = || table.columns.iter().map(|own| &*own.name).filter(|own| !own.is_empty());
        let Some(column) = table.columns.iter().position(|own| own.name == wanted) else {
            let listed = Vec::from_iter(names().take(20)).join(", ");
            let guess = Some(suggestion(&wanted, names())).filter(|guess| !guess.is_empty());
            let advice = guess.unwrap_or(format!("; its header has {listed}"));
            return self.refuse(format!("{name} has no column '{heading}'{advice}"));
        };
        if !self.unit.data_layout.columns.contains_key(&(file, column)) {
            let cells = match &table.columns[column].cells {
                Ok(Cells::Numbers(all)) => self.unit.lay_out_numbers(all, number_type(all)),
                Ok(Cells::Truths(all)) => self.unit.lay_out_numbers(all, Type::Bool),
                Ok(Cells::Texts(all)) => {
                    let words = Vec::from_iter(all.iter().map(|text| self.unit.intern(text)));
                    self.unit.lay_out(Type::Text, words.into_iter().map(i64::cast_unsigned))
                }
                Err(flaw) => return self.refuse(flaw),
            };
            self.unit.data_layout.columns.insert((file, column), cells);
        }
        Ok(self.unit.data_layout.columns[&(file, column)].clone())
    }
}
