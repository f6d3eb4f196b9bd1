//! Tests of the zoo scene.

use super::*;

#[test]
fn the_grid_fills_and_its_animals_get_faster() {
    let mut run = run("zoo", "", 0);
    let [coverage, distance] =
        ["coverage", "mean_distance"].map(|metric| run.metric(metric).unwrap());
    run.advance(100).unwrap();
    assert!(run.metric("coverage").unwrap() > (2.0 * coverage).max(0.5));
    assert!(run.metric("mean_distance").unwrap() > 5.0 * distance.max(20.0));
}

#[test]
fn a_clicked_animal_runs_as_far_as_its_cell_says() {
    let mut zoo = run("zoo", "beats=300", 20);
    let table = zoo.table().unwrap();
    let cell = |column: usize| {
        table.columns[column].1.cell(3).unwrap().to_string().parse::<f32>().unwrap()
    };
    stroke(&mut zoo, "race", &[[52.0 + 66.25 * (cell(0) + 0.5), 46.0 + 65.5 * (cell(1) + 0.5)]]);
    let mut file = Vec::new();
    zoo.export(zoo.scene().exporters()[0], &mut file).unwrap();
    let text = String::from_utf8(file).unwrap();
    let noise: i64 = text
        .split(['=', ' '])
        .skip_while(|word| *word != "noise_stream")
        .nth(1)
        .unwrap()
        .parse()
        .unwrap();
    let distances = [noise, noise + 1].map(|noise| {
        let mut setup = sequel(&mut zoo);
        setup.set("noise_stream", noise).unwrap();
        start(setup, 300).metric("distance").unwrap()
    });
    assert_eq!(distances[0].midpoint(distances[1]) as f32, cell(4));
}
