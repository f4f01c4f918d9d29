// Draws each solid as one triangle that faces the eye, in which the fragment shader traces the shape.
//
// An opaque solid has a halo in the background's colour. The halo sets it off from what lies behind, and gives its outline
// something to be smoothed against, so that solids need neither blending nor an order.

// Whether this pass draws the solids that can be seen through. They blend, and leave the depth buffer alone.
override TRANSLUCENT: bool;
// A software adapter runs every branch for every pixel, so a scene of spheres gets a shorter shader.
override ONLY_SPHERES: bool;

// Each is a centre and a radius.
@group(0) @binding(1) var<storage, read> solids: array<vec4f>;

// Shapes as `Shape` in scene/shapes.rs numbers them. Any other is a polyhedron.
const SPHERE = 0u;
const RING = 1u;
// In pixels. Below this all shapes look alike.
const SMALLEST_SHAPE = 2.0;
const SMALLEST_RADIUS = 0.7;

// A software adapter reads a uniform anew for every pixel, so all that the fragment shader needs comes this way.
struct Corner {
    @builtin(position) position: vec4f,
    // The centre, the radius, and how far the halo reaches beyond it, in pixels.
    @location(0) @interpolate(flat, either) circle: vec4f,
    // The colour in the light that reaches it, and its opacity.
    @location(1) @interpolate(flat, either) color: vec4f,
    // The background's colour, and the fog's share.
    @location(2) @interpolate(flat, either) fog: vec4f,
    // The slant of the line of sight, and the shape.
    @location(3) @interpolate(flat, either) shape: vec3f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let number = index / 3u;
    let side = f32(index - 3u * number) - 1.0;
    let solid = solids[number];
    let paint = material(number);
    let seen = view_from_world(solid.xyz);
    // Its front is what hides the links that cross it.
    let front = project(seen + vec3f(0.0, 0.0, 0.6 * solid.w)).depth;
    let centre = project(seen);
    let radius = max(solid.w * centre.scale, SMALLEST_RADIUS) * paint.weight * presence(seen);
    let shape = select(paint.shape, SPHERE, ONLY_SPHERES || radius < SMALLEST_SHAPE);
    let wanted_halo = smoothstep(1.0, 3.0, radius) * (0.5 + min(0.1 * radius, 0.8 * frame.pixels_per_point));
    let halo = select(wanted_halo, 0.5, TRANSLUCENT);

    // A polyhedron seen at a slant reaches beyond its circle.
    let reach = radius * select(1.0, 1.12, shape > RING) + halo;
    let corner = reach * select(vec2f(1.0, side * 1.7321), vec2f(-2.0, 0.0), side == 0.0);
    let is_drawn = radius > 0.0 && (paint.color.a < 1.0) == TRANSLUCENT;
    let position = select(NOWHERE, clip_position(centre.at + corner, front), is_drawn);

    let background = unpack4x8unorm(frame.background).rgb;
    // On a light background, shade that only darkens would make the inside stand out.
    let shaded = mix(0.6 * background, paint.color.rgb, mix(1.0, paint.light, paint.haze * paint.haze));
    let slant = seen.xy * frame.convergence * centre.scale / frame.scale;
    return Corner(
        position,
        vec4f(centre.at, radius, halo),
        vec4f(shaded, paint.color.a),
        vec4f(background, paint.haze * fog(seen)),
        vec3f(slant, f32(shape)),
    );
}

@fragment
fn fragment(in: Corner) -> @location(0) vec4f {
    let radius = in.circle.z;
    let halo = in.circle.w;
    let point = (in.position.xy - in.circle.xy) * vec2f(1.0, -1.0) / radius;
    var surface = sphere(point, radius);
    if !ONLY_SPHERES {
        let shape = u32(in.shape.z);
        if shape == RING {
            surface = ring(point, radius);
        } else if shape > RING {
            let slabs = frame.shape_slabs[shape];
            surface = polyhedron(point, radius, vec3f(in.shape.xy, -1.0), slabs.x, slabs.y);
        }
    }
    let color = mix(min(in.color.rgb * surface.light.x + surface.light.y, vec3f(1.0)), in.fog.rgb, in.fog.a);
    let coverage = saturate(0.5 + surface.inside);
    if TRANSLUCENT {
        return vec4f(color, 1.0) * (in.color.a * coverage);
    }
    if surface.inside < -halo {
        discard;
    }
    // A solid too small for a halo keeps its full colour up to a hard edge.
    return vec4f(mix(in.fog.rgb, color, max(coverage, 1.0 - 2.0 * halo)), 1.0);
}
