//! Tables on their way to and from Python, a column at a time.

use std::any::Any;

use biotope_engine::params::Value;
use biotope_engine::{Column, Table};
use biotope_experiments::UserTable;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::exception;

/// Each column's name, and its [`Numbers`] or a list of its texts.
pub type Columns = Vec<(String, Py<PyAny>)>;

/// A column of numbers whose memory NumPy takes over without a copy. The array keeps this object alive.
#[pyclass(frozen, module = "biotope._native")]
pub struct Numbers {
    /// The vector that owns the memory. Nothing in Rust reads it again.
    _cells: Box<dyn Any + Send + Sync>,
    address: usize,
    length: usize,
    /// NumPy's name for the type of each number.
    kind: &'static str,
}

#[pymethods]
impl Numbers {
    #[getter(__array_interface__)]
    fn array_interface<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (interface, is_read_only) = (PyDict::new(py), false);
        interface.set_item("version", 3)?;
        interface.set_item("shape", (self.length,))?;
        interface.set_item("typestr", self.kind)?;
        interface.set_item("data", (self.address, is_read_only))?;
        Ok(interface)
    }
}

fn numbers<T: Send + Sync + 'static>(
    py: Python<'_>,
    kind: &'static str,
    mut cells: Vec<T>,
) -> PyResult<Py<PyAny>> {
    let (address, length) = (cells.as_mut_ptr().expose_provenance(), cells.len());
    Numbers { _cells: Box::new(cells), address, length, kind }.into_py_any(py)
}

/// A missing number is NaN, so a column of integers that has any becomes one of floats, as `pandas.read_csv` has it.
pub fn to_python(py: Python<'_>, table: Table) -> PyResult<Columns> {
    let rows = table.rows();
    let convert = |column: Column| match column {
        Column::Whole(cells) if cells.iter().fold(0, |all, own| all | own) >> 63 == 1 => {
            numbers(py, "=u8", cells)
        }
        Column::Whole(cells) => numbers(py, "=i8", cells),
        Column::Signed(cells) => numbers(py, "=i8", cells),
        Column::Real(cells) => numbers(py, "=f4", cells),
        Column::Double(cells) => numbers(py, "=f8", cells),
        Column::OptionalSigned(cells) => match cells.iter().copied().collect::<Option<Vec<_>>>() {
            Some(all) => numbers(py, "=i8", all),
            None => numbers(
                py,
                "=f8",
                cells.iter().map(|cell| cell.map_or(f64::NAN, |whole| whole as f64)).collect(),
            ),
        },
        Column::OptionalDouble(cells) => {
            numbers(py, "=f8", cells.iter().map(|cell| cell.unwrap_or(f64::NAN)).collect())
        }
        Column::Text(cells) => cells.into_py_any(py),
        other => Vec::from_iter((0..rows).map(|row| other.cell(row).map(ToString::to_string)))
            .into_py_any(py),
    };
    table
        .columns
        .into_iter()
        .map(|(name, column)| Ok((name.into_owned(), convert(column)?)))
        .collect()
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
