//! What is known of the C library, whose headers are never read.

/// Read before every file.
pub(super) const PRELUDE: &str = "
typedef signed char int8_t; typedef short int16_t; typedef int int32_t; typedef long int64_t;
typedef unsigned char uint8_t; typedef unsigned short uint16_t; typedef unsigned uint32_t;
typedef unsigned long uint64_t, size_t, uintptr_t; typedef long ptrdiff_t, ssize_t, intptr_t;
typedef _Bool bool; typedef float float_t; typedef double double_t; typedef void FILE;
enum { false, true, NULL = 0, stdin = 0, stdout, stderr, EXIT_SUCCESS = 0, EXIT_FAILURE };
#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define INT_MAX 2147483647
#define INT_MIN (-2147483647 - 1)
#define UINT_MAX 4294967295u
#define LONG_MAX 9223372036854775807
#define RAND_MAX 2147483647
#define CHAR_BIT 8
#define complex _Complex
#define __attribute__(x)
#define __declspec(x)
#define _Pragma(x)
#define _Alignas(x)
#define assert(x) ((void)0)
";

const HEADERS: &str = "assert complex ctype errno fenv float inttypes limits malloc math omp stdarg stdbool stddef stdint \
    stdio stdlib string tgmath time unistd sys/time";

const MATH: &str = "acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 exp10 expm1 fabs \
    fdim floor fma fmax fmin fmod hypot isfinite isinf isnan ldexp lgamma log log10 log1p log2 logb lrint lround nearbyint \
    nextafter pow remainder rint round scalbn signbit sin sinh sqrt tan tanh tgamma trunc cabs carg cexp cimag conj creal \
    csqrt rand drand48 omp_get_wtime clock";

const WITHOUT_EFFECT: &str = "printf fprintf puts fputs putchar fflush free srand";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LibraryFunction {
    /// Its result is data that depends on all its arguments.
    Math,
    IntegerAbs,
    Allocate {
        zeroed: bool,
    },
    /// It changes nothing that the graph shows.
    WithoutEffect,
}

fn lists(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known == name)
}

pub(super) fn function(name: &str) -> Option<LibraryFunction> {
    let is_math = lists(MATH, name) || name.strip_suffix(['f', 'l']).is_some_and(|stem| lists(MATH, stem));
    match name {
        "abs" | "labs" | "llabs" => Some(LibraryFunction::IntegerAbs),
        "malloc" | "alloca" | "aligned_alloc" => Some(LibraryFunction::Allocate { zeroed: false }),
        "calloc" => Some(LibraryFunction::Allocate { zeroed: true }),
        _ if is_math => Some(LibraryFunction::Math),
        _ => lists(WITHOUT_EFFECT, name).then_some(LibraryFunction::WithoutEffect),
    }
}

pub(super) fn is_floating_constant(name: &str) -> bool {
    ["M_", "DBL_", "FLT_", "HUGE_VAL"].iter().any(|start| name.starts_with(start)) || lists("INFINITY NAN I", name)
}

pub(super) fn is_standard_header(name: &str) -> bool {
    name.strip_suffix(".h").is_some_and(|stem| lists(HEADERS, stem))
}
