// Paints a bar from one colour and fill for each line of pixels across it, so that only those are uploaded.

// Mirrors `BarUniforms` in timeline/analysis/strip.rs.
struct BarUniforms {
    // The sRGB colour of what is not filled.
    empty: vec4f,
    // A pixel's line is its place times the first two, and its distance from the foot that times the second two.
    line_and_distance: vec4f,
    // The first pixel's distance from the foot, and the pixels of a full line.
    origin: vec4f,
}

@group(0) @binding(0) var<uniform> bar: BarUniforms;
// For each line its sRGB colour, and in the alpha the share of it that is filled.
@group(0) @binding(1) var lines: texture_2d<f32>;

// Carries the uniforms to the pixels. A software adapter pays dearly for every read of a uniform buffer.
struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) empty: vec4f,
    @location(1) @interpolate(flat, either) line_and_distance: vec4f,
    @location(2) @interpolate(flat, either) origin: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    return Corner(screen_corner(index), bar.empty, bar.line_and_distance, bar.origin);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    let pixel = floor(corner.position.xy);
    let line = textureLoad(lines, vec2i(i32(dot(pixel, corner.line_and_distance.xy)), 0), 0);
    let from_foot = corner.origin.x + dot(pixel, corner.line_and_distance.zw);
    return mix(corner.empty, vec4f(line.rgb, 1.0), saturate(line.a * corner.origin.y - from_foot));
}
