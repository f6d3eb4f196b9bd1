// Draws each shape as one or two triangles, and smooths its edge by the distance to it in pixels.
// `shape_at` comes from one of the `shapes_in` files, which is joined on to this one.

const DART: u32 = 0u;    // size: length, unused
const CAPSULE: u32 = 1u; // size: half the length, radius; with a breadth it is a rounded box
const BOX: u32 = 2u;     // size: half the length, half the width
const RING: u32 = 3u;    // size: radius, half the line's width
const SECTOR: u32 = 4u;  // size: radius, half the angle
const HEXAGON: u32 = 5u; // size: half the width, unused
const TRIANGLE: u32 = 6u; // size: half the base, the height; the breadth is the apex's place along the base

// A dart's proportions, as in `Form::dart_corners`.
const NOSE: f32 = 0.6;
const TAIL: f32 = 0.4;
const FLARE: f32 = 0.24;

struct Camera {
    centre: vec2<f32>,
    // Where that centre is, in pixels from the middle of the window.
    shift: vec2<f32>,
    half_size: vec2<f32>,
    pixels_per_unit: f32,
}

struct Shape {
    centre: vec2<f32>,
    heading: vec2<f32>,
    size: vec2<f32>,
    colour: vec2<u32>,
    kind: u32,
    breadth: f32,
}

@group(0) @binding(0) var<uniform> camera: Camera;

struct Corner {
    @builtin(position) clip: vec4<f32>,
    // Pixels from the shape's centre, x along its heading.
    @location(0) place: vec2<f32>,
    @location(1) @interpolate(flat) colour: vec4<f32>,
    // In pixels; for a sector, the radius and then the cosine and sine of half its angle.
    @location(2) @interpolate(flat) size: vec3<f32>,
    @location(3) @interpolate(flat) kind: u32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32, @builtin(instance_index) corners: u32) -> Corner {
    let shape: Shape = shape_at(index / corners);
    let number: u32 = index % corners;
    // One bit for each of the six corners.
    let side: vec2<f32> = vec2<f32>((vec2<u32>(0x32u, 0x2cu) >> vec2<u32>(number)) & vec2<u32>(1u)) * 2.0 - 1.0;
    var size: vec3<f32> = vec3<f32>(shape.size, shape.breadth) * camera.pixels_per_unit;

    var place: vec2<f32>;
    if shape.kind == DART {
        // One triangle is enough, grown to leave room for the soft edge. Any other collapses.
        let nose: vec2<f32> = vec2<f32>(NOSE * size.x + 2.2, 0.0);
        let tail: vec2<f32> = vec2<f32>(-TAIL * size.x - 0.5, side.y * (FLARE * size.x + 0.65));
        place = select(nose, tail, number == 0u || number == 2u);
    } else if shape.kind == CAPSULE {
        place = side * (size.xz + size.y + 0.5);
    } else if shape.kind == BOX {
        // The ends stay hard, so that strips meet without a seam.
        place = side * vec2<f32>(size.x, size.y + 0.5);
    } else if shape.kind == RING {
        place = side * (size.x + size.y + 0.5);
    } else if shape.kind == HEXAGON {
        place = side * (size.x + 0.5) * vec2<f32>(1.0, 1.1547);
    } else if shape.kind == TRIANGLE {
        place = side * (vec2<f32>(size.x, size.y / 2.0) + 1.0) + vec2<f32>(0.0, size.y / 2.0);
    } else {
        place = side * (size.x + 0.5);
        size = vec3<f32>(size.x, cos(shape.size.y), sin(shape.size.y));
    }

    let left: vec2<f32> = vec2<f32>(-shape.heading.y, shape.heading.x);
    let centre: vec2<f32> = (shape.centre - camera.centre) * camera.pixels_per_unit + camera.shift;
    let pixel: vec2<f32> = centre + shape.heading * place.x + left * place.y;
    let colour: vec4<f32> = vec4<f32>(unpack2x16unorm(shape.colour.x), unpack2x16unorm(shape.colour.y));
    return Corner(vec4<f32>(pixel / camera.half_size, 0.0, 1.0), place, colour, size, shape.kind);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4<f32> {
    let place: vec2<f32> = vec2<f32>(corner.place.x, abs(corner.place.y));
    let size: vec3<f32> = corner.size;

    var outside: f32;
    if corner.kind == DART {
        outside = max(-TAIL * size.x - place.x, place.y - FLARE * (NOSE * size.x - place.x));
    } else if corner.kind == CAPSULE {
        outside = length(max(abs(place) - size.xz, vec2<f32>(0.0))) - size.y;
    } else if corner.kind == BOX {
        outside = place.y - size.y;
    } else if corner.kind == RING {
        outside = abs(length(place) - size.x) - size.y;
    } else if corner.kind == HEXAGON {
        outside = max(abs(place.x), 0.5 * abs(place.x) + 0.866 * place.y) - size.x;
    } else if corner.kind == TRIANGLE {
        let from_apex: vec2<f32> = corner.place - size.zy;
        let left: f32 = dot(from_apex, normalize(vec2<f32>(-size.y, size.x + size.z)));
        let right: f32 = dot(from_apex, normalize(vec2<f32>(size.y, size.x - size.z)));
        // Triangles meet without a seam if two layers of this coverage blend to the colour's own opacity.
        let coverage_at_edge: f32 = 1.0 / (1.0 + sqrt(max(1.0 - corner.colour.a, 0.0)));
        outside = max(-corner.place.y, max(left, right)) + 0.5 - coverage_at_edge;
    } else {
        let beyond_side: f32 = select(place.y * size.y - place.x * size.z, -1.0, size.y < -0.9999);
        outside = max(length(place) - size.x, beyond_side);
    }
    return corner.colour * clamp(0.5 - outside, 0.0, 1.0);
}
