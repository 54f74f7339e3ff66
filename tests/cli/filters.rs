//! `split` and `sub` as filters.

use crate::support::{Dir, pyre};

#[test]
fn split_gives_a_row_for_every_subject() {
    pyre(&["split", ", *"], "a, b,c\r\n\nd").prints("a\tb\tc\n\nd\n");
    pyre(&["split", "(,)|(;)"], "a,b;c\n").prints("a\t,\t\tb\t\t;\tc\n");
    pyre(&["split", ""], "ab\n").prints("\ta\tb\t\n");
    pyre(&["split", "--maxsplit", "1", "--join", " | ", ","], "a,b,c\nd,e\n").prints("a | b,c\nd | e\n");
}

#[test]
fn fields_are_chosen_from_either_end() {
    let fields = |list| pyre(&["split", "--fields", list, ","], "a,b,c,d\nx\n");
    fields("1,3-5").prints("a\tc\td\nx\n");
    fields("-1,1").prints("d\ta\nx\tx\n");
    fields("2--2").prints("b\tc\n\n");
    fields("3-").prints("c\td\n\n");
    fields("2,1").prints("b\ta\n\tx\n");
    fields("0").fails("numbered from 1");
    fields("3-2").fails("backwards");
}

#[test]
fn split_as_csv_and_json() {
    pyre(&["split", "--csv", ";"], "a,b;=c\n\n").prints("\"a,b\",'=c\r\n\"\"\r\n");
    pyre(&["split", "--json", ",(;)? "], "a, b\nc\n").prints(
        "{\"path\":null,\"line\":1,\"fields\":[\"a\",null,\"b\"]}\n{\"path\":null,\"line\":2,\"fields\":[\"c\"]}\n",
    );
}

#[test]
fn sub_leaves_every_other_byte_as_it_came() {
    pyre(&["sub", r"\d$", "x"], b"a1\r\n\xFF\0\nb2").ends(0, b"ax\r\n\xFF\0\nbx");
    pyre(&["sub", r"(\w+)=(?P<v>\w+)", r"\g<v>=\1"], "a=b c=d\n").prints("b=a d=c\n");
    pyre(&["sub", "x*", "-"], "axb\n").prints("-a--b-\n");
    pyre(&["sub", "--count", "1", "a", "b"], "aa\naa\n").prints("ba\nba\n");
    pyre(&["sub", "-F", "a.", r"\1"], "a.ab\n").prints("\\1ab\n");
    Dir::new().with("a", "1\n").with("b", "2\n").pyre(&["sub", r"\d", "n", "a", "b"]).prints("n\nn\n");
}

#[test]
fn a_new_line_end_is_like_the_first() {
    pyre(&["sub", ",", r"\n"], "a,b\r\nc,d\n").prints("a\r\nb\r\nc\r\nd\n");
    pyre(&["sub", ",", r"\r\n"], "a,b\r\n").prints("a\r\nb\r\n");
    pyre(&["sub", ",", r"\n"], "a,b\nc,d\r\n").prints("a\nb\nc\nd\r\n");
    pyre(&["sub", "--where", "a", ",", r"\n"], "a,b\r\n").prints("a\r\nb\r\n");
}

#[test]
fn pairs_apply_in_order_to_each_subject() {
    pyre(&["sub", "-e", "a", "b", "-e", "b", "-c"], "ab\nb\nx\n").prints("-c-c\n-c\nx\n");
    pyre(&["sub", "-e", ",", r"\n", "-e", "^", ">"], "a,b\n").prints(">a\nb\n");
}

#[test]
fn where_limits_the_subjects() {
    pyre(&["sub", "--where", "^#", r"\d", "N"], "#1\n2\n#3").prints("#N\n2\n#N");
    pyre(&["sub", "-F", "--where", "^v", "1.2", "1.3"], "v1.2\n1.2\n").prints("v1.3\n1.2\n");
}

#[test]
fn sub_as_json_has_a_row_for_every_subject() {
    pyre(&["sub", "--json", "[ab]", "x"], "a b\nc\n").prints(
        "{\"path\":null,\"line\":1,\"text\":\"x x\",\"count\":2}\n{\"path\":null,\"line\":2,\"text\":\"c\",\"count\":0}\n",
    );
}

#[test]
fn filters_succeed_without_a_match_unless_asked() {
    pyre(&["sub", "z", "y"], "a\n").prints("a\n");
    pyre(&["sub", "--exit-status", "z", "y"], "a\n").ends(1, "a\n");
    pyre(&["sub", "--exit-status", "a", "a"], "a\n").prints("a\n");
    pyre(&["split", "--exit-status", "z"], "a\n").ends(1, "a\n");
}

#[test]
fn stats_go_to_standard_error() {
    let dir = Dir::new().with("a", "xx\n").with("b", "y\n").with("c", "x\n");
    dir.pyre(&["sub", "--stats", "x", "z", "a", "b", "c"]).ends(0, "zz\ny\nz\n").says("3 replacements in 2 files");
}

#[cfg(unix)]
mod exec {
    use super::*;

    #[test]
    fn the_match_is_the_input_and_the_groups_are_the_arguments() {
        pyre(&["sub", "--exec", "[a-z]+", "tr a-z A-Z"], "ab 1 c\n").prints("AB 1 C\n");
        pyre(&["sub", "--exec", r"(\d+)\+(\d+)", "echo $(($1 + $2))"], "1+2, 30+4\n").prints("3, 34\n");
        pyre(&["sub", "--exec", "a", r"printf 'x\n\n'"], "ab\n").prints("x\nb\n");
    }

    #[test]
    fn matched_text_is_never_run() {
        let dir = Dir::new().with("in", "$(touch ran); `touch ran` '\"\n");
        dir.pyre(&["sub", "--exec", "(.+)", r#"printf '<%s>' "$1""#, "in"]).prints("<$(touch ran); `touch ran` '\">\n");
        assert!(!dir.path("ran").exists());
    }

    #[test]
    fn a_large_match_does_not_jam_the_pipes() {
        let line = "a".repeat(300_000) + "\n";
        pyre(&["sub", "--exec", "a+", "cat"], &line).prints(&line);
        pyre(&["sub", "--exec", "a+", "echo b"], &line).prints("b\n");
    }

    #[test]
    fn a_group_too_long_for_an_argument_is_refused_with_the_fix() {
        pyre(&["sub", "--exec", "(a+)", "cat"], "a".repeat(8 << 20)).fails("(?:...)");
    }

    #[test]
    fn no_more_commands_are_run_once_the_reader_has_left() {
        for form in ["-s", "--json", "--encoding=cp1252"] {
            let (dir, (reader, writer)) = (Dir::new().with("in", "a\n".repeat(50)), std::io::pipe().unwrap());
            drop(reader);
            let status = dir.command(&["sub", form, "--exec", "a", "cat >> ran", "in"]).stdout(writer).status();
            // Another test's child may hold the pipe open for a moment, between its fork and its exec.
            assert!(status.unwrap().success() && dir.read("ran").len() < 50, "{form}");
        }
    }

    #[test]
    fn a_command_that_fails_stops_the_run() {
        let dir = Dir::new().with("a", "1\nx 2\n3\n").with("b", "1\n");
        dir.pyre(&["sub", "--exec", r"(\d)", "test $1 != 2 && echo ok", "a", "b"]).fails("a: line 2").ends(2, "ok\n");
    }
}
