//! Tables on their way to and from Python, a column at a time.

use biotope_engine::params::Value;
use biotope_engine::{Column, Table};
use biotope_experiments::UserTable;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::errors::exception;

/// Each column's name, and either a NumPy type with the bytes of its numbers, or `str` with a list of texts.
pub type Columns = Vec<(String, &'static str, Py<PyAny>)>;

/// A missing number is NaN, so a column of integers that has any becomes one of floats, as `pandas.read_csv` has it.
pub fn to_python(py: Python<'_>, table: Table) -> PyResult<Columns> {
    fn numbers<T: bytemuck::NoUninit>(
        py: Python<'_>,
        kind: &'static str,
        cells: &[T],
    ) -> (&'static str, Py<PyAny>) {
        (kind, PyByteArray::new(py, bytemuck::cast_slice(cells)).into_any().unbind())
    }
    let floats = |cells: &mut dyn Iterator<Item = Option<f64>>| {
        numbers(py, "f8", &Vec::from_iter(cells.map(|cell| cell.unwrap_or(f64::NAN))))
    };
    let rows = table.rows();
    let convert = |(name, column): (biotope_engine::CowStr, Column)| {
        let (kind, data) = match column {
            Column::Whole(cells) => numbers(
                py,
                if cells.iter().fold(0, |all, own| all | own) >> 63 == 0 { "i8" } else { "u8" },
                &cells,
            ),
            Column::Signed(cells) => numbers(py, "i8", &cells),
            Column::Real(cells) => numbers(py, "f4", &cells),
            Column::Double(cells) => numbers(py, "f8", &cells),
            Column::OptionalSigned(cells) => {
                match cells.iter().copied().collect::<Option<Vec<_>>>() {
                    Some(all) => numbers(py, "i8", &all),
                    None => {
                        floats(&mut cells.into_iter().map(|cell| cell.map(|whole| whole as f64)))
                    }
                }
            }
            Column::OptionalDouble(cells) => floats(&mut cells.into_iter()),
            Column::Text(cells) => ("str", cells.into_py_any(py)?),
            other => (
                "str",
                Vec::from_iter((0..rows).map(|row| other.cell(row).map(ToString::to_string)))
                    .into_py_any(py)?,
            ),
        };
        Ok((name.into_owned(), kind, data))
    };
    table.columns.into_iter().map(convert).collect()
}

/// A parameter's value, or a cell of a user's table.
#[derive(FromPyObject, IntoPyObject)]
pub enum Scalar {
    Bool(bool),
    Int(i64),
    Large(u64),
    Float(f64),
    Text(String),
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Bool(truth) => Self::Bool(truth),
            Scalar::Int(whole) => Self::Int(whole),
            Scalar::Large(whole) => Self::Text(whole.to_string()),
            Scalar::Float(real) if real.is_nan() => "".into(),
            Scalar::Float(real) => Self::Float(real),
            Scalar::Text(text) => Self::Text(text),
        }
    }
}

impl From<Value> for Scalar {
    fn from(value: Value) -> Self {
        match value {
            Value::Bool(truth) => Self::Bool(truth),
            Value::Int(whole) => Self::Int(whole),
            Value::Float(real) => Self::Float(real),
            other => Self::Text(other.to_string()),
        }
    }
}

pub fn from_python(columns: Vec<(String, Vec<Scalar>)>) -> PyResult<UserTable> {
    let columns = columns
        .into_iter()
        .map(|(name, cells)| (name, cells.into_iter().map(Value::from).collect()));
    UserTable::new(columns.collect()).map_err(exception)
}
