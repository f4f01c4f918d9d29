//! What pages.wgsl reads: a page for each chunk or for a node's summaries, and the tables that go with them.
//!
//! A page of elements has the chunk's own packed columns of geometry and categories, copied as they are. So another
//! search, highlight or colouring by category needs only new tables, and no new pages.

use crate::error::Result;
use crate::trace::model::{Bounds, FAN_OUT, Field, Trace};
use crate::trace::storage::ColumnWriter;
use crate::views::timeline::coloring::{Base, Coloring, Term};
use crate::views::timeline::paint::Paint;
use crate::views::timeline::render::Scene;
use crate::views::timeline::render::plan::{Items, PlanEntry};
use crate::views::timeline::render::summaries::Sums;
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

/// The geometry, the count, the paint and the four sides of a cluster's outline. Categories follow.
const FIXED_COLUMNS: usize = 10;
/// A longer palette would take more memory than the paints of the elements in view.
const LONGEST_PALETTE: usize = 1 << 22;

fn category_fields(trace: &Trace) -> impl Iterator<Item = Field> {
    trace.attributes.iter().filter(|attribute| attribute.names().is_some()).map(|attribute| attribute.field)
}

/// The column of a page that holds the categories in `field`.
fn category_column(trace: &Trace, field: Field) -> u32 {
    (FIXED_COLUMNS + category_fields(trace).take_while(|&other| other != field).count()) as u32
}

/// Whether a colouring needs more than tables: clusters, or a test that is not about categories.
fn needs_cpu(coloring: &Coloring) -> bool {
    matches!(coloring.base, Base::Clusters(_))
        || coloring.hides_unclustered()
        || coloring.filter.terms.iter().any(is_test)
}

fn is_test(term: &Term) -> bool {
    matches!(term, Term::Test(_))
}

/// The field and the paints of a colouring that a shader can look up. None if the pages must hold the paints.
fn palette(coloring: &Coloring) -> Option<(Field, &[Paint])> {
    match &coloring.base {
        Base::Palette { field, paints } if paints.len() <= LONGEST_PALETTE && !needs_cpu(coloring) => {
            Some((*field, paints))
        }
        _ => None,
    }
}

/// Whether two scenes of one trace have the same pages of elements.
pub(super) fn have_same_elements(one: &Scene, other: &Scene) -> bool {
    let have_same_paints = match (&one.coloring.base, &other.coloring.base) {
        _ if one.coloring == other.coloring => true,
        _ if needs_cpu(&one.coloring) || needs_cpu(&other.coloring) => false,
        (Base::Numbers { field, key }, Base::Numbers { field: other_field, key: other_key }) => {
            (field, key) == (other_field, other_key)
        }
        _ => palette(&one.coloring).is_some() && palette(&other.coloring).is_some(),
    };
    let have_same_outlines = match [one, other].map(Scene::cushions_clusters) {
        [true, true] => one.has_clusters_of(other) && Arc::ptr_eq(&one.layout, &other.layout),
        either => either == [false, false],
    };
    have_same_paints && have_same_outlines
}

/// The page that an entry is drawn from.
pub(super) fn page(scene: &Scene, entry: &PlanEntry) -> Result<Vec<u8>> {
    if entry.items == Items::Elements { of_elements(scene, entry.node as usize) } else { of_summaries(scene, entry) }
}

fn of_elements(scene: &Scene, index: usize) -> Result<Vec<u8>> {
    let chunk = scene.trace.chunk(index)?;
    let mut writer = ColumnWriter::new(FIXED_COLUMNS + category_fields(&scene.trace).count());
    for field in [Field::START, Field::DURATION, Field::LOW, Field::HEIGHT] {
        writer.add_packed(chunk.column(field), chunk.len);
    }
    writer.add_integers([chunk.len as i64].into_iter());

    let mut paints = Vec::new();
    if palette(&scene.coloring).is_none() {
        paints.resize(chunk.len, Paint::HIDDEN);
        scene.coloring.paint_slots_by(&chunk, 0, &mut paints, is_test);
    }
    writer.add_integers(paints.into_iter().map(|paint| bytemuck::cast::<_, u32>(paint).into()));

    let mut outlines = Vec::new();
    if let Some(clusters) = scene.clusters.as_ref().filter(|_| scene.cushions_clusters()) {
        let own = (chunk.first..chunk.first + chunk.len).map(|position| clusters.outline(position));
        outlines.extend(own.map(|outline| scene.layout.place(outline).unwrap_or(outline)));
    }
    for side in 0..4 {
        writer.add_integers(outlines.iter().map(|&outline| bytemuck::cast::<Bounds, [i64; 4]>(outline)[side]));
    }
    category_fields(&scene.trace).for_each(|field| writer.add_packed(chunk.column(field), chunk.len));
    Ok(writer.finish())
}

fn of_summaries(scene: &Scene, entry: &PlanEntry) -> Result<Vec<u8>> {
    const WORDS: usize = size_of::<Sums>() / 4;
    let mut boxes = Vec::with_capacity(FAN_OUT);
    let mut words: Vec<[u32; WORDS]> = Vec::with_capacity(FAN_OUT);
    PlanEntry { mask: u32::MAX, ..*entry }.for_each_summary(scene, |bounds, &sums| {
        boxes.push(bounds);
        words.push(bytemuck::cast(sums));
    })?;
    let mut writer = ColumnWriter::new(4 + WORDS);
    writer.add_integers(boxes.iter().map(|bounds| bounds.start));
    writer.add_integers(boxes.iter().map(|bounds| bounds.duration()));
    writer.add_integers(boxes.iter().map(|bounds| bounds.low));
    writer.add_integers(boxes.iter().map(|bounds| bounds.height()));
    (0..WORDS).for_each(|word| writer.add_integers(words.iter().map(|words| words[word].into())));
    Ok(writer.finish())
}

/// Mirrors the fixed part of `Tables` in pages.wgsl.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct TableHeader {
    palette_column: u32,
    palette_offset: u32,
    palette_length: u32,
    tests_offset: u32,
    test_count: u32,
    hides_rest: u32,
    rows_offset: u32,
    row_count: u32,
}

/// The small tables by which shaders colour, highlight and place elements.
pub(super) fn tables(scene: &Scene) -> Vec<u32> {
    let mut header = TableHeader::zeroed();
    // A term that nothing passes has one test, of this word.
    let mut words = vec![0u32];
    let mut append = |more: &[u32]| {
        words.extend(more);
        (words.len() - more.len()) as u32
    };
    if let Some((field, paints)) = palette(&scene.coloring) {
        header.palette_column = category_column(&scene.trace, field);
        header.palette_offset = append(bytemuck::cast_slice(paints));
        header.palette_length = paints.len() as u32;
    }

    let mut tests: Vec<[u32; 4]> = Vec::new();
    for term in &scene.coloring.filter.terms {
        let Term::AnyOf(alternatives) = term else { continue };
        for marked in alternatives {
            let as_bits = |marks: &[bool]| marks.iter().rev().fold(0, |bits, &mark| bits << 1 | u32::from(mark));
            let bits: Vec<u32> = marked.marks.chunks(32).map(as_bits).collect();
            let column = category_column(&scene.trace, marked.attribute.field);
            tests.push([column, append(&bits), marked.marks.len() as u32, 0]);
        }
        let [column, offset, length, _] = tests.pop_if(|_| !alternatives.is_empty()).unwrap_or([0, 0, 1, 0]);
        tests.push([column, offset, length, 1]);
    }
    header.tests_offset = append(tests.as_flattened());
    header.test_count = tests.len() as u32;
    header.hides_rest = scene.coloring.filter.hides_rest.into();

    let rows = scene.layout.table().unwrap_or_default();
    header.rows_offset = append(bytemuck::cast_slice(rows));
    header.row_count = rows.len() as u32;
    [bytemuck::cast_slice(&[header]), &words[..]].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_header_matches_the_shader() {
        let (_, fields) = crate::gpu::wgsl_layout(super::super::layout::PROJECT, "Tables");
        macro_rules! offsets {
            ($($field:ident),*) => { [$((stringify!($field).to_owned(), std::mem::offset_of!(TableHeader, $field))),*] };
        }
        let header = offsets!(
            palette_column,
            palette_offset,
            palette_length,
            tests_offset,
            test_count,
            hides_rest,
            rows_offset,
            row_count
        );
        assert_eq!(fields, [&header[..], &[("words".to_owned(), size_of::<TableHeader>())]].concat());
    }
}
