//! Files as people save them.

use crate::{kk, run, scratch};

const CLEAN: &str = "energy,loss\n0.5,0.125\n1.5,-0.75\n12.25,2.5\n1200,0.001\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn saving_a_file_another_way_changes_nothing() {
    let expected = kk("", CLEAN).rows();
    assert_eq!(expected.iter().map(|row| row[1]).collect::<Vec<_>>(), [0.125, -0.75, 2.5, 0.001]);
    let (by_name, body) = ("--x energy --y loss", CLEAN.split_once('\n').unwrap().1);
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let files: Vec<(&str, Vec<u8>)> = vec![
        ("", body.into()),
        (by_name, format!("\u{feff}{CLEAN}\u{1a}").into()),
        (by_name, utf16(&format!("\u{feff}{}", CLEAN.replace(',', "\t")), u16::to_le_bytes)),
        (by_name, utf16(CLEAN, u16::to_be_bytes)),
        ("--x µm --y 2", [b"\xB5m,\xB0C\r\n", body.as_bytes()].concat()),
        (by_name, CLEAN.replace('\n', "\r").into()),
        (by_name, german.clone().into()),
        (by_name, german.replace(';', " ").into()),
        (by_name, german.replace("1200", "1.200,0").into()),
        (by_name, format!("\"{}", german.replace(';', "\",\"").replace('\n', "\"\n\"")).trim_end_matches('"').into()),
        ("", CLEAN.replace(',', ":").into()),
        (by_name, format!("sep=,\nSample 12, at 300 K\n\n{CLEAN},\n,\nMean,0.47\nEnd of data").into()),
        (by_name, format!("# a comment\n# energy loss\n{}", body.replace('\n', " # checked\n\n")).into()),
        (by_name, format!("Energy (eV)   Loss [a. u.]\n4\n{}", body.replace(',', "   ")).into()),
        (by_name, format!("energy,loss\neV,1/cm\n{body}").into()),
        ("", format!("\"energy\nin eV\",\"loss, total\"\n{body}").into()),
        ("--x 1 --y 2", format!("\t{}", CLEAN.replace(',', "\t").replace('\n', "\t\n\t")).into()),
        (by_name, "|energy|loss|\n|---|---|\n|0.5|0.125|\n|1.5|-0.75|\n|12.25|2.5|\n|1200|0.001|".into()),
        ("", "0.5\t\t0.125\n1.5\t\t-0.75\n12.25\t2.5\n1200\t0.001".into()),
        ("", "1.2D+03 0.1-002\n1.225d1 2.5\n1.5 −7.5E−1\n.5 .125".into()),
        (by_name, format!("time,volts\n1,2.5\n2,2.6\n3,2.4\n4,2.2\n{CLEAN}").into()),
        ("", "4\n5.000E-01 1.250E-01\n1.500E+00-7.500E-01\n1.225E+01 2.5\n1.200E+03 0.001".into()),
        (by_name, format!("energy,loss\ncm-1,1\n{}", body.replace("12.25", "\u{c}energy,loss\n12.25")).into()),
        (by_name, format!("unused,energy,loss,spare\n,{}", body.replace('\n', ",\n,")).into()),
        (by_name, format!("\"energy\" \"loss\"\n\"r\" {}", body.trim().replace(',', " ").replace('\n', "\n\"r\" ")).into()),
        ("--x 1 --y 2", format!("4 300\n{}", body.replace('\n', ",7\n").replace(',', " ")).into()),
        ("--table 2", format!("0.5,1\n1.5,2\n12.25,3\n1200,4\n\n{body}").into()),
        (by_name, "id,when,loss,energy\na1,1 May,0.125,0.5\na2,1 May,-0.75,1.5\nb,2 May,2.5,12.25\nc,,0.001,1200".into()),
    ];
    for (options, file) in files {
        let (run, text) = (kk(options, &file), String::from_utf8_lossy(&file));
        assert!(run.code == 0 && run.rows() == expected, "{text}\n{run:?}");
    }
}

#[test]
fn nothing_is_done_to_a_row_without_a_note() {
    let run = kk("", "x,y\n0.5,0.125\n12.25,2\n1.5,-0.75\n3,\n12.25,3\n#N/A,4\n1200,0.001\nlast,7");
    assert_eq!(run.rows(), kk("", CLEAN).rows());
    run.says(
        0,
        &["empty cell: lines 5, 7", "sorted: line 4", "averaged with it: line 6", "table: line 9"],
    );
}

#[test]
fn a_placeholder_draws_a_warning_only_where_it_is_used() {
    let file = "1,2.5,-9999\n2,2.5,-9999\n3,2.5,1\n998,1,1\n999,1,1\n";
    kk("--x 1 --y 3", file).says(0, &["warning: line 1 has -9999.0 in column 3", "1 more"]);
    assert!(!kk("--x 1 --y 2", file).err.contains("warning"));
}

#[test]
fn a_doubt_is_named_with_its_line() {
    for (file, words) in [
        ("x;y\n1,250;2\n2,500;3\n", &["line 2", "`1,250`", "--decimal"][..]),
        ("x,y\n1,5,2,5\n2,5,3,5\n", &["line 2", "4 cells under 2 names"]),
        ("x,y\n1.5,2\n2.5,3\n1,200.5,4\n", &["line 4", "this has 3"]),
        ("1 2\n2\n3 4\n5 6\n", &["line 2", "NaN for an empty cell"]),
        ("1,2.5\n2,about 3\n3,4\n", &["line 2", "`about 3`", "not a number"]),
        ("1,2.5\n2,3\n3,4.5.6\n", &["line 3", "not a number"]),
        ("1,2.5\n2,inf\n3,4\n", &["line 2", "infinite"]),
        ("1,2.5\n-2,3\n3,4\n", &["line 2", "negative"]),
        ("wl,n\n1,2\n2,3\nwl,k\n1,4\n2,5\n", &["lines 2 to 3", "lines 5 to 6", "--table"]),
        ("##TITLE=a\n##XYDATA=(X++(Y..Y))\n1 2\n3 4\n", &["line 2", "JCAMP"]),
        ("1 2 3 4 5 6 7 8 9 10 11\n1 2 3 4 5 6 7 8 9 10 11\n", &["line 1", "along the lines"]),
        ("{\"x\": [1], \"y\": [2]}\n", &["no line has columns", "line 1"]),
        ("PK\u{3}\u{4}", &["workbook"]),
        ("1,2\n", &["two places"]),
        ("", &["empty"]),
    ] {
        let run = kk("--x 1 --y 2", file);
        run.says(1, words);
        assert_eq!(run.out, "");
    }
    assert_eq!(kk("--decimal point", "x;y\n1,250;2\n2,500;3\n").rows()[0][0], 1250.0);
    assert_eq!(kk("--decimal comma", "x;y\n1,250;2\n2,500;3\n").rows()[0][0], 1.25);
}

#[test]
fn a_wrong_column_is_a_misuse() {
    kk("--y gain", CLEAN).says(2, &["no column `gain`", "energy, loss"]);
    kk("--x 0", CLEAN).says(2, &["no column `0`"]);
    kk("", "1,2.5,3\n2,3,4\n").says(2, &["--x and --y", "3 columns"]);
    kk("--x 1 --y a", "x,a,a\n1,2.5,3\n2,3,4\n").says(2, &["several columns"]);
}

#[test]
fn a_huge_file_is_refused_unread() {
    let path = scratch("huge.csv");
    std::fs::File::create(&path).unwrap().set_len((128 << 20) + 1).unwrap();
    run(&["kk", path.to_str().unwrap()], "").says(1, &["limit of 128 MiB"]);
    std::fs::remove_file(path).unwrap();
}
