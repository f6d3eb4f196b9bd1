//! Bert Chan's Lenia, a generalisation of Life to continuous states, space and time.
//!
//! Each step convolves the `Field` with the kernels of a `Species`, maps the results through growth
//! functions, and adds the growth to the cells.

mod convolver;
mod field;
pub(crate) mod kernels;
mod lanes;
pub(crate) mod species;
mod stepper;
#[cfg(test)]
mod tests;

use biotope_core::Halt;
use biotope_core::prelude::*;
pub use field::Field;
pub use species::{GrowthShape, KernelShape, Species};

/// The longest side of a field, and the largest radius of a kernel, in cells.
const MAX_SIDE: usize = 8192;

/// Advances the [`Field`] resource, if there is one, by the rule in the [`Species`] resource.
///
/// ```
/// use biotope_automata::prelude::*;
///
/// let mut field = Field::new(64, 64)?;
/// field.cells_mut().fill(1.0);
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, LeniaPlugin)).insert_resource(field);
/// app.world_mut().run_schedule(Step);
///
/// // A full field is overcrowded, so every cell fades by a tenth.
/// assert!((app.world().resource::<Field>().cells()[0] - 0.9).abs() < 1e-4);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Clone)]
pub struct LeniaPlugin;

impl Plugin for LeniaPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Species>()
            .add_sliders::<Species>()
            .save_resource::<Field>("lenia-field")
            .add_systems(Step, advance.in_set(Stage::Interact));
        biotope_core::register_types!(app, Field, Species);
    }
}

fn advance(
    mut field: If<ResMut<Field>>,
    species: Res<Species>,
    workers: Res<Workers>,
    mut halt: ResMut<Halt>,
) {
    halt.report(field.advance(&species, &workers));
}
