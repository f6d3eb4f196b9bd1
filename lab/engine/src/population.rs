//! The size and initial placement of a scene's agents, taken from an input file or generated at
//! random.

use bevy_ecs::prelude::*;
use bevy_ecs::system::SystemParam;
use bevy_math::{Rect, Vec2, Vec3, Vec3Swizzles};
use biotope_macros::Params;

use crate::files::AgentRows;
use crate::{
    Arena, Id, MAX_AGENTS, Notes, Position, Position3d, Random, Stream, Velocity, Velocity3d,
};
use biotope_core::internal::NextId;

/// The size of a scene's main group of agents.
#[derive(Resource, Params, Debug, Clone)]
#[params(group = "World")]
#[non_exhaustive]
pub struct Population {
    /// How many agents there are at the start. With an input file, its rows come first.
    #[param(default = 100, limits = 0..=MAX_AGENTS, slider = 1..=100_000, log, restart)]
    pub count: u32,
}

impl Population {
    /// Creates a population of `count` agents.
    pub fn of(count: u32) -> Self {
        Self { count }
    }
}

/// System parameter that generates the initial ids, positions and velocities of a scene's
/// [`Population`], for a spawning system to spawn. Agents come from the rows of the input file
/// first, and any remainder are placed at random.
#[derive(SystemParam)]
pub struct Starts<'w> {
    population: Res<'w, Population>,
    arena: Res<'w, Arena>,
    rows: Option<Res<'w, AgentRows>>,
    random: Random<'w>,
    next_id: ResMut<'w, NextId>,
    notes: ResMut<'w, Notes>,
}

impl Starts<'_> {
    /// Returns the initial agents. Those not in the input file are uniformly distributed over the
    /// arena, with velocity components from -1 to 1.
    pub fn scattered(&mut self) -> Vec<(Id, Position, Velocity)> {
        let bounds = self.arena.bounds();
        let velocities = Rect::from_corners(Vec2::NEG_ONE, Vec2::ONE);
        self.placed(|stream| (stream.point_in(bounds), stream.point_in(velocities)))
    }

    /// Returns the initial agents. For each one not in the input file, `place` draws a position and
    /// a velocity from that agent's own random stream. All positions are wrapped into the arena.
    pub fn placed(
        &mut self,
        place: impl Fn(&mut Stream) -> (Vec2, Vec2),
    ) -> Vec<(Id, Position, Velocity)> {
        let mut agents = self.agents_from_file(|(id, at, velocity)| {
            (id, Position(at.xy()), Velocity(velocity.xy()))
        });
        self.wrap_file_agents(&mut agents);
        let arena = *self.arena;
        self.fill(&mut agents, |id, stream| {
            let (position, velocity) = place(stream);
            (id, Position(arena.wrap(position)), Velocity(velocity))
        });
        agents
    }

    /// The 3D version of [`placed`](Self::placed). Positions are not wrapped.
    pub fn placed_3d(
        &mut self,
        place: impl Fn(&mut Stream) -> (Vec3, Vec3),
    ) -> Vec<(Id, Position3d, Velocity3d)> {
        let agent = |id, (position, velocity)| (id, Position3d(position), Velocity3d(velocity));
        let mut agents =
            self.agents_from_file(|(id, position, velocity)| agent(id, (position, velocity)));
        self.fill(&mut agents, |id, stream| agent(id, place(stream)));
        agents
    }

    /// Converts the input file's rows to agents, up to the population's count, in a vector with
    /// capacity for the whole population.
    fn agents_from_file<A>(&self, agent: impl Fn((Id, Vec3, Vec3)) -> A) -> Vec<A> {
        let count = self.population.count as usize;
        let rows = self.rows.as_ref().map_or(&[][..], |rows| &rows.0);
        let mut agents = Vec::with_capacity(count);
        agents.extend(rows.iter().take(count).copied().map(agent));
        agents
    }

    /// Appends agents from `make`, with consecutive ids, until the population is complete.
    fn fill<P, V>(
        &mut self,
        agents: &mut Vec<(Id, P, V)>,
        make: impl Fn(Id, &mut Stream) -> (Id, P, V),
    ) {
        let mut next = agents.last().map_or(self.next_id.0, |(id, ..)| id.0 + 1);
        while agents.len() < self.population.count as usize {
            agents.push(make(Id(next), &mut self.random.stream("start", Id(next))));
            next += 1;
        }
        // Reserve these ids, so that anything else the scene spawns is numbered after them.
        self.next_id.0 = self.next_id.0.max(next);
    }

    /// Wraps the input file's agents into the arena, and tells the user if any were outside it.
    fn wrap_file_agents(&mut self, agents: &mut [(Id, Position, Velocity)]) {
        let mut outside = 0;
        for (_, position, _) in agents {
            let inside = self.arena.wrap(position.0);
            outside += usize::from(inside != position.0);
            position.0 = inside;
        }
        if outside > 0 {
            self.notes.add(format!(
                "{outside} of the file's agents lay outside the {} × {} world and were wrapped \
                 into it; set width and height to keep them where they are",
                self.arena.width, self.arena.height
            ));
        }
    }
}
