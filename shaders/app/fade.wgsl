// Covers the target and adds nothing to it. The pipeline's blending then scales what is there.

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return screen_corner(index);
}

@fragment
fn fragment() -> @location(0) vec4f {
    return vec4f(0.0);
}
