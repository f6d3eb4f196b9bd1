// The canvas's shapes, in a storage buffer.

@group(0) @binding(1) var<storage, read> shapes: array<Shape>;

fn shape_at(index: u32) -> Shape {
    return shapes[index];
}
