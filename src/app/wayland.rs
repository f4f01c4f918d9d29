//! Dropped files and the clipboard on Wayland. winit 0.30 has neither (winit#1881).
//!
//! Both arrive through a "data device". GNOME and Weston tell only one of a program's data devices about a drag, so a
//! clipboard library with a device of its own beside ours would swallow drops. This one device therefore does both.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;
use wayland_client::backend::Backend;
use wayland_client::globals::{GlobalListContents, registry_queue_init};
use wayland_client::protocol::wl_callback::{self, WlCallback};
use wayland_client::protocol::wl_data_device::{self, WlDataDevice};
use wayland_client::protocol::wl_data_device_manager::{DndAction, WlDataDeviceManager};
use wayland_client::protocol::wl_data_offer::{self, WlDataOffer};
use wayland_client::protocol::wl_data_source::{self, WlDataSource};
use wayland_client::protocol::wl_keyboard::{self, WlKeyboard};
use wayland_client::protocol::wl_pointer::{self, WlPointer};
use wayland_client::protocol::wl_registry::{self, WlRegistry};
use wayland_client::protocol::wl_seat::{self, Capability, WlSeat};
use wayland_client::{Connection, Dispatch, Proxy, QueueHandle, WEnum, delegate_noop, event_created_child};
use winit::event::WindowEvent;
use winit::event_loop::OwnedDisplayHandle;
use winit::raw_window_handle::{HasDisplayHandle, RawDisplayHandle};

const FILE_LIST: &str = "text/uri-list";
/// Best first.
const TEXT_TYPES: [&str; 3] = ["text/plain;charset=utf-8", "UTF8_STRING", "text/plain"];
/// A program that offers data and then hangs must not take the window with it.
const LONGEST_WAIT: Duration = Duration::from_secs(3);
const MOST_BYTES: u64 = 16 << 20;

type Queue = QueueHandle<Listener>;

pub(super) struct DataDevice {
    manager: WlDataDeviceManager,
    device: WlDataDevice,
    shared: Arc<Shared>,
    queue: Queue,
    listener: Option<JoinHandle<()>>,
    connection: Connection,
    /// It keeps winit's connection open, so it is dropped last.
    _display: OwnedDisplayHandle,
}

#[derive(Default)]
struct Shared {
    /// The number of the user's last input, without which the compositor lets nobody copy.
    input_serial: AtomicU32,
    clipboard: Mutex<Option<WlDataOffer>>,
}

/// Handles the compositor's events on a thread of its own, since winit's loop wakes only for its own objects.
struct Listener {
    shared: Arc<Shared>,
    report: Box<dyn Fn(Vec<WindowEvent>) + Send>,
    dragged: Option<WlDataOffer>,
    keyboard: Option<WlKeyboard>,
    pointer: Option<WlPointer>,
    is_stopped: bool,
}

/// What is known of the data that another program offers.
#[derive(Default)]
struct Offered {
    types: Mutex<Vec<String>>,
    is_copy_agreed: AtomicBool,
}

impl DataDevice {
    /// `report` gets the events that winit gives for a drag elsewhere. None on X11, or with no keyboard or pointer.
    pub fn connect(display: OwnedDisplayHandle, report: impl Fn(Vec<WindowEvent>) + Send + 'static) -> Option<Self> {
        let RawDisplayHandle::Wayland(raw) = display.display_handle().ok()?.as_raw() else { return None };
        // SAFETY: `display` keeps the pointer valid, and outlives the connection and the thread that shares it.
        let connection =
            Connection::from_backend(unsafe { Backend::from_foreign_display(raw.display.as_ptr().cast()) });
        let (globals, mut events) = registry_queue_init(&connection).ok()?;
        let queue = events.handle();
        let lacks = |error: &_| log::warn!("the compositor offers no clipboard and no drops: {error}");
        let manager: WlDataDeviceManager = globals.bind(&queue, 3..=3, ()).inspect_err(lacks).ok()?;
        let seat: WlSeat = globals.bind(&queue, 3..=5, ()).inspect_err(lacks).ok()?;
        let device = manager.get_data_device(&seat, &queue, ());
        let shared = Arc::<Shared>::default();
        let mut listener = Listener {
            shared: shared.clone(),
            report: Box::new(report),
            dragged: None,
            keyboard: None,
            pointer: None,
            is_stopped: false,
        };
        let listen = move || while !listener.is_stopped && events.blocking_dispatch(&mut listener).is_ok() {};
        let listener = Some(std::thread::spawn(listen));
        Some(Self { manager, device, shared, queue, listener, connection, _display: display })
    }

    pub fn copy(&self, text: String) -> io::Result<()> {
        let source = self.manager.create_data_source(&self.queue, text);
        for mime_type in TEXT_TYPES {
            source.offer(mime_type.to_owned());
        }
        self.device.set_selection(Some(&source), self.shared.input_serial.load(Relaxed));
        self.connection.flush().map_err(io::Error::other)
    }

    /// Empty if the clipboard holds no text.
    pub fn paste(&self) -> io::Result<String> {
        let Some(offer) = lock(&self.shared.clipboard).clone() else { return Ok(String::new()) };
        let Some(mime_type) = TEXT_TYPES.into_iter().find(|mime_type| has_type(&offer, mime_type)) else {
            return Ok(String::new());
        };
        Ok(String::from_utf8_lossy(&receive(&self.connection, &offer, mime_type)?).into_owned())
    }
}

impl Drop for DataDevice {
    fn drop(&mut self) {
        self.device.release();
        // The answer wakes the listener and stops it. So does a broken connection.
        self.connection.display().sync(&self.queue, ());
        _ = self.connection.flush();
        _ = self.listener.take().map(JoinHandle::join);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn has_type(offer: &WlDataOffer, wanted: &str) -> bool {
    offer.data::<Offered>().is_some_and(|offered| lock(&offered.types).iter().any(|own| own == wanted))
}

fn receive(connection: &Connection, offer: &WlDataOffer, mime_type: &str) -> io::Result<Vec<u8>> {
    // Unlike a pipe, a socket can be read with a time limit.
    let (ours, theirs) = UnixStream::pair()?;
    ours.set_read_timeout(Some(LONGEST_WAIT))?;
    offer.receive(mime_type.to_owned(), theirs.as_fd());
    connection.flush().map_err(io::Error::other)?;
    drop(theirs);
    let mut bytes = Vec::new();
    ours.take(MOST_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The paths in a `text/uri-list` (RFC 2483). Any other address stays as it is, so that an error can name it.
fn paths_in(list: &[u8]) -> Vec<PathBuf> {
    let lines = list.split(|&byte| byte == b'\n' || byte == 0).map(<[u8]>::trim_ascii);
    let path = |address: &[u8]| {
        let local = ["file://localhost", "file://", "file:"]
            .into_iter()
            .find_map(|start| address.strip_prefix(start.as_bytes()));
        match local.filter(|path| path.starts_with(b"/")) {
            Some(encoded) => percent_encoding::percent_decode(encoded).collect(),
            None => address.to_vec(),
        }
    };
    let addresses = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    addresses.map(|address| OsString::from_vec(path(address)).into()).collect()
}

impl Listener {
    fn take_drop(&mut self, connection: &Connection) {
        let Some(offer) = self.dragged.take() else { return };
        let list = receive(connection, &offer, FILE_LIST).inspect_err(|error| log::warn!("a drop failed: {error}"));
        // To finish without an agreed action would be an error of protocol, which ends the connection.
        if offer.data::<Offered>().is_some_and(|offered| offered.is_copy_agreed.load(Relaxed)) {
            offer.finish();
        }
        offer.destroy();
        let dropped = paths_in(&list.unwrap_or_default()).into_iter().map(WindowEvent::DroppedFile);
        (self.report)(dropped.chain([WindowEvent::HoveredFileCancelled]).collect());
    }
}

impl Dispatch<WlDataDevice, ()> for Listener {
    fn event(this: &mut Self, _: &WlDataDevice, event: wl_data_device::Event, (): &(), via: &Connection, _: &Queue) {
        match event {
            wl_data_device::Event::Enter { serial, id: Some(offer), .. } if has_type(&offer, FILE_LIST) => {
                offer.accept(serial, Some(FILE_LIST.to_owned()));
                // After a move, a file manager would delete the file.
                offer.set_actions(DndAction::Copy, DndAction::Copy);
                this.dragged = Some(offer);
                (this.report)(vec![WindowEvent::HoveredFile(PathBuf::new())]);
            }
            wl_data_device::Event::Enter { id: Some(offer), .. } => offer.destroy(),
            wl_data_device::Event::Leave => {
                this.dragged.take().inspect(WlDataOffer::destroy);
                (this.report)(vec![WindowEvent::HoveredFileCancelled]);
            }
            wl_data_device::Event::Drop => this.take_drop(via),
            wl_data_device::Event::Selection { id } => {
                std::mem::replace(&mut *lock(&this.shared.clipboard), id).inspect(WlDataOffer::destroy);
            }
            _ => {}
        }
    }

    event_created_child!(Listener, WlDataDevice, [wl_data_device::EVT_DATA_OFFER_OPCODE => (WlDataOffer, Offered::default())]);
}

impl Dispatch<WlDataOffer, Offered> for Listener {
    fn event(_: &mut Self, _: &WlDataOffer, event: wl_data_offer::Event, offered: &Offered, _: &Connection, _: &Queue) {
        match event {
            wl_data_offer::Event::Offer { mime_type } => lock(&offered.types).push(mime_type),
            wl_data_offer::Event::Action { dnd_action } => {
                offered.is_copy_agreed.store(dnd_action == WEnum::Value(DndAction::Copy), Relaxed);
            }
            _ => {}
        }
    }
}

/// Serves the text that was copied here.
impl Dispatch<WlDataSource, String> for Listener {
    fn event(
        _: &mut Self,
        source: &WlDataSource,
        event: wl_data_source::Event,
        text: &String,
        _: &Connection,
        _: &Queue,
    ) {
        match event {
            wl_data_source::Event::Send { fd, .. } => {
                // The reader may take its time.
                let text = text.clone();
                std::thread::spawn(move || std::fs::File::from(fd).write_all(text.as_bytes()));
            }
            wl_data_source::Event::Cancelled => source.destroy(),
            _ => {}
        }
    }
}

/// The keyboard and the pointer are watched only for the numbers of their events.
impl Dispatch<WlSeat, ()> for Listener {
    fn event(this: &mut Self, seat: &WlSeat, event: wl_seat::Event, (): &(), _: &Connection, queue: &Queue) {
        let wl_seat::Event::Capabilities { capabilities: WEnum::Value(present) } = event else { return };
        this.keyboard.take().inspect(WlKeyboard::release);
        this.pointer.take().inspect(WlPointer::release);
        this.keyboard = present.contains(Capability::Keyboard).then(|| seat.get_keyboard(queue, ()));
        this.pointer = present.contains(Capability::Pointer).then(|| seat.get_pointer(queue, ()));
    }
}

impl Dispatch<WlKeyboard, ()> for Listener {
    fn event(this: &mut Self, _: &WlKeyboard, event: wl_keyboard::Event, (): &(), _: &Connection, _: &Queue) {
        if let wl_keyboard::Event::Enter { serial, .. } | wl_keyboard::Event::Key { serial, .. } = event {
            this.shared.input_serial.store(serial, Relaxed);
        }
    }
}

impl Dispatch<WlPointer, ()> for Listener {
    fn event(this: &mut Self, _: &WlPointer, event: wl_pointer::Event, (): &(), _: &Connection, _: &Queue) {
        if let wl_pointer::Event::Button { serial, .. } = event {
            this.shared.input_serial.store(serial, Relaxed);
        }
    }
}

impl Dispatch<WlCallback, ()> for Listener {
    fn event(this: &mut Self, _: &WlCallback, _: wl_callback::Event, (): &(), _: &Connection, _: &Queue) {
        this.is_stopped = true;
    }
}

impl Dispatch<WlRegistry, GlobalListContents> for Listener {
    fn event(_: &mut Self, _: &WlRegistry, _: wl_registry::Event, _: &GlobalListContents, _: &Connection, _: &Queue) {}
}

delegate_noop!(Listener: WlDataDeviceManager);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_of_addresses_gives_paths() {
        let list = b"# dragged\r\nfile:///runs/a%20b%23.json\r\nfile://localhost/%FF\nfile:/old\r\nsmb://nas/c%20\r\nfile://nas/d\r\n\0";
        let wanted: [&[u8]; 5] = [b"/runs/a b#.json", b"/\xff", b"/old", b"smb://nas/c%20", b"file://nas/d"];
        assert_eq!(paths_in(list), wanted.map(|bytes| PathBuf::from(OsString::from_vec(bytes.to_vec()))));
    }
}
