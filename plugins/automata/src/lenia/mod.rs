//! Lenia: Life with smooth states, space and time.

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

/// Runs the [`Field`] resource, if there is one, by the rule of the [`Species`].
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
