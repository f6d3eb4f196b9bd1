//! The Bevy app that hosts the interface: its window, plugins and redraw policy. The window is
//! reactive: it sleeps until input, a message or a timeout wakes it.

#[cfg(not(target_family = "wasm"))]
mod accessibility;
mod chords;
#[cfg(not(target_family = "wasm"))]
mod desktop;
#[cfg(not(target_family = "wasm"))]
mod failure;
mod input;
pub(crate) mod probe;
#[cfg(not(target_family = "wasm"))]
mod recovery;

use std::time::Duration;

use bevy::a11y::AccessibilityRequested;
use bevy::app::PluginGroupBuilder;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::renderer::{RenderAdapterInfo, RenderDevice};
use bevy::window::{PrimaryWindow, RequestRedraw, WindowResizeConstraints};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContexts, EguiFullOutput, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass,
};
#[cfg(not(target_family = "wasm"))]
pub use desktop::open;
use web_time::Instant;

use crate::app::Biotope;
use crate::gpu;

/// The number of frames that the renderer needs before anything appears on screen.
pub(crate) const WARM_UP_FRAMES: u32 = 10;

/// The systems that read or change egui's output before `bevy_egui` acts on it.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct InspectOutput;

/// Builds the app. The caller must insert a [`Biotope`] as a non-send resource. `adapt` adjusts
/// Bevy's plugins for the platform.
pub(crate) fn app(adapt: fn(PluginGroupBuilder) -> PluginGroupBuilder) -> App {
    let mut app = App::new();
    app.add_plugins((
        adapt(bevy_plugins()),
        EguiPlugin::default(),
        gpu::plugin,
        chords::plugin,
        input::plugin,
    ))
    .add_systems(Startup, note_adapter)
    .add_systems(First, limit_size)
    .add_systems(EguiPrimaryContextPass, show)
    .configure_sets(
        PostUpdate,
        InspectOutput.after(EguiPostUpdateSet::EndPass).before(EguiPostUpdateSet::ProcessOutput),
    )
    .add_systems(PostUpdate, find_missing_fonts.in_set(InspectOutput));
    app
}

/// Returns a function that makes the app draw a frame, and can be called from any thread.
pub(crate) fn waker(app: &App) -> impl Fn() + Send + Sync + use<> {
    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    // Waking fails only when the window has gone.
    move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or(())
}

fn bevy_plugins() -> PluginGroupBuilder {
    let window = Window {
        title: "Biotope".to_owned(),
        name: Some("biotope".to_owned()),
        canvas: Some("#biotope".to_owned()),
        fit_canvas_to_parent: true,
        // A page's canvas grows to fit. Bevy's default size, at a phone's pixel ratio, can exceed
        // the largest texture before that happens.
        #[cfg(target_family = "wasm")]
        resolution: (200, 150).into(),
        resize_constraints: WindowResizeConstraints {
            min_width: 200.0,
            min_height: 150.0,
            ..default()
        },
        ..default()
    };
    DefaultPlugins
        .set(WindowPlugin { primary_window: Some(window), ..default() })
        .set(LogPlugin {
            level: Level::ERROR,
            filter: "rfd=off,wgpu_hal=off".to_owned(),
            ..default()
        })
        .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
}

fn note_adapter(adapter: Res<RenderAdapterInfo>, mut biotope: NonSendMut<Biotope>) {
    biotope.software_rendering = adapter.device_type == wgpu::DeviceType::Cpu;
}

fn find_missing_fonts(output: Single<&EguiFullOutput>, mut biotope: NonSendMut<Biotope>) {
    if let Some(output) = &output.0 {
        biotope.fonts.cover(&output.shapes);
    }
}

fn show(
    mut contexts: EguiContexts,
    mut biotope: NonSendMut<Biotope>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut background: ResMut<ClearColor>,
    mut pacing: ResMut<WinitSettings>,
    mut redraw: MessageWriter<RequestRedraw>,
    screen_reader: Res<AccessibilityRequested>,
    mut frames: Local<u32>,
    mut last_input: Local<Option<Instant>>,
) -> Result {
    biotope.show(contexts.ctx_mut()?);

    let [red, green, blue, _] = biotope.palette().background.0;
    background.0 = Color::srgb_u8(red, green, blue);
    let title = biotope.title();
    if window.title != title {
        window.title = title;
    }
    if contexts.ctx_mut()?.input(|input| !input.events.is_empty()) {
        *last_input = Some(Instant::now());
    }
    // Input and new frames wake the window. On X11, input that arrives while the render thread is
    // using the connection may fail to, so the timeout is short while the window is in use.
    let is_in_use = last_input.is_some_and(|then| then.elapsed() < Duration::from_secs(1));
    // A page misses no input, so its timeout serves only to show slow steps and expire notices.
    let short = if cfg!(target_family = "wasm") { 500 } else { 200 };
    // A screen reader's requests do not wake the window, so it polls while one is connected.
    let timeout =
        if is_in_use || screen_reader.get() || biotope.is_waiting() { short } else { 10_000 };
    let mode = UpdateMode::reactive_low_power(Duration::from_millis(timeout));
    *pacing = WinitSettings { focused_mode: mode, unfocused_mode: mode };
    if *frames < WARM_UP_FRAMES {
        *frames += 1;
        redraw.write(RequestRedraw);
    }
    Ok(())
}

/// Shrinks a window that is larger than the GPU's largest texture, which would crash the app.
fn limit_size(mut window: Single<&mut Window, With<PrimaryWindow>>, device: Res<RenderDevice>) {
    let size = window.physical_size();
    let limited = size.min(UVec2::splat(device.limits().max_texture_dimension_2d));
    if limited != size {
        window.resolution.set_physical_resolution(limited.x, limited.y);
    }
}
