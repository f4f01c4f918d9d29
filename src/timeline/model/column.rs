//! A long run of plain values, in memory or in a mapped pack.

use bytemuck::Pod;
use std::ops::Deref;

pub(crate) enum Column<T> {
    Owned(Vec<T>),
    /// Aligned for `T`, and a whole number of them long.
    Mapped(bytes::Bytes),
}

impl<T: Pod> Deref for Column<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Owned(values) => values,
            Self::Mapped(bytes) if bytes.is_empty() => &[],
            Self::Mapped(bytes) => bytemuck::cast_slice(bytes),
        }
    }
}

impl<T> From<Vec<T>> for Column<T> {
    fn from(values: Vec<T>) -> Self {
        Self::Owned(values)
    }
}
