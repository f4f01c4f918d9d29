// Draws each mark as one triangle, and traces its outline per pixel. Two triangles would make a software adapter
// shade a thin stroke twice. Outlines depend only on the pixel's place in the whole picture, so tiles join exactly.

// Mirrors `Frame` in scene/pipeline.rs.
struct Frame {
    // Where the piece being drawn lies in the whole picture.
    offset: vec2f,
    size: vec2f,
    // The line of sight is straight at the centre, and slants away from it.
    centre: vec2f,
    slant_per_pixel: vec2f,
    background: vec4f,
    slabs: array<vec4f, 48>,
}

// Mirrors `Mark` in scene/marks.rs, which explains the fields.
struct Mark {
    start: vec2f,
    end: vec2f,
    size: f32,
    style: u32,
    color: u32,
    nearness: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<storage, read> marks: array<Mark>;

const STROKE = 0u;
const RING = 2u;
// An arrowhead's width, in widths of its stroke.
const HEAD_WIDTH = 3.9;
// In view space.
const LIGHT = vec3f(-0.42, 0.62, 0.663);
const HALFWAY = vec3f(-0.23, 0.34, 0.912);

struct Corner {
    @builtin(position) position: vec4f,
    // The start within the piece. Then a stroke's direction; or a shape's radii per pixel, and the background's bytes.
    @location(0) @interpolate(flat, either) line: vec4f,
    // A stroke: minus the taper of its head, its size, its length and its head's. A shape: form, size, first slab, fog.
    @location(1) @interpolate(flat, either) measures: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
    // Of the line of sight. A software adapter reads a uniform anew for every pixel, so all it needs comes this way.
    @location(3) @interpolate(flat, either) slant: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let number = index / 3u;
    let start = marks[number].start;
    let span = marks[number].end - start;
    let size = marks[number].size;
    let style = marks[number].style;
    let form = style & 0xffu;
    let side = f32(index - 3u * number) - 1.0;

    let span_length = length(span);
    let along = select(vec2f(1.0, 0.0), span / span_length, span_length > 0.0);
    var corner: vec2f;
    var basis = along;
    var measures = vec4f(f32(form), size, span_length, f32(style >> 8u) / 64.0);
    if form == STROKE {
        // The tip lies behind the start, and the base across the end.
        let tail = max(0.28 * span_length, 2.0 * size + 1.0);
        let for_head = select(0.0, (HEAD_WIDTH * size + 0.4) / (tail + span_length - measures.w), measures.w > 0.0);
        let base = span_length + 0.2;
        // A hairline that ends in a head gives up the faint fringe at its start, which saves a fifth of its pixels.
        let slope = max((size + select(0.5, 0.15, measures.w > 0.0 && size < 0.6)) / tail, for_head);
        measures.x = -HEAD_WIDTH * size / max(measures.w, 0.001);
        corner = select(vec2f(base, side * slope * (tail + base)), vec2f(-tail, 0.0), side == 0.0);
    } else {
        // A polyhedron seen at a slant reaches beyond its circle.
        let reach = size * select(1.0, 1.12, form > RING) + 0.45;
        basis = vec2f(1.0 / size, f32(pack4x8unorm(frame.background) & 0xffffffu));
        corner = reach * select(vec2f(1.0, side * 1.7321), vec2f(-2.0, 0.0), side == 0.0);
        measures = vec4f(measures.xy, f32((style >> 8u) & 0xffu), f32(style >> 16u) / 255.0);
    }
    let origin = start - frame.offset;
    let pixel = origin + corner.x * along + corner.y * vec2f(-along.y, along.x);
    let position = vec4f((2.0 * pixel / frame.size - 1.0) * vec2f(1.0, -1.0), 0.0, 1.0);
    let slant = (start - frame.centre) * frame.slant_per_pixel;
    return Corner(position, vec4f(origin, basis), measures, unpack4x8unorm(marks[number].color), slant);
}

fn stroke(in: Corner, offset: vec2f) -> vec4f {
    let along = dot(offset, in.line.zw);
    let across = abs(offset.x * in.line.w - offset.y * in.line.z);
    let left = in.measures.z - along;
    let head = in.measures.w;
    let shaft = saturate(in.measures.y + 0.5 - across);
    let point = saturate(0.5 - across - in.measures.x * left);
    let in_head = select(0.0, saturate(head - left + 0.5), head > 0.0);
    // The ends are cut hard, so that the pieces of a curve join without a seam.
    let coverage = select(0.0, mix(shaft, point, in_head), min(along, left) >= -0.03);
    return vec4f(in.color.rgb, 1.0) * (in.color.a * coverage);
}

struct Surface {
    // How much of its own colour it shows, and how much white.
    light: vec2f,
    coverage: f32,
}

fn lit(normal: vec3f) -> vec2f {
    var gleam = max(dot(normal, HALFWAY), 0.0);
    gleam *= gleam;
    gleam *= gleam;
    gleam *= gleam;
    gleam *= gleam;
    return vec2f(0.4 + 0.14 * normal.z + 0.54 * max(dot(normal, LIGHT), 0.0), 0.3 * gleam * gleam);
}

// `point` is in radii, with y upward.
fn sphere(point: vec2f, radius: f32) -> Surface {
    let squared = dot(point, point);
    let normal = vec3f(point, sqrt(max(1.0 - squared, 0.0)));
    return Surface(lit(normal), saturate(0.5 + radius * 0.5 * (1.0 - squared)));
}

fn ring(point: vec2f, radius: f32) -> Surface {
    const TUBE = 0.3;
    return sphere((point - (1.0 - TUBE) * point / max(length(point), 0.001)) / TUBE, TUBE * radius);
}

// Where a ray crosses a plane, and how fast that changes across the picture.
struct Crossing {
    depth: f32,
    gradient: vec2f,
    normal: vec3f,
}

// The distance in the picture, in radii, to where two planes meet.
fn to_edge(a: Crossing, b: Crossing) -> f32 {
    return (a.depth - b.depth) / max(distance(a.gradient, b.gradient), 0.0001);
}

fn polyhedron(point: vec2f, radius: f32, ray: vec3f, first: u32, count: u32) -> Surface {
    var entry = Crossing(-1e9, vec2f(0.0), vec3f(0.0));
    var rival = entry;
    var exit = Crossing(1e9, vec2f(0.0), vec3f(0.0));
    var later_exit = exit;
    for (var index = first; index < first + count; index++) {
        let slab = frame.slabs[index];
        let slope = dot(slab.xyz, ray);
        let facing = select(-1.0, 1.0, slope < 0.0);
        let half_depth = 1.0 / max(abs(slope), 0.002);
        let gradient = slab.xy * facing * half_depth;
        let middle = dot(gradient, point) - slab.w * facing * half_depth;
        let front = Crossing(middle - half_depth, gradient, slab.xyz * facing);
        if front.depth > entry.depth {
            rival = entry;
            entry = front;
        } else if front.depth > rival.depth {
            rival = front;
        }
        let back = Crossing(middle + half_depth, gradient, vec3f(0.0));
        if back.depth < exit.depth {
            later_exit = exit;
            exit = back;
        } else if back.depth < later_exit.depth {
            later_exit = back;
        }
    }
    let normal = normalize(entry.normal);
    let beside = normalize(rival.normal);
    let to_crease = radius * to_edge(entry, rival);
    var light = mix(lit(beside), lit(normal), saturate(0.5 + to_crease));
    // A bright line along sharp edges tells the faces apart.
    light.y = 0.4 * light.y + 0.3 * saturate(0.7 + 0.012 * radius - to_crease) * saturate(2.0 - 2.1 * dot(normal, beside));
    light.x += 0.1;
    // A face seen edge on is close to every point along its line, so the runners-up must agree.
    let inside = min(to_edge(exit, entry), min(to_edge(exit, rival), to_edge(later_exit, entry)));
    return Surface(light, saturate(0.5 + radius * inside));
}

fn shaded(in: Corner, surface: Surface) -> vec4f {
    let color = min(in.color.rgb * surface.light.x + surface.light.y, vec3f(1.0));
    let background = unpack4x8unorm(u32(in.line.w)).rgb;
    return vec4f(mix(color, background, in.measures.w), 1.0) * (in.color.a * surface.coverage);
}

@fragment
fn round_shape(in: Corner) -> @location(0) vec4f {
    let offset = in.position.xy - in.line.xy;
    if in.measures.x <= 0.0 {
        return stroke(in, offset);
    }
    return shaded(in, sphere(offset * vec2f(in.line.z, -in.line.z), in.measures.y));
}

@fragment
fn any_shape(in: Corner) -> @location(0) vec4f {
    let offset = in.position.xy - in.line.xy;
    if in.measures.x <= 0.0 {
        return stroke(in, offset);
    }
    let radius = in.measures.y;
    let point = offset * vec2f(in.line.z, -in.line.z);
    let form = u32(in.measures.x);
    var surface = sphere(point, radius);
    if form == RING {
        surface = ring(point, radius);
    } else if form > RING {
        surface = polyhedron(point, radius, vec3f(in.slant, -1.0), u32(in.measures.z), form - RING);
    }
    return shaded(in, surface);
}
