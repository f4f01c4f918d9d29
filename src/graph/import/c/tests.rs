use crate::error::Result;
use crate::graph::import::Document;
use crate::graph::{BuildOptions, DependencyGraph};
use crate::input::{ReadOptions, Source};
use crate::jobs::Progress;

fn sized(sizes: &[(&str, i64)]) -> BuildOptions {
    BuildOptions {
        parameters: sizes.iter().map(|&(name, value)| (name.to_owned(), value)).collect(),
        ..Default::default()
    }
}

fn graph_of(code: &str) -> Result<DependencyGraph> {
    Document::read(&Source::memory("k.c", code), &Progress::default())?.build(&sized(&[("n", 3)]), &Progress::default())
}

/// Each vertex as the element that it writes, followed by the numbers of its sources.
fn described(graph: &DependencyGraph) -> String {
    let code = graph.code.as_ref().unwrap();
    let vertex = |id| code.element(id) + &graph.sources(id).map(|source| format!("<{source}")).collect::<String>();
    graph.ids().map(vertex).collect::<Vec<_>>().join(" ")
}

fn kernel(body: &str) -> String {
    format!("void kernel(int n, double *a, double b[n][n], int *k) {{\n{body}\n}}")
}

#[test]
fn each_assignment_depends_on_the_last_writers_of_what_it_reads() {
    let cases = [
        ("a[0] = 1; a[1] = a[0] * a[0] + a[2]; a[0] += a[1];", "a[0] a[1]<0 a[0]<0<1"),
        ("for (int i = 0; i < 2; i++) { static int next; a[next++] = 0; }", "a[0] a[1]"),
        ("a[0] = b[1][2] = 0;", "b[1][2] a[0]<0"),
        ("double t[2][2] = {{1}, a[0]}, u; u = t[1][0];", "t[0][0] t[0][1] t[1][0] t[1][1] u<2"),
        ("for (int i = 0; i < 2; i++) { double t; a[i] = t; t = 1; }", "a[0] t a[1] t"),
        ("a[0] = a[1] = 0; a[2] = n > 1 ? a[0] : a[1]; a[3] = k[0] ? a[0] : a[1];", "a[1] a[0]<0 a[2]<1 a[3]<0<1"),
        ("a[0] = 0; int rounded = a[0]; a[1] = sqrtf(rounded);", "a[0] a[1]<0"),
        ("for (double *p = a + n; p-- != a + 1;) *p = p[1];", "a[2] a[1]<0"),
        ("switch (n) { case 1: a[1] = 0; case 3: a[3] = 0; default: a[4] = 0; break; case 5: a[5] = 0; }", "a[3] a[4]"),
        ("for (unsigned char i = 254; i != 1; i++) a[i] = 0; a[-1 < 1u] = 0;", "a[254] a[255] a[0] a[0]"),
        ("double (*m)[n] = malloc(sizeof(double[n][n])); m[1][0] = 0; a[0] = m[0][n - 1] + *m[1];", "m[1][0] a[0]<0"),
    ];
    for (body, wanted) in cases {
        assert_eq!(described(&graph_of(&kernel(body)).unwrap()), wanted, "{body}");
    }
}

#[test]
fn sources_pass_through_calls_and_structs() {
    let code = "typedef struct { double x, y[2]; int tag; } Point;
        static Point points[4]; static double scale = 2;
        static double pick(double first, double second) { second = 0; return first; }
        static Point same(Point p) { return p; }
        double sum(int n, double *a) { return n ? a[n - 1] + sum(n - 1, a) : scale; }
        void kernel(int n, double **a) { a[0][0] = 0; a[0][1] = 0; points[1].y[1] = pick(a[0][0], a[0][1]);
            Point q = same(points[1]); a[1][0] = sum(n, a[0]); }
        int main(void) { union { int i; } u; goto end; }";
    let wanted = "a[0][0] a[0][1] second points[1].y[1]<0 q.x q.y[0] q.y[1]<3 a[1][0]<0<1";
    assert_eq!(described(&graph_of(code).unwrap()), wanted);
}

#[test]
fn loops_are_told_apart_by_what_passes_between_their_passes() {
    let body = "double t;
        for (int i = 0; i < n; i++)
            for (int j = 1; j < n; j++) b[i][j] = b[i][j - 1];
        for (int i = 0; i < n; i++) { t = b[i][0]; b[i][1] = t; }
        for (int i = 0; i < n; i++) a[i] = a[i] + a[i + 1];
        for (int i = 0; i < n; i++) { double own = a[i]; a[i] = own; }
        for (int i = 0; i < 1; i++) a[i] = 0;";
    let graph = graph_of(&kernel(body)).unwrap();
    let verdicts: Vec<_> = graph.code.unwrap().loops.iter().map(|report| report.verdict.to_string()).collect();
    let wanted = [
        "parallel",
        "carries b",
        "parallel with a copy of t",
        "parallel with a copy of a",
        "parallel",
        "one pass only",
    ];
    assert_eq!(verdicts, wanted);
}

#[test]
fn a_statement_outside_a_loop_stands_just_before_or_after_it() {
    let body = "for (int i = 0; i < 2; i++) { a[i] = 0; for (int j = i + 1; j < n; j++) a[i] += 1; a[i] /= 2; }";
    let graph = graph_of(&kernel(body)).unwrap();
    let names: Vec<_> = graph.ids().map(|id| graph.vertex_name(id)).collect();
    assert_eq!(names, ["1(0,0)", "1(0,1)", "1(0,2)", "1(0,3)", "1(1,1)", "1(1,2)", "1(1,3)"]);
    assert_eq!([0, 1].map(|id| graph.vertex_indices_text(id)), ["i = 0", "i = 0, j = 1"]);
}

#[test]
fn headers_and_macros_work_as_benchmark_suites_use_them() {
    let folder = tempfile::tempdir().unwrap();
    let shared = folder.path().join("shared");
    std::fs::create_dir(&shared).unwrap();
    let suite = "#pragma once\n#include <stdlib.h>\n#define SELECT(big, small) big\n#define PASTE(a, b) a ## b
        #define MATRIX(name, rows, columns, ...) name[SELECT(rows, __VA_ARGS__) + 0][columns]
        #define LITERAL(x) PASTE(x, f)\nextern void *allocate(unsigned long long n, int size);";
    std::fs::write(shared.join("suite.h"), suite).unwrap();
    let own = "#if !defined(N) && !(defined STEPS)\n# define N 2000\n#define STEPS 500\n#elif 0\n#error no\n#endif\n#define REAL float";
    std::fs::write(folder.path().join("own.h"), own).unwrap();
    let code = "#include <suite.h>\n#include \"own.h\"
        static void init_array(int n, REAL MATRIX(A, N, N, n)) { A[0][0] = (REAL) 1 / n; }
        static void kernel_scale(int n, REAL MATRIX(A, N, N, n)) { int t, i;
        #pragma scop
          for (t = 0; t < STEPS; t++) for (i = 0; i < n; i++) A[i][i] *= LITERAL(0.5); }
        int main(int argc, char **argv) { fprintf(stderr, \"%d\\n\", argc); }";
    std::fs::write(folder.path().join("scale.c"), code).unwrap();
    let source = Source::named(&folder.path().join("scale.c"), &ReadOptions::default()).unwrap();
    let build =
        |options: BuildOptions| Document::read(&source, &Progress::default())?.build(&options, &Progress::default());
    let with_headers = |sizes| build(BuildOptions { include_folders: vec![shared.clone()], ..sized(sizes) });

    let graph = with_headers(&[("n", 2), ("STEPS", 2)]).unwrap();
    assert_eq!(described(&graph), "A[0][0] A[1][1] A[0][0]<0 A[1][1]<1");
    assert_eq!(graph.warnings, [""; 0]);
    assert!(with_headers(&[("m", 2)]).unwrap().warnings[0].contains("never uses \"m\""));
    assert!(with_headers(&[("N", 2)]).err().unwrap().to_string().contains("the index 2 is outside A"));
    assert!(build(sized(&[])).err().unwrap().to_string().contains("headers not found: \"suite.h\""));
}

#[test]
fn what_cannot_be_interpreted_is_refused_with_its_line() {
    let deep = format!("a[0] = {}1;", "(".repeat(5000));
    let cases = [
        ("if (a[0] > 0) a[0] = 0;", "the branch depends on data"),
        ("while (k[0]) a[0] = 0;", "the end of the loop depends on data"),
        ("a[k[0]] = 0;", "an index depends on data"),
        ("a[0] > 0 && (a[1] = 0);", "whether an assignment runs depends on data"),
        ("memcpy(a, b, 8);", "\"memcpy\" is not defined in this file"),
        ("a[0] = SIZE;", "--param SIZE=6"),
        ("a[1 / (n - 3)] = 0;", "divided by zero"),
        ("a[0] = ;", "expected a value"),
        ("kernel(n, a, b, k);", "limit of 1,000 calls"),
        ("for (;;) ;", "steps without an operation"),
        (&deep, "limit of 1,000 brackets"),
    ];
    for (body, wanted) in cases {
        let message = graph_of(&kernel(body)).err().unwrap().to_string();
        assert!(message.starts_with("k.c: line 2: ") && message.contains(wanted), "{message}");
    }
    let doubling: String = (0..40).map(|level| format!("#define M{} M{level} M{level}\n", level + 1)).collect();
    assert!(graph_of(&format!("{doubling}M40")).err().unwrap().to_string().contains("limit of 5,000,000 tokens"));
}

#[test]
fn a_kernel_is_interpreted_without_threads_too() {
    crate::platform::threads::SWITCHED_OFF.set(true);
    assert_eq!(described(&graph_of(&kernel("a[0] = 1; a[1] = a[0];")).unwrap()), "a[0] a[1]<0");
}
