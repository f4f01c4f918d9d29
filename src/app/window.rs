//! The event loop. It draws only when something asks for a frame, so an idle window sleeps.

use super::clipboard::Clipboard;
use super::shell::{App, LeaveRequest};
use super::surface::Screen;
use crate::canvas;
use crate::error::{Error, Result};
use crate::export::Document;
use std::io::Write;
use std::sync::Arc;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::dpi::LogicalSize;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::window::{Window, WindowId};

const USUAL_SIZE: LogicalSize<f64> = LogicalSize::new(1360.0, 820.0);
const SMALLEST_SIZE: LogicalSize<f64> = LogicalSize::new(560.0, 360.0);
const WITHOUT_WINDOW: &str = "To draw without a window, add `-o picture.png`.";

/// The display that the environment names. Systems other than X11 and Wayland always have one.
pub(crate) fn named_display() -> Option<String> {
    if cfg!(any(windows, target_os = "macos")) {
        return Some("the desktop".to_owned());
    }
    ["WAYLAND_DISPLAY", "WAYLAND_SOCKET", "DISPLAY"].into_iter().find_map(|name| {
        std::env::var(name).ok().filter(|value| !value.is_empty()).map(|value| format!("{name}={value}"))
    })
}

/// A connection to the display. A process can make only one.
pub(crate) struct Desktop(EventLoop<Message>);

/// What other threads tell the event loop.
enum Message {
    RepaintAt(Instant),
    /// They are handled at once, so that files which are dropped together are opened together.
    Drag(Vec<WindowEvent>),
}

impl Desktop {
    /// None if there is no display, or it cannot be reached.
    pub fn connect() -> Result<Option<Self>> {
        if named_display().is_none() {
            return Ok(None);
        }
        let mut builder = EventLoop::with_user_event();
        // The Quit of winit's menu ends the process at once. Without it, Cmd+Q reaches us as a key, and we can ask.
        #[cfg(target_os = "macos")]
        winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(&mut builder, false);
        let connected = without_panic(|| builder.build())?;
        Ok(connected.inspect_err(|error| log::warn!("the display cannot be reached: {error}")).ok().map(Self))
    }

    /// Shows `document` until the window is closed.
    pub fn show(self, document: Document) -> Result<()> {
        let context = canvas::new_context();
        let proxy = self.0.create_proxy();
        let ui_thread = std::thread::current().id();
        // Requests made during a frame arrive with its output.
        context.set_request_repaint_callback(move |request| {
            if std::thread::current().id() != ui_thread
                && let Some(at) = Instant::now().checked_add(request.delay)
            {
                _ = proxy.send_event(Message::RepaintAt(at));
            }
        });
        let app = App::new(&context, document);
        let mut handler =
            Handler { app, context, proxy: self.0.create_proxy(), open: None, next_frame: None, failure: None };
        let ran = self.0.run_app(&mut handler).map_err(|error| Error::system(format!("the window failed: {error}")));
        let Handler { app, failure, .. } = handler;
        app.finish(failure.or(ran.err()))
    }
}

/// winit panics when it cannot load a keyboard library (winit#1760).
fn without_panic<T>(connect: impl FnOnce() -> T) -> Result<T> {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(connect));
    std::panic::set_hook(usual_hook);
    outcome.map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
        Error::system(format!("a window cannot be opened: {}", cause.unwrap_or("a system library is missing")))
            .remedy("On Debian or Ubuntu, run `apt install libxkbcommon-x11-0`.")
    })
}

struct Handler {
    app: App,
    context: egui::Context,
    proxy: EventLoopProxy<Message>,
    open: Option<Open>,
    next_frame: Option<Instant>,
    failure: Option<Error>,
}

struct Open {
    screen: Screen,
    input: egui_winit::State,
    clipboard: Option<Clipboard>,
    window: Arc<Window>,
    title: String,
}

impl Handler {
    fn open_window(&self, event_loop: &ActiveEventLoop) -> Result<Open> {
        let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
        let room = monitor.map(|monitor| monitor.size().to_logical::<f64>(monitor.scale_factor()));
        let room = room.filter(|room| room.width >= SMALLEST_SIZE.width).unwrap_or(USUAL_SIZE);
        let size = LogicalSize::new(USUAL_SIZE.width.min(room.width), USUAL_SIZE.height.min(room.height));
        let title = self.app.title();
        let attributes =
            Window::default_attributes().with_title(&title).with_inner_size(size).with_min_inner_size(SMALLEST_SIZE);
        // By this name, a desktop groups the program's windows and finds its icon. X11 takes it too.
        #[cfg(target_os = "linux")]
        let attributes =
            winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "tracescape", "tracescape");
        let window = event_loop.create_window(attributes).map(Arc::new);
        let window = window
            .map_err(|error| Error::system(format!("a window cannot be opened: {error}")).remedy(WITHOUT_WINDOW))?;
        let screen = Screen::new(&window, event_loop.owned_display_handle())?;
        let mut input = egui_winit::State::new(
            self.context.clone(),
            egui::ViewportId::ROOT,
            event_loop,
            Some(window.scale_factor() as f32),
            None,
            Some(screen.gpu.largest_texture_side().min(4096) as usize),
        );
        input.set_clipboard_shortcuts(false);
        let proxy = self.proxy.clone();
        let report_drag = move |events| _ = proxy.send_event(Message::Drag(events));
        let clipboard = Clipboard::connect(event_loop.owned_display_handle(), report_drag);
        window.request_redraw();
        Ok(Open { screen, input, clipboard, window, title })
    }

    fn frame(&mut self) -> Result<()> {
        let Some(Open { screen, input, clipboard, window, title }) = &mut self.open else { return Ok(()) };
        let Some(target) = screen.acquire()? else { return Ok(()) };
        let began = Instant::now();
        let mut raw_input = input.take_egui_input(window);
        if let Some(clipboard) = clipboard {
            clipboard.translate(&mut raw_input.events);
        }
        let mut output = self.context.run_ui(raw_input, |ui| self.app.frame(ui, screen));
        screen.present(target, &self.context, &mut output, self.app.background())?;
        self.app.frame_times.record(began.elapsed());

        if let Some(clipboard) = clipboard {
            clipboard.carry_out(&output.platform_output.commands);
        }
        input.handle_platform_output(window, output.platform_output);
        let delay = output.viewport_output.get(&egui::ViewportId::ROOT).map_or(Duration::MAX, |own| own.repaint_delay);
        self.next_frame = Instant::now().checked_add(delay);
        if *title != self.app.title() {
            *title = self.app.title();
            window.set_title(title);
        }
        Ok(())
    }
}

impl ApplicationHandler<Message> for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.open.is_none() {
            match self.open_window(event_loop) {
                Ok(open) => self.open = Some(open),
                Err(error) => self.failure = Some(error),
            }
        }
    }

    fn user_event(&mut self, event_loop: &ActiveEventLoop, message: Message) {
        match message {
            Message::RepaintAt(at) => self.next_frame = Some(self.next_frame.map_or(at, |next| next.min(at))),
            Message::Drag(events) => {
                let Some(window) = self.open.as_ref().map(|open| open.window.id()) else { return };
                for event in events {
                    self.window_event(event_loop, window, event);
                }
            }
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(open) = self.open.as_mut().filter(|_| self.failure.is_none() && !self.app.is_closed()) else { return };
        match event {
            WindowEvent::RedrawRequested => self.failure = self.frame().err(),
            WindowEvent::CloseRequested => {
                self.app.leave(LeaveRequest::Close);
                // If there is a question, it must be seen.
                open.window.set_minimized(false);
                open.window.request_redraw();
            }
            WindowEvent::Destroyed => self.app.close(),
            event => {
                if open.input.on_window_event(&open.window, &event).repaint {
                    open.window.request_redraw();
                }
            }
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.failure.is_some() || self.app.is_closed() {
            return event_loop.exit();
        }
        if let Some(open) = &self.open
            && self.next_frame.take_if(|at| *at <= Instant::now()).is_some()
        {
            open.window.request_redraw();
        }
        event_loop.set_control_flow(self.next_frame.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // Quit in the Dock's menu and logging out cannot be refused, and the process ends when this call returns.
        if cfg!(target_os = "macos") && self.failure.is_none() && !self.app.is_closed() {
            for saved in self.app.keep_unsaved_work("".as_ref()) {
                _ = match saved {
                    Ok(path) => writeln!(std::io::stderr(), "Unsaved work was written to {}", path.display()),
                    Err(error) => writeln!(std::io::stderr(), "error: {error}"),
                };
            }
        }
        // The clipboard and the surface must go while the display is still connected.
        self.open = None;
    }
}
