//! Numbers that name the parts of a trace. Each has a type of its own, so that they cannot be mixed up.

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

/// Every element has a 32-bit id.
pub(crate) const ELEMENT_LIMIT: usize = u32::MAX as usize - 1;

macro_rules! id {
    ($(#[$documentation:meta])* $name:ident) => {
        $(#[$documentation])*
        #[repr(transparent)]
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Pod, Zeroable, Serialize, Deserialize)]
        pub(crate) struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id! {
    /// An element's number in the order of the input, from 0. It differs from its *position*, which is where it is stored.
    ElementId
}
id! {
    /// A track's place in `Tracks`.
    TrackId
}
id! {
    /// A call stack in a `StackTable`.
    StackId
}
