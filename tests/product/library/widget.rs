//! Two widgets side by side, in an egui context that the test feeds with input.

use super::data::{graph, trace};
use super::device::Device;
use crate::harness::{Picture, Sandbox, eventually};
use egui::{Event, Key, Modifiers, Pos2, Rect, pos2, vec2};
use egui_wgpu::{RenderState, RendererOptions, WgpuConfiguration, WgpuSetup, WgpuSetupExisting};
use tracescape::{Figure, FigureWidget, egui, egui_wgpu, wgpu};

const AREAS: [Rect; 2] = [
    Rect::from_min_max(pos2(20.0, 30.0), pos2(420.0, 330.0)),
    Rect::from_min_max(pos2(440.0, 30.0), pos2(840.0, 330.0)),
];
const SCREEN: [u32; 2] = [860, 350];

struct Host {
    widgets: Vec<FigureWidget>,
    /// How far the area around the widgets has been scrolled.
    scrolled: f32,
    context: egui::Context,
    state: RenderState,
    device: Device,
}

impl Host {
    fn new(figures: [Figure; 2]) -> Self {
        let device = Device::new();
        let wgpu_setup = WgpuSetup::Existing(WgpuSetupExisting {
            instance: device.instance.clone(),
            adapter: device.adapter.clone(),
            device: device.device.clone(),
            queue: device.queue.clone(),
        });
        let configuration = WgpuConfiguration { wgpu_setup, ..Default::default() };
        let state = RenderState::create(&configuration, &device.instance, None, RendererOptions::PREDICTABLE);
        let state = pollster::block_on(state).unwrap();
        let widgets = figures.into_iter().map(|figure| FigureWidget::new(figure, &state).unwrap()).collect();
        let mut host = Self { widgets, scrolled: 0.0, context: egui::Context::default(), state, device };
        host.frame([]);
        host.frame([]);
        host
    }

    /// Runs one frame, and returns what it shows.
    fn frame(&mut self, events: impl Into<Vec<Event>>) -> Picture {
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, vec2(SCREEN[0] as f32, SCREEN[1] as f32)));
        let input = egui::RawInput { screen_rect, events: events.into(), ..Default::default() };
        let mut output = self.context.run_ui(input, |ui| {
            let page = egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                ui.set_min_height(2000.0);
                for (widget, area) in self.widgets.iter_mut().zip(AREAS) {
                    ui.put(area, widget);
                }
            });
            self.scrolled = page.state.clamped_offset().y;
        });

        let Device { device, queue, .. } = &self.device;
        let mut renderer = self.state.renderer.write();
        for (id, deltas) in output.textures_delta.set.drain() {
            deltas.iter().for_each(|delta| renderer.update_texture(device, queue, id, delta));
        }
        output.textures_delta.clear();
        let jobs = self.context.tessellate(output.shapes, 1.0);
        let screen = egui_wgpu::ScreenDescriptor { size_in_pixels: SCREEN, pixels_per_point: 1.0 };
        let target = self.device.target(SCREEN, self.state.target_format);
        let view = &target.create_view(&Default::default());
        let mut encoder = device.create_command_encoder(&Default::default());
        renderer.update_buffers(device, queue, &mut encoder, &jobs, &screen);
        let color =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
        let pass = wgpu::RenderPassDescriptor { color_attachments: &[Some(color)], ..Default::default() };
        renderer.render(&mut encoder.begin_render_pass(&pass).forget_lifetime(), &jobs, &screen);
        queue.submit([encoder.finish()]);
        self.device.read(&target)
    }

    fn point_at(&mut self, at: Pos2) {
        self.frame([Event::PointerMoved(at)]);
        self.frame([]);
    }

    fn press(&mut self, key: Key) {
        for pressed in [true, false] {
            self.frame([Event::Key { key, physical_key: None, pressed, repeat: false, modifiers: Modifiers::NONE }]);
        }
    }

    fn turn_wheel(&mut self, notches: f32) {
        self.frame([Event::MouseWheel {
            unit: egui::MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            phase: egui::TouchPhase::Move,
            source: egui::MouseWheelSource::Wheel,
            modifiers: Modifiers::NONE,
        }]);
        self.frame([]);
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        let button = egui::PointerButton::Primary;
        let click = |pos, pressed| Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE };
        self.point_at(from);
        self.frame([click(from, true)]);
        self.point_at(to);
        self.frame([click(to, false)]);
    }

    /// Which of the two widgets have a value for this setting.
    fn have(&self, key: &str) -> [bool; 2] {
        [0, 1].map(|index| !self.widgets[index].figure().setting::<serde_json::Value>(key).unwrap().is_null())
    }
}

fn crop(picture: &Picture, area: Rect) -> Picture {
    let columns = area.left() as usize..area.right() as usize;
    let rows = picture.pixels.chunks(picture.width).take(area.bottom() as usize).skip(area.top() as usize);
    Picture { width: columns.len(), pixels: rows.flat_map(|row| &row[columns.clone()]).copied().collect() }
}

#[test]
fn each_widget_shows_the_picture_of_its_own_figure() {
    let sandbox = Sandbox::new();
    let settings = [("size", "400x300"), ("scale", "1")];
    let mut figures = [("flame", trace()), ("infograph", graph())]
        .map(|(view, data)| Figure::from_data(view, &data, &settings).unwrap());
    let saved = figures.each_mut().map(|figure| {
        figure.save(sandbox.path("saved.png")).unwrap();
        sandbox.png("saved.png")
    });
    let mut host = Host::new(figures);
    for (area, saved) in AREAS.into_iter().zip(&saved) {
        // Away from the origin, an edge that lies just between two pixels may round the other way.
        eventually("the exact picture", || crop(&host.frame([]), area).differences(saved, 8) < 100);
    }

    let first_texture = egui::TextureId::User(0);
    assert!(host.state.renderer.read().texture(&first_texture).is_some());
    host.widgets.clear();
    assert!(host.state.renderer.read().texture(&first_texture).is_none());
}

#[test]
fn drags_and_presses_go_to_the_widget_under_the_pointer_alone() {
    let mut host = Host::new([(); 2].map(|()| Figure::from_data("infograph", &graph(), &[]).unwrap()));
    host.press(Key::Num1);
    assert_eq!(host.have("projection"), [false, false]);
    host.drag(AREAS[1].center(), AREAS[0].center());
    assert_eq!(host.have("yaw"), [false, true]);
    host.point_at(AREAS[0].center());
    host.press(Key::Num1);
    assert_eq!(host.have("projection"), [true, false]);
}

#[test]
fn the_wheel_and_held_keys_zoom_the_timeline_under_the_pointer_alone() {
    let mut host = Host::new([(); 2].map(|()| Figure::from_data("timeline", &trace(), &[]).unwrap()));
    let before = host.frame([]);
    host.point_at(AREAS[1].center());
    host.press(Key::W);
    assert_eq!(host.have("time"), [false, true]);
    assert!(crop(&host.frame([]), AREAS[1]).differences(&crop(&before, AREAS[1]), 8) > 1000);

    host.point_at(AREAS[0].center());
    host.turn_wheel(2.0);
    assert_eq!(host.have("time"), [true, true]);
}

#[test]
fn the_wheel_scrolls_the_page_only_beside_a_widget() {
    let mut host = Host::new([(); 2].map(|()| Figure::from_data("flame", &trace(), &[]).unwrap()));
    host.point_at(AREAS[0].center());
    host.turn_wheel(-2.0);
    assert_eq!(host.scrolled, 0.0);
    host.point_at(pos2(5.0, 5.0));
    host.turn_wheel(-2.0);
    assert!(host.scrolled > 0.0);
}
