
// Reads elements and summaries from the pages that stay on the GPU, and colours them by small tables.
//
// A page is a block of packed columns, as trace/storage/columns.rs writes it. render/gpu/pages.rs lists the columns.
const START = 0u;
const DURATION = 1u;
const LOW = 2u;
const HEIGHT = 3u;
// Only in a page of elements.
const COUNT = 4u;
const PAINT = 5u;
const OUTLINE = 6u;
// Only in a page of summaries: the six words of `Sums` in render/summaries.rs.
const SUMS = 4u;

// Mirrors `TableHeader` in render/gpu/pages.rs. Offsets count `words`.
struct Tables {
    // 0 if the pages hold the paints themselves.
    palette_column: u32,
    palette_offset: u32,
    palette_length: u32,
    // Each test is a column, the offset of its bits, their number, and whether it ends a term.
    tests_offset: u32,
    test_count: u32,
    hides_rest: u32,
    // Each row is its top and its bottom in 64 bits. Without any, offsets are their own heights.
    rows_offset: u32,
    row_count: u32,
    words: array<u32>,
}

@group(0) @binding(2) var<storage, read> pages: array<u32>;
@group(0) @binding(3) var<storage, read> tables: Tables;

struct Item {
    // The word at which its page starts.
    page: u32,
    slot: u32,
}

struct Bounds {
    start: Wide,
    end: Wide,
    low: Wide,
    high: Wide,
}

fn value(item: Item, column: u32) -> Wide {
    let header = item.page + 4u * column;
    let base = Wide(pages[header], pages[header + 1u]);
    let width = pages[header + 3u] & 0xffffu;
    if width == 0u {
        return base;
    }
    let byte = pages[header + 2u] + item.slot * width;
    let word = item.page + byte / 4u;
    let shift = 8u * (byte % 4u);
    let lower = Wide(pages[word], pages[word + 1u]) >> Wide(shift);
    // Two shifts, since one of 32 bits would do nothing.
    let upper = (Wide(pages[word + 1u], pages[word + 2u]) << Wide(1u)) << Wide(31u - shift);
    let mask = wide_subtract(wide_shift_left(Wide(256u, 0u), 8u * width - 8u), Wide(1u, 0u));
    return wide_add(base, (lower | upper) & mask);
}

// A side of zero length is drawn one unit long.
fn drawn_bounds(item: Item) -> Bounds {
    let start = value(item, START);
    let low = value(item, LOW);
    let end = wide_add(start, wide_max(value(item, DURATION), Wide(1u, 0u)));
    return Bounds(start, end, low, wide_add(low, wide_max(value(item, HEIGHT), Wide(1u, 0u))));
}

// Where the layout of tracks puts it. It has no height if its row is hidden.
fn placed(bounds: Bounds) -> Bounds {
    if tables.row_count == 0u {
        return bounds;
    }
    let first = tables.rows_offset + 4u * min(bounds.low.x, tables.row_count - 1u);
    let last = tables.rows_offset + 4u * min(bounds.high.x - 1u, tables.row_count - 1u);
    let top = Wide(tables.words[first], tables.words[first + 1u]);
    return Bounds(bounds.start, bounds.end, top, Wide(tables.words[last + 2u], tables.words[last + 3u]));
}

fn cluster_outline(item: Item) -> Bounds {
    return Bounds(value(item, OUTLINE), value(item, OUTLINE + 1u), value(item, OUTLINE + 2u), value(item, OUTLINE + 3u));
}

// An element is highlighted if it passes at least one test of every term.
fn is_highlighted(item: Item) -> bool {
    var passes_term = false;
    for (var index = 0u; index < tables.test_count; index++) {
        let test = tables.tests_offset + 4u * index;
        // The last bit is for elements without a category.
        let id = min(value(item, tables.words[test]).x, tables.words[test + 2u] - 1u);
        passes_term |= ((tables.words[tables.words[test + 1u] + id / 32u] >> (id % 32u)) & 1u) != 0u;
        if tables.words[test + 3u] != 0u {
            if !passes_term {
                return false;
            }
            passes_term = false;
        }
    }
    return true;
}

fn element_paint(item: Item) -> u32 {
    var paint = value(item, PAINT).x;
    if tables.palette_column != 0u {
        let id = min(value(item, tables.palette_column).x, tables.palette_length - 1u);
        paint = tables.words[tables.palette_offset + id];
    }
    if is_highlighted(item) {
        return paint;
    }
    return select(paint | MUTED, HIDDEN, tables.hides_rest != 0u);
}
