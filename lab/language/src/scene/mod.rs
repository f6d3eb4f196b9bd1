//! A compiled model as a scene.

mod installed;
mod picture;
mod roster;

use std::sync::Arc;

use biotope_engine::params::{Kind, Spec, Value};
use biotope_engine::prelude::*;
use biotope_engine::{Halt, Notes, Reading, Result, restored};
use installed::{Installed, Params, in_setting};

use crate::class::MARK;
use crate::code::{Effect, Op};
use crate::model::{Model, snake_case};
use crate::prose::Note;
use crate::run::{self, Purpose, Running};
use crate::types::Type;
use crate::world::State;

/// More plots than this are too narrow to read.
const MAX_SHOWN: usize = 3;

pub(crate) fn scene_of(id: &str, model: Model) -> Scene {
    let model = Arc::new(model);
    let (outline, note) = (&model.outline, Note::of(&model.outline.doc, id));
    let mut scene = Scene::new(id.to_owned(), note.title, note.summary)
        .look_for(note.look_for)
        .try_this(note.try_this)
        .credit(note.credit)
        .pace(outline.pace.unwrap_or(60.0))
        .resource(Installed(model.clone()))
        .resource(Params(vec![0; outline.params.len()]))
        .build(|app| {
            let arena = in_setting(app.world(), |_, setting| Ok(setting.space.arena));
            app.insert_resource(arena.unwrap_or_default()).save_resource::<State>("model");
        })
        .spawn(spawn)
        .audit(audit)
        .step(Stage::Move, step)
        .draw(picture::draw)
        .table(roster::table)
        .roster(roster::ROSTER)
        .senses_pointer(model.senses_pointer());
    scene.description.remarks.clone_from(&model.notes);
    let mut params = Vec::from_iter(outline.params.iter().cloned().enumerate());
    // The model's own come before the sizes.
    params.sort_by_key(|(_, spec)| spec.group.clone());
    for (index, spec) in params {
        let own = spec.clone();
        scene = scene.param(spec, move |world, value| {
            world.resource_mut::<Params>().0[index] = word_of(&own, value)
        });
    }
    for preset in &outline.presets {
        let (name, doc) = (preset.name.clone().into(), preset.doc.clone().into());
        scene = scene.preset_of(name, doc, preset.values.clone());
    }
    with_metrics(scene, &model)
}

fn word_of(spec: &Spec, value: &Value) -> u32 {
    let number = value.as_number().unwrap_or(0.0);
    match spec.kind {
        Kind::Int => (number as i32).cast_unsigned(),
        Kind::Bool => (*value == Value::Bool(true)).into(),
        Kind::Choice => {
            spec.choices.iter().position(|option| value.as_text() == Some(option)).unwrap_or(0)
                as u32
        }
        _ => (number as f32).to_bits(),
    }
}

fn with_metrics(mut scene: Scene, model: &Model) -> Scene {
    let mut plots: Vec<(Option<&str>, Vec<&str>)> = Vec::new();
    for (index, metric) in model.metrics.iter().enumerate() {
        let (name, doc) = (metric.name.clone().into(), metric.doc.clone().into());
        scene = scene.reading(name, doc, move |world| measure(world, index));
        match plots.iter_mut().find(|(plot, _)| plot.is_some() && *plot == metric.plot.as_deref()) {
            Some((_, names)) => names.push(&metric.name),
            None => plots.push((metric.plot.as_deref(), vec![&metric.name])),
        }
    }
    let (mut changing, mut first) = (Vec::new(), None);
    let counters =
        Vec::from_iter(model.outline.classes.iter().map(|class| snake_case(&class.name)));
    for (class, declared) in (0..).zip(&model.outline.classes).filter(|(_, class)| !class.is_grid())
    {
        let name = counters[usize::from(class)].as_str();
        let doc = format!("How many of {} there are.", declared.name);
        scene = scene.reading(name.to_owned().into(), doc.into(), move |world| {
            Ok(Reading::Count(world.resource::<State>().classes[usize::from(class)].len() as u128))
        });
        let comes_and_goes = model.steps.iter().any(|pass| {
            (pass.class == class && pass.kernel.stores.contains(&MARK))
                || pass.kernel.records.iter().any(|record| record.effect == Effect::Birth(class))
                || pass
                    .kernel
                    .main
                    .code
                    .iter()
                    .any(|op| matches!(op, Op::Die { class: own, .. } if *own == class))
        });
        changing.extend(comes_and_goes.then_some(name));
        first = first.or(Some(name));
    }
    if changing.is_empty() && plots.is_empty() {
        changing.extend(first);
    }
    let plots = [changing].into_iter().chain(plots.into_iter().map(|(_, names)| names));
    for (number, names) in plots.filter(|names| !names.is_empty()).enumerate() {
        scene = scene.plot_together(&names).show(if number < MAX_SHOWN { &names } else { &[] });
    }
    scene
}

fn measure(world: &World, index: usize) -> Result<Reading> {
    in_setting(world, |model, setting| {
        let (metric, state) = (&model.metrics[index], world.resource::<State>());
        let word = Running::new(&metric.kernel, setting, Purpose::Metric.key(index), state)
            .once(state)?[0];
        Ok(match (&metric.kind, u128::try_from(word.cast_signed())) {
            // Through text, so that 0.1 is not 0.10000000149.
            (Type::Float, _) => {
                Reading::Real((f32::from_bits(word) + 0.0).to_string().parse().unwrap_or(0.0))
            }
            (_, Ok(count)) => Reading::Count(count),
            (_, Err(_)) => Reading::Real(word.cast_signed().into()),
        })
    })
}

fn spawn(world: &mut World) -> Outcome {
    let state = in_setting(world, |model, setting| run::populate(model, setting, None))?;
    world.insert_resource(state);
    let notes = world.resource::<Installed>().0.notes.clone();
    notes.into_iter().for_each(|note| world.resource_mut::<Notes>().add(note));
    Ok(())
}

pub(crate) fn carry_over(before: &World, world: &mut World) -> Result<()> {
    let state = in_setting(before, |_, old| {
        let kept = Some((old, before.resource::<State>()));
        Ok(in_setting(world, |model, setting| run::populate(model, setting, kept)))
    })??;
    world.insert_resource(state);
    Ok(())
}

fn audit(world: &mut World) -> Outcome {
    let saved = world.remove_resource::<State>();
    let state = in_setting(world, |_, setting| {
        let Some(State { next_id, classes }) =
            saved.filter(|saved| saved.classes.len() == setting.classes.len())
        else {
            return Ok(None);
        };
        let sizes = classes.iter().zip(&setting.space.grids).map(|(members, grid)| {
            grid.map_or(members.columns.first().map_or(0, |ids| ids.len()), |grid| grid.cells())
                as u64
        });
        run::check_sizes(setting.classes, &Vec::from_iter(sizes), 0)?;
        let parts = classes.into_iter().zip(setting.classes).zip(&setting.space.grids);
        let classes =
            parts.map(|((members, class), grid)| members.restore(class, grid.as_ref(), next_id));
        Ok(classes
            .collect::<Option<_>>()
            .filter(|_| i32::try_from(next_id).is_ok())
            .map(|classes| State { next_id, classes }))
    })?;
    world.insert_resource(restored("members", state)?);
    Ok(())
}

fn step(world: &mut World) {
    let stepped = in_setting(world, |model, setting| {
        let state = world.resource::<State>();
        let nanoseconds = state.classes.iter().map(|members| 20 * members.len()).sum();
        setting.workers.keep_awake(nanoseconds, || run::step(model, setting, state))
    });
    match stepped {
        Ok(state) => *world.resource_mut::<State>() = state,
        Err(error) => world.resource_mut::<Halt>().report(Err(error)),
    }
}
