//! The command that shows a document again, quoted for a POSIX shell.

use super::scene_spec::BESIDE_KEY;
use super::view_file::move_files;
use super::{Document, SceneSpec};
use crate::catalog;
use crate::error::{Error, Result};
use crate::platform::files;
use crate::views::PaneSettings;
use toml::Value;

pub(crate) fn command_line(scene: &SceneSpec) -> Result<String> {
    scene.check_storable()?;
    let unsayable = || Error::new("this view cannot be written as a command").remedy("Save a view file instead.");
    let kind = scene.spec.kind();
    let mut wanted = scene.settings();
    move_files(&mut wanted, &scene.file_keys(), |file| Ok(files::absolute(file)?))?;
    let mut plain = Document::plain(kind, Vec::new()).scene;
    let mut usual = plain.clone();
    scene.spec.panes.list[1..].iter().try_for_each(|pane| usual.add_pane(pane.kind))?;
    let usual = usual.settings();
    let mut by_pane: Vec<_> = scene.spec.panes.list.iter().map(|pane| vec![pane.kind.info.name.to_owned()]).collect();
    for (key, value) in wanted.iter().filter(|(key, value)| usual.get(*key) != Some(value)) {
        let (index, own) = PaneSettings::pane_of(key);
        by_pane[index].extend(flags(own, value));
    }
    let mut flags = by_pane.remove(0).split_off(1);
    for words in by_pane {
        flags.push(format!("--{BESIDE_KEY}={}", joined(&words).ok_or_else(unsayable)?));
    }
    // A flag cannot say everything, such as a list item that holds the list's separator.
    plain.change(SceneSpec::parse_flags(kind, 0, flags.clone()).map_err(|_| unsayable())?)?;
    if plain.settings() != wanted {
        return Err(unsayable());
    }

    let mut words = vec!["tracescape".to_owned(), kind.info.name.to_owned()];
    for input in scene.spec.named_inputs() {
        let input = if catalog::is_builtin(&input) { input } else { files::absolute(input)? };
        words.push(input.into_os_string().into_string().map_err(|_| unsayable())?);
    }
    words.extend(flags);
    joined(&words).ok_or_else(unsayable)
}

fn joined(words: &[String]) -> Option<String> {
    Some(words.iter().map(|word| quote(word)).collect::<Option<Vec<_>>>()?.join(" "))
}

fn flags(key: &str, value: &Value) -> Vec<String> {
    match value {
        Value::Array(items) => items.iter().flat_map(|item| flags(key, item)).collect(),
        Value::Boolean(true) => vec![format!("--{key}")],
        Value::String(text) => vec![format!("--{key}={text}")],
        Value::Float(number) => vec![format!("--{key}={number}")],
        other => vec![format!("--{key}={other}")],
    }
}

/// None for control characters, which a terminal obeys even between quotes.
fn quote(word: &str) -> Option<String> {
    let (flag, value) = word.split_at(word.find('=').filter(|_| word.starts_with("--")).map_or(0, |at| at + 1));
    let quoted = shlex::try_quote(value).ok().filter(|_| !word.contains(char::is_control))?;
    Some(format!("{flag}{quoted}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[cfg(unix)]
    #[test]
    fn a_shell_gives_back_each_word_as_it_was() {
        let words = ["a b", "$(echo no)", "`echo no`", "it's", "--search=\"x\"; echo *", "--search=", "~", "é!"];
        let script = format!("printf '%s\\n' {}", words.map(|word| quote(word).unwrap()).join(" "));
        let printed = std::process::Command::new("sh").args(["-c", &script]).output().unwrap().stdout;
        assert_eq!(String::from_utf8(printed).unwrap().lines().collect::<Vec<_>>(), words);
        assert_eq!(quote("a\u{3}b"), None);
    }

    #[test]
    fn only_what_differs_from_the_defaults_is_spelled_out() {
        let mut document = Document::plain(&catalog::VIEWS[0], vec!["builtin:x".into()]);
        document.scene.change(toml::toml! { background = "#102030" bare = true fps = 30.0 }).unwrap();
        let view = document.scene.spec.kind().info.name;
        assert_eq!(
            command_line(&document.scene).unwrap(),
            format!("tracescape {view} builtin:x --bare --background='#102030'")
        );
    }
}
