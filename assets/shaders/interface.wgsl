// Draws egui's triangles. Colours arrive as premultiplied sRGB, and the window blends in linear light.

// Only x and y are used; WebGL2 wants a uniform to fill 16 bytes.
@group(0) @binding(0) var<uniform> window_size: vec4<f32>;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var image_sampler: sampler;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    @location(0) uv: vec2<f32>,
    @location(1) colour: vec4<f32>,
}

@vertex
fn vertex(@location(0) place: vec2<f32>, @location(1) uv: vec2<f32>, @location(2) colour: vec4<f32>) -> Corner {
    let clip: vec2<f32> = (place / window_size.xy * 2.0 - 1.0) * vec2<f32>(1.0, -1.0);
    return Corner(vec4<f32>(clip, 0.0, 1.0), uv, colour);
}

// The sRGB curve to within half a level, without `pow`, which is slow in software.
fn linear(srgb: vec3<f32>) -> vec3<f32> {
    let curve: vec3<f32> = 0.001139 + srgb * (0.026531 + srgb * (0.569521 + srgb * (0.512070 + srgb * -0.109875)));
    return select(curve, srgb / 12.92, srgb < vec3<f32>(0.04045));
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4<f32> {
    let colour: vec4<f32> = corner.colour * textureSampleLevel(image, image_sampler, corner.uv, 0.0);
    // Dark ink must cover more in linear light to look as heavy as it does in sRGB.
    let ink: vec3<f32> = colour.rgb / max(colour.a, 1e-4);
    let brightness: f32 = max(ink.r, max(ink.g, ink.b));
    let cover: f32 = colour.a + colour.a * (1.0 - colour.a) * (0.9 - 1.1 * min(brightness, 1.0));
    return vec4<f32>(linear(min(ink, vec3<f32>(1.0))) * cover, cover);
}
