//! Text in any script: the built-in fonts first, then the system's, which are only read if needed.

use egui::epaint::text::{FallbackRequest, FontData, FontInsert};
use skrifa::MetadataProvider;
use std::sync::{Arc, LazyLock};

/// An egui context for a window or for an export.
pub(crate) fn new_context() -> egui::Context {
    let context = egui::Context::default();
    let mut fonts = egui::FontDefinitions::default();
    // The monospace font has the arrows and mathematical signs that the proportional one lacks.
    fonts.families.entry(egui::FontFamily::Proportional).or_default().insert(1, "Hack".to_owned());
    context.set_fonts(fonts);
    context.add_font_provider(Arc::new(system_font));
    context
}

fn system_font(request: &FallbackRequest) -> Option<FontInsert> {
    static SYSTEM: LazyLock<fontdb::Database> = LazyLock::new(|| {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        fonts
    });
    let wanted = request.cluster.chars().next().filter(|c| !c.is_control())?;
    let mut faces: Vec<_> = SYSTEM.faces().collect();
    let rank = |face: &&'static fontdb::FaceInfo| {
        let plain = face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL && !face.monospaced;
        (!plain, !face.post_script_name.contains("Sans"), &face.post_script_name)
    };
    crate::sort::by(&mut faces, |a, b| rank(a).cmp(&rank(b)));
    faces.into_iter().find_map(|face| {
        SYSTEM.with_face_data(face.id, |bytes, index| {
            let font = skrifa::FontRef::from_index(bytes, index).ok()?;
            font.outline_glyphs().get(font.charmap().map(wanted)?)?;
            let data = FontData::from_blob(Arc::new(bytes.to_vec()), index);
            Some(FontInsert::new(&face.post_script_name, data, Vec::new()))
        })?
    })
}
