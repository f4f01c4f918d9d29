//! Opens a device, and turns the device's faults into errors where wgpu would panic.

use super::timer::Timer;
use crate::error::{Error, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;
use wgpu::{BufferSize, BufferUsages, ErrorFilter};

/// A lost device can hang a wait for ever. A software adapter on a busy machine can take many seconds.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

const REMEDY: &str = "Install a Vulkan driver. On Debian or Ubuntu, `apt install mesa-vulkan-drivers` gives one that \
                      needs no GPU. If WGPU_BACKEND is set, unset it.";

/// Cheap to clone, and usable from any thread.
#[derive(Clone)]
pub(crate) struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    /// For egui and the surface. Views write and submit through the methods of `Gpu`, which count bytes and time.
    pub queue: wgpu::Queue,
    /// Whether the device is another program's, and so has none of our handlers.
    is_borrowed: bool,
    first_fault: Arc<OnceLock<String>>,
    uploaded_bytes: Arc<AtomicU64>,
    /// Present while the GPU's time is being measured.
    timer: Arc<Mutex<Option<Timer>>>,
}

impl Gpu {
    pub(super) fn open_on(adapter: wgpu::Adapter) -> Result<Self> {
        let name = adapter.get_info().name;
        if !adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS) {
            return Err(Error::system(format!("{name} has no compute shaders, which Tracescape needs")).remedy(REMEDY));
        }
        let required_limits = wgpu::Limits::downlevel_defaults().using_resolution(adapter.limits());
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let descriptor = wgpu::DeviceDescriptor { required_limits, required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| Error::system(format!("{name} cannot be used: {error}")).remedy(REMEDY))?;

        log::info!("drawing on {name} through {}", adapter.get_info().backend);
        log::debug!("{:?}, {:?}", adapter.get_downlevel_capabilities(), adapter.limits());

        let first_fault = Arc::new(OnceLock::new());
        let on_error = first_fault.clone();
        let on_loss = first_fault.clone();
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| note_fault(&on_error, error.to_string())));
        device.set_device_lost_callback(move |_, why| _ = on_loss.set(format!("the device was lost {why}")));
        Ok(Self { first_fault, is_borrowed: false, ..Self::borrow(&adapter, &device, &queue)? })
    }

    /// Another program's device. Work on it belongs in `catching_faults`.
    pub fn borrow(adapter: &wgpu::Adapter, device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self> {
        if !adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::COMPUTE_SHADERS) {
            let cause = format!("{} has no compute shaders, which Tracescape needs", adapter.get_info().name);
            return Err(Error::system(cause).remedy("Choose another adapter."));
        }
        let mut shortfall = None;
        wgpu::Limits::downlevel_defaults().check_limits_with_fail_fn(&device.limits(), true, |limit, needed, found| {
            shortfall = Some(format!("the device's limit {limit} is {found}, but Tracescape needs {needed}"));
        });
        if let Some(cause) = shortfall {
            return Err(Error::system(cause).remedy("Request the device with at least Limits::downlevel_defaults()."));
        }
        Ok(Self {
            adapter: adapter.clone(),
            device: device.clone(),
            queue: queue.clone(),
            is_borrowed: true,
            first_fault: Arc::default(),
            uploaded_bytes: Arc::default(),
            timer: Arc::default(),
        })
    }

    /// Whether one is a clone of the other. wgpu's own comparison confuses the devices of different instances.
    pub fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.first_fault, &other.first_fault)
    }

    pub fn missing() -> Error {
        Error::system("no graphics adapter was found").remedy(REMEDY)
    }

    pub fn name(&self) -> String {
        let info = self.adapter.get_info();
        format!("{} ({}{})", info.name, info.backend, if self.is_software() { ", software" } else { "" })
    }

    pub fn is_software(&self) -> bool {
        self.adapter.get_info().device_type == wgpu::DeviceType::Cpu
    }

    pub fn largest_texture_side(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Fails if any call so far has failed, or the device is lost.
    pub fn check(&self) -> Result<()> {
        match self.first_fault.get() {
            None => Ok(()),
            Some(fault) => Err(Error::system(format!("the GPU failed: {}", fault.trim())).remedy(
                "Try again, with a smaller --size if it repeats. `tracescape doctor --self-test` tests the adapter.",
            )),
        }
    }

    pub fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    /// Records commands and submits them.
    pub fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) -> wgpu::SubmissionIndex {
        let mut encoder = self.encoder();
        record(&mut encoder);
        self.submit_recorded(encoder)
    }

    pub fn submit_recorded(&self, encoder: wgpu::CommandEncoder) -> wgpu::SubmissionIndex {
        let commands = encoder.finish();
        let timestamps = self.timer().as_mut().map(|timer| [(); 2].map(|()| timer.timestamp(&self.device)));
        match timestamps {
            Some([before, after]) => self.queue.submit([before, commands, after]),
            None => self.queue.submit([commands]),
        }
    }

    pub(super) fn timer(&self) -> MutexGuard<'_, Option<Timer>> {
        self.timer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All bytes written to buffers and textures so far, through any clone.
    pub fn uploaded_bytes(&self) -> u64 {
        self.uploaded_bytes.load(Relaxed)
    }

    /// For code that writes through `queue` itself.
    pub fn count_upload(&self, bytes: usize) {
        self.uploaded_bytes.fetch_add(bytes as u64, Relaxed);
    }

    /// Blocks until everything submitted is done.
    pub fn wait(&self) -> Result<()> {
        self.wait_for(None)
    }

    pub fn wait_for(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.check()?;
        let waited = self.device.poll(wgpu::PollType::Wait { submission_index, timeout: Some(LONGEST_WAIT) });
        self.check()?;
        waited.map(drop).map_err(|error| Error::system(format!("the GPU does not answer: {error}")))
    }

    /// One device for all tests. Without an adapter they fail.
    #[cfg(test)]
    pub fn for_tests() -> Self {
        static SHARED: OnceLock<Gpu> = OnceLock::new();
        SHARED.get_or_init(|| Self::open().expect("GPU tests need an adapter")).clone()
    }
}

/// The user is told of the first fault, which as a rule causes the others. The log has them all.
fn note_fault(first_fault: &OnceLock<String>, fault: String) {
    log::error!("{fault}");
    _ = first_fault.set(fault);
}

/// Work on a device that another program owns, and whose handlers for errors and loss must stay in place.
impl Gpu {
    /// Runs `work`, and turns the faults that it causes on this thread into an error. On a device of our own, the
    /// handlers do that already.
    pub fn catching_faults<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        if !self.is_borrowed {
            return work();
        }
        let filters = [ErrorFilter::Internal, ErrorFilter::OutOfMemory, ErrorFilter::Validation];
        let scopes = filters.map(|filter| self.device.push_error_scope(filter));
        let outcome = self.check_alive().and_then(|()| work());
        let faults: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match faults.first() {
            None => outcome,
            Some(fault) => Err(Error::system(format!("the GPU failed: {}", fault.to_string().trim()))),
        }
    }

    /// wgpu tells only the owner's handler that a device is lost, and egui's renderer panics on such a device. A
    /// write that is refused gives the loss away.
    fn check_alive(&self) -> Result<()> {
        const PROBE_BYTES: BufferSize = BufferSize::new(wgpu::COPY_BUFFER_ALIGNMENT).unwrap();
        let probe = self.buffer("probe", PROBE_BYTES.get(), BufferUsages::empty());
        let lost = || Error::system("the device is lost").remedy("Open a new device, and draw on that.");
        self.queue.write_buffer_with(&probe, 0, PROBE_BYTES).map(drop).ok_or_else(lost)
    }
}
