
// How an element is coloured and cushioned, and what every pass of the timeline knows about the picture.

// One axis of the camera. Mirrors `Projection` in render/gpu/layout.rs. Places are pixels in 32.32 fixed point.
struct Projection {
    // The first and the last coordinate that lie within the band.
    first: vec2u,
    last: vec2u,
    first_place: vec2u,
    // Shifted left by `shift`, a distance from `first` times this has the distance in pixels in its upper half.
    multiplier: vec2u,
    // The least length of an element that is at least a pixel long.
    least_block: vec2u,
    shift: u32,
    pixels: u32,
    pixels_per_unit: f32,
    // Whether coordinates are negated first, because they grow toward pixel 0.
    is_reversed: u32,
    padding: vec2u,
}

// Mirrors `Uniforms` in render/gpu/layout.rs. Flags are 0 or 1.
struct Uniforms {
    x: Projection,
    y: Projection,
    background: vec3f,
    bias: f32,
    // The colour of an element that has no number.
    neutral: vec3f,
    // How much of its colour a muted element keeps.
    muted_share: f32,
    backdrop: vec3f,
    // How far a cushion's edge term may move within one run of constant shade.
    edge_step: f32,
    // Fixed-point units in a weight of 1, and in a coverage of 1.
    weight_scale: f32,
    coverage_scale: f32,
    // From a paint's number to its place on the colour map.
    number_gain: f32,
    number_offset: f32,
    cushion_strength: f32,
    cushion_steepness: f32,
    // The most pixels over which a cushion rises.
    longest_slope: f32,
    // A cushion is gone at the first size, in pixels, and whole at the second.
    fade_start: f32,
    fade_end: f32,
    // Where the band lies in the picture.
    top: u32,
    // Whether paints hold a number for the colour map, and not a colour.
    has_numbers: u32,
    is_plateau: u32,
    // Whether cushions span clusters, so that thin elements have one too.
    has_clusters: u32,
    // Whether an element takes exactly the pixels whose centres it holds.
    by_centre: u32,
    // Whether a summary goes wholly to the pixel that has more of it.
    snaps_summaries: u32,
    // What the band holds, so that nothing else is cleared or read.
    has_rows: u32,
    has_columns: u32,
    has_blocks: u32,
    has_backdrops: u32,
    padding: u32,
}

// Mirrors `Cushion` in render/gpu/layout.rs. On each axis a pixel is `rise + p * per_pixel` slopes from one edge and
// `fall - p * per_pixel` from the other, which stays precise when an edge is far off screen.
struct Cushion {
    rise: vec2f,
    fall: vec2f,
    per_pixel: vec2f,
    strength: f32,
    padding: f32,
}

// An element of at least a pixel each way. Mirrors `Block` in render/gpu/layout.rs.
struct Block {
    low: vec2f,
    high: vec2f,
    cushion: Cushion,
    paint: u32,
    // Decides between blocks that cover the same share of a pixel, so that the order of threads does not.
    rank: u32,
}

@group(0) @binding(0) var<uniform> band_uniforms: Uniforms;

// Each entry point copies them here. A software adapter pays dearly for every read of a uniform buffer.
var<private> uniforms: Uniforms;

// Mirror `Paint` in timeline/paint.rs.
const MUTED = 0x80000000u;
const NEUTRAL = 0x40000000u;
const PAYLOAD = 0x3fffffffu;
const HIDDEN = 0xffffffffu;

// On each axis, 1 at the cushion's edge and 0 on its top.
fn edge_terms(cushion: Cushion, pixel: vec2f) -> vec2f {
    let along = pixel * cushion.per_pixel;
    let depth = 1.0 - saturate(min(cushion.rise + along, cushion.fall - along));
    return pow(max(depth, vec2f(1e-20)), vec2f(uniforms.cushion_steepness));
}

// The cushion's factor on the light.
fn shade_of(cushion: Cushion, edge: vec2f) -> f32 {
    let height = select((1.0 - edge.x) * (1.0 - edge.y), 1.0 - max(edge.x, edge.y), uniforms.is_plateau != 0u);
    return 1.0 - cushion.strength * (1.0 - height);
}

// Ten bits for the square root of each channel.
fn unpacked(bits: u32) -> vec3f {
    let root = vec3f((vec3u(bits) >> vec3u(20u, 10u, 0u)) & vec3u(1023u)) / 1023.0;
    return root * root;
}

// What a unit of weight adds to a pixel's sums: a colour, or (number, 1 if there is none, darkness of the cushion).
fn tint(paint: u32, shade: f32) -> vec3f {
    if uniforms.has_numbers != 0u {
        let neutral = (paint & (MUTED | NEUTRAL)) != 0u;
        return vec3f(select(f32(paint & PAYLOAD) / f32(PAYLOAD), 0.0, neutral), f32(neutral), 1.0 - shade);
    }
    let color = unpacked(paint) * shade;
    return select(color, mix(uniforms.background, color, uniforms.muted_share), (paint & MUTED) != 0u);
}

// From a sum of tints to one whose number is a place on the colour map.
fn mapped(sums: vec4f) -> vec4f {
    if uniforms.has_numbers != 0u {
        return vec4f(sums.x * uniforms.number_gain + (sums.w - sums.y) * uniforms.number_offset, sums.yzw);
    }
    return sums;
}
