//! A canvas as SVG. Text stays text; what a view's shaders drew is embedded as PNG.

use super::display_list::{Canvas, Mark};
use super::{Cushion, Rgb, TextStyle};
use crate::error::Result;
use crate::gpu::Gpu;
use base64::Engine;
use egui::epaint::BandPoint;
use egui::{Align, Align2, Color32, Galley, Pos2, Rect, Stroke};
use std::io::Write;

/// `pixels` is the size that the file asks to be shown at.
pub(crate) fn write_svg(canvas: &Canvas, pixels: glam::UVec2, gpu: &Gpu, out: &mut dyn Write) -> Result<()> {
    let size = canvas.area.size();
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{}" height="{}" viewBox="0 0 {} {}" font-family="Ubuntu, Helvetica, Arial, 'Liberation Sans', sans-serif" stroke-linejoin="round" xml:space="preserve">"#,
        pixels.x, pixels.y, size.x, size.y
    )?;
    writeln!(out, "<rect {}{}/>", placed(canvas.area), paint("fill", canvas.colors.background))?;
    for (id, run) in canvas.items.chunk_by(|a, b| a.clip == b.clip).enumerate() {
        writeln!(out, r#"<clipPath id="c{id}"><rect {}/></clipPath><g clip-path="url(#c{id})">"#, placed(run[0].clip))?;
        for item in run {
            writeln!(out, "{}", element(&item.mark, gpu)?)?;
        }
        writeln!(out, "</g>")?;
    }
    Ok(writeln!(out, "</svg>")?)
}

fn element(mark: &Mark, gpu: &Gpu) -> Result<String> {
    Ok(match mark {
        Mark::Rect { rect, radius, fill, stroke } => {
            format!(r#"<rect {} rx="{radius}"{}/>"#, placed(*rect), painted(*fill, *stroke))
        }
        Mark::Circle { centre, radius, fill, stroke } => {
            format!(r#"<circle cx="{:.2}" cy="{:.2}" r="{radius:.2}"{}/>"#, centre.x, centre.y, painted(*fill, *stroke))
        }
        Mark::Line { points, stroke, dashes } => {
            let dashes = dashes.map(|d| format!(r#" stroke-dasharray="{} {}""#, d.dash, d.gap)).unwrap_or_default();
            format!("<polyline {}{}{dashes}/>", listed(points.iter().copied()), painted(Color32::TRANSPARENT, *stroke))
        }
        Mark::Convex { points, fill, stroke } => {
            format!("<polygon {}{}/>", listed(points.iter().copied()), painted(*fill, *stroke))
        }
        Mark::Band { points, fill } => band(points, *fill),
        Mark::Areas(areas) => areas.iter().map(|area| band(&area.points, area.fill)).collect::<Vec<_>>().join("\n"),
        Mark::Cushions(cushions) => cushions.iter().map(cushion).collect::<Vec<_>>().join("\n"),
        Mark::Text { rect, align, galley, as_read, style } => text(*rect, *align, galley, as_read.as_deref(), *style),
        Mark::Picture(picture) => {
            let mut png = Vec::new();
            gpu.read(&picture.texture)?.write_png(&mut png)?;
            let place = placed(picture.rect);
            let data = base64::engine::general_purpose::STANDARD.encode(png);
            format!(r#"<image {place} preserveAspectRatio="none" xlink:href="data:image/png;base64,{data}"/>"#)
        }
    })
}

/// A dark edge stands for the shading, which would take two gradients for each.
fn cushion(cushion: &Cushion) -> String {
    let edge = cushion.rect.size().min_elem().min(3.0) / 4.0;
    let stroke = Stroke::new(edge, cushion.edge_color());
    format!("<rect {}{}/>", placed(cushion.rect.shrink(edge / 2.0)), painted(cushion.color, stroke))
}

fn band(points: &[BandPoint], fill: Color32) -> String {
    let top = points.iter().map(|point| Pos2::new(point.x, point.y.min));
    let bottom = points.iter().rev().map(|point| Pos2::new(point.x, point.y.max));
    format!("<polygon {}{}/>", listed(top.chain(bottom)), paint("fill", fill))
}

/// Anchored on the side where the view anchored it, since the reader's font may be wider or narrower.
fn text(rect: Rect, align: Align2, galley: &Galley, as_read: Option<&str>, style: TextStyle) -> String {
    let Some(row) = galley.rows.first() else { return String::new() };
    let baseline = row.pos.y + row.glyphs.first().map_or(0.0, |glyph| glyph.pos.y);
    let shown = if galley.elided { row.text() } else { as_read.unwrap_or(galley.text()).to_owned() };
    let shown = shown.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    let at = align.pos_in_rect(&rect);
    let (place, along) = if style.upright {
        let x = rect.left() + baseline;
        (format!(r#"transform="translate({x:.2} {:.2}) rotate(-90)""#, at.y), align.y().flipped())
    } else {
        (format!(r#"x="{:.2}" y="{:.2}""#, at.x, rect.top() + baseline), align.x())
    };
    let anchor = match along {
        Align::Min => "start",
        Align::Center => "middle",
        Align::Max => "end",
    };
    let family = if style.monospace { r#" font-family="Hack, 'DejaVu Sans Mono', Menlo, monospace""# } else { "" };
    let size = style.size;
    let fill = paint("fill", style.color);
    let escaped = quick_xml::escape::escape(shown);
    format!(r#"<text {place} font-size="{size}" text-anchor="{anchor}"{family}{fill}>{escaped}</text>"#)
}

fn placed(rect: Rect) -> String {
    let size = rect.size().max(egui::Vec2::ZERO);
    format!(r#"x="{:.2}" y="{:.2}" width="{:.2}" height="{:.2}""#, rect.left(), rect.top(), size.x, size.y)
}

fn listed(points: impl Iterator<Item = Pos2>) -> String {
    let pairs: Vec<_> = points.map(|point| format!("{:.2},{:.2}", point.x, point.y)).collect();
    format!(r#"points="{}""#, pairs.join(" "))
}

fn painted(fill: Color32, stroke: Stroke) -> String {
    if stroke.is_empty() {
        return paint("fill", fill);
    }
    format!(r#"{}{} stroke-width="{}""#, paint("fill", fill), paint("stroke", stroke.color), stroke.width)
}

fn paint(attribute: &str, color: Color32) -> String {
    match color.a() {
        0 => format!(r#" {attribute}="none""#),
        u8::MAX => format!(r#" {attribute}="{}""#, Rgb(color)),
        alpha => format!(r#" {attribute}="{}" {attribute}-opacity="{:.3}""#, Rgb(color), f32::from(alpha) / 255.0),
    }
}
