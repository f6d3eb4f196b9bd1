//! Neurons as entities, and the pulses that they send one another.

use biotope_core::prelude::*;
use serde::{Deserialize, Serialize};

/// A sum never goes beyond this either way, so a loop that amplifies stays finite.
const MAX_SUM: f32 = 1000.0;

/// A pulse has arrived when it has less than this far to go, in world units.
const ARRIVED: f32 = 1.0;

/// The share of a neuron's glow that is left after a step.
const GLOW_DECAY: f32 = 0.9;

/// Fires [`Neuron`]s, and moves pulses along [`Connection`]s.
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

/// How neurons fire and pulses move.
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

/// Sums what arrives. Above the threshold it fires that sum along its connections, and resets.
#[derive(Component, Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
#[require(Position)]
#[non_exhaustive]
pub struct Neuron {
    /// What has arrived since it last fired. Add to it to feed the neuron.
    pub sum: f32,
    /// 1 in a step in which it fires, and then fading to 0.
    pub glow: f32,
    /// How often it has fired.
    pub firings: u64,
}

/// Carries pulses one way between two [`Neuron`]s. While either is missing it does nothing.
#[derive(Component, Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Connection {
    /// The neuron that sends.
    pub from: Id,
    /// The neuron that receives.
    pub to: Id,
    /// What a fired sum is multiplied by.
    pub weight: f32,
    /// The pulses in flight, oldest first.
    pub pulses: Vec<Pulse>,
}

impl Connection {
    /// With no pulse in flight.
    pub fn new(from: Id, to: Id, weight: f32) -> Self {
        Self { from, to, weight, pulses: Vec::new() }
    }
}

/// A value on its way along a [`Connection`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect))]
#[non_exhaustive]
pub struct Pulse {
    /// What it will add to the receiver's sum.
    pub value: f32,
    /// The share of the way that it still has to go.
    pub remaining: f32,
}

struct Cell {
    id: Id,
    entity: Entity,
    position: Vec2,
    sum: f32,
}

fn transmit(
    mut neurons: Query<(&Id, Entity, &Position, &mut Neuron)>,
    mut connections: Query<(&Id, Entity, &mut Connection)>,
    signals: Res<Signals>,
    mut cells: Local<Vec<Cell>>,
    mut links: Local<Vec<(Id, Entity, usize, usize)>>,
) {
    cells.clear();
    cells.extend(neurons.iter().map(|(&id, entity, position, neuron)| Cell {
        id,
        entity,
        position: position.0,
        sum: neuron.sum,
    }));
    cells.sort_unstable_by_key(|cell| cell.id);
    let place = |id: Id| cells.binary_search_by_key(&id, |cell| cell.id).ok();
    links.clear();
    links.extend(connections.iter().filter_map(|(&id, entity, connection)| {
        Some((id, entity, place(connection.from)?, place(connection.to)?))
    }));
    links.sort_unstable();

    for &(_, entity, from, to) in &*links {
        let Ok((.., mut connection)) = connections.get_mut(entity) else { continue };
        let length = cells[from].position.distance(cells[to].position);
        connection.pulses.retain_mut(|pulse| {
            pulse.remaining *= 1.0 - signals.easing;
            let has_arrived = pulse.remaining * length < ARRIVED;
            if has_arrived {
                cells[to].sum = (cells[to].sum + pulse.value).clamp(-MAX_SUM, MAX_SUM);
            }
            !has_arrived
        });
    }
    let fires = |cell: &Cell| cell.sum > signals.threshold;
    for &(_, entity, from, _) in links.iter().filter(|link| fires(&cells[link.2])) {
        let Ok((.., mut connection)) = connections.get_mut(entity) else { continue };
        let value = cells[from].sum * connection.weight;
        connection.pulses.push(Pulse { value, remaining: 1.0 });
    }
    for cell in &*cells {
        let Ok((.., mut neuron)) = neurons.get_mut(cell.entity) else { continue };
        let glow = if neuron.glow > 0.01 { neuron.glow * GLOW_DECAY } else { 0.0 };
        (neuron.sum, neuron.glow) = if fires(cell) { (0.0, 1.0) } else { (cell.sum, glow) };
        neuron.firings = neuron.firings.saturating_add(fires(cell).into());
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
