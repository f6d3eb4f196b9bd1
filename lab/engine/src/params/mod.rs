//! Parameters, declared once on a struct as [`biotope_core::params`] shows, and the drivers that
//! move them.

mod driver;

pub use biotope_core::params::{
    AddSliders, Control, Field, Kind, ParamType, Params, Spec, Tunable, Value,
};
pub use driver::{Driver, Wave};
