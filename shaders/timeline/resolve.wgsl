// Ends a band: one thread for each pixel mixes the thin elements, the blocks and the background, and encodes sRGB.

// Whether the largest element takes the whole pixel.
override KEEPS_LARGEST: bool;

@group(0) @binding(1) var<storage, read> cells: array<u32>;
@group(0) @binding(2) var blocks: texture_2d<f32>;
@group(0) @binding(3) var backdrops: texture_2d<f32>;
// Linear light, packed as a paint is.
@group(0) @binding(4) var<storage, read> colormap: array<u32>;
@group(0) @binding(5) var picture: texture_storage_2d<rgba8unorm, write>;

// The weighted tints and the weight of a pixel's elements, and the weight of its background.
struct Mixture {
    sums: vec4f,
    empty: f32,
}

@compute @workgroup_size(8, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
    uniforms = band_uniforms;
    let pixel = id.xy;
    if pixel.x >= uniforms.x.pixels || pixel.y >= uniforms.y.pixels {
        return;
    }
    var of_blocks = vec4f(0.0);
    if uniforms.has_blocks != 0u {
        of_blocks = textureLoad(blocks, pixel, 0);
    }
    var mixture: Mixture;
    if KEEPS_LARGEST {
        mixture = largest(pixel, of_blocks);
    } else {
        mixture = mixed(pixel, of_blocks);
    }
    textureStore(picture, pixel + vec2u(0u, uniforms.top), vec4f(srgb_from_linear(light_of(pixel, mixture)), 1.0));
}

// The first word of a pixel's cell in one plane.
fn cell_of(pixel: vec2u, in_columns: bool) -> u32 {
    let along_and_line = select(pixel, pixel.yx, in_columns);
    return line_start(along_and_line.y, in_columns) + along_and_line.x * CELL_WORDS;
}

fn load(word: u32) -> Cell {
    return Cell(vec4u(cells[word], cells[word + 1u], cells[word + 2u], cells[word + 3u]), cells[word + 4u], cells[word + 5u]);
}

fn mixed(pixel: vec2u, of_blocks: vec4f) -> Mixture {
    var thin: Cell;
    if uniforms.has_rows != 0u {
        thin = load(cell_of(pixel, false));
    }
    if uniforms.has_columns != 0u {
        thin = plus(thin, load(cell_of(pixel, true)));
    }
    let tops = (vec4u(thin.tops) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
    let of_thin = mapped((vec4f(tops) * 4294967296.0 + vec4f(thin.sums)) / uniforms.weight_scale);
    let coverage = f32(thin.coverage) / uniforms.coverage_scale + of_blocks.w;
    return Mixture(of_thin + of_blocks, max(1.0 - coverage, 1e-20));
}

// The larger of `best` and the (fraction, tint) that starts at `word`.
fn larger(best: vec2u, word: u32) -> vec2u {
    return select(best, vec2u(cells[word], cells[word + 1u]), cells[word] > best.x);
}

fn largest(pixel: vec2u, of_blocks: vec4f) -> Mixture {
    var thin = vec2u(0u);
    for (var level = 0u; level < 3u; level++) {
        let start = (pixel >> vec2u(3u * level)) << vec2u(3u * level);
        if uniforms.has_rows != 0u {
            thin = larger(thin, cell_of(vec2u(start.x, pixel.y), false) + 2u * level);
        }
        if uniforms.has_columns != 0u {
            thin = larger(thin, cell_of(vec2u(pixel.x, start.y), true) + 2u * level);
        }
    }
    let fraction = bitcast<f32>(thin.x);
    let winner = select(mapped(vec4f(unpacked(thin.y), 1.0)), vec4f(of_blocks.xyz, 1.0), of_blocks.w > fraction);
    let is_covered = f32(max(of_blocks.w, fraction) > 0.0);
    return Mixture(winner * is_covered, 1.0 - is_covered);
}

fn light_of(pixel: vec2u, mixture: Mixture) -> vec3f {
    let sums = mixture.sums;
    var light = sums.xyz;
    if uniforms.has_numbers != 0u {
        let with_number = max(sums.w - sums.y, 1e-30);
        let step = u32(saturate(sums.x / with_number) * f32(arrayLength(&colormap) - 1u) + 0.5);
        let shade = 1.0 - sums.z / max(sums.w, 1e-30);
        light = (unpacked(colormap[step]) * with_number + uniforms.neutral * sums.y) * shade;
    }
    var background = uniforms.background;
    if uniforms.has_backdrops != 0u {
        background = mix(background, uniforms.backdrop, textureLoad(backdrops, pixel, 0).x);
    }
    return saturate((light + background * mixture.empty) / (sums.w + mixture.empty));
}
