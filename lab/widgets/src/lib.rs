//! The egui controls for parameters, which the lab's window and a game's inspector share.
//!
//! ```
//! use biotope_core::params::{Spec, Value};
//!
//! fn edit(ui: &mut egui::Ui, spec: &Spec, value: &mut Value) {
//!     let edited = biotope_widgets::param_row(ui, spec, value);
//!     if let Some(Ok(accepted)) = edited.map(|new| spec.accept(&new)) {
//!         *value = accepted;
//!     }
//! }
//! ```

mod control;
mod fields;
mod number;
mod slider;
mod touch;

pub use control::{NUMBER_WIDTH, ROW_HEIGHT, control, name_cell, name_cell_of, param_row};
pub use fields::{checkbox, list_height, number_text, text_field, title};
pub use number::number_field;
