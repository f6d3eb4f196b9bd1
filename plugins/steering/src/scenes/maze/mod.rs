//! The `maze` scene: thousands of runners navigate by one shared distance field.

mod carve;
mod drawing;
mod moving_ai;
mod placement;
mod plan;

use biotope_engine::files::AGENTS;
use biotope_engine::math::mean;
use biotope_engine::prelude::*;
use biotope_engine::{Error, Notes, moving_agents, restored};
use carve::{Building, Layout};
use placement::Placement;
use plan::{Blueprint, PLAN};

use crate::parts::building::{self, Permanent, block, block_area};
use crate::{
    AvoidWalls, Confined, Equip, FloorPlan, Goal, Limits, Navigate, NavigationPlugin, PathField,
    Priorities, Steering, Wall, Wander, explained,
};

pub(crate) fn scene() -> Scene {
    Scene::new("maze", "Maze", "One field of shortest paths leads thousands to the goal.")
        .look_for(
            "Nobody searches. One wave spreads from the goal round every wall, and each runner just \
             goes down the slope that it leaves. The bands are lines of equal distance. Where no way \
             leads to the goal, the floor and the runners are red.",
        )
        .try_this("Drag the goal. Draw a wall across a stream, or right round the goal. Choose a picture of a floor plan as the input.")
        .rule(&[
            "once, when a wall or the goal changes:",
            "  distance = the shortest way from each cell to the goal",
            "desired = downhill in distance, at its own pace, up to {max_speed}",
            "add {wander} × wander and {avoid} × turning along walls",
            "a move that meets a wall slides along it",
        ])
        .keywords("labyrinth pathfinding navigation flow field dijkstra fast marching floor plan crowd")
        .credit("James Sethian's fast marching (1996), shared by a crowd as in Treuille, Cooper and Popović (2006).")
        .plugin(NavigationPlugin)
        .params(Running::default())
        .params(Limits::new(2.0, 0.5))
        .slider("max_force", 0.0..=2.0)
        .params(Building::default())
        .only_when("layout", &["maze"], &["corridors", "loops"])
        .params(Population::of(4_000))
        .params(Size::default())
        .only_when("layout", &["image"], &["wall_threshold"])
        .build(|app| _ = app.register_required_components_with::<Navigate, Wander>(|| Wander::new(0.0)))
        .reads(PLAN)
        .reads(AGENTS)
        .spawn(|size: Res<Size>, mut arena: ResMut<Arena>| *arena = size.arena())
        .spawn(spawn)
        .audit(audit)
        .tune(create_field)
        .tune(tune)
        .step(Stage::Breed, recycle_arrivals)
        .draw(drawing::floor)
        .overlay("field", "The distance to the goal, in bands.", drawing::field)
        .draw(drawing::plan)
        .with(building::part)
        .draw(drawing::runners)
        .draw(drawing::goal)
        .with(explained::<Navigate>)
        .with(explained::<AvoidWalls>)
        .with(explained::<Wander>)
        .table(moving_agents::<Navigate>)
        .counter("count", "The number of runners.", |runners: Runners| runners.count() as u64)
        .metric("arrived", "The share that are within the goal's radius, by the way that they must go. With recycle, hardly any stay there.", arrived)
        .metric("walled_off", "The share for whom no way leads to the goal.", walled_off)
        .metric("distance", "The mean length of the others' ways, in units.", distance)
        .plot_together(&["arrived", "walled_off"])
        .show(&["field", "arrived", "walled_off"])
        .preset("streams", "Whoever arrives starts again, so the streams never dry up.", "recycle=true count=12000 loops=0.3")
        .hide(&["field"])
        .preset("blocks", "Blocks to drag about, on open ground.", "layout=blocks recycle=true")
        .preset("blank", "An empty floor to draw on.", "layout=empty recycle=true")
        .preset("labyrinth", "A fine maze with no loops: one way from everywhere.", "corridors=64 loops=0 count=20000 goal_radius=60 max_speed=3 max_force=1.5")
        .thumbnail_at(130)
}

#[derive(Resource, Params, Clone)]
#[params(group = "Behaviour")]
struct Running {
    /// How strongly a runner wanders, which widens the streams.
    #[param(default = 0.7, limits = 0.0..=100.0, slider = 0.0..=1.0)]
    wander: f32,
    /// How strongly it turns along a wall before it meets it.
    #[param(default = 0.6, limits = 0.0..=100.0, slider = 0.0..=4.0)]
    avoid: f32,
    /// While it is turning from a wall, nothing else has a say.
    #[param(default = false)]
    walls_first: bool,
    /// How short the way must be for a runner to have arrived. They spread out within that.
    #[param(default = 36.0, limits = 0.0..=1e6, slider = 5.0..=150.0, unit = "units")]
    goal_radius: f32,
    /// One that has arrived starts again at a random place.
    #[param(default = false)]
    recycle: bool,
}

#[derive(Resource, Params, Clone)]
#[params(group = "World")]
struct Size {
    /// The world's width.
    #[param(default = 960.0, limits = 10.0..=1e5, slider = 200.0..=4_000.0, log, unit = "units", restart)]
    width: f32,
    /// The world's height.
    #[param(default = 560.0, limits = 10.0..=1e5, slider = 200.0..=4_000.0, log, unit = "units", restart)]
    height: f32,
    /// The field's cells along the longer side. A floor plan gets at least one for each pixel, and a maze two for each corridor.
    #[param(default = 512, limits = 8..=2_048, slider = 32..=1_024, log, restart)]
    resolution: u32,
    /// A pixel of the floor plan is a wall if its grey level, from 0 for black to 255, is below this.
    #[param(default = plan::MID_GREY, limits = 1..=255, restart)]
    wall_threshold: u8,
}

impl Size {
    fn arena(&self) -> Arena {
        Arena::open(self.width, self.height)
    }
}

type Runners<'w, 's> = Query<'w, 's, &'static Position, With<Navigate>>;

/// Creates the path field if there is none. Its inputs cannot change during a run, so an existing
/// field is kept.
fn create_field(
    mut commands: Commands,
    (size, building): (Res<Size>, Res<Building>),
    mut arena: ResMut<Arena>,
    (field, plan): (Option<Res<PathField>>, Option<Res<FloorPlan>>),
) -> Outcome {
    if field.is_none() {
        *arena = size.arena();
        let cell_size =
            arena.size().max_element() / size.resolution.max(building.least_resolution()) as f32;
        let field = match plan {
            Some(plan) => PathField::for_plan(&plan, cell_size).ok_or_else(|| {
                Error::input(
                    "the floor plan is too large to be stretched; give width and height its shape",
                )
            })?,
            None => PathField::new(arena.bounds(), cell_size),
        };
        commands.insert_resource(field);
    }
    Ok(())
}

fn spawn(
    mut commands: Commands,
    mut parts: ParamSet<(Starts, ResMut<Notes>)>,
    (building, size, blueprint): (Res<Building>, Res<Size>, Option<Res<Blueprint>>),
    random: Random,
) -> Outcome {
    let arena = size.arena();
    let plan = blueprint
        .filter(|_| building.layout == Layout::Image)
        .map(|own| own.laid_over(arena.bounds(), size.wall_threshold, &mut parts.p1()))
        .transpose()?;
    let mut stream = random.stream("maze", Id(0));
    let blocks = building.blocks(&arena, &mut stream);
    let is_free = |place: Vec2| {
        let is_solid = |plan: &FloorPlan| {
            plan.square_at(place).is_some_and(|[column, row]| plan.is_solid(column, row))
        };
        !plan.as_ref().is_some_and(is_solid)
            && blocks.iter().all(|&centre| !block_area(centre, &arena).contains(place))
    };
    let placement = Placement::default();
    let runners = parts
        .p0()
        .placed(|stream| (placement.find(stream, &arena, plan.as_ref(), is_free), Vec2::ZERO));
    commands.spawn_batch(runners.into_iter().map(|start| (start, Navigate::new(1.0))));
    let goal = plan.as_ref().map_or_else(|| building.middle(&arena), plan::middle);
    commands.spawn((Goal, Position(goal), Draggable::within(12.0)));
    commands.spawn((Wall::rectangle(arena.bounds()), Permanent));
    blocks.into_iter().for_each(|centre| _ = commands.spawn(block(centre, &arena)));
    if building.layout == Layout::Maze {
        commands.spawn_batch(building.carve(&arena, &mut stream));
    }
    plan.into_iter().for_each(|plan| commands.insert_resource(plan));
    Ok(())
}

/// Validates a restored floor plan. Its size determines the time taken to trace its outline, so it
/// must not exceed that of the run's picture. It can be smaller, in a run saved by a release that
/// downscaled large pictures.
fn audit(plan: Option<Res<FloorPlan>>, blueprint: Option<Res<Blueprint>>) -> Outcome {
    let is_within = |plan: &FloorPlan, own: &Blueprint| {
        plan.size().into_iter().zip(own.size()).all(|(side, most)| (1..=most).contains(&side))
    };
    let fits = plan.is_none_or(|plan| blueprint.is_some_and(|own| is_within(&plan, &own)));
    Ok(restored("floor plan", fits.then_some(()))?)
}

fn tune(
    mut runners: Query<(
        Entity,
        &Id,
        &mut Steering,
        &mut Navigate,
        &mut Wander,
        &mut Confined,
        Has<Priorities>,
    )>,
    mut avoid: Equip<AvoidWalls, Navigate>,
    mut commands: Commands,
    (running, limits, field): (Res<Running>, Res<Limits>, Res<PathField>),
    random: Random,
) {
    let cell = field.cell_size();
    // Scale down the secondary behaviours, so that even a large `max_force` cannot push a runner
    // off a path one cell wide.
    let restraint = (0.25 * cell / limits.max_force).min(1.0);
    for (entity, &id, mut steering, mut navigate, mut wander, mut confined, is_ranked) in
        &mut runners
    {
        let mut traits = random.fixed_stream("runner", id);
        *steering = Steering::new(limits.max_speed * traits.range(0.5..1.0), limits.max_force);
        let share = if running.recycle { 0.0 } else { 0.8 * traits.unit().sqrt() };
        (navigate.stop_distance, wander.weight) =
            (share * running.goal_radius, running.wander * restraint);
        (wander.distance, confined.radius) = (0.0, 0.3 * cell);
        match (running.walls_first, is_ranked) {
            (true, false) => {
                _ = commands.entity(entity).insert(Priorities::default().with::<AvoidWalls>(1))
            }
            (false, true) => _ = commands.entity(entity).remove::<Priorities>(),
            _ => {}
        }
    }
    let weight = running.avoid * if running.walls_first { 1.0 } else { restraint };
    avoid.all(AvoidWalls::new(weight, 2.0, 0.4 * cell));
}

fn recycle_arrivals(
    mut runners: Query<(&Id, &mut Position, &mut Velocity), With<Navigate>>,
    (running, field, arena): (Res<Running>, Res<PathField>, Res<Arena>),
    (goals, random): (Query<&Position, (With<Goal>, Without<Navigate>)>, Random),
    (plan, placement): (Option<Res<FloorPlan>>, Local<Placement>),
) {
    for (&id, mut position, mut velocity) in runners.iter_mut().filter(|_| running.recycle) {
        let is_near = goals.iter().any(|goal| goal.distance(position.0) < running.goal_radius);
        if is_near && field.way(position.0).is_some_and(|way| way.length < running.goal_radius) {
            let has_way = |place| field.way(place).is_some();
            let stream = &mut random.stream("again", id);
            position.0 = placement.find(stream, &arena, plan.as_deref(), has_way);
            velocity.0 = Vec2::ZERO;
        }
    }
}

fn arrived(runners: Runners, field: Res<PathField>, running: Res<Running>) -> f64 {
    mean(
        runners.iter().map(|at| {
            f32::from(field.way(at.0).is_some_and(|way| way.length < running.goal_radius))
        }),
    )
}

fn walled_off(runners: Runners, field: Res<PathField>) -> f64 {
    mean(runners.iter().map(|at| f32::from(field.way(at.0).is_none())))
}

fn distance(runners: Runners, field: Res<PathField>) -> f64 {
    mean(runners.iter().filter_map(|at| Some(field.way(at.0)?.length)))
}
