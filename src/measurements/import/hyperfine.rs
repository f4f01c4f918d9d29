//! hyperfine's parameter scans, in JSON and CSV.

use super::runs::{Measurement, Parameter, ResultsFile, Run, parse_json};
use crate::error::Result;
use crate::input::roles::is_total_name;
use crate::input::{Strings, Table, header_key, json};
use serde::Deserialize;

const TIMES: [&str; 6] = ["median", "mean", "min", "max", "user", "system"];

pub(super) fn read_json(text: &str, file: &mut ResultsFile) -> Result<()> {
    #[derive(Deserialize)]
    struct Report {
        results: Vec<CommandResult>,
    }
    #[derive(Deserialize)]
    struct CommandResult {
        command: String,
        #[serde(default)]
        parameters: serde_json::Map<String, serde_json::Value>,
        /// From before a scan could have several.
        parameter: Option<String>,
        #[serde(default)]
        exit_codes: Vec<serde_json::Value>,
        memory_usage_byte: Option<Vec<f64>>,
        #[serde(flatten)]
        rest: serde_json::Map<String, serde_json::Value>,
    }
    let mut runs = Vec::new();
    for entry in parse_json::<Report>(text)?.results {
        let mut measurements = times(TIMES.map(|key| json::as_number(entry.rest.get(key)?)));
        measurements.extend(
            entry.memory_usage_byte.iter().flatten().map(|&peak| Measurement::new("memory", false, peak, "bytes")),
        );
        if entry.exit_codes.iter().any(|code| json::as_number(code) != Some(0.0)) {
            file.skipped.add("results that are plotted although their command failed");
        }
        let mut parameters = Parameter::from_json(&entry.parameters);
        parameters.extend(entry.parameter.map(|value| Parameter::new("n", &value)));
        runs.push(Run { name: entry.command, parameters, measurements });
    }
    add(runs, file)
}

pub(super) fn read_table(table: Table, file: &mut ResultsFile) -> Result<()> {
    let columns = table.columns().clone();
    let command = columns.named("command")?;
    let median = columns.named("median")?;
    let mut runs = Vec::new();
    let time_columns = TIMES.map(|key| columns.find(&[key]));
    file.describe_table(&table, |column| {
        column == command || header_key(&columns.names[column]).starts_with("parameter")
    });
    let warnings = table.for_each_row(|row| {
        if is_total_name(row.text(command)) {
            file.skipped.add("rows of totals, left out");
            return Ok(());
        }
        row.number(median)?;
        let parameter = |(column, name): (usize, &String)| {
            let name = name.get(..9).filter(|start| start.eq_ignore_ascii_case("parameter")).and(name.get(10..))?;
            Some(Parameter::from_cell(name.into(), row, column))
        };
        runs.push(Run {
            name: row.text(command).to_owned(),
            parameters: columns.names.iter().enumerate().filter_map(parameter).collect::<Result<_>>()?,
            measurements: times(time_columns.map(|column| row.try_number(column?).ok()?)),
        });
        Ok(())
    })?;
    file.warnings.extend(warnings);
    add(runs, file)
}

fn times(seconds: [Option<f64>; TIMES.len()]) -> Vec<Measurement> {
    let found = TIMES.iter().zip(seconds).filter_map(|(key, value)| Some((key, value?)));
    found.enumerate().map(|(index, (key, value))| Measurement::new(key, index == 0, value, "s")).collect()
}

/// The results hold each command with its values filled in. Every choice of values runs the commands in the same
/// order, which tells what belongs together.
fn add(runs: Vec<Run>, file: &mut ResultsFile) -> Result<()> {
    let mut choices = Strings::default();
    let mut seen = Vec::new();
    let mut commands = Vec::<Vec<Run>>::new();
    for run in runs {
        run.check_size()?;
        let choice =
            choices.intern(&run.parameters.iter().map(|one| format!("{}\n", one.value)).collect::<String>()) as usize;
        seen.resize(choices.len(), 0);
        commands.resize_with(commands.len().max(seen[choice] + 1), Vec::new);
        commands[seen[choice]].push(run);
        seen[choice] += 1;
    }
    let templates: Vec<String> = commands.iter().map(|runs| template(runs)).collect();
    let short: Strings = templates.iter().map(|template| without_folders(template)).collect();
    let mut taken = Strings::default();
    for (index, runs) in commands.into_iter().enumerate() {
        let mut name =
            if short.len() == templates.len() { short.get(index as u32) } else { &templates[index] }.to_owned();
        if taken.intern(&name) as usize != index {
            name = format!("{name} ({})", index + 1);
            taken.intern(&name);
        }
        runs.into_iter().try_for_each(|run| file.add(Run { name: name.clone(), ..run }))?;
    }
    Ok(())
}

/// The command as it was typed, with `{name}` for each value. A value may also occur in it by chance, so a guess
/// must give back every command.
fn template(runs: &[Run]) -> String {
    const GUESSES: usize = 50;
    let gives = |guess: &[Piece], run: &Run| {
        let strip = |rest: &'_ str, piece: &Piece| match *piece {
            Piece::Letter(letter) => rest.starts_with(letter).then(|| letter.len_utf8()),
            Piece::Value(index) => {
                run.parameters.get(index).filter(|one| rest.starts_with(&one.value)).map(|one| one.value.len())
            }
        };
        guess.iter().try_fold(0, |at, piece| Some(at + strip(&run.name[at..], piece)?)) == Some(run.name.len())
    };
    let mut guesses = runs.iter().rev().take(GUESSES).map(|run| (run, pieces(run)));
    let Some((model, guess)) = guesses.find(|(_, guess)| runs.iter().all(|run| gives(guess, run))) else {
        return runs[0].name.clone();
    };
    let spell = |piece: &Piece| match *piece {
        Piece::Letter(letter) => letter.to_string(),
        Piece::Value(index) => format!("{{{:.40}}}", model.parameters[index].name),
    };
    guess.iter().map(spell).collect()
}

enum Piece {
    Letter(char),
    /// Of the parameter with this index.
    Value(usize),
}

/// The command, with every value that stands as a word of its own, or a number of its own, taken as its parameter's.
fn pieces(run: &Run) -> Vec<Piece> {
    let joined = |a: Option<char>, b: Option<char>| {
        a.zip(b).is_some_and(|(a, b)| (a.is_numeric() && b.is_numeric()) || (a.is_alphabetic() && b.is_alphabetic()))
    };
    let mut pieces = Vec::new();
    let mut at = 0;
    while let Some(letter) = run.name[at..].chars().next() {
        let stands_here = |one: &Parameter| {
            let after = run.name[at..].strip_prefix(&one.value).filter(|_| !one.value.is_empty());
            after.is_some_and(|after| !joined(one.value.chars().last(), after.chars().next()))
                && !joined(run.name[..at].chars().last(), Some(letter))
        };
        let found = run.parameters.iter().position(stands_here);
        at += found.map_or(letter.len_utf8(), |index| run.parameters[index].value.len());
        pieces.push(found.map_or(Piece::Letter(letter), Piece::Value));
    }
    pieces
}

fn without_folders(command: &str) -> String {
    let last_part = |word| std::path::Path::new(word).file_name().and_then(|name| name.to_str()).unwrap_or(word);
    command.split(' ').map(last_part).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::super::series_in;

    #[test]
    fn json_and_csv_tell_commands_apart_though_values_occur_in_them() {
        let mut entries = Vec::new();
        let mut table = "command,mean,stddev,median,user,system,min,max,parameter_n\n".to_owned();
        for n in [1, 2, 3] {
            for (command, time) in [(format!("/opt/v3/sort -k1 {n}"), n), (format!("gzip in/{n}.txt"), 2 * n)] {
                entries.push(format!(
                    r#"{{"command": "{command}", "exit_codes": [0.0], "median": "{time}", "parameters": {{"n": "{n}"}}}}"#
                ));
                table += &format!("{command},9,0,{time},0,0,0,0,{n}\n");
            }
        }
        table += "Total,54,0,18,0,0,0,0,12\n";
        for text in [format!(r#"{{"results": [{}]}}"#, entries.join(",")), table] {
            let wanted = ["sort -k1 {n}: 1=1 s, 2=2 s, 3=3 s", "gzip {n}.txt: 1=2 s, 2=4 s, 3=6 s"];
            assert_eq!(series_in(&text, None, &[]).unwrap().summary(), wanted);
        }
    }
}
