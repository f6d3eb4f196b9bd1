//! The plugin: its assets, the order of its systems, and its gizmos.

use bevy_app::{
    App, FixedFirst, Plugin, PostUpdate, PreUpdate, RunFixedMainLoop, RunFixedMainLoopSystems,
};
use bevy_asset::{AssetApp, AssetServer, AssetTrackingSystems};
use bevy_math::Affine2;
use bevy_transform::TransformSystems;
use biotope_core::DebugViews;
use biotope_core::canvas::{Palette, View};
use biotope_core::internal::Interpolates;
use biotope_core::prelude::*;

use crate::asset::ModelLoader;
use crate::loading::follow_assets;
use crate::scenery::{catch_up, end_interval, interpolate, step};
use crate::{Model, ModelAgent, ModelAsset, RunningModel};

/// The most shapes of a class that the gizmos draw one by one.
const MAX_SHAPES: usize = 20_000;

/// Loads `.py` files as [`ModelAsset`]s, and runs each [`Model`] in the [`Step`]. A game also needs
/// [`GamePlugin`], and Bevy's `AssetPlugin`, which is one of its `DefaultPlugins`.
///
/// ```
/// use bevy_app::{TaskPoolPlugin, Update};
/// use bevy_asset::{AssetPlugin, Assets};
/// use biotope_models::prelude::*;
///
/// let mut app = App::new();
/// app.add_plugins((TaskPoolPlugin::default(), AssetPlugin::default()));
/// app.add_plugins((GamePlugin::in_schedule(Update), ModelsPlugin));
/// let source = "from biotope import *\nclass Fish(Agent, count=3):\n    energy: float\n";
/// let asset = ModelAsset::compile(source)?;
/// let asset = app.world_mut().resource_mut::<Assets<ModelAsset>>().add(asset);
/// let model = app.world_mut().spawn(Model::new(asset)).id();
///
/// (0..3).for_each(|_| app.update());
/// assert_eq!(app.world().get::<RunningModel>(model).unwrap().steps(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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
