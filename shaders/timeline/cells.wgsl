
// A plane holds one cell for each pixel of a band, and one more at the end of each line.
//
// When mixing, a cell holds differences from the cell before it: tints, weight, coverage, carries. A sliver thus
// costs a few writes however long it is. Tints and weight are 40-bit fixed point, whose top bytes share the carry
// word: with 32 bits alone, dust either rounds to nothing or overflows.
//
// For `maximum`, a cell holds (largest fraction, its tint) for the pixel, and for the 8 and the 64 that start there.

// 1 where a number is all that slivers carry.
override TINTS: u32 = 3u;
override CELL_WORDS: u32 = 6u;

// A plane's lines are its band's rows, or its columns.
fn line_start(line: u32, columns: bool) -> u32 {
    return line * (select(uniforms.size.x, uniforms.size.y, columns) + 1u) * CELL_WORDS;
}

// +1 or -1 in the byte of each sum that overflowed when `change` was added to `before`.
fn carries(before: vec4i, change: vec4i) -> i32 {
    let after = before + change;
    let overflowed = ((before ^ after) & (change ^ after)) < vec4i(0);
    return dot(select(vec4i(0), sign(change), overflowed), vec4i(1, 1 << 8u, 1 << 16u, 1 << 24u));
}
