// Copies a finished picture into the 2D pass, stretched if it stands in for another view.

// Mirrors `Placement` in canvas/blit.rs.
struct Placement {
    texel_at_origin: vec2f,
    texels_per_pixel: vec2f,
    last_texel: vec2f,
}

@group(0) @binding(0) var<uniform> placement: Placement;
@group(0) @binding(1) var picture: texture_2d<f32>;

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
    return screen_corner(index);
}

fn fetch(pixel: vec4f) -> vec4f {
    let texel = placement.texel_at_origin + pixel.xy * placement.texels_per_pixel;
    return textureLoad(picture, vec2i(clamp(texel, vec2f(0.0), placement.last_texel)), 0);
}

@fragment
fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    return fetch(pixel);
}

// Areas that overlap add up to more than full cover, and then show the mean of their colours.
@fragment
fn translucent(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
    let color = fetch(pixel);
    return color / max(color.a, 1.0);
}
