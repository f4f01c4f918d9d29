//! Work on a device that another program owns, and whose handlers for errors and loss must stay in place.

use super::Gpu;
use crate::error::{Error, Result};
use wgpu::{BufferSize, BufferUsages, ErrorFilter};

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
