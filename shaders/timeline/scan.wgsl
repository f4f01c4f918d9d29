// Replaces the differences in each line of the planes by their running sums. A workgroup takes one line: each thread
// sums a stretch of it, the threads exchange those sums, and each then goes over its stretch again.

const THREADS = 64u;

@group(0) @binding(1) var<storage, read_write> cells: array<u32>;

var<workgroup> stretch_sums: array<Cell, THREADS>;

fn load(word: u32) -> Cell {
    return Cell(vec4u(cells[word], cells[word + 1u], cells[word + 2u], cells[word + 3u]), cells[word + 4u], cells[word + 5u]);
}

fn store(word: u32, cell: Cell) {
    cells[word] = cell.sums.x;
    cells[word + 1u] = cell.sums.y;
    cells[word + 2u] = cell.sums.z;
    cells[word + 3u] = cell.sums.w;
    cells[word + 4u] = cell.coverage;
    cells[word + 5u] = cell.tops;
}

// The first workgroups take the rows, if the band has any, and the others the columns.
@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
    uniforms = band_uniforms;
    let rows = uniforms.has_rows * uniforms.y.pixels;
    let in_columns = group.x >= rows;
    let line = line_start(group.x - select(0u, rows, in_columns), in_columns);
    let length = select(uniforms.x.pixels, uniforms.y.pixels, in_columns);
    let stretch = (length + THREADS - 1u) / THREADS;
    let first = thread * stretch;
    let end = min(first + stretch, length);

    var sum: Cell;
    for (var pixel = first; pixel < end; pixel++) {
        sum = plus(sum, load(line + pixel * CELL_WORDS));
    }
    stretch_sums[thread] = sum;
    workgroupBarrier();

    var running: Cell;
    for (var earlier = 0u; earlier < thread; earlier++) {
        running = plus(running, stretch_sums[earlier]);
    }
    for (var pixel = first; pixel < end; pixel++) {
        running = plus(running, load(line + pixel * CELL_WORDS));
        store(line + pixel * CELL_WORDS, running);
    }
}
