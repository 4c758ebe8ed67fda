//! What takes something outside the shell: a server on loopback, or a message catalogue.

mod common;

use common::folder::Folder;
use common::process;
use std::io::{Read, Write};
use std::net::{TcpListener, UdpSocket};
use std::{fs, thread};

fn output_of(folder: &Folder, script: &str) -> String {
    let output =
        process::run(process::command(&process::shell_under_test(), folder).args(["-c", script, "sh"])).unwrap();
    String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
}

#[test]
fn dev_tcp_talks_both_ways() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        let (mut connection, mut request) = (listener.accept().unwrap().0, [0; 5]);
        connection.read_exact(&mut request).unwrap();
        connection.write_all(&[b"got ", &request[..], b"more\n"].concat()).unwrap();
    });
    let script = format!("exec 3<>/dev/tcp/127.0.0.1/{port}; echo ping >&3; read -r line <&3; echo \"$line\"; cat <&3");
    assert_eq!(output_of(&Folder::new(), &script), "got ping\nmore\n");
}

#[test]
fn dev_udp_sends_a_datagram() {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let script = format!("echo hello >/dev/udp/127.0.0.1/{}; echo $?", socket.local_addr().unwrap().port());
    assert_eq!(output_of(&Folder::new(), &script), "0\n");
    let mut datagram = [0; 16];
    let length = socket.recv(&mut datagram).unwrap();
    assert_eq!(&datagram[..length], b"hello\n");
}

#[test]
fn a_refused_connection_fails_only_its_command() {
    // The port of a client is held, so that nothing else can listen on it.
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let client = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let path = format!("/dev/tcp/127.0.0.1/{}", client.local_addr().unwrap().port());
    assert_eq!(
        output_of(&Folder::new(), &format!(": <{path}; echo $?")),
        format!("1\nsh: line 1: connect: Connection refused\nsh: line 1: {path}: Connection refused\n")
    );
}

/// A gettext catalogue with a header and one message.
fn catalogue(charset: &str, message: &str, translation: &[u8]) -> Vec<u8> {
    let header = format!("Content-Type: text/plain; charset={charset}\n");
    let (mut numbers, mut strings) = (vec![0x9504_12de, 0, 2, 28, 44, 0, 0], Vec::new());
    for string in [b"", message.as_bytes(), header.as_bytes(), translation] {
        numbers.extend([string.len(), 60 + strings.len()]);
        strings.extend([string, b"\0"].concat());
    }
    numbers.into_iter().flat_map(|number| (number as u32).to_le_bytes()).chain(strings).collect()
}

/// Gives the domain `demo` a translation of `word`.
fn translate(folder: &Folder, locale: &str, charset: &str, translation: &[u8]) {
    fs::create_dir_all(folder.path().join(locale).join("LC_MESSAGES")).unwrap();
    folder.write(&format!("{locale}/LC_MESSAGES/demo.mo"), catalogue(charset, "word", translation));
}

#[test]
fn a_catalogue_is_found_under_each_spelling_of_its_locale() {
    let folder = Folder::new();
    let names =
        ["sr_RS.UTF-8@latin", "sr_RS.utf8@latin", "sr_RS@latin", "sr@latin", "sr_RS.utf8", "sr_RS", "sr.utf8", "sr"];
    for name in names {
        translate(&folder, name, "UTF-8", name.as_bytes());
    }
    let script = r#"TEXTDOMAINDIR=. TEXTDOMAIN=demo LC_ALL=sr_RS.UTF-8@latin
        for LANGUAGE in xx::sr xx:C:sr POSIX:sr; do echo $"word"; done; unset LANGUAGE
        while found=$"word"; [[ $found != word ]]; do echo $found; rm -r $found; done"#;
    assert_eq!(output_of(&folder, script), format!("sr\nword\nword\n{}\n", names.join("\n")));
}

#[test]
fn a_translation_is_converted_to_the_charset_of_the_locale() {
    let folder = Folder::new();
    translate(&folder, "de", "ISO-8859-15", b"gr\xfc\xdf \xa4");
    translate(&folder, "ru", "KOI8-R", b"\xc4\xc1");
    translate(&folder, "bg", "windows-1251", b"\xe4\xe0");
    translate(&folder, "ja", "EUC-JP", b"\xa4\xa2");
    translate(&folder, "fr", "UTF-8", "été".as_bytes());
    let script = r#"TEXTDOMAINDIR=. TEXTDOMAIN=demo LC_ALL= LC_MESSAGES=en_GB LC_CTYPE=C.UTF-8
        for LANGUAGE in de ru bg ja fr; do echo $"word"; done
        LC_CTYPE=C; echo $"word"
        LC_CTYPE=fr_FR.ISO-8859-1; printf '%q\n' $"word""#;
    assert_eq!(output_of(&folder, script), "grüß €\nда\nда\nword\nété\n?t?\n$'\\351t\\351'\n");
}

#[test]
fn dollar_quotes_are_translated_and_then_expanded() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path().join("de/LC_MESSAGES")).unwrap();
    folder.write("de/LC_MESSAGES/demo.mo", catalogue("UTF-8", "hello $name", b"hallo $name"));
    folder.write("de/LC_MESSAGES/broken.mo", &catalogue("UTF-8", "hello $name", b"hallo $name")[..40]);
    let script = r#"name=you TEXTDOMAINDIR=. TEXTDOMAIN=demo LC_ALL=de_AT.UTF-8
        echo $"hello $name" $"bye $name"
        (shopt -s noexpand_translation
        eval 'echo $"hello $name"')
        LC_ALL=C eval 'echo $"hello $name"'
        TEXTDOMAIN=broken eval 'echo $"hello $name"'"#;
    assert_eq!(output_of(&folder, script), "hallo you bye you\nhallo $name\nhello you\nhello you\n");
}
