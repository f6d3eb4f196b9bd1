//! Wraps a compiled model in a `Scene`, so that the engine runs it like any other.
//!
//! The model's state is a `Simulation` in the resource `Running`, and its agents are not entities.
//! The scene's systems forward to that simulation. The submodules add the parameters, the controls,
//! selection and tables.

mod controls;
mod parameters;
mod roster;
mod running;
mod table;

use std::sync::Arc;

use biotope_engine::prelude::*;
use biotope_engine::{Halt, Notes, Reading, Result, restored};
use biotope_model_compiler::{Edges, Model, Schedule, snake_case};
use biotope_model_runtime::{Executable, Measurement, Simulation};
use running::{Installed, Running, inputs};

use crate::prose::Note;

/// The maximum number of plots that are shown by default. More would be too narrow to read.
const MAX_SHOWN_PLOTS: usize = 3;

/// An empty scene with this id, and with the texts from a model's docstring `doc`.
pub(crate) fn described(id: &str, doc: &str) -> Scene {
    let note = Note::of(doc, id);
    Scene::new(id.to_owned(), note.title, note.summary)
        .look_for(note.look_for)
        .try_this(note.try_this)
        .credit(note.credit)
}

/// Builds the scene with this id that runs a compiled model.
pub(crate) fn scene_of(id: &str, executable: Arc<Executable>) -> Scene {
    let model = executable.model();
    let outline = &model.outline;
    let wraps = outline.edges == Edges::Wrap;
    let scene = described(id, &outline.doc)
        .pace(outline.pace.unwrap_or(60.0))
        .resource(Installed(executable.clone()));
    let mut scene = parameters::declare(scene, outline)
        .build(move |app| {
            let [width, height] = inputs(app.world()).world_size();
            let mut arena = Arena::open(width as f32, height as f32);
            arena.wraps = wraps;
            app.insert_resource(arena).save_resource::<Running>("model");
        })
        .spawn(spawn)
        .audit(audit)
        .step(Stage::Move, step)
        .draw(draw)
        .table(table::of_first_class)
        .roster(roster::ROSTER)
        .senses_pointer(model.senses_pointer());
    scene.description.remarks.clone_from(&model.notes);
    let passes =
        model.steps.iter().map(|pass| (pass.name.clone(), pass.schedule == Schedule::Together));
    scene.description.passes = passes.collect();
    with_metrics(controls::declare(scene, model), model)
}

/// Adds the model's metrics, a population count for each class that is not a grid, and their plots.
fn with_metrics(mut scene: Scene, model: &Model) -> Scene {
    let mut plots: Vec<(Option<&str>, Vec<&str>)> = Vec::new();
    let mut metrics = Vec::from_iter(model.metrics.iter().enumerate());
    // Fitness plots come before the model's other metrics. The sort is stable.
    metrics.sort_by_key(|(_, metric)| metric.bred_class.is_none() || metric.plot.is_none());
    for (index, metric) in metrics {
        let (name, doc) = (metric.name.clone().into(), metric.doc.clone().into());
        scene = scene.reading(name, doc, move |world| measure(world, index));
        match plots.iter_mut().find(|(plot, _)| plot.is_some() && *plot == metric.plot.as_deref()) {
            Some((_, names)) => names.push(&metric.name),
            None => plots.push((metric.plot.as_deref(), vec![&metric.name])),
        }
    }
    // Populations that a step can change share the first plot, unless `breed` replaces them. If
    // there would be no plot at all, the first class of agents is plotted.
    let (mut plotted_counts, mut first) = (Vec::new(), None);
    let count_names =
        Vec::from_iter(model.outline.classes.iter().map(|class| snake_case(&class.name)));
    for (class, declared) in
        model.outline.classes.iter().enumerate().filter(|(_, class)| !class.is_grid())
    {
        let (name, doc) =
            (count_names[class].as_str(), format!("How many of {} there are.", declared.name));
        scene = scene.reading(name.to_owned().into(), doc.into(), move |world| {
            let count = world.resource::<Running>().with(|simulation| simulation.count(class))?;
            Ok(Reading::Count(count as u128))
        });
        let is_bred = model.metrics.iter().any(|metric| metric.bred_class == Some(class));
        let is_resized = model.steps.iter().any(|pass| pass.effects.resized.contains(&class));
        plotted_counts.extend((is_resized && !is_bred).then_some(name));
        first = first.or(declared.is_of_agents().then_some(name));
    }
    if plotted_counts.is_empty() && plots.is_empty() {
        plotted_counts.extend(first);
    }
    let plots = [plotted_counts].into_iter().chain(plots.into_iter().map(|(_, names)| names));
    for (number, names) in plots.filter(|names| !names.is_empty()).enumerate() {
        scene =
            scene.plot_together(&names).show(if number < MAX_SHOWN_PLOTS { &names } else { &[] });
    }
    scene
}

fn draw(InMut(canvas): InMut<Canvas>, world: &World) -> Outcome {
    Ok(world.resource::<Running>().with(|simulation| simulation.draw(canvas, &inputs(world)))?)
}

/// Evaluates the metric with this index in `Model::metrics`.
fn measure(world: &World, index: usize) -> Result<Reading> {
    let measurement =
        world.resource::<Running>().with(|simulation| simulation.measure(index, &inputs(world)))?;
    Ok(match measurement {
        Measurement::Whole(whole) => {
            u128::try_from(whole).map_or(Reading::Real(whole as f64), Reading::Count)
        }
        // Adding zero turns −0 into 0.
        Measurement::Real(real) => Reading::Real(real + 0.0),
        Measurement::Missing => Reading::MISSING,
    })
}

/// Starts the installed model. After an edit, compatible state is carried over from `earlier`.
fn start(world: &mut World, earlier: Option<&mut Simulation>) -> Result<()> {
    let executable = world.resource::<Installed>().0.clone();
    let simulation =
        Simulation::start(executable, &inputs(world), world.resource::<Workers>(), earlier)?;
    world.insert_resource(Running::from(simulation));
    Ok(())
}

/// Starts the model afresh, and adds the compiler's warnings to the run's notes.
fn spawn(world: &mut World) -> Outcome {
    start(world, None)?;
    let notes = world.resource::<Installed>().0.model().notes.clone();
    notes.into_iter().for_each(|note| world.resource_mut::<Notes>().add(note));
    Ok(())
}

/// Starts the edited model in `world`, keeping what it can of the state in `before`.
pub(crate) fn carry_over(before: &World, world: &mut World) -> Result<()> {
    before.resource::<Running>().with(|earlier| start(world, Some(earlier)))
}

/// Validates the state that was read from a saved run, and resumes the simulation from it.
fn audit(world: &mut World) -> Outcome {
    let (executable, inputs) = (world.resource::<Installed>().0.clone(), inputs(world));
    let state = match world.remove_resource::<Running>() {
        Some(Running::Saved(saved)) => saved.into_state(executable.model(), &inputs),
        _ => None,
    };
    let simulation = Simulation::resume(
        executable,
        restored("members", state)?,
        &inputs,
        world.resource::<Workers>(),
    )?;
    world.insert_resource(Running::from(simulation));
    Ok(())
}

/// Advances the model by one step, and reports any fault through `Halt`.
fn step(world: &mut World) {
    let outcome = world.resource::<Running>().with(|simulation| simulation.step(&inputs(world)));
    world.resource_mut::<Halt>().report(outcome);
}
