// Thin segments, one thread each. Only integer atomics touch the cells, so thread order cannot change a picture.

override CUSHIONED: bool = false;

// Mirrors `Sliver` in render/layout.rs.
struct Sliver {
    // The first pixel along the line in the low half, and the line in the high half.
    place: u32,
    length: u32,
    // The fractions of the first, inner and last pixels that it covers.
    head: f32,
    inner: f32,
    tail: f32,
    paint: u32,
}

// Mirrors `Batch` in render/layout.rs.
struct Batch {
    count: u32,
    columns: u32,
}

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(2) var<storage, read> slivers: array<Sliver>;
@group(0) @binding(3) var<storage, read> cushions: array<Cushion>;
@group(0) @binding(4) var<storage, read_write> cells: array<atomic<i32>>;

// Pixels of a sliver that look alike, up to but not including `end`.
struct Run {
    end: u32,
    fraction: f32,
    shade: f32,
}

fn run_at(index: u32, sliver: Sliver, at: u32) -> Run {
    let is_inner = at > 0u && at + 1u < sliver.length;
    let fraction = select(select(sliver.tail, sliver.head, at == 0u), sliver.inner, is_inner);
    var run = Run(select(at + 1u, sliver.length - 1u, is_inner), select(fraction, 0.0, at >= sliver.length), 1.0);
    if CUSHIONED {
        let cushion = cushions[index];
        let first = vec2f(f32((sliver.place & 0xffffu) + at), f32(sliver.place >> 16u)) + 0.5;
        let edge = edge_terms(cushion, first);
        let more = min(f32(run.end - at - 1u), floor(even_stretch(cushion, first, edge.x)));
        run.end = at + 1u + u32(more);
        run.shade = shade_of(cushion, (edge + edge_terms(cushion, first + vec2f(more, 0.0))) / 2.0);
    }
    return run;
}

// How many pixels on from `pixel` the edge term stays within `edge_step` of `edge`, on this side of the cushion.
fn even_stretch(cushion: Cushion, pixel: vec2f, edge: f32) -> f32 {
    let along = pixel.x * cushion.per_pixel.x;
    let rise = cushion.rise.x + along;
    let fall = cushion.fall.x - along;
    let climbing = rise < min(fall, 1.0);
    let next_edge = saturate(edge + select(uniforms.edge_step, -uniforms.edge_step, climbing));
    let next_height = 1.0 - pow(max(next_edge, 1e-20), 1.0 / cushion.steepness);
    return max(select(fall - next_height, next_height - rise, climbing), 0.0) / cushion.per_pixel.x;
}

fn first_cell(sliver: Sliver) -> u32 {
    return line_start(sliver.place >> 16u, batch.columns != 0u) + (sliver.place & 0xffffu) * CELL_WORDS;
}

@compute @workgroup_size(64)
fn mix_in(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= batch.count {
        return;
    }
    uniforms = band_uniforms;
    let sliver = slivers[id.x];
    let first = first_cell(sliver);
    // Rounding up at an evenly spread threshold keeps the sum of many tiny weights right.
    let dither = f32((id.x * 0x9e3779b9u) >> 20u) / 4096.0;
    // Muted segments get no boost, so that highlighted ones stand out among them.
    let bias = select(uniforms.bias, 1.0, (sliver.paint & MUTED) != 0u);
    var sums_before = vec4i(0);
    var coverage_before = 0;
    var at = 0u;
    loop {
        let run = run_at(id.x, sliver, at);
        let weight = select(0.0, pow(run.fraction, bias) * uniforms.weight_scale, run.fraction > 0.0);
        let sums = vec4i(vec4f(tint(sliver.paint, run.shade), 1.0) * weight + dither);
        let coverage = i32(run.fraction * uniforms.coverage_scale + dither);
        add(first + at * CELL_WORDS, sums - sums_before, coverage - coverage_before);
        if at >= sliver.length {
            break;
        }
        sums_before = sums;
        coverage_before = coverage;
        at = run.end;
    }
}

fn add(cell: u32, sums: vec4i, coverage: i32) {
    var before = vec4i(0);
    before.x = atomicAdd(&cells[cell], sums.x);
    if TINTS > 1u {
        before.y = atomicAdd(&cells[cell + 1u], sums.y);
        before.z = atomicAdd(&cells[cell + 2u], sums.z);
    }
    before.w = atomicAdd(&cells[cell + TINTS], sums.w);
    atomicAdd(&cells[cell + TINTS + 1u], coverage);
    let carry = carries(before, sums);
    if carry != 0 {
        atomicAdd(&cells[cell + TINTS + 2u], carry);
    }
}

// `maximum` takes two passes, since no atomic is wide enough for a fraction and a tint together.
@compute @workgroup_size(64)
fn find_largest(@builtin(global_invocation_id) id: vec3u) {
    compete(id.x, false);
}

@compute @workgroup_size(64)
fn claim_largest(@builtin(global_invocation_id) id: vec3u) {
    compete(id.x, true);
}

fn compete(index: u32, claim: bool) {
    if index >= batch.count {
        return;
    }
    uniforms = band_uniforms;
    let sliver = slivers[index];
    let first = first_cell(sliver);
    var at = 0u;
    while at < sliver.length {
        let run = run_at(index, sliver, at);
        // Positive floats order as their bits do.
        let fraction = bitcast<i32>(run.fraction);
        let root = vec3i(sqrt(tint(sliver.paint, run.shade)) * 1023.0 + 0.5);
        while at < run.end {
            let pixel = (sliver.place & 0xffffu) + at;
            let level = u32(pixel % 8u == 0u && at + 8u <= run.end) + u32(pixel % 64u == 0u && at + 64u <= run.end);
            let cell = first + at * CELL_WORDS + 2u * level;
            let largest = atomicMax(&cells[cell], fraction);
            if claim && largest == fraction {
                atomicMax(&cells[cell + 1u], (root.x << 20u) | (root.y << 10u) | root.z);
            } else if largest < fraction {
                atomicStore(&cells[cell + 1u], 0);
            }
            at += 1u << (3u * level);
        }
    }
}
