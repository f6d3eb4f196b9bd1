//! The entities of a model's agents, which are spawned and despawned as those are born and die.

use std::ops::Deref;
use std::sync::Arc;

use bevy_ecs::lifecycle::HookContext;
use bevy_ecs::prelude::*;
use bevy_ecs::world::DeferredWorld;
use bevy_reflect::Reflect;
use biotope_core::Result;
use biotope_model_runtime::Motion;

use crate::poses::{Pose, Whereabouts};
use crate::{ModelMember, RunningModel};

/// The entity of an agent of a [`Model`](crate::Model). It dereferences to a [`ModelMember`], which
/// names its class.
///
/// The entity's `Transform` follows the agent, and faces its velocity, or else its `heading`,
/// unless it has [`KeepRotation`](biotope_core::KeepRotation). Moving the `Transform` moves the
/// agent, and despawning the entity kills it.
///
/// ```
/// # use bevy_app::{TaskPoolPlugin, Update};
/// # use bevy_asset::{AssetPlugin, Assets};
/// use biotope_models::prelude::*;
///
/// # let mut app = App::new();
/// # app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default()));
/// # app.add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin));
/// let source = "from biotope import *\nclass Fish(Agent, count=3):\n    energy: float\n";
/// # let asset = ModelAsset::compile(source)?;
/// # let asset = app.world_mut().resource_mut::<Assets<ModelAsset>>().add(asset);
/// #[derive(Component)]
/// struct Scales;
///
/// app.add_observer(|born: On<Add, ModelAgent>, all: Query<&ModelAgent>, mut commands: Commands| {
///     if all.get(born.entity).is_ok_and(|agent| agent.class() == "Fish") {
///         commands.entity(born.entity).insert(Scales);
///     }
/// });
/// app.world_mut().spawn(Model::new(asset));
/// app.update();
///
/// let world = app.world_mut();
/// assert_eq!(world.query::<&Scales>().iter(world).count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Component, Reflect, Debug, Clone)]
#[reflect(opaque, Component, Clone)]
#[component(immutable, on_remove = note_removal)]
pub struct ModelAgent(ModelMember);

impl Deref for ModelAgent {
    type Target = ModelMember;

    fn deref(&self) -> &ModelMember {
        &self.0
    }
}

/// The entities of a model's agents.
pub(crate) struct Roster {
    classes: Vec<Entities>,
    /// Entities that stand for no agent any more.
    dismissed: Vec<Entity>,
    /// Whether the model has changed since the entities were last updated.
    pub is_stale: bool,
    /// Scratch buffer, reused to avoid allocation.
    motions: Vec<Motion>,
}

/// The entities of one class.
struct Entities {
    class: Arc<str>,
    /// Each agent's id and entity, in order of id. The entity is `None` once the game has despawned
    /// it.
    agents: Vec<(u32, Option<Entity>)>,
    /// The ids of the agents whose entities the game has despawned, and that have yet to die.
    doomed: Vec<u32>,
}

impl Default for Roster {
    fn default() -> Self {
        Self { classes: Vec::new(), dismissed: Vec::new(), is_stale: true, motions: Vec::new() }
    }
}

impl Roster {
    /// Marks all entities for despawning, as when the world restarts and its ids are reused.
    pub fn dismiss_all(&mut self) {
        let agents = self.classes.drain(..).flat_map(|own| own.agents);
        self.dismissed.extend(agents.filter_map(|(_, entity)| entity));
    }

    fn place_of(&self, member: &ModelMember) -> Option<(usize, usize)> {
        let class = self.classes.iter().position(|own| own.class == member.class)?;
        Some((
            class,
            self.classes[class].agents.binary_search_by_key(&member.id, |own| own.0).ok()?,
        ))
    }
}

/// Queues the agent for killing when the game despawns its entity. An agent that died in the model
/// has left the roster already, and is ignored.
fn note_removal(mut world: DeferredWorld, context: HookContext) {
    let Some(ModelAgent(member)) = world.get(context.entity).cloned() else {
        return;
    };
    if let Some(mut model) = world.get_mut::<RunningModel>(member.model)
        && let Some((class, index)) = model.roster.place_of(&member)
        && model.roster.classes[class].agents[index]
            .1
            .take_if(|own| *own == context.entity)
            .is_some()
    {
        model.roster.classes[class].doomed.push(member.id);
        model.roster.is_stale = true;
    }
}

/// Despawns a model's agents when its `RunningModel` is removed.
pub(crate) fn despawn_agents(mut world: DeferredWorld, context: HookContext) {
    let Some(mut model) = world.get_mut::<RunningModel>(context.entity) else {
        return;
    };
    model.roster.dismiss_all();
    for entity in std::mem::take(&mut model.roster.dismissed) {
        world.commands().entity(entity).try_despawn();
    }
}

impl RunningModel {
    /// The entity of an agent. An agent that has just been [spawned](Self::spawn) gets its entity
    /// later in the frame.
    pub fn entity_of(&self, agent: &ModelMember) -> Option<Entity> {
        let (class, index) = self.roster.place_of(agent).filter(|_| agent.model == self.entity)?;
        self.roster.classes[class].agents[index].1
    }

    /// Kills the agents whose entities the game has despawned.
    pub(crate) fn kill_doomed(&mut self) -> Result<()> {
        for index in 0..self.roster.classes.len() {
            let ids = std::mem::take(&mut self.roster.classes[index].doomed);
            let name = &*self.roster.classes[index].class;
            let class = self
                .model()
                .outline
                .classes
                .iter()
                .position(|own| own.name == name && own.is_of_agents());
            if let Some(class) = class.filter(|_| !ids.is_empty()) {
                self.simulation().despawn(class, ids, &self.inputs())?;
                self.note_change();
            }
        }
        Ok(())
    }

    /// Spawns and despawns entities to match the agents, and reports the whereabouts of those that
    /// stay.
    pub(crate) fn update_entities(
        &mut self,
        commands: &mut Commands,
        mut report: impl FnMut(Entity, Whereabouts),
    ) -> Result<()> {
        let executable = self.version.executable.clone();
        let mut old_classes = std::mem::take(&mut self.roster.classes);
        let (mut motions, mut outcome) = (std::mem::take(&mut self.roster.motions), Ok(()));
        let classes = executable.model().outline.classes.iter().enumerate();
        for (index, class) in classes.filter(|(_, own)| own.is_of_agents()) {
            let mut own = match old_classes.iter().position(|own| *own.class == class.name) {
                Some(place) => old_classes.remove(place),
                None => Entities {
                    class: class.name.as_str().into(),
                    agents: Vec::new(),
                    doomed: Vec::new(),
                },
            };
            outcome = outcome.and_then(|()| self.simulation().read_motions(index, &mut motions));
            if outcome.is_ok() {
                let has_heading = class.heading().is_some();
                let agents =
                    motions.iter().map(|motion| (motion.id, Whereabouts::of(motion, has_heading)));
                self.merge(&mut own, agents, commands, &mut report);
            }
            self.roster.classes.push(own);
        }
        let of_lost_classes =
            old_classes.into_iter().flat_map(|own| own.agents).filter_map(|(_, entity)| entity);
        let dismissed = Vec::from_iter(self.roster.dismissed.drain(..).chain(of_lost_classes));
        commands.queue(move |world: &mut World| {
            dismissed.into_iter().for_each(|entity| _ = world.try_despawn(entity));
        });
        (self.roster.motions, self.roster.is_stale) = (motions, false);
        outcome
    }

    /// Matches a class's entities with its living agents, which are both in order of id.
    fn merge(
        &mut self,
        entities: &mut Entities,
        agents: impl ExactSizeIterator<Item = (u32, Whereabouts)>,
        commands: &mut Commands,
        report: &mut impl FnMut(Entity, Whereabouts),
    ) {
        let old = std::mem::replace(&mut entities.agents, Vec::with_capacity(agents.len()));
        let mut old = old.into_iter().peekable();
        for (id, whereabouts) in agents {
            while let Some((_, dead)) = old.next_if(|own| own.0 < id) {
                self.roster.dismissed.extend(dead);
            }
            let entity = match old.next_if(|own| own.0 == id) {
                Some((_, entity)) => entity.inspect(|&entity| report(entity, whereabouts)),
                None => {
                    let agent = ModelAgent(ModelMember {
                        model: self.entity,
                        class: entities.class.clone(),
                        id,
                    });
                    Some(
                        commands
                            .spawn((
                                agent,
                                Pose::placed(self.entity, whereabouts, &self.presentation),
                            ))
                            .id(),
                    )
                }
            };
            entities.agents.push((id, entity));
        }
        self.roster.dismissed.extend(old.filter_map(|(_, entity)| entity));
    }
}
