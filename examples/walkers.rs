//! Creatures: the bundled animals race. An animal that crosses the finish line is despawned, with
//! all its parts, and starts again.

use bevy::prelude::*;
use biotope_creatures::prelude::*;

const RUNNERS: [&str; 3] = [animals::HOUND, animals::FROG, animals::WHEEL];
const FINISH: f32 = 1000.0;

fn main() {
    App::new()
        .add_plugins((DefaultPlugins, GamePlugin, CreaturesPlugin))
        .add_systems(Startup, |mut commands: Commands| {
            commands.spawn((Camera2d, Transform::from_xyz(FINISH / 2.0, 270.0, 0.0)));
        })
        .add_systems(Update, (keep_racing, draw))
        .run();
}

/// The lane in which a runner is drawn. Creatures do not collide with each other, so all run on the
/// same ground and are only drawn apart.
#[derive(Component, PartialEq)]
struct Lane(usize);

/// Despawns runners that have finished, and spawns one in each empty lane.
fn keep_racing(world: &mut World, runners: &mut QueryState<(Entity, &Creature, &Lane)>) -> Result {
    for (lane, animal) in RUNNERS.into_iter().enumerate() {
        match runners.iter(world).find(|(.., own)| **own == Lane(lane)) {
            Some((runner, creature, _)) if creature.score.distance > FINISH => {
                _ = world.despawn(runner)
            }
            Some(_) => {}
            None => {
                let runner = Body::from_toml(animal)?.spawn(world, lane as u64);
                world.entity_mut(runner).insert(Lane(lane));
            }
        }
    }
    Ok(())
}

fn draw(
    runners: Query<(&Parts, &Lane)>,
    nodes: Query<(&Id, &Position), With<MuscleNode>>,
    links: Query<(&Link, Has<Muscle>)>,
    mut gizmos: Gizmos,
) {
    for (parts, lane) in &runners {
        let ground = Vec2::Y * 210.0 * lane.0 as f32;
        let finish = ground + Vec2::X * FINISH;
        gizmos.linestrip_2d(
            [ground - Vec2::X * 100.0, finish, finish + Vec2::Y * 80.0],
            Color::srgb(0.4, 0.5, 0.4),
        );
        let own =
            Vec::from_iter(nodes.iter_many(parts.iter()).map(|(id, at)| (*id, at.0 + ground)));
        for (link, is_muscle) in links.iter_many(parts.iter()) {
            let ends = own.iter().filter(|(id, _)| link.ends.contains(id)).map(|(_, at)| *at);
            gizmos.linestrip_2d(
                ends,
                if is_muscle { Color::srgb(0.95, 0.4, 0.3) } else { Color::WHITE },
            );
        }
        own.iter()
            .for_each(|(_, at)| _ = gizmos.circle_2d(*at, 5.0, Color::srgb(0.34, 0.71, 0.91)));
    }
}
