//! Showing what a behaviour is thinking.

use bevy_ecs::system::SystemParam;
use biotope_engine::prelude::*;

use crate::{Behaviour, Steering, Vehicle};

/// A velocity is drawn as the way that it would cover in this many steps.
const VELOCITY_STEPS: f32 = 20.0;

/// The length, in world units, of the arrow for a force of `max_force`.
const FORCE_ARROW: f32 = 40.0;

/// More diagrams than this would hide one another.
const MOST_DIAGRAMS: usize = 8;

/// A part of a scene, for [`Scene::with`]: lists `B`'s force in the inspector, and draws what `B`
/// attends to, for the selected agent and in the overlay `thoughts`.
pub fn explained<B: Behaviour>(scene: Scene) -> Scene {
    let doc = "What the first few agents attend to. The selected one always shows it.";
    scene.inspect(list_force::<B>).draw(draw_for_selected::<B>).overlay(
        "thoughts",
        doc,
        draw_for_few::<B>,
    )
}

/// The agents with a `B`, and what it senses.
#[derive(SystemParam)]
pub(crate) struct Minds<'w, 's, B: Behaviour> {
    agents: Query<'w, 's, (Body, &'static B)>,
    senses: If<Res<'w, <B as Behaviour>::Senses>>,
    arena: Res<'w, Arena>,
}

type Body = (Entity, &'static Position, &'static Velocity, &'static Steering);

impl<B: Behaviour> Minds<'_, '_, B> {
    fn get(&self, entity: Entity) -> Option<(Vehicle, &B)> {
        let (body, behaviour) = self.agents.get(entity).ok()?;
        (behaviour.weight() != 0.0).then(|| (Vehicle::new(body, &self.arena), behaviour))
    }

    pub fn velocity_and_force(&self, entity: Entity) -> Option<(Vec2, Vec2)> {
        let (vehicle, behaviour) = self.get(entity)?;
        Some((vehicle.velocity, vehicle.force_from(behaviour, &self.senses)))
    }

    /// The first few, but for the selected one, which has a diagram of its own.
    fn few(&self, selected: Option<Entity>) -> impl Iterator<Item = (Vehicle, &B)> {
        let entities = self.agents.iter().take(MOST_DIAGRAMS).map(|(body, _)| body.0);
        entities
            .filter(move |&entity| Some(entity) != selected)
            .filter_map(|entity| self.get(entity))
    }
}

fn list_force<B: Behaviour>(InMut(inspection): InMut<Inspection>, minds: Minds<B>) {
    if let Some((_, force)) = minds.velocity_and_force(inspection.entity) {
        inspection.force(B::NAME, force);
    }
}

fn draw_for_selected<B: Behaviour>(InMut(canvas): InMut<Canvas>, minds: Minds<B>) {
    if let Some((vehicle, behaviour)) = canvas.selected().and_then(|entity| minds.get(entity)) {
        behaviour.draw(&vehicle, &minds.senses, canvas);
    }
}

fn draw_for_few<B: Behaviour>(InMut(canvas): InMut<Canvas>, minds: Minds<B>) {
    for (vehicle, behaviour) in minds.few(canvas.selected()) {
        behaviour.draw(&vehicle, &minds.senses, canvas);
    }
}

/// An overlay of Reynolds' diagram: velocity, desired velocity, and the force that results.
pub(crate) fn draw_vectors<B: Behaviour>(InMut(canvas): InMut<Canvas>, minds: Minds<B>) {
    let palette = canvas.palette();
    for (number, (vehicle, behaviour)) in minds.few(canvas.selected()).enumerate() {
        let Some(desired) = behaviour.desire(&vehicle, &minds.senses) else {
            continue;
        };
        let force = vehicle.steering.force_for(desired, vehicle.velocity);
        let share = force / vehicle.steering.max_force.max(1e-6);
        let arrows = [
            ("velocity", vehicle.velocity * VELOCITY_STEPS, palette.muted),
            ("desired", desired * VELOCITY_STEPS, palette.green),
            ("steering", share * FORCE_ARROW, palette.pink),
        ];
        for (name, vector, colour) in arrows {
            if number == 0 {
                canvas.labelled_arrow(vehicle.position, vector, name, colour);
            } else {
                canvas.arrow(vehicle.position, vector, 1.25, colour.faded(0.7));
            }
        }
    }
}
