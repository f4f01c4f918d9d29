
// From a pixel's sums to its colour. Shared by the passes that end a band.

override HAS_BLOCKS: bool = true;
override HAS_BACKDROPS: bool = true;

const MAP_STEPS = 1023.0;

@group(0) @binding(2) var blocks: texture_2d<f32>;
@group(0) @binding(3) var backdrops: texture_2d<f32>;
// One row of linear light, packed as a paint is.
@group(0) @binding(4) var colormap: texture_2d<u32>;

fn block_sums(pixel: vec2u) -> vec4f {
    if HAS_BLOCKS {
        return textureLoad(blocks, pixel, 0);
    }
    return vec4f(0.0);
}

// `thin` holds the weighted tints of the thin segments, and their weight.
fn mixed_with_blocks(pixel: vec2u, thin: vec4f, coverage: f32) -> vec4f {
    let thick = block_sums(pixel);
    return finished(pixel, thin + thick, max(1.0 - coverage - thick.w, 1e-20));
}

// `empty` is the background's weight.
fn finished(pixel: vec2u, sums: vec4f, empty: f32) -> vec4f {
    var light = sums.xyz;
    if NUMBERS {
        let valued = max(sums.w - sums.y, 1e-30);
        let step = u32(saturate(sums.x / valued) * MAP_STEPS + 0.5);
        let color = unpacked(textureLoad(colormap, vec2u(step, 0u), 0).x);
        light = (color * valued + uniforms.neutral * sums.y) * (1.0 - sums.z / max(sums.w, 1e-30));
    }
    var background = uniforms.background;
    if HAS_BACKDROPS {
        background = mix(background, uniforms.backdrop, textureLoad(backdrops, pixel, 0).x);
    }
    return vec4f(srgb_from_linear(saturate((light + background * empty) / (sums.w + empty))), 1.0);
}
