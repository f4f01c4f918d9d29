// Paints a bar from one fill and colour for each line of pixels across it, so that only those are uploaded.

// Mirrors `BarUniforms` in timeline/analysis/strip.rs. Colours are sRGB.
struct BarUniforms {
    empty: vec4f,
    // A pixel's line is its place times the first two, and its distance from the foot that times the second two.
    line_and_distance: vec4f,
    // In `x`, the first pixel's distance from the foot.
    origin: vec4f,
}

// Mirrors `Line` in timeline/analysis/strip.rs.
struct Line {
    filled: f32,
    color: u32,
}

@group(0) @binding(0) var<uniform> bar: BarUniforms;
@group(0) @binding(1) var<storage, read> lines: array<Line>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return screen_corner(index);
}

@fragment
fn fragment(@builtin(position) position: vec4f) -> @location(0) vec4f {
    let pixel = floor(position.xy);
    let line = lines[u32(dot(pixel, bar.line_and_distance.xy))];
    let from_foot = bar.origin.x + dot(pixel, bar.line_and_distance.zw);
    return mix(bar.empty, unpack4x8unorm(line.color), saturate(line.filled - from_foot));
}
