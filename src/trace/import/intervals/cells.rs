//! One attribute column as it is read: numbers for as long as every cell is one, and categories from then on.

use crate::input::Strings;
use crate::trace::build::{AttributeColumn, Cells};
use crate::trace::model::{MISSING, Unit};

pub(super) enum CellColumn {
    Numbers(Vec<f64>),
    Texts {
        ids: Vec<u32>,
        names: Strings,
        /// Whether an id that has been taken out was `MISSING`.
        took_missing: bool,
    },
}

impl CellColumn {
    pub fn new(are_names: bool) -> Self {
        if are_names {
            Self::Texts { ids: Vec::new(), names: Strings::default(), took_missing: false }
        } else {
            Self::Numbers(Vec::new())
        }
    }

    /// A missing number is NaN.
    pub fn push_number(&mut self, number: f64) {
        match self {
            Self::Numbers(numbers) => numbers.push(number),
            Self::Texts { .. } if number.is_nan() => self.push_text(""),
            Self::Texts { .. } => self.push_text(&number.to_string()),
        }
    }

    /// Empty text is missing.
    pub fn push_text(&mut self, text: &str) {
        let (ids, names) = self.as_texts();
        ids.push(if text.is_empty() { MISSING } else { names.intern(text) });
    }

    fn as_texts(&mut self) -> (&mut Vec<u32>, &mut Strings) {
        if let Self::Numbers(numbers) = self {
            let numbers = std::mem::take(numbers);
            *self = Self::new(true);
            numbers.into_iter().for_each(|number| self.push_number(number));
        }
        let Self::Texts { ids, names, .. } = self else { unreachable!("numbers were just turned into texts") };
        (ids, names)
    }

    pub fn append(&mut self, mut later: Self) {
        if let (Self::Numbers(numbers), Self::Numbers(more)) = (&mut *self, &mut later) {
            return numbers.append(more);
        }
        let ((ids, names), (later_ids, later_names)) = (self.as_texts(), later.as_texts());
        let ids_here = names.absorb(later_names);
        ids.extend(later_ids.iter().map(|&id| ids_here.get(id as usize).copied().unwrap_or(MISSING)));
    }

    /// `more` are ids that this column has given out.
    pub fn extend_with_ids(&mut self, more: impl Iterator<Item = u32>) {
        self.as_texts().0.extend(more);
    }

    /// Takes the values out. The names stay, so that later rows get the same ids.
    pub fn take_cells(&mut self) -> Cells {
        match self {
            Self::Numbers(numbers) => Cells::Numbers(std::mem::take(numbers)),
            Self::Texts { ids, took_missing, .. } => {
                *took_missing |= ids.contains(&MISSING);
                Cells::Categories(std::mem::take(ids))
            }
        }
    }

    pub fn names(&self) -> Option<&Strings> {
        if let Self::Texts { names, .. } = self { Some(names) } else { None }
    }

    /// Whether an empty text was among the values that have been taken out.
    pub fn has_missing(&self) -> bool {
        matches!(self, Self::Texts { took_missing: true, .. })
    }

    /// `unit` is that of its numbers, if it holds those.
    pub fn into_attribute(self, name: &str, unit: Unit) -> AttributeColumn {
        match self {
            Self::Numbers(numbers) => AttributeColumn::numbers(name, numbers, unit),
            Self::Texts { ids, names, .. } => AttributeColumn::categories(name, ids, names),
        }
    }
}
