//! Text on the system's clipboard.
//!
//! egui-winit has a clipboard too, but that one brings an image library, and on Wayland it would swallow dropped files.

#[cfg(target_os = "linux")]
use super::wayland::DataDevice;
#[cfg(target_os = "linux")]
use arboard::{GetExtLinux, LinuxClipboardKind, SetExtLinux};
use egui::{Event, Key, Modifiers, OutputCommand};
use winit::event::WindowEvent;
use winit::event_loop::OwnedDisplayHandle;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

pub(super) enum Clipboard {
    #[cfg(target_os = "linux")]
    Wayland(DataDevice),
    /// X11, Windows or macOS.
    Other(arboard::Clipboard),
}

impl Clipboard {
    /// On Wayland, files are dropped through the clipboard's device, and `report_drag` gets those events.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables, reason = "there is no Wayland"))]
    pub fn connect(
        display: OwnedDisplayHandle,
        report_drag: impl Fn(Vec<WindowEvent>) + Send + 'static,
    ) -> Option<Self> {
        #[cfg(target_os = "linux")]
        if let Some(device) = DataDevice::connect(display, report_drag) {
            return Some(Self::Wayland(device));
        }
        arboard::Clipboard::new()
            .inspect_err(|error| log::warn!("there is no clipboard: {error}"))
            .ok()
            .map(Self::Other)
    }

    /// Turns the keys that cut, copy and paste into the events that text boxes act on.
    pub fn translate(&mut self, events: &mut Vec<Event>) {
        for event in std::mem::take(events) {
            match event {
                Event::Key { key, pressed: true, modifiers, .. } => events.push(match shortcut(key, modifiers) {
                    Some(Shortcut::Cut) => Event::Cut,
                    Some(Shortcut::Copy) => Event::Copy,
                    Some(Shortcut::Paste) => Event::Paste(logged(self.paste()).replace("\r\n", "\n")),
                    None => event,
                }),
                #[cfg(target_os = "linux")]
                Event::PointerButton { button: egui::PointerButton::Middle, pressed: true, pos, .. } => {
                    events.push(event);
                    if let Self::Other(x11) = self
                        && let Ok(text) = x11.get().clipboard(LinuxClipboardKind::Primary).text()
                    {
                        events.push(Event::MiddleClickPaste { pos, text });
                    }
                }
                _ => events.push(event),
            }
        }
    }

    /// Copies what a frame has asked to copy.
    pub fn carry_out(&mut self, commands: &[OutputCommand]) {
        for command in commands {
            logged(match (&mut *self, command) {
                #[cfg(target_os = "linux")]
                (Self::Wayland(device), OutputCommand::CopyText(text)) => device.copy(text.clone()).map_err(Into::into),
                (Self::Other(clipboard), OutputCommand::CopyText(text)) => clipboard.set_text(text).map_err(Into::into),
                #[cfg(target_os = "linux")]
                (Self::Other(x11), OutputCommand::TextSelectionSettled(text)) => {
                    x11.set().clipboard(LinuxClipboardKind::Primary).text(text).map_err(Into::into)
                }
                _ => Ok(()),
            });
        }
    }

    fn paste(&mut self) -> Outcome<String> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Wayland(device) => Ok(device.paste()?),
            Self::Other(clipboard) => Ok(clipboard.get_text()?),
        }
    }
}

fn logged<T: Default>(outcome: Outcome<T>) -> T {
    outcome.inspect_err(|error| log::warn!("the clipboard failed: {error}")).unwrap_or_default()
}

enum Shortcut {
    Cut,
    Copy,
    Paste,
}

fn shortcut(key: Key, modifiers: Modifiers) -> Option<Shortcut> {
    match key {
        Key::Cut => Some(Shortcut::Cut),
        Key::Copy => Some(Shortcut::Copy),
        Key::Paste => Some(Shortcut::Paste),
        Key::X if modifiers.command_only() => Some(Shortcut::Cut),
        Key::C if modifiers.command_only() => Some(Shortcut::Copy),
        Key::V if modifiers.command_only() => Some(Shortcut::Paste),
        Key::Delete if cfg!(windows) && modifiers.shift => Some(Shortcut::Cut),
        Key::Insert if modifiers.ctrl => Some(Shortcut::Copy),
        Key::Insert if modifiers.shift => Some(Shortcut::Paste),
        _ => None,
    }
}
