//! From a file to a graph: Algolang, which is a program that makes one, or DOT, which lists one.

mod algolang;
mod build;
mod dot;
mod expression;
mod points;
mod program;
mod xml;

pub(crate) use program::{Parameter, Presentation};

use super::model::Graph;
use crate::error::{Error, Result, quoted, suggest};
use crate::input::{self, Source};
use crate::jobs::Progress;
use program::Program;
use std::sync::Arc;

/// A file as read, from which a graph can be built for any parameters.
pub(crate) struct Document {
    pub file: String,
    pub presentation: Presentation,
    content: Content,
}

enum Content {
    Algolang(Program),
    Dot(Arc<Graph>),
}

impl Document {
    pub fn read(source: &Source, progress: &Progress) -> Result<Self> {
        let text = source.read_text(progress)?;
        let warnings = Vec::from_iter(source.sample()?.guessed_encoding());
        let (mut presentation, content) = parse(&text, warnings).map_err(|error| error.in_file(source))?;
        if presentation.title.is_empty() {
            presentation.title = source.short_name();
        }
        Ok(Self { file: source.to_string(), presentation, content })
    }

    pub fn parameters(&self) -> &[Parameter] {
        match &self.content {
            Content::Algolang(program) => &program.main.parameters,
            Content::Dot(_) => &[],
        }
    }

    /// The value of each of `parameters`. Of two values for one name, the later counts.
    pub fn values<'a>(&self, given: impl IntoIterator<Item = (&'a str, i64)>) -> Result<Vec<i64>> {
        let names = || self.parameters().iter().map(|parameter| parameter.name.as_str());
        let mut values: Vec<_> = self.parameters().iter().map(|parameter| parameter.value).collect();
        for (name, value) in given {
            let place = expression::find_name(&names().collect::<Vec<_>>(), name).ok_or_else(|| {
                let cause = format!("there is no parameter {}", quoted(name));
                Error::new(cause).in_file(&self.file).remedy(suggest(name, names()))
            })?;
            values[place] = Some(value);
        }
        let required = |(value, parameter): (Option<i64>, &Parameter)| {
            value.ok_or_else(|| {
                let error = Error::new(format!("the parameter {} has no value", quoted(&parameter.name)));
                let remedy = format!("Give it one there, or with --param {}=4.", parameter.name);
                error.in_file(&self.file).at_line(parameter.line).remedy(remedy)
            })
        };
        values.into_iter().zip(self.parameters()).map(required).collect()
    }

    /// With `inputs`, sources that no vertex computes are added as stand-ins.
    pub fn build(&self, values: &[i64], inputs: bool, progress: &Progress) -> Result<Arc<Graph>> {
        match &self.content {
            Content::Algolang(program) => {
                build::run(program, values, inputs, progress).map(Arc::new).map_err(|error| error.in_file(&self.file))
            }
            Content::Dot(graph) => Ok(graph.clone()),
        }
    }
}

/// `warnings` are about the text as such.
fn parse(text: &str, warnings: Vec<String>) -> Result<(Presentation, Content)> {
    if input::dot::recognises(text) {
        let (title, mut graph) = dot::read(text)?;
        graph.warnings.extend(warnings);
        Ok((Presentation { title, ..Default::default() }, Content::Dot(Arc::new(graph))))
    } else if text.contains("<algo") || text.trim_start().starts_with('<') {
        let (presentation, mut program) = algolang::read(text)?;
        program.warnings.extend(warnings);
        Ok((presentation, Content::Algolang(program)))
    } else {
        let remedy = "Algolang starts with <algo>, and DOT with \"digraph {\".";
        Err(Error::new("this is neither Algolang XML nor DOT").remedy(remedy))
    }
}

/// The graph of `text` with its own parameter values.
#[cfg(test)]
pub(crate) fn graph_of(text: &str) -> Result<Arc<Graph>> {
    let document = Document::read(&Source::memory("test", text), &Progress::default())?;
    document.build(&document.values([])?, false, &Progress::default())
}

#[cfg(test)]
mod tests;
