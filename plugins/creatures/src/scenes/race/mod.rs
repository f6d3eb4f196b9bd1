//! The `creature` scene: a race in which the user can edit one of the creatures.
//!
//! The user's body is kept in the `Draft` resource. Each edit respawns all racers at the start.

mod drawing_board;
mod editor;
mod picture;

use std::io::Write;

use biotope_engine::files::Writer;
use biotope_engine::prelude::*;
use biotope_engine::{Column, Item, Result, Table};
pub(super) use editor::Draft;
use serde::{Deserialize, Serialize};

use crate::file::CreatureFile;
use crate::scenes::course::{self, Course, LENGTH};
use crate::scenes::picture::Focus;
use crate::scenes::starting_bodies::{self, ANIMALS, InputCreature, Pick, Ranges};
use crate::scenes::task::{Controller, Goal, TARGET_TOOL, Task};
use crate::{Body, Brain, Chase, Creature, CreatureTarget, Link, MuscleNode, file};

/// The value of the `body` parameter that races all the bundled animals.
const DERBY: &str = "derby";

const WRITER: Writer = Writer { subject: "creature", extension: "toml", write };

pub(crate) fn scene() -> Scene {
    Scene::new("creature", "Draw a creature", "Build an animal of muscles and bones, race it, then evolve it.")
        .look_for(
            "Each muscle is a spring that switches between two lengths, and turns red while it wants \
             the shorter. Nothing steers: a gait is only timing and friction. The blue one is yours.",
        )
        .try_this("Take the Muscle tool, press Clear, and drag out a few triangles. Then press Evolve.")
        .rule(&[
            "each muscle wants its two lengths by turns, and pulls with {stiffness} × strength × stretch",
            "each node: velocity = (velocity + pull − {gravity}) × {damping}",
            "on the ground, its sideways speed ×= {slip}",
            "bones are put back to their lengths",
        ])
        .keywords("sodaplay sodarace soft body springs muscles physics editor walker animal")
        .credit(super::CREDIT)
        .build(|app| {
            app.init_resource::<Focus>().save_resource::<Focus>("focus").save_component::<Racer>("racer");
            app.save_decoration::<LeaderFocus>("leader_focus");
        })
        .with(starting_bodies::body_choice(DERBY, vec![Item::new(DERBY, "All the bundled animals. The hound is yours.")]))
        .params(Field::default())
        .spawn(draft)
        .spawn(line_up)
        .action("restart", "Put everyone back on the starting line, and keep your drawing.", line_up)
        .with(editor::editor)
        .with(course::course)
        .with(starting_bodies::ranges)
        .tool(TARGET_TOOL, "Click or drag to move the target that brains follow.", lead)
        .tool_needs("goal", "chase", TARGET_TOOL)
        .tune(set_chases)
        .step(Stage::Measure, watch)
        .with(picture::picture)
        .inspect(inspect)
        .exports(&[WRITER])
        .keeps_drawing(WRITER)
        .leads_to("creature-evolution", "evolve", "Let evolution tune the muscles of your creature.", WRITER)
        .metric("distance", "How far your creature has gone to the right.", |racers: Racers| {
            yours(&racers).map_or(0.0, |creature| creature.score.distance.into())
        })
        .metric("best_distance", "How far the leader has gone.", |racers: Racers| {
            racers.iter().map(|(_, creature)| creature.score.distance).reduce(f32::max).map_or(0.0, f64::from)
        })
        .metric("height", "The highest that your creature has jumped.", |racers: Racers| {
            yours(&racers).map_or(0.0, |creature| creature.score.height.into())
        })
        .counter("catches", "In a chase, how many targets your creature has reached.", |racers: Racers| {
            yours(&racers).map_or(0, |creature| u64::from(creature.score.catches))
        })
        .plot_together(&["distance", "best_distance"])
        .show(&["distance", "best_distance"])
        .table(table)
        .preset("hurdles", "The derby, over low hurdles that nobody has trained for.", "course=hurdles obstacle_height=3")
        .preset("hills", "The derby, across country.", "course=hills")
        .preset("moon", "The derby, in a sixth of the gravity.", "gravity=0.05")
        .preset("random-balls", "Six balls with random muscles: what evolution starts from.", "body=ball count=6")
        .preset("random-worm", "A worm with random muscles.", "body=worm")
        .thumbnail_at(130)
}

#[derive(Choice, Clone, Copy, PartialEq)]
enum Follow {
    Yours,
    Leader,
}

/// The parameters of the race.
#[derive(Resource, Params, Clone)]
#[params(group = "Race")]
struct Field {
    /// How many run. Beyond yours and any other animals, they have your shape and random muscles.
    #[param(default = 1, limits = 1..=200, slider = 1..=12, restart)]
    count: u32,
    /// Whom the camera follows.
    #[param(default = Follow::Yours, view)]
    follow: Follow,
    /// The noise stream of your creature, to replay a trial. At 0 the seed picks it.
    #[param(default = 0, limits = 0..=u32::MAX, slider = 0..=100, restart)]
    noise_stream: u32,
}

/// The camera's focus when it follows the leader, or `None` before the first beat. Every racer has
/// the same value. The resource [`Focus`] follows the user's creature, and both are always updated,
/// so that the choice between them changes no state.
#[derive(Component, Default, Serialize, Deserialize)]
struct LeaderFocus(Option<Focus>);

/// The focus that the parameter `follow` selects.
fn chosen_focus(world: &World) -> Focus {
    let of_leader = || world.try_query::<&LeaderFocus>()?.iter(world).next()?.0;
    let follows_leader = world.resource::<Field>().follow == Follow::Leader;
    follows_leader.then(of_leader).flatten().unwrap_or(*world.resource::<Focus>())
}

/// A creature's entry in the race.
#[derive(Component, Serialize, Deserialize)]
#[require(LeaderFocus)]
struct Racer {
    /// The racer's index. The user's creature is 0.
    number: u32,
    name: String,
    /// The beat in which the creature crossed the finish, if it has.
    finished: Option<u64>,
}

type Racers<'w, 's> = Query<'w, 's, (&'static Racer, &'static Creature)>;

/// Returns the user's creature, which is absent while the draft is invalid.
fn yours<'a>(racers: &'a Racers) -> Option<&'a Creature> {
    racers.iter().find(|(racer, _)| racer.number == 0).map(|(_, creature)| creature)
}

/// Initialises the draft from the selected body.
fn draft(
    mut draft: ResMut<Draft>,
    pick: Res<Pick>,
    given: Option<Res<InputCreature>>,
    ranges: Res<Ranges>,
    task: Res<Task>,
    random: Random,
) {
    let designed = pick.designed(given.as_deref()).or((pick.body == DERBY).then(|| &ANIMALS[0].1));
    draft.body = designed
        .cloned()
        .unwrap_or_else(|| pick.generate(&ranges, &mut random.fixed_stream("body", Id(0))));
    let body = draft.body.clone();
    draft.refit_brain(&body, task.controller);
}

/// Gives every creature a `Chase` while that is the goal, and removes it otherwise.
fn set_chases(world: &mut World) {
    let is_chase = world.resource::<Task>().goal == Goal::Chase;
    for creature in Vec::from_iter(world.query_filtered::<Entity, With<Creature>>().iter(world)) {
        match is_chase {
            true => world.entity_mut(creature).insert_if_new(Chase::default()),
            false => world.entity_mut(creature).remove::<(Chase, CreatureTarget)>(),
        };
    }
}

/// The target tool: moves every creature's target to the pointer.
fn lead(In(gesture): In<Gesture>, mut targets: Query<&mut CreatureTarget>) {
    targets.iter_mut().for_each(|mut target| target.0 = gesture.at.x);
}

/// Returns each racer with its body and noise seed. While the draft is invalid, the racers that
/// would have its shape are omitted.
fn entrants(
    draft: Res<Draft>,
    pick: Res<Pick>,
    field: Res<Field>,
    ranges: Res<Ranges>,
    task: Res<Task>,
    random: Random,
) -> Vec<(Racer, Body, u64)> {
    let animals = if pick.body == DERBY { &ANIMALS[..] } else { &ANIMALS[..1] };
    let is_valid = draft.body.check().is_ok();
    let entrant = |number: u32| {
        let mut stream = random.fixed_stream("racer", Id(number.into()));
        let (name, body) = match (number, animals.get(number as usize)) {
            (1.., Some((name, body))) => ((*name).to_owned(), body.clone()),
            _ if !is_valid => return None,
            (0, _) => ("yours".to_owned(), draft.body.clone()),
            _ => {
                (format!("no. {}", number + 1), ranges.randomise_muscles(&draft.body, &mut stream))
            }
        };
        let brain = match task.controller {
            Controller::Clock => None,
            _ if number == 0 => body.brain.clone(),
            _ => Brain::imitating(&body).ok(),
        };
        let body = body.with_brain(brain);
        let noise = if number == 0 && field.noise_stream > 0 {
            field.noise_stream.into()
        } else {
            stream.bits()
        };
        Some((Racer { number, name, finished: None }, body, noise))
    };
    (0..field.count.max(animals.len() as u32)).filter_map(entrant).collect()
}

/// Restarts the race: despawns all creatures, and spawns the entrants at the start.
fn line_up(world: &mut World) -> Outcome {
    let mut parts =
        world.query_filtered::<Entity, Or<(With<Creature>, With<MuscleNode>, With<Link>)>>();
    // Despawning a creature despawns its parts, except in a restored run, as `PartOf` is not saved.
    for part in Vec::from_iter(parts.iter(world)) {
        let _ = world.try_despawn(part);
    }
    for (racer, body, noise) in world.run_system_cached(entrants)? {
        let creature = body.spawn(world, noise);
        world.entity_mut(creature).insert(racer);
    }
    set_chases(world);
    let nodes = Vec::from_iter(world.query_filtered::<Entity, With<MuscleNode>>().iter(world));
    world.insert_batch(nodes.into_iter().map(|node| (node, Draggable::within(5.0))));
    let start = crate::scenes::picture::Figure::of_body(&world.resource::<Draft>().body).centre();
    world.insert_resource(Focus::at(start.x));
    Ok(())
}

/// Records finishing times, and updates both camera focuses.
fn watch(
    mut racers: Query<(&Id, &mut Racer, &Creature)>,
    nodes: Query<(&MuscleNode, &Position)>,
    mut focus: ResMut<Focus>,
    mut leader_focus: Query<&mut LeaderFocus>,
) {
    for (_, mut racer, creature) in &mut racers {
        if racer.finished.is_none() && creature.score.distance >= LENGTH {
            racer.finished = Some(creature.beats);
        }
    }
    let trail = |mut focus: Focus, follow: Follow| {
        let interest = |(&id, racer, creature): (&Id, &Racer, &Creature)| {
            (follow == Follow::Yours && racer.number == 0, creature.score.distance, id)
        };
        let most = |one: (bool, f32, Id), other| if other > one { other } else { one };
        if let Some((.., followed)) = racers.iter().map(interest).reduce(most) {
            let own =
                || nodes.iter().filter(|(node, _)| node.creature == followed).map(|(_, at)| at.0);
            let lowest = own().map(|at| at.y).reduce(f32::min).unwrap_or(0.0);
            focus.trail(biotope_engine::math::mean(own().map(|at| at.x)) as f32, lowest);
        }
        focus
    };
    let before = leader_focus.iter().next().and_then(|own| own.0).unwrap_or(*focus);
    let after = trail(before, Follow::Leader);
    leader_focus.iter_mut().for_each(|mut own| own.0 = Some(after));
    *focus = trail(*focus, Follow::Yours);
}

fn inspect(
    InMut(inspection): InMut<Inspection>,
    nodes: Query<&MuscleNode>,
    physics: Res<crate::Physics>,
) {
    if let Ok(node) = nodes.get(inspection.entity) {
        inspection.value("grounded", if node.is_grounded { "yes" } else { "no" });
        inspection.force("muscles", node.force);
        inspection.force("gravity", Vec2::NEG_Y * physics.gravity);
    }
}

fn table(
    nodes: Query<(&Id, &Position, &Velocity, &MuscleNode)>,
    racers: Query<(&Id, &Racer)>,
) -> Table {
    let rows = || nodes.iter().sort::<&Id>();
    let mut table = Table::of_movers(rows().map(|(id, at, velocity, _)| (id, at, velocity)));
    let number = |node: &MuscleNode| {
        racers.iter().find(|(id, _)| **id == node.creature).map_or(0, |(_, racer)| racer.number)
    };
    table.extend([("creature", Column::Whole(rows().map(|row| number(row.3).into()).collect()))]);
    table
}

/// Exports the user's body, with the platforms and the task.
fn write(world: &World, out: &mut dyn Write) -> Result<()> {
    let body = &world.resource::<Draft>().body;
    body.check().map_err(|error| error.at("the body is not valid"))?;
    let content = CreatureFile {
        body: body.clone(),
        platforms: world.resource::<Course>().platforms.clone(),
        conditions: world.resource::<Task>().conditions(body).collect(),
    };
    file::write(&content, "", out)
}
