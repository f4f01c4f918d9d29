//! Turns solids, links and frames into marks: shapes and strokes in pixels, each with a depth to sort by.

use super::curves::Curve;
use super::{Camera, Link, Projected, Scene, Shape};
use egui::Color32;
use glam::{Vec2, Vec3};

/// These three are in sizes of the solids at a link's ends.
const LINK_HALF_WIDTH: f32 = 0.0115;
const HEAD_LENGTH: f32 = 0.165;
const FRAME_HALF_WIDTH: f32 = 0.006;
/// Mirrors `HEAD_WIDTH` in marks.wgsl.
const HEAD_WIDTH: f32 = 3.9;
/// In pixels. A thinner stroke is drawn this wide and fainter.
const THINNEST: f32 = 0.5;
/// How far the back of the scene fades into the background.
const DEEPEST_FOG: f32 = 0.55;

/// Colours the scene. It is asked only about what is drawn, so a change of colours costs nothing by itself.
pub(crate) trait Paint: Sync {
    fn solid(&self, id: u32) -> Material;
    fn link(&self, link: &Link) -> Material;
    fn frame(&self, node: u32) -> Material;
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Material {
    pub color: Color32,
    pub opacity: f32,
    /// Multiplies the radius or the width.
    pub weight: f32,
    /// How much of the fog it takes, from 0 to 1.
    pub haze: f32,
}

impl Material {
    pub fn plain(color: Color32) -> Self {
        Self { color, opacity: 1.0, weight: 1.0, haze: 1.0 }
    }

    /// Stands out even at the back.
    pub fn lit(color: Color32, weight: f32) -> Self {
        Self { weight, haze: 0.35, ..Self::plain(color) }
    }
}

/// A line behind everything else, as of an axis or the floor.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Guide {
    pub ends: [Vec3; 2],
    pub color: Color32,
    /// In points.
    pub width: f32,
}

/// Mirrors `Mark` in marks.wgsl.
#[repr(C)]
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(super) struct Mark {
    /// A shape's centre is both.
    pub start: Vec2,
    pub end: Vec2,
    /// A shape's radius, or half a stroke's width.
    pub size: f32,
    /// The low byte is 0 for a stroke, and the rest is the length of its arrowhead in 64ths of a pixel.
    /// For a shape the bytes are: 1 for a sphere, 2 for a ring or 2 plus the number of slabs; the first slab; the fog.
    pub style: u32,
    /// sRGB bytes and straight alpha.
    pub color: u32,
    pub nearness: f32,
}

impl Mark {
    const SPHERE: u32 = 1;
    const RING: u32 = 2;

    fn is_stroke(&self) -> bool {
        self.style & 0xff == 0
    }

    /// Whether it takes more of the shader than spheres and strokes do.
    pub fn is_intricate(&self) -> bool {
        self.style & 0xff > Self::SPHERE
    }

    /// The least and greatest corner of the pixels that it may touch.
    pub fn extent(&self) -> (Vec2, Vec2) {
        let reach = 1.0 + self.size * if self.is_stroke() { HEAD_WIDTH } else { 1.15 };
        (self.start.min(self.end) - reach, self.start.max(self.end) + reach)
    }

    /// The time that it takes to draw, where the smallest mark takes about 1.
    pub fn cost(&self) -> f32 {
        const PIXELS_PER_UNIT: f32 = 250.0;
        const LARGEST: f32 = 1000.0;
        let (length, side) = (self.start.distance(self.end).min(2.0 * LARGEST), self.size.min(LARGEST) + 2.0);
        1.0 + side * (5.0 * side + 4.0 * length) / PIXELS_PER_UNIT
    }
}

/// Everything that decides how the scene looks in one picture.
#[derive(Clone, Copy)]
pub(super) struct Sketcher<'a> {
    pub scene: &'a Scene,
    pub paint: &'a dyn Paint,
    /// In pixels of the whole picture.
    pub camera: Camera,
    pub pixels_per_point: f32,
    pub background: Color32,
    /// The corners of the piece being drawn.
    pub piece: (Vec2, Vec2),
    pub fog: Fog,
    /// How many strokes one link may become.
    pub most_pieces: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Fog {
    start: f32,
    depth: f32,
}

impl Fog {
    /// From the front of the scene to its back, or to a little behind the target when the camera is close.
    pub fn new(scene: &Scene, camera: &Camera) -> Self {
        let (far, near) = camera.depth_range(scene.bounds());
        let height = camera.size.y / camera.scale;
        let (start, end) = (near.min(1.2 * height), far.max(-2.0 * height));
        // A scene that is wide and shallow should not fade as much as a deep one.
        Self { start, depth: (start - end).max(0.75 * scene.bounds().size().length().min(3.0 * height)) }
    }

    fn at(&self, nearness: f32) -> f32 {
        DEEPEST_FOG * ((self.start - nearness) / self.depth * 1.2 - 0.2).clamp(0.0, 1.0)
    }
}

fn pack(color: [u8; 3], opacity: f32) -> u32 {
    u32::from_le_bytes([color[0], color[1], color[2], (opacity * 255.0 + 0.5) as u8])
}

impl Sketcher<'_> {
    #[inline]
    fn add(&self, mark: Mark, marks: &mut Vec<Mark>) {
        let (low, high) = mark.extent();
        if low.cmplt(self.piece.1).all() && high.cmpgt(self.piece.0).all() {
            marks.push(mark);
        }
    }

    /// What comes very close to the eye fades, where it would blot out the picture and then vanish at once.
    fn presence(&self, seen: &Projected) -> f32 {
        (5.0 * self.camera.scale / seen.scale - 0.6).clamp(0.0, 1.0)
    }

    /// `boost` enlarges a solid that stands in for several.
    pub fn solid(&self, id: u32, boost: f32, marks: &mut Vec<Mark>) {
        /// In pixels. Below this all shapes look alike.
        const SMALLEST_SHAPE: f32 = 2.0;
        let Some(placed) = self.scene.place(id) else { return };
        let Some(seen) = self.camera.project(placed.centre) else { return };
        let (material, shape) = (self.paint.solid(id), self.scene.solids[id as usize].shape);
        let radius = placed.radius * seen.scale * material.weight * boost;
        let form = match shape {
            _ if radius < SMALLEST_SHAPE => Mark::SPHERE,
            Shape::Sphere => Mark::SPHERE,
            Shape::Ring => Mark::RING,
            _ => (Mark::RING + shape.slabs().len() as u32) | shape.slabs().start << 8,
        };
        let [r, g, b, _] = material.color.to_array();
        let mark = Mark {
            start: seen.at,
            end: seen.at,
            size: radius.max(0.8 * material.weight),
            style: form | ((material.haze * self.fog.at(seen.nearness) * 255.0) as u32) << 16,
            color: pack([r, g, b], material.opacity * self.presence(&seen)),
            // In a flat scene seen face on, solids go over the links that cross them.
            nearness: seen.nearness + 0.1 * placed.radius,
        };
        self.add(mark, marks);
    }

    pub fn link(&self, link: &Link, boost: f32, marks: &mut Vec<Mark>) {
        let scene = self.scene;
        let (Some(from), Some(to)) = (scene.place(link.from), scene.place(link.to)) else { return };
        let material = self.paint.link(link);
        let size = boost * (from.size * to.size).sqrt().min(2.2 * from.size.min(to.size));
        let length = from.centre.distance(to.centre);
        let (curve, lift) = if link.from == link.to {
            (Curve::loop_at(from.centre, size), size)
        } else {
            let lift = length * link.bends[0].offset().lerp(link.bends[1].offset(), scene.morph);
            (Curve::arch(from.centre, to.centre, lift), lift.length())
        };
        let per_unit = curve.end_speed().recip();
        let gap = |id: u32, radius: f32| boost * radius * scene.solids[id as usize].shape.firmness() * per_unit;
        let (first, last) = (0.9 * gap(link.from, from.radius), 1.0 - gap(link.to, to.radius));
        if first >= last || !per_unit.is_finite() {
            return;
        }
        let head = (HEAD_LENGTH * size * material.weight.sqrt() * per_unit).min(0.6 * (last - first));
        let half_width = LINK_HALF_WIDTH * size * material.weight;
        let pieces = self.pieces(length / size, lift, from.centre.midpoint(to.centre));
        // The last piece must have room for the arrowhead.
        let neck = (last - (last - first) / pieces as f32).min(last - head);
        let mut start = self.camera.project(curve.at(first));
        for piece in 1..=pieces {
            let t = if piece == pieces { last } else { first + (neck - first) * piece as f32 / (pieces - 1) as f32 };
            let end = self.camera.project(curve.at(t));
            if let (Some(start), Some(end)) = (start, end) {
                let head_share = if piece == pieces { head / (last - neck) } else { 0.0 };
                self.stroke([start, end], half_width, head_share, material, marks);
            }
            start = end;
        }
    }

    /// Enough that a curve looks smooth, and that each piece sorts well against the solids which it passes.
    fn pieces(&self, steps: f32, lift: f32, middle: Vec3) -> u32 {
        let scale = || self.camera.project(middle).map_or(self.camera.scale, |seen| seen.scale);
        let for_bend = if lift > 0.0 { 2.0 * (lift * scale()).sqrt() } else { 0.0 };
        ((0.7 * steps).min(12.0).max(for_bend) as u32 + 1).min(self.most_pieces)
    }

    #[inline]
    fn stroke(
        &self,
        [start, end]: [Projected; 2],
        half_width: f32,
        head_share: f32,
        material: Material,
        marks: &mut Vec<Mark>,
    ) {
        // Many hairlines add up to a haze, but a few must each be seen.
        let faintest = if self.scene.links.len() < 2000 { 0.65 } else { 0.3 };
        let nearness = 0.5 * (start.nearness + end.nearness);
        let pixels = half_width * end.scale;
        // Widths grow slowly once a line is bold, so that near links do not hide far ones.
        let bold = 0.9 * self.pixels_per_point * material.weight;
        let pixels = if pixels > bold { bold * (pixels / bold).powf(0.6) } else { pixels };
        let fog = material.haze * self.fog.at(nearness);
        let [own, behind] =
            [material.color, self.background].map(|c| Vec3::new(c.r().into(), c.g().into(), c.b().into()));
        let color = own.lerp(behind, fog).to_array().map(|channel| channel as u8);
        let strength = (pixels / THINNEST).max(faintest * material.weight * material.weight).min(1.0);
        let head = head_share * start.at.distance(end.at) * pixels / (half_width * end.scale);
        let mark = Mark {
            start: start.at,
            end: end.at,
            size: pixels.max(THINNEST),
            style: if head > 1.5 { ((head * 64.0) as u32).min(0xff_ffff) << 8 } else { 0 },
            color: pack(color, material.opacity * strength * self.presence(&end)),
            nearness,
        };
        self.add(mark, marks);
    }

    pub fn frame(&self, node: u32, marks: &mut Vec<Mark>) {
        const PIECES: u32 = 4;
        let Some(frame) = self.scene.frame(node) else { return };
        let material = self.paint.frame(node);
        let material = Material { opacity: material.opacity * (1.0 - 3.0 * self.scene.morph).max(0.0), ..material };
        let half_width = FRAME_HALF_WIDTH * frame.size().max_element().min(1.5) * material.weight;
        let pieces = PIECES.min(self.most_pieces);
        for [from, to] in (0..3).flat_map(|axis| frame.edges_along(axis)) {
            for piece in 0..pieces {
                let ends = [piece, piece + 1].map(|end| from.lerp(to, end as f32 / pieces as f32));
                if let Some(ends) = self.camera.project_line(ends) {
                    self.stroke(ends, half_width, 0.0, material, marks);
                }
            }
        }
    }

    pub fn guide(&self, guide: &Guide, marks: &mut Vec<Mark>) {
        let Some([start, end]) = self.camera.project_line(guide.ends) else { return };
        let ([r, g, b, a], half_width) =
            (guide.color.to_srgba_unmultiplied(), guide.width * self.pixels_per_point / 2.0);
        let color = pack([r, g, b], f32::from(a) / 255.0 * (half_width / THINNEST).min(1.0));
        let size = half_width.max(THINNEST);
        self.add(Mark { start: start.at, end: end.at, size, style: 0, color, nearness: f32::MIN }, marks);
    }

    /// Solids, links and nodes, numbered in that order.
    pub fn elements(&self) -> usize {
        self.scene.solids.len() + self.scene.links.len() + self.scene.nodes.len()
    }

    pub fn element(&self, number: usize, marks: &mut Vec<Mark>) {
        let (solids, links) = (self.scene.solids.len(), &self.scene.links);
        match number.checked_sub(solids) {
            None => self.solid(number as u32, 1.0, marks),
            Some(link) if link < links.len() => self.link(&links[link], 1.0, marks),
            Some(later) => self.frame((later - links.len()) as u32, marks),
        }
    }
}
