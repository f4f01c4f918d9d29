//! What a view draws on. Positions are in points, with y growing downward.

use super::{Cushion, ThemeColors, bidi};
use crate::gpu::Texture;
use egui::epaint::BandPoint;
use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{Align2, Color32, FontId, Galley, Pos2, Rect, Stroke, Vec2};
use glam::UVec2;
use std::sync::Arc;

/// A picture in the making. Layout always covers the whole `area`, also when only one tile of a poster is drawn.
pub(crate) struct Canvas {
    pub area: Rect,
    pub colors: ThemeColors,
    /// The view should draw its data alone, edge to edge, without text.
    pub bare: bool,
    pub(super) tile: Rect,
    /// Where the corner of `tile` goes in the target.
    pub(super) destination: Pos2,
    pub(super) items: Vec<Item>,
    context: egui::Context,
    clip: Rect,
}

pub(super) struct Item {
    pub clip: Rect,
    pub mark: Mark,
}

pub(super) enum Mark {
    Rect { rect: Rect, radius: f32, fill: Color32, stroke: Stroke },
    Circle { centre: Pos2, radius: f32, fill: Color32, stroke: Stroke },
    Line { points: Vec<Pos2>, stroke: Stroke, dashes: Option<Dashes> },
    Convex { points: Vec<Pos2>, fill: Color32, stroke: Stroke },
    Band { points: Vec<BandPoint>, fill: Color32 },
    Areas(Vec<Area>),
    Cushions(Vec<Cushion>),
    Text { rect: Rect, align: Align2, galley: Arc<Galley>, as_read: Option<String>, style: TextStyle },
    Picture(Picture),
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Dashes {
    pub dash: f32,
    pub gap: f32,
}

/// What lies between two lines, from left to right.
pub(crate) struct Area {
    pub points: Vec<BandPoint>,
    pub fill: Color32,
}

/// Pixels that a view's own shaders drew, in `PICTURE_FORMAT` or `SCREEN_FORMAT`, stretched over `rect`.
#[derive(Debug, Clone)]
pub(crate) struct Picture {
    pub texture: Texture,
    pub rect: Rect,
    /// An opaque picture is much cheaper to place. Otherwise its alpha is premultiplied.
    pub opaque: bool,
}

/// The pixels to draw for a data area. They are all of it, except in a poster that is drawn in tiles.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Raster {
    /// The size of the whole data area, which the camera maps to.
    pub whole: UVec2,
    /// Where the piece to draw starts within it, from the top left.
    pub offset: UVec2,
    pub size: UVec2,
    /// Where the piece goes on the canvas.
    pub rect: Rect,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct TextStyle {
    pub size: f32,
    pub color: Color32,
    pub monospace: bool,
    /// Turned to read from bottom to top.
    pub upright: bool,
    /// Longer text ends in an ellipsis.
    pub longest: f32,
}

impl TextStyle {
    pub fn new(size: f32, color: Color32) -> Self {
        Self { size, color, monospace: false, upright: false, longest: f32::INFINITY }
    }

    pub fn within(self, longest: f32) -> Self {
        Self { longest, ..self }
    }
}

impl ThemeColors {
    pub fn title(&self) -> TextStyle {
        TextStyle::new(16.0, self.text)
    }

    pub fn label(&self) -> TextStyle {
        TextStyle::new(12.5, self.text)
    }

    pub fn note(&self) -> TextStyle {
        TextStyle::new(12.0, self.faint)
    }
}

impl Canvas {
    /// `context` must be inside a pass, since it lays out text.
    pub fn new(context: &egui::Context, area: Rect, colors: ThemeColors, bare: bool) -> Self {
        let context = context.clone();
        Self { area, colors, bare, tile: area, destination: area.min, items: Vec::new(), context, clip: area }
    }

    /// An empty canvas like this one, over another area.
    pub fn over(&self, area: Rect) -> Self {
        Self::new(&self.context, area, self.colors, self.bare)
    }

    /// Only `tile` will be shown, and it is moved to the target's top left.
    pub fn for_tile(self, tile: Rect) -> Self {
        Self { tile, destination: Pos2::ZERO, ..self }
    }

    pub fn pixels_per_point(&self) -> f32 {
        self.context.pixels_per_point()
    }

    /// `rect` on whole pixels. Data areas should be, so that axes and pictures agree.
    pub fn snap(&self, rect: Rect) -> Rect {
        egui::emath::GuiRounding::round_to_pixels(rect, self.pixels_per_point())
    }

    /// None if no pixel of `data_area` will be shown.
    pub fn raster(&self, data_area: Rect) -> Option<Raster> {
        let whole = self.snap(data_area);
        let piece = self.snap(data_area.intersect(self.tile));
        let pixels = |points: Vec2| (glam::vec2(points.x, points.y) * self.pixels_per_point()).round().as_uvec2();
        let size = pixels(piece.size());
        let offset = pixels(piece.min - whole.min);
        (size.min_element() > 0).then(|| Raster { whole: pixels(whole.size()), offset, size, rect: piece })
    }

    /// Draws with everything outside `rect` cut off.
    pub fn clipped<T>(&mut self, rect: Rect, draw: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.clip;
        self.clip = outer.intersect(rect);
        let result = draw(self);
        self.clip = outer;
        result
    }

    fn push(&mut self, mark: Mark) {
        if self.clip.is_positive() {
            self.items.push(Item { clip: self.clip, mark });
        }
    }

    pub fn fill(&mut self, rect: Rect, fill: Color32) {
        self.rect(rect, 0.0, fill, Stroke::NONE);
    }

    pub fn outline(&mut self, rect: Rect, stroke: Stroke) {
        // Four lines, since a software rasteriser is slow on a large transparent fill.
        let corners = [rect.left_top(), rect.right_top(), rect.right_bottom(), rect.left_bottom()];
        for side in 0..4 {
            self.line(corners[side], corners[(side + 1) % 4], stroke);
        }
    }

    pub fn rect(&mut self, rect: Rect, radius: f32, fill: Color32, stroke: Stroke) {
        self.push(Mark::Rect { rect, radius, fill, stroke });
    }

    pub fn circle(&mut self, centre: Pos2, radius: f32, fill: Color32, stroke: Stroke) {
        self.push(Mark::Circle { centre, radius, fill, stroke });
    }

    pub fn line(&mut self, from: Pos2, to: Pos2, stroke: Stroke) {
        self.polyline(vec![from, to], stroke);
    }

    pub fn polyline(&mut self, points: Vec<Pos2>, stroke: Stroke) {
        self.push(Mark::Line { points, stroke, dashes: None });
    }

    /// Each dash is drawn, so keep the points near the canvas.
    pub fn dashed(&mut self, points: Vec<Pos2>, stroke: Stroke, dash: f32, gap: f32) {
        self.push(Mark::Line { points, stroke, dashes: Some(Dashes { dash, gap }) });
    }

    pub fn convex(&mut self, points: Vec<Pos2>, fill: Color32, stroke: Stroke) {
        self.push(Mark::Convex { points, fill, stroke });
    }

    /// The area between two lines, from left to right.
    pub fn band(&mut self, points: Vec<BandPoint>, fill: Color32) {
        self.push(Mark::Band { points, fill });
    }

    /// Areas that share edges, drawn without seams however thin they are. Where they overlap, their colours mix.
    pub fn areas(&mut self, areas: Vec<Area>) {
        self.push(Mark::Areas(areas));
    }

    /// Rectangles that are shaded toward their edges, which sets them apart without gaps.
    pub fn cushions(&mut self, cushions: Vec<Cushion>) {
        self.push(Mark::Cushions(cushions));
    }

    pub fn picture(&mut self, picture: Picture) {
        self.push(Mark::Picture(picture));
    }

    /// Covers `area` with pictures of earlier cameras, each stretched to where it now lies, until the present one is
    /// ready. The best comes first, and later ones only fill its gaps, since placing pictures is most of what a moving
    /// frame costs.
    pub fn cover(&mut self, area: Rect, pictures: impl IntoIterator<Item = Picture>) {
        let mut uncovered = vec![area];
        for picture in pictures {
            let covered = self.snap(picture.rect.intersect(area));
            if !covered.is_positive() {
                continue;
            }
            for piece in uncovered.iter().map(|piece| piece.intersect(covered)).filter(Rect::is_positive) {
                self.clipped(piece, |canvas| canvas.picture(picture.clone()));
            }
            uncovered = uncovered.into_iter().flat_map(|gap| around(gap, covered)).filter(Rect::is_positive).collect();
        }
    }

    /// One line of text. Returns the room that it takes.
    pub fn text(&mut self, at: Pos2, align: Align2, text: &str, style: TextStyle) -> Rect {
        let (galley, as_read) = self.lay_out(text, style);
        let rect = align.anchor_size(at, extent(&galley, style));
        self.push(Mark::Text { rect, align, galley, as_read, style });
        rect
    }

    pub fn measure(&self, text: &str, style: TextStyle) -> Vec2 {
        extent(&self.lay_out(text, style).0, style)
    }

    /// `name` with as much of its middle left out as its style needs. Paths and benchmarks differ mostly at their ends.
    pub fn shortened(&self, name: &str, style: TextStyle) -> String {
        const MOST_KEPT: usize = 120;
        let letters: Vec<char> = name.chars().collect();
        let mut text = name.to_owned();
        let mut kept = letters.len().min(MOST_KEPT);
        loop {
            let width = self.measure(&text, style.within(f32::INFINITY)).x;
            if width <= style.longest || kept == 0 {
                return text;
            }
            kept = ((kept as f32 * style.longest / width) as usize).min(kept - 1);
            let head = &letters[..kept / 3];
            let tail = &letters[letters.len() - (kept - kept / 3)..];
            text = head.iter().chain(&['…']).chain(tail).collect();
        }
    }

    /// With the text as it is read, if the galley holds it in another order.
    fn lay_out(&self, text: &str, style: TextStyle) -> (Arc<Galley>, Option<String>) {
        const MOST_CHARACTERS: usize = 400;
        let line: String = text.chars().take(MOST_CHARACTERS).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let font = if style.monospace { FontId::monospace(style.size) } else { FontId::proportional(style.size) };
        let format = TextFormat::simple(font.clone(), Color32::PLACEHOLDER);
        if let Some(bidi::Line { galley, text }) = bidi::lay_out(&self.context, &line, &format, style.longest) {
            return (galley, Some(text));
        }
        let mut job = LayoutJob::simple_singleline(line, font, Color32::PLACEHOLDER);
        job.wrap = TextWrapping::truncate_at_width(style.longest.max(0.0));
        (self.context.fonts_mut(|fonts| fonts.layout_job(job)), None)
    }
}

/// The parts of `outer` above, below, left and right of `hole`.
fn around(outer: Rect, hole: Rect) -> [Rect; 4] {
    let beside = outer.with_min_y(hole.top()).with_max_y(hole.bottom());
    let parts = [
        outer.with_max_y(hole.top()),
        outer.with_min_y(hole.bottom()),
        beside.with_max_x(hole.left()),
        beside.with_min_x(hole.right()),
    ];
    parts.map(|part| part.intersect(outer))
}

fn extent(galley: &Galley, style: TextStyle) -> Vec2 {
    if style.upright { galley.size().yx() } else { galley.size() }
}
