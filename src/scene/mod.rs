//! The 3D scene graph: nodes with transforms and visibility, instanced solids, arrows between them, and a camera.
//!
//! A [`Scene`] is flattened into a [`Geometry`] and coloured into [`Materials`]. Both stay on the GPU, so a frame uploads
//! only the camera and the guides. Nothing is tessellated or sorted: each solid and each piece of an arrow is one triangle
//! in which the shader traces the true outline, and a depth buffer decides what is in front.

mod camera;
mod cells;
mod frame;
mod geometry;
mod graph;
mod material;
mod occlusion;
mod plan;
mod renderer;
mod routing;
mod shapes;
mod strokes;

pub(crate) use crate::graph::layout::{Bounds, Reach};
pub(crate) use camera::{Camera, OrbitCamera};
pub(crate) use frame::{GuideLine, SceneView};
pub(crate) use geometry::Geometry;
pub(crate) use graph::{Link, Node, Placed, Pose, Scene, Solid};
pub(crate) use material::{Material, Materials, Paint};
pub(crate) use renderer::Renderer;
pub(crate) use routing::{bounds_with_curves, route};
pub(crate) use shapes::Shape;
