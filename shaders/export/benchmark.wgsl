// The cheapest pass that touches every pixel: the unit in which frame times are judged.

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return screen_corner(index);
}

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(0.2, 0.4, 0.6, 1.0);
}
