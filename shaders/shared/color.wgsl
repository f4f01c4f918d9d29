
// Colours are mixed in linear light and encoded once, on the way into a picture.

fn linear_from_srgb(srgb: vec3f) -> vec3f {
    return select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb <= vec3f(0.04045));
}

// A fit that stays within 0.03 of an 8-bit step. On a software adapter `pow` takes more than twice as long.
fn srgb_from_linear(light: vec3f) -> vec3f {
    let root = sqrt(light);
    let curved = 0.25448209 * sqrt(root) + 0.91271976 * root + (0.03564987 * root - 0.13224282) * light - 0.07050871;
    return select(curved, light * 12.92, light <= vec3f(0.0031308));
}
