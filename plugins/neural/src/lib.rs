//! Small neural networks: the [`Perceptron`], a feed-forward [`Network`] that can be trained or
//! evolved, a [`GraphNetwork`] whose topology [`Neat`] evolves, and [`Neuron`] entities that pass
//! pulses to one another. Only the neuron entities need [`NeuralPlugin`].
//!
//! ```
//! use biotope_neural::prelude::*;
//!
//! let mut app = App::new();
//! app.add_plugins((GamePlugin, NeuralPlugin));
//! let world = app.world_mut();
//! let [eye, leg] =
//!     [0.0, 100.0].map(|x| world.spawn((Neuron::default(), Position(vec2(x, 0.0)))).id());
//! let [from, to] = [eye, leg].map(|neuron| *world.get::<Id>(neuron).unwrap());
//! world.spawn(Connection::new(from, to, 1.0));
//! world.get_mut::<Neuron>(eye).unwrap().sum += 2.0;
//!
//! // In a running game, `GamePlugin` steps in each `FixedUpdate`.
//! (0..60).for_each(|_| world.run_schedule(Step));
//! assert_eq!(world.get::<Neuron>(leg).unwrap().firings, 1);
//! ```
//!
//! | feature | adds |
//! |---|---|
//! | `scenes`, by default | the lab's scenes, as `topic()`. A game can leave it out |
//! | `reflect` | `Reflect` for public components and resources |

#![cfg_attr(
    not(feature = "scenes"),
    allow(dead_code, reason = "some helpers serve only the scenes")
)]

mod activation;
mod diagram;
mod file;
mod graph;
mod layers;
mod neat;
mod network;
mod perceptron;
mod pulses;
#[cfg(feature = "scenes")]
mod scenes;
mod trainer;

pub use activation::Activation;
// For the derive macros, in a game that depends on this crate alone.
#[doc(hidden)]
pub use biotope_core::params;
pub use diagram::{draw_graph_network, draw_network};
pub use file::is_network_file;
pub use graph::{GraphNetwork, Response, Synapse};
pub use neat::{Neat, NeatGenome, NeatSettings, NeatSpecies};
pub use network::{Activity, Network};
pub use perceptron::Perceptron;
pub use pulses::{Connection, NeuralPlugin, Neuron, Pulse, Signals};
#[cfg(feature = "scenes")]
pub use scenes::topic;
pub use trainer::Trainer;

/// What a game usually needs, with [`biotope_core::prelude`].
pub mod prelude {
    #[doc(no_inline)]
    pub use biotope_core::prelude::*;

    pub use crate::{
        Activation, Activity, Connection, GraphNetwork, Neat, NeatGenome, NeatSettings, Network,
        NeuralPlugin, Neuron, Perceptron, Signals, Trainer,
    };
}
