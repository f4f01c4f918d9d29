//! The small tables by which shaders colour, highlight and place elements.

use super::pages::{category_column, palette};
use crate::views::timeline::coloring::Term;
use crate::views::timeline::render::Scene;
use bytemuck::{Pod, Zeroable};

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

/// The content of the buffer of tables.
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
            tests.push([category_column(&scene.trace, marked.field), append(&bits), marked.marks.len() as u32, 0]);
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
