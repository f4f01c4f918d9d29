//! Which file of a crate imports which. A name is followed through re-exports to the file that defines it.

use super::tokens::{is_word, item_length, product_tokens};
use std::collections::{BTreeMap, BTreeSet};

/// The segments of a path such as `crate::input::Source`.
type Path = Vec<String>;

pub struct Crate {
    /// By their paths from the root.
    modules: BTreeMap<Path, Module>,
}

#[derive(Default)]
struct Module {
    /// Relative to `src`.
    file: String,
    children: Vec<String>,
    /// What each name that a `use` brings in stands for.
    aliases: BTreeMap<String, Path>,
    /// What the file itself needs: its private `use` declarations, and the paths in its code.
    paths: Vec<Path>,
    /// The methods that it calls without arguments.
    methods: BTreeSet<String>,
}

/// Where a path leads.
struct Target {
    module: Path,
    is_item: bool,
}

impl Crate {
    /// `read` gives the text of a file, by its path relative to `src`.
    pub fn read(read: &dyn Fn(&str) -> Option<String>) -> Self {
        let mut modules = BTreeMap::new();
        let mut waiting = vec![Path::new()];
        while let Some(path) = waiting.pop() {
            let stem = if path.is_empty() { "lib".to_owned() } else { path.join("/") };
            let mut candidates = [format!("{stem}.rs"), format!("{stem}/mod.rs")].into_iter();
            let module = candidates.find_map(|file| Some(Module::parse(&read(&file)?, file)));
            let module = module.unwrap_or_else(|| panic!("the module {stem} has no file"));
            waiting.extend(module.children.iter().map(|child| joined(&path, child)));
            modules.insert(path, module);
        }
        Self { modules }
    }

    /// Pairs of an importing file and an imported one.
    pub fn imports(&self) -> BTreeSet<(&str, &str)> {
        let mut imports = BTreeSet::new();
        for (place, module) in &self.modules {
            let targets = module.paths.iter().filter_map(|path| self.resolve(place, path));
            let defining = targets.filter(|target| target.is_item && target.module != *place);
            imports.extend(defining.map(|target| (module.file.as_str(), self.modules[&target.module].file.as_str())));
        }
        imports
    }

    /// The files that name `outside`, a path in another crate, or anything within it.
    pub fn files_using<'a>(&'a self, outside: &str) -> impl Iterator<Item = &'a str> + use<'a> {
        let wanted: Path = outside.split("::").map(str::to_owned).collect();
        let names_it = move |module: &&Module| {
            module.paths.iter().chain(module.aliases.values()).any(|path| {
                let start = module.aliases.get(&path[0]).map_or(&path[..1], Vec::as_slice);
                path.len() > 1 && [start, &path[1..]].concat().starts_with(&wanted)
            })
        };
        self.modules.values().filter(names_it).map(|module| module.file.as_str())
    }

    pub fn files_calling(&self, method: &str) -> impl Iterator<Item = &str> {
        self.modules.values().filter(move |module| module.methods.contains(method)).map(|module| module.file.as_str())
    }

    /// None for a path that leaves the crate, or names something local.
    fn resolve(&self, from: &Path, path: &[String]) -> Option<Target> {
        let mut place = from.clone();
        for (index, segment) in path.iter().enumerate() {
            let module = &self.modules[&place];
            let is_child = module.children.contains(segment);
            // A function may be re-exported under the name of its module, as in `use run::run`.
            let alias = module.aliases.get(segment).filter(|_| !is_child || index + 1 == path.len());
            match (segment.as_str(), alias) {
                ("crate", _) => place.clear(),
                ("super", _) => _ = place.pop(),
                ("self", _) => {}
                (_, Some(alias)) if alias.len() > 1 && (is_child || alias[0] != *segment) => {
                    let target = self.resolve(&place, alias)?;
                    if target.is_item {
                        return Some(target);
                    }
                    place = target.module;
                }
                _ if is_child => place.push(segment.clone()),
                _ => return (index > 0).then_some(Target { module: place, is_item: true }),
            }
        }
        Some(Target { module: place, is_item: false })
    }
}

impl Module {
    fn parse(text: &str, file: String) -> Self {
        let mut module = Self { file, ..Self::default() };
        let tokens = product_tokens(text);
        let mut rest = tokens.as_slice();
        let mut previous = "";
        // How many tokens are left when the module that is written out in this file ends.
        let mut inline_module_end = usize::MAX;
        while let Some(&first) = rest.first() {
            match rest {
                ["mod", name, ";", ..] => {
                    module.children.push(name.to_string());
                    rest = &rest[3..];
                }
                ["mod", _, "{", ..] => {
                    inline_module_end = rest.len() - item_length(rest);
                    rest = &rest[3..];
                }
                // There, `super` is this file.
                ["use", "super", ..] if rest.len() > inline_module_end => rest = &rest[item_length(rest)..],
                ["use", next, ..] if *next != "<" => {
                    let is_reexport = matches!(previous, "pub" | ")");
                    rest = module.parse_use(&rest[1..], &Path::new(), is_reexport);
                }
                [".", method, "(", ")", ..] => {
                    module.methods.insert(method.to_string());
                    rest = &rest[1..];
                }
                _ if is_word(first) && !matches!(previous, "." | "::") => {
                    let path = take_path(&mut rest);
                    // A lone word in lower case may be a variable that shares its name with a re-export.
                    if path.len() > 1 || first.starts_with(char::is_uppercase) || matches!(rest, ["(" | "!", ..]) {
                        module.paths.push(path);
                    }
                }
                _ => rest = &rest[1..],
            }
            previous = first;
        }
        module
    }

    /// Reads one tree of a `use` declaration, and returns the tokens after it.
    fn parse_use<'a>(&mut self, mut rest: &'a [&'a str], prefix: &Path, is_reexport: bool) -> &'a [&'a str] {
        let mut path = [prefix.clone(), take_path(&mut rest)].concat();
        path.pop_if(|last| last == "self");
        let name = match rest {
            ["::", "{", ..] => {
                rest = &rest[1..];
                while matches!(rest, ["{" | ",", next, ..] if *next != "}") {
                    rest = self.parse_use(&rest[1..], &path, is_reexport);
                }
                return &rest[if rest[0] == "," { 2 } else { 1 }..];
            }
            ["::", "*", ..] => {
                rest = &rest[2..];
                path.push("*".to_owned());
                "*".to_owned()
            }
            ["as", name, ..] => {
                rest = &rest[2..];
                name.to_string()
            }
            _ => path.last().expect("a path").clone(),
        };
        if !is_reexport {
            self.paths.push(path.clone());
        }
        if name != "*" {
            self.aliases.insert(name, path);
        }
        rest
    }
}

/// Takes the words at the start of `tokens` that `::` joins.
fn take_path(tokens: &mut &[&str]) -> Path {
    let mut path = vec![tokens[0].to_owned()];
    *tokens = &tokens[1..];
    while let ["::", word, rest @ ..] = *tokens
        && is_word(word)
    {
        path.push(word.to_string());
        *tokens = rest;
    }
    path
}

fn joined(path: &Path, name: &str) -> Path {
    path.iter().cloned().chain([name.to_owned()]).collect()
}
