//! Uploads and draws egui's triangle meshes and textures.

use std::collections::HashMap;

use bevy::prelude::{Vec2, default};
use bevy::render::render_resource::binding_types::{sampler, texture_2d, uniform_buffer_sized};
use bevy::render::render_resource::{
    BindGroup, BindGroupEntries, BindGroupLayout, BindGroupLayoutEntries, RenderPipeline, Texture,
};
use bevy::render::renderer::{RenderDevice, RenderQueue};
use egui::epaint::{ImageDelta, Primitive, Vertex};
use egui::{ClippedPrimitive, ImageData, Mesh, TextureFilter, TextureId, TexturesDelta};
use wgpu::{
    BufferUsages, Extent3d, FilterMode, IndexFormat, RenderPass, SamplerBindingType,
    SamplerDescriptor, ShaderStages, TextureFormat, TextureSampleType, VertexBufferLayout,
    VertexStepMode, vertex_attr_array,
};

use super::pipeline::{GrowingBuffer, new_texture, pipeline, write_texels};

/// The pipeline, buffers and textures for egui's meshes.
pub(super) struct MeshPainter {
    pipeline: RenderPipeline,
    layout: BindGroupLayout,
    window_size: GrowingBuffer,
    vertices: GrowingBuffer,
    indices: GrowingBuffer,
    /// The offset of each primitive in the index buffer.
    starts: Vec<u32>,
    textures: HashMap<TextureId, (Texture, BindGroup)>,
    /// Each texture's last full image and later patches, kept to rebuild it on a new device.
    contents: HashMap<TextureId, Vec<ImageDelta>>,
    /// The textures that egui freed in the last frame. They are dropped at the next upload.
    spent: Vec<TextureId>,
}

impl MeshPainter {
    pub fn new(device: &RenderDevice, format: TextureFormat) -> Self {
        let bindings = (
            uniform_buffer_sized(false, None),
            texture_2d(TextureSampleType::Float { filterable: true }),
            sampler(SamplerBindingType::Filtering),
        );
        let layout = device.create_bind_group_layout(
            None,
            &BindGroupLayoutEntries::sequential(ShaderStages::VERTEX_FRAGMENT, bindings),
        );
        let vertex = VertexBufferLayout {
            array_stride: size_of::<Vertex>() as u64,
            step_mode: VertexStepMode::Vertex,
            attributes: &vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Unorm8x4],
        };
        Self {
            pipeline: pipeline(
                device,
                format,
                biotope_assets::shaders::INTERFACE,
                &layout,
                &[vertex],
            ),
            layout,
            window_size: GrowingBuffer::new(device, BufferUsages::UNIFORM),
            vertices: GrowingBuffer::new(device, BufferUsages::VERTEX),
            indices: GrowingBuffer::new(device, BufferUsages::INDEX),
            starts: Vec::new(),
            textures: HashMap::new(),
            contents: HashMap::new(),
            spent: Vec::new(),
        }
    }

    /// Returns the texture changes that give a new painter this painter's textures.
    pub fn into_textures(self) -> TexturesDelta {
        let mut textures = TexturesDelta::default();
        let contents = self.contents.into_iter().filter(|(id, _)| !self.spent.contains(id));
        textures.set.extend(contents.map(|(id, changes)| (id, changes.into_iter().collect())));
        textures
    }

    /// Uploads one frame's meshes and texture changes. `window` is the window's size in points.
    pub fn upload(
        &mut self,
        device: &RenderDevice,
        queue: &RenderQueue,
        primitives: &[ClippedPrimitive],
        textures: &mut TexturesDelta,
        window: Vec2,
    ) {
        self.textures.retain(|id, _| !self.spent.contains(id));
        self.contents.retain(|id, _| !self.spent.contains(id));
        self.spent = textures.free.drain().collect();
        for (id, changes) in textures.set.drain() {
            changes.iter().for_each(|change| self.change_texture(device, queue, id, change));
        }

        let (mut vertices, mut indices) = (Vec::<Vertex>::new(), Vec::<u32>::new());
        self.starts.clear();
        for clipped in primitives {
            self.starts.push(indices.len() as u32);
            if let Primitive::Mesh(mesh) = &clipped.primitive {
                // WebGL2 has no base vertex in draw calls, so the indices are offset here.
                let first_vertex = vertices.len() as u32;
                vertices.extend(&mesh.vertices);
                indices.extend(mesh.indices.iter().map(|index| first_vertex + index));
            }
        }
        self.vertices.write(device, queue, bytemuck::cast_slice(&vertices));
        self.indices.write(device, queue, bytemuck::cast_slice(&indices));
        self.window_size.write(device, queue, bytemuck::bytes_of(&[window, Vec2::ZERO]));
    }

    /// Draws the mesh that was uploaded as the `number`-th primitive.
    pub fn draw(&self, pass: &mut RenderPass<'_>, number: usize, mesh: &Mesh) {
        let Some((_, group)) = self.textures.get(&mesh.texture_id) else {
            return;
        };
        let first_index = self.starts[number];
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, group, &[]);
        pass.set_vertex_buffer(0, *self.vertices.0.slice(..));
        pass.set_index_buffer(*self.indices.0.slice(..), IndexFormat::Uint32);
        pass.draw_indexed(first_index..first_index + mesh.indices.len() as u32, 0, 0..1);
    }

    fn change_texture(
        &mut self,
        device: &RenderDevice,
        queue: &RenderQueue,
        id: TextureId,
        change: &ImageDelta,
    ) {
        let ImageData::Color(image) = &change.image;
        let size = Extent3d {
            width: image.width() as u32,
            height: image.height() as u32,
            depth_or_array_layers: 1,
        };
        // A texture above the device's limit would crash the app.
        if size.width.max(size.height) > device.limits().max_texture_dimension_2d {
            return;
        }
        let content = self.contents.entry(id).or_default();
        content.retain(|_| !change.is_whole());
        content.push(change.clone());
        let fits = self.textures.get(&id).is_some_and(|(texture, _)| texture.size() == size);
        if change.is_whole() && !fits {
            self.textures.insert(id, self.new_texture(device, size, change.options.magnification));
        }
        if let Some((texture, _)) = self.textures.get(&id) {
            let corner = change.pos.unwrap_or_default().map(|place| place as u32);
            write_texels(queue, texture, corner, size, image.as_raw());
        }
    }

    fn new_texture(
        &self,
        device: &RenderDevice,
        size: Extent3d,
        filter: TextureFilter,
    ) -> (Texture, BindGroup) {
        let texture = new_texture(device, size, TextureFormat::Rgba8Unorm);
        let filter = match filter {
            TextureFilter::Nearest => FilterMode::Nearest,
            TextureFilter::Linear => FilterMode::Linear,
        };
        let sampler = device.create_sampler(&SamplerDescriptor {
            mag_filter: filter,
            min_filter: filter,
            ..default()
        });
        let view = texture.create_view(&default());
        let entries =
            BindGroupEntries::sequential((self.window_size.0.as_entire_binding(), &view, &sampler));
        let group = device.create_bind_group(None, &self.layout, &entries);
        (texture, group)
    }
}
