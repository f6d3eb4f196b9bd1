//! A model's buttons, tools, charts and console.

use biotope_engine::prelude::*;
use biotope_engine::{Chart, Gesture, Panel, Reports};
use biotope_model_compiler::{ControlKind, Model};
use biotope_model_runtime::Simulation;

use super::running::{Installed, Running, inputs};

/// The lines of the console that the window is given.
const SHOWN_LINES: usize = 200;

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

fn command(world: &World, index: usize, at: Vec2) -> Outcome {
    Ok(world
        .resource::<Running>()
        .with(|own| own.command(index, at.as_dvec2().into(), &inputs(world)))?)
}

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
        panel.console = lines.range(lines.len().saturating_sub(SHOWN_LINES)..).cloned().collect();
        Ok(())
    })?;
    Ok(())
}

fn has_ended(world: &World) -> bool {
    world.resource::<Running>().with(Simulation::is_stopped).unwrap_or(false)
}

fn printed(world: &World, seen: u64) -> (Vec<String>, u64) {
    let unseen = |simulation: &mut Simulation| {
        let (lines, total) = (simulation.console().lines(), simulation.console().total());
        let first = (lines.len() as u64).saturating_sub(total.saturating_sub(seen)) as usize;
        Ok((lines.range(first..).cloned().collect(), total))
    };
    world.resource::<Running>().with(unseen).unwrap_or_default()
}
