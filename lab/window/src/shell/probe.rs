//! A report of what is on screen, for tests and benchmarks that drive the real window.
//!
//! When `BIOTOPE_PROBE` names a file, each frame replaces it with one JSON object. A page
//! whose address has `?probe` keeps it in `window.biotopeProbe`.

use bevy::diagnostic::FrameCount;
use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiOutput};
use serde_json::{Value as Json, json};

use crate::app::Biotope;
use crate::session::Session;

/// Adds a system that passes each frame's report to `deliver`.
pub(crate) fn install(app: &mut App, deliver: impl Fn(&str) + Send + Sync + 'static) {
    app.add_systems(Last, report.pipe(move |In(report): In<Json>| deliver(&report.to_string())));
}

/// Replaces the report's file atomically, so that a reader never sees half of it. Errors are
/// ignored.
#[cfg(not(target_family = "wasm"))]
pub(super) fn replace_file(path: &std::path::Path, report: &str) {
    let draft = path.with_extension("draft");
    let _ = std::fs::write(&draft, report).and_then(|()| std::fs::rename(draft, path));
}

/// Destroys the GPU device whenever a test creates `lose-device` beside the report's file.
#[cfg(not(target_family = "wasm"))]
pub(super) fn lose_device_on_request(app: &mut App, report: &std::path::Path) {
    let request = report.with_file_name("lose-device");
    app.add_systems(Last, move |device: Res<bevy::render::renderer::RenderDevice>| {
        if std::fs::remove_file(&request).is_ok() {
            device.wgpu_device().destroy();
            // A destroyed device reports its loss only once its queue has been seen to be empty.
            let _ = device.poll(wgpu::PollType::wait_indefinitely());
        }
    });
}

fn report(
    interface: Single<(&mut EguiContext, &EguiOutput)>,
    biotope: NonSend<Biotope>,
    frames: Res<FrameCount>,
) -> Json {
    let (mut context, output) = interface.into_inner();
    context.get_mut().enable_accesskit();
    let scale = f64::from(context.get_mut().pixels_per_point());
    let nodes = output.platform_output.accesskit_update.iter().flat_map(|tree| &tree.nodes);
    let widgets = nodes.filter_map(|(_, node)| {
        let area = node.bounds()?;
        let pixels = [area.x0, area.y0, area.x1, area.y1].map(|edge| edge * scale);
        Some(json!({"label": node.label().or(node.value())?, "pixels": pixels}))
    });
    json!({
        "frame": frames.0,
        "scale": scale,
        "widgets": widgets.collect::<Json>(),
        "run": biotope.visible_session().map(describe),
    })
}

fn describe(session: &Session) -> Json {
    let (setup, frame) = (session.setup(), session.frame());
    let names = setup.scene().specs().iter().map(|spec| spec.name.to_string());
    let params = names.zip(setup.values().iter().map(|value| json!(value)));
    json!({
        "scene": setup.scene().id(),
        "source": setup.scene().source(),
        "typed": session.model.as_ref().map(|model| &model.text),
        "seed": setup.seed,
        "drafts": (0..setup.values().len()).filter_map(|index| Some(session.draft(index)?.text.as_str())).collect::<Json>(),
        "params": params.collect::<serde_json::Map<String, Json>>(),
        "driven": setup.driven().map(|(name, driver)| format!("{name}={driver}")).collect::<Json>(),
        "handles": frame.map(|frame| frame.handles.len()),
        "readings": frame.map(|frame| frame.readings.iter().map(|reading| reading.as_f64()).collect::<Json>()),
        "playing": session.is_playing(),
        "step": frame.map(|frame| frame.step),
        "digest": session.digest().map(|digest| digest.to_string()),
        "end": frame.map(|frame| frame.span.end),
        "side": session.side(),
        "digests": session.digests().iter().map(ToString::to_string).collect::<Json>(),
        "selected": frame.and_then(|frame| frame.inspection.as_ref()).map(|agent| agent.id.0),
        "orbit": session.look.orbit.map(|orbit| [orbit.yaw, orbit.pitch]),
        "visible": frame.map(|frame| frame.canvas.view().visible()).map(|area| [area.min, area.max]),
    })
}
