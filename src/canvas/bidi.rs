//! Lines with Arabic or Hebrew in them.
//!
//! egui shapes a word from right to left, but sets the words from left to right. It shapes each section of a job by
//! itself, so a line is cut into sections that are put in the order in which they are seen.

use egui::epaint::text::ByteIndex;
use egui::text::{LayoutJob, LayoutSection, TextFormat};
use egui::{Context, Galley};
use std::sync::Arc;
use unicode_bidi::{BidiClass, ParagraphBidiInfo, bidi_class};

pub(crate) struct Line {
    pub galley: Arc<Galley>,
    /// What is shown, in the order in which it is read.
    pub text: String,
}

/// One line that is at most `longest` wide. None if all of `text` runs from left to right.
pub(crate) fn lay_out(context: &Context, text: &str, format: &TextFormat, longest: f32) -> Option<Line> {
    const MOST_KEPT: usize = 400;
    if text.is_ascii() || !text.chars().any(runs_leftward) {
        return None;
    }
    let letters: Vec<char> = text.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
    let mut kept = letters.len().min(MOST_KEPT);
    // egui would cut off the right end, which is where such a line begins.
    loop {
        let text: String = letters[..kept].iter().chain((kept < letters.len()).then_some(&'…')).collect();
        let galley = context.fonts_mut(|fonts| fonts.layout_job(job(&text, format)));
        if galley.size().x <= longest || kept == 0 {
            return Some(Line { galley, text });
        }
        kept = ((kept as f32 * longest / galley.size().x) as usize).min(kept - 1);
    }
}

fn job(text: &str, format: &TextFormat) -> LayoutJob {
    let mut job = LayoutJob { break_on_newline: false, ..Default::default() };
    for piece in pieces_from_left(text) {
        let start = ByteIndex(job.text.len());
        job.text.push_str(&piece);
        job.sections.push(LayoutSection::new(start..ByteIndex(job.text.len()), format.clone()));
    }
    job
}

fn runs_leftward(c: char) -> bool {
    matches!(bidi_class(c), BidiClass::R | BidiClass::AL)
}

/// Words stay whole, so that their letters join. All else goes singly, since the shaper would turn Arabic digits round.
fn pieces_from_left(text: &str) -> Vec<String> {
    let is_attached = |c: char| matches!(bidi_class(c), BidiClass::NSM | BidiClass::BN);
    let is_in_word = |c: char| runs_leftward(c) || is_attached(c) || bidi_class(c) == BidiClass::L;
    let (levels, runs) = ParagraphBidiInfo::new(text, None).visual_runs(0..text.len());
    let mut pieces = Vec::new();
    for run in runs {
        let is_leftward = levels[run.start].is_rtl();
        let first = pieces.len();
        let letters: Vec<char> = text[run].chars().collect();
        let words = letters.chunk_by(|&a, &b| is_attached(b) || (is_in_word(a) && is_in_word(b)));
        pieces.extend(words.map(|word| word.iter().map(|&c| if is_leftward { mirrored(c) } else { c }).collect()));
        if is_leftward {
            pieces[first..].reverse();
        }
    }
    pieces
}

/// Unicode does not mirror arrows, but ours must go on pointing from one name to the next.
fn mirrored(c: char) -> char {
    const PAIRS: [[char; 2]; 9] =
        [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>'], ['«', '»'], ['‹', '›'], ['≤', '≥'], ['⟨', '⟩'], ['←', '→']];
    PAIRS.iter().find(|pair| pair.contains(&c)).map_or(c, |&[left, right]| if c == left { right } else { left })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_run_leftward_and_numbers_and_latin_do_not() {
        let one = "שלום";
        let two = "עולם";
        assert_eq!(pieces_from_left(&format!("{one} ({two}) 12")), ["1", "2", " ", "(", two, ")", " ", one]);
        assert_eq!(pieces_from_left(&format!("to {one} {two} now")), ["to", " ", two, " ", one, " ", "now"]);
        assert_eq!(pieces_from_left(&format!("{one}→{two}")), [two, "←", one]);
        assert_eq!(pieces_from_left("عَام \u{661}\u{662}"), ["\u{661}", "\u{662}", " ", "عَام"]);
    }

    #[test]
    fn a_long_line_loses_its_end_and_not_its_beginning() {
        let context = crate::canvas::new_context();
        context.begin_pass(Default::default());
        let text = format!("ראשון{}", " עוד".repeat(40));
        let line = lay_out(&context, &text, &TextFormat::default(), 120.0).unwrap();
        assert!(line.galley.size().x <= 120.0 && line.text.starts_with("ראשון") && line.text.ends_with('…'));
        assert!(line.galley.text().starts_with('…') && line.galley.text().ends_with("ראשון"));
        assert!(lay_out(&context, "Zürich", &TextFormat::default(), 120.0).is_none());
    }
}
