// Ends a band whose thin segments the CPU has summed up, or that has none.

override HAS_SUMS: bool = true;

// `Texel` in render/sums.rs: the mean tint, then the weight and the coverage.
@group(0) @binding(1) var sums: texture_2d<u32>;

struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat) top: u32,
    @location(1) @interpolate(flat) background: vec3f,
    @location(2) @interpolate(flat) neutral: vec3f,
    @location(3) @interpolate(flat) backdrop: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    uniforms = band_uniforms;
    return Corner(screen_corner(index), uniforms.top, uniforms.background, uniforms.neutral, uniforms.backdrop);
}

fn mean_tint(bits: u32) -> vec3f {
    if NUMBERS {
        let neutral = f32(bits & 1023u) / 1023.0;
        return vec3f(bitcast<f32>(bits & ~1023u) * (1.0 - neutral), neutral, 0.0);
    }
    return unpacked(bits);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    uniforms.background = corner.background;
    uniforms.neutral = corner.neutral;
    uniforms.backdrop = corner.backdrop;
    let pixel = vec2u(corner.position.xy) - vec2u(0u, corner.top);
    var texel = vec2u(0u);
    if HAS_SUMS {
        texel = textureLoad(sums, pixel, 0).xy;
    }
    let weight = bitcast<f32>((texel.y >> 16u) << 15u);
    return mixed_with_blocks(pixel, vec4f(mean_tint(texel.x), 1.0) * weight, f32(texel.y & 0xffffu) / 65535.0);
}
