//! The Bevy app that hosts the interface.

mod failure;
mod probe;

use std::time::{Duration, Instant};

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::renderer::RenderAdapterInfo;
use bevy::window::{PrimaryWindow, RequestRedraw, WindowResizeConstraints};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContexts, EguiFullOutput, EguiInput, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass,
};
use biotope_engine::files::Target;
use biotope_engine::{Catalog, Error, Workers};
use biotope_experiments::StopSignal;
use egui::Modifiers;

use crate::app::Biotope;
use crate::gpu;
use crate::inbox::Inbox;

/// The renderer needs a few frames before anything that it is given appears.
const WARM_UP_FRAMES: u32 = 10;

/// A second Ctrl-C gives up on the autosave only if that has hung for this long.
const SECOND_PRESS: Duration = Duration::from_secs(10);

/// Opens the window on the menu, or on `target`, and returns when the user closes it. Ctrl-C,
/// SIGTERM and SIGHUP close it too, and give [`Error::Interrupted`].
/// Call it from the main thread, once.
pub fn open(catalog: Catalog, target: Option<Target>, workers: Workers) -> Result<(), Error> {
    failure::explained(|| {
        let mut app = App::new();
        app.add_plugins((bevy_plugins(), EguiPlugin::default(), gpu::plugin, probe::plugin));

        let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
        // Waking fails only when the window has gone.
        let inbox = Inbox::new(move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or(()));
        let sender = inbox.sender().clone();
        StopSignal::handle(SECOND_PRESS, move || sender.wake());
        app.insert_non_send(Biotope::new(catalog, target, workers, inbox))
            .add_systems(Startup, note_adapter)
            .add_systems(Update, (drop_idle_events, exit_on_signal))
            .add_systems(EguiPrimaryContextPass, show)
            .add_systems(
                PostUpdate,
                cover_scripts
                    .after(EguiPostUpdateSet::EndPass)
                    .before(EguiPostUpdateSet::ProcessOutput),
            );
        app.run()
    })
}

fn bevy_plugins() -> impl PluginGroup {
    let window = Window {
        title: "Biotope".to_owned(),
        name: Some("biotope".to_owned()),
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
        .disable::<TerminalCtrlCHandlerPlugin>()
}

fn exit_on_signal(mut exit: MessageWriter<AppExit>) {
    if StopSignal::received().is_some() {
        exit.write(failure::INTERRUPTED);
    }
}

fn note_adapter(adapter: Res<RenderAdapterInfo>, mut biotope: NonSendMut<Biotope>) {
    biotope.software_rendering = adapter.device_type == wgpu::DeviceType::Cpu;
}

fn show(
    mut contexts: EguiContexts,
    mut biotope: NonSendMut<Biotope>,
    mut window: Single<&mut Window, With<PrimaryWindow>>,
    mut background: ResMut<ClearColor>,
    mut pacing: ResMut<WinitSettings>,
    mut redraw: MessageWriter<RequestRedraw>,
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
    // Input and new pictures wake the window. On X11, input that arrives while the render thread
    // is using the connection can fail to, so the window only naps while it is being used.
    let is_in_use = last_input.is_some_and(|then| then.elapsed() < Duration::from_secs(1));
    let nap = if is_in_use || biotope.is_waiting() { 200 } else { 10_000 };
    let mode = UpdateMode::reactive_low_power(Duration::from_millis(nap));
    *pacing = WinitSettings { focused_mode: mode, unfocused_mode: mode };
    if *frames < WARM_UP_FRAMES {
        *frames += 1;
        redraw.write(RequestRedraw);
    }
    Ok(())
}

fn cover_scripts(output: Single<&EguiFullOutput>, mut biotope: NonSendMut<Biotope>) {
    if let Some(output) = &output.0 {
        biotope.fonts.cover(&output.shapes);
    }
}

/// bevy_egui reports the modifier keys every frame, and egui takes any event as a reason to draw
/// another. Left alone, the window would never sleep.
fn drop_idle_events(mut input: Single<&mut EguiInput>, mut held: Local<Modifiers>) {
    input.events.retain(|event| match event {
        egui::Event::ModifiersChanged(now) => std::mem::replace(&mut *held, *now) != *now,
        _ => true,
    });
}
