//! Stores the shapes on the GPU in a storage buffer. The WebGL2 counterpart is `shape_texture.rs`.

use bevy::render::render_resource::binding_types::storage_buffer_read_only_sized;
use bevy::render::render_resource::{BindGroupLayoutEntryBuilder, BindingResource, BufferUsages};
use bevy::render::renderer::{RenderDevice, RenderQueue};

use super::Instance;
use super::pipeline::GrowingBuffer;

/// The number of shapes that fit in 128 MiB, the storage buffer size that every GPU allows.
const MAX_SHAPES: usize = (128 << 20) / size_of::<Instance>();

pub(super) struct ShapeStore(GrowingBuffer);

impl ShapeStore {
    pub const SHADER: &str = biotope_assets::shaders::CANVAS;

    pub fn layout() -> BindGroupLayoutEntryBuilder {
        storage_buffer_read_only_sized(false, None)
    }

    pub fn new(device: &RenderDevice) -> Self {
        Self(GrowingBuffer::new(device, BufferUsages::STORAGE))
    }

    /// Uploads as many shapes as fit, and returns their number.
    pub fn write(&mut self, device: &RenderDevice, queue: &RenderQueue, all: &[Instance]) -> usize {
        let count = all.len().min(MAX_SHAPES);
        self.0.write(device, queue, bytemuck::cast_slice(&all[..count]));
        count
    }

    pub fn binding(&self) -> BindingResource<'_> {
        self.0.0.as_entire_binding()
    }
}
