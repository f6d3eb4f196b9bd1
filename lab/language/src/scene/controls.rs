//! Exposes a model's buttons, tools, charts and printed output through its scene.

use biotope_engine::prelude::*;
use biotope_engine::{Chart, Gesture, Panel, Reports};
use biotope_model_compiler::{ControlKind, Model};
use biotope_model_runtime::Simulation;

use super::running::{Installed, Running, inputs};

/// The maximum number of console lines that are sent to the window. The newest are kept.
const MAX_CONSOLE_LINES: usize = 200;

/// Adds a model's buttons and tools to its scene, with the panel for its charts and console.
pub(super) fn declare(mut scene: Scene, model: &Model) -> Scene {
    let of_kind = |kind| model.controls.iter().enumerate().filter(move |(_, own)| own.kind == kind);
    // An action that is declared after a tool would be shown only with that tool.
    for (index, button) in of_kind(ControlKind::Button) {
        let press = move |world: &mut World| command(world, index, Vec2::ZERO);
        scene = scene.action(button.pass.name.clone(), button.doc.clone(), press);
    }
    for (index, tool) in of_kind(ControlKind::Tool) {
        let apply =
            move |In(gesture): In<Gesture>, world: &mut World| command(world, index, gesture.at);
        scene = scene.tool(tool.pass.name.clone(), tool.doc.clone(), apply);
    }
    scene.panel(fill_panel).reports(Reports { has_ended, printed })
}

/// Calls the button or tool with this index in `Model::controls`, at the world position `at`.
fn command(world: &World, index: usize, at: Vec2) -> Outcome {
    Ok(world
        .resource::<Running>()
        .with(|own| own.command(index, at.as_dvec2().into(), &inputs(world)))?)
}

/// Samples the model's charts, and copies the end of its console, into the window's panel.
fn fill_panel(InMut(panel): InMut<Panel>, world: &World) -> Outcome {
    let (controls, inputs) = (&world.resource::<Installed>().0.model().controls, inputs(world));
    world.resource::<Running>().with(|simulation| {
        for (index, control) in controls.iter().enumerate() {
            let (name, doc) = (control.pass.name.clone(), control.doc.clone());
            panel.charts.push(match control.kind {
                ControlKind::Histogram => Chart::histogram(
                    name,
                    doc,
                    simulation.sample(index, &inputs)?.iter().map(|own| own[0]),
                ),
                ControlKind::Scatter => {
                    Chart::scatter(name, doc, &simulation.sample(index, &inputs)?)
                }
                ControlKind::Button | ControlKind::Tool => continue,
            });
        }
        let lines = simulation.console().lines();
        panel.console =
            lines.range(lines.len().saturating_sub(MAX_CONSOLE_LINES)..).cloned().collect();
        Ok(())
    })?;
    Ok(())
}

/// Whether the model has called `stop`.
fn has_ended(world: &World) -> bool {
    world.resource::<Running>().with(Simulation::is_stopped).unwrap_or(false)
}

/// The lines printed after the first `seen`, as far as the console still holds them, and the total
/// number of lines printed.
fn printed(world: &World, seen: u64) -> (Vec<String>, u64) {
    let unseen = |simulation: &mut Simulation| {
        let (lines, total) = (simulation.console().lines(), simulation.console().total());
        let first = (lines.len() as u64).saturating_sub(total.saturating_sub(seen)) as usize;
        Ok((lines.range(first..).cloned().collect(), total))
    };
    world.resource::<Running>().with(unseen).unwrap_or_default()
}
