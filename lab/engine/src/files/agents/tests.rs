//! Tests that agent tables are read correctly as spreadsheets, R, NumPy and other simulators write
//! them.

use super::*;

/// Parses `text` in two dimensions, giving each agent's id and `[x, y, vx, vy]`.
fn rows(text: &str) -> Result<Vec<(u64, [f32; 4])>, String> {
    let (agents, _) =
        read(&InputFile::new("agents.csv", text), false).map_err(|error| error.to_string())?;
    Ok(agents.iter().map(|(id, p, v)| (id.0, [p.x, p.y, v.x, v.y])).collect())
}

#[test]
fn spreadsheet_dialects_read_alike() {
    let dialects = [
        "x,y,vx,vy\n1234.5,2,-0.25,0\n3,4.125,0,1\n",
        "\u{feff}X , Y , VX , VY\r\n\r\n 1234.5 , 2 , -0.25 , 0\r\n3,4.125,0,1",
        "Flock, run 3;;;\n;;;\nx;y;vx;vy\n1.234,5;2;-0,25;0\n3;4,125;0;1\n;;;\n",
        "sep=;\nx;y;vx;vy;\n1234,5;2;-2,5E-01;0;\n3;4,125;0;1;\n",
        "vy\tname\tx (m)\ty (m)\tvx\n0\tAda, first\t1,234.5\t2\t−0.25\n1\tB\t3\t4.125\t0\n",
        "\"x\",\"y\",\"vx\",\"vy\"\n\"1234,5\",\"2\",\"-0,25\",\"0\"\n\"3\",\"4,125\",\"0\",\"1\"\n",
        "# x,y,vx,vy\n1234.5,2,-0.25,0\n# a remark\nx,y,vx,vy\n3,4.125,0,1\n",
        ",id,x,y,vx,vy,note\n0,1.0,3,4.125,0,1,\"two\nlines\"\n1,0.0,1234.5,2,-0.25,0\n",
    ];
    for text in dialects {
        let expected = vec![(0, [1234.5, 2.0, -0.25, 0.0]), (1, [3.0, 4.125, 0.0, 1.0])];
        assert_eq!(rows(text), Ok(expected), "{text}");
    }
}

#[test]
fn agents_without_velocities_start_at_rest() {
    assert_eq!(rows("y,x\n1,2\n"), Ok(vec![(0, [2.0, 1.0, 0.0, 0.0])]));
    assert_eq!(rows("x,y\n"), Ok(vec![]));
}

#[test]
fn errors_name_their_line_and_cause() {
    let errors = [
        ("title\nx,y\n1,2\n\n\n3,abc\n", "line 6: y is 'abc'"),
        ("x,y\n1,NaN\n", "line 2: y is 'NaN'"),
        ("x,y\n1e40,1\n", "line 2: x is '1e40'"),
        ("x,y\n#N/A,1\n", "line 2: x is '#N/A'"),
        ("x,y\n1\n", "line 2: y is empty"),
        ("x,y\n1,5,2,5\n", "line 2: there are 4 cells"),
        ("x\ty\n1,234\t2\n", "line 2: x: '1,234' could have a decimal or a thousands mark"),
        ("id,x,y\n4,1,1\n4,2,2\n", "line 3: id 4 is used twice"),
        ("id,x,y\n-1,1,1\n", "line 2: id is '-1'"),
        ("x,y,note\n1,1,\"oops\n2,2,b\n", "line 2: a quote is never closed"),
        ("x,y,x\n1,2,3\n", "line 1: two columns are named 'x'"),
        ("x,y,vx\n1,2,3\n", "the header has only one of vx and vy"),
        ("a,b\n1,2\n", "no header names the columns x and y"),
        ("", "it is empty"),
    ];
    for (text, message) in errors {
        let error = rows(text).unwrap_err();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn an_error_is_located_at_its_cell_or_else_its_row() {
    for (text, line, column, marked) in [
        ("title\nx,y\n1,2\n\n3,abc\n", 5, 3, "abc"),
        ("name;x;y\nabé;1;ab\n", 2, 7, "ab"),
        ("note,x,y\n\"one\n7e,\",1, 7e \n", 3, 9, "7e"),
        ("x,y,vx,vy\n1,,1,1\n", 2, 3, ""),
        ("x y\n1 1\n2 2\n11   1z\n", 4, 6, "1z"),
        ("x,y,id\n4,4,4\n4,4,4\n", 3, 5, "4"),
        ("x,y\n1,5,2,5\n", 2, 1, "1,5,2,5"),
        ("x,y\n1\n", 2, 1, "1"),
    ] {
        let error = read(&InputFile::new("agents.csv", text), false).unwrap_err();
        let place = error.location().unwrap();
        assert_eq!((place.line, place.column, &text[place.span.clone()]), (line, column, marked));
    }
}

fn notes(text: &str) -> String {
    read(&InputFile::new("agents.csv", text), false).unwrap().1.join(" ")
}

#[test]
fn the_usual_names_of_columns_are_understood() {
    for header in [
        "id,x,y,vel_x,vel_y",
        "id,x,y,dx,dy",
        "AgentID,X,Y,Velocity X,Velocity Y",
        "unique_id,pos_x,pos_y,v_x,v_y",
        "who,xcor,ycor,xvel,yvel",
        "id,position.x,position.y,velocity.x,velocity.y",
    ] {
        let text = format!("{header}\n7,10,20,1,-2\n");
        assert_eq!(rows(&text), Ok(vec![(7, [10.0, 20.0, 1.0, -2.0])]), "{header}");
        assert!(notes(&text).contains("are read as"), "{header}");
    }
    assert_eq!(rows("x,y,dx,dy,vx,vy\n1,2,3,4,5,6\n"), Ok(vec![(0, [1.0, 2.0, 5.0, 6.0])]));
}

#[test]
fn notes_appear_only_when_the_reader_made_a_choice() {
    assert_eq!(notes("id,x,y,vx,vy,\n1,2,3,4,5,\n"), "");
    assert_eq!(notes("x,y\n1,2\n"), "");
    assert_eq!(
        notes("x,y,Speed,dx\n1,2,3,4\n"),
        "Columns not used: 'Speed', 'dx'. With no columns vx and vy, the agents start at rest."
    );
    assert_eq!(
        notes("Flock\nx,y\n1,2\n#3,4\n"),
        "Line 2 is taken as the header, and what is above it is skipped. \
         Line 4 is skipped, as a remark or a repeat of the header."
    );
}

#[test]
fn a_log_gives_its_last_step() {
    let last = Ok(vec![(1, [11.0, 21.0, 0.0, 0.0]), (2, [31.0, 41.0, 0.0, 0.0])]);
    for text in [
        "Step,AgentID,x,y\n0,1,10,20\n0,2,30,40\n1,1,11,21\n1,2,31,41\n",
        "id,time,x,y\n1,9.5,10,20\n1,10,11,21\n2,10.0,31,41\n2,9.5,NaN,40\n",
        "RunId,Step,AgentID,x,y\n0,9,1,1,1\n0,9,2,2,2\n1,4,1,3,3\n1,5,1,11,21\n1,5,2,31,41\n",
        "time,id,x,y\n9:59,1,5,5\n9:59,2,6,6\n10:00,1,11,21\n10:00,2,31,41\n",
        "frame,particle,x,y\n0,1,5,5\n0,3,6,6\n1,1,11,21\n1,2,31,41\n",
    ] {
        assert_eq!(rows(text), last, "{text}");
        assert!(notes(text).contains("Only the last"), "{text}");
    }
    let damaged = rows("step,who,x,y\n0,1,1,1\n1,1,2,2\n#REF!,2,3,3\n").unwrap_err();
    assert!(damaged.starts_with("line 4: 'step' has a number in some rows"), "{damaged}");
    assert_eq!(rows("tick,x,y\n1,1,1\n2,5,6\n"), Ok(vec![(0, [5.0, 6.0, 0.0, 0.0])]));
}

#[test]
fn a_per_agent_time_column_is_not_taken_for_a_log() {
    for text in ["id,step,x,y\n1,4,1,1\n2,4,2,2\n3,9,3,3\n", "t,x,y\n1,1,1\n2,2,2\n3,3,3\n"] {
        assert_eq!(rows(text).unwrap().len(), 3, "{text}");
        assert!(notes(text).contains("Columns not used"), "{text}");
    }
}

#[test]
fn an_id_alias_is_ignored_unless_it_holds_distinct_integers() {
    for text in ["agent_id,x,y\nAda,1,1\nBo,2,2\n", "who,x,y\n4,1,1\n4,2,2\n"] {
        assert_eq!(rows(text).unwrap().iter().map(|row| row.0).collect::<Vec<_>>(), [0, 1]);
        assert!(notes(text).contains("Columns not used"), "{text}");
    }
}

#[test]
fn tables_from_r_and_numpy_are_read() {
    for text in [
        "\"x\",\"y\"\n\"1\",10,20\n\"2\",30,40\n",
        "\"x\" \"y\"\n\"1\" 10 20\n\"2\" 30 40\n",
        "# x y\n1.0e+01 2.0e+01\n3.0e+01   4.0e+01\n",
    ] {
        let expected = vec![(0, [10.0, 20.0, 0.0, 0.0]), (1, [30.0, 40.0, 0.0, 0.0])];
        assert_eq!(rows(text), Ok(expected), "{text}");
    }
    assert!(rows("x,y\n1,5,2\n7,5,3\n").unwrap_err().contains("decimal commas"));
}

#[test]
fn z_columns_follow_the_naming_of_x_and_y_or_are_noted_as_missing() {
    let read_3d = |text: &str| {
        let (agents, notes) = read(&InputFile::new("agents.csv", text), true)?;
        Ok::<_, crate::Error>(([agents[0].1, agents[0].2].map(|part| part.z), notes.join(" ")))
    };
    for (text, depth, note) in [
        ("vz,z,x,y,vx,vy\n6,3,1,2,4,5", [3.0, 6.0], ""),
        ("X (m);Y (m);Z (m)\n1;2;3,5", [3.5, 0.0], ""),
        ("pos_x,pos_y,pos_z,z,dx,dy,dz\n1,2,3,9,4,5,6", [3.0, 6.0], "Columns not used: "),
        ("x,y,z_pos\n1,2,3", [3.0, 0.0], "read as z"),
        (
            "x,y,vx,vy\n1,2,4,5",
            [0.0, 0.0],
            "no column z, so that is 0 for all. There is no column vz",
        ),
    ] {
        let found = read_3d(text).unwrap();
        assert!(found.0 == depth && found.1.contains(note), "{text}: {found:?}");
    }
    for text in ["x,y,z,z\n1,2,3,4", "x,y,z,vz\n1,2,3,4", "x,y,z\n1,2,high", "x,y,z\n1,2,"] {
        assert!(read_3d(text).is_err(), "{text}");
    }
}
