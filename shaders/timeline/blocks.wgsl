// Elements of at least a pixel each way, as quads. They do not overlap, so their cost is bounded by the pixels.

@group(0) @binding(1) var<storage, read> blocks: array<Block>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) rect: vec4f,
    @location(1) @interpolate(flat) rise_and_fall: vec4f,
    @location(2) @interpolate(flat) per_pixel_strength_and_steepness: vec4f,
    // Its tints at a shade of 0, and then its rank.
    @location(3) @interpolate(flat) dark_and_rank: vec4f,
    // Its tints at a shade of 1, and then 1 for a plateau.
    @location(4) @interpolate(flat) lit_and_plateau: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    uniforms = band_uniforms;
    let block = blocks[index / 6u];
    // Bit k says whether corner k of the two triangles lies on the far side.
    let is_far = ((vec2u(0x1au, 0x34u) >> vec2u(index % 6u)) & vec2u(1u)) != vec2u(0u);
    let pixel = select(floor(block.low), ceil(block.high), is_far);
    let clip = (pixel / vec2f(vec2u(uniforms.x.pixels, uniforms.y.pixels)) * 2.0 - 1.0) * vec2f(1.0, -1.0);
    let cushion = block.cushion;
    return Corner(
        vec4f(clip, 0.0, 1.0),
        vec4f(block.low, block.high),
        vec4f(cushion.rise, cushion.fall),
        vec4f(cushion.per_pixel, cushion.strength, uniforms.cushion_steepness),
        vec4f(mapped(vec4f(tint(block.paint, 0.0), 1.0)).xyz, f32(block.rank)),
        vec4f(mapped(vec4f(tint(block.paint, 1.0), 1.0)).xyz, f32(uniforms.is_plateau)),
    );
}

fn covered(corner: Corner) -> f32 {
    let sides = saturate(min(corner.rect.zw, corner.position.xy + 0.5) - max(corner.rect.xy, corner.position.xy - 0.5));
    return sides.x * sides.y;
}

fn shaded_tint(corner: Corner) -> vec3f {
    let slope = corner.per_pixel_strength_and_steepness;
    uniforms.cushion_steepness = slope.w;
    uniforms.is_plateau = u32(corner.lit_and_plateau.w);
    let cushion = Cushion(corner.rise_and_fall.xy, corner.rise_and_fall.zw, slope.xy, slope.z, 0.0);
    let shade = shade_of(cushion, edge_terms(cushion, corner.position.xy));
    return mix(corner.dark_and_rank.xyz, corner.lit_and_plateau.xyz, shade);
}

@fragment
fn mix_in(corner: Corner) -> @location(0) vec4f {
    return vec4f(shaded_tint(corner), 1.0) * covered(corner);
}

struct Contender {
    @location(0) tint_and_fraction: vec4f,
    @builtin(frag_depth) depth: f32,
}

@fragment
fn keep_largest(corner: Corner) -> Contender {
    let depth = covered(corner) * (1.0 - corner.dark_and_rank.w / 4194304.0);
    return Contender(vec4f(shaded_tint(corner), covered(corner)), depth);
}

@fragment
fn backdrop(corner: Corner) -> @location(0) vec4f {
    return vec4f(covered(corner));
}
