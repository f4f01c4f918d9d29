//! A loaded view with everything that a view file says about it.

use super::Document;
use crate::catalog::Recipe;
use crate::error::Result;
use crate::input::Progress;
use crate::view::{AnyView, Look};

pub struct Figure {
    pub(crate) view: Box<dyn AnyView>,
    pub(crate) title: String,
    /// Its settings are those at loading.
    pub(crate) recipe: Recipe,
    pub(crate) look: Look,
}

impl Figure {
    pub(crate) fn load(Document { recipe, look }: Document, progress: &Progress) -> Result<Self> {
        Ok(Self { view: recipe.load(progress)?, title: recipe.title(), recipe, look })
    }

    pub(crate) fn document(&self) -> Document {
        Document::new(Recipe { settings: self.view.settings(), ..self.recipe.clone() }, self.look.clone())
    }
}
