//! Notices when files change on disk. It looks at their dates, which also works for editors that replace a file.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, SystemTime};

const BETWEEN_LOOKS: Duration = Duration::from_millis(300);

/// Dropping it ends the watch.
pub(super) struct Watch(Arc<AtomicBool>);

impl Watch {
    pub fn new(paths: Vec<PathBuf>, context: egui::Context) -> Self {
        let changed = Arc::new(AtomicBool::new(false));
        let flag = Arc::downgrade(&changed);
        let first = stamps(&paths);
        std::thread::spawn(move || {
            let mut reported = first.clone();
            let mut before = first;
            loop {
                std::thread::sleep(BETWEEN_LOOKS);
                let (Some(flag), now) = (flag.upgrade(), stamps(&paths)) else { return };
                // A file that is still being written is left until it rests.
                if now == before && now != reported {
                    reported.clone_from(&now);
                    flag.store(true, Relaxed);
                    context.request_repaint();
                }
                before = now;
            }
        });
        Self(changed)
    }

    pub fn take_change(&self) -> bool {
        self.0.swap(false, Relaxed)
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Option<(SystemTime, u64)>> {
    let stamp = |path: &PathBuf| path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok();
    paths.iter().map(stamp).collect()
}
