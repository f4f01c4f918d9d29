//! All that a view file holds: one or more scenes, which a video plays in order.

use super::SceneSpec;
use crate::catalog::ViewSpec;
use crate::views::{OutputStyle, ViewKind, settings};
use std::path::PathBuf;

#[derive(Clone)]
pub(crate) struct Document {
    /// The one on show. Pictures, tables and facts are of this, and a video takes its size and timing.
    pub scene: SceneSpec,
    pub earlier_scenes: Vec<SceneSpec>,
    pub later_scenes: Vec<SceneSpec>,
    /// The view file that this was read from or last saved to.
    pub file: Option<PathBuf>,
    /// Whether bookmarks or keyframes have been edited since.
    pub unsaved: bool,
}

impl From<SceneSpec> for Document {
    fn from(scene: SceneSpec) -> Self {
        Self { scene, earlier_scenes: Vec::new(), later_scenes: Vec::new(), file: None, unsaved: false }
    }
}

impl Document {
    pub fn new(spec: ViewSpec, style: OutputStyle) -> Self {
        SceneSpec::new(spec, style).into()
    }

    pub fn plain(kind: &'static ViewKind, inputs: Vec<PathBuf>) -> Self {
        Self::new(ViewSpec::new(kind, inputs), settings::defaults())
    }

    pub fn scenes(&self) -> impl Iterator<Item = &SceneSpec> {
        self.earlier_scenes.iter().chain([&self.scene]).chain(&self.later_scenes)
    }

    /// The same with the scene at `index` on show.
    pub fn showing(self, index: usize) -> Self {
        let mut earlier_scenes: Vec<_> = self.scenes().cloned().collect();
        let later_scenes = earlier_scenes.split_off(index + 1);
        Self { scene: earlier_scenes.remove(index), earlier_scenes, later_scenes, ..self }
    }
}
