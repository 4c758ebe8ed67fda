//! The applets, run against a host in memory. The expected results are those of Bash 5.2.

mod memory_host;
mod properties;

use limpet_applets::{ALL, Applet, Convention, Environment, Host, PRINTF, Setting, Status, TEST, Text, time};
use memory_host::MemoryHost;

/// Runs a command, and gives its output, its errors in angle brackets, and its status unless that is 0.
fn run_in(host: &mut MemoryHost, command: &[&str]) -> String {
    let applet = ALL.iter().find(|applet| applet.name == command[0]).unwrap();
    let status = host.run(applet, &command[1..].iter().map(|&arg| Text::from(arg)).collect::<Vec<_>>());
    let mut result = String::from_utf8(std::mem::take(&mut host.output)).unwrap();
    result.extend(host.errors.drain(..).map(|error| format!("<{}>", String::from_utf8(error).unwrap())));
    result + &if status.is_success() { String::new() } else { format!("[{}]", status.0) }
}

/// Checks commands whose words are separated by single spaces.
#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (line, expected) in cases {
        assert_eq!(run_in(&mut MemoryHost::default(), &line.split(' ').collect::<Vec<_>>()), *expected, "{line}");
    }
}

#[test]
fn echo_takes_only_its_own_options() {
    check(&[
        (r"echo -n -x a\n", r"-x a\n"),
        ("echo -- -n", "-- -n\n"),
        (r"echo -Ee \0101\101\x41 b\cc d", r"A\101A b"),
    ]);
}

#[test]
fn printf_strings() {
    check(&[
        ("printf %s-%s, a b c", "a-b,c-,"),
        ("printf %-4s|%4.2s|%*s|%c a bcd -2 e fg", "a   |  bc|e |f"),
        (r"printf %b%s \101\0102\cC never", "AB"),
        ("printf %.2q|%.2Q a;b a;b", r"a\|a\;"),
        ("printf a%", "a<`%': missing format character>[1]"),
        ("printf %99999999999s a", "<`%99999999999s': Numerical result out of range>[1]"),
    ]);
}

#[test]
fn printf_integers() {
    check(&[
        ("printf %+05d|%#o|%#X|%.0d|%6.3d 7 8 255 0 -4", "+0007|010|0XFF||  -004"),
        ("printf %d,%u,%d 'A -1 0x10", "65,18446744073709551615,16"),
        ("printf %d 079", "7<079: invalid octal number>[1]"),
        (
            "printf %d 9223372036854775808",
            "9223372036854775807<warning: 9223372036854775808: Numerical result out of range>",
        ),
    ]);
}

#[test]
fn printf_floats_have_the_precision_of_the_x87() {
    check(&[
        ("printf %.25f 0.1", "0.1000000000000000000013553"),
        ("printf %.0f, 0.5 1.5 2.5 18446744073709551615", "0,2,2,18446744073709551615,"),
        ("printf %a|%A|%.0a 1 0.1 1.99", "0x8p-3|0XC.CCCCCCCCCCCCCCDP-7|0x1p+1"),
        ("printf %g, 100000 999999.5 .0001 .00001 1e4000", "100000,1e+06,0.0001,1e-05,1e+4000,"),
        ("printf %05f|%E -inf nan", " -inf|NAN"),
    ]);
}

#[test]
fn printf_assigns_up_to_a_nul() {
    let mut host = MemoryHost::default();
    assert_eq!(run_in(&mut host, &["printf", "-v", "text", r"%3s%n\0lost", "a", "count"]), "");
    assert_eq!(host.variables, [("count".into(), "3".into()), ("text".into(), "  a".into())]);
}

#[test]
fn a_huge_field_streams_until_a_write_fails() {
    let mut host = MemoryHost::default();
    assert_eq!(host.run(&PRINTF, &["%2000000000d".into()]), Status::FAILURE);
    assert_eq!(host.errors, [b"write error: No space left on device"]);
    assert!(host.output.len() > 500_000);
}

fn in_zone(zone: &str) -> MemoryHost {
    let mut host = MemoryHost::default();
    host.variables.push(("TZ".into(), zone.into()));
    host
}

#[test]
fn printf_follows_the_locale() {
    let mut host = in_zone("");
    host.locale = vec![
        (Convention::DecimalPoint, ","),
        (Convention::GroupSeparator, "."),
        (Convention::GroupSizes, "\x03\x02"),
        (Convention::Weekday(4), "jeudi"),
        (Convention::ShortMonth(0), "janv."),
        (Convention::DateFormat, "%d %b"),
    ];
    let mut printf = |format, argument| run_in(&mut host, &["printf", format, argument]);
    assert_eq!(printf("%'d", "-123456789"), "-12.34.56.789");
    assert_eq!(printf("%'.1f", "1234,5"), "1.234,5");
    assert_eq!(printf("%.1e", "1.5"), "1,0e+00<1.5: invalid number>[1]");
    assert_eq!(printf("%(%A %x)T", "0"), "jeudi 01 janv.");
}

#[test]
fn times_follow_the_rule_of_their_zone() {
    let show = |seconds, zone| String::from_utf8(time::format(b"%F %T %Z%z", seconds, &in_zone(zone))).unwrap();
    assert_eq!(show(1_711_846_799, "CET-1CEST,M3.5.0,M10.5.0/3"), "2024-03-31 01:59:59 CET+0100");
    assert_eq!(show(1_711_846_800, "CET-1CEST,M3.5.0,M10.5.0/3"), "2024-03-31 03:00:00 CEST+0200");
    assert_eq!(show(1_704_067_200, "NZST-12NZDT,M9.5.0,M4.1.0/3"), "2024-01-01 13:00:00 NZDT+1300");
    assert_eq!(show(-1, "<-0330>3:30"), "1969-12-31 20:29:59 -0330-0330");
    assert_eq!(
        time::format(b"%G-%V %-d %_3m %^b %10A %q", 1_609_459_200, &in_zone("")),
        b"2020-53 1   1 JAN     Friday %q"
    );
}

#[test]
fn conditions() {
    check(&[
        ("test ! = !", ""),
        ("test ! ( = (", "[1]"),
        ("test -1 -lt 010", ""),
        ("test a -o b -a ! c", ""),
        ("test ( a -o b ) -a ! c", "[1]"),
        ("test -d / -a / -ef /. -a / -nt /no/such -a ! -f /", ""),
        ("test a -o 1 -eq x", "<x: integer expression expected>[2]"),
        ("[ ( a -a b ]", "<`)' expected, found ]>[2]"),
        ("[ a", "<missing `]'>[2]"),
    ]);
}

#[test]
fn deep_parentheses_end_in_an_error() {
    let mut host = MemoryHost::default();
    assert_eq!(host.run(&TEST, &vec![Text::from("("); 100_000]), Status::USAGE);
    assert_eq!(host.errors, [b"parentheses nested too deeply"]);
}

#[test]
fn kill_tells_a_signal_from_a_group() {
    let mut host = MemoryHost::default();
    for command in [&["kill", "7"][..], &["kill", "-9", "-8"], &["kill", "-s", "rtmin+1", "--", "6"]] {
        assert_eq!(run_in(&mut host, command), "");
    }
    assert_eq!(host.signals, [(7, 15), (-8, 9), (6, 35)]);
    check(&[
        ("kill -l 130 hup 9", "INT\n1\nKILL\n"),
        ("kill -NONE 1", "<NONE: invalid signal specification>[1]"),
        ("kill %1", "<%1: only a shell has jobs>[1]"),
    ]);
}

#[test]
fn ulimit_shows_and_sets() {
    check(&[
        ("ulimit -Sc 0 -p", "pipe size                (512 bytes, -p) 8\n"),
        ("ulimit -c", "0\n"),
        ("ulimit -p 1", "<pipe size: cannot modify limit: Invalid argument>[1]"),
        ("ulimit -f 1k", "<1k: invalid number>[1]"),
        ("ulimit 36028797018963968", "<36028797018963968: limit out of range>[1]"),
    ]);
}
