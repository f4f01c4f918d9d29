
// Thin elements gather in two planes of cells: one whose lines are the band's rows, and one whose lines are its columns.
// A line has a cell for each pixel, and one more at its end.
//
// When mixing, a cell holds differences from the cell before it, so an element costs a few writes however long it is.
// Its words are three tints, the weight, the coverage and the top bytes. Tints and weight are 40-bit fixed point: with
// 32 bits alone, a million specks in one pixel either round to nothing or overflow. Only integers are added, so the
// order of threads cannot change a picture.
//
// For `maximum`, a cell holds (largest fraction, its tint) for the pixel, and for the 8 and the 64 that start there.
const CELL_WORDS = 6u;

struct Cell {
    // The lower 32 bits of the tints and the weight.
    sums: vec4u,
    coverage: u32,
    // Their top bytes. While sums are under way one may borrow from the next, which evens out in the end.
    tops: u32,
}

fn line_start(line: u32, in_columns: bool) -> u32 {
    let size = vec2u(uniforms.x.pixels, uniforms.y.pixels);
    let rows_plane = uniforms.has_rows * size.y * (size.x + 1u);
    return select(line * (size.x + 1u), rows_plane + line * (size.y + 1u), in_columns) * CELL_WORDS;
}

fn as_bytes(counts: vec4u) -> u32 {
    return counts.x + (counts.y << 8u) + (counts.z << 16u) + (counts.w << 24u);
}

fn plus(a: Cell, b: Cell) -> Cell {
    let sums = a.sums + b.sums;
    return Cell(sums, a.coverage + b.coverage, a.tops + b.tops + as_bytes(vec4u(sums < a.sums)));
}

fn minus(a: Cell, b: Cell) -> Cell {
    return Cell(a.sums - b.sums, a.coverage - b.coverage, a.tops - b.tops - as_bytes(vec4u(a.sums < b.sums)));
}
