// Adds up how much of each line covers each pixel. Sums are integers, so the order of threads cannot matter.

// Mirrors `Tile` in dynamics/render/splat.rs.
struct Tile {
    offset: vec2u,
    size: vec2u,
}

// Mirrors `Piece` in dynamics/render/splat.rs. Positions are pixels of the whole plot: `first` and `last` along the
// longer axis, where the line's middle is at `intercept + slope * along` on the other.
struct Piece {
    first: f32,
    last: f32,
    intercept: f32,
    slope: f32,
    half_width: f32,
    style: u32,
}

const STEEP = 256u;
const HUE = 63u;
// Coverage of a whole pixel, as in tone_map.wgsl. A pixel's sum of hues holds two million lines.
const FULL = 32.0;

@group(0) @binding(0) var<uniform> tile: Tile;
@group(0) @binding(1) var<storage, read> pieces: array<Piece>;
// For each pixel its coverage, then its coverage times hue.
@group(0) @binding(2) var<storage, read_write> sums: array<atomic<u32>>;

@compute @workgroup_size(64)
fn splat(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= arrayLength(&pieces) {
        return;
    }
    let piece = pieces[thread.x];
    let steep = (piece.style & STEEP) != 0u;
    let hue = piece.style & HUE;
    let offset = vec2f(select(tile.offset, tile.offset.yx, steep));
    let across_end = offset.y + f32(select(tile.size.y, tile.size.x, steep));
    let stride = select(vec2u(1u, tile.size.x), vec2u(tile.size.x, 1u), steep);

    for (var along = floor(piece.first); along < piece.last; along += 1.0) {
        let share = FULL * (min(along + 1.0, piece.last) - max(along, piece.first));
        let middle = piece.intercept + piece.slope * (along + 0.5);
        let low = max(middle - piece.half_width, offset.y);
        let high = min(middle + piece.half_width, across_end);
        for (var across = floor(low); across < high; across += 1.0) {
            let coverage = u32(max(share * (min(across + 1.0, high) - max(across, low)), 0.0) + 0.5);
            let pixel = 2u * dot(vec2u(vec2f(along, across) - offset), stride);
            atomicAdd(&sums[pixel], coverage);
            if hue != 0u {
                atomicAdd(&sums[pixel + 1u], coverage * hue);
            }
        }
    }
}
