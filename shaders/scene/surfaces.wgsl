
// Traces the shapes of solids, pixel by pixel.

// In view space.
const LIGHT = vec3f(-0.42, 0.62, 0.663);
const HALFWAY = vec3f(-0.23, 0.34, 0.912);

struct Surface {
    // How much of its own colour it shows, and how much white.
    light: vec2f,
    // In pixels from its outline, and negative outside.
    inside: f32,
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
    return Surface(lit(normal), radius * (1.0 - sqrt(squared)));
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
    return Surface(light, radius * inside);
}
