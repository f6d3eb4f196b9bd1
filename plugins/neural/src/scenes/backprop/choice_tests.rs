//! Tests that an ambiguous table is read in the likeliest way, and that a note reports the choice.

use super::tests::{contents, open};

/// Twelve rows, in which `#` is the row's number from 1, `~` a number that varies, and `a|b` its
/// parts in turn.
fn rows(pattern: &str) -> String {
    let row = |row: usize| {
        let cells = pattern.split(',').map(|cell| {
            let parts = Vec::from_iter(cell.split('|'));
            let varied = format!("{}.5", row * 7 % 12);
            parts[row % parts.len()].replace('#', &(row + 1).to_string()).replace('~', &varied)
        });
        Vec::from_iter(cells).join(",") + "\n"
    };
    (0..12).map(row).collect()
}

/// Expects `features / classes / rows`, and a note with these words.
#[track_caller]
fn assert_reads(table: &str, expected: &str, words: &str) {
    let mut run = open(table, "").unwrap_or_else(|error| panic!("{table}{error}"));
    let ((features, classes, rows), notes) = (contents(&run), run.take_notes().join("\n"));
    let found = format!("{} / {} / {}", features.join(" "), classes.join(" "), rows.len());
    assert_eq!(found, expected, "{table}{notes}");
    assert!(notes.contains(words), "{table}{notes}");
}

#[test]
fn a_first_row_with_gaps_is_no_header() {
    let body = rows("ash|oak,~,~");
    for first in
        ["ash,NA,2", "ash,<0.1,2", "ash,-,2", "ash,,2", "oak,?,NaN", "elm,n/a,3", "ash,trace,n.d."]
    {
        assert_reads(
            &format!("label,h,w\n{first}\n{body}"),
            "h w / ash oak / 12",
            "Line 2: 'h' is",
        );
    }
    let headless = format!("NA,2,ash\n{}", rows("~,~,ash|oak"));
    assert_reads(&headless, "column 1 column 2 / ash oak / 12", "Line 1: 'column 1' is missing");
}

#[test]
fn a_header_may_look_like_data() {
    let body = rows("~,~,c|d");
    assert_reads(&format!("a,b,c\n{body}"), "a b / c d / 12", "first line is taken as the header");
    assert_reads(&format!("400,410,Class\n{body}"), "400 410 / c d / 12", "'Class'");
    assert_reads(&format!("Na,K,type\n{body}"), "na k / c d / 12", "'type'");
    assert_reads(&format!("h,w,kind\ncm,cm,-\n{body}"), "h w / c d / 12", "Line 2: 'h' is 'cm'");
    assert_reads(&rows("~,survived|died"), "column 1 / died survived / 12", "No header");
    assert_reads(&rows("x|y|z,p|q"), "column 1=x column 1=y column 1=z / p q / 12", "No header");
}

#[test]
fn a_column_named_like_a_label_is_preferred_if_it_can_be_one() {
    for name in
        ["label", "Class", "target", "species", "Survived", "diagnosis", "outcome", "class_label"]
    {
        let table = format!("{name},h,year\n{}", rows("p|q,~,2007|2008|2009"));
        assert_reads(&table, "h year / p q / 12", &format!("'{name}', going by its name"));
    }
    assert_reads(
        &format!("species,h,sex\n{}", rows("tit,~,f|m")),
        "h / f m / 12",
        "the last column",
    );
    assert_reads(
        &format!("class_size,passed\n{}", rows("~,0|1")),
        "class_size / 0 1 / 12",
        "'passed'",
    );
    assert_reads(
        &format!("h,target,target_name\n{}", rows("~,0|1,p|q")),
        "h / 0 1 / 12",
        "repeats the classes",
    );
}

#[test]
fn a_last_column_of_remarks_is_no_label() {
    let table = format!("h,kind,remarks\n{}", rows("~,p|q,|||||check"));
    assert_reads(&table, "h / p q / 12", "'remarks' is mostly empty");
}

#[test]
fn a_column_that_numbers_the_rows_is_left_out() {
    for (name, cell) in [
        ("PassengerId", "#"),
        ("sample_id", "#07"),
        ("ID", "#"),
        ("Obs", "#"),
        ("row number", "#"),
        ("X", "#"),
        ("", "#"),
    ] {
        let table = format!("{name},h,label\n{}", rows(&format!("{cell},~,p|q")));
        assert_reads(&table, "h / p q / 12", "numbers the rows");
    }
    assert_reads(&rows("#,~,p|q"), "column 2 / p q / 12", "column 1 numbers the rows");
    assert_reads(&format!("lipid,label\n{}", rows("#07,p|q")), "lipid / p q / 12", "");
    assert_reads(
        &format!("dose,label\n{}", rows("#,p|q")),
        "dose / p q / 12",
        "counts up by one: 'dose'",
    );
}

#[test]
fn a_column_with_much_text_costs_no_rows() {
    let table = |cell: &str| format!("h,odd,label\n{}", rows(&format!("~,{cell},p|q")));
    assert_reads(&table("PC #|#00|#01|#02"), "h / p q / 12", "'odd' mixes text with numbers");
    assert_reads(&table("2|4|5more"), "h odd=2 odd=4 odd=5more / p q / 12", "");
    assert_reads(&table("~|~|~|-"), "h odd / p q / 9", "3 of 12 rows dropped");
    assert_reads(&table("~|~|NA"), "h odd / p q / 8", "4 of 12 rows dropped");
}

#[test]
fn a_common_marker_is_a_class_and_a_rare_one_a_gap() {
    let table = |cell: &str| format!("h,label\n{}", rows(&format!("~,{cell}")));
    assert_reads(&table("EU|NA|AS"), "h / AS EU NA / 12", "'NA' fills 4 of 12 rows");
    assert_reads(&table("Null|Real"), "h / Null Real / 12", "'Null' fills");
    assert_reads(&table("p|q|p|q|p|NA"), "h / p q / 10", "2 of 12 rows dropped");
    assert_reads(&table("p|q|"), "h / p q / 8", "4 of 12 rows dropped");
    let regions = format!("region,label\n{}", rows("EU|NA,p|q|r"));
    assert_reads(&regions, "region=NA / p q r / 12", "a value of its own");
}

#[test]
fn letter_case_counts_in_codes_but_not_in_words() {
    let table = |cell: &str| format!("h,label\n{}", rows(&format!("~,{cell}")));
    for (cell, classes) in [
        ("AA|Aa|aa", "AA Aa aa"),
        ("A|a|B", "A a B"),
        ("AaBb|AABB|x", "AABB AaBb x"),
        ("Co|CO", "CO Co"),
    ] {
        assert_reads(&table(cell), &format!("h / {classes} / 12"), "letter case tells");
    }
    for (cell, classes) in [("Yes|yes|No|NO", "No Yes"), ("M|m|F|f", "F M")] {
        assert_reads(&table(cell), &format!("h / {classes} / 12"), "taken to be the same");
    }
}

#[test]
fn spaces_and_row_names_are_understood() {
    let (body, expected) = (rows("~,~,p|q"), "h w / p q / 12");
    for gap in [" ", "   ", " \t "] {
        assert_reads(&format!("h,w,kind\n{body}").replace(',', gap), expected, "");
    }
    let spaced = body.replace(',', "  ");
    assert_reads(&format!("# Trees, in 2024\n# h w kind\n{spaced}"), expected, "Spaces");
    assert_reads(&format!("h w kind\n{}", spaced.replace('.', ",")), expected, "Spaces");
    assert_reads(
        &format!("h\tw\tkind\n{}", body.replacen(',', ",,", 1).replace(',', "\t")),
        expected,
        "Spaces",
    );
    assert_reads(
        &format!("h\tkind\n{}", rows("~,red oak|white ash").replace(',', "\t")),
        "h / red oak white ash / 12",
        "",
    );
    for (name, gap) in [("\"#\"", ","), ("\"#\"", " "), ("#", ","), ("tree #", "\t"), ("#9", ";")] {
        let table = format!("h,w,kind\n{}", rows(&format!("{name},~,~,p|q"))).replace(',', gap);
        assert_reads(&table, expected, "column 1 names the rows");
    }
    let refusal = open(format!("h,w\n{body}"), "").err().unwrap().to_string();
    assert!(refusal.contains("there are 3 cells, but the header has 2"), "{refusal}");
    let named = rows("#,~,~,p|q");
    for table in [
        format!("h,w,kind\n,,,\n{named},,,\n"),
        format!("h,w,kind\n{named}").replace('\n', ",\n"),
        format!("```\nh,w,kind\n{named}```\n"),
    ] {
        assert_reads(&table, expected, "column 1 names the rows");
    }
    let words_alone = format!("coat,pet\n{}", rows("\"#\",long|short,cat|cat|dog"));
    assert_reads(&words_alone, "coat=short / cat dog / 12", "names the rows");
}
