//! The plugin, and the systems that step models and keep their entities up to date.

use bevy_app::{
    App, FixedFirst, Plugin, PostUpdate, PreUpdate, RunFixedMainLoop, RunFixedMainLoopSystems,
};
use bevy_asset::{AssetApp, AssetServer, AssetTrackingSystems};
use bevy_ecs::system::SystemParam;
use bevy_math::Affine2;
use bevy_time::{Fixed, Time};
use bevy_transform::TransformSystems;
use bevy_transform::components::Transform;
use biotope_core::DebugViews;
use biotope_core::canvas::{Palette, View};
use biotope_core::internal::Interpolates;
use biotope_core::prelude::*;

use crate::agents::Agents;
use crate::asset::ModelLoader;
use crate::loading::follow_assets;
use crate::poses::{Pose, Presentation};
use crate::{Model, ModelAgent, ModelAsset, RunningModel};

/// The most shapes of a class that the gizmos draw one by one.
const MAX_SHAPES: usize = 20_000;

/// Loads `.py` files as [`ModelAsset`]s, and runs each [`Model`] in the [`Step`]. A game also needs
/// [`GamePlugin`], and Bevy's `AssetPlugin`, which is one of its `DefaultPlugins`.
pub struct ModelsPlugin;

impl Plugin for ModelsPlugin {
    fn build(&self, app: &mut App) {
        let interpolates = resource_exists::<Interpolates>;
        app.require_plugin(CorePlugin)
            .add_sliders::<RunningModel>()
            .add_systems(PreUpdate, (follow_assets, catch_up).chain().after(AssetTrackingSystems))
            .add_systems(Step, step.in_set(Stage::Move))
            .add_systems(FixedFirst, end_interval.run_if(interpolates))
            .add_systems(
                RunFixedMainLoop,
                interpolate
                    .run_if(interpolates)
                    .in_set(RunFixedMainLoopSystems::AfterFixedMainLoop),
            )
            .add_systems(PostUpdate, catch_up.before(TransformSystems::Propagate));
        DebugViews::of(app).drawings.push(draw_models);
        if app.world().contains_resource::<AssetServer>() {
            register_assets(app);
        }
    }

    /// Registers the assets, if Bevy's plugins have been added after this one.
    fn finish(&self, app: &mut App) {
        assert!(
            app.world().contains_resource::<AssetServer>(),
            "ModelsPlugin needs Bevy's AssetPlugin"
        );
        if !app.world().contains_resource::<bevy_asset::Assets<ModelAsset>>() {
            register_assets(app);
        }
    }
}

fn register_assets(app: &mut App) {
    app.init_asset::<ModelAsset>()
        .init_asset_loader::<ModelLoader>()
        .register_type::<Model>()
        .register_type::<ModelAgent>();
}

/// The running models and the entities of their agents.
#[derive(SystemParam)]
struct Scenery<'w, 's> {
    models: Query<'w, 's, (&'static mut RunningModel, &'static Transform), Without<Pose>>,
    agents: ParamSet<
        'w,
        's,
        (
            Query<
                'w,
                's,
                (&'static ModelAgent, &'static mut Pose, &'static mut Transform, Has<KeepRotation>),
            >,
            Agents<'w, 's>,
        ),
    >,
    plane: Option<Res<'w, Plane>>,
    pointer: Option<Res<'w, UserPointer>>,
    commands: Commands<'w, 's>,
}

impl Scenery<'_, '_> {
    /// Passes the game's edits of transforms on to the models. Then it lets `change` adjust each model's
    /// presentation, and shows the agents anew where that, or the model's place, has changed.
    fn refresh(&mut self, change: impl Fn(&mut Presentation)) {
        let (plane, mut presentations) =
            (self.plane.as_deref().copied().unwrap_or_default(), Vec::new());
        for (mut model, transform) in &mut self.models {
            let (before, model) = (model.presentation, model.bypass_change_detection());
            model.presentation.place(transform, plane);
            change(&mut model.presentation);
            let to_model = model.presentation.placement.inverse();
            model.shared_pointer =
                self.pointer.as_ref().map(|own| to_model.transform_point2(own.0));
            let is_changed =
                Presentation { has_stepped: before.has_stepped, ..model.presentation } != before;
            presentations.push((model.entity, before, is_changed.then_some(model.presentation)));
        }
        presentations.sort_unstable_by_key(|own| own.0);
        for (agent, mut pose, mut transform, keeps_rotation) in &mut self.agents.p0() {
            let Ok(index) = presentations.binary_search_by_key(&agent.model, |own| own.0) else {
                continue;
            };
            let (_, before, changed) = &presentations[index];
            if let Some(position) = pose.take_edit(before, &transform)
                && let Ok((mut model, _)) = self.models.get_mut(agent.model)
                && model.entity_of(agent).is_some()
            {
                // An agent that has just died stays dead.
                _ = model.set_field(agent, "position", position);
            }
            changed.inspect(|own| pose.show(own, &mut transform, keeps_rotation));
        }
    }

    /// Lets each model `advance`, which returns whether it has taken a step, and updates its entities.
    fn update(&mut self, advance: impl Fn(&mut RunningModel) -> bool) {
        let mut models = Vec::from_iter(self.models.iter_mut().map(|(model, _)| model));
        models.sort_unstable_by_key(|model| model.entity.index());
        for mut model in models {
            let model = &mut *model;
            let outcome = model.kill_doomed().and_then(|()| {
                let has_stepped = advance(model);
                model.presentation.has_stepped |= has_stepped;
                model.log_printed();
                match model.roster.is_stale {
                    true => model.update_entities(
                        has_stepped,
                        &mut self.agents.p1(),
                        &mut self.commands,
                    ),
                    false => Ok(()),
                }
            });
            _ = outcome.inspect_err(|error| log::error!("{error}"));
        }
    }
}

fn step(mut scenery: Scenery) {
    scenery.refresh(|_| ());
    scenery.update(|model| {
        let before = model.steps();
        model.step();
        model.steps() > before
    });
}

/// Shows what has changed between steps: new models, edits, and what the game has done to them.
fn catch_up(mut scenery: Scenery) {
    let plane = scenery.plane.as_deref().copied().unwrap_or_default();
    let is_behind = |(model, transform): (&RunningModel, &Transform)| {
        let mut presentation = model.presentation;
        presentation.place(transform, plane);
        model.roster.is_stale || presentation != model.presentation
    };
    if scenery.models.iter().any(is_behind) {
        scenery.refresh(|_| ());
        scenery.update(|_| false);
    }
}

/// Undoes the interpolation, so that the game's fixed systems see where the agents really are.
fn end_interval(mut scenery: Scenery) {
    scenery.refresh(|presentation| (presentation.blend, presentation.has_stepped) = (1.0, false));
}

fn interpolate(mut scenery: Scenery, time: If<Res<Time<Fixed>>>) {
    let share = time.overstep_fraction();
    scenery.refresh(|own| own.blend = if own.has_stepped { share } else { 1.0 });
}

fn draw_models(world: &World, view: View) -> Vec<(Canvas, Affine2)> {
    let draw = |model: &RunningModel| {
        let placement = model.presentation.placement;
        let scale =
            Some(placement.matrix2.determinant().abs().sqrt()).filter(|own| own.is_normal())?;
        let view =
            view.moved(placement.inverse().transform_point2(view.centre()), view.point() / scale);
        let mut canvas = Canvas::new(view, Palette::DARK).with_shape_budget(MAX_SHAPES);
        if let Err(error) = model.draw(&mut canvas) {
            model.note_drawing_fault(&error);
        }
        Some((canvas, placement))
    };
    let models = world.try_query::<&RunningModel>();
    models.map(|mut models| models.iter(world).filter_map(draw).collect()).unwrap_or_default()
}
