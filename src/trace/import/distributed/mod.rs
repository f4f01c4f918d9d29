//! Distributed traces, in which each span names its parent and its service: OTLP JSON and Jaeger JSON.
//!
//! Both are decoded into `RemoteSpan`s. Parents are looked up once all spans are read, since a child may come first.

pub(super) mod jaeger;
pub(super) mod otlp;
mod spans;
#[cfg(test)]
mod tests;
