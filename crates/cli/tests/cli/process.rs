//! Pipes and memory.

use std::io::{BufRead, BufReader, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use crate::support::Folder;

#[test]
fn track_answers_each_line_as_it_arrives() {
    let folder = Folder::new().with("a.fa", ">a\nCCGATTCC\n");
    for (option, exchanges) in [
        (
            "--edits",
            [("text a 2 C\n", "1\ta\t2"), ("text a 2 G\r\n", "2\ta\t2")],
        ),
        (
            "--vcf",
            [
                ("a\t3\t.\tG\tC\n", "a:3:G:C\ta\t2"),
                ("a\t4\t.\tA\tC\n", "a:4:A:C\ta\t2"),
            ],
        ),
    ] {
        let mut child = folder
            .command(&format!("track -k 0 -p GATT a.fa {option} -"))
            .spawn()
            .unwrap();
        let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let (sender, rows) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(stdout)
                .lines()
                .try_for_each(|row| sender.send(row.unwrap()))
        });
        let next_row = || {
            rows.recv_timeout(Duration::from_secs(60))
                .expect("a row while the input is open")
        };
        assert!(next_row().starts_with("#edit"));
        for (line, answer) in exchanges {
            stdin.write_all(line.as_bytes()).unwrap();
            assert!(next_row().starts_with(answer));
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new().with("a.fa", format!(">a\n{}", "A".repeat(1 << 20)));
    let mut child = folder
        .command("search -k 0 -p A a.fa -j 3")
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (output.status.code(), &output.stderr[..]),
        (Some(0), &b""[..])
    );
}

#[test]
fn a_failed_write_is_an_error() {
    let lambda = concat!(env!("CARGO_MANIFEST_DIR"), "/data/lambda.fa");
    let error = nearmatch::run(
        ["search", "-k", "0", "-p", "A", lambda],
        &mut &mut [0; 100][..],
    );
    assert!(
        error
            .unwrap_err()
            .to_string()
            .starts_with("cannot write the output")
    );
}

/// The record and the rows are each larger than the memory allowed.
#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_with_the_record_or_the_hits() {
    const ALLOWED_KB: u64 = 24 << 10;
    let pattern = "G".repeat(40);
    let folder = Folder::new();
    let mut child = folder
        .command(&format!("search -k 0 -p {pattern} --strand forward -j 2"))
        .spawn()
        .unwrap();
    let (mut stdin, mut stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let reader = thread::spawn(move || std::io::copy(&mut stdout, &mut std::io::sink()).unwrap());
    stdin
        .write_all(format!(">a\n{}\n", "G".repeat(300_000)).as_bytes())
        .unwrap();
    let megabyte = "ACTT".repeat(1 << 18);
    (0..32).for_each(|_| stdin.write_all(megabyte.as_bytes()).unwrap());

    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))
        .unwrap();
    let peak: u64 = peak.trim_end_matches("kB").trim().parse().unwrap();
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert!(reader.join().unwrap() > ALLOWED_KB << 10);
    assert!(peak < ALLOWED_KB, "{peak} kB");
}
