//! Data loaded into a view. The command line, the window and users of the library all work through it.

use super::{Document, OffscreenRenderer, Output, PictureSettings};
use crate::catalog::{self, ViewSpec};
use crate::error::Result;
use crate::gpu::Gpu;
use crate::jobs::Progress;
use crate::platform::files;
use crate::views::{AnyView, OutputStyle, SharedTrace, settings};
use std::path::{Path, PathBuf};
use toml::Table;

/// Data loaded into one of the views, with its settings.
///
/// Settings have the names and the values of the command line's flags, which `tracescape VIEW --help` lists.
///
/// ```no_run
/// let mut figure = tracescape::Figure::open("trace.json")?;
/// figure.set("theme", "light")?;
/// figure.save("trace.png")?;
/// # Ok::<(), tracescape::Error>(())
/// ```
pub struct Figure {
    pub(crate) view: Box<dyn AnyView>,
    pub(crate) title: String,
    /// The view's own settings in here are those at loading; `snapshot` has the current ones.
    pub(crate) document: Document,
    /// What the user had made by hand when the view was opened or last saved.
    pub(crate) saved_user_edits: Table,
    /// Whether a widget has shown it since it last settled, so that work may still be going on in the background.
    pub(crate) may_lag: bool,
    /// The device on which the library last drew it, where the view has its buffers.
    gpu: Option<Gpu>,
}

impl Figure {
    /// Opens data in the view that suits it, or restores a view file.
    ///
    /// ```no_run
    /// let figure = tracescape::Figure::open("trace.json")?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn open(input: impl AsRef<Path>) -> Result<Self> {
        Self::load(Document::for_paths(vec![input.as_ref().to_owned()], settings::defaults())?, &Progress::default())
    }

    /// Opens `inputs`, which are paths or `builtin:NAME`, in the view of that name.
    ///
    /// `settings` pairs a flag's name, without its dashes, with its value. A flag that may repeat may do so here.
    ///
    /// ```
    /// let settings = [("param", "n=7"), ("theme", "light")];
    /// let figure = tracescape::Figure::new("infograph", &["builtin:cholesky"], &settings)?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn new(view: &str, inputs: &[impl AsRef<Path>], settings: &[(&str, &str)]) -> Result<Self> {
        let inputs = inputs.iter().map(|input| input.as_ref().to_owned()).collect();
        Self::load_with(Document::plain(catalog::kind(view)?, inputs), settings)
    }

    /// Changes one setting, and does the work that the change calls for before it returns.
    ///
    /// ```
    /// # let mut figure = tracescape::Figure::open("builtin:fft")?;
    /// figure.set("theme", "light")?;
    /// assert!(figure.set("theme", "purple").is_err());
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let document = changed(self.snapshot(), &[(key, value)])?;
        let progress = Progress::default();
        if document.spec.reading == self.document.spec.reading {
            self.view.apply(&document.spec.settings, &progress)?;
        } else {
            self.view = document.spec.load(&progress)?;
        }
        self.document = document;
        Ok(())
    }

    /// The view's facts and warnings: the JSON that `--json` prints. It needs no GPU.
    ///
    /// ```
    /// let figure = tracescape::Figure::open("builtin:fft")?;
    /// println!("{}", figure.facts()?);
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn facts(&self) -> Result<String> {
        self.view.facts_json()
    }

    /// Writes a picture, video, table or view file, chosen by the name as with `-o`. It appears whole or not at all.
    ///
    /// ```no_run
    /// # let mut figure = tracescape::Figure::open("builtin:fft")?;
    /// figure.set("size", "3840x2160")?;
    /// figure.save("fft.png")?;
    /// # Ok::<(), tracescape::Error>(())
    /// ```
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let output = Output::new(path.as_ref(), &self.document)?;
        if output.format.is_drawn() && self.gpu.is_none() {
            self.gpu = Some(Gpu::open()?);
        }
        self.settle()?;
        match self.gpu.clone().filter(|_| output.format.is_drawn()) {
            None => self.write(&[output], None, &Progress::default()),
            Some(gpu) => gpu.catching_faults(|| {
                self.write(&[output], Some(&mut OffscreenRenderer::new(&gpu)), &Progress::default())
            }),
        }
    }

    /// Readies the view to be drawn on `gpu`. What it holds on another device is dropped.
    pub(crate) fn move_to(&mut self, gpu: &Gpu) {
        if self.gpu.replace(gpu.clone()).is_some_and(|earlier| !earlier.is_same(gpu)) {
            self.view = self.view.fork();
        }
    }

    /// Finishes what a widget has left to the background, so that an exact picture can be drawn.
    pub(crate) fn settle(&mut self) -> Result<()> {
        if self.may_lag {
            self.catch_up(&Progress::default())?;
            self.may_lag = false;
        }
        Ok(())
    }

    /// `settings` are as the library takes them.
    pub(crate) fn load_with(document: Document, settings: &[(&str, &str)]) -> Result<Self> {
        Self::load(changed(document, settings)?, &Progress::default())
    }

    pub(crate) fn load(document: Document, progress: &Progress) -> Result<Self> {
        Self::load_sharing(document, None, progress)
    }

    /// With `shared`, which must be what the document's inputs hold, they are not read again.
    pub(crate) fn load_sharing(document: Document, shared: Option<SharedTrace>, progress: &Progress) -> Result<Self> {
        let spec = &document.spec;
        let view = match shared {
            Some(shared) => (spec.kind.of_trace)(shared, &spec.settings, progress)?,
            None => spec.load(progress)?,
        };
        progress.check()?;
        let saved_user_edits = user_edits(&document, &view.settings());
        Ok(Self { view, title: document.spec.title(), document, saved_user_edits, may_lag: false, gpu: None })
    }

    /// Whether closing would lose keyframes, bookmarks, or settings that were made by hand.
    pub(crate) fn has_unsaved_work(&self) -> bool {
        let Document { bookmarks, keyframes, unsaved, .. } = &self.document;
        let now = user_edits(&self.document, &self.view.settings());
        let mut pictures = bookmarks.iter().map(|mark| &mark.picture).chain(keyframes.iter().map(|key| &key.settings));
        *unsaved
            || (now != self.saved_user_edits
                && !pictures.any(|picture| user_edits(&self.document, &picture.settings) == now))
    }

    pub(crate) fn note_saved(&mut self, view_file: PathBuf) {
        self.document.file = Some(view_file);
        self.document.unsaved = false;
        self.saved_user_edits = user_edits(&self.document, &self.view.settings());
    }

    /// A copy that shares the data, for an export in the background.
    pub(crate) fn fork(&self) -> Self {
        let title = self.title.clone();
        let saved_user_edits = self.saved_user_edits.clone();
        Self { view: self.view.fork(), title, document: self.snapshot(), saved_user_edits, may_lag: false, gpu: None }
    }

    /// Does the work that the window was still doing in the background when this was forked.
    pub(crate) fn catch_up(&mut self, progress: &Progress) -> Result<()> {
        self.view.apply(&self.view.settings(), progress)
    }

    /// The document with the view's current settings.
    pub(crate) fn snapshot(&self) -> Document {
        let spec = ViewSpec { settings: self.view.settings(), ..self.document.spec.clone() };
        Document { spec, ..self.document.clone() }
    }

    pub(crate) fn picture_settings(&self) -> PictureSettings {
        PictureSettings { settings: self.view.settings(), style: self.document.style.clone() }
    }

    /// Does the work that the settings call for before it returns.
    pub(crate) fn go_to(&mut self, picture: &PictureSettings) -> Result<()> {
        self.view.apply(&picture.settings, &Progress::default())?;
        self.take_style(&picture.style);
        Ok(())
    }

    /// For the window, which must not wait.
    pub(crate) fn go_to_in_background(&mut self, picture: &PictureSettings) -> Result<()> {
        self.view.apply_in_background(&picture.settings)?;
        self.take_style(&picture.style);
        Ok(())
    }

    /// The size of exports is no part of a keyframe or bookmark.
    fn take_style(&mut self, style: &OutputStyle) {
        self.document.style = OutputStyle { size: self.document.style.size, ..style.clone() };
    }

    /// What to call files made from this figure, before their extension.
    pub(crate) fn file_stem(&self) -> String {
        let inputs = self.document.spec.named_inputs();
        let named = self.document.file.iter().chain(&inputs).next().and_then(|path| {
            let whole = if files::is_folder(path) { files::canonical(path).ok()? } else { path.clone() };
            Some(whole.file_prefix()?.to_str()?.trim_start_matches("builtin:").to_owned())
        });
        let stem = named.unwrap_or_default().replace(|c: char| c == '%' || c.is_control(), "_");
        let stem = stem.trim_start_matches(['-', '.']);
        if stem.is_empty() { self.view.info().name } else { stem }.to_owned()
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let inputs = &self.document.spec.inputs;
        f.debug_struct("Figure")
            .field("view", &self.view.info().name)
            .field("title", &self.title)
            .field("inputs", inputs)
            .finish_non_exhaustive()
    }
}

fn user_edits(document: &Document, settings: &Table) -> Table {
    let keys = document.spec.kind.user_edits.iter();
    keys.filter_map(|&key| Some((key.to_owned(), settings.get(key)?.clone()))).collect()
}

fn changed(mut document: Document, settings: &[(&str, &str)]) -> Result<Document> {
    let flags = settings.iter().map(|(key, value)| format!("--{key}={value}"));
    document.change(Document::parse_flags(document.spec.kind, flags)?)?;
    Ok(document)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::{Tour, command_line};

    #[test]
    fn every_views_tour_survives_a_view_file_and_each_stop_can_be_a_command() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("view.toml");
        for kind in catalog::VIEWS {
            let mut figure = Figure::load(Document::plain(kind, Vec::new()), &Progress::default()).unwrap();
            let keyframes = Tour::of(&figure).into_keyframes();
            figure.document.keyframes = keyframes.clone();
            figure.save(&file).unwrap();
            assert_eq!(Figure::open(&file).unwrap().document.keyframes, keyframes);
            for keyframe in keyframes {
                figure.go_to(&keyframe.settings).unwrap();
                assert!(command_line(&figure.snapshot()).is_ok(), "{:?}", keyframe.settings);
            }
        }
    }

    #[test]
    fn the_views_of_a_trace_hand_it_on_without_reading_its_file_again() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, r#"[{"ph":"X","name":"run","ts":0,"dur":5}]"#).unwrap();
        let mut figure = Figure::open(&file).unwrap();
        let first = figure.view.trace().unwrap().trace;
        let inputs = vec![file.path().to_owned()];
        file.close().unwrap();
        for view in ["flame", "stack", "timeline"] {
            let document = Document::plain(catalog::kind(view).unwrap(), inputs.clone());
            figure = Figure::load_sharing(document, figure.view.trace(), &Progress::default()).unwrap();
            assert!(std::sync::Arc::ptr_eq(&figure.view.trace().unwrap().trace, &first), "{view}");
        }
    }

    #[test]
    fn what_was_made_by_hand_is_unsaved_work_until_it_is_saved_or_undone() {
        for (key, value) in [("edit", "add-vertex Z"), ("bookmark", "3 here"), ("place", "S 0,0")] {
            let mut figure = Figure::new("dynamics", &["builtin:lecture"], &[("bookmark", "1")]).unwrap();
            figure.set("zoom", "2").unwrap();
            assert!(!figure.has_unsaved_work());
            let before = figure.picture_settings();
            figure.set(key, value).unwrap();
            assert!(figure.has_unsaved_work(), "{key}");
            figure.go_to(&before).unwrap();
            assert!(!figure.has_unsaved_work(), "{key}");
            figure.set(key, value).unwrap();
            figure.note_saved("view.toml".into());
            assert!(!figure.has_unsaved_work(), "{key}");
        }
    }
}
