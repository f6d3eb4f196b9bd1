//! Stores the shapes on the GPU in a texture, because WebGL2 has no storage buffers. The native
//! counterpart is `shape_store.rs`.

use bevy::prelude::default;
use bevy::render::render_resource::binding_types::texture_2d;
use bevy::render::render_resource::{BindGroupLayoutEntryBuilder, Texture, TextureView};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use wgpu::{BindingResource, Extent3d, TextureFormat, TextureSampleType};

use super::Instance;
use super::pipeline::{new_texture, write_texels};

/// The number of shapes in a row of the texture. Must match `shapes_in_texture.wgsl`.
const SHAPES_IN_A_ROW: usize = 256;

const TEXEL_BYTES: usize = 8;
const ROW_BYTES: usize = SHAPES_IN_A_ROW * size_of::<Instance>();

pub(super) struct ShapeStore(Texture, TextureView);

impl ShapeStore {
    pub const SHADER: &str = biotope_assets::shaders::CANVAS_WEBGL;

    pub fn layout() -> BindGroupLayoutEntryBuilder {
        texture_2d(TextureSampleType::Uint)
    }

    pub fn new(device: &RenderDevice) -> Self {
        Self::with_rows(device, 2)
    }

    fn with_rows(device: &RenderDevice, rows: usize) -> Self {
        let texture = new_texture(device, extent(ROW_BYTES, rows), TextureFormat::Rg32Uint);
        let view = texture.create_view(&default());
        Self(texture, view)
    }

    /// Uploads as many shapes as fit, and returns their number.
    pub fn write(&mut self, device: &RenderDevice, queue: &RenderQueue, all: &[Instance]) -> usize {
        let most_rows = device.limits().max_texture_dimension_2d as usize;
        let count = all.len().min(most_rows * SHAPES_IN_A_ROW);
        let rows = count.div_ceil(SHAPES_IN_A_ROW);
        if rows > self.0.height() as usize {
            *self = Self::with_rows(device, rows.next_power_of_two().min(most_rows));
        }
        let (bytes, whole): (&[u8], _) =
            (bytemuck::cast_slice(&all[..count]), count / SHAPES_IN_A_ROW);
        let (above, last) = bytes.split_at(whole * ROW_BYTES);
        write_texels(queue, &self.0, [0, 0], extent(ROW_BYTES, whole), above);
        write_texels(queue, &self.0, [0, whole as u32], extent(last.len(), 1), last);
        count
    }

    pub fn binding(&self) -> BindingResource<'_> {
        BindingResource::TextureView(&self.1)
    }
}

fn extent(row_bytes: usize, rows: usize) -> Extent3d {
    Extent3d { width: (row_bytes / TEXEL_BYTES) as u32, height: rows as u32, ..default() }
}
