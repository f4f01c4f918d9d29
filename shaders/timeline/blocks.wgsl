// Segments of at least a pixel each way, as quads. They do not overlap, so their cost is bounded by the pixels.

// Mirrors `Block` in render/layout.rs.
struct Block {
    low: vec2f,
    high: vec2f,
    cushion: Cushion,
    paint: u32,
    padding: u32,
}

@group(0) @binding(1) var<storage, read> blocks: array<Block>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) rect: vec4f,
    @location(1) @interpolate(flat) rise_and_fall: vec4f,
    @location(2) @interpolate(flat) per_pixel_strength_and_steepness: vec4f,
    // Its tints at a shade of 0 and of 1.
    @location(3) @interpolate(flat) dark: vec3f,
    @location(4) @interpolate(flat) lit: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    uniforms = band_uniforms;
    let block = blocks[index / 6u];
    // Bit k says whether corner k of the two triangles lies on the far side.
    let far = ((vec2u(0x1au, 0x34u) >> vec2u(index % 6u)) & vec2u(1u)) != vec2u(0u);
    let pixel = select(floor(block.low), ceil(block.high), far);
    let clip = (pixel / vec2f(uniforms.size) * 2.0 - 1.0) * vec2f(1.0, -1.0);
    let cushion = block.cushion;
    return Corner(
        vec4f(clip, 0.0, 1.0),
        vec4f(block.low, block.high),
        vec4f(cushion.rise, cushion.fall),
        vec4f(cushion.per_pixel, cushion.strength, cushion.steepness),
        mapped(vec4f(tint(block.paint, 0.0), 1.0)).xyz,
        mapped(vec4f(tint(block.paint, 1.0), 1.0)).xyz,
    );
}

fn covered(corner: Corner) -> f32 {
    let sides = saturate(min(corner.rect.zw, corner.position.xy + 0.5) - max(corner.rect.xy, corner.position.xy - 0.5));
    return sides.x * sides.y;
}

fn shaded_tint(corner: Corner) -> vec4f {
    let slope = corner.per_pixel_strength_and_steepness;
    let cushion = Cushion(corner.rise_and_fall.xy, corner.rise_and_fall.zw, slope.xy, slope.z, slope.w);
    return vec4f(mix(corner.dark, corner.lit, shade_of(cushion, edge_terms(cushion, corner.position.xy))), 1.0);
}

@fragment
fn mix_in(corner: Corner) -> @location(0) vec4f {
    return shaded_tint(corner) * covered(corner);
}

struct Contender {
    @location(0) tint_and_fraction: vec4f,
    @builtin(frag_depth) fraction: f32,
}

@fragment
fn keep_largest(corner: Corner) -> Contender {
    return Contender(vec4f(shaded_tint(corner).xyz, covered(corner)), covered(corner));
}

@fragment
fn backdrop(corner: Corner) -> @location(0) vec4f {
    return vec4f(covered(corner));
}
