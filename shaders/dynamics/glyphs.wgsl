// Dots and thick lines with smooth rims. Each is a quad around a capsule.

// Mirrors `Tile` in dynamics/render/splat.rs.
struct Tile {
    offset: vec2u,
    size: vec2u,
}

// Mirrors `Capsule` in dynamics/render/glyphs.rs. Positions are pixels of the whole plot.
struct Capsule {
    start: vec2f,
    end: vec2f,
    radius: f32,
    color: u32,
}

struct Corner {
    @builtin(position) position: vec4f,
    // The start within the tile, and the way from there to the end.
    @location(0) @interpolate(flat, either) spine: vec4f,
    @location(1) @interpolate(flat, either) color: vec4f,
    @location(2) @interpolate(flat, either) radius: f32,
}

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<storage, read> capsules: array<Capsule>;
@group(0) @binding(2) var lines: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let capsule = capsules[index / 6u];
    let start = capsule.start - vec2f(tile.offset);
    let spine = capsule.end - capsule.start;
    // The quad's corners are 0 1 2 and 2 1 3: bit 0 says which end, and bit 1 which side.
    let corner = (0x312210u >> (4u * (index % 6u))) & 3u;
    let at_end = f32(corner & 1u);
    let along = select(normalize(spine), vec2f(1.0, 0.0), dot(spine, spine) < 1e-6) * (capsule.radius + 0.6);
    let across = vec2f(-along.y, along.x) * (f32(corner & 2u) - 1.0);
    let pixel = start + spine * at_end + along * (2.0 * at_end - 1.0) + across;
    let place = (2.0 * pixel / vec2f(tile.size) - 1.0) * vec2f(1.0, -1.0);
    return Corner(vec4f(place, 0.0, 1.0), vec4f(start, spine), unpack4x8unorm(capsule.color), capsule.radius);
}

fn coverage(corner: Corner) -> f32 {
    let offset = corner.position.xy - corner.spine.xy;
    let spine = corner.spine.zw;
    let nearest = spine * saturate(dot(offset, spine) / max(dot(spine, spine), 1e-6));
    return min(saturate(corner.radius + 0.5 - distance(offset, nearest)), 2.0 * corner.radius);
}

@fragment
fn paint(corner: Corner) -> @location(0) vec4f {
    return corner.color * coverage(corner);
}

@fragment
fn erase(corner: Corner) -> @location(0) vec4f {
    return textureLoad(lines, vec2i(corner.position.xy), 0) * coverage(corner);
}
