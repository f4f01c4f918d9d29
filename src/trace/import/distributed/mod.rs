//! Distributed traces, in which each span names its parent and its service: OTLP JSON and Jaeger JSON.

pub(super) mod jaeger;
pub(super) mod otlp;
mod spans;
#[cfg(test)]
mod tests;
