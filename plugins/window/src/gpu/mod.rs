//! A canvas's shapes on the GPU, in one draw call inside egui's own pass.

mod instance;
mod pipeline;

use std::sync::Arc;

use bevy::prelude::World;
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::sync_world::RenderEntity;
use bevy_egui::render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey};
use biotope_engine::canvas::View;
use egui::PaintCallbackInfo;
pub(crate) use instance::Instance;
use pipeline::{Camera, ShapePipeline};

/// An egui shape that draws `instances` as `view` sees them, in `area`. One per frame.
pub(crate) fn shapes(
    area: egui::Rect,
    view: View,
    instances: Arc<Vec<Instance>>,
) -> egui::PaintCallback {
    EguiBevyPaintCallback::new_paint_callback(area, Shapes { view, instances })
}

struct Shapes {
    view: View,
    instances: Arc<Vec<Instance>>,
}

impl EguiBevyPaintCallbackImpl for Shapes {
    fn update(
        &self,
        info: PaintCallbackInfo,
        _: RenderEntity,
        key: EguiPipelineKey,
        world: &mut World,
    ) {
        let device = world.resource::<RenderDevice>().clone();
        let queue = world.resource::<RenderQueue>().clone();
        let pixels = info.viewport_in_pixels();
        let camera = Camera {
            centre: self.view.centre().to_array(),
            half_size: [pixels.width_px, pixels.height_px].map(|side| side.max(1) as f32 / 2.0),
            pixels_per_unit: info.pixels_per_point / self.view.point(),
            padding: [0.0; 3],
        };
        world
            .get_resource_or_insert_with(|| ShapePipeline::new(&device, key.target_format))
            .upload(&device, &queue, camera, &self.instances);
    }

    fn render<'pass>(
        &self,
        _: PaintCallbackInfo,
        pass: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &'pass World,
    ) {
        if let Some(pipeline) = world.get_resource::<ShapePipeline>() {
            pipeline.draw(pass);
        }
    }
}
