//! Measures the GPU's own time with a timestamp before and after each submission.
//!
//! One pair of timestamps around a whole frame would also count the time in which the GPU waits for the CPU.

use std::time::Duration;

/// Submissions beyond half this many in one measurement make it fail. A frame has a handful.
const MOST_TIMESTAMPS: u32 = 2048;

pub(super) struct Timer {
    queries: wgpu::QuerySet,
    /// It goes on counting when `queries` is full.
    written: u32,
}

impl Timer {
    pub const BUFFER_BYTES: u64 = MOST_TIMESTAMPS as u64 * wgpu::QUERY_SIZE as u64;

    /// None if the device has no timestamp queries.
    pub fn new(device: &wgpu::Device) -> Option<Self> {
        let descriptor =
            wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: MOST_TIMESTAMPS };
        let is_supported = device.features().contains(wgpu::Features::TIMESTAMP_QUERY);
        is_supported.then(|| Self { queries: device.create_query_set(&descriptor), written: 0 })
    }

    /// Commands that write the next timestamp. They are an empty pass, since not every adapter has timestamps
    /// outside passes.
    pub fn timestamp(&mut self, device: &wgpu::Device) -> wgpu::CommandBuffer {
        let mut encoder = device.create_command_encoder(&Default::default());
        if self.written < MOST_TIMESTAMPS {
            let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                query_set: &self.queries,
                beginning_of_pass_write_index: None,
                end_of_pass_write_index: Some(self.written),
            });
            encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        }
        self.written += 1;
        encoder.finish()
    }

    /// Copies the timestamps into `buffer`.
    pub fn resolve(&self, encoder: &mut wgpu::CommandEncoder, buffer: &wgpu::Buffer) {
        encoder.resolve_query_set(&self.queries, 0..self.written.min(MOST_TIMESTAMPS), buffer, 0);
    }

    /// The sum over all submissions, from the bytes that `resolve` wrote. None if some were not timed.
    pub fn total(&self, resolved: &[u8], nanoseconds_per_tick: f32) -> Option<Duration> {
        let ticks: Vec<u64> = resolved.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        let (pairs, _) = ticks.get(..self.written as usize)?.as_chunks();
        let total: u64 = pairs.iter().map(|&[before, after]| after.saturating_sub(before)).sum();
        Some(Duration::from_nanos((total as f64 * f64::from(nanoseconds_per_tick)) as u64))
    }
}
