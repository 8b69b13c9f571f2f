//! Each rule that gives a column its kind.

use super::body::Body;
use super::sheet::Sheet;
use crate::read::dialect::Dialect;

/// The kinds of the columns of a file, with / between its lines, or "refused".
fn kinds(file: &str) -> String {
    let text = file.replace('/', "\n");
    let sheet =
        Body::of(Dialect::of(&text).rows(&text, 999).unwrap(), &[]).and_then(|body| Sheet::new(body, &mut Vec::new()));
    sheet.map_or("refused".into(), |sheet| sheet.describe(sheet.rows[0].cells.len()))
}

#[test]
fn names_say_what_each_column_is() {
    for (file, expected) in [
        ("Saved by my code/value of u,1/u_re,u_im,x/.3,.4,.1", "re,im,x"),
        ("u/x,u/.1,1+2i", "x,u"),
        ("a value/x u/.1 1+2i", "x,u"),
        ("x,re,im,j/.1,.3,.4,0", "x,re,im,cell"),
        ("x,re,im,a/.1,.3,.4,0/.2,.3,.4,0", "x,re,im,-"),
        ("u,re,im,x/.5,.3,.4,.1", "-,re,im,x"),
        ("im1,re1,re0,im0/.5,.3,.4,.1", "im1,re1,re0,im0"),
        ("left,mode,re,im/0,0,.3,.4", "-,mode,re,im"),
        ("j,m,re,im/0,0,.3,.4/0,1,.2,.1", "cell,mode,re,im"),
        ("e,x,re,im/.5,.1,.3,.4/.7,.2,.2,.1", "-,x,re,im"),
        ("k,m,re,im/2,0,.3,.4/2,1,.2,.1", "-,mode,re,im"),
        ("n,x,re,im/0,.1,.3,.4/1,.2,.2,.1", "-,x,re,im"),
        ("i,cell,mode,re,im/5,0,0,.3,.4", "-,cell,mode,re,im"),
        ("r,x,re,im/-1,.1,.3,.4/1,.2,.2,.1", "-,x,re,im"),
        ("# im re x/.3 .4 .1", "im,re,x"),
        ("# x = 5/.1 .3 .4/.2 .2 .1/.3 .5 .1", "x,re,im"),
        (",0,1/0,1+2i,3i/1,2i,1i/2,1i,3i", "-,u0,u1"),
        (".1,.3,.4/x,re,im/.2,.3,.4", "refused"),
        ("x,re0,re1,im0/.1,.2,.3,.4", "refused"),
        ("k,x,re,im,cell/2,.1,.3,.4,0", "-,x,re,im,cell"),
        ("cell,k,re,im/0,2,.3,.4/1,2,.2,.1", "cell,-,re,im"),
        ("x,re0,re1,ur2,im0,im1/.1,.2,.3,.4,.5,.6", "x,re0,re1,-,im0,im1"),
        ("x,a,b/.1,.2,.3/.2,.4,.1/.3,.5,.2", "x,re,im"),
        ("a,re,im/.1,.2,.3/.2,.4,.1/.3,.5,.2", "x,re,im"),
        ("-,re,im/.1,.2,.3/.2,.4,.1/.3,.5,.2", "-,re,im"),
    ] {
        assert_eq!(kinds(file), expected, "{file}");
    }
}

#[test]
fn without_names_the_numbers_say_it() {
    for (columns, expected) in [
        (&["0 0 1 1", "0 1 0 1"][..], "cell,mode,re,im"),
        (&["0 1 2 3", "1 2 1 2"], "-,mode,re,im"),
        (&["0 2 4 6"], "x,re,im"),
        (&["0 0 1 1", "0 1 0 1", ".1 .2 .3 .4"], "cell,-,x,re,im"),
        (&[".1 .1 .5 .5", ".5 .5 .9 .9", "0 1 0 1"], "left,right,mode,re,im"),
        (&[".1 .1 .5 .5", ".49 .49 .9 .9", "0 1 0 1"], "x,-,-,re,im"),
        (&[".1 .3 .2999999 .5"], "x,re,im"),
        (&[".1 .3 .29999 .5"], "refused"),
        (&["-.9 -.7 -.5 -.3"], "x,re,im"),
        (&["-.5 .5 -.5 .5"], "xi,re,im"),
        (&["-1.5 .5 -1.5 .5"], "refused"),
        (&[".5 -.5 .5 -.5"], "refused"),
        (&["-.5 .5 .5 -.5"], "refused"),
        (&["-.5 .5 .7 -.5"], "refused"),
        (&[".5 .5 .5 .5"], "refused"),
        (&[], "re,im"),
    ] {
        let all: Vec<Vec<&str>> =
            columns.iter().chain(&[".7 .2 .9 .4", ".3 .8 .1 .6"]).map(|column| column.split(' ').collect()).collect();
        let file = (0..4)
            .map(|row| all.iter().map(|column| column[row]).collect::<Vec<_>>().join(" "))
            .collect::<Vec<_>>()
            .join("/");
        assert_eq!(kinds(&file), expected, "{file}");
    }
    let x = "1.5 2 3 4 5 6";
    let values = ".7 .2 .9 .4 .3 .8";
    let files = [
        format!("{x}/{values}/{values}"),
        format!("{values}/{x}/{values}"),
        format!("{x}/{values}/{values}/{values}"),
        ".1 .5/.2 .3/.3 .4".into(),
    ];
    assert_eq!(files.map(|file| kinds(&file)), ["x,re,im", "refused", "refused", "refused"]);
}

#[test]
fn a_row_that_numbers_the_columns_is_no_data() {
    let rows = |text: &str| {
        Body::of(Dialect::of(text).rows(text, 99).unwrap(), &[])
            .and_then(|body| Sheet::new(body, &mut Vec::new()))
            .unwrap()
            .rows
            .len()
    };
    assert_eq!(["0,1\n1i,2i\n3i,1i", "0,2\n1i,2i\n3i,1i", "0\n1i\n3i"].map(rows), [2, 3, 3]);
}

#[test]
fn two_readings_are_offered_only_for_an_even_number_of_coefficients() {
    let has_two = |text: &str| {
        let refusal = Body::of(Dialect::of(text).rows(text, 99).unwrap(), &[])
            .and_then(|body| Sheet::new(body, &mut Vec::new()))
            .err()
            .unwrap();
        refusal.to_string().contains("have two readings")
    };
    let files = [".5,.6,.7,.8", ".5,.6,.7,.8,.9", "x,a,b,d,f\n.1,.5,.6,.7,.8", "mode,a,b,d,f\n0,.5,.6,.7,.8"];
    assert_eq!(files.map(has_two), [true, false, false, false]);
}
