// Draws egui's triangles. Colours are sRGB values with their alpha multiplied in, and are blended as they are.

// In points. Only the first two values are used.
@group(0) @binding(0) var<uniform> target_size: vec4f;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
    @location(1) color: vec4f,
}

@vertex
fn vertex(@location(0) point: vec2f, @location(1) uv: vec2f, @location(2) color: vec4f) -> Corner {
    let share = 2.0 * point / target_size.xy;
    return Corner(vec4f(share.x - 1.0, 1.0 - share.y, 0.0, 1.0), uv, color);
}

@fragment
fn textured(corner: Corner) -> @location(0) vec4f {
    return corner.color * textureSampleLevel(image, bilinear, corner.uv, 0.0);
}

@fragment
fn plain(corner: Corner) -> @location(0) vec4f {
    return corner.color;
}
