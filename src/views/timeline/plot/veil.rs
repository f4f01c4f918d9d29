//! Lights the members of the cluster that the pointer rests on, by veiling all else.
//!
//! The veil is a mask over the finished picture. A new colouring would have the whole picture drawn again for every
//! cluster that the pointer crosses.

use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT, Texture};
use crate::jobs::Progress;
use crate::store::{Analysis, Store};
use crate::trace::model::{Bounds, Element, Node, Trace};
use crate::views::timeline::camera::Camera;
use crate::views::timeline::clusters::Grouping;
use crate::views::timeline::state::State;
use crate::views::timeline::subplots::Subplot;
use crate::views::timeline::tracks::TrackLayout;
use egui::{Color32, Rect, Ui};
use glam::UVec2;
use std::sync::Arc;

const MASK: Analysis = Analysis::new("outline of a cluster");
/// Seconds. With fewer, the picture would flicker as the pointer passes over it.
const REST: f32 = 0.3;
const OPACITY: f32 = 0.7;

#[derive(Default)]
pub(super) struct Veil {
    /// For each texel, whether the veil leaves it free.
    mask: Option<(VeilKey, Arc<Vec<bool>>)>,
    /// Made of the mask, in the background's colour.
    texture: Option<Texture>,
}

/// The cluster that a veil leaves free, and the picture that it lies over.
#[derive(Clone, PartialEq)]
struct VeilKey {
    cluster: u32,
    outline: Bounds,
    area: Rect,
    /// What fills `area`: one plot, or those of the regions.
    plots: Vec<(Rect, Camera)>,
}

impl Veil {
    /// `hovered` is the position of the element under the pointer.
    pub fn follow(&mut self, ui: &Ui, state: &State, store: &Store, hovered: Option<usize>) {
        let hovered = state.grouping.clone().zip(hovered).filter(|(grouping, at)| grouping.cluster_at(*at).members > 1);
        let Some((grouping, at)) = hovered else { return *self = Self::default() };
        let key = VeilKey {
            cluster: grouping.section.cluster_of[at],
            outline: grouping.cluster_at(at).outline,
            area: state.chart.plot,
            plots: plot_cameras(state),
        };
        if self.mask.as_ref().is_some_and(|(shown, _)| *shown == key) {
            return;
        }
        *self = Self::default();
        if ui.input(|input| input.pointer.time_since_last_movement()) < REST {
            return ui.ctx().request_repaint_after_secs(REST / 2.0);
        }
        let trace = state.trace.clone();
        let layout = state.layout.clone();
        let asked = key.clone();
        let work = move |progress: &_| asked.mask(&trace, &layout, &grouping, progress);
        self.mask = store.analyses.ask(MASK, key.clone(), work).current().map(|mask| (key, mask));
    }

    pub fn draw(&mut self, canvas: &mut Canvas, gpu: &Gpu, state: &State) {
        let Some((key, mask)) = self.mask.as_ref().filter(|(key, _)| key.plots == plot_cameras(state)) else { return };
        let veil = canvas.colors.background.gamma_multiply(OPACITY);
        let texture = self.texture.get_or_insert_with(|| {
            let size = mask_size(key.area);
            let usage = wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST;
            let texture = gpu.texture("cluster veil", size, PICTURE_FORMAT, usage);
            let texels: Vec<_> =
                mask.iter().map(|&is_member| if is_member { Color32::TRANSPARENT } else { veil }).collect();
            gpu.write(&texture, UVec2::ZERO, size, &texels);
            texture
        });
        canvas.picture(Picture { texture: texture.clone(), rect: key.area, opaque: false });
    }
}

fn plot_cameras(state: &State) -> Vec<(Rect, Camera)> {
    state.plots().iter().map(|(subplot, _)| (subplot.plot, subplot.camera)).collect()
}

/// One texel a point.
fn mask_size(area: Rect) -> UVec2 {
    glam::vec2(area.width(), area.height()).round().as_uvec2().max(UVec2::ONE)
}

impl VeilKey {
    /// Row by row, whether a member touches each texel.
    fn mask(&self, trace: &Trace, layout: &TrackLayout, grouping: &Grouping, progress: &Progress) -> Result<Vec<bool>> {
        let size = mask_size(self.area);
        let whole = Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(size.x as f32, size.y as f32));
        let mut mask = vec![false; size.element_product() as usize];
        for &(plot, camera) in &self.plots {
            let subplot = Subplot::new(plot.translate(-self.area.min.to_vec2()), camera, layout);
            let may_hold_members =
                |node: &Node| node.bounds.overlaps(self.outline) && layout.reaches(node.bounds, subplot.window());
            for index in trace.index.chunks_where(may_hold_members) {
                progress.check()?;
                let chunk = trace.chunk(index)?;
                let is_member = |element: &Element| grouping.section.cluster_of[element.position] == self.cluster;
                for rect in chunk.elements().filter(is_member).filter_map(|member| subplot.rect(member.bounds)) {
                    let rect = rect.intersect(subplot.plot).intersect(whole);
                    if !rect.is_negative() {
                        let rows = mask.chunks_mut(size.x as usize).take(rect.bottom().ceil() as usize);
                        let columns = rect.left() as usize..rect.right().ceil() as usize;
                        rows.skip(rect.top() as usize).for_each(|row| row[columns.clone()].fill(true));
                    }
                }
            }
        }
        Ok(mask)
    }
}
