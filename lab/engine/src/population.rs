//! How many agents a scene starts with, and where.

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
    /// Starts with `count` agents.
    pub fn of(count: u32) -> Self {
        Self { count }
    }
}

/// Places a scene's [`Population`]: the rows of the user's file first, and any more at random.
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
    /// Spread evenly over the arena, with velocity components from -1 to 1.
    pub fn scattered(&mut self) -> Vec<(Id, Position, Velocity)> {
        let bounds = self.arena.bounds();
        let velocities = Rect::from_corners(Vec2::NEG_ONE, Vec2::ONE);
        self.placed(|stream| (stream.point_in(bounds), stream.point_in(velocities)))
    }

    /// Wherever `place` says: it returns a position and a velocity from the agent's own stream.
    pub fn placed(
        &mut self,
        place: impl Fn(&mut Stream) -> (Vec2, Vec2),
    ) -> Vec<(Id, Position, Velocity)> {
        let mut agents =
            self.given(|(id, at, velocity)| (id, Position(at.xy()), Velocity(velocity.xy())));
        self.wrap_given(&mut agents);
        let arena = *self.arena;
        self.fill(&mut agents, |id, stream| {
            let (position, velocity) = place(stream);
            (id, Position(arena.wrap(position)), Velocity(velocity))
        });
        agents
    }

    /// The same in three dimensions.
    pub fn placed_3d(
        &mut self,
        place: impl Fn(&mut Stream) -> (Vec3, Vec3),
    ) -> Vec<(Id, Position3d, Velocity3d)> {
        let agent = |id, (position, velocity)| (id, Position3d(position), Velocity3d(velocity));
        let mut agents = self.given(|(id, position, velocity)| agent(id, (position, velocity)));
        self.fill(&mut agents, |id, stream| agent(id, place(stream)));
        agents
    }

    /// The file's agents, with room for the rest.
    fn given<A>(&self, agent: impl Fn((Id, Vec3, Vec3)) -> A) -> Vec<A> {
        let count = self.population.count as usize;
        let rows = self.rows.as_ref().map_or(&[][..], |rows| &rows.0);
        let mut agents = Vec::with_capacity(count);
        agents.extend(rows.iter().take(count).copied().map(agent));
        agents
    }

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
        // Whatever else the scene spawns is numbered after these.
        self.next_id.0 = self.next_id.0.max(next);
    }

    fn wrap_given(&mut self, agents: &mut [(Id, Position, Velocity)]) {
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
