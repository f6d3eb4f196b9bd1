//! Tests of how data files are parsed, and of how saves, recipes and links carry them.

use std::path::Path;

use biotope_engine::files::{InputFile, Link, Target};
use biotope_engine::{Catalog, Command, DataFiles, Look, Result, Run, Setup, Workers};
use biotope_language::LANGUAGE;

use crate::{resumed, start};

const TOWNS: &str = "Name,Population,Birth rate,Owner\nAlt,1200,0.5,Ada\nNeu,30,1.25,Bo\n";
const PRINT_TOWNS: &str =
    "print([(t.name, t.population, t.birth_rate) for t in read_table('d.csv')])";
const PRINT_GRID: &str = "print(read_grid('d.csv'))";

fn model(setup: &str) -> String {
    format!(
        "from biotope import *\nclass Fish(Agent, count=1):\n    mass: float\ndef setup():\n    {setup}\n"
    )
}

/// What a model prints in its set-up, given `content` as `d.csv`.
fn printed(setup: &str, content: impl Into<Vec<u8>>) -> Result<String> {
    let data = DataFiles::of([InputFile::new("d.csv", content)]);
    let scene = LANGUAGE.scene_with_data("model", &model(setup), data)?;
    Ok(Run::new(Setup::new(scene), &Workers::default())?.printed_after(0).0.join("\n"))
}

#[track_caller]
fn assert_refused(outcome: Result<impl Sized>, words: &[&str]) {
    let message = outcome.map(drop).unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} in {message}");
}

fn catalog() -> Catalog {
    Catalog::new([]).with_language(LANGUAGE)
}

/// Writes files into a folder, and opens the first as a model.
fn open_in(folder: &Path, files: &[(&str, &str)]) -> Result<Setup> {
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
    LANGUAGE.read(&InputFile::read(&folder.join(files[0].0))?).map(Setup::new)
}

#[test]
fn a_table_means_the_same_however_it_was_saved() {
    let german = TOWNS.replace(',', ";").replace('.', ",").replace("1200", "1.200");
    let wide = Vec::from_iter(
        format!("\u{feff}{}", TOWNS.replace(',', "\t")).encode_utf16().flat_map(u16::to_le_bytes),
    );
    let texts = [
        TOWNS.to_owned(),
        format!("\u{feff}{}", TOWNS.replace('\n', "\r\n")),
        format!("sep=;\n{german}"),
        format!("{TOWNS}Grand total,1230,,\n,,,\n"),
        format!("```csv\n{TOWNS}```\n"),
        format!("Towns of the valley,,,\n,,,\n{TOWNS},,,\n"),
        format!("# surveyed in May\n{}", TOWNS.replace(',', " , ")),
        TOWNS.replace("1200", "\"1,200\"").replace("Birth rate", "BIRTH_RATE (%)"),
        TOWNS.replace('\n', ",,\n").replace("30", "30.0"),
        TOWNS.replace("Name", ",Name").replace("Alt", "0,Alt").replace("Neu", "1,Neu"),
        german,
    ];
    for bytes in texts.map(Vec::from).into_iter().chain([wide]) {
        let shown = printed(PRINT_TOWNS, bytes.clone()).map_err(|error| error.to_string());
        let expected = "[('Alt', 1200, 0.5), ('Neu', 30, 1.25)]";
        assert_eq!(shown.as_deref(), Ok(expected), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_last_row_that_is_no_sum_stays_whatever_its_name() {
    let shown = printed("print(len(read_table('d.csv')))", format!("{TOWNS}Sum,70,2,Cy\n"));
    assert_eq!(shown.unwrap(), "3");
}

#[test]
fn a_column_has_the_type_of_its_cells() {
    let column =
        |cells: &str| printed("print([row.from_ for row in read_table('d.csv')])", cells).unwrap();
    assert_eq!(column("from\n1,5\n2,25\n"), "[1.5, 2.25]");
    assert_eq!(column("from,to\nNew York,Rome\n#1,Oslo\n"), "['New York', '#1']");
    assert_eq!(column("from,to\nTRUE,1\nfalse,2\n,3\n"), "[True, False, None]");
    assert_eq!(column("from,to\n7,1\nNA,2\n,3\n"), "[7, None, None]");
    assert_eq!(column("from,to\n12345678901234567891,1\n"), "['12345678901234567891']");
    assert_eq!(column("from,to\n"), "[]");
}

#[test]
fn a_table_that_does_not_fit_the_model_names_the_cause() {
    let total = "Fish[0].mass = sum(t.population for t in read_table('d.csv'))";
    let cases: [(String, &[&str]); 6] = [
        (TOWNS.replace("30", "3o"), &["line 5", "'3o'", "line 3"]),
        (TOWNS.replace("30", ""), &["line 5", "missing"]),
        (TOWNS.replace("Population", "Populace"), &["no column 'population'", "populace"]),
        (TOWNS.replace("Owner", "population"), &["several columns"]),
        (TOWNS.replace("1.25", "1,25"), &["d.csv", "line 3", "cells"]),
        (String::new(), &["d.csv", "empty"]),
    ];
    for (text, words) in cases {
        assert_refused(printed(total, text), words);
    }
    assert_refused(printed("name = 'e.csv'; read_table(name)", TOWNS), &["written out"]);
}

#[test]
fn a_grid_has_row_0_at_the_bottom_in_every_format() {
    let header = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 30\n";
    let texts = [
        format!("{header}1 2 3.5\n4 5 6\n"),
        format!("{} 1 2\r\n3,5 4 5 6", header.to_uppercase()),
        "1,2,3.5\n4,5,6\n".to_owned(),
        "1;2;3,5;\n4;5;6;\n".to_owned(),
        "sep=,\n1,2,3.5\n4,5,6\n".to_owned(),
        "Heights,,\n1,2,3.5\n4,5,6\n".to_owned(),
        "# heights\n1 2 3.5\n4 5 6\n".to_owned(),
        ",0,1,2\n0,1,2,3.5\n1,4,5,6\n".to_owned(),
        "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1,2,3.5\n\"2\",4,5,6\n".to_owned(),
        "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 3.5\n\"2\" 4 5 6\n".to_owned(),
    ];
    for text in texts {
        assert_eq!(
            printed(PRINT_GRID, &*text).unwrap(),
            "[[4.0, 5.0, 6.0], [1.0, 2.0, 3.5]]",
            "{text}"
        );
    }
    let holes = format!("{header}NODATA_value -1\n0 1 2\n-1 5 6\n");
    assert_eq!(printed(PRINT_GRID, holes).unwrap(), "[[None, 5, 6], [0, 1, 2]]");
    assert_eq!(printed(PRINT_GRID, "0,1,2\n,5,6\n").unwrap(), "[[None, 5, 6], [0, 1, 2]]");
    assert_eq!(printed(PRINT_GRID, "P2 2 2 255 0 51 255 0\n").unwrap(), "[[1.0, 0.0], [0.0, 0.2]]");
    assert_refused(printed(PRINT_GRID, format!("{header}1 2 3\n")), &["2 rows", "3 values"]);
    assert_refused(printed(PRINT_GRID, "1,2x,3\n4,5,6\n"), &["line 1", "'2x'"]);
    assert_refused(printed(PRINT_GRID, "1 2 3\n4 5 6\n7 8\n"), &["line 3", "2 values"]);
    assert_refused(
        printed(PRINT_GRID, "0,1,2,3,4,5,6,7,8,9\n5,5,5,5,5,5,5,5,5,5\n"),
        &["number the columns"],
    );
}

#[test]
fn declarations_can_use_the_data_however_large_it_is() {
    let source = "from biotope import *\ngrid = read_grid('d.csv')\ntop = max(max(row) for row in grid)\n\
                  class Plot(Cell, columns=len(grid[0]), rows=len(grid)):\n    share: float\n    \
                  def setup(self):\n        self.share = grid[self.row][self.column] / top\n\
                  @metric\ndef total():\n    return sum(plot.share for plot in Plot)\n";
    for rows in [2, 400] {
        let data =
            DataFiles::of([InputFile::new("d.csv", ("1 3 ".repeat(150) + "4\n").repeat(rows))]);
        let scene = LANGUAGE.scene_with_data("model", source, data).unwrap();
        assert_eq!(start(Setup::new(scene)).metric("total").unwrap(), 151.0 * rows as f64);
    }
}

#[test]
fn data_travels_with_a_run_and_only_the_used_columns_with_a_link() {
    let reading = |name: &str| {
        model("pass")
            + &format!(
                "def step():\n    Fish[0].mass += sum(t.population for t in read_table('{name}'))\n"
            )
    };
    let folder = tempfile::tempdir().unwrap();
    let (first, later) = (reading("d.csv"), TOWNS.replace("1200", "7"));
    let files = [("m.py", &*first), ("d.csv", TOWNS), ("more/d.csv", &later)];
    let mut run = start(open_in(folder.path(), &files).unwrap());
    run.step().unwrap();
    run.apply(Command::edit(reading("more/d.csv"))).unwrap();
    run.step().unwrap();
    assert!(run.setup().check_output(&folder.path().join("d.csv"), None).is_err());
    drop(folder);
    assert_eq!(crate::column(&mut run, "mass"), [1230.0 + 37.0]);

    let (workers, digest) = (Workers::default(), run.digest().unwrap());
    let recipe = resumed(&mut run, &workers).recipe(&Look::default());
    assert_eq!(recipe.private_files().as_deref(), Some("d.csv and d.csv"));
    let shared = recipe.for_sharing(&workers).unwrap();
    let text = shared.to_recipe().unwrap();
    assert!(
        text.contains("1200") && !["Ada", "Alt", "Owner"].iter().any(|own| text.contains(own)),
        "{text}"
    );
    let mut followed = start(Link::to(&shared).unwrap().setup(&catalog()).unwrap());
    followed.advance(2).unwrap();
    assert_eq!(followed.digest().unwrap(), digest);
}

#[test]
fn a_model_reads_nothing_outside_its_folder_and_a_link_nothing_at_all() {
    let outer = tempfile::tempdir().unwrap();
    let (folder, secret) = (outer.path().join("model"), outer.path().join("d.csv"));
    std::fs::write(&secret, TOWNS).unwrap();
    let open =
        |name: &str| open_in(&folder, &[("m.py", &model(&format!("read_table(r'{name}')")))]);
    for name in ["../d.csv", "a\\..\\..\\d.csv", secret.to_str().unwrap(), "C:d.csv", ""] {
        assert_refused(open(name), &["line 5", "not inside"]);
    }
    assert_refused(open("d.csv"), &["line 5", "no file"]);
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&secret, folder.join("d.csv")).unwrap();
        assert_refused(open("d.csv"), &["leads out"]);
    }
    // The tests run in the folder that has this file.
    let recipe = format!("scene = 'm'\nsource = '''{}'''", model("read_table(\"Cargo.toml\")"));
    let file = InputFile::new("pasted", recipe);
    let opened = Target::from_file(file, None, &catalog(), &Workers::default(), None);
    assert_refused(opened, &["has not come with the model"]);
}

#[test]
fn a_strangers_data_is_not_written_under_a_harmful_name() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["sitecustomize.py", ".config/a.txt", "../a.csv"] {
        let data = DataFiles::of([InputFile::new(name, "x")]);
        let _ = data.write_beside(&folder.path().join("m.py"), &[name.to_owned()]);
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn an_input_takes_the_place_of_a_data_file() {
    let data = DataFiles::of([InputFile::new("d.csv", "1,2\n")]);
    let mut setup = Setup::new(LANGUAGE.scene_with_data("m", &model(PRINT_GRID), data).unwrap());
    setup.set_input(InputFile::new("other.txt", "3 4\n")).unwrap();
    assert_refused(setup.set_input(InputFile::new("bad.txt", "3 x\n")), &["bad.txt"]);
    assert_eq!(start(setup).printed_after(0).0, ["[[3, 4]]"]);
}
