// One thread for each element or summary in a list of pages. It culls, projects and colours its item. A thin one is
// added to the cells, and any other is appended to the blocks that blocks.wgsl draws.

// What is done with thin items. `maximum` takes two passes, since no atomic is wide enough for a fraction and a tint.
const MIX = 0u;
const FIND_LARGEST = 1u;
const CLAIM_LARGEST = 2u;
override PASS: u32;
// Whether the pages hold summaries, and not elements.
override SUMMARIES: bool;

// Mirror the constants in render/gpu/layout.rs.
const MOST_ENTRIES = 32768u;
const GROUP = 32u;

// The entries that lie in the bound buffer of pages. Mirrors `Batch` in render/gpu/layout.rs.
struct Batch {
    first: u32,
    count: u32,
}

struct Work {
    // The arguments of the indirect draw of the blocks.
    vertex_count: atomic<u32>,
    other_arguments: array<u32, 63>,
    // Each is the word at which a page starts, and a mask of its groups or summaries.
    entries: array<vec2u, MOST_ENTRIES>,
    blocks: array<Block>,
}

@group(0) @binding(1) var<uniform> batch: Batch;
@group(0) @binding(4) var<storage, read_write> work: Work;
@group(0) @binding(5) var<storage, read_write> cells: array<atomic<u32>>;

// What an item holds. An element is like a summary of itself alone.
struct Content {
    coverage: f32,
    weight: f32,
    paint: u32,
    blank_weight: f32,
    muted_coverage: f32,
    muted_paint: u32,
}

// The part of a thin item that lies in one line of a plane.
struct Sliver {
    line: u32,
    in_columns: bool,
    along: Cover,
    // How much of the line's thickness it covers.
    across: f32,
    // With `x` along the line.
    cushion: Cushion,
}

// Pixels of a sliver that look alike, up to but not including `end`.
struct Run {
    end: u32,
    fraction: f32,
    shade: f32,
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    // A workgroup takes the summaries of two entries, or two groups of one entry's elements.
    let index = select(group.x, 2u * group.x + thread / GROUP, SUMMARIES);
    let slot = select(64u * group.y + thread, thread % GROUP, SUMMARIES);
    if index >= batch.count {
        return;
    }
    let entry = work.entries[batch.first + index];
    let item = Item(entry.x, slot);
    if ((entry.y >> select(slot / GROUP, slot, SUMMARIES)) & 1u) == 0u || (!SUMMARIES && slot >= value(item, COUNT).x) {
        return;
    }
    uniforms = band_uniforms;
    let own = drawn_bounds(item);
    let bounds = placed(own);
    let x = oriented(uniforms.x, bounds.start, bounds.end);
    let y = oriented(uniforms.y, bounds.low, bounds.high);
    var x_cover = cover_of(uniforms.x, x);
    var y_cover = cover_of(uniforms.y, y);
    let content = content_of(item);
    if x_cover.head == 0.0 || y_cover.head == 0.0 || content.coverage == 0.0 {
        return;
    }

    var cushion: Cushion;
    if SUMMARIES {
        if uniforms.snaps_summaries != 0u {
            x_cover = snapped(x_cover);
            if any(wide_subtract(own.high, own.low) != Wide(1u, 0u)) {
                y_cover = snapped(y_cover);
            }
        }
    } else {
        let is_thin = wide_less(wide_subtract(x.high, x.low), uniforms.x.least_block)
            || wide_less(wide_subtract(y.high, y.low), uniforms.y.least_block);
        if uniforms.has_clusters != 0u {
            cushion = cushion_of(cluster_outline(item));
        } else if !is_thin {
            cushion = cushion_of(bounds);
        }
        if !is_thin {
            if PASS != CLAIM_LARGEST {
                append_block(x_cover, y_cover, x, y, cushion, content.paint, own.start.x ^ own.low.x);
            }
            return;
        }
    }
    // The same on every run, but spread evenly over the items.
    let dither = f32(((own.start.x + 977u * own.low.x + slot) * 0x9e3779b9u) >> 20u) / 4096.0;
    add_thin(x_cover, y_cover, cushion, content, dither);
}

fn content_of(item: Item) -> Content {
    if SUMMARIES {
        let amounts = bitcast<vec4f>(vec4u(
            value(item, SUMS).x,
            value(item, SUMS + 1u).x,
            value(item, SUMS + 3u).x,
            value(item, SUMS + 4u).x,
        ));
        return Content(amounts.x, amounts.y, value(item, SUMS + 2u).x, amounts.z, amounts.w, value(item, SUMS + 5u).x);
    }
    let paint = element_paint(item);
    let is_muted = (paint & MUTED) != 0u;
    return Content(f32(paint != HIDDEN), f32(!is_muted), paint, 0.0, f32(is_muted), paint);
}

fn append_block(x_cover: Cover, y_cover: Cover, x: Interval, y: Interval, cushion: Cushion, paint: u32, seed: u32) {
    let low = vec2f(wide_to_float(place(uniforms.x, x.low)), wide_to_float(place(uniforms.y, y.low))) / PIXEL;
    let high = vec2f(wide_to_float(place(uniforms.x, x.high)), wide_to_float(place(uniforms.y, y.high))) / PIXEL;
    // An edge on a border must not reach the pixel beyond it.
    let first = vec2f(vec2u(x_cover.first, y_cover.first));
    let end = vec2f(vec2u(x_cover.last, y_cover.last)) + 1.0;
    let rank = ((seed ^ paint) * 0x9e3779b9u) >> 22u;
    work.blocks[atomicAdd(&work.vertex_count, 6u) / 6u] = Block(max(low, first), min(high, end), cushion, paint, rank);
}

// A thin item touches two lines at most, of the plane in which it lies lengthwise.
fn add_thin(x: Cover, y: Cover, cushion: Cushion, content: Content, dither: f32) {
    var sliver = Sliver(0u, false, x, 0.0, cushion);
    var lines = y;
    if uniforms.has_rows == 0u || (uniforms.has_columns != 0u && y.last - y.first > 1u) {
        let transposed = Cushion(cushion.rise.yx, cushion.fall.yx, cushion.per_pixel.yx, cushion.strength, 0.0);
        sliver = Sliver(0u, true, y, 0.0, transposed);
        lines = x;
    }
    for (var line = lines.first; line <= min(lines.last, lines.first + 1u); line++) {
        sliver.line = line;
        sliver.across = select(lines.tail, lines.head, line == lines.first);
        if PASS == MIX {
            mix_in(sliver, content, dither);
        } else {
            compete(sliver, content);
        }
    }
}

// The run that starts at `pixel`. Past the sliver's end it covers nothing.
fn run_at(sliver: Sliver, pixel: u32) -> Run {
    let along = sliver.along;
    let is_inner = pixel > along.first && pixel < along.last;
    let fraction = select(select(along.tail, along.head, pixel == along.first), 1.0, is_inner) * sliver.across;
    var run = Run(select(pixel + 1u, along.last, is_inner), select(fraction, 0.0, pixel > along.last), 1.0);
    if !SUMMARIES && sliver.cushion.strength > 0.0 {
        let centre = vec2f(vec2u(pixel, sliver.line)) + 0.5;
        let edge = edge_terms(sliver.cushion, centre);
        let more = min(f32(run.end - pixel - 1u), floor(even_stretch(sliver.cushion, centre, edge.x)));
        run.end = pixel + 1u + u32(more);
        run.shade = shade_of(sliver.cushion, (edge + edge_terms(sliver.cushion, centre + vec2f(more, 0.0))) / 2.0);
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
    let next_height = 1.0 - pow(max(next_edge, 1e-20), 1.0 / uniforms.cushion_steepness);
    return max(select(fall - next_height, next_height - rise, climbing), 0.0) / cushion.per_pixel.x;
}

// What each pixel of a run gains. Rounding up at an evenly spread threshold keeps the sum of many tiny weights right.
fn gain_of(run: Run, content: Content, dither: f32) -> Cell {
    // Muted elements get no boost, so that highlighted ones stand out among them.
    let boost = select(0.0, pow(run.fraction, uniforms.bias), run.fraction > 0.0);
    let sums = vec4f(tint(content.paint, run.shade), 1.0) * content.weight * boost
        + vec4f(tint(NEUTRAL, run.shade), 1.0) * content.blank_weight * boost
        + vec4f(tint(content.muted_paint, run.shade), 1.0) * content.muted_coverage * run.fraction;
    let units = sums * uniforms.weight_scale + dither;
    let tops = floor(units / 4294967296.0);
    let coverage = u32(content.coverage * run.fraction * uniforms.coverage_scale + dither);
    return Cell(vec4u(units - tops * 4294967296.0), coverage, as_bytes(vec4u(tops)));
}

fn mix_in(sliver: Sliver, content: Content, dither: f32) {
    let line = line_start(sliver.line, sliver.in_columns);
    var before: Cell;
    var pixel = sliver.along.first;
    loop {
        let run = run_at(sliver, pixel);
        let gain = gain_of(run, content, dither);
        add(line + pixel * CELL_WORDS, minus(gain, before));
        if pixel > sliver.along.last {
            break;
        }
        before = gain;
        pixel = run.end;
    }
}

fn add(cell: u32, change: Cell) {
    if all(change.sums == vec4u(0u)) && change.coverage == 0u && change.tops == 0u {
        return;
    }
    let before = vec4u(
        atomicAdd(&cells[cell], change.sums.x),
        atomicAdd(&cells[cell + 1u], change.sums.y),
        atomicAdd(&cells[cell + 2u], change.sums.z),
        atomicAdd(&cells[cell + 3u], change.sums.w),
    );
    atomicAdd(&cells[cell + 4u], change.coverage);
    let tops = plus(Cell(before, 0u, 0u), change).tops;
    if tops != 0u {
        atomicAdd(&cells[cell + 5u], tops);
    }
}

fn compete(sliver: Sliver, content: Content) {
    let line = line_start(sliver.line, sliver.in_columns);
    var pixel = sliver.along.first;
    while pixel <= sliver.along.last {
        let run = run_at(sliver, pixel);
        // Positive floats order as their bits do.
        let fraction = bitcast<u32>(run.fraction * content.coverage);
        let root = vec3u(sqrt(tint(content.paint, run.shade)) * 1023.0 + 0.5);
        while pixel < run.end {
            let level = u32(pixel % 8u == 0u && pixel + 8u <= run.end) + u32(pixel % 64u == 0u && pixel + 64u <= run.end);
            let cell = line + pixel * CELL_WORDS + 2u * level;
            let largest = atomicMax(&cells[cell], fraction);
            if PASS == CLAIM_LARGEST && largest == fraction {
                atomicMax(&cells[cell + 1u], (root.x << 20u) | (root.y << 10u) | root.z);
            } else if largest < fraction {
                atomicStore(&cells[cell + 1u], 0u);
            }
            pixel += 1u << (3u * level);
        }
    }
}
