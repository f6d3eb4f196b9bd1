//! The renderer, which draws egui's meshes and the canvases' shapes in one pass, directly to the
//! window's surface.
//!
//! Bevy's usual pipeline draws into a texture and copies that to the window. With software
//! rendering, that copy and egui's stock shader take most of each frame.

mod instance;
mod meshes;
mod pipeline;
#[cfg_attr(target_family = "wasm", path = "shape_texture.rs")]
mod shape_store;
mod shapes;

use bevy::ecs::schedule::ScheduleLabel;
use bevy::prelude::*;
use bevy::render::camera::{CameraRenderGraph, ExtractedCamera};
use bevy::render::render_resource::{RenderPassDescriptor, TextureFormat};
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue, ViewQuery};
use bevy::render::view::ViewTarget;
use bevy::render::{ExtractSchedule, MainWorld, RenderApp, RenderStartup};
use bevy_egui::{EguiOutput, EguiPostUpdateSet, EguiRenderOutput};
use egui::epaint::{Primitive, ViewportInPixels};
use egui::{ClippedPrimitive, PaintCallbackInfo, TexturesDelta};
pub(crate) use instance::Instance;
use meshes::MeshPainter;
use shapes::ShapePainter;
pub(crate) use shapes::Shapes;

pub(crate) fn plugin(app: &mut App) {
    let take = take_drawing
        .after(EguiPostUpdateSet::ProcessOutput)
        .before(EguiPostUpdateSet::PostProcessOutput);
    app.init_resource::<Drawing>().add_systems(Startup, spawn_camera).add_systems(PostUpdate, take);
    if let Some(renderer) = app.get_sub_app_mut(RenderApp) {
        renderer
            .init_resource::<Drawing>()
            .init_resource::<DevicePainters>()
            .add_systems(RenderStartup, discard_painters)
            .add_systems(ExtractSchedule, extract)
            .add_systems(Paint, paint);
    }
}

/// The render schedule of the window's camera.
#[derive(ScheduleLabel, Debug, Clone, PartialEq, Eq, Hash)]
struct Paint;

/// The output of one egui frame, ready to paint.
#[derive(Resource, Default)]
struct Drawing {
    primitives: Vec<ClippedPrimitive>,
    /// Texture changes. They accumulate over unpainted frames, as when the window is minimised.
    textures: TexturesDelta,
    pixels_per_point: f32,
    background: LinearRgba,
}

fn spawn_camera(mut commands: Commands) {
    commands.spawn((
        Camera::default(),
        CameraRenderGraph::new(Paint),
        Projection::default(),
        Msaa::Off,
    ));
}

fn take_drawing(
    output: Single<(&mut EguiRenderOutput, &EguiOutput)>,
    background: Res<ClearColor>,
    mut drawing: ResMut<Drawing>,
) {
    let (mut rendered, output) = output.into_inner();
    drawing.primitives = std::mem::take(&mut rendered.paint_jobs);
    drawing.textures.append(std::mem::take(&mut rendered.textures_delta));
    drawing.pixels_per_point = output.pixels_per_point;
    drawing.background = background.to_linear();
}

/// Moves the drawing to the render world, keeping any texture changes not yet uploaded.
fn extract(mut main: ResMut<MainWorld>, mut drawing: ResMut<Drawing>) {
    let mut newer = std::mem::take(&mut *main.resource_mut::<Drawing>());
    drawing.textures.append(std::mem::take(&mut newer.textures));
    newer.textures = std::mem::take(&mut drawing.textures);
    *drawing = newer;
}

struct Painters {
    format: TextureFormat,
    meshes: MeshPainter,
    /// A painter for each canvas on screen.
    shapes: Vec<ShapePainter>,
}

/// The painters for the current GPU device, created when it paints its first frame.
#[derive(Resource, Default)]
struct DevicePainters(Option<Painters>);

/// Drops the painters of a lost device, and queues their textures for the new one.
fn discard_painters(mut painters: ResMut<DevicePainters>, mut drawing: ResMut<Drawing>) {
    if let Some(lost) = painters.0.take() {
        let newer = std::mem::replace(&mut drawing.textures, lost.meshes.into_textures());
        drawing.textures.append(newer);
    }
}

fn paint(
    view: ViewQuery<(&ViewTarget, &ExtractedCamera)>,
    mut drawing: ResMut<Drawing>,
    mut painters: ResMut<DevicePainters>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    mut context: RenderContext,
) {
    let (target, camera) = view.into_inner();
    let (Some(format), Some(size)) =
        (target.out_texture_view_format(), camera.physical_target_size)
    else {
        return;
    };
    let painters = painters.0.get_or_insert_with(|| Painters {
        format,
        meshes: MeshPainter::new(&device, format),
        shapes: Vec::new(),
    });
    let Some(window) = target
        .out_texture_color_attachment(Some(drawing.background))
        .filter(|_| format == painters.format)
    else {
        return;
    };
    let Drawing { primitives, textures, pixels_per_point, .. } = &mut *drawing;
    painters.meshes.upload(
        &device,
        &queue,
        primitives,
        textures,
        size.as_vec2() / *pixels_per_point,
    );

    let descriptor = RenderPassDescriptor { color_attachments: &[Some(window)], ..default() };
    let mut pass = context.command_encoder().begin_render_pass(&descriptor);
    let in_pixels = |area: egui::Rect| -> ViewportInPixels {
        PaintCallbackInfo {
            viewport: area,
            clip_rect: area,
            pixels_per_point: *pixels_per_point,
            screen_size_px: size.to_array(),
        }
        .viewport_in_pixels()
    };
    let mut canvases = 0;
    for (number, ClippedPrimitive { clip_rect, primitive }) in primitives.iter().enumerate() {
        let clip = in_pixels(*clip_rect);
        if clip.width_px <= 0 || clip.height_px <= 0 {
            continue;
        }
        pass.set_scissor_rect(
            clip.left_px as u32,
            clip.top_px as u32,
            clip.width_px as u32,
            clip.height_px as u32,
        );
        match primitive {
            Primitive::Mesh(mesh) => painters.meshes.draw(&mut pass, number, mesh),
            Primitive::Callback(callback) => {
                if let Some(shapes) = callback.callback.downcast_ref::<Shapes>() {
                    let middle = callback.rect.center().to_vec2() * *pixels_per_point;
                    if painters.shapes.len() == canvases {
                        painters.shapes.push(ShapePainter::new(&device, format));
                    }
                    let painter = &mut painters.shapes[canvases];
                    canvases += 1;
                    painter.upload(
                        &device,
                        &queue,
                        shapes,
                        Vec2::new(middle.x, middle.y),
                        size.as_vec2(),
                    );
                    painter.draw(&mut pass);
                }
            }
        }
    }
}
