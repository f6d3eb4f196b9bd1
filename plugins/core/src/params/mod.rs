//! Parameters, declared once on a struct.
//!
//! ```
//! use biotope_core::prelude::*;
//!
//! #[derive(Resource, Params, Clone)]
//! #[params(group = "Weather")]
//! struct Wind {
//!     /// How hard it blows.
//!     #[param(default = 0.1, limits = 0.0..=10.0, slider = 0.0..=1.0, unit = "units/step²")]
//!     strength: f32,
//! }
//!
//! assert_eq!(Wind::default().strength, 0.1);
//! ```
//!
//! The inspector, `--set`, recipes, validation and `describe` all follow from that declaration.
//! Systems read `Res<Wind>`.

mod spec;
mod tunable;
mod value;

use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;
pub use spec::{Control, Spec};
pub use tunable::{AddSliders, Tunable, Tunables, Tuner};
pub use value::{Kind, ParamType, Value};

/// A resource whose fields are parameters. Derive it.
pub trait Params: Resource + Component<Mutability = Mutable> + Clone {
    /// The parameters, with this value's fields as their defaults.
    fn fields(&self) -> Vec<Field<Self>>;
}

/// One parameter of `P`, and the way to write it.
pub struct Field<P> {
    spec: Spec,
    write: fn(&mut P, &Value),
}

impl<P> Field<P> {
    /// `write` is given only values that `spec` accepts.
    pub fn new(spec: Spec, write: fn(&mut P, &Value)) -> Self {
        Self { spec, write }
    }

    /// Its declaration.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Its declaration, and the function that writes it.
    pub fn into_parts(self) -> (Spec, fn(&mut P, &Value)) {
        (self.spec, self.write)
    }
}
