//! The colours of vertices and edges.

use super::focus::Focus;
use super::graph_scene::GraphScene;
use crate::canvas::{CATEGORY_HUES, Colormap, Theme, ThemeColors, category_color};
use crate::graph::layout::Member;
use crate::graph::{Form, Site, analysis::Relation};
use crate::scene::{Material, Paint};
use crate::views::infograph::model::Model;
use crate::views::infograph::settings::Coloring;
use egui::Color32;
use std::cmp::Ordering;

/// The shared palette without its red, which is kept for data.
const CATEGORIES: [usize; 11] = [0, 1, 2, 3, 11, 4, 7, 5, 8, 9, 10];
const RAMP_STEPS: usize = 256;

pub(super) struct Palette {
    pub coloring: Coloring,
    pub data: Color32,
    pub past: Color32,
    pub current: Color32,
    pub coming: Color32,
    pub earlier: Color32,
    pub later: Color32,
    pub selected: Color32,
    pub critical: Color32,
    pub colors: ThemeColors,
    of_kind: Vec<Color32>,
    of_block: Vec<Color32>,
    ramp: Vec<Color32>,
    levels: u32,
    /// The opacity of what recedes. The more layers there are to look through, the thinner each must be.
    receding_opacity: f32,
    /// Enlarges what lights up, which must be seen in a huge graph too.
    emphasis: f32,
}

impl Palette {
    pub fn new(shown: &GraphScene, coloring: Option<Coloring>, colors: ThemeColors) -> Self {
        let graph = &shown.model.graph;
        let summary = &shown.model.graph.summary;
        let layers = (shown.members.len() as f32).cbrt();
        let is_dark = colors.theme == Theme::Dark;
        let themed = |on_dark, on_light| colors.theme.pick(on_dark, on_light);
        let category = |index: usize| {
            category_color(CATEGORIES[index % CATEGORIES.len()] + CATEGORY_HUES * (index / CATEGORIES.len()))
        };
        let data = themed(0xf26d63, 0xe04b42);
        let mut of_kind = vec![data; graph.kinds.len()];
        let mut of_block = vec![colors.faint; graph.blocks.len()];
        let working: Vec<_> = summary.kinds.iter().filter(|&&kind| !graph.kinds[usize::from(kind)].is_data()).collect();
        working.iter().enumerate().for_each(|(index, &&kind)| of_kind[usize::from(kind)] = category(index));
        summary.outer_blocks.iter().enumerate().for_each(|(index, &block)| of_block[block as usize] = category(index));
        // The map's end that is closest to the background is left out.
        let (low, high) = if is_dark { (0.36, 1.0) } else { (0.22, 0.86) };
        let ramp =
            (0..RAMP_STEPS).map(|step| Colormap::Viridis.at(low + (high - low) * step as f64 / RAMP_STEPS as f64));
        // Types tell little where nearly all listed vertices have the same, as the packages of a lock file do.
        let mut counts = vec![0; graph.kinds.len()];
        graph.vertices.iter().filter(|_| graph.named.is_some()).for_each(|it| counts[usize::from(it.site.kind)] += 1);
        let has_one_type = working.len() <= 1 || counts.iter().any(|&count| 100 * count > 85 * graph.vertices.len());
        let by_type = !has_one_type || summary.levels() < 2;
        Self {
            coloring: coloring.unwrap_or(if by_type { Coloring::Type } else { Coloring::Level }),
            data,
            past: themed(0x2a9d78, 0x1b8a68),
            current: themed(0xffa32b, 0xff8c00),
            coming: themed(0x9fb4c0, 0xb4cdc6),
            earlier: themed(0x56b4e9, 0x2f8fd8),
            later: themed(0xe884c0, 0xc94f9b),
            selected: themed(0xfff1b8, 0xffb000),
            critical: themed(0xffd13b, 0xf06a00),
            colors,
            of_kind,
            of_block,
            ramp: ramp.collect(),
            levels: summary.levels(),
            receding_opacity: (10.0 / layers).min(1.0).powi(2).max(0.05),
            emphasis: (layers / 22.0).max(1.0),
        }
    }

    fn receding(&self, color: Color32, opacity: f32, weight: f32) -> Material {
        Material { color, opacity: opacity * self.receding_opacity, weight, haze: 1.0 }
    }

    pub fn of_kind(&self, kind: u16) -> Color32 {
        self.of_kind[usize::from(kind)]
    }

    /// The colour by which the listing marks a statement.
    pub fn of_statement(&self, kind: u16) -> Color32 {
        if self.coloring == Coloring::Type { self.of_kind(kind) } else { self.colors.faint }
    }

    pub fn of_block(&self, block: u32) -> Color32 {
        self.of_block[block as usize]
    }

    pub fn of_level(&self, level: u32) -> Color32 {
        let step = level.saturating_sub(1) as usize * (RAMP_STEPS - 1) / (self.levels.max(2) - 1) as usize;
        self.ramp[step.min(RAMP_STEPS - 1)]
    }

    /// By how a level compares with the current one.
    pub fn of_progress(&self, progress: Ordering) -> Color32 {
        match progress {
            Ordering::Less => self.past,
            Ordering::Equal => self.current,
            Ordering::Greater => self.coming,
        }
    }
}

pub(super) struct GraphPaint<'a> {
    pub model: &'a Model,
    pub shown: &'a GraphScene,
    pub focus: &'a Focus,
    pub palette: &'a Palette,
    pub level: Option<u32>,
}

impl GraphPaint<'_> {
    fn levels(&self, member: Member) -> (u32, u32) {
        match member {
            Member::Vertex(id) => (self.model.graph[id].level, self.model.graph[id].level),
            Member::Group(group) => self.model.groups.get(group).levels,
        }
    }

    /// A macro vertex is current for as long as any of its members is.
    fn progress(&self, solid: u32) -> Option<Ordering> {
        let level = self.level?;
        let (first, last) = self.levels(self.shown.members[solid as usize]);
        Some(level.clamp(first, last).cmp(&level))
    }

    /// Where a member was made. A fold goes by one of the things in it.
    fn site(&self, member: Member) -> Option<&Site> {
        let Model { graph, groups, .. } = self.model;
        groups.site(graph, member).or_else(|| {
            let Member::Group(group) = member else { return None };
            groups.get(group).sample.map(|id| graph.outermost(&graph[id].site))
        })
    }

    fn own_color(&self, member: Member) -> Color32 {
        let palette = self.palette;
        let (first, last) = self.levels(member);
        let Some(site) = self.site(member) else { return palette.colors.faint };
        match palette.coloring {
            // A scope holds vertices of many types.
            Coloring::Type if self.model.graph.named.is_some() && matches!(member, Member::Group(_)) => {
                palette.colors.faint
            }
            Coloring::Block => palette.of_block(self.model.graph.outermost(site).block),
            Coloring::Level if self.model.graph.kind(site).form != Form::Data => palette.of_level(first.midpoint(last)),
            Coloring::Type | Coloring::Level => palette.of_kind(site.kind),
        }
    }

    /// Everything that is not lit recedes.
    fn dimmed(&self, material: Material, is_in_spotlight: bool) -> Material {
        if !self.focus.is_active() || is_in_spotlight {
            return material;
        }

        let color = material.color.lerp_to_gamma(self.palette.colors.line, 0.5);
        self.palette.receding(color, material.opacity * 0.42, material.weight.min(0.8))
    }

    fn relation_color(&self, relation: Relation) -> Option<Color32> {
        match relation {
            Relation::Unrelated => None,
            Relation::Earlier => Some(self.palette.earlier),
            Relation::Later => Some(self.palette.later),
            Relation::Selected => Some(self.palette.selected),
        }
    }
}

impl Paint for GraphPaint<'_> {
    fn solid(&self, id: u32) -> Material {
        let palette = self.palette;
        let relation = self.focus.relation(id);
        if relation == Relation::Selected && matches!(self.focus.selected, Some(Member::Vertex(_))) {
            return Material::highlighted(palette.selected, 1.35 * self.palette.emphasis);
        } else if self.focus.is_on_path(id) {
            return Material::highlighted(palette.critical, 1.1 * self.palette.emphasis);
        } else if let Some(color) = self.relation_color(relation) {
            return Material { haze: 0.7, ..Material::plain(color) };
        }
        let member = self.shown.members[id as usize];
        let material = match self.progress(id) {
            Some(Ordering::Less) if self.levels(member).1 == 0 => Material::plain(palette.data),
            Some(Ordering::Less) => Material::plain(palette.past),
            Some(Ordering::Equal) => Material::highlighted(palette.current, 1.2),
            Some(Ordering::Greater) => palette.receding(palette.coming, 0.6, 0.75),
            None if self.focus.matches.is_some() => {
                Material { weight: 1.2, haze: 0.7, ..Material::plain(self.own_color(member)) }
            }
            None => Material::plain(self.own_color(member)),
        };
        self.dimmed(material, self.focus.is_in_spotlight(id))
    }

    fn link(&self, from: u32, to: u32) -> Material {
        let palette = self.palette;
        let focus = self.focus;
        if focus.is_on_path(to) && focus.path_links.contains(&(from, to)) {
            return Material::highlighted(palette.critical, 2.0 * self.palette.emphasis);
        }
        let lit = match (focus.relation(from), focus.relation(to)) {
            (Relation::Selected, Relation::Selected) => Some(palette.selected),
            (Relation::Earlier, Relation::Earlier | Relation::Selected) => Some(palette.earlier),
            (Relation::Selected | Relation::Later, Relation::Later) => Some(palette.later),
            _ => None,
        };
        if let Some(color) = lit {
            return Material { weight: 1.2, haze: 0.7, ..Material::plain(color) };
        }
        let muted = |color: Color32| {
            color.lerp_to_gamma(palette.colors.faint, 0.35).lerp_to_gamma(palette.colors.background, 0.15)
        };
        let material = match self.progress(to) {
            Some(Ordering::Less) => Material { opacity: 0.8, ..Material::plain(palette.past) },
            Some(Ordering::Equal) => Material::highlighted(palette.current, 1.4),
            Some(Ordering::Greater) => palette.receding(palette.colors.faint, 0.3, 0.8),
            None => Material::plain(muted(self.own_color(self.shown.members[from as usize]))),
        };
        self.dimmed(material, focus.is_in_spotlight(to) || (focus.matches.is_none() && focus.is_in_spotlight(from)))
    }

    fn frame(&self, node: u32) -> Material {
        let group = self.shown.group_of_node[node as usize];
        let color = group.map_or(self.palette.colors.line, |group| self.own_color(Member::Group(group)));
        let opacity = if self.focus.selected.is_some() || self.focus.matches.is_some() { 0.3 } else { 0.7 };
        Material { opacity, ..Material::plain(color) }
    }
}
