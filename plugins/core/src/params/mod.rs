//! User-adjustable parameters, declared once as the fields of a resource.
//!
//! `#[derive(Params)]` generates a [`Spec`] for each field from its `#[param(...)]` attribute and
//! its doc comment. The lab uses these specs for its inspector, the `--set` option, recipes,
//! validation and the `describe` command. Systems read the parameters as an ordinary resource, here
//! `Res<Wind>`. To expose the fields of a component in a game's inspector, see [`Tunable`].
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

mod spec;
mod tunable;
mod value;

use bevy_ecs::component::Mutable;
use bevy_ecs::prelude::*;
pub use spec::{Control, Spec};
pub use tunable::{AddSliders, Tunable, Tunables, Tuner};
pub use value::{Kind, ParamType, Value};

/// A resource whose fields are parameters. Implement it with `#[derive(Params)]`.
pub trait Params: Resource + Component<Mutability = Mutable> + Clone {
    /// Returns a [`Field`] for each parameter, with the value in `self` as the spec's default.
    fn fields(&self) -> Vec<Field<Self>>;
}

/// A parameter of the resource `P`: its [`Spec`], and a setter for the underlying struct field.
pub struct Field<P> {
    spec: Spec,
    write: fn(&mut P, &Value),
}

impl<P> Field<P> {
    /// Pairs a spec with its setter. `write` is only called with values that [`Spec::accept`] has
    /// returned.
    pub fn new(spec: Spec, write: fn(&mut P, &Value)) -> Self {
        Self { spec, write }
    }

    /// Returns the parameter's declaration.
    pub fn spec(&self) -> &Spec {
        &self.spec
    }

    /// Splits the field into its declaration and its setter.
    pub fn into_parts(self) -> (Spec, fn(&mut P, &Value)) {
        (self.spec, self.write)
    }
}
