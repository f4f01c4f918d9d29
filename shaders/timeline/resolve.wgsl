// Ends a band whose thin segments the compute pass has added into cells.

// Which planes hold anything in this band.
override HAS_ROWS: bool = true;
override HAS_COLUMNS: bool = true;

@group(0) @binding(1) var<storage, read_write> columns: array<i32>;
@group(0) @binding(5) var<storage, read> rows: array<i32>;
@group(0) @binding(6) var picture: texture_storage_2d<rgba8unorm, write>;

struct Cell {
    sums: vec4i,
    coverage: i32,
    carry: i32,
}

fn row_cell(at: u32) -> Cell {
    var sums = vec4i(rows[at], 0, 0, rows[at + TINTS]);
    if TINTS > 1u {
        sums.y = rows[at + 1u];
        sums.z = rows[at + 2u];
    }
    return Cell(sums, rows[at + TINTS + 1u], rows[at + TINTS + 2u]);
}

fn column_cell(at: u32) -> Cell {
    var sums = vec4i(columns[at], 0, 0, columns[at + TINTS]);
    if TINTS > 1u {
        sums.y = columns[at + 1u];
        sums.z = columns[at + 2u];
    }
    return Cell(sums, columns[at + TINTS + 1u], columns[at + TINTS + 2u]);
}

fn plus(a: Cell, b: Cell) -> Cell {
    return Cell(a.sums + b.sums, a.coverage + b.coverage, a.carry + b.carry + carries(a.sums, b.sums));
}

// Replaces each column's differences by their running sums.
@compute @workgroup_size(64)
fn sum_columns(@builtin(global_invocation_id) id: vec3u) {
    uniforms = band_uniforms;
    if id.x >= uniforms.size.x {
        return;
    }
    var total: Cell;
    for (var y = 0u; y < uniforms.size.y; y++) {
        let at = line_start(id.x, true) + y * CELL_WORDS;
        total = plus(total, column_cell(at));
        columns[at] = total.sums.x;
        if TINTS > 1u {
            columns[at + 1u] = total.sums.y;
            columns[at + 2u] = total.sums.z;
        }
        columns[at + TINTS] = total.sums.w;
        columns[at + TINTS + 1u] = total.coverage;
        columns[at + TINTS + 2u] = total.carry;
    }
}

// Small groups, since a band may have few rows to share among the cores.
@compute @workgroup_size(8)
fn mixture(@builtin(global_invocation_id) id: vec3u) {
    uniforms = band_uniforms;
    if id.x >= uniforms.size.y {
        return;
    }
    var along_row: Cell;
    for (var x = 0u; x < uniforms.size.x; x++) {
        if HAS_ROWS {
            along_row = plus(along_row, row_cell(line_start(id.x, false) + x * CELL_WORDS));
        }
        var thin = along_row;
        if HAS_COLUMNS {
            thin = plus(thin, column_cell(line_start(x, true) + id.x * CELL_WORDS));
        }
        let top_bytes = (vec4u(u32(thin.carry)) >> vec4u(0u, 8u, 16u, 24u)) & vec4u(255u);
        let thin_sums = mapped((vec4f(top_bytes) * 4294967296.0 + vec4f(thin.sums)) / uniforms.weight_scale);
        let pixel = vec2u(x, id.x);
        store(pixel, mixed_with_blocks(pixel, thin_sums, f32(u32(thin.coverage)) / uniforms.coverage_scale));
    }
}

@compute @workgroup_size(64)
fn largest(@builtin(global_invocation_id) id: vec3u) {
    uniforms = band_uniforms;
    if id.x >= uniforms.size.x {
        return;
    }
    var thin = vec2i(0);
    for (var level = 0u; level < 3u; level++) {
        let start = (id.xy >> vec2u(3u * level)) << vec2u(3u * level);
        let in_row = line_start(id.y, false) + start.x * CELL_WORDS + 2u * level;
        let in_column = line_start(id.x, true) + start.y * CELL_WORDS + 2u * level;
        if HAS_ROWS && rows[in_row] > thin.x {
            thin = vec2i(rows[in_row], rows[in_row + 1u]);
        }
        if HAS_COLUMNS && columns[in_column] > thin.x {
            thin = vec2i(columns[in_column], columns[in_column + 1u]);
        }
    }
    let thick = block_sums(id.xy);
    let fraction = bitcast<f32>(thin.x);
    let winner = select(mapped(vec4f(unpacked(u32(thin.y)), 1.0)), vec4f(thick.xyz, 1.0), thick.w > fraction);
    let any = f32(max(thick.w, fraction) > 0.0);
    store(id.xy, finished(id.xy, winner * any, 1.0 - any));
}

fn store(pixel: vec2u, color: vec4f) {
    textureStore(picture, pixel + vec2u(0u, uniforms.top), color);
}
