
// 64-bit integers as (low word, high word). Times and addresses need all their bits until the camera's origin has been
// subtracted, and core WebGPU has nothing wider than 32.
alias Wide = vec2u;

fn wide_add(a: Wide, b: Wide) -> Wide {
    let low = a.x + b.x;
    return Wide(low, a.y + b.y + u32(low < a.x));
}

fn wide_subtract(a: Wide, b: Wide) -> Wide {
    return Wide(a.x - b.x, a.y - b.y - u32(a.x < b.x));
}

fn wide_negate(a: Wide) -> Wide {
    return wide_subtract(Wide(0u), a);
}

// For signed numbers.
fn wide_less(a: Wide, b: Wide) -> bool {
    return bitcast<i32>(a.y) < bitcast<i32>(b.y) || (a.y == b.y && a.x < b.x);
}

fn wide_max(a: Wide, b: Wide) -> Wide {
    return select(a, b, wide_less(a, b));
}

fn wide_to_float(a: Wide) -> f32 {
    let is_negative = bitcast<i32>(a.y) < 0;
    let size = select(a, wide_negate(a), is_negative);
    return (f32(size.y) * 4294967296.0 + f32(size.x)) * select(1.0, -1.0, is_negative);
}

// `bits` is below 64.
fn wide_shift_left(a: Wide, bits: u32) -> Wide {
    if bits >= 32u {
        return Wide(0u, a.x << (bits - 32u));
    }
    return Wide(a.x << bits, (a.y << bits) | ((a.x >> 1u) >> (31u - bits)));
}

// The high word of a product.
fn multiply_high(a: u32, b: u32) -> u32 {
    let a_halves = vec2u(a & 0xffffu, a >> 16u);
    let b_halves = vec2u(b & 0xffffu, b >> 16u);
    let middle = a_halves.y * b_halves.x + ((a_halves.x * b_halves.x) >> 16u);
    let carried = a_halves.x * b_halves.y + (middle & 0xffffu);
    return a_halves.y * b_halves.y + (middle >> 16u) + (carried >> 16u);
}

// The upper 64 bits of a product, too small by 3 at most.
fn wide_multiply_high(a: Wide, b: Wide) -> Wide {
    let crossed = wide_add(Wide(multiply_high(a.y, b.x), 0u), Wide(multiply_high(a.x, b.y), 0u));
    return wide_add(Wide(a.y * b.y, multiply_high(a.y, b.y)), crossed);
}
