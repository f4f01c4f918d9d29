//! One small graph in every format, and files that are wrong.

use super::*;
use crate::graph::{Graph, Vertices};

const FORMS: &[&str] = &[
    "Weight;To;From\n2,5;2;1\n4;3;2\n1;3;3\n",
    ",1,2,3\n1,0,2.5,0\n2,,0,4\n3,0,0,1\n",
    "a,b,miles\n1,2,2.5\n2,3,4\n3,3,1\n",
    "# Directed graph\n# FromNodeId\tToNodeId\n1\t2\t2.5\n2\t3\t4\n3\t3\t1\n",
    "1 2 {'weight': 2.5}\n2 3 {'colour': 'red', 'weight': 4}\n3 3 {}\n",
    "c a comment\np sp 3 3\na 1 2 2.5\na 2 3 4\na 3 3 1\n",
    "%%MatrixMarket matrix coordinate real general\n% a comment\n3 3 3\n1 2 2.5\n2 3 4\n3 3 1\n",
    "%%MatrixMarket matrix array real general\n3 3\n0\n0\n0\n2.5\n0\n0\n0\n4\n1\n",
    "digraph { 1 -> 2 [label=2.5]; 2 -> 3 [label=4]; 3 -> 3 [label=1] }",
    "Creator \"x\"\ngraph [ directed 1 node [ id 7 label \"1\" ] node [ id 8 label \"2\" ] node [ id 9 label \"3\" ]\n\
     edge [ source 7 target 8 value 2.5 ] edge [ source 8 target 9 value 4 ] edge [ source 9 target 9 value 1 ] ]",
    r#"<graphml><key id="d" for="edge" attr.name="weight"><default>1</default></key><graph edgedefault="directed">
     <node id="1"/><edge source="1" target="2"><data key="d">2.5</data></edge>
     <edge source="2" target="3"><data key="d">4</data></edge><edge source="3" target="3"/></graph></graphml>"#,
    r#"{"directed":true,"nodes":[{"id":1},{"id":2},{"id":3}],"edges":[{"source":1,"target":2,"weight":2.5},
     {"source":2,"target":3,"weight":4},{"source":3,"target":3,"weight": NaN}]}"#,
    r#"{"directed":true,"nodes":[{"name":"1"},{"name":"2"},{"name":"3"}],"links":[{"source":0,"target":1,"value":2.5},
     {"source":1,"target":2,"value":4},{"source":2,"target":2,"value":1}]}"#,
    r#"// a note
     {"directed":true,"links":[{"from":1,"to":2,"w":2.5},{"from":2,"to":3,"w":4},{"from":3,"to":3}]}"#,
    r#"<gexf><graph defaultedgetype="directed"><attributes class="edge"><attribute id="0" title="weight"/></attributes>
     <nodes><node id="1"/></nodes><edges><edge source="1" target="2" weight="2.5"/><edge source="2" target="3">
     <attvalues><attvalue for="0" value="4"/></attvalues></edge><edge source="3" target="3"/></edges></graph></gexf>"#,
    r#"{"event":"edge","from":1,"to":2,"weight":2.5}
     {"event":"edge","from":2,"to":3,"weight":4}
     {"event":"visit","vertex":1,"value":Infinity}
     {"event":"reach","from":3,"to":3}"#,
];

fn graph(text: &str) -> Result<(Graph, Vertices)> {
    let GraphFiles { vertices, files, .. } = read_graphs(&[Source::memory("g", text)], &Progress::default())?;
    let graph = files[0].graph(vertices.names.len(), files[0].weight_attribute(None)?, &mut Vec::new());
    Ok((graph.map_err(|error| error.in_file("g"))?, vertices))
}

fn edges(text: &str) -> String {
    let (graph, vertices) = graph(text).unwrap_or_else(|error| panic!("{text}\n{error}"));
    let sign = if graph.directed { ">" } else { "-" };
    let edge =
        |(&[from, to], weight): (&[u32; 2], _)| format!("{}{sign}{}:{weight}", vertices.name(from), vertices.name(to));
    graph.ends.iter().zip(&graph.weights).map(edge).collect::<Vec<_>>().join(" ")
}

#[test]
fn gephi_says_of_each_edge_whether_it_is_directed() {
    assert_eq!(edges("Source,Target,Type,Weight\na,b,Undirected,2\n"), "a-b:2");
    assert_eq!(edges("Source,Target,Type,Weight\na,b,Undirected,2\nb,c,Directed,3\n"), "a>b:2 b>c:3 b>a:2");
    assert_eq!(edges("Source,Target,Type\na,b,friend\n"), "a>b:1");
    assert_eq!(
        edges(r#"<gexf><graph><edges><edge source="a" target="b" weight="2"/></edges></graph></gexf>"#),
        "a-b:2"
    );
}

#[test]
fn every_format_gives_the_same_graph() {
    for form in FORMS {
        assert_eq!(edges(form), "1>2:2.5 2>3:4 3>3:1", "{form}");
        assert_eq!(edges(&format!("\u{feff}{}", form.replace('\n', "\r\n"))), "1>2:2.5 2>3:4 3>3:1", "{form}");
    }
}

#[test]
fn a_first_row_of_names_is_an_edge_unless_it_is_a_header() {
    assert_eq!(edges("ann,bob\nbob,cy\n"), "ann>bob:1 bob>cy:1");
    assert_eq!(edges("Source,Target\nbob,cy\n"), "bob>cy:1");
    assert_eq!(edges("u,v,3\nv,w,4\n"), "u>v:3 v>w:4");
    assert_eq!(edges("s,1\n1,2\n"), "s>1:1 1>2:1");
    assert_eq!(edges(",a,b,km\n0,x,y,7\n"), "x>y:7");
    assert_eq!(edges("s,1,3\n1,2,4\n"), "s>1:3 1>2:4");
    assert_eq!(edges("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n"), "2-1:1");
}

#[test]
fn a_second_input_can_place_the_vertices() {
    let inputs =
        [Source::memory("e", "from,to\na,b\n"), Source::memory("p", "code,lat,lon\na,10,20\nb,11,21\nc,0,0\n")];
    let data = read_graphs(&inputs, &Progress::default()).unwrap();
    assert_eq!((data.files.len(), data.vertices.geographic), (1, true));
    assert_eq!(data.vertices.places[&1], glam::dvec2(21.0, 11.0));
}

#[test]
fn faults_name_their_place_or_limit() {
    let faults = [
        ("from,to,weight\na,b,1\nb,c,heavy\n", "line 3, column \"weight\": \"heavy\" is not a number"),
        (",a,b\na,0,1\nb,1,0\nTotal,1,1\n", "line 4, column \"column 1\": the matrix has no column \"Total\""),
        ("p sp 2 1\na 1 3 1\n", "line 2: expected a vertex from 1 to 2"),
        ("p sp 2000000000 1\n", "limit"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3: no node has the id \"2\""),
        ("<graphml>\n<graph>\n<edge source='a'/>", "line 3: the element has no target"),
        ("{\"nodes\":[],\n\"links\":[{\"source\":1}]}", "line 2: the link has no target"),
        ("{\"event\":\"restart\"}\n{\"event\":\"hop\"}\n", "line 2: unknown variant `hop`"),
    ];
    for (text, wanted) in faults {
        let message = graph(text).err().map(|error| error.to_string()).unwrap_or_default();
        assert!(message.starts_with("g: ") && message.contains(wanted), "{text}: {message}");
    }
}

#[test]
fn a_symmetric_matrix_and_an_adjacency_list_are_undirected() {
    assert_eq!(edges(",a,b,c\na,0,1,5\nb,1,0,0\nc,5,0,0\n"), "a-b:1 a-c:5");
    let data =
        read_graphs(&[Source::memory("g.adjlist", "# a note\n0 1 2\n1 2\n2\n3\n")], &Progress::default()).unwrap();
    let file = &data.files[0];
    assert_eq!((file.directed, file.vertices.len(), &file.ends[..]), (false, 4, &[[0, 1], [0, 2], [1, 2]][..]));
}
