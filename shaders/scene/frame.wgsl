
// The camera and the materials, which solids and strokes share.

// Mirrors `Frame` in scene/frame.rs, which explains the fields.
struct Frame {
    view_x: vec4f,
    view_y: vec4f,
    view_z: vec4f,
    centre: vec2f,
    size: vec2f,
    scale: f32,
    convergence: f32,
    depth_start: f32,
    depth_per_unit: f32,
    fog_start: f32,
    fog_per_unit: f32,
    pixels_per_point: f32,
    background: u32,
    curve_pieces: u32,
    faintest_stroke: f32,
    link_opacity: f32,
    usual_link_length: f32,
    hairline_stride: vec4u,
    shape_slabs: array<vec4u, 9>,
    slabs: array<vec4f, 48>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
// Each is a colour, then bytes for the weight, the haze, the ambient light and the shape. See scene/material.rs.
@group(0) @binding(2) var<storage, read> materials: array<vec2u>;

// Mirrors `NEAREST` in scene/camera.rs.
const NEAREST = 0.08;
// Mirrors `WEIGHT_STEPS` in scene/material.rs.
const WEIGHT_STEPS = 16.0;
// How far the back of the scene fades into the background.
const DEEPEST_FOG = 0.55;
// A corner here makes its primitive vanish.
const NOWHERE = vec4f(-2.0, -2.0, 0.0, 1.0);

struct Material {
    color: vec4f,
    weight: f32,
    haze: f32,
    light: f32,
    shape: u32,
}

fn material(number: u32) -> Material {
    let packed = materials[number];
    let bytes = unpack4x8unorm(packed.y);
    return Material(unpack4x8unorm(packed.x), bytes.x * (255.0 / WEIGHT_STEPS), bytes.y, bytes.z, packed.y >> 24u);
}

fn view_from_world(point: vec3f) -> vec3f {
    let homogeneous = vec4f(point, 1.0);
    return vec3f(dot(frame.view_x, homogeneous), dot(frame.view_y, homogeneous), dot(frame.view_z, homogeneous));
}

// From the eye, where the target's is 1.
fn eye_distance(seen: vec3f) -> f32 {
    return 1.0 - seen.z * frame.convergence;
}

struct Projected {
    // In pixels of the piece being drawn.
    at: vec2f,
    // Pixels for one unit of the scene, here.
    scale: f32,
    // It grows toward the eye, and changes evenly across the picture.
    depth: f32,
}

fn project(seen: vec3f) -> Projected {
    let magnification = 1.0 / max(eye_distance(seen), NEAREST);
    let scale = frame.scale * magnification;
    let depth = (seen.z * magnification - frame.depth_start) * frame.depth_per_unit;
    return Projected(frame.centre + vec2f(seen.x, -seen.y) * scale, scale, depth);
}

fn clip_position(pixel: vec2f, depth: f32) -> vec4f {
    return vec4f((2.0 * pixel / frame.size - 1.0) * vec2f(1.0, -1.0), clamp(depth, 0.0001, 1.0), 1.0);
}

fn fog(seen: vec3f) -> f32 {
    return DEEPEST_FOG * saturate((frame.fog_start - seen.z) * frame.fog_per_unit - 0.2);
}

// What comes very close to the eye dwindles, where it would blot out the picture and then vanish at once.
fn presence(seen: vec3f) -> f32 {
    return saturate(5.0 * eye_distance(seen) - 0.6);
}
