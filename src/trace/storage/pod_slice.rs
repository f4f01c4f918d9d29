//! A long run of plain values, in memory or in a mapped pack.

use bytemuck::Pod;
use std::ops::Deref;

pub(crate) enum PodSlice<T> {
    Owned(Vec<T>),
    Mapped(bytes::Bytes),
}

impl<T: Pod> PodSlice<T> {
    /// None unless `bytes` are aligned for `T`, and a whole number of them long.
    pub fn mapped(bytes: bytes::Bytes) -> Option<Self> {
        if bytes.is_empty() {
            return Some(Self::Owned(Vec::new()));
        }
        bytemuck::try_cast_slice::<u8, T>(&bytes).is_ok().then_some(Self::Mapped(bytes))
    }
}

impl<T: Pod> Deref for PodSlice<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

impl<T> From<Vec<T>> for PodSlice<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Owned(values)
    }
}
