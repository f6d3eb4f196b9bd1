//! Draws a canvas's shapes in a few draw calls.
//!
//! This uses vertex pulling: there is no vertex buffer, and the vertex shader looks up each shape
//! in the [`ShapeStore`] by its vertex index.

use std::ops::Range;
use std::sync::{Arc, Weak};

use bevy::prelude::Vec2;
use bevy::render::render_resource::binding_types::uniform_buffer_sized;
use bevy::render::render_resource::{
    BindGroup, BindGroupEntries, BindGroupLayout, BindGroupLayoutEntries, BufferUsages,
    RenderPipeline, ShaderStages, TextureFormat,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use biotope_engine::canvas::View;
use wgpu::RenderPass;

use super::Instance;
use super::pipeline::{GrowingBuffer, pipeline};
use super::shape_store::ShapeStore;

/// The payload of an egui paint callback: shapes, and the view to draw them in.
pub(crate) struct Shapes {
    pub view: View,
    pub instances: Arc<Vec<Instance>>,
}

/// The pipeline and buffers for the shapes of one canvas.
pub(super) struct ShapePainter {
    pipeline: RenderPipeline,
    layout: BindGroupLayout,
    camera: GrowingBuffer,
    shapes: ShapeStore,
    group: Option<BindGroup>,
    uploaded: Weak<Vec<Instance>>,
    /// The draw calls: a range of shapes, and the number of vertices per shape.
    batches: Vec<(Range<u32>, u32)>,
}

impl ShapePainter {
    pub fn new(device: &RenderDevice, format: TextureFormat) -> Self {
        let bindings = (uniform_buffer_sized(false, None), ShapeStore::layout());
        let layout = device.create_bind_group_layout(
            None,
            &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX, bindings),
        );
        Self {
            pipeline: pipeline(device, format, ShapeStore::SHADER, &layout, &[]),
            layout,
            camera: GrowingBuffer::new(device, BufferUsages::UNIFORM),
            shapes: ShapeStore::new(device),
            group: None,
            uploaded: Weak::new(),
            batches: Vec::new(),
        }
    }

    /// Uploads the camera, and the shapes unless the GPU already has them. `middle` is the position
    /// of the view's centre in the window, and `window` is the window's size, both in pixels.
    pub fn upload(
        &mut self,
        device: &RenderDevice,
        queue: &RenderQueue,
        shapes: &Shapes,
        middle: Vec2,
        window: Vec2,
    ) {
        let Shapes { view, instances } = shapes;
        // In the order of `Camera` in the shader.
        let camera = [
            view.centre(),
            Vec2::new(middle.x - window.x / 2.0, window.y / 2.0 - middle.y),
            window / 2.0,
            Vec2::splat(view.pixels_per_point() / view.point()),
        ];
        self.camera.write(device, queue, bytemuck::cast_slice(&camera));
        if self.uploaded.as_ptr() != Arc::as_ptr(instances) {
            let count = self.shapes.write(device, queue, instances);
            let entries = BindGroupEntries::sequential((
                self.camera.0.as_entire_binding(),
                self.shapes.binding(),
            ));
            self.group = Some(device.create_bind_group(None, &self.layout, &entries));
            (self.uploaded, self.batches) =
                (Arc::downgrade(instances), batches(&instances[..count]));
        }
    }

    pub fn draw(&self, pass: &mut RenderPass<'_>) {
        if let Some(group) = &self.group {
            pass.set_pipeline(&self.pipeline);
            pass.set_bind_group(0, group, &[]);
            // The instance index tells the shader the number of vertices per shape.
            for &(Range { start, end }, corners) in &self.batches {
                pass.draw(start * corners..end * corners, corners..corners + 1);
            }
        }
    }
}

/// Splits the shapes into draw calls, preserving their order. A long sequence of darts gets its own
/// call, with one triangle per shape instead of two.
fn batches(instances: &[Instance]) -> Vec<(Range<u32>, u32)> {
    let mut batches: Vec<(Range<u32>, u32)> = Vec::new();
    let mut start = 0;
    for alike in instances.chunk_by(|a, b| a.is_dart() == b.is_dart()) {
        let corners = if alike[0].is_dart() && alike.len() > 500 { 3 } else { 6 };
        let end = start + alike.len() as u32;
        match batches.last_mut() {
            Some((shapes, same)) if *same == corners => shapes.end = end,
            _ => batches.push((start..end, corners)),
        }
        start = end;
    }
    batches
}
