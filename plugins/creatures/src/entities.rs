//! Creatures as entities, and the plugin that simulates them.
//!
//! A creature is a root entity with an entity for each node, muscle and bone. In each step, its
//! components are copied into a scalar `Rig`, advanced by the same code that a `Trial` runs in SIMD
//! lanes, and copied back.

use biotope_core::prelude::*;
use biotope_core::register_types;
use serde::{Deserialize, Serialize};

use crate::brain::{Layout, THOUGHT_BEATS, phase_at, sense};
use crate::physics::{MAX_NOISE, Node, PackedBone, PackedMuscle, Rig, Tally};
use crate::{Body, Brain, Chase, CreatureTarget, Muscle, Physics, Score, Terrain, Thoughts};

/// Advances every creature by one beat in each [`Step`], using the [`Physics`] and [`Terrain`]
/// resources. Creatures do not collide with each other.
///
/// ```
/// use biotope_creatures::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins((GamePlugin, CreaturesPlugin));
/// let hound = Body::from_toml(animals::HOUND)?.spawn(app.world_mut(), 1);
///
/// // In a running game, `GamePlugin` steps in each `FixedUpdate`.
/// (0..10).for_each(|_| app.world_mut().run_schedule(Step));
/// assert_eq!(app.world().get::<Creature>(hound).unwrap().beats, 10);
/// # Ok::<(), biotope_core::Error>(())
/// ```
#[derive(Clone)]
pub struct CreaturesPlugin;

impl Plugin for CreaturesPlugin {
    fn build(&self, app: &mut App) {
        #[cfg(feature = "scenes")]
        app.require_plugin(biotope_engine::EnginePlugin);
        app.require_plugin(CorePlugin)
            .init_resource::<Physics>()
            .init_resource::<Terrain>()
            .add_sliders::<Physics>()
            .save_component::<Creature>("creature")
            .save_component::<MuscleNode>("muscle_node")
            .save_component::<Link>("link")
            .save_component::<Muscle>("muscle")
            .save_component::<MuscleClock>("muscle_clock")
            .save_component::<Bone>("bone")
            .save_component::<Brain>("creature_brain")
            .save_component::<Thoughts>("creature_thoughts")
            .save_component::<Chase>("creature_chase")
            .save_component::<CreatureTarget>("creature_target")
            // No other system moves the nodes, so the order within the stage does not matter.
            .add_systems(Step, beat.in_set(Stage::Move).ambiguous_with_all());
        register_types!(app, Creature, PartOf, Parts, MuscleNode, Link, Muscle, MuscleClock, Bone);
        register_types!(app, Physics, Terrain, Brain, Thoughts, Chase, CreatureTarget);
    }
}

/// The component on a creature's root entity. The creature's parts refer to it by its [`Id`].
#[derive(Component, Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Creature {
    /// The seed of the random stream that perturbs the creature's nodes.
    pub noise: u64,
    /// The number of beats simulated since the creature was spawned.
    pub beats: u64,
    /// The creature's performance so far.
    pub score: Score,
    tally: Tally<f32>,
}

/// Relates a node, muscle or bone to its [`Creature`]. Despawning the creature despawns its parts.
#[derive(Component, Debug, Clone, Copy)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[relationship(relationship_target = Parts)]
pub struct PartOf(#[entities] pub Entity);

/// A creature's nodes, in its body's order, and then its muscles and bones.
#[derive(Component, Debug)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[relationship_target(relationship = PartOf, linked_spawn)]
pub struct Parts(Vec<Entity>);

/// A point mass, with a [`Position`] and a [`Velocity`].
#[derive(Component, Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Velocity)]
#[non_exhaustive]
pub struct MuscleNode {
    /// The id of the [`Creature`] that this node belongs to.
    pub creature: Id,
    /// The net muscle force that will act on the node in the next beat, in world units per beat².
    pub force: Vec2,
    /// Whether the node rested on the ground or on a box in the last beat.
    pub is_grounded: bool,
    /// The node's position at the end of the last beat, before noise was added.
    settled: Vec2,
}

/// The nodes that a [`Muscle`] or [`Bone`] connects. A link has no effect if either node is
/// missing.
#[derive(Component, Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[require(Id)]
#[non_exhaustive]
pub struct Link {
    /// The id of the [`Creature`] that this link belongs to.
    pub creature: Id,
    /// The ids of the two [`MuscleNode`]s.
    pub ends: [Id; 2],
}

/// How far a [`Muscle`] is through its cycle, in beats.
#[derive(Component, Debug, Clone, Copy, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component, Default))]
pub struct MuscleClock(pub u32);

/// Makes a [`Link`] rigid: its nodes are held at a fixed distance.
#[derive(Component, Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "reflect", derive(bevy_reflect::Reflect), reflect(Component))]
#[non_exhaustive]
pub struct Bone {
    /// The distance that the bone maintains, in world units.
    pub length: f32,
}

impl Body {
    /// Spawns a [valid](Self::check) body as entities, in a world that has the [`CreaturesPlugin`].
    /// `noise` seeds the creature's random stream.
    ///
    /// Returns the root entity, which has the [`Creature`] and owns its [`Parts`].
    pub fn spawn(&self, world: &mut World, noise: u64) -> Entity {
        let mut spawn_with_id = || {
            let entity = world.spawn(Id::default());
            (entity.id(), entity.get::<Id>().copied().unwrap_or_default())
        };
        let nodes: Vec<(Entity, Id)> = self.nodes.iter().map(|_| spawn_with_id()).collect();
        let (entity, creature) = spawn_with_id();
        let part_of = PartOf(entity);
        for (&(entity, _), &at) in nodes.iter().zip(&self.nodes) {
            let node = MuscleNode { creature, force: Vec2::ZERO, is_grounded: false, settled: at };
            world.entity_mut(entity).insert((node, Position(at), part_of));
        }
        for join in &self.joins {
            let link = Link { creature, ends: join.ends.map(|end| nodes[end].1) };
            match join.muscle {
                Some(muscle) => world.spawn((link, muscle, MuscleClock(0), part_of)),
                None => world.spawn((link, Bone { length: self.span(join.ends) }, part_of)),
            };
        }
        let resting: Vec<Node<f32>> =
            self.nodes.iter().map(|at| Node::at_rest(at.to_array())).collect();
        let tally = Tally::starting(&resting, 0.0);
        world.entity_mut(entity).insert(Creature {
            noise,
            beats: 0,
            score: Score::default(),
            tally,
        });
        if let Some(brain) = &self.brain {
            world.entity_mut(entity).insert(brain.clone());
        }
        entity
    }
}

/// A node or link, as (its creature's id, its own id, its entity).
type Part = (Id, Id, Entity);

/// Scratch buffers, reused between beats to avoid allocation.
struct Scratch {
    nodes: Vec<Part>,
    links: Vec<Part>,
    /// The entity of each muscle in `rig`, for writing its clock back.
    muscle_entities: Vec<Entity>,
    senses: Vec<f32>,
    rig: Rig<f32>,
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            nodes: Vec::new(),
            links: Vec::new(),
            muscle_entities: Vec::new(),
            senses: Vec::new(),
            rig: Rig::empty(0.0),
        }
    }
}

/// Refills `parts` from `found`, sorted by creature and then by id.
fn collect_sorted(parts: &mut Vec<Part>, found: impl Iterator<Item = Part>) {
    parts.clear();
    parts.extend(found);
    parts.sort_unstable_by_key(|part| (part.0, part.1));
}

/// Returns one creature's parts from a list that `collect_sorted` has filled.
fn parts_of(parts: &[Part], creature: Id) -> &[Part] {
    let rest = &parts[parts.partition_point(|part| part.0 < creature)..];
    &rest[..rest.partition_point(|part| part.0 == creature)]
}

/// Advances each creature by one beat.
fn beat(
    mut creatures: Query<(
        &Id,
        &mut Creature,
        Option<(&Brain, &mut Thoughts)>,
        Option<&mut CreatureTarget>,
        Option<&mut Chase>,
    )>,
    mut nodes: Query<(&Id, Entity, &mut MuscleNode, &mut Position, &mut Velocity)>,
    links: Query<(&Id, Entity, &Link, Option<&Muscle>, Option<&Bone>)>,
    mut clocks: Query<&mut MuscleClock>,
    physics: Res<Physics>,
    terrain: Res<Terrain>,
    mut scratch: Local<Scratch>,
) {
    let Scratch { nodes: all_nodes, links: all_links, muscle_entities, senses, rig } =
        &mut *scratch;
    collect_sorted(
        all_nodes,
        nodes.iter().map(|(&id, entity, node, ..)| (node.creature, id, entity)),
    );
    collect_sorted(
        all_links,
        links.iter().map(|(&id, entity, link, ..)| (link.creature, id, entity)),
    );
    for (&id, mut creature, mind, mut target, mut chase) in &mut creatures {
        // Pack the creature's components into the rig.
        let own = parts_of(all_nodes, id);
        rig.nodes.clear();
        let found = nodes.iter_many(own.iter().map(|part| part.2));
        rig.nodes.extend(found.map(|(_, _, node, at, velocity)| packed(node, at.0, velocity.0)));

        rig.muscles.clear();
        rig.bones.clear();
        muscle_entities.clear();
        let own_links = parts_of(all_links, id).iter().map(|part| part.2);
        for (_, entity, link, muscle, bone) in links.iter_many(own_links) {
            let [Ok(first), Ok(second)] =
                link.ends.map(|end| own.binary_search_by_key(&end, |part| part.1))
            else {
                continue;
            };
            if let Some((&muscle, clock)) = muscle.zip(clocks.get(entity).ok()) {
                rig.muscles.push(PackedMuscle::new(
                    [first, second],
                    clock.0 as f32,
                    &physics,
                    |_| muscle,
                ));
                muscle_entities.push(entity);
            }
            rig.bones
                .extend(bone.map(|bone| PackedBone { ends: [first, second], length: bone.length }));
        }

        (rig.tally, rig.is_commanded) = (creature.tally, false);
        let is_thinking = creature.beats.is_multiple_of(THOUGHT_BEATS.into());
        if let (Some(chase), Some(target), true) = (&mut chase, &mut target, is_thinking) {
            chase.update(rig.centre_x(), &mut target.0, creature.noise);
        }
        // A creature that has lost a part does not fit its brain, and falls back on its clocks.
        let layout = Layout { nodes: rig.nodes.len(), muscles: rig.muscles.len() };
        if let Some((brain, mut thoughts)) = mind.filter(|(brain, _)| brain.fits(layout)) {
            if is_thinking {
                senses.resize(layout.senses(), 0.0);
                let phase = phase_at(creature.beats, brain.period);
                sense(rig, &terrain, target.as_ref().map(|own| own.0), phase, senses);
                brain.network.run(senses, &mut thoughts.0);
            }
            thoughts
                .0
                .values()
                .rchunks_exact(layout.muscles)
                .take(1)
                .for_each(|outputs| rig.command(outputs));
        }
        rig.beat(&physics, &terrain);
        rig.add_noise(
            true,
            Stream::seeded(creature.noise).after(creature.beats).bits(),
            physics.noise,
        );
        (creature.tally, creature.score) = (rig.tally, rig.score(0));
        if let (Some(chase), Some(target)) = (chase, target) {
            (creature.score.catches, creature.score.approach) =
                chase.progress(rig.centre_x(), target.0);
        }
        creature.beats = creature.beats.wrapping_add(1);

        // Write the results back to the components.
        for (part, moved) in own.iter().zip(&rig.nodes) {
            if let Ok((_, _, mut node, mut at, mut velocity)) = nodes.get_mut(part.2) {
                (at.0, velocity.0) = (moved.at.into(), moved.velocity.into());
                (node.force, node.settled) = (moved.force.into(), moved.settled.into());
                node.is_grounded = moved.is_grounded;
            }
        }
        for (&entity, packed_muscle) in muscle_entities.iter().zip(&rig.muscles) {
            if let Ok(mut clock) = clocks.get_mut(entity) {
                clock.0 = packed_muscle.clock as u32;
            }
        }
    }
}

/// Converts a node's components to the form that the physics works on.
fn packed(node: &MuscleNode, at: Vec2, velocity: Vec2) -> Node<f32> {
    // A node that has moved further than noise allows was teleported. Its path must not be tested
    // for collisions.
    let has_jumped = !at.abs_diff_eq(node.settled, MAX_NOISE + 1.0);
    Node {
        at: at.into(),
        velocity: velocity.into(),
        force: node.force.into(),
        settled: if has_jumped { at } else { node.settled }.into(),
        is_grounded: node.is_grounded,
        ground: [0.0; 3],
    }
}
