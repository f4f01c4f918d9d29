//! Cargo.lock, in every version. An edge runs from a package to one that uses it.

use super::builder::Builder;
use crate::error::{Error, Result, quoted};
use crate::graph::VertexDetails;
use crate::input::line_at;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use toml::Spanned;

const REMEDY: &str = "Let Cargo write the file again, with `cargo generate-lockfile`.";

#[derive(Deserialize)]
struct LockFile {
    /// The oldest format keeps the workspace's main package apart.
    root: Option<Package>,
    #[serde(default)]
    package: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    version: String,
    /// None for a package of the workspace.
    source: Option<String>,
    #[serde(default)]
    dependencies: Vec<Spanned<String>>,
}

/// Python's and other lock files have `[[package]]` tables too, but other keys in them.
pub(super) fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let is_table = |line: &str| line == "[[package]]" || line == "[root]";
    let opens_with_package = lines.by_ref().take(2).any(is_table);
    let mut starts_with = |key: &str| lines.next().is_some_and(|line| line.starts_with(key));
    opens_with_package && starts_with("name") && starts_with("version") && !starts_with("description")
}

pub(super) fn read(text: &str, builder: &mut Builder) -> Result<()> {
    let lock: LockFile = toml::from_str(text).map_err(|error| {
        Error::new(error.message()).at_line(line_at(text, error.span().map_or(0, |span| span.start))).remedy(REMEDY)
    })?;
    builder.file.directed = true;
    let packages: Vec<_> = lock.root.iter().chain(&lock.package).collect();
    let mut by_name = FxHashMap::<&str, Vec<usize>>::default();
    packages.iter().enumerate().for_each(|(place, package)| by_name.entry(&package.name).or_default().push(place));

    let mut vertices = Vec::new();
    for package in &packages {
        let namesakes = &by_name[package.name.as_str()];
        let vertex = builder.vertex(&package.shortest_name(namesakes.iter().map(|&place| packages[place])))?;
        builder.describe(vertex, VertexDetails { type_name: package.origin().to_owned(), ..Default::default() });
        vertices.push(vertex);
    }
    for (package, &user) in packages.iter().zip(&vertices) {
        for dependency in &package.dependencies {
            let mut words = dependency.get_ref().splitn(3, ' ');
            let namesakes = words.next().and_then(|name| by_name.get(name)).into_iter().flatten().copied();
            let version = words.next();
            let source = words.next().map(|source| source.trim_matches(['(', ')']));
            let matching = namesakes.filter(|&place| packages[place].is(version, source));
            // Without a source, the workspace's own package is meant if there is one.
            let found = matching.min_by_key(|&place| packages[place].source.is_some()).ok_or_else(|| {
                let cause =
                    format!("{} needs {}, which is not listed", quoted(&package.name), quoted(dependency.get_ref()));
                Error::new(cause).at_line(line_at(text, dependency.span().start)).remedy(REMEDY)
            })?;
            builder.edge(vertices[found], user)?;
        }
    }
    Ok(())
}

impl Package {
    /// A dependency names a git source without the commit that follows its `#`.
    fn is(&self, version: Option<&str>, source: Option<&str>) -> bool {
        let has_source =
            |source: &str| self.source.as_deref().is_some_and(|own| own.split('#').next() == source.split('#').next());
        version.is_none_or(|version| version == self.version) && source.is_none_or(has_source)
    }

    /// As much of its name, version and source as tells it from the others of its name.
    fn shortest_name<'a>(&self, namesakes: impl ExactSizeIterator<Item = &'a Self>) -> String {
        if namesakes.len() == 1 {
            return self.name.clone();
        }
        let shares_version = namesakes.filter(|other| other.version == self.version).count() > 1;
        match self.source.as_ref().filter(|_| shares_version) {
            Some(source) => format!("{} {} ({source})", self.name, self.version),
            None => format!("{} {}", self.name, self.version),
        }
    }

    fn origin(&self) -> &'static str {
        match &self.source {
            None => "workspace",
            Some(source) if source.starts_with("git+") => "git",
            Some(_) => "registry",
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::graph::BuildOptions;
    use crate::graph::import::built;

    fn package(name: &str, version: &str, source: &str, dependencies: &str) -> String {
        let source = if source.is_empty() { String::new() } else { format!("source = '{source}'\n") };
        format!("[[package]]\nname = '{name}'\nversion = '{version}'\n{source}dependencies = [{dependencies}]\n")
    }

    #[test]
    fn a_dependency_is_found_by_as_much_as_it_says() {
        let packages = [
            package("app", "1", "", "'log 2', 'tls'").replace("[[package]]", "[root]"),
            package("log", "1", "registry+r", ""),
            package("log", "2", "git+g#abc", "'log 1'"),
            package("log", "2", "", ""),
            package("tls", "3", "registry+r", "'log 2 (git+g)'"),
        ];
        let graph = built(packages.concat(), &BuildOptions::default()).unwrap();
        let edges: Vec<_> =
            graph.edges().iter().map(|ends| ends.map(|end| graph.vertex_name(end)).join(" > ")).collect();
        assert_eq!(edges, ["log 2 > app", "tls > app", "log 1 > log 2 (git+g#abc)", "log 2 (git+g#abc) > tls"]);
        let missing = built(package("app", "1", "", "'gone'"), &BuildOptions::default()).err().unwrap().to_string();
        assert!(missing.starts_with("test: line 4: \"app\" needs \"gone\""), "{missing}");
    }
}
