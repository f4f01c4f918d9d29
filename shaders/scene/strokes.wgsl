// Draws links, frames and guides. They are tested against the solids' depth, and blend in any order: where many overlap,
// each is so faint that the order does not show.

// Whether the strokes are cut into `frame.curve_pieces` pieces, or drawn as one.
override CURVED: bool;

// Mirrors `Stroke` in scene/strokes.rs, which explains the fields.
struct Stroke {
    start: vec3f,
    size: f32,
    end: vec3f,
    bend: u32,
}

@group(0) @binding(1) var<storage, read> strokes: array<Stroke>;

// These two are in sizes of the stroke. The first mirrors `HALF_WIDTH` in scene/strokes.rs.
const HALF_WIDTH = 0.0115;
const HEAD_LENGTH = 0.165;
// An arrowhead's width, in widths of its stroke.
const HEAD_WIDTH = 3.9;
// In pixels. A thinner stroke is drawn this wide and fainter.
const THINNEST = 0.5;
// Mirrors `Bend::STEPS` in scene/curves.rs.
const BEND_STEPS = 200.0;

fn piece_count() -> u32 {
    return select(1u, frame.curve_pieces, CURVED);
}

// The point of the stroke at `t`, in view space. A curve is a parabola.
fn point_at(stroke: Stroke, span: f32, t: f32) -> vec3f {
    var point = mix(stroke.start, stroke.end, t);
    if CURVED {
        point += unpack4x8snorm(stroke.bend).xyz * (127.0 / BEND_STEPS * span * 4.0 * t * (1.0 - t));
    }
    return view_from_world(point);
}

// Half the width in pixels. It grows slowly once a line is bold, so that near links do not hide far ones.
fn half_width(stroke: Stroke, paint: Material, scale: f32) -> f32 {
    let pixels = HALF_WIDTH * stroke.size * paint.weight * scale;
    let bold = 0.9 * frame.pixels_per_point * paint.weight;
    return select(min(pixels, sqrt(pixels * bold)), -stroke.size, stroke.size < 0.0);
}

// With premultiplied alpha. Crowded links fade, the long ones most, but what is highlighted keeps its strength.
fn stroke_color(paint: Material, seen: vec3f, span: f32, half_width: f32) -> vec4f {
    let thinness = min(max(half_width / THINNEST, frame.faintest_stroke * paint.weight * paint.weight), 1.0);
    let crowded = min(frame.link_opacity * sqrt(frame.usual_link_length / max(span, 0.2 * frame.usual_link_length)), 1.0);
    let fading = mix(1.0, crowded, saturate(2.0 * paint.haze - 0.7));
    let opacity = paint.color.a * thinness * fading * (1.0 - paint.haze * fog(seen));
    return vec4f(paint.color.rgb, 1.0) * (opacity * select(presence(seen), 1.0, paint.haze == 0.0));
}

struct Corner {
    @builtin(position) position: vec4f,
    // The start in pixels, and the direction.
    @location(0) @interpolate(flat, either) line: vec4f,
    // Minus the taper of the head, half the width, the length, and the head's length.
    @location(1) @interpolate(flat, either) measures: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

// One triangle for each piece. Two would make a software adapter shade a thin stroke twice.
@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let pieces = piece_count();
    let triangle = index / 3u;
    let side = f32(index - 3u * triangle) - 1.0;
    let number = triangle / pieces;
    let piece = triangle - number * pieces;
    let is_last = piece + 1u == pieces;
    let stroke = strokes[number];
    let paint = material(number);

    let span = distance(stroke.start, stroke.end);
    let head = f32(stroke.bend >> 24u) * min(HEAD_LENGTH * stroke.size * sqrt(paint.weight) / span, 0.6);
    // The last piece must have room for the arrowhead.
    let neck = min(1.0 - 1.0 / f32(pieces), 1.0 - head);
    let step = neck / f32(max(pieces - 1u, 1u));
    let seen_start = point_at(stroke, span, f32(piece) * step);
    let seen_end = point_at(stroke, span, select(f32(piece + 1u) * step, 1.0, is_last));
    let start = project(seen_start);
    let end = project(seen_end);

    let offset = end.at - start.at;
    let pixels = max(length(offset), 0.001);
    let along = offset / pixels;
    let true_size = half_width(stroke, paint, end.scale);
    let size = max(true_size, THINNEST);
    let narrowing = true_size / (HALF_WIDTH * stroke.size * paint.weight * end.scale);
    let wanted_head = select(0.0, head / (1.0 - neck) * pixels * narrowing, is_last);
    let head_pixels = select(0.0, wanted_head, wanted_head > 1.5);

    // The triangle's tip lies behind the start, and its base across the end.
    let tail = max(0.28 * pixels, 2.0 * size + 1.0);
    let for_head = select(0.0, (HEAD_WIDTH * size + 0.4) / (tail + pixels - head_pixels), head_pixels > 0.0);
    let base = pixels + 0.2;
    // A hairline that ends in a head gives up the faint fringe at its start, which saves a fifth of its pixels.
    let slope = max((size + select(0.5, 0.15, head_pixels > 0.0 && size < 0.6)) / tail, for_head);
    let corner = select(vec2f(base, side * slope * (tail + base)), vec2f(-tail, 0.0), side == 0.0);
    let pixel = start.at + corner.x * along + corner.y * vec2f(-along.y, along.x);
    let depth = mix(start.depth, end.depth, corner.x / max(pixels, 1.0));
    let is_in_front = min(eye_distance(seen_start), eye_distance(seen_end)) >= NEAREST;
    return Corner(
        select(NOWHERE, clip_position(pixel, depth), is_in_front),
        vec4f(start.at, along),
        vec4f(-HEAD_WIDTH * size / max(head_pixels, 0.001), size, pixels, head_pixels),
        stroke_color(paint, seen_end, span, true_size),
    );
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    let offset = in.position.xy - in.line.xy;
    let along = dot(offset, in.line.zw);
    let across = abs(offset.x * in.line.w - offset.y * in.line.z);
    let left = in.measures.z - along;
    let head = in.measures.w;
    let shaft = saturate(in.measures.y + 0.5 - across);
    let point = saturate(0.5 - across - in.measures.x * left);
    let in_head = select(0.0, saturate(head - left + 0.5), head > 0.0);
    // The ends are cut hard, so that the pieces of a curve join without a seam.
    return in.color * select(0.0, mix(shaft, point, in_head), min(along, left) >= -0.03);
}

struct LineEnd {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) color: vec4f,
}

// Plain lines, one pixel wide, for links that are so thin and faint that no outline or arrowhead would show.
@vertex
fn hairline_vertex(@builtin(vertex_index) index: u32) -> LineEnd {
    let pieces = piece_count();
    let stride = frame.hairline_stride.x;
    let line = index / 2u / pieces;
    // A choice at random from each run, since a lattice's links repeat their directions in a fixed order.
    let number = min(line * stride + ((line * 2654435761u) >> 16u) % stride, arrayLength(&strokes) - 1u);
    let stroke = strokes[number];
    let paint = material(number);
    let span = distance(stroke.start, stroke.end);
    let seen = point_at(stroke, span, f32((index + 1u) / 2u - line * pieces) / f32(pieces));
    let end = project(seen);
    let color = stroke_color(paint, seen, span, half_width(stroke, paint, end.scale));
    return LineEnd(clip_position(end.at, end.depth), color * min(f32(stride), 1.0 / max(color.a, 0.001)));
}

@fragment
fn hairline_fragment(in: LineEnd) -> @location(0) vec4f {
    return in.color;
}
