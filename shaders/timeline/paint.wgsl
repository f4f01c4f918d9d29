
// How a segment is coloured and cushioned. Shared by every timeline pass.

// Whether paints hold a number for the colour map, and not a colour.
override NUMBERS: bool = false;
// Whether cushions are plateaus, and not parabolic.
override PLATEAU: bool = false;

// Mirrors `Uniforms` in render/layout.rs.
struct Uniforms {
    background: vec3f,
    bias: f32,
    // The colour of an element that has no number.
    neutral: vec3f,
    padding: f32,
    backdrop: vec3f,
    // How far a cushion's edge term may move within one run of constant shade.
    edge_step: f32,
    // Of the band, in pixels.
    size: vec2u,
    // Fixed-point units in a weight of 1, and in a coverage of 1.
    weight_scale: f32,
    coverage_scale: f32,
    // From a paint's number to its place on the colour map.
    number_gain: f32,
    number_offset: f32,
    // Where the band lies in the picture.
    top: u32,
    // How much of its colour a muted segment keeps.
    muted_share: f32,
}

// Mirrors `Cushion` in render/layout.rs. On each axis a pixel is `rise + p * per_pixel` ramps from one edge and
// `fall - p * per_pixel` from the other, which stays precise when an edge is far off screen.
struct Cushion {
    rise: vec2f,
    fall: vec2f,
    per_pixel: vec2f,
    strength: f32,
    steepness: f32,
}

@group(0) @binding(0) var<uniform> band_uniforms: Uniforms;
// Each entry point copies them here, a fragment shader from its vertices. A software adapter pays dearly for every
// read of a uniform buffer.
var<private> uniforms: Uniforms;

// Mirror `Paint` in timeline/paint.rs.
const MUTED = 0x80000000u;
const NEUTRAL = 0x40000000u;
const PAYLOAD = 0x3fffffffu;

// 0 at the cushion's edge and 1 at the top of its ramp.
fn ramp_height(cushion: Cushion, pixel: vec2f) -> vec2f {
    let along = pixel * cushion.per_pixel;
    return saturate(min(cushion.rise + along, cushion.fall - along));
}

fn edge_terms(cushion: Cushion, pixel: vec2f) -> vec2f {
    let depth = 1.0 - ramp_height(cushion, pixel);
    if PLATEAU {
        return depth * depth;
    }
    return pow(max(depth, vec2f(1e-20)), vec2f(cushion.steepness));
}

fn shade_of(cushion: Cushion, edge: vec2f) -> f32 {
    let height = select((1.0 - edge.x) * (1.0 - edge.y), 1.0 - max(edge.x, edge.y), PLATEAU);
    return 1.0 - cushion.strength * (1.0 - height);
}

// Ten bits for the square root of each channel.
fn unpacked(bits: u32) -> vec3f {
    let root = vec3f((vec3u(bits) >> vec3u(20u, 10u, 0u)) & vec3u(1023u)) / 1023.0;
    return root * root;
}

// What a unit of weight adds to a pixel's sums: a colour, or (number, share without a number, darkness).
fn tint(paint: u32, shade: f32) -> vec3f {
    if NUMBERS {
        let neutral = (paint & (MUTED | NEUTRAL)) != 0u;
        return vec3f(select(f32(paint & PAYLOAD) / f32(PAYLOAD), 0.0, neutral), f32(neutral), 1.0 - shade);
    }
    let color = unpacked(paint) * shade;
    return select(color, mix(uniforms.background, color, uniforms.muted_share), (paint & MUTED) != 0u);
}

// From a sum of tints to one whose number is a place on the colour map.
fn mapped(sums: vec4f) -> vec4f {
    if NUMBERS {
        return vec4f(sums.x * uniforms.number_gain + (sums.w - sums.y) * uniforms.number_offset, sums.yzw);
    }
    return sums;
}
