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

/// A gettext catalogue with one message.
fn catalogue(message: &str, translation: &str) -> Vec<u8> {
    let strings_at = 44;
    let header = [0x9504_12de, 0, 1, 28, 36, 0, 0];
    let tables = [message.len(), strings_at, translation.len(), strings_at + message.len() + 1];
    let numbers = header.into_iter().chain(tables).flat_map(|number| (number as u32).to_le_bytes());
    numbers.chain(format!("{message}\0{translation}\0").into_bytes()).collect()
}

#[test]
fn dollar_quotes_are_translated_and_then_expanded() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path().join("de/LC_MESSAGES")).unwrap();
    folder.write("de/LC_MESSAGES/demo.mo", catalogue("hello $name", "hallo $name"));
    folder.write("de/LC_MESSAGES/broken.mo", &catalogue("hello $name", "hallo $name")[..40]);
    let script = r#"name=you TEXTDOMAINDIR=. TEXTDOMAIN=demo LC_ALL=de_AT.UTF-8
        echo $"hello $name" $"bye $name"
        (shopt -s noexpand_translation
        eval 'echo $"hello $name"')
        LC_ALL=C eval 'echo $"hello $name"'
        TEXTDOMAIN=broken eval 'echo $"hello $name"'"#;
    assert_eq!(output_of(&folder, script), "hallo you bye you\nhallo $name\nhello you\nhello you\n");
}
