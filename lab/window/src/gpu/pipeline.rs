//! Pipeline, buffer and texture helpers that the mesh painter and the shape painter share.

use bevy::prelude::default;
use bevy::render::render_resource::{
    BindGroupLayout, BlendState, Buffer, BufferDescriptor, BufferUsages, ColorTargetState,
    ColorWrites, PipelineLayoutDescriptor, RawFragmentState, RawRenderPipelineDescriptor,
    RawVertexBufferLayout, RawVertexState, RenderPipeline, ShaderModuleDescriptor, ShaderSource,
    Texture, TextureFormat,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use wgpu::{
    Extent3d, Origin3d, TexelCopyBufferLayout, TexelCopyTextureInfo, TextureDescriptor,
    TextureDimension, TextureUsages,
};

/// Creates a pipeline that draws triangles with premultiplied alpha blending.
pub(super) fn pipeline(
    device: &RenderDevice,
    format: TextureFormat,
    shader: &str,
    layout: &BindGroupLayout,
    buffers: &[RawVertexBufferLayout<'_>],
) -> RenderPipeline {
    let source = ShaderSource::Wgsl(shader.into());
    let module =
        &device.create_and_validate_shader_module(ShaderModuleDescriptor { label: None, source });
    let target = ColorTargetState {
        format,
        blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        write_mask: ColorWrites::ALL,
    };
    let layout = device.create_pipeline_layout(&PipelineLayoutDescriptor {
        bind_group_layouts: &[Some(layout)],
        ..default()
    });
    device.create_render_pipeline(&RawRenderPipelineDescriptor {
        label: None,
        layout: Some(&layout),
        vertex: RawVertexState {
            module,
            entry_point: None,
            compilation_options: default(),
            buffers,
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
    })
}

/// A GPU buffer that grows to hold what is written to it.
pub(super) struct GrowingBuffer(pub Buffer);

impl GrowingBuffer {
    pub fn new(device: &RenderDevice, usage: BufferUsages) -> Self {
        Self::of_size(device, usage, 1024)
    }

    fn of_size(device: &RenderDevice, usage: BufferUsages, size: u64) -> Self {
        let usage = usage | BufferUsages::COPY_DST;
        Self(device.create_buffer(&BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        }))
    }

    pub fn write(&mut self, device: &RenderDevice, queue: &RenderQueue, bytes: &[u8]) {
        if self.0.size() < bytes.len() as u64 {
            *self = Self::of_size(device, self.0.usage(), bytes.len().next_power_of_two() as u64);
        }
        queue.write_buffer(&self.0, 0, bytes);
    }
}

/// Creates a 2D texture that can be written from the CPU and read by shaders.
pub(super) fn new_texture(device: &RenderDevice, size: Extent3d, format: TextureFormat) -> Texture {
    device.create_texture(&TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST,
        view_formats: &[],
    })
}

/// Writes `bytes`, in row-major order, to the region of a texture with this top left corner and
/// size.
pub(super) fn write_texels(
    queue: &RenderQueue,
    texture: &Texture,
    [x, y]: [u32; 2],
    size: Extent3d,
    bytes: &[u8],
) {
    if !bytes.is_empty() {
        let origin = Origin3d { x, y, z: 0 };
        let bytes_per_row = Some(bytes.len() as u32 / size.height);
        let rows = TexelCopyBufferLayout { bytes_per_row, ..default() };
        let place = TexelCopyTextureInfo { origin, ..texture.as_image_copy() };
        queue.write_texture(place, bytes, rows, size);
    }
}
