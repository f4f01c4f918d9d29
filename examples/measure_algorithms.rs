//! Measures sorting algorithms and matrix multiplication over growing inputs, and prints a table that
//! `tracescape complexity` reads. The built-in demo is this program's output:
//!
//!     cargo run --release --example measure_algorithms > assets/complexity/algorithms.csv

use std::hint::black_box;

/// Each size is timed in this many rounds, far apart. The quickest was the least disturbed.
const ROUNDS: usize = 15;
/// Small inputs are timed in batches of about this many elements, each input new to the branch predictor.
const BATCH: usize = 1 << 15;

struct Case {
    name: &'static str,
    largest: usize,
    /// Seconds for one input of the given size.
    time: fn(usize) -> f64,
}

const CASES: [Case; 6] = [
    Case { name: "binary search", largest: 16_384, time: time_search },
    Case { name: "radix sort", largest: 16_384, time: |n| time_sort(n, radix_sort) },
    Case { name: "merge sort", largest: 16_384, time: |n| time_sort(n, merge_sort) },
    Case { name: "quicksort", largest: 16_384, time: |n| time_sort(n, quicksort) },
    Case { name: "insertion sort", largest: 16_384, time: |n| time_sort(n, insertion_sort) },
    Case { name: "matrix product", largest: 512, time: time_product },
];

fn main() {
    println!("algorithm,n,time,unit");
    for case in CASES {
        let sizes = (20..).map(|step| 2f64.powf(f64::from(step) / 4.0).round() as usize);
        let mut quickest: Vec<_> = sizes.take_while(|&n| n <= case.largest).map(|n| (n, f64::INFINITY)).collect();
        for _ in 0..ROUNDS {
            quickest.iter_mut().for_each(|(n, seconds)| *seconds = seconds.min((case.time)(*n)));
        }
        for (n, seconds) in quickest {
            println!("{},{n},{:.2},ns", case.name, seconds * 1e9);
        }
    }
}

fn random_values(count: usize) -> Vec<u32> {
    std::iter::repeat_with(|| fastrand::u32(..)).take(count).collect()
}

/// Seconds on the processor, which other programs disturb less than they do the clock on the wall.
#[cfg(unix)]
fn now() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the pointer is to a live value of the right type.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &raw mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}

#[cfg(not(unix))]
fn now() -> f64 {
    static START: std::sync::LazyLock<std::time::Instant> = std::sync::LazyLock::new(std::time::Instant::now);
    START.elapsed().as_secs_f64()
}

fn seconds_each(count: usize, work: impl FnOnce()) -> f64 {
    let began = now();
    work();
    (now() - began) / count as f64
}

fn time_sort(n: usize, sort: fn(&mut [u32])) -> f64 {
    let count = (BATCH / n).max(1);
    let mut values = random_values(count * n);
    let seconds = seconds_each(count, || values.chunks_mut(n).for_each(|input| sort(black_box(input))));
    assert!(values.chunks(n).all(<[u32]>::is_sorted));
    seconds
}

fn time_search(n: usize) -> f64 {
    let (mut values, wanted) = (random_values(n), random_values(BATCH));
    values.sort_unstable();
    seconds_each(BATCH, || wanted.iter().for_each(|&value| _ = black_box(binary_search(black_box(&values), value))))
}

fn time_product(n: usize) -> f64 {
    let matrix = || random_values(n * n).into_iter().map(f64::from).collect::<Vec<_>>();
    let (left, right, count) = (matrix(), matrix(), (BATCH / (n * n)).max(1));
    seconds_each(count, || (0..count).for_each(|_| _ = black_box(product(black_box(&left), &right, n))))
}

/// The number of values below `wanted`.
fn binary_search(values: &[u32], wanted: u32) -> usize {
    let (mut low, mut high) = (0, values.len());
    while low < high {
        let middle = low.midpoint(high);
        if values[middle] < wanted { low = middle + 1 } else { high = middle }
    }
    low
}

fn insertion_sort(values: &mut [u32]) {
    for next in 1..values.len() {
        let (value, mut place) = (values[next], next);
        while place > 0 && values[place - 1] > value {
            values[place] = values[place - 1];
            place -= 1;
        }
        values[place] = value;
    }
}

fn merge_sort(values: &mut [u32]) {
    fn sort_with(values: &mut [u32], spare: &mut [u32]) {
        let half = values.len() / 2;
        if half == 0 {
            return;
        }
        sort_with(&mut values[..half], spare);
        sort_with(&mut values[half..], spare);
        spare[..half].copy_from_slice(&values[..half]);
        let (mut left, mut right) = (0, half);
        while left < half {
            let place = left + right - half;
            if right < values.len() && values[right] < spare[left] {
                (values[place], right) = (values[right], right + 1);
            } else {
                (values[place], left) = (spare[left], left + 1);
            }
        }
    }
    sort_with(values, &mut vec![0; values.len() / 2]);
}

fn quicksort(values: &mut [u32]) {
    let [.., pivot] = *values else { return };
    let mut smaller = 0;
    for next in 0..values.len() - 1 {
        if values[next] < pivot {
            values.swap(smaller, next);
            smaller += 1;
        }
    }
    values.swap(smaller, values.len() - 1);
    quicksort(&mut values[..smaller]);
    quicksort(&mut values[smaller + 1..]);
}

/// Its 256 counters are a start-up cost, which hides its growth at small sizes.
fn radix_sort(values: &mut [u32]) {
    let mut spare = vec![0; values.len()];
    for shift in [0, 8, 16, 24] {
        let digit = |value: u32| usize::from((value >> shift) as u8);
        let mut starts = [0; 257];
        values.iter().for_each(|&value| starts[digit(value) + 1] += 1);
        (1..starts.len()).for_each(|digit| starts[digit] += starts[digit - 1]);
        for &value in values.iter() {
            spare[starts[digit(value)]] = value;
            starts[digit(value)] += 1;
        }
        values.copy_from_slice(&spare);
    }
}

/// Of two n by n matrices, in the order of loops that reads memory row by row.
fn product(left: &[f64], right: &[f64], n: usize) -> Vec<f64> {
    let mut result = vec![0.0; n * n];
    for (sums, factors) in result.chunks_mut(n).zip(left.chunks(n)) {
        for (factor, row) in factors.iter().zip(right.chunks(n)) {
            sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += factor * value);
        }
    }
    result
}
