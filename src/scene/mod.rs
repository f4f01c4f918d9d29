//! The 3D scene graph: nodes with transforms and visibility, instanced solids, arrows between them, and a camera.
//!
//! Nothing is tessellated and there is no depth buffer. Each solid and each piece of an arrow becomes a mark: one
//! triangle in which the shader traces the true outline. Marks are drawn from back to front, which gives smooth edges
//! and transparency without multisampling, at a fraction of the triangles that meshes would take.

mod bounds;
mod camera;
mod coarse;
mod curves;
mod graph;
mod marks;
mod pipeline;
mod renderer;
mod shapes;

pub(crate) use bounds::Bounds;
pub(crate) use camera::{Aim, Camera, Projected};
pub(crate) use curves::{Reach, bounds_with_curves, route};
pub(crate) use graph::{Link, Node, Placed, Pose, Scene, Solid};
pub(crate) use marks::{Guide, Material, Paint};
pub(crate) use renderer::{Effort, Renderer, SceneView};
pub(crate) use shapes::Shape;
