//! The source code that a graph was made from, and what running it showed about its loops.

use super::Vertex;
use std::ops::RangeInclusive;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Code {
    pub lines: Vec<String>,
    /// The lines of the functions that ran, in order. Lines count from 1.
    pub functions: Vec<RangeInclusive<u32>>,
    /// Each statement is one kind of vertex. This is its line, unless it stands in a header.
    pub line_of_kind: Vec<Option<u32>>,
    /// The loops that hold an operation, in the order of the file.
    pub loops: Vec<LoopReport>,
    /// For each vertex.
    pub assignments: Vec<Assignment>,
    pub variables: Vec<Variable>,
}

#[derive(Debug, Clone)]
pub(crate) struct LoopReport {
    pub line: u32,
    /// The variable that it counts with, if it has one.
    pub index: Option<String>,
    pub verdict: Verdict,
}

/// Whether the passes of a loop could run at the same time, at the sizes that it ran with.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Verdict {
    /// It never made a second pass, so nothing can be told.
    SinglePass,
    Parallel,
    /// No value passes between its passes, but one overwrites what another read or wrote in this variable.
    Reuses(String),
    /// A pass reads what an earlier one wrote to this variable.
    Carries(String),
}

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::SinglePass => f.write_str("one pass only"),
            Self::Parallel => f.write_str("parallel"),
            Self::Reuses(variable) => write!(f, "parallel with a copy of {variable}"),
            Self::Carries(variable) => write!(f, "carries {variable}"),
        }
    }
}

/// Where one executed assignment wrote.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Assignment {
    pub variable: u32,
    /// In scalars from the start of the variable.
    pub offset: i64,
    /// A bit for each index of the vertex's block whose loop lies around the statement. The other indices only place it.
    pub loop_indices: u16,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Variable {
    pub name: String,
    pub layout: ScalarLayout,
}

/// How the scalars of a variable are arranged.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum ScalarLayout {
    #[default]
    Scalar,
    Array {
        stride: i64,
        element: Box<ScalarLayout>,
    },
    Struct(Arc<[StructMember]>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct StructMember {
    pub name: String,
    pub offset: i64,
    pub layout: ScalarLayout,
}

impl Variable {
    /// The scalar at `offset`, as in `body[2].pos[0]`.
    pub fn element(&self, mut offset: i64) -> String {
        let mut text = self.name.clone();
        let mut layout = &self.layout;
        loop {
            match layout {
                ScalarLayout::Scalar => return text,
                ScalarLayout::Array { stride, element } => {
                    text += &format!("[{}]", offset.div_euclid(*stride));
                    offset = offset.rem_euclid(*stride);
                    layout = element;
                }
                ScalarLayout::Struct(members) => {
                    let Some(member) = members.iter().rfind(|member| member.offset <= offset) else { return text };
                    text += &format!(".{}", member.name);
                    offset -= member.offset;
                    layout = &member.layout;
                }
            }
        }
    }
}

impl Code {
    /// The element that a vertex writes.
    pub fn element(&self, vertex: Vertex) -> String {
        let assignment = self.assignments[vertex as usize];
        self.variables[assignment.variable as usize].element(assignment.offset)
    }
}
