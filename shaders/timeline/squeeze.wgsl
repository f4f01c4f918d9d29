// Squeezes the picture of everything into the overview bar. Averaging in linear light keeps lone events visible.

@group(0) @binding(0) var everything: texture_2d<f32>;

override BAR_ROWS: u32;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return screen_corner(index);
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let rows = textureDimensions(everything).y;
    let first = u32(pixel.y) * rows / BAR_ROWS;
    let end = max((u32(pixel.y) + 1u) * rows / BAR_ROWS, first + 1u);
    var light = vec3f(0.0);
    for (var row = first; row < end; row++) {
        light += linear_from_srgb(textureLoad(everything, vec2u(u32(pixel.x), row), 0).rgb);
    }
    return vec4f(srgb_from_linear(light / f32(end - first)), 1.0);
}
