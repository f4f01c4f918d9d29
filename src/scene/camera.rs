//! An orbit camera that is described relative to the scene, so that one description suits any size of picture.

use super::Bounds;
use glam::{DVec3, Mat3, Vec2, Vec3, Vec3Swizzles, vec2};

/// In heights of the picture. A long lens keeps the rows of a lattice nearly parallel.
const FOCAL_LENGTH: f32 = 2.3;
/// What is nearer to the eye than this share of the target's distance is not drawn.
const NEAREST: f32 = 0.08;
/// A small scene is not blown up until fewer units than this fill the height.
const FEWEST_UNITS: f32 = 2.8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct OrbitCamera {
    /// Degrees around the y axis. At 0 the eye looks along -z.
    pub yaw: f64,
    /// Degrees above the floor.
    pub pitch: f64,
    pub zoom: f64,
    /// From the scene's centre to the point looked at.
    pub pan: DVec3,
    /// From 0, orthographic, to 1.
    pub perspective: f64,
    /// At 1, a zoom of 1 frames the scene tightly from this direction; at 0, from every side.
    pub fit: f64,
}

impl OrbitCamera {
    pub fn from_angles(yaw: f64, pitch: f64) -> Self {
        Self { yaw, pitch, zoom: 1.0, pan: DVec3::ZERO, perspective: 1.0, fit: 1.0 }
    }

    /// Turns the short way round, and zooms evenly in scale about the point that both ends show in one place.
    pub fn blend(&self, to: &Self, t: f64) -> Self {
        let between = |a: f64, b: f64| a + (b - a) * t;
        let zoom = self.zoom * (to.zoom / self.zoom).powf(t);
        let widening = to.zoom.recip() - self.zoom.recip();
        let travelled = if widening.abs() < 1e-9 { t } else { (zoom.recip() - self.zoom.recip()) / widening };
        Self {
            yaw: self.yaw + t * ((to.yaw - self.yaw + 180.0).rem_euclid(360.0) - 180.0),
            pitch: between(self.pitch, to.pitch),
            zoom,
            pan: self.pan.lerp(to.pan, travelled),
            perspective: between(self.perspective, to.perspective),
            fit: between(self.fit, to.fit),
        }
    }
}

/// Maps the scene onto a picture whose origin is at the top left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    /// View space has x to the right, y upward and z toward the eye.
    pub view_from_world: Mat3,
    pub target: Vec3,
    /// Picture units for one of the scene's, at the target's depth.
    pub scale: f32,
    /// One over the distance from the eye to the target. It is 0 in an orthographic view.
    pub convergence: f32,
    pub size: Vec2,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Projected {
    pub at: Vec2,
    /// Picture units for one of the scene's, here.
    pub scale: f32,
    /// From the target's depth toward the eye.
    pub nearness: f32,
}

impl Camera {
    /// `margin` is kept free on every side when the scene is framed.
    pub fn new(orbit: &OrbitCamera, bounds: Bounds, size: Vec2, margin: Vec2) -> Self {
        const SIDES: u8 = 12;
        const USUAL_PITCH: f64 = 22.0;
        let room = (size / 2.0 - margin).max(size / 4.0);
        let convergence_per_scale = orbit.perspective as f32 / (FOCAL_LENGTH * size.y.max(0.5 * size.x));
        let facing = |yaw: f64, pitch: f64| Self {
            view_from_world: Mat3::from_rotation_x(pitch.to_radians() as f32)
                * Mat3::from_rotation_y(-yaw.to_radians() as f32),
            target: bounds.centre(),
            scale: 1.0,
            convergence: 0.0,
            size,
        };
        let from_side = |side| facing(360.0 * f64::from(side) / f64::from(SIDES), USUAL_PITCH);
        let loose = (0..SIDES).map(|side| from_side(side).largest_scale(bounds, room, convergence_per_scale));
        let loose = loose.fold(f32::INFINITY, f32::min);
        let tight = facing(orbit.yaw, orbit.pitch).framing(bounds, room, convergence_per_scale);
        let scale = orbit.zoom as f32 * loose * (tight.scale / loose).powf(orbit.fit as f32);
        let target = bounds.centre().lerp(tight.target, orbit.fit as f32) + orbit.pan.as_vec3();
        Self { target, scale, convergence: scale * convergence_per_scale, ..tight }
    }

    /// The same picture as `orbit` gives, described with a `fit` of 0, so that turning does not change the scale.
    pub fn loosened(orbit: &OrbitCamera, bounds: Bounds, size: Vec2, margin: Vec2) -> OrbitCamera {
        let loose = OrbitCamera { fit: 0.0, zoom: 1.0, ..*orbit };
        let [now, plain] = [orbit, &loose].map(|orbit| Self::new(orbit, bounds, size, margin));
        let pan = (now.target - bounds.centre()).as_dvec3();
        OrbitCamera { zoom: f64::from(now.scale / plain.scale), pan, ..loose }
    }

    fn largest_scale(&self, bounds: Bounds, room: Vec2, convergence_per_scale: f32) -> f32 {
        let allowed = |corner: Vec3| {
            let seen = self.view(corner);
            ((seen.xy().abs() / room).max_element() + seen.z * convergence_per_scale).max(1e-12).recip()
        };
        bounds.corners().map(allowed).into_iter().fold(self.size.min_element() / FEWEST_UNITS, f32::min)
    }

    /// Perspective makes the near side larger, so the middle of the picture is found in a few rounds.
    fn framing(mut self, bounds: Bounds, room: Vec2, convergence_per_scale: f32) -> Self {
        for _ in 0..4 {
            self.scale = self.largest_scale(bounds, room, convergence_per_scale);
            self.convergence = self.scale * convergence_per_scale;
            let seen = bounds.corners().into_iter().filter_map(|corner| self.project(corner));
            let middle = Bounds::around(seen.map(|corner| corner.at.extend(0.0))).or_origin().centre().xy();
            self.target += self.world_step(middle - self.size / 2.0);
        }
        self.scale = self.largest_scale(bounds, room, convergence_per_scale);
        self
    }

    /// The same view in other units, as pixels for points.
    pub fn magnified(&self, factor: f32) -> Self {
        Self { scale: self.scale * factor, size: self.size * factor, ..*self }
    }

    #[inline]
    pub fn view(&self, point: Vec3) -> Vec3 {
        self.view_from_world * (point - self.target)
    }

    /// None for a point that is too near the eye, or behind it.
    #[inline]
    pub fn project(&self, point: Vec3) -> Option<Projected> {
        let seen = self.view(point);
        let distance = 1.0 - seen.z * self.convergence;
        let scale = self.scale / distance;
        let at = self.size / 2.0 + vec2(seen.x, -seen.y) * scale;
        (distance >= NEAREST).then_some(Projected { at, scale, nearness: seen.z })
    }

    /// The part of a straight line that lies in front of the eye.
    pub fn visible_part(&self, ends: [Vec3; 2]) -> Option<[Vec3; 2]> {
        let spare = ends.map(|end| 1.0 - self.view(end).z * self.convergence - 1.01 * NEAREST);
        let cut = ends[0].lerp(ends[1], spare[0] / (spare[0] - spare[1]));
        (spare[0].max(spare[1]) > 0.0).then(|| [0, 1].map(|end| if spare[end] < 0.0 { cut } else { ends[end] }))
    }

    /// The move in the scene that shows as `step` in the picture, at the target's depth.
    pub fn world_step(&self, step: Vec2) -> Vec3 {
        self.view_from_world.transpose() * vec2(step.x, -step.y).extend(0.0) / self.scale
    }

    /// The nearness of the farthest and the nearest part of `bounds` that can be seen.
    pub fn depth_range(&self, bounds: Bounds) -> (f32, f32) {
        let seen = Bounds::around(bounds.corners().map(|corner| self.view(corner)));
        (seen.min.z, seen.max.z.min((1.0 - NEAREST) / self.convergence))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::vec3;

    const BOX: Bounds = Bounds { min: Vec3::ZERO, max: vec3(30.0, 8.0, 12.0) };
    const SIZE: Vec2 = vec2(800.0, 400.0);
    const MARGIN: Vec2 = vec2(20.0, 20.0);

    #[test]
    fn a_fitted_scene_fills_the_picture_and_stays_inside_it() {
        for (yaw, pitch) in [(0.0, 0.0), (-35.0, 20.0), (100.0, -60.0), (0.0, 90.0)] {
            let camera = Camera::new(&OrbitCamera::from_angles(yaw, pitch), BOX, SIZE, MARGIN);
            let seen = Bounds::around(BOX.corners().map(|corner| camera.project(corner).unwrap().at.extend(0.0)));
            assert!(seen.min.xy().cmpge(MARGIN - 2.0).all() && seen.max.xy().cmple(SIZE - MARGIN + 2.0).all());
            assert!((seen.size().xy() / (SIZE - 2.0 * MARGIN)).max_element() > 0.97, "{yaw} {pitch}");
        }
    }

    #[test]
    fn loosening_keeps_the_picture() {
        let orbit = OrbitCamera { zoom: 2.0, pan: DVec3::X, ..OrbitCamera::from_angles(-35.0, 20.0) };
        let at = |orbit| Camera::new(&orbit, BOX, SIZE, MARGIN).project(BOX.max).unwrap().at;
        assert!(at(orbit).distance(at(Camera::loosened(&orbit, BOX, SIZE, MARGIN))) < 0.01);
    }

    #[test]
    fn a_blend_turns_the_short_way_and_zooms_evenly() {
        let half = OrbitCamera::from_angles(170.0, 0.0)
            .blend(&OrbitCamera { zoom: 100.0, ..OrbitCamera::from_angles(-170.0, 0.0) }, 0.5);
        assert!((half.yaw - 180.0).abs() < 1e-9 && (half.zoom - 10.0).abs() < 1e-9);
    }
}
