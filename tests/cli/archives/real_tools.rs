//! Archives and compressed files as the real tools write them, compared with the files that went in.
#![cfg(target_os = "linux")]

use bstr::ByteSlice;

use super::numbers;
use crate::support::Dir;

/// Each packs the folder `tree` as `out`.
const ARCHIVERS: &[&str] = &[
    "tar -cf out tree",
    "tar --format=oldgnu -czf out tree",
    "tar --format=pax --pax-option='comment:=two\nlines' -cJf out tree",
    "tar --format=pax --pax-option=comment=global --zstd -cf out tree",
    "tar -V label -cf out tree",
    "tar --format=pax -V label -cf out tree",
    "tar --listed-incremental=state -cf out tree",
    "tar --format=pax --listed-incremental=state2 -cf out tree",
    "tar -S -cf out tree",
    "tar --format=pax --sparse-version=0.0 -cf out tree",
    "tar --format=pax --sparse-version=0.1 -cf out tree",
    "tar --format=pax --sparse-version=1.0 -cf out tree",
    "tar -b 1 -cf out tree/log && tar --exclude=log -rf out tree",
    "{ tar -c tree/log; tar --exclude=log -c tree; } >out",
    "{ tar --format=v7 -c tree/log; tar --format=ustar -c tree/d; tar --exclude=log --exclude=d -c tree; } >out",
    "bsdtar -cf out tree",
    "bsdtar --format=pax --lz4 -cf out tree",
    "bsdtar --format=gnutar --lzma -cf out tree",
    "bsdtar -cjf - tree | cat >out",
    "bsdtar --format=zip -cf - tree | cat >out",
    "bsdtar --format=zip --options=zip:zip64 -cf out tree",
    "bsdtar --format=zip --options=zip:compression=store -cf out tree",
    "zip -qry out.zip tree",
    "zip -qry0 out.zip tree",
    "zip -qry -Z bzip2 out.zip tree",
    "zip -qry -fz out.zip tree",
    "zip -qry - tree | cat >out",
    "zip -qry -s 64m out.zip tree",
    "echo comment | zip -qryz out.zip tree",
    "zip -qry out.zip tree && zip -qd out.zip tree/log && zip -q out.zip tree/log",
    "zip -qry z.zip tree && { echo '#!/bin/sh'; cat z.zip; } >out && rm z.zip",
    "zip -qry -fz z.zip tree && { echo '#!/bin/sh'; cat z.zip; } >out && rm z.zip",
    "zip -qry z.zip tree && { echo '#!/bin/sh'; cat z.zip; } >out.zip && zip -qA out.zip && rm z.zip",
    "7z a -bso0 -snl -ttar out.tar tree && mv out.tar out",
    "7z a -bso0 -snl -mm=Deflate64 out.zip tree",
    "7z a -bso0 -snl -mm=LZMA out.zip tree",
    "7z a -bso0 -snl -mm=LZMA:eos=off:lc=1 out.zip tree",
    "7z a -bso0 -snl -mm=BZip2 out.zip tree",
    "7z a -bso0 -snl -mm=xz out.zip tree",
    "python3 -m tarfile -c out tree",
    "python3 -m zipfile -c out tree",
];

/// Each is a filter.
const COMPRESSORS: &[&str] = &[
    "gzip --rsyncable",
    "bzip2 -1",
    "xz -1 --block-size=100k -T2",
    "xz --check=sha256 --x86 --delta --lzma2=preset=0",
    "xz -0 --check=none",
    "xz --format=lzma -0",
    "xz --format=lzma --lzma1=preset=0,lc=0,lp=0,pb=0,dict=16M",
    "xz --format=lzma --lzma1=preset=0,lc=1,lp=3,pb=4,dict=5000",
    "zstd",
    "zstd --long=27 --no-check",
    "zstd --fast=9 --rsyncable",
    "pzstd -q -p2",
    "lz4",
    "lz4 -B4 -BD -BX",
    "lz4 -B5 --no-frame-crc",
    "lz4 -l",
];

#[test]
#[ignore = "needs GNU tar, bsdtar, zip, 7z, python3, bzip2, xz and zstd"]
fn an_archive_reads_as_the_files_that_went_in() {
    let dir = Dir::new()
        .with("tree/log", numbers(20_000))
        .with("tree/d/café 中", "é\r\nno line end")
        .with("tree/empty", "")
        .with("tree/block", "7 bytes\n".repeat(64))
        .with(format!("tree/{0}/{0}/long", "n".repeat(140)), "long name\n");
    // More pieces than one header of GNU's has room for.
    let sparse = r"for n in $(seq 30); do printf '\npiece %s\n' $n >>tree/sparse; truncate -s +64K tree/sparse; done";
    dir.shell(&format!("{sparse}; mkdir tree/none; ln -s none tree/link")).prints("");
    let rows = |script: &str| {
        let run = dir.shell(script);
        assert_eq!((run.status, &run.stderr[..]), (Some(0), ""), "{script}");
        let mut rows: Vec<_> = run.stdout.lines().map(|row| row.replace("out/", "")).collect();
        rows.sort();
        rows
    };
    let search = r#""$0" search --archives -an '^\w'"#;
    let expected = rows(&format!("{search} tree"));
    assert_eq!(expected.len(), 20_000 + 2 + 64 + 1 + 30);
    for archiver in ARCHIVERS {
        let pack = format!("rm -f out; {archiver} && if [ -e out.zip ]; then mv out.zip out; fi");
        assert!(rows(&format!("{pack} && {search} out")) == expected, "{archiver}");
        assert!(rows(&format!("cat out | {search} --label=out")) == expected, "on a pipe: {archiver}");
        let gate = dir.shell(r#""$0" search --archives -a --strict --exclude=empty absent out"#);
        assert_eq!((gate.status, &gate.stderr[..]), (Some(1), ""), "{archiver}");
    }
}

#[test]
#[ignore = "needs gzip, bzip2, xz, zstd and lz4"]
fn a_compressed_file_reads_as_the_text_that_went_in_and_no_cut_of_it_does() {
    let text = numbers(40_000);
    let dir = Dir::new().with("text", &text);
    for compressor in COMPRESSORS {
        let script = format!(r#"{compressor} <text >one && {compressor} </dev/null >none && cat one none one >all"#);
        let run = dir.shell(&format!(r#"{script} && "$0" sub absent '' all"#));
        assert!(run.status == Some(0) && run.stdout == text.repeat(2), "{compressor}: {}", run.stderr);
        let length = dir.read("one").len();
        for cut in [40, length / 2, length - 4, length - 1] {
            dir.shell(&format!(r#"head -c {cut} one | "$0" search absent"#)).fails("cut off");
        }
    }
}

#[test]
#[ignore = "needs GNU tar and zip"]
fn no_single_part_of_a_split_archive_passes_for_the_whole() {
    for archiver in [
        "zip -q0 -s 64k parts/p.zip text",
        "tar -M -L 100 -f parts/1 -f parts/2 -f parts/3 -c text",
        "tar --format=pax -M -L 100 -f parts/1 -f parts/2 -f parts/3 -c text",
    ] {
        let dir = Dir::new().with("text", numbers(25_000));
        dir.shell(&format!("mkdir parts && {archiver}")).prints("");
        // A middle part of a zip has no mark of any kind.
        let statuses = r#"for part in parts/[123] parts/p.z01 parts/p.zip; do
            [ ! -e "$part" ] || { "$0" search --archives --strict absent "$part"; echo $?; }; done"#;
        dir.shell(statuses).ends(0, "2\n".repeat(if archiver.starts_with("zip") { 2 } else { 3 }));
    }
}
