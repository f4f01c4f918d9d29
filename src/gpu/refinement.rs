//! Progressive refinement, which keeps the window fluid however long the exact picture takes.
//!
//! A renderer cuts its picture into steps of bounded work. While the camera rests, each frame runs steps for one slice
//! of time. While it moves, no step is run and the renderer shows a stand-in of its own, unless the last exact picture
//! was quick enough to be drawn in every frame. An export runs all steps at once.

use super::Gpu;
use crate::error::Result;
use crate::platform::Instant;
use std::time::Duration;

/// A picture that takes less is drawn exactly in every frame, also while the camera moves.
const QUICK: Duration = Duration::from_millis(8);
/// Longer slices settle sooner, and make the window slower to notice the next move.
const SLICE: Duration = Duration::from_millis(50);
/// Up to this, a sharp frame that comes late is better than a stretched one that comes on time.
const LONGEST_FRESH_FRAME: Duration = Duration::from_millis(120);
/// Where no picture fits in a frame, short slices at least keep the stretched one following the camera.
const SLOW_SLICE: Duration = Duration::from_millis(30);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DrawMode {
    /// For exports: the full picture, drawn afresh, however long that takes.
    Exact,
    /// For the window: bounded work, with a stand-in while the camera moves.
    Live,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Drawn {
    Exact,
    /// The viewer says so on screen, and draws again.
    Refining,
}

impl Drawn {
    /// The state of a picture that has both parts.
    pub fn and(self, other: Self) -> Self {
        if self == Self::Exact { other } else { self }
    }
}

/// The time that one frame may spend. All pictures in the frame share it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FrameBudget {
    pub draw_mode: DrawMode,
    began: Instant,
}

impl FrameBudget {
    pub fn start(draw_mode: DrawMode) -> Self {
        Self { draw_mode, began: Instant::now() }
    }
}

/// What is left after one step of a job.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Remaining {
    More,
    /// There is more, but it is of no use before the next frame.
    NextFrame,
    Nothing,
}

/// Paces the work on one picture. `C` is whatever makes that work useless when it changes, usually the camera.
pub(crate) struct Refinement<C> {
    last_camera: Option<C>,
    is_moving: bool,
    /// What the current job has taken so far.
    spent: Duration,
    is_quick: bool,
    /// Whether the last fresh picture took far longer than a frame may.
    is_slow: bool,
}

impl<C> Default for Refinement<C> {
    fn default() -> Self {
        Self { last_camera: None, is_moving: false, spent: Duration::ZERO, is_quick: false, is_slow: false }
    }
}

impl<C: PartialEq> Refinement<C> {
    /// Call it once a frame, before `run`. Returns whether the camera has moved since the last frame.
    pub fn observe(&mut self, camera: C) -> bool {
        self.is_moving = self.last_camera.as_ref().is_some_and(|last| *last != camera);
        self.last_camera = Some(camera);
        self.is_moving
    }

    /// Call it when a new job begins, so that the time of an abandoned one does not count against it.
    pub fn restart(&mut self) {
        self.spent = Duration::ZERO;
    }

    /// Whether `run` would run a step in this frame.
    pub fn may_run(&self, budget: FrameBudget) -> bool {
        budget.draw_mode == DrawMode::Exact || !self.is_moving || self.is_quick
    }

    /// For a renderer whose stand-in is itself a picture of a recent camera, so that it also runs while the camera moves.
    /// As long as such pictures fit in a frame, each frame makes one, and nothing waits for the GPU.
    pub fn run_fresh(&mut self, gpu: &Gpu, step: impl FnMut() -> Result<Remaining>) -> Result<Drawn> {
        let allowed = if self.is_slow { SLOW_SLICE } else { LONGEST_FRESH_FRAME };
        let resumed = Instant::now();
        let drawn = run_steps(gpu, Some(resumed + allowed), step)?;
        self.spent += resumed.elapsed();
        if drawn == Drawn::Exact {
            self.is_slow = self.spent > 2 * LONGEST_FRESH_FRAME;
        }
        Ok(drawn)
    }

    /// Runs steps of an unfinished job until it is done or the frame's time is used up. If it `may_run`, it runs at
    /// least one, so that every picture of a frame gets on.
    pub fn run(&mut self, gpu: &Gpu, budget: FrameBudget, step: impl FnMut() -> Result<Remaining>) -> Result<Drawn> {
        if !self.may_run(budget) {
            return Ok(Drawn::Refining);
        }
        let allowed = if self.is_moving { QUICK } else { SLICE };
        let deadline = (budget.draw_mode == DrawMode::Live).then(|| budget.began + allowed);
        let resumed = Instant::now();
        let drawn = run_steps(gpu, deadline, step)?;
        gpu.wait()?;
        self.spent += resumed.elapsed();
        self.is_quick = drawn == Drawn::Exact && self.spent < QUICK;
        Ok(drawn)
    }
}

/// Runs at least one step, and more until the `deadline`, if there is one.
fn run_steps(gpu: &Gpu, deadline: Option<Instant>, mut step: impl FnMut() -> Result<Remaining>) -> Result<Drawn> {
    let mut in_flight = None;
    let mut remaining = step()?;
    while remaining == Remaining::More {
        // The GPU works on one step while the next is prepared, and no more than that pile up.
        if let Some(earlier) = in_flight.replace(gpu.submit(|_| {})) {
            gpu.wait_for(Some(earlier))?;
        }
        if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            break;
        }
        remaining = step()?;
    }
    Ok(if remaining == Remaining::Nothing { Drawn::Exact } else { Drawn::Refining })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs one frame of a job of three steps, each longer than a slice. Returns the outcome and the steps run.
    fn frame(refinement: &mut Refinement<u8>, camera: u8, draw_mode: DrawMode) -> (Drawn, u32) {
        let mut steps = 0;
        refinement.observe(camera);
        let drawn = refinement.run(&Gpu::for_tests(), FrameBudget::start(draw_mode), || {
            std::thread::sleep(SLICE);
            steps += 1;
            Ok(if steps < 3 { Remaining::More } else { Remaining::Nothing })
        });
        (drawn.unwrap(), steps)
    }

    #[test]
    fn a_slow_job_gets_a_slice_at_rest_nothing_in_a_move_and_all_it_needs_in_an_export() {
        let mut refinement = Refinement::default();
        assert_eq!(frame(&mut refinement, 1, DrawMode::Live), (Drawn::Refining, 1));
        assert_eq!(frame(&mut refinement, 2, DrawMode::Live), (Drawn::Refining, 0));
        assert_eq!(frame(&mut refinement, 2, DrawMode::Live), (Drawn::Refining, 1));
        assert_eq!(frame(&mut refinement, 3, DrawMode::Exact), (Drawn::Exact, 3));
    }
}
