//! The render pipeline and its buffers.

use std::sync::{Arc, Weak};

use bevy::prelude::{Resource, default};
use bevy::render::render_phase::TrackedRenderPass;
use bevy::render::render_resource::binding_types::{
    storage_buffer_read_only_sized, uniform_buffer_sized,
};
use bevy::render::render_resource::{
    BindGroup, BindGroupEntries, BindGroupLayout, BindGroupLayoutEntries, BlendState, Buffer,
    BufferDescriptor, BufferUsages, ColorTargetState, ColorWrites, PipelineLayoutDescriptor,
    RawFragmentState, RawRenderPipelineDescriptor, RawVertexState, RenderPipeline,
    ShaderModuleDescriptor, ShaderSource, ShaderStages, TextureFormat,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bytemuck::{Pod, Zeroable};

use super::Instance;

/// As many as fit the 128 MiB storage buffer that every GPU allows.
const MOST_SHAPES: usize = (128 << 20) / size_of::<Instance>();

/// Matches `Camera` in `canvas.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Camera {
    pub centre: [f32; 2],
    pub half_size: [f32; 2],
    pub pixels_per_unit: f32,
    pub padding: [f32; 3],
}

#[derive(Resource)]
pub(super) struct ShapePipeline {
    pipeline: RenderPipeline,
    layout: BindGroupLayout,
    camera: Buffer,
    shapes: Option<(Buffer, BindGroup)>,
    uploaded: Weak<Vec<Instance>>,
    count: u32,
}

impl ShapePipeline {
    pub fn new(device: &RenderDevice, format: TextureFormat) -> Self {
        let module = &device.create_and_validate_shader_module(ShaderModuleDescriptor {
            label: Some("canvas"),
            source: ShaderSource::Wgsl(include_str!("../../assets/canvas.wgsl").into()),
        });
        let bindings =
            (uniform_buffer_sized(false, None), storage_buffer_read_only_sized(false, None));
        let layout = device.create_bind_group_layout(
            "canvas",
            &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX, bindings),
        );
        let target = ColorTargetState {
            format,
            blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            write_mask: ColorWrites::COLOR,
        };
        let pipeline = device.create_render_pipeline(&RawRenderPipelineDescriptor {
            label: Some("canvas"),
            layout: Some(&device.create_pipeline_layout(&PipelineLayoutDescriptor {
                bind_group_layouts: &[Some(&layout)],
                ..default()
            })),
            vertex: RawVertexState {
                module,
                entry_point: None,
                compilation_options: default(),
                buffers: &[],
            },
            fragment: Some(RawFragmentState {
                module,
                entry_point: None,
                compilation_options: default(),
                targets: &[Some(target)],
            }),
            primitive: default(),
            depth_stencil: None,
            multisample: default(),
            multiview_mask: None,
            cache: None,
        });
        let camera = buffer(device, size_of::<Camera>(), BufferUsages::UNIFORM);
        Self { pipeline, layout, camera, shapes: None, uploaded: Weak::new(), count: 0 }
    }

    /// Shapes that the GPU already has are not sent again.
    pub fn upload(
        &mut self,
        device: &RenderDevice,
        queue: &RenderQueue,
        camera: Camera,
        instances: &Arc<Vec<Instance>>,
    ) {
        queue.write_buffer(&self.camera, 0, bytemuck::bytes_of(&camera));
        if self.uploaded.as_ptr() == Arc::as_ptr(instances) {
            return;
        }
        let count = instances.len().min(MOST_SHAPES);
        let bytes: &[u8] = bytemuck::cast_slice(&instances[..count]);
        let roomy = self.shapes.take().filter(|(shapes, _)| shapes.size() >= bytes.len() as u64);
        let (shapes, _) = self.shapes.insert(roomy.unwrap_or_else(|| {
            let room = (count * 3 / 2).clamp(1024, MOST_SHAPES);
            let shapes = buffer(device, room * size_of::<Instance>(), BufferUsages::STORAGE);
            let entries = BindGroupEntries::sequential((
                self.camera.as_entire_binding(),
                shapes.as_entire_binding(),
            ));
            let group = device.create_bind_group("canvas", &self.layout, &entries);
            (shapes, group)
        }));
        queue.write_buffer(shapes, 0, bytes);
        (self.uploaded, self.count) = (Arc::downgrade(instances), count as u32);
    }

    pub fn draw<'pass>(&'pass self, pass: &mut TrackedRenderPass<'pass>) {
        if let Some((_, group)) = &self.shapes {
            pass.set_render_pipeline(&self.pipeline);
            pass.set_bind_group(0, group, &[]);
            // The shader fetches each shape itself: software renderers are slow at instancing.
            pass.draw(0..self.count * 6, 0..1);
        }
    }
}

fn buffer(device: &RenderDevice, size: usize, usage: BufferUsages) -> Buffer {
    device.create_buffer(&BufferDescriptor {
        label: Some("canvas"),
        size: size as u64,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}
