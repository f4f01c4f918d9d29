
// Projects coordinates onto pixels.
//
// Places are fixed point with 32 bits after the point. An `f32` would be off by a ten-thousandth of a pixel, and at a
// low bias so little weighs almost as much as a whole one, so an edge on a pixel's border would draw a ghost beside it.

// An edge this near a pixel's border lies on it.
const SNAP = Wide(8u, 0u);
const PIXEL = 4294967296.0;

// Coordinates that grow with the pixels.
struct Interval {
    low: Wide,
    high: Wide,
}

// The pixels that something touches on one axis. Those between the first and the last are covered wholly.
struct Cover {
    first: u32,
    last: u32,
    // How much of the first pixel is covered. It is 0 if no pixel is touched.
    head: f32,
    tail: f32,
}

fn oriented(axis: Projection, low: Wide, high: Wide) -> Interval {
    if axis.is_reversed != 0u {
        return Interval(wide_negate(high), wide_negate(low));
    }
    return Interval(low, high);
}

fn length_in_pixels(axis: Projection, interval: Interval) -> f32 {
    return wide_to_float(wide_subtract(interval.high, interval.low)) * axis.pixels_per_unit;
}

// Anything outside the band lies on its edge.
fn place(axis: Projection, coordinate: Wide) -> Wide {
    if wide_less(coordinate, axis.first) {
        return Wide(0u);
    }
    if wide_less(axis.last, coordinate) {
        return Wide(0u, axis.pixels);
    }
    let distance = wide_shift_left(wide_subtract(coordinate, axis.first), axis.shift);
    let exact = wide_add(axis.first_place, wide_multiply_high(distance, axis.multiplier));
    if uniforms.by_centre != 0u {
        return Wide(0u, wide_add(exact, Wide(0x80000000u - SNAP.x, 0u)).y);
    }
    return exact;
}

// Also outside the band, but only as precise as a cushion needs.
fn rough_place(axis: Projection, coordinate: Wide) -> f32 {
    let distance = wide_to_float(wide_subtract(coordinate, axis.first));
    return distance * axis.pixels_per_unit + wide_to_float(axis.first_place) / PIXEL;
}

fn cover_of(axis: Projection, interval: Interval) -> Cover {
    let low = place(axis, interval.low);
    let high = place(axis, interval.high);
    let first = wide_add(low, SNAP).y;
    let last = wide_subtract(wide_max(high, SNAP), SNAP).y;
    if last > first {
        let head = wide_to_float(wide_subtract(Wide(0u, first + 1u), low));
        return Cover(first, last, head / PIXEL, wide_to_float(wide_subtract(high, Wide(0u, last))) / PIXEL);
    }
    let inside = wide_subtract(high, low);
    var fraction = select(0.0, wide_to_float(inside) / PIXEL, wide_less(SNAP, inside));
    // The length, and not the difference of the ends, keeps the size of the smallest elements.
    if !wide_less(interval.low, axis.first) && !wide_less(axis.last, interval.high) && uniforms.by_centre == 0u {
        fraction = length_in_pixels(axis, interval);
    }
    return Cover(first, first, select(0.0, fraction, first < axis.pixels), 0.0);
}

// All of something that is shorter than a pixel, in the pixel that has more of it.
fn snapped(cover: Cover) -> Cover {
    let pixel = select(cover.first, cover.last, cover.tail > cover.head);
    return Cover(pixel, pixel, cover.head + cover.tail, 0.0);
}

fn cushion_of(bounds: Bounds) -> Cushion {
    let x = oriented(uniforms.x, bounds.start, bounds.end);
    let y = oriented(uniforms.y, bounds.low, bounds.high);
    let low = vec2f(rough_place(uniforms.x, x.low), rough_place(uniforms.y, y.low));
    let high = vec2f(rough_place(uniforms.x, x.high), rough_place(uniforms.y, y.high));
    let size = vec2f(length_in_pixels(uniforms.x, x), length_in_pixels(uniforms.y, y));
    let per_pixel = 1.0 / max(min(size / 2.0, vec2f(uniforms.longest_slope)), vec2f(0.5));
    let fade = saturate((min(size.x, size.y) - uniforms.fade_start) / (uniforms.fade_end - uniforms.fade_start));
    return Cushion(-low * per_pixel, high * per_pixel, per_pixel, uniforms.cushion_strength * fade, 0.0);
}
