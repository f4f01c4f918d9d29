//! Lights the members of the cluster that the pointer rests on, by veiling all else.
//!
//! The veil is a mask over the finished picture. A new colouring would have the whole picture drawn again for every
//! cluster that the pointer crosses.

use super::analysis::Grouping;
use super::camera::Camera;
use super::panes::Pane;
use super::pointing::VeilKey;
use super::state::Timeline;
use super::track_layout::TrackLayout;
use crate::canvas::{Canvas, Picture};
use crate::error::Result;
use crate::gpu::{Gpu, PICTURE_FORMAT};
use crate::jobs::{Effort, Progress};
use crate::trace::model::{Node, Trace};
use egui::{Color32, Rect, Ui};
use glam::UVec2;

/// Seconds. With fewer, the picture would flicker as the pointer passes over it.
const REST: f32 = 0.3;
const OPACITY: f32 = 0.7;

impl Timeline {
    pub(super) fn follow_hovered_cluster(&mut self, ui: &Ui) {
        let hovered = self.analysis.clustering.grouping().zip(self.screen.pointing.hovered);
        let key = hovered.filter(|(grouping, at)| grouping.cluster_at(*at).members > 1).map(|(grouping, at)| VeilKey {
            cluster: grouping.section.cluster_of[at],
            outline: grouping.cluster_at(at).outline,
            plots: self.plot_cameras(),
            area: self.screen.layout.plot,
        });
        let grouping = hovered.map(|(grouping, _)| grouping.clone());
        let pointing = &mut self.screen.pointing;
        if key.is_some() && pointing.veil.key() == key.as_ref() {
            return;
        }
        pointing.veil_texture = None;
        let is_resting = ui.input(|input| input.pointer.time_since_last_movement()) >= REST;
        if pointing.veil.key().is_some() || !is_resting {
            pointing.veil.forget();
        }
        let Some((key, grouping)) = key.zip(grouping) else { return };
        if is_resting {
            let trace = self.trace.clone();
            let layout = self.layout.clone();
            // A damaged chunk is reported where it is drawn.
            _ = pointing.veil.poll_or_start(key.clone(), Effort::Background, move |progress| {
                members_mask(&trace, &layout, &grouping, &key, progress)
            });
        }
        ui.ctx().request_repaint_after_secs(REST / 2.0);
    }

    fn plot_cameras(&self) -> Vec<(Rect, Camera)> {
        self.plots().iter().map(|(pane, _)| (pane.plot, pane.camera)).collect()
    }

    pub(super) fn draw_cluster_veil(&mut self, canvas: &mut Canvas, gpu: &Gpu) {
        let plots = self.plot_cameras();
        let pointing = &mut self.screen.pointing;
        let current = pointing.veil.key().filter(|key| key.plots == plots);
        let Some((key, mask)) = current.zip(pointing.veil.value()) else { return };
        let veil = canvas.colors.background.gamma_multiply(OPACITY);
        let texture = pointing.veil_texture.get_or_insert_with(|| {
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

/// One texel a point.
fn mask_size(area: Rect) -> UVec2 {
    glam::vec2(area.width(), area.height()).round().as_uvec2().max(UVec2::ONE)
}

/// Row by row, whether a member touches each texel.
fn members_mask(
    trace: &Trace,
    layout: &TrackLayout,
    grouping: &Grouping,
    key: &VeilKey,
    progress: &Progress,
) -> Result<Vec<bool>> {
    let size = mask_size(key.area);
    let whole = Rect::from_min_size(egui::Pos2::ZERO, egui::vec2(size.x as f32, size.y as f32));
    let mut mask = vec![false; size.element_product() as usize];
    for &(plot, camera) in &key.plots {
        let pane = Pane::new(plot.translate(-key.area.min.to_vec2()), camera, layout);
        let may_hold_members =
            |node: &Node| node.bounds.overlaps(key.outline) && layout.reaches(node.bounds, pane.window());
        for index in trace.index.chunks_where(may_hold_members) {
            progress.check()?;
            let chunk = trace.chunk(index)?;
            let members =
                chunk.elements().filter(|element| grouping.section.cluster_of[element.position] == key.cluster);
            let rects = members.filter_map(|member| pane.rect(member.bounds));
            for rect in rects.map(|rect| rect.intersect(pane.plot).intersect(whole)).filter(|rect| !rect.is_negative())
            {
                let rows =
                    mask.chunks_mut(size.x as usize).take(rect.bottom().ceil() as usize).skip(rect.top() as usize);
                rows.for_each(|row| row[rect.left() as usize..rect.right().ceil() as usize].fill(true));
            }
        }
    }
    Ok(mask)
}
