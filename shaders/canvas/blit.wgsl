// Copies a finished picture into the 2D pass, stretched if it stands in for another view.

// Mirrors `Placement` in canvas/blit.rs.
struct Placement {
    texel_at_origin: vec2f,
    texels_per_pixel: vec2f,
    last_texel: vec2f,
}

@group(0) @binding(0) var<uniform> placement: Placement;
@group(0) @binding(1) var picture: texture_2d<f32>;

// Carries the placement to the pixels. Reading a uniform for each would double their cost on a software adapter.
struct Corner {
    @builtin(position) position: vec4f,
    @location(0) @interpolate(flat, either) at_origin_and_per_pixel: vec4f,
    @location(1) @interpolate(flat, either) last_texel: vec2f,
}

@vertex
fn vertex(@builtin(vertex_index) index: u32) -> Corner {
    let mapping = vec4f(placement.texel_at_origin, placement.texels_per_pixel);
    return Corner(screen_corner(index), mapping, placement.last_texel);
}

fn fetch(corner: Corner) -> vec4f {
    let texel = corner.at_origin_and_per_pixel.xy + corner.position.xy * corner.at_origin_and_per_pixel.zw;
    return textureLoad(picture, vec2i(clamp(texel, vec2f(0.0), corner.last_texel)), 0);
}

@fragment
fn fragment(corner: Corner) -> @location(0) vec4f {
    return fetch(corner);
}

// For a target in an sRGB format, which encodes what it is given.
@fragment
fn decoded(corner: Corner) -> @location(0) vec4f {
    let color = fetch(corner);
    return vec4f(linear_from_srgb(color.rgb), color.a);
}

// Areas that overlap add up to more than full cover, and then show the mean of their colours.
@fragment
fn translucent(corner: Corner) -> @location(0) vec4f {
    let color = fetch(corner);
    return color / max(color.a, 1.0);
}
