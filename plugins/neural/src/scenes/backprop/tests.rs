//! Tests of training, divergence, and reading tables in the forms that real programs save.

use biotope_engine::files::InputFile;
use biotope_engine::{Command, Run, Setup};

use super::*;
use crate::scenes::tests::start_with;

fn start(seed: u64, settings: &str) -> Run {
    start_with(Setup::new(scene()), seed, settings).unwrap()
}

pub(super) fn open(content: impl Into<Vec<u8>>, settings: &str) -> Result<Run> {
    let mut setup = Setup::new(scene());
    setup.set_input(InputFile::new("data.csv", content))?;
    start_with(setup, 1, settings)
}

fn reaches(run: &mut Run, metric: &str, least: f64, epochs: u64) -> bool {
    (0..epochs).any(|_| run.step().is_ok() && run.metric(metric).unwrap() >= least)
}

/// The features' names, the classes, and each row in its own units with its class.
pub(super) fn contents(run: &Run) -> (Vec<String>, Vec<String>, Vec<(Vec<f64>, u8)>) {
    let (classifier, examples) =
        (run.world().resource::<Classifier>(), run.world().resource::<Examples>());
    let row = |row: usize| {
        let pairs = examples.inputs(row).iter().zip(&classifier.features);
        let values = pairs.map(|(&value, own)| {
            ((f64::from(value) * own.deviation + own.mean) * 100.0).round() / 100.0
        });
        (values.collect(), examples.rows[row].class)
    };
    let names = classifier.features.iter().map(|feature| feature.name.clone());
    (names.collect(), classifier.classes.clone(), (0..examples.rows.len()).map(row).collect())
}

#[test]
fn the_spirals_are_learned_with_the_defaults() {
    for seed in 1..=5 {
        let mut run = start(seed, "dataset=spirals");
        assert!(run.metric("test_accuracy").unwrap() < 0.7);
        assert!(reaches(&mut run, "test_accuracy", 0.96, 5_000), "{seed}");
    }
}

#[test]
fn xor_needs_a_hidden_layer() {
    for seed in 1..=5 {
        for activation in ["tanh", "relu", "sigmoid"] {
            let mut run = start(seed, &format!("dataset=xor activation={activation}"));
            assert!(reaches(&mut run, "accuracy", 1.0, 5_000), "{seed} {activation}");
            assert!(run.world().resource::<Examples>().rows.iter().all(|row| !row.is_held_out));
        }
        assert!(!reaches(&mut start(seed, "dataset=xor layers="), "accuracy", 1.0, 1_000));
    }
}

#[test]
fn the_other_datasets_are_learned() {
    for settings in
        ["dataset=circles", "dataset=moons", "dataset=circles classes=4", "classes=3 points=600"]
    {
        assert!(reaches(&mut start(1, settings), "test_accuracy", 0.96, 2_000), "{settings}");
    }
}

#[test]
fn a_fifth_is_held_out_and_the_rest_is_standardised() {
    let run = start(1, "dataset=moons points=200");
    let examples = run.world().resource::<Examples>();
    let held =
        |class| examples.rows.iter().filter(|row| row.is_held_out && row.class == class).count();
    assert_eq!([held(0), held(1)], [20, 20]);
    for feature in 0..2 {
        let values = || {
            (0..200)
                .filter(|&row| !examples.rows[row].is_held_out)
                .map(|row| examples.inputs(row)[feature])
        };
        assert!((values().sum::<f32>() / 160.0).abs() < 1e-5);
        assert!((values().map(|value| value * value).sum::<f32>() / 160.0 - 1.0).abs() < 1e-5);
    }
}

#[test]
fn held_out_rows_are_never_trained_on() {
    // Classes that have nothing to do with the features can only be learned by heart.
    let mut stream = biotope_engine::Stream::seeded(1);
    let rows: String = (0..150)
        .map(|n| format!("{},{},{},{}\n", stream.unit(), stream.unit(), stream.unit(), n % 2))
        .collect();
    let mut run = open(format!("a,b,c,label\n{rows}"), "layers=32,32 learning_rate=0.03").unwrap();
    assert!(
        reaches(&mut run, "accuracy", 1.0, 5_000) && run.metric("test_accuracy").unwrap() < 0.75
    );
}

#[test]
fn a_diverging_loss_is_reported_and_training_can_go_on() {
    for activation in ["tanh", "relu"] {
        let mut run = start(1, &format!("activation={activation}"));
        run.advance(5).unwrap();
        let before = run.metric("loss").unwrap();
        run.apply(Command::set("learning_rate", 1e6)).unwrap();
        run.advance(5).unwrap();
        assert_eq!((run.metric("loss"), run.metric("diverged")), (Ok(before), Ok(1.0)));
        let notes = run.take_notes();
        assert!(
            notes.len() == 1 && notes[0].starts_with("The loss diverged in epoch 6."),
            "{notes:?}"
        );
        run.apply(Command::set("learning_rate", 0.01)).unwrap();
        assert!(reaches(&mut run, "accuracy", 0.95, 2_000) && run.metric("diverged") == Ok(0.0));
    }
}

#[test]
fn an_interrupted_epoch_leaves_no_trace() {
    let (mut straight, mut stopped) = (start(1, ""), start(1, ""));
    stopped.advance(3).unwrap();
    stopped.metrics().unwrap();
    stopped.interrupt().raise();
    assert!(stopped.step().is_err());
    stopped.interrupt().clear();
    stopped.advance(2).unwrap();
    straight.advance(5).unwrap();
    assert_eq!(stopped.digest(), straight.digest());
}

#[test]
fn drawn_points_are_learned_and_can_be_erased() {
    let mut run = start(1, "dataset=drawn classes=3");
    run.advance(3).unwrap();
    for (tool, x) in [("blue", 580.0), ("orange", 730.0), ("green", 880.0)] {
        for y in (100..400).step_by(10).map(|y| y as f32) {
            run.apply(Command::tool(tool, Gesture::drag(vec2(x, y - 10.0), vec2(x, y)))).unwrap();
        }
    }
    assert_eq!(run.metric("rows"), Ok(45.0));
    assert!(reaches(&mut run, "accuracy", 1.0, 500));
    run.apply(Command::tool("erase", Gesture::drag(vec2(730.0, 60.0), vec2(730.0, 450.0))))
        .unwrap();
    assert!(contents(&run).2.iter().map(|row| row.1).eq([[0; 15], [2; 15]].concat()));
}

#[test]
fn an_exported_network_comes_back_as_good_as_it_was() {
    let exported = |run: &mut Run| {
        let mut json = Vec::new();
        run.export(run.scene().exporters()[0], &mut json).unwrap();
        json
    };
    let mut run =
        start(1, "dataset=circles classes=3 points=90 noise=0.05 layers=7,5 activation=relu");
    run.advance(60).unwrap();
    let json = exported(&mut run);
    assert_eq!(
        Network::from_json(str::from_utf8(&json).unwrap()).as_ref(),
        Ok(&run.world().resource::<Classifier>().network)
    );
    assert_eq!(open(json.clone(), "").unwrap().metrics(), run.metrics());
    assert!(open(json.clone(), "layers=3").unwrap().take_notes()[0].contains("starts afresh"));
    assert!(
        open(json, "dataset=xor")
            .err()
            .unwrap()
            .to_string()
            .contains("3 classes, but this dataset has 2 and 2")
    );

    let json = exported(&mut open("a,b,c,label\n1,2,3,p\n2,1,5,q\n", "").unwrap());
    let mut alone = open(json.clone(), "").unwrap();
    alone.advance(2).unwrap();
    assert_eq!(exported(&mut alone), json);
}

#[test]
fn spreadsheet_dialects_read_alike() {
    let dialects: [&[u8]; 9] = [
        b"length,width,kind\n1234.5,2,Oak\n-0.25,3.5,Ash\n7,1,Oak\n",
        b"Trees, measured in 2024;;\r\n;;\r\nLength (cm);Width (cm);Kind\r\n1.234,5;2;Oak\r\n-0,25;3,5;Ash\r\n7;1; oak \r\n;;\r\n",
        b"Survey of trees, by plot, 2024\n\nlength,width,kind\n\"1,234.5\",2,Oak\n-0.25,3.5,Ash\n7,1,OAK",
        b"sep=;\nlength;width;kind;\n1234,5;2;Oak;\n-0,25;3,5;Ash;\n7;1;Oak;\n",
        b"label\tlength\twidth\nOak\t1234.5\t2\nAsh\t-0.25\t3.5\nOak\t7\t1\n",
        b"\"\",\"length\",\"site\",\"width\",\"kind\"\n\"1\",1234.5,9,2,\"Oak\"\n\"2\",-0.25,9,3.5,\"Ash\"\n\"3\",7,9,1,\"Oak\"\n",
        b"# measured twice\nid,name,length,width,remark,kind\n4,Ada,1234.5,2,,Oak\nid,name,length,width,remark,kind\n5,Bo,-0.25,3.5,,Ash\n9,Cy,7,1,tall,Oak\n",
        b"Exported,2024-03-01,\nlength,width,kind\n1234.5,2,Oak\n-0.25,3.5,Ash\n7,1,Oak\n",
        b"length|width|kind\n1234.5|2|Oak\n-0.25|3.5|Ash\n7|1|Oak\n",
    ];
    for text in dialects {
        let (names, classes, rows) = contents(&open(text, "").unwrap());
        let text = String::from_utf8_lossy(text);
        assert_eq!([names, classes], [["length", "width"], ["Ash", "Oak"]], "{text}");
        assert_eq!(
            rows,
            [(vec![1234.5, 2.0], 1), (vec![-0.25, 3.5], 0), (vec![7.0, 1.0], 1)],
            "{text}"
        );
    }
}

#[test]
fn spellings_of_one_class_are_merged_and_a_stray_one_is_pointed_out() {
    let mut run = open("x,label\n1,Adélie\n2,ade\u{301}lie\n3,ADÉLIE.\n4,King  penguin\n5,ｋｉｎｇ penguin\n6,Kign\n", "").unwrap();
    assert_eq!(contents(&run).1, ["Adélie", "Kign", "King  penguin"]);
    let notes = run.take_notes();
    assert!(
        notes[3].contains("'Adélie', 'ade\u{301}lie', 'ADÉLIE.' are taken to be the same"),
        "{notes:?}"
    );
    assert_eq!(notes[4..], ["data.csv: Classes with only one row: 'Kign'."]);
}

#[test]
fn a_table_without_a_header_loses_no_row() {
    let (names, classes, rows) = contents(&open("5.1,3.5,10\n4.9,3,2.0\n4.7,3.2,2\n", "").unwrap());
    assert_eq!([names, classes], [["column 1", "column 2"], ["2", "10"]]);
    assert_eq!(rows, [(vec![5.1, 3.5], 1), (vec![4.9, 3.0], 0), (vec![4.7, 3.2], 0)]);
    assert_eq!(contents(&open("0,1,2,3\n5,6,7,0\n8,9,4,1\n", "").unwrap()).2.len(), 2);
    assert_eq!(
        contents(&open("label,x\n#f00,1\n#0f0,2\n# a remark\n", "").unwrap()).1,
        ["#0f0", "#f00"]
    );
}

#[test]
fn repeated_texts_become_features_and_any_column_can_be_the_label() {
    let table = "size,coat,sex,pet\n1,short,f,cat\n2,long,m,dog\n3,none,f,cat\n4,short,m,dog\n5,long,f,cat\n6,none,f,dog\n";
    let (names, _, rows) = contents(&open(table, "").unwrap());
    assert_eq!(names, ["size", "coat=short", "coat=long", "coat=none", "sex=m"]);
    assert_eq!(rows[1], (vec![2.0, 0.0, 1.0, 0.0, 1.0], 1));
    let words_alone = "Pets\ncoat,pet\nshort,cat\nlong,dog\nshort,cat\nlong,dog\n";
    assert_eq!(contents(&open(words_alone, "").unwrap()).0, ["coat=long"]);
    let notes = open("x,kind,remark\n1,a,\n2,b,\n", "").unwrap().take_notes();
    assert!(
        notes[1].contains("taken from 'kind', as it is the last column that is filled in"),
        "{notes:?}"
    );
    for choice in ["label=Coat", "label=2"] {
        assert_eq!(contents(&open(table, choice).unwrap()).1, ["long", "none", "short"]);
    }
}

#[test]
fn it_says_which_rows_it_dropped_and_why() {
    let table = "Title\n\nx,y,site,kind\n1,2,7,a\n,3,7,b\n\n2,oops,7,a\n3,4,7,\n4,5,7,b\nNA,6,7,a\n5,6,7,a,9\n6,1,7,\"b\n\"\n7,2\n";
    let mut run = open(table, "").unwrap();
    assert_eq!((run.metric("rows"), run.metric("dropped_rows")), (Ok(3.0), Ok(6.0)));
    let notes = run.take_notes();
    let expected = "data.csv: 6 of 9 rows dropped. Lines 5, 10: 'x' is missing. Line 7: 'y' is 'oops', not a number. \
                    Line 8: 'kind' is missing. Line 11: there are 5 cells, but the header has 4";
    assert!(
        notes[2].starts_with(expected) && notes[2].ends_with("Line 14: 'site' is missing."),
        "{notes:?}"
    );
    assert!(notes[0].starts_with("data.csv: Line 3 is taken as the header"), "{notes:?}");
    assert_eq!(notes[3], "data.csv: Columns left out: 'site' is constant.");
    let listed = run.table().unwrap();
    assert_eq!(
        (listed.rows(), listed.columns[4].1.cell(1).unwrap().to_string()),
        (9, "dropped: 'x' is missing".to_owned())
    );
}

#[test]
fn a_table_that_cannot_be_learned_is_refused_with_the_cause() {
    let measurements: String = (0..300).map(|n| format!("{},{n}.5\n", ["a", "b"][n % 2])).collect();
    for (table, settings, message) in [
        ("", "", "it is empty"),
        ("just words\nand more\n", "", "there is no table here"),
        ("x,y,label\n", "", "there are no rows"),
        ("x,label\n1,a\n2,A\n", "", "'label' holds only one class"),
        (
            "x,label\n1,a\n1,b\n",
            "",
            "no column is left to learn from besides 'label'. Columns left out: 'x' is constant.",
        ),
        ("x,y,label\n1,,a\n,2,b\n", "", "no row can be used; in line 2, for one, 'y' is missing"),
        ("x,kind\n1,a\n2,b\n", "label=knid", "did you mean 'kind'"),
        (
            "x\tlabel\n1,234\ta\n2\tb\n",
            "",
            "line 2: x: '1,234' could have a decimal or a thousands mark",
        ),
        (
            &format!("kind,mass\n{measurements}"),
            "",
            "over 100 classes; it must hold 2 to 100. If they are in another column, set label to it: 'kind'",
        ),
    ] {
        let refusal = open(table, settings).err().unwrap().to_string();
        assert!(refusal.starts_with("data.csv: ") && refusal.contains(message), "{refusal}");
    }
}
