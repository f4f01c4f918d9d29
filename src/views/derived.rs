//! What a view works out from its model and its settings. Settings that fail are taken back.

use super::Settings;
use crate::error::Result;
use crate::jobs::Progress;
use crate::store::{Analysis, Store};
use std::sync::Arc;

const DERIVING: Analysis = Analysis::new("picture").refusable();

/// Something worked out from the data and the settings.
pub(crate) trait Derived: Sized + Send + Sync + 'static {
    type Input: Send + Sync + 'static;
    type Settings: Settings;
    /// What it takes from the store, such as the selected time.
    type Shared: Clone + PartialEq + Send + Sync + 'static;

    /// Whether both settings give the same result, as when they differ only in the camera.
    fn alike(one: &Self::Settings, other: &Self::Settings) -> bool;

    /// It may reuse parts of `earlier`.
    fn derive(
        input: &Arc<Self::Input>,
        earlier: Option<&Self>,
        settings: &Self::Settings,
        shared: &Self::Shared,
        progress: &Progress,
    ) -> Result<Self>;
}

/// Two are equal if they give the same result.
struct Question<D: Derived> {
    settings: D::Settings,
    shared: D::Shared,
}

impl<D: Derived> PartialEq for Question<D> {
    fn eq(&self, other: &Self) -> bool {
        D::alike(&self.settings, &other.settings) && self.shared == other.shared
    }
}

impl<D: Derived> Clone for Question<D> {
    fn clone(&self) -> Self {
        Self { settings: self.settings.clone(), shared: self.shared.clone() }
    }
}

/// Stands for the latest result, which lags behind the settings while the store works on the next.
pub(crate) struct BackgroundValue<D: Derived> {
    pub input: Arc<D::Input>,
    pub value: Arc<D>,
    /// The last question that the result was right for.
    served: Question<D>,
    is_busy: bool,
}

impl<D: Derived> std::ops::Deref for BackgroundValue<D> {
    type Target = D;

    fn deref(&self) -> &D {
        &self.value
    }
}

impl<D: Derived> Clone for BackgroundValue<D> {
    fn clone(&self) -> Self {
        Self { input: self.input.clone(), value: self.value.clone(), served: self.served.clone(), is_busy: false }
    }
}

impl<D: Derived> BackgroundValue<D> {
    pub fn new(input: Arc<D::Input>, settings: &D::Settings, shared: D::Shared, store: &Store) -> Result<Self> {
        let value = D::derive(&input, None, settings, &shared, &store.analyses.progress())?.into();
        Ok(Self { input, value, served: Question { settings: settings.clone(), shared }, is_busy: false })
    }

    pub fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Returns the old result when a new one arrives. Settings that fail, or whose job is cancelled, are taken back.
    pub fn follow(&mut self, settings: &mut D::Settings, shared: D::Shared, store: &Store) -> Option<Arc<D>> {
        let question = Question { settings: settings.clone(), shared };
        self.is_busy = false;
        if question == self.served {
            self.served = question;
            return None;
        }
        let Self { input, value: earlier, .. } = self.clone();
        let asked = question.clone();
        let answer = store.analyses.ask(DERIVING, question.clone(), move |progress| {
            D::derive(&input, Some(&earlier), &asked.settings, &asked.shared, progress)
        });
        self.is_busy = !answer.is_current && !answer.has_failed;
        if answer.has_failed && !D::alike(settings, &self.served.settings) {
            settings.clone_from(&self.served.settings);
        }
        let value = answer.current()?;
        self.served = question;
        Some(std::mem::replace(&mut self.value, value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;
    use crate::store::Effort;
    use crate::views::{OutputStyle, settings::from_flags};
    use std::sync::{Mutex, mpsc};

    /// The scale, once the input lets it through. A scale of 3 is refused.
    struct Gated(Option<f64>);

    impl Derived for Gated {
        type Input = Mutex<mpsc::Receiver<()>>;
        type Settings = OutputStyle;
        type Shared = ();

        fn alike(one: &OutputStyle, other: &OutputStyle) -> bool {
            one.scale == other.scale
        }

        fn derive(
            gate: &Arc<Self::Input>,
            _: Option<&Self>,
            style: &OutputStyle,
            _: &(),
            _: &Progress,
        ) -> Result<Self> {
            gate.lock().unwrap().recv().map_err(Error::new)?;
            if style.scale == Some(3.0) { Err(Error::new("not 3")) } else { Ok(Self(style.scale)) }
        }
    }

    #[test]
    fn the_old_result_stays_until_the_new_one_is_there_and_a_failure_takes_the_settings_back() {
        let (open, gate) = mpsc::channel();
        let store = Store::for_test("", Effort::Background);
        let mut style = from_flags::<OutputStyle>(&[]);
        open.send(()).unwrap();
        let mut worker = BackgroundValue::<Gated>::new(Mutex::new(gate).into(), &style, (), &store).unwrap();
        for (scale, before, refusals) in [(2.0, None, 0), (3.0, Some(2.0), 1)] {
            style.scale = Some(scale);
            assert!(worker.follow(&mut style, (), &store).is_none() && worker.is_busy());
            assert_eq!(worker.0, before);
            open.send(()).unwrap();
            while worker.is_busy() {
                worker.follow(&mut style, (), &store);
            }
            assert_eq!((worker.0, style.scale, store.analyses.take_failures().len()), (Some(2.0), Some(2.0), refusals));
        }

        style.scale = Some(4.0);
        while store.analyses.status().refusable.is_empty() {
            worker.follow(&mut style, (), &store);
        }
        store.analyses.status().refusable[0].cancel();
        worker.follow(&mut style, (), &store);
        assert_eq!((worker.is_busy(), style.scale), (false, Some(2.0)));
    }
}
