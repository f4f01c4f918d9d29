//! The names of a PNG sequence.

use std::path::{Path, PathBuf};

/// A file name with `%d` or `%04d` in it.
pub(crate) struct Numbered<'a> {
    pattern: &'a Path,
    before: &'a str,
    digits: usize,
    after: &'a str,
}

impl<'a> Numbered<'a> {
    pub fn parse(pattern: &'a Path) -> Option<Self> {
        let name = pattern.file_name()?.to_str()?;
        name.match_indices('%').find_map(|(at, _)| {
            let (width, after) = name[at + 1..].split_once('d')?;
            // A name such as `my%20data.png` is a plain one.
            let digits = match width.as_bytes() {
                [] => 1,
                [digit @ b'1'..=b'9'] | [b'0', digit @ b'1'..=b'9'] => usize::from(digit - b'0'),
                _ => return None,
            };
            Some(Self { pattern, before: &name[..at], digits, after })
        })
    }

    pub fn path(&self, number: u64) -> PathBuf {
        self.pattern.with_file_name(format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits))
    }

    pub fn number_in(&self, path: &Path) -> Option<u64> {
        path.file_name()?.to_str()?.strip_prefix(self.before)?.strip_suffix(self.after)?.parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_counter_in_the_last_part_numbers_the_frames() {
        let seventh = |pattern: &str| Numbered::parse(Path::new(pattern)).map(|names| names.path(7));
        assert_eq!(seventh("out/50%-%04d.png"), Some("out/50%-0007.png".into()));
        assert_eq!(seventh("%d.png"), Some("7.png".into()));
        assert_eq!(["%d/a.png", "my%20data.png", "100%.png"].map(seventh), [None, None, None]);
    }
}
