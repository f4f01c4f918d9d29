// Adds each trapezoid's colour to a pixel in proportion to the exact area that it covers there.

@group(0) @binding(0) var<uniform> target_size: vec4f;

// Mirrors `Trapezoid` in areas.rs. Each pair holds the value at the left side and at the right, in pixels.
struct Trapezoid {
    @location(0) x: vec2f,
    @location(1) top: vec2f,
    @location(2) bottom: vec2f,
    @location(3) color: vec4f,
}

struct Piece {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) x: vec2f,
    // The top and the bottom at the left side, then their slopes.
    @location(1) @interpolate(flat, either) edges: vec4f,
    @location(2) @interpolate(flat, either) color: vec4f,
}

@vertex
fn vertex(@builtin(vertex_index) corner: u32, shape: Trapezoid) -> Piece {
    let width = shape.x.y - shape.x.x;
    let slopes = vec2f(shape.top.y - shape.top.x, shape.bottom.y - shape.bottom.x) / width;
    let right = (corner & 2u) != 0u;
    let lower = (corner & 1u) != 0u;
    let edge = select(shape.top, shape.bottom, lower);
    let slope = select(slopes.x, slopes.y, lower);
    let outward = select(vec2f(-0.5), vec2f(0.5), vec2(right, lower));

    // Reach the centre of every pixel that the shape touches: along its edges, or by its box if it is narrow.
    let along = select(edge.x, edge.y, right) + outward.x * slope + outward.y * abs(slope);
    let boxed = select(min(edge.x, edge.y), max(edge.x, edge.y), lower);
    let at = vec2f(select(shape.x.x, shape.x.y, right), select(along, boxed, width < 2.0)) + outward;
    let clip = (at / target_size.xy * 2.0 - 1.0) * vec2f(1.0, -1.0);
    return Piece(vec4f(clip, 0.0, 1.0), shape.x, vec4f(shape.top.x, shape.bottom.x, slopes), shape.color);
}

// For two edges, each running straight from one depth in a pixel's row to another: the share of the row above it.
fn share_above(one: vec2f, other: vec2f) -> vec2f {
    let low = min(one, other);
    let rise = max(abs(one - other), vec2f(1e-4));
    let inside = vec4f(saturate(low), saturate(low + rise));
    let beyond = saturate((low + rise - 1.0) / rise);
    let before = saturate(-low / rise);
    return beyond + (1.0 - beyond - before) * (inside.xy + inside.zw) * 0.5;
}

@fragment
fn fragment(piece: Piece) -> @location(0) vec4f {
    let corner = floor(piece.position.xy);
    let span = clamp(vec2f(corner.x, corner.x + 1.0), piece.x.xx, piece.x.yy) - piece.x.x;
    let depths = piece.edges.xy - corner.y;
    let above = share_above(depths + piece.edges.zw * span.x, depths + piece.edges.zw * span.y);
    return piece.color * (span.y - span.x) * max(above.y - above.x, 0.0);
}
