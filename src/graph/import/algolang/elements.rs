//! Reads Algolang's elements into a program.

use super::expression::{Expression, find_name, split_list};
use super::xml::{self, Attribute, Element};
use super::{Body, Call, Declaration, LOOP_LIMIT, Leaf, Loop, Program, Rule, SourceRead};
use crate::error::{Error, Result, quoted, suggest};
use crate::format::counted;
use crate::graph::{Block, Kind, Kinds, Presentation};
use crate::input::{Limit, Strings};
use rustc_hash::FxHashMap;
use std::sync::Arc;

const PARAMETERS: Limit = Limit::new(100, "parameters", "Use fewer.");
const BLOCKS: Limit = Limit::new(10_000, "blocks", "Use fewer.");
const MACROS: Limit = Limit::new(1000, "macros", "Use fewer.");
const LOOPS: Limit = Limit::new(LOOP_LIMIT, "nested loops", "Use fewer.");
const INDICES: Limit = Limit::new(LOOP_LIMIT, "indices", "Use fewer.");
const ALWAYS: Expression = Expression::Number(1.0);

pub(crate) fn read(text: &str) -> Result<Program> {
    let (top, stray_lines) = xml::parse(text)?;
    let algo = root(&top)?;
    algo.allow(&["title"], &["params", "block", "macro", "view"])?;
    let outer = parameters(algo)?;
    MACROS.check_at_line(algo.all("macro").count(), algo.line)?;
    let macros = algo.all("macro").map(Macro::declare).collect::<Result<Vec<_>>>()?;
    let mut reader = Reader { outer: &outer, macros: &macros, ..Reader::default() };
    if let Some(first) = stray_lines.first() {
        let places = counted(stray_lines.len() as u64, "place");
        reader.warnings.push(format!("skipped text between the tags in {places}, first on line {first}"));
    }
    let main = reader.body(algo, &[])?;
    let bodies = macros.iter().map(|each| reader.body(each.element, &each.parameters)).collect::<Result<_>>()?;
    let Reader { blocks, kinds, read_names, warnings, .. } = reader;
    let main = Body { parameters: outer, ..main };
    let presentation = presentation(algo)?;
    Ok(Program { presentation, main, macros: bodies, blocks, kinds: kinds.into_list(), read_names, warnings })
}

fn root(top: &Element) -> Result<&Element> {
    let remedy = "An Algolang file is one <algo> element that holds <params> and <block> elements.";
    match &top.children[..] {
        [algo] if algo.name == "algo" => Ok(algo),
        [] => Err(Error::new("there is no <algo> element").remedy(remedy)),
        [other] | [_, other, ..] => {
            Err(Error::new(format!("<{}> does not belong here", other.name)).at_line(other.line).remedy(remedy))
        }
    }
}

fn presentation(algo: &Element) -> Result<Presentation> {
    let mut presentation = Presentation { title: algo.text("title").to_owned(), ..Default::default() };
    for view in algo.all("view") {
        view.allow(&["yaw", "pitch", "axes", "spacing", "fold", "open"], &[])?;
        let list = |name| view.filled(name).into_iter().flat_map(|list| split_list(&list.value)).map(str::to_owned);
        let angle = |angle: &Attribute| {
            let degrees = angle.value.parse().ok().filter(|degrees: &f64| degrees.is_finite());
            degrees.ok_or_else(|| wrong(angle, "Give an angle in degrees."))
        };
        presentation.yaw = view.filled("yaw").map(angle).transpose()?;
        presentation.pitch = view.filled("pitch").map(angle).transpose()?;
        presentation.axes = list("axes").collect();
        presentation.open = list("open").collect();
        presentation.spacing = view.filled("spacing").map(spacing).transpose()?;
        if let Some(fold) = view.filled("fold") {
            presentation.fold = fold.value.parse().map_err(|remedy| wrong(fold, remedy))?;
        }
    }
    Ok(presentation)
}

fn spacing(attribute: &Attribute) -> Result<glam::Vec3> {
    let step = |text: &str| text.parse().ok().filter(|step: &f32| (0.1..=100.0).contains(&step.abs()));
    let steps = split_list(&attribute.value).map(step).collect::<Option<Vec<f32>>>();
    let steps = steps.and_then(|steps| <[f32; 3]>::try_from(steps).ok());
    steps
        .map(Into::into)
        .ok_or_else(|| wrong(attribute, "Give three lengths from 0.1 to 100, as in 2,-1,1. A minus reverses an axis."))
}

fn parameters(holder: &Element) -> Result<Vec<Declaration>> {
    let mut parameters = Vec::<Declaration>::new();
    for list in holder.all("params") {
        list.allow(&[], &["param"])?;
        for param in &list.children {
            param.allow(&["name", "type", "value"], &[])?;
            let name = param.require("name")?.value.clone();
            parameters.retain(|earlier| earlier.name != name);
            PARAMETERS.check_at_line(parameters.len() + 1, param.line)?;
            let value = param.filled("value").map(leading_integer).transpose()?;
            parameters.push(Declaration { name, value, line: param.line });
        }
    }
    Ok(parameters)
}

fn leading_integer(attribute: &Attribute) -> Result<i64> {
    let text = attribute.value.replace(['–', '−'], "-");
    let rest = text.trim_start_matches(['-', '+']).trim_start_matches(|c: char| c.is_ascii_digit());
    text[..text.len() - rest.len()].parse().map_err(|_| wrong(attribute, "Give a whole number."))
}

fn wrong(attribute: &Attribute, remedy: impl std::fmt::Display) -> Error {
    Error::new("this value cannot be used").at(place(attribute)).remedy(remedy)
}

fn place(attribute: &Attribute) -> String {
    format!("line {}, {}={}", attribute.line, attribute.name, quoted(&attribute.value))
}

/// `text` is `attribute`'s value or a part of it.
fn expression(text: &str, attribute: &Attribute, names: &[&str]) -> Result<Expression> {
    Expression::parse(text, names).map_err(|error| error.at(place(attribute)))
}

fn condition(element: &Element, names: &[&str]) -> Result<Expression> {
    element.filled("condition").map_or(Ok(ALWAYS), |condition| expression(&condition.value, condition, names))
}

fn port(element: &Element, name: &str) -> Result<Option<usize>> {
    let from_zero = |port: &Attribute| {
        let number = port.value.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        number.ok_or_else(|| wrong(port, "Inputs and outputs are numbered from 1."))
    };
    element.filled(name).map(from_zero).transpose()
}

struct Macro<'a> {
    name: &'a str,
    element: &'a Element,
    parameters: Vec<Declaration>,
}

impl<'a> Macro<'a> {
    fn declare(element: &'a Element) -> Result<Self> {
        element.allow(&["name"], &["params", "block"])?;
        Ok(Self { name: &element.require("name")?.value, element, parameters: parameters(element)? })
    }
}

#[derive(Default)]
struct Reader<'a> {
    outer: &'a [Declaration],
    macros: &'a [Macro<'a>],
    blocks: Vec<Block>,
    kinds: Kinds,
    read_names: Strings,
    warnings: Vec<String>,
}

/// The leaves of one body, before their rules are read: a rule may name a later block.
#[derive(Default)]
struct BodyLeaves<'a> {
    parameters: Vec<&'a str>,
    leaves: Vec<(Leaf, &'a Element)>,
}

impl BodyLeaves<'_> {
    fn names<'a>(&'a self, loops: &'a [Arc<Loop>]) -> Vec<&'a str> {
        self.parameters.iter().copied().chain(loops.iter().map(|each| each.name.as_str())).collect()
    }
}

impl<'a> Reader<'a> {
    fn body(&mut self, element: &'a Element, own: &'a [Declaration]) -> Result<Body> {
        let parameters = self.outer.iter().chain(own).map(|parameter| parameter.name.as_str()).collect();
        let mut found = BodyLeaves { parameters, leaves: Vec::new() };
        for (block, id) in with_ids(element) {
            let first = found.leaves.len();
            self.block(block, id, None, Vec::new(), &mut found)?;
            let deepest = found.leaves[first..].iter().map(|(leaf, _)| leaf.loops.len()).max().unwrap_or(0);
            for (leaf, _) in &mut found.leaves[first..] {
                // AlgoView's order up to three loops, and a program's own order beyond.
                leaf.shared_loops = [0, 0, 0, 1].get(deepest).copied().unwrap_or(LOOP_LIMIT);
            }
        }
        let mut by_path = FxHashMap::<String, Vec<usize>>::default();
        for (place, (leaf, _)) in found.leaves.iter().enumerate().rev() {
            by_path.entry(self.blocks[leaf.block as usize].path.clone()).or_default().push(place);
        }
        let by_path = by_path.into_iter().map(|(path, leaves)| (path, leaves.into())).collect();
        for place in 0..found.leaves.len() {
            let (leaf, block) = &found.leaves[place];
            let names = found.names(&leaf.loops);
            let own_path = self.blocks[leaf.block as usize].path.clone();
            let context = RuleContext { names: &names, own_path: &own_path, by_path: &by_path };
            let rules = block.all("vertex").map(|vertex| self.rule(vertex, &context)).collect::<Result<_>>()?;
            found.leaves[place].0.rules = rules;
        }
        let leaves: Vec<_> = found.leaves.into_iter().map(|(leaf, _)| leaf).collect();
        let has_inputs = leaves.iter().flat_map(|leaf| &leaf.rules).any(|rule| rule.is_data && rule.reads.is_empty());
        Ok(Body { parameters: Vec::new(), leaves, has_inputs })
    }

    fn block(
        &mut self,
        element: &'a Element,
        id: String,
        parent: Option<u32>,
        mut loops: Vec<Arc<Loop>>,
        found: &mut BodyLeaves<'a>,
    ) -> Result<()> {
        element.allow(&["id", "dims", "label"], &["arg", "vertex", "block"])?;
        BLOCKS.check_at_line(self.blocks.len() + 1, element.line)?;
        for arg in element.all("arg") {
            LOOPS.check_at_line(loops.len() + 1, arg.line)?;
            loops.push(Arc::new(read_loop(arg, &found.names(&loops))?));
        }
        self.check_dims(element);
        let block = self.blocks.len() as u32;
        self.blocks.push(Block {
            path: parent.map_or_else(|| id.clone(), |parent| format!("{}::{id}", self.blocks[parent as usize].path)),
            label: element.text("label").to_owned(),
            parent,
            index_names: loops.iter().map(|each| each.name.clone()).collect(),
        });
        if element.all("block").next().is_none() {
            let leaf = Leaf { block, line: element.line, loops, shared_loops: 0, rules: Vec::new() };
            found.leaves.push((leaf, element));
            return Ok(());
        }
        if let Some(vertex) = element.all("vertex").next() {
            let error = Error::new("a block holds either vertices or blocks").at_line(vertex.line);
            return Err(error.remedy("Put this vertex in a <block dims=\"0\"> of its own."));
        }
        with_ids(element).try_for_each(|(inner, id)| self.block(inner, id, Some(block), loops.clone(), found))
    }

    fn check_dims(&mut self, block: &Element) {
        let args = block.all("arg").count();
        if let Some(dims) = block.filled("dims").filter(|dims| dims.value.parse() != Ok(args)) {
            let args = counted(args as u64, "<arg> element");
            self.warnings.push(format!("{}: the block has {args}, and that is what counts", place(dims)));
        }
    }

    fn rule(&mut self, vertex: &Element, context: &RuleContext) -> Result<Rule> {
        vertex.allow(&["condition", "type", "label", "macro", "with"], &["in"])?;
        let call = vertex.filled("macro").map(|name| self.call(vertex, name, context.names)).transpose()?;
        let label = vertex.text("label");
        let type_name = vertex.text("type");
        let kind = match call {
            Some(_) => Kind::of_macro(if label.is_empty() { vertex.text("macro") } else { label }),
            None => Kind::of_type(type_name, label),
        };
        let reads = vertex.children.iter().map(|read| context.read(read, &mut self.read_names));
        Ok(Rule {
            condition: condition(vertex, context.names)?,
            is_data: kind.is_data(),
            kind: self.kinds.intern(kind).map_err(|error| error.at_line(vertex.line))?,
            reads: reads.collect::<Result<_>>()?,
            call,
        })
    }

    fn call(&self, vertex: &Element, name: &Attribute, names: &[&str]) -> Result<Call> {
        let body = self.macros.iter().rposition(|each| each.name == name.value).ok_or_else(|| {
            let remedy = suggest(&name.value, self.macros.iter().map(|each| each.name));
            Error::new("there is no such macro").at(place(name)).remedy(remedy)
        })?;
        let parameters = &self.macros[body].parameters;
        let own: Vec<_> = parameters.iter().map(|parameter| parameter.name.as_str()).collect();
        let mut arguments: Vec<_> =
            parameters.iter().map(|parameter| parameter.value.map(|value| Expression::Number(value as f64))).collect();
        if let Some(with) = vertex.filled("with") {
            for argument in split_list(&with.value) {
                let (name, value) = argument.split_once('=').ok_or_else(|| wrong(with, "Write NAME=EXPRESSION."))?;
                let slot = find_name(&own, name.trim()).ok_or_else(|| wrong(with, suggest(name, own.clone())))?;
                arguments[slot] = Some(expression(value, with, names)?);
            }
        }
        let given = |(argument, name): (Option<Expression>, &str)| {
            let error = || Error::new(format!("the macro's parameter {} has no value", quoted(name)));
            argument.ok_or_else(|| error().at_line(vertex.line).remedy(format!("Add with=\"{name}=…\".")))
        };
        Ok(Call { body, arguments: arguments.into_iter().zip(own).map(given).collect::<Result<_>>()?, line: name.line })
    }
}

/// The blocks in `holder`. One without an id gets the lowest number that is free.
fn with_ids(holder: &Element) -> impl Iterator<Item = (&Element, String)> {
    let taken: rustc_hash::FxHashSet<_> = holder.all("block").map(|block| block.text("id")).collect();
    let mut free = (0u64..).map(|number| number.to_string()).filter(move |id| !taken.contains(id.as_str()));
    holder.all("block").map(move |block| {
        (block, block.filled("id").map(|id| id.value.clone()).or_else(|| free.next()).unwrap_or_default())
    })
}

fn read_loop(arg: &Element, names: &[&str]) -> Result<Loop> {
    arg.allow(&["name", "val"], &[])?;
    let range = arg.require("val")?;
    let ends = range.value.split_once("..").or_else(|| range.value.split_once('…'));
    let (first, last) = ends.ok_or_else(|| wrong(range, "Write a range as FIRST..LAST."))?;
    Ok(Loop {
        name: arg.require("name")?.value.clone(),
        first: expression(first, range, names)?,
        last: expression(last.strip_prefix('.').unwrap_or(last), range, names)?,
        text: range.value.clone(),
        line: range.line,
    })
}

struct RuleContext<'a> {
    names: &'a [&'a str],
    own_path: &'a str,
    by_path: &'a FxHashMap<String, Arc<[usize]>>,
}

impl RuleContext<'_> {
    fn read(&self, element: &Element, read_names: &mut Strings) -> Result<SourceRead> {
        element.allow(&["src", "bsrc", "condition", "input", "output"], &[])?;
        let mut indices = Vec::new();
        if let Some(src) = element.filled("src") {
            indices = split_list(&src.value).map(|text| expression(text, src, self.names)).collect::<Result<_>>()?;
        }
        INDICES.check_at_line(indices.len(), element.line)?;
        let block = element.filled("bsrc").map(|block| block.value.as_str());
        let in_block = block.map(|block| format!(" in block {}", quoted(block))).unwrap_or_default();
        let edge_kind = format!("{}({})", block.unwrap_or_default(), element.text("src").replace(' ', ""));
        Ok(SourceRead {
            condition: condition(element, self.names)?,
            leaves: self.by_path.get(block.unwrap_or(self.own_path)).cloned().unwrap_or_default(),
            indices,
            input: port(element, "input")?,
            output: port(element, "output")?,
            edge_kind: read_names.intern(&edge_kind),
            text: format!("{}{in_block}", quoted(element.text("src"))),
            line: element.line,
        })
    }
}
