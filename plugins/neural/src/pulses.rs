//! Integrate-and-fire neurons as entities, and the plugin that passes pulses between them.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// Arriving pulses clamp a neuron's sum to this magnitude, so that a feedback loop stays finite.
const MAX_SUM: f32 = 1000.0;

/// Remaining distance below which a pulse counts as arrived, in world units.
const ARRIVAL_DISTANCE: f32 = 1.0;

/// The share of a neuron's glow that is left after a step.
const GLOW_DECAY: f32 = 0.9;

/// Fires [`Neuron`]s, and moves pulses along [`Connection`]s.
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(NeuralPlugin);
/// let world = app.world_mut();
/// let neuron = world.spawn(Neuron::default()).id();
/// world.get_mut::<Neuron>(neuron).unwrap().sum = 1.5;
/// world.run_schedule(Step);
/// // The sum was above the default threshold of 1, so the neuron fired and reset.
/// let neuron = world.get::<Neuron>(neuron).unwrap();
/// assert_eq!((neuron.firings, neuron.sum), (1, 0.0));
/// ```
#[derive(Clone)]
pub struct NeuralPlugin;

impl Plugin for NeuralPlugin {
    fn build(&self, app: &mut App) {
        app.require_plugin(CorePlugin)
            .init_resource::<Signals>()
            .add_sliders::<Signals>()
            .save_component::<Neuron>("neuron")
            .save_component::<Connection>("connection")
            .add_systems(Step, transmit.in_set(Stage::Interact));
        biotope_core::register_types!(
            app,
            Neuron,
            Connection,
            Signals,
            crate::GraphNetwork,
            crate::Neat,
            crate::NeatSettings,
            crate::Network,
            crate::Perceptron
        );
    }
}

/// The firing threshold of all neurons, and the speed of their pulses.
#[derive(Resource, Params, Debug, Clone)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Resource, Default))]
#[params(group = "Neurons")]
#[non_exhaustive]
pub struct Signals {
    /// A neuron fires when its sum is above this.
    #[param(default = 1.0, limits = 0.0..=100.0, slider = 0.0..=3.0)]
    pub threshold: f32,
    /// The share of the remaining way that a pulse covers in a step.
    #[param(default = 0.1, limits = 0.01..=1.0, slider = 0.01..=0.5)]
    pub easing: f32,
}

/// An integrate-and-fire neuron. It accumulates the pulses that arrive. When the sum exceeds
/// [`Signals::threshold`], it sends that sum along its outgoing connections and resets to 0.
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(NeuralPlugin);
/// let world = app.world_mut();
/// let neuron = world.spawn(Neuron::default()).id();
/// // A single input of 0.75 stays below the threshold, but two add up to exceed it.
/// for expected in [0, 1] {
///     world.get_mut::<Neuron>(neuron).unwrap().sum += 0.75;
///     world.run_schedule(Step);
///     assert_eq!(world.get::<Neuron>(neuron).unwrap().firings, expected);
/// }
/// ```
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
#[non_exhaustive]
pub struct Neuron {
    /// The input accumulated since the neuron last fired. Add to it to stimulate the neuron.
    pub sum: f32,
    /// Brightness for drawing: 1 in a step in which the neuron fires, and then decaying to 0.
    pub glow: f32,
    /// The number of times that the neuron has fired.
    pub firings: u64,
}

/// A directed, weighted link that carries pulses between two [`Neuron`]s. It is inactive while
/// either neuron is missing.
///
/// ```
/// use biotope_neural::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins(NeuralPlugin);
/// let world = app.world_mut();
/// let neurons = [(); 2].map(|()| world.spawn(Neuron::default()).id());
/// let [from, to] = neurons.map(|neuron| *world.get::<Id>(neuron).unwrap());
/// let link = world.spawn(Connection::new(from, to, 0.25)).id();
/// world.get_mut::<Neuron>(neurons[0]).unwrap().sum = 2.0;
/// world.run_schedule(Step);
/// assert_eq!(world.get::<Connection>(link).unwrap().pulses[0].value, 0.5);
/// ```
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Connection {
    /// The neuron that sends.
    pub from: Id,
    /// The neuron that receives.
    pub to: Id,
    /// Factor by which the sender's sum is multiplied to give a pulse's value.
    pub weight: f32,
    /// The pulses in flight, oldest first.
    pub pulses: Vec<Pulse>,
}

impl Connection {
    /// Creates a connection with no pulses in flight.
    pub fn new(from: Id, to: Id, weight: f32) -> Self {
        Self { from, to, weight, pulses: Vec::new() }
    }
}

/// A value on its way along a [`Connection`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub struct Pulse {
    /// The amount that the pulse adds to the receiver's sum on arrival.
    pub value: f32,
    /// The fraction of the connection's length still to travel, from 1 down to 0.
    pub remaining: f32,
}

/// A working copy of one neuron's state during a step.
struct NeuronState {
    id: Id,
    entity: Entity,
    position: Vec2,
    sum: f32,
}

/// Advances and delivers the pulses in flight, and then fires the neurons above the threshold.
/// Connections are visited in order of `Id`, so that sums do not depend on query order.
fn transmit(
    mut neurons: Query<(&Id, Entity, &Position, &mut Neuron)>,
    mut connections: Query<(&Id, Entity, &mut Connection)>,
    signals: Res<Signals>,
    mut states: Local<Vec<NeuronState>>,
    mut links: Local<Vec<(Id, Entity, usize, usize)>>,
) {
    states.clear();
    states.extend(neurons.iter().map(|(&id, entity, position, neuron)| NeuronState {
        id,
        entity,
        position: position.0,
        sum: neuron.sum,
    }));
    states.sort_unstable_by_key(|state| state.id);
    let index_of = |id: Id| states.binary_search_by_key(&id, |state| state.id).ok();
    links.clear();
    links.extend(connections.iter().filter_map(|(&id, entity, connection)| {
        Some((id, entity, index_of(connection.from)?, index_of(connection.to)?))
    }));
    links.sort_unstable();

    for &(_, entity, from, to) in &*links {
        let Ok((.., mut connection)) = connections.get_mut(entity) else { continue };
        let length = states[from].position.distance(states[to].position);
        connection.pulses.retain_mut(|pulse| {
            pulse.remaining *= 1.0 - signals.easing;
            let has_arrived = pulse.remaining * length < ARRIVAL_DISTANCE;
            if has_arrived {
                states[to].sum = (states[to].sum + pulse.value).clamp(-MAX_SUM, MAX_SUM);
            }
            !has_arrived
        });
    }
    let fires = |state: &NeuronState| state.sum > signals.threshold;
    for &(_, entity, from, _) in links.iter().filter(|link| fires(&states[link.2])) {
        let Ok((.., mut connection)) = connections.get_mut(entity) else { continue };
        let value = states[from].sum * connection.weight;
        connection.pulses.push(Pulse { value, remaining: 1.0 });
    }
    for state in &*states {
        let Ok((.., mut neuron)) = neurons.get_mut(state.entity) else { continue };
        let glow = if neuron.glow > 0.01 { neuron.glow * GLOW_DECAY } else { 0.0 };
        (neuron.sum, neuron.glow) = if fires(state) { (0.0, 1.0) } else { (state.sum, glow) };
        neuron.firings = neuron.firings.saturating_add(fires(state).into());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two neurons 100 apart, and a connection from the first to the second.
    fn pair(weight: f32) -> (App, [Entity; 3]) {
        let mut app = App::new();
        app.add_plugins(NeuralPlugin);
        let world = app.world_mut();
        let [from, to] =
            [0.0, 100.0].map(|x| world.spawn((Neuron::default(), Position(Vec2::X * x))).id());
        let link = world.spawn(Connection::new(Id(0), Id(1), weight)).id();
        (app, [from, to, link])
    }

    fn feed_and_step(app: &mut App, neuron: Entity, amount: f32) {
        app.world_mut().get_mut::<Neuron>(neuron).unwrap().sum += amount;
        app.world_mut().run_schedule(Step);
    }

    #[test]
    fn a_neuron_fires_its_sum_above_one_and_the_pulse_eases_along() {
        let (mut app, [from, to, link]) = pair(0.5);
        let pulses = |app: &App| app.world().get::<Connection>(link).unwrap().pulses.clone();
        feed_and_step(&mut app, from, 1.0);
        assert!(pulses(&app).is_empty());
        feed_and_step(&mut app, from, 0.5);
        assert_eq!(pulses(&app), [Pulse { value: 0.75, remaining: 1.0 }]);
        assert_eq!(app.world().get::<Neuron>(from).unwrap().sum, 0.0);
        // 100 × 0.9ⁿ first falls below 1 at n = 44.
        for step in 1..44 {
            feed_and_step(&mut app, from, if step == 10 { 4.0 } else { 0.0 });
            assert!((pulses(&app)[0].remaining - 0.9_f32.powi(step)).abs() < 1e-5);
        }
        assert_eq!((pulses(&app).len(), app.world().get::<Neuron>(to).unwrap().sum), (2, 0.0));
        feed_and_step(&mut app, from, 0.0);
        assert_eq!((pulses(&app).len(), app.world().get::<Neuron>(to).unwrap().sum), (1, 0.75));
    }

    #[test]
    fn a_loop_that_amplifies_stays_finite() {
        let (mut app, [from, _, link]) = pair(50.0);
        app.world_mut().spawn(Connection::new(Id(1), Id(0), 50.0));
        feed_and_step(&mut app, from, 2.0);
        (0..88 * 30).for_each(|_| feed_and_step(&mut app, from, 0.0));
        assert_eq!(app.world().get::<Neuron>(from).unwrap().firings, 31);
        assert_eq!(app.world().get::<Connection>(link).unwrap().pulses[0].value, 50.0 * MAX_SUM);
    }
}
