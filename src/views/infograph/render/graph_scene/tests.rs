use super::*;
use crate::store::{Effort, Store};
use crate::views::infograph::{Infograph, library, settings::Settings};
use crate::views::{View, settings::from_flags};
use std::collections::BTreeSet;

/// `name` is a builtin's, or else a file's content.
fn scene_of(name: &str, flags: &[&str]) -> GraphScene {
    let builtin = library::ALL.iter().find(|builtin| builtin.name == name);
    let store = Store::for_test(builtin.map_or(name, |builtin| str::from_utf8(builtin.bytes).unwrap()), Effort::Look);
    let view = Infograph::new(store.data.get(&Default::default()).unwrap(), from_flags(flags), &store).unwrap();
    let Settings { depth, open, slice, edges, .. } = view.settings;
    GraphScene::new(&view.model, &view.model.openness(depth, &open), &Filter { slices: slice, edge_kind: edges })
}

#[test]
fn macro_vertices_are_joined_exactly_when_some_members_are() {
    let folds = ["index:k", "index:i,j", "tile:2", "tile:3x1x2"].map(|fold| ("matmul", fold));
    for (name, fold) in folds.into_iter().chain([("connected-groups", "block"), ("givens", "none")]) {
        let shown = scene_of(name, &["--fold", fold]);
        let graph = &shown.model.graph;
        let groups = &shown.model.groups;
        let vertices = |solid: u32| groups.vertices_of(shown.members[solid as usize]);
        let are_joined = |&(a, b): &(u32, u32)| {
            let targets = vertices(b);
            a != b
                && vertices(a)
                    .iter()
                    .any(|&from| targets.iter().any(|&to| graph.sources(to).any(|source| source == from)))
        };
        let solids = (0..shown.members.len() as u32).filter(|&solid| shown.scene.place(solid).is_some());
        let pairs = solids.clone().flat_map(|a| solids.clone().map(move |b| (a, b)));
        let drawn: Vec<_> = shown.scene.links.iter().map(|link| (link.from, link.to)).collect();
        assert_eq!(pairs.filter(are_joined).collect::<BTreeSet<_>>(), drawn.iter().copied().collect(), "{fold}");
        assert_eq!(drawn.len(), drawn.iter().collect::<BTreeSet<_>>().len(), "{fold}");
        assert!(shown.members.len() < graph.vertices.len(), "{fold}");
    }
}

#[test]
fn a_macro_vertex_opens_inside_its_own_cell() {
    let closed = scene_of("merge-sort", &["--open=0(1,1)@0"]);
    let open = scene_of("merge-sort", &["--depth=9"]);
    assert!(closed.scene.solids.len() < open.scene.solids.len());
    for (&outer, &inner) in closed.solid_of_vertex.iter().zip(&open.solid_of_vertex) {
        let outer = closed.scene.place(outer.unwrap()).unwrap();
        let inner = open.scene.place(inner.unwrap()).unwrap();
        assert!((outer.centre - inner.centre).abs().max_element() < 0.5 * outer.size);
    }
}

#[test]
fn a_slice_keeps_its_vertices_with_the_edges_between_them_and_fills_the_frame() {
    let slice = scene_of("wavefront", &["--param=n=5", "--slice=k=2", "--slice=i=..3"]);
    assert_eq!((slice.members.len(), slice.scene.links.len()), (3 * 5, 2 * 5 + 3 * 4));
    assert_eq!(slice.scene.bounds().size(), Vec3::new(2.0, 4.0, 0.0));
    assert_eq!(scene_of("wavefront", &["--param=n=5", "--slice=level=1..2"]).members.len(), 4);
}

#[test]
fn one_kind_of_edge_is_shown_alone_and_repeated_edges_once() {
    let code = "void f(int n, double *a, double s) { s = 1; for (int i = 1; i < n; i++) a[i] = s * a[i - 1]; }";
    let links = |kind| scene_of(code, &["--param=n=5", "--edges", kind]).scene.links.len();
    assert_eq!(["s", "a[i-1]"].map(links), [4, 3]);
    assert_eq!(scene_of("digraph { a -> b; b -> c; a -> b }", &[]).scene.links.len(), 2);
}

#[test]
fn a_cycle_is_a_macro_vertex_and_an_opened_scope_pushes_its_neighbours_aside() {
    let closed = scene_of("digraph { a -> b -> c -> b; c -> d }", &[]);
    assert_eq!((closed.members.len(), closed.scene.links.len()), (3, 2));
    let text = "digraph { subgraph cluster_x { b -> c -> d } a -> b; d -> e }";
    let length = |flags| scene_of(text, flags).scene.bounds().size().x;
    assert_eq!(length(&["--fold=block", "--open=cluster_x"]), 2.0 * length(&["--fold=block"]));
}
