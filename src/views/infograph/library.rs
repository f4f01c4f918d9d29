//! The graphs built into the binary: well-known algorithms, then the typical structures that they are made of.

use crate::input::Builtin;

macro_rules! library {
    ($($name:literal $extension:literal: $title:literal,)*) => {
        &[$(Builtin {
            name: $name,
            title: $title,
            bytes: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/infograph/", $name, $extension)),
        }),*]
    };
}

pub(super) const ALL: &[Builtin] = library! {
    "cholesky" ".xml": "Cholesky factorisation",
    "lu" ".xml": "LU factorisation",
    "substitution" ".c": "Forward substitution, from C",
    "givens" ".xml": "Givens QR",
    "householder" ".xml": "Householder QR",
    "matmul" ".xml": "Matrix multiplication",
    "fft" ".xml": "Fast Fourier transform",
    "prefix-sum" ".xml": "Prefix sum",
    "stencil" ".xml": "Five-point stencil",
    "convolution" ".xml": "Convolution, four loops deep",
    "merge-sort" ".xml": "Merge sort",
    "wavefront" ".xml": "Wavefront in three dimensions",
    "sequence" ".xml": "Sequential structure",
    "broadcast" ".xml": "Broadcast",
    "independent-sequences" ".xml": "Independent sequences",
    "independent-broadcasts" ".xml": "Independent broadcasts",
    "dependent-sequences" ".xml": "Dependent sequences",
    "dependent-broadcasts" ".xml": "Dependent broadcasts",
    "parallel" ".xml": "Parallel scheme",
    "oblique" ".xml": "Oblique parallelism",
    "oblique-broadcast" ".xml": "Oblique parallelism with broadcasts",
    "connected-groups" ".xml": "Two connected groups",
    "oblique-layers" ".xml": "Layers of oblique parallelism",
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::BuildOptions;
    use crate::graph::import::Document;
    use crate::input::Source;
    use crate::jobs::Progress;

    /// The operation count and the longest chain, from the parameters in the file's order.
    fn known(name: &str, parameters: &[i64]) -> (i64, i64) {
        match (name, parameters) {
            ("cholesky", &[n]) => (n * (n + 1) * (n + 2) / 6, 3 * n - 2),
            ("lu", &[n]) => ((n * n * n - n) / 3, 2 * (n - 1)),
            ("givens", &[n]) => (n * (n - 1) / 2 + (n - 1) * n * (2 * n - 1), 5 * n - 7),
            ("householder", &[n]) => (n * (n + 1) * (2 * n + 1) / 3 - 2, n * (n + 1) / 2 + 3 * n - 4),
            ("matmul", &[n]) => (n * n * n, n),
            ("fft", &[stages]) => (stages << stages, stages),
            ("prefix-sum", &[stages]) => (stages << (stages - 1), stages),
            ("stencil", &[n, steps]) => (n * n * steps, steps),
            ("convolution", &[n, m]) => (n * n * m * m, m * m),
            ("substitution", &[n, m]) => (m * n * (n + 1) / 2, 2 * n - 1),
            ("merge-sort", &[rounds]) => (((rounds - 1) << rounds) + 1, (2 << rounds) - 2 - rounds),
            ("wavefront", &[n]) => (n * n * n, 3 * n - 2),
            ("sequence", &[n, m, planes]) => (n * m * planes, n * m * planes),
            ("broadcast", &[n, m, planes]) => (n * m * planes + 1, 2),
            ("independent-sequences", &[n, m]) => (n * m, n),
            ("independent-broadcasts", &[n, m]) => (n * m, 2),
            ("dependent-sequences", &[n, m]) => (2 * n * m, n + 1),
            ("dependent-broadcasts", &[n, m]) => (2 * n * m, 4),
            ("parallel", &[n, m]) => (n * m, n),
            ("oblique" | "oblique-broadcast", &[n, m]) => (n * m, n + m - 1),
            ("connected-groups", &[n, m]) => (2 * n * m, n + m),
            ("oblique-layers", &[n, m, layers]) => (n * m * layers, n + m - 1),
            _ => panic!("no formula for {name} with {parameters:?}"),
        }
    }

    #[test]
    fn every_graph_meets_its_formulas_without_a_warning() {
        for builtin in ALL {
            let document = Document::read(&Source::builtin(builtin), &Progress::default()).unwrap();
            let usual = document.build(&BuildOptions::default(), &Progress::default()).unwrap();
            assert_eq!(usual.presentation.title, if usual.code.is_some() { builtin.name } else { builtin.title });
            for growth in [0, 1, 4] {
                let values: Vec<_> = usual.parameters.iter().map(|parameter| parameter.value + growth).collect();
                let names = usual.parameters.iter().map(|parameter| parameter.name.clone());
                let options = BuildOptions { parameters: names.zip(values.clone()).collect(), ..Default::default() };
                let graph = document.build(&options, &Progress::default()).unwrap();
                let summary = &graph.summary;
                let case = format!("{} with {values:?}", builtin.name);
                assert_eq!((summary.work as i64, summary.span.into()), known(builtin.name, &values), "{case}");
                assert_eq!(graph.warnings, [""; 0], "{case}");
                // Output data lies one level above the last operation.
                let has_output = builtin.name == "matmul";
                assert_eq!(summary.critical_path(), summary.span - 1 + u32::from(has_output), "{case}");
            }
        }
    }
}
