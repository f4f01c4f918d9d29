//! One attribute column as it is read: numbers for as long as every cell is one, and categories from then on.

use crate::input::Strings;
use crate::trace::model::{Attribute, MISSING, Unit};

pub(super) enum Cells {
    Numbers(Vec<f64>),
    Texts { ids: Vec<u32>, names: Strings },
}

impl Cells {
    pub fn new(are_names: bool) -> Self {
        if are_names { Self::Texts { ids: Vec::new(), names: Strings::default() } } else { Self::Numbers(Vec::new()) }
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
        let Self::Texts { ids, names } = self else { unreachable!("numbers were just turned into texts") };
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

    pub fn into_attribute(self, name: &str) -> Attribute {
        match self {
            Self::Numbers(numbers) => Attribute::numbers(name, numbers, Unit::Plain),
            Self::Texts { ids, names } => Attribute::categories(name, ids, names),
        }
    }
}
