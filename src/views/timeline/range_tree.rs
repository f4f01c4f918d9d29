//! The least and the greatest of any run of a list, in logarithmic time.

/// A segment tree. Each item is a pair of a low and a high value.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct RangeTree<T> {
    /// The items fill the second half. Node `n` joins the nodes `2n` and `2n + 1`.
    nodes: Vec<[T; 2]>,
}

fn join<T: PartialOrd + Copy>(a: [T; 2], b: [T; 2]) -> [T; 2] {
    [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
}

impl<T: PartialOrd + Copy + Default> RangeTree<T> {
    pub fn new(items: impl ExactSizeIterator<Item = [T; 2]>) -> Self {
        let len = items.len();
        let mut nodes = vec![[T::default(); 2]; len];
        nodes.extend(items);
        for node in (1..len).rev() {
            nodes[node] = join(nodes[2 * node], nodes[2 * node + 1]);
        }
        Self { nodes }
    }

    /// The lowest low and the highest high value of the items in `range`. None if it is empty.
    pub fn over(&self, range: std::ops::Range<usize>) -> Option<[T; 2]> {
        let len = self.nodes.len() / 2;
        let mut first = range.start + len;
        let mut end = range.end + len;
        if first >= end {
            return None;
        }
        let mut joined = self.nodes[first];
        while first < end {
            joined = join(joined, join(self.nodes[first], self.nodes[end - 1]));
            first = first.div_ceil(2);
            end /= 2;
        }
        Some(joined)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_has_its_own_extremes() {
        let values: Vec<i64> = (0..37).map(|index| index * 17 % 23).collect();
        let tree = RangeTree::new(values.iter().map(|&value| [value; 2]));
        for start in 0..values.len() {
            for end in start..=values.len() {
                let run = &values[start..end];
                let expected = run.iter().min().zip(run.iter().max()).map(|(&least, &most)| [least, most]);
                assert_eq!(tree.over(start..end), expected);
            }
        }
    }
}
