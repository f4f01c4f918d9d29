//! A figure inside another program's egui interface.
//!
//! The picture is painted into a texture, which the host shows as an image. Painting in the host's own pass would
//! save that copy, but would tie the picture to the host's fonts, and our pipelines to its format, multisampling and
//! depth buffer, which egui does not reveal.

use super::owner::Owner;
use crate::canvas::Canvas;
use crate::error::{Error, Result};
use crate::export::{Figure, OffscreenRenderer};
use crate::gpu::Gpu;
use crate::interactive::{self, CanvasTarget, SMALLEST_PICTURE};
use crate::views::{Drawn, OutputStyle, cards, keys, widgets};
use egui::emath::GuiRounding;
use egui::mutex::RwLock;
use egui::{Align2, Color32, Id, Pos2, Rect, Response, Sense, TextureId, Ui, UiBuilder, Vec2, pos2};
use std::fmt;
use std::sync::Arc;

/// A figure that the user can pan, zoom, orbit, point at and select in, as in Tracescape's own window.
///
/// Keep it from frame to frame, and add `&mut widget` to a [`Ui`] once in each. It fills the room that is left there,
/// or what [`Ui::add_sized`] gives it. It takes the wheel and the keys only while the pointer is over it, so any number
/// of widgets can share a window. A slow picture is refined over several frames, which the widget asks egui for.
///
/// It shows the picture alone, without the window's panels. If the picture cannot be drawn, it shows why.
///
/// ```no_run
/// use tracescape::{FigureWidget, egui};
///
/// fn show(ui: &mut egui::Ui, timeline: &mut FigureWidget, graph: &mut FigureWidget) {
///     ui.add_sized([ui.available_width(), 240.0], timeline);
///     ui.add(graph);
/// }
/// ```
pub struct FigureWidget {
    figure: Figure,
    id: Id,
    image: HostImage,
    /// What last went wrong in the background, until they dismiss it.
    failure: Option<Error>,
    /// After a fault of the device, nothing more is drawn.
    fault: Option<Error>,
}

/// The picture as a texture that the host's egui renderer knows.
struct HostImage {
    offscreen: OffscreenRenderer,
    host: Arc<RwLock<egui_wgpu::Renderer>>,
    texture_id: Option<TextureId>,
}

impl FigureWidget {
    /// A widget for the egui renderer in `render_state`. With eframe, that is `CreationContext::wgpu_render_state`.
    ///
    /// It asks the same of the device as [`FigureRenderer::new`](crate::FigureRenderer::new). The widget locks
    /// `render_state.renderer` when it is shown and when it is dropped, so do not hold that lock then.
    ///
    /// ```no_run
    /// # use tracescape::{Figure, FigureWidget, egui_wgpu};
    /// # fn example(render_state: &egui_wgpu::RenderState) -> tracescape::Result<()> {
    /// let widget = FigureWidget::new(Figure::open("trace.json")?, render_state)?;
    /// # Ok(()) }
    /// ```
    pub fn new(figure: Figure, render_state: &egui_wgpu::RenderState) -> Result<Self> {
        let gpu = Gpu::borrow(&render_state.adapter, &render_state.device, &render_state.queue)?;
        let offscreen = gpu.catching_faults(|| Ok(OffscreenRenderer::new(&gpu)))?;
        Ok(Self {
            figure,
            id: Id::unique(("tracescape figure", Owner::new())),
            image: HostImage { offscreen, host: render_state.renderer.clone(), texture_id: None },
            failure: None,
            fault: None,
        })
    }

    /// The figure, whose [settings](Figure::setting) follow what the user does.
    ///
    /// ```no_run
    /// # fn example(graph: &tracescape::FigureWidget) -> tracescape::Result<()> {
    /// let selected_vertex: Option<String> = graph.figure().setting("select")?;
    /// # Ok(()) }
    /// ```
    pub fn figure(&self) -> &Figure {
        &self.figure
    }

    /// The figure, to change its settings, to save it, or to replace it with one of newer data.
    ///
    /// ```no_run
    /// # fn example(timeline: &mut tracescape::FigureWidget) -> tracescape::Result<()> {
    /// timeline.figure_mut().set("theme", "light")?;
    /// *timeline.figure_mut() = tracescape::Figure::open("later.json")?;
    /// # Ok(()) }
    /// ```
    pub fn figure_mut(&mut self) -> &mut Figure {
        &mut self.figure
    }

    fn show_picture(&mut self, ui: &mut Ui, response: &Response) -> Result<()> {
        let gpu = self.image.offscreen.gpu.clone();
        self.figure.move_to(&gpu);
        self.figure.may_lag = true;
        gpu.catching_faults(|| {
            interactive::show(ui, response, &mut self.figure, None, &mut self.image);
            Ok(())
        })
    }

    fn show_status(&mut self, ui: &Ui, area: Rect) {
        let analyses = &self.figure.panes.store.analyses;
        let jobs = analyses.status().refusable;
        self.failure = analyses.take_failures().pop().map(|failure| failure.error).or(self.failure.take());
        if jobs.is_empty() && self.failure.is_none() {
            return;
        }
        cards::float(ui, "status", area, Align2::CENTER_BOTTOM, |ui| {
            cards::frame(ui).show(ui, |ui| {
                self.failure.take_if(|error| {
                    cards::describe(ui, error);
                    ui.button("Dismiss").clicked()
                });
                jobs.iter().for_each(|job| widgets::progress(ui, job));
            });
        });
    }
}

impl egui::Widget for &mut FigureWidget {
    fn ui(self, ui: &mut Ui) -> Response {
        let room = ui.available_size_before_wrap();
        let room = if room.is_finite() { room } else { room.min(ui.ctx().content_rect().size()) };
        let (_, area) = ui.allocate_space(room.max(Vec2::splat(SMALLEST_PICTURE)));
        let area = area.round_to_pixels(ui.pixels_per_point());
        let response = ui.interact(area, self.id, Sense::click_and_drag());
        if !ui.is_rect_visible(area) {
            return response;
        }

        let has_pointer = response.contains_pointer() || response.dragged();
        let scope = UiBuilder::new().scope_id(self.id.with("cards")).max_rect(area);
        let mut inner = ui.new_child(if has_pointer { scope } else { keys::withheld(scope) });
        if self.fault.is_none() {
            self.fault = self.show_picture(&mut inner, &response).err();
        }
        match &self.fault {
            None => self.show_status(&inner, area),
            Some(fault) => interactive::show_failure(&inner, area, fault),
        }
        if has_pointer {
            // The wheel has zoomed the picture, and must not also scroll an area around it.
            ui.input_mut(|input| input.smooth_scroll_delta = Vec2::ZERO);
        }
        response
    }
}

impl fmt::Debug for FigureWidget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FigureWidget").field("figure", &self.figure).finish_non_exhaustive()
    }
}

impl CanvasTarget for HostImage {
    fn paint(
        &mut self,
        ui: &Ui,
        area: Rect,
        style: &OutputStyle,
        draw: impl FnOnce(&mut Canvas, &Gpu) -> Result<Drawn>,
    ) -> Result<Drawn> {
        const WHOLE_TEXTURE: Rect = Rect::from_min_max(Pos2::ZERO, pos2(1.0, 1.0));
        const FILTER: wgpu::FilterMode = wgpu::FilterMode::Nearest;
        let (texture, drawn) = self.offscreen.screen_area(area, ui.pixels_per_point(), style, draw)?;
        let device = &self.offscreen.gpu.device;
        let mut host = self.host.write();
        let id = *self.texture_id.get_or_insert_with(|| host.register_native_texture(device, &texture.view, FILTER));
        host.update_egui_texture_from_wgpu_texture(device, &texture.view, FILTER, id);
        ui.painter().image(id, area, WHOLE_TEXTURE, Color32::WHITE);
        Ok(drawn)
    }
}

impl Drop for HostImage {
    fn drop(&mut self) {
        if let Some(id) = &self.texture_id {
            self.host.write().free_texture(id);
        }
    }
}
