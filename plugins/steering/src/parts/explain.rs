//! Scene parts that visualise behaviours: forces in the inspector, debug views and vector diagrams.

use biotope_engine::prelude::*;

use crate::behaviour::{draw_senses, list_force, look_up};
use crate::space::list_force_3d;
use crate::{Behaviour, Behaviour3d, Vehicle};

/// A velocity arrow is as long as the distance covered in this many steps.
const VELOCITY_STEPS: f32 = 20.0;

/// The length, in world units, of the arrow for a force of `max_force`.
const FORCE_ARROW: f32 = 40.0;

/// The maximum number of agents with a diagram. More would hide one another.
const MAX_DIAGRAMS: usize = 8;

/// A scene part, for [`Scene::with`], that lists the force of `B` in the inspector. It also draws
/// the debug view of `B` for the selected agent, and for a few others in the overlay `thoughts`.
pub fn explained<B: Behaviour>(scene: Scene) -> Scene {
    explained_by(scene, list_force::<B>, draw_senses::<B>, first_few::<B>)
}

/// The 3D counterpart of [`explained`]. It lists the force of `B`, and draws nothing.
pub fn explained_3d<B: Behaviour3d>(scene: Scene) -> Scene {
    scene.inspect(|InMut(inspection): InMut<Inspection>, world: &World| {
        list_force_3d::<B>(world, inspection);
    })
}

/// The body of [`explained`]. It takes function pointers instead of a type parameter, so that its
/// systems are compiled once for all behaviours.
fn explained_by(
    scene: Scene,
    list: fn(&World, &mut Inspection),
    draw: fn(&World, Entity, &mut Canvas),
    few: fn(&World, &Canvas) -> Vec<Entity>,
) -> Scene {
    let doc = "What the first few agents attend to. The selected one always shows it.";
    scene
        .inspect(move |InMut(inspection): InMut<Inspection>, world: &World| list(world, inspection))
        .draw(move |InMut(canvas): InMut<Canvas>, world: &World| {
            if let Some(selected) = canvas.selected() {
                draw(world, selected, canvas);
            }
        })
        .overlay("thoughts", doc, move |InMut(canvas): InMut<Canvas>, world: &World| {
            few(world, canvas).into_iter().for_each(|entity| draw(world, entity, canvas));
        })
}

/// The first few agents with a `B`, except the selected one, which is drawn separately.
fn first_few<B: Behaviour>(world: &World, canvas: &Canvas) -> Vec<Entity> {
    let component = world.component_id::<B>();
    let kinds =
        world.archetypes().iter().filter(|kind| component.is_some_and(|id| kind.contains(id)));
    let entities = kinds.flat_map(|kind| kind.entities()).map(|entity| entity.id());
    entities.take(MAX_DIAGRAMS).filter(|&entity| Some(entity) != canvas.selected()).collect()
}

/// An overlay of Reynolds' diagram: velocity, desired velocity, and the force that results.
pub(crate) fn draw_vectors<B: Behaviour>(InMut(canvas): InMut<Canvas>, world: &World) {
    let agents =
        first_few::<B>(world, canvas).into_iter().filter_map(|agent| look_up::<B>(world, agent));
    for (number, (vehicle, behaviour, senses)) in agents.enumerate() {
        if let Some(desired) = behaviour.desire(&vehicle, senses) {
            draw_diagram(&vehicle, desired, number == 0, canvas);
        }
    }
}

fn draw_diagram(vehicle: &Vehicle, desired: Vec2, is_labelled: bool, canvas: &mut Canvas) {
    let (palette, force) =
        (canvas.palette(), vehicle.steering.force_for(desired, vehicle.velocity));
    let share = force / vehicle.steering.max_force.max(1e-6);
    let arrows = [
        ("velocity", vehicle.velocity * VELOCITY_STEPS, palette.muted),
        ("desired", desired * VELOCITY_STEPS, palette.green),
        ("steering", share * FORCE_ARROW, palette.pink),
    ];
    for (name, vector, colour) in arrows {
        if is_labelled {
            canvas.labelled_arrow(vehicle.position, vector, name, colour);
        } else {
            canvas.arrow(vehicle.position, vector, 1.25, colour.faded(0.7));
        }
    }
}
