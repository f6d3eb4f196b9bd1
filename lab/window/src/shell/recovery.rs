//! Recovers from the loss of the GPU device, as when a driver is reset or updated.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::render::error_handler::{RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::render_resource::SpecializedRenderPipelines;
use bevy::render::{GpuResourceAppExt, RenderApp};
use bevy::window::RequestRedraw;
use bevy_egui::render::EguiPipeline;
use bevy_egui::render::systems::{EguiRenderData, EguiTransforms};

use super::WARM_UP_FRAMES;
use crate::app::Biotope;

/// After this many recoveries within [`PERIOD`], the app gives up, as it would otherwise flicker.
const MAX_RECOVERIES: usize = 3;
const PERIOD: Duration = Duration::from_secs(30);

#[derive(Resource, Default)]
struct Recoveries {
    /// When each of the recent recoveries began.
    times: Vec<Instant>,
    /// How many more frames the new renderer needs before the window may sleep.
    frames_left: u32,
}

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<Recoveries>()
        .insert_resource(RenderErrorHandler(recover))
        .add_systems(Update, warm_up);
    // `bevy_egui` makes these only once, and would go on using the old device's buffers.
    if let Some(renderer) = app.get_sub_app_mut(RenderApp) {
        renderer
            .init_gpu_resource::<EguiPipeline>()
            .init_gpu_resource::<SpecializedRenderPipelines<EguiPipeline>>()
            .init_gpu_resource::<EguiTransforms>()
            .init_gpu_resource::<EguiRenderData>();
    }
}

/// Autosaves the run, and then asks for a new device.
fn recover(_: &RenderError, main_world: &mut World, _: &mut World) -> RenderErrorPolicy {
    main_world.get_non_send::<Biotope>().into_iter().for_each(Biotope::save_now);
    let mut recoveries = main_world.resource_mut::<Recoveries>();
    recoveries.times.retain(|time| time.elapsed() < PERIOD);
    recoveries.times.push(Instant::now());
    recoveries.frames_left = WARM_UP_FRAMES;
    let is_hopeless = recoveries.times.len() > MAX_RECOVERIES;
    main_world.write_message(RequestRedraw);
    if is_hopeless {
        main_world.write_message(AppExit::error());
        return RenderErrorPolicy::StopRendering;
    }
    RenderErrorPolicy::Recover(default())
}

fn warm_up(mut recoveries: ResMut<Recoveries>, mut redraw: MessageWriter<RequestRedraw>) {
    if let Some(left) = recoveries.frames_left.checked_sub(1) {
        recoveries.frames_left = left;
        redraw.write(RequestRedraw);
    }
}
