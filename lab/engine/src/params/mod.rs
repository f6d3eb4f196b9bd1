//! Scene parameters, and the [`Driver`]s that vary them over time.
//!
//! Parameters are declared as the fields of a struct. See [`biotope_core::params`], whose main
//! types are re-exported here.

mod driver;

pub use biotope_core::params::{
    AddSliders, Control, Field, Kind, ParamType, Params, Spec, Tunable, Value,
};
pub use driver::{Driver, Wave};
