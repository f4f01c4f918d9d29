//! What to show and how.

use crate::catalog::{self, Recipe};
use crate::error::Result;
use crate::view::Look;
use std::path::PathBuf;

#[derive(Clone)]
pub(crate) struct Document {
    pub recipe: Recipe,
    pub look: Look,
}

impl Document {
    pub fn new(recipe: Recipe, look: Look) -> Self {
        Self { recipe, look }
    }

    pub fn for_paths(paths: Vec<PathBuf>, look: Look) -> Result<Self> {
        Ok(Self::new(Recipe::new(catalog::kind_for(&paths[0], &Default::default())?, paths), look))
    }
}
