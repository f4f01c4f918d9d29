//! A list of items for each of many numbered keys, all in one allocation. This is a sparse matrix's CSR form.

#[derive(Debug, Clone)]
pub(crate) struct Buckets<T> {
    /// Where each key's items begin, and last where they all end.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy> Buckets<T> {
    /// Goes twice through `keyed`, which gives fewer than 2^32 items, each after a key below `keys`. The items of one
    /// key keep their order.
    pub fn new(keys: usize, keyed: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // One place ahead, each start serves as the cursor of its key, and so ends up as the start of the next.
        let mut starts = vec![0u32; keys + 2];
        keyed.clone().for_each(|(key, _)| starts[key + 2] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let count = starts.pop().unwrap_or(0) as usize;
        let mut items = keyed.clone().next().map_or_else(Vec::new, |(_, first)| vec![first; count]);
        keyed.for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        Self { starts, items }
    }

    #[inline]
    pub fn of(&self, key: usize) -> &[T] {
        &self.items[self.starts[key] as usize..self.starts[key + 1] as usize]
    }

    pub fn sort_each_by(&mut self, compare: impl Fn(&T, &T) -> std::cmp::Ordering) {
        for &[start, end] in self.starts.array_windows() {
            self.items[start as usize..end as usize].sort_unstable_by(&compare);
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.items[..])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn items_keep_their_order_under_their_keys() {
        let mut buckets = Buckets::new(4, [(3, 'c'), (0, 'z'), (3, 'a'), (2, 'b')].into_iter());
        assert_eq!([0, 1, 2, 3].map(|key| String::from_iter(buckets.of(key))), ["z", "", "b", "ca"]);
        buckets.sort_each_by(char::cmp);
        assert_eq!(buckets.of(3), ['a', 'c']);
        assert!(Buckets::<char>::new(1, std::iter::empty()).of(0).is_empty());
    }
}
