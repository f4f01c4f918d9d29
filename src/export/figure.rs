//! Data loaded into panes. The command line, the window and users of the library all work through it.

use super::{Document, OffscreenRenderer, Output, PictureSettings, SceneSpec};
use crate::catalog;
use crate::error::Result;
use crate::gpu::Gpu;
use crate::input::ReadOptions;
use crate::jobs::Progress;
use crate::platform::files;
use crate::store::Datasets;
use crate::views::{NewPane, OutputStyle, PaneSettings, PaneSpec, Panes, Side, ViewInfo, settings};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::Value;

/// Data loaded into one of the views, with its settings.
///
/// Settings have the names and the values of the command line's flags, which `tracescape VIEW --help` lists. With
/// `beside`, a figure has further views of the same data in panes.
///
/// ```no_run
/// let mut figure = tracescape::Figure::open("trace.json")?;
/// figure.set("theme", "light")?;
/// figure.save("trace.png")?;
/// # Ok::<(), tracescape::Error>(())
/// ```
pub struct Figure {
    pub(crate) panes: Panes,
    pub(crate) title: String,
    /// The panes' settings in here are those at loading; `snapshot` has the current ones.
    pub(crate) document: Document,
    /// What the user had made by hand when the view was opened or last saved.
    pub(crate) saved_user_edits: Vec<Value>,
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
        let document =
            Document::for_paths(vec![input.as_ref().to_owned()], &ReadOptions::default(), settings::defaults());
        Self::load(document?, &Progress::default())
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
        let before = self.snapshot();
        let document = changed(before.clone(), &[(key, value)])?;
        let [old, new] = [&before, &document].map(|document| &document.scene.spec);
        let progress = Progress::default();
        if old.reading != new.reading || old.trace_options != new.trace_options {
            self.panes = new.load(&progress)?;
        } else if old.panes.list.len() != new.panes.list.len() {
            self.panes = Panes::open(self.panes.store.data.clone(), &new.panes, &progress)?;
        } else if let Err(error) = self.panes.apply(&new.panes, &progress) {
            return self.panes.apply(&old.panes, &progress).and(Err(error));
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
        self.panes.facts_json()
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
            self.panes = self.panes.fork();
        }
    }

    /// Finishes what a widget has left to the background, so that an exact picture can be drawn.
    pub(crate) fn settle(&mut self) -> Result<()> {
        if self.may_lag {
            self.panes.catch_up(&Progress::default())?;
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

    /// With `data`, which must be what the scene's inputs hold, they are not read again.
    pub(crate) fn load_sharing(document: Document, data: Option<Arc<Datasets>>, progress: &Progress) -> Result<Self> {
        let spec = &document.scene.spec;
        let panes = data.map_or_else(|| spec.load(progress), |data| Panes::open(data, &spec.panes, progress))?;
        progress.check()?;
        let saved_user_edits = user_edits(&panes.settings());
        Ok(Self { panes, title: spec.title(), document, saved_user_edits, may_lag: false, gpu: None })
    }

    /// Of the first pane's view.
    pub(crate) fn info(&self) -> &'static ViewInfo {
        &self.panes.kind(0).info
    }

    /// Gives it half of the pane at `index`, also in every bookmark and keyframe.
    pub(crate) fn add_pane(&mut self, pane: NewPane, index: usize, side: Side) {
        let spec = PaneSpec::new(pane.kind);
        self.document.scene.each_picture().for_each(|panes| panes.split(index, side, spec.clone()));
        self.panes.add(pane, index, side);
    }

    /// There must be another pane.
    pub(crate) fn close_pane(&mut self, index: usize) {
        self.document.scene.each_picture().for_each(|panes| panes.close(index));
        self.panes.close(index);
    }

    /// Whether closing would lose keyframes, bookmarks, or settings that were made by hand.
    pub(crate) fn has_unsaved_work(&self) -> bool {
        let SceneSpec { bookmarks, keyframes, .. } = &self.document.scene;
        let now = user_edits(&self.panes.settings());
        let mut pictures = bookmarks.iter().map(|mark| &mark.picture).chain(keyframes.iter().map(|key| &key.settings));
        self.document.unsaved
            || (now != self.saved_user_edits && !pictures.any(|picture| user_edits(&picture.panes) == now))
    }

    pub(crate) fn note_saved(&mut self, view_file: PathBuf) {
        self.document.file = Some(view_file);
        self.document.unsaved = false;
        self.saved_user_edits = user_edits(&self.panes.settings());
    }

    /// A copy that shares the data, for an export in the background.
    pub(crate) fn fork(&self) -> Self {
        let title = self.title.clone();
        let saved_user_edits = self.saved_user_edits.clone();
        Self { panes: self.panes.fork(), title, document: self.snapshot(), saved_user_edits, may_lag: false, gpu: None }
    }

    /// The document with the panes' current settings.
    pub(crate) fn snapshot(&self) -> Document {
        let mut document = self.document.clone();
        document.scene.spec.panes = self.panes.settings();
        document
    }

    pub(crate) fn picture_settings(&self) -> PictureSettings {
        PictureSettings { panes: self.panes.settings(), style: self.document.scene.style.clone() }
    }

    /// Leaves the work that the settings call for to the next frame.
    pub(crate) fn go_to(&mut self, picture: &PictureSettings) -> Result<()> {
        self.panes.adopt(&picture.panes)?;
        // The size of exports is no part of a keyframe or bookmark.
        self.document.scene.style = OutputStyle { size: self.document.scene.style.size, ..picture.style.clone() };
        Ok(())
    }

    /// What to call files made from this figure, before their extension.
    pub(crate) fn file_stem(&self) -> String {
        let inputs = self.document.scene.spec.named_inputs();
        let named = self.document.file.iter().chain(&inputs).next().and_then(|path| {
            let whole = if files::is_folder(path) { files::canonical(path).ok()? } else { path.clone() };
            Some(whole.file_prefix()?.to_str()?.trim_start_matches("builtin:").to_owned())
        });
        let stem = named.unwrap_or_default().replace(|c: char| c == '%' || c.is_control(), "_");
        let stem = stem.trim_start_matches(['-', '.']);
        if stem.is_empty() { self.info().name } else { stem }.to_owned()
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let inputs = &self.document.scene.spec.inputs;
        f.debug_struct("Figure")
            .field("view", &self.info().name)
            .field("title", &self.title)
            .field("inputs", inputs)
            .finish_non_exhaustive()
    }
}

fn user_edits(panes: &PaneSettings) -> Vec<Value> {
    let edits =
        panes.list.iter().flat_map(|pane| pane.kind.user_edits.iter().filter_map(|&key| pane.settings.get(key)));
    edits.filter(|edits| edits.as_array().is_none_or(|list| !list.is_empty())).cloned().collect()
}

fn changed(mut document: Document, settings: &[(&str, &str)]) -> Result<Document> {
    let flags = settings.iter().map(|(key, value)| format!("--{key}={value}"));
    document.scene.change(SceneSpec::parse_flags(document.scene.spec.kind(), 0, flags.collect())?)?;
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
            figure.document.scene.keyframes = keyframes.clone();
            figure.save(&file).unwrap();
            assert_eq!(Figure::open(&file).unwrap().document.scene.keyframes, keyframes);
            for keyframe in keyframes {
                figure.go_to(&keyframe.settings).unwrap();
                assert!(command_line(&figure.snapshot().scene).is_ok(), "{:?}", keyframe.settings);
            }
        }
    }

    #[test]
    fn the_views_of_a_trace_share_it_without_reading_its_file_again() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, r#"[{"ph":"X","name":"run","ts":0,"dur":5}]"#).unwrap();
        let mut figures = ["timeline", "flame", "stack"].map(|view| Figure::new(view, &[&file], &[]).unwrap());
        file.close().unwrap();
        for figure in &mut figures {
            ["flame", "stack", "timeline"].iter().for_each(|view| figure.set("beside", view).unwrap());
            assert_eq!(figure.fact::<Vec<serde_json::Value>>("panes").unwrap().len(), 4);
        }
    }

    #[test]
    fn keyframes_keep_each_panes_settings_while_panes_come_and_go() {
        let flags =
            [("beside", "flame --bottom-up --area=0.3..1,0..1"), ("area", "0..0.3,0..1"), ("select", "0..9000000")];
        let mut figure = Figure::new("timeline", &["builtin:heap"], &flags).unwrap();
        figure.document.scene.keyframes.push(crate::views::Keyframe::usual(figure.picture_settings()));
        let command = command_line(&figure.snapshot().scene).unwrap();
        assert!(command.ends_with(r#" --beside="flame --bottom-up --area='0.3..1,0..1'""#), "{command}");

        let stack = figure.panes.prepare(catalog::kind("stack").unwrap())(&Progress::default()).unwrap();
        figure.add_pane(stack, 1, Side::Below);
        figure.close_pane(0);
        let folder = tempfile::tempdir().unwrap();
        figure.save(folder.path().join("view.toml")).unwrap();
        let opened = Figure::open(folder.path().join("view.toml")).unwrap();
        for picture in [&opened.picture_settings(), &opened.document.scene.keyframes[0].settings] {
            let flat = picture.flat();
            let texts = ["select-time", "area", "2.area"].map(|key| flat[key].as_str().unwrap());
            assert_eq!((texts, &flat["bottom-up"]), (["0..9000000", "0..1,0..0.5", "0..1,0.5..1"], &true.into()));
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
