//! Values summed by a name and a point in time.

use crate::input::Strings;

#[derive(Default)]
pub(super) struct Sums {
    names: Strings,
    /// By member, then by point. NaN, or past the end, where nothing was given.
    values: Vec<Vec<f64>>,
}

impl Sums {
    /// The number of the member with this name, which is added if it is new.
    pub fn member(&mut self, name: &str) -> usize {
        let member = self.names.intern(name) as usize;
        self.values.resize_with(self.names.len(), Vec::new);
        member
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn name(&self, member: usize) -> &str {
        self.names.get(member as u32)
    }

    pub fn points(&self) -> usize {
        self.values.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn get(&self, member: usize, point: usize) -> Option<f64> {
        self.values[member].get(point).copied().filter(|value| !value.is_nan())
    }

    pub fn add(&mut self, member: usize, point: usize, value: f64) {
        let sum = self.get(member, point).unwrap_or(0.0) + value;
        let values = &mut self.values[member];
        if values.len() <= point {
            values.resize(point + 1, f64::NAN);
        }
        values[point] = sum;
    }
}
