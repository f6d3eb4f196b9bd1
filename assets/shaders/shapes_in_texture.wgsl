// The canvas's shapes for WebGL2, which has no storage buffers: each is five texels of a row.

const SHAPES_IN_A_ROW: u32 = 256u;

@group(0) @binding(1) var shapes: texture_2d<u32>;

fn part(index: u32, number: u32) -> vec2<u32> {
    return textureLoad(shapes, vec2<u32>(index % SHAPES_IN_A_ROW * 5u + number, index / SHAPES_IN_A_ROW), 0).xy;
}

fn shape_at(index: u32) -> Shape {
    let last: vec2<u32> = part(index, 4u);
    return Shape(
        bitcast<vec2<f32>>(part(index, 0u)),
        bitcast<vec2<f32>>(part(index, 1u)),
        bitcast<vec2<f32>>(part(index, 2u)),
        part(index, 3u),
        last.x,
        bitcast<f32>(last.y),
    );
}
