//! What comes with karst: languages, examples, completions and the man page.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::CommandFactory;
use include_dir::{Dir, File, include_dir};

use super::arguments::Arguments;
use super::console::{print, show};
use crate::model::{Error, Manifest, Parameter, suggest};

static EXAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/examples");

pub fn languages() -> Result<(), Error> {
    let row = |it: &Manifest| [it.name.clone(), extensions(it), it.summary.clone()];
    let rows: Vec<_> = Manifest::bundled()?.iter().map(row).collect();
    print(table(&rows, ""))?;
    print(
        "\n`karst languages NAME` shows a language's parameters and examples.\n\
         `karst examples NAME` copies its examples into a folder.\n",
    )
}

pub fn language(definition: &Path) -> Result<(), Error> {
    let manifest = Manifest::find(definition)?;
    if manifest.summary.is_empty() {
        return Err(Error::plain(format!("{} is no language's folder", definition.display())));
    }
    let mut text = format!("{} ({}): {}\n", manifest.name, extensions(&manifest), manifest.summary);
    let mut rows: Vec<_> = manifest.parameters.iter().map(parameter).collect();
    rows.extend(manifest.other_parameters.map(|other| ["-c NAME=VALUE".into(), other.help]));
    if !rows.is_empty() {
        text += &format!("\nParameters:\n{}", table(&rows, "  "));
    }
    let files = example_files(&manifest.name);
    if !files.is_empty() {
        text += &format!("\nExamples, which `karst examples {}` copies:\n", manifest.name);
        text.extend(files.iter().map(|(path, _)| format!("  {}\n", path.display())));
    }
    show(&text)
}

fn extensions(manifest: &Manifest) -> String {
    manifest.extensions.iter().map(|it| format!(".{it}")).collect::<Vec<_>>().join(" ")
}

fn parameter(parameter: &Parameter) -> [String; 2] {
    let values =
        if parameter.words.is_empty() { "VALUE".into() } else { parameter.words.join("|") };
    let mut help = parameter.help.clone();
    let defaults = [("default", &parameter.default), ("in a run", &parameter.run_default)];
    for (label, value) in defaults {
        help.extend(value.iter().filter(|it| !it.is_empty()).map(|it| format!(" [{label}: {it}]")));
    }
    [format!("-c {}={values}", parameter.name), help]
}

fn table<const COLUMNS: usize>(rows: &[[String; COLUMNS]], indent: &str) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let line = |row: &[String; COLUMNS]| {
        let cell = |(at, text)| format!("{text:0$}  ", width(at).unwrap_or(0));
        format!("{indent}{}\n", row.iter().enumerate().map(cell).collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// Each file under a language's examples, with its path from there.
fn example_files(language: &str) -> Vec<(&'static Path, &'static File<'static>)> {
    let mut folders = Vec::from_iter(EXAMPLES.get_dir(language));
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        let inside = |file: &'static File| Some((file.path().strip_prefix(language).ok()?, file));
        files.extend(folder.files().filter_map(inside));
    }
    files.sort_by_key(|(path, _)| *path);
    files
}

pub fn examples(language: &str, folder: Option<PathBuf>) -> Result<(), Error> {
    let files = example_files(language);
    if files.is_empty() {
        let nearest = suggest(language, EXAMPLES.dirs().filter_map(|it| it.path().to_str()));
        return Err(Error::plain(format!("there are no examples of `{language}`{nearest}")));
    }
    let folder = folder.unwrap_or_else(|| format!("{language}-examples").into());
    if let Some(taken) = files.iter().map(|(path, _)| folder.join(path)).find(|it| it.exists()) {
        return Err(Error::plain(format!(
            "{} exists already; name another folder",
            taken.display()
        )));
    }
    for (path, file) in files {
        let path = folder.join(path);
        let written = fs::create_dir_all(path.parent().unwrap_or(&folder))
            .and_then(|()| fs::File::create_new(&path)?.write_all(file.contents()));
        written
            .map_err(|cause| Error::plain(format!("cannot write {}: {cause}", path.display())))?;
        print(format!("{}\n", path.display()))?;
    }
    Ok(())
}

pub fn completions(shell: clap_complete::Shell) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "karst", &mut script);
    print(script)
}

const ENVIRONMENT: &str = "\
NO_COLOR       if it is not empty, nothing is printed in colour
KARST_CACHE    the folder of compiled definitions, or `off` [default: ~/.cache/karst]
KARST_LIBRARY  a checkout whose semantics/ and languages/ replace the bundled ones";

/// Adds lines to a man page as they are.
fn verbatim(page: &mut Vec<u8>, text: impl ToString) -> std::io::Result<()> {
    let text = text.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\'', "\\(aq");
    writeln!(page, ".sp\n.nf\n{text}\n.fi")
}

/// One page, with a section for each command.
pub fn manual() -> Result<(), Error> {
    let render = || -> std::io::Result<Vec<u8>> {
        let (mut page, mut command) =
            (Vec::new(), Arguments::command().disable_help_subcommand(true));
        command.build();
        let whole = clap_mangen::Man::new(command.clone());
        whole.render_title(&mut page)?;
        whole.render_name_section(&mut page)?;
        whole.render_synopsis_section(&mut page)?;
        for command in command.get_subcommands() {
            let mut section = Vec::new();
            let part = clap_mangen::Man::new(command.clone());
            part.render_description_section(&mut section)?;
            verbatim(&mut section, command.clone().render_usage())?;
            part.render_options_section(&mut section)?;
            verbatim(&mut section, command.get_after_help().cloned().unwrap_or_default())?;
            let title = format!(".SH \"KARST {}\"", command.get_name().to_uppercase());
            let section = String::from_utf8_lossy(&section).replace(".SH ", ".SS ");
            page.extend(section.replacen(".SS DESCRIPTION", &title, 1).bytes());
        }
        writeln!(page, ".SH NOTES")?;
        verbatim(&mut page, command.get_after_help().cloned().unwrap_or_default())?;
        writeln!(page, ".SH ENVIRONMENT")?;
        verbatim(&mut page, ENVIRONMENT)?;
        Ok(page)
    };
    print(render().map_err(|cause| Error::plain(format!("cannot write the man page: {cause}")))?)
}
