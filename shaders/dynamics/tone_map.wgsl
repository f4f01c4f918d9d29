// Turns a splat's sums into colour: the mean hue of a pixel's lines, more opaque the more of them there are.

// Mirrors `ToneMapUniforms` in dynamics/render/splat.rs.
struct ToneMapUniforms {
    background: vec4f,
    width: u32,
    by_density: u32,
    gain: f32,
    lone: f32,
    densest: f32,
    log_full_density: f32,
    padding: vec2f,
}

// Coverage of a whole pixel, as in splat.wgsl.
const FULL = 32.0;
const LAST_HUE = 63.0;

@group(0) @binding(0) var<uniform> exposure: ToneMapUniforms;
@group(0) @binding(1) var<storage, read> ramp: array<u32, 64>;
@group(0) @binding(2) var<storage, read> sums: array<vec2u>;

// The exposure again. A software adapter would read a uniform anew for every pixel.
struct Corner {
    @builtin(position) pixel: vec4f,
    @location(0) @interpolate(flat, either) background: vec4f,
    @location(1) @interpolate(flat, either) width: u32,
    @location(2) @interpolate(flat, either) by_density: u32,
    @location(3) @interpolate(flat, either) gain: f32,
    @location(4) @interpolate(flat, either) opacities: vec2f,
    @location(5) @interpolate(flat, either) log_full_density: f32,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let e = exposure;
    let opacities = vec2f(e.lone, e.densest);
    return Corner(screen_corner(index), e.background, e.width, e.by_density, e.gain, opacities, e.log_full_density);
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    let sum = vec2f(sums[u32(in.pixel.y) * in.width + u32(in.pixel.x)]);
    let density = sum.x * in.gain / FULL;
    let level = min(log2(max(density, 1.0)) / in.log_full_density, 1.0);
    let hue = select(sum.y / max(sum.x, 1.0), level * LAST_HUE, in.by_density != 0u);
    let color = unpack4x8unorm(ramp[u32(min(hue, LAST_HUE) + 0.5)]);
    // Mixed as encoded, like the vector lines that stand in for a splat of few edges.
    return mix(in.background, color, min(density, 1.0) * mix(in.opacities.x, in.opacities.y, level));
}
