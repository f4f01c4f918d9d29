//! Raises fractions to the power of the bias, quickly.

/// `fraction ^ exponent` from two small tables, since `powf` would take longer than all the rest of an element.
pub(super) struct Powers {
    of_exponents: [f32; 256],
    of_mantissas: [f32; 1 << Self::MANTISSA_BITS],
}

impl Powers {
    /// A fraction is rounded to so many bits, which changes it by a two-thousandth at most.
    const MANTISSA_BITS: u32 = 10;

    pub fn new(exponent: f64) -> Self {
        let steps = f64::from(1 << Self::MANTISSA_BITS);
        let of_exponent = |bits: usize| if bits == 0 { 0.0 } else { ((bits as f64 - 127.0) * exponent).exp2() as f32 };
        let of_mantissa = |bits: usize| (1.0 + bits as f64 / steps).powf(exponent) as f32;
        Self { of_exponents: std::array::from_fn(of_exponent), of_mantissas: std::array::from_fn(of_mantissa) }
    }

    /// Of 0 it is 0, whatever the exponent.
    #[inline]
    pub fn of(&self, fraction: f32) -> f32 {
        let dropped = f32::MANTISSA_DIGITS - 1 - Self::MANTISSA_BITS;
        let rounded = (fraction.to_bits().wrapping_add(1 << (dropped - 1)) >> dropped) as usize;
        self.of_exponents[(rounded >> Self::MANTISSA_BITS) % 256] * self.of_mantissas[rounded % self.of_mantissas.len()]
    }
}
