//! The information graph of a C function: one vertex for each executed assignment to a floating-point value, and one edge
//! from each vertex that last wrote what the assignment reads.
//!
//! The function is interpreted, never compiled or run. Integers are computed, since they steer the loops. Floating-point
//! values are not: each only carries the vertex that wrote it.
//!
//! The preprocessor and the parser are our own, so that no compiler need be installed and no file can make one do
//! anything. They skip the system's headers, and parse only the functions that the chosen one calls.

mod library;
mod macros;
mod parser;
mod preprocess;
mod run;
mod syntax;
#[cfg(test)]
mod tests;
mod tokens;
mod types;

use crate::error::{Error, Result, quoted, suggest};
use crate::graph::{BuildOptions, DependencyGraph, Parameter};
use crate::input::{Sample, Source};
use crate::jobs::Progress;
use crate::platform::{files, threads};
use parser::Parser;
use preprocess::Preprocessor;
use rustc_hash::FxHashSet;
use std::path::{Path, PathBuf};

/// The parser and the interpreter recurse. Their limits on nesting keep them well within this.
const STACK_BYTES: usize = 256 << 20;

/// It is preprocessed anew for each build, since a parameter may be a macro.
pub(super) struct SourceFile {
    text: String,
    /// Where its own headers lie, if it is a file on disk.
    folder: Option<PathBuf>,
}

pub(super) fn recognises(source: &Source, sample: &Sample) -> bool {
    const OPENINGS: [&str; 9] = ["/*", "//", "#include", "#define", "#if", "void ", "static ", "double ", "float "];
    let text = &sample.text;
    let has_extension = source.name().extension().is_some_and(|extension| extension == "c" || extension == "h");
    let has_function = text.contains(") {") || text.contains(")\n{") || text.contains("){");
    has_extension || (OPENINGS.iter().any(|start| text.starts_with(start)) && has_function && text.contains(';'))
}

impl SourceFile {
    pub fn new(text: &str, source: &Source) -> Self {
        let folder = source.name().parent().filter(|_| files::is_file(source.name())).map(Path::to_owned);
        Self { text: text.to_owned(), folder }
    }

    pub fn build(&self, options: &BuildOptions, progress: &Progress) -> Result<DependencyGraph> {
        threads::with_stack(STACK_BYTES, || self.interpret(options, progress))
    }

    fn preprocessor<'a>(&'a self, options: &'a BuildOptions) -> Result<Preprocessor<'a>> {
        let mut preprocessor = Preprocessor::new(self.folder.as_deref(), &options.include_folders)?;
        for definition in &options.defines {
            let (name, value) = definition.split_once('=').unwrap_or((definition, "1"));
            preprocessor.define_for_user(name, value)?;
        }
        Ok(preprocessor)
    }

    fn interpret(&self, options: &BuildOptions, progress: &Progress) -> Result<DependencyGraph> {
        // Which parameters are macros can only be told from the file, so it is first read without them.
        let mut lenient = self.preprocessor(options)?;
        lenient.ignores_errors = true;
        let mut survey = lenient.run(&self.text)?;
        let own_macros = std::mem::take(&mut survey.defined_names);
        let survey = Parser::new(survey);
        let variables =
            choose_function(&survey, options.function.as_deref()).map(|chosen| survey.size_names(chosen.index));
        let variables = variables.unwrap_or_default();
        let mut preprocessor = self.preprocessor(options)?;
        let mut macros = Vec::<Parameter>::new();
        for (name, value) in options.parameters.iter().filter(|(name, _)| !variables.contains(name)) {
            if own_macros.contains(name) {
                preprocessor.replace_for_user(name, *value);
            } else {
                preprocessor.define_for_user(name, &value.to_string())?;
            }
            macros.retain(|earlier| earlier.name != *name);
            macros.push(Parameter { name: name.clone(), value: *value, default: None });
        }
        let preprocessed = preprocessor.run(&self.text)?;
        let mut warnings = Vec::from_iter(preprocessed.note_on_headers());
        for name in &preprocessed.unused_definitions {
            let sizes = if variables.is_empty() { "none".to_owned() } else { variables.join(", ") };
            warnings.push(format!("the file never uses {}; its integer parameters: {sizes}", quoted(name)));
        }

        let parser = Parser::new(preprocessed);
        let chosen = choose_function(&parser, options.function.as_deref())?;
        let program = parser.program(chosen.index)?;
        let mut graph = run::run(&program, &options.parameters, progress)?;
        graph.parameters.extend(macros);
        graph.warnings.extend(chosen.warning.into_iter().chain(warnings));
        if graph.vertices.is_empty() {
            let cause = "only assignments to a float or a double make vertices, and none was run";
            let remedy = "if a macro chooses the type, set it, as with --define DATA_TYPE_IS_DOUBLE for PolyBench";
            graph.warnings.push(format!("{cause}; {remedy}"));
        }
        if options.inputs {
            graph.warnings.push("--inputs does nothing for C, where inputs make no vertices".to_owned());
        }
        if let Some(code) = &mut graph.code {
            code.lines = self.text.lines().map(|line| crate::input::clipped(line).replace('\t', "    ")).collect();
        }
        Ok(graph)
    }
}

/// The function of a file that is drawn.
struct ChosenFunction {
    /// Among the file's definitions.
    index: usize,
    /// Given if another function would have done as well.
    warning: Option<String>,
}

/// The one that the user named, or else the likeliest kernel: not `main`, not a helper of another function, and not
/// one that only sets up or prints data.
fn choose_function(parser: &Parser, wanted: Option<&str>) -> Result<ChosenFunction> {
    const CHORES: [&str; 8] = ["init", "print", "check", "alloc", "free", "test", "fill", "time"];
    let names: Vec<_> = parser.definitions.iter().map(|definition| &*definition.name).collect();
    if names.is_empty() {
        return Err(Error::new("the file defines no function").remedy("Name a C file that holds a function's body."));
    }
    if let Some(wanted) = wanted {
        let index = names.iter().position(|name| *name == wanted).ok_or_else(|| {
            Error::new(format!("the file defines no function {}", quoted(wanted)))
                .remedy(suggest(wanted, names.clone()))
        })?;
        return Ok(ChosenFunction { index, warning: None });
    }
    let calls_of = |index: usize| parser.body_words(index).filter(|word| *word != names[index]).collect::<Vec<_>>();
    let called: FxHashSet<_> = (0..names.len()).filter(|&index| names[index] != "main").flat_map(calls_of).collect();
    let rank = |index: usize| {
        let name = names[index];
        let is_chore = CHORES.iter().any(|chore| name.starts_with(chore));
        let in_header = !parser.definitions[index].place.is_in_main_file();
        (in_header, !name.starts_with("kernel"), is_chore, name == "main", called.contains(name))
    };
    let index = (0..names.len()).min_by_key(|&index| rank(index)).unwrap_or(0);
    let rivals = (0..names.len()).filter(|&other| other != index && rank(other) == rank(index));
    let rivals: Vec<_> = rivals.map(|other| names[other]).take(12).collect();
    let warning = format!("this is the function {}; --function chooses another: {}", names[index], rivals.join(", "));
    Ok(ChosenFunction { index, warning: (!rivals.is_empty()).then_some(warning) })
}
