//! Keeps a slow result in step with the settings, without making the window wait for it.

use super::{Settings, widgets};
use crate::error::{Error, Kind, Result};
use crate::input::{Progress, Task};
use std::sync::Arc;

/// Something worked out from the data and the settings.
pub(crate) trait Derived: Sized + Send + Sync + 'static {
    type Settings: Settings;

    /// Whether both settings give the same result, as when they differ only in the camera.
    fn alike(one: &Self::Settings, other: &Self::Settings) -> bool;

    /// The result for other settings. It may reuse parts of this one.
    fn redone(&self, settings: &Self::Settings, progress: &Progress) -> Result<Self>;
}

pub(crate) struct Worker<D: Derived> {
    pub result: Arc<D>,
    /// The last settings that `result` was right for.
    served: D::Settings,
    job: Option<(D::Settings, Task<D>)>,
    failure: Option<Error>,
}

impl<D: Derived> Worker<D> {
    pub fn new(result: impl Into<Arc<D>>, settings: &D::Settings) -> Self {
        Self { result: result.into(), served: settings.clone(), job: None, failure: None }
    }

    pub fn fork(&self) -> Self {
        Self::new(self.result.clone(), &self.served)
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    /// Brings the result up to date before it returns.
    pub fn finish(&mut self, settings: &D::Settings, progress: &Progress) -> Result<()> {
        self.job = None;
        if !D::alike(&self.served, settings) {
            self.result = Arc::new(self.result.redone(settings, progress)?);
        }
        self.served = settings.clone();
        Ok(())
    }

    /// For every frame of the window. Returns the old result when a new one arrives. Settings that fail are taken back.
    pub fn follow(&mut self, settings: &mut D::Settings, context: &egui::Context) -> Option<Arc<D>> {
        if D::alike(&self.served, settings) {
            (self.served, self.job) = (settings.clone(), None);
            return None;
        }
        self.job.take_if(|(wanted, _)| !D::alike(wanted, settings));
        let (_, task) = self.job.get_or_insert_with(|| {
            let (old, wanted) = (self.result.clone(), settings.clone());
            (settings.clone(), Task::spawn(move |progress| old.redone(&wanted, progress)))
        });
        context.request_repaint_after_secs(0.05);
        let outcome = task.poll()?;
        (self.job, self.failure) = (None, None);
        match outcome {
            Ok(result) => {
                self.served = settings.clone();
                Some(std::mem::replace(&mut self.result, Arc::new(result)))
            }
            Err(error) => {
                *settings = self.served.clone();
                self.failure = (error.kind() != Kind::Cancelled).then_some(error);
                None
            }
        }
    }

    /// The running job's progress, or why the last one failed.
    pub fn status(&self, ui: &mut egui::Ui) {
        match (&self.job, &self.failure) {
            (Some((_, task)), _) if !task.progress().stage().is_empty() => widgets::progress(ui, task.progress()),
            (None, Some(error)) => drop(ui.colored_label(ui.visuals().error_fg_color, error.to_string())),
            _ => {}
        }
    }
}
