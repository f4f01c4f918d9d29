//! A program with a window of its own, which shows its own data with Tracescape: `cargo run --example embed`.
//!
//! It plays through a tiled Cholesky factorisation on a few workers. A timeline of the schedule and an orbiting graph
//! of the tasks are interactive widgets, and a chart of the work is drawn into a texture of the program's own.
//!
//! The first half of the file uses Tracescape. The second is the usual setup of winit, wgpu and egui, which eframe
//! would do for you.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tracescape::egui_wgpu::{RenderState, RendererOptions, ScreenDescriptor, WgpuConfiguration};
use tracescape::{Data, Figure, FigureRenderer, FigureWidget, GraphBuilder, TableBuilder, TraceBuilder, egui, wgpu};
use winit::application::ApplicationHandler;
use winit::event::{StartCause, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::{Window, WindowId};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const TILES: usize = 7;
/// The kinds of task, from the most frequent down.
const KERNELS: [&str; 4] = ["multiply", "solve", "update", "factor"];
const DEGREES_PER_SECOND: f64 = 15.0;
/// In points.
const CHART_SIZE: egui::Vec2 = egui::vec2(380.0, 340.0);

struct Task {
    name: String,
    kernel: &'static str,
    /// The earlier tasks whose results it needs.
    inputs: Vec<usize>,
}

/// The tasks that factorise a matrix of `tiles` by `tiles` blocks, each after those that it needs.
fn cholesky_tasks(tiles: usize) -> Vec<Task> {
    let mut tasks = Vec::new();
    let mut last_writer = HashMap::new();
    let mut add = |kernel, step: usize, written: (usize, usize), read: &[(usize, usize)]| {
        let inputs = read.iter().chain([&written]).filter_map(|tile| last_writer.get(tile).copied()).collect();
        last_writer.insert(written, tasks.len());
        tasks.push(Task { name: format!("{kernel}({},{},{step})", written.0, written.1), kernel, inputs });
    };
    for step in 0..tiles {
        add("factor", step, (step, step), &[]);
        for row in step + 1..tiles {
            add("solve", step, (row, step), &[(step, step)]);
        }
        for row in step + 1..tiles {
            add("update", step, (row, row), &[(row, step)]);
            for column in step + 1..row {
                add("multiply", step, (row, column), &[(row, step), (column, step)]);
            }
        }
    }
    tasks
}

/// Gives each task to the worker that is free first.
fn schedule(tasks: &[Task], workers: usize) -> tracescape::Result<Data> {
    let mut trace = TraceBuilder::new("The schedule");
    let tracks: Vec<_> = (1..=workers).map(|worker| trace.track("pool", &format!("worker {worker}"))).collect();
    let mut free_at = vec![Duration::ZERO; workers];
    let mut ends = Vec::new();
    let mut spans = Vec::new();
    for task in tasks {
        let worker = (0..workers).min_by_key(|&worker| free_at[worker]).unwrap_or_default();
        let start = task.inputs.iter().map(|&input| ends[input]).fold(free_at[worker], Duration::max);
        let end = start + Duration::from_millis(if task.kernel == "multiply" { 6 } else { 3 });
        let span = trace.span(tracks[worker], task.kernel, start..end)?;
        for &input in &task.inputs {
            trace.flow(spans[input], span)?;
        }
        free_at[worker] = end;
        ends.push(end);
        spans.push(span);
    }
    trace.finish()
}

fn dependencies(tasks: &[Task]) -> tracescape::Result<Data> {
    let mut graph = GraphBuilder::directed("The tasks");
    // Types are coloured in the order of their first vertices. This order gives them the timeline's colours.
    for first in KERNELS.iter().filter_map(|&kernel| tasks.iter().find(|task| task.kernel == kernel)) {
        graph.vertex(&first.name);
    }
    let vertices: Vec<_> = tasks.iter().map(|task| graph.vertex(&task.name)).collect();
    for (task, &vertex) in tasks.iter().zip(&vertices) {
        graph.set_type(vertex, task.kernel)?;
        for &input in &task.inputs {
            graph.edge(vertices[input], vertex)?;
        }
    }
    graph.finish()
}

fn work_by_step(tasks: &[Task]) -> tracescape::Result<Data> {
    let steps: Vec<&[Task]> = tasks.chunk_by(|_, next| next.kernel != "factor").collect();
    let mut table = TableBuilder::new("Tasks in each step");
    table.numbers("step", (0..steps.len()).map(|step| step as f64))?;
    for kernel in KERNELS {
        let count = |step: &&[Task]| step.iter().filter(|task| task.kernel == kernel).count() as f64;
        table.numbers(kernel, steps.iter().map(count))?;
    }
    table.finish()
}

/// Draws a figure into a new texture, and lets egui show that.
fn draw_chart(figure: &mut Figure, state: &RenderState, pixels_per_point: f32) -> tracescape::Result<egui::TextureId> {
    let pixels = CHART_SIZE * pixels_per_point;
    let texture = state.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("chart"),
        size: wgpu::Extent3d { width: pixels.x as u32, height: pixels.y as u32, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba8Unorm,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    figure.set("scale", &pixels_per_point.to_string())?;
    FigureRenderer::new(&state.adapter, &state.device, &state.queue)?.draw(figure, &texture)?;
    let view = texture.create_view(&Default::default());
    Ok(state.renderer.write().register_native_texture(&state.device, &view, wgpu::FilterMode::Linear))
}

struct Dashboard {
    tasks: Vec<Task>,
    workers: usize,
    is_orbiting: bool,
    parallelism: f64,
    timeline: FigureWidget,
    graph: FigureWidget,
    chart: egui::TextureId,
}

impl Dashboard {
    fn new(state: &RenderState, pixels_per_point: f32) -> Result<Self> {
        let tasks = cholesky_tasks(TILES);
        let workers = 4;
        let timeline = Figure::from_data("timeline", &schedule(&tasks, workers)?, &[])?;
        let camera = [("yaw", "-30"), ("pitch", "12"), ("fit", "0"), ("zoom", "1.6")];
        let graph = Figure::from_data("infograph", &dependencies(&tasks)?, &camera)?;
        let mut chart = Figure::from_data("stack", &work_by_step(&tasks)?, &[("column", "time=step")])?;
        Ok(Self {
            tasks,
            workers,
            is_orbiting: true,
            parallelism: graph.fact("parallelism")?,
            timeline: FigureWidget::new(timeline, state)?,
            graph: FigureWidget::new(graph, state)?,
            chart: draw_chart(&mut chart, state, pixels_per_point)?,
        })
    }

    fn show(&mut self, ui: &mut egui::Ui) -> Result<()> {
        let foot = egui::Panel::bottom("timeline").frame(egui::Frame::NONE).resizable(true).default_size(300.0);
        foot.show(ui, |ui| ui.add(&mut self.timeline));
        let side = egui::Panel::left("controls").resizable(false);
        side.show(ui, |ui| egui::ScrollArea::vertical().show(ui, |ui| self.controls(ui)).inner).inner?;
        let graph = egui::CentralPanel::no_frame().show(ui, |ui| ui.add(&mut self.graph)).inner;

        // The graph turns until the user takes hold of it.
        self.is_orbiting &= !graph.is_pointer_button_down_on() && !graph.clicked();
        if self.is_orbiting {
            let yaw: Option<f64> = self.graph.figure().setting("yaw")?;
            let turn = DEGREES_PER_SECOND * f64::from(ui.input(|input| input.stable_dt).min(0.1));
            self.graph.figure_mut().set("yaw", &((yaw.unwrap_or(0.0) + turn) % 360.0).to_string())?;
            ui.ctx().request_repaint();
        }
        Ok(())
    }

    fn controls(&mut self, ui: &mut egui::Ui) -> Result<()> {
        ui.add_space(8.0);
        ui.heading("Tiled Cholesky factorisation");
        ui.label(format!("{} tasks, of which {:.1} can run at once on average.", self.tasks.len(), self.parallelism));
        ui.separator();
        if ui.add(egui::Slider::new(&mut self.workers, 1..=12).text("workers")).changed() {
            *self.timeline.figure_mut() = Figure::from_data("timeline", &schedule(&self.tasks, self.workers)?, &[])?;
        }
        ui.checkbox(&mut self.is_orbiting, "Orbit the graph");
        match self.graph.figure().setting::<Option<String>>("select")? {
            Some(task) => ui.label(format!("Selected: {task}")),
            None => ui.weak("Click a task in the graph to see what it depends on."),
        };
        ui.separator();
        ui.image((self.chart, CHART_SIZE));
        Ok(())
    }
}

/// The window, and all that draws in it.
struct Host {
    dashboard: Dashboard,
    input: egui_winit::State,
    state: RenderState,
    surface: wgpu::Surface<'static>,
    window: Arc<Window>,
}

impl Host {
    fn open(event_loop: &ActiveEventLoop) -> Result<Self> {
        let size = winit::dpi::LogicalSize::new(1280, 800);
        let attributes = Window::default_attributes().with_title("Tracescape, embedded").with_inner_size(size);
        let window = Arc::new(event_loop.create_window(attributes)?);
        let display = Box::new(event_loop.owned_display_handle());
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_with_display_handle(display).with_env());
        let surface = instance.create_surface(window.clone())?;
        let configuration = WgpuConfiguration::default();
        let state = RenderState::create(&configuration, &instance, Some(&surface), RendererOptions::default());
        let state = pollster::block_on(state)?;
        let scale = window.scale_factor() as f32;
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.all_styles_mut(|style| {
            style.visuals.panel_fill = egui::Color32::from_rgb(0x1c, 0x20, 0x29);
            style.visuals.override_text_color = Some(egui::Color32::from_gray(220));
        });
        let input = egui_winit::State::new(context, egui::ViewportId::ROOT, event_loop, Some(scale), None, None);
        Ok(Self { dashboard: Dashboard::new(&state, scale)?, input, state, surface, window })
    }

    /// None while there is nothing to draw on.
    fn acquire(&self) -> Option<wgpu::SurfaceTexture> {
        let size = self.window.inner_size();
        if size.width == 0 || size.height == 0 {
            return None;
        }
        let usual = self.surface.get_default_config(&self.state.adapter, size.width, size.height)?;
        let format = self.state.target_format;
        let wanted = wgpu::SurfaceConfiguration { format, present_mode: wgpu::PresentMode::AutoVsync, ..usual };
        if self.surface.get_configuration().as_ref() != Some(&wanted) {
            self.surface.configure(&self.state.device, &wanted);
        }
        match self.surface.get_current_texture() {
            wgpu::CurrentSurfaceTexture::Success(frame) | wgpu::CurrentSurfaceTexture::Suboptimal(frame) => Some(frame),
            wgpu::CurrentSurfaceTexture::Occluded => None,
            _ => {
                self.surface.configure(&self.state.device, &wanted);
                self.window.request_redraw();
                None
            }
        }
    }

    /// Returns how long egui can wait for the next frame.
    fn frame(&mut self) -> Result<Duration> {
        let Some(frame) = self.acquire() else { return Ok(Duration::MAX) };
        let context = self.input.egui_ctx().clone();
        let mut shown = Ok(());
        let mut output = context.run_ui(self.input.take_egui_input(&self.window), |ui| shown = self.dashboard.show(ui));
        self.paint(&context, &mut output, &frame.texture);
        self.state.queue.present(frame);
        self.input.handle_platform_output(&self.window, output.platform_output);
        shown.map(|()| output.viewport_output[&egui::ViewportId::ROOT].repaint_delay)
    }

    fn paint(&self, context: &egui::Context, output: &mut egui::FullOutput, target: &wgpu::Texture) {
        let RenderState { device, queue, renderer, .. } = &self.state;
        let mut renderer = renderer.write();
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| renderer.update_texture(device, queue, id, delta));
        }
        let pixels_per_point = output.pixels_per_point;
        let jobs = context.tessellate(std::mem::take(&mut output.shapes), pixels_per_point);
        let screen = ScreenDescriptor { size_in_pixels: [target.width(), target.height()], pixels_per_point };
        let mut encoder = device.create_command_encoder(&Default::default());
        renderer.update_buffers(device, queue, &mut encoder, &jobs, &screen);
        let view = &target.create_view(&Default::default());
        let color =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
        let pass = wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() };
        renderer.render(&mut encoder.begin_render_pass(&pass).forget_lifetime(), &jobs, &screen);
        queue.submit([encoder.finish()]);
        output.textures_delta.free.drain().for_each(|id| renderer.free_texture(&id));
    }
}

struct Application {
    host: Option<Host>,
    outcome: Result<()>,
}

impl Application {
    fn end(&mut self, event_loop: &ActiveEventLoop, outcome: Result<()>) {
        self.outcome = outcome;
        self.host = None;
        event_loop.exit();
    }
}

impl ApplicationHandler for Application {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        match Host::open(event_loop) {
            Ok(host) => self.host = Some(host),
            Err(error) => self.end(event_loop, Err(error)),
        }
    }

    fn new_events(&mut self, event_loop: &ActiveEventLoop, cause: StartCause) {
        if let (Some(host), StartCause::ResumeTimeReached { .. }) = (&self.host, cause) {
            event_loop.set_control_flow(ControlFlow::Wait);
            host.window.request_redraw();
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(host) = &mut self.host else { return };
        match event {
            WindowEvent::CloseRequested => self.end(event_loop, Ok(())),
            WindowEvent::RedrawRequested => match host.frame().map(|delay| Instant::now().checked_add(delay)) {
                Ok(next) => event_loop.set_control_flow(next.map_or(ControlFlow::Wait, ControlFlow::WaitUntil)),
                Err(error) => self.end(event_loop, Err(error)),
            },
            event => {
                if host.input.on_window_event(&host.window, &event).repaint {
                    host.window.request_redraw();
                }
            }
        }
    }
}

fn main() -> Result<()> {
    let mut application = Application { host: None, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut application)?;
    application.outcome
}
