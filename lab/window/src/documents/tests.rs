//! What the store keeps, and what it may delete.

use super::*;

fn store_with(runs: impl IntoIterator<Item = String>) -> (tempfile::TempDir, Store) {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::in_folder(folder.path().to_owned());
    runs.into_iter().for_each(|name| write_bytes(&store.runs_folder().join(name), b"").unwrap());
    (folder, store)
}

fn texts(store: &Store) -> Vec<Vec<String>> {
    let read = |document: Document| {
        document.versions.iter().map(|version| version.text().unwrap()).collect()
    };
    store.documents().into_iter().map(read).collect()
}

#[test]
fn quick_looks_push_out_neither_long_runs_nor_documents() {
    let watched = (10..).zip([9_000, 11, 12, 13, 14, 15, 10, 10, 10, 10, 10]);
    let watched = watched.map(|(time, seconds)| format!("{time}-watched_5_{seconds}_a_b.biotope"));
    let others = ["1-77_0_0_life.biotope", "2_30_0_life.biotope", "mine.biotope"];
    let (_folder, store) = store_with(watched.chain(others.map(String::from)));
    store.trim_watched_runs();

    let left = store.watched_runs();
    let seconds = Vec::from_iter(left.iter().map(|run| run.progress.unwrap().worked.as_secs()));
    assert_eq!(seconds, [10, 10, 10, 10, 15, 14, 13, 9_000]);
    assert_eq!((left[0].scene.as_str(), left[0].progress.unwrap().step), ("a_b", 5));
    let identities = Vec::from_iter(store.documents().iter().map(|document| document.identity.0));
    assert_eq!(identities, [2, 77]);
    assert!(store.runs_folder().join("mine.biotope").exists());
}

#[test]
fn typing_replaces_the_working_version_and_a_large_deletion_keeps_it() {
    let (_folder, store) = store_with([]);
    let mut autosave = ModelAutosave::new(Some(store.clone()), Identity(1), "a_model");
    let long = "größe = 1\n".repeat(9);
    for text in ["g", &long[..30], &long, "x", "x = 2"] {
        autosave.save(text).unwrap();
    }
    assert_eq!(texts(&store), [["x = 2", &long]]);
}

#[test]
fn two_windows_on_one_document_keep_both_texts() {
    let (_folder, store) = store_with([]);
    let mut windows = [(); 2].map(|()| ModelAutosave::new(Some(store.clone()), Identity(1), "m"));
    for (window, text) in [(0, "a"), (1, "b"), (0, "aa"), (1, "bb")] {
        windows[window].save(text).unwrap();
    }
    assert_eq!(texts(&store), [["bb", "aa"]]);
}

#[test]
fn a_name_stays_with_its_document_until_that_is_deleted() {
    let (_folder, store) = store_with(["1-7_0_0_life.biotope".to_owned()]);
    store.rename(Identity(7), " Gun / eater ").unwrap();
    let document = store.documents().remove(0);
    assert_eq!(document.name.as_deref(), Some("Gun / eater"));
    store.delete(&document.versions).unwrap();
    assert!(store.documents().is_empty() && store.name(Identity(7)).is_none());
}
